//! Trials that failed or broke a constraint: they are no points, and are counted.

use super::Input;
use crate::Error;
use crate::input::grid::Cell;
use crate::input::number::Spelling;

/// Penalties stand near the largest float where a language has no handy infinity.
const PENALTY: f64 = 1e300;

/// How languages and spreadsheets write a value that is absent or infinite.
const NO_VALUE: &[&str] = &[
    "", "na", "n/a", "<na>", "#n/a", "#num!", "#div/0!", "nan", "nan(ind)", "none", "null",
    "missing", "inf", "infinity", "∞", "1.#inf", "1.#qnan",
];

pub(super) fn is_no_value(text: &str) -> bool {
    let word = text.strip_prefix(['-', '+']).filter(|rest| !rest.is_empty()).unwrap_or(text);
    NO_VALUE.iter().any(|known| word.eq_ignore_ascii_case(known))
}

pub(super) fn is_finite(value: f64) -> bool {
    value.abs() < PENALTY
}

/// A cell's number, which is NaN where the cell says that there is none.
pub(super) fn value(
    cell: Cell,
    spelling: Spelling,
    what: &dyn Fn() -> String,
) -> Result<f64, Error> {
    paretolab_archive::cancel::checkpoint();
    spelling
        .float(cell, what)
        .or_else(|error| if is_no_value(cell.text) { Ok(f64::NAN) } else { Err(error) })
}

/// The count of what was left out.
#[derive(Default)]
pub(super) struct LeftOut {
    pub(super) failed: usize,
    pub(super) infeasible: usize,
}

impl LeftOut {
    /// Whether all values are finite. It counts a point where they are not.
    pub(super) fn admits(&mut self, point: &[f64]) -> bool {
        let is_whole = point.iter().copied().all(is_finite);
        self.failed += usize::from(!is_whole);
        is_whole
    }

    pub(super) fn tell(&self, input: &mut Input) {
        for (count, why) in [(self.failed, "failed or infinite"), (self.infeasible, "infeasible")] {
            match count {
                0 => {}
                1 => input.notes.push(format!("1 {why} trial is left out")),
                _ => input.notes.push(format!("{count} {why} trials are left out")),
            }
        }
    }
}
