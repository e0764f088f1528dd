//! Rounds for two objectives and a small budget of evaluations.
//!
//! Beams and scans of whole neighbourhoods are quick, but price many candidates for each step, so a
//! small budget would end within the first rounds. Here rounds are short, no Pareto local search
//! follows them, and a *plain walk* takes each good move as soon as it has priced it.

use paretolab_problems::Problem;

use super::PROVEN_JOBS;
use super::general::{Annealing, REARRANGEMENTS};
use crate::Search;
use crate::operators::crossover::Crossover;
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::{Gaps, Scalarisation};

/// Number of ends of the front. The first rounds go to them.
pub(super) const ENDS: usize = 2;
/// Largest number of evaluations that counts as a small budget.
const MOST_EVALUATIONS: u64 = 150_000;
/// Effort of the first rounds, as a share of the budget.
const EFFORT: f64 = 0.006;
/// Effort falls linearly to this multiple of the first, so that the last rounds touch the whole
/// front.
const LAST_EFFORT: f64 = 0.3;
/// Effort of the first plain walk to each end, as a share of the budget.
const OPENING_EFFORT: f64 = 0.02;
/// Highest temperature, as a multiple of the mean cost increase of a worsening move. It falls
/// linearly to zero over the budget.
const HEAT: f64 = 0.06;
/// Each round multiplies its temperature by this to the power U.
const LEAST_HEAT: f64 = 0.1;
/// With more than this × n² evaluations, short and cool walks would stall long before the end.
/// *Plenty* is the budget divided by that number, and at least 1. The effort and the temperature of
/// plain walks grow with its square root.
const SWEEPS_TO_CONVERGE: f64 = 25.0;
/// A plain walk starts from a child of two members with probability this × (1 − 1 / plenty).
const CROSSOVER_RATE: f64 = 0.6;

/// Returns the budget if it is small. Tiny shops keep their long rounds, which may prove the front.
pub(super) fn of<P: Problem>(search: &Search<P>) -> Option<u64> {
    let suits =
        search.problem.objective_count() == ENDS && search.problem.job_count() > PROVEN_JOBS;
    search.ledger.meter.evaluation_limit().filter(|&budget| suits && budget <= MOST_EVALUATIONS)
}

/// The front must have a member already.
pub(super) fn short_rounds<P: Problem, M: Minimiser<P>>(
    search: &mut Search<P>,
    minimiser: &mut M,
    budget: u64,
    mut after_round: impl FnMut(&mut Search<P>),
) {
    let mut plain = Annealing::new(&search.problem, &REARRANGEMENTS).without_repeats();
    let sweeps = budget as f64 / search.problem.job_count().pow(2) as f64;
    let plenty = (sweeps / SWEEPS_TO_CONVERGE).max(1.0);
    let evaluations = |share: f64| (share * budget as f64) as u64 + 1;
    let mut spent_by_minimiser = 0;
    for round in 0.. {
        if !search.keep_going() {
            return;
        }
        let left = 1.0 - search.ledger.meter.used();
        let effort = evaluations(EFFORT * (LAST_EFFORT + (1.0 - LAST_EFFORT) * left));
        let scalarisation = Scalarisation::draw(search, round, Gaps::Absolute);
        let before = search.spent();
        if minimiser.takes_short_round(round, budget, spent_by_minimiser as f64 / before as f64) {
            let start = scalarisation.draw_start(search);
            if minimiser.minimise(search, start, &scalarisation, effort).is_err() {
                return;
            }
            spent_by_minimiser += search.spent() - before;
            if round >= ENDS {
                after_round(search);
                continue;
            }
        }
        let longer = (effort as f64 * plenty.sqrt()) as u64;
        let effort = if round < ENDS { evaluations(OPENING_EFFORT) } else { longer };
        let mut start = scalarisation.draw_start(search);
        if search.random.chance(CROSSOVER_RATE * (1.0 - 1.0 / plenty)) {
            start = crossed(search, &start);
        }
        let heat = HEAT * plenty.sqrt() * left * libm::pow(LEAST_HEAT, search.random.unit());
        if plain.walk(search, start, &scalarisation, effort, heat).is_err() {
            return;
        }
        after_round(search);
    }
}

/// A child of `parent` and a random member of the front.
fn crossed<P: Problem>(search: &mut Search<P>, parent: &P::Solution) -> P::Solution {
    let mate = search.random_member().0;
    let mut children = [parent.clone(), mate.clone()];
    let mut crossover = Crossover::named("two-point-outer");
    let (problem, random) = search.problem_and_random();
    problem.recombine([parent, &mate], &mut children, random, |parents, children, random| {
        crossover.cross(parents, children, random);
    });
    let [child, _] = children;
    child
}
