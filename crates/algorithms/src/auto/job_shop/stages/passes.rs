//! Passes over a hybrid flow shop, for sixteen schedules at once.
//!
//! A schedule is a list of the jobs for each stage, with the times at which they end. A *pass*
//! builds it anew in the opposite direction of time, and favours the jobs that ended last. Two
//! passes are a double justification (Valls, Ballestín and Quintanilla 2005).

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

pub(super) const LANES: usize = 16;
type Lanes = [u32; LANES];

/// An entry of a list is a time with a job in its low bits, in this many bits together. The sum of
/// two entries then stays below `NO_JOB`.
pub(super) const ENTRY_BITS: u32 = 30;
/// The key that follows the last job of a list.
const NO_JOB: u32 = 1 << 31;
/// A stage chooses its next job among this many from the head of its list.
const WINDOW: usize = 8;
/// Replaces `WINDOW` at a stage of more than `MOST_MACHINES` machines, where a job overtakes more
/// others.
const WIDE_WINDOW: usize = 24;
/// Largest number of machines for which `WINDOW` is used.
const MOST_MACHINES: usize = 6;

pub(super) struct Stage {
    pub(super) machines: Vec<u32>,
    /// The processing time of each job.
    pub(super) times: Vec<i64>,
    /// The same times as entries with no job, padded to a power of two.
    pub(super) shifted_times: Vec<u32>,
}

/// At every stage, `job` takes the place and the time of `target`.
#[derive(Clone, Copy)]
pub(super) struct JobMove {
    pub(super) job: u32,
    pub(super) target: u32,
    /// Whether `target` takes those of `job` in return. Otherwise the jobs in between close up.
    pub(super) is_swap: bool,
}

pub(super) struct Passes {
    pub(super) stages: Vec<Stage>,
    /// The lists of all stages, one after the other.
    lists: Vec<Lanes>,
    /// By job, when it leaves the stage before.
    ready: Vec<Lanes>,
    /// When the machines of the stage in hand become free, earliest first.
    free: Vec<Lanes>,
    /// The key, the ready time and the processing time of each job that waits for that stage.
    waiting: Vec<[Lanes; 3]>,
    jobs: usize,
    job_bits: u32,
    level: Level,
}

impl Passes {
    pub(super) fn new(stages: Vec<Stage>, job_bits: u32) -> Self {
        let jobs = stages[0].times.len();
        Self {
            lists: vec![[0; LANES]; jobs * stages.len()],
            ready: vec![[0; LANES]; 1 << job_bits],
            free: Vec::new(),
            waiting: vec![[[NO_JOB; LANES], [0; LANES], [0; LANES]]; jobs + WIDE_WINDOW],
            stages,
            jobs,
            job_bits,
            level: Level::new(),
        }
    }

    pub(super) fn job_mask(&self) -> u32 {
        (1 << self.job_bits) - 1
    }

    pub(super) fn lane(&self, lane: usize) -> Vec<u32> {
        self.lists.iter().map(|entries| entries[lane]).collect()
    }

    /// When the machines of the last pass's last stage finish, earliest first.
    pub(super) fn ends(&self, lane: usize) -> impl ExactSizeIterator<Item = u32> {
        self.free.iter().map(move |ends| ends[lane] >> self.job_bits)
    }

    /// Puts the same schedule in every lane.
    pub(super) fn load(&mut self, lists: &[u32]) {
        self.lists.iter_mut().zip(lists).for_each(|(slot, &entry)| *slot = [entry; LANES]);
    }

