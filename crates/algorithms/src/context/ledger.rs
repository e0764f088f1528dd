//! What a search has spent and found.

use std::time::Duration;

use paretolab_archive::Archive;
use paretolab_problems::{Problem, violation_of};

use crate::context::budget::{Budget, BudgetEnded, Meter};

/// The most full evaluations between two readings of the clock.
const UNCHECKED_FULL_EVALUATIONS: u64 = 16;

/// The factor by which the effort grows from one moment of a trace to the next. A single value is
/// cheap to store, and time estimates need the finer grid.
pub(crate) fn trace_ratio(objectives: usize) -> f64 {
    if objectives == 1 { 1.25 } else { 2.0 }
}

/// The front of a run at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Evaluations made by then.
    pub evaluations: u64,
    /// CPU time spent by then.
    pub cpu_time: Duration,
    /// The objective values, one point after another.
    pub values: Vec<i64>,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S> {
    /// The non-dominated solutions that the algorithm returns. None violates a constraint.
    pub front: Archive<S>,
    /// If no allowed solution was found, the least violation with its solution.
    pub best_attempt: Option<(i64, S)>,
    /// Candidates priced: in full, incrementally, or dismissed by a bound.
    pub evaluations: u64,
    /// CPU time on all its threads.
    pub cpu_time: Duration,
    /// The front at log-spaced moments, leaving out those at which it had not changed.
    pub trace: Vec<Snapshot>,
    /// With one objective, the best value of the starting population or set, if the algorithm has one.
    pub start_value: Option<i64>,
    /// Whether the front is the true Pareto front.
    pub proven_optimal: bool,
    /// Whether the run was interrupted before its budget ended.
    pub interrupted: bool,
}

impl<S> Outcome<S> {
    pub(crate) fn map<T>(self, mut convert: impl FnMut(S) -> T) -> Outcome<T> {
        Outcome {
            front: self.front.map(&mut convert),
            best_attempt: self
                .best_attempt
                .map(|(violation, solution)| (violation, convert(solution))),
            evaluations: self.evaluations,
            cpu_time: self.cpu_time,
            trace: self.trace,
            start_value: self.start_value,
            proven_optimal: self.proven_optimal,
            interrupted: self.interrupted,
        }
    }

    /// Adds a solution from outside the run. `values` count only if `violation` is 0.
    pub(crate) fn offer(&mut self, values: &[i64], violation: i64, build: impl FnOnce() -> S) {
        if violation == 0 {
            self.front.offer_with(values, build);
            self.best_attempt = None;
        } else if self.front.is_empty()
            && self.best_attempt.as_ref().is_none_or(|best| violation < best.0)
        {
            self.best_attempt = Some((violation, build()));
        }
    }

    /// Adds what another thread of the same run has found and spent.
    pub(crate) fn merge(&mut self, other: &Self)
    where
        S: Clone,
    {
        for (values, solution) in other.front.iter() {
            self.offer(values, 0, || solution.clone());
        }
        if let Some((violation, solution)) = &other.best_attempt {
            self.offer(&[], *violation, || solution.clone());
        }
        self.evaluations += other.evaluations;
        self.cpu_time += other.cpu_time;
        self.proven_optimal |= other.proven_optimal;
    }
}

pub(crate) struct Member<S> {
    pub(crate) solution: S,
    pub(crate) visited: bool,
}

pub(crate) struct Ledger<S> {
    pub(crate) meter: Meter,
    /// Until an allowed solution is found, its only member is the one with the least violation.
    pub(crate) archive: Archive<Member<S>>,
    pub(crate) is_constrained: bool,
    /// Set by methods whose result is their population: they say when the archive is up to date.
    pub(crate) holds_population: bool,
    pub(crate) is_proven: bool,
    /// Set if a last step follows the search, and takes an evaluation and this time for each member.
    pub(crate) last_step_per_member: Option<Duration>,
    start_value: Option<i64>,
    trace: Vec<Snapshot>,
    /// From one snapshot to the next, in time and in evaluations.
    trace_ratio: f64,
    next_snapshot: (u64, Duration),
}

impl<S> Ledger<S> {
    pub(crate) fn new(budget: Budget, jobs: usize, objectives: usize) -> Self {
        Self {
            meter: Meter::new(budget, jobs),
            archive: Archive::new(objectives),
            is_constrained: false,
            holds_population: false,
            is_proven: false,
            last_step_per_member: None,
            start_value: None,
            trace: Vec::new(),
            trace_ratio: trace_ratio(objectives),
            next_snapshot: (1, Duration::MAX),
        }
    }

    #[inline(always)]
    pub(crate) fn reserve(&mut self, wanted: usize) -> usize {
        let total = self.meter.evaluations + wanted as u64;
        if total > self.meter.unchecked_until {
            return self.check_and_reserve(wanted);
        }
        self.meter.evaluations = total;
        wanted
    }

