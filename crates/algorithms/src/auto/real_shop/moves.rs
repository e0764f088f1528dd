//! The moves of annealing in real shops.

use paretolab_problems::{JobShop, JobShopMove, JobShopSolution, Move, Random, RealFlowShop};

use crate::operators::annealing::Proposer;

/// The probability that a move swaps two jobs, and does not shift a block.
const SWAP_RATE: f64 = 0.15;
/// The probability that the shifted block is a single job.
const LONE_JOB_RATE: f64 = 0.5;
/// The probability that a block is shifted on until it meets another job of its family.
const JOINING_RATE: f64 = 0.4;
/// The most jobs in a block that is not a batch of one family.
const LONGEST_MIXED_BLOCK: usize = 4;

/// The lowest initial temperature, as a multiple of the cost of a mean setup.
const SETUP_TEMPERATURE: f64 = 0.05;
/// The initial temperature is the lowest one times `TEMPERATURE_SPREAD`^u, with u uniform in [0, 1).
const TEMPERATURE_SPREAD: f64 = 8.0;

/// What decides the initial temperature of an annealing run.
#[derive(Clone, Copy)]
pub(super) struct Heat {
    /// Scales the temperature. It is below 1 for a short run, which has no time to recover from many
    /// worsening moves.
    pub(super) factor: f64,
    /// The cost of a mean setup, if total setup time is an objective. It then sets the temperature,
    /// because the cost changes of sampled moves would be dominated by tardiness.
    pub(super) setup_cost: Option<f64>,
}

impl Heat {
    fn temperature(self, coolest: f64, random: &mut Random) -> f64 {
        let base = self.setup_cost.map_or(coolest, |cost| cost * SETUP_TEMPERATURE);
        self.factor * base * libm::pow(TEMPERATURE_SPREAD, random.unit())
    }
}

pub(super) struct BatchMoves {
    pub(super) heat: Heat,
}

impl Proposer<JobShop> for BatchMoves {
    const ACCEPTANCE_COST: u64 = 2;

    fn first_temperature(&self, coolest: f64, random: &mut Random) -> f64 {
        self.heat.temperature(coolest, random)
    }

    fn propose(
        &mut self,
        model: &JobShop,
        solution: &JobShopSolution,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        model.random_batch_move(solution, random)
    }
}

/// Shifts jobs and batches, mostly over short distances, since releases and due dates leave a job
/// few good positions.
pub(super) struct NearBlocks<'a> {
    pub(super) family_of: &'a [usize],
    pub(super) heat: Heat,
}

impl Proposer<RealFlowShop> for NearBlocks<'_> {
    const ACCEPTANCE_COST: u64 = 2;

    fn first_temperature(&self, coolest: f64, random: &mut Random) -> f64 {
        self.heat.temperature(coolest, random)
    }

    fn propose(&mut self, _: &RealFlowShop, order: &Vec<u32>, random: &mut Random) -> Option<Move> {
        let length = order.len();
        // A move to the front is drawn as one to the back of the mirrored order.
        let is_forward = random.bits() & 1 == 0;
        let place = |position: usize| if is_forward { position } else { length - 1 - position };
        let family = |position: usize| self.family_of.get(order[place(position)] as usize);
        let start = random.below(length);
        let is_kin = |&position: &usize| family(position) == family(start);
        let size = match (start..length).take_while(is_kin).count() {
            _ if random.chance(LONE_JOB_RATE) => 1,
            batch if batch > 1 && start + batch < length => batch,
            _ => 2 + random.below(LONGEST_MIXED_BLOCK - 1),
        };
        let middle = Some(start + size).filter(|&middle| middle < length)?;
        let reach = (length - middle).min(2 << random.below(length.ilog2() as usize + 1));
        let mut end = middle + 1 + random.below(reach);
        if random.chance(SWAP_RATE) {
            let ends = [place(start), place(end - 1)];
            return Some(Move::Swap { first: ends[0].min(ends[1]), second: ends[0].max(ends[1]) });
        }
        if random.chance(JOINING_RATE) {
            end = (end..length).find(is_kin).unwrap_or(end);
        }
        Some(match is_forward {
            true => Move::Exchange { start, middle, end },
            false => {
                Move::Exchange { start: length - end, middle: length - middle, end: length - start }
            }
        })
    }
}
