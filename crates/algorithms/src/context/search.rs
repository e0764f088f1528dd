use std::ops::Deref;

use paretolab_archive::Archive;
use paretolab_problems::{Problem, Random, limits};
use smallvec::{SmallVec, smallvec};

use crate::context::budget::BudgetEnded;
use crate::context::ledger::Ledger;
use crate::context::visitors::Offering;
use crate::{Budget, Outcome};

/// Turns of a loop that evaluate nothing, after which it is taken never to.
const MOST_IDLE_TURNS: u32 = 1000;
/// Passes over a solution that building, pricing and keeping it take.
const FULL_EVALUATION: usize = 4;

/// The objective values of one solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(SmallVec<[i64; 4]>);

impl From<&[i64]> for Values {
    #[inline]
    fn from(values: &[i64]) -> Self {
        Self(SmallVec::from_slice(values))
    }
}

impl Deref for Values {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        &self.0
    }
}

/// Which solutions a run's front is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// The last population. A method that has none, or that keeps an archive in order to breed from
    /// it, returns everything.
    Population,
    /// Every solution that the run priced.
    Everything,
}

/// One run in progress: the problem, the random stream, the budget and the best front so far.
pub struct Search<P: Problem> {
    pub(crate) problem: P,
    pub(crate) random: Random,
    pub(crate) ledger: Ledger<P::Solution>,
    /// The solutions that are best priced together, where a method has the choice.
    pub(crate) batch: usize,
    /// The most moves of a batch of which a walk takes only one.
    pub(crate) most_trials: usize,
    /// The lengths of a solution's order, choices and reals, for a user's problem that is not a plain order.
    pub(crate) parts: Option<[usize; 3]>,
    /// If `None`, each method returns what it was published with.
    pub(crate) returns: Option<Returns>,
    /// The evaluation count at the last `keep_going`, and how often it has been found unchanged.
    idle: (u64, u32),
}

impl<P: Problem> Search<P> {
    /// Starts a run and its clock. A CPU time budget counts the calling thread.
    ///
    /// # Panics
    /// If the problem has no job, no objective, or more than [`limits::OBJECTIVES`].
    pub fn new(problem: P, budget: Budget, seed: u64) -> Self {
        assert!(problem.job_count() > 0, "a problem needs at least one job");
        assert!(problem.objective_count() <= limits::OBJECTIVES, "too many objectives");
        let mut ledger = Ledger::new(budget, problem.job_count(), problem.objective_count());
        ledger.is_constrained = problem.is_constrained();
        Self {
            problem,
            random: Random::new(seed),
            ledger,
            batch: 1,
            most_trials: usize::MAX,
            parts: None,
            returns: None,
            idle: (0, 0),
        }
    }

    /// The problem, and the run's random stream to use with it.
    pub fn problem_and_random(&mut self) -> (&P, &mut Random) {
        (&self.problem, &mut self.random)
    }

    /// Whether budget is left. It also ends a run that goes round without evaluating anything, as
    /// a local search does on a single job.
    pub fn keep_going(&mut self) -> bool {
        let meter = &mut self.ledger.meter;
        self.idle =
            (meter.evaluations, if self.idle.0 == meter.evaluations { self.idle.1 + 1 } else { 0 });
        if self.idle.1 > MOST_IDLE_TURNS {
            meter.stop();
        }
        !meter.is_over
    }

    /// A random solution, not yet evaluated.
    pub fn random_solution(&mut self) -> P::Solution {
        self.problem.random_solution(&mut self.random)
    }

    /// Prices a solution and offers it to the front. `None` once the budget has ended.
    pub fn evaluate(&mut self, solution: &P::Solution) -> Option<Values> {
        if self.ledger.reserve_full(1) == 0 {
            return None;
        }
        let mut values = Values(smallvec![0; self.problem.objective_count()]);
        self.problem.evaluate(solution, &mut values.0);
        self.ledger.offer(&values, || solution.clone());
        // So that no further solution is built once the time is up.
        self.ledger.meter.is_over_after(FULL_EVALUATION * self.ledger.meter.operations);
        Some(values)
    }

    /// Offers every neighbour of a solution to the front, on the problem's fast path.
    pub fn offer_neighbours(&mut self, solution: &P::Solution, neighbourhood: usize) {
        self.problem.scan(
            solution,
            neighbourhood,
            &mut Offering::<P>::new(&mut self.ledger, solution, None),
        );
    }

    /// The non-dominated solutions so far, with their values. Until an allowed solution is found,
    /// it is the one with the least violation.
    pub fn front(&self) -> impl ExactSizeIterator<Item = (&[i64], &P::Solution)> {
        self.ledger.archive.iter().map(|(values, member)| (values, &member.solution))
    }

    /// Ends the run.
    pub fn finish(self) -> Outcome<P::Solution> {
        self.ledger.finish()
    }

