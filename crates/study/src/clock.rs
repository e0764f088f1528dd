//! Whether the CPU clock is fine enough for a budget. On Windows it ticks every 15.6 ms.

use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// With fewer ticks in a run, one more or less is over 5% of its budget.
const FEWEST_TICKS: f64 = 20.0;
/// Longer than three ticks of the coarsest clock.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

/// The least of a few steps of this thread's CPU clock.
pub(crate) fn tick() -> Duration {
    let start = Instant::now();
    let step = |_| {
        let before = ThreadTime::now();
        let mut readings = std::iter::repeat_with(|| before.elapsed())
            .take_while(|_| start.elapsed() < LONGEST_WAIT);
        readings.find(|step| !step.is_zero())
    };
    (0..3).filter_map(step).min().unwrap_or_default()
}

pub(crate) fn warning(budget_seconds: f64, tick: Duration) -> Option<String> {
    let tick = tick.as_secs_f64();
    (budget_seconds < FEWEST_TICKS * tick).then(|| {
        format!(
            "this machine's CPU clock ticks every {:.1} ms, so runs of {:.1} ms will be uneven; give each {:.0} ms or more, or a budget of evaluations",
            1e3 * tick,
            1e3 * budget_seconds,
            1e3 * FEWEST_TICKS * tick
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_budget_near_the_tick_is_warned_of() {
        let tick = Duration::from_micros(15_600);
        assert!(warning(0.006, tick).unwrap().contains("312 ms or more"));
        assert_eq!(warning(1.0, tick), None);
    }
}
