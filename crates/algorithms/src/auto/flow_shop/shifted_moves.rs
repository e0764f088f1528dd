//! Annealing for sums over the jobs. A step prices one swap or insertion at sixteen consecutive
//! positions, which the vector kernel does at once, and most moves are short.
//!
//! The temperature follows a falling share of uphill steps, since a move's cost varies widely between shops.

use std::ops::Range;

use paretolab_problems::{FlowShop, Move, Random};

use super::beam::LANES;
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::annealing::Cheapest;
use crate::operators::metropolis::{QUANTILES, Thresholds, quantiles};
use crate::operators::scalarisation::Scalarisation;

/// Stages in a walk, and the last one's share of uphill steps over the first one's.
const STAGES: u64 = 32;
const COOLING: f64 = 0.05;
/// The first share of uphill steps: so much for each n² moves of the walk, up to the most, and down to a random part of that.
const UPHILL_PER_SWEEP: f64 = 0.003;
const MOST_UPHILL: f64 = 0.3;
const LEAST_PART: f64 = 0.3;
/// How far one step changes the temperature.
const GAIN: f64 = 0.02;
/// The share of swaps, and that of the other moves which take a block of two to four jobs.
const SWAP_RATE: f64 = 0.4;
const BLOCK_RATE: f64 = 0.2;
/// A move's length is n to the power of a uniform number to this power.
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
    let mut uphill_share =
        (sweeps * UPHILL_PER_SWEEP).min(MOST_UPHILL) * libm::pow(LEAST_PART, search.random.unit());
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
    let size = if random.chance(BLOCK_RATE) { (2 + random.below(3)).min(distance) } else { 1 };
    let middle = if random.bits() & 1 == 0 { size } else { distance + 1 - size };
    Move::Exchange { start: 0, middle, end: distance + 1 }
}

/// Consecutive shifts below `count`, drawn past both ends so that the ends get their share.
fn draw_shifts(count: usize, random: &mut Random) -> Range<usize> {
    let first =
        random.below(count + LANES - 1).saturating_sub(LANES - 1).min(count.saturating_sub(LANES));
    first..count.min(first + LANES)
}
