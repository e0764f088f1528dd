//! The single machine with setups, to which the no-wait flow shop reduces: in both, a job ends a
//! fixed gap after the job before it.
//!
//! A move cuts the order into blocks and shifts each one in time as a whole. That gives the
//! makespan in O(1). A sum of [`Term`]s is convex in a block's shift, so its tangent at shift 0
//! bounds it from below in O(1), and for flow times the tangent is the sum itself.

use std::ops::Range;

use ndarray::Array2;

use crate::models::scorer::{Pair, Scorer};
use crate::traits::order::{place_one_by_one, price_in_full, scan_one_by_one};
use crate::{Instance, Move, Neighbourhood, Objective, OrderProblem, Scale, Visitor};

/// The gaps between jobs. Jobs with the same key are alike, and the last key stands for "no job".
pub(crate) struct Gaps {
    pub(crate) key_of: Vec<usize>,
    /// A job's own time, after the gap.
    pub(crate) length_of: Vec<i64>,
    /// From the end of one job to the start of the next, by key. 0 towards "no job".
    pub(crate) between: Array2<i64>,
}

/// Jobs of a family share a key, and the gaps are the setups.
pub(super) fn gaps(family_of: &[usize], processing: &[i64], setups: &[Vec<i64>]) -> Gaps {
    let keys = setups.len() + 1;
    let setup = |(from, to): (usize, usize)| {
        setups.get(from).and_then(|row| row.get(to)).copied().unwrap_or(0)
    };
    Gaps {
        key_of: family_of.to_vec(),
        length_of: processing.to_vec(),
        between: Array2::from_shape_fn((keys, keys), setup),
    }
}

/// A position of the prepared order. Sums cover the positions before it.
#[derive(Clone, Copy, Default)]
struct Place {
    key: u32,
    /// Where the key of the job before begins its row of gaps.
    previous_row: u32,
    previous_end: i64,
    start: i64,
    cost_before: i64,
    late_weight_before: i64,
}

/// The model of the single machine and of the no-wait flow shop: a job ends a fixed time after
/// the job before it, which depends on those two alone.
#[derive(Clone)]
pub struct Timeline {
    gaps: std::sync::Arc<Gaps>,
    scorer: Scorer,
    rule_orders: Vec<Vec<u32>>,
    /// Whether no job can be early, so that the tangent is exact.
    linear: bool,
    /// One for each position, and one past the end.
    places: Vec<Place>,
    /// By position. Floats hold these integers and their products exactly, and vectorise.
    lateness: Vec<f64>,
    weights: Vec<f64>,
}

/// Moves to reserve at once: few enough that even their exact prices take no noticeable time.
const RUN: usize = 64;
/// Orders longer than this get shorter runs.
const JOBS_OF_A_FULL_RUN: usize = 2048;