    /// As `evaluate`, for `?`.
    pub(crate) fn try_evaluate(&mut self, solution: &P::Solution) -> Result<Values, BudgetEnded> {
        self.evaluate(solution).ok_or(BudgetEnded)
    }

    pub(crate) fn has_only_reals(&self) -> bool {
        matches!(self.parts, Some([0, 0, _]))
    }

    /// The evaluations so far.
    pub(crate) fn spent(&self) -> u64 {
        self.ledger.meter.evaluations
    }

    /// The best value of an objective so far.
    pub(crate) fn least(&self, objective: usize) -> i64 {
        self.front().map(|member| member.0[objective]).min().unwrap_or(i64::MAX)
    }

    /// That value, with a member that has it.
    pub(crate) fn best_in(&self, objective: usize) -> Option<(i64, &P::Solution)> {
        let members = self.front().map(|(values, solution)| (values[objective], solution));
        members.min_by_key(|member| member.0)
    }

    /// As `offer_neighbours`, and moves to a neighbour that dominates, if there is one.
    pub(crate) fn improve(
        &mut self,
        solution: &mut P::Solution,
        values: &mut Values,
        neighbourhood: usize,
    ) -> bool {
        let mut offering = Offering::<P>::new(&mut self.ledger, solution, Some(values));
        self.problem.scan(solution, neighbourhood, &mut offering);
        let Some((change, better)) = offering.best() else { return false };
        P::apply(solution, change);
        *values = better;
        true
    }

    /// Fills the archive with the starting set: the non-dominated among the dispatching rules.
    pub(crate) fn offer_starting_set(&mut self) {
        for rule in 0.. {
            let Some(solution) = self.problem.rule_solution(rule) else { break };
            if self.evaluate(&solution).is_none() || self.ledger.meter.is_over {
                break;
            }
        }
        self.ledger.note_start();
    }

    pub(crate) fn member(&self, index: usize) -> (P::Solution, Values) {
        let archive = &self.ledger.archive;
        (archive.item(index).solution.clone(), archive.values(index).into())
    }

    pub(crate) fn random_member(&mut self) -> (P::Solution, Values) {
        let index = self.random.below(self.ledger.archive.len());
        self.member(index)
    }

    pub(crate) fn random_unvisited(&mut self) -> Option<usize> {
        let unvisited =
            || self.ledger.archive.iter().enumerate().filter(|(_, (_, member))| !member.visited);
        let count = unvisited().count();
        unvisited().nth(self.random.below(count)).map(|(index, _)| index)
    }

    /// Marks the member that is this solution, if one is.
    pub(crate) fn mark_visited(&mut self, solution: &P::Solution, values: &[i64]) {
        if let Some(index) = self.ledger.archive.dominator(values) {
            let member = self.ledger.archive.item_mut(index);
            member.visited |= member.solution == *solution;
        }
    }

    pub(crate) fn clear_marks(&mut self) {
        (0..self.ledger.archive.len())
            .for_each(|index| self.ledger.archive.item_mut(index).visited = false);
    }

    /// Random weights that sum to 1, uniform among all such.
    pub(crate) fn random_weights(&mut self) -> Vec<f64> {
        let mut cuts: Vec<f64> = (1..self.problem.objective_count())
            .map(|_| self.random.unit())
            .chain([0.0, 1.0])
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// Prices solutions together, as far as the budget allows, and offers none. Returns how many.
    pub(crate) fn price_all(&mut self, solutions: &[P::Solution], values: &mut [i64]) -> usize {
        // The vector kernels price eight at the cost of one.
        let size = self.ledger.meter.batch(16).max(2).max(self.batch);
        let mut priced = 0;
        for (batch, values) in
            solutions.chunks(size).zip(values.chunks_mut(size * self.problem.objective_count()))
        {
            let granted = self.ledger.reserve_full(batch.len());
            self.problem.evaluate_all(
                &batch[..granted],
                &mut values[..granted * self.problem.objective_count()],
            );
            priced += granted;
        }
        priced
    }

    /// Makes the population the run's result, unless everything is asked for.
    pub(crate) fn hold_population(&mut self) {
        self.ledger.holds_population = self.returns != Some(Returns::Everything);
    }

    /// Makes the run's result the non-dominated among these, for methods that keep no archive.
    /// That is put off until the trace or the end of the run needs it.
    pub(crate) fn set_front<'a>(
        &mut self,
        members: impl Iterator<Item = (&'a [i64], &'a P::Solution)> + Clone,
        is_last: bool,
    ) where
        P::Solution: 'a,
    {
        if !self.ledger.holds_population {
            return;
        }
        self.problem.note_population(members.clone().map(|member| member.1));
        if is_last || self.ledger.snapshot_is_due() {
            self.ledger.archive = Archive::new(self.problem.objective_count());
            for (values, solution) in members {
                self.ledger.offer(values, || solution.clone());
            }
            self.ledger.take_snapshot();
        }
    }
}
