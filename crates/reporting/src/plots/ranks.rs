//! Demšar's diagram: mean ranks on a line, and a bar under each group that the verdict's test
//! does not separate.

use itertools::Itertools;
use plotters::style::text_anchor::HPos;

use super::comparison::{MOST_ROWS, best_of};
use super::frame::Axis;
use super::marks::colour;
use super::picture::{INK, Picture, text_width, widest};
use crate::analysis::Analysis;
use crate::sorting::order_by;
use crate::statistics::ALPHA;
use crate::verdict::Design;

const AXIS_WIDTH: f64 = 420.0;
const AXIS_Y: f64 = 70.0;
const BAR_STEP: f64 = 8.0;
const ROW_STEP: f64 = 22.0;
const NOTE_SIZE: f64 = 13.0;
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
}

impl Scale {
    fn x(&self, rank: f64) -> f64 {
        self.left + AXIS_WIDTH * self.axis.share(rank)
    }

    fn draw(&self, picture: &mut Picture) {
        picture.line([[self.left, AXIS_Y], [self.left + AXIS_WIDTH, AXIS_Y]], INK, 1.0);
        for (rank, label) in self.axis.ticks(8.0) {
            picture.line([[self.x(rank), AXIS_Y - 6.0], [self.x(rank), AXIS_Y]], INK, 1.0);
            picture.text(&label, [self.x(rank), AXIS_Y - 17.0], HPos::Center);
        }
    }
}

pub(crate) fn critical_difference(analysis: &Analysis) -> Picture {
    let verdict = &analysis.verdict;
    let ranks = &verdict.trial.mean_ranks;
    let order = order_by(ranks).into_iter().take(MOST_ROWS).collect_vec();
    let bars = bars(order.len(), |a, b| verdict.trial.duel(order[a], order[b]).p < ALPHA);
    let notes = notes(analysis, &order, &bars);
    let label = |&own: &usize| format!("{} ({:.2})", analysis.label(own), ranks[own]);
    let labels = order.iter().map(label).collect_vec();
    let label_room = 46.0 + widest(labels.iter().map(String::as_str));
    let note_room = notes.iter().map(|note| 32.0 + text_width(note, NOTE_SIZE));
    let half = order.len().div_ceil(2);
    let scale = Scale {
        axis: Axis::between("", ranks[order[0]].floor(), ranks[order[order.len() - 1]].ceil()),
        left: label_room,
    };
    let right = scale.left + AXIS_WIDTH;
    let first_row = AXIS_Y + 28.0 + BAR_STEP * bars.len() as f64;
    let row_y = |row: usize| first_row + ROW_STEP * row as f64;
    let width = note_room.fold(right + label_room, f64::max);
    let scope = best_of(order.len(), ranks.len());
    let title = format!("{}: mean ranks, {}{scope}", analysis.indicator, verdict.test_name());
    let mut picture = Picture::new([width, row_y(half + notes.len())], &title);
    scale.draw(&mut picture);
    for (place, (&algorithm, label)) in order.iter().zip(&labels).enumerate() {
        let (y, end, offset, align) = match place < half {
            true => (row_y(place), scale.left - 16.0, -6.0, HPos::Right),
            false => (row_y(order.len() - 1 - place), right + 16.0, 6.0, HPos::Left),
        };
        let x = scale.x(ranks[algorithm]);
        picture.line(
            [[x, AXIS_Y], [x, y], [end, y]],
            colour(analysis.algorithms[algorithm].0),
            1.3,
        );
        picture.text(label, [end + offset, y], align);
    }
    for (level, (first, last)) in bars.into_iter().enumerate() {
        let y = AXIS_Y + 10.0 + BAR_STEP * level as f64;
        let [from, to] = [first, last].map(|place| scale.x(ranks[order[place]]));
        picture.line([[from - 3.0, y], [to + 3.0, y]], INK, 3.3);
    }
    for (line, note) in notes.iter().enumerate() {
        picture.sized_text(note, [16.0, row_y(half + line) + 6.0], HPos::Left, NOTE_SIZE);
    }
    picture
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
