//! Work on all cores, through one parallel loop.
//!
//! The compiler makes a copy of Rayon's machinery for each closure that it is given, and each copy
//! is slow to compile.

use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Starts no more work once a call has returned false.
fn while_true(count: usize, work: &(dyn Fn(usize) -> bool + Sync)) {
    (0..count).into_par_iter().all(work);
}

/// The result for each index below `count`, in order. An error stops the work that has not begun.
pub(crate) fn try_map<T: Send, E: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let slots: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
    while_true(count, &|index| {
        let result = work(index);
        slots[index].lock().unwrap_or_else(PoisonError::into_inner).insert(result).is_ok()
    });
    let results = slots.into_iter();
    results.filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
}

/// The value for each index below `count`, in order.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let Ok(values) = try_map(count, |index| Ok::<_, Infallible>(work(index)));
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_in_order_and_an_error_is_never_lost() {
        assert_eq!(map(1000, |index| 2 * index), Vec::from_iter((0..2000).step_by(2)));
        for bad in [0, 500, 999] {
            let work = |index| if index == bad { Err(index) } else { Ok(()) };
            assert_eq!(try_map(1000, work), Err(bad));
        }
    }
}
