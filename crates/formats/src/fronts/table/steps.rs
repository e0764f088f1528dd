//! Logs that have a row, or a whole front, for each step of a run. The last step counts.

use itertools::Itertools;

use super::body::Body;
use super::groups::Groups;

/// The share of changes that are for the better in a log of progress. Among runs it is near a half.
const IMPROVING: f64 = 0.8;
/// Fewer changes than this all go one way by chance too often.
const CHANGES_OF_A_TREND: usize = 6;
/// A column may begin anew in this share of its rows, and still be a step.
const RESTARTS: f64 = 0.34;
/// Fewer values than this are evenly spaced by chance too often.
const VALUES_OF_A_GRID: usize = 5;

/// Whether values rise through each group, beginning anew now and then at most.
pub(super) fn rises(groups: &Groups, steps: &[f64]) -> bool {
    let changes = groups.neighbours().filter(|&(a, b)| steps[a] != steps[b]);
    let (up, down): (Vec<_>, Vec<_>) = changes.partition(|&(a, b)| steps[a] < steps[b]);
    steps.iter().all(|step| step.is_finite())
        && !up.is_empty()
        && down.len() as f64 <= RESTARTS * (up.len() + down.len()) as f64
}

/// Whether `losses` fall as the steps rise.
pub(super) fn improves(groups: &Groups, steps: &[f64], losses: &[f64]) -> bool {
    let onward = groups.neighbours().filter(|&(a, b)| steps[a] < steps[b]);
    let better = onward.filter_map(|(a, b)| losses[b].partial_cmp(&losses[a])).collect_vec();
    let changes = better.iter().filter(|change| change.is_ne()).count();
    let gains = better.iter().filter(|change| change.is_lt()).count();
    better.len() >= CHANGES_OF_A_TREND && gains > 0 && gains as f64 >= IMPROVING * changes as f64
}

/// Whether values rise by one and the same amount from row to row of each group.
pub(super) fn is_grid(groups: &Groups, steps: &[f64]) -> bool {
    let mut differences = groups.neighbours().map(|(a, b)| (steps[b] - steps[a]) as f32);
    groups.of_row.len() >= VALUES_OF_A_GRID * groups.count
        && differences.all_equal_value().is_ok_and(|difference| difference > 0.0)
}

/// Begins a new block wherever a group's step falls back.
pub(super) fn number_runs(body: &mut Body, groups: &Groups, steps: &[f64]) {
    let old = std::mem::replace(&mut body.blocks, vec![1; steps.len()]);
    for (before, row) in groups.neighbours() {
        let begins_run = steps[row] < steps[before] || old[row] != old[before];
        body.blocks[row] = body.blocks[before] + usize::from(begins_run);
    }
}

/// Keeps only the rows of each group's highest step, and says whether any went.
pub(super) fn keep_last(body: &mut Body, groups: &Groups, steps: &[f64]) -> bool {
    let mut lasts = vec![f64::NEG_INFINITY; groups.count];
    for (&group, &step) in groups.of_row.iter().zip(steps) {
        lasts[group] = lasts[group].max(step);
    }
    let rows = groups.of_row.iter().zip(steps);
    let is_kept = rows.map(|(&group, &step)| step == lasts[group]).collect_vec();
    body.retain(&is_kept);
    is_kept.contains(&false)
}
