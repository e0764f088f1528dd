//! Shops with features: evolved dispatching rules for a first front, then annealing. The makespan of
//! parallel machines and of flow shops has searches of its own where setups are the only feature.

mod dispatch;
mod evolution;
mod flow_shop_makespan;
mod moves;
mod parallel_makespan;
mod rule;

use itertools::Itertools;
use paretolab_problems::{Instance, JobShop, JobShopSolution, RealFlowShop, Sequence};

use self::evolution::Evolution;
use self::flow_shop_makespan::BlockInsertion;
use self::moves::{BatchMoves, NearBlocks};
use self::parallel_makespan::RuinAndRecreate;
use super::{ShopModel, makespan_index};
use crate::context::budget::BudgetEnded;
use crate::operators::annealing::{Proposer, anneal};
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Dispatching runs in a round.
const RUNS_PER_ROUND: u64 = 6;
/// Operations up to which Pareto local search follows each round.
const MOST_SCANNED: usize = 60;
/// The shortest annealing has so many moves for each operation, or so many in all on a large shop.
const LEAST_MOVES_PER_OPERATION: u64 = 40;
const LEAST_MOVES_ON_LARGE_SHOPS: u64 = 8000;

fn has_only_setups(instance: &Instance) -> bool {
    instance.features().names().iter().all(|name| ["setups", "rates"].contains(name))
}

/// What both models share: dispatching or annealing, round by round.
struct Alternation<'a> {
    task: &'a Task,
    evolution: Evolution<'a>,
    operations: usize,
}

impl<'a> Alternation<'a> {
    fn new(task: &'a Task) -> Self {
        let instance = task.instance();
        Self {
            task,
            evolution: Evolution::new(instance, task.objectives().len()),
            operations: instance.operation_count(),
        }
    }

    fn least_effort(&self) -> u64 {
        (LEAST_MOVES_PER_OPERATION * self.operations as u64).min(LEAST_MOVES_ON_LARGE_SHOPS)
    }

    /// Whether the round went to dispatching. The larger a shop, the longer rules outpace moves.
    fn dispatch<P: ShopModel>(
        &mut self,
        search: &mut Search<P>,
        scalarisation: &Scalarisation,
    ) -> Result<bool, BudgetEnded> {
        let head_start = (self.operations as f64 * tune("HEAD", 0.3)) as u64;
        let is_due =
            self.evolution.runs <= head_start + search.spent() / tune("MPR", 2000.0) as u64;
        if is_due {
            self.evolution.advance(search, scalarisation, RUNS_PER_ROUND)?;
        }
        Ok(is_due)
    }

    fn anneal<P: ShopModel>(
        &self,
        search: &mut Search<P>,
        start: P::Solution,
        scalarisation: &Scalarisation,
        effort: u64,
        proposer: &mut impl Proposer<P>,
    ) -> Result<(), BudgetEnded> {
        anneal(search, start, scalarisation, (effort as f64 * tune("EFF", 1.0)) as u64, proposer)
    }

    /// A short walk cannot mend what heat breaks, so it stays cool.
    fn heat(&self, effort: u64) -> f64 {
        (effort as f64 / self.operations as f64 / tune("FULL", 500.0)).min(1.0) * tune("HEAT", 1.0)
    }

    fn is_makespans_turn(&self, scalarisation: &Scalarisation) -> bool {
        scalarisation.is_extreme(makespan_index(self.task))
    }
}

pub(super) struct RealJobShop<'a> {
    rounds: Alternation<'a>,
    parallel: Option<RuinAndRecreate>,
}

impl<'a> RealJobShop<'a> {
    pub(super) fn new(task: &'a Task) -> Self {
        let instance = task.instance();
        let is_parallel = instance.operation_count() == instance.jobs().len()
            && has_only_setups(instance)
            && makespan_index(task).is_some();
        Self {
            rounds: Alternation::new(task),
            parallel: is_parallel.then(|| RuinAndRecreate::new(instance)).flatten(),
        }
    }

    /// The same schedule with its operations in the order of their starts, so that near means soon.
    fn by_start(&self, model: &JobShop, solution: JobShopSolution) -> JobShopSolution {
        let Ok(slots) = self.rounds.task.instance().schedule(&solution.clone().into()) else {
            return solution;
        };
        let steps = slots
            .iter()
            .sorted_by_key(|slot| slot.start)
            .map(|slot| (slot.job as u32, slot.machine as u32));
        let (jobs, machines) = steps.unzip();
        model.solution(&Sequence::of_operations(jobs, machines)).unwrap_or(solution)
    }
}

impl Minimiser<JobShop> for RealJobShop<'_> {
    fn least_effort(&self, _: usize) -> u64 {
        self.rounds.least_effort()
    }

    fn wants_local_search(&self) -> bool {
        self.rounds.operations <= MOST_SCANNED
    }

    fn minimise(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some(parallel) =
            self.parallel.as_mut().filter(|_| self.rounds.is_makespans_turn(scalarisation))
        {
            parallel.shorten(search, &start.clone().into(), effort)?;
            if !scalarisation.has_several_objectives() {
                return Ok(());
            }
        }
        if self.rounds.dispatch(search, scalarisation)? {
            return Ok(());
        }
        let start = self.by_start(&search.problem, start);
        self.rounds.anneal(
            search,
            start,
            scalarisation,
            effort,
            &mut BatchMoves { heat: self.rounds.heat(effort) },
        )
    }
}

pub(super) struct RealOrder<'a> {
    rounds: Alternation<'a>,
    insertion: Option<BlockInsertion>,
}

impl<'a> RealOrder<'a> {
    pub(super) fn new(task: &'a Task) -> Self {
        let is_fit = has_only_setups(task.instance()) && makespan_index(task).is_some();
        Self {
            rounds: Alternation::new(task),
            insertion: is_fit.then(|| BlockInsertion::new(task.instance())),
        }
    }
}

impl Minimiser<RealFlowShop> for RealOrder<'_> {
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
        if self.rounds.dispatch(search, scalarisation)? {
            return Ok(());
        }
        let mut moves = NearBlocks {
            family_of: self.rounds.task.instance().family_of(),
            heat: self.rounds.heat(effort),
        };
        self.rounds.anneal(search, start, scalarisation, effort, &mut moves)
    }
}
