//! The makespan of a hybrid flow shop, in which all jobs pass the same stages of identical
//! machines.
//!
//! Simulated annealing moves a job at all stages at once, and two [`passes`] repair the schedule.
//! The shop with its stages reversed has the same optimal makespan, so the search changes direction
//! at each temperature.

mod passes;

use itertools::Itertools;
use paretolab_problems::{Choice, JobShop, Random, Sequence};

use self::passes::{ENTRY_BITS, JobMove, LANES, Passes, Stage};
use crate::Search;
use crate::auto::cooling;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;

/// Initial temperature, as a multiple of the mean processing time of an operation.
const INITIAL_TEMPERATURE: f64 = 0.12;
/// Probability that a move involves one of the first or last `END_JOBS` jobs. Those jobs decide how
/// long the bottleneck stage idles.
const END_RATE: f64 = 0.5;
/// Number of jobs at each end of a list that such a move chooses from.
const END_JOBS: usize = 12;
/// Probability that a move spans at most `NEAR_REACH` positions.
const NEAR_RATE: f64 = 0.4;
/// Largest number of positions that a short move spans.
const NEAR_REACH: usize = 10;
/// Probability that a move swaps two jobs.
const SWAP_RATE: f64 = 0.4;
/// The cost is this × the mean finishing time of the last stage's machines + (1 − this) × the
/// makespan. The mean tells schedules of equal makespan apart.
const MEAN_END_WEIGHT: f64 = 0.3;
/// The entries hold times up to at least this × (the longest job + the highest load of a machine).
const HORIZON_FACTOR: i128 = 2;

