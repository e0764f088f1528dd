//! The makespan of a hybrid flow shop, in which all jobs pass the same stages of identical
//! machines.
//!
//! Simulated annealing searches the job order at the first stage, and later stages serve jobs first
//! come, first served. The shop with its stages reversed has the same optimal makespan, but this
//! rule reaches different schedules in it, so both directions are searched.

use fearless_simd::{Level, Simd, SimdBase, dispatch, u32x16};
use itertools::Itertools;
use paretolab_problems::{Choice, JobShop, Move, Random, Sequence};

use crate::Search;
use crate::auto::cooling;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;

/// Initial temperature, as a multiple of the mean processing time of an operation.
const INITIAL_TEMPERATURE: f64 = 0.025;
/// Probability that a move involves one of the first or last `END_JOBS` jobs. Those jobs decide how
/// long the bottleneck stage idles.
const END_RATE: f64 = 0.5;
/// Number of jobs at each end of the order that such a move chooses from.
const END_JOBS: usize = 8;
/// Probability that any other move spans at most `NEAR_REACH` positions.
const NEAR_RATE: f64 = 0.7;
/// Largest number of positions that a short move spans.
const NEAR_REACH: usize = 10;
/// The cost is this × the mean finishing time of the last stage's machines + (1 − this) × the
/// makespan. The mean tells orders of equal makespan apart.
const MEAN_END_WEIGHT: f64 = 0.7;

struct Stage {
    machines: Vec<u32>,
    /// The processing time of each job.
    times: Vec<i64>,
    /// The same times, packed like the entries of `Stages::queue`.
    shifted_times: Vec<u32>,
}

const LANES: usize = 16;
type Lanes = [u32; LANES];

pub(super) struct Stages {
    stages: Vec<Stage>,
    mean_time: f64,
    /// The best makespan so far and its order, for the forward and the reversed shop.
    best: [(u32, Vec<u32>); 2],
    turns: usize,
    /// The jobs with their ready times, earliest first. `free` holds the times at which a stage's
    /// machines become free, in the same form.
    queue: Vec<Lanes>,
    free: Vec<Lanes>,
    job_bits: u32,
    level: Level,
}

