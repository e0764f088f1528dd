//! Demšar's diagram: mean ranks on a line, and a bar under each group that the verdict's test
//! does not separate.

use itertools::Itertools;
use paretolab_formats::FigureStyle;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::comparison::{MOST_ROWS, best_of};
use super::font::{LINE, TEXT, widest, wrapped};
use super::labels::labelled;
use super::legend::Legend;
use super::marks::colour;
use super::picture::{INK, Picture};
use super::sheet::{EDGE, Sheet, Title, given_width};
use crate::analysis::Analysis;
use crate::sorting::order_by;
use crate::statistics::ALPHA;
use crate::verdict::Design;

const AXIS_WIDTH: f64 = 420.0;
/// If names on both sides would leave the axis less than this, all stand on its left.
const LEAST_AXIS_WIDTH: f64 = 140.0;
const BAR_STEP: f64 = 7.0;
const ROW_GAP: f64 = 5.0;
/// How far a line passes the end of the axis, and the space from there to its name.
const OVERHANG: f64 = 8.0;
const NAME_GAP: f64 = 4.0;
/// Pairs whose names take more letters than this are only counted.
const MOST_LETTERS: usize = 90;

/// The first and last place of each longest stretch in which no pair differs.
fn bars(count: usize, differ: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let reach = |first: usize| {
        let joins = |&last: &usize| (first..last).all(|other| !differ(other, last));
        (first..count).take_while(joins).last().unwrap_or(first)
    };
    let stretches = (0..count).map(|first| (first, reach(first)));
    stretches.dedup_by(|a, b| a.1 == b.1).filter(|(first, last)| first < last).collect()
}

/// How to read it, and the pairs that a line cannot show.
fn notes(analysis: &Analysis, order: &[usize], bars: &[(usize, usize)]) -> Vec<String> {
    let trial = &analysis.verdict.trial;
    let name = |place: usize| analysis.label(order[place]);
    let mut reversed = Vec::new();
    let mut unjoined = Vec::new();
    for (a, b) in (0..order.len()).tuple_combinations() {
        let is_joined = bars.iter().any(|&(first, last)| first <= a && b <= last);
        if trial.beats(order[b], order[a]) {
            reversed.push(format!("{} beats {}", name(b), name(a)));
        } else if !is_joined && !trial.beats(order[a], order[b]) {
            unjoined.push(format!("{} from {}", name(a), name(b)));
        }
    }
    let mut notes = vec![format!(
        "Lower is better. A bar joins algorithms that the test does not separate at α = {ALPHA}."
    )];
    if analysis.verdict.design == Design::Paired && order.len() == 2 {
        notes.push("Each instance weighs as much as its signed rank.".into());
    }
    notes.extend(exceptions("Against the order of the ranks", &reversed));
    notes.extend(exceptions("Not separated either", &unjoined));
    notes
}

fn exceptions(lead: &str, pairs: &[String]) -> Option<String> {
    let named = pairs.join(", ");
    match named.chars().count() {
        0 => None,
        1..=MOST_LETTERS => Some(format!("{lead}: {named}.")),
        _ => Some(format!("{lead}: {} of the pairs; see the verdict's table.", pairs.len())),
    }
}

/// Where the line of ranks lies.
struct Scale {
    axis: Axis,
    left: f64,
    right: f64,
    y: f64,
}

impl Scale {
    fn x(&self, rank: f64) -> f64 {
        self.left + (self.right - self.left) * self.axis.share(rank)
    }

    fn draw(&self, picture: &mut Picture) {
        let y = self.y;
        picture.text(&self.axis.label, [self.left.midpoint(self.right), y - 32.0], HPos::Center);
        picture.line([[self.left, y], [self.right, y]], INK, 1.0);
        for (rank, label) in self.axis.ticks_across(self.right - self.left) {
            picture.line([[self.x(rank), y - 5.0], [self.x(rank), y]], INK, 1.0);
            picture.text(&label, [self.x(rank), y - 15.0], HPos::Center);
        }
    }
}

pub(crate) fn critical_difference(style: &FigureStyle, analysis: &Analysis) -> Picture {
    let verdict = &analysis.verdict;
    let ranks = &verdict.trial.mean_ranks;
    let order = order_by(ranks).into_iter().take(MOST_ROWS).collect_vec();
    let bars = bars(order.len(), |a, b| verdict.trial.duel(order[a], order[b]).p < ALPHA);
    let label = |&own: &usize| format!("{} ({:.2})", analysis.label(own), ranks[own]);
    let labels = labelled(&order.iter().map(label).collect_vec());
    let margin = EDGE + NAME_GAP + OVERHANG;
    let sides = 2.0 * (margin + widest(&labels));
    let narrow = given_width(style).filter(|width| width - sides < LEAST_AXIS_WIDTH);
    let room = narrow.map_or(f64::INFINITY, |width| width / 2.0);
    let labels = labels.iter().map(|label| wrapped(label, TEXT, room)).collect_vec();
    let (on_left, on_right) =
        labels.split_at(if narrow.is_some() { order.len() } else { order.len().div_ceil(2) });

    let indicator = analysis.indicator.printed();
    let title = Title::new(
        format!("{indicator}: mean ranks, {}", verdict.test_name()),
        best_of(order.len(), ranks.len()),
    );
    let mut sheet = Sheet::new(style, &title, sides + AXIS_WIDTH, Legend::default());
    let (best, worst) = (ranks[order[0]], ranks[order[order.len() - 1]]);
    let scale = Scale {
        axis: Axis::between(&format!("mean rank on {indicator}"), best.floor(), worst.ceil()),
        left: margin + widest(on_left.iter().flatten()),
        right: sheet.right - OVERHANG - widest(on_right.iter().flatten()),
        y: sheet.top + 38.0,
    };
    scale.draw(&mut sheet);
    let step = |row: usize| {
        let sides = [on_left.get(row), on_right.iter().rev().nth(row)];
        ROW_GAP + LINE * sides.into_iter().flatten().map(Vec::len).max().unwrap_or(0) as f64
    };
    let first_row = scale.y + 10.0 + BAR_STEP * bars.len() as f64;
    let row_top = |row: usize| first_row + (0..row).map(step).sum::<f64>();
    let row_y = |row: usize| row_top(row) + step(row) / 2.0;
    for (place, (&algorithm, label)) in order.iter().zip(&labels).enumerate() {
        let (y, end, offset, align) = match place < on_left.len() {
            true => (row_y(place), scale.left - OVERHANG, -NAME_GAP, HPos::Right),
            false => (row_y(order.len() - 1 - place), scale.right + OVERHANG, NAME_GAP, HPos::Left),
        };
        let x = scale.x(ranks[algorithm]);
        sheet.line([[x, scale.y], [x, y], [end, y]], colour(analysis.algorithms[algorithm].0), 1.3);
        sheet.lines(label, [end + offset, y], align);
    }
    for (level, &(first, last)) in bars.iter().enumerate() {
        let y = scale.y + 9.0 + BAR_STEP * level as f64;
        let [from, to] = [first, last].map(|place| scale.x(ranks[order[place]]));
        sheet.line([[from - 3.0, y], [to + 3.0, y]], INK, 3.3);
    }
    sheet.bottom = row_top(on_left.len()) + ROW_GAP;
    notes(analysis, &order, &bars).iter().for_each(|note| sheet.note(note));
    sheet.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_never_spans_a_pair_that_differs() {
        assert_eq!(
            bars(5, |a, b| [(0, 2), (1, 2), (2, 4)].contains(&(a, b))),
            [(0, 1), (2, 3), (3, 4)]
        );
    }
}
