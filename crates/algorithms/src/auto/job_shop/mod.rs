//! The job shop with no features: tabu search for the makespan, annealing for the rest, and on small instances a
//! constraint solver, which finds the points that local search misses and can prove the front.

mod balance;
mod graph;
mod tabu;

use paretolab_problems::{Choice, JobShop, JobShopMove, JobShopSolution, Random};

use self::graph::Graph;
use super::makespan_index;
use crate::context::budget::BudgetEnded;
use crate::exact::Constraints;
use crate::operators::annealing::{Proposer, anneal};
use crate::operators::rounds::Minimiser;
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
/// How often it starts at random.
const RESTART_RATE: f64 = 0.3;
/// Most moves here change no value, so cooling takes this many times the effort.
const ANNEALING_EFFORT: u64 = 6;

pub(super) struct Portfolio<'a> {
    task: &'a Task,
    routes: &'a [Vec<Vec<Choice>>],
    graph: Option<Graph<'a>>,
    constraints: Option<Constraints>,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(task: &'a Task, routes: &'a [Vec<Vec<Choice>>]) -> Self {
        Self { task, routes, graph: None, constraints: None }
    }

    fn is_solvers_turn(&self, search: &mut Search<JobShop>, is_front: bool) -> bool {
        let operations = self.task.instance().operation_count();
        let rate = if is_front { SOLVER_RATE_ON_FRONT } else { SOLVER_RATE };
        let smallness = (OPERATIONS_AT_FULL_RATE.pow(2) as f64 / operations.pow(2) as f64).min(1.0);
        operations <= MOST_CONSTRAINED
            && search.spent() > SPENT_BEFORE_SOLVER * operations.pow(2) as u64
            && search.random.chance(rate * smallness)
    }
}

impl Minimiser<JobShop> for Portfolio<'_> {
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
        if scalarisation.is_extreme(makespan_index(self.task))
            && (!is_front || search.random.chance(TABU_RATE_ON_FRONT))
        {
            let start =
                if search.random.chance(RESTART_RATE) { search.random_solution() } else { start };
            let graph = self.graph.get_or_insert_with(|| Graph::new(self.routes));
            return tabu::search(search, graph, start, effort);
        }
        anneal(search, start, scalarisation, ANNEALING_EFFORT * effort, &mut LongMoves)
    }
}

/// Shifts of operations and trades of jobs, which reach further than N1 and N2.
struct LongMoves;

impl Proposer<JobShop> for LongMoves {
    const INITIAL_TEMPERATURE: f64 = 0.012;
    const ACCEPTANCE_COST: u64 = 2;

    fn propose(
        &mut self,
        model: &JobShop,
        solution: &JobShopSolution,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        Some(model.random_leap(solution, random))
    }
}
