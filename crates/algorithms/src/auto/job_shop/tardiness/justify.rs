//! Schedules that are built by putting each operation into the first gap of its machine that holds it.
//!
//! *Double justification* (Valls, Ballestín and Quintanilla 2005) builds a schedule backwards from
//! the jobs' ends and due dates, and then forwards again. It changes many arcs at once, and no job
//! becomes later than both its end and its due date.

use super::graph::{Graph, Routes};

#[derive(Default)]
pub(super) struct Builder {
    /// For each machine, the start and end of the operations placed so far, in order.
    busy: Vec<Vec<[i64; 2]>>,
    /// The operations in the order in which they are placed, each after its key.
    keyed: Vec<(i64, u32)>,
    /// In a backward pass, each operation's start, counted backwards from time 0.
    leads: Vec<i64>,
}

/// Books the first gap from `ready` on that holds `time`, and returns its end.
#[inline]
fn book(busy: &mut Vec<[i64; 2]>, ready: i64, time: i64) -> i64 {
    let mut place = busy.len() - busy.iter().rev().take_while(|span| span[1] > ready).count();
    let mut start = ready;
    while let Some(span) = busy.get(place).filter(|span| start + time > span[0]) {
        start = span[1];
        place += 1;
    }
    busy.insert(place, [start, start + time]);
    start + time
}

impl Builder {
    /// Sorts the operations by a key. Those of equal key keep the order in which they come.
    fn sort(
        &mut self,
        machines: usize,
        operations: impl Iterator<Item = u32>,
        key: impl Fn(usize) -> i64,
    ) {
        self.keyed.clear();
        self.keyed.extend(operations.map(|operation| (key(operation as usize), operation)));
        self.keyed.sort_by_key(|entry| entry.0);
        self.busy.resize(machines, Vec::new());
        self.busy.iter_mut().for_each(Vec::clear);
    }

    fn place_forwards(&mut self, routes: &Routes, graph: &mut Graph) {
        for entry in &mut self.keyed {
            let node = graph.nodes[entry.1 as usize];
            let end = book(
                &mut self.busy[node.machine as usize],
                graph.ends[node.job_before as usize],
                node.time,
            );
            graph.ends[entry.1 as usize] = end;
            // An operation of no length comes before another that starts at the same time.
            entry.0 = 2 * (end - node.time) + i64::from(node.time > 0);
        }
        self.keyed.sort_by_key(|entry| entry.0);
        graph.order.iter_mut().zip(&self.keyed).for_each(|(slot, entry)| *slot = entry.1);
        graph.link(routes);
    }

    /// Builds the graph's schedule anew, in the order of `keys`, which must not fall along a job.
    pub(super) fn build(&mut self, routes: &Routes, graph: &mut Graph, keys: &[i64]) {
        self.sort(
            routes.machines,
            routes.operations().map(|operation| operation as u32),
            |operation| keys[operation],
        );
        self.place_forwards(routes, graph);
    }

    pub(super) fn justify(&mut self, routes: &Routes, graph: &mut Graph) {
        self.sort(routes.machines, graph.order.iter().rev().copied(), |operation| {
            -graph.ends[operation]
        });
        let horizon = graph.ends.iter().copied().max().unwrap_or(0);
        let mut leads = std::mem::take(&mut self.leads);
        leads.resize(graph.ends.len(), 0);
        for (slot, &(_, operation)) in graph.order.iter_mut().rev().zip(&self.keyed) {
            *slot = operation;
            let operation = operation as usize;
            let job = routes.jobs[routes.job_of[operation]];
            let ready = match operation == job.last {
                true if job.weight == 0 => -horizon,
                true => -graph.ends[operation].max(job.due),
                false => leads[operation + 1],
            };
            let node = graph.nodes[operation];
            leads[operation] = book(&mut self.busy[node.machine as usize], ready, node.time);
        }
        self.sort(routes.machines, graph.order.iter().copied(), |operation| -leads[operation]);
        self.leads = leads;
        self.place_forwards(routes, graph);
    }
}
