//! Rounds for a front. The ends get whole beams. In between, beams rebuild windows of a member under a
//! limit on the makespan, which leaves basins that no walk does. A walk follows each.

use paretolab_problems::{FlowShop, Random};

use super::sum_beam::Window;
use super::{Searches, cheapest};
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// Past n⁴ over this, plus the least, a round only finds the same basin again.
const SATURATION_DIVISOR: u64 = 8;
const LEAST_SATURATION: u64 = 1000;
/// From then on, how often a round starts at random.
const RESTART_RATE: f64 = 0.3;
/// A round for the makespan over another. The rest of the front is built from that end.
const MAKESPAN_EFFORT: f64 = 2.5;
/// How often it goes on where the last stopped. Its plateaus are wide.
const CONTINUATION_RATE: f64 = 0.85;
/// The share of rounds with beams, at a sum's end of the front and in between, and their time over the walk's.
const BEAM_RATE_AT_END: f64 = 0.5;
const BEAM_RATE: f64 = 0.8;
const BEAM_EFFORT: u64 = 3;
/// The width past which weights are learnt first, and a width over that of the beams that learn.
const WIDEST_UNTAUGHT: usize = 8;
const WIDTH_PER_TRIAL_WIDTH: usize = 30;

/// The windows of a round, and how many times wider than a whole beam a short window's may be.
const WINDOWS: usize = 12;
const MOST_WIDENING: usize = 8;
/// The most that a window leaves of the order's end, how often it leaves a start, and the most of that.
const MOST_KEPT_END: f64 = 0.5;
const KEPT_START_RATE: f64 = 0.5;
const MOST_KEPT_START: f64 = 0.7;
/// What the makespan counts in a window's guide, in slopes of the front: the least, and the greatest over that.
const MAKESPAN_WEIGHT: f64 = 0.03;
const MAKESPAN_WEIGHT_SPREAD: f64 = 30.0;
/// The greatest penalty past its limit, in slopes, and the steepest slope.
const MOST_PENALTY: f64 = 10.0;
const STEEPEST_SLOPE: f64 = 1e4;

#[derive(Default)]
pub(super) struct FrontRounds {
    /// Where the last round for the makespan stopped.
    walk: Option<Vec<u32>>,
    /// The evaluations so far beyond those that their time would have paid in a walk for a sum.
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
        let saturation =
            (searches.jobs as u64).saturating_pow(4) / SATURATION_DIVISOR + LEAST_SATURATION;
        let is_saturated = scalarisation.has_several_objectives() && effort > saturation;
        let effort = if is_saturated { saturation } else { effort };
        let before = search.spent();
        if searches.is_for_makespan(scalarisation) {
            let effort = (effort as f64 * MAKESPAN_EFFORT) as u64 * searches.cheapness();
            self.shorten(searches, search, start, scalarisation, effort)?;
            self.discount(searches, search.spent() - before);
            return Ok(());
        }
        let mut order =
            construct(searches, search, &start, scalarisation, effort)?.unwrap_or(start);
        self.discount(searches, search.spent() - before);
        if is_saturated && search.random.chance(RESTART_RATE) {
            search.random.shuffle(&mut order);
        }
        searches.greedy.walk(search, order, scalarisation, effort, is_saturated).map(drop)
    }

    fn discount(&mut self, searches: &Searches, evaluations: u64) {
        self.cheap_evaluations += evaluations - evaluations / searches.cheapness();
    }

    /// The makespan's end of a front: a beam, and a walk as long.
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
        if let Some(beams) = searches.makespan.as_mut().filter(|_| searches.rounds > 1) {
            let width = width.min(beams.widest());
            if width > WIDEST_UNTAUGHT {
                beams.learn(search, (width / WIDTH_PER_TRIAL_WIDTH).max(1))?;
            }
            let record = search.least(beams.objective);
            start = beams.order_below(search, width, record)?.unwrap_or(start);
        }
        self.walk = Some(searches.greedy.walk(search, start, scalarisation, effort, false)?);
        Ok(())
    }
}

/// In most rounds, the best order of some beams for a sum.
fn construct(
    searches: &mut Searches,
    search: &mut Search<FlowShop>,
    start: &Vec<u32>,
    scalarisation: &Scalarisation,
    effort: u64,
) -> Result<Option<Vec<u32>>, BudgetEnded> {
    let rate = match scalarisation.extreme {
        _ if searches.rounds <= scalarisation.weights.len() => 1.0,
        Some(_) => BEAM_RATE_AT_END,
        None => BEAM_RATE,
    };
    if searches.sums.is_empty() || !search.random.chance(rate) {
        return Ok(None);
    }
    let width = (BEAM_EFFORT * effort * searches.cheapness() / searches.children()) as usize;
    let width = width.clamp(1, searches.sums[0].widest());
    let own = searches.sums.iter_mut().find(|sums| scalarisation.is_extreme(Some(sums.objective)));
    let orders = match own {
        Some(sums) => {
            if width > WIDEST_UNTAUGHT {
                sums.learn(search, (width / WIDTH_PER_TRIAL_WIDTH).max(1))?;
            }
            sums.construct(search, &Window::whole(start), width)?
        }
        None => rebuild_windows(searches, search, start, scalarisation, width)?,
    };
    cheapest(search, orders, scalarisation)
}

/// The best order of each window. Together they take about as long as a whole beam of that width.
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

/// Never empty. The last few jobs decide the makespan, so most windows leave some of them.
fn draw_span(jobs: usize, random: &mut Random) -> std::ops::Range<usize> {
    let kept_end = libm::pow(jobs as f64 * MOST_KEPT_END, random.unit()) as usize;
    let end = jobs - kept_end.min(jobs - 1);
    match random.chance(KEPT_START_RATE) {
        true => (random.unit() * MOST_KEPT_START * end as f64) as usize..end,
        false => 0..end,
    }
}
