//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) with geometric cooling, from a
//! temperature that is measured on the moves themselves.
//!
//! The acceptance threshold is drawn before a move is priced, so that a lower bound can dismiss it.
//! A refused move costs one pricing, and an accepted one a pass over the solution.

use paretolab_problems::{Problem, Random, Visitor};

use super::metropolis::Thresholds;
use super::rounds::Minimiser;
use super::scalarisation::Scalarisation;
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::context::ledger::Ledger;

/// Number of temperature levels in a run.
const TEMPERATURES: u64 = 32;
/// Factor on the temperature from one level to the next.
const COOLING_RATE: f64 = 0.9;
/// Number of random moves whose cost increases set the initial temperature.
const SAMPLED_MOVES: usize = 200;
/// Each run multiplies its initial temperature by this to a uniform random power between 0 and 1,
/// because no single temperature suits all instances.
const TEMPERATURE_SPREAD: f64 = 30.0;

pub(crate) fn spread_temperature(coolest: f64, random: &mut Random) -> f64 {
    coolest * libm::pow(TEMPERATURE_SPREAD, random.unit())
}

/// Where moves come from.
pub(crate) trait Proposer<P: Problem> {
    /// Lowest initial temperature, as a multiple of the lower quartile of the sampled cost
    /// increases.
    const INITIAL_TEMPERATURE: f64 = 0.03;
    /// Time that an accepted move takes, as a multiple of the time of a rejected one.
    const ACCEPTANCE_COST: u64 = 8;

    /// Returns the initial temperature, given the lowest one that the sampled moves suggest.
    fn first_temperature(&self, coolest: f64, random: &mut Random) -> f64 {
        spread_temperature(coolest, random)
    }

    /// Is called whenever the current solution changes.
    fn moved_to(&mut self, _solution: &P::Solution) {}

    fn propose(
        &mut self,
        problem: &P,
        solution: &P::Solution,
        random: &mut Random,
    ) -> Option<P::Move>;
}

/// A random move of a random neighbourhood, which any problem has.
pub(crate) struct AnyMove;

impl<P: Problem> Proposer<P> for AnyMove {
    #[inline]
    fn propose(
        &mut self,
        problem: &P,
        solution: &P::Solution,
        random: &mut Random,
    ) -> Option<P::Move> {
        problem.random_move(solution, random.below(problem.neighbourhood_count()), random)
    }
}

impl<P: Problem> Minimiser<P> for AnyMove {
    fn minimise(
        &mut self,
        search: &mut Search<P>,
        start: P::Solution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        anneal(search, start, scalarisation, effort, self)
    }
}

pub(crate) fn anneal<P: Problem, R: Proposer<P>>(
    search: &mut Search<P>,
    start: P::Solution,
    scalarisation: &Scalarisation,
    effort: u64,
    proposer: &mut R,
) -> Result<(), BudgetEnded> {
    let cost = scalarisation.cost(&search.try_evaluate(&start)?);
    let mut walk = Walk { search, scalarisation, proposer, solution: start, cost };
    walk.focus();
    let Some(mut temperature) = walk.initial_temperature()? else { return Ok(()) };
    let thresholds = Thresholds::new();
    for _ in 0..TEMPERATURES {
        walk.stay_at(temperature, effort.div_ceil(TEMPERATURES), &thresholds)?;
        temperature *= COOLING_RATE;
    }
    Ok(())
}

struct Walk<'a, P: Problem, R> {
    search: &'a mut Search<P>,
    scalarisation: &'a Scalarisation,
    proposer: &'a mut R,
    solution: P::Solution,
    cost: f64,
}

