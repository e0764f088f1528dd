//! The (μ + λ) loop of NSGA-II and its kin.

use paretolab_problems::{Problem, Random};

use super::breeding::{
    Breeder, GENERATIONS, MUTATION, crossover, crossover_rate, generations, mutation_rate,
    population, tournament,
};
use super::population::Population;
use crate::context::budget::BudgetEnded;
use crate::{Parameter, Search, Settings};

/// Hears of the work done since it was last asked, and ends a selection that is overdue.
pub(crate) type Deadline<'a> = &'a mut dyn FnMut(usize) -> Result<(), BudgetEnded>;

/// How they differ: who survives, and who wins a tournament.
pub(crate) trait Survival {
    /// Chooses at most `size` of the pool, and remembers their standing in that order.
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        deadline: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded>;

    /// Whether survivor `a`, with its values, beats survivor `b`.
    fn is_better(&self, a: (usize, &[i64]), b: (usize, &[i64])) -> bool;
}

pub(crate) const PARAMETERS: &[Parameter] = &[
    population(100),
    crossover("mixed"),
    crossover_rate(0.5),
    MUTATION,
    mutation_rate(1.0),
    GENERATIONS,
];

/// The survivors of parents and children together breed the next.
pub(crate) fn evolve<P: Problem>(
    settings: &Settings,
    search: &mut Search<P>,
    mut survival: impl Survival,
) {
    let size = settings.count("population");
    search.offer_starting_set();
    let mut pool = Population::start(search, size);
    search.ledger.holds_population = true;
    let mut children = Population::new(search);
    let mut breeder = Breeder::with_mutation(settings, &search.problem, pool.solution(0));
    let mut generations = generations(settings);
    loop {
        let deadline = &mut |work| search.ledger.meter.finish_work(work);
        let Ok(survivors) = survival.select(pool.all_values(), pool.objectives, size, deadline)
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
