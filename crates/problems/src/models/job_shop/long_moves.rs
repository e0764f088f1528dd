//! Moves that reach further than N1 and N2.

use super::solution::{Kind, Step};
use super::{JobShop, JobShopMove, JobShopSolution};
use crate::Random;

/// How often two jobs trade places, which moves many operations at once.
const TRADE_RATE: f64 = 0.1;
/// How often the moved operation also draws a machine.
const REASSIGNMENT_RATE: f64 = 0.4;
/// How often it may pass operations of its own job, and takes them along.
const FAR_SHIFT_RATE: f64 = 0.35;

impl JobShop {
    /// A random move beyond the neighbourhoods: an operation goes elsewhere in the order, perhaps
    /// on another machine, or two jobs trade places.
    pub fn random_leap(&self, solution: &JobShopSolution, random: &mut Random) -> JobShopMove {
        if self.frozen.len() == solution.0.len() {
            let kind = Kind::Shift { is_forward: true, step: solution.0[0] };
            return JobShopMove { first: 0, last: 0, kind };
        }
        // Some draws leave the order as it is, so one is always feasible.
        loop {
            let change =
                self.draw_leap(&solution.0[self.frozen.len()..], random).after(self.frozen.len());
            if self.is_feasible(&solution.0, change) {
                return change;
            }
        }
    }

    pub(super) fn draw_leap(&self, steps: &[Step], random: &mut Random) -> JobShopMove {
        let position = random.below(steps.len());
        if random.chance(TRADE_RATE)
            && let Some(trade) = random_trade(steps, position, random)
        {
            return trade;
        }
        let step = steps[position];
        let choice = match random.chance(REASSIGNMENT_RATE) {
            true => self.better_of_two_machines(step, random),
            false => step,
        };
        random_shift(steps, position, choice, random)
    }

    /// Another mode than the present one is better, and then the faster.
    fn better_of_two_machines(&self, step: Step, random: &mut Random) -> Step {
        let choices = &self.choices[step.operation as usize];
        let [first, second] = [(); 2].map(|()| choices[random.below(choices.len())]);
        let is_present = |other: Step| other.choice == step.choice;
        if is_present(first) || (!is_present(second) && second.time < first.time) {
            second
        } else {
            first
        }
    }
}

/// In all of the order, or before or after `position`.
fn random_trade(steps: &[Step], position: usize, random: &mut Random) -> Option<JobShopMove> {
    let end = steps.len() - 1;
    let (first, last) = [(0, end), (0, end), (0, position), (position, end)][random.below(4)];
    let jobs = [steps[position].job, steps[random.below(steps.len())].job];
    (jobs[0] != jobs[1]).then_some(JobShopMove { first, last, kind: Kind::Trade(jobs) })
}

fn random_shift(steps: &[Step], position: usize, step: Step, random: &mut Random) -> JobShopMove {
    let is_forward = random.bits() & 1 == 0;
    let room = if is_forward { steps.len() - 1 - position } else { position };
    let beside =
        |distance: usize| if is_forward { position + distance } else { position - distance };
    let reach = match random.chance(FAR_SHIFT_RATE) {
        true => random.below(room + 1),
        false => (1..=room)
            .take_while(|&distance| steps[beside(distance)].job != steps[position].job)
            .count(),
    };
    let target = beside(random.below(reach + 1));
    JobShopMove {
        first: position.min(target),
        last: position.max(target),
        kind: Kind::Shift { is_forward, step },
    }
}
