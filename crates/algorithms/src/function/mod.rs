//! A user's own function of an order, with float values, as a problem for the searches.

mod grid;
mod progress;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use itertools::Itertools;
use paretolab_archive::Archive;
use paretolab_problems::{
    Move, Neighbourhood, OrderProblem, Problem, Random, Scale, Visitor, limits, mark_violation,
};

use self::grid::{Grid, key, violation_steps};
use self::progress::Progress;
use crate::context::budget::{Limit, Meter};
use crate::{Budget, Error, Search};

/// The orders that show the size of the values: at most so many, and one for so many of a budget's evaluations.
const MOST_SAMPLED: u64 = 8;
const EVALUATIONS_PER_SAMPLE: u64 = 20;
/// For a function that takes batches: the neighbours of a scan in one, and the moves of annealing.
const SCANNED_BATCH: usize = 256;
const TRIED_BATCH: usize = 32;
/// Values of fewer steps were compared to under three digits.
const FEWEST_STEPS: f64 = 1000.0;

type Price<'a> = dyn FnMut(&[Vec<u32>], &mut [f64]) -> ControlFlow<()> + 'a;

/// A function from orders of the jobs `0..jobs` to values, all of which are minimised.
///
/// ```
/// use std::ops::ControlFlow;
/// use paretolab_algorithms::{Budget, OrderFunction, Registry};
///
/// let times = [2.5, 0.5, 1.0];
/// let mut waiting = |orders: &[Vec<u32>], values: &mut [f64]| {
///     for (order, value) in orders.iter().zip(values) {
///         *value = 2.0 * times[order[0] as usize] + times[order[1] as usize];
///     }
///     ControlFlow::Continue(())
/// };
/// let auto = Registry::default().method("auto", &[])?;
/// let front = auto.run_on_function(OrderFunction::new(3, 1, &mut waiting)?, Budget::evaluations(200), 1)?;
/// assert_eq!(front.members, [(vec![2.0], vec![1, 2, 0])]);
/// # Ok::<(), paretolab_algorithms::Error>(())
/// ```
pub struct OrderFunction<'a> {
    jobs: usize,
    pub(crate) objectives: usize,
    constraints: usize,
    price: &'a mut Price<'a>,
    takes_batches: bool,
}

/// What a search found on an [`OrderFunction`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FunctionFront {
    /// The non-dominated of all orders that were priced, each after the function's own values.
    pub members: Vec<(Vec<f64>, Vec<u32>)>,
    /// If no allowed order was found, the least violation with its order.
    #[doc(hidden)]
    pub best_attempt: Option<(f64, Vec<u32>)>,
    /// The orders that were priced.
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

impl<'a> OrderFunction<'a> {
    /// `price` writes a row of values for each whole order, or breaks to end the search. NaN is refused.
    /// An order with an infinite value is not allowed, and counts as infinite in every objective.
    pub fn new(jobs: usize, objectives: usize, price: &'a mut Price<'a>) -> Result<Self, Error> {
        for (what, count, most) in
            [("jobs", jobs, limits::JOBS), ("objectives", objectives, limits::OBJECTIVES)]
        {
            if !(1..=most).contains(&count) {
                return Err(Error::new(
                    format!("a problem cannot have {count} {what}"),
                    format!("use from 1 to {most}"),
                ));
            }
        }
        Ok(Self { jobs, objectives, constraints: 0, price, takes_batches: false })
    }

    /// Says that many orders at once cost little more than one, so that searches gather them.
    pub fn in_batches(self) -> Self {
        Self { takes_batches: true, ..self }
    }

    /// Says that each row has so many constraints after its objectives. An order's violation is
    /// the sum of those that are above 0.
    #[doc(hidden)]
    pub fn with_constraints(self, constraints: usize) -> Self {
        Self { constraints, ..self }
    }

    fn row_width(&self) -> usize {
        self.objectives + self.constraints
    }

