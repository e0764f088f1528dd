//! The flow shop: iterated greedy, from NEH and from beam searches.

mod flow_time_beam;
mod makespan_beam;

use paretolab_problems::{FlowShop, Model, Move, Objective, OrderProblem, Random, Visitor};

use super::annealing::Cheapest;
use super::{Aim, Specialist, makespan_index};
use crate::methods::remove_jobs;
use crate::visitors::{CheapestPlace, Offering};
use crate::{Search, Task};

/// Width × the cells of a node, for the widest beam. It bounds the memory.
const BEAM_CELLS: usize = 8_000_000;

pub(super) struct Greedy<'a> {
    times: &'a [Vec<i64>],
    makespan: Option<usize>,
    /// Prices all places of a job in O(nm), for the rounds that aim at the makespan.
    makespan_alone: Option<FlowShop>,
    has_flow_time: bool,
    mean_time: f64,
    rounds: usize,
    /// Where the last round for the makespan stopped. Its plateaus are wide, so the next goes on from there.
    walk: Option<Vec<u32>>,
    /// The share by which the next beam must beat the record.
    boldness: f64,
}

impl<'a> Greedy<'a> {
    pub(super) fn new(task: &Task, times: &'a [Vec<i64>]) -> Self {
        let makespan_alone = match Model::new(task.instance(), &[Objective::Makespan]) {
            Ok(Model::FlowShop(model)) => Some(model),
            _ => None,
        };
        let has_flow_time = task.objectives().iter().any(|objective| {
            matches!(objective, Objective::TotalFlowTime | Objective::MeanFlowTime)
        });
        let mean_time =
            times.iter().flatten().sum::<i64>() as f64 / task.instance().operation_count() as f64;
        Self {
            times,
            makespan: makespan_index(task),
            makespan_alone,
            has_flow_time,
            mean_time,
            rounds: 0,
            walk: None,
            boldness: 0.01,
        }
    }

    /// Appends a job at its best place, and returns the cost. `None` once the budget has ended.
    fn insert(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        job: u32,
        aim: &Aim,
    ) -> Option<f64> {
        order.push(job);
        let (change, cost) =
            match (&mut self.makespan_alone, self.makespan.filter(|_| aim.is_end(self.makespan))) {
                (Some(model), Some(index)) => {
                    let mut place = CheapestPlace {
                        ledger: &mut search.ledger,
                        weights: &aim.weights[index..=index],
                        least: f64::INFINITY,
                        best: None,
                    };
                    model.scan_places(order, &mut place);
                    (place.best?, place.least)
                }
                _ if order.len() == self.times.len() => {
                    let mut place = OfferingAll {
                        offering: Offering::new(&mut search.ledger, order, None),
                        aim,
                        least: f64::INFINITY,
                        best: None,
                    };
                    search.problem.scan_places(order, &mut place);
                    (place.best?, place.least)
                }
                _ => {
                    let mut place = Cheapest::<FlowShop> {
                        ledger: &mut search.ledger,
                        origin: None,
                        aim,
                        below: f64::INFINITY,
                        taken: None,
                    };
                    search.problem.scan_places(order, &mut place);
                    (place.taken?, place.below)
                }
            };
        change.apply(order);
        Some(cost)
    }

    /// Moves each job to its best place, until none gains or the evaluations reach `end`.
    fn descend(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        aim: &Aim,
        end: u64,
    ) -> Option<f64> {
        let (mut jobs, mut cost, mut idle) = (order.clone(), f64::INFINITY, 0);
        if aim.is_end(self.makespan) {
            search.random.shuffle(&mut jobs);
        } else {
            // In order, since the kernel keeps what one scan shares with the next.
            jobs.rotate_left(search.random.below(order.len()));
        }
        // Heads and tails offer nothing, so a record is offered at once, before the budget can end.
        let record = self.makespan.filter(|_| aim.is_end(self.makespan)).and_then(|index| {
            search
                .front()
                .map(|member| member.0[index] as f64 * aim.weights[index])
                .reduce(f64::min)
        });
        for &job in jobs.iter().cycle() {
            order.retain(|&other| other != job);
            let new = self.insert(search, order, job, aim)?;
            if new < cost && record.is_some_and(|record| new < record) {
                search.evaluate(order)?;
            }
            (idle, cost) = (if new < cost { 0 } else { idle + 1 }, new);
            if idle + 1 >= jobs.len() || search.ledger.meter.evaluations > end {
                break;
            }
        }
        search.evaluate(order).map(|_| cost)
    }

    /// Sends beams after a makespan below the record. A beam spends whatever slack its target
    /// leaves, so the target is bold after a success and meeker after a failure.
    fn break_record(
        &mut self,
        search: &mut Search<FlowShop>,
        index: usize,
        effort: u64,
    ) -> Option<()> {
        let (jobs, machines) = (self.times.len(), self.times[0].len());
        let end = search.ledger.meter.evaluations + 8 * effort;
        let width =
            (4 * effort as usize / (jobs * jobs)).min(BEAM_CELLS / (2 * jobs + 6 * machines));
        while search.ledger.meter.evaluations < end && search.keep_going() {
            let record = search.front().map(|member| member.0[index]).min()?;
            let target = record - (self.boldness * record as f64) as i64;
            match makespan_beam::search(search, self.times, width.max(1), target) {
                Some(found) => {
                    search.evaluate(&found)?;
                    (self.walk, self.boldness) = (Some(found), (self.boldness * 1.5).min(0.01));
                }
                None if target == record => {
                    self.boldness = 0.004;
                    break;
                }
                None => self.boldness *= 0.3,
            }
        }
        Some(())
    }

