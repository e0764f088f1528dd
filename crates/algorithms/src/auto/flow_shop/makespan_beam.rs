//! Beam search for the makespan, which fixes jobs at both ends of the order. The bound, the choice
//! of the end and the guide follow Libralesso, Focke, Secardin and Jost (2020). A beam costs
//! O(width × n²m / 16).
//!
//! Times are floats, so that all children of a node are priced in vector lanes. Past 2²⁴ they are
//! rounded, which can only mislead the guide: the caller prices the result exactly.

use fearless_simd::{Level, Select, Simd, SimdBase, SimdMask, dispatch, f32x16, mask32x16};
use paretolab_problems::FlowShop;

use super::BEAM_CELLS;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Children priced for each evaluation of a round, in all beams and in each, since they are cheap.
const HUNT_EFFORT: u64 = 8;
const BEAM_EFFORT: usize = 4;
/// The share by which a beam must beat the record: at most, and after the record itself has held.
/// A beam spends whatever slack its target leaves, but finds nothing if the target is too low.
const MOST_MARGIN: f64 = 0.01;
const MARGIN_AFTER_FAILURE: f64 = 0.004;
/// Factors on that margin after a beam has met its target, and has not.
const MARGIN_GROWTH: f64 = 1.5;
const MARGIN_DECAY: f64 = 0.3;
/// The least weight of idle time in the guide, and the greatest over that.
const IDLE_WEIGHT: f32 = 0.1;
const IDLE_WEIGHT_SPREAD: f32 = 10.0;

const LANES: usize = 16;
type Lanes = [f32; LANES];

/// One machine's state in a node, for the front and for the back of the order.
#[derive(Clone, Copy, Default)]
struct Machine {
    span: [f32; 2],
    idle: [f32; 2],
    /// The time of the jobs that are not fixed.
    left: f32,
}

#[derive(Clone, Copy)]
struct Child {
    guide: f32,
    parent: u32,
    job: u32,
    /// 0 for the front, and 1 for the back.
    side: u8,
}

/// The nodes of one depth.
#[derive(Default)]
struct Layer {
    machines: Vec<Machine>,
    /// By node, a bit for each job that is not fixed.
    open: Vec<u16>,
}

struct Beam {
    /// By block of jobs and machine.
    times: Vec<Lanes>,
    machines: usize,
    width: usize,
    /// The makespan to beat.
    record: f32,
    idle_weight: f32,
    /// The share of the jobs that are fixed. As it grows, the bound takes over from the idle time as the guide.
    progress: f32,
    /// By side and block, which children can still beat the record, and their bounds.
    bounds: [Vec<(u64, Lanes)>; 2],
    children: Vec<Child>,
    /// No child with a higher guide can stay.
    cutoff: f32,
}

/// Beams with ever lower targets.
pub(super) struct RecordHunt {
    margin: f64,
}

impl Default for RecordHunt {
    fn default() -> Self {
        Self { margin: MOST_MARGIN }
    }
}

impl RecordHunt {
    /// The last order that beat the record of the objective `makespan`, if one did.
    pub(super) fn run(
        &mut self,
        search: &mut Search<FlowShop>,
        times: &[Vec<i64>],
        makespan: usize,
        effort: u64,
    ) -> Result<Option<Vec<u32>>, BudgetEnded> {
        let jobs = times.len();
        let node_cells = 2 * jobs + 6 * times[0].len();
        let beam_width =
            (BEAM_EFFORT * effort as usize / (jobs * jobs)).min(BEAM_CELLS / node_cells).max(1);
        let end = search.spent() + HUNT_EFFORT * effort;
        let mut best = None;
        while search.spent() < end && search.keep_going() {
            let record = search.least(makespan);
            let target = record - (self.margin * record as f64) as i64;
            match order_below(search, times, beam_width, target)? {
                Some(found) => {
                    search.try_evaluate(&found)?;
                    best = Some(found);
                    self.margin = (self.margin * MARGIN_GROWTH).min(MOST_MARGIN);
                }
                None if target == record => {
                    self.margin = MARGIN_AFTER_FAILURE;
                    break;
                }
                None => self.margin *= MARGIN_DECAY,
            }
        }
        Ok(best)
    }
}

