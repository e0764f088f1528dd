//! Stable sorts that share their machine code.
//!
//! The compiler makes a copy of the standard sort for each closure that it is given, and each copy
//! is slow to compile.

use std::cmp::Ordering;

fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// The items from the least to the greatest. Equal ones keep their order.
pub(crate) fn sorted_by<T>(
    items: impl IntoIterator<Item = T>,
    compare: impl Fn(&T, &T) -> Ordering,
) -> Vec<T> {
    let items: Vec<T> = items.into_iter().collect();
    let order = sorted_indices(items.len(), &|a, b| compare(&items[a], &items[b]));
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| items[index].take()).collect()
}

/// Indices from the lowest value to the highest.
pub(crate) fn order_by(values: &[f64]) -> Vec<usize> {
    sorted_indices(values.len(), &|a, b| values[a].total_cmp(&values[b]))
}

/// The values from the lowest to the highest.
pub(crate) fn ascending(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_keep_their_order() {
        assert_eq!(order_by(&[2.0, f64::INFINITY, -1.0, 2.0]), [2, 0, 3, 1]);
        let by_length = sorted_by(["ccc", "b", "dd", "a"], |a, b| a.len().cmp(&b.len()));
        assert_eq!(by_length, ["b", "a", "dd", "ccc"]);
    }
}
