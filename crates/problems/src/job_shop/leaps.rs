//! Moves that reach further than N1 and N2.

use super::solution::Kind;
use super::{JobShop, JobShopMove, JobShopSolution};
use crate::Random;

impl JobShop {
    /// A random move beyond the neighbourhoods: an operation goes elsewhere in the order, perhaps
    /// on another machine, or two jobs trade places.
    pub fn random_leap(&self, solution: &JobShopSolution, random: &mut Random) -> JobShopMove {
        let steps = &solution.0;
        let (position, last) = (random.below(steps.len()), steps.len() - 1);
        let step = steps[position];
        if random.chance(0.1) {
            let (first, last) =
                [(0, last), (0, last), (0, position), (position, last)][random.below(4)];
            let other = steps[random.below(steps.len())].job;
            if other != step.job {
                return JobShopMove { first, last, kind: Kind::Trade([step.job, other]) };
            }
        }
        let (mut machine, mut time) = (step.machine, step.time);
        if random.chance(0.4) {
            let choices = &self.choices[step.operation as usize];
            let drawn = [(); 2].map(|()| choices[random.below(choices.len())]);
            let faster = usize::from(
                drawn[0].machine == machine as usize
                    || (drawn[1].machine != machine as usize && drawn[1].time < drawn[0].time),
            );
            (machine, time) = (drawn[faster].machine as u32, drawn[faster].time);
        }
        let is_forward = random.bits() & 1 == 0;
        let room = if is_forward { last - position } else { position };
        let reach = if random.chance(0.35) {
            random.below(room + 1)
        } else {
            let beside = |distance: usize| {
                steps[if is_forward { position + distance } else { position - distance }]
            };
            (1..=room).take_while(|&distance| beside(distance).job != step.job).count()
        };
        let distance = random.below(reach + 1);
        let (first, last) = if is_forward {
            (position, position + distance)
        } else {
            (position - distance, position)
        };
        JobShopMove { first, last, kind: Kind::Shift { is_forward, machine, time } }
    }
}
