//! Evenly spread weights (Das and Dennis 1998), and the ranges by which objectives are scaled.

use itertools::Itertools;

/// The finest lattice of weights that sum to 1 with at most `most` of them, but at least the axes.
pub(crate) fn lattice(objectives: usize, most: usize) -> Vec<Vec<f64>> {
    let count = |divisions: usize| {
        (1..objectives).fold(1usize, |count, axis| count.saturating_mul(divisions + axis) / axis)
    };
    let divisions = (1..most).take_while(|&divisions| count(divisions) <= most).last().unwrap_or(1);
    let weights = |cuts: Vec<usize>| {
        let ends = [0].into_iter().chain(cuts).chain([divisions]);
        ends.tuple_windows().map(|(from, to)| (to - from) as f64 / divisions as f64).collect()
    };
    (0..=divisions).combinations_with_replacement(objectives - 1).map(weights).collect()
}

/// Each objective's least and greatest value in some rows.
pub(crate) fn extremes<'a>(
    rows: impl Iterator<Item = &'a [i64]>,
    objectives: usize,
) -> Vec<[i64; 2]> {
    let mut extremes = vec![[i64::MAX, i64::MIN]; objectives];
    for row in rows {
        for ([least, most], &value) in extremes.iter_mut().zip(row) {
            *least = value.min(*least);
            *most = value.max(*most);
        }
    }
    extremes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lattices_have_the_published_sizes() {
        assert_eq!(lattice(2, 3), [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]);
        assert_eq!(
            [(1, 9), (3, 100), (5, 212), (16, 2)].map(|(m, most)| lattice(m, most).len()),
            [1, 91, 210, 16]
        );
    }
}
