//! Looks for an operation that fits into an earlier gap, by trying every place in the plain schedule.

use paretolab_problems::{Instance, Objective, Sequence};

/// A job and its operation that could start earlier in the same mode, while no other operation starts
/// later and no objective gets worse.
pub fn free_move(
    shop: &Instance,
    objectives: &[Objective],
    sequence: &Sequence,
) -> Option<(usize, usize)> {
    let slots = shop.schedule(sequence).unwrap();
    let values = shop.values(objectives, sequence).unwrap();
    let frozen = shop.features().frozen.len();
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order[frozen..].sort_by_key(|&position| slots[position].start);
    let gains = |from: usize, to: usize| {
        let own = slots[order[from]];
        let mut moved = order.clone();
        moved[to..=from].rotate_right(1);
        let step = |&at: &usize| (sequence.jobs()[at], sequence.machines()[at], sequence.mode(at));
        let (jobs, machines, modes) = moved.iter().map(step).collect();
        let trial = Sequence::of_modes(jobs, machines, modes);
        let Ok(now) = shop.schedule(&trial) else { return false };
        let resources =
            |at: usize| &shop.mode(slots[at].job, slots[at].operation, slots[at].choice).resources;
        let is_rival = |at: usize| {
            slots[at].machine == own.machine
                || resources(at).iter().any(|held| resources(order[from]).contains(held))
        };
        // Work of no length is not in a gap if it only stands at the gap's end.
        let is_inside = |&at: &usize| !is_rival(at) || now[to].start < slots[at].start;
        now[to].start < own.start
            && order[to..from].iter().all(is_inside)
            && now.iter().zip(&moved).all(|(slot, &at)| slot.start <= slots[at].start)
            && shop.values(objectives, &trial).unwrap().iter().zip(&values).all(|(a, b)| a <= b)
    };
    let can_gain = |&from: &usize| {
        let is_other_job = |&to: &usize| slots[order[to]].job != slots[order[from]].job;
        (frozen..from).rev().take_while(is_other_job).any(|to| gains(from, to))
    };
    (frozen..slots.len())
        .find(can_gain)
        .map(|at| (slots[order[at]].job, slots[order[at]].operation))
}
