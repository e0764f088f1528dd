//! Algorithms side by side: box plots and progress.

use itertools::Itertools;
use paretolab_formats::FigureStyle;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::font::{LINE, TEXT, wrapped};
use super::frame::{Frame, TICKS_FOOT};
use super::labels::labelled;
use super::legend::Legend;
use super::marks::{Mark, colour, curve, tint};
use super::panels::{Panel, panels};
use super::picture::{INK, Picture};
use super::rows::Rows;
use super::sheet::{Sheet, Title};
use crate::analysis::Analysis;
use crate::sorting::ascending;
use crate::statistics::quantile;

/// Rows beyond these would make a picture too tall to look at. The tables have them all.
pub(super) const MOST_ROWS: usize = 150;
const BOXES_WIDTH: f64 = 600.0;
/// Values that span more than this factor get a logarithmic axis.
const LINEAR_SPAN: f64 = 20.0;

/// What a title adds if a plot has no room for all.
pub(crate) fn best_of(shown: usize, all: usize) -> String {
    if shown < all { format!(", for the best {shown} of {all}") } else { String::new() }
}

/// A box for each of the analysis's algorithms. Each part has a name, which is empty if it is the
/// only one, and each algorithm's sample. It gets a frame and a scale of its own.
pub(crate) fn boxes(
    style: &FigureStyle,
    title: &Title,
    analysis: &Analysis,
    label: &str,
    parts: &[(String, Vec<Vec<f64>>)],
) -> Picture {
    let order = analysis.order().into_iter().take(MOST_ROWS).collect_vec();
    let name = |&algorithm: &usize| match analysis.failed_runs[algorithm] {
        0 => analysis.label(algorithm).to_owned(),
        failed => format!("{} ({failed} failed)", analysis.label(algorithm)),
    };
    let rows = Rows::new(style, &order.iter().map(name).collect_vec());
    let is_tight = style.width.is_some() || parts.len() > 1;
    let height = rows.height(match order.len() {
        21.. => 18.0,
        _ if is_tight => 22.0,
        _ => 32.0,
    });
    let left = rows.left();
    let caveat = best_of(order.len(), analysis.algorithms.len()) + &title.caveat;
    let title = Title::new(&title.text, caveat);
    let mut sheet = Sheet::new(style, &title, left + BOXES_WIDTH, Legend::default());
    let (width, mut top) = (sheet.right - left, sheet.top);
    let headings = labelled(&parts.iter().map(|part| part.0.clone()).collect_vec());
    for (index, (heading, (_, samples))) in headings.iter().zip(parts).enumerate() {
        for line in wrapped(heading, TEXT, width) {
            sheet.text(&line, [left, top + LINE / 2.0 - 3.0], HPos::Left);
            top += LINE;
        }
        let frame = rows.frame([left, top], [width, height], Axis::around(label, samples.concat()));
        frame.draw_x(&mut sheet, true);
        rows.draw(&mut sheet, &frame);
        for (row, &own) in order.iter().enumerate() {
            draw_box(&mut sheet, &frame, row, analysis.algorithms[own].0, &samples[own]);
        }
        top = frame.end[1] + TICKS_FOOT + LINE / 2.0;
        if index + 1 == parts.len() {
            frame.label_x(&mut sheet);
        }
    }
    sheet.finish()
}

/// Quartiles, whiskers to the last value within 1.5 times their distance, and the values beyond.
fn draw_box(picture: &mut Picture, frame: &Frame, row: usize, style: usize, sample: &[f64]) {
    if sample.is_empty() {
        return;
    }
    let sorted = ascending(sample.iter().copied());
    let at = |value: f64, offset: f64| frame.at(value, row as f64 + offset);
    let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&sorted, share));
    let (near, far): (Vec<f64>, Vec<f64>) = sorted.iter().partition(|value| {
        (lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower)).contains(value)
    });
    let ends = [
        near.first().map_or(lower, |&least| least.min(lower)),
        near.last().map_or(upper, |&most| most.max(upper)),
    ];
    picture.line(ends.map(|end| at(end, 0.0)), INK, 1.0);
    ends.into_iter().for_each(|end| picture.line([at(end, -0.15), at(end, 0.15)], INK, 1.0));
    picture.rectangle(at(lower, -0.3), at(upper, 0.3), tint(colour(style), 0.45));
    picture.outline(at(lower, -0.3), at(upper, 0.3), INK, 0.7);
    picture.line([at(median, -0.3), at(median, 0.3)], INK, 2.0);
    far.into_iter()
        .dedup_by(|&a, &b| at(b, 0.0)[0] - at(a, 0.0)[0] < 0.5)
        .for_each(|value| Mark::Series(style).draw(picture, at(value, 0.0), 2.6));
}

/// `[spent, quality]` points.
pub(crate) type Course = Vec<[f64; 2]>;

/// `algorithms` has each one's name and style. Each part has a name, which is empty if it is the
/// only one, and each algorithm's course. It gets a frame and a scale of its own.
pub(crate) fn progress(
    style: &FigureStyle,
    title: &Title,
    [spent, quality]: [&str; 2],
    algorithms: &[(&str, usize)],
    parts: &[(String, Vec<Course>)],
) -> Picture {
    let panel = |(name, courses): &(String, Vec<Course>)| {
        let values = |axis: usize| courses.iter().flatten().map(move |point| point[axis]);
        let (least, most) = values(1).minmax().into_option().unwrap_or_default();
        let y = match least > 0.0 && most > LINEAR_SPAN * least {
            true => Axis::logarithmic(quality, values(1)),
            false => Axis::around(quality, values(1)),
        };
        Panel { name: name.clone(), x: Axis::logarithmic(spent, values(0)), y }
    };
    let legend = Legend::new(algorithms.iter().map(|own| (Mark::Curve(own.1), own.0.into())));
    let (mut sheet, frames) = panels(style, title, legend, parts.iter().map(panel).collect());
    for (frame, (_, courses)) in frames.iter().zip(parts) {
        for (course, &(_, series)) in courses.iter().zip(algorithms) {
            let path = course.iter().map(|point| frame.at(point[0], point[1])).collect_vec();
            curve(&mut sheet, &path, series, 1.4);
        }
    }
    sheet.finish()
}