impl Timeline {
    pub(crate) fn new(instance: &Instance, objectives: &[Objective], gaps: Gaps) -> Self {
        let scorer = Scorer::new(instance, objectives);
        Self {
            gaps: gaps.into(),
            linear: scorer.terms.iter().all(|term| term.due <= 0),
            scorer,
            rule_orders: instance.rule_orders(),
            places: Vec::new(),
            lateness: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// From the end of `previous`, or from time 0, to the end of `job` if it comes next.
    #[inline]
    pub fn step(&self, previous: Option<usize>, job: usize) -> i64 {
        let Gaps { key_of, length_of, between } = &*self.gaps;
        between[[previous.map_or(between.nrows() - 1, |previous| key_of[previous]), key_of[job]]]
            + length_of[job]
    }

    fn run(&self, order: &[u32]) -> usize {
        if self.scorer.pair.is_some() {
            (RUN * JOBS_OF_A_FULL_RUN / order.len()).clamp(1, RUN)
        } else {
            1
        }
    }

    /// Prices the move that reverses the order of the blocks between `cuts`.
    #[inline(always)]
    fn price_cuts<const N: usize>(
        &self,
        pair: Pair,
        change: Move,
        cuts: [usize; N],
        visitor: &mut impl Visitor<Move>,
    ) {
        let all = &self.places[self.places.len() - 1];
        let (makespan, bound, shifts) =
            reverse_blocks(self.gaps.table(), cuts.map(|cut| &self.places[cut]), all);
        if !pair.rejected(makespan, bound, visitor) {
            self.settle(pair, change, [makespan, bound], &cuts, &shifts, visitor);
        }
    }

    /// Prices a pattern at consecutive offsets. The bounds come first, in a loop with no branch.
    #[inline(never)]
    fn price_run<const N: usize>(
        &self,
        pair: Pair,
        pattern: Move,
        cuts: [usize; N],
        offsets: Range<usize>,
        visitor: &mut impl Visitor<Move>,
    ) {
        let between = self.gaps.table();
        let all = self.places[self.places.len() - 1];
        let count = offsets.len();
        let columns = cuts.map(|cut| &self.places[cut + offsets.start..][..count]);
        let bounds = &mut [(0, 0); RUN][..count];
        for (index, out) in bounds.iter_mut().enumerate() {
            let (makespan, bound, _) =
                reverse_blocks(between, columns.map(|column| &column[index]), &all);
            *out = (makespan, bound);
        }
        let mut next = 0;
        while let Some(skipped) = pair.first_of_interest(&bounds[next..], visitor) {
            let offset = offsets.start + next + skipped;
            self.price_cuts(pair, pattern.shifted(offset), cuts.map(|cut| cut + offset), visitor);
            next += skipped + 1;
        }
    }

    /// Replaces the tangents by exact sums, block by block, for as long as the move stays of interest.
    #[inline(never)]
    fn settle(
        &self,
        pair: Pair,
        change: Move,
        [makespan, mut sum]: [i64; 2],
        cuts: &[usize],
        shifts: &[i64],
        visitor: &mut impl Visitor<Move>,
    ) {
        if !self.linear {
            for (index, (&start, &shift)) in cuts.iter().zip(shifts).enumerate() {
                let end = cuts.get(index + 1).copied().unwrap_or(self.lateness.len());
                if shift == 0 {
                    continue;
                }
                sum -= tangent(&self.places[start], &self.places[end], shift);
                sum += shifted_cost(
                    &self.lateness[start..end],
                    &self.weights[start..end],
                    shift as f64,
                );
                if pair.rejected(makespan, sum, visitor) {
                    return;
                }
            }
        }
        pair.with_values(makespan, sum, |values| visitor.visit(change, values));
    }
}

/// Every move reverses the order of two or three neighbouring blocks.
enum Cuts {
    TwoBlocks([usize; 3]),
    ThreeBlocks([usize; 4]),
}

impl From<Move> for Cuts {
    #[inline(always)]
    fn from(change: Move) -> Self {
        match change {
            Move::Exchange { start, middle, end } => Self::TwoBlocks([start, middle, end]),
            Move::Swap { first, second } if second == first + 1 => {
                Self::TwoBlocks([first, second, second + 1])
            }
            Move::Swap { first, second } => {
                Self::ThreeBlocks([first, first + 1, second, second + 1])
            }
        }
    }
}

/// The makespan, a lower bound on the sum, and the shift of the block behind each cut.
#[inline(always)]
fn reverse_blocks<const N: usize>(
    between: &[i64],
    cuts: [&Place; N],
    all: &Place,
) -> (i64, i64, [i64; N]) {
    let mut row = cuts[0].previous_row;
    let mut time = cuts[0].previous_end;
    let mut bound = cuts[0].cost_before;
    let mut shifts = [0; N];
    for block in (0..N - 1).rev() {
        let first = cuts[block];
        let after = cuts[block + 1];
        shifts[block] = time + between[(row + first.key) as usize] - first.start;
        bound += tangent(first, after, shifts[block]);
        row = after.previous_row;
        time = after.previous_end + shifts[block];
    }
    let tail = cuts[N - 1];
    shifts[N - 1] = time + between[(row + tail.key) as usize] - tail.start;
    (all.previous_end + shifts[N - 1], bound + tangent(tail, all, shifts[N - 1]), shifts)
}

impl Gaps {
    #[inline(always)]
    fn table(&self) -> &[i64] {
        self.between.as_slice().unwrap_or_default()
    }
}

#[inline(always)]
fn tangent(first: &Place, after: &Place, shift: i64) -> i64 {
    let slope = after.late_weight_before - first.late_weight_before;
    (after.cost_before - first.cost_before + shift * slope).max(0)
}

#[inline]
fn shifted_cost(lateness: &[f64], weights: &[f64], shift: f64) -> i64 {
    let cost =
        |late: f64, weight: f64| weight * if late + shift > 0.0 { late + shift } else { 0.0 };
    let (late_chunks, late_rest) = lateness.as_chunks::<8>();
    let (weight_chunks, weight_rest) = weights.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (late, weight) in late_chunks.iter().zip(weight_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + cost(late[lane], weight[lane]));
    }
    let rest: f64 =
        late_rest.iter().zip(weight_rest).map(|(&late, &weight)| cost(late, weight)).sum();
    (sums.iter().sum::<f64>() + rest) as i64
}

impl OrderProblem for Timeline {
    fn jobs(&self) -> usize {
        self.gaps.key_of.len()
    }

