//! The guide of the beam search for total flow time, after Libralesso, Focke, Secardin and Jost
//! (2020). It extends prefixes, and ranks them by their flow time plus the delay that their idle
//! time causes to the remaining jobs.
//!
//! Total tardiness equals flow time plus earliness minus a constant, so the same guide serves it
//! (Fernandez-Viagas, Valente and Framinan 2018). The best weights vary widely between instances,
//! so a run with one objective tunes them.

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, f32x16};
use paretolab_problems::{FlowShop, Random};

use super::beam::{self, FRONT, Guide, Lanes, Table};
use super::weights::Weights;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// The weights of the guide, in this order: idle time, the factor by which that weight grows from
/// the first position to the last, earliness, its growth factor, the weight of the first machine's
/// idle time relative to the last machine's, and the preference for short jobs.
type SumWeights = Weights<6>;

/// Initial weights, in the order of [`SumWeights`].
const FIRST_WEIGHTS: SumWeights = Weights([1.0, 1.8, 1.2, 1.0, 1.5, 1.0]);
/// Largest factor by which a trial's weight differs from the current one.
const LEARNING_SPREAD: f64 = 3.0;
/// Divisor on the logarithm of the preference for short jobs, to which results are very sensitive.
const BREVITY_DAMPING: f64 = 5.0;
/// Number of orders that a beam returns. They differ in the other objectives.
const FINALISTS: usize = 16;

/// The part of an order that a beam rearranges, and how the makespan enters its guide.
pub(super) struct Window<'a> {
    pub(super) order: &'a [u32],
    pub(super) span: Range<usize>,
    /// Weight of the makespan. Idle time is charged as if it delayed this many more jobs.
    pub(super) makespan_weight: f64,
    /// Cost per unit by which the makespan's lower bound exceeds `limit`.
    pub(super) penalty: f32,
    pub(super) limit: f32,
}

impl<'a> Window<'a> {
    pub(super) fn whole(order: &'a [u32]) -> Self {
        Self { order, span: 0..order.len(), makespan_weight: 0.0, penalty: 0.0, limit: 0.0 }
    }
}

pub(super) struct SumBeams<'a> {
    times: &'a [Vec<i64>],
    /// The due date of each job. All are 0 for the flow time.
    dues: Vec<i64>,
    /// The index of the objective.
    pub(super) objective: usize,
    weights: SumWeights,
}

impl<'a> SumBeams<'a> {
    pub(super) fn new(times: &'a [Vec<i64>], dues: Vec<i64>, objective: usize) -> Self {
        Self { times, dues, objective, weights: FIRST_WEIGHTS }
    }

    pub(super) fn widest(&self) -> usize {
        beam::widest(self.times.len(), 2 * self.times[0].len() + SUMS)
    }

    pub(super) fn learn(
        &mut self,
        search: &mut Search<FlowShop>,
        width: usize,
    ) -> Result<(), BudgetEnded> {
        let all = Vec::from_iter(0..self.times.len() as u32);
        let random = Random::new(search.random.bits());
        self.weights = self.weights.next_generation(LEARNING_SPREAD, random, |weights| {
            let orders = self.run(search, weights, &Window::whole(&all), width, 1)?;
            orders
                .first()
                .map_or(Ok(i64::MAX), |order| Ok(search.try_evaluate(order)?[self.objective]))
        })?;
        Ok(())
    }

    /// Returns a few good orders that differ from `window.order` only inside the window.
    pub(super) fn construct(
        &self,
        search: &mut Search<FlowShop>,
        window: &Window,
        width: usize,
    ) -> Result<Vec<Vec<u32>>, BudgetEnded> {
        let weights = self.weights.jittered(&mut search.random);
        self.run(search, weights, window, width, FINALISTS)
    }