/// An order that beats `record`, if a beam of this width finds one.
fn order_below(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    beam_width: usize,
    record: i64,
) -> Result<Option<Vec<u32>>, BudgetEnded> {
    let jobs = times.len();
    let level = Level::new();
    let idle_weight = IDLE_WEIGHT * libm::powf(IDLE_WEIGHT_SPREAD, search.random.unit() as f32);
    let mut beam = Beam::new(times, beam_width, record, idle_weight);
    let mut layer = Layer::root(times);
    let mut next = Layer::default();
    let mut history = Vec::new();
    for fixed in 0..jobs {
        beam.progress = (fixed + 1) as f32 / jobs as f32;
        beam.cutoff = f32::INFINITY;
        let nodes =
            layer.machines.chunks(beam.machines).zip(layer.open.chunks(jobs.div_ceil(LANES)));
        for (parent, (state, open)) in (0..).zip(nodes) {
            search.ledger.spend(jobs - fixed)?;
            dispatch!(level, simd => beam.expand(simd, parent, state, open));
        }
        beam.keep_best();
        if beam.children.is_empty() {
            return Ok(None);
        }
        history.push(beam.grow_layer(&layer, &mut next));
        std::mem::swap(&mut layer, &mut next);
    }
    Ok(trace_back(&history))
}

/// The order of the best child in the last layer.
fn trace_back(history: &[Vec<Child>]) -> Option<Vec<u32>> {
    let mut node =
        history.last()?.iter().enumerate().min_by(|a, b| a.1.guide.total_cmp(&b.1.guide))?.0;
    let mut sides = [Vec::new(), Vec::new()];
    for children in history.iter().rev() {
        sides[usize::from(children[node].side)].push(children[node].job);
        node = children[node].parent as usize;
    }
    sides[0].reverse();
    Some(sides.concat())
}

impl Layer {
    fn root(times: &[Vec<i64>]) -> Self {
        let load = |machine: usize| Machine {
            left: times.iter().map(|job| job[machine]).sum::<i64>() as f32,
            ..Machine::default()
        };
        Self {
            machines: (0..times[0].len()).map(load).collect(),
            open: times.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())).collect(),
        }
    }
}

impl Beam {
    fn new(times: &[Vec<i64>], width: usize, record: i64, idle_weight: f32) -> Self {
        let machines = times[0].len();
        let lanes = |block: &[Vec<i64>], machine: usize| {
            std::array::from_fn(|lane| block.get(lane).map_or(0.0, |job| job[machine] as f32))
        };
        Self {
            times: times
                .chunks(LANES)
                .flat_map(|block| (0..machines).map(move |machine| lanes(block, machine)))
                .collect(),
            machines,
            width,
            record: record as f32,
            idle_weight,
            progress: 0.0,
            bounds: [(); 2].map(|()| vec![(0, [0.0; LANES]); times.len().div_ceil(LANES)]),
            children: Vec::new(),
            cutoff: 0.0,
        }
    }

    /// Makes nodes of the kept children, and returns those.
    fn grow_layer(&mut self, from: &Layer, into: &mut Layer) -> Vec<Child> {
        self.children.sort_unstable_by_key(|child| (child.parent, child.job));
        into.machines.clear();
        into.open.clear();
        self.children.iter().for_each(|child| self.grow(child, from, into));
        self.children.drain(..).collect()
    }