pub(super) struct Stages {
    passes: Passes,
    jobs: usize,
    mean_time: f64,
    /// The current schedule, and the direction of the pass that built it.
    lists: Vec<u32>,
    is_reversed: bool,
    /// The least makespan that was offered.
    record: u32,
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
        let jobs = routes.len();
        let job_bits = jobs.next_power_of_two().ilog2();
        let work = |stage: usize| routes.iter().map(|route| route[stage][0].time).sum::<i64>();
        let load = (0..first.len()).map(|stage| work(stage) / first[stage].len() as i64).max()?;
        let length = |route: &Vec<Vec<Choice>>| route.iter().map(|own| own[0].time).sum::<i64>();
        let horizon = i128::from(load) + i128::from(routes.iter().map(length).max()?);
        // Long times are scaled down to fit an entry. Rounding can only mislead the search, because
        // the model evaluates its results exactly.
        let unit = 1 + ((HORIZON_FACTOR * horizon) >> ENTRY_BITS.checked_sub(job_bits)?) as i64;
        let stage = |stage: usize| {
            let times = routes.iter().map(|route| route[stage][0].time).collect_vec();
            let entry = |job| times.get(job).map_or(0, |time| ((time / unit) as u32) << job_bits);
            Stage {
                machines: machines(&first[stage]).collect(),
                shifted_times: (0..1_usize << job_bits).map(entry).collect(),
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
        let entry = |(place, &job): (i64, &u32)| {
            ((load / unit * place / jobs as i64) as u32) << job_bits | job
        };
        let total = routes.iter().map(length).sum::<i64>();
        Some(Self {
            jobs,
            mean_time: (total / unit) as f64 / (jobs * stages.len()) as f64,
            lists: (0..).zip(order.iter().rev()).map(entry).collect_vec().repeat(stages.len()),
            is_reversed: true,
            record: u32::MAX,
            passes: Passes::new(stages, job_bits),
        })
    }

    /// The schedule in a lane, with machines and exact times.
    fn sequence(&self, lane: usize) -> Sequence {
        let lists = self.passes.lane(lane);
        let mut stages = self.passes.stages.iter().zip(lists.chunks(self.jobs)).collect_vec();
        if self.is_reversed {
            stages.reverse();
        }
        let mut ends = vec![0; self.jobs];
        let mut steps = Vec::new();
        for (stage, list) in stages {
            let mut free = vec![0; stage.machines.len()];
            for job in list.iter().map(|entry| entry & self.passes.job_mask()) {
                let end = &mut ends[job as usize];
                let fit = |&&free: &&i64| (free.max(*end), -free);
                let machine = free.iter().position_min_by_key(fit).unwrap_or(0);
                *end = free[machine].max(*end) + stage.times[job as usize];
                free[machine] = *end;
                steps.push((job, stage.machines[machine]));
            }
        }
        if self.is_reversed {
            steps.reverse();
        }
        let (jobs, machines) = steps.into_iter().unzip();
        Sequence::of_operations(jobs, machines)
    }

    fn random_move(&self, random: &mut Random) -> JobMove {
        let jobs = self.jobs;
        let choices = if random.chance(END_RATE) { jobs.min(END_JOBS) } else { jobs };
        let from = random.below(choices);
        let reach = if random.chance(NEAR_RATE) { NEAR_REACH } else { jobs };
        let lowest = from.saturating_sub(reach);
        let to = lowest + random.below((from + reach).min(jobs - 1) - lowest);
        let mut places = [from, to + usize::from(to >= from)];
        if random.chance(0.5) {
            places = places.map(|place| jobs - 1 - place);
        }
        random.shuffle(&mut places);
        let list = &self.lists[jobs * random.below(self.passes.stages.len())..];
        let [job, target] = places.map(|place| list[place] & self.passes.job_mask());
        JobMove { job, target, is_swap: random.chance(SWAP_RATE) }
    }

    /// Makes a pass in the other direction, over lanes that hold so many different schedules.
    fn turn(&mut self, search: &mut Search<JobShop>, schedules: usize) -> Result<(), BudgetEnded> {
        search.ledger.spend(schedules)?;
        search.ledger.meter.work(LANES * self.lists.len())?;
        self.is_reversed = !self.is_reversed;
        self.passes.pass(self.is_reversed);
        let makespans = (0..schedules).filter_map(|lane| self.passes.ends(lane).last());
        let shortest = makespans.zip(0..).min().filter(|best| best.0 < self.record);
        if let Some((makespan, lane)) = shortest {
            self.record = makespan;
            let solution = search.problem.solution(&self.sequence(lane));
            solution.map(|solution| search.try_evaluate(&solution)).transpose()?;
        }
        Ok(())
    }

    fn cost(&self, lane: usize) -> f64 {
        let ends = || self.passes.ends(lane).map(f64::from);
        MEAN_END_WEIGHT * ends().sum::<f64>() / ends().len() as f64
            + (1.0 - MEAN_END_WEIGHT) * ends().last().unwrap_or(0.0)
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        for (temperature, evaluations) in
            cooling::levels(INITIAL_TEMPERATURE * self.mean_time, effort)
        {
            self.passes.load(&self.lists);
            self.turn(search, 1)?;
            self.lists = self.passes.lane(0);
            let mut cost = self.cost(0);
            for _ in 0..evaluations.div_ceil(2 * LANES as u64) {
                let moves = [(); LANES].map(|()| self.random_move(&mut search.random));
                self.passes.load_moved(&self.lists, &moves);
                self.turn(search, LANES)?;
                self.turn(search, LANES)?;
                let threshold = metropolis::threshold(cost, temperature, &mut search.random);
                let costs = (0..LANES).map(|lane| (self.cost(lane), lane));
                let best = costs.min_by(|a, b| a.0.total_cmp(&b.0));
                if let Some((new, lane)) = best.filter(|best| best.0 <= threshold) {
                    self.lists = self.passes.lane(lane);
                    cost = new;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Instance, Objective, Shop};

    use super::*;

    #[test]
    fn a_lane_has_its_makespan_in_the_plain_schedule() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let jobs = 2 + random.below(30);
            let sizes = [(); 3].map(|()| 1 + random.below(9));
            // Times of the larger scale are rounded, so there the sequence need only be valid.
            let scale = [1, 1 << 24][random.below(2)];
            let mut operation = |stage: usize| {
                let time = scale * random.below(9) as i64;
                (0..sizes[stage])
                    .map(|machine| Choice { machine: 9 * stage + machine, time })
                    .collect()
            };
            let operations: Vec<Vec<_>> =
                (0..jobs).map(|_| (0..3).map(&mut operation).collect()).collect();
            let mut stages = Stages::new(&operations).unwrap();
            let instance = Instance::numbered("test", Shop::JobShop { operations }).unwrap();
            for is_reversed in [false, true, false] {
                let moves = [(); LANES].map(|()| stages.random_move(&mut random));
                let lane = random.below(LANES);
                stages.is_reversed = is_reversed;
                stages.passes.load_moved(&stages.lists, &moves);
                stages.passes.pass(is_reversed);
                stages.lists = stages.passes.lane(lane);
                let plain =
                    instance.values(&[Objective::Makespan], &stages.sequence(lane)).unwrap();
                if scale == 1 {
                    assert_eq!(plain, [i64::from(stages.passes.ends(lane).last().unwrap())]);
                }
            }
        }
    }
}
