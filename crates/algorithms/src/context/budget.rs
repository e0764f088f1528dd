//! When a search stops, and the one place that counts evaluations.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// What a search may spend. Its first evaluation is always granted, so no front is empty.
#[derive(Clone, Debug)]
pub struct Budget {
    pub(crate) limit: Limit,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    board: Option<Arc<Mutex<Vec<i64>>>>,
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
        Self { limit: Limit::Evaluations(count), interrupt: None, board: None }
    }

    /// So much CPU time of the thread that runs the search.
    pub fn cpu_time(time: Duration) -> Self {
        Self { limit: Limit::CpuTime(time), interrupt: None, board: None }
    }

    /// So much time on the clock.
    pub fn wall_time(time: Duration) -> Self {
        Self { limit: Limit::WallTime(time), interrupt: None, board: None }
    }

    /// The same budget, which also ends as soon as `flag` is set.
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// The same budget. Several times a second the search puts the values of its front on `board`,
    /// one point after another.
    #[doc(hidden)]
    pub fn shown_on(self, board: Arc<Mutex<Vec<i64>>>) -> Self {
        Self { board: Some(board), ..self }
    }
}

/// The budget has ended, or the run was interrupted: there is nothing left but to return.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BudgetEnded;

/// The most evaluations between two readings of the clock.
const LONGEST_STRIDE: usize = 4096;
/// The clock is read about this often, however long an evaluation takes.
const POLL_INTERVAL: Duration = Duration::from_micros(100);

/// How often a watched search shows its front.
const SHOWING_INTERVAL: Duration = Duration::from_millis(100);

/// Operations that may be priced or copied between two readings of the clock: a few milliseconds.
const UNCHECKED_WORK: usize = 1 << 20;
/// How long a step that has begun may go on after the time has ended.
const GRACE: Duration = Duration::from_millis(10);

/// The largest share of a time budget that is held back for a last step.
const MOST_HELD_BACK: f64 = 0.25;
/// What is held back grows with the front. So the budget is looked at again after the evaluations
/// that are left, divided by this. The search then ends at the same count on every machine.
const LOOKS_BEFORE_THE_END: u64 = 4;

pub(crate) struct Meter {
    budget: Budget,
    pub(crate) evaluations: u64,
    /// Evaluations up to this count need no further look at the budget.
    pub(crate) unchecked_until: u64,
    /// The evaluations and the time that the search leaves for a last step.
    pub(crate) held_back: (u64, Duration),
    pub(crate) is_over: bool,
    pub(crate) was_interrupted: bool,
    stride: u64,
    /// The operations in a solution, which a full evaluation goes through.
    pub(crate) operations: usize,
    unchecked_work: usize,
    wall_start: Instant,
    cpu_start: ThreadTime,
    pub(crate) last_poll: Duration,
    /// CPU time never runs ahead of the wall clock, so its dearer clock rests until then.
    earliest_end: Duration,
    overdue_since: Option<Duration>,
    last_shown: Duration,
}

impl Meter {
    pub(crate) fn new(budget: Budget, operations: usize) -> Self {
        Self {
            budget,
            evaluations: 0,
            unchecked_until: 0,
            held_back: (0, Duration::ZERO),
            is_over: false,
            was_interrupted: false,
            stride: 1,
            operations,
            unchecked_work: 0,
            wall_start: Instant::now(),
            cpu_start: ThreadTime::now(),
            last_poll: Duration::ZERO,
            earliest_end: Duration::ZERO,
            overdue_since: None,
            last_shown: Duration::ZERO,
        }
    }

    pub(crate) fn cpu_time(&self) -> Duration {
        self.cpu_start.elapsed()
    }

