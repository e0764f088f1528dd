//! Rows and columns that only sum up the others.

use itertools::Itertools;

use super::layout::{Layout, is_blank};
use super::values::seconds_of;
use super::words::{is_in, tokens, unit_of};
use crate::input::grid::Row;

/// Sheets show sums rounded.
const TOLERANCE: f64 = 0.002;
/// A row with no word for it is a sum only below so many rows, and in so many columns.
const LEAST_SUMMED_ROWS: usize = 3;
const LEAST_SUMMED_COLUMNS: usize = 2;
/// Averages and the like stand among so many last rows.
const SUMMARY_ROWS: usize = 5;

/// Good enough to recognise a sum or an id, and never used in a plan.
pub(super) fn rough_number(text: &str) -> Option<f64> {
    let number = text.parse().ok().or_else(|| text.replace(',', ".").parse().ok());
    number
        .filter(|number: &f64| number.is_finite())
        .or_else(|| Some(seconds_of(text)? as f64 / 3600.0))
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
}

/// Whether a column is the sum of at least two others in every row.
pub(super) fn is_row_sum(layout: &Layout, column: usize, all: &[usize]) -> bool {
    let parts = || all.iter().filter(|&&other| other != column);
    let value = |row: &Row, column: usize| rough_number(row.text(column)).unwrap_or(0.0);
    parts().count() > 1
        && layout
            .rows
            .iter()
            .all(|row| is_near(value(row, column), parts().map(|&part| value(row, part)).sum()))
}

/// Leaves out totals and subtotals.
pub(super) fn leave_out_totals(layout: &mut Layout) {
    let columns = layout
        .headings
        .iter()
        .filter(|heading| {
            layout.is_numeric(heading.0) && !["job", "operation"].contains(&heading.1.kind)
        })
        .map(|heading| heading.0)
        .collect_vec();
    let job = layout
        .headings
        .iter()
        .filter(|heading| heading.1.kind == "job")
        .min_by_key(|heading| heading.1.rank)
        .or(layout.headings.first())
        .map_or(0, |heading| heading.0);
    let last = layout.rows.last().map_or(0, |row| row.line);
    let bottom = layout.rows.iter().rev().take(SUMMARY_ROWS).next_back().map_or(0, |row| row.line);
    // By column: of all rows above, and of those since the last subtotal.
    let mut sums = vec![[0.0; 2]; columns.len()];
    let mut above = 0;
    layout.leave_out("sums or summaries", |row| {
        let values = columns.iter().map(|&column| rough_number(row.text(column))).collect_vec();
        let matches = |scope: usize| {
            values
                .iter()
                .zip(&sums)
                .filter(|(value, sum)| {
                    sum[scope] > 0.0 && value.is_some_and(|value| is_near(value, sum[scope]))
                })
                .count()
        };
        let is_unnamed = is_blank(row.text(job));
        let texts = row.filled().filter(|cell| !columns.contains(&cell.0));
        let label = tokens(if is_unnamed {
            texts.map(|cell| cell.1).next().unwrap_or_default()
        } else {
            row.text(job)
        });
        let has_word = label.iter().any(|word| is_in("total", word) || word.starts_with("gesamt"));
        let has_only_words = label.iter().all(|word| {
            ["total", "summary", "machine", "time", "filler"].iter().any(|list| is_in(list, word))
                || unit_of(word).is_some()
                || word == "grand"
        });
        let adds_up = 2 * matches(0).max(matches(1)) >= values.iter().flatten().count().max(1);
        let is_sum = match (has_word, label.is_empty()) {
            _ if row.line >= bottom
                && has_only_words
                && label.iter().any(|word| is_in("summary", word)) =>
            {
                true
            }
            (true, _) => {
                has_only_words
                    || (adds_up
                        && (above > 1
                            || values.iter().flatten().count() <= matches(0).max(matches(1))))
            }
            (_, true) => {
                above > 1 && matches(0).max(matches(1)) > 0 && is_unnamed && !columns.contains(&job)
            }
            _ => {
                row.line == last
                    && above >= LEAST_SUMMED_ROWS
                    && matches(0) >= LEAST_SUMMED_COLUMNS.max(values.iter().flatten().count())
            }
        };
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = if is_sum { [sum[0], 0.0] } else { sum.map(|sum| sum + value.unwrap_or(0.0)) };
        }
        above += usize::from(!is_sum);
        is_sum
    });
}
