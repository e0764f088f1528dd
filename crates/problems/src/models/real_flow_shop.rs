//! A real shop whose solution is one order of the jobs. A single machine counts as a flow shop with
//! one machine.
//!
//! To price a move, the schedule is rebuilt from its first changed position, and only until the
//! machines are in the same state as they were at that position before the move.

use std::sync::Arc;

use super::floor::{Floor, MachineState, Operation};
use super::scorer::{Scorer, Usage};
use crate::{Choice, Instance, Move, Objective, OrderProblem, Scale, Visitor, limits};

/// The model of a single machine or a flow shop with [`Features`](crate::Features).
#[derive(Clone)]
pub struct RealFlowShop {
    floor: Floor,
    /// For each job, its operations with their machines and times.
    routes: Arc<[Vec<(Operation, Choice)>]>,
    scorer: Scorer,
    rule_orders: Vec<Vec<u32>>,
    machines: Vec<MachineState>,
    /// The state of every machine, and the total usage, before each position of the prepared order
    /// and after its last.
    machines_before: Vec<MachineState>,
    usage_before: Vec<Usage>,
    prepared_ends: Vec<(usize, i64)>,
    ends: Vec<(usize, i64)>,
}

impl RealFlowShop {
    pub(crate) fn new(instance: &Instance, objectives: &[Objective]) -> Self {
        let scorer = Scorer::new(instance, objectives);
        let floor = Floor::new(instance, &scorer.rates);
        let route = |job: usize| {
            let visits = floor.operations_of(job).zip(instance.route(job));
            visits.map(|(number, choices)| (floor.operation(number), choices[0])).collect()
        };
        Self {
            routes: (0..instance.jobs().len()).map(route).collect(),
            machines: floor.initial().to_vec(),
            floor,
            scorer,
            rule_orders: instance.rule_orders(),
            machines_before: Vec::new(),
            usage_before: Vec::new(),
            prepared_ends: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Places all operations of a job, and returns the job with its end.
    #[inline(always)]
    fn append(&mut self, job: u32, usage: &mut Usage) -> (usize, i64) {
        let mut end = 0;
        for (operation, choice) in &self.routes[job as usize] {
            end = self.floor.place(&mut self.machines, usage, operation, *choice, end);
        }
        (job as usize, end)
    }
}

impl OrderProblem for RealFlowShop {
    fn jobs(&self) -> usize {
        self.routes.len()
    }

    fn objectives(&self) -> usize {
        self.scorer.objectives.len()
    }

    fn scale_of(&self, objective: usize) -> Scale {
        self.scorer.scales[objective]
    }

    fn rule_orders(&self) -> Vec<Vec<u32>> {
        self.rule_orders.clone()
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        self.machines.copy_from_slice(self.floor.initial());
        self.ends.clear();
        let mut usage = Usage::default();
        for &job in order {
            let end = self.append(job, &mut usage);
            self.ends.push(end);
        }
        self.scorer.score(self.ends.iter().copied(), values);
        self.scorer.score_usage(usage, values);
    }

    fn prepare(&mut self, order: &[u32]) {
        let width = self.machines.len();
        let kept = order
            .iter()
            .zip(&self.prepared_ends)
            .take_while(|(new, old)| **new as usize == old.0)
            .count();
        if kept == 0 {
            self.floor.initial().clone_into(&mut self.machines_before);
            self.usage_before.insert(0, Usage::default());
        }
        self.machines_before.truncate((kept + 1) * width);
        self.usage_before.truncate(kept + 1);
        self.prepared_ends.truncate(kept);
        self.machines.copy_from_slice(&self.machines_before[kept * width..]);
        let mut usage = self.usage_before[kept];
        for &job in &order[kept..] {
            let end = self.append(job, &mut usage);
            self.prepared_ends.push(end);
            self.machines_before.extend_from_slice(&self.machines);
            self.usage_before.push(usage);
        }
    }

    fn price_move(&mut self, order: &[u32], change: Move, visitor: &mut impl Visitor<Move>) {
        audit!(self.scorer, visitor, order);
        let width = self.machines.len();
        let span = change.span();
        self.machines.copy_from_slice(&self.machines_before[span.start * width..][..width]);
        self.ends.clear();
        let mut usage = self.usage_before[span.start];
        let mut position = span.start;
        while position < order.len()
            && (position < span.end
                || self.machines != self.machines_before[position * width..][..width])
        {
            let end = self.append(order[change.source(position)], &mut usage);
            self.ends.push(end);
            position += 1;
        }
        usage += self.usage_before[order.len()] - self.usage_before[position];
        let ends = self.prepared_ends[..span.start]
            .iter()
            .chain(&self.ends)
            .chain(&self.prepared_ends[position..]);
        let values = &mut [0; limits::OBJECTIVES][..self.objectives()];
        self.scorer.score(ends.copied(), values);
        self.scorer.score_usage(usage, values);
        visitor.visit(change, values);
    }
}
