//! R2 and the measures of spread against their definitions, peers and worked examples.

use paretolab_archive::Points;
use paretolab_indicators::{Bounds, Indicator, Standard, Yardstick};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Raw, with the ideal at the origin.
fn score(run: &Points, reference: &Points, indicator: Indicator) -> f64 {
    let mut standard = Standard::default();
    standard.raw = true;
    standard.reference = Some(reference.clone());
    standard.bounds = Bounds::Given(vec![[0.0, 10.0]; run.dimension()]);
    Yardstick::new(&[run], &standard).unwrap().score(run, &[indicator]).unwrap()[0]
}

fn front(dimension: usize) -> impl Strategy<Value = Points> {
    let point = prop::collection::vec((0..12).prop_map(f64::from), dimension);
    prop::collection::vec(point, 1..25)
        .prop_map(move |rows| Points::from_rows(dimension, rows).non_dominated())
}

fn nearest<'a>(point: &[f64], others: impl Iterator<Item = &'a [f64]>) -> f64 {
    let squared = |other: &[f64]| point.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum();
    others.map(squared).fold(f64::MAX, f64::min).sqrt()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn exact_r2_is_the_limit_of_many_weights(run in front(2)) {
        let least = |w: f64| run.iter().map(|a| (w * a[0]).max((1.0 - w) * a[1])).fold(f64::MAX, f64::min);
        let sum: f64 = (0..2000).map(|step| least((f64::from(step) + 0.5) / 2000.0)).sum();
        prop_assert!((score(&run, &run, Indicator::R2) - sum / 2000.0).abs() < 1e-4);
    }

    #[test]
    fn spread_finds_the_neighbours_that_all_pairs_do(run in (2..=4usize).prop_flat_map(front)) {
        let gaps: Vec<f64> = run.iter().map(|a| nearest(a, run.iter().filter(|&b| b != a))).collect();
        let total: f64 = gaps.iter().sum();
        let unevenness: f64 = gaps.iter().map(|gap| (gap - total / gaps.len() as f64).abs()).sum();
        let expected = if run.len() == 1 { 1.0 } else { unevenness / total };
        prop_assert!((score(&run, &run, Indicator::Spread) - expected).abs() < 1e-12);
    }

    #[test]
    fn spacing_finds_the_neighbours_that_all_pairs_do(run in (2..=4usize).prop_flat_map(front)) {
        prop_assume!(run.len() > 1);
        let manhattan = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
        let gap = |a| run.iter().filter(|&b| b != a).map(|b| manhattan(a, b)).fold(f64::MAX, f64::min);
        let mean = run.iter().map(gap).sum::<f64>() / run.len() as f64;
        let variance = run.iter().map(|a| (gap(a) - mean).powi(2)).sum::<f64>() / run.len() as f64;
        prop_assert!((score(&run, &run, Indicator::Spacing) - variance.sqrt()).abs() < 1e-12);
    }
}

#[test]
fn r2_agrees_with_moocore() {
    // moocore 0.3.2: r2_exact([[1, 5], [2, 3], [4, 1]], ref=[0, 0])
    let run = Points::from_rows(2, [[1.0, 5.0], [2.0, 3.0], [4.0, 1.0]]);
    assert!((score(&run, &run, Indicator::R2) - 1.1547619047619047).abs() < 1e-12);
}

#[test]
fn r2_of_a_point_on_an_axis_is_its_length_times_the_mean_weight() {
    let run = Points::from_rows(3, [[0.0, 6.0, 0.0]]);
    assert!((score(&run, &run, Indicator::R2) - 2.0).abs() < 1e-12);
}

#[test]
fn spread_counts_the_distance_to_the_extremes() {
    // Both gaps are 5, and the extremes are 5 and 10 away: 15 / (15 + 10).
    let run = Points::from_rows(2, [[3.0, 12.0], [6.0, 8.0]]);
    let reference = Points::from_rows(2, [[0.0, 16.0], [12.0, 0.0]]);
    assert_eq!(score(&run, &reference, Indicator::Spread), 0.6);
}

#[test]
fn delta_agrees_with_deap() {
    // deap.benchmarks.tools.diversity(run, (0, 12), (10, 0)), with the run in order.
    let run = Points::from_rows(2, [[4.0, 5.0], [1.0, 9.0], [8.0, 2.0], [2.0, 6.0]]);
    let reference = Points::from_rows(2, [[10.0, 0.0], [0.0, 12.0], [3.0, 3.0]]);
    assert!((score(&run, &reference, Indicator::Delta) - 0.5527150216903742).abs() < 1e-12);
}

#[test]
fn spacing_agrees_with_pymoo() {
    // pymoo.indicators.spacing.SpacingIndicator().do(run)
    let two = Points::from_rows(2, [[1.0, 9.0], [2.0, 6.0], [4.0, 5.0], [8.0, 2.0]]);
    assert!((score(&two, &two, Indicator::Spacing) - 1.6393596310755).abs() < 1e-12);
    let rows = [[1, 9, 3], [2, 6, 7], [4, 5, 1], [8, 2, 2], [9, 1, 9]];
    let three = Points::from_rows(3, rows.map(|row| row.map(f64::from)));
    assert!((score(&three, &three, Indicator::Spacing) - 0.4).abs() < 1e-12);
}

#[test]
fn a_name_is_read_in_any_letter_case() {
    for &indicator in Indicator::ALL {
        assert_eq!(indicator.name().to_uppercase().parse::<Indicator>().unwrap(), indicator);
    }
    assert_eq!("IGD+".parse::<Indicator>().unwrap(), Indicator::IgdPlus);
}
