//! The job shop without features.
//!
//! The makespan is minimised by tabu search, and in a hybrid flow shop also by the search in
//! `stages`. A sum of tardiness or flow time is minimised by the memetic search in `tardiness`.
//! Other objectives and trade-offs use simulated annealing, which on large shops starts from dispatching
//! rules. On small shops a constraint solver finds points that local search misses, and can prove
//! the front.

mod arcs;
mod blocks;
mod elite;
mod stages;
mod tabu;
mod tardiness;
mod transfers;
mod walk;
mod workloads;

use paretolab_problems::{Choice, JobShop, JobShopMove, JobShopSolution, Objective, Random};

pub(super) use self::elite::SharedElite;
use self::stages::Stages;
use self::tabu::Tabu;
use self::tardiness::Memetic;
use self::walk::Walk;
use super::makespan_index;
use super::real_shop::Evolution;
use crate::context::budget::BudgetEnded;
use crate::exact::Constraints;
use crate::operators::annealing::{Proposer, anneal, spread_temperature};
use crate::operators::rounds::{LEAST_EFFORT_PER_JOB, Minimiser};
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Largest number of operations for which the constraint solver is used. Its model has a quadratic
/// number of constraints.
const MOST_CONSTRAINED: usize = 120;
/// The solver's model is built after this × operations² evaluations, so that building it takes a
/// small share of the time.
const SPENT_BEFORE_SOLVER: u64 = 10;
/// Probability that a round goes to the solver, with several objectives.
const SOLVER_RATE_ON_FRONT: f64 = 0.8;
/// Probability that a round goes to the solver, with one objective.
const SOLVER_RATE: f64 = 0.3;
/// Both probabilities are multiplied by min(1, (this / operations)²).
const OPERATIONS_AT_FULL_RATE: usize = 60;
/// Factor on the effort of a solver's round, with several objectives.
const SOLVER_EFFORT_ON_FRONT: u64 = 10;
/// Probability that a front's round for the makespan uses tabu search, which ignores the other
/// objectives.
const TABU_RATE_ON_FRONT: f64 = 0.6;
/// Factor on the effort of an annealing round, because most moves in a job shop change no
/// objective.
const ANNEALING_EFFORT: u64 = 6;

/// Number of schedules that a dispatching round builds.
const RUNS_PER_ROUND: u64 = 8;
/// Number of schedules that dispatching builds on a large shop before the first tabu search or
/// memetic search.
const RUNS_BEFORE_TABU: u64 = 24;
/// A shop with more operations than this is *large*. There, dispatching rules give better schedules
/// than local search does in the same time.
const LEAST_DISPATCHED: usize = 250;
/// On a large shop, a round dispatches as long as the number of dispatched schedules is at most
/// operations / `OPERATIONS_PER_FIRST_RUN` + evaluations / `MOVES_PER_RUN`.
const OPERATIONS_PER_FIRST_RUN: u64 = 3;
/// Evaluations per dispatched schedule in the long run.
const MOVES_PER_RUN: u64 = 300;
/// Evaluations in the shortest round on a large shop.
const LEAST_EFFORT_WITH_RULES: u64 = 2000;
/// On a large shop, the temperature is multiplied by min(1, moves per operation / this).
const MOVES_AT_FULL_HEAT: f64 = 1000.0;
/// Probability that a round for the makespan of a hybrid flow shop uses tabu search.
const POLISHING_RATE: f64 = 0.4;

/// Largest number of operations for which the memetic search is used. On larger shops its population
/// has no time to converge.
const MOST_BRED: usize = 600;

pub(super) struct Portfolio<'a> {
    task: &'a Task,
    routes: &'a [Vec<Vec<Choice>>],
    /// The tabu searches for the makespan alone and for its trade-off with workloads. Each is built
    /// on first use.
    tabu: Option<Tabu<'a>>,
    trading: Option<Walk<'a>>,
    elite: &'a SharedElite,
    constraints: Option<Constraints>,
    operations: usize,
    evolution: Evolution<'a>,
    stages: Option<Stages>,
    /// For each objective, its memetic search if it has one.
    memetic: Vec<Option<Memetic<'a>>>,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(
        task: &'a Task,
        routes: &'a [Vec<Vec<Choice>>],
        elite: &'a SharedElite,
    ) -> Self {
        let instance = task.instance();
        let is_bred = instance.operation_count() <= MOST_BRED;
        let memetic =
            |&objective: &Objective| is_bred.then(|| Memetic::new(instance, routes, objective))?;
        let wants_makespan = makespan_index(task).is_some();
        Self {
            task,
            routes,
            tabu: None,
            trading: None,
            elite,
            constraints: None,
            operations: instance.operation_count(),
            evolution: Evolution::new(instance, task.objectives().len()),
            memetic: task.objectives().iter().map(memetic).collect(),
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

    /// Whether the shop is large and has an objective that dispatching rules serve well.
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
        let Some((makespan, best)) = search.best_in(index) else { return Ok(()) };
        let start = best.clone().into();
        let tabu =
            self.tabu.get_or_insert_with(|| Tabu::new(self.routes, self.elite, &mut search.random));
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
            && !matches!(self.memetic[..], [Some(_)])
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
        let is_dispatched = !self.suits_dispatching() || self.evolution.runs >= RUNS_BEFORE_TABU;
        let memetic = scalarisation.extreme.and_then(|objective| self.memetic[objective].as_mut());
        if let Some(memetic) = memetic.filter(|_| is_dispatched) {
            return memetic.minimise(
                search,
                start,
                if is_front { ANNEALING_EFFORT * effort } else { effort },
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

/// Proposes moves that shift an operation or exchange two jobs. They change more than a swap of
/// adjacent operations does.
struct LongMoves {
    /// Factor on the temperature. It is below 1 for a short walk on a large shop, which has no time
    /// to recover from a high temperature.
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
