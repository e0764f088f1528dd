//! The report's tables.

mod digits;
mod gains;
mod paper;
mod pooled;
mod ranking;
mod summary;
mod verdict;

use itertools::Itertools;
use paretolab_formats::output::Cell;

pub(super) use self::digits::with_uniform_digits;
pub(super) use self::gains::gains;
pub(super) use self::paper::{COUNTS_OF_MARKS, PaperTable};
pub(super) use self::pooled::{matrix, overview, pairwise, significant_pairs};
pub(super) use self::ranking::Ranking;
pub(super) use self::summary::summary;
pub(super) use self::verdict::{headline_pairs, verdict_pairs};
use crate::Scores;
use crate::scores::{InstanceScores, Measure};
use crate::statistics::{ALPHA, mean};

/// An indicator's key, or its printed name.
type Naming = fn(&Measure) -> &str;

/// With as many decimals for all, so that the points line up. NaN gives an empty cell.
fn aligned(values: &[f64]) -> Vec<Cell> {
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
    let decimals = (3.0 - largest.max(1.0).log10().floor()).max(0.0) as usize;
    let cell = |&value: &f64| match (1e-2..1e9).contains(&largest) {
        _ if value.is_nan() => Cell::default(),
        true => Cell::fixed(value, decimals),
        false => Cell::rounded(value, 4),
    };
    values.iter().map(cell).collect()
}

fn p_cell(p: f64) -> Cell {
    Cell::rounded(p, 2).strong_if(p < ALPHA)
}

fn cpu_seconds<'a>(
    instances: impl IntoIterator<Item = &'a InstanceScores>,
    algorithm: usize,
) -> Cell {
    let times = instances
        .into_iter()
        .flat_map(|instance| &instance.algorithms[algorithm].runs)
        .filter_map(|run| run.cpu_seconds)
        .collect_vec();
    if times.is_empty() { Cell::default() } else { Cell::rounded(mean(times), 3) }
}

/// How many of an algorithm's runs on these instances failed.
fn failed_runs(scores: &Scores, instances: &[usize], algorithm: usize) -> Cell {
    let own = instances.iter().map(|&instance| &scores.instances[instance].algorithms[algorithm]);
    own.flat_map(|own| own.failed()).count().into()
}

fn has_times(scores: &Scores) -> bool {
    scores.instances.iter().any(|instance| !instance.hardware.is_empty())
}
