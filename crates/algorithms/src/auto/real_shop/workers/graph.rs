//! A schedule with workers as a graph, in which each operation has neighbours on its machine, its
//! resource and its job.

use itertools::Itertools;
use paretolab_problems::{Instance, Sequence};

/// Operations count from 1. This number stands for none, and has a head and a tail of 0.
pub(super) const NONE: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// Its machine, and its resource counted on from the machines. Both are called lanes. With no
    /// resource it has a lane of its job's own, which adds no constraint.
    pub(super) lanes: [usize; 2],
    pub(super) time: i64,
    /// Which of the operation's modes on its machine it is.
    number: u32,
}

/// An operation's neighbours on its two lanes, and in its job.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) before: [u32; 3],
    pub(super) after: [u32; 3],
    pub(super) time: i64,
}

/// The index of the job's neighbour in a [`Node`].
pub(super) const JOB: usize = 2;

/// A mode of an operation, with its neighbours on the mode's lanes.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub(super) mode: usize,
    pub(super) before: [u32; 2],
    pub(super) after: [u32; 2],
}

pub(super) struct Graph {
    /// For each operation: its job, its modes with the quickest first, and the one that it has.
    job_of: Vec<u32>,
    pub(super) modes: Vec<Vec<Mode>>,
    chosen: Vec<usize>,
    pub(super) nodes: Vec<Node>,
    /// The first operation on each lane, and the last of each job.
    pub(super) firsts: Vec<u32>,
    lasts: Vec<usize>,
    /// The operations in an order in which each follows its predecessors, and each one's place in it, from 1.
    pub(super) order: Vec<u32>,
    pub(super) place: Vec<u32>,
    /// The longest path up to each operation's end, and the longest from its start on.
    pub(super) ends: Vec<i64>,
    pub(super) tails: Vec<i64>,
    pub(super) makespan: i64,
}

impl Graph {
    /// It is `None` if the shop has other features than resources, or a mode has several resources.
    pub(super) fn new(instance: &Instance) -> Option<Self> {
        instance.features().only_resources_delay().then_some(())?;
        let machines = instance.machines().len();
        let lanes = machines + instance.features().resources.len();
        let (mut job_of, mut modes, mut nodes, mut lasts) =
            (vec![0], vec![Vec::new()], vec![Node::default()], Vec::new());
        for job in 0..instance.jobs().len() {
            let route = instance.route(job);
            for (step, choices) in route.iter().enumerate() {
                let mode = |index: usize| {
                    let machine = choices[index].machine;
                    let resource =
                        instance.mode(job, step, index).resources.iter().at_most_one().ok()?;
                    let number = index - choices.partition_point(|choice| choice.machine < machine);
                    let lanes =
                        [machine, resource.map_or(lanes + job, |resource| machines + resource)];
                    Some(Mode { lanes, time: choices[index].time, number: number as u32 })
                };
                let own: Vec<Mode> = (0..choices.len()).map(mode).collect::<Option<_>>()?;
                let mut node = Node::default();
                node.before[JOB] = if step > 0 { nodes.len() as u32 - 1 } else { 0 };
                node.after[JOB] = if step + 1 < route.len() { nodes.len() as u32 + 1 } else { 0 };
                modes.push(own.into_iter().sorted_by_key(|mode| mode.time).collect());
                job_of.push(job as u32);
                nodes.push(node);
            }
            lasts.push(nodes.len() - 1);
        }
        let count = nodes.len();
        Some(Self {
            chosen: vec![0; count],
            firsts: vec![0; lanes + lasts.len()],
            order: Vec::new(),
            place: vec![u32::MAX; count],
            ends: vec![0; count],
            tails: vec![0; count],
            makespan: 0,
            job_of,
            modes,
            nodes,
            lasts,
        })
    }

    pub(super) fn mode(&self, operation: usize) -> Mode {
        self.modes[operation][self.chosen[operation]]
    }

    pub(super) fn load(&mut self, sequence: &Sequence) {
        let mut next = [0].iter().chain(&self.lasts).map(|last| last + 1).collect_vec();
        let mut last_on = vec![NONE as u32; self.firsts.len()];
        self.firsts.fill(NONE as u32);
        self.order.clear();
        for (position, (&job, &machine)) in
            sequence.jobs().iter().zip(sequence.machines()).enumerate()
        {
            let operation = next[job as usize];
            next[job as usize] += 1;
            let is_named = |mode: &Mode| {
                (mode.lanes[0], mode.number) == (machine as usize, sequence.mode(position))
            };
            let mode = self.modes[operation].iter().position(is_named).unwrap_or(0);
            let before = self.modes[operation][mode]
                .lanes
                .map(|lane| std::mem::replace(&mut last_on[lane], operation as u32));
            self.put_in(operation, Placement { mode, before, after: [NONE as u32; 2] });
            self.order.push(operation as u32);
            self.place[operation] = self.order.len() as u32;
        }
        self.retime(0, self.order.len());
    }