    fn run(
        &self,
        search: &mut Search<FlowShop>,
        weights: SumWeights,
        window: &Window,
        width: usize,
        finalists: usize,
    ) -> Result<Vec<Vec<u32>>, BudgetEnded> {
        let machines = self.times[0].len();
        search.ledger.meter.work(self.times.len() * machines)?;
        let [.., slope, brevity] = weights.0;
        let share = |machine: usize| libm::pow(slope, -(machine as f64) / machines as f64);
        let total: f64 = (0..machines).map(share).sum();
        let shares: Vec<f32> =
            (0..machines).map(|machine| (share(machine) / total) as f32).collect();
        let forgiven = (1.0 - libm::log(brevity) / BREVITY_DAMPING) as f32;
        let row = |&job: &u32| {
            let times = self.times[job as usize].iter().map(|&time| time as f32);
            let work: f32 = times.clone().zip(&shares).map(|(time, share)| time * share).sum();
            times.chain([self.dues[job as usize] as f32, work * forgiven]).collect()
        };
        let free = &window.order[window.span.clone()];
        let rows: Vec<_> = free.iter().map(row).collect();
        let mut guide = SumGuide {
            root: self.root(window),
            window,
            weights,
            shares,
            idle_cost: 0.0,
            earliness_cost: 0.0,
            base: [0.0; SUMS],
        };
        let whole = |inner: Vec<u32>| {
            let mut order = window.order.to_vec();
            order.splice(window.span.clone(), inner.iter().map(|&row| free[row as usize]));
            order
        };
        Ok(beam::search(search, &mut guide, &rows, width, finalists)?
            .into_iter()
            .map(whole)
            .collect())
    }

    fn root(&self, Window { order, span, .. }: &Window) -> Vec<f32> {
        let machines = self.times[0].len();
        let mut free = vec![0; machines];
        let mut rest = vec![0; machines];
        let append = |end: i64, (free, time): (&mut i64, &i64)| {
            *free = end.max(*free) + time;
            *free
        };
        for &job in &order[..span.start] {
            free.iter_mut().zip(&self.times[job as usize]).fold(0, append);
        }
        for &job in order[span.end..].iter().rev() {
            rest.iter_mut().zip(&self.times[job as usize]).rev().fold(0, append);
        }
        for &job in &order[span.clone()] {
            rest.iter_mut().zip(&self.times[job as usize]).for_each(|(rest, time)| *rest += time);
        }
        free.into_iter().chain(rest).map(|time| time as f32).chain([0.0; SUMS]).collect()
    }
}

/// A node holds the time at which each machine is free, a lower bound on each machine's remaining
/// time, and then this many sums: flow time, earliness and work. A job's row holds its processing
/// times, its due date and its work, which is a weighted mean of those times.
const SUMS: usize = 3;

struct SumGuide<'a> {
    root: Vec<f32>,
    window: &'a Window<'a>,
    weights: SumWeights,
    /// The weight of each machine's idle time. The weights sum to 1.
    shares: Vec<f32>,
    idle_cost: f32,
    earliness_cost: f32,
    /// The sums of one parent. All children subtract them, so that their own stay small enough to
    /// be precise as `f32`.
    base: [f32; SUMS],
}

