//! The last step of a job shop's search: no machine stays idle beside work that could run at no cost.
//!
//! The objectives do not see such a gap if the job is early anyway, and a planner does.

use std::time::Duration;

use paretolab_archive::Archive;
use paretolab_problems::{GapCloser, JobShop, JobShopSolution, Problem};

use super::threads::Rounds;
use crate::{Search, Task};

/// Runs the rounds, and then closes the gaps of each member of the front, which counts as one
/// evaluation of it. The rounds end early enough to leave room for that.
pub(super) fn close_after(task: &Task, search: &mut Search<JobShop>, rounds: Rounds<JobShop>) {
    let mut closer = GapCloser::new(task.instance(), task.objectives());
    search.ledger.last_step_per_member = Some(Duration::ZERO);
    let mut wants_timing = search.ledger.meter.is_timed();
    rounds(search, &mut |search| {
        // The time depends much on the shop, so it is measured on one member.
        if std::mem::take(&mut wants_timing) && !search.ledger.meter.is_over {
            let (solution, values) = search.member(0);
            let begun = search.ledger.meter.cpu_time();
            close(&mut closer, search, solution, &values);
            search.ledger.last_step_per_member = Some(search.ledger.meter.cpu_time() - begun);
        }
    });
    let empty = Archive::new(task.objectives().len());
    for (values, member) in std::mem::replace(&mut search.ledger.archive, empty).iter() {
        close(&mut closer, search, member.solution.clone(), values);
    }
}

fn close(
    closer: &mut GapCloser,
    search: &mut Search<JobShop>,
    mut solution: JobShopSolution,
    values: &[i64],
) {
    let mut values = values.to_vec();
    if search.ledger.meter.spend_held_back() && closer.close(&mut solution) {
        search.problem.evaluate(&solution, &mut values);
    }
    search.ledger.offer(&values, || solution);
}
