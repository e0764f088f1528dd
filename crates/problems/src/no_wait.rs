//! The no-wait flow shop as a timeline: each job is its own key, and a gap is negative where two
//! jobs overlap on different machines.

use ndarray::Array2;

use crate::timeline::Gaps;

/// How long after the start of `first` the job `next` can start and never wait.
pub(crate) fn delay(first: &[i64], next: &[i64]) -> i64 {
    let (mut lead, mut delay) = (0, 0);
    for (first, next) in first.iter().zip(next) {
        lead += first;
        delay = delay.max(lead);
        lead -= next;
    }
    delay
}

pub(crate) fn gaps(times: &[Vec<i64>]) -> Gaps {
    let length_of: Vec<i64> = times.iter().map(|row| row.iter().sum()).collect();
    let gap = |(from, to): (usize, usize)| match (times.get(from), times.get(to)) {
        (Some(first), Some(next)) => delay(first, next) - length_of[from],
        _ => 0,
    };
    let between = Array2::from_shape_fn((times.len() + 1, times.len() + 1), gap);
    Gaps { key_of: (0..times.len()).collect(), length_of, between }
}
