//! The last step of a job shop's search: no machine stays idle beside work that could run at no cost.
//!
//! The objectives do not see such a gap if the job is early anyway, and a planner does.

use std::time::Duration;

use paretolab_archive::Archive;
use paretolab_problems::{GapCloser, JobShop, Problem};

use crate::{Search, Task};

/// About how long closing the gaps of a schedule takes, for each of its operations.
const TIME_PER_OPERATION: Duration = Duration::from_nanos(400);

/// Makes the search end early enough for [`close`].
pub(super) fn leave_room(search: &mut Search<JobShop>) {
    let operations = search.ledger.meter.operations as u32;
    search.ledger.last_step_per_member = Some(TIME_PER_OPERATION * operations);
}

/// Closes the gaps of each member of the front, which counts as one evaluation of it.
pub(super) fn close(task: &Task, search: &mut Search<JobShop>) {
    let mut closer = GapCloser::new(task.instance(), task.objectives());
    let empty = Archive::new(task.objectives().len());
    for (values, member) in std::mem::replace(&mut search.ledger.archive, empty).iter() {
        let (mut values, mut solution) = (values.to_vec(), member.solution.clone());
        if search.ledger.meter.spend_held_back() && closer.close(&mut solution) {
            search.problem.evaluate(&solution, &mut values);
        }
        search.ledger.offer(&values, || solution);
    }
}
