//! What the genetic algorithms share: a population, and how children are made.

use paretolab_problems::{Problem, Random};

use crate::crossover::{self, Crossover};
use crate::{Parameter, Search, Settings};

pub(crate) const fn population(default: u32) -> Parameter {
    Parameter::count("population", default, 2, 5000, "individuals in a generation")
}

pub(crate) const fn crossover(default: &'static str) -> Parameter {
    Parameter::choice(
        "crossover",
        default,
        &crossover::NAMES,
        "the operator; `mixed` draws ox, lox or pmx for each pair",
    )
}

pub(crate) const fn crossover_rate(default: f64) -> Parameter {
    Parameter::rate("crossover_rate", default, "chance that a pair is crossed")
}

pub(crate) const fn mutation_rate(default: f64) -> Parameter {
    Parameter::rate("mutation_rate", default, "chance that a child is mutated")
}

pub(crate) const GENERATIONS: Parameter = Parameter::count(
    "generations",
    0,
    0,
    1_000_000_000,
    "stop after so many; 0 runs until the budget ends",
);

/// The generation numbers that the settings allow.
pub(crate) fn generations(settings: &Settings) -> std::ops::Range<usize> {
    0..Some(settings.count("generations")).filter(|&count| count > 0).unwrap_or(usize::MAX)
}

/// Individuals with their values. It keeps the memory of those it drops, for the next ones.
pub(crate) struct Population<S> {
    solutions: Vec<S>,
    values: Vec<i64>,
    pub(crate) objectives: usize,
}

impl<S: Clone> Population<S> {
    pub(crate) fn new<P: Problem<Solution = S>>(search: &Search<P>) -> Self {
        Self {
            solutions: Vec::new(),
            values: Vec::new(),
            objectives: search.problem.objective_count(),
        }
    }

    /// The run's present front, topped up with random solutions as far as the budget allows.
    pub(crate) fn start<P: Problem<Solution = S>>(search: &mut Search<P>, size: usize) -> Self {
        let mut population = Self::new(search);
        search.front().take(size).for_each(|(values, solution)| population.push(solution, values));
        while population.len() < size && !search.ledger.meter.is_over {
            let solution = search.random_solution();
            let Some(values) = search.evaluate(&solution) else { break };
            population.push(&solution, &values);
        }
        population
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.objectives
    }

    pub(crate) fn solution(&self, index: usize) -> &S {
        &self.solutions[index]
    }

    #[inline]
    pub(crate) fn values(&self, index: usize) -> &[i64] {
        &self.values[index * self.objectives..][..self.objectives]
    }

    pub(crate) fn all_values(&self) -> &[i64] {
        &self.values
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[i64], &S)> {
        self.values.chunks_exact(self.objectives).zip(&self.solutions)
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
    }

    pub(crate) fn push(&mut self, solution: &S, values: &[i64]) {
        let next = self.len();
        match self.solutions.get_mut(next) {
            Some(spare) => spare.clone_from(solution),
            None => self.solutions.push(solution.clone()),
        }
        self.values.extend_from_slice(values);
    }

    pub(crate) fn replace(&mut self, index: usize, solution: &S, values: &[i64]) {
        self.solutions[index].clone_from(solution);
        self.values[index * self.objectives..][..self.objectives].copy_from_slice(values);
    }

    /// Becomes the chosen members of `pool`.
    pub(crate) fn select_from(&mut self, pool: &Self, chosen: impl IntoIterator<Item = usize>) {
        self.clear();
        chosen.into_iter().for_each(|index| self.push(pool.solution(index), pool.values(index)));
    }

    /// Takes over the members of `other`, which gets spare memory for them.
    fn absorb(&mut self, other: &mut Self) {
        let (own, count) = (self.len(), other.len());
        let spare = self.solutions.split_off(own);
        self.solutions.extend(other.solutions.drain(..count));
        other.solutions.extend(spare);
        self.values.append(&mut other.values);
    }

    /// Keeps the chosen members, each at most once and in that order. No solution is copied.
    fn keep(&mut self, chosen: &[usize]) {
        self.values = chosen.iter().flat_map(|&index| self.values(index)).copied().collect();
        let mut all: Vec<Option<S>> = self.solutions.drain(..).map(Some).collect();
        self.solutions.extend(chosen.iter().filter_map(|&index| all[index].take()));
        self.solutions.extend(all.into_iter().flatten());
    }

    pub(crate) fn offer_to<P: Problem<Solution = S>>(&self, search: &mut Search<P>) {
        for (values, solution) in self.iter() {
            search.ledger.offer(values, || solution.clone());
        }
    }
}

/// The index of the better of two random individuals.
#[inline]
pub(crate) fn tournament(
    size: usize,
    random: &mut Random,
    is_better: impl Fn(usize, usize) -> bool,
) -> usize {
    let (first, second) = (random.below(size), random.below(size));
    if is_better(second, first) { second } else { first }
}

pub(crate) struct Breeder<S> {
    crossover: Crossover,
    crossover_rate: f64,
    mutation_rate: f64,
    /// Where mutations come from; any neighbourhood if `None`.
    neighbourhood: Option<usize>,
    pair: [S; 2],
}

