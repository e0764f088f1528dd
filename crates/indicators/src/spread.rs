//! How evenly a front is spaced. Every front here is in lexicographic order.

use paretolab_archive::Points;

use crate::distance::mean;

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn manhattan(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

type Metric = fn(&[f64], &[f64]) -> f64;

/// The distance from a point to the nearest of others, which come ever further on the first axis.
fn nearest<'a>(point: &[f64], others: impl Iterator<Item = &'a [f64]>, metric: Metric) -> f64 {
    let mut least = f64::INFINITY;
    paretolab_archive::cancel::checkpoint();
    for other in others {
        if (other[0] - point[0]).abs() >= least {
            break;
        }
        least = least.min(metric(point, other));
    }
    least
}

/// Each point's distance to its nearest neighbour, or nothing for a single point. O(n²) at worst.
fn neighbour_gaps(front: &Points, metric: Metric) -> Vec<f64> {
    let rows: Vec<&[f64]> = front.iter().collect();
    let gap = |index: usize| {
        let before = nearest(rows[index], rows[..index].iter().rev().copied(), metric);
        before.min(nearest(rows[index], rows[index + 1..].iter().copied(), metric))
    };
    if rows.len() < 2 { Vec::new() } else { (0..rows.len()).map(gap).collect() }
}

/// (E + Σ|d − d̄|) / (E + Σd), for the gaps d and the distance E to the extremes. 1 with no gaps.
fn unevenness(gaps: &[f64], extremes: f64) -> f64 {
    let whole = extremes + gaps.iter().sum::<f64>();
    if gaps.is_empty() || whole == 0.0 {
        return 1.0;
    }
    let usual = mean(gaps);
    (extremes + gaps.iter().map(|gap| (gap - usual).abs()).sum::<f64>()) / whole
}

/// The generalised spread. The gaps are those to each point's nearest neighbour, and the extremes
/// are the reference's worst point in each objective.
pub(crate) fn spread(front: &Points, reference: &Points) -> f64 {
    let extremes = (0..front.dimension())
        .filter_map(|axis| reference.iter().max_by(|a, b| a[axis].total_cmp(&b[axis])))
        .map(|end| front.iter().map(|row| distance(end, row)).fold(f64::INFINITY, f64::min));
    unevenness(&neighbour_gaps(front, distance), extremes.sum())
}

/// Deb's Δ for two objectives. The gaps are those between consecutive points, and each end of the
/// front is measured to the same end of the reference.
pub(crate) fn delta(front: &Points, reference: &Points) -> f64 {
    let gaps: Vec<f64> =
        front.iter().zip(front.iter().skip(1)).map(|(a, b)| distance(a, b)).collect();
    let first = distance(front.point(0), reference.point(0));
    let last = distance(front.point(front.len() - 1), reference.point(reference.len() - 1));
    unevenness(&gaps, first + last)
}

/// Schott's spacing, with the variance taken over n as in pymoo. 0 for a single point.
pub(crate) fn spacing(front: &Points) -> f64 {
    let gaps = neighbour_gaps(front, manhattan);
    if gaps.is_empty() {
        return 0.0;
    }
    let usual = mean(&gaps);
    (gaps.iter().map(|gap| (gap - usual).powi(2)).sum::<f64>() / gaps.len() as f64).sqrt()
}
