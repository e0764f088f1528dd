//! A user's own function, with float values, as a problem for the searches.

mod encoding;
mod grid;
mod mixed;
mod order;
pub(crate) mod own;
mod pricing;
mod progress;

use std::time::Duration;

use itertools::Itertools;
use paretolab_problems::Random;

pub use self::encoding::{Encoding, Solution};
pub(crate) use self::mixed::MixedModel;
pub(crate) use self::order::FunctionModel;
pub use self::order::OrderFunction;
pub use self::own::OwnProblem;
use self::pricing::PricedModel;
use crate::context::budget::{Limit, Meter};
use crate::{Budget, Error, Returns, Search};

/// The solutions that show the size of the values: at most so many, and one for so many of a budget's evaluations.
const MOST_SAMPLED: u64 = 8;
const EVALUATIONS_PER_SAMPLE: u64 = 20;
/// For a function that takes batches: the moves of annealing in one.
const TRIED_BATCH: usize = 32;

/// What a search found on an [`OrderFunction`] or an [`OwnProblem`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FunctionFront<S = Vec<u32>> {
    /// The non-dominated solutions that the run [`Returns`], each after the function's own values.
    pub members: Vec<(Vec<f64>, S)>,
    /// If no allowed solution was found, the least violation with its solution.
    #[doc(hidden)]
    pub best_attempt: Option<(f64, S)>,
    /// The solutions that were priced.
    pub evaluations: u64,
    /// The CPU time of the search and the function.
    #[doc(hidden)]
    pub cpu_time: Duration,
    /// The front at a geometric series of moments: the evaluations made, the CPU time spent, and
    /// the values of one point after another.
    #[doc(hidden)]
    pub trace: Vec<(u64, Duration, Vec<f64>)>,
    /// Whether the function or the budget's flag ended the search.
    pub interrupted: bool,
    /// Says so if the values fell too far below the first ones for the search to tell them apart.
    pub warning: Option<String>,
}

impl<S> FunctionFront<S> {
    fn map<T>(self, convert: impl Fn(S) -> T) -> FunctionFront<T> {
        FunctionFront {
            members: self.members.into_iter().map(|(values, own)| (values, convert(own))).collect(),
            best_attempt: self.best_attempt.map(|(violation, own)| (violation, convert(own))),
            evaluations: self.evaluations,
            cpu_time: self.cpu_time,
            trace: self.trace,
            interrupted: self.interrupted,
            warning: self.warning,
        }
    }
}

/// What one run on a function is given.
pub(crate) struct Run {
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    pub(crate) returns: Returns,
}

impl Run {
    fn search<'a, P: PricedModel<'a>>(
        self,
        mut model: P,
        starts: &[P::Solution],
        method: impl FnOnce(&mut Search<P>),
    ) -> Result<FunctionFront<P::Solution>, Error> {
        let most = match self.budget.limit {
            Limit::Evaluations(count) => count,
            _ => u64::MAX,
        };
        let sampled = (most / EVALUATIONS_PER_SAMPLE).clamp(1, MOST_SAMPLED);
        let mut budget = self.budget.interrupted_by(model.pricing().has_ended.clone());
        if let Limit::Evaluations(count) = &mut budget.limit {
            *count = count.saturating_sub(sampled);
        }
        // The clock starts before the sample.
        let meter = Meter::new(budget.clone(), model.job_count());
        let mut random = Random::new(!self.seed);
        let drawn = std::iter::repeat_with(|| model.random_solution(&mut random));
        let sample = starts.iter().cloned().chain(drawn).take(sampled as usize).collect_vec();
        let parts = model.parts();
        model.pricing().fit_grids(&sample, parts.is_some_and(|[_, _, reals]| reals > 0));
        if sampled >= most {
            return model.pricing().finish();
        }
        let batch = if model.pricing().function.takes_batches { TRIED_BATCH } else { 1 };
        let mut search = Search::new(model, budget, self.seed);
        search.ledger.meter = meter;
        search.batch = batch;
        search.parts = parts;
        // The model keeps everything that is met, so the search need not.
        search.returns = Some(self.returns).filter(|&returns| returns == Returns::Population);
        // Not every method asks the problem for solutions to start from.
        if starts.iter().all(|start| search.evaluate(start).is_some()) {
            method(&mut search);
        }
        search.problem.pricing().finish()
    }
}
