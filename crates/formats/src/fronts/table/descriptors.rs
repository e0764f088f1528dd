//! Columns that describe the instance, though their headings do not say so.

use itertools::Itertools;

use super::body::Body;
use super::columns::Column;
use super::groups::Groups;
use super::keys::Keys;

/// A design is crossed if the runs have this share of their instance's values. Some may be missing.
const CROSSED: f64 = 0.8;
/// Of the rows in other blocks, the share that the first block must dominate.
const DOMINATED: f64 = 0.9;
/// Rows of a run that are compared pair by pair, and runs that are looked at.
const SAMPLE_ROWS: usize = 100;
const SAMPLE_RUNS: usize = 100;

/// The table's rows, parted by its keys.
pub(super) struct Structure {
    pub(super) instances: Groups,
    /// The rows of each algorithm on each instance.
    pub(super) entries: Groups,
    pub(super) runs: Groups,
}

impl Structure {
    pub(super) fn of(body: &Body, keys: &Keys) -> Self {
        Self { instances: keys.instances(body), entries: keys.entries(body), runs: keys.runs(body) }
    }

    pub(super) fn has_one_row_per_run(&self) -> bool {
        self.runs.count > 1 && self.runs.are_single_rows()
    }

    /// Whether a column varies, and takes the same values for every algorithm or in every run.
    /// That is what a factor of an experiment does, and a measurement seldom does.
    pub(super) fn is_crossed(&self, body: &Body, column: &Column) -> bool {
        let texts = || body.texts(column.index);
        let values = self.instances.sizes_in(&self.instances.split(texts()));
        [&self.entries, &self.runs].into_iter().any(|units| {
            let pairs = units.split(texts()).count;
            let per_instance = self.instances.sizes_in(units);
            let possible: usize = values.iter().zip(per_instance).map(|(a, b)| a * b).sum();
            units.count > self.instances.count
                && pairs > units.count
                && pairs as f64 >= CROSSED * possible as f64
        })
    }

    /// Whether a column cuts the entries into blocks of several rows that stand together.
    pub(super) fn makes_blocks(&self, body: &Body, column: &Column) -> bool {
        let blocks = self.entries.split(body.texts(column.index));
        blocks.count > self.entries.count
            && blocks.are_contiguous()
            && blocks.members().iter().all(|rows| rows.len() > 1)
    }

    /// Whether the rows of a run lie apart, and stand together once a column parts them.
    pub(super) fn gathers_runs(&self, body: &Body, column: &Column) -> bool {
        !self.runs.are_contiguous() && self.runs.split(body.texts(column.index)).are_contiguous()
    }

    /// Whether the rows with a column's least value dominate the rest, as a small instance's do.
    pub(super) fn least_dominates(&self, own: &[f64], others: &[Vec<f64>]) -> bool {
        let (mut dominated, mut all) = (0, 0);
        for rows in self.entries.members().into_iter().take(SAMPLE_RUNS) {
            let least = rows.iter().map(|&row| own[row]).fold(f64::INFINITY, f64::min);
            let (first, rest): (Vec<usize>, Vec<usize>) =
                rows.iter().partition(|&&row| own[row] == least);
            let is_dominated = |&&row: &&usize| {
                let is_better = |&best: &usize| others.iter().all(|own| own[best] <= own[row]);
                first.iter().take(SAMPLE_ROWS).any(is_better)
            };
            dominated += rest.iter().filter(is_dominated).count();
            all += rest.len();
        }
        all > 0 && dominated as f64 >= DOMINATED * all as f64
    }

    /// Whether no row of a run dominates another, when all `values` are minimised.
    pub(super) fn runs_are_fronts(&self, values: &[Vec<f64>]) -> bool {
        let dominates = |a: usize, b: usize| {
            values.iter().all(|own| own[a] <= own[b]) && values.iter().any(|own| own[a] < own[b])
        };
        self.runs.members().iter().take(SAMPLE_RUNS).all(|rows| {
            let mut pairs =
                rows.iter().step_by(rows.len().div_ceil(SAMPLE_ROWS)).tuple_combinations();
            pairs.all(|(&a, &b)| !dominates(a, b) && !dominates(b, a))
        })
    }
}

/// Whether a column is infinite at the ends of the fronts only, as NSGA-II's crowding distance is.
pub(super) fn is_crowding_distance(body: &Body, column: &Column, others: &[&Column]) -> bool {
    let is_infinite = |text: &str| text.parse::<f64>().is_ok_and(|value| value > 1e300);
    let ends = body.texts(column.index).positions(is_infinite).collect_vec();
    if ends.len() < 2 {
        return false;
    }
    // A failed trial has no finite value at all, or has them anywhere in the front.
    let holds_an_end = |other: &&&Column| {
        let values = body.numbers(other.index);
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        values.iter().any(|&value| value > least)
            && ends.iter().all(|&row| values[row].is_finite())
            && ends.iter().any(|&row| values[row] == least)
    };
    others.iter().filter(holds_an_end).count() >= 2
}
