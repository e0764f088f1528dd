//! `auto`: rounds of growing effort, each aimed at an end or a gap of the front and followed by
//! Pareto local search. What a round does depends on the shop model.

mod aim;
mod annealing;
mod flow_shop;
mod job_shop;
mod timeline;
mod tour;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use paretolab_archive::Archive;
use paretolab_problems::{Model, Objective, Problem, Sequence, Shop};

use self::aim::Aim;
use crate::budget::Limit;
use crate::registry::{Call, Entry};
use crate::{About, Outcome, Search, Task, exact};

/// Up to so many jobs in one order, a proof is quicker than a search.
const PROVEN_JOBS: usize = 10;

pub(crate) const ENTRY: Entry = Entry {
    about: About::new(
        "auto",
        "our own solver: no parameters, and good whenever it is stopped",
        &[],
    ),
    obstacle: |_, _| None,
    run: |call| {
        let proof = (call.task.instance().jobs().len() <= PROVEN_JOBS)
            .then(|| (exact::ENTRY.run)(call))
            .flatten();
        proof.or_else(|| run(call))
    },
};

/// A model's own way to improve a solution towards an aim, in about `effort` evaluations.
pub(crate) trait Specialist<P: Problem> {
    fn round(&mut self, search: &mut Search<P>, start: P::Solution, aim: &Aim, effort: u64);
}

fn run(call: &Call) -> Option<Outcome<Sequence>> {
    let task = call.task;
    match (&task.model, task.instance().shop()) {
        (Model::Timeline(model), _) => Some(on_threads(call, model, || {
            timeline::Blocks::new(task.instance(), model, makespan_index(task))
        })),
        (Model::FlowShop(model), Shop::FlowShop { times, .. }) => {
            Some(on_threads(call, model, || flow_shop::Greedy::new(task, times)))
        }
        (Model::JobShop(model), Shop::JobShop { operations }) => {
            Some(on_threads(call, model, || job_shop::Portfolio::new(task, operations)))
        }
        _ => None,
    }
}

fn makespan_index(task: &Task) -> Option<usize> {
    task.objectives().iter().position(|&objective| objective == Objective::Makespan)
}

/// Only a budget on the clock is shared out, so that an evaluation budget stays repeatable.
fn on_threads<P, S>(call: &Call, model: &P, specialist: impl Fn() -> S + Sync) -> Outcome<Sequence>
where
    P: Problem<Solution: Into<Sequence>> + Clone + Sync,
    S: Specialist<P>,
{
    // More threads than cores would only wait for each other, past the end of the budget.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if matches!(call.budget.limit, Limit::WallTime(_)) {
        call.threads.clamp(1, cores)
    } else {
        1
    };
    let shared = Mutex::new(Archive::new(model.objective_count()));
    let is_proven = AtomicBool::new(false);
    let work = |thread: u64| {
        let mut search =
            call.start(model, call.seed.wrapping_add(thread.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        rounds(&mut search, &mut specialist(), usize::MAX, |search| {
            if threads > 1 && (search.ledger.is_proven || !search.ledger.meter.is_over) {
                let mut all = shared.lock().unwrap_or_else(PoisonError::into_inner);
                search
                    .front()
                    .for_each(|(values, solution)| _ = all.offer_with(values, || solution.clone()));
                all.iter().for_each(|(values, solution)| {
                    _ = search.ledger.offer(values, || solution.clone())
                });
                if is_proven.fetch_or(search.ledger.is_proven, Ordering::Relaxed) {
                    search.ledger.meter.stop();
                }
            }
        });
        search.finish()
    };
    std::thread::scope(|scope| {
        // The search goes on with the threads that the system grants.
        let spawn = |thread: u64| {
            std::thread::Builder::new().spawn_scoped(scope, move || work(thread)).ok()
        };
        let helpers: Vec<_> = (1..threads as u64).map_while(spawn).collect();
        let mut outcome = work(0);
        for helper in helpers {
            let other = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            other.front.iter().for_each(|(values, solution)| {
                _ = outcome.front.offer_with(values, || solution.clone())
            });
            outcome.evaluations += other.evaluations;
            outcome.cpu_time += other.cpu_time;
            outcome.proven_optimal |= other.proven_optimal;
        }
        outcome.map(Into::into)
    })
}

fn rounds<P: Problem>(
    search: &mut Search<P>,
    specialist: &mut impl Specialist<P>,
    count: usize,
    mut share: impl FnMut(&mut Search<P>),
) {
    search.offer_starting_set();
    let (jobs, objectives) = (search.problem.job_count() as u64, search.problem.objective_count());
    // A round takes a fixed share of what has been spent, so the front is whole at any moment.
    let share_of_spent = if objectives == 1 { 8 } else { 50 };
    for round in 0..count {
        if !search.keep_going() {
            return;
        }
        let effort = (search.ledger.meter.evaluations / share_of_spent).max(200 * jobs);
        let (aim, start) = Aim::draw(search, round);
        specialist.round(search, start, &aim, effort);
        let end = search.ledger.meter.evaluations + effort / 2;
        while search.ledger.meter.evaluations < end && search.keep_going() {
            let Some(index) = search.random_unvisited() else { break };
            let (member, values) = search.member(index);
            search.mark_visited(&member, &values);
            (0..search.problem.neighbourhood_count())
                .for_each(|neighbourhood| search.offer_neighbours(&member, neighbourhood));
        }
        share(search);
    }
}

/// A short search on any model, which gives `exact` a front to prune against.
pub(crate) fn warm_up<P: Problem>(search: &mut Search<P>) {
    struct Plain;
    impl<P: Problem> Specialist<P> for Plain {
        fn round(&mut self, search: &mut Search<P>, start: P::Solution, aim: &Aim, effort: u64) {
            annealing::anneal(search, start, aim, effort, &mut annealing::AnyMove);
        }
    }
    let count = search.problem.job_count().pow(2) / 2;
    rounds(search, &mut Plain, count, |_| {});
}
