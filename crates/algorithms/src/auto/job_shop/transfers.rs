//! Moves that give an operation another machine (Mastrolilli and Gambardella 2000), each estimated
//! in O(1) from heads and tails.

use paretolab_problems::Choice;

use super::arcs::{AFTER, Arcs, BEFORE};

#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub(super) operation: u32,
    pub(super) choice: Choice,
    /// The operation's position in the new machine's queue.
    pub(super) place: usize,
    /// The longest path through the operation there.
    pub(super) estimate: i64,
}

/// What a change in the machines' loads costs, in units of makespan.
#[derive(Clone, Copy)]
pub(super) struct LoadCosts {
    pub(super) work: f64,
    /// Cost per unit of a machine's workload above `cap`.
    pub(super) excess: f64,
    pub(super) cap: i64,
}

impl LoadCosts {
    #[inline]
    pub(super) fn of(&self, arcs: &Arcs, operation: u32, new: Choice) -> f64 {
        let old = arcs.choice_of(operation);
        let excess = |load: i64| (load - self.cap).max(0);
        let from = arcs.loads[old.machine];
        let to = arcs.loads[new.machine];
        let added = excess(from - old.time) - excess(from) + excess(to + new.time) - excess(to);
        self.work * (new.time - old.time) as f64 + self.excess * added as f64
    }
}

impl Transfer {
    /// Returns a lower bound on the estimate of every position on that machine.
    #[inline]
    pub(super) fn bound(arcs: &Arcs, operation: u32, choice: Choice) -> i64 {
        let in_job = arcs.nodes[operation as usize].in_job;
        let [ends, tails] = &arcs.lengths;
        let around = ends[in_job[BEFORE] as usize] + tails[in_job[AFTER] as usize];
        around.max(arcs.loads[choice.machine]) + choice.time
    }

    /// The best place on another machine, of those that provably make no cycle.
    #[inline]
    pub(super) fn best(arcs: &Arcs, operation: u32, choice: Choice) -> Option<Self> {
        let in_job = arcs.nodes[operation as usize].in_job;
        let [ends, tails] = &arcs.lengths;
        let head = ends[in_job[BEFORE] as usize];
        let tail = tails[in_job[AFTER] as usize];
        let queue = &arcs.queues[choice.machine];
        // An earlier position would not let the operation start sooner. Every operation that must
        // precede it lies before this position.
        let first = queue.partition_point(|&other| ends[other as usize] <= head);
        let mut before = first.checked_sub(1).map_or(arcs.none(), |place| queue[place]);
        // If the predecessor might depend on the job's next operation, the move could make a cycle.
        // This only happens with processing times of 0.
        if in_job[AFTER] != arcs.none() && ends[before as usize] >= ends[in_job[AFTER] as usize] {
            return None;
        }
        let mut best = Self { operation, choice, place: first, estimate: i64::MAX };
        for place in first.. {
            let after = queue.get(place).copied().unwrap_or(arcs.none());
            let estimate =
                head.max(ends[before as usize]) + choice.time + tail.max(tails[after as usize]);
            if estimate < best.estimate {
                best = Self { place, estimate, ..best };
            }
            // A later position would not shorten the operation's tail.
            if tails[after as usize] <= tail {
                break;
            }
            before = after;
        }
        Some(best)
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Instance, Random, Shop};

    use super::*;

    #[test]
    fn a_transfer_leaves_the_heads_and_loads_of_the_plain_schedule() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let mut operation = |_| {
                (0..3).map(|machine| Choice { machine, time: random.below(4) as i64 }).collect()
            };
            let operations: Vec<Vec<Vec<_>>> =
                (0..5).map(|_| (0..4).map(&mut operation).collect()).collect();
            let mut arcs = Arcs::new(&operations);
            let choices = operations.concat();
            let instance = Instance::numbered("test", Shop::JobShop { operations }).unwrap();
            arcs.load(&Vec::from_iter(0..20));
            for _ in 0..60 {
                let operation = random.below(20) as u32;
                let machine = (arcs.choice_of(operation).machine + 1 + random.below(2)) % 3;
                let choice = choices[operation as usize][machine];
                let Some(best) = Transfer::best(&arcs, operation, choice) else { continue };
                assert!(Transfer::bound(&arcs, operation, choice) <= best.estimate);
                arcs.relocate(operation, choice, best.place);
                let mut loads = vec![0; 3];
                for slot in instance.schedule(&arcs.sequence(&arcs.order)).unwrap() {
                    assert_eq!(slot.end, arcs.lengths[0][4 * slot.job + slot.operation]);
                    loads[slot.machine] += slot.end - slot.start;
                }
                assert_eq!(loads, arcs.loads);
            }
        }
    }
}
