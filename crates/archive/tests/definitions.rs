//! Each structure against its definition, worked out by brute force.

use paretolab_archive::{Archive, Points, crowding_distances, dominates, non_dominated_ranks};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rows() -> impl Strategy<Value = Vec<Vec<i64>>> {
    (1usize..6).prop_flat_map(|width| vec(vec(-4i64..5, width), 1..50))
}

fn plain_front(rows: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let beats = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(x, y)| x <= y);
    let mut front: Vec<_> =
        rows.iter().filter(|row| !rows.iter().any(|other| beats(other, row))).cloned().collect();
    front.sort();
    front.dedup();
    front
}

fn points(rows: &[Vec<i64>]) -> Points {
    Points::from_rows(
        rows[0].len(),
        rows.iter().map(|row| row.iter().map(|&x| x as f64).collect::<Vec<_>>()),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn archive_keeps_the_first_of_each_non_dominated_vector(rows in rows()) {
        let mut archive = Archive::new(rows[0].len());
        for (index, row) in rows.iter().enumerate() {
            archive.offer(row, index);
        }
        let expected: Vec<_> = plain_front(&rows).into_iter()
            .map(|row| (rows.iter().position(|other| *other == row).unwrap(), row)).collect();
        let found: Vec<_> = archive.iter().map(|(values, &index)| (index, values.to_vec())).collect();
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn filter_keeps_the_distinct_non_dominated(rows in rows()) {
        prop_assert_eq!(points(&rows).non_dominated(), points(&plain_front(&rows)));
    }

    #[test]
    fn rank_is_one_more_than_the_worst_dominator(rows in rows()) {
        let ranks = non_dominated_ranks(&rows.concat(), rows[0].len());
        for (row, &rank) in rows.iter().zip(&ranks) {
            let above = rows.iter().zip(&ranks).filter(|(other, _)| dominates(other, row));
            prop_assert_eq!(rank, above.map(|(_, rank)| rank + 1).max().unwrap_or(0));
        }
    }
}

#[test]
fn thinning_a_large_set_loses_nothing() {
    for width in 2..5 {
        let mut state = 1i64;
        let mut next = || {
            state = state * 16807 % 2_147_483_647;
            state % 1000
        };
        let rows: Vec<Vec<i64>> =
            (0..40_000).map(|_| (0..width).map(|_| next()).collect()).collect();
        let mut archive = Archive::new(width);
        for row in &rows {
            archive.offer(row, ());
        }
        let expected: Vec<_> = archive.iter().map(|(values, _)| values.to_vec()).collect();
        assert_eq!(points(&rows).non_dominated(), points(&expected));
    }
}

#[test]
fn crowding_sums_scaled_gaps() {
    // Both ranges are 10: the second point has gaps 4 and 8, the third 9 and 5.
    let values = [0, 10, 1, 5, 4, 2, 10, 0];
    let distances = crowding_distances(&values, 2, &[0, 1, 2, 3]);
    assert_eq!(distances, [f64::INFINITY, 0.4 + 0.8, 0.9 + 0.5, f64::INFINITY]);
    assert_eq!(crowding_distances(&[3; 6], 2, &[0, 1, 2]), [0.0; 3]);
}
