//! The disjunctive graph of a job shop in which every operation has one machine.
//!
//! It keeps a topological order, and mends it only between the ends of a move. Heads are then worked
//! out from there on, and tails from there back.

use paretolab_problems::{Choice, Sequence};

/// An operation's neighbours. One more operation, of no time, stands for "none".
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) time: i64,
    /// Before and after it.
    pub(super) in_job: [u32; 2],
    pub(super) on_machine: [u32; 2],
}

pub(super) struct Arcs {
    pub(super) nodes: Vec<Node>,
    /// When each operation ends, and the time from its start to the end of all.
    pub(super) lengths: [Vec<i64>; 2],
    pub(super) order: Vec<u32>,
    pub(super) first_of: Vec<u32>,
    job_of: Vec<u32>,
    machine_of: Vec<u32>,
    position: Vec<u32>,
    is_dragged: Vec<bool>,
    dragged: Vec<u32>,
}

impl Arcs {
    pub(super) fn new(routes: &[Vec<Vec<Choice>>]) -> Self {
        let count = routes.iter().map(Vec::len).sum::<usize>();
        let none = count as u32;
        let (mut nodes, mut first_of, mut job_of, mut machine_of) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (job, route) in (0..).zip(routes) {
            first_of.push(nodes.len() as u32);
            for (step, choices) in route.iter().enumerate() {
                let own = nodes.len() as u32;
                let in_job = [
                    if step > 0 { own - 1 } else { none },
                    if step + 1 < route.len() { own + 1 } else { none },
                ];
                nodes.push(Node { time: choices[0].time, in_job, on_machine: [none; 2] });
                job_of.push(job);
                machine_of.push(choices[0].machine as u32);
            }
        }
        nodes.push(Node { time: 0, in_job: [none; 2], on_machine: [none; 2] });
        let lengths = [vec![0; count + 1], vec![0; count + 1]];
        Self {
            nodes,
            lengths,
            order: Vec::new(),
            first_of,
            job_of,
            machine_of,
            position: vec![0; count],
            is_dragged: vec![false; count + 1],
            dragged: Vec::new(),
        }
    }

    pub(super) fn none(&self) -> u32 {
        self.job_of.len() as u32
    }

    pub(super) fn order_of(&self, sequence: &Sequence) -> Vec<u32> {
        let mut next = self.first_of.clone();
        let operation = |&job: &u32| {
            next[job as usize] += 1;
            next[job as usize] - 1
        };
        sequence.jobs().iter().map(operation).collect()
    }

    pub(super) fn sequence(&self, order: &[u32]) -> Sequence {
        let (jobs, machines) = order
            .iter()
            .map(|&operation| {
                (self.job_of[operation as usize], self.machine_of[operation as usize])
            })
            .unzip();
        Sequence::of_operations(jobs, machines)
    }

    /// Takes the operations in an order that respects each job.
    pub(super) fn load(&mut self, order: &[u32]) {
        order.clone_into(&mut self.order);
        let none = self.none();
        let mut last =
            vec![none; self.machine_of.iter().max().map_or(0, |&most| most as usize + 1)];
        for (position, &operation) in (0..).zip(order) {
            self.position[operation as usize] = position;
            self.link(
                std::mem::replace(
                    &mut last[self.machine_of[operation as usize] as usize],
                    operation,
                ),
                operation,
            );
            self.link(operation, none);
        }
        self.retime(0, order.len() - 1);
    }

    fn link(&mut self, before: u32, after: u32) {
        self.nodes[before as usize].on_machine[1] = after;
        self.nodes[after as usize].on_machine[0] = before;
    }

    #[inline]
    fn retime(&mut self, first: usize, last: usize) {
        let [ends, tails] = &mut self.lengths;
        let (nodes, ends, tails) = (&self.nodes[..], &mut ends[..], &mut tails[..]);
        for &operation in &self.order[first..] {
            let node = &nodes[operation as usize];
            ends[operation as usize] =
                ends[node.in_job[0] as usize].max(ends[node.on_machine[0] as usize]) + node.time;
        }
        for &operation in self.order[..=last].iter().rev() {
            let node = &nodes[operation as usize];
            tails[operation as usize] =
                tails[node.in_job[1] as usize].max(tails[node.on_machine[1] as usize]) + node.time;
        }
    }

