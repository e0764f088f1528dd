//! `auto`: anytime two-phase local search (see `operators::rounds`), in which each shop model has a
//! minimiser of its own. Threads run their own rounds, and share their fronts between them.

mod block_moves;
mod dynasearch;
mod flow_shop;
mod general;
mod job_shop;
mod real_shop;
mod threads;
mod tour;

use itertools::Itertools;
use paretolab_problems::{
    FlowShop, Instance, JobShop, JobShopSolution, Model, Objective, Problem, RealFlowShop,
    Sequence, Shop, Timeline,
};

use self::block_moves::BlockAnnealing;
use self::flow_shop::BeamsAndWalks;
pub use self::general::Auto;
use self::job_shop::Portfolio;
use self::real_shop::{RealJobShop, RealOrder};
use self::threads::rounds_on_threads;
use crate::context::entry::{Call, Entry};
use crate::{Algorithm, Outcome, Task, exact};

/// Up to so many jobs in one order, a proof is quicker than a search.
const PROVEN_JOBS: usize = 10;

pub(crate) const ENTRY: Entry = Entry {
    about: Auto::ABOUT,
    #[expect(
        clippy::redundant_closure,
        reason = "the function alone is not general over the model's lifetime"
    )]
    run_on_function: Some(|settings, search| Auto::run(settings, search)),
    obstacle: |_, _| None,
    run: |call| {
        let mut outcome = prove_if_small(call).or_else(|| search(call))?;
        // However short the budget was.
        if let Some((values, start)) = &call.task.start {
            outcome.front.offer_with(values, || start.clone());
        }
        Some(outcome)
    },
};

/// A model whose solutions turn into sequences and back.
trait ShopModel: Problem<Solution: Into<Sequence>> {
    fn solution_of(&self, sequence: &Sequence) -> Option<Self::Solution>;
}

macro_rules! job_order_models {
    ($($model:ty),*) => {$(
        impl ShopModel for $model {
            fn solution_of(&self, sequence: &Sequence) -> Option<Vec<u32>> {
                // Of a sequence of operations, the jobs in the order in which they begin.
                Some(sequence.jobs().iter().copied().unique().collect())
            }
        }
    )*};
}

job_order_models!(Timeline, FlowShop, RealFlowShop);

impl ShopModel for JobShop {
    fn solution_of(&self, sequence: &Sequence) -> Option<JobShopSolution> {
        self.solution(sequence)
    }
}

fn prove_if_small(call: &Call) -> Option<Outcome<Sequence>> {
    (call.task.instance().jobs().len() <= PROVEN_JOBS).then(|| (exact::ENTRY.run)(call))?
}

fn search(call: &Call) -> Option<Outcome<Sequence>> {
    let task = call.task;
    Some(match (&task.model, task.instance().shop()) {
        (Model::Timeline(model), _) => {
            rounds_on_threads(call, model, || BlockAnnealing::new(task, model))
        }
        (Model::FlowShop(model), Shop::FlowShop { times, .. }) => {
            rounds_on_threads(call, model, || BeamsAndWalks::new(task, times))
        }
        (Model::RealFlowShop(model), _) => rounds_on_threads(call, model, || RealOrder::new(task)),
        (Model::JobShop(model), _) if !task.instance().features().is_empty() => {
            rounds_on_threads(call, model, || RealJobShop::new(task))
        }
        (Model::JobShop(model), Shop::JobShop { operations }) => {
            rounds_on_threads(call, model, || Portfolio::new(task, operations))
        }
        _ => return None,
    })
}

fn makespan_index(task: &Task) -> Option<usize> {
    task.objectives().iter().position(|&objective| objective == Objective::Makespan)
}

/// The same schedule with its operations in the order of their starts, so that near means soon.
fn by_start(instance: &Instance, model: &JobShop, solution: JobShopSolution) -> JobShopSolution {
    let Ok(slots) = instance.schedule(&solution.clone().into()) else {
        return solution;
    };
    let steps = slots
        .iter()
        .sorted_by_key(|slot| slot.start)
        .map(|slot| (slot.job as u32, slot.machine as u32));
    let (jobs, machines) = steps.unzip();
    model.solution(&Sequence::of_operations(jobs, machines)).unwrap_or(solution)
}
