//! Algorithms side by side: box plots and progress.

use itertools::Itertools;
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{Legend, Mark, colour, tint};
use super::picture::{INK, Picture, widest};
use crate::analysis::Analysis;
use crate::sorting::ascending;
use crate::statistics::quantile;

/// Rows beyond these would make a picture too tall to look at. The tables have them all.
pub(super) const MOST_ROWS: usize = 150;

/// What a title adds if a plot has no room for all.
pub(crate) fn best_of(shown: usize, all: usize) -> String {
    if shown < all { format!(", for the best {shown} of {all}") } else { String::new() }
}

/// Quartiles, whiskers to the last value within 1.5 times their distance, and the values beyond.
pub(crate) fn boxes(analysis: &Analysis) -> Picture {
    let indicator = analysis.indicator;
    let order = analysis.order().into_iter().take(MOST_ROWS).collect_vec();
    let samples = analysis.comparable_samples();
    let observation = match analysis.verdict.shared.len() {
        1 => "a value for each run",
        count if 0 < count && count < analysis.runs.len() => {
            "a mean for each instance that all have"
        }
        _ => "a mean for each instance",
    };
    let label = format!("{indicator} ({} is better)", indicator.better());
    let name = |algorithm: usize| match analysis.failed_runs[algorithm] {
        0 => analysis.label(algorithm).to_owned(),
        failed => format!("{} ({failed} failed)", analysis.label(algorithm)),
    };
    let names = order.iter().map(|&algorithm| name(algorithm)).collect_vec();
    let axis = Axis::around(&label, samples.concat());
    let height = if order.len() > 20 { 18.0 } else { 32.0 };
    let left = 26.0 + widest(names.iter().map(String::as_str));
    let frame =
        Frame::of_rows([left, 44.0], [600.0, height * order.len() as f64], axis, order.len());
    let mut picture = Picture::new(
        [frame.end[0] + 30.0, frame.end[1] + 56.0],
        &format!("{indicator}: {observation}{}", best_of(order.len(), samples.len())),
    );
    frame.draw_x(&mut picture, true);
    for (row, &algorithm) in order.iter().enumerate() {
        let sorted = ascending(samples[algorithm].iter().copied());
        let style = analysis.algorithms[algorithm].0;
        let at = |value: f64, offset: f64| frame.at(value, row as f64 + offset);
        picture.text(&names[row], [left - 8.0, at(0.0, 0.0)[1]], HPos::Right);
        if sorted.is_empty() {
            continue;
        }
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
            .for_each(|value| Mark::Series(style).draw(&mut picture, at(value, 0.0), 2.6));
    }
    picture
}

/// Each algorithm's label, style and `[spent, quality]` points.
pub(crate) fn progress(
    quality: &str,
    spent: &str,
    scope: &str,
    curves: &[(&str, usize, Vec<[f64; 2]>)],
) -> Picture {
    let values =
        |axis: usize| curves.iter().flat_map(|curve| &curve.2).map(move |point| point[axis]);
    let (least, most) = values(1).minmax().into_option().unwrap_or_default();
    let label = format!("mean {quality} (lower is better)");
    let y = if least > 0.0 && most > 20.0 * least {
        Axis::logarithmic(&label, values(1))
    } else {
        Axis::around(&label, values(1))
    };
    let legend =
        Legend(curves.iter().map(|curve| (Mark::Series(curve.1), curve.0.into())).collect());
    let (mut picture, frame) = Frame::single(
        &format!("{quality} against {spent}{scope}"),
        Axis::logarithmic(spent, values(0)),
        y,
        legend.width(),
    );
    for (index, (_, style, points)) in curves.iter().enumerate() {
        let path = points.iter().map(|point| frame.at(point[0], point[1])).collect_vec();
        picture.line(path.clone(), colour(*style), 1.4);
        path.iter()
            .rev()
            .skip(2 * index % 16)
            .step_by(16)
            .chain(path.last())
            .for_each(|&point| Mark::Series(*style).draw(&mut picture, point, 3.6));
    }
    legend.draw(&mut picture, [frame.end[0], frame.start[1]]);
    picture
}
