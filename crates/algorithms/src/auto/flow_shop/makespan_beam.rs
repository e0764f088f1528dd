//! The guide of the beam search for the makespan, which fixes jobs at both ends of the order. The
//! lower bound, the choice of the end to extend and the guide follow Libralesso, Focke, Secardin
//! and Jost (2020).

use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x16, mask32x16};
use paretolab_problems::{FlowShop, Random};

use super::beam::{self, BACK, FRONT, Guide, LANES, Lanes, Table};
use super::weights::Weights;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Numbers that a node holds for each machine, at the three offsets below.
const CELLS: usize = 5;
/// Offset of the time that the fixed jobs span on the machine, for the front and then the back.
const SPAN: usize = 0;
/// Offset of the machine's idle time among the fixed jobs, for the front and then the back.
const IDLE: usize = 2;
/// Offset of the processing time of the jobs that are not yet fixed.
const LEFT: usize = 4;

/// Initial weights of the idle time and of the lower bound.
const FIRST_WEIGHTS: Weights<2> = Weights([0.3, 1.0]);
/// Largest factor by which a trial's weight differs from the current one.
const LEARNING_SPREAD: f64 = 15.0;

pub(super) struct MakespanBeams {
    rows: Vec<Vec<f32>>,
    /// The index of the objective.
    pub(super) objective: usize,
    /// The weights of the idle time and of the lower bound. The bound should count most where one
    /// machine is far busier than the rest.
    weights: Weights<2>,
}

impl MakespanBeams {
    pub(super) fn new(times: &[Vec<i64>], objective: usize) -> Self {
        let row = |times: &Vec<i64>| times.iter().map(|&time| time as f32).collect();
        Self { rows: times.iter().map(row).collect(), objective, weights: FIRST_WEIGHTS }
    }

    pub(super) fn widest(&self) -> usize {
        beam::widest(self.rows.len(), CELLS * self.rows[0].len())
    }

    pub(super) fn learn(
        &mut self,
        search: &mut Search<FlowShop>,
        width: usize,
    ) -> Result<(), BudgetEnded> {
        let random = Random::new(search.random.bits());
        self.weights = self.weights.next_generation(LEARNING_SPREAD, random, |weights| {
            let found = self.run(search, weights, width, f32::INFINITY)?;
            found.map_or(Ok(i64::MAX), |order| Ok(search.try_evaluate(&order)?[self.objective]))
        })?;
        Ok(())
    }

    /// An order that beats `record`, if a beam of this width finds one.
    pub(super) fn order_below(
        &self,
        search: &mut Search<FlowShop>,
        width: usize,
        record: i64,
    ) -> Result<Option<Vec<u32>>, BudgetEnded> {
        let weights = self.weights.jittered(&mut search.random);
        self.run(search, weights, width, record as f32)
    }

    fn run(
        &self,
        search: &mut Search<FlowShop>,
        Weights([idle_weight, bound_weight]): Weights<2>,
        width: usize,
        record: f32,
    ) -> Result<Option<Vec<u32>>, BudgetEnded> {
        let mut guide = MakespanGuide {
            rows: &self.rows,
            record,
            target: search.least(self.objective) as f32,
            idle_weight: idle_weight as f32,
            bound_weight: bound_weight as f32,
            progress: 0.0,
            bounds: [(); 2].map(|()| vec![[0.0; LANES]; self.rows.len().div_ceil(LANES)]),
        };
        Ok(beam::search(search, &mut guide, &self.rows, width, 1)?.pop())
    }
}

struct MakespanGuide<'a> {
    rows: &'a [Vec<f32>],
    /// The makespan to beat.
    record: f32,
    /// The least makespan so far.
    target: f32,
    idle_weight: f32,
    bound_weight: f32,
    /// The share of the jobs that are fixed. As it grows, the bound takes over from the idle time as the guide.
    progress: f32,
    /// The lower bound of each child, indexed by side and by block of lanes.
    bounds: [Vec<Lanes>; 2],
}

impl MakespanGuide<'_> {
    /// Fills in the bounds, and returns the side with the fewer children that can meet the target.
    #[inline(always)]
    fn bound_children<S: Simd>(
        &mut self,
        simd: S,
        machines: &[[f32; CELLS]],
        table: &Table,
        open: &[u16],
    ) -> usize {
        let zero = f32x16::splat(simd, 0.0);
        let mut counts = [0; 2];
        let mut sums = [zero; 2];
        for (block, &jobs) in open.iter().enumerate().filter(|block| *block.1 != 0) {
            let steps = machines.iter().zip(table.block(block));
            let mut ends = [zero; 2];
            let mut bounds = [zero; 2];
            for (forward, backward) in steps.clone().zip(steps.rev()) {
                for (side, (machine, times)) in [(FRONT, forward), (BACK, backward)] {
                    let starts = ends[side].max(machine[SPAN + side]);
                    let rest = machine[LEFT] + machine[SPAN + 1 - side];
                    bounds[side] = bounds[side].max(starts + rest);
                    ends[side] = starts + f32x16::load_array_ref(simd, times);
                }
            }
            let is_open = mask32x16::from_bitmask(simd, jobs.into());
            for side in [FRONT, BACK] {
                counts[side] +=
                    (bounds[side].simd_lt(self.target) & is_open).to_bitmask().count_ones();
                sums[side] += is_open.select(bounds[side], zero);
                self.bounds[side][block] = bounds[side].to_array();
            }
        }
        let total = |side: usize| sums[side].to_array().iter().sum::<f32>();
        usize::from((counts[BACK], total(FRONT)) < (counts[FRONT], total(BACK)))
    }
}

