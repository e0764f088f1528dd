//! The permutation flow shop, and the choice among its kernels.

mod heads_and_tails;
mod lanes;
mod population;
mod scan;

use std::ops::Range;

use fearless_simd::Level;
use ndarray::Array2;

use self::heads_and_tails::HeadsAndTails;
use self::lanes::Lane;
use self::population::PopulationKernel;
use self::scan::ScanKernel;
use crate::models::scorer::{Pair, Scorer};
use crate::traits::order::{place_one_by_one, price_each, scan_one_by_one};
use crate::{Instance, Move, Neighbourhood, Objective, OrderProblem, Scale, Visitor};

/// The model of the flow shop.
#[derive(Clone)]
pub struct FlowShop {
    data: Data,
    rule_orders: Vec<Vec<u32>>,
    /// When each machine is next free, during a plain evaluation.
    free: Vec<i64>,
    heads_and_tails: HeadsAndTails,
    kernels: Kernels,
}

#[derive(Clone)]
struct Data {
    /// A row for each job.
    times: Array2<i64>,
    scorer: Scorer,
    /// No operation of any order ends later.
    horizon: i64,
    level: Level,
}

impl Data {
    #[inline(always)]
    fn times_of(&self, job: u32) -> &[i64] {
        let machines = self.times.ncols();
        &self.times.as_slice().unwrap_or_default()[job as usize * machines..][..machines]
    }
}

/// The vector kernels, in the narrowest lanes that provably hold every completion time.
#[derive(Clone)]
enum Kernels {
    Narrow(Box<(ScanKernel<u16>, PopulationKernel<u16>)>),
    Wide(Box<(ScanKernel<u32>, PopulationKernel<u32>)>),
    Scalar,
}

fn kernels<L: Lane>(data: &Data) -> Option<Box<(ScanKernel<L>, PopulationKernel<L>)>> {
    (data.horizon <= L::MAX).then(|| Box::new((ScanKernel::new(data), PopulationKernel::new(data))))
}

impl FlowShop {
    pub(crate) fn new(instance: &Instance, objectives: &[Objective], times: &[Vec<i64>]) -> Self {
        let machines = instance.machines().len();
        let times =
            Array2::from_shape_fn((times.len(), machines), |(job, machine)| times[job][machine]);
        // A critical path enters each job once and each machine once.
        let longest = |line: ndarray::ArrayView1<i64>| line.iter().copied().max().unwrap_or(0);
        let horizon = times.rows().into_iter().chain(times.columns()).map(longest).sum();
        let data =
            Data { times, scorer: Scorer::new(instance, objectives), horizon, level: Level::new() };
        Self {
            kernels: kernels(&data)
                .map(Kernels::Narrow)
                .or_else(|| kernels(&data).map(Kernels::Wide))
                .unwrap_or(Kernels::Scalar),
            data,
            rule_orders: instance.rule_orders(),
            free: vec![0; machines],
            heads_and_tails: HeadsAndTails::default(),
        }
    }

    /// Prices a move that begins at position 0, shifted by each of `offsets`.
    #[doc(hidden)]
    pub fn scan_shifts(
        &mut self,
        order: &[u32],
        pattern: Move,
        offsets: Range<usize>,
        visitor: &mut impl Visitor<Move>,
    ) {
        audit!(self.data.scorer, visitor, order);
        let data = &self.data;
        match &mut self.kernels {
            Kernels::Narrow(kernels) => {
                kernels.0.scan_shifts(data, order, pattern, offsets, visitor)
            }
            Kernels::Wide(kernels) => kernels.0.scan_shifts(data, order, pattern, offsets, visitor),
            Kernels::Scalar => {
                for offset in offsets {
                    if visitor.reserve(1) == 1 {
                        self.price_move(order, pattern.shifted(offset), visitor);
                    }
                }
            }
        }
    }

    fn makespan_alone(&self) -> bool {
        self.data.scorer.pair == Some(Pair::Makespan)
    }
}

/// Puts a job behind the machines' `free` times, and returns when it ends.
#[inline(always)]
fn append(free: &mut [i64], times: &[i64]) -> i64 {
    let mut end = 0;
    for (free, time) in free.iter_mut().zip(times) {
        end = end.max(*free) + time;
        *free = end;
    }
    end
}

