//! Moves for shops with setups: each changes some machine's queue, and many join or move a batch.

use super::solution::{Kind, Step};
use super::{JobShop, JobShopMove, JobShopSolution};
use crate::Random;

/// The shares of moves in which two jobs trade places, a whole job slides, and a batch passes others.
const TRADE_RATE: f64 = 0.04;
const SLIDE_RATE: f64 = 0.08;
const BATCH_RATE: f64 = 0.15;
/// How often a lone operation draws a machine, and goes to one of its family.
const REASSIGNMENT_RATE: f64 = 0.5;
const JOINING_RATE: f64 = 0.4;
/// How often a move into the middle of another family's batch is kept. Few of them gain.
const SPLITTING_RATE: f64 = 0.15;
/// In a shop with modes, the share of leaps, and of moves that also count the users of a resource as passed.
const LEAP_RATE: f64 = 0.1;
const RIVAL_RATE: f64 = 0.3;
/// The chance that a move passes one more operation or batch. Far moves seldom gain.
const FURTHER_RATE: f64 = 0.6;

/// The positions to one side of `position`, the nearest first.
fn side(steps: &[Step], position: usize, is_forward: bool) -> impl Iterator<Item = usize> {
    let room = if is_forward { steps.len() - 1 - position } else { position };
    (1..=room)
        .map(move |distance| if is_forward { position + distance } else { position - distance })
}

/// The positions to one side of `position` that hold an operation on a machine, the nearest first.
fn queue(
    steps: &[Step],
    position: usize,
    is_forward: bool,
    machine: u32,
) -> impl Iterator<Item = usize> {
    side(steps, position, is_forward).filter(move |&other| steps[other].machine == machine)
}

/// 0, 1, 2… with falling chances.
fn reach(random: &mut Random) -> usize {
    std::iter::repeat_with(|| random.chance(FURTHER_RATE)).take_while(|&goes_on| goes_on).count()
}

impl JobShop {
    /// A random move of an operation, a batch of a family or a whole job, if the draw gives one.
    #[doc(hidden)]
    pub fn random_batch_move(
        &self,
        solution: &JobShopSolution,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let steps = Some(&solution.0[self.frozen.len()..]).filter(|steps| !steps.is_empty())?;
        // Of two draws, one on a machine with setups: its queue decides most.
        let drawn = [(); 2].map(|()| random.below(steps.len()));
        let position = drawn[usize::from(!self.has_setups(steps[drawn[0]].machine))];
        let is_forward = random.bits() & 1 == 0;
        let change = match random.unit() {
            _ if self.has_modes && random.chance(LEAP_RATE) => Some(self.draw_leap(steps, random)),
            _ if self.has_modes && random.chance(RIVAL_RATE) => {
                self.pass_rivals(steps, position, is_forward, random)
            }
            draw if draw < TRADE_RATE => self.trade(steps, position, is_forward, random),
            draw if draw < TRADE_RATE + SLIDE_RATE => {
                self.slide(steps, position, is_forward, random)
            }
            draw if draw < TRADE_RATE + SLIDE_RATE + BATCH_RATE => {
                self.move_batch(steps, position, is_forward, random)
            }
            _ => self.move_operation(steps, position, is_forward, random),
        };
        let change = change?.after(self.frozen.len());
        self.is_feasible(&solution.0, change).then_some(change)
    }

    /// The step as it is, or in a random mode.
    fn draw_mode(&self, step: Step, random: &mut Random) -> Step {
        if !random.chance(REASSIGNMENT_RATE) {
            return step;
        }
        let choices = &self.choices[step.operation as usize];
        choices[random.below(choices.len())]
    }

    /// The operation passes some that need its machine or one of its resources.
    fn pass_rivals(
        &self,
        steps: &[Step],
        position: usize,
        is_forward: bool,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let step = self.draw_mode(steps[position], random);
        let mut rivals = side(steps, position, is_forward)
            .filter(|&other| self.are_rivals(&step, &steps[other]));
        let target = match reach(random).checked_sub((step != steps[position]).into()) {
            Some(passed) => rivals.nth(passed)?,
            None => position,
        };
        let kind = Kind::Shift { is_forward, step };
        Some(JobShopMove { first: position.min(target), last: position.max(target), kind })
    }

