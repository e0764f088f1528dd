//! Lower bounds from one machine that the remaining jobs must all pass.

use paretolab_problems::{Job, Objective};

use crate::Task;

fn is_maximum(objective: Objective) -> bool {
    matches!(objective, Objective::Makespan | Objective::MaxTardiness)
}

/// Adds a job that ends at `end` to the values of the jobs before it.
#[inline]
pub(super) fn add_job(task: &Task, values: &mut [i64], job: usize, end: i64) {
    let job = &task.instance().jobs()[job];
    for (value, &objective) in values.iter_mut().zip(task.objectives()) {
        let part = objective.of_job(end, job.due, job.weight);
        *value = if is_maximum(objective) { part.max(*value) } else { *value + part };
    }
}

type JobStepTail = (usize, i64, i64);

/// Each job holds the machine for at least its step, and ends at least its tail later.
pub(super) struct Bottleneck<'a> {
    jobs: &'a [Job],
    /// For each objective, the jobs in the order that is best for it.
    orders: Vec<(Objective, Vec<JobStepTail>)>,
}

impl<'a> Bottleneck<'a> {
    pub(super) fn new(task: &'a Task, step_and_tail: impl Fn(usize) -> (i64, i64)) -> Self {
        let jobs = task.instance().jobs();
        let order = |&objective: &Objective| {
            let mut order: Vec<_> = (0..jobs.len())
                .map(|job| (job, step_and_tail(job).0, step_and_tail(job).1))
                .collect();
            match objective {
                Objective::Makespan => order.sort_by_key(|entry| -entry.2),
                Objective::MaxTardiness => order
                    .sort_by_key(|entry| jobs[entry.0].due.map_or(i64::MAX, |due| due - entry.2)),
                Objective::WeightedFlowTime | Objective::WeightedTardiness => {
                    order.retain(|entry| jobs[entry.0].weight > 0);
                    order.sort_by(|a, b| (a.1 * jobs[b.0].weight).cmp(&(b.1 * jobs[a.0].weight)));
                }
                _ => order.sort_by_key(|entry| entry.1),
            }
            (objective, order)
        };
        Self { jobs, orders: task.objectives().iter().map(order).collect() }
    }

    /// Raises `bound` to what follows from `values` if the jobs outside `placed` begin at `start`.
    /// Smith's order minimises the weighted lateness of any subset, and the subset taken is the
    /// jobs that come out late.
    #[inline]
    pub(super) fn raise(&self, bound: &mut [i64], values: &[i64], placed: usize, start: i64) {
        for ((bound, &value), (objective, order)) in bound.iter_mut().zip(values).zip(&self.orders)
        {
            let mut time = start;
            let mut total = value;
            for &(job, step, tail) in order.iter().filter(|entry| placed >> entry.0 & 1 == 0) {
                let part =
                    objective.of_job(time + step + tail, self.jobs[job].due, self.jobs[job].weight);
                if is_maximum(*objective) {
                    time += step;
                    total = total.max(part);
                } else {
                    total += part;
                    time += if part > 0 && *objective != Objective::TardyJobs { step } else { 0 };
                }
            }
            *bound = total.max(*bound);
        }
    }
}
