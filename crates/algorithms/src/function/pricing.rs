//! Calls a user's function for a search, and keeps the front in the function's own values.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;
use paretolab_archive::Archive;
use paretolab_problems::{Problem, Scale, Visitor, limits, mark_violation};

use super::grid::{Grid, key, violation_steps};
use super::progress::Progress;
use super::{FunctionFront, Run, Solution};
use crate::{Error, Returns};

/// For a function that takes batches: the neighbours of a scan in one.
const SCANNED_BATCH: usize = 256;
/// Values of fewer steps were compared to under three digits.
const FEWEST_STEPS: f64 = 1000.0;

pub(super) type Price<'a, S> = dyn FnMut(&[S], &mut [f64]) -> ControlFlow<()> + 'a;

pub(super) struct Function<'a, S> {
    pub(super) objectives: usize,
    pub(super) constraints: usize,
    pub(super) price: &'a mut Price<'a, S>,
    pub(super) takes_batches: bool,
}

impl<S> Function<'_, S> {
    fn row_width(&self) -> usize {
        self.objectives + self.constraints
    }
}

/// A model whose values come from a user's function.
pub(super) trait PricedModel<'a>: Problem<Solution: Into<Solution> + 'a> {
    fn pricing(&mut self) -> &mut Pricing<'a, Self::Solution>;

    /// See [`Search::parts`](crate::Search).
    fn parts(&self) -> Option<[usize; 3]> {
        None
    }
}

type Front<S> = Archive<(Vec<f64>, S)>;

pub(super) struct Pricing<'a, S> {
    pub(super) function: Function<'a, S>,
    grids: Vec<Grid>,
    /// Of all that was priced, by exact values. It is left behind once there is a population.
    front: Front<S>,
    /// If the result is to be the population: the exact values of the allowed solutions that may be in it.
    candidates: Option<HashMap<S, Vec<f64>>>,
    population: Option<Vec<S>>,
    least_violation: Option<(f64, S)>,
    evaluations: u64,
    progress: Progress,
    /// The last batch's rows of objectives and constraints.
    values: Vec<f64>,
    interrupt: Option<Arc<AtomicBool>>,
    pub(super) has_ended: Arc<AtomicBool>,
    refusal: Option<Error>,
}

impl<'a, S: Clone + Eq + Hash + Into<Solution>> Pricing<'a, S> {
    pub(super) fn new(function: Function<'a, S>, run: &Run) -> Self {
        Self {
            front: Archive::new(function.objectives),
            progress: Progress::new(function.objectives),
            function,
            grids: Vec::new(),
            candidates: (run.returns == Returns::Population).then(HashMap::new),
            population: None,
            least_violation: None,
            evaluations: 0,
            values: Vec::new(),
            interrupt: run.budget.interrupt.clone(),
            has_ended: Arc::default(),
            refusal: None,
        }
    }

    /// A function of reals can come as near to 0 as it likes, so there the median sets the size.
    pub(super) fn fit_grids(&mut self, sample: &[S], has_reals: bool) {
        self.call(sample);
        let (objectives, width) = (self.function.objectives, self.function.row_width());
        let grid = |objective| {
            let values = self.values.iter().skip(objective).step_by(width);
            let sizes = values.map(|value| value.abs()).filter(|size| size.is_normal());
            let sizes = sizes.sorted_by(f64::total_cmp);
            let skipped = if has_reals { sizes.len() / 2 } else { 0 };
            Grid::for_sample(sizes.skip(skipped))
        };
        self.grids = (0..objectives).map(grid).collect();
    }

    pub(super) fn scale(&self, objective: usize) -> Scale {
        let mut scale = Scale::default();
        scale.unit = self.grids[objective].step;
        scale
    }

    /// Writes each solution's values as the searches take them.
    pub(super) fn price(&mut self, solutions: &[S], values: &mut [i64]) {
        self.call(solutions);
        let objectives = self.function.objectives;
        let rows = self.values.chunks_exact(self.function.row_width());
        for (values, row) in values.chunks_exact_mut(objectives).zip(rows) {
            for ((steps, &value), grid) in values.iter_mut().zip(row).zip(&self.grids) {
                *steps = grid.steps(value);
            }
            mark_violation(values, violation_steps(violation(&row[objectives..])));
        }
    }

    pub(super) fn scan<M: Copy>(
        &mut self,
        origin: &S,
        moves: impl Iterator<Item = M>,
        apply: impl Fn(&mut S, M),
        visitor: &mut impl Visitor<M>,
    ) {
        let objectives = self.function.objectives;
        for batch in &moves.chunks(if self.function.takes_batches { SCANNED_BATCH } else { 1 }) {
            let mut batch = batch.collect_vec();
            batch.truncate(visitor.reserve(batch.len()));
            if batch.is_empty() {
                return;
            }
            let neighbour = |&change: &M| {
                let mut neighbour = origin.clone();
                apply(&mut neighbour, change);
                neighbour
            };
            let mut values = vec![0; batch.len() * objectives];
            self.price(&batch.iter().map(neighbour).collect_vec(), &mut values);
            for (change, values) in batch.into_iter().zip(values.chunks_exact(objectives)) {
                visitor.visit(change, values);
            }
        }
    }