impl<P: Problem, R: Proposer<P>> Walk<'_, P, R> {
    fn focus(&mut self) {
        self.search.problem.focus(&self.solution);
        self.proposer.moved_to(&self.solution);
    }

    /// Returns `None` if no sampled move increases the cost.
    fn initial_temperature(&mut self) -> Result<Option<f64>, BudgetEnded> {
        let mut rises = Vec::new();
        let ceiling = match self.search.ledger.is_constrained {
            true => self.scalarisation.ceiling_above(self.cost),
            false => f64::INFINITY,
        };
        for _ in 0..SAMPLED_MOVES {
            let rise = self.try_move(ceiling)?.map(|(_, cost)| cost - self.cost);
            rises.extend(rise.filter(|&rise| rise > 0.0));
        }
        rises.sort_by(f64::total_cmp);
        let coolest = rises.get(rises.len() / 4).map(|rise| rise * R::INITIAL_TEMPERATURE);
        Ok(coolest.map(|coolest| self.proposer.first_temperature(coolest, &mut self.search.random)))
    }

    /// Tries up to `moves` moves at one temperature. It stops early if many are accepted, since
    /// those take longer.
    fn stay_at(
        &mut self,
        temperature: f64,
        moves: u64,
        thresholds: &Thresholds,
    ) -> Result<(), BudgetEnded> {
        let mut accepted = 0;
        for _ in 0..moves {
            let threshold = thresholds.draw(self.cost, temperature, &mut self.search.random);
            let Some((change, cost)) = self.try_move(threshold)? else { continue };
            P::apply(&mut self.solution, change);
            self.cost = cost;
            self.focus();
            accepted += 1;
            if accepted * R::ACCEPTANCE_COST > moves {
                break;
            }
        }
        Ok(())
    }

    /// A random move with its cost, if that is below `threshold`.
    #[inline(always)]
    fn try_move(&mut self, threshold: f64) -> Result<Option<(P::Move, f64)>, BudgetEnded> {
        let Search { problem, random, ledger, .. } = &mut *self.search;
        let Some(change) = self.proposer.propose(problem, &self.solution, random) else {
            return ledger.meter.work(1).map(|()| None);
        };
        ledger.spend(1)?;
        let mut cheapest =
            Cheapest::<P>::below(threshold, ledger, Some(&self.solution), self.scalarisation);
        problem.price(&self.solution, change, &mut cheapest);
        Ok(cheapest.taken())
    }
}

/// Takes the cheapest neighbour below a threshold, and offers those it takes to the archive.
pub(crate) struct Cheapest<'a, P: Problem> {
    ledger: &'a mut Ledger<P::Solution>,
    origin: Option<&'a P::Solution>,
    scalarisation: &'a Scalarisation,
    threshold: f64,
    taken: Option<P::Move>,
}

impl<'a, P: Problem> Cheapest<'a, P> {
    /// `origin` is `None` for a partial order, which is no solution to offer.
    pub(crate) fn below(
        threshold: f64,
        ledger: &'a mut Ledger<P::Solution>,
        origin: Option<&'a P::Solution>,
        scalarisation: &'a Scalarisation,
    ) -> Self {
        Self { ledger, origin, scalarisation, threshold, taken: None }
    }

    /// The move with its cost.
    pub(crate) fn taken(self) -> Option<(P::Move, f64)> {
        self.taken.map(|change| (change, self.threshold))
    }
}

impl<P: Problem> Visitor<P::Move> for Cheapest<'_, P> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.scalarisation.cost(bound) >= self.threshold
    }

    #[inline]
    fn visit(&mut self, change: P::Move, values: &[i64]) {
        let cost = self.scalarisation.cost(values);
        if cost >= self.threshold {
            return;
        }
        self.threshold = cost;
        self.taken = Some(change);
        if let Some(origin) = self.origin {
            self.ledger.offer_neighbour::<P>(values, origin, change);
        }
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{OrderProblem, mark_violation};

    use super::*;
    use crate::Budget;
    use crate::operators::scalarisation::Gaps;

    /// The value is the number of jobs that are out of place, and only the first four may be.
    struct MostlyPinned;

    impl OrderProblem for MostlyPinned {
        fn jobs(&self) -> usize {
            12
        }

        fn objectives(&self) -> usize {
            1
        }

        fn has_constraints(&self) -> bool {
            true
        }

        fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
            let misplaced = |first: usize| (first..12).filter(|&at| order[at] != at as u32).count();
            values[0] = misplaced(0) as i64;
            mark_violation(values, misplaced(4) as i64);
        }
    }

    #[test]
    fn moves_that_violate_a_constraint_do_not_set_the_temperature() {
        let mut search = Search::new(MostlyPinned, Budget::evaluations(1000), 1);
        let solution: Vec<u32> = (0..12).collect();
        search.try_evaluate(&solution).unwrap();
        let scalarisation = &Scalarisation::draw(&mut search, 0, Gaps::Absolute);
        let mut walk = Walk {
            search: &mut search,
            scalarisation,
            proposer: &mut AnyMove,
            solution,
            cost: 0.0,
        };
        // No allowed move raises the cost by more than 4.
        assert!(walk.initial_temperature().unwrap().unwrap() < 4.0);
    }
}
