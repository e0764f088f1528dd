//! Which runs are still to do, how long they take, and whose they are.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use itertools::Itertools;
use paretolab_algorithms::{Budget, Method};
use paretolab_formats::Error;
use rayon::prelude::*;

use crate::performer::REFERENCE_TIME;
use crate::plan::{Plan, Unit};
use crate::record::{Record, State};
use crate::{Folder, Study};

const MOST_SHARDS: usize = 100_000;

/// One of several fixed shares of a study, read from `2/8`. The default is the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text
            .split_once('/')
            .and_then(|(number, count)| number.parse::<usize>().ok().zip(count.parse().ok()))
        {
            Some((number @ 1.., count @ ..=MOST_SHARDS)) if number <= count => {
                Ok(Self { index: number - 1, count })
            }
            _ => Err(Error::new(
                format!("`{text}` is no shard"),
                "write I/N with I from 1 to N, as in 2/8",
            )),
        }
    }
}

/// What running a study would do.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// Runs that the folder already holds.
    pub done: usize,
    /// Runs still to do.
    pub left: usize,
    /// Their CPU time. With an evaluation budget it is a rough figure from a short trial.
    pub cpu_seconds: f64,
    /// Whether it comes from such a trial, which may end before an algorithm's slow phases.
    pub is_rough: bool,
}

/// A shard's runs, sorted by what the folder holds of them.
#[derive(Default)]
pub(crate) struct Backlog {
    pub(crate) done: usize,
    pub(crate) left: Vec<Unit>,
    /// Those of `left` whose records are damaged.
    pub(crate) damaged: Vec<Unit>,
}

impl Study {
    pub(crate) fn weight(&self, unit: Unit) -> u64 {
        self.plan.budget.weight(self.problem_of(unit))
    }

    /// Deals the runs out, the dearest first and each to the shard with the least so far.
    pub(crate) fn shards(&self, count: usize) -> Vec<Vec<Unit>> {
        let units = (0..self.problems.len()).flat_map(|instance| self.plan.units_on(instance));
        let mut loads: BinaryHeap<_> = (0..count).map(|shard| Reverse((0u128, shard))).collect();
        let mut shards = vec![Vec::new(); count];
        // By algorithm, so that a slow one is spread evenly.
        for unit in units.sorted_by_cached_key(|&unit| (Reverse(self.weight(unit)), unit.algorithm))
        {
            if let Some(mut lightest) = loads.peek_mut() {
                lightest.0.0 += u128::from(self.weight(unit));
                shards[lightest.0.1].push(unit);
            }
        }
        shards
    }

    /// This study's plan with the folder's own entries, which its records' fingerprints go by.
    pub(crate) fn as_stored(&self, stored: &Plan) -> Plan {
        let variants: HashMap<_, _> =
            stored.algorithms.iter().map(|variant| (&variant.label, variant)).collect();
        Plan {
            algorithms: self
                .plan
                .algorithms
                .iter()
                .map(|variant| variants[&variant.label].clone())
                .collect(),
            ..self.plan.clone()
        }
    }

    pub(crate) fn backlog(
        &self,
        folder: &Path,
        plan: &Plan,
        shard: Shard,
    ) -> Result<Backlog, Error> {
        let units = self.shards(shard.count).swap_remove(shard.index);
        let is_damaged = |&unit: &Unit| {
            match Record::load(folder, plan, unit) {
            State::Done(_) => Ok(None),
            State::Missing => Ok(Some(false)),
            State::Damaged => Ok(Some(true)),
            State::Newer(error) => Err(error),
            State::Foreign => Err(Error::new(
                "this run was made with another budget, seed, parameter or instance than the folder's study.toml says",
                "undo the edit of that study.toml, move the record away, or use a new folder with --out",
            )
            .in_file(&folder.join(plan.record_path(unit)))),
        }
        };
        let mut backlog = Backlog::default();
        for (&unit, state) in
            units.iter().zip(units.par_iter().map(is_damaged).collect::<Result<Vec<_>, _>>()?)
        {
            backlog.done += usize::from(state.is_none());
            backlog.left.extend(state.map(|_| unit));
            backlog.damaged.extend((state == Some(true)).then_some(unit));
        }
        // Every first run before any second, so that an unfinished study already compares all.
        backlog.left.sort_by_key(|unit| unit.run);
        Ok(backlog)
    }

