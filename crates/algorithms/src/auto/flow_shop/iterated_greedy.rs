//! Iterated greedy (Ruiz and Stützle 2007): take a few jobs out, put each back at its cheapest place,
//! descend by insertions, and accept by Metropolis's rule at a constant temperature.
//!
//! Placing one job costs O(nm) for the makespan, and O(n²m / 16) in vector lanes for a sum.

use std::ops::Range;

use paretolab_problems::{FlowShop, Objective, Random};

use super::flow_time_beam::{self, TardinessBeams};
use super::insertion::Insertion;
use super::makespan_beam::RecordHunt;
use crate::auto::makespan_index;
use crate::context::budget::BudgetEnded;
use crate::operators::destruction::{remove_block, remove_jobs};
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// The temperature over the mean processing time, as published.
const TEMPERATURE: f64 = 0.04;
/// The hottest round over the coolest.
const TEMPERATURE_SPREAD: f64 = 3.0;
/// A move changes a sum by about the makespan's change times the jobs over this.
const JOBS_PER_DELAYED_JOB: f64 = 3.0;
/// How often a round for the makespan goes on where the last stopped. Its plateaus are wide.
const CONTINUATION_RATE: f64 = 0.85;
/// Heads and tails price a place several times faster than a sum can be priced, so they get more places.
const MAKESPAN_EFFORT: u64 = 2;
/// How often a round starts from a beam for the flow time: in the first rounds, at an extreme, and else.
const FIRST_ROUNDS: usize = 2;
const BEAM_RATE_AT_EXTREME: f64 = 0.5;
const BEAM_RATE: f64 = 0.1;
/// On a front, a round's effort over that of its beams for the makespan.
const EFFORT_PER_BEAM: u64 = 3;
/// Past n⁴ over this, plus the least, a round on a front only finds the same basin again.
const SATURATION_DIVISOR: u64 = 8;
const LEAST_SATURATION: u64 = 1000;
/// From then on, a round's effort over that of one for the makespan.
const SATURATED_EFFORT_PER_MAKESPAN: u64 = 4;
/// And rounds diversify: they are this much hotter, and at times start at random.
const DIVERSIFYING_HEAT: f64 = 6.0;
const RESTART_RATE: f64 = 0.3;

/// Larger destructions leave a basin more often, and waste more of what was good.
struct Destruction {
    size: Range<usize>,
    /// How often the jobs are neighbours, and not scattered.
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

pub(in crate::auto) struct IteratedGreedy<'a> {
    times: &'a [Vec<i64>],
    makespan: Option<usize>,
    has_flow_time: bool,
    /// By job, where an objective measures lateness.
    dues: Option<Vec<i64>>,
    tardiness: Option<TardinessBeams>,
    mean_time: f64,
    insertion: Insertion,
    record_hunt: RecordHunt,
    rounds: usize,
    /// Where the last round for the makespan stopped.
    makespan_walk: Option<Vec<u32>>,
}

impl Minimiser<FlowShop> for IteratedGreedy<'_> {
    fn minimise(
        &mut self,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        self.rounds += 1;
        let is_for_makespan = scalarisation.is_extreme(self.makespan);
        let (effort, is_saturated) = self.useful_effort(scalarisation, effort);
        self.hunt_record(search, scalarisation, effort)?;
        let end = search.spent() + if is_for_makespan { MAKESPAN_EFFORT * effort } else { effort };

        let mut order = self.construct(search, start, scalarisation, effort)?;
        let mut temperature =
            self.temperature(scalarisation) * libm::pow(TEMPERATURE_SPREAD, search.random.unit());
        if is_for_makespan && search.random.chance(CONTINUATION_RATE) {
            order = self.makespan_walk.take().unwrap_or(order);
        } else if is_saturated {
            temperature *= DIVERSIFYING_HEAT;
            if search.random.chance(RESTART_RATE) {
                search.random.shuffle(&mut order);
            }
        }
        let destruction = match (is_for_makespan, is_saturated) {
            (true, _) => FOR_MAKESPAN,
            (false, false) => INTENSIFYING,
            (false, true) => DIVERSIFYING,
        };

        let mut cost = self.insertion.descend(search, &mut order, scalarisation, end)?;
        while search.spent() < end {
            let mut trial = order.clone();
            let removed = destruction.apply(&mut trial, &mut search.random);
            self.insertion.insert_all(search, &mut trial, removed, scalarisation)?;
            let trial_cost = self.insertion.descend(search, &mut trial, scalarisation, end)?;
            if trial_cost <= cost - temperature * libm::log(search.random.unit()) {
                order = trial;
                cost = trial_cost;
            }
        }
        if is_for_makespan {
            self.makespan_walk = Some(order);
        }
        Ok(())
    }
}

