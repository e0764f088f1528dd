//! The generalised spread: how unevenly a front is spaced, and how far it is from the extremes.

use paretolab_archive::Points;

use crate::distance::mean;

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The distance from a point to the nearest of others, which come ever further on the first axis.
fn nearest<'a>(point: &[f64], others: impl Iterator<Item = &'a [f64]>) -> f64 {
    let mut least = f64::INFINITY;
    paretolab_archive::cancel::checkpoint();
    for other in others {
        if (other[0] - point[0]).abs() >= least {
            break;
        }
        least = least.min(distance(point, other));
    }
    least
}

/// (E + Σ|d − d̄|) / (E + Σd), where d is each point's distance to its nearest neighbour, and E
/// sums the distances to the front from the reference's worst point in each objective.
///
/// `front` is in lexicographic order. A single point has spread 1. O(n²) at worst.
pub(crate) fn spread(front: &Points, reference: &Points) -> f64 {
    let rows: Vec<&[f64]> = front.iter().collect();
    if rows.len() < 2 {
        return 1.0;
    }
    let gap = |index: usize| {
        let before = nearest(rows[index], rows[..index].iter().rev().copied());
        before.min(nearest(rows[index], rows[index + 1..].iter().copied()))
    };
    let gaps: Vec<f64> = (0..rows.len()).map(gap).collect();
    let extremes: f64 = (0..front.dimension())
        .filter_map(|axis| reference.iter().max_by(|a, b| a[axis].total_cmp(&b[axis])))
        .map(|end| rows.iter().map(|row| distance(end, row)).fold(f64::INFINITY, f64::min))
        .sum();
    let usual = mean(&gaps);
    let unevenness: f64 = gaps.iter().map(|gap| (gap - usual).abs()).sum();
    let whole = extremes + gaps.iter().sum::<f64>();
    if whole == 0.0 { 1.0 } else { (extremes + unevenness) / whole }
}