    fn objectives(&self) -> usize {
        self.scorer.objectives.len()
    }

    fn scale_of(&self, objective: usize) -> Scale {
        self.scorer.scales[objective]
    }

    fn rule_orders(&self) -> Vec<Vec<u32>> {
        self.rule_orders.clone()
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        let gaps = &*self.gaps;
        let between = self.gaps.table();
        let keys = self.gaps.between.ncols();
        let mut previous = keys - 1;
        let mut time = 0;
        let ends = order.iter().map(|&job| {
            let key = gaps.key_of[job as usize];
            time += between[previous * keys + key] + gaps.length_of[job as usize];
            previous = key;
            (job as usize, time)
        });
        self.scorer.score(ends, values);
    }

    fn prepare(&mut self, order: &[u32]) {
        let gaps = &*self.gaps;
        let between = self.gaps.table();
        let keys = self.gaps.between.ncols();
        self.places.resize(order.len() + 1, Place::default());
        self.lateness.resize(order.len(), 0.0);
        self.weights.resize(order.len(), 0.0);
        let mut next = Place { previous_row: ((keys - 1) * keys) as u32, ..Place::default() };
        for (((&job, place), lateness), weight) in
            order.iter().zip(&mut self.places).zip(&mut self.lateness).zip(&mut self.weights)
        {
            let key = gaps.key_of[job as usize];
            let term = self.scorer.terms[job as usize];
            let start = next.previous_end + between[next.previous_row as usize + key];
            let end = start + gaps.length_of[job as usize];
            *place = Place { key: key as u32, start, ..next };
            *lateness = (end - term.due) as f64;
            *weight = term.weight as f64;
            next.previous_row = (key * keys) as u32;
            next.previous_end = end;
            next.cost_before += term.at(end);
            next.late_weight_before += if end >= term.due { term.weight } else { 0 };
        }
        self.places[order.len()] = Place { key: keys as u32 - 1, start: next.previous_end, ..next };
    }

    #[inline(always)]
    fn price_move(&mut self, order: &[u32], change: Move, visitor: &mut impl Visitor<Move>) {
        audit!(self.scorer, visitor, order);
        let Some(pair) = self.scorer.pair else {
            return price_in_full(self, order, change, visitor);
        };
        match change.into() {
            Cuts::TwoBlocks(cuts) => self.price_cuts(pair, change, cuts, visitor),
            Cuts::ThreeBlocks(cuts) => self.price_cuts(pair, change, cuts, visitor),
        }
    }

    fn scan_moves(
        &mut self,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        let Some(pair) = self.scorer.pair else {
            return scan_one_by_one(self, order, neighbourhood, visitor);
        };
        audit!(self.scorer, visitor, order);
        self.prepare(order);
        neighbourhood.sweep(order.len(), self.run(order), visitor, |pattern, offsets, visitor| {
            match pattern.into() {
                Cuts::TwoBlocks(cuts) => self.price_run(pair, pattern, cuts, offsets, visitor),
                Cuts::ThreeBlocks(cuts) => self.price_run(pair, pattern, cuts, offsets, visitor),
            }
        });
    }

    fn scan_places(&mut self, order: &[u32], visitor: &mut impl Visitor<Move>) {
        place_one_by_one(self, order, self.run(order), visitor);
    }
}
