//! The empirical attainment function of two objectives: how many runs reach each place.

use paretolab_archive::Points;

/// Calls `visit` at each value of the first objective, with every run's least second one so far.
fn sweep(runs: &[&Points], mut visit: impl FnMut(f64, &[f64])) {
    assert!(runs.iter().all(|run| run.dimension() == 2), "attainment takes two objectives");
    let mut points: Vec<(f64, f64, usize)> = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        points.extend(run.iter().map(|point| (point[0], point[1], index)));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut least = vec![f64::INFINITY; runs.len()];
    for column in points.chunk_by(|a, b| a.0 == b.0) {
        paretolab_archive::cancel::checkpoint();
        column.iter().for_each(|&(_, y, run)| least[run] = least[run].min(y));
        visit(column[0].0, &least);
    }
}

/// The corners of the region that at least `level` of the runs attain: 1 gives the best surface,
/// and the number of runs the worst. O(points × runs).
///
/// # Panics
/// Unless there are two objectives, and `level` is from 1 to the number of runs.
pub fn attainment_surface(runs: &[&Points], level: usize) -> Points {
    let mut surface = Points::new(2);
    let mut lowest = f64::INFINITY;
    sweep(runs, |x, least| {
        let y = *least.to_vec().select_nth_unstable_by(level - 1, f64::total_cmp).1;
        if y < lowest {
            surface.push(&[x, y]);
            lowest = y;
        }
    });
    surface
}

/// A rectangle that two groups of runs attain with different frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its lowest corner.
    pub low: [f64; 2],
    /// Its highest corner, which may be infinite.
    pub high: [f64; 2],
    /// The share of the first group's runs that attain it, less that of the second's.
    pub difference: f64,
}

/// Where one group of runs attains more often than another. The regions do not overlap.
///
/// # Panics
/// Unless there are two objectives.
pub fn attainment_difference(first: &[&Points], second: &[&Points]) -> Vec<Region> {
    let (mut closed, mut open): (Vec<Region>, Vec<Region>) = (Vec::new(), Vec::new());
    sweep(&[first, second].concat(), |x, least| {
        let mut steps: Vec<(f64, bool)> =
            least.iter().enumerate().map(|(run, &y)| (y, run < first.len())).collect();
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut lead = 0;
        let mut strip = Vec::new();
        for (index, &(y, is_first)) in steps.iter().enumerate() {
            lead += if is_first { second.len() as i64 } else { -(first.len() as i64) };
            let top = steps.get(index + 1).map_or(f64::INFINITY, |step| step.0);
            if lead != 0 && y < top {
                let difference = lead as f64 / (first.len() * second.len()) as f64;
                let same = |old: &Region| {
                    (old.low[1], old.high[1], old.difference) == (y, top, difference)
                };
                let left = open.iter().position(same).map_or(x, |old| open.swap_remove(old).low[0]);
                strip.push(Region { low: [left, y], high: [f64::INFINITY, top], difference });
            }
        }
        closed.extend(open.drain(..).map(|old| Region { high: [x, old.high[1]], ..old }));
        open = strip;
    });
    [closed, open].concat()
}