impl<S: Clone> Breeder<S> {
    pub(crate) fn new(
        settings: &Settings,
        mutation_rate: f64,
        neighbourhood: Option<usize>,
        example: &S,
    ) -> Self {
        Self {
            crossover: Crossover::named(settings.choice("crossover")),
            crossover_rate: settings.real("crossover_rate"),
            mutation_rate,
            neighbourhood,
            pair: [example.clone(), example.clone()],
        }
    }

    /// Adds `count` priced children of `parents` to `children`, or as many as the budget allows.
    pub(crate) fn breed<P: Problem<Solution = S>>(
        &mut self,
        search: &mut Search<P>,
        parents: &Population<S>,
        mut select: impl FnMut(&mut Random) -> usize,
        count: usize,
        children: &mut Population<S>,
    ) {
        // In batches, so that a generation that the budget cuts short is not made in vain.
        const PAIRS: usize = 16;
        // In full evaluations.
        const MATING_COST: usize = 8;
        let target = children.len() + count;
        while children.len() < target && !search.ledger.meter.is_over {
            let first = children.len();
            let last = target.min(first + 2 * search.ledger.meter.batch(PAIRS));
            while children.len() < last {
                if search.ledger.meter.is_over_after(MATING_COST * search.ledger.meter.operations) {
                    break;
                }
                let pair = [select(&mut search.random), select(&mut search.random)];
                self.mate(search, pair.map(|parent| parents.solution(parent)));
                // The values are placeholders until the batch is priced.
                self.pair
                    .iter()
                    .take(target - children.len())
                    .for_each(|child| children.push(child, parents.values(0)));
            }
            let (end, width) = (children.len(), children.objectives);
            let priced = search
                .price_all(&children.solutions[first..end], &mut children.values[first * width..]);
            children.values.truncate((first + priced) * width);
        }
    }

    fn mate<P: Problem<Solution = S>>(&mut self, search: &mut Search<P>, parents: [&S; 2]) {
        let (problem, random) = search.problem_and_random();
        if random.chance(self.crossover_rate) {
            problem.recombine(parents, &mut self.pair, random, |parents, children, random| {
                self.crossover.cross(parents, children, random)
            });
        } else {
            self.pair.iter_mut().zip(parents).for_each(|(child, parent)| child.clone_from(parent));
        }
        for child in &mut self.pair {
            if random.chance(self.mutation_rate) {
                let neighbourhood = self
                    .neighbourhood
                    .unwrap_or_else(|| random.below(problem.neighbourhood_count()));
                if let Some(change) = problem.random_move(child, neighbourhood, random) {
                    P::apply(child, change);
                }
            }
        }
    }
}

pub(crate) type GiveUp<'a> = &'a mut dyn FnMut(usize) -> bool;

/// How NSGA-II and SPEA2 differ: who survives, and who wins a tournament.
pub(crate) trait Survival: Default {
    /// Chooses at most `size` of the pool, and remembers their standing in that order.
    /// `None` if `give_up`, which hears of the work done since it was last asked, says so.
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        give_up: GiveUp,
    ) -> Option<Vec<usize>>;

    /// Whether survivor `a`, with its values, beats survivor `b`.
    fn is_better(&self, a: (usize, &[i64]), b: (usize, &[i64])) -> bool;
}

const MUTATION: Parameter = Parameter::choice(
    "mutation",
    "mixed",
    &["mixed", "insertion", "swap"],
    "the move on a job order; `mixed` draws one for each child, as a job shop always does",
);

pub(crate) const ELITIST_PARAMETERS: &[Parameter] = &[
    population(100),
    crossover("mixed"),
    crossover_rate(0.5),
    MUTATION,
    mutation_rate(1.0),
    GENERATIONS,
];

/// The loop of NSGA-II and SPEA2: the survivors of parents and children together breed the next.
pub(crate) fn evolve<R: Survival, P: Problem>(settings: &Settings, search: &mut Search<P>) {
    let size = settings.count("population");
    search.offer_starting_set();
    let mut pool = Population::start(search, size);
    search.ledger.holds_population = true;
    let mut survival = R::default();
    let mut children = Population::new(search);
    // A job order has two neighbourhoods.
    let neighbourhood =
        search.problem.swap_neighbourhood().and_then(|swap| match settings.choice("mutation") {
            "swap" => Some(swap),
            "insertion" => Some(usize::from(swap == 0)),
            _ => None,
        });
    let mut breeder =
        Breeder::new(settings, settings.real("mutation_rate"), neighbourhood, pool.solution(0));
    let mut generations = generations(settings);
    loop {
        let give_up = &mut |work| search.ledger.meter.is_overdue_after(work);
        let Some(survivors) = survival.select(pool.all_values(), pool.objectives, size, give_up)
        else {
            return search.set_front(pool.iter(), true);
        };
        pool.keep(&survivors);
        search.ledger.meter.poll();
        let is_last = generations.next().is_none() || !search.keep_going();
        search.set_front(pool.iter(), is_last);
        if is_last {
            return;
        }
        let is_better = |a, b| survival.is_better((a, pool.values(a)), (b, pool.values(b)));
        let select = |random: &mut Random| tournament(pool.len(), random, is_better);
        breeder.breed(search, &pool, select, size, &mut children);
        pool.absorb(&mut children);
    }
}
