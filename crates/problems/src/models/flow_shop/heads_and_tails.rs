//! Taillard's acceleration: the makespans of all insertions of one job in O(nm).

use super::{Data, append};
use crate::{Move, Visitor};

#[derive(Clone, Default)]
pub(super) struct HeadsAndTails {
    /// For each gap among the other jobs and each machine, how long the jobs behind it still take.
    tails: Vec<i64>,
    free: Vec<i64>,
}

impl HeadsAndTails {
    pub(super) fn scan_insertions(
        &mut self,
        data: &Data,
        order: &[u32],
        visitor: &mut impl Visitor<Move>,
    ) {
        for from in 0..order.len() {
            // One step back repeats the step forward of the job before.
            if !self.scan_job(data, order, from, |to| to != from && to + 1 != from, visitor) {
                return;
            }
        }
    }

    pub(super) fn scan_places(
        &mut self,
        data: &Data,
        order: &[u32],
        visitor: &mut impl Visitor<Move>,
    ) {
        self.scan_job(data, order, order.len() - 1, |_| true, visitor);
    }

    /// Returns whether the visitor granted every wanted place.
    fn scan_job(
        &mut self,
        data: &Data,
        order: &[u32],
        from: usize,
        wanted: impl Fn(usize) -> bool,
        visitor: &mut impl Visitor<Move>,
    ) -> bool {
        let machines = data.times.ncols();
        let other = |place: usize| data.times_of(order[place + usize::from(place >= from)]);
        self.tails.resize(order.len() * machines, 0);
        self.tails[(order.len() - 1) * machines..].fill(0);
        for place in (0..order.len() - 1).rev() {
            let (tails, behind) = self.tails[place * machines..].split_at_mut(machines);
            let mut tail = 0;
            for ((out, &behind), time) in
                tails.iter_mut().zip(&behind[..machines]).zip(other(place)).rev()
            {
                tail = behind.max(tail) + time;
                *out = tail;
            }
        }
        self.free.clear();
        self.free.resize(machines, 0);
        for (to, tails) in self.tails.chunks_exact(machines).enumerate() {
            if to > 0 {
                append(&mut self.free, other(to - 1));
            }
            if !wanted(to) {
                continue;
            }
            if visitor.reserve(1) == 0 {
                return false;
            }
            let (mut end, mut makespan) = (0, 0);
            for ((&free, time), tail) in self.free.iter().zip(data.times_of(order[from])).zip(tails)
            {
                end = free.max(end) + time;
                makespan = makespan.max(end + tail);
            }
            visitor.visit(Move::insertion(from, to), &[makespan]);
        }
        true
    }
}