    /// Puts a front on the budget's board, if there is one and it is time to.
    pub(crate) fn show<'a>(&mut self, front: impl Iterator<Item = &'a [i64]>) {
        if let Some(board) = &self.budget.board
            && self.last_poll >= self.last_shown + SHOWING_INTERVAL
        {
            self.last_shown = self.last_poll;
            *board.lock().unwrap_or_else(PoisonError::into_inner) =
                front.flatten().copied().collect();
        }
    }

    /// The whole budget, if it is a number of evaluations.
    pub(crate) fn evaluation_limit(&self) -> Option<u64> {
        match self.budget.limit {
            Limit::Evaluations(count) => Some(count),
            _ => None,
        }
    }

    /// The share of the budget that is spent, for steps that are worth nothing unless they end.
    pub(crate) fn used(&self) -> f64 {
        match self.budget.limit {
            Limit::Evaluations(count) => self.evaluations as f64 / count as f64,
            Limit::CpuTime(time) => self.cpu_time().div_duration_f64(time),
            Limit::WallTime(time) => self.wall_start.elapsed().div_duration_f64(time),
        }
    }

    /// Reads the clock and the interrupt flag.
    pub(crate) fn poll(&mut self) {
        let now = self.wall_start.elapsed();
        let since = now - std::mem::replace(&mut self.last_poll, now);
        self.stride = match since.as_nanos() / POLL_INTERVAL.as_nanos() {
            // Cheap evaluations may be followed by full ones.
            0 => (self.stride * 2).min(self.batch(LONGEST_STRIDE) as u64),
            intervals => (self.stride / intervals as u64).max(1),
        };
        if self.evaluations == 0 || self.is_over {
            return;
        }
        self.was_interrupted = self.is_interrupted();
        let held = |time: Duration| self.held_back.1.min(time.mul_f64(MOST_HELD_BACK));
        let spent = match self.budget.limit {
            Limit::Evaluations(_) => self.evaluations >= self.most_evaluations(),
            Limit::WallTime(time) => now + held(time) >= time,
            Limit::CpuTime(time) if now + held(time) < self.earliest_end => false,
            Limit::CpuTime(time) => {
                let left = time.saturating_sub(self.cpu_time());
                let is_spent = left <= held(time);
                self.earliest_end = now.saturating_add(left);
                is_spent
            }
        };
        if spent || self.was_interrupted {
            self.stop();
        }
    }

    /// How many full evaluations, up to `most`, may be made between two readings of the clock.
    pub(crate) fn batch(&self, most: usize) -> usize {
        (UNCHECKED_WORK / self.operations).clamp(1, most)
    }

    /// Whether the budget has ended, for steps that go through so many operations and price nothing.
    pub(crate) fn is_over_after(&mut self, work: usize) -> bool {
        self.unchecked_work += work;
        // A count of evaluations ends only when the next one is refused.
        let is_at_count = self.evaluations >= self.most_evaluations();
        if self.unchecked_work > UNCHECKED_WORK && (self.is_over || !is_at_count) {
            self.unchecked_work = 0;
            self.poll();
        }
        self.is_over
    }

    /// As `is_over_after`, for `?`.
    #[inline]
    pub(crate) fn work(&mut self, work: usize) -> Result<(), BudgetEnded> {
        if self.is_over_after(work) { Err(BudgetEnded) } else { Ok(()) }
    }

    /// As `work`, for a step that should be finished unless that takes long. An evaluation
    /// budget never cuts it short, so that its result stays the same on every machine.
    pub(crate) fn finish_work(&mut self, work: usize) -> Result<(), BudgetEnded> {
        if !self.is_over_after(work) {
            return Ok(());
        }
        if matches!(self.budget.limit, Limit::Evaluations(_)) {
            self.was_interrupted |= self.is_interrupted();
            if !self.was_interrupted {
                return Ok(());
            }
        }
        let since = *self.overdue_since.get_or_insert(self.last_poll);
        if self.last_poll > since + GRACE { Err(BudgetEnded) } else { Ok(()) }
    }

    fn is_interrupted(&self) -> bool {
        self.budget.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn stop(&mut self) {
        self.is_over = true;
        self.unchecked_until = 0;
    }

    pub(crate) fn is_timed(&self) -> bool {
        !matches!(self.budget.limit, Limit::Evaluations(_))
    }

    /// The count at which the search ends.
    fn most_evaluations(&self) -> u64 {
        match self.budget.limit {
            Limit::Evaluations(count) => count.saturating_sub(self.held_back.0).max(1),
            _ => u64::MAX,
        }
    }

    /// Counts an evaluation of the last step, unless the whole budget has none left.
    pub(crate) fn spend_held_back(&mut self) -> bool {
        let is_left =
            !matches!(self.budget.limit, Limit::Evaluations(count) if self.evaluations >= count);
        self.evaluations += u64::from(is_left);
        is_left
    }

    /// Grants as many of the wanted evaluations as the last poll allows.
    pub(crate) fn grant(&mut self, wanted: usize) -> usize {
        if self.is_over {
            return 0;
        }
        let most = self.most_evaluations();
        let granted = (wanted as u64).min(most - self.evaluations);
        self.evaluations += granted;
        let looks = if self.held_back.0 > 0 { LOOKS_BEFORE_THE_END } else { 1 };
        self.unchecked_until =
            self.evaluations + self.stride.min((most - self.evaluations) / looks);
        if granted < wanted as u64 {
            self.stop();
        }
        granted as usize
    }
}
