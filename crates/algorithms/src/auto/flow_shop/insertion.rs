//! Insertion of a job at its best position, and the local search built on it.

use paretolab_problems::{FlowShop, Model, Move, Objective, OrderProblem, Visitor};

use super::reinsertion::Reinsertion;
use crate::auto::makespan_index;
use crate::context::budget::BudgetEnded;
use crate::context::visitors::{CheapestPlace, Offering};
use crate::operators::annealing::Cheapest;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

pub(super) struct Insertion {
    /// The makespan's index, and a model that prices all places of a job for it alone in O(nm).
    makespan: Option<(usize, FlowShop)>,
    lanes: Option<Reinsertion>,
}

impl Insertion {
    pub(super) fn new(task: &Task, times: &[Vec<i64>]) -> Self {
        let with_model = |index| match Model::new(task.instance(), &[Objective::Makespan]) {
            Ok(Model::FlowShop(model)) => Some((index, model)),
            _ => None,
        };
        let makespan = makespan_index(task).and_then(with_model);
        Self { lanes: makespan.as_ref().and_then(|_| Reinsertion::new(times)), makespan }
    }

    /// The makespan's index, if it is minimised alone.
    pub(super) fn makespan_alone(&self, scalarisation: &Scalarisation) -> Option<usize> {
        self.makespan
            .as_ref()
            .map(|own| own.0)
            .filter(|&index| scalarisation.is_extreme(Some(index)))
    }

    pub(super) fn insert_all(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        jobs: Vec<u32>,
        scalarisation: &Scalarisation,
    ) -> Result<(), BudgetEnded> {
        jobs.into_iter()
            .try_for_each(|job| self.insert(search, order, job, scalarisation).map(drop))
    }

    /// Adds a job at its cheapest place, and returns the cost.
    fn insert(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        job: u32,
        scalarisation: &Scalarisation,
    ) -> Result<f64, BudgetEnded> {
        order.push(job);
        let cheapest =
            match self.makespan.as_mut().filter(|own| scalarisation.is_extreme(Some(own.0))) {
                Some((index, model)) => {
                    let mut place = CheapestPlace::new(
                        &mut search.ledger,
                        &scalarisation.weights[*index..=*index],
                    );
                    model.scan_places(order, &mut place);
                    place.taken()
                }
                None if order.len() == search.problem.jobs() => {
                    let offering = Offering::new(&mut search.ledger, order, None);
                    let mut place =
                        OfferingAll { offering, scalarisation, least: f64::INFINITY, best: None };
                    search.problem.scan_places(order, &mut place);
                    place.best.map(|change| (change, place.least))
                }
                None => {
                    let mut place = Cheapest::<FlowShop>::below(
                        f64::INFINITY,
                        &mut search.ledger,
                        None,
                        scalarisation,
                    );
                    search.problem.scan_places(order, &mut place);
                    place.taken()
                }
            };
        let (change, cost) = cheapest.ok_or(BudgetEnded)?;
        change.apply(order);
        Ok(cost)
    }

    /// Moves each job to its cheapest place, until none gains or the evaluations reach `end`.
    pub(super) fn descend(
        &mut self,
        search: &mut Search<FlowShop>,
        order: &mut Vec<u32>,
        scalarisation: &Scalarisation,
        end: u64,
    ) -> Result<f64, BudgetEnded> {
        let makespan = self.makespan_alone(scalarisation);
        if let Some((index, lanes)) = makespan.zip(self.lanes.as_mut()) {
            let least = lanes.descend(search, order, search.least(index), end)?;
            return search.try_evaluate(order).map(|_| least as f64 * scalarisation.weights[index]);
        }
        let mut jobs = order.clone();
        match makespan {
            Some(_) => search.random.shuffle(&mut jobs),
            // The jobs are taken in order, because the model reuses what consecutive scans share.
            None => jobs.rotate_left(search.random.below(order.len())),
        }
        // The model for the makespan alone offers nothing to the front, so a new best order is
        // evaluated at once, before the budget can end.
        let record =
            makespan.map(|index| search.least(index) as f64 * scalarisation.weights[index]);
        let mut cost = f64::INFINITY;
        let mut without_gain = 0;
        for &job in jobs.iter().cycle() {
            order.retain(|&other| other != job);
            let new = self.insert(search, order, job, scalarisation)?;
            if new < cost && record.is_some_and(|record| new < record) {
                search.try_evaluate(order)?;
            }
            without_gain = if new < cost { 0 } else { without_gain + 1 };
            cost = new;
            if without_gain + 1 >= jobs.len() || search.spent() > end {
                break;
            }
        }
        search.try_evaluate(order).map(|_| cost)
    }
}

/// Finds the cheapest place, and offers every place to the archive on the way.
struct OfferingAll<'a> {
    offering: Offering<'a, FlowShop>,
    scalarisation: &'a Scalarisation,
    least: f64,
    best: Option<Move>,
}

impl Visitor<Move> for OfferingAll<'_> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.offering.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.scalarisation.cost(bound) >= self.least && self.offering.rejects(bound)
    }

    #[inline]
    fn visit(&mut self, change: Move, values: &[i64]) {
        let cost = self.scalarisation.cost(values);
        if cost < self.least {
            self.least = cost;
            self.best = Some(change);
        }
        self.offering.visit(change, values);
    }
}
