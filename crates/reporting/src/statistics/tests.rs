//! Expected values are from SciPy 1.17.1 and scikit-posthocs 0.19.0, on the same samples.

use itertools::Itertools;

use super::*;

/// Few `levels` give many ties.
fn sample(count: usize, seed: u64, levels: u64, shift: u64) -> Vec<f64> {
    let next = |state: &mut u64, _| {
        *state = *state * 16807 % 2147483647 * 16807 % 2147483647;
        Some((*state % levels + shift) as f64)
    };
    (0..count).scan(seed, next).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let close = |(found, expected): (&f64, &f64)| {
        (found - expected).abs() <= 1e-9 * expected.abs().max(1e-3)
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn mann_whitney_is_exact_for_small_samples_and_corrects_for_ties() {
    let cases = [
        (5, 7, 100003, [9.0, 0.20202020202020204]),
        (8, 30, 100003, [57.0, 0.02307651159144218]),
        (12, 15, 100003, [33.0, 0.005834903437075228]),
        (6, 6, 4, [8.0, 0.11129329539394348]),
        (40, 35, 5, [541.0, 0.08623543984384312]),
    ];
    for (m, n, levels, expected) in cases {
        let (u, p) = mann_whitney(&sample(m, 1, levels, 0), &sample(n, 2, levels, levels / 4));
        assert_close(&[u, p], &expected);
    }
}

#[test]
fn wilcoxon_is_exact_for_small_samples_and_drops_zeros() {
    let cases = [
        (9, 100003, [6.0, 0.0546875]),
        (50, 100003, [183.0, 3.1893934604454444e-06]),
        (60, 100003, [296.0, 5.1930863596152556e-06]),
        (12, 5, [10.5, 0.09375]),
        (30, 5, [55.5, 0.011177158073429628]),
    ];
    for (n, levels, expected) in cases {
        let differences: Vec<f64> = sample(n, 1, levels, 0)
            .iter()
            .zip(sample(n, 2, levels, levels / 4))
            .map(|(a, b)| a - b)
            .collect();
        let (statistic, p) = wilcoxon(&differences);
        assert_close(&[statistic, p], &expected);
    }
}

#[test]
fn kruskal_wallis_and_dunn_take_unequal_sizes_and_thousands_of_ties() {
    let cases = [
        (
            [5, 9, 7],
            100003,
            [
                3.4203257060400034,
                0.1808363404748297,
                0.4697645736889786,
                0.19378692687704707,
                0.4697645736889786,
            ],
        ),
        (
            [10, 12, 8],
            6,
            [
                5.004733704907883,
                0.0818909452818788,
                0.13597224019516505,
                0.12870453123428952,
                0.6950568679135571,
            ],
        ),
        ([3000, 2500, 4000], 3, [2364.0707386721856, 0.0, 0.7099649388289981, 0.0, 0.0]),
    ];
    for (sizes, levels, expected) in cases {
        let test = KruskalWallis::new(
            &(0..3)
                .map(|group| sample(sizes[group as usize], group + 1, levels, group * levels / 5))
                .collect_vec(),
        );
        let dunn = holm(&[test.dunn(0, 1), test.dunn(0, 2), test.dunn(1, 2)]);
        assert_close(&[&[test.h, test.p][..], &dunn].concat(), &expected);
    }
}

#[test]
fn friedman_corrects_for_ties_and_nemenyi_follows_the_studentized_range() {
    let cases = [
        (
            10,
            3,
            100003,
            [
                7.200000000000003,
                0.02732372244729252,
                0.37205920891493416,
                0.019945177821606097,
                1.0481347660096483,
            ],
        ),
        (
            20,
            7,
            4,
            [
                51.053403141361244,
                2.8896658428221104e-09,
                0.017158247331199084,
                0.0012957059657299208,
                2.014086004127981,
            ],
        ),
        (
            15,
            30,
            9,
            [
                123.26134930163985,
                1.3737365361168198e-13,
                0.9996978635544364,
                0.13077415576998208,
                12.049991739828974,
            ],
        ),
    ];
    for (n, k, levels, expected) in cases {
        let groups =
            (0..k).map(|group| sample(n, group + 1, levels, group % 3 * levels / 4)).collect_vec();
        let test = Friedman::new(
            &(0..n).map(|block| groups.iter().map(|group| group[block]).collect()).collect_vec(),
        );
        assert_close(
            &[
                test.statistic,
                test.p,
                test.nemenyi(0, 1),
                test.nemenyi(0, 2),
                test.critical_difference(),
            ],
            &expected,
        );
    }
}

#[test]
fn seven_algorithms_on_144_instances_have_the_published_critical_difference() {
    let test = KruskalWallis::new(&(1..=7).map(|seed| sample(144, seed, 1000, 0)).collect_vec());
    assert_eq!(format!("{:.2}", test.critical_difference(0, 1)), "104.24");
}

#[test]
fn equal_values_give_no_evidence() {
    let equal = vec![vec![3.0; 20]; 20];
    let kruskal = KruskalWallis::new(&equal);
    let friedman = Friedman::new(&equal);
    assert_eq!([kruskal.h, kruskal.p, kruskal.dunn(0, 1)], [0.0, 1.0, 1.0]);
    assert_eq!([friedman.statistic, friedman.p, friedman.nemenyi(0, 1)], [0.0, 1.0, 1.0]);
    assert_eq!(
        [mann_whitney(&equal[0], &equal[1]), wilcoxon(&[0.0; 20]), wilcoxon(&[0.0; 3])],
        [(200.0, 1.0), (0.0, 1.0), (0.0, 1.0)]
    );
}