/// Returns, for each child, the sum over the machines of idle time divided by span.
#[inline(always)]
fn idle_shares<'a, S: Simd>(
    simd: S,
    steps: impl Iterator<Item = (&'a [f32; CELLS], &'a Lanes)>,
    side: usize,
) -> f32x16<S> {
    let mut ends = f32x16::splat(simd, 0.0);
    let mut shares = ends;
    for (machine, times) in steps {
        let starts = ends.max(machine[SPAN + side]);
        ends = starts + f32x16::load_array_ref(simd, times);
        shares += (starts - (machine[SPAN + side] - machine[IDLE + side])) / ends.max(1.0);
    }
    shares
}

impl Guide for MakespanGuide<'_> {
    fn root(&self) -> Vec<f32> {
        let machine = |machine: usize| {
            let mut cells = [0.0; CELLS];
            cells[LEFT] = self.rows.iter().map(|job| job[machine]).sum();
            cells
        };
        (0..self.rows[0].len()).flat_map(machine).collect()
    }

    fn begin_layer(&mut self, placed: usize, _: &[f32]) {
        self.progress = (placed + 1) as f32 / self.rows.len() as f32;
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
        let machines = node.as_chunks::<CELLS>().0;
        let side = self.bound_children(simd, machines, table, open);
        // A side with no job yet counts as fully idle. Otherwise the beam would never extend it.
        let idle_share = |machine: &[f32; CELLS]| match machine[SPAN + 1 - side] {
            0.0 => 1.0,
            span => machine[IDLE + 1 - side] / span,
        };
        let other_side: f32 = machines.iter().map(idle_share).sum();
        let idle_weight = self.idle_weight * (1.0 - self.progress);
        let never = f32x16::splat(simd, f32::INFINITY);
        for (block, &jobs) in open.iter().enumerate().filter(|block| *block.1 != 0) {
            let bounds = f32x16::load_array_ref(simd, &self.bounds[side][block]);
            let is_alive = bounds.simd_lt(self.record) & mask32x16::from_bitmask(simd, jobs.into());
            if is_alive.to_bitmask() == 0 {
                guides[block] = never.to_array();
                continue;
            }
            let steps = machines.iter().zip(table.block(block));
            let idle = match side {
                FRONT => idle_shares(simd, steps, FRONT),
                _ => idle_shares(simd, steps.rev(), BACK),
            };
            let guide =
                bounds * ((idle + other_side) * idle_weight + self.progress + self.bound_weight);
            guides[block] = is_alive.select(guide, never).to_array();
        }
        side
    }

    fn grow(&self, node: &mut [f32], job: &[f32], side: usize) {
        let mut end = 0.0;
        let append = |(machine, time): (&mut [f32; CELLS], &f32)| {
            let span = machine[SPAN + side];
            let start = if end > span { end } else { span };
            end = start + time;
            machine[IDLE + side] += start - span;
            machine[SPAN + side] = end;
            machine[LEFT] -= time;
        };
        let steps = node.as_chunks_mut::<CELLS>().0.iter_mut().zip(job);
        if side == FRONT { steps.for_each(append) } else { steps.rev().for_each(append) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beam_wide_enough_for_all_beats_a_record_exactly_if_enumeration_does() {
        use itertools::Itertools;
        use paretolab_problems::{Model, Objective, Shop, generate};

        // With more jobs, `drop_twins` could drop the node that leads to the optimum.
        for (seed, machines) in (0..80).zip([1, 2, 5, 9].into_iter().cycle()) {
            let instance = generate::flow_shop(3, machines, seed).unwrap();
            let objectives = [Objective::Makespan];
            let (Ok(Model::FlowShop(model)), Shop::FlowShop { times, .. }) =
                (Model::new(&instance, &objectives), instance.shop())
            else {
                unreachable!()
            };
            let makespan =
                |order: Vec<u32>| instance.values(&objectives, &order.into()).unwrap()[0];
            let least = (0..3).permutations(3).map(makespan).min().unwrap();
            let mut run = Search::new(model, crate::Budget::evaluations(u64::MAX), seed);
            assert_eq!(
                [least, least + 1].map(|record| MakespanBeams::new(times, 0)
                    .order_below(&mut run, 6, record)
                    .unwrap()
                    .map(makespan)),
                [None, Some(least)]
            );
        }
    }
}
