//! The disjunctive graph of a job shop, for one choice of machines.
//!
//! The graph keeps a topological order, and a move repairs it only between the move's two ends.
//! Heads are then recomputed from that part onwards, and tails from that part backwards.

use paretolab_problems::{Choice, Sequence};

/// The sides of an operation, as indices.
pub(super) const BEFORE: usize = 0;
pub(super) const AFTER: usize = 1;

/// An operation's neighbours in the graph. A dummy operation of length 0 stands for a missing
/// neighbour.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) time: i64,
    /// The neighbours are indexed by [`BEFORE`] and [`AFTER`].
    pub(super) in_job: [u32; 2],
    pub(super) on_machine: [u32; 2],
}

pub(super) struct Arcs {
    pub(super) nodes: Vec<Node>,
    /// For each operation, its completion time, and the longest path from its start to the end of
    /// the schedule.
    pub(super) lengths: [Vec<i64>; 2],
    pub(super) order: Vec<u32>,
    pub(super) first_of: Vec<u32>,
    /// By machine, its operations in order and the sum of their times.
    pub(super) queues: Vec<Vec<u32>>,
    pub(super) loads: Vec<i64>,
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
        let choices = routes.iter().flatten().flatten();
        let machines = choices.map(|choice| choice.machine + 1).max().unwrap_or(0);
        let mut nodes = Vec::new();
        let mut first_of = Vec::new();
        let mut job_of = Vec::new();
        let mut machine_of = Vec::new();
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
            queues: vec![Vec::new(); machines],
            loads: vec![0; machines],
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

    #[inline]
    pub(super) fn choice_of(&self, operation: u32) -> Choice {
        let machine = self.machine_of[operation as usize] as usize;
        Choice { machine, time: self.nodes[operation as usize].time }
    }

    /// [`load`](Self::load) must follow.
    pub(super) fn assign(&mut self, operation: u32, choice: Choice) {
        self.machine_of[operation as usize] = choice.machine as u32;
        self.nodes[operation as usize].time = choice.time;
    }

    /// `choices` are by operation.
    pub(super) fn load_sequence(&mut self, sequence: &Sequence, choices: &[&[Choice]]) {
        let mut next = self.first_of.clone();
        let mut order = Vec::new();
        for (&job, &machine) in sequence.jobs().iter().zip(sequence.machines()) {
            let operation = next[job as usize];
            next[job as usize] += 1;
            let own = choices[operation as usize];
            let choice = own.iter().find(|choice| choice.machine == machine as usize);
            self.assign(operation, *choice.unwrap_or(&own[0]));
            order.push(operation);
        }
        self.load(&order);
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
        self.queues.iter_mut().for_each(Vec::clear);
        self.loads.fill(0);
        for (position, &operation) in (0..).zip(order) {
            let Choice { machine, time } = self.choice_of(operation);
            self.position[operation as usize] = position;
            self.link(self.queues[machine].last().copied().unwrap_or(none), operation);
            self.link(operation, none);
            self.queues[machine].push(operation);
            self.loads[machine] += time;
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

    /// Whether an operation can pass those up to `target` on its machine with no cycle.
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
    pub(super) fn pass(&mut self, operation: u32, target: u32) {
        let choice = self.choice_of(operation);
        self.relocate(operation, choice, self.place_of(target));
    }

    fn place_of(&self, operation: u32) -> usize {
        let position = |&operation: &u32| self.position[operation as usize];
        let queue = &self.queues[self.machine_of[operation as usize] as usize];
        queue.partition_point(|other| position(other) < position(&operation))
    }

    /// Puts an operation at a place in a machine's queue, where it must make no cycle.
    pub(super) fn relocate(&mut self, operation: u32, choice: Choice, place: usize) {
        let none = self.none();
        let [before, after] = self.nodes[operation as usize].on_machine;
        self.link(before, after);
        let old = self.choice_of(operation);
        let old_place = self.place_of(operation);
        self.queues[old.machine].remove(old_place);
        self.loads[old.machine] -= old.time;

        self.assign(operation, choice);
        self.loads[choice.machine] += choice.time;
        let queue = &mut self.queues[choice.machine];
        queue.insert(place, operation);
        let [before, after] =
            [place.wrapping_sub(1), place + 1].map(|other| queue.get(other).map_or(none, |&it| it));
        self.link(before, operation);
        self.link(operation, after);

        let own = self.position[operation as usize] as usize;
        let position =
            |other: u32| self.position.get(other as usize).map_or(own, |&it| it as usize);
        let first = own.min(position(after));
        let last = own.max(position(before));
        self.drag(first, last, if last > own { AFTER } else { BEFORE });
        self.retime(first, last);
    }

    /// Repairs the topological order after the operation at one end of these positions has passed
    /// the operation at the other end.
    fn drag(&mut self, first: usize, last: usize, side: usize) {
        let window = &mut self.order[first..=last];
        if side == BEFORE {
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
        if side == BEFORE {
            window.reverse();
        }
        (first as u32..)
            .zip(&*window)
            .for_each(|(position, &operation)| self.position[operation as usize] = position);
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
                let operation = random.below(20) as u32;
                let side = random.below(2);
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
                arcs.pass(operation, target);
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
