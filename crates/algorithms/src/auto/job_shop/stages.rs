//! The makespan where all jobs pass the same stages of like machines: annealing on the order at the first
//! stage, with first come, first served at the rest. The reversed shop has the same makespans and other
//! easy schedules, so both are searched.

use itertools::Itertools;
use paretolab_problems::{Choice, JobShop, Move, Sequence};

use crate::Search;
use crate::context::budget::BudgetEnded;

const TEMPERATURES: u64 = 16;
const COOLING_RATE: f64 = 0.88;
/// The first temperature, over an operation's mean time.
const INITIAL_TEMPERATURE: f64 = 0.06;
/// The share of moves that take one of so many first or last jobs, which decide how long the busiest stage idles.
const END_RATE: f64 = 0.5;
const END_JOBS: usize = 8;

struct Stage {
    machines: Vec<u32>,
    /// By job.
    times: Vec<i64>,
}

pub(super) struct Stages {
    stages: Vec<Stage>,
    mean_time: f64,
    /// Forwards and reversed: the best order so far, with its makespan.
    best: [(i64, Vec<u32>); 2],
    turns: usize,
    /// The jobs with when they are ready, and when a stage's machines are free, the earliest first.
    queue: Vec<(i64, u32)>,
    free: Vec<i64>,
}

impl Stages {
    /// `None` for any other shop.
    pub(super) fn new(routes: &[Vec<Vec<Choice>>]) -> Option<Self> {
        fn machines(choices: &[Choice]) -> impl Iterator<Item = u32> {
            choices.iter().map(|choice| choice.machine as u32)
        }
        let first = &routes[0];
        let is_alike = |(own, model): (&Vec<Choice>, &Vec<Choice>)| {
            machines(own).eq(machines(model)) && own.iter().map(|choice| choice.time).all_equal()
        };
        let fits = routes.len() > 1
            && first.len() > 1
            && first.iter().flat_map(|choices| machines(choices)).all_unique()
            && routes
                .iter()
                .all(|route| route.len() == first.len() && route.iter().zip(first).all(is_alike));
        let stage = |stage: usize| Stage {
            machines: machines(&first[stage]).collect(),
            times: routes.iter().map(|route| route[stage][0].time).collect(),
        };
        let stages = (0..fits.then_some(first.len())?).map(stage).collect_vec();
        let work = stages.iter().flat_map(|stage| &stage.times).sum::<i64>();
        // Short at the start and long at the end first, as Palmer has it.
        let slope = |&job: &u32| {
            (0..)
                .zip(&stages)
                .map(|(place, stage)| {
                    (stages.len() as i128 - 1 - 2 * place) * i128::from(stage.times[job as usize])
                })
                .sum::<i128>()
        };
        let order = (0..routes.len() as u32).sorted_by_cached_key(slope).collect_vec();
        Some(Self {
            mean_time: work as f64 / (routes.len() * stages.len()) as f64,
            best: [(i64::MAX, order.clone()), (i64::MAX, order.into_iter().rev().collect())],
            stages,
            turns: 0,
            queue: Vec::new(),
            free: Vec::new(),
        })
    }

    /// The makespan, and the mean end of the last stage's machines, which tells equal makespans apart.
    #[inline]
    fn dispatch(
        &mut self,
        order: &[u32],
        is_reversed: bool,
        mut started: impl FnMut(usize, u32, i64),
    ) -> (i64, f64) {
        self.queue.clear();
        self.queue.extend(order.iter().map(|&job| (0, job)));
        for step in 0..self.stages.len() {
            let index = if is_reversed { self.stages.len() - 1 - step } else { step };
            let Stage { machines, times } = &self.stages[index];
            self.free.clear();
            self.free.resize(machines.len(), 0);
            let (free, queue) = (&mut self.free[..], &mut self.queue[..]);
            for place in 0..queue.len() {
                let (ready, job) = queue[place];
                let start = ready.max(free[0]);
                started(index, job, start);
                let end = start + times[job as usize];
                for machine in 1..free.len() {
                    free[machine - 1] = free[machine].min(end.max(free[machine - 1]));
                }
                free[free.len() - 1] = free[free.len() - 1].max(end);
                let mut slot = place;
                while slot > 0 && queue[slot - 1].0 > end {
                    queue[slot] = queue[slot - 1];
                    slot -= 1;
                }
                queue[slot] = (end, job);
            }
        }
        (
            self.free[self.free.len() - 1],
            self.free.iter().sum::<i64>() as f64 / self.free.len() as f64,
        )
    }

