//! Iterated greedy (Ruiz and Stützle 2007). Each iteration removes a few jobs, reinserts each at
//! its best position, descends by insertion moves, and accepts the result by the Metropolis rule at
//! a constant temperature.
//!
//! Pricing all positions of a job takes O(nm) for the makespan. For a sum objective it takes
//! O(n²m), shared among 16 vector lanes.

use std::ops::Range;

use paretolab_problems::{FlowShop, Random};

use super::insertion::Insertion;
use super::shifted_moves::anneal;
use crate::auto::makespan_index;
use crate::context::budget::BudgetEnded;
use crate::operators::destruction::{remove_block, remove_jobs};
use crate::operators::metropolis;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Lowest temperature for the makespan, as a multiple of the mean processing time.
const TEMPERATURE: f64 = 0.04;
/// Each walk multiplies its temperature by this to the power U.
const TEMPERATURE_SPREAD: f64 = 3.0;
/// The temperature for a sum objective is n / this times that for the makespan, because a move
/// delays about that many jobs.
const JOBS_PER_DELAYED_JOB: f64 = 3.0;
/// Factor on the temperature of a walk that diversifies.
const DIVERSIFYING_HEAT: f64 = 6.0;
/// Probability that a walk on a front uses simulated annealing instead of iterated greedy. With a
/// sum as the only objective, every walk does.
const ANNEALING_RATE: f64 = 0.3;
/// Initial temperature of that annealing, as a multiple of the temperature of iterated greedy.
const ANNEALING_HEAT: f64 = 0.2;

/// How many jobs an iteration removes. Removing more escapes a local optimum more often, and keeps
/// less of a good order.
struct Destruction {
    size: Range<usize>,
    /// Probability that the removed jobs are consecutive instead of scattered.
    block_rate: Option<f64>,
}

const FOR_MAKESPAN: Destruction = Destruction { size: 2..6, block_rate: None };
const INTENSIFYING: Destruction = Destruction { size: 2..9, block_rate: Some(0.5) };
const DIVERSIFYING: Destruction = Destruction { size: 2..12, block_rate: Some(0.8) };

impl Destruction {
    fn apply(&self, order: &mut Vec<u32>, random: &mut Random) -> Vec<u32> {
        let size = self.size.start + random.below(self.size.len());
        match self.block_rate.is_some_and(|rate| random.chance(rate)) {
            true => remove_block(order, size, random),
            false => remove_jobs(order, size, random),
        }
    }
}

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
        diversifies: bool,
    ) -> Result<Vec<u32>, BudgetEnded> {
        let is_annealed = !scalarisation.is_extreme(self.makespan)
            && (!scalarisation.has_several_objectives() || search.random.chance(ANNEALING_RATE));
        if is_annealed {
            let temperature = ANNEALING_HEAT * self.temperature(scalarisation);
            return anneal(search, order, scalarisation, effort, temperature);
        }
        let end = search.spent() + effort;
        let (destruction, heat) = match (scalarisation.is_extreme(self.makespan), diversifies) {
            (true, _) => (FOR_MAKESPAN, 1.0),
            (false, false) => (INTENSIFYING, 1.0),
            (false, true) => (DIVERSIFYING, DIVERSIFYING_HEAT),
        };
        let spread = libm::pow(TEMPERATURE_SPREAD, search.random.unit());
        let temperature = heat * spread * self.temperature(scalarisation);
        let mut cost = self.insertion.descend(search, &mut order, scalarisation, end)?;
        while search.spent() < end {
            let mut trial = order.clone();
            let removed = destruction.apply(&mut trial, &mut search.random);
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