impl<'a> IteratedGreedy<'a> {
    pub(in crate::auto) fn new(task: &Task, times: &'a [Vec<i64>]) -> Self {
        let is_flow_time = |objective: &Objective| {
            matches!(objective, Objective::TotalFlowTime | Objective::MeanFlowTime)
        };
        Self {
            times,
            makespan: makespan_index(task),
            has_flow_time: task.objectives().iter().any(is_flow_time),
            dues: task.objectives().iter().any(|objective| objective.needs_due_dates()).then(
                || task.instance().jobs().iter().map(|job| job.due.unwrap_or(i64::MAX)).collect(),
            ),
            tardiness: task
                .instance()
                .jobs()
                .iter()
                .map(|job| job.due)
                .collect::<Option<_>>()
                .filter(|_| task.objectives().contains(&Objective::TotalTardiness))
                .map(TardinessBeams::new),
            mean_time: times.iter().flatten().sum::<i64>() as f64
                / task.instance().operation_count() as f64,
            insertion: Insertion::new(task),
            record_hunt: RecordHunt::default(),
            rounds: 0,
            makespan_walk: None,
        }
    }

    /// The part of the effort that a round can use, and whether that is less than all.
    fn useful_effort(&self, scalarisation: &Scalarisation, effort: u64) -> (u64, bool) {
        let saturation =
            (self.times.len() as u64).saturating_pow(4) / SATURATION_DIVISOR + LEAST_SATURATION;
        if !scalarisation.has_several_objectives() || effort <= saturation {
            return (effort, false);
        }
        let is_for_makespan = scalarisation.is_extreme(self.makespan);
        (
            if is_for_makespan { saturation / SATURATED_EFFORT_PER_MAKESPAN } else { saturation },
            true,
        )
    }

    fn hunt_record(
        &mut self,
        search: &mut Search<FlowShop>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some(index) =
            self.insertion.makespan_alone(scalarisation).filter(|_| self.rounds > 1)
        {
            let effort = if scalarisation.has_several_objectives() {
                effort / EFFORT_PER_BEAM
            } else {
                effort
            };
            let found = self.record_hunt.run(search, self.times, index, effort)?;
            self.makespan_walk = found.or(self.makespan_walk.take());
        }
        Ok(())
    }

    /// Now and then a beam for the flow time or tardiness, else NEH in the first round, else `start`.
    fn construct(
        &mut self,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<Vec<u32>, BudgetEnded> {
        let beam_rate = match scalarisation.extreme {
            _ if self.rounds <= FIRST_ROUNDS => 1.0,
            Some(_) => BEAM_RATE_AT_EXTREME,
            None => BEAM_RATE,
        };
        if (self.has_flow_time || self.tardiness.is_some())
            && !scalarisation.is_extreme(self.makespan)
            && search.random.chance(beam_rate)
        {
            let order = match &mut self.tardiness {
                Some(beams) if !self.has_flow_time || search.random.chance(0.5) => {
                    beams.construct(search, self.times, effort)?
                }
                _ => flow_time_beam::construct(search, self.times, effort)?,
            };
            return search.try_evaluate(&order).map(|_| order);
        }
        if self.rounds == 1 { self.neh(search, start, scalarisation) } else { Ok(start) }
    }

    /// Nawaz, Enscore and Ham (1983): insert the jobs from the longest to the shortest, or for lateness by their due dates (Kim 1993).
    fn neh(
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
