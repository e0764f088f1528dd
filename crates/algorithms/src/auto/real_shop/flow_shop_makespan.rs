//! The makespan of a flow shop with setups. Each step removes a block of jobs, prices all its
//! positions with heads and tails (Taillard 1990), and draws one of them with a probability
//! proportional to exp(−makespan / temperature). The temperature falls geometrically.

use paretolab_problems::{Instance, Random, RealFlowShop};

use crate::Search;
use crate::auto::cooling;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;

/// Initial temperature, as a multiple of the mean processing time of an operation.
const INITIAL_TEMPERATURE: f64 = 0.25;
/// Probability that a step moves one job instead of a block.
const LONE_JOB_RATE: f64 = 0.5;
/// Largest number of jobs in a block.
const LONGEST_BLOCK: usize = 10;
/// A position is skipped if it raises the makespan by more than this multiple of the temperature.
const HOPELESS: f64 = 6.0;

pub(super) struct BlockInsertion {
    machines: usize,
    /// `[job][machine]`.
    times: Vec<i64>,
    family_of: Vec<usize>,
    /// `[from][to][machine]`. The last family stands for the start and the end of the order.
    setups: Vec<i64>,
    edge: usize,
    mean_time: f64,
    /// Heads and tails of the order without the block, indexed by position and machine. A head is
    /// the completion time before a position, and a tail is the time needed after it.
    heads: Vec<i64>,
    tails: Vec<i64>,
    /// The order for which the heads and tails were computed.
    timed: Vec<u32>,
    ends: Vec<i64>,
}

impl BlockInsertion {
    pub(super) fn new(instance: &Instance) -> Self {
        let jobs = instance.jobs().len();
        let machines = instance.machines().len();
        let edge = instance.families().len().max(1);
        let setup = |cell: usize| {
            let (pair, machine) = (cell / machines, cell % machines);
            let from = Some(pair / (edge + 1)).filter(|&from| from < edge).or(instance
                .features()
                .initial
                .get(machine)
                .copied()
                .flatten());
            instance.setups_on(machine).get(from?)?.get(pair % (edge + 1)).copied()
        };
        let times: Vec<i64> =
            (0..jobs).flat_map(|job| instance.route(job)).map(|choices| choices[0].time).collect();
        Self {
            machines,
            mean_time: times.iter().sum::<i64>() as f64 / times.len() as f64,
            times,
            family_of: (0..jobs)
                .map(|job| instance.family_of().get(job).copied().unwrap_or(0))
                .collect(),
            setups: (0..(edge + 1).pow(2) * machines)
                .map(|cell| setup(cell).unwrap_or(0))
                .collect(),
            edge,
            heads: vec![0; (jobs + 1) * machines],
            tails: vec![0; (jobs + 1) * machines],
            timed: Vec::new(),
            ends: vec![0; machines],
        }
    }

    #[inline(always)]
    fn setups(&self, from: Option<&u32>, to: Option<&u32>) -> &[i64] {
        let family = |job: Option<&u32>| job.map_or(self.edge, |&job| self.family_of[job as usize]);
        &self.setups[(family(from) * (self.edge + 1) + family(to)) * self.machines..]
            [..self.machines]
    }

    #[inline(always)]
    fn times(&self, job: u32) -> &[i64] {
        &self.times[job as usize * self.machines..][..self.machines]
    }

    /// Updates the heads and tails. Tails are indexed from the end, so that both can keep the part
    /// that this order shares with the previous one.
    fn time(&mut self, order: &[u32]) {
        let width = self.machines;
        let (mut heads, mut tails) =
            (std::mem::take(&mut self.heads), std::mem::take(&mut self.tails));
        let same_heads = order.iter().zip(&self.timed).take_while(|(a, b)| a == b).count();
        let same_tails =
            order.iter().rev().zip(self.timed.iter().rev()).take_while(|(a, b)| a == b).count();
        for place in same_heads..order.len() {
            let (before, after) = heads[place * width..].split_at_mut(width);
            let steps = self
                .setups(order[..place].last(), order.get(place))
                .iter()
                .zip(self.times(order[place]));
            let mut end = 0;
            for ((new, old), (setup, time)) in after.iter_mut().zip(&*before).zip(steps) {
                end = (old + setup).max(end) + time;
                *new = end;
            }
        }
        for count in same_tails..order.len() {
            let place = order.len() - 1 - count;
            let (after, before) = tails[count * width..].split_at_mut(width);
            let steps = self
                .setups(order.get(place), order.get(place + 1))
                .iter()
                .zip(self.times(order[place]));
            let mut tail = 0;
            for ((new, old), (setup, time)) in
                before[..width].iter_mut().zip(&*after).zip(steps).rev()
            {
                tail = (old + setup).max(tail) + time;
                *new = tail;
            }
        }
        (self.heads, self.tails) = (heads, tails);
        order.clone_into(&mut self.timed);
    }

