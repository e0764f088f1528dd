//! Rows of totals and averages, which are no instances and no runs.

use itertools::Itertools;

use super::body::Body;
use super::columns::Column;
use super::words::{self, Role, tokens};

/// A label of only these words names a summary.
#[rustfmt::skip]
const SUMMARY: &[&str] = &[
    "average", "averages", "avg", "aver", "ave", "mean", "means", "median", "geomean", "total", "totals", "subtotal",
    "sum", "overall", "all", "std", "stdev", "sd", "min", "max", "best", "worst", "wins", "rank", "ranks", "count",
];
/// Those that are no name of an algorithm either.
const NO_METHODS: &[&str] = &["total", "totals", "average", "avg", "overall"];
/// These may stand beside them, as in `Grand total` or `Average of all instances`.
const BESIDE: &[&str] = &["grand", "of", "over", "instances", "problems", "runs", "dev", "value"];
/// A label that is not in English is a summary if its numbers are this close to the mean or sum.
const ROUNDING: f64 = 0.01;
/// Fewer rows than this have their mean in the last one by chance too often.
const ROWS_OF_A_MEAN: usize = 4;

fn names_summary(label: &str) -> bool {
    // PlatEMO counts its marks under `+/-/=`.
    let counts_marks = label.starts_with(['+', '-'])
        && label.contains('/')
        && !label.contains(char::is_alphanumeric);
    let words = tokens(label);
    let is_summary = |word: &String| SUMMARY.contains(&&**word);
    counts_marks
        || label.eq_ignore_ascii_case("w/t/l")
        || (words.iter().any(is_summary)
            && words.iter().all(|word| is_summary(word) || BESIDE.contains(&&**word)))
}

/// The last label, if it is unlike the others and its rows hold their mean or sum.
fn summary_by_value<'a>(body: &Body<'a>, labels: &Column, columns: &[Column]) -> Option<&'a str> {
    let last = body.texts(labels.index).last().filter(|last| !last.is_empty())?;
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    if !body.texts(labels.index).all(|label| has_digit(label) != (label == last)) {
        return None;
    }
    let fits = |column: &Column| {
        let values = body.numbers(column.index).into_iter().zip(body.texts(labels.index));
        let (own, others): (Vec<_>, Vec<_>) =
            values.filter(|value| value.0.is_finite()).partition(|value| value.1 == last);
        let sum = |values: &[(f64, &str)]| values.iter().map(|value| value.0).sum::<f64>();
        let is_near = |a: f64, b: f64| (a - b).abs() <= ROUNDING * a.abs().max(b.abs());
        let varies = !others.iter().map(|value| value.0).all_equal();
        (!own.is_empty() && varies).then(|| {
            others.len() >= ROWS_OF_A_MEAN * own.len()
                && (is_near(sum(&own), sum(&others))
                    || is_near(sum(&own) / own.len() as f64, sum(&others) / others.len() as f64))
        })
    };
    let values = columns.iter().filter(|own| own.could_hold_scores && own.index != labels.index);
    let fitting = values.filter(|own| !words::is_key(&own.word)).filter_map(fits).collect_vec();
    (!fitting.is_empty() && !fitting.contains(&false)).then_some(last)
}

/// Takes the summaries out of `body`, and returns a note of them.
pub(super) fn leave_out(body: &mut Body, columns: &mut [Column]) -> Option<String> {
    let holds_labels = |&(place, column): &(usize, &Column)| match column.role {
        Role::Instance | Role::Run => true,
        Role::Setting | Role::State | Role::Ignored => false,

        _ => place == 0 || column.is_numeric,
    };
    let mut is_kept = vec![true; body.rows.len()];
    let mut found = Vec::new();
    for (_, column) in columns.iter().enumerate().filter(holds_labels) {
        let labels = body.texts(column.index).filter(|text| !text.is_empty());
        let worded = labels.clone().filter(|text| !text.starts_with(|c: char| c.is_ascii_digit()));
        let mut summaries =
            worded.dedup().unique().filter(|text| names_summary(text)).collect_vec();
        if column.role == Role::Algorithm {
            // A method may well be called `Mean` or `Best`.
            summaries
                .retain(|label| tokens(label).iter().any(|word| NO_METHODS.contains(&&**word)));
        } else if summaries.is_empty() {
            summaries.extend(summary_by_value(body, column, columns));
        }
        if labels.clone().any(|label| !summaries.contains(&label)) {
            for (is_kept, label) in is_kept.iter_mut().zip(body.texts(column.index)) {
                *is_kept &= !summaries.contains(&label);
            }
            found.extend(summaries);
        }
    }
    if found.is_empty() || !is_kept.contains(&true) {
        return None;
    }
    body.retain(&is_kept);
    columns.iter_mut().for_each(|column| column.look_at(body));
    let labels = found.iter().unique().map(|label| format!("`{label}`")).join(", ");
    Some(format!("the rows of {labels} sum up the others, and are left out"))
}
