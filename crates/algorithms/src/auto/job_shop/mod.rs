//! The job shop with no features. The makespan has a search for each structure; the rest have annealing,
//! after dispatching rules on large shops. On small ones a constraint solver finds the points that
//! local search misses, and can prove the front.

mod arcs;
mod blocks;
mod elite;
mod stages;
mod tabu;
mod transfers;
mod walk;
mod workloads;

use paretolab_problems::{Choice, JobShop, JobShopMove, JobShopSolution, Objective, Random};

use self::stages::Stages;
use self::tabu::Tabu;
use self::walk::Walk;
use super::makespan_index;
use super::real_shop::Evolution;
use crate::context::budget::BudgetEnded;
use crate::exact::Constraints;
use crate::operators::annealing::{Proposer, anneal, spread_temperature};
use crate::operators::rounds::{LEAST_EFFORT_PER_JOB, Minimiser};
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Operations up to which the solver is used, since its constraints grow with their square.
const MOST_CONSTRAINED: usize = 120;
/// Evaluations for each pair of operations before it is built, so that building is a small part.
const SPENT_BEFORE_SOLVER: u64 = 10;
/// Its share of the rounds, on a front and on one objective. The share falls past so many operations.
const SOLVER_RATE_ON_FRONT: f64 = 0.8;
const SOLVER_RATE: f64 = 0.3;
const OPERATIONS_AT_FULL_RATE: usize = 60;
/// Bounds that it works through for each evaluation of a round on a front.
const SOLVER_EFFORT_ON_FRONT: u64 = 10;
/// Tabu search's share of a front's rounds for the makespan. It ignores the other objectives.
const TABU_RATE_ON_FRONT: f64 = 0.6;
/// Most moves here change no value, so cooling takes this many times the effort.
const ANNEALING_EFFORT: u64 = 6;

/// Dispatching runs in a round, and before the first search for the makespan.
const RUNS_PER_ROUND: u64 = 8;
const RUNS_BEFORE_TABU: u64 = 24;
/// Operations from which rules give the best start, and outpace moves on sums over the jobs.
const LEAST_DISPATCHED: usize = 250;
/// There, a run for so many operations comes first, and then one for so many moves, in short rounds.
const OPERATIONS_PER_FIRST_RUN: u64 = 3;
const MOVES_PER_RUN: u64 = 300;
const LEAST_EFFORT_WITH_RULES: u64 = 2000;
/// Moves for each operation from which a walk there has its full heat.
const MOVES_AT_FULL_HEAT: f64 = 1000.0;
/// In a shop of stages, the share of rounds that move single operations.
const POLISHING_RATE: f64 = 0.4;

pub(super) struct Portfolio<'a> {
    task: &'a Task,
    routes: &'a [Vec<Vec<Choice>>],
    /// For the makespan, and for its trade-off with workloads, once they are needed.
    tabu: Option<Tabu<'a>>,
    trading: Option<Walk<'a>>,
    constraints: Option<Constraints>,
    operations: usize,
    evolution: Evolution<'a>,
    stages: Option<Stages>,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(task: &'a Task, routes: &'a [Vec<Vec<Choice>>]) -> Self {
        let instance = task.instance();
        let wants_makespan = makespan_index(task).is_some();
        Self {
            task,
            routes,
            tabu: None,
            trading: None,
            constraints: None,
            operations: instance.operation_count(),
            evolution: Evolution::new(instance, task.objectives().len()),
            stages: wants_makespan.then(|| Stages::new(routes)).flatten(),
        }
    }

    fn sums_over_jobs(&self) -> bool {
        use Objective::{Makespan, MaxWorkload, TotalWorkload};
        let objectives = self.task.objectives();
        !objectives
            .iter()
            .all(|objective| matches!(objective, Makespan | TotalWorkload | MaxWorkload))
    }

    /// Whether rules have much to give.
    fn suits_dispatching(&self) -> bool {
        self.operations > LEAST_DISPATCHED && self.sums_over_jobs()
    }

    fn trades_workloads(&self) -> bool {
        makespan_index(self.task).is_some() && !self.sums_over_jobs()
    }

    fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some(stages) = self.stages.as_mut().filter(|_| !search.random.chance(POLISHING_RATE))
        {
            return stages.shorten(search, effort);
        }
        if self.operations > LEAST_DISPATCHED && self.evolution.runs == 0 {
            return self.evolution.advance(search, scalarisation, RUNS_BEFORE_TABU).map(drop);
        }
        let index = makespan_index(self.task).unwrap_or(0);
        let Some(best) = search.front().min_by_key(|member| member.0[index]) else { return Ok(()) };
        let makespan = best.0[index];
        let start = best.1.clone().into();
        let tabu = self.tabu.get_or_insert_with(|| Tabu::new(self.routes, &mut search.random));
        tabu.shorten(search, &start, makespan, effort)
    }

    fn is_solvers_turn(&self, search: &mut Search<JobShop>, is_front: bool) -> bool {
        let operations = self.operations;
        let rate = if is_front { SOLVER_RATE_ON_FRONT } else { SOLVER_RATE };
        let smallness = (OPERATIONS_AT_FULL_RATE.pow(2) as f64 / operations.pow(2) as f64).min(1.0);
        operations <= MOST_CONSTRAINED
            && search.spent() > SPENT_BEFORE_SOLVER * operations.pow(2) as u64
            && search.random.chance(rate * smallness)
    }
}