    pub(crate) fn search(
        self,
        budget: Budget,
        seed: u64,
        run: impl FnOnce(&mut Search<FunctionModel<'a>>),
    ) -> Result<FunctionFront, Error> {
        let batch = if self.takes_batches { TRIED_BATCH } else { 1 };
        let mut model = FunctionModel::new(self, budget.interrupt.clone());
        let most = match budget.limit {
            Limit::Evaluations(count) => count,
            _ => u64::MAX,
        };
        let sampled = (most / EVALUATIONS_PER_SAMPLE).clamp(1, MOST_SAMPLED);
        let mut budget = budget.interrupted_by(model.has_ended.clone());
        if let Limit::Evaluations(count) = &mut budget.limit {
            *count = count.saturating_sub(sampled);
        }
        // The clock starts before the sample.
        let meter = Meter::new(budget.clone(), model.function.jobs);
        model.fit_grids(sampled, seed);
        if sampled >= most {
            return model.finish();
        }
        let mut search = Search::new(model, budget, seed);
        search.ledger.meter = meter;
        search.batch = batch;
        run(&mut search);
        search.problem.finish()
    }
}

pub(crate) struct FunctionModel<'a> {
    function: OrderFunction<'a>,
    grids: Vec<Grid>,
    /// Of all that was priced, by exact values.
    front: Archive<(Vec<f64>, Vec<u32>)>,
    least_violation: Option<(f64, Vec<u32>)>,
    evaluations: u64,
    progress: Progress,
    /// The last batch's rows of objectives and constraints.
    values: Vec<f64>,
    interrupt: Option<Arc<AtomicBool>>,
    has_ended: Arc<AtomicBool>,
    refusal: Option<Error>,
}

impl<'a> FunctionModel<'a> {
    fn new(function: OrderFunction<'a>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        Self {
            front: Archive::new(function.objectives),
            progress: Progress::new(function.objectives),
            function,
            grids: Vec::new(),
            least_violation: None,
            evaluations: 0,
            values: Vec::new(),
            interrupt,
            has_ended: Arc::default(),
            refusal: None,
        }
    }

    fn fit_grids(&mut self, count: u64, seed: u64) {
        let mut random = Random::new(!seed);
        let sample = (0..count).map(|_| self.random_solution(&mut random)).collect_vec();
        self.call(&sample);
        let (objectives, width) = (self.function.objectives, self.function.row_width());
        let grid = |objective| {
            Grid::for_sample(self.values.iter().skip(objective).step_by(width).copied())
        };
        self.grids = (0..objectives).map(grid).collect();
    }

    /// Fills `values`. Once the search is to end they are zeros, and the function is left alone.
    fn call(&mut self, orders: &[Vec<u32>]) {
        let (objectives, width) = (self.function.objectives, self.function.row_width());
        self.values.clear();
        self.values.resize(orders.len() * width, 0.0);
        let size = if self.function.takes_batches { orders.len().max(1) } else { 1 };
        for (orders, values) in orders.chunks(size).zip(self.values.chunks_mut(size * width)) {
            if self.has_ended.load(Ordering::Relaxed) {
                return;
            }
            let mut ends = (self.function.price)(orders, values).is_break();
            if let Some(index) = values.iter().position(|value| value.is_nan() && !ends) {
                self.refusal =
                    Some(not_a_number(&orders[index / width], index % width, objectives));
                ends = true;
            }
            if ends {
                values.fill(0.0);
            } else {
                self.evaluations += orders.len() as u64;
                for (order, row) in orders.iter().zip(values.chunks_exact_mut(width)) {
                    let (values, constraints) = row.split_at_mut(objectives);
                    let violation = violation(constraints);
                    if violation > 0.0 {
                        if self.least_violation.as_ref().is_none_or(|least| violation < least.0) {
                            self.least_violation = Some((violation, order.clone()));
                        }
                        continue;
                    }
                    // One infinite value marks an order that is not allowed, which any other must dominate.
                    if values.iter().any(|value| value.is_infinite()) {
                        values.fill(f64::INFINITY);
                    }
                    let keys = values.iter().map(|&value| key(value)).collect_vec();
                    self.front.offer_with(&keys, || (values.to_vec(), order.clone()));
                }
            }
            let is_interrupted =
                self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
            self.has_ended.store(ends || is_interrupted, Ordering::Relaxed);
        }
        if self.evaluations >= self.progress.next_due {
            self.note_progress();
        }
    }

    fn note_progress(&mut self) {
        let values = self.front.iter().flat_map(|(_, member)| &member.0).copied().collect();
        self.progress.note(self.evaluations, values);
    }

    /// Jobs that an order lacks go to its end, so that the function sees only whole orders.
    fn completed(&self, order: &[u32]) -> Vec<u32> {
        let mut whole = order.to_vec();
        if order.len() < self.function.jobs {
            let mut is_missing = vec![true; self.function.jobs];
            order.iter().for_each(|&job| is_missing[job as usize] = false);
            whole.extend(
                is_missing.into_iter().positions(|is_missing| is_missing).map(|job| job as u32),
            );
        }
        whole
    }

    fn scan_in_batches(
        &mut self,
        order: &[u32],
        moves: impl Iterator<Item = Move>,
        visitor: &mut impl Visitor<Move>,
    ) {
        let objectives = self.function.objectives;
        for batch in &moves.chunks(if self.function.takes_batches { SCANNED_BATCH } else { 1 }) {
            let mut batch = batch.collect_vec();
            batch.truncate(visitor.reserve(batch.len()));
            if batch.is_empty() {
                return;
            }
            let neighbour = |change: &Move| {
                let mut neighbour = self.completed(order);
                change.apply(&mut neighbour);
                neighbour
            };
            let mut values = vec![0; batch.len() * objectives];
            self.price_orders(&batch.iter().map(neighbour).collect_vec(), &mut values);
            for (change, values) in batch.into_iter().zip(values.chunks_exact(objectives)) {
                visitor.visit(change, values);
            }
        }
    }

    fn finish(mut self) -> Result<FunctionFront, Error> {
        self.note_progress();
        let members = self.front.iter().map(|member| member.1.clone()).collect_vec();
        let is_blurred = |(objective, grid): &(usize, &Grid)| {
            let largest =
                members.iter().map(|member| member.0[*objective].abs()).fold(0.0, f64::max);
            largest > 0.0 && largest < FEWEST_STEPS * grid.step
        };
        let warning = self.grids.iter().enumerate().find(is_blurred).map(|(objective, grid)| {
            format!(
                "objective {objective} fell so far below its first values that the search took differences under {:.0e} for none; use a smaller penalty, or a logarithm",
                grid.step
            )
        });
        let interrupted = self.has_ended.load(Ordering::Relaxed);
        let best_attempt = self.least_violation.filter(|_| members.is_empty());
        self.refusal.map_or(
            Ok(FunctionFront {
                members,
                best_attempt,
                evaluations: self.evaluations,
                cpu_time: self.progress.cpu_time(),
                trace: self.progress.moments,
                interrupted,
                warning,
            }),
            Err,
        )
    }
}

