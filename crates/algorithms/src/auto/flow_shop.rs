//! The flow shop: NEH and beam search to start from, then iterated greedy.

use paretolab_problems::{FlowShop, Model, Objective, OrderProblem};

use super::annealing::Cheapest;
use super::{Aim, Specialist, makespan_index};
use crate::methods::remove_jobs;
use crate::visitors::CheapestPlace;
use crate::{Search, Task};

/// Jobs × machines × width of the widest beam, which bounds its memory.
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
}

#[derive(Clone)]
struct Prefix {
    /// The placed jobs, then the others.
    order: Vec<u32>,
    free: Vec<i64>,
    flow: i64,
    idle: i64,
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
            match (&mut self.makespan_alone, self.makespan.filter(|&index| aim.end == Some(index)))
            {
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
                _ => {
                    let origin = (order.len() == self.times.len()).then_some(&*order);
                    let mut place = Cheapest::<FlowShop> {
                        ledger: &mut search.ledger,
                        origin,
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
        search.random.shuffle(&mut jobs);
        // Heads and tails offer nothing, so a record is offered at once, before the budget can end.
        let record = aim.end.filter(|_| aim.end == self.makespan).and_then(|index| {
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

    /// Grows the `width` best prefixes, judged by their flow time and by the delay that their idle
    /// time means for the remaining jobs.
    fn beam(&self, search: &mut Search<FlowShop>, width: usize) -> Option<Vec<u32>> {
        let (jobs, machines) = (self.times.len(), self.times[0].len());
        let idle_weight = 0.7 * libm::pow(5.0, search.random.unit()) / machines as f64;
        let append = |free: &[i64], job: u32, keep: &mut dyn FnMut(i64)| {
            let (mut end, mut idle) = (0i64, 0);
            for (&free, time) in free.iter().zip(&self.times[job as usize]) {
                idle += (end - free).max(0);
                end = end.max(free) + time;
                keep(end);
            }
            (end, idle)
        };
        let mut beam = vec![Prefix {
            order: (0..jobs as u32).collect(),
            free: vec![0; machines],
            flow: 0,
            idle: 0,
        }];
        let mut children: Vec<(f64, usize, usize)> = Vec::new();
        for placed in 0..jobs {
            children.clear();
            for (parent, prefix) in beam.iter().enumerate() {
                (search.ledger.reserve(jobs - placed) == jobs - placed).then_some(())?;
                children.extend((placed..jobs).map(|place| {
                    let (end, idle) = append(&prefix.free, prefix.order[place], &mut |_| {});
                    (
                        (prefix.flow + end) as f64
                            + idle_weight
                                * (jobs - placed - 1) as f64
                                * (prefix.idle + idle) as f64,
                        parent,
                        place,
                    )
                }));
            }
            let by_score = |a: &(f64, usize, usize), b: &(f64, usize, usize)| {
                a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
            };
            if children.len() > width {
                children.select_nth_unstable_by(width, by_score);
                children.truncate(width);
            }
            children.sort_unstable_by(by_score);
            let grow = |&(_, parent, place): &(f64, usize, usize)| {
                let (prefix, mut free): (&Prefix, _) =
                    (&beam[parent], Vec::with_capacity(machines));
                let (end, idle) =
                    append(&prefix.free, prefix.order[place], &mut |end| free.push(end));
                let mut order = prefix.order.clone();
                order.swap(placed, place);
                Prefix { order, free, flow: prefix.flow + end, idle: prefix.idle + idle }
            };
            beam = children.iter().map(grow).collect();
        }
        Some(beam.swap_remove(0).order)
    }

    fn improve(
        &mut self,
        search: &mut Search<FlowShop>,
        mut order: Vec<u32>,
        aim: &Aim,
        effort: u64,
    ) -> Option<()> {
        let (jobs, for_makespan) = (order.len(), aim.end.is_some() && aim.end == self.makespan);
        // Heads and tails price a place several times faster than a sum can be priced.
        let end = search.ledger.meter.evaluations + if for_makespan { 2 * effort } else { effort };
        self.rounds += 1;
        if self.has_flow_time
            && !for_makespan
            && (self.rounds <= 2 || (aim.end.is_some() && search.random.chance(0.5)))
        {
            let width = (2 * effort as usize / (jobs * jobs))
                .min(BEAM_CELLS / (jobs * self.times[0].len()));
            order = self.beam(search, width.max(1))?;
            search.evaluate(&order)?;
        } else if self.rounds == 1 {
            let mut longest_first = std::mem::take(&mut order);
            longest_first
                .sort_by_cached_key(|&job| (-self.times[job as usize].iter().sum::<i64>(), job));
            longest_first
                .into_iter()
                .try_for_each(|job| self.insert(search, &mut order, job, aim).map(drop))?;
        }
        if for_makespan && search.random.chance(0.85) {
            order = self.walk.take().unwrap_or(order);
        }
        // Ruiz and Stützle's temperature, with a sum counting for a part of its jobs.
        let scale = |(index, weight): (usize, &f64)| {
            weight
                * if Some(index) == self.makespan {
                    1.0
                } else if for_makespan {
                    0.0
                } else {
                    jobs as f64 / 3.0
                }
        };
        let temperature = 0.04
            * libm::pow(3.0, search.random.unit())
            * self.mean_time
            * aim.weights.iter().enumerate().map(scale).sum::<f64>();
        let mut cost = self.descend(search, &mut order, aim, end)?;
        while search.ledger.meter.evaluations < end {
            let mut trial = order.clone();
            let count = 2 + search.random.below(if for_makespan { 4 } else { 7 });
            remove_jobs(&mut trial, count, &mut search.random)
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

impl Specialist<FlowShop> for Greedy<'_> {
    fn round(&mut self, search: &mut Search<FlowShop>, start: Vec<u32>, aim: &Aim, effort: u64) {
        self.improve(search, start, aim, effort);
    }
}