    /// Fills `values`. Once the search is to end they are zeros, and the function is left alone.
    fn call(&mut self, solutions: &[S]) {
        let (objectives, width) = (self.function.objectives, self.function.row_width());
        let mut rows = std::mem::take(&mut self.values);
        rows.clear();
        rows.resize(solutions.len() * width, 0.0);
        let size = if self.function.takes_batches { solutions.len().max(1) } else { 1 };
        for (solutions, values) in solutions.chunks(size).zip(rows.chunks_mut(size * width)) {
            if self.has_ended.load(Ordering::Relaxed) {
                break;
            }
            let mut ends = (self.function.price)(solutions, values).is_break();
            if let Some(index) = values.iter().position(|value| value.is_nan() && !ends) {
                let solution = solutions[index / width].clone().into();
                self.refusal = Some(not_a_number(&solution, index % width, objectives));
                ends = true;
            }
            if ends {
                values.fill(0.0);
            } else {
                self.evaluations += solutions.len() as u64;
                for (solution, row) in solutions.iter().zip(values.chunks_exact_mut(width)) {
                    self.keep(solution, row);
                }
            }
            let is_interrupted =
                self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
            self.has_ended.store(ends || is_interrupted, Ordering::Relaxed);
        }
        self.values = rows;
        if self.evaluations >= self.progress.next_due && self.population.is_none() {
            self.note_progress();
        }
    }

    fn keep(&mut self, solution: &S, row: &mut [f64]) {
        let (values, constraints) = row.split_at_mut(self.function.objectives);
        let violation = violation(constraints);
        if violation > 0.0 {
            if self.least_violation.as_ref().is_none_or(|least| violation < least.0) {
                self.least_violation = Some((violation, solution.clone()));
            }
            return;
        }
        // One infinite value marks a solution that is not allowed, which any other must dominate.
        if values.iter().any(|value| value.is_infinite()) {
            values.fill(f64::INFINITY);
        }
        if let Some(candidates) = &mut self.candidates {
            candidates.insert(solution.clone(), values.to_vec());
        }
        if self.population.is_none() {
            offer(&mut self.front, values, solution);
        }
    }

    pub(super) fn note_population<'b>(&mut self, members: impl Iterator<Item = &'b S>)
    where
        S: 'b,
    {
        // After the end, a selection sees zeros in place of values.
        let has_ended = self.has_ended.load(Ordering::Relaxed);
        let Some(candidates) = self.candidates.as_mut().filter(|_| !has_ended) else { return };
        let kept = members.filter_map(|member| candidates.remove_entry(member)).collect_vec();
        self.population = Some(kept.iter().map(|member| member.0.clone()).collect());
        candidates.clear();
        candidates.extend(kept);
        if self.evaluations >= self.progress.next_due {
            self.note_progress();
        }
    }

    fn note_progress(&mut self) {
        if let (Some(population), Some(candidates)) = (&self.population, &self.candidates) {
            self.front = Archive::new(self.function.objectives);
            population
                .iter()
                .for_each(|member| offer(&mut self.front, &candidates[member], member));
        }
        let values = self.front.iter().flat_map(|(_, member)| &member.0).copied().collect();
        self.progress.note(self.evaluations, values);
    }

    pub(super) fn finish(&mut self) -> Result<FunctionFront<S>, Error> {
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
        let front = FunctionFront {
            best_attempt: self.least_violation.take().filter(|_| members.is_empty()),
            members,
            evaluations: self.evaluations,
            cpu_time: self.progress.cpu_time(),
            trace: std::mem::take(&mut self.progress.moments),
            interrupted: self.has_ended.load(Ordering::Relaxed),
            warning,
        };
        self.refusal.take().map_or(Ok(front), Err)
    }
}

fn offer<S: Clone>(front: &mut Front<S>, values: &[f64], solution: &S) {
    let keys = &mut [0; limits::OBJECTIVES][..values.len()];
    keys.iter_mut().zip(values).for_each(|(own, &value)| *own = key(value));
    front.offer_with(keys, || (values.to_vec(), solution.clone()));
}

fn violation(constraints: &[f64]) -> f64 {
    constraints.iter().map(|value| value.max(0.0)).sum()
}

pub(super) fn check_count(what: &str, count: usize, most: usize) -> Result<(), Error> {
    if (1..=most).contains(&count) {
        return Ok(());
    }
    Err(Error::new(
        format!("a problem cannot have {count} {what}"),
        format!("use from 1 to {most}"),
    ))
}

fn not_a_number(solution: &Solution, column: usize, objectives: usize) -> Error {
    fn shown(name: &str, part: &[impl std::fmt::Display]) -> Option<String> {
        const SHOWN: usize = 50;
        let more = if part.len() > SHOWN { ", …" } else { "" };
        let entries = part.iter().take(SHOWN).join(", ");
        (!part.is_empty()).then(|| format!("the {name} [{entries}{more}]"))
    }
    let value = match column.checked_sub(objectives) {
        Some(constraint) => format!("constraint {constraint}"),
        None => format!("objective {column}"),
    };
    let Solution { order, choices, reals } = solution;
    let parts = [shown("order", order), shown("choices", choices), shown("reals", reals)];
    let what = if choices.is_empty() && reals.is_empty() { "order" } else { "solution" };
    Error::new(
        format!("the function gave NaN as {value} of {}", parts.iter().flatten().join(" and ")),
        format!(
            "return a number for every {what}; for one that is not allowed, a penalty or infinity"
        ),
    )
}