    pub(super) fn sequence(&self) -> Sequence {
        let step = |&operation: &u32| {
            let mode = self.mode(operation as usize);
            (self.job_of[operation as usize], mode.lanes[0] as u32, mode.number)
        };
        let (jobs, machines, modes) = self.order.iter().map(step).multiunzip();
        Sequence::of_modes(jobs, machines, modes)
    }

    /// Works out the ends from the index `from` in the order on, and the tails before the index `to`.
    pub(super) fn retime(&mut self, from: usize, to: usize) {
        let longest = |lengths: &[i64], [a, b, c]: [u32; 3]| {
            lengths[a as usize].max(lengths[b as usize]).max(lengths[c as usize])
        };
        let nodes = &self.nodes[..];
        let (ends, tails) = (&mut self.ends[..nodes.len()], &mut self.tails[..nodes.len()]);
        for &operation in &self.order[from..] {
            let node = &nodes[operation as usize];
            ends[operation as usize] = longest(ends, node.before) + node.time;
        }
        for &operation in self.order[..to].iter().rev() {
            let node = &nodes[operation as usize];
            tails[operation as usize] = longest(tails, node.after) + node.time;
        }
        self.makespan = self.lasts.iter().map(|&last| ends[last]).max().unwrap_or(0);
    }

    pub(super) fn path_through(&self, operation: usize) -> i64 {
        self.ends[operation] + self.tails[operation] - self.nodes[operation].time
    }

    /// Takes an operation off its lanes. It stays in its job, with a time of 0.
    pub(super) fn take_out(&mut self, operation: usize) -> Placement {
        let Node { before, after, .. } = self.nodes[operation];
        for (side, lane) in self.mode(operation).lanes.into_iter().enumerate() {
            match before[side] as usize {
                NONE => self.firsts[lane] = after[side],
                other => self.nodes[other].after[side] = after[side],
            }
            self.nodes[after[side] as usize].before[side] = before[side];
        }
        self.nodes[operation] =
            Node { before: [0, 0, before[JOB]], after: [0, 0, after[JOB]], time: 0 };
        Placement {
            mode: self.chosen[operation],
            before: [before[0], before[1]],
            after: [after[0], after[1]],
        }
    }

    pub(super) fn put_in(
        &mut self,
        operation: usize,
        Placement { mode, before, after }: Placement,
    ) {
        self.chosen[operation] = mode;
        let Mode { lanes, time, .. } = self.mode(operation);
        for (side, lane) in lanes.into_iter().enumerate() {
            match before[side] as usize {
                NONE => self.firsts[lane] = operation as u32,
                other => self.nodes[other].after[side] = operation as u32,
            }
            self.nodes[after[side] as usize].before[side] = operation as u32;
        }
        let node = &mut self.nodes[operation];
        node.before[..2].copy_from_slice(&before);
        node.after[..2].copy_from_slice(&after);
        node.time = time;
    }

    pub(super) fn number_places(&mut self, indices: std::ops::Range<usize>) {
        indices.for_each(|index| self.place[self.order[index] as usize] = index as u32 + 1);
    }

    /// Only places between a job's neighbours in the order are tried, so the order should follow the
    /// middle of the time in which each operation could run.
    pub(super) fn sort_order(&mut self) {
        let (ends, tails) = (&self.ends, &self.tails);
        let key = |operation: u32| ends[operation as usize] - tails[operation as usize];
        // The order is nearly sorted already, which suits insertion.
        for next in 1..self.order.len() {
            let operation = self.order[next];
            let later = self.order[..next]
                .iter()
                .rev()
                .take_while(|&&other| key(other) > key(operation))
                .count();
            self.order[next - later..=next].rotate_right(1);
        }
        self.number_places(0..self.order.len());
    }

    /// Each operation in its quickest mode, with the jobs advancing side by side. Spreading the load
    /// from there is quicker than speeding up a well spread schedule.
    pub(super) fn quickest(&self) -> Sequence {
        let step = |operation: usize| {
            let mode = self.modes[operation][0];
            (self.job_of[operation], mode.lanes[0] as u32, mode.number)
        };
        let operations = (1..self.nodes.len()).sorted_by_key(|&operation| {
            std::cmp::Reverse(self.lasts[self.job_of[operation] as usize] - operation)
        });
        let (jobs, machines, modes) = operations.map(step).multiunzip();
        Sequence::of_modes(jobs, machines, modes)
    }
}
