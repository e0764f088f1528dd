//! The indicators against brute force and worked examples.

use paretolab_archive::{Points, weakly_dominates};
use paretolab_indicators::Indicator::*;
use paretolab_indicators::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Points on the grid −2..=3, so with negative values, repeats, and some on or past the corner 2.
fn grid(dimension: usize, most: usize) -> impl Strategy<Value = Points> {
    let point = prop::collection::vec((-2..=3).prop_map(f64::from), dimension);
    prop::collection::vec(point, 1..most).prop_map(move |rows| Points::from_rows(dimension, rows))
}

fn cells(points: &Points, corner: i32) -> f64 {
    let (side, dimension) = ((corner + 2) as usize, points.dimension() as u32);
    let cell = |index: usize| {
        (0..dimension).map(|axis| (index / side.pow(axis) % side) as f64 - 2.0).collect::<Vec<_>>()
    };
    (0..side.pow(dimension))
        .map(cell)
        .filter(|cell| points.iter().any(|point| weakly_dominates(point, cell)))
        .count() as f64
}

fn standard(raw: bool, reference: Option<&Points>) -> Standard {
    let mut standard = Standard::default();
    (standard.raw, standard.reference) = (raw, reference.cloned());
    standard
}

fn least(set: &Points, of: impl Fn(&[f64]) -> f64) -> f64 {
    set.iter().map(of).fold(f64::MAX, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn hypervolume_counts_the_dominated_cells(points in (1..=6usize).prop_flat_map(|d| grid(d, 40)), corner in 2..=3i32) {
        prop_assert_eq!(hypervolume(&points, &vec![corner.into(); points.dimension()]), cells(&points, corner));
    }

    #[test]
    fn a_contribution_is_what_removing_the_point_loses(points in (1..=5usize).prop_flat_map(|d| grid(d, 12))) {
        let (front, dimension) = (points.non_dominated(), points.dimension());
        for (point, share) in points.iter().zip(hypervolume_contributions(&points, &vec![3.0; dimension])) {
            let rest = Points::from_rows(dimension, front.iter().filter(|&other| other != point));
            let repeated = points.iter().filter(|&other| other == point).count() > 1;
            prop_assert_eq!(share, if repeated { 0.0 } else { cells(&front, 3) - cells(&rest, 3) });
        }
    }

    #[test]
    fn tree_look_ups_equal_all_pairs((a, r) in (2..=7usize).prop_flat_map(|d| (grid(d, 90), grid(d, 90)))) {
        let (a, r) = (a.map(|_, x| x + 3.0).non_dominated(), r.map(|_, x| x + 3.0).non_dominated());
        let norm = |x: &[f64], y: &[f64], floor: f64| x.iter().zip(y).map(|(x, y)| (x - y).max(floor).powi(2)).sum::<f64>().sqrt();
        let most = |x: &[f64], y: &[f64], of: fn(f64, f64) -> f64| x.iter().zip(y).map(|(&x, &y)| of(x, y)).fold(f64::MIN, f64::max);
        let over_r = |of: &dyn Fn(&[f64], &[f64]) -> f64| r.iter().map(|y| least(&a, |x| of(x, y))).collect::<Vec<_>>();
        let (mean, max) = (|v: Vec<f64>| v.iter().sum::<f64>() / v.len() as f64, |v: Vec<f64>| v.into_iter().fold(f64::MIN, f64::max));
        let expected = vec![
            mean(over_r(&|x, y| norm(x, y, f64::MIN))),
            max(over_r(&|x, y| norm(x, y, f64::MIN))),
            mean(over_r(&|x, y| norm(x, y, 0.0))),
            max(over_r(&|x, y| most(x, y, |x, y| x / y))),
            max(over_r(&|x, y| most(x, y, |x, y| x - y))),
            mean(a.iter().map(|x| least(&r, |y| norm(x, y, f64::MIN))).collect()),
        ];
        let yardstick = Yardstick::new(&[&a], &standard(true, Some(&r))).unwrap();
        prop_assert_eq!(&yardstick.score(&a, &[D1, Dmax, IgdPlus, Epsilon, EpsilonAdd, Gd]).unwrap(), &expected);
        prop_assert_eq!([igd(&a, &r), igd_plus(&a, &r)], [expected[0], expected[2]]);
        let covered = r.iter().filter(|y| a.iter().any(|x| weakly_dominates(x, y))).count();
        prop_assert_eq!(coverage(&a, &r), covered as f64 / r.len() as f64);
    }

    #[test]
    fn adding_points_or_improving_them_never_scores_worse((a, more) in (2..=5usize).prop_flat_map(|d| (grid(d, 20), grid(d, 3)))) {
        let larger = Points::from_rows(a.dimension(), a.iter().chain(more.iter()));
        let improved = a.map(|axis, x| x - (axis % 2) as f64);
        let yardstick = Yardstick::new(&[&a, &larger, &improved], &Standard::default()).unwrap();
        let base = yardstick.score(&a, &[HvGap, Epsilon, EpsilonAdd]).unwrap();
        for better in [&larger, &improved] {
            let scores = yardstick.score(better, &[HvGap, Epsilon, EpsilonAdd]).unwrap();
            prop_assert!(scores.iter().zip(&base).all(|(new, old)| *new <= old + 1e-4));
        }
    }

    #[test]
    fn attainment_counts_the_runs_that_reach_each_cell(runs in prop::collection::vec(grid(2, 5), 5)) {
        let runs: Vec<&Points> = runs.iter().collect();
        let regions = attainment_difference(&runs[..2], &runs[2..]);
        for cell in (0..36).map(|index| [(index / 6 - 2).into(), (index % 6 - 2).into()]) {
            let reach = |runs: &[&Points]| runs.iter().filter(|run| run.iter().any(|point| weakly_dominates(point, &cell))).count();
            for level in 1..=5 {
                prop_assert_eq!(reach(&[&attainment_surface(&runs, level)]) == 1, reach(&runs) >= level);
            }
            let here = regions.iter().filter(|region| (0..2).all(|axis| (region.low[axis]..region.high[axis]).contains(&cell[axis])));
            let expected = reach(&runs[..2]) as f64 / 2.0 - reach(&runs[2..]) as f64 / 3.0;
            prop_assert!((here.map(|region| region.difference).sum::<f64>() - expected).abs() < 1e-12);
        }
    }
}

#[test]
fn a_long_three_objective_front_fills_a_staircase_pyramid() {
    // The cells of a cube of side n on or above the plane x + y + z = n − 1, with C(n + 1, 3) below it.
    let n = 120;
    let plane = (0..n).flat_map(|x| (0..n - x).map(move |y| [x, y, n - 1 - x - y].map(f64::from)));
    let points = Points::from_rows(3, plane.clone().chain(plane));
    assert_eq!(
        hypervolume(&points, &[n.into(); 3]),
        f64::from(n * n * n - (n + 1) * n * (n - 1) / 6)
    );
}

#[test]
fn the_five_job_front_normalises_to_the_corners() {
    let (both, one) = (
        Points::from_rows(2, [[17.0, 61.0], [20.0, 24.0]]),
        Points::from_rows(2, [[20.0, 24.0], [99.0, 99.0]]),
    );
    // The dominated point does not stretch the scale: R is (1, 101) and (101, 1).
    let yardstick = Yardstick::new(&[&both, &one], &Standard::default()).unwrap();
    let diagonal = 20000f64.sqrt();
    assert_eq!(
        yardstick.score(&one, Indicator::defaults(2)).unwrap(),
        [50.0, diagonal / 2.0, diagonal, 1000.0, 101.0]
    );
}

#[test]
fn one_point_with_no_range_gives_defined_numbers() {
    let point = Points::from_rows(2, [[5.0, 0.0]]);
    let yardstick = Yardstick::new(&[&point, &point], &Standard::default()).unwrap();
    assert_eq!(
        yardstick.score(&point, &Indicator::ALL[..9]).unwrap(),
        [100.0, 0.0, 0.0, 12100.0, 0.0, 1.0, 0.0, 0.0, 0.0]
    );
}

#[test]
fn the_gap_is_taken_from_the_best_known_else_the_best_found() {
    let runs = [[110.0], [121.0], [0.0]].map(|value| Points::from_rows(1, [value]));
    let gap = |runs: &[&Points], best_known| {
        let mut standard = Standard::default();
        standard.best_known = best_known;
        Yardstick::new(runs, &standard).unwrap().score(runs[0], &[Gap]).unwrap()[0]
    };
    assert_eq!(
        [gap(&[&runs[1], &runs[0]], None), gap(&[&runs[1]], Some(100.0)), gap(&[&runs[2]], None)],
        [10.0, 21.0, 0.0]
    );
}

#[test]
fn raw_epsilon_refuses_values_at_or_below_zero() {
    let run = Points::from_rows(2, [[0.0, 2.0], [1.0, 1.0]]);
    let error = Yardstick::new(&[&run], &standard(true, None))
        .unwrap()
        .score(&run, &[Epsilon])
        .unwrap_err();
    assert!(error.fix.contains("epsilon-add"));
}

#[test]
fn a_hypervolume_that_would_take_hours_is_refused() {
    let mut state = 1u64;
    let mut draw = || {
        state = state * 16807 % 2147483647;
        state as f64
    };
    let on_simplex =
        |row: Vec<f64>| row.iter().map(|x| x / row.iter().sum::<f64>()).collect::<Vec<_>>();
    let run =
        Points::from_rows(15, (0..2000).map(|_| on_simplex((0..15).map(|_| draw()).collect())));
    let error =
        Yardstick::new(&[&run], &Standard::default()).unwrap().score(&run, &[Hv]).unwrap_err();
    assert!(error.cause.contains("hours") && error.fix.contains("igd-plus"));
}
