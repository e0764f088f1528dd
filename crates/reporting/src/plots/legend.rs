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

#[derive(Default)]
pub(super) struct Legend {
    marks: Vec<Mark>,
    names: Vec<String>,
}

impl Legend {
    pub(super) fn new(entries: impl IntoIterator<Item = (Mark, String)>) -> Self {
        let (marks, names): (Vec<Mark>, Vec<String>) = entries.into_iter().unzip();
        Self { marks, names: labelled(&names) }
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

    /// Centred, in as few rows as fit. Returns where it ends.
    pub(super) fn draw_below(&self, picture: &mut Picture, top: f64) -> f64 {
        let (room, lead) = (picture.size[0] - 2.0 * EDGE, self.mark_width() + SPACE);
        let names = self.names.iter().map(|name| wrapped(name, TEXT, room - lead)).collect_vec();
        let widths = |columns: usize| {
            let width = |column| widest(names.iter().skip(column).step_by(columns).flatten());
            (0..columns).map(|column| lead + width(column) + GAP).collect_vec()
        };
        let total = |widths: &[f64]| widths.iter().sum::<f64>() - GAP;
        let mut choices = (1..=names.len()).map(|rows| widths(names.len().div_ceil(rows)));
        let widths = choices.find(|widths| total(widths) <= room).unwrap_or_else(|| widths(1));
        let mut y = top + ROW_GAP_BELOW;
        for (row, entries) in names.chunks(widths.len()).enumerate() {
            y += ROW_GAP_BELOW;
            let mut x = EDGE + (room - total(&widths)) / 2.0;
            for (column, lines) in entries.iter().enumerate() {
                self.draw_entry(picture, row * widths.len() + column, lines, [x, y + LINE / 2.0]);
                x += widths[column];
            }
            y += LINE * entries.iter().map(Vec::len).max().unwrap_or(0) as f64;
        }
        y
    }
}
