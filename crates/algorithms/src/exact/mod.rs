//! `exact`: the true front of a small job-order instance. A short search finds a good front first,
//! and whatever its bounds show to be no better is pruned.

mod bounds;
mod branching;
mod subsets;

use paretolab_problems::{Instance, Model, Objective, OrderProblem, ProblemKind, Sequence, Shop};

use crate::registry::{Call, Entry, needs_job_order};
use crate::{About, Outcome, Search, auto};

pub(crate) const ENTRY: Entry = Entry {
    about: About::new("exact", "the true front of up to 22 jobs, or of 16 in a flow shop", &[]),
    obstacle,
    run: |call| match (&call.task.model, call.task.instance().shop()) {
        (Model::Timeline(model), _) => {
            Some(solve(call, model, |search| subsets::prove(search, call.task)))
        }
        (Model::FlowShop(model), Shop::FlowShop { times, .. }) => {
            Some(solve(call, model, |search| branching::prove(search, call.task, times)))
        }
        _ => None,
    },
};

fn obstacle(instance: &Instance, objectives: &[Objective]) -> Option<String> {
    let (jobs, most) =
        (instance.jobs().len(), if instance.kind() == ProblemKind::FlowShop { 16 } else { 22 });
    needs_job_order(instance, objectives).or_else(|| {
        (jobs > most).then(|| {
            format!("its limit on a {} is {most} jobs, and there are {jobs}", instance.kind())
        })
    })
}

/// `prove` gives `None` if the budget or the memory ends first.
fn solve<P: OrderProblem + Clone>(
    call: &Call,
    model: &P,
    prove: impl FnOnce(&mut Search<P>) -> Option<()>,
) -> Outcome<Sequence> {
    call.search(model, |_, search| {
        auto::warm_up(search);
        if prove(search).is_some() {
            search.ledger.conclude();
        }
    })
}
