//! Simulated annealing for sum objectives. A step draws one swap or insertion, and prices it at 16
//! consecutive positions at once in vector lanes.
//!
//! The cost of a move varies widely between shops, so the temperature has no fixed schedule. It is
//! steered so that the share of steps that accept a worsening move follows a falling target.

use std::ops::Range;

use paretolab_problems::{FlowShop, Move, Random};

use super::beam::LANES;
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::annealing::Cheapest;
use crate::operators::metropolis::{QUANTILES, Thresholds, quantiles};
use crate::operators::scalarisation::Scalarisation;

/// Number of stages in a walk. The target share of worsening steps is constant within a stage.
const STAGES: u64 = 32;
/// Final target share, as a multiple of the initial one.
const COOLING: f64 = 0.05;
/// Initial target share, per n² evaluations of the walk.
const UPHILL_PER_SWEEP: f64 = 0.0016;
/// Upper limit on the initial target share.
const MOST_UPHILL: f64 = 0.16;
/// Each step multiplies the temperature by 1 + this × (target − w), where w is 1 if the step
/// accepted a worsening move and 0 otherwise.
const GAIN: f64 = 0.02;
/// Probability that a move is a swap instead of an insertion.
const SWAP_RATE: f64 = 0.4;
/// A move spans n^(U^this) positions, so that most moves are short.
const REACH_EXPONENT: f64 = 0.6;

pub(super) fn anneal(
    search: &mut Search<FlowShop>,
    mut order: Vec<u32>,
    scalarisation: &Scalarisation,
    effort: u64,
    mut temperature: f64,
) -> Result<Vec<u32>, BudgetEnded> {
    let mut cost = scalarisation.cost(&search.try_evaluate(&order)?);
    let jobs = order.len();
    if jobs < 2 {
        return Ok(order);
    }
    let sweeps = effort as f64 / jobs.pow(2) as f64;
    let mut uphill_share = (sweeps * UPHILL_PER_SWEEP).min(MOST_UPHILL);
    let reaches =
        quantiles(|share| libm::pow(jobs as f64, libm::pow(share, REACH_EXPONENT)) as usize);
    let thresholds = Thresholds::new();
    for _ in 0..STAGES {
        let end = search.spent() + effort.div_ceil(STAGES);
        while search.spent() < end {
            let Search { problem, random, ledger, .. } = &mut *search;
            let pattern = pattern(reaches[random.below(QUANTILES)].min(jobs - 1), random);
            let shifts = draw_shifts(jobs + 1 - pattern.span().end, random);
            let threshold = thresholds.draw(cost, temperature, random);
            let mut cheapest =
                Cheapest::<FlowShop>::below(threshold, ledger, Some(&order), scalarisation);
            problem.scan_shifts(&order, pattern, shifts, &mut cheapest);
            let taken = cheapest.taken();
            let is_uphill = taken.is_some_and(|taken| taken.1 > cost);
            temperature *= 1.0 + GAIN * (uphill_share - f64::from(is_uphill));
            if let Some((change, new)) = taken {
                change.apply(&mut order);
                cost = new;
            }
            search.ledger.meter.work(0)?;
        }
        uphill_share *= libm::pow(COOLING, 1.0 / STAGES as f64);
    }
    Ok(order)
}

/// A move from position 0 to `distance`.
fn pattern(distance: usize, random: &mut Random) -> Move {
    if random.chance(SWAP_RATE) {
        return Move::Swap { first: 0, second: distance };
    }
    let middle = if random.bits() & 1 == 0 { 1 } else { distance };
    Move::Exchange { start: 0, middle, end: distance + 1 }
}

/// Draws up to 16 consecutive shifts below `count`. The draw extends past both ends and is then
/// clamped, so that the first and last positions are not covered too seldom.
fn draw_shifts(count: usize, random: &mut Random) -> Range<usize> {
    let first =
        random.below(count + LANES - 1).saturating_sub(LANES - 1).min(count.saturating_sub(LANES));
    first..count.min(first + LANES)
}
