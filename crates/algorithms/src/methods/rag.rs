use paretolab_problems::{OrderProblem, Random};

use crate::context::budget::BudgetEnded;
use crate::operators::breeding;
use crate::operators::crossover::Crossover;
use crate::operators::population::Population;
use crate::{About, OrderAlgorithm, Parameter, Search, Settings};

/// Where few orders exist, a unique one may not be found at all.
const MOST_TRIES: usize = 100;
/// How often a tournament goes to its best, as published.
const WINNER_RATE: f64 = 0.7;

/// `rag`: Gomes's genetic algorithm, whose population never holds an order twice.
pub struct Rag;

impl OrderAlgorithm for Rag {
    const ABOUT: About = About::new(
        "rag",
        "steady-state genetic algorithm with no duplicates",
        &[
            breeding::population(75),
            breeding::crossover("lox"),
            Parameter::rate("elite_rate", 0.3, "chance that one parent is the population's best"),
            Parameter::rate(
                "accept_rate",
                0.3,
                "chance that a child replaces the worst though it is no better",
            ),
            breeding::mutation_rate(0.05),
            Parameter::count(
                "stagnation",
                50,
                0,
                1_000_000_000,
                "generations with the same best value before all are shaken; 0 never shakes",
            ),
            breeding::GENERATIONS,
        ],
    )
    .for_one_objective();

    fn run<P: OrderProblem>(settings: &Settings, search: &mut Search<P>) {
        _ = evolve(settings, search);
    }
}

fn evolve<P: OrderProblem>(settings: &Settings, search: &mut Search<P>) -> Result<(), BudgetEnded> {
    let [elite_rate, accept_rate, mutation_rate] =
        ["elite_rate", "accept_rate", "mutation_rate"].map(|key| settings.real(key));
    let mut all = start(search, settings.count("population"))?;
    let mut crossover = Crossover::named(settings.choice("crossover"));
    let [mut first, mut second] = [all.solution(0).clone(), all.solution(0).clone()];
    let mut stagnant = 0;
    let mut last_leading = all.values(best(&all))[0];
    for _ in breeding::generations(settings) {
        if !search.keep_going() {
            return Err(BudgetEnded);
        }
        for _ in 0..all.len() {
            let random = &mut search.random;
            let parents = [
                if random.chance(elite_rate) { best(&all) } else { tournament(&all, random) },
                tournament(&all, random),
            ];
            crossover.cross(
                parents.map(|parent| &all.solution(parent)[..]),
                [&mut first, &mut second],
                random,
            );
            for child in [&first, &second] {
                let value = search.try_evaluate(child)?[0];
                let worst = worst(&all);
                if !holds(&all, child, value)
                    && (value < all.values(worst)[0] || search.random.chance(accept_rate))
                {
                    all.replace(worst, child, &[value]);
                }
            }
        }
        for index in 0..all.len() {
            if search.random.chance(mutation_rate) {
                mutate(search, &mut all, index, &mut first)?;
            }
        }
        let leading = all.values(best(&all))[0];
        stagnant = if leading == last_leading { stagnant + 1 } else { 0 };
        last_leading = leading;
        if stagnant > 0 && stagnant == settings.count("stagnation") {
            let (champion, values) = search.member(0);
            if !holds(&all, &champion, values[0]) {
                all.replace(best(&all), &champion, &values);
            }
            (0..all.len()).try_for_each(|index| mutate(search, &mut all, index, &mut first))?;
            stagnant = 0;
        }
    }
    Ok(())
}

type Orders = Population<Vec<u32>>;

fn start<P: OrderProblem>(search: &mut Search<P>, size: usize) -> Result<Orders, BudgetEnded> {
    let mut all = Population::new(search);
    let mut repeats = 0;
    while all.len() < size && repeats < MOST_TRIES {
        let order = search.random_solution();
        let values = search.try_evaluate(&order)?;
        if holds(&all, &order, values[0]) { repeats += 1 } else { all.push(&order, &values) }
    }
    search.ledger.note_start();
    Ok(all)
}

fn holds(all: &Orders, order: &[u32], value: i64) -> bool {
    all.all_values()
        .iter()
        .enumerate()
        .any(|(index, &other)| other == value && all.solution(index) == order)
}

fn best(all: &Orders) -> usize {
    place_of(all, all.all_values().iter().min())
}

fn worst(all: &Orders) -> usize {
    place_of(all, all.all_values().iter().max())
}

fn place_of(all: &Orders, value: Option<&i64>) -> usize {
    all.all_values().iter().position(|other| Some(other) == value).unwrap_or(0)
}

/// Of three, mostly the best, and else the second.
fn tournament(all: &Orders, random: &mut Random) -> usize {
    let mut drawn = [(); 3].map(|()| random.below(all.len()));
    drawn.sort_by_key(|&index| all.all_values()[index]);
    drawn[usize::from(!random.chance(WINNER_RATE))]
}

/// Swaps two jobs, again and again until the order is unique.
fn mutate<P: OrderProblem>(
    search: &mut Search<P>,
    all: &mut Orders,
    index: usize,
    order: &mut Vec<u32>,
) -> Result<(), BudgetEnded> {
    order.clone_from(all.solution(index));
    for _ in 0..if order.len() > 1 { MOST_TRIES } else { 0 } {
        let (a, b) = search.random.pair_below(order.len());
        order.swap(a, b);
        let values = search.try_evaluate(order)?;
        if !holds(all, order, values[0]) {
            all.replace(index, order, &values);
            break;
        }
    }
    Ok(())
}