    pub(super) fn makespan(&self) -> i64 {
        self.first_of.iter().map(|&first| self.lengths[1][first as usize]).max().unwrap_or(0)
    }

    /// Whether an operation can pass those up to `target` on its machine with no cycle. `side` is 1 for later.
    #[inline]
    pub(super) fn can_pass(&self, operation: u32, target: u32, side: usize) -> bool {
        let next = self.nodes[operation as usize].in_job[side];
        let lengths = &self.lengths[side];
        next == self.none()
            || (next != target
                && lengths[target as usize]
                    > lengths[next as usize] - self.nodes[next as usize].time)
    }

    /// Puts an operation just past `target`, which it [`can_pass`](Self::can_pass).
    pub(super) fn pass(&mut self, operation: u32, target: u32, side: usize) {
        let [before, after] = self.nodes[operation as usize].on_machine;
        self.link(before, after);
        let beyond = self.nodes[target as usize].on_machine[side];
        let [before, after] = if side == 1 { [target, beyond] } else { [beyond, target] };
        self.link(before, operation);
        self.link(operation, after);
        let [own, other] =
            [operation, target].map(|operation| self.position[operation as usize] as usize);
        let (first, last) = (own.min(other), own.max(other));
        let window = &mut self.order[first..=last];
        if side == 0 {
            window.reverse();
        }
        // What now depends on the operation goes past the target with it.
        self.dragged.clear();
        for index in 0..window.len() {
            let node = &self.nodes[window[index] as usize];
            if index == 0
                || self.is_dragged[node.in_job[1 - side] as usize]
                    | self.is_dragged[node.on_machine[1 - side] as usize]
            {
                self.is_dragged[window[index] as usize] = true;
                self.dragged.push(window[index]);
            } else {
                window[index - self.dragged.len()] = window[index];
            }
        }
        window[last + 1 - first - self.dragged.len()..].copy_from_slice(&self.dragged);
        self.dragged.iter().for_each(|&dragged| self.is_dragged[dragged as usize] = false);
        if side == 0 {
            window.reverse();
        }
        (first as u32..)
            .zip(&*window)
            .for_each(|(position, &operation)| self.position[operation as usize] = position);
        self.retime(first, last);
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Instance, Random, Shop};

    use super::*;

    #[test]
    fn mended_heads_and_tails_are_those_of_the_plain_schedule() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let mut operation =
                |_| vec![Choice { machine: random.below(3), time: random.below(4) as i64 }];
            let operations: Vec<Vec<_>> =
                (0..5).map(|_| (0..4).map(&mut operation).collect()).collect();
            let mut arcs = Arcs::new(&operations);
            let instance = Instance::numbered("test", Shop::JobShop { operations }).unwrap();
            arcs.load(&Vec::from_iter(0..20));
            for _ in 0..60 {
                let (operation, side) = (random.below(20) as u32, random.below(2));
                let queue = std::iter::successors(Some(operation), |&own| {
                    Some(arcs.nodes[own as usize].on_machine[side])
                        .filter(|&next| next != arcs.none())
                });
                let Some(target) = queue
                    .skip(1)
                    .nth(random.below(3))
                    .filter(|&target| arcs.can_pass(operation, target, side))
                else {
                    continue;
                };
                arcs.pass(operation, target, side);
                let slots = instance.schedule(&arcs.sequence(&arcs.order)).unwrap();
                assert!(
                    slots
                        .iter()
                        .all(|slot| slot.end == arcs.lengths[0][4 * slot.job + slot.operation])
                );
                assert_eq!(slots.iter().map(|slot| slot.end).max(), Some(arcs.makespan()));
            }
        }
    }
}
