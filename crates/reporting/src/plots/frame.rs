//! The rectangle of a picture that two axes span.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, LABEL_GAP, TICK_GAP};
use super::font::{LINE, TEXT, text_width};
use super::picture::{Colour, INK, Picture, Point};
use super::sheet::{EDGE, Sheet};

pub(super) const GRID: Colour = RGBColor(0xe6, 0xe6, 0xe6);
/// The room under a frame for the labels of its ticks.
pub(super) const TICKS_FOOT: f64 = 22.0;

/// How far a number may pass the side of its frame, where another frame may stand.
const OVERHANG: f64 = 3.0;

pub(super) struct Frame {
    /// Top left.
    pub(super) start: Point,
    /// Bottom right.
    pub(super) end: Point,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

/// Writes an axis's label from `top` down, centred between two sides and no wider than `room`.
pub(super) fn label_below(sheet: &mut Sheet, axis: &Axis, sides: [f64; 2], top: f64, room: f64) {
    let lines = axis.label_lines(room);
    let height = LINE * lines.len() as f64;
    sheet.lines(&lines, [sides[0].midpoint(sides[1]), top + height / 2.0], HPos::Center);
    sheet.bottom = sheet.bottom.max(top + height);
}

impl Frame {
    pub(super) fn new(start: Point, [width, height]: Point, x: Axis, y: Axis) -> Self {
        Self { start, end: [start[0] + width, start[1] + height], x, y }
    }

    pub(super) fn at(&self, x: f64, y: f64) -> Point {
        [
            self.start[0] + self.x.share(x) * (self.end[0] - self.start[0]),
            self.end[1] - self.y.share(y) * (self.end[1] - self.start[1]),
        ]
    }

    /// Draws the grid lines of x, if asked their numbers, and the border.
    pub(super) fn draw_x(&self, picture: &mut Picture, has_numbers: bool) {
        for (value, label) in self.x.ticks_across(self.end[0] - self.start[0]) {
            let x = self.at(value, self.y.low)[0];
            picture.line([[x, self.start[1]], [x, self.end[1]]], GRID, 0.7);
            if has_numbers {
                let reach = text_width(&label, TEXT) / 2.0 - OVERHANG;
                let inwards = x.max(self.start[0] + reach).min(self.end[0] - reach) - x;
                let x = x + inwards.clamp(OVERHANG - LABEL_GAP, LABEL_GAP - OVERHANG);
                picture.text(&label, [x, self.end[1] + TICKS_FOOT / 2.0], HPos::Center);
            }
        }
        picture.outline(self.start, self.end, INK, 0.7);
    }

    /// Draws the grid lines of y, and if asked their numbers.
    pub(super) fn draw_y(&self, picture: &mut Picture, has_numbers: bool) {
        for (value, label) in self.y.ticks_up(self.end[1] - self.start[1]) {
            let y = self.at(self.x.low, value)[1];
            picture.line([[self.start[0], y], [self.end[0], y]], GRID, 0.7);
            if has_numbers {
                picture.text(&label, [self.start[0] - TICK_GAP, y], HPos::Right);
            }
        }
    }

    /// The label of x, for a frame that has no other beside it.
    pub(super) fn label_x(&self, sheet: &mut Sheet) {
        let sides = [self.start[0], self.end[0]];
        label_below(sheet, &self.x, sides, self.end[1] + TICKS_FOOT, self.end[0] - EDGE);
    }

    /// The edge of what points in lexicographic order dominate, out to the frame.
    pub(super) fn staircase<'a>(&self, points: impl Iterator<Item = &'a [f64]>) -> Vec<Point> {
        let mut top = self.y.high;
        let mut path: Vec<Point> = points
            .flat_map(|point| {
                [
                    self.at(point[0], std::mem::replace(&mut top, point[1])),
                    self.at(point[0], point[1]),
                ]
            })
            .collect();
        path.push(self.at(self.x.high, top));
        path.dedup_by_key(|point| point.map(|value| (3.0 * value) as i32));
        path
    }
}
