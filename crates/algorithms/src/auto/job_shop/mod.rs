//! The job shop: tabu search for the makespan, annealing for the rest, and on small instances a
//! constraint solver, which finds the points that local search misses and can prove the front.

mod balance;
mod constraints;
mod tabu;
#[cfg(test)]
mod tests;

use paretolab_problems::{Choice, JobShop, JobShopMove, JobShopSolution, Random};

use self::constraints::Constraints;
use self::tabu::Tabu;
use super::annealing::{Proposer, anneal};
use super::{Aim, Specialist, makespan_index};
use crate::{Search, Task};

/// The constraints grow with the square of the operations.
const MOST_CONSTRAINED: usize = 120;

pub(super) struct Portfolio<'a> {
    task: &'a Task,
    routes: &'a [Vec<Vec<Choice>>],
    tabu: Option<Tabu<'a>>,
    /// Built once the search has spent more than that costs.
    constraints: Option<Constraints>,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(task: &'a Task, routes: &'a [Vec<Vec<Choice>>]) -> Self {
        Self { task, routes, tabu: None, constraints: None }
    }
}

impl Specialist<JobShop> for Portfolio<'_> {
    fn round(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        aim: &Aim,
        effort: u64,
    ) {
        let (operations, is_front) =
            (self.task.instance().operation_count(), aim.weights.len() > 1);
        let may_prove = operations <= MOST_CONSTRAINED
            && search.ledger.meter.evaluations > 10 * operations.pow(2) as u64;
        // The smaller the shop, the more the solver finds that local search does not.
        if may_prove
            && search.random.chance(
                if is_front { 0.8 } else { 0.3 } * (3600.0 / operations.pow(2) as f64).min(1.0),
            )
        {
            let constraints =
                self.constraints.get_or_insert_with(|| Constraints::new(self.task, self.routes));
            constraints.explore(search, start, if is_front { 10 * effort } else { effort });
        } else if aim.is_end(makespan_index(self.task)) && (!is_front || search.random.chance(0.6))
        {
            let start = if search.random.chance(0.3) { search.random_solution() } else { start };
            self.tabu.get_or_insert_with(|| Tabu::new(self.routes)).descend(search, start, effort);
        } else {
            // Most moves here change no value, so cooling takes more of them.
            anneal(search, start, aim, 6 * effort, &mut Leaps);
        }
    }
}

struct Leaps;

impl Proposer<JobShop> for Leaps {
    const HEAT: f64 = 0.012;
    const STEP_COST: u64 = 2;

    fn propose(
        &mut self,
        model: &JobShop,
        solution: &JobShopSolution,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        Some(model.random_leap(solution, random))
    }
}