impl Stages {
    /// Returns `None` unless the shop is a hybrid flow shop.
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
        if !fits {
            return None;
        }
        let work = routes.iter().flatten().map(|choices| choices[0].time).sum::<i64>();
        let job_bits = routes.len().next_power_of_two().ilog2();
        // Long times are scaled down to fit 32 bits. Rounding can only mislead the search, because
        // the model evaluates its results exactly.
        let unit = 1 + (work >> (u32::BITS - job_bits));
        let stage = |stage: usize| {
            let times = routes.iter().map(|route| route[stage][0].time).collect_vec();
            let entry = |job: u32| {
                times.get(job as usize).map_or(0, |time| ((time / unit) as u32) << job_bits | job)
            };
            Stage {
                machines: machines(&first[stage]).collect(),
                shifted_times: (0..1 << job_bits).map(entry).collect(),
                times,
            }
        };
        let stages = (0..first.len()).map(stage).collect_vec();
        // Palmer's slope index puts first the jobs that are short at early stages and long at late
        // ones.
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
            job_bits,
            level: Level::new(),
            mean_time: (work / unit) as f64 / (routes.len() * stages.len()) as f64,
            best: [(u32::MAX, order.clone()), (u32::MAX, order.into_iter().rev().collect())],
            stages,
            turns: 0,
            queue: Vec::new(),
            free: Vec::new(),
        })
    }

    /// Schedules the order in each lane of `queue`. Returns the makespans, and the sums of the
    /// finishing times of the last stage's machines.
    ///
    /// An entry is a time with a job in its low bits. The machine that is free first holds the job
    /// that leaves next, so keeping the machines sorted also sorts the next stage's queue.
    #[inline(always)]
    fn dispatch<S: Simd>(&mut self, simd: S, is_reversed: bool) -> [Lanes; 2] {
        let load = |lanes: &Lanes| u32x16::load_array_ref(simd, lanes);
        let job_mask = (1 << self.job_bits) - 1;
        let jobs = self.queue.len();
        for step in 0..self.stages.len() {
            let stage = &self.stages[if is_reversed { self.stages.len() - 1 - step } else { step }];
            let times = &stage.shifted_times[..=job_mask as usize];
            let machines = stage.machines.len().min(jobs);
            self.free.clear();
            self.free.resize(machines - 1, [0; LANES]);
            let mut first = u32x16::splat(simd, 0);
            for place in 0..jobs {
                let entry = self.queue[place];
                if let Some(left) = place.checked_sub(machines) {
                    first.store_array(&mut self.queue[left]);
                }
                let added = entry.map(|entry| times[(entry & job_mask) as usize]);
                let mut end = (load(&entry).max(first) & !job_mask) + load(&added);
                for other in self.free.iter_mut().rev() {
                    let held = load(other);
                    held.max(end).store_array(other);
                    end = held.min(end);
                }
                first = end;
            }
            first.store_array(&mut self.queue[jobs - machines]);
            self.queue[jobs + 1 - machines..].copy_from_slice(&self.free);
        }
        let last = self.queue[jobs - 1].map(|entry| entry >> self.job_bits);
        let mut sums = [0; LANES];
        for entries in &self.queue[jobs - 1 - self.free.len()..] {
            (0..LANES).for_each(|lane| sums[lane] += entries[lane] >> self.job_bits);
        }
        [last, sums]
    }

    /// The plain twin of [`Self::dispatch`], for one order and with exact times.
    fn sequence(&self, order: &[u32], is_reversed: bool) -> Sequence {
        let mut stages = self.stages.iter().collect_vec();
        if is_reversed {
            stages.reverse();
        }
        let mut queue = order.iter().map(|&job| (0, job)).collect_vec();
        let mut steps = Vec::new();
        for stage in stages {
            let mut free = vec![0; stage.machines.len()];
            for (ready, job) in &mut queue {
                let machine = free.iter().position_min().unwrap_or(0);
                *ready = free[machine].max(*ready) + stage.times[*job as usize];
                free[machine] = *ready;
                steps.push((*job, stage.machines[machine]));
            }
            queue.sort_unstable();
        }
        if is_reversed {
            steps.reverse();
        }
        let (jobs, machines) = steps.into_iter().unzip();
        Sequence::of_operations(jobs, machines)
    }

    /// Prices a move in each lane.
    fn price(&mut self, order: &[u32], moves: &[Move; LANES], is_reversed: bool) -> [Lanes; 2] {
        self.queue.clear();
        self.queue.extend(order.iter().map(|&job| [job; LANES]));
        for (lane, change) in moves.iter().enumerate() {
            if let Move::Swap { first, second } = *change {
                self.queue[first][lane] = order[second];
                self.queue[second][lane] = order[first];
            } else {
                change
                    .span()
                    .for_each(|place| self.queue[place][lane] = order[change.source(place)]);
            }
        }
        dispatch!(self.level, simd => self.dispatch(simd, is_reversed))
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        // The direction with the better makespan gets two rounds out of three.
        self.turns += 1;
        let is_reversed =
            (self.best[1].0 < self.best[0].0) != self.turns.is_multiple_of(3) || (self.turns == 2);
        let mut order = self.best[usize::from(is_reversed)].1.clone();
        let mut cost = f64::INFINITY;
        for (temperature, evaluations) in
            cooling::levels(INITIAL_TEMPERATURE * self.mean_time, effort)
        {
            for _ in 0..evaluations.div_ceil(LANES as u64) {
                let moves = [(); LANES].map(|()| random_move(order.len(), &mut search.random));
                search.ledger.spend(LANES)?;
                search.ledger.meter.work(order.len() * self.stages.len())?;
                let [makespans, sums] = self.price(&order, &moves, is_reversed);
                let shortest = makespans.iter().position_min().unwrap_or(0);
                if makespans[shortest] < self.best[usize::from(is_reversed)].0 {
                    let mut best = order.clone();
                    moves[shortest].apply(&mut best);
                    let solution = search.problem.solution(&self.sequence(&best, is_reversed));
                    self.best[usize::from(is_reversed)] = (makespans[shortest], best);
                    solution.map(|solution| search.try_evaluate(&solution)).transpose()?;
                }
                let threshold = metropolis::threshold(cost, temperature, &mut search.random);
                let machines = (self.free.len() + 1) as f64;
                let costs = (0..LANES).map(|lane| {
                    MEAN_END_WEIGHT * (f64::from(sums[lane]) / machines)
                        + (1.0 - MEAN_END_WEIGHT) * f64::from(makespans[lane])
                });
                if let Some((lane, new)) = costs.enumerate().find(|lane| lane.1 <= threshold) {
                    moves[lane].apply(&mut order);
                    cost = new;
                }
            }
        }
        Ok(())
    }
}

fn random_move(jobs: usize, random: &mut Random) -> Move {
    let (mut from, mut to) = random.pair_below(jobs);
    if random.chance(END_RATE) {
        let near = random.below(jobs.min(END_JOBS));
        if random.bits() & 1 == 0 {
            from = near.min(to - 1)
        } else {
            to = (jobs - 1 - near).max(from + 1)
        }
    } else if random.chance(NEAR_RATE) {
        from = random.below(jobs - 1);
        to = (from + 1 + random.below(NEAR_REACH)).min(jobs - 1);
    }
    match random.below(4) {
        0 => Move::insertion(from, to),
        1 => Move::insertion(to, from),
        _ => Move::Swap { first: from, second: to },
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
                let time = 1 + random.below(9) as i64;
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
                let moves = [(); LANES].map(|()| random_move(7, &mut random));
                let lane = random.below(LANES);
                let makespan = i64::from(stages.price(&order, &moves, is_reversed)[0][lane]);
                let mut order = order.clone();
                moves[lane].apply(&mut order);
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
