//! A job shop schedule as a graph, priced by a weighted sum of its jobs' tardiness.

use paretolab_problems::{Choice, Instance, Objective, Sequence};

/// Operations count from 1. This number stands for none, and always ends at 0.
pub(super) const NONE: usize = 0;

/// A job's part in the cost. Flow time is tardiness with a due date of 0.
#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) due: i64,
    pub(super) weight: i64,
}

/// What stays the same in all schedules.
pub(super) struct Routes<'a> {
    pub(super) jobs: Vec<Job>,
    /// For each operation, its job and its choices of machine.
    pub(super) job_of: Vec<usize>,
    pub(super) choices: Vec<&'a [Choice]>,
    pub(super) machines: usize,
}

impl<'a> Routes<'a> {
    /// It is `None` unless the objective is a sum of tardiness or of flow time.
    pub(super) fn new(
        instance: &Instance,
        routes: &'a [Vec<Vec<Choice>>],
        objective: Objective,
    ) -> Option<Self> {
        let (has_dues, has_weights) = match objective {
            Objective::TotalFlowTime | Objective::MeanFlowTime => (false, false),
            Objective::WeightedFlowTime => (false, true),
            Objective::TotalTardiness => (true, false),
            Objective::WeightedTardiness => (true, true),
            _ => return None,
        };
        let mut all = Self {
            jobs: Vec::new(),
            job_of: vec![0],
            choices: vec![&[]],
            machines: instance.machines().len(),
        };
        for (index, (job, route)) in instance.jobs().iter().zip(routes).enumerate() {
            let first = all.choices.len();
            all.choices.extend(route.iter().map(Vec::as_slice));
            all.job_of.resize(all.choices.len(), index);
            let due = if has_dues { job.due } else { Some(0) };
            let weight = due.map_or(0, |_| if has_weights { job.weight } else { 1 });
            all.jobs.push(Job {
                first,
                last: all.choices.len() - 1,
                due: due.unwrap_or(0),
                weight,
            });
        }
        Some(all)
    }

    pub(super) fn operations(&self) -> std::ops::Range<usize> {
        1..self.choices.len()
    }
}

/// An operation with its machine, and its neighbours in its job and on that machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) job_before: u32,
    pub(super) before: u32,
    pub(super) after: u32,
    pub(super) machine: u32,
    pub(super) time: i64,
}

#[derive(Clone)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    /// The operations in an order in which each follows its predecessors, and each one's place in it.
    pub(super) order: Vec<u32>,
    pub(super) place: Vec<u32>,
    pub(super) ends: Vec<i64>,
    pub(super) cost: i64,
}

impl Graph {
    /// Each operation has its quickest machine. The graph has no arcs on machines until [`link`](Self::link).
    pub(super) fn new(routes: &Routes) -> Self {
        let count = routes.choices.len();
        let node = |operation: usize| {
            let quickest = routes.choices[operation].iter().min_by_key(|choice| choice.time);
            let Some(&Choice { machine, time }) = quickest else { return Node::default() };
            let is_first = routes.jobs[routes.job_of[operation]].first == operation;
            let job_before = if is_first { NONE } else { operation - 1 } as u32;
            Node { job_before, machine: machine as u32, time, ..Node::default() }
        };
        Self {
            nodes: (0..count).map(node).collect(),
            order: (1..count as u32).collect(),
            place: vec![0; count],
            ends: vec![0; count],
            cost: i64::MAX,
        }
    }

    pub(super) fn start(&self, operation: usize) -> i64 {
        self.ends[operation] - self.nodes[operation].time
    }

    /// Gives each machine its operations in the sequence of `order`, and prices the result.
    pub(super) fn link(&mut self, routes: &Routes) {
        let mut last = vec![NONE as u32; routes.machines];
        for (place, &operation) in self.order.iter().enumerate() {
            let node = &mut self.nodes[operation as usize];
            let before = std::mem::replace(&mut last[node.machine as usize], operation);
            (node.before, node.after) = (before, NONE as u32);
            self.nodes[before as usize].after = operation;
            self.place[operation as usize] = place as u32;
        }
        self.cost = self.retime(routes, 0);
    }

    /// Works out the ends from a place in `order` on, and returns the cost.
    #[inline]
    pub(super) fn retime(&mut self, routes: &Routes, from: usize) -> i64 {
        let nodes = &self.nodes[..];
        let ends = &mut self.ends[..nodes.len()];
        for &operation in &self.order[from..] {
            let Node { job_before, before, time, .. } = nodes[operation as usize];
            ends[operation as usize] = ends[job_before as usize].max(ends[before as usize]) + time;
        }
        routes.jobs.iter().map(|job| job.weight * (ends[job.last] - job.due).max(0)).sum()
    }

    /// Takes an operation off its machine, and puts it between two neighbours on the same or another.
    #[inline]
    pub(super) fn relink(&mut self, operation: usize, [before, after]: [u32; 2]) {
        let old = self.nodes[operation];
        self.nodes[old.before as usize].after = old.after;
        self.nodes[old.after as usize].before = old.before;
        self.nodes[before as usize].after = operation as u32;
        self.nodes[after as usize].before = operation as u32;
        (self.nodes[operation].before, self.nodes[operation].after) = (before, after);
    }

    pub(super) fn load(&mut self, routes: &Routes, sequence: &Sequence) {
        let mut next: Vec<usize> = routes.jobs.iter().map(|job| job.first).collect();
        for ((slot, &job), &machine) in
            self.order.iter_mut().zip(sequence.jobs()).zip(sequence.machines())
        {
            let operation = next[job as usize];
            next[job as usize] += 1;
            *slot = operation as u32;
            let choice =
                routes.choices[operation].iter().find(|choice| choice.machine == machine as usize);
            let node = &mut self.nodes[operation];
            (node.machine, node.time) = (machine, choice.map_or(node.time, |choice| choice.time));
        }
        self.link(routes);
    }

    pub(super) fn sequence(&self, routes: &Routes) -> Sequence {
        let step = |&operation: &u32| {
            (routes.job_of[operation as usize] as u32, self.nodes[operation as usize].machine)
        };
        let (jobs, machines) = self.order.iter().map(step).unzip();
        Sequence::of_operations(jobs, machines)
    }
}