impl OrderProblem for FlowShop {
    fn jobs(&self) -> usize {
        self.data.times.nrows()
    }

    fn objectives(&self) -> usize {
        self.data.scorer.objectives.len()
    }

    fn scale_of(&self, objective: usize) -> Scale {
        self.data.scorer.scales[objective]
    }

    fn rule_orders(&self) -> Vec<Vec<u32>> {
        self.rule_orders.clone()
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        self.free.fill(0);
        let ends = order
            .iter()
            .map(|&job| (job as usize, append(&mut self.free, self.data.times_of(job))));
        self.data.scorer.score(ends, values);
    }

    fn price_orders(&mut self, orders: &[Vec<u32>], values: &mut [i64]) {
        let complete = orders.iter().all(|order| order.len() == self.jobs());
        match &mut self.kernels {
            Kernels::Narrow(kernels) if complete => kernels.1.price(&self.data, orders, values),
            Kernels::Wide(kernels) if complete => kernels.1.price(&self.data, orders, values),
            _ => price_each(self, orders, values),
        }
    }

    fn scan_moves(
        &mut self,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        audit!(self.data.scorer, visitor, order);
        if self.makespan_alone() && neighbourhood == Neighbourhood::Insertion {
            return self.heads_and_tails.scan_insertions(&self.data, order, visitor);
        }
        match &mut self.kernels {
            Kernels::Narrow(kernels) => {
                kernels.0.scan_moves(&self.data, order, neighbourhood, visitor)
            }
            Kernels::Wide(kernels) => {
                kernels.0.scan_moves(&self.data, order, neighbourhood, visitor)
            }
            Kernels::Scalar => scan_one_by_one(self, order, neighbourhood, visitor),
        }
    }

    fn scan_places(&mut self, order: &[u32], visitor: &mut impl Visitor<Move>) {
        audit!(self.data.scorer, visitor, order);
        if self.makespan_alone() {
            return self.heads_and_tails.scan_places(&self.data, order, visitor);
        }
        match &mut self.kernels {
            Kernels::Narrow(kernels) => kernels.0.scan_places(&self.data, order, visitor),
            Kernels::Wide(kernels) => kernels.0.scan_places(&self.data, order, visitor),
            Kernels::Scalar => place_one_by_one(self, order, 1, visitor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Model, Problem, Random, taillard};

    struct Everything(Vec<(Move, Vec<i64>)>);

    impl Visitor<Move> for Everything {
        fn reserve(&mut self, wanted: usize) -> usize {
            wanted
        }
        fn rejects(&mut self, _: &[i64]) -> bool {
            false
        }
        fn visit(&mut self, change: Move, values: &[i64]) {
            self.0.push((change, values.to_vec()));
        }
    }

    #[test]
    fn every_instruction_set_and_lane_width_agrees_with_the_scalar_path() {
        let instance = taillard::instance(11).unwrap();
        let Ok(Model::FlowShop(model)) = Model::new(&instance, &instance.default_objectives())
        else {
            unreachable!()
        };
        let mut random = Random::new(1);
        let orders: Vec<_> = (0..11).map(|_| model.random_solution(&mut random)).collect();
        let prices = |level, kernels| {
            let mut model =
                FlowShop { kernels, data: Data { level, ..model.data.clone() }, ..model.clone() };
            let mut seen = Everything(Vec::new());
            let mut values = vec![0; 2 * orders.len()];
            (0..2).for_each(|neighbourhood| model.scan(&orders[0], neighbourhood, &mut seen));
            model.scan_places(&orders[1][..17], &mut seen);
            let blocks = Move::Exchange { start: 0, middle: 2, end: 3 };
            model.scan_shifts(&orders[2], blocks, 1..18, &mut seen);
            model.price_orders(&orders, &mut values);
            (seen.0, values)
        };
        let scalar = prices(Level::baseline(), Kernels::Scalar);
        assert_eq!(scalar.0.len(), 19 * 19 + 190 + 17 + 17);
        for level in [Level::baseline(), Level::new()] {
            assert_eq!(prices(level, Kernels::Narrow(kernels(&model.data).unwrap())), scalar);
            assert_eq!(prices(level, Kernels::Wide(kernels(&model.data).unwrap())), scalar);
        }
    }
}
