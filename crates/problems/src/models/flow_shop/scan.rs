//! Prices sixteen neighbours at once.
//!
//! The lanes take one move pattern at sixteen consecutive positions. Each starts from the unchanged
//! jobs before its own position, so at every step the lanes need sixteen consecutive jobs of the
//! present order: with the times stored by machine and position, that is one load.

use std::ops::Range;

use fearless_simd::{Simd, SimdBase, dispatch};

use super::Data;
use super::lanes::Lane;
use crate::models::scorer::Pair;
use crate::traits::moves::in_runs;
use crate::{Move, Neighbourhood, Visitor, limits};

const LANES: usize = 16;
/// Jobs that go through the machines together, so that their chains of additions overlap.
const DEPTH: usize = 4;

#[derive(Clone)]
pub(super) struct ScanKernel<L: Lane> {
    /// Columns of each table: the positions, jobs of no time and weight for lanes that run past
    /// the end, and a spare job repeated for every lane.
    width: usize,
    /// The order in the tables. The next one keeps their columns for as long as it is the same.
    loaded: Vec<u32>,
    /// By machine and position.
    times: Vec<L>,
    /// When each machine is free for each position.
    heads: Vec<L>,
    dues: Vec<L>,
    weights: Vec<L>,
    cost_before: Vec<i64>,
    /// Set where the objectives are a pair whose sum fits the lanes.
    pair: Option<Pair>,
    scalar_ends: Vec<i64>,
    free: Vec<[L; LANES]>,
    /// For each step of the present batch, the column of its first lane, and the lanes' ends.
    columns: Vec<usize>,
    ends: Vec<[L; LANES]>,
}

impl<L: Lane> ScanKernel<L> {
    pub(super) fn new(data: &Data) -> Self {
        let (jobs, machines) = data.times.dim();
        let width = jobs + DEPTH + 2 * LANES;
        let terms = &data.scorer.terms;
        let sum_fits = terms.iter().all(|term| term.due >= 0 && term.weight <= L::MAX)
            && terms.iter().map(|term| term.weight).sum::<i64>().saturating_mul(data.horizon)
                <= L::MAX_SUM;
        Self {
            width,
            loaded: Vec::new(),
            times: vec![L::default(); machines * width],
            heads: vec![L::default(); machines * width],
            dues: vec![L::default(); width],
            weights: vec![L::default(); width],
            cost_before: vec![0; width],
            pair: data.scorer.pair.filter(|_| sum_fits),
            scalar_ends: vec![0; jobs],
            free: vec![[L::default(); LANES]; machines],
            columns: Vec::with_capacity(width),
            ends: vec![[L::default(); LANES]; width],
        }
    }

    pub(super) fn scan_moves(
        &mut self,
        data: &Data,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        self.load(data, order);
        neighbourhood.sweep(order.len(), LANES, visitor, |pattern, offsets, visitor| {
            self.price_shifts(data, order, pattern, offsets, visitor);
        });
    }

    pub(super) fn scan_shifts(
        &mut self,
        data: &Data,
        order: &[u32],
        pattern: Move,
        offsets: Range<usize>,
        visitor: &mut impl Visitor<Move>,
    ) {
        if order != self.loaded {
            self.load(data, order);
        }
        in_runs(offsets.len(), LANES, visitor, |run, visitor| {
            let run = offsets.start + run.start..offsets.start + run.end;
            self.price_shifts(data, order, pattern, run, visitor);
        });
    }

    #[inline(always)]
    fn price_shifts(
        &mut self,
        data: &Data,
        order: &[u32],
        pattern: Move,
        offsets: Range<usize>,
        visitor: &mut impl Visitor<Move>,
    ) {
        let first = pattern.shifted(offsets.start);
        self.set_columns((offsets.start..order.len()).map(|position| first.source(position)));
        self.price_batch(data, order, offsets, |offset| pattern.shifted(offset), visitor);
    }

    pub(super) fn scan_places(
        &mut self,
        data: &Data,
        order: &[u32],
        visitor: &mut impl Visitor<Move>,
    ) {
        let last = order.len() - 1;
        let spare = self.width - LANES;
        self.load(data, &order[..last]);
        self.set_spare(data, order[last]);
        in_runs(order.len(), LANES, visitor, |places, visitor| {
            self.set_columns([spare].into_iter().chain(places.start..last));
            self.price_batch(data, order, places, |place| Move::insertion(last, place), visitor);
        });
    }

