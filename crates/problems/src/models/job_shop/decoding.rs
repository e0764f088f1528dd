//! Makes feasible solutions from sequences, from orders of jobs and from genes.

use super::solution::Step;
use super::{JobShop, JobShopSolution};
use crate::Sequence;

impl JobShop {
    /// The solution that a sequence stands for, or `None` if it does not fit the instance.
    pub fn solution(&self, sequence: &Sequence) -> Option<JobShopSolution> {
        let mut next = self.first_operation.clone();
        let steps = sequence.jobs().iter().zip(sequence.machines()).enumerate();
        let steps = steps.map(|(position, (&job, &machine))| {
            let operation = *next.get(job as usize)?;
            next[job as usize] += 1;
            let mut choices = self.choices.get(operation as usize)?.iter().copied();
            let wanted = (job, machine, sequence.mode(position));
            choices.find(|step| (step.job, step.machine, step.mode.into()) == wanted)
        });
        let steps: Vec<Step> = steps.collect::<Option<_>>()?;
        let is_feasible = (self.frozen.is_empty()
            && self.real.as_ref().is_none_or(|real| real.assemblies.is_none()))
            || self.mend(sequence.jobs().to_vec()) == sequence.jobs();
        (steps.len() == self.job_of.len() && is_feasible).then_some(JobShopSolution(steps))
    }

    /// An order of the operations' jobs, in which the frozen ones come first and none begins before
    /// its parts have ended.
    pub(super) fn mend(&self, mut jobs: Vec<u32>) -> Vec<u32> {
        if !self.frozen.is_empty() {
            let mut ahead = vec![0; self.first_operation.len()];
            self.frozen.iter().for_each(|&job| ahead[job as usize] += 1);
            jobs.retain(|&job| {
                ahead[job as usize] -= 1;
                ahead[job as usize] < 0
            });
            jobs.splice(..0, self.frozen.iter().copied());
        }
        match self.real.as_ref().and_then(|real| real.assemblies.as_ref()) {
            Some(assemblies) => assemblies.respect(jobs.into_iter(), |job| self.operations_of(job)),
            None => jobs,
        }
    }

    /// Takes the jobs' operations in the given order, each on the machine and the resources that are free first.
    pub(super) fn on_free_machines(&self, jobs: Vec<u32>) -> JobShopSolution {
        let mut next = self.first_operation.clone();
        let mut job_free = vec![0; next.len()];
        let holders = self.real.as_ref().map(|real| real.floor.initial().len());
        let mut free = vec![0; holders.unwrap_or(self.free.len() - next.len())];
        let steps = self.mend(jobs).into_iter().map(|job| job as usize).filter_map(|job| {
            let choices = self.choices[next[job] as usize].iter();
            next[job] += 1;
            let all_free = |step: &Step| {
                let resources = self.resources(step).iter().map(|&held| free[held as usize]);
                resources.fold(free[step.machine as usize], i64::max)
            };
            let step = *choices.min_by_key(|step| (all_free(step), step.time))?;
            job_free[job] = job_free[job].max(all_free(&step)) + step.time;
            for &holder in self.resources(&step).iter().chain([&step.machine]) {
                free[holder as usize] = job_free[job];
            }
            Some(step)
        });
        JobShopSolution(steps.collect())
    }

    pub(super) fn by_operation(solution: &JobShopSolution) -> Vec<Step> {
        let mut steps = solution.0.clone();
        solution.0.iter().for_each(|step| steps[step.operation as usize] = *step);
        steps
    }

    /// Reads any permutation of the operations as their jobs, which mends the order within a job.
    pub(super) fn decode(
        &self,
        genes: &[u32],
        by_operation: &[Step],
        solution: &mut JobShopSolution,
    ) {
        let mut next = self.first_operation.clone();
        let jobs = genes.iter().map(|&gene| self.job_of[gene as usize]).collect();
        for (step, job) in solution.0.iter_mut().zip(self.mend(jobs)) {
            let operation = &mut next[job as usize];
            *step = by_operation[*operation as usize];
            *operation += 1;
        }
    }
}