    /// Puts the schedule after one of the moves in each lane.
    pub(super) fn load_moved(&mut self, lists: &[u32], moves: &[JobMove; LANES]) {
        dispatch!(self.level, simd => self.apply(simd, lists, moves));
    }

    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, lists: &[u32], moves: &[JobMove; LANES]) {
        let load = |lanes: Lanes| u32x16::load_array_ref(simd, &lanes);
        let splat = |entry: u32| u32x16::splat(simd, entry);
        let mask = self.job_mask();
        let job = load(moves.map(|change| change.job));
        let target = load(moves.map(|change| change.target));
        let is_swap = load(moves.map(|change| change.is_swap.into())).simd_eq(1);
        for (list, slots) in lists.chunks(self.jobs).zip(self.lists.chunks_mut(self.jobs)) {
            let mut is_past_job = job.simd_eq(NO_JOB);
            let mut is_past_target = is_past_job;
            for (place, (&entry, slot)) in list.iter().zip(slots).enumerate() {
                let (is_job, is_target) = (job.simd_eq(entry & mask), target.simd_eq(entry & mask));
                let before = splat(list[place.saturating_sub(1)]);
                let after = splat(list[(place + 1).min(list.len() - 1)]);
                let shifted = (is_past_target & !is_past_job).select(before, splat(entry));
                is_past_job |= is_job;
                is_past_target |= is_target;
                let shifted = (is_past_job & !is_past_target).select(after, shifted);
                let swapped = is_job.select(target | (entry & !mask), splat(entry));
                let other = is_swap.select(swapped, shifted);
                is_target.select(job | (entry & !mask), other).store_array(slot);
            }
        }
    }

    /// With `is_reversed`, jobs go from the last stage to the first.
    pub(super) fn pass(&mut self, is_reversed: bool) {
        self.ready.fill([0; LANES]);
        // With one machine at each stage, schedules with a single job order are the better ones to
        // search, so no job overtakes.
        let keeps_order = self.stages.iter().all(|stage| stage.machines.len() == 1);
        for step in 0..self.stages.len() {
            let stage = if is_reversed { self.stages.len() - 1 - step } else { step };
            if keeps_order {
                dispatch!(self.level, simd => self.serve::<_, 1>(simd, stage));
            } else if self.stages[stage].machines.len() > MOST_MACHINES {
                dispatch!(self.level, simd => self.serve::<_, WIDE_WINDOW>(simd, stage));
            } else {
                dispatch!(self.level, simd => self.serve::<_, WINDOW>(simd, stage));
            }
        }
    }

    /// Schedules a stage. The next job is the one with the least earliest start minus former end.
    /// It takes the machine that leaves the least idle time before it.
    #[inline(always)]
    fn serve<S: Simd, const WIDTH: usize>(&mut self, simd: S, stage: usize) {
        let load = |lanes: &Lanes| u32x16::load_array_ref(simd, lanes);
        let mask = self.job_mask();
        let latest = u32x16::splat(simd, ((1 << ENTRY_BITS) - 1) & !mask);
        let list = &mut self.lists[stage * self.jobs..][..self.jobs];
        let ready = &mut self.ready[..=mask as usize];
        let times = &self.stages[stage].shifted_times[..=mask as usize];
        for ([key, own_ready, time], entries) in self.waiting.iter_mut().zip(list.iter().rev()) {
            (load(entries) ^ latest).store_array(key);
            for lane in 0..LANES {
                let job = (entries[lane] & mask) as usize;
                own_ready[lane] = ready[job][lane];
                time[lane] = times[job];
            }
        }
        self.free.clear();
        self.free.resize(self.stages[stage].machines.len().min(self.jobs), [0; LANES]);
        let free = &mut self.free[..];
        let mut first_free = u32x16::splat(simd, 0);
        let mut window = [[first_free; 3]; WIDTH];
        for (held, [key, ready, time]) in window.iter_mut().zip(&self.waiting) {
            *held = [load(key), load(ready), load(time)];
        }
        for (slot, next) in list.iter_mut().zip(&self.waiting[WIDTH..]) {
            let mut scores = [first_free; WIDTH];
            let mut least = u32x16::splat(simd, u32::MAX);
            for (score, &[key, ready, _]) in scores.iter_mut().zip(&window) {
                *score = key + ready.max(first_free);
                least = least.min(*score);
            }
            let (mut start, mut time) = (first_free, first_free);
            for (score, held) in scores.iter().zip(&mut window) {
                let is_chosen = score.simd_eq(least);
                start = is_chosen.select(held[1], start);
                time = is_chosen.select(held[2], time);
                for field in 0..3 {
                    held[field] = is_chosen.select(load(&next[field]), held[field]);
                }
            }
            start = start.max(first_free);
            let mut end = (start + time).min(latest);
            (end | (least & mask)).store_array(slot);
            // The last machine that is free by the start drops out, and the end is sorted in.
            for place in (1..free.len()).rev() {
                let own = load(&free[place]);
                let kept = own.simd_le(start).select(load(&free[place - 1]), own);
                kept.max(end).store_array(&mut free[place]);
                end = kept.min(end);
            }
            first_free = end;
            first_free.store_array(&mut free[0]);
        }
        for entries in list {
            for lane in 0..LANES {
                ready[(entries[lane] & mask) as usize][lane] = entries[lane] & !mask;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use paretolab_problems::Random;

    use super::*;

    const JOB_BITS: u32 = 5;
    const MASK: u32 = (1 << JOB_BITS) - 1;

    fn plain_move(list: &mut Vec<u32>, JobMove { job, target, is_swap }: JobMove) {
        let place = |job| list.iter().position(|entry| entry & MASK == job).unwrap();
        let (from, to) = (place(job), place(target));
        let moved = list[to] & !MASK | job;
        if is_swap {
            list[from] = list[from] & !MASK | target;
            list[to] = moved;
        } else {
            list.remove(from);
            list.insert(to, moved);
        }
    }

    fn plain_serve(
        stage: &Stage,
        keeps_order: bool,
        mut list: Vec<u32>,
        ready: &mut [i64],
    ) -> Vec<u32> {
        let width = if stage.machines.len() > MOST_MACHINES { WIDE_WINDOW } else { WINDOW };
        let width = if keeps_order { 1 } else { width };
        let mut free = vec![0; stage.machines.len()];
        let mut served = Vec::new();
        list.reverse();
        while !list.is_empty() {
            let start = |job: u32| ready[job as usize].max(*free.iter().min().unwrap());
            let score = |entry: &&u32| {
                (start(*entry & MASK) - i64::from(*entry >> JOB_BITS), *entry & MASK)
            };
            let job =
                list.remove(list.iter().take(width).position_min_by_key(score).unwrap()) & MASK;
            let start = start(job);
            let end = start + stage.times[job as usize];
            *free.iter_mut().filter(|free| **free <= start).max().unwrap() = end;
            ready[job as usize] = end;
            served.push((end as u32) << JOB_BITS | job);
        }
        served
    }

    #[test]
    fn each_lane_has_the_lists_of_a_plain_move_and_pass() {
        for seed in 0..100 {
            let mut random = Random::new(seed);
            let jobs = 2 + random.below(30);
            let most_machines = [1, 9, 9][random.below(3)];
            let stages = [(); 3].map(|()| {
                let shifted_times =
                    (0..=MASK).map(|_| (random.below(9) as u32) << JOB_BITS).collect_vec();
                let times = shifted_times[..jobs].iter().map(|time| i64::from(time >> JOB_BITS));
                let machines = (0..=random.below(most_machines) as u32).collect();
                Stage { machines, times: times.collect(), shifted_times }
            });
            let mut lists = [(); 3].map(|()| {
                let entry = |job| (random.below(50) as u32) << JOB_BITS | job;
                let mut list = (0..jobs as u32).map(entry).collect_vec();
                random.shuffle(&mut list);
                list
            });
            let moves = [(); LANES].map(|()| {
                let job = random.below(jobs);
                let target = (job + 1 + random.below(jobs - 1)) % jobs;
                JobMove { job: job as u32, target: target as u32, is_swap: random.chance(0.5) }
            });
            let (lane, is_reversed) = (random.below(LANES), random.chance(0.5));
            let keeps_order = stages.iter().all(|stage| stage.machines.len() == 1);
            let mut passes = Passes::new(stages.into(), JOB_BITS);
            passes.load_moved(&lists.concat(), &moves);
            passes.pass(is_reversed);
            let mut ready = vec![0; jobs];
            for stage in if is_reversed { [2, 1, 0] } else { [0, 1, 2] } {
                plain_move(&mut lists[stage], moves[lane]);
                lists[stage] = plain_serve(
                    &passes.stages[stage],
                    keeps_order,
                    lists[stage].clone(),
                    &mut ready,
                );
            }
            assert_eq!(passes.lane(lane), lists.concat());
        }
    }
}
