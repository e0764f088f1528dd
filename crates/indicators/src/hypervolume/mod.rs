//! The exact hypervolume.
//!
//! Every method here sweeps along the last objective, and adds up what each point adds to the
//! cross-section of the points before it.

mod recursion;
mod sweeps;

use paretolab_archive::{Points, weakly_dominates};

use self::recursion::Recursion;

/// Steps of [`Recursion`] that a present-day core makes in a second, roughly.
const STEPS_PER_SECOND: f64 = 4e8;

fn inside<'a>(points: &'a Points, corner: &'a [f64]) -> impl Iterator<Item = &'a [f64]> {
    assert_eq!(points.dimension(), corner.len(), "a reference point of the wrong dimension");
    points.iter().filter(|point| is_inside(point, corner))
}

#[inline]
pub(crate) fn is_inside(point: &[f64], corner: &[f64]) -> bool {
    point.iter().zip(corner).fold(true, |all, (x, limit)| all & (x < limit))
}

fn arrays<const D: usize>(points: &Points, corner: &[f64]) -> Vec<[f64; D]> {
    let mut arrays = Vec::with_capacity(points.len());
    arrays.extend(inside(points, corner).map(|point| std::array::from_fn(|axis| point[axis])));
    arrays
}

/// The volume that the points dominate, up to the reference point `corner`.
///
/// Repeated and dominated points add nothing, nor do points on or past the reference point.
/// O(n log n) up to three objectives, O(n²) for four, and beyond that exponential in the number of
/// objectives at worst. Panics if the dimensions differ.
pub fn hypervolume(points: &Points, corner: &[f64]) -> f64 {
    match corner.len() {
        2 => sweeps::area(&mut arrays(points, corner), corner),
        3 => sweeps::volume(&mut arrays(points, corner), corner),
        4 => sweeps::FourDimensions::default().volume(&mut arrays(points, corner), corner),
        _ => Recursion::default()
            .volume(&inside(points, corner).flatten().copied().collect::<Vec<_>>(), corner),
    }
}

/// For each point, the volume that it alone dominates among the non-dominated points.
///
/// A dominated point gets 0, and so does every copy of a repeated one.
/// Panics if the dimensions differ.
pub fn hypervolume_contributions(points: &Points, corner: &[f64]) -> Vec<f64> {
    let front = Points::from_rows(corner.len(), inside(points, corner)).non_dominated();
    let rows: Vec<&[f64]> = front.iter().collect();
    let places: Vec<Option<usize>> = points.iter().map(|point| place_in(&rows, point)).collect();
    let mut copies = vec![0; rows.len()];
    places.iter().flatten().for_each(|&place| copies[place] += 1);
    let mut recursion = Recursion::default();
    let mut alone = |place: usize| {
        // In two dimensions only the neighbours matter.
        let reach = if corner.len() == 2 { 1 } else { rows.len() };
        let others = (place.saturating_sub(reach)..rows.len().min(place + reach + 1))
            .filter(|&other| other != place);
        let others: Vec<f64> = others.flat_map(|other| rows[other]).copied().collect();
        recursion.exclusive(rows[place], &others, corner).unwrap_or(0.0)
    };
    places
        .iter()
        .map(|place| place.filter(|&place| copies[place] == 1).map_or(0.0, &mut alone))
        .collect()
}

/// Where a point stands among rows in lexicographic order.
pub(crate) fn place_in(rows: &[&[f64]], point: &[f64]) -> Option<usize> {
    let place = rows.partition_point(|&row| row < point);
    rows.get(place)
        .filter(|row| weakly_dominates(row, point) && weakly_dominates(point, row))
        .map(|_| place)
}

/// Roughly how long [`hypervolume`] takes, from the growth of its work on small samples.
pub(crate) fn estimated_seconds(points: &Points, corner: &[f64]) -> f64 {
    const SAMPLE_STEPS: f64 = 4e7;
    let rows: Vec<&[f64]> = inside(points, corner).collect();
    let mut samples: Vec<(f64, f64)> = Vec::new();
    let mut size = 8;
    while corner.len() > 4 && size < rows.len() {
        let sample: Vec<f64> =
            (0..size).flat_map(|index| rows[index * rows.len() / size]).copied().collect();
        let mut recursion = Recursion::default();
        recursion.volume(&sample, corner);
        let count = size as f64;
        let steps = recursion.steps as f64;
        samples.push((count, steps));
        if steps > SAMPLE_STEPS {
            let (fewer, fewer_steps) = samples[samples.len().saturating_sub(4)];
            let power = ((steps / fewer_steps).ln() / (count / fewer).ln()).max(1.0);
            return steps * (rows.len() as f64 / count).powf(power) / STEPS_PER_SECOND;
        }
        size += size / 4;
    }
    0.0
}
