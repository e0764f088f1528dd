//! From machines that a file calls by name to a shop's indices.

use indexmap::IndexSet;
use paretolab_problems::Choice;

use crate::input::header::natural_order;

/// Sorts machines that were numbered as they came, so that the order of the rows does not matter.
pub(super) fn machines_in_order(
    machines: IndexSet<String>,
    operations: &mut [Vec<Vec<Choice>>],
) -> Vec<String> {
    let mut sorted = machines.clone();
    sorted.sort_by_cached_key(|name| natural_order(name));
    for choice in operations.iter_mut().flatten().flatten() {
        choice.machine = sorted.get_index_of(&machines[choice.machine]).unwrap_or(choice.machine);
    }
    sorted.into_iter().collect()
}
