//! Flow shop rounds for several objectives.
//!
//! A round for an end of the front runs a beam search over all jobs. A round for a point in between
//! takes a member of the front and rebuilds windows of its order by beam search, under a limit on
//! the makespan. That reaches orders which local search does not. A local search follows each beam.

use paretolab_problems::{FlowShop, Random};

use super::sum_beam::Window;
use super::{Searches, cheapest};
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// Factor on the effort of a round for the makespan, since the rest of the front grows from that
/// end.
const MAKESPAN_EFFORT: f64 = 2.5;
/// Probability that a round for the makespan continues where the last one stopped. Many orders have
/// the same makespan, and crossing such a plateau takes more than one round.
const CONTINUATION_RATE: f64 = 0.85;
/// Time of a round's beam searches, as a multiple of the time of its local search.
const BEAM_EFFORT: u64 = 3;

/// Number of windows that a round rebuilds.
const WINDOWS: usize = 12;
/// A short window gets a wider beam, of at most this multiple of the width for all jobs.
const MOST_WIDENING: usize = 8;
/// The last (this × n)^U jobs stay outside a window.
const MOST_KEPT_END: f64 = 0.5;
/// Probability that a window does not begin at the first job.
const KEPT_START_RATE: f64 = 0.5;
/// Latest start of a window, as a share of the position of its end.
const MOST_KEPT_START: f64 = 0.7;
/// Lowest weight of the makespan in a window's guide, as a multiple of the *slope*: the round's
/// cost per unit of makespan divided by its cost per unit of the sum objective.
const MAKESPAN_WEIGHT: f64 = 0.03;
/// Each window multiplies that weight by this to the power U.
const MAKESPAN_WEIGHT_SPREAD: f64 = 30.0;
/// The penalty per unit of makespan above the limit is the slope times this to the power U.
const MOST_PENALTY: f64 = 10.0;
/// Cap on the slope, which would be infinite if the sum objective had no weight.
const STEEPEST_SLOPE: f64 = 1e4;

#[derive(Default)]
pub(super) struct FrontRounds {
    /// Where the last round for the makespan stopped.
    walk: Option<Vec<u32>>,
    /// Evaluations that are left out when the next round's effort is set, because beams and
    /// makespan insertions take less time than the evaluations that effort is measured in.
    pub(super) cheap_evaluations: u64,
}

impl FrontRounds {
    pub(super) fn round(
        &mut self,
        searches: &mut Searches,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let before = search.spent();
        if searches.is_for_makespan(scalarisation) {
            let effort = (effort as f64 * MAKESPAN_EFFORT) as u64 * searches.cheapness();
            self.shorten(searches, search, start, scalarisation, effort)?;
            self.discount(searches, search.spent() - before);
            return Ok(());
        }
        let order = construct(searches, search, &start, scalarisation, effort)?.unwrap_or(start);
        self.discount(searches, search.spent() - before);
        searches.greedy.walk(search, order, scalarisation, effort).map(drop)
    }

    fn discount(&mut self, searches: &Searches, evaluations: u64) {
        self.cheap_evaluations += evaluations - evaluations / searches.cheapness();
    }

    /// Runs a round for the makespan alone: a beam search, then a local search of equal effort.
    fn shorten(
        &mut self,
        searches: &mut Searches,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let width = (effort / searches.children()).max(1) as usize;
        let mut start =
            self.walk.take().filter(|_| search.random.chance(CONTINUATION_RATE)).unwrap_or(start);
        if let Some(beams) = searches.makespan.as_ref().filter(|_| searches.rounds > 1) {
            let width = width.min(beams.widest());
            let record = search.least(beams.objective);
            start = beams.order_below(search, width, record)?.unwrap_or(start);
        }
        self.walk = Some(searches.greedy.walk(search, start, scalarisation, effort)?);
        Ok(())
    }
}

/// Runs beam searches for a sum objective and returns their best order, or `None` if no objective has
/// such a beam.
fn construct(
    searches: &Searches,
    search: &mut Search<FlowShop>,
    start: &Vec<u32>,
    scalarisation: &Scalarisation,
    effort: u64,
) -> Result<Option<Vec<u32>>, BudgetEnded> {
    if searches.sums.is_empty() {
        return Ok(None);
    }
    let width = (BEAM_EFFORT * effort * searches.cheapness() / searches.children()) as usize;
    let width = width.clamp(1, searches.sums[0].widest());
    let own = searches.sums.iter().find(|sums| scalarisation.is_extreme(Some(sums.objective)));
    let orders = match own {
        Some(sums) => sums.construct(search, &Window::whole(start), width)?,
        None => rebuild_windows(searches, search, start, scalarisation, width)?,
    };
    cheapest(search, orders, scalarisation)
}

/// Returns the best order for each window. All windows together take about as long as one beam of
/// the given width over all jobs.
fn rebuild_windows(
    searches: &Searches,
    search: &mut Search<FlowShop>,
    start: &Vec<u32>,
    scalarisation: &Scalarisation,
    width: usize,
) -> Result<Vec<Vec<u32>>, BudgetEnded> {
    let sums = &searches.sums[search.random.below(searches.sums.len())];
    let values = search.try_evaluate(start)?;
    let mut orders = Vec::new();
    for _ in 0..WINDOWS {
        let random = &mut search.random;
        let mut window = Window { span: draw_span(searches.jobs, random), ..Window::whole(start) };
        if let Some(index) = searches.makespan.as_ref().map(|beams| beams.objective) {
            let slope = (scalarisation.slope(index) / scalarisation.slope(sums.objective))
                .min(STEEPEST_SLOPE);
            window.makespan_weight =
                slope * MAKESPAN_WEIGHT * libm::pow(MAKESPAN_WEIGHT_SPREAD, random.unit());
            window.penalty = (slope * libm::pow(MOST_PENALTY, random.unit())) as f32;
            window.limit = scalarisation.limit_on(index).unwrap_or(values[index]) as f32;
        }
        let widest = sums.widest().min(MOST_WIDENING * width);
        let width = width * searches.jobs.pow(2) / window.span.len().pow(2) / WINDOWS;
        let finalists = sums.construct(search, &window, width.clamp(1, widest))?;
        orders.extend(cheapest(search, finalists, scalarisation)?);
    }
    Ok(orders)
}

/// Draws a window, which is never empty. The last few jobs largely decide the makespan, so they
/// stay outside it.
fn draw_span(jobs: usize, random: &mut Random) -> std::ops::Range<usize> {
    let kept_end = libm::pow(jobs as f64 * MOST_KEPT_END, random.unit()) as usize;
    let end = jobs - kept_end.min(jobs - 1);
    match random.chance(KEPT_START_RATE) {
        true => (random.unit() * MOST_KEPT_START * end as f64) as usize..end,
        false => 0..end,
    }
}
