use std::cell::Cell;

use crate::traits::moves::in_runs;
use crate::{Move, Neighbourhood, Problem, Random, Scale, Visitor, limits};

/// A problem whose solution is one order of the jobs `0..jobs()`.
///
/// Only [`jobs`](Self::jobs), [`objectives`](Self::objectives) and
/// [`price_order`](Self::price_order) are required. The rest are built on them, and exist so that
/// a model can do the same faster.
pub trait OrderProblem {
    /// The number of jobs, at least one.
    fn jobs(&self) -> usize;

    /// The number of objectives, from 1 to [`limits::OBJECTIVES`].
    fn objectives(&self) -> usize;

    /// Writes the objective values of an order. Methods that build an order job by job also pass
    /// orders that lack some jobs, but never an empty one.
    fn price_order(&mut self, order: &[u32], values: &mut [i64]);

    /// See [`Problem::scale`].
    fn scale_of(&self, _objective: usize) -> Scale {
        Scale::default()
    }

    /// See [`Problem::is_constrained`].
    fn has_constraints(&self) -> bool {
        false
    }

    /// See [`Problem::rule_solutions`].
    fn rule_orders(&self) -> Vec<Vec<u32>> {
        vec![(0..self.jobs() as u32).collect()]
    }

    /// See [`Problem::evaluate_all`].
    fn price_orders(&mut self, orders: &[Vec<u32>], values: &mut [i64]) {
        price_each(self, orders, values);
    }

    /// See [`Problem::focus`].
    fn prepare(&mut self, _order: &[u32]) {}

    /// See [`Problem::price`]. Neither block of an exchange is empty.
    fn price_move(&mut self, order: &[u32], change: Move, visitor: &mut impl Visitor<Move>) {
        price_in_full(self, order, change, visitor);
    }

    /// See [`Problem::scan`].
    fn scan_moves(
        &mut self,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        scan_one_by_one(self, order, neighbourhood, visitor);
    }

    /// Prices the last job of an order at every position, from the first to its own.
    fn scan_places(&mut self, order: &[u32], visitor: &mut impl Visitor<Move>) {
        place_one_by_one(self, order, 1, visitor);
    }

    /// See [`Problem::note_population`].
    #[doc(hidden)]
    fn note_orders<'a>(&mut self, _population: impl Iterator<Item = &'a Vec<u32>>) {}
}

pub(crate) fn price_each<P: OrderProblem + ?Sized>(
    problem: &mut P,
    orders: &[Vec<u32>],
    values: &mut [i64],
) {
    for (order, row) in orders.iter().zip(values.chunks_exact_mut(problem.objectives())) {
        problem.price_order(order, row);
    }
}

#[inline(never)]
pub(crate) fn price_in_full<P: OrderProblem + ?Sized>(
    problem: &mut P,
    order: &[u32],
    change: Move,
    visitor: &mut impl Visitor<Move>,
) {
    thread_local!(static NEIGHBOUR: Cell<Vec<u32>> = const { Cell::new(Vec::new()) });
    let mut neighbour = NEIGHBOUR.take();
    order.clone_into(&mut neighbour);
    change.apply(&mut neighbour);
    let values = &mut [0; limits::OBJECTIVES][..problem.objectives()];
    problem.price_order(&neighbour, values);
    NEIGHBOUR.set(neighbour);
    visitor.visit(change, values);
}

pub(crate) fn scan_one_by_one<P: OrderProblem + ?Sized>(
    problem: &mut P,
    order: &[u32],
    neighbourhood: Neighbourhood,
    visitor: &mut impl Visitor<Move>,
) {
    problem.prepare(order);
    neighbourhood.sweep(order.len(), 1, visitor, |pattern, offsets, visitor| {
        problem.price_move(order, pattern.shifted(offsets.start), visitor);
    });
}

/// Reserves `run` places at a time: many where one is cheap, one where it may be slow.
pub(crate) fn place_one_by_one<P: OrderProblem + ?Sized>(
    problem: &mut P,
    order: &[u32],
    run: usize,
    visitor: &mut impl Visitor<Move>,
) {
    problem.prepare(order);
    let last = order.len() - 1;
    in_runs(order.len(), run, visitor, |places, visitor| {
        for place in places {
            if place == last {
                price_in_full(problem, order, Move::insertion(last, last), visitor);
            } else {
                problem.price_move(order, Move::insertion(last, place), visitor);
            }
        }
    });
}

impl<P: OrderProblem> Problem for P {
    type Solution = Vec<u32>;
    type Move = Move;

    fn objective_count(&self) -> usize {
        self.objectives()
    }

    fn job_count(&self) -> usize {
        self.jobs()
    }

    fn scale(&self, objective: usize) -> Scale {
        self.scale_of(objective)
    }

    fn is_constrained(&self) -> bool {
        self.has_constraints()
    }

    fn evaluate(&mut self, order: &Vec<u32>, values: &mut [i64]) {
        self.price_order(order, values);
    }

    fn evaluate_all(&mut self, orders: &[Vec<u32>], values: &mut [i64]) {
        self.price_orders(orders, values);
    }

    fn random_solution(&self, random: &mut Random) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.jobs() as u32).collect();
        random.shuffle(&mut order);
        order
    }

    fn rule_solutions(&self) -> Vec<Vec<u32>> {
        self.rule_orders()
    }

    fn neighbourhood_count(&self) -> usize {
        Neighbourhood::ALL.len()
    }

    fn swap_neighbourhood(&self) -> Option<usize> {
        Neighbourhood::ALL.iter().position(|&one| one == Neighbourhood::Swap)
    }

    fn moves(&self, order: &Vec<u32>, neighbourhood: usize) -> impl Iterator<Item = Move> {
        Neighbourhood::ALL[neighbourhood].moves(order.len())
    }

    #[inline]
    fn random_move(
        &self,
        order: &Vec<u32>,
        neighbourhood: usize,
        random: &mut Random,
    ) -> Option<Move> {
        Neighbourhood::ALL[neighbourhood].random_move(order.len(), random)
    }

    #[inline]
    fn apply(order: &mut Vec<u32>, change: Move) {
        change.apply(order);
    }

    fn focus(&mut self, order: &Vec<u32>) {
        self.prepare(order);
    }

    #[inline(always)]
    fn price(&mut self, order: &Vec<u32>, change: Move, visitor: &mut impl Visitor<Move>) {
        self.price_move(order, change, visitor);
    }

    fn scan(&mut self, order: &Vec<u32>, neighbourhood: usize, visitor: &mut impl Visitor<Move>) {
        self.scan_moves(order, Neighbourhood::ALL[neighbourhood], visitor);
    }

    fn rearrange(&self, order: &mut Vec<u32>, edit: impl FnOnce(&mut [u32])) {
        edit(order);
    }

    fn recombine(
        &self,
        [a, b]: [&Vec<u32>; 2],
        [first, second]: &mut [Vec<u32>; 2],
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        cross([a, b], [first, second], random);
    }

    fn note_population<'a>(&mut self, members: impl Iterator<Item = &'a Vec<u32>>) {
        self.note_orders(members);
    }

    fn distance(&self, a: &Vec<u32>, b: &Vec<u32>) -> usize {
        a.iter().zip(b).filter(|(x, y)| x != y).count()
    }
}
