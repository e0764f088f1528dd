//! Depth-first branch and bound over the prefixes of a flow shop's order.

use paretolab_archive::weakly_dominates;
use paretolab_problems::FlowShop;

use super::bounds::{Bottleneck, add_job};
use crate::context::budget::BudgetEnded;
use crate::{Search, Task};

/// Numbers kept in all, of prefixes that may dominate later ones of the same jobs.
const MEMORY: usize = 1 << 25;
const MOST_FOR_A_SET: usize = 32;

struct Tree<'a> {
    task: &'a Task,
    times: &'a [Vec<i64>],
    machines: Vec<Bottleneck<'a>>,
    order: Vec<u32>,
    /// For each depth: when each machine is free, then the values so far.
    labels: Vec<i64>,
    bound: Vec<i64>,
    seen: Vec<Vec<i64>>,
}

pub(super) fn prove(
    search: &mut Search<FlowShop>,
    task: &Task,
    times: &[Vec<i64>],
) -> Result<(), BudgetEnded> {
    let count = times[0].len();
    let objectives = task.objectives().len();
    let machines = (0..count)
        .map(|machine| {
            Bottleneck::new(task, |job| {
                (times[job][machine], times[job][machine + 1..].iter().sum())
            })
        })
        .collect();
    let labels = vec![0; (times.len() + 1) * (count + objectives)];
    Tree {
        task,
        times,
        machines,
        order: Vec::new(),
        labels,
        bound: vec![0; objectives],
        seen: vec![Vec::new(); 1 << times.len()],
    }
    .branch(search, 0)
}

impl Tree<'_> {
    fn branch(&mut self, search: &mut Search<FlowShop>, placed: usize) -> Result<(), BudgetEnded> {
        let count = self.machines.len();
        let width = self.machines.len() + self.bound.len();
        let depth = self.order.len();
        for job in (0..self.times.len()).filter(|job| placed >> job & 1 == 0) {
            search.ledger.spend(1)?;
            self.labels.copy_within(depth * width..(depth + 1) * width, (depth + 1) * width);
            let label = &mut self.labels[(depth + 1) * width..][..width];
            let set = placed | 1 << job;
            let mut end = 0;
            for (free, time) in label.iter_mut().zip(&self.times[job]) {
                end = end.max(*free) + time;
                *free = end;
            }
            add_job(self.task, &mut label[count..], job, end);
            self.bound.fill(0);
            let is_beaten = |(machine, &free): (&Bottleneck, &i64)| {
                machine.raise(&mut self.bound, &label[count..], set, free);
                search.ledger.archive.dominator(&self.bound).is_some()
            };
            if self.machines.iter().zip(&label[..count]).rev().any(is_beaten)
                || self.seen[set].chunks_exact(width).any(|other| weakly_dominates(other, label))
            {
                continue;
            }
            let seen = &mut self.seen[set];
            if seen.len() >= (MOST_FOR_A_SET * width).min(MEMORY >> self.times.len()) {
                seen.drain(..width);
            }
            seen.extend_from_slice(label);
            self.order.push(job as u32);
            if self.order.len() == self.times.len() {
                search.ledger.offer(&label[count..], || self.order.clone());
            }
            self.branch(search, set)?;
            self.order.pop();
        }
        Ok(())
    }
}