    /// NEH in the first round, and now and then a beam for the flow time.
    fn construct(
        &mut self,
        search: &mut Search<FlowShop>,
        mut order: Vec<u32>,
        aim: &Aim,
        effort: u64,
    ) -> Option<Vec<u32>> {
        let jobs = order.len();
        let beam_chance = if self.rounds <= 2 {
            1.0
        } else if aim.end.is_some() {
            0.5
        } else {
            0.1
        };
        if self.has_flow_time && !aim.is_end(self.makespan) && search.random.chance(beam_chance) {
            let width = (2 * effort as usize / (jobs * jobs))
                .min(BEAM_CELLS / (jobs * self.times[0].len()));
            order = flow_time_beam::search(search, self.times, width.max(1))?;
            search.evaluate(&order)?;
        } else if self.rounds == 1 {
            let mut longest_first = std::mem::take(&mut order);
            longest_first
                .sort_by_cached_key(|&job| (-self.times[job as usize].iter().sum::<i64>(), job));
            longest_first
                .into_iter()
                .try_for_each(|job| self.insert(search, &mut order, job, aim).map(drop))?;
        }
        Some(order)
    }

    /// Ruiz and Stützle's temperature, with a sum counting for a part of its jobs.
    fn temperature(&self, aim: &Aim) -> f64 {
        let of_sum = if aim.is_end(self.makespan) { 0.0 } else { self.times.len() as f64 / 3.0 };
        let scale = |(index, weight): (usize, &f64)| {
            weight * if Some(index) == self.makespan { 1.0 } else { of_sum }
        };
        0.04 * self.mean_time * aim.weights.iter().enumerate().map(scale).sum::<f64>()
    }

    fn improve(
        &mut self,
        search: &mut Search<FlowShop>,
        start: Vec<u32>,
        aim: &Aim,
        effort: u64,
    ) -> Option<()> {
        let (for_makespan, is_front) = (aim.is_end(self.makespan), aim.weights.len() > 1);
        // Past this effort a round only finds the same basin again, so it spreads out instead.
        let enough =
            if is_front { (start.len() as u64).saturating_pow(4) / 8 + 1000 } else { u64::MAX };
        let is_settled = effort > enough;
        let effort = effort.min(if is_settled && for_makespan { enough / 4 } else { enough });
        self.rounds += 1;
        if let Some(index) = self.makespan.filter(|_| for_makespan && self.rounds > 1) {
            self.break_record(search, index, if is_front { effort / 3 } else { effort })?;
        }
        // Heads and tails price a place several times faster than a sum can be priced.
        let end = search.ledger.meter.evaluations + if for_makespan { 2 * effort } else { effort };
        let mut order = self.construct(search, start, aim, effort)?;
        let mut temperature = self.temperature(aim) * libm::pow(3.0, search.random.unit());
        if for_makespan && search.random.chance(0.85) {
            order = self.walk.take().unwrap_or(order);
        } else if is_settled {
            temperature *= 6.0;
            if search.random.chance(0.3) {
                search.random.shuffle(&mut order);
            }
        }
        let mut cost = self.descend(search, &mut order, aim, end)?;
        while search.ledger.meter.evaluations < end {
            let (mut trial, random) = (order.clone(), &mut search.random);
            let count = 2 + random.below(if for_makespan {
                4
            } else if is_settled {
                10
            } else {
                7
            });
            let remove = if !for_makespan && random.chance(if is_settled { 0.8 } else { 0.5 }) {
                remove_block
            } else {
                remove_jobs
            };
            remove(&mut trial, count, random)
                .into_iter()
                .try_for_each(|job| self.insert(search, &mut trial, job, aim).map(drop))?;
            let new = self.descend(search, &mut trial, aim, end)?;
            if new <= cost - temperature * libm::log(search.random.unit()) {
                (order, cost) = (trial, new);
            }
        }
        if for_makespan {
            self.walk = Some(order);
        }
        Some(())
    }
}

/// Takes out up to `count` neighbours, and returns them in a random order.
fn remove_block(order: &mut Vec<u32>, count: usize, random: &mut Random) -> Vec<u32> {
    let count = count.min(order.len());
    let first = random.below(order.len() - count + 1);
    let mut removed: Vec<u32> = order.drain(first..first + count).collect();
    random.shuffle(&mut removed);
    removed
}

impl Specialist<FlowShop> for Greedy<'_> {
    fn round(&mut self, search: &mut Search<FlowShop>, start: Vec<u32>, aim: &Aim, effort: u64) {
        self.improve(search, start, aim, effort);
    }
}

/// Finds the cheapest place, and offers every place to the archive on the way.
struct OfferingAll<'a> {
    offering: Offering<'a, FlowShop>,
    aim: &'a Aim,
    least: f64,
    best: Option<Move>,
}

impl Visitor<Move> for OfferingAll<'_> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.offering.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.aim.cost(bound) >= self.least && self.offering.rejects(bound)
    }

    #[inline]
    fn visit(&mut self, change: Move, values: &[i64]) {
        if self.aim.cost(values) < self.least {
            (self.least, self.best) = (self.aim.cost(values), Some(change));
        }
        self.offering.visit(change, values);
    }
}
