//! `auto`, an anytime two-phase local search (see `operators::rounds`). Each round minimises one
//! scalarisation of the objectives, with a search that suits the kind of shop.
//!
//! The *effort* of a round is the number of evaluations that it is meant to take. A *walk* is one
//! run of a local search from one start. In formulas, n is the number of jobs, m the number of
//! machines, and U a uniform random number between 0 and 1.
//!
//! `tests/auto_quality.rs` guards the quality of each search, and `scripts/ablation.py` measures
//! what each gains.

mod block_moves;
mod cooling;
mod dynasearch;
mod flow_shop;
mod gaps;
mod general;
mod job_shop;
mod machine_prices;
mod mixed;
mod real_shop;
mod small_budget;
mod threads;
mod tour;

use itertools::Itertools;
use paretolab_problems::{
    FlowShop, Instance, JobShop, JobShopSolution, Model, Objective, Problem, RealFlowShop,
    Sequence, Shop, Timeline, violation_of,
};

use self::block_moves::BlockAnnealing;
use self::flow_shop::BeamsAndWalks;
pub use self::general::Auto;
use self::job_shop::{Portfolio, SharedElite};
use self::real_shop::{RealJobShop, RealOrder};
use self::threads::{Rounds, rounds_on_threads};
use crate::context::entry::{Call, Entry};
use crate::{Algorithm, Outcome, Search, Task, exact};

/// Largest number of jobs for which `exact` is tried first, because it is then faster than a
/// search.
const PROVEN_JOBS: usize = 10;

pub(crate) const ENTRY: Entry = Entry {
    about: Auto::ABOUT,
    #[expect(
        clippy::redundant_closure,
        reason = "the function alone is not general over the model's lifetime"
    )]
    run_on_function: Some(|settings, search| Auto::run(settings, search)),
    run_on_mixed: Some(mixed::run),
    obstacle: |_, _| None,
    run: |call| {
        let mut outcome = prove_if_small(call).or_else(|| search(call))?;
        // The user's starting solution is offered even if the budget ended before the search saw
        // it.
        if let Some((values, start)) = &call.task.start {
            outcome.offer(values, violation_of(values), || start.clone());
        }
        Some(outcome)
    },
};

/// A model whose solutions can be converted to and from a [`Sequence`].
trait ShopModel: Problem<Solution: Into<Sequence>> + Sized {
    fn solution_of(&self, sequence: &Sequence) -> Option<Self::Solution>;

    /// Offers first solutions that a small budget of evaluations could not reach by moves.
    fn open_small_budget(_: &Task, _: &mut Search<Self>, _budget: u64) {}

    /// Runs a search, with whatever this model does before and after one.
    fn around(_: &Task, search: &mut Search<Self>, rounds: Rounds<Self>) {
        rounds(search, &mut |_| {});
    }
}

macro_rules! job_order_models {
    ($($model:ty),*) => {$(
        impl ShopModel for $model {
            fn solution_of(&self, sequence: &Sequence) -> Option<Vec<u32>> {
                // A sequence of operations becomes the order in which the jobs first appear in it.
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

    fn open_small_budget(task: &Task, search: &mut Search<Self>, budget: u64) {
        let instance = task.instance();
        if let Shop::JobShop { operations } = instance.shop()
            && instance.features().is_empty()
        {
            machine_prices::offer_schedules(search, operations, instance.machines().len(), budget);
        }
    }

    fn around(task: &Task, search: &mut Search<Self>, rounds: Rounds<Self>) {
        gaps::close_after(task, search, rounds);
    }
}

fn prove_if_small(call: &Call) -> Option<Outcome<Sequence>> {
    (call.task.instance().jobs().len() <= PROVEN_JOBS).then(|| (exact::ENTRY.run)(call))?
}

fn search(call: &Call) -> Option<Outcome<Sequence>> {
    let task = call.task;
    Some(match (&task.model, task.instance().shop()) {
        (Model::Timeline(model), _) => {
            rounds_on_threads(call, model, |_| BlockAnnealing::new(task, model))
        }
        (Model::FlowShop(model), Shop::FlowShop { times, .. }) => {
            rounds_on_threads(call, model, |thread| BeamsAndWalks::new(task, times, thread))
        }
        (Model::RealFlowShop(model), _) => rounds_on_threads(call, model, |_| RealOrder::new(task)),
        (Model::JobShop(model), _) if !task.instance().features().is_empty() => {
            rounds_on_threads(call, model, |_| RealJobShop::new(task))
        }
        (Model::JobShop(model), Shop::JobShop { operations }) => {
            let elite = SharedElite::default();
            rounds_on_threads(call, model, |_| Portfolio::new(task, operations, &elite))
        }
        _ => return None,
    })
}

fn makespan_index(task: &Task) -> Option<usize> {
    task.objectives().iter().position(|&objective| objective == Objective::Makespan)
}

/// Sorts a solution's operations by start time. The schedule stays the same, and operations that
/// are close in the list are then also close in time.
fn by_start(instance: &Instance, model: &JobShop, solution: JobShopSolution) -> JobShopSolution {
    let sequence: Sequence = solution.clone().into();
    let Ok(slots) = instance.schedule(&sequence) else {
        return solution;
    };
    let mut positions = (0..slots.len()).collect_vec();
    positions[instance.features().frozen.len()..].sort_by_key(|&position| slots[position].start);
    let step = |at: usize| (sequence.jobs()[at], sequence.machines()[at], sequence.mode(at));
    let (jobs, machines, modes) = positions.into_iter().map(step).multiunzip();
    model.solution(&Sequence::of_modes(jobs, machines, modes)).unwrap_or(solution)
}
