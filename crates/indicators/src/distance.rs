//! Indicators that look up, for each point of one set, the nearest point of another.
//!
//! A k-d tree makes a look-up about O(log n) in few dimensions, and O(n) at worst.

use paretolab_archive::Points;
use paretolab_archive::cancel::checkpoint;

const LEAF: usize = 8;

/// How far a point is from a query.
#[derive(Clone, Copy)]
pub(crate) enum Measure {
    /// Euclidean.
    Distance,
    /// Euclidean, over the objectives in which the point is worse.
    Shortfall,
    /// The largest difference.
    Difference,
    /// The largest ratio. An axis is all positive, or all negative as a maximised objective is.
    Ratio,
}

pub(crate) struct Tree {
    dimension: usize,
    /// In an order in which each node's points are a range, and its children's are the halves.
    coordinates: Vec<f64>,
    /// Each node's lowest and highest corner. The children of node i are 2i + 1 and 2i + 2.
    corners: Vec<f64>,
}

impl Tree {
    pub(crate) fn new(points: &Points) -> Self {
        let dimension = points.dimension();
        let nodes = 2 * points.len().div_ceil(LEAF).next_power_of_two();
        let mut tree =
            Self { dimension, coordinates: Vec::new(), corners: vec![0.0; nodes * 2 * dimension] };
        let mut rows: Vec<&[f64]> = points.iter().collect();
        tree.split(0, &mut rows);
        tree.coordinates = rows.concat();
        tree
    }

    fn split(&mut self, node: usize, rows: &mut [&[f64]]) {
        let width = self.dimension;
        let (low, high) = self.corners[node * 2 * width..][..2 * width].split_at_mut(width);
        for axis in 0..width {
            low[axis] = rows.iter().map(|row| row[axis]).fold(f64::INFINITY, f64::min);
            high[axis] = rows.iter().map(|row| row[axis]).fold(f64::NEG_INFINITY, f64::max);
        }
        if rows.len() > LEAF {
            let extent = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..width).max_by(|a, b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
            let half = rows.len() / 2;
            rows.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
            let (first, second) = rows.split_at_mut(half);
            self.split(2 * node + 1, first);
            self.split(2 * node + 2, second);
        }
    }

    /// For each query, the measure of the nearest point. Infinite if the tree is empty.
    pub(crate) fn nearest(&self, queries: &Points, measure: Measure) -> Vec<f64> {
        assert_eq!(queries.dimension(), self.dimension, "sets of different dimensions");
        let square = |x: f64| x * x;
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let each = |query| match measure {
            Measure::Distance => self
                .least(query, 0.0, |sum, low, high, q| {
                    sum + square(larger(larger(low - q, q - high), 0.0))
                })
                .sqrt(),
            Measure::Shortfall => {
                self.least(query, 0.0, |sum, low, _, q| sum + square(larger(low - q, 0.0))).sqrt()
            }
            Measure::Difference => {
                self.least(query, f64::MIN, |most, low, _, q| larger(most, low - q))
            }
            Measure::Ratio => self.least(query, 0.0, |most, low, _, q| {
                larger(most, if q < 0.0 { q / low } else { low / q })
            }),
        };
        queries.iter().map(each).collect()
    }

    /// `fold` takes a box's lowest and highest coordinate and the query's, and must give the least
    /// measure of any point in the box.
    fn least(&self, query: &[f64], start: f64, fold: impl Fn(f64, f64, f64, f64) -> f64) -> f64 {
        checkpoint();
        let bound = |low: &[f64], high: &[f64]| {
            let axes = low.iter().zip(high).zip(query);
            axes.fold(start, |total, ((&low, &high), &q)| fold(total, low, high, q))
        };
        let mut least = f64::INFINITY;
        self.descend(0, 0, self.coordinates.len() / self.dimension, &bound, &mut least);
        least
    }

    fn descend(
        &self,
        node: usize,
        first: usize,
        count: usize,
        bound: &impl Fn(&[f64], &[f64]) -> f64,
        least: &mut f64,
    ) {
        let width = self.dimension;
        if count <= LEAF {
            for point in self.coordinates[first * width..][..count * width].chunks_exact(width) {
                *least = least.min(bound(point, point));
            }
            return;
        }
        let child = |node: usize, first: usize, count: usize| {
            let (low, high) = self.corners[node * 2 * width..][..2 * width].split_at(width);
            (bound(low, high), node, first, count)
        };
        let a = child(2 * node + 1, first, count / 2);
        let b = child(2 * node + 2, first + count / 2, count - count / 2);
        for (nearest, node, first, count) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if nearest < *least {
                self.descend(node, first, count, bound, least);
            }
        }
    }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The mean over `reference` of the distance to the nearest of `points`: the indicator `d1`.
///
/// 0 if the reference is empty, else infinite if `points` is. Panics if their dimensions differ.
pub fn igd(points: &Points, reference: &Points) -> f64 {
    mean(&Tree::new(points).nearest(reference, Measure::Distance))
}

/// As [`igd`], counting only the objectives in which the point is worse.
pub fn igd_plus(points: &Points, reference: &Points) -> f64 {
    mean(&Tree::new(points).nearest(reference, Measure::Shortfall))
}

/// The share of `other`, from 0 to 1, that some of `points` is at least as good as.
///
/// 0 if either is empty. Panics if their dimensions differ.
pub fn coverage(points: &Points, other: &Points) -> f64 {
    let leads = Tree::new(points).nearest(other, Measure::Difference);
    leads.iter().filter(|&&lead| lead <= 0.0).count() as f64 / other.len().max(1) as f64
}
