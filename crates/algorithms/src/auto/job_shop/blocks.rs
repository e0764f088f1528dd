//! Moves within the blocks of a critical path (the N7 neighbourhood of Zhang and others 2007). The
//! tabu list forbids arcs between pairs of operations.

use paretolab_problems::Random;

use super::arcs::{AFTER, Arcs, BEFORE, Node};

/// The hash table of tabu arcs has 2^this entries. Few arcs are tabu at a time, so collisions are
/// rare.
const ARC_BITS: u32 = 13;

/// The operation at `from` on the path passes those up to `to`.
#[derive(Clone, Copy)]
pub(super) struct BlockMove {
    from: usize,
    to: usize,
}

/// The best move that is not tabu, or a tabu move if there is no other.
pub(super) struct Chosen {
    pub(super) change: Option<BlockMove>,
    /// The estimated makespan of the best move that is not tabu.
    pub(super) estimate: i64,
    pub(super) priced: usize,
}

pub(super) struct Blocks {
    pub(super) path: Vec<u32>,
    forbidden_until: Vec<u64>,
}

/// Consecutive operations on a machine, summarised by the longest paths through them.
#[derive(Clone, Copy)]
struct Run {
    /// A path enters and leaves the run along the machine or along a job. `time` is the longest
    /// from machine to machine, `end` from job to machine, `tail` from machine to job, and
    /// `through` from job to job.
    time: i64,
    end: i64,
    tail: i64,
    through: i64,
}

impl Run {
    const EMPTY: Self = Self { time: 0, end: 0, tail: 0, through: 0 };

    #[inline(always)]
    fn of(arcs: &Arcs, operation: u32, front: usize) -> Self {
        let Node { time, in_job, .. } = arcs.nodes[operation as usize];
        let head = arcs.lengths[front][in_job[front] as usize];
        let tail = arcs.lengths[1 - front][in_job[1 - front] as usize];
        Self { time, end: head + time, tail: time + tail, through: head + time + tail }
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self {
            time: self.time + next.time,
            end: next.end.max(self.end + next.time),
            tail: self.tail.max(self.time + next.tail),
            through: self.through.max(next.through).max(self.end + next.tail),
        }
    }

    /// Returns the longest path through the run, if the machine is free at `head` and needs `tail`
    /// after the run.
    #[inline(always)]
    fn longest(self, head: i64, tail: i64) -> i64 {
        self.through.max(head + self.tail).max(self.end.max(head + self.time) + tail)
    }
}

#[inline]
fn arc(before: u32, after: u32) -> usize {
    ((before.wrapping_mul(0x9e37_79b9) ^ after).wrapping_mul(0x85eb_ca6b) >> (32 - ARC_BITS))
        as usize
}

impl Blocks {
    pub(super) fn new() -> Self {
        Self { path: Vec::new(), forbidden_until: vec![0; 1 << ARC_BITS] }
    }

    pub(super) fn draw_critical_path(&mut self, arcs: &Arcs, makespan: i64, random: &mut Random) {
        let tails = &arcs.lengths[1];
        self.path.clear();
        self.path.extend(arcs.first_of.iter().filter(|&&first| tails[first as usize] == makespan));
        let mut operation = self.path[random.below(self.path.len())];
        self.path.clear();
        while operation != arcs.none() {
            self.path.push(operation);
            let node = &arcs.nodes[operation as usize];
            let lead = tails[node.in_job[AFTER] as usize] - tails[node.on_machine[AFTER] as usize];
            operation = if lead > 0 || (lead == 0 && random.bits() & 1 == 0) {
                node.in_job[AFTER]
            } else {
                node.on_machine[AFTER]
            };
        }
    }

    /// Calls `each` with the moves that change one end of a block, and the longest path through the
    /// rearranged operations (Balas and Vazacopoulos 1998), in O(1) a move. `SIDE` is that end, and
    /// `others` are the block's other places on the path, from the nearest on.
    #[inline(always)]
    fn moves_at_end<const SIDE: usize>(
        &self,
        arcs: &Arcs,
        end: usize,
        others: impl Iterator<Item = usize>,
        mut each: impl FnMut(BlockMove, i64),
    ) {
        // Runs are built from that end of the block, so that one loop serves both ends.
        let run = |place: usize| Run::of(arcs, self.path[place], SIDE);
        let beyond = |place: usize, side: usize| {
            let neighbour = arcs.nodes[self.path[place] as usize].on_machine[side];
            arcs.lengths[side][neighbour as usize]
        };
        let outer = run(end);
        let head = beyond(end, SIDE);
        let mut between = Run::EMPTY;
        for (distance, other) in others.enumerate() {
            let inner = run(other);
            let tail = beyond(other, 1 - SIDE);
            each(
                BlockMove { from: other, to: end },
                inner.then(outer).then(between).longest(head, tail),
            );
            between = between.then(inner);
            if distance > 0 {
                each(BlockMove { from: end, to: other }, between.then(outer).longest(head, tail));
            }
        }
    }

