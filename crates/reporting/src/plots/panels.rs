//! One frame or a grid of them, with the labels of the axes written once.

use itertools::Itertools;
use paretolab_formats::FigureStyle;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::font::{LINE, TEXT, wrapped};
use super::frame::{Frame, TICKS_FOOT, label_below};
use super::labels::labelled;
use super::legend::Legend;
use super::sheet::{EDGE, Sheet, Title};

/// The natural width of a frame with its margin, for one, two and three columns.
const WIDTHS: [f64; 3] = [630.0, 380.0, 300.0];
/// With its margin. A narrower one moves to the next row.
const LEAST_WIDTH: f64 = 165.0;
/// A frame's height for its width with the margin, and the limits of that.
const SHAPE: f64 = 0.64;
const HEIGHTS: [f64; 2] = [100.0, 380.0];
const GAP: f64 = 14.0;

pub(super) struct Panel {
    /// Empty for one that stands alone.
    pub(super) name: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

/// Draws the frames of at least one panel. If all have the same scales, only the outer ones have numbers.
pub(super) fn panels(
    style: &FigureStyle,
    title: &Title,
    legend: Legend,
    panels: Vec<Panel>,
) -> (Sheet, Vec<Frame>) {
    let count = panels.len();
    let wanted = if count == 4 { 2 } else { count.min(WIDTHS.len()) };
    let mut sheet = Sheet::new(style, title, WIDTHS[wanted - 1] * wanted as f64, legend);
    let columns = wanted.min((sheet.right / LEAST_WIDTH) as usize).max(1);
    let rows = count.div_ceil(columns) as f64;
    let height = (SHAPE * sheet.right / columns as f64).clamp(HEIGHTS[0], HEIGHTS[1]);
    let scales = panels.iter().map(|Panel { x, y, .. }| [x.low, x.high, y.low, y.high]);
    let is_shared = scales.into_iter().all_equal();
    let ticks = panels.iter().map(|panel| panel.y.ticks_margin(height)).fold(0.0, f64::max);
    let label = panels[0].y.label_lines(height * rows);
    let left = EDGE + LINE * label.len() as f64 + ticks;
    let gap = if is_shared { [GAP, GAP / 2.0] } else { [ticks + EDGE, TICKS_FOOT + EDGE] };
    let width = ((sheet.right - left + gap[0]) / columns as f64 - gap[0]).max(GAP);
    let names = labelled(&panels.iter().map(|panel| panel.name.clone()).collect_vec());
    let names = names.iter().map(|name| wrapped(name, TEXT, width)).collect_vec();

    let mut frames: Vec<Frame> = Vec::new();
    let mut top = sheet.top;
    for (index, Panel { x, y, .. }) in panels.into_iter().enumerate() {
        let column = index % columns;
        if column == 0 {
            let lines = names[index..].iter().take(columns).map(Vec::len).max().unwrap_or(0);
            // Above a last row that is not full, a frame has numbers.
            let gap = if index + columns > count { TICKS_FOOT + EDGE } else { gap[1] };
            top = frames.last().map_or(top, |above| above.end[1] + gap) + LINE * lines as f64;
        }
        let start = [left + (width + gap[0]) * column as f64, top];
        let frame = Frame::new(start, [width, height], x, y);
        frame.draw_y(&mut sheet, !is_shared || column == 0);
        frame.draw_x(&mut sheet, !is_shared || index + columns >= count);
        let middle = top - 2.0 - LINE * names[index].len() as f64 / 2.0;
        sheet.lines(&names[index], [start[0], middle], HPos::Left);
        frames.push(frame);
    }
    let (bottom, right) = (top + height, sheet.right);
    sheet.upright_lines(&label, [EDGE, frames[0].start[1].midpoint(bottom)]);
    label_below(&mut sheet, &frames[0].x, [left, right], bottom + TICKS_FOOT, right - EDGE);
    (sheet, frames)
}
