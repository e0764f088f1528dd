//! When a search stops, and the one place that counts evaluations.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// What a search may spend. Its first evaluation is always granted, so no front is empty.
#[derive(Clone, Debug)]
pub struct Budget {
    pub(crate) limit: Limit,
    interrupt: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Evaluations(u64),
    CpuTime(Duration),
    WallTime(Duration),
}

impl Budget {
    /// So many priced candidates. The result is the same on every machine.
    pub fn evaluations(count: u64) -> Self {
        Self { limit: Limit::Evaluations(count), interrupt: None }
    }

    /// So much CPU time of the thread that runs the search.
    pub fn cpu_time(time: Duration) -> Self {
        Self { limit: Limit::CpuTime(time), interrupt: None }
    }

    /// So much time on the clock.
    pub fn wall_time(time: Duration) -> Self {
        Self { limit: Limit::WallTime(time), interrupt: None }
    }

    /// The same budget, which also ends as soon as `flag` is set.
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }
}

/// The clock is read about this often, however long an evaluation takes.
const POLL_INTERVAL: Duration = Duration::from_micros(100);

pub(crate) struct Meter {
    budget: Budget,
    pub(crate) evaluations: u64,
    /// Evaluations up to this count need no further look at the budget.
    pub(crate) unchecked_until: u64,
    pub(crate) is_over: bool,
    pub(crate) was_interrupted: bool,
    stride: u64,
    longest_stride: u64,
    wall_start: Instant,
    cpu_start: ThreadTime,
    pub(crate) last_poll: Duration,
    /// CPU time never runs ahead of the wall clock, so its dearer clock rests until then.
    earliest_end: Duration,
}

impl Meter {
    pub(crate) fn new(budget: Budget, jobs: usize) -> Self {
        Self {
            budget,
            evaluations: 0,
            unchecked_until: 0,
            is_over: false,
            was_interrupted: false,
            stride: 1,
            // Cheap evaluations may be followed by ones that cost as much as the instance is long.
            longest_stride: ((1 << 20) / jobs.max(1) as u64).clamp(1, 4096),
            wall_start: Instant::now(),
            cpu_start: ThreadTime::now(),
            last_poll: Duration::ZERO,
            earliest_end: Duration::ZERO,
        }
    }

    pub(crate) fn cpu_time(&self) -> Duration {
        self.cpu_start.elapsed()
    }

    /// Reads the clock and the interrupt flag.
    pub(crate) fn poll(&mut self) {
        let now = self.wall_start.elapsed();
        let since = now - std::mem::replace(&mut self.last_poll, now);
        self.stride = match since.as_nanos() / POLL_INTERVAL.as_nanos() {
            0 => (self.stride * 2).min(self.longest_stride),
            intervals => (self.stride / intervals as u64).max(1),
        };
        if self.evaluations == 0 || self.is_over {
            return;
        }
        self.was_interrupted =
            self.budget.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        let spent = match self.budget.limit {
            Limit::Evaluations(count) => self.evaluations >= count,
            Limit::WallTime(time) => now >= time,
            Limit::CpuTime(_) if now < self.earliest_end => false,
            Limit::CpuTime(time) => {
                let left = time.saturating_sub(self.cpu_time());
                self.earliest_end = now.saturating_add(left);
                left.is_zero()
            }
        };
        if spent || self.was_interrupted {
            self.stop();
        }
    }

    pub(crate) fn stop(&mut self) {
        (self.is_over, self.unchecked_until) = (true, 0);
    }

    /// Grants as many of the wanted evaluations as the last poll allows.
    pub(crate) fn grant(&mut self, wanted: usize) -> usize {
        if self.is_over {
            return 0;
        }
        let most = match self.budget.limit {
            Limit::Evaluations(count) => count.max(1),
            _ => u64::MAX,
        };
        let granted = (wanted as u64).min(most - self.evaluations);
        self.evaluations += granted;
        self.unchecked_until = most.min(self.evaluations + self.stride);
        if granted < wanted as u64 {
            self.stop();
        }
        granted as usize
    }
}