    /// Each run's CPU seconds. An evaluation budget is timed briefly on the largest instance.
    pub(crate) fn timing(&self) -> impl Fn(Unit) -> f64 {
        let largest = self.problems().max_by_key(|problem| problem.operation_count());
        let untimed = largest.filter(|&problem| self.plan.budget.seconds(problem).is_none());
        let solver = untimed.and_then(|problem| problem.solver().ok());
        let trial = Duration::from_millis(500 / self.methods.len().max(10) as u64 + 2);
        let per_operation = |method: &Option<Method>| {
            let result = solver.as_ref()?(method.as_ref()?, Budget::cpu_time(trial), 1).ok()?;
            let factor = if result.cpu_seconds < trial.as_secs_f64() {
                1.0
            } else {
                self.plan.budget.key_and_amount().1 / result.evaluations?.max(1) as f64
            };
            Some(result.cpu_seconds * factor / untimed?.operation_count() as f64)
        };
        let rates: Vec<Option<f64>> = self.methods.iter().map(per_operation).collect();
        move |unit| {
            let problem = self.problem_of(unit);
            let tried = unit
                .algorithm
                .and_then(|algorithm| rates[algorithm])
                .map(|rate| rate * problem.operation_count() as f64);
            self.plan.budget.seconds(problem).or(tried).unwrap_or(1.0)
        }
    }

    /// Each run's CPU seconds, from whole runs of an evaluation budget on the largest instance of
    /// each kind. `None` if those take too long to wait for.
    pub(crate) fn measured_timing(&self) -> Option<impl Fn(Unit) -> f64> {
        const LONGEST_TRIAL: Duration = Duration::from_secs(2);
        const ALL_TRIALS: Duration = Duration::from_secs(20);
        let by_size = self.problems().sorted_by_key(|problem| Reverse(problem.operation_count()));
        let untimed = by_size.filter(|&problem| self.plan.budget.seconds(problem).is_none());
        let start = Instant::now();
        let mut seconds = vec![0.0f64; self.methods.len()];
        for problem in untimed.unique_by(|problem| problem.shop().map(|shop| shop.0.kind().name()))
        {
            let solve = problem.solver().ok()?;
            for (method, seconds) in self.methods.iter().zip(&mut seconds) {
                // A program is not started for a trial.
                let method = method.as_ref()?;
                let longest = LONGEST_TRIAL.min(ALL_TRIALS.checked_sub(start.elapsed())?);
                let run =
                    |flag| solve(method, self.plan.budget.budget(problem).interrupted_by(flag), 1);
                let result = within(longest, run).ok().filter(|result| !result.interrupted)?;
                *seconds = seconds.max(result.cpu_seconds);
            }
        }
        Some(move |unit: Unit| match unit.algorithm {
            Some(algorithm) => {
                let budget = self.plan.budget.seconds(self.problem_of(unit));
                let of_program =
                    self.plan.program_of(unit).map(|program| program.most_seconds(budget));
                of_program.or(budget).unwrap_or(seconds[algorithm])
            }
            None => REFERENCE_TIME.as_secs_f64(),
        })
    }

    /// Checks the folder as [`run`](Self::run) would, and writes nothing.
    pub fn forecast(&self, folder: &Path, shard: Shard) -> Result<Forecast, Error> {
        let backlog =
            self.backlog(folder, &self.as_stored(&Folder::preview(folder, &self.plan)?), shard)?;
        Ok(Forecast {
            done: backlog.done,
            left: backlog.left.len(),
            is_rough: self.plan.budget.seconds(&*self.problems[0]).is_none(),
            cpu_seconds: backlog.left.into_iter().map(self.timing()).sum::<f64>() + 0.0,
        })
    }
}

/// Runs `work` with a flag that is set once `time` has passed.
fn within<T>(time: Duration, work: impl FnOnce(Arc<AtomicBool>) -> T) -> T {
    let flag = Arc::new(AtomicBool::new(false));
    let (has_ended, ending) = mpsc::channel::<()>();
    let watched = flag.clone();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_late = ending.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout);
            watched.store(is_late, Ordering::Relaxed);
        });
        let result = work(flag);
        drop(has_ended);
        result
    })
}
