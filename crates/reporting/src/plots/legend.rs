//! Marks with their names. They stand beside or below a plot, so they hide nothing.

use itertools::Itertools;
use plotters::style::text_anchor::HPos;

use super::font::{LINE, TEXT, widest, wrapped};
use super::labels::labelled;
use super::marks::Mark;
use super::picture::{Picture, Point};
use super::sheet::EDGE;

const MARK_SIZE: f64 = 4.6;
/// Between a mark and its name.
const SPACE: f64 = 5.0;
/// Before a column.
const GAP: f64 = 14.0;
const ROW_BESIDE: f64 = 21.0;
const ROW_GAP_BELOW: f64 = 3.0;
/// The rows that a legend may grow by to stand in columns.
const SPARE_ROWS: usize = 1;

#[derive(Default)]
pub(super) struct Legend {
    marks: Vec<Mark>,
    names: Vec<String>,
    /// Even where there is room beside the plot.
    pub(super) is_always_below: bool,
}

impl Legend {
    pub(super) fn new(entries: impl IntoIterator<Item = (Mark, String)>) -> Self {
        let (marks, names): (Vec<Mark>, Vec<String>) = entries.into_iter().unzip();
        Self { marks, names: labelled(&names), is_always_below: false }
    }

    fn mark_width(&self) -> f64 {
        self.marks.iter().map(|mark| mark.width()).fold(0.0, f64::max)
    }

    pub(super) fn width_beside(&self) -> f64 {
        match self.marks.is_empty() {
            true => EDGE,
            false => GAP + self.mark_width() + SPACE + widest(&self.names),
        }
    }

    fn draw_entry(&self, picture: &mut Picture, index: usize, lines: &[String], [x, y]: Point) {
        self.marks[index].draw(picture, [x + self.mark_width() / 2.0, y], MARK_SIZE);
        for (row, line) in lines.iter().enumerate() {
            picture.text(line, [x + self.mark_width() + SPACE, y + LINE * row as f64], HPos::Left);
        }
    }

    /// One column, from the top right corner of a plot. Returns where it ends.
    pub(super) fn draw_beside(&self, picture: &mut Picture, [left, top]: Point) -> f64 {
        for index in 0..self.marks.len() {
            let y = top + ROW_BESIDE * (index as f64 + 0.5);
            self.draw_entry(picture, index, &self.names[index..=index], [left + GAP, y]);
        }
        top + ROW_BESIDE * self.marks.len() as f64
    }

    /// In as few rows as fit. Returns where it ends.
    pub(super) fn draw_below(&self, picture: &mut Picture, top: f64) -> f64 {
        let (room, lead) = (picture.size[0] - 2.0 * EDGE, self.mark_width() + SPACE);
        let names = self.names.iter().map(|name| wrapped(name, TEXT, room - lead)).collect_vec();
        let widths = names.iter().map(|lines| lead + widest(lines) + GAP).collect_vec();
        let mut y = top + ROW_GAP_BELOW;
        for row in arranged(&widths, room + GAP) {
            y += ROW_GAP_BELOW;
            for &(index, x) in &row {
                self.draw_entry(picture, index, &names[index], [EDGE + x, y + LINE / 2.0]);
            }
            y += LINE * row.iter().map(|entry| names[entry.0].len()).max().unwrap_or(0) as f64;
        }
        y
    }
}

/// Rows of entries, each with its index and its left side.
type Arrangement = Vec<Vec<(usize, f64)>>;

/// In columns, unless a few long entries make those much taller than running lines.
fn arranged(widths: &[f64], room: f64) -> Arrangement {
    let lines = in_lines(widths, room);
    let mut choices = (1..=lines.len() + SPARE_ROWS).map(|rows| widths.len().div_ceil(rows).max(1));
    choices.find_map(|columns| in_columns(widths, columns, room)).unwrap_or(lines)
}

fn in_columns(widths: &[f64], count: usize, room: f64) -> Option<Arrangement> {
    let width = |column| widths.iter().skip(column).step_by(count).copied().fold(0.0, f64::max);
    let left = |column: usize| (0..column).map(width).sum::<f64>();
    let spare = room - left(count);
    let entries = (0..widths.len()).map(|index| (index, spare / 2.0 + left(index % count)));
    (spare >= 0.0).then(|| entries.collect_vec().chunks(count).map(Vec::from).collect())
}

fn in_lines(widths: &[f64], room: f64) -> Arrangement {
    let mut rows: Arrangement = Vec::new();
    let mut x = 0.0;
    for (index, width) in widths.iter().enumerate() {
        match rows.last_mut() {
            Some(row) if x + width <= room => row.push((index, x)),
            _ => {
                x = 0.0;
                rows.push(vec![(index, x)]);
            }
        }
        x += width;
    }
    rows
}
