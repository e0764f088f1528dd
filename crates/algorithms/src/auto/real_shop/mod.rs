//! Shops with features: evolved dispatching rules for a first front, then annealing. The makespan of
//! parallel machines and of flow shops has searches of its own where setups are the only feature,
//! and so has that of a job shop with only resources.

mod dedication;
mod dispatch;
mod evolution;
mod flow_shop_makespan;
mod moves;
mod parallel_makespan;
mod pins;
mod queue;
mod routes;
mod rule;
mod simulation;
mod workers;

use paretolab_problems::{JobShop, JobShopSolution, Objective, RealFlowShop};

pub(super) use self::evolution::Evolution;
use self::flow_shop_makespan::BlockInsertion;
use self::moves::{BatchMoves, Heat, NearBlocks};
use self::parallel_makespan::RuinAndRecreate;
use self::workers::Reinsertion;
use super::{ShopModel, makespan_index};
use crate::context::budget::BudgetEnded;
use crate::operators::annealing::anneal;
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::{Gaps, Scalarisation};
use crate::{Search, Task};

/// A round of dispatching makes max(`LEAST_RUNS`, runs so far / `RUNS_SO_FAR_PER_RUN`) runs.
const LEAST_RUNS: u64 = 6;
const RUNS_SO_FAR_PER_RUN: u64 = 200;
/// A round goes to dispatching, and not to annealing, as long as
/// runs so far ≤ `FIRST_RUNS_PER_OPERATION` × operations + evaluations so far / `MOVES_PER_RUN`.
const FIRST_RUNS_PER_OPERATION: u64 = 3;
const MOVES_PER_RUN: u64 = 100;
/// In a shop of at most `MOST_RESTARTED` operations, annealing starts with probability `RESTART_RATE`
/// from the schedule of a new dispatching rule. This lets it escape the local optima of the front.
const MOST_RESTARTED: usize = 200;
const RESTART_RATE: f64 = 0.15;
/// While no allowed schedule is known after `RUNS_BEFORE_REPAIR` runs, a round goes to annealing
/// with probability `REPAIR_RATE`, since a rule may be unable to keep a deadline or a pin.
const RUNS_BEFORE_REPAIR: u64 = 60;
const REPAIR_RATE: f64 = 0.1;
/// An annealing run with fewer moves per operation than this starts at a proportionally lower temperature.
const MOVES_AT_FULL_HEAT: f64 = 100.0;
/// Pareto local search follows each round in job shops of at most this many operations, and in flow
/// shops of at most this many jobs.
const MOST_SCANNED: usize = 60;
/// The shortest annealing run has min(`LEAST_MOVES_PER_OPERATION` × operations,
/// `LEAST_MOVES_ON_LARGE_SHOPS`) moves.
const LEAST_MOVES_PER_OPERATION: u64 = 40;
const LEAST_MOVES_ON_LARGE_SHOPS: u64 = 8000;

/// Factor on the effort of a round of reinsertion, which prices many placements in each step.
const REINSERTION_EFFORT: u64 = 4;

/// Decides for each round whether it goes to dispatching or to annealing, in both models.
struct Alternation<'a> {
    task: &'a Task,
    evolution: Evolution<'a>,
    operations: usize,
}

impl<'a> Alternation<'a> {
    fn new(task: &'a Task) -> Self {
        let instance = task.instance();
        let mut evolution = Evolution::new(instance, task.objectives().len());
        // Annealing finds such layouts by itself in a small shop, and they would crowd out its starts.
        evolution.counts_setups = task.objectives().contains(&Objective::TotalSetupTime)
            && instance.operation_count() > MOST_RESTARTED;
        Self { task, evolution, operations: instance.operation_count() }
    }

    fn least_effort(&self) -> u64 {
        (LEAST_MOVES_PER_OPERATION * self.operations as u64).min(LEAST_MOVES_ON_LARGE_SHOPS)
    }

    /// Returns the solution that annealing starts from, or `None` if the round went to dispatching.
    /// The larger a shop is, the longer dispatching rules improve faster than local search.
    fn dispatch<P: ShopModel>(
        &mut self,
        search: &mut Search<P>,
        member: P::Solution,
        scalarisation: &Scalarisation,
    ) -> Result<Option<P::Solution>, BudgetEnded> {
        let head_start = FIRST_RUNS_PER_OPERATION * self.operations as u64;
        let runs = LEAST_RUNS.max(self.evolution.runs / RUNS_SO_FAR_PER_RUN);
        let is_stuck =
            self.evolution.runs > RUNS_BEFORE_REPAIR && search.ledger.least_violation().is_some();
        if is_stuck && search.random.chance(REPAIR_RATE) {
            return Ok(Some(member));
        }
        if self.evolution.runs <= head_start + search.spent() / MOVES_PER_RUN {
            return self.evolution.advance(search, scalarisation, runs).map(|_| None);
        }
        if self.operations <= MOST_RESTARTED && search.random.chance(RESTART_RATE) {
            return self.evolution.advance(search, scalarisation, runs);
        }
        Ok(Some(member))
    }