    /// The arcs that a move makes, each from the earlier operation to the later.
    fn new_arcs(
        path: &[u32],
        BlockMove { from, to }: BlockMove,
    ) -> impl Iterator<Item = (u32, u32)> {
        let passed = if from < to { &path[from + 1..=to] } else { &path[to..from] };
        passed
            .iter()
            .map(move |&other| if from < to { (other, path[from]) } else { (path[from], other) })
    }

    /// A forbidden move is allowed if it promises less than `aspiration`.
    pub(super) fn choose(
        &self,
        arcs: &Arcs,
        step: u64,
        aspiration: i64,
        random: &mut Random,
    ) -> Chosen {
        let mut chosen = Chosen { change: None, estimate: i64::MAX, priced: 0 };
        let mut judge = Judge { blocks: self, arcs, step, aspiration, random, ties: 0, any: None };
        let mut consider = |change: BlockMove, estimate: i64| {
            chosen.priced += 1;
            if estimate <= chosen.estimate {
                judge.consider(change, estimate, &mut chosen);
            }
        };
        let mut first = 0;
        for block in self.path.chunk_by(|&a, &b| arcs.nodes[a as usize].on_machine[AFTER] == b) {
            let last = first + block.len() - 1;
            // Changing the first or last operation of the whole path cannot shorten it.
            let is_inner = last + 1 < self.path.len();
            if is_inner {
                self.moves_at_end::<AFTER>(arcs, last, (first..last).rev(), &mut consider);
            }
            if first > 0 {
                let others = first + 1..last + usize::from(!is_inner);
                self.moves_at_end::<BEFORE>(arcs, first, others, &mut consider);
            }
            first = last + 1;
        }
        Chosen { change: chosen.change.or(judge.any), ..chosen }
    }

    /// Makes a move, and keeps the arcs that it reverses tabu until the given step.
    pub(super) fn make(&mut self, arcs: &mut Arcs, change: BlockMove, until: u64) {
        Self::new_arcs(&self.path, change)
            .for_each(|(before, after)| self.forbidden_until[arc(after, before)] = until);
        arcs.pass(self.path[change.from], self.path[change.to]);
    }
}

/// Decides on the few moves whose estimates are as good as the best so far.
struct Judge<'a> {
    blocks: &'a Blocks,
    arcs: &'a Arcs,
    step: u64,
    aspiration: i64,
    random: &'a mut Random,
    ties: usize,
    /// A forbidden move, in case none is allowed.
    any: Option<BlockMove>,
}

impl Judge<'_> {
    #[inline(never)]
    fn consider(&mut self, change: BlockMove, estimate: i64, chosen: &mut Chosen) {
        let Blocks { path, forbidden_until } = self.blocks;
        let BlockMove { from, to } = change;
        if !self.arcs.can_pass(path[from], path[to], usize::from(from < to)) {
            return;
        }
        let is_forbidden = |(before, after)| forbidden_until[arc(before, after)] > self.step;
        if estimate >= self.aspiration && Blocks::new_arcs(path, change).any(is_forbidden) {
            if self.any.is_none() || self.random.below(chosen.priced) == 0 {
                self.any = Some(change);
            }
            return;
        }
        self.ties = if estimate < chosen.estimate { 1 } else { self.ties + 1 };
        if self.ties == 1 || self.random.below(self.ties) == 0 {
            chosen.change = Some(change);
            chosen.estimate = estimate;
        }
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::Choice;

    use super::*;

    #[test]
    fn an_estimate_is_the_longest_path_through_the_rearranged_operations() {
        for seed in 0..100 {
            let mut random = Random::new(seed);
            let mut operation = |machine| vec![Choice { machine, time: random.below(9) as i64 }];
            let routes: Vec<Vec<_>> =
                (0..6).map(|_| (0..3).map(&mut operation).collect()).collect();
            let mut arcs = Arcs::new(&routes);
            arcs.load(&Vec::from_iter(0..18));
            let blocks = Blocks { path: arcs.queues[1].clone(), ..Blocks::new() };
            let mut count = 0;
            let mut check = |BlockMove { from, to }, estimate| {
                let mut queue = blocks.path.clone();
                let span = from.min(to)..=from.max(to);
                let [ends, tails] = &arcs.lengths;
                let node = |operation: u32| arcs.nodes[operation as usize];
                let mut end = ends[node(queue[*span.start()]).on_machine[BEFORE] as usize];
                let tail = tails[node(queue[*span.end()]).on_machine[AFTER] as usize];
                let moved = queue.remove(from);
                queue.insert(to, moved);
                let mut longest = 0;
                for Node { time, in_job, .. } in queue[span].iter().map(|&it| node(it)) {
                    end = end.max(ends[in_job[BEFORE] as usize]) + time;
                    longest = longest.max(end + tails[in_job[AFTER] as usize]);
                }
                assert_eq!(estimate, longest.max(end + tail));
                count += 1;
            };
            blocks.moves_at_end::<BEFORE>(&arcs, 1, 2..6, &mut check);
            blocks.moves_at_end::<AFTER>(&arcs, 4, (0..4).rev(), &mut check);
            assert_eq!(count, 14);
        }
    }
}
