//! Rows and columns that only sum up the others.

use itertools::Itertools;

use super::heading::Kind;
use super::layout::Layout;
use super::text::{is_blank, rough_number};
use super::words::{is_in, tokens, unit_of};
use crate::input::grid::Row;

/// The relative error allowed in a sum, since sheets show sums rounded.
const TOLERANCE: f64 = 0.002;
/// A last row that is not labelled as a total counts as one only if it sums at least this many rows.
const LEAST_SUMMED_ROWS: usize = 3;
/// Such a row must also hold the sum in at least this many columns.
const LEAST_SUMMED_COLUMNS: usize = 2;
/// Averages and other summaries are looked for in this many rows at the bottom.
const SUMMARY_ROWS: usize = 5;

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
}

/// Whether a column is the sum of at least two others in every row.
pub(crate) fn is_row_sum(layout: &Layout, column: usize, all: &[usize]) -> bool {
    let parts = || all.iter().filter(|&&other| other != column);
    let value = |row: &Row, column: usize| rough_number(row.text(column)).unwrap_or(0.0);
    parts().count() > 1
        && layout
            .rows
            .iter()
            .all(|row| is_near(value(row, column), parts().map(|&part| value(row, part)).sum()))
}

/// Whether a label such as `Total hours` has only words that a total's label would have.
fn has_only_total_words(label: &[String]) -> bool {
    label.iter().all(|word| {
        ["total", "summary", "machine", "time", "filler"].iter().any(|list| is_in(list, word))
            || unit_of(word).is_some()
            || word == "grand"
    })
}

/// Leaves out the rows that begin with a label such as `Total`. It is safe for a table of any kind.
pub(crate) fn leave_out_labelled_totals(layout: &mut Layout) {
    layout.leave_out("sums", |row| {
        let label = tokens(row.filled().next().unwrap_or_default().1);
        label.iter().any(|word| is_in("total", word)) && has_only_total_words(&label)
    });
}

/// Leaves out totals, subtotals and summaries such as averages.
pub(crate) fn leave_out_totals(layout: &mut Layout) {
    let of_kind = |kinds: &[Kind]| {
        layout.heads.iter().filter(|head| kinds.contains(&head.heading.kind)).collect_vec()
    };
    let steps =
        of_kind(&[Kind::Operation, Kind::Machine]).iter().map(|head| head.index).collect_vec();
    let job = of_kind(&[Kind::Job]).into_iter().min_by_key(|head| head.heading.rank);
    let job = job.or(layout.heads.first()).map_or(0, |head| head.index);
    let columns = layout
        .heads
        .iter()
        .filter(|head| !matches!(head.heading.kind, Kind::Job | Kind::Operation))
        .map(|head| head.index)
        .filter(|&column| layout.is_numeric(column))
        .collect_vec();
    let last = layout.rows.last().map_or(0, |row| row.line);
    let bottom = layout.rows.iter().rev().take(SUMMARY_ROWS).next_back().map_or(0, |row| row.line);
    // For each column: the sum of all rows above, and of those since the last subtotal.
    let mut sums = vec![[0.0; 2]; columns.len()];
    let mut rows_above = 0;
    layout.leave_out("sums or summaries", |row| {
        let values = columns.iter().map(|&column| rough_number(row.text(column))).collect_vec();
        let [totals, subtotals] = [0, 1].map(|scope| {
            let holds = |(value, sum): &(&Option<f64>, &[f64; 2])| {
                sum[scope] > 0.0 && value.is_some_and(|value| is_near(value, sum[scope]))
            };
            values.iter().zip(&sums).filter(holds).count()
        });
        let (matches, filled) = (totals.max(subtotals), values.iter().flatten().count());
        let is_unnamed = is_blank(row.text(job));
        let first_text = row.filled().find(|cell| !columns.contains(&cell.0)).unwrap_or_default().1;
        let label = tokens(if is_unnamed { first_text } else { row.text(job) });
        let is_step = steps.iter().any(|&column| !row.text(column).is_empty());
        let is_sum = if row.line >= bottom
            && label.iter().any(|word| is_in("summary", word))
            && has_only_total_words(&label)
        {
            true
        } else if label.iter().any(|word| is_in("total", word) || word.starts_with("gesamt")) {
            has_only_total_words(&label)
                || (2 * matches >= filled.max(1) && (rows_above > 1 || filled <= matches))
        } else if is_step {
            false
        } else if label.is_empty() {
            rows_above > 1 && matches > 0 && is_unnamed && !columns.contains(&job)
        } else {
            row.line == last
                && rows_above >= LEAST_SUMMED_ROWS
                && totals >= LEAST_SUMMED_COLUMNS.max(filled)
        };
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = if is_sum { [sum[0], 0.0] } else { sum.map(|sum| sum + value.unwrap_or(0.0)) };
        }
        rows_above += usize::from(!is_sum);
        is_sum
    });
}