    fn sequence(&mut self, order: &[u32], is_reversed: bool) -> Sequence {
        let mut starts = Vec::new();
        self.dispatch(order, is_reversed, |stage, job, start| starts.push((stage, job, start)));
        let mut free: Vec<Vec<i64>> =
            self.stages.iter().map(|stage| vec![0; stage.machines.len()]).collect();
        let assign = |(stage, job, start): (usize, u32, i64)| {
            let machine = free[stage].iter().position_min().unwrap_or(0);
            free[stage][machine] = start + self.stages[stage].times[job as usize];
            (job, self.stages[stage].machines[machine])
        };
        let mut steps = starts.into_iter().map(assign).collect_vec();
        if is_reversed {
            steps.reverse();
        }
        let (jobs, machines) = steps.into_iter().unzip();
        Sequence::of_operations(jobs, machines)
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        // The better direction has two turns of three.
        self.turns += 1;
        let is_reversed =
            (self.best[1].0 < self.best[0].0) != self.turns.is_multiple_of(3) || (self.turns == 2);
        let mut order = self.best[usize::from(is_reversed)].1.clone();
        let mut cost = f64::INFINITY;
        let mut temperature = INITIAL_TEMPERATURE * self.mean_time;
        let mut trial = Vec::new();
        for _ in 0..TEMPERATURES {
            for _ in 0..=effort / TEMPERATURES {
                let random = &mut search.random;
                let (mut from, mut to) = random.pair_below(order.len());
                if random.chance(END_RATE) {
                    let near = random.below(order.len().min(END_JOBS));
                    if random.bits() & 1 == 0 {
                        from = near.min(to - 1)
                    } else {
                        to = (order.len() - 1 - near).max(from + 1)
                    }
                }
                trial.clone_from(&order);
                [
                    Move::Swap { first: from, second: to },
                    Move::Swap { first: from, second: to },
                    Move::insertion(from, to),
                    Move::insertion(to, from),
                ][random.below(4)]
                .apply(&mut trial);
                let threshold = cost - temperature * libm::log(1.0 - random.unit());
                search.ledger.spend(1)?;
                search.ledger.meter.work(order.len() * self.stages.len())?;
                let (makespan, mean_end) = self.dispatch(&trial, is_reversed, |_, _, _| {});
                let trial_cost = mean_end.midpoint(makespan as f64);
                if makespan < self.best[usize::from(is_reversed)].0 {
                    self.best[usize::from(is_reversed)] = (makespan, trial.clone());
                    let sequence = self.sequence(&trial, is_reversed);
                    search
                        .problem
                        .solution(&sequence)
                        .map(|solution| search.try_evaluate(&solution))
                        .transpose()?;
                }
                if trial_cost <= threshold {
                    std::mem::swap(&mut order, &mut trial);
                    cost = trial_cost;
                }
            }
            temperature *= COOLING_RATE;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Instance, Objective, Random, Shop};

    use super::*;

    #[test]
    fn a_dispatched_order_has_its_makespan_in_the_plain_schedule() {
        for seed in 0..100 {
            let mut random = Random::new(seed);
            let sizes = [(); 3].map(|()| 1 + random.below(3));
            let mut operation = |stage: usize| {
                let time = random.below(9) as i64;
                (0..sizes[stage])
                    .map(|machine| Choice { machine: 3 * stage + machine, time })
                    .collect()
            };
            let operations: Vec<Vec<_>> =
                (0..7).map(|_| (0..3).map(&mut operation).collect()).collect();
            let mut stages = Stages::new(&operations).unwrap();
            let instance = Instance::numbered("test", Shop::JobShop { operations }).unwrap();
            let order = Vec::from_iter(0..7);
            for is_reversed in [false, true] {
                let makespan = stages.dispatch(&order, is_reversed, |_, _, _| {}).0;
                assert_eq!(
                    instance
                        .values(&[Objective::Makespan], &stages.sequence(&order, is_reversed))
                        .unwrap(),
                    [makespan]
                );
            }
        }
    }
}