    fn heat(&self, scalarisation: &Scalarisation, effort: u64) -> Heat {
        let setups = self
            .task
            .objectives()
            .iter()
            .position(|&objective| objective == Objective::TotalSetupTime);
        Heat {
            factor: (effort as f64 / self.operations as f64 / MOVES_AT_FULL_HEAT).min(1.0),
            setup_cost: setups
                .map(|index| scalarisation.weights[index] * self.evolution.mean_setup()),
        }
    }

    fn is_makespans_turn(&self, scalarisation: &Scalarisation) -> bool {
        scalarisation.is_extreme(makespan_index(self.task))
    }
}

pub(super) struct RealJobShop<'a> {
    rounds: Alternation<'a>,
    parallel: Option<RuinAndRecreate>,
    workers: Option<Reinsertion>,
}

impl<'a> RealJobShop<'a> {
    pub(super) fn new(task: &'a Task) -> Self {
        let instance = task.instance();
        let is_parallel = instance.operation_count() == instance.jobs().len()
            && instance.features().only_setups_delay()
            && makespan_index(task).is_some();
        Self {
            rounds: Alternation::new(task),
            workers: makespan_index(task).and_then(|_| Reinsertion::new(instance)),
            parallel: is_parallel.then(|| RuinAndRecreate::new(instance)).flatten(),
        }
    }
}

impl Minimiser<JobShop> for RealJobShop<'_> {
    const GAPS: Gaps = Gaps::Relative;

    fn least_effort(&self, _: usize) -> u64 {
        self.rounds.least_effort()
    }

    fn wants_local_search(&self) -> bool {
        let has_own_search = self.workers.is_some() && self.rounds.task.objectives().len() == 1;
        self.rounds.operations <= MOST_SCANNED && !has_own_search
    }

    fn minimise(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some(workers) =
            self.workers.as_mut().filter(|_| self.rounds.is_makespans_turn(scalarisation))
        {
            let makespan = scalarisation.extreme.unwrap_or(0);
            workers.shorten(search, makespan, REINSERTION_EFFORT * effort)?;
            if !scalarisation.has_several_objectives() {
                return Ok(());
            }
        }
        if let Some(parallel) =
            self.parallel.as_mut().filter(|_| self.rounds.is_makespans_turn(scalarisation))
        {
            parallel.shorten(search, &start.clone().into(), effort)?;
            if !scalarisation.has_several_objectives() {
                return Ok(());
            }
        }
        let Some(start) = self.rounds.dispatch(search, start, scalarisation)? else {
            return Ok(());
        };
        let start = super::by_start(self.rounds.task.instance(), &search.problem, start);
        anneal(
            search,
            start,
            scalarisation,
            effort,
            &mut BatchMoves { heat: self.rounds.heat(scalarisation, effort) },
        )
    }
}

pub(super) struct RealOrder<'a> {
    rounds: Alternation<'a>,
    insertion: Option<BlockInsertion>,
}

impl<'a> RealOrder<'a> {
    pub(super) fn new(task: &'a Task) -> Self {
        let is_fit =
            task.instance().features().only_setups_delay() && makespan_index(task).is_some();
        Self {
            rounds: Alternation::new(task),
            insertion: is_fit.then(|| BlockInsertion::new(task.instance())),
        }
    }
}

impl Minimiser<RealFlowShop> for RealOrder<'_> {
    const GAPS: Gaps = Gaps::Relative;

    fn least_effort(&self, _: usize) -> u64 {
        self.rounds.least_effort()
    }

    fn wants_local_search(&self) -> bool {
        self.rounds.task.instance().jobs().len() <= MOST_SCANNED
            && self.rounds.task.objectives().len() > 1
    }

    fn minimise(
        &mut self,
        search: &mut Search<RealFlowShop>,
        start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some(insertion) =
            self.insertion.as_mut().filter(|_| self.rounds.is_makespans_turn(scalarisation))
        {
            insertion.shorten(search, start.clone(), effort)?;
            if !scalarisation.has_several_objectives() {
                return Ok(());
            }
        }
        let Some(start) = self.rounds.dispatch(search, start, scalarisation)? else {
            return Ok(());
        };
        let mut moves = NearBlocks {
            family_of: self.rounds.task.instance().family_of(),
            heat: self.rounds.heat(scalarisation, effort),
        };
        anneal(search, start, scalarisation, effort, &mut moves)
    }
}
