//! Names down the left side of a frame, one for each row.

use paretolab_formats::FigureStyle;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, TICK_GAP};
use super::font::{LINE, TEXT, widest, wrapped};
use super::frame::Frame;
use super::labels::labelled;
use super::picture::{Picture, Point};
use super::sheet::{EDGE, given_width};

/// The share of a given width that names may take before they are wrapped.
const NAMES_SHARE: f64 = 0.38;
const ROW_GAP: f64 = 3.0;

/// The lines of each name.
pub(super) struct Rows(Vec<Vec<String>>);

impl Rows {
    pub(super) fn new(style: &FigureStyle, names: &[String]) -> Self {
        let room = given_width(style).map_or(f64::INFINITY, |width| NAMES_SHARE * width);
        Self(labelled(names).iter().map(|name| wrapped(name, TEXT, room)).collect())
    }

    /// Where the frame can begin.
    pub(super) fn left(&self) -> f64 {
        EDGE + widest(self.0.iter().flatten()) + TICK_GAP
    }

    fn tallest(&self) -> f64 {
        LINE * self.0.iter().map(Vec::len).max().unwrap_or(1).max(1) as f64
    }

    /// Of all rows, if each is `least` high or as high as the names need.
    pub(super) fn height(&self, least: f64) -> f64 {
        least.max(self.tallest() + ROW_GAP) * self.0.len() as f64
    }

    /// Row `i` has its middle at y = i.
    pub(super) fn frame(&self, start: Point, size: Point, x: Axis) -> Frame {
        Frame::new(start, size, x, Axis::of_rows(self.0.len()))
    }

    /// Where the rows are too low for all names, some are left out.
    pub(super) fn draw(&self, picture: &mut Picture, frame: &Frame) {
        let step = self.tallest() * self.0.len() as f64 / (frame.end[1] - frame.start[1]);
        for (row, lines) in self.0.iter().enumerate().step_by((step.ceil() as usize).max(1)) {
            let y = frame.at(frame.x.low, row as f64)[1];
            picture.lines(lines, [frame.start[0] - TICK_GAP, y], HPos::Right);
        }
    }
}
