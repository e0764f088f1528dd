//! The single machine as a timeline: jobs of a family share a key, and the gaps are the setups.

use ndarray::Array2;

use crate::timeline::Gaps;

pub(crate) fn gaps(family_of: &[usize], processing: &[i64], setups: &[Vec<i64>]) -> Gaps {
    let keys = setups.len() + 1;
    let setup = |(from, to): (usize, usize)| {
        setups.get(from).and_then(|row| row.get(to)).copied().unwrap_or(0)
    };
    Gaps {
        key_of: family_of.to_vec(),
        length_of: processing.to_vec(),
        between: Array2::from_shape_fn((keys, keys), setup),
    }
}
