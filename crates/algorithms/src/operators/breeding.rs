//! How genetic algorithms make children, and the parameters that they share.

use paretolab_problems::{Problem, Random};

use super::crossover::{self, Crossover};
use super::population::Population;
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

pub(crate) const MUTATION: Parameter = Parameter::choice(
    "mutation",
    "mixed",
    &["mixed", "insertion", "swap"],
    "the move on a job order; `mixed` draws one for each child, as a job shop always does",
);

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

/// The index of the better of two random individuals.
#[inline]
pub(crate) fn tournament(
    size: usize,
    random: &mut Random,
    is_better: impl Fn(usize, usize) -> bool,
) -> usize {
    let first = random.below(size);
    let second = random.below(size);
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

    /// For settings that have [`MUTATION`] and its rate.
    pub(crate) fn with_mutation<P: Problem<Solution = S>>(
        settings: &Settings,
        problem: &P,
        example: &S,
    ) -> Self {
        // A job order has two neighbourhoods.
        let neighbourhood =
            problem.swap_neighbourhood().and_then(|swap| match settings.choice("mutation") {
                "swap" => Some(swap),
                "insertion" => Some(usize::from(swap == 0)),
                _ => None,
            });
        Self::new(settings, settings.real("mutation_rate"), neighbourhood, example)
    }

    /// One child, not yet priced, for steady-state methods.
    pub(crate) fn child<P: Problem<Solution = S>>(
        &mut self,
        search: &mut Search<P>,
        parents: [&S; 2],
    ) -> &S {
        self.mate(search, parents);
        &self.pair[0]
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
            let end = children.len();
            let width = children.objectives;
            let priced = search
                .price_all(&children.solutions[first..end], &mut children.values[first * width..]);
            children.values.truncate((first + priced) * width);
        }
    }

    fn mate<P: Problem<Solution = S>>(&mut self, search: &mut Search<P>, parents: [&S; 2]) {
        let (problem, random) = search.problem_and_random();
        problem.mate(
            parents,
            &mut self.pair,
            self.crossover_rate,
            random,
            |parents, children, random| self.crossover.cross(parents, children, random),
        );
        for child in &mut self.pair {
            if random.chance(self.mutation_rate) {
                problem.mutate(child, self.neighbourhood, random);
            }
        }
    }
}