impl Minimiser<JobShop> for Portfolio<'_> {
    fn least_effort(&self, jobs: usize) -> u64 {
        if self.suits_dispatching() {
            LEAST_EFFORT_WITH_RULES
        } else {
            LEAST_EFFORT_PER_JOB * jobs as u64
        }
    }

    fn wants_local_search(&self) -> bool {
        !self.suits_dispatching()
            && (self.task.objectives().len() > 1 || self.operations <= LEAST_DISPATCHED)
    }

    fn minimise(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let is_front = scalarisation.has_several_objectives();
        if self.is_solvers_turn(search, is_front) {
            let constraints =
                self.constraints.get_or_insert_with(|| Constraints::new(self.task, self.routes));
            return constraints.explore(
                search,
                start,
                if is_front { SOLVER_EFFORT_ON_FRONT * effort } else { effort },
            );
        }
        if self.suits_dispatching()
            && self.evolution.runs
                <= self.operations as u64 / OPERATIONS_PER_FIRST_RUN
                    + search.spent() / MOVES_PER_RUN
        {
            return self.evolution.advance(search, scalarisation, RUNS_PER_ROUND).map(drop);
        }
        if scalarisation.is_extreme(makespan_index(self.task))
            && (!is_front || search.random.chance(TABU_RATE_ON_FRONT))
        {
            return self.shorten(search, scalarisation, effort);
        }
        if self.trades_workloads() {
            let walk =
                self.trading.get_or_insert_with(|| Walk::new(self.routes, &mut search.random));
            return walk.trade_off(
                search,
                &start.into(),
                self.task.objectives(),
                scalarisation,
                effort,
            );
        }
        let effort = ANNEALING_EFFORT * effort;
        if !self.suits_dispatching() {
            return anneal(search, start, scalarisation, effort, &mut LongMoves { heat: 1.0 });
        }
        let heat = (effort as f64 / self.operations as f64 / MOVES_AT_FULL_HEAT).min(1.0);
        let start = super::by_start(self.task.instance(), &search.problem, start);
        anneal(search, start, scalarisation, effort, &mut LongMoves { heat })
    }
}

/// Shifts of operations and trades of jobs, which reach further than N1 and N2.
struct LongMoves {
    /// Below 1 for a short walk on a large shop, which cannot mend what heat breaks.
    heat: f64,
}

impl Proposer<JobShop> for LongMoves {
    const INITIAL_TEMPERATURE: f64 = 0.012;
    const ACCEPTANCE_COST: u64 = 2;

    fn first_temperature(&self, coolest: f64, random: &mut Random) -> f64 {
        self.heat * spread_temperature(coolest, random)
    }

    fn propose(
        &mut self,
        model: &JobShop,
        solution: &JobShopSolution,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        Some(model.random_leap(solution, random))
    }
}