    fn family(&self, step: Step) -> usize {
        self.real.as_ref().map_or(0, |real| real.floor.family_of(step.job))
    }

    fn has_setups(&self, machine: u32) -> bool {
        self.real.as_ref().is_some_and(|real| real.floor.has_setups(machine))
    }

    fn move_operation(
        &self,
        steps: &[Step],
        position: usize,
        is_forward: bool,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let step = self.draw_mode(steps[position], random);
        let is_elsewhere = step.machine != steps[position].machine;
        let mut others = queue(steps, position, is_forward, step.machine);
        let is_kin = |other: &usize| self.family(steps[*other]) == self.family(step);
        let target = if random.chance(JOINING_RATE) {
            // Up to the next batch of its family, or into it.
            let own_batch = if is_elsewhere {
                0
            } else {
                queue(steps, position, is_forward, step.machine).take_while(is_kin).count()
            };
            let kin = others.skip(own_batch).filter(is_kin).nth(reach(random) / 2)?;
            if is_forward { kin - 1 } else { kin + 1 }
        } else {
            match reach(random).checked_sub((step != steps[position]).into()) {
                Some(passed) => others.nth(passed)?,
                None => position,
            }
        };
        let beyond = queue(steps, target, is_forward, step.machine).next();
        let splits_a_batch = steps[target].machine == step.machine
            && !is_kin(&target)
            && beyond.is_some_and(|next| self.family(steps[next]) == self.family(steps[target]));
        if splits_a_batch && self.has_setups(step.machine) && !random.chance(SPLITTING_RATE) {
            return None;
        }
        let kind = Kind::Shift { is_forward, step };
        Some(JobShopMove { first: position.min(target), last: position.max(target), kind })
    }

    /// The operation and those of its family that follow it pass one or more batches.
    fn move_batch(
        &self,
        steps: &[Step],
        position: usize,
        is_forward: bool,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let machine = steps[position].machine;
        let is_kin = |other: &usize| self.family(steps[*other]) == self.family(steps[position]);
        let behind = queue(steps, position, !is_forward, machine).take_while(is_kin).last();
        let start = behind.filter(|_| random.bits() & 1 == 0).unwrap_or(position);
        let count = 1 + queue(steps, start, is_forward, machine).take_while(is_kin).count();
        let mut others = queue(steps, start, is_forward, machine).skip(count - 1);
        let mut target = others.next()?;
        let mut batches = reach(random);
        for other in others {
            if self.family(steps[other]) != self.family(steps[target]) {
                let Some(fewer) = batches.checked_sub(1) else { break };
                batches = fewer;
            }
            target = other;
        }
        Some(JobShopMove {
            first: start.min(target),
            last: start.max(target),
            kind: Kind::Batch { is_forward, machine, count },
        })
    }

    /// The first and last position of these jobs.
    fn extent(steps: &[Step], jobs: [u32; 2]) -> Option<(usize, usize)> {
        let is_theirs = |step: &Step| jobs.contains(&step.job);
        steps.iter().position(is_theirs).zip(steps.iter().rposition(is_theirs))
    }

    fn trade(
        &self,
        steps: &[Step],
        position: usize,
        is_forward: bool,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let other =
            queue(steps, position, is_forward, steps[position].machine).nth(reach(random))?;
        let jobs = [steps[position].job, steps[other].job];
        let (first, last) = Self::extent(steps, jobs).filter(|_| jobs[0] != jobs[1])?;
        Some(JobShopMove { first, last, kind: Kind::Trade(jobs) })
    }

    /// Every operation of the job moves as far as it takes this one to pass some on its machine.
    fn slide(
        &self,
        steps: &[Step],
        position: usize,
        is_forward: bool,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        let job = steps[position].job;
        let distance = queue(steps, position, is_forward, steps[position].machine)
            .nth(2 * reach(random))?
            .abs_diff(position);
        let (first, last) = Self::extent(steps, [job; 2])?;
        Some(JobShopMove {
            first: if is_forward { first } else { first.saturating_sub(distance) },
            last: if is_forward { (last + distance).min(steps.len() - 1) } else { last },
            kind: Kind::Slide { is_forward, job, distance },
        })
    }
}
