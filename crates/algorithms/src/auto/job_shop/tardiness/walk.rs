//! Simulated annealing on the critical paths of late jobs (Mati, Dauzère-Pérès and Lahlou 2011).
//!
//! Only a change on a job's critical path can make it end earlier. A move lets an operation there
//! overtake one or more on its machine, or gives it another machine.

use paretolab_problems::{Choice, Random};

use super::graph::{Graph, NONE, Routes};
use crate::operators::metropolis::Thresholds;

/// The probability that a job which is on time is passed over when a path is drawn.
const ON_TIME_SKIP_RATE: f64 = 0.9;
/// The probability that a move is drawn with a bias to the end of its path, where it delays fewer others.
const LATE_BIAS_RATE: f64 = 0.7;
/// The probability that an operation with a choice of machines takes another, and does not overtake.
const TRANSFER_RATE: f64 = 0.4;

pub(super) struct Walk {
    thresholds: Thresholds,
    /// The operations on each job's critical path that a move can start from, last first, and
    /// whether that list is up to date.
    paths: Vec<(Vec<u32>, bool)>,
    /// The ends and the order of the accepted schedule, and the steps that undo the move on trial.
    ends: Vec<i64>,
    order: Vec<u32>,
    undo: Vec<(usize, [u32; 2])>,
    /// The places in the order that the move on trial has changed.
    window: [usize; 2],
    /// An operation waits for the overtaken one if its mark equals `stamp`.
    marks: Vec<u64>,
    stamp: u64,
    ahead: Vec<u32>,
    behind: Vec<u32>,
}

impl Walk {
    pub(super) fn new(routes: &Routes) -> Self {
        let count = routes.choices.len();
        Self {
            thresholds: Thresholds::new(),
            paths: vec![Default::default(); routes.jobs.len()],
            ends: Vec::new(),
            order: Vec::new(),
            undo: Vec::new(),
            window: [0; 2],
            marks: vec![0; count],
            stamp: 0,
            ahead: vec![0; count],
            behind: vec![0; count],
        }
    }

    /// Must be called whenever the graph was changed by anything else.
    pub(super) fn begin(&mut self, graph: &Graph) {
        self.ends.clone_from(&graph.ends);
        self.order.clone_from(&graph.order);
        self.paths.iter_mut().for_each(|path| path.1 = false);
    }

    fn draw_operation(
        &mut self,
        routes: &Routes,
        graph: &Graph,
        random: &mut Random,
    ) -> Option<usize> {
        let index = random.below(routes.jobs.len());
        let job = routes.jobs[index];
        if (graph.ends[job.last] <= job.due || job.weight == 0) && random.chance(ON_TIME_SKIP_RATE)
        {
            return None;
        }
        let (path, is_known) = &mut self.paths[index];
        if !std::mem::replace(is_known, true) {
            path.resize(graph.nodes.len(), 0);
            let (mut operation, mut count) = (job.last, 0);
            while operation != NONE {
                let node = graph.nodes[operation];
                let waits_for_machine =
                    graph.ends[node.before as usize] > graph.ends[node.job_before as usize];
                path[count] = operation as u32;
                count += usize::from(waits_for_machine | (routes.choices[operation].len() > 1));
                operation = if waits_for_machine { node.before } else { node.job_before } as usize;
            }
            path.truncate(count);
        }
        let place = (!path.is_empty()).then(|| random.below(path.len()))?;
        Some(
            path[if random.chance(LATE_BIAS_RATE) { random.below(place + 1) } else { place }]
                as usize,
        )
    }

    /// Lets an operation overtake the one before it on its machine, unless it has to wait for that one.
    /// All that waits for the overtaken operation moves behind the other in the order.
    fn overtake(&mut self, graph: &mut Graph, operation: usize) -> bool {
        let own = graph.nodes[operation];
        let overtaken = own.before as usize;
        let [first, last] = [overtaken, operation].map(|operation| graph.place[operation] as usize);
        self.stamp += 1;
        (self.marks[overtaken], self.behind[0]) = (self.stamp, overtaken as u32);
        let (mut ahead, mut behind) = (0, 1);
        for &other in &graph.order[first + 1..last] {
            let node = graph.nodes[other as usize];
            let waits = (self.marks[node.job_before as usize] == self.stamp)
                | (self.marks[node.before as usize] == self.stamp);
            self.marks[other as usize] = self.stamp * u64::from(waits);
            (self.ahead[ahead], self.behind[behind]) = (other, other);
            (ahead, behind) = (ahead + usize::from(!waits), behind + usize::from(waits));
        }
        if self.marks[own.job_before as usize] == self.stamp {
            return false;
        }
        self.ahead[ahead] = operation as u32;
        for (place, &other) in
            (first..).zip(self.ahead[..=ahead].iter().chain(&self.behind[..behind]))
        {
            (graph.order[place], graph.place[other as usize]) = (other, place as u32);
        }
        self.undo.push((operation, [own.before, own.after]));
        graph.relink(operation, [graph.nodes[overtaken].before, own.before]);
        self.window = [self.window[0].min(first), self.window[1].max(last + 1)];
        true
    }

