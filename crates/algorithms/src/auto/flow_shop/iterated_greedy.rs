//! Iterated greedy (Ruiz and Stützle 2007). Each iteration removes a few jobs, reinserts each at
//! its best position, descends by insertion moves, and accepts the result by the Metropolis rule at
//! a constant temperature.
//!
//! Pricing all positions of a job takes O(nm) for the makespan. For a sum objective it takes
//! O(n²m), shared among 16 vector lanes.

use std::ops::Range;

use paretolab_problems::FlowShop;

use super::insertion::Insertion;
use super::shifted_moves::anneal;
use crate::auto::makespan_index;
use crate::context::budget::BudgetEnded;
use crate::operators::destruction::remove_jobs;
use crate::operators::metropolis;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Temperature for the makespan, as a multiple of the mean processing time.
const TEMPERATURE: f64 = 0.07;
/// The temperature for a sum objective is n / this times that for the makespan, because a move
/// delays about that many jobs.
const JOBS_PER_DELAYED_JOB: f64 = 3.0;
/// Probability that a walk on a front uses simulated annealing instead of iterated greedy. With a
/// sum as the only objective, every walk does.
const ANNEALING_RATE: f64 = 0.3;
/// Initial temperature of that annealing, as a multiple of the temperature of iterated greedy.
const ANNEALING_HEAT: f64 = 0.1;
/// Range of the number of jobs that an iteration removes. Removing more escapes a local optimum more
/// often, and keeps less of a good order.
const REMOVED_JOBS: Range<usize> = 2..7;

pub(super) struct IteratedGreedy<'a> {
    times: &'a [Vec<i64>],
    makespan: Option<usize>,
    /// The due date of each job, if an objective uses due dates.
    dues: Option<Vec<i64>>,
    mean_time: f64,
    insertion: Insertion,
}

impl<'a> IteratedGreedy<'a> {
    pub(super) fn new(task: &Task, times: &'a [Vec<i64>]) -> Self {
        let instance = task.instance();
        let has_dues = task.objectives().iter().any(|objective| objective.needs_due_dates());
        Self {
            times,
            makespan: makespan_index(task),
            dues: has_dues
                .then(|| instance.jobs().iter().map(|job| job.due.unwrap_or(i64::MAX)).collect()),
            mean_time: times.iter().flatten().sum::<i64>() as f64
                / instance.operation_count() as f64,
            insertion: Insertion::new(task, times),
        }
    }

    /// Walks for about `effort` evaluations, and returns where it stopped.
    pub(super) fn walk(
        &mut self,
        search: &mut Search<FlowShop>,
        mut order: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<Vec<u32>, BudgetEnded> {
        let temperature = self.temperature(scalarisation);
        let is_annealed = !scalarisation.is_extreme(self.makespan)
            && (!scalarisation.has_several_objectives() || search.random.chance(ANNEALING_RATE));
        if is_annealed {
            return anneal(search, order, scalarisation, effort, ANNEALING_HEAT * temperature);
        }
        let end = search.spent() + effort;
        let mut cost = self.insertion.descend(search, &mut order, scalarisation, end)?;
        while search.spent() < end {
            let mut trial = order.clone();
            let size = REMOVED_JOBS.start + search.random.below(REMOVED_JOBS.len());
            let removed = remove_jobs(&mut trial, size, &mut search.random);
            self.insertion.insert_all(search, &mut trial, removed, scalarisation)?;
            let trial_cost = self.insertion.descend(search, &mut trial, scalarisation, end)?;
            if trial_cost <= metropolis::threshold(cost, temperature, &mut search.random) {
                order = trial;
                cost = trial_cost;
            }
        }
        Ok(order)
    }

    /// The NEH heuristic (Nawaz, Enscore and Ham 1983) inserts the jobs from the longest to the
    /// shortest. For an objective with due dates, it takes them in order of due date (Kim 1993).
    pub(super) fn neh(
        &mut self,
        search: &mut Search<FlowShop>,
        mut jobs: Vec<u32>,
        scalarisation: &Scalarisation,
    ) -> Result<Vec<u32>, BudgetEnded> {
        jobs.sort_by_cached_key(|&job| (-self.times[job as usize].iter().sum::<i64>(), job));
        if let Some(dues) = self.dues.as_ref().filter(|_| !scalarisation.is_extreme(self.makespan))
        {
            jobs.sort_by_key(|&job| dues[job as usize]);
        }
        let mut order = Vec::new();
        self.insertion.insert_all(search, &mut order, jobs, scalarisation).map(|()| order)
    }

    fn temperature(&self, scalarisation: &Scalarisation) -> f64 {
        let is_for_makespan = scalarisation.is_extreme(self.makespan);
        let of_sum =
            if is_for_makespan { 0.0 } else { self.times.len() as f64 / JOBS_PER_DELAYED_JOB };
        let scale = |(index, weight): (usize, &f64)| {
            weight * if Some(index) == self.makespan { 1.0 } else { of_sum }
        };
        TEMPERATURE
            * self.mean_time
            * scalarisation.weights.iter().enumerate().map(scale).sum::<f64>()
    }
}