    /// Offers the children of a node, on the side where they settle more.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, parent: u32, state: &[Machine], open: &[u16]) {
        let side = self.bound_children(simd, state, open);
        self.offer_children(simd, parent, state, open, side);
        if self.children.len() > 2 * self.width {
            self.keep_best();
        }
    }

    /// Fills in the bounds, and returns the side with the fewer children that can beat the record.
    #[inline(always)]
    fn bound_children<S: Simd>(&mut self, simd: S, state: &[Machine], open: &[u16]) -> usize {
        let zero = f32x16::splat(simd, 0.0);
        let mut counts = [0; 2];
        let mut sums = [zero; 2];
        for (block, &jobs) in open.iter().enumerate().filter(|block| *block.1 != 0) {
            let times = &self.times[block * state.len()..][..state.len()];
            let mut ends = [zero; 2];
            let mut bounds = [zero; 2];
            for step in 0..state.len() {
                for (side, index) in [(0, step), (1, state.len() - 1 - step)] {
                    let machine = &state[index];
                    let starts = ends[side].max(machine.span[side]);
                    bounds[side] =
                        bounds[side].max(starts + (machine.left + machine.span[1 - side]));
                    ends[side] = starts + f32x16::load_array_ref(simd, &times[index]);
                }
            }
            for side in 0..2 {
                let is_alive =
                    bounds[side].simd_lt(self.record) & mask32x16::from_bitmask(simd, jobs.into());
                counts[side] += is_alive.to_bitmask().count_ones();
                sums[side] += is_alive.select(bounds[side], zero);
                self.bounds[side][block] = (is_alive.to_bitmask(), bounds[side].to_array());
            }
        }
        let total = |side: usize| sums[side].to_array().iter().sum::<f32>();
        usize::from(counts[1] < counts[0] || (counts[1] == counts[0] && total(1) > total(0)))
    }

    #[inline(always)]
    fn offer_children<S: Simd>(
        &mut self,
        simd: S,
        parent: u32,
        state: &[Machine],
        open: &[u16],
        side: usize,
    ) {
        let zero = f32x16::splat(simd, 0.0);
        // A side with no job yet counts as idle, or no beam would begin it.
        let idle_share = |machine: &Machine| {
            if machine.span[1 - side] > 0.0 {
                machine.idle[1 - side] / machine.span[1 - side]
            } else {
                1.0
            }
        };
        let other_side: f32 = state.iter().map(idle_share).sum();
        for (block, (alive, bounds)) in self.bounds[side].iter().enumerate() {
            if open[block] == 0 || *alive == 0 {
                continue;
            }
            let mut ends = zero;
            let mut idle = zero + other_side;
            for step in 0..state.len() {
                let index = if side == 0 { step } else { state.len() - 1 - step };
                let starts = ends.max(state[index].span[side]);
                ends =
                    starts + f32x16::load_array_ref(simd, &self.times[block * state.len() + index]);
                idle +=
                    (starts - (state[index].span[side] - state[index].idle[side])) / ends.max(1.0);
            }
            let bounds = f32x16::load_array_ref(simd, bounds);
            let guides =
                bounds * (idle * (self.idle_weight * (1.0 - self.progress)) + self.progress);
            let mut passing = alive & guides.simd_lt(self.cutoff).to_bitmask();
            let guides = guides.to_array();
            while passing != 0 {
                let lane = passing.trailing_zeros() as usize;
                passing &= passing - 1;
                self.children.push(Child {
                    guide: guides[lane],
                    parent,
                    job: (block * LANES + lane) as u32,
                    side: side as u8,
                });
            }
        }
    }

    #[inline(never)]
    fn keep_best(&mut self) {
        if self.children.len() > self.width {
            let by_guide = |child: &Child| (child.guide.to_bits(), child.parent, child.job);
            self.cutoff = self.children.select_nth_unstable_by_key(self.width, by_guide).1.guide;
            self.children.truncate(self.width);
        }
    }

    fn grow(&self, child: &Child, from: &Layer, into: &mut Layer) {
        let parent = child.parent as usize;
        let side = usize::from(child.side);
        let blocks = self.bounds[0].len();
        let block = child.job as usize / LANES;
        let lane = child.job as usize % LANES;
        let first_block = into.open.len();
        let first_machine = into.machines.len();
        into.open.extend_from_slice(&from.open[parent * blocks..][..blocks]);
        into.open[first_block + block] &= !(1 << lane);
        into.machines.extend_from_slice(&from.machines[parent * self.machines..][..self.machines]);
        let mut end = 0.0;
        for step in 0..self.machines {
            let index = if side == 0 { step } else { self.machines - 1 - step };
            let machine = &mut into.machines[first_machine + index];
            let time = self.times[block * self.machines + index][lane];
            let start = machine.span[side].max(end);
            end = start + time;
            machine.idle[side] += start - machine.span[side];
            machine.span[side] = end;
            machine.left -= time;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beam_wide_enough_for_all_beats_a_record_exactly_if_enumeration_does() {
        use itertools::Itertools;
        use paretolab_problems::{Model, Objective, Shop, generate};

        for (seed, machines) in (0..8).zip([1, 2, 5, 9].into_iter().cycle()) {
            let instance = generate::flow_shop(6, machines, seed).unwrap();
            let objectives = [Objective::Makespan];
            let (Ok(Model::FlowShop(model)), Shop::FlowShop { times, .. }) =
                (Model::new(&instance, &objectives), instance.shop())
            else {
                unreachable!()
            };
            let makespan =
                |order: Vec<u32>| instance.values(&objectives, &order.into()).unwrap()[0];
            let least = (0..6).permutations(6).map(makespan).min().unwrap();
            let mut run = Search::new(model, crate::Budget::evaluations(u64::MAX), seed);
            assert_eq!(
                [least, least + 1]
                    .map(|record| order_below(&mut run, times, 720, record).unwrap().map(makespan)),
                [None, Some(least)]
            );
        }
    }
}