    /// Returns the makespan with the block inserted at `place`. It stops early, with some value
    /// above `limit`, once the makespan is known to exceed that.
    #[inline(always)]
    fn makespan(&self, block: &[u32], place: usize, limit: i64, ends: &mut [i64]) -> i64 {
        let width = self.machines;
        let order = &self.timed;
        let mut before = order[..place].last();
        let mut heads = &self.heads[place * width..][..width];
        let Some((last, others)) = block.split_last() else { return 0 };
        if !others.is_empty() {
            ends.copy_from_slice(heads);
            for job in others {
                let mut end = 0;
                for ((free, setup), time) in
                    ends.iter_mut().zip(self.setups(before, Some(job))).zip(self.times(*job))
                {
                    end = (*free + setup).max(end) + time;
                    *free = end;
                }
                before = Some(job);
            }
            heads = ends;
        }
        let coming = heads.iter().zip(self.setups(before, Some(last))).zip(self.times(*last));
        let leaving = self
            .setups(Some(last), order.get(place))
            .iter()
            .zip(&self.tails[(order.len() - place) * width..]);
        let (mut end, mut makespan) = (0, 0);
        for (((free, setup), time), (next_setup, tail)) in coming.zip(leaving) {
            end = (free + setup).max(end) + time;
            makespan = makespan.max(end + next_setup + tail);
            if makespan > limit {
                break;
            }
        }
        makespan
    }

    /// Moves a block, and returns the new makespan.
    fn step(
        &mut self,
        order: &mut Vec<u32>,
        block: std::ops::Range<usize>,
        temperature: f64,
        random: &mut Random,
    ) -> i64 {
        let home = block.start;
        let block: Vec<u32> = order.drain(block).collect();
        self.time(order);
        let mut ends = std::mem::take(&mut self.ends);
        let mut noisy =
            |makespan: i64| metropolis::heat_bath_score(makespan as f64, temperature, random);
        let present = self.makespan(&block, home, i64::MAX, &mut ends);
        let mut best = (noisy(present), home, present);
        let limit = present + (HOPELESS * temperature) as i64;
        for place in (0..=order.len()).filter(|&place| place != home) {
            let makespan = self.makespan(&block, place, limit, &mut ends);
            if makespan <= limit {
                let drawn = noisy(makespan);
                best = if drawn < best.0 { (drawn, place, makespan) } else { best };
            }
        }
        self.ends = ends;
        order.splice(best.1..best.1, block);
        best.2
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<RealFlowShop>,
        mut order: Vec<u32>,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let mut best = i64::MAX;
        for (temperature, evaluations) in
            cooling::levels(INITIAL_TEMPERATURE * self.mean_time, effort)
        {
            let end = search.spent() + evaluations;
            while search.spent() < end {
                let random = &mut search.random;
                let length = if random.chance(LONE_JOB_RATE) {
                    1
                } else {
                    2 + random.below(LONGEST_BLOCK - 1)
                }
                .min(order.len());
                let start = random.below(order.len() - length + 1);
                let makespan = self.step(&mut order, start..start + length, temperature, random);
                search.ledger.spend(order.len() - length + 1)?;
                if makespan < best {
                    best = makespan;
                    search.try_evaluate(&order)?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::Objective;
    use paretolab_problems::generate::{self, Feature, SetupClass};

    use super::*;

    #[test]
    fn heads_and_tails_give_the_plain_makespan() {
        for seed in 0..30 {
            let mut random = Random::new(seed);
            let jobs = 3 + random.below(9);
            let plain = generate::flow_shop(jobs, 1 + random.below(5), seed).unwrap();
            let instance =
                generate::with_features(&plain, &[Feature::Setups], 3, SetupClass::Medium, seed)
                    .unwrap();
            let mut insertion = BlockInsertion::new(&instance);
            let mut order: Vec<u32> = (0..jobs as u32).collect();
            for _ in 0..30 {
                let start = random.below(jobs);
                let block = start..start + 1 + random.below(jobs - start);
                let makespan = insertion.step(&mut order, block, 50.0, &mut random);
                assert_eq!(
                    instance.values(&[Objective::Makespan], &order.clone().into()).unwrap(),
                    [makespan]
                );
            }
        }
    }
}