impl Guide for SumGuide<'_> {
    fn root(&self) -> Vec<f32> {
        self.root.clone()
    }

    fn begin_layer(&mut self, placed: usize, parent: &[f32]) {
        let Window { order, span, makespan_weight, .. } = self.window;
        let left = order.len() - span.start - placed - 1;
        let progress = (span.start + placed) as f64 / order.len() as f64;
        let [idle, idle_growth, earliness, earliness_growth, ..] = self.weights.0;
        let now = |weight: f64, growth: f64| weight * libm::pow(growth, progress - 0.5);
        self.idle_cost = (now(idle, idle_growth) * (left as f64 + makespan_weight)) as f32;
        self.earliness_cost =
            if placed + 1 == span.len() { 1.0 } else { now(earliness, earliness_growth) as f32 };
        self.base.copy_from_slice(&parent[2 * self.shares.len()..]);
    }

    #[inline(always)]
    fn price<S: Simd>(
        &mut self,
        simd: S,
        node: &[f32],
        table: &Table,
        open: &[u16],
        guides: &mut [Lanes],
    ) -> usize {
        let machines = self.shares.len();
        let (free, others) = node.split_at(machines);
        let (rest, sums) = others.split_at(machines);
        let so_far = sums[0] + self.earliness_cost * sums[1] - self.idle_cost * sums[2];
        let zero = f32x16::splat(simd, 0.0);
        // Two blocks are priced together, so that the processor can overlap their dependent
        // additions.
        for first in (0..open.len()).step_by(2) {
            let blocks = [table.block(first), table.block(first + 1)];
            let mut ends = [zero; 2];
            let mut mean_ends = [zero; 2];
            let mut bounds = [zero; 2];
            let times = blocks[0].iter().zip(blocks[1]);
            for (((&free, &rest), &share), (one, other)) in
                free.iter().zip(rest).zip(&self.shares).zip(times)
            {
                for (half, times) in [one, other].into_iter().enumerate() {
                    let starts = ends[half].max(free);
                    bounds[half] = bounds[half].max(starts + rest);
                    ends[half] = starts + f32x16::load_array_ref(simd, times);
                    mean_ends[half] += ends[half] * share;
                }
            }
            for half in 0..2 {
                let due = f32x16::load_array_ref(simd, &blocks[half][machines]);
                let work = f32x16::load_array_ref(simd, &blocks[half][machines + 1]);
                let guide = (ends[half] + so_far)
                    + (due - ends[half]).max(0.0) * self.earliness_cost
                    + (mean_ends[half] - work) * self.idle_cost
                    + (bounds[half] - self.window.limit).max(0.0) * self.window.penalty;
                guides[first + half] = guide.to_array();
            }
        }
        FRONT
    }

    fn grow(&self, node: &mut [f32], job: &[f32], _: usize) {
        let machines = self.shares.len();
        let (free, others) = node.split_at_mut(machines);
        let (rest, sums) = others.split_at_mut(machines);
        rest.iter_mut().zip(job).for_each(|(rest, time)| *rest -= time);
        let mut end = 0.0;
        for (free, time) in free.iter_mut().zip(job) {
            end = if end > *free { end } else { *free } + time;
            *free = end;
        }
        let added = [end, (job[machines] - end).max(0.0), job[machines + 1]];
        for (sum, (added, base)) in sums.iter_mut().zip(added.into_iter().zip(self.base)) {
            *sum += added - base;
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use paretolab_problems::{DueFactor, Model, Objective, Shop, generate};

    use super::*;

    #[test]
    fn a_beam_wide_enough_for_all_ranks_first_the_best_order_of_enumeration() {
        let objectives = [Objective::TotalFlowTime, Objective::TotalTardiness];
        for (seed, objective) in itertools::iproduct!(0..40, objectives) {
            // With more jobs, a near-duplicate that is dropped may be the one that leads to the best.
            let instance = generate::flow_shop(3, 1 + seed as usize % 6, seed).unwrap();
            let instance = instance.with_due_factor(DueFactor::Fixed(1.3)).unwrap();
            let (Ok(Model::FlowShop(model)), Shop::FlowShop { times, .. }) =
                (Model::new(&instance, &[objective]), instance.shop())
            else {
                unreachable!()
            };
            let dues = instance.jobs().iter().map(|job| job.due);
            let dues = dues.map(|due| due.filter(|_| objective.needs_due_dates()).unwrap_or(0));
            let beams = SumBeams::new(times, dues.collect(), 0);
            let search = &mut Search::new(model, crate::Budget::evaluations(u64::MAX), seed);
            let best = beams.run(search, FIRST_WEIGHTS, &Window::whole(&[0, 1, 2]), 6, 1).unwrap();
            let plain = |order: Vec<u32>| instance.values(&[objective], &order.into()).unwrap()[0];
            assert_eq!(best.into_iter().map(plain).min(), (0..3).permutations(3).map(plain).min());
        }
    }
}
