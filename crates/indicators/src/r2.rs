//! R2: the mean, over weights that sum to 1, of the least weighted Chebyshev distance to an ideal.

use paretolab_archive::Points;

/// The size that the lattice of weights keeps to.
const MOST_WEIGHTS: usize = 1000;

/// Exact for two objectives, in O(n log n), and over a lattice of weights for more. A value
/// beyond the ideal counts as the ideal.
pub(crate) fn r2(points: &Points, ideal: &[f64]) -> f64 {
    let front = points.map(|axis, value| (value - ideal[axis]).clamp(0.0, f64::MAX));
    let front = front.non_dominated();
    match front.dimension() {
        1 => front.point(0)[0],
        2 => integral(&front),
        dimension => mean_over(&front, &lattice(dimension)),
    }
}

/// With weights (w, 1 − w), each edge of the front's staircase decides over one interval of w.
fn integral(front: &Points) -> f64 {
    if front.point(0) == [0.0, 0.0] {
        return 0.0;
    }
    // The w at which both objectives of a corner weigh the same.
    let balance = |x: f64, y: f64| y / (x + y);
    let under_ramp = |from: f64, to: f64| (to * to - from * from) / 2.0;
    let share = |(index, point): (usize, &[f64])| {
        let [x, y] = [point[0], point[1]];
        let is_last = index + 1 == front.len();
        let lowest = if is_last { 0.0 } else { balance(front.point(index + 1)[0], y) };
        let highest = if index == 0 { 1.0 } else { balance(x, front.point(index - 1)[1]) };
        let own = balance(x, y);
        x * under_ramp(own, highest) + y * under_ramp(1.0 - own, 1.0 - lowest)
    };
    front.iter().enumerate().map(share).sum()
}

fn mean_over(front: &Points, weights: &[Vec<f64>]) -> f64 {
    let least = |weights: &Vec<f64>| {
        paretolab_archive::cancel::checkpoint();
        let distance = |point: &[f64]| {
            point.iter().zip(weights).map(|(value, weight)| value * weight).fold(0.0, f64::max)
        };
        front.iter().map(distance).fold(f64::INFINITY, f64::min)
    };
    weights.iter().map(least).sum::<f64>() / weights.len() as f64
}

/// All weights that are multiples of 1/H, for the largest H that fits `MOST_WEIGHTS`, or else 1.
fn lattice(dimension: usize) -> Vec<Vec<f64>> {
    let mut steps = 1;
    let mut count = dimension;
    loop {
        count = count * (steps + dimension) / (steps + 1);
        if count > MOST_WEIGHTS {
            break;
        }
        steps += 1;
    }
    let weights =
        |parts: Vec<usize>| parts.iter().map(|&part| part as f64 / steps as f64).collect();
    splits(steps, dimension).into_iter().map(weights).collect()
}

/// Every way to write `total` as an ordered sum of `parts` whole numbers.
fn splits(total: usize, parts: usize) -> Vec<Vec<usize>> {
    if parts == 1 {
        return vec![vec![total]];
    }
    let ending_in = |last: usize| {
        let mut heads = splits(total - last, parts - 1);
        heads.iter_mut().for_each(|head| head.push(last));
        heads
    };
    (0..=total).flat_map(ending_in).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lattice_is_the_finest_that_fits() {
        // The binomial coefficients (45, 2), (19, 3) and (17, 3).
        assert_eq!([3, 4, 15].map(|dimension| lattice(dimension).len()), [990, 969, 680]);
    }
}
