//! Two-phase local search (Paquete and Stützle 2003), made anytime (Dubois-Lacoste, López-Ibáñez and
//! Stützle 2011): each round minimises one scalarisation, and Pareto local search follows it.
//!
//! Each round takes a fixed share of the evaluations spent so far, so all parts of the front have
//! had similar attention whenever the run is stopped.

use paretolab_problems::Problem;

use super::scalarisation::{Gaps, Scalarisation};
use crate::Search;
use crate::context::budget::BudgetEnded;

/// With several objectives, a round's effort is the evaluations spent so far divided by this. Many
/// short rounds cover the front evenly, and a few long ones get closer to it at some points.
const SPENT_PER_EFFORT: u64 = 50;
/// The same divisor for a single objective.
const SPENT_PER_EFFORT_ON_ONE_OBJECTIVE: u64 = 8;
/// Evaluations per job in the shortest round.
pub(crate) const LEAST_EFFORT_PER_JOB: u64 = 200;
/// The Pareto local search after a round gets the round's effort divided by this.
const EFFORT_PER_LOCAL_SEARCH: u64 = 2;
/// Share of a small budget of evaluations that a shop's own search gets, unless it says otherwise.
const SHARE_OF_SMALL_BUDGET: f64 = 0.4;

/// A search that minimises one scalarisation of the objectives.
pub(crate) trait Minimiser<P: Problem> {
    const GAPS: Gaps = Gaps::Absolute;

    /// Returns the number of evaluations in the shortest round.
    fn least_effort(&self, jobs: usize) -> u64 {
        LEAST_EFFORT_PER_JOB * jobs as u64
    }

    /// Returns the number of evaluations so far that took very little time. They are left out when
    /// a round's effort is computed.
    fn cheap_evaluations(&self) -> u64 {
        0
    }

    /// Whether scanning whole neighbourhoods is worth its time.
    fn wants_local_search(&self) -> bool {
        true
    }

    /// Whether this search, and not a plain walk, gets a round of a small budget of evaluations.
    /// `share` is its share of the evaluations so far.
    fn takes_short_round(&self, _round: usize, _budget: u64, share: f64) -> bool {
        share <= SHARE_OF_SMALL_BUDGET
    }

    /// Improves on `start` in about `effort` evaluations, and offers good solutions to the archive.
    fn minimise(
        &mut self,
        search: &mut Search<P>,
        start: P::Solution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded>;
}

/// Runs up to `count` rounds, and calls `after_round` after each.
pub(crate) fn rounds<P: Problem, M: Minimiser<P>>(
    search: &mut Search<P>,
    minimiser: &mut M,
    count: usize,
    mut after_round: impl FnMut(&mut Search<P>),
) {
    search.offer_starting_set();
    for round in 0..count {
        if !search.keep_going() {
            return;
        }
        let effort = effort(search, minimiser.cheap_evaluations())
            .max(minimiser.least_effort(search.problem.job_count()));
        let scalarisation = Scalarisation::draw(search, round, M::GAPS);
        let start = scalarisation.draw_start(search);
        if minimiser.minimise(search, start, &scalarisation, effort).is_ok()
            && minimiser.wants_local_search()
        {
            pareto_local_search(search, effort / EFFORT_PER_LOCAL_SEARCH);
        }
        after_round(search);
    }
}

fn effort<P: Problem>(search: &Search<P>, cheap_evaluations: u64) -> u64 {
    let divisor = match search.problem.objective_count() {
        1 => SPENT_PER_EFFORT_ON_ONE_OBJECTIVE,
        _ => SPENT_PER_EFFORT,
    };
    (search.spent() - cheap_evaluations) / divisor
}

fn pareto_local_search<P: Problem>(search: &mut Search<P>, effort: u64) {
    let end = search.spent() + effort;
    while search.spent() < end && search.keep_going() {
        let Some(index) = search.random_unvisited() else { return };
        let (member, values) = search.member(index);
        search.mark_visited(&member, &values);
        for neighbourhood in 0..search.problem.neighbourhood_count() {
            search.offer_neighbours(&member, neighbourhood);
        }
    }
}