    /// Reverses the arc before an operation. Then either that operation goes on to the front, or the
    /// overtaken one to the back, each further step with a probability of one half.
    fn reorder(&mut self, graph: &mut Graph, operation: usize, random: &mut Random) -> bool {
        let overtaken = graph.nodes[operation].before as usize;
        if overtaken == NONE || !self.overtake(graph, operation) {
            return false;
        }
        let bits = random.bits();
        for _ in 0..(bits >> 1).trailing_zeros() {
            let mover =
                if bits & 1 == 0 { operation } else { graph.nodes[overtaken].after as usize };
            let node = graph.nodes[mover];
            let gains = graph.ends[node.before as usize] > graph.ends[node.job_before as usize];
            if mover == NONE || !gains || !self.overtake(graph, mover) {
                break;
            }
        }
        true
    }

    /// Gives an operation another machine, at its present place in the order.
    fn transfer(&mut self, graph: &mut Graph, operation: usize, Choice { machine, time }: Choice) {
        let place = graph.place[operation] as usize;
        let is_there = |other: &&u32| graph.nodes[**other as usize].machine as usize == machine;
        let before = graph.order[..place].iter().rev().find(is_there).copied();
        let after = match before {
            Some(before) => graph.nodes[before as usize].after,
            None => {
                graph.order[place + 1..].iter().find(is_there).map_or(NONE as u32, |&after| after)
            }
        };
        let own = graph.nodes[operation];
        self.undo.push((operation, [own.before, own.after]));
        graph.relink(operation, [before.unwrap_or(NONE as u32), after]);
        (graph.nodes[operation].machine, graph.nodes[operation].time) = (machine as u32, time);
        self.window = [place, place + 1];
    }

    /// Tries one random move, and keeps it by the Metropolis rule. Returns whether one was priced.
    pub(super) fn step(
        &mut self,
        routes: &Routes,
        graph: &mut Graph,
        temperature: f64,
        random: &mut Random,
    ) -> bool {
        let Some(operation) = self.draw_operation(routes, graph, random) else { return false };
        let (own, choices) = (graph.nodes[operation], routes.choices[operation]);
        self.undo.clear();
        self.window = [usize::MAX, 0];
        let waits_for_machine =
            graph.ends[own.before as usize] > graph.ends[own.job_before as usize];
        if choices.len() > 1 && (!waits_for_machine || random.chance(TRANSFER_RATE)) {
            let choice = choices[random.below(choices.len() - 1)];
            let is_own = choice.machine == own.machine as usize;
            self.transfer(
                graph,
                operation,
                if is_own { choices[choices.len() - 1] } else { choice },
            );
        } else if !self.reorder(graph, operation, random) {
            return false;
        }
        let [first, end] = self.window;
        let cost = graph.retime(routes, first);
        if cost as f64 <= self.thresholds.draw(graph.cost as f64, temperature, random) {
            graph.cost = cost;
            self.ends.copy_from_slice(&graph.ends);
            self.order[first..end].copy_from_slice(&graph.order[first..end]);
            self.paths.iter_mut().for_each(|path| path.1 = false);
            return true;
        }
        self.undo
            .iter()
            .rev()
            .for_each(|&(operation, neighbours)| graph.relink(operation, neighbours));
        (graph.nodes[operation].machine, graph.nodes[operation].time) = (own.machine, own.time);
        graph.ends.copy_from_slice(&self.ends);
        for (place, &other) in (first..).zip(&self.order[first..end]) {
            (graph.order[place], graph.place[other as usize]) = (other, place as u32);
        }
        true
    }
}
