//! The non-dominated filter behind [`Points::non_dominated`].

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::cancel::checkpoint;
use crate::{Points, dominates, order_key, weakly_dominates};

pub(crate) fn non_dominated(points: &Points) -> Vec<&[f64]> {
    let mut rows: Vec<&[f64]> = points.iter().collect();
    thin(&mut rows);
    rows.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    // From here on, a row can only be dominated or repeated by an earlier one.
    match points.dimension() {
        1 => rows.truncate(1),
        2 => {
            let mut lowest = f64::INFINITY;
            rows.retain(|row| {
                let kept = row[1] < lowest;
                lowest = lowest.min(row[1]);
                kept
            });
        }
        3 => sweep_staircase(&mut rows),
        _ => {
            let mut kept = 0;
            for index in 0..rows.len() {
                checkpoint();
                if !rows[..kept].iter().rev().any(|member| weakly_dominates(member, rows[index])) {
                    rows.swap(kept, index);
                    kept += 1;
                }
            }
            rows.truncate(kept);
        }
    }
    rows
}

/// Drops what a few strong points dominate, for as long as that is cheaper than sorting it.
fn thin(rows: &mut Vec<&[f64]>) {
    const SAMPLE: usize = 256;
    while rows.len() >= 64 * SAMPLE {
        let sample: Vec<&[f64]> = rows.iter().step_by(rows.len() / SAMPLE).copied().collect();
        let strength = |row: &[f64]| sample.iter().filter(|other| dominates(row, other)).count();
        match sample.iter().map(|&row| (strength(row), row)).max_by_key(|pair| pair.0) {
            Some((beaten, pivot)) if beaten >= SAMPLE / 16 => {
                let before = rows.len();
                rows.retain(|row| !dominates(pivot, row));
                if before - rows.len() < before / 32 {
                    return;
                }
            }
            _ => return,
        }
    }
}

/// Keeps the staircase of the last two coordinates while the first one grows.
fn sweep_staircase(rows: &mut Vec<&[f64]>) {
    let mut steps: BTreeMap<i64, f64> = BTreeMap::new();
    rows.retain(|row| {
        let key = order_key(row[1]);
        if steps.range(..=key).next_back().is_some_and(|(_, &height)| height <= row[2]) {
            return false;
        }
        while let Some((&covered, _)) = steps.range(key..).next().filter(|step| *step.1 >= row[2]) {
            steps.remove(&covered);
        }
        steps.insert(key, row[2]);
        true
    });
}
