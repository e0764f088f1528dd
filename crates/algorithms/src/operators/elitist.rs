//! The (μ + λ) loop of NSGA-II and its kin.

use itertools::Itertools;
use paretolab_problems::{Problem, Random, violation_of};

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

/// Deb's rule around a method's own survival, which sees allowed individuals only. Those with the
/// least violation take the places that are left.
struct AllowedFirst<S> {
    own: S,
    is_constrained: bool,
    /// The number of survivors that are allowed. They come first.
    allowed: usize,
}

impl<S: Survival> Survival for AllowedFirst<S> {
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        deadline: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded> {
        if !self.is_constrained {
            return self.own.select(pool, objectives, size, deadline);
        }
        let row = |index: &usize| &pool[index * objectives..][..objectives];
        let violation = |index: &usize| violation_of(row(index));
        let by_violation = (0..pool.len() / objectives).sorted_by_key(violation).collect_vec();
        let (allowed, violating) =
            by_violation.split_at(by_violation.partition_point(|index| violation(index) == 0));
        let mut survivors = Vec::new();
        if !allowed.is_empty() {
            let values = allowed.iter().flat_map(row).copied().collect_vec();
            let chosen = self.own.select(&values, objectives, size, deadline)?;
            survivors.extend(chosen.into_iter().map(|place| allowed[place]));
        }
        self.allowed = survivors.len();
        survivors.extend(violating.iter().take(size - self.allowed));
        Ok(survivors)
    }

    #[inline]
    fn is_better(&self, a: (usize, &[i64]), b: (usize, &[i64])) -> bool {
        if self.is_constrained && a.0.max(b.0) >= self.allowed {
            return violation_of(a.1) < violation_of(b.1);
        }
        self.own.is_better(a, b)
    }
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
    survival: impl Survival,
) {
    let is_constrained = search.ledger.is_constrained;
    let mut survival = AllowedFirst { own: survival, is_constrained, allowed: 0 };
    let size = settings.count("population");
    search.offer_starting_set();
    let mut pool = Population::start(search, size);
    search.hold_population();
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
        if !search.ledger.holds_population {
            children.offer_to(search);
        }
        pool.absorb(&mut children);
    }
}
