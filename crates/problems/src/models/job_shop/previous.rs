//! The previous plan as a starting solution: its operations keep their machines and their order.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::JobShop;
use super::solution::{JobShopSolution, Step};
use crate::{Instance, Mode, PartialSchedule};

/// New work that is put in on time begins this many times its length before it is due.
const LEAD: f64 = 2.0;

/// Where the operations that the previous plan did not have are put in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NewWork {
    Last,
    OnTime,
}

/// What an operation keeps of the previous plan.
#[derive(Clone, Copy)]
struct Kept<'a> {
    machine: u32,
    mode: Option<&'a Mode>,
    /// The operations before and after it, as a job and its operation.
    before: Option<(usize, usize)>,
    after: Option<(usize, usize)>,
}

struct Replay<'a> {
    model: &'a JobShop,
    instance: &'a Instance,
    new_work: NewWork,
    schedule: PartialSchedule,
    /// By operation.
    kept: Vec<Option<Kept<'a>>>,
    /// The jobs whose next operation can be placed: the earliest first, and those that wait for their turn.
    ready: BinaryHeap<Reverse<((bool, i64), usize)>>,
    waiting: BTreeSet<usize>,
}

impl JobShop {
    pub(super) fn previous_plan(&self, instance: &Instance, new_work: NewWork) -> JobShopSolution {
        let mut replay = Replay {
            model: self,
            instance,
            new_work,
            schedule: PartialSchedule::new(instance),
            kept: self.kept(instance),
            ready: BinaryHeap::new(),
            waiting: BTreeSet::new(),
        };
        let mut available = replay.schedule.restart();
        let frozen = self.frozen.iter().map(|&job| job as usize);
        let mut next = self.first_operation.clone();
        let mut steps: Vec<Step> = Vec::with_capacity(self.job_of.len());
        for job in frozen {
            steps.push(self.choices[next[job] as usize][0]);
            next[job] += 1;
        }
        loop {
            available.drain(..).for_each(|job| replay.offer(job));
            // If all wait, the previous order contradicts today's routes, and one has to go first.
            let job = replay.ready.pop().map(|first| first.0.1);
            let Some(job) = job.or_else(|| replay.waiting.pop_first()) else { break };
            steps.push(replay.place(job, &mut available));
        }
        JobShopSolution(steps)
    }

    fn number(&self, (job, operation): (usize, usize)) -> usize {
        self.first_operation[job] as usize + operation
    }

    /// Operations whose machine is gone, or can no longer do them, count as new.
    fn kept<'a>(&self, instance: &'a Instance) -> Vec<Option<Kept<'a>>> {
        let features = instance.features();
        let mut kept = vec![None; self.job_of.len()];
        for (machine, queue) in (0..).zip(&features.previous) {
            for number in queue.iter().map(|&own| self.number(own)) {
                let can_stay = self.choices[number].iter().any(|step| step.machine == machine);
                kept[number] =
                    can_stay.then_some(Kept { machine, mode: None, before: None, after: None });
            }
        }
        let mut whole_order = Vec::new();
        for (own, mode) in &features.previous_modes {
            whole_order.push(*own);
            kept[self.number(*own)].iter_mut().for_each(|kept| kept.mode = Some(mode));
        }
        let queues = match whole_order.is_empty() {
            true => &features.previous[..],
            false => std::slice::from_ref(&whole_order),
        };
        for queue in queues {
            let mut last = None;
            for &own in queue {
                let Some(entry) = &mut kept[self.number(own)] else { continue };
                entry.before = last.replace(own);
                if let Some(before) = entry.before {
                    kept[self.number(before)].iter_mut().for_each(|kept| kept.after = Some(own));
                }
            }
        }
        kept
    }
}

impl Replay<'_> {
    fn next_operation(&self, job: usize) -> (usize, usize) {
        (job, self.schedule.placed(job) as usize)
    }

    /// Takes in a job whose next operation its route allows.
    fn offer(&mut self, job: usize) {
        let ready = self.schedule.ready(job);
        let is_open = |(job, operation)| self.schedule.placed(job) as usize <= operation;
        let rank = match self.kept[self.model.number(self.next_operation(job))] {
            Some(kept) if kept.before.is_some_and(is_open) => {
                self.waiting.insert(job);
                return;
            }
            Some(kept) => (false, ready.max(self.schedule.free(kept.machine as usize))),
            None => {
                let due = self.instance.jobs()[job].due.into_iter();
                let due = due.chain(self.instance.deadline(job)).min();
                let lead = (LEAD * self.instance.work(job)) as i64;
                let start = due.map_or(ready, |due| ready.max(due - lead));
                (self.new_work == NewWork::Last || due.is_none(), start)
            }
        };
        self.ready.push(Reverse((rank, job)));
    }

    /// Places a job's next operation as it was, and where that leaves a choice, so that it ends first.
    fn place(&mut self, job: usize, available: &mut Vec<usize>) -> Step {
        let (_, operation) = self.next_operation(job);
        let number = self.model.number((job, operation));
        let kept = self.kept[number];
        let choices = &self.model.choices[number];
        let rank = |step: &&Step| {
            let mode = self.instance.mode(job, operation, step.choice.into());
            (
                kept.is_some_and(|kept| kept.machine != step.machine),
                kept.and_then(|kept| kept.mode).is_some_and(|kept| kept != mode),
                self.schedule.end_if_next(job, step.choice.into(), step.place()),
            )
        };
        let step = *choices.iter().min_by_key(rank).unwrap_or(&choices[0]);
        self.schedule.append(job, step.choice.into(), step.place(), available);
        if let Some(after) = kept.and_then(|kept| kept.after)
            && self.next_operation(after.0) == after
            && self.waiting.remove(&after.0)
        {
            available.push(after.0);
        }
        step
    }
}
