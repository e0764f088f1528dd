//! `auto`: anytime two-phase local search (see `operators::rounds`), in which each shop model has a
//! minimiser of its own. Threads run their own rounds, and share their fronts between them.

mod block_moves;
mod flow_shop;
mod job_shop;
mod threads;
mod tour;

use paretolab_problems::{Model, Objective, Sequence, Shop};

use self::block_moves::BlockAnnealing;
use self::flow_shop::IteratedGreedy;
use self::job_shop::Portfolio;
use self::threads::rounds_on_threads;
use crate::context::entry::{Call, Entry};
use crate::{About, Outcome, Task, exact};

/// Up to so many jobs in one order, a proof is quicker than a search.
const PROVEN_JOBS: usize = 10;

pub(crate) const ENTRY: Entry = Entry {
    about: About::new(
        "auto",
        "our own solver: no parameters, and good whenever it is stopped",
        &[],
    ),
    obstacle: |_, _| None,
    run: |call| prove_if_small(call).or_else(|| search(call)),
};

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
            rounds_on_threads(call, model, || IteratedGreedy::new(task, times))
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
