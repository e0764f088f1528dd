//! A user's own function of one order of the jobs.

use itertools::Itertools;
use paretolab_problems::{Move, Neighbourhood, OrderProblem, Scale, Visitor, limits};

use super::pricing::{Function, Price, PricedModel, Pricing, check_count};
use super::{FunctionFront, Run};
use crate::{Error, Search};

/// A function from orders of the jobs `0..jobs` to values, all of which are minimised.
///
/// ```
/// use std::ops::ControlFlow;
/// use paretolab_algorithms::{Budget, OrderFunction, Registry};
///
/// let times = [2.5, 0.5, 1.0];
/// let mut waiting = |orders: &[Vec<u32>], values: &mut [f64]| {
///     for (order, value) in orders.iter().zip(values) {
///         *value = 2.0 * times[order[0] as usize] + times[order[1] as usize];
///     }
///     ControlFlow::Continue(())
/// };
/// let auto = Registry::default().method("auto", &[])?;
/// let front = auto.run_on_function(OrderFunction::new(3, 1, &mut waiting)?, Budget::evaluations(200), 1)?;
/// assert_eq!(front.members, [(vec![2.0], vec![1, 2, 0])]);
/// # Ok::<(), paretolab_algorithms::Error>(())
/// ```
pub struct OrderFunction<'a> {
    jobs: usize,
    function: Function<'a, Vec<u32>>,
}

impl<'a> OrderFunction<'a> {
    /// `price` writes a row of values for each whole order, or breaks to end the search. NaN is refused.
    /// An order with an infinite value is not allowed, and counts as infinite in every objective.
    pub fn new(
        jobs: usize,
        objectives: usize,
        price: &'a mut Price<'a, Vec<u32>>,
    ) -> Result<Self, Error> {
        check_count("jobs", jobs, limits::JOBS)?;
        check_count("objectives", objectives, limits::OBJECTIVES)?;
        Ok(Self {
            jobs,
            function: Function { objectives, constraints: 0, price, takes_batches: false },
        })
    }

    /// Says that many orders at once cost little more than one, so that searches gather them.
    pub fn in_batches(mut self) -> Self {
        self.function.takes_batches = true;
        self
    }

    /// Says that each row has so many constraints after its objectives. An order's violation is
    /// the sum of those that are above 0.
    #[doc(hidden)]
    pub fn with_constraints(mut self, constraints: usize) -> Self {
        self.function.constraints = constraints;
        self
    }

    pub(crate) fn objectives(&self) -> usize {
        self.function.objectives
    }

    pub(crate) fn search(
        self,
        run: Run,
        method: impl FnOnce(&mut Search<FunctionModel<'a>>),
    ) -> Result<FunctionFront, Error> {
        let model = FunctionModel::new(self.function, self.jobs, None, &run);
        run.search(model, &[], method)
    }
}

pub(crate) struct FunctionModel<'a> {
    pricing: Pricing<'a, Vec<u32>>,
    jobs: usize,
    start: Vec<u32>,
}

impl<'a> FunctionModel<'a> {
    pub(super) fn new(
        function: Function<'a, Vec<u32>>,
        jobs: usize,
        start: Option<&Vec<u32>>,
        run: &Run,
    ) -> Self {
        let start = start.cloned().unwrap_or_else(|| (0..jobs as u32).collect());
        Self { pricing: Pricing::new(function, run), jobs, start }
    }

    /// Jobs that an order lacks go to its end, so that the function sees only whole orders.
    fn completed(&self, order: &[u32]) -> Vec<u32> {
        let mut whole = order.to_vec();
        if order.len() < self.jobs {
            let mut is_missing = vec![true; self.jobs];
            order.iter().for_each(|&job| is_missing[job as usize] = false);
            whole.extend(
                is_missing.into_iter().positions(|is_missing| is_missing).map(|job| job as u32),
            );
        }
        whole
    }

    fn scan_in_batches(
        &mut self,
        order: &[u32],
        moves: impl Iterator<Item = Move>,
        visitor: &mut impl Visitor<Move>,
    ) {
        let whole = self.completed(order);
        self.pricing.scan(&whole, moves, |order, change| change.apply(order), visitor);
    }
}

impl<'a> PricedModel<'a> for FunctionModel<'a> {
    fn pricing(&mut self) -> &mut Pricing<'a, Vec<u32>> {
        &mut self.pricing
    }
}

impl OrderProblem for FunctionModel<'_> {
    fn jobs(&self) -> usize {
        self.jobs
    }

    fn objectives(&self) -> usize {
        self.pricing.function.objectives
    }

    fn has_constraints(&self) -> bool {
        self.pricing.function.constraints > 0
    }

    fn scale_of(&self, objective: usize) -> Scale {
        self.pricing.scale(objective)
    }

    fn rule_orders(&self) -> Vec<Vec<u32>> {
        vec![self.start.clone()]
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        self.price_orders(&[self.completed(order)], values);
    }

    fn price_orders(&mut self, orders: &[Vec<u32>], values: &mut [i64]) {
        self.pricing.price(orders, values);
    }

    fn note_orders<'b>(&mut self, population: impl Iterator<Item = &'b Vec<u32>>) {
        self.pricing.note_population(population);
    }

    fn scan_moves(
        &mut self,
        order: &[u32],
        neighbourhood: Neighbourhood,
        visitor: &mut impl Visitor<Move>,
    ) {
        self.scan_in_batches(order, neighbourhood.moves(order.len()), visitor);
    }

    fn scan_places(&mut self, order: &[u32], visitor: &mut impl Visitor<Move>) {
        let last = order.len() - 1;
        self.scan_in_batches(order, (0..=last).map(|place| Move::insertion(last, place)), visitor);
    }
}
