//! Runs rounds on several threads, which merge their fronts after each round.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use paretolab_archive::Archive;
use paretolab_problems::{Problem, Sequence};

use super::{ShopModel, small_budget};
use crate::context::budget::Limit;
use crate::context::entry::Call;
use crate::operators::rounds::{Minimiser, rounds};
use crate::{Outcome, Search};

/// Difference between the seeds of consecutive threads: 2⁶⁴ divided by the golden ratio.
const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// Runs all rounds of a search, and calls its second argument after each.
pub(super) type Rounds<'a, P> = &'a dyn Fn(&mut Search<P>, &mut dyn FnMut(&mut Search<P>));

/// Only a wall-clock budget uses several threads, so that a run with an evaluation budget is
/// repeatable. Threads beyond the number of cores would wait for each other and overrun the budget.
fn thread_count(call: &Call) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if matches!(call.budget.limit, Limit::WallTime(_)) { call.threads.clamp(1, cores) } else { 1 }
}

/// `minimiser` is given the number of its thread, from 0.
pub(super) fn rounds_on_threads<P, M>(
    call: &Call,
    model: &P,
    minimiser: impl Fn(u64) -> M + Sync,
) -> Outcome<Sequence>
where
    P: ShopModel + Clone + Sync,
    M: Minimiser<P>,
{
    let threads = thread_count(call);
    let shared = Shared {
        front: Mutex::new(Archive::new(model.objective_count())),
        is_proven: false.into(),
    };
    let work = |thread: u64| {
        let mut search = call.start(model, call.seed.wrapping_add(thread.wrapping_mul(SEED_STEP)));
        if let Some(start) = call.task.start.as_ref().and_then(|start| model.solution_of(&start.1))
        {
            search.evaluate(&start);
        }
        P::around(call.task, &mut search, &|search, after_round| {
            if let Some(budget) = small_budget::of(search) {
                search.offer_starting_set();
                P::open_small_budget(call.task, search, budget);
                let minimiser = &mut minimiser(thread);
                return small_budget::short_rounds(search, minimiser, budget, after_round);
            }
            rounds(search, &mut minimiser(thread), usize::MAX, |search| {
                after_round(search);
                if threads > 1 {
                    shared.exchange_with(search);
                }
            })
        });
        search.finish()
    };
    std::thread::scope(|scope| {
        // The search goes on with the threads that the system grants.
        let spawn = |thread: u64| {
            std::thread::Builder::new().spawn_scoped(scope, move || work(thread)).ok()
        };
        let others: Vec<_> = (1..threads as u64).map_while(spawn).collect();
        let mut outcome = work(0);
        for other in others {
            outcome.merge(&other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        outcome.map(Into::into)
    })
}

struct Shared<S> {
    front: Mutex<Archive<S>>,
    is_proven: AtomicBool,
}

impl<S: Clone> Shared<S> {
    fn exchange_with<P: Problem<Solution = S>>(&self, search: &mut Search<P>) {
        if self.is_proven.fetch_or(search.ledger.is_proven, Ordering::Relaxed) {
            search.ledger.meter.stop();
        }
        if search.ledger.meter.is_over {
            return;
        }
        let mut front = self.front.lock().unwrap_or_else(PoisonError::into_inner);
        for (values, solution) in search.front() {
            front.offer_with(values, || solution.clone());
        }
        for (values, solution) in front.iter() {
            search.ledger.offer(values, || solution.clone());
        }
    }
}
