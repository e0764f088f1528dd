//! Beam search for the makespan, which fixes jobs at both ends of the order. The bound, the choice
//! of the end and the guide follow Libralesso, Focke, Secardin and Jost (2020).
//!
//! Times are floats, so that all children of a node are priced in vector lanes. Past 2²⁴ they are
//! rounded, which can only mislead the guide: the caller prices the result exactly.

use fearless_simd::{Level, Select, Simd, SimdBase, SimdMask, dispatch, f32x16, mask32x16};
use paretolab_problems::FlowShop;

use crate::Search;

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

/// An order that beats `record`, if a beam of this width finds one within the budget.
pub(super) fn search(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    width: usize,
    record: i64,
) -> Option<Vec<u32>> {
    let (jobs, machines, level) = (times.len(), times[0].len(), Level::new());
    let blocks = jobs.div_ceil(LANES);
    let lanes = |block: &[Vec<i64>], machine: usize| {
        std::array::from_fn(|lane| block.get(lane).map_or(0.0, |job| job[machine] as f32))
    };
    let mut beam = Beam {
        times: times
            .chunks(LANES)
            .flat_map(|block| (0..machines).map(move |machine| lanes(block, machine)))
            .collect(),
        machines,
        width,
        record: record as f32,

        idle_weight: 0.1 * libm::powf(10.0, search.random.unit() as f32),
        progress: 0.0,
        bounds: [(); 2].map(|()| vec![(0, [0.0; LANES]); blocks]),
        children: Vec::new(),
        cutoff: 0.0,
    };
    let load = |machine: usize| Machine {
        left: times.iter().map(|job| job[machine]).sum::<i64>() as f32,
        ..Machine::default()
    };
    let mut layer = Layer {
        machines: (0..machines).map(load).collect(),
        open: times.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())).collect(),
    };
    let (mut next, mut history) = (Layer::default(), Vec::new());
    for fixed in 0..jobs {
        (beam.progress, beam.cutoff) = ((fixed + 1) as f32 / jobs as f32, f32::INFINITY);
        for (parent, (state, open)) in
            (0..).zip(layer.machines.chunks(machines).zip(layer.open.chunks(blocks)))
        {
            (search.ledger.reserve(jobs - fixed) == jobs - fixed).then_some(())?;
            dispatch!(level, simd => beam.expand(simd, parent, state, open));
        }
        beam.keep_best();
        (!beam.children.is_empty()).then_some(())?;
        beam.children.sort_unstable_by_key(|child| (child.parent, child.job));
        next.machines.clear();
        next.open.clear();
        beam.children.iter().for_each(|child| beam.grow(child, &layer, &mut next));
        std::mem::swap(&mut layer, &mut next);
        history.push(beam.children.drain(..).collect::<Vec<_>>());
    }
    let (mut sides, mut node) = (
        [Vec::new(), Vec::new()],
        history.last()?.iter().enumerate().min_by(|a, b| a.1.guide.total_cmp(&b.1.guide))?.0,
    );
    for children in history.iter().rev() {
        sides[usize::from(children[node].side)].push(children[node].job);
        node = children[node].parent as usize;
    }
    sides[0].reverse();
    Some(sides.concat())
}

impl Beam {
    /// Offers the children of a node, on the side where they settle more.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, parent: u32, state: &[Machine], open: &[u16]) {
        let (zero, mut counts) = (f32x16::splat(simd, 0.0), [0; 2]);
        let mut sums = [zero; 2];
        for (block, &jobs) in open.iter().enumerate().filter(|block| *block.1 != 0) {
            let times = &self.times[block * state.len()..][..state.len()];
            let (mut ends, mut bounds) = ([zero; 2], [zero; 2]);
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
        let side =
            usize::from(counts[1] < counts[0] || (counts[1] == counts[0] && total(1) > total(0)));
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
            let (mut ends, mut idle) = (zero, zero + other_side);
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
            let (mut passing, guides) =
                (alive & guides.simd_lt(self.cutoff).to_bitmask(), guides.to_array());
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
        if self.children.len() > 2 * self.width {
            self.keep_best();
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
        let (parent, side, blocks) =
            (child.parent as usize, usize::from(child.side), self.bounds[0].len());
        let (block, lane) = (child.job as usize / LANES, child.job as usize % LANES);
        let (first_block, first_machine) = (into.open.len(), into.machines.len());
        into.open.extend_from_slice(&from.open[parent * blocks..][..blocks]);
        into.open[first_block + block] &= !(1 << lane);
        into.machines.extend_from_slice(&from.machines[parent * self.machines..][..self.machines]);
        let mut end = 0.0;
        for step in 0..self.machines {
            let index = if side == 0 { step } else { self.machines - 1 - step };
            let (machine, time) = (
                &mut into.machines[first_machine + index],
                self.times[block * self.machines + index][lane],
            );
            let start = machine.span[side].max(end);
            end = start + time;
            machine.idle[side] += start - machine.span[side];
            (machine.span[side], machine.left) = (end, machine.left - time);
        }
    }
}

#[test]
fn a_beam_wide_enough_for_all_beats_a_record_exactly_if_enumeration_does() {
    use itertools::Itertools;
    use paretolab_problems::{Model, Objective, Shop, generate};

    for (seed, machines) in (0..8).zip([1, 2, 5, 9].into_iter().cycle()) {
        let (instance, objectives) =
            (generate::flow_shop(6, machines, seed).unwrap(), [Objective::Makespan]);
        let (Ok(Model::FlowShop(model)), Shop::FlowShop { times, .. }) =
            (Model::new(&instance, &objectives), instance.shop())
        else {
            unreachable!()
        };
        let makespan = |order: Vec<u32>| instance.values(&objectives, &order.into()).unwrap()[0];
        let least = (0..6).permutations(6).map(makespan).min().unwrap();
        let mut run = Search::new(model, crate::Budget::evaluations(u64::MAX), seed);
        assert_eq!(
            [least, least + 1].map(|record| search(&mut run, times, 720, record).map(makespan)),
            [None, Some(least)]
        );
    }
}
