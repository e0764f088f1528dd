//! Parallel coordinates: an upright axis for each objective, and a line for each point.

use itertools::Itertools;
use paretolab_formats::FigureStyle;
use plotters::style::WHITE;

use super::axis::{Axis, TICK_GAP};
use super::font::{LINE, TEXT, text_width, widest, words};
use super::frame::label_below;
use super::legend::Legend;
use super::marks::{GREY, Mark, colour, dashes, tint};
use super::picture::{INK, Picture, Point};
use super::sheet::{EDGE, Sheet, Title};

/// The least and the most natural distance of two axes.
const GAPS: [f64; 2] = [90.0, 200.0];
/// The height for the width, and the limits of that.
const SHAPE: f64 = 0.7;
const HEIGHTS: [f64; 2] = [180.0, 380.0];
/// Labels that run upwards are wrapped at this length.
const LONGEST_UPRIGHT: f64 = 200.0;

/// On white, since lines pass behind it. It ends left of the axis at `x`.
fn draw_number(picture: &mut Picture, label: &str, [x, y]: Point, is_upright: bool) {
    let length = text_width(label, TEXT) + 2.0;
    let [width, height] = if is_upright { [LINE - 3.0, length] } else { [length, LINE - 3.0] };
    let (right, y) = (x - TICK_GAP + 2.0, y.max(height / 2.0));
    picture.rectangle([right - width, y - height / 2.0], [right, y + height / 2.0], WHITE);
    picture.centred_text(label, [right - width / 2.0, y], TEXT, is_upright);
}

/// Each line has the index of its series, or none if it is of the reference front.
pub(super) fn parallel<'a>(
    style: &FigureStyle,
    title: &Title,
    axes: &[Axis],
    legend: Legend,
    lines: impl Iterator<Item = (Option<usize>, &'a [f64])>,
) -> Sheet {
    let count = axes.len() as f64;
    let natural_gap = (widest(axes.iter().map(|axis| &axis.label)) + 16.0).clamp(GAPS[0], GAPS[1]);
    let mut sheet = Sheet::new(style, title, natural_gap * (count + 0.25), legend);
    let (top, height) = (sheet.top, (SHAPE * sheet.right).clamp(HEIGHTS[0], HEIGHTS[1]));
    let half = (sheet.right - EDGE) / count / 2.0;
    let numbers = axes.iter().map(|axis| axis.ticks_margin(height)).fold(0.0, f64::max);
    let has_upright_numbers = numbers > 2.0 * half;
    let left = EDGE + half.max(if has_upright_numbers { LINE } else { numbers - TICK_GAP });
    let gap = (sheet.right - half - left) / (count - 1.0);
    let at = |objective: usize, value: f64| {
        [left + gap * objective as f64, top + height * (1.0 - axes[objective].share(value))]
    };
    for (series, point) in lines {
        let corners =
            point.iter().enumerate().map(|(objective, &value)| at(objective, value)).collect_vec();
        let Some(series) = series else {
            sheet.line(corners, tint(GREY, 0.55), 0.7);
            continue;
        };
        sheet.dashed(corners.clone(), tint(colour(series), 0.2), 0.8, dashes(series));
        corners.into_iter().for_each(|corner| Mark::Series(series).draw(&mut sheet, corner, 2.2));
    }
    let has_upright_labels = widest(axes.iter().flat_map(|axis| words(&axis.label))) > gap - EDGE;
    let foot = top + height + 2.0 * EDGE;
    for (objective, axis) in axes.iter().enumerate() {
        let x = left + gap * objective as f64;
        sheet.line([[x, top], [x, top + height]], INK, 1.0);
        let room = |label: &str| match has_upright_numbers {
            true => (text_width(label, TEXT) + 2.0 * LINE).max(height / 6.0),
            false => height / 7.0,
        };
        for (value, label) in axis.ticks_within(height, room) {
            let y = at(objective, value)[1];
            sheet.line([[x - 3.0, y], [x, y]], INK, 1.0);
            draw_number(&mut sheet, &label, [x, y], has_upright_numbers);
        }
        if has_upright_labels {
            let lines = axis.label_lines(LONGEST_UPRIGHT);
            let length = widest(&lines);
            sheet.upright_lines(&lines, [x - LINE * lines.len() as f64 / 2.0, foot + length / 2.0]);
            sheet.bottom = sheet.bottom.max(foot + length);
        } else {
            label_below(&mut sheet, axis, [x; 2], foot, gap - EDGE);
        }
    }
    sheet
}