    fn load(&mut self, data: &Data, order: &[u32]) {
        let kept = order.iter().zip(&self.loaded).take_while(|(new, old)| new == old).count();
        let width = self.width;
        let changed = kept..order.len();
        for position in changed.clone() {
            if self.loaded.get(position) != Some(&order[position]) {
                self.set_column(data, position, Some(order[position]));
            }
        }
        (order.len()..self.loaded.len()).for_each(|position| self.set_column(data, position, None));
        order.clone_into(&mut self.loaded);
        let ends = &mut self.scalar_ends[changed.clone()];
        ends.fill(0);
        for row in (0..data.times.ncols()).map(|machine| machine * width) {
            let times = &self.times[row..][changed.clone()];
            let heads = &mut self.heads[row + kept..][..=ends.len()];
            let mut free = heads[0].into();
            for index in 0..ends.len() {
                free = ends[index].max(free) + times[index].into();
                ends[index] = free;
                heads[index + 1] = L::exact(free);
            }
        }
        for position in changed {
            let term = data.scorer.terms[order[position] as usize];
            self.cost_before[position + 1] =
                self.cost_before[position] + term.at(self.scalar_ends[position]);
        }
    }

    #[inline]
    fn set_column(&mut self, data: &Data, column: usize, job: Option<u32>) {
        let term = job.map(|job| data.scorer.terms[job as usize]).unwrap_or_default();
        self.dues[column] = L::clamped(term.due);
        self.weights[column] = L::clamped(term.weight);
        let times = job.map(|job| data.times_of(job));
        let width = self.width;
        for machine in 0..data.times.ncols() {
            self.times[machine * width + column] =
                L::exact(times.map_or(0, |times| times[machine]));
        }
    }

    /// Puts a job in every lane of the spare columns.
    fn set_spare(&mut self, data: &Data, job: u32) {
        let term = data.scorer.terms[job as usize];
        let spare = self.width - LANES;
        self.dues[spare..][..LANES].fill(L::clamped(term.due));
        self.weights[spare..][..LANES].fill(L::clamped(term.weight));
        for (machine, &time) in data.times_of(job).iter().enumerate() {
            self.times[machine * self.width + spare..][..LANES].fill(L::exact(time));
        }
    }

    #[inline(always)]
    fn set_columns(&mut self, columns: impl Iterator<Item = usize>) {
        self.columns.clear();
        self.columns.extend(columns);
    }

    /// Prices the moves whose first changed positions are `positions`.
    #[inline(always)]
    fn price_batch(
        &mut self,
        data: &Data,
        order: &[u32],
        positions: Range<usize>,
        change_at: impl Fn(usize) -> Move,
        visitor: &mut impl Visitor<Move>,
    ) {
        let steps = self.columns.len();
        let sums = self.run(data, order.len(), positions.start);
        for (lane, position) in positions.enumerate() {
            let change = change_at(position);
            if let Some(pair) = self.pair {
                let sum = self.cost_before[position] + L::widen_sum(sums[lane]);
                pair.offer(change, self.ends[steps - 1][lane].into(), sum, visitor);
                continue;
            }
            let unchanged = &self.heads[self.heads.len() - self.width + 1..][..position];
            let ends = unchanged.iter().copied().chain(self.ends.iter().map(|ends| ends[lane]));
            let jobs = (0..order.len()).map(|position| order[change.source(position)] as usize);
            let values = &mut [0; limits::OBJECTIVES][..data.scorer.objectives.len()];
            data.scorer.score(jobs.zip(ends.map(Into::into)), values);
            visitor.visit(change, values);
        }
    }

    #[inline(never)]
    fn run(&mut self, data: &Data, empty_column: usize, first: usize) -> [L::Sum; LANES] {
        self.columns.resize(self.columns.len().next_multiple_of(DEPTH), empty_column);
        dispatch!(data.level, simd => self.run_with(simd, first))
    }

    #[inline(always)]
    fn run_with<S: Simd>(&mut self, simd: S, first: usize) -> [L::Sum; LANES] {
        let load =
            |row: &[L], column: usize| L::Sixteen::<S>::from_slice(simd, &row[column..][..LANES]);
        for (machine, free) in self.free.iter_mut().enumerate() {
            load(&self.heads, machine * self.width + first).store_array(free);
        }
        for (columns, out) in
            self.columns.as_chunks::<DEPTH>().0.iter().zip(self.ends.as_chunks_mut::<DEPTH>().0)
        {
            let columns = columns.map(|column| column.min(self.width - LANES));
            let mut ends = [L::Sixteen::<S>::splat(simd, L::default()); DEPTH];
            for (free, row) in self.free.iter_mut().zip(self.times.chunks_exact(self.width)) {
                let mut machine = L::Sixteen::<S>::load_array_ref(simd, free);
                for (end, column) in ends.iter_mut().zip(columns) {
                    machine = machine.max(*end) + load(row, column);
                    *end = machine;
                }
                machine.store_array(free);
            }
            *out = ends.map(|end| end.to_array());
        }
        let mut sums = [L::Sum::default(); LANES];
        if self.pair.is_some_and(|pair| pair != Pair::Makespan) {
            for (&column, ends) in self.columns.iter().zip(&self.ends) {
                let dues = &self.dues[column..][..LANES];
                let weights = &self.weights[column..][..LANES];
                for lane in 0..LANES {
                    sums[lane] = L::add_term(sums[lane], ends[lane], dues[lane], weights[lane]);
                }
            }
        }
        sums
    }
}
