//! Flow shop rounds for a single objective (iterative beam search).
//!
//! Each round runs a wider beam than the last, followed by local search. A beam gives no order
//! until it finishes, so the width of the last one is fitted to the remaining budget.
//!
//! The last beam gets only about a third of the budget that way. So every second thread *leaps*: it
//! times a few narrow beams, and then runs one that takes most of the budget. The other threads
//! have good orders early.

use paretolab_problems::FlowShop;

use super::sum_beam::Window;
use super::{Searches, cheapest};
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// Factor on the beam width from one round to the next.
const GROWTH: f64 = 3.0;
/// Share of the remaining budget that the last round is planned to take.
const SAFE_SHARE: f64 = 0.85;
/// Width of a beam divided by the width of the trial beams that tune its weights.
const WIDTH_PER_TRIAL_WIDTH: usize = 50;
/// Number of rounds before the makespan's weights are first tuned, so that a good order comes
/// early.
const UNTAUGHT_ROUNDS_FOR_MAKESPAN: usize = 3;
/// Time of a beam divided by the time of the short local search from its order.
const TIME_PER_POLISH: u64 = 8;
/// Time of the long walk, which continues from round to round, as a multiple of the beam's time.
const WALK_SHARE: f64 = 0.5;
/// A thread leaps once a beam has taken this share of the budget, which is long enough to time it.
const TIMING_SHARE: f64 = 0.01;
/// Share of the remaining budget that the beam of a leap is planned to take.
const LEAP_SHARE: f64 = 0.75;
/// Replaces `WIDTH_PER_TRIAL_WIDTH` in a leap.
const LEAP_WIDTH_PER_TRIAL_WIDTH: usize = 150;

#[derive(Default)]
pub(super) struct Widening {
    /// The width of the last beam.
    width: usize,
    /// The share of the budget that the last beam took, per unit of its width.
    share_per_width: f64,
    /// Where the long walk stopped.
    walk: Option<Vec<u32>>,
    /// Whether this thread has yet to leap.
    will_leap: bool,
}

impl Widening {
    pub(super) fn new(thread: u64) -> Self {
        Self { will_leap: thread % 2 == 1, ..Self::default() }
    }

    fn leaps_now(&self) -> bool {
        self.will_leap && self.share_per_width * self.width as f64 > TIMING_SHARE
    }

    /// Returns the next width. If the budget leaves no room for a wider beam after this one, this
    /// one takes all that is left.
    fn next_width(&self, searches: &Searches, search: &Search<FlowShop>) -> usize {
        let widest = match &searches.makespan {
            Some(beams) => beams.widest(),
            None => searches.sums[0].widest(),
        };
        let wanted = (GROWTH * self.width as f64).max(1.0);
        let left = 1.0 - search.ledger.meter.used();
        if self.leaps_now() {
            return ((LEAP_SHARE * left / self.share_per_width) as usize).clamp(1, widest);
        }
        let affordable = SAFE_SHARE * left / self.share_per_width / (1.0 + WALK_SHARE);
        let is_last = affordable < GROWTH * wanted;
        (if is_last { affordable } else { wanted } as usize).clamp(1, widest)
    }

    pub(super) fn round(
        &mut self,
        searches: &mut Searches,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
    ) -> Result<(), BudgetEnded> {
        let record = search.least(0);
        let leaps = self.leaps_now();
        let per_trial = if leaps { LEAP_WIDTH_PER_TRIAL_WIDTH } else { WIDTH_PER_TRIAL_WIDTH };
        let trial_width = self.next_width(searches, search) / per_trial;
        let is_taught = searches.rounds > UNTAUGHT_ROUNDS_FOR_MAKESPAN || leaps && trial_width > 1;
        let trial_width = trial_width.max(1);
        match &mut searches.makespan {
            Some(beams) if is_taught => beams.learn(search, trial_width)?,
            None if searches.rounds > 1 => searches.sums[0].learn(search, trial_width)?,
            _ => {}
        }

        self.width = self.next_width(searches, search);
        self.will_leap &= !leaps;
        let used = search.ledger.meter.used();
        let found = match &searches.makespan {
            Some(beams) => beams.order_below(search, self.width, search.least(0))?,
            None => {
                let orders =
                    searches.sums[0].construct(search, &Window::whole(&start), self.width)?;
                cheapest(search, orders, scalarisation)?
            }
        };
        self.share_per_width = (search.ledger.meter.used() - used) / self.width as f64;

        // The time that the beam took, expressed in evaluations of the local search.
        let cheapness = if searches.makespan.is_some() { 1 } else { searches.cheapness() };
        let time = self.width as u64 * searches.children() / cheapness;
        if let Some(found) = found {
            search.try_evaluate(&found)?;
            let polished =
                searches.greedy.walk(search, found, scalarisation, time / TIME_PER_POLISH)?;
            if search.least(0) < record {
                self.walk = Some(polished);
            }
        }
        let start = self.walk.take().unwrap_or(start);
        let effort = if self.will_leap { 0 } else { (WALK_SHARE * time as f64) as u64 };
        self.walk = Some(searches.greedy.walk(search, start, scalarisation, effort)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Model, Objective, Shop, generate};

    use super::super::BeamsAndWalks;
    use crate::operators::rounds::rounds;
    use crate::{Budget, Search, Task};

    #[test]
    fn a_leap_finishes_a_beam_over_one_and_a_half_times_as_wide_as_any_other() {
        let shop = generate::flow_shop(60, 20, 1).unwrap();
        let task = Task::new(shop, &[Objective::TotalFlowTime]).unwrap();
        let (Model::FlowShop(model), Shop::FlowShop { times, .. }) =
            (&task.model, task.instance().shop())
        else {
            unreachable!()
        };
        let widest_finished = |thread: u64| {
            let mut search = Search::new(model.clone(), Budget::evaluations(1_000_000), 1);
            let mut minimiser = BeamsAndWalks::new(&task, times, thread);
            let mut widest = 0;
            loop {
                rounds(&mut search, &mut minimiser, 1, |_| {});
                if !search.keep_going() {
                    return widest;
                }
                widest = minimiser.widening.width.max(widest);
            }
        };
        let [steady, leaping] = [0, 1].map(widest_finished);
        assert!(2 * leaping > 3 * steady, "{leaping} against {steady}");
    }
}