fn violation(constraints: &[f64]) -> f64 {
    constraints.iter().map(|value| value.max(0.0)).sum()
}

fn not_a_number(order: &[u32], column: usize, objectives: usize) -> Error {
    const SHOWN: usize = 50;
    let value = match column.checked_sub(objectives) {
        Some(constraint) => format!("constraint {constraint}"),
        None => format!("objective {column}"),
    };
    let more = if order.len() > SHOWN { ", …" } else { "" };
    Error::new(
        format!(
            "the function gave NaN as {value} of the order [{}{more}]",
            order.iter().take(SHOWN).join(", ")
        ),
        "return a number for every order; for one that is not allowed, a penalty or infinity",
    )
}

impl OrderProblem for FunctionModel<'_> {
    fn jobs(&self) -> usize {
        self.function.jobs
    }

    fn objectives(&self) -> usize {
        self.function.objectives
    }

    fn has_constraints(&self) -> bool {
        self.function.constraints > 0
    }

    fn scale_of(&self, objective: usize) -> Scale {
        let mut scale = Scale::default();
        scale.unit = self.grids[objective].step;
        scale
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        self.price_orders(&[self.completed(order)], values);
    }

    fn price_orders(&mut self, orders: &[Vec<u32>], values: &mut [i64]) {
        self.call(orders);
        let objectives = self.function.objectives;
        let rows = self.values.chunks_exact(self.function.row_width());
        for (values, row) in values.chunks_exact_mut(objectives).zip(rows) {
            for ((steps, &value), grid) in values.iter_mut().zip(row).zip(&self.grids) {
                *steps = grid.steps(value);
            }
            mark_violation(values, violation_steps(violation(&row[objectives..])));
        }
    }

    fn scan_moves(
        &mut self,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        self.scan_in_batches(order, neighbourhood.moves(order.len()), visitor);
    }

    fn scan_places(&mut self, order: &[u32], visitor: &mut impl Visitor<Move>) {
        let last = order.len() - 1;
        self.scan_in_batches(order, (0..=last).map(|place| Move::insertion(last, place)), visitor);
    }
}
