//! The no-wait flow shop as a single machine: each job is its own key, and a gap is negative where two
//! jobs overlap on different machines.

use ndarray::Array2;

use super::single_machine::Gaps;
use crate::instance::no_wait_delay;

pub(crate) fn gaps(times: &[Vec<i64>]) -> Gaps {
    let length_of: Vec<i64> = times.iter().map(|row| row.iter().sum()).collect();
    let gap = |(from, to): (usize, usize)| match (times.get(from), times.get(to)) {
        (Some(first), Some(next)) => no_wait_delay(first, next) - length_of[from],
        _ => 0,
    };
    let between = Array2::from_shape_fn((times.len() + 1, times.len() + 1), gap);
    Gaps { key_of: (0..times.len()).collect(), length_of, between }
}
