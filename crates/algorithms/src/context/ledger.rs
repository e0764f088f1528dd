//! What a search has spent and found.

use std::time::Duration;

use paretolab_archive::Archive;
use paretolab_problems::Problem;

use crate::context::budget::{Budget, BudgetEnded, Meter};

/// The most full evaluations between two readings of the clock.
const UNCHECKED_FULL_EVALUATIONS: u64 = 16;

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
    /// The non-dominated solutions that the algorithm returns.
    pub front: Archive<S>,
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
    pub(crate) fn map<T>(self, convert: impl FnMut(S) -> T) -> Outcome<T> {
        let Self { front, evaluations, cpu_time, trace, start_value, proven_optimal, interrupted } =
            self;
        Outcome {
            front: front.map(convert),
            evaluations,
            cpu_time,
            trace,
            start_value,
            proven_optimal,
            interrupted,
        }
    }
}

pub(crate) struct Member<S> {
    pub(crate) solution: S,
    pub(crate) visited: bool,
}

pub(crate) struct Ledger<S> {
    pub(crate) meter: Meter,
    pub(crate) archive: Archive<Member<S>>,
    /// Set by methods whose result is their population: they say when the archive is up to date.
    pub(crate) holds_population: bool,
    pub(crate) is_proven: bool,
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
            holds_population: false,
            is_proven: false,
            start_value: None,
            trace: Vec::new(),
            // A single value is cheap to store, and time estimates need the finer grid.
            trace_ratio: if objectives == 1 { 1.25 } else { 2.0 },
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
        self.meter.poll();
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

    /// Takes all that was priced so far as the start, which gains are measured against.
    pub(crate) fn note_start(&mut self) {
        self.start_value = self.archive.iter().find_map(|member| match member.0 {
            &[only] => Some(only),
            _ => None,
        });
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
        let values: Vec<i64> =
            self.archive.iter().flat_map(|(values, _)| values).copied().collect();
        if !values.is_empty() && self.trace.last().is_none_or(|last| last.values != values) {
            self.trace.push(Snapshot { evaluations, cpu_time: self.meter.cpu_time(), values });
        }
    }

    pub(crate) fn finish(mut self) -> Outcome<S> {
        self.take_snapshot();
        Outcome {
            front: self.archive.map(|member| member.solution),
            evaluations: self.meter.evaluations,
            cpu_time: self.meter.cpu_time(),
            trace: self.trace,
            start_value: self.start_value,
            proven_optimal: self.is_proven,
            interrupted: self.meter.was_interrupted,
        }
    }
}
