//! Insertion local search for the makespan, which prices all positions of 16 jobs at once. Each
//! vector lane removes a different job and computes Taillard's heads and tails. Only one of the 16
//! moves is made, but most jobs have no better position, so little work is wasted.

use fearless_simd::{Level, Select, Simd, SimdBase, dispatch, i32x16};
use paretolab_problems::{FlowShop, Move};

use super::beam::LANES;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Largest number of operations for which this search is used. Beyond it the tails no longer fit in
/// the cache.
const MOST_OPERATIONS: usize = 100_000;

type Lanes = [i32; LANES];

pub(super) struct Reinsertion {
    /// Processing times, indexed by job and machine.
    times: Vec<i32>,
    /// The time that the jobs from a position onwards need, indexed by position and machine.
    tails: Vec<Lanes>,
    /// For each machine, the time at which it is free. `own` holds the removed job's time on it.
    free: Vec<Lanes>,
    own: Vec<Lanes>,
    level: Level,
}

impl Reinsertion {
    /// `None` for a shop that does not fit the lanes.
    pub(super) fn new(times: &[Vec<i64>]) -> Option<Self> {
        let machines = times[0].len();
        let work: i64 = times.iter().flatten().sum();
        let fits = times.len() * machines <= MOST_OPERATIONS && work < i32::MAX.into();
        (fits && times.len() > 1).then(|| Self {
            times: times.iter().flatten().map(|&time| time as i32).collect(),
            tails: vec![[0; LANES]; times.len() * machines],
            free: vec![[0; LANES]; machines],
            own: vec![[0; LANES]; machines],
            level: Level::new(),
        })
    }

    /// Moves jobs until no move improves or the evaluation count reaches `end`, and returns the
    /// makespan. Orders that beat `record` are offered to the front.
    pub(super) fn descend(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        record: i64,
        end: u64,
    ) -> Result<i64, BudgetEnded> {
        let mut jobs = order.clone();
        search.random.shuffle(&mut jobs);
        let mut jobs = jobs.iter().cycle();
        let mut position_of = vec![0; order.len()];
        let mut makespan = i32::MAX;
        let mut without_gain = 0;
        while without_gain < order.len() {
            (0..).zip(&*order).for_each(|(position, &job)| position_of[job as usize] = position);
            let from =
                [(); LANES].map(|()| jobs.next().map_or(0, |&job| position_of[job as usize]));
            search.ledger.spend(LANES.min(order.len()) * (order.len() - 1))?;
            let priced = dispatch!(self.level, simd => self.best_places(simd, order, &from));
            let best = (0..LANES).min_by_key(|&lane| priced.makespans[lane]).unwrap_or(0);
            makespan = priced.present.min(priced.makespans[best]);
            without_gain = if makespan < priced.present { 0 } else { without_gain + LANES };
            // A move that keeps the makespan is also made, so that the search can cross plateaus.
            if priced.makespans[best] <= priced.present {
                Move::insertion(from[best] as usize, priced.places[best] as usize).apply(order);
            }
            if without_gain == 0 && i64::from(makespan) < record {
                search.try_evaluate(order)?;
            }
            if search.spent() > end {
                break;
            }
        }
        Ok(makespan.into())
    }

    /// For the job at each position of `from`, its best other place.
    #[inline(always)]
    fn best_places<S: Simd>(&mut self, simd: S, order: &[u32], from: &Lanes) -> Places {
        let machines = self.free.len();
        let times_at = |position: usize| {
            &self.times[order[position.min(order.len() - 1)] as usize * machines..][..machines]
        };
        for (lane, &position) in from.iter().enumerate() {
            let times = times_at(position as usize);
            self.own.iter_mut().zip(times).for_each(|(own, &time)| own[lane] = time);
        }
        let splat = |value: i32| i32x16::splat(simd, value);
        let load = |lanes: &Lanes| i32x16::load_array_ref(simd, lanes);
        let from = load(from);
        for place in (0..order.len() - 1).rev() {
            let is_before = splat(place as i32).simd_lt(from);
            let (tails, behind) = self.tails[place * machines..].split_at_mut(machines);
            let times = times_at(place).iter().zip(times_at(place + 1));
            let mut tail = splat(0);
            for ((out, behind), (&this, &next)) in
                tails.iter_mut().zip(&behind[..machines]).zip(times).rev()
            {
                tail = tail.max(load(behind)) + is_before.select(splat(this), splat(next));
                tail.store_array(out);
            }
        }
        self.free.fill([0; LANES]);
        let mut least = splat(i32::MAX);
        let mut least_paths = splat(0);
        let mut places = splat(0);
        let mut present = splat(0);
        for (place, tails) in self.tails.chunks_exact(machines).enumerate() {
            let here = splat(place as i32);
            let is_before = here.simd_lt(from);
            let times = times_at(place).iter().zip(times_at(place + 1));
            let [mut end, mut next_end, mut makespan, mut paths] = [splat(0); 4];
            for (((free, own), tail), (&this, &next)) in
                self.free.iter_mut().zip(&self.own).zip(tails).zip(times)
            {
                end = end.max(load(free)) + load(own);
                makespan = makespan.max(end + load(tail));
                paths += end + load(tail);
                next_end = next_end.max(load(free)) + is_before.select(splat(this), splat(next));
                next_end.store_array(free);
            }
            // Ties go to the position with the least sum, over the machines, of the longest path
            // through the inserted job.
            let is_own = here.simd_eq(from);
            let is_better = (makespan.simd_lt(least)
                | (makespan.simd_eq(least) & paths.simd_lt(least_paths)))
                & !is_own;
            present = is_own.select(makespan, present);
            least = is_better.select(makespan, least);
            least_paths = is_better.select(paths, least_paths);
            places = is_better.select(here, places);
        }
        Places {
            present: present.to_array()[0],
            makespans: least.to_array(),
            places: places.to_array(),
        }
    }
}

struct Places {
    /// The makespan with no move.
    present: i32,
    makespans: Lanes,
    places: Lanes,
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Objective, Random, Shop, generate};

    use super::*;

    #[test]
    fn each_lane_finds_the_best_other_place_of_the_plain_schedule() {
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let jobs = 2 + random.below(20);
            let instance = generate::flow_shop(jobs, 1 + random.below(6), seed).unwrap();
            let Shop::FlowShop { times, .. } = instance.shop() else { unreachable!() };
            let order = Vec::from_iter((0..jobs as u32).rev());
            let makespan = |from: i32, to: i32| {
                let mut moved = order.clone();
                Move::insertion(from as usize, to as usize).apply(&mut moved);
                instance.values(&[Objective::Makespan], &moved.into()).unwrap()[0] as i32
            };
            let from = [(); LANES].map(|()| random.below(jobs) as i32);
            let mut kernel = Reinsertion::new(times).unwrap();
            for level in [Level::baseline(), Level::new()] {
                let priced = dispatch!(level, simd => kernel.best_places(simd, &order, &from));
                assert_eq!(priced.present, makespan(0, 0));
                for (lane, &from) in from.iter().enumerate() {
                    let others = (0..jobs as i32).filter(|&to| to != from);
                    assert_eq!(
                        others.map(|to| makespan(from, to)).min(),
                        Some(priced.makespans[lane])
                    );
                    assert_eq!(makespan(from, priced.places[lane]), priced.makespans[lane]);
                }
            }
        }
    }
}
