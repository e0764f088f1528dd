//! `exact`: the true front of a small job-order instance. A short search finds a good front first,
//! and whatever its bounds show to be no better is pruned. Small job shops have a constraint model, which
//! `auto` uses.

mod bounds;
mod branching;
mod clause_learning;
mod job_shop;
mod subsets;

use paretolab_problems::{Instance, Model, Objective, OrderProblem, ProblemKind, Sequence, Shop};

pub(crate) use self::job_shop::Constraints;
use crate::context::budget::BudgetEnded;
use crate::context::entry::{Call, Entry, needs_job_order};
use crate::operators::annealing::AnyMove;
use crate::operators::rounds::rounds;
use crate::{About, Outcome, Search};

/// The most jobs for dynamic programming, whose table doubles with each, and for branch and bound.
const MOST_JOBS: usize = 22;
const MOST_FLOW_SHOP_JOBS: usize = 16;

pub(crate) const ENTRY: Entry = Entry {
    about: About::new("exact", "the true front of up to 22 jobs, or of 16 in a flow shop", &[]),
    obstacle,
    run_on_function: None,
    run_on_mixed: None,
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
    let jobs = instance.jobs().len();
    let most =
        if instance.kind() == ProblemKind::FlowShop { MOST_FLOW_SHOP_JOBS } else { MOST_JOBS };
    let unmodelled = instance.features().names().first().copied();
    let unmodelled = unmodelled
        .or(objectives.contains(&Objective::TotalSetupTime).then_some("the total setup time"));
    let not_covered = |feature| format!("its proofs do not cover {feature}");
    (instance.features().needing_job_shop().map(not_covered))
        .or_else(|| needs_job_order(instance, objectives))
        .or_else(|| unmodelled.map(not_covered))
        .or_else(|| {
            (jobs > most).then(|| {
                format!("its limit on a {} is {most} jobs, and there are {jobs}", instance.kind())
            })
        })
}

/// For `prove`, the memory is a part of the budget.
fn solve<P: OrderProblem + Clone>(
    call: &Call,
    model: &P,
    prove: impl FnOnce(&mut Search<P>) -> Result<(), BudgetEnded>,
) -> Outcome<Sequence> {
    call.search(model, |_, search| {
        let warm_up_rounds = search.problem.jobs().pow(2) / 2;
        rounds(search, &mut AnyMove, warm_up_rounds, |_| {});
        if prove(search).is_ok() {
            search.ledger.conclude();
        }
    })
}