    /// Counts so many evaluations, all of which are needed.
    #[inline(always)]
    pub(crate) fn spend(&mut self, count: usize) -> Result<(), BudgetEnded> {
        if self.reserve(count) == count { Ok(()) } else { Err(BudgetEnded) }
    }

    /// As `reserve`, for evaluations that may cost far more than the recent ones.
    #[inline]
    pub(crate) fn reserve_full(&mut self, wanted: usize) -> usize {
        self.meter.unchecked_until =
            self.meter.unchecked_until.min(self.meter.evaluations + UNCHECKED_FULL_EVALUATIONS);
        self.reserve(wanted)
    }

    #[cold]
    fn check_and_reserve(&mut self, wanted: usize) -> usize {
        if let Some(time) = self.last_step_per_member {
            // The next evaluation may add a member.
            let members = self.archive.len() as u32 + 1;
            self.meter.held_back = (members.into(), time * members);
        }
        self.meter.poll();
        if self.least_violation().is_none() {
            self.meter.show(self.archive.iter().map(|member| member.0));
        }
        if !self.holds_population && self.snapshot_is_due() {
            self.take_snapshot();
        }
        let granted = self.meter.grant(wanted);
        if !self.holds_population {
            self.meter.unchecked_until = self.meter.unchecked_until.min(self.next_snapshot.0);
        }
        granted
    }

    #[inline]
    pub(crate) fn offer(&mut self, values: &[i64], build: impl FnOnce() -> S) -> bool {
        self.archive.offer_with(values, || Member { solution: build(), visited: false })
    }

    /// Offers a neighbour, which is built only if it is kept.
    #[inline]
    pub(crate) fn offer_neighbour<P: Problem<Solution = S>>(
        &mut self,
        values: &[i64],
        origin: &S,
        change: P::Move,
    ) where
        S: Clone,
    {
        self.offer(values, || {
            let mut neighbour = origin.clone();
            P::apply(&mut neighbour, change);
            neighbour
        });
    }

    /// The least violation so far, while no allowed solution is known.
    pub(crate) fn least_violation(&self) -> Option<i64> {
        let (values, _) = self.archive.iter().next().filter(|_| self.is_constrained)?;
        Some(violation_of(values)).filter(|&violation| violation > 0)
    }

    /// Whether these values violate a constraint although an allowed solution is known. Their
    /// distance from allowed values has no meaning, so it must not set a temperature or a scale.
    #[inline]
    pub(crate) fn rules_out(&self, values: &[i64]) -> bool {
        self.is_constrained && violation_of(values) > 0 && self.least_violation().is_none()
    }

    /// The values of the front, which has allowed solutions only.
    fn allowed_values(&self) -> impl Iterator<Item = &[i64]> {
        let is_allowed = self.least_violation().is_none();
        self.archive.iter().filter(move |_| is_allowed).map(|member| member.0)
    }

    /// Takes all that was priced so far as the start, which gains are measured against.
    pub(crate) fn note_start(&mut self) {
        let only = self.allowed_values().find(|values| values.len() == 1).map(|values| values[0]);
        self.start_value = only;
    }

    /// Ends the run, since its front is proven to be the true one.
    pub(crate) fn conclude(&mut self) {
        self.is_proven = true;
        self.meter.stop();
    }

    pub(crate) fn snapshot_is_due(&self) -> bool {
        self.meter.evaluations >= self.next_snapshot.0
            || self.meter.last_poll >= self.next_snapshot.1
    }

    pub(crate) fn take_snapshot(&mut self) {
        let evaluations = self.meter.evaluations;
        let ratio = self.trace_ratio;
        self.next_snapshot =
            ((evaluations as f64 * ratio).ceil() as u64, self.meter.last_poll.mul_f64(ratio));
        let values: Vec<i64> = self.allowed_values().flatten().copied().collect();
        if !values.is_empty() && self.trace.last().is_none_or(|last| last.values != values) {
            self.trace.push(Snapshot { evaluations, cpu_time: self.meter.cpu_time(), values });
        }
    }

    pub(crate) fn finish(mut self) -> Outcome<S>
    where
        S: Clone,
    {
        self.take_snapshot();
        let best_attempt =
            self.least_violation().map(|least| (least, self.archive.item(0).solution.clone()));
        if best_attempt.is_some() {
            self.archive = Archive::new(self.archive.values(0).len());
        }
        Outcome {
            front: self.archive.map(|member| member.solution),
            best_attempt,
            evaluations: self.meter.evaluations,
            cpu_time: self.meter.cpu_time(),
            trace: self.trace,
            start_value: self.start_value,
            proven_optimal: self.is_proven,
            interrupted: self.meter.was_interrupted,
        }
    }
}
