//! A user's problem whose solutions have an order, choices and reals in any mix.

use std::ops::ControlFlow;

use itertools::Itertools;
use paretolab_problems::{Problem, limits};

use super::mixed::MixedModel;
use super::pricing::{Function, check_count};
use super::{Encoding, FunctionFront, FunctionModel, Run, Solution};
use crate::{Error, Search};

/// A problem of your own, for [`Method::run_on_own`](crate::Method::run_on_own). All its objectives
/// are minimised.
///
/// A solution is allowed if none of its constraints is above 0. Of two that are not, the one with
/// the smaller sum of positive constraints is better.
pub trait OwnProblem {
    /// The parts that its solutions have.
    fn encoding(&self) -> Encoding;

    /// The number of objectives.
    fn objectives(&self) -> usize;

    /// The number of constraints.
    fn constraints(&self) -> usize {
        0
    }

    /// Writes a solution's objectives and then its constraints, or breaks to end the search. NaN is
    /// refused. A solution with an infinite objective counts as infinite in every objective.
    fn price(&mut self, solution: &Solution, values: &mut [f64]) -> ControlFlow<()>;

    /// Writes one such row after another.
    fn price_all(&mut self, solutions: &[Solution], values: &mut [f64]) -> ControlFlow<()> {
        let rows = values.chunks_exact_mut(self.objectives() + self.constraints());
        solutions.iter().zip(rows).try_for_each(|(solution, row)| self.price(solution, row))
    }

    /// Whether many solutions at once cost little more than one, so that searches gather them.
    fn takes_batches(&self) -> bool {
        false
    }

    /// Known solutions, which are priced before the search. It starts from the best of them.
    fn starts(&self) -> Vec<Solution> {
        Vec::new()
    }
}

/// Under a budget of evaluations, the moves of annealing in a batch. It takes one and wastes the rest.
const COUNTED_TRIALS: usize = 4;

fn with_few_trials<P: Problem>(method: impl FnOnce(&mut Search<P>)) -> impl FnOnce(&mut Search<P>) {
    |search| {
        if search.ledger.meter.evaluation_limit().is_some() {
            search.most_trials = COUNTED_TRIALS;
        }
        method(search);
    }
}

fn checked_starts(problem: &dyn OwnProblem) -> Result<Vec<Solution>, Error> {
    check_count("objectives", problem.objectives(), limits::OBJECTIVES)?;
    let (encoding, starts) = (problem.encoding(), problem.starts());
    for (index, start) in starts.iter().enumerate() {
        encoding.check_solution(start).map_err(|error| {
            Error::new(format!("starting solution {index}: {}", error.cause), error.fix)
        })?;
    }
    Ok(starts)
}

pub(crate) fn search_mixed(
    problem: &mut dyn OwnProblem,
    run: Run,
    method: impl FnOnce(&mut Search<MixedModel>),
) -> Result<FunctionFront<Solution>, Error> {
    let (encoding, starts) = (problem.encoding(), checked_starts(problem)?);
    let (objectives, constraints) = (problem.objectives(), problem.constraints());
    let takes_batches = problem.takes_batches();
    let price =
        &mut |solutions: &[Solution], values: &mut [f64]| problem.price_all(solutions, values);
    let function = Function { objectives, constraints, price, takes_batches };
    let model = MixedModel::new(function, encoding, starts.first(), &run);
    run.search(model, &starts, with_few_trials(method))
}

/// For a plain order, on which the methods for job orders run too.
pub(crate) fn search_order(
    problem: &mut dyn OwnProblem,
    run: Run,
    method: impl FnOnce(&mut Search<FunctionModel>),
) -> Result<FunctionFront<Solution>, Error> {
    let starts = checked_starts(problem)?.into_iter().map(|start| start.order).collect_vec();
    let (objectives, constraints) = (problem.objectives(), problem.constraints());
    let (jobs, takes_batches) = (problem.encoding().repeats.len(), problem.takes_batches());
    let mut solutions: Vec<Solution> = Vec::new();
    let price = &mut |orders: &[Vec<u32>], values: &mut [f64]| {
        solutions.resize_with(solutions.len().max(orders.len()), Solution::default);
        solutions.iter_mut().zip(orders).for_each(|(own, order)| own.order.clone_from(order));
        problem.price_all(&solutions[..orders.len()], values)
    };
    let function = Function { objectives, constraints, price, takes_batches };
    let model = FunctionModel::new(function, jobs, starts.first(), &run);
    Ok(run.search(model, &starts, with_few_trials(method))?.map(Solution::from))
}
