//! The columns that say whether a row's trial ended well, and was feasible.

use super::body::Body;
use super::columns::Column;
use super::words::{FAILED, Role};
use crate::fronts::trials::LeftOut;
use crate::input::grid::Row;
use crate::input::header::plain_word;

/// Each column, and whether it holds violations as negative numbers.
pub(super) struct Outcomes<'a>(Vec<(&'a Column, bool)>);

impl<'a> Outcomes<'a> {
    /// Those of `columns` that are not `used` as values.
    pub(super) fn of(
        body: &Body,
        columns: &'a [Column],
        used: &[&Column],
        notes: &mut Vec<String>,
    ) -> Self {
        let mut outcomes = Vec::new();
        for column in columns.iter().filter(|column| !column.is_among(used.iter().copied())) {
            let all = || body.texts(column.index).flat_map(violations);
            // jMetal's overall constraint violation is 0 or below. A plain constraint is too, when kept.
            let is_negated = column.role == Role::Violation
                && !column.is_stated
                && column.word.contains("viol")
                && all().all(|value| value <= 0.0)
                && all().any(|value| value < 0.0);
            if is_negated {
                notes.push(format!(
                    "`{}` is never above 0, so rows below 0 are taken to be infeasible, as in jMetal; --column HEADING=violation keeps them",
                    column.heading
                ));
            }
            if matches!(column.role, Role::State | Role::Violation) {
                outcomes.push((column, is_negated));
            }
        }
        Self(outcomes)
    }

    /// Whether a row may count. One that may not is counted in `left_out`.
    pub(super) fn admit(&self, row: Row, left_out: &mut LeftOut) -> bool {
        self.0.iter().all(|&(column, is_negated)| {
            let text = row.text(column.index);
            let word = plain_word(text.trim_start_matches("TrialState."));
            let is_true = ["true", "yes", "1", "10"].contains(&&*word);
            let is_infeasible = match column.role {
                Role::Violation if is_negated => violations(text).any(|value| value < 0.0),
                Role::Violation => {
                    violations(text).any(|value| value > 0.0) || (is_true && !column.is_numeric)
                }
                _ if column.word.ends_with("infeasible") => is_true,
                _ if column.word.ends_with("feasible") => {
                    ["false", "no", "0", "00"].contains(&&*word)
                }
                _ => word == "infeasible",
            };
            let has_failed = column.role == Role::State && FAILED.contains(&&*word);
            left_out.infeasible += usize::from(is_infeasible);
            left_out.failed += usize::from(has_failed);
            !is_infeasible && !has_failed
        })
    }
}

/// A cell's number, or the numbers of its list. A decimal comma parts a number, and keeps its sign.
fn violations(text: &str) -> impl Iterator<Item = f64> {
    let is_negative_decimal =
        text.starts_with('-') && !text.contains([' ', '.']) && text.matches(',').count() == 1;
    let numbers = text.split(['[', ']', '(', ')', ',', ' ']).filter_map(|part| part.parse().ok());
    numbers.map(move |value: f64| if is_negative_decimal { -value.abs() } else { value })
}
