//! Algorithms side by side: box plots, critical differences, and progress.

use itertools::Itertools;
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{Legend, Mark, colour, tint};
use super::picture::{INK, Picture, widest};
use crate::analysis::{Analysis, order_by};

/// Rows beyond these would make a picture too tall to look at. The tables have them all.
const MOST_ROWS: usize = 150;

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    sorted[place as usize]
        + place.fract() * (sorted[place.ceil() as usize] - sorted[place as usize])
}

/// Quartiles, whiskers to the last value within 1.5 times their distance, and the values beyond.
pub(crate) fn boxes(analysis: &Analysis, observation: &str) -> Picture {
    let (indicator, order) =
        (analysis.indicator, analysis.order().into_iter().take(MOST_ROWS).collect_vec());
    let label = format!(
        "{indicator} ({} is better)",
        if indicator.higher_is_better() { "higher" } else { "lower" }
    );
    let (axis, height) = (
        Axis::around(&label, analysis.samples.concat()),
        if order.len() > 20 { 18.0 } else { 32.0 },
    );
    let left = 26.0 + widest(order.iter().map(|&algorithm| analysis.label(algorithm)));
    let frame =
        Frame::of_rows([left, 44.0], [600.0, height * order.len() as f64], axis, order.len());
    let mut picture = Picture::new(
        [frame.end[0] + 30.0, frame.end[1] + 56.0],
        &format!("{indicator}: {observation}"),
    );
    frame.draw_x(&mut picture, true);
    for (row, &algorithm) in order.iter().enumerate() {
        let (sorted, style) = (
            analysis.samples[algorithm].iter().copied().sorted_by(f64::total_cmp).collect_vec(),
            analysis.algorithms[algorithm].0,
        );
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
            .for_each(|value| Mark::Series(style).draw(&mut picture, at(value, 0.0), 2.6));
        picture.text(analysis.label(algorithm), [left - 8.0, at(median, 0.0)[1]], HPos::Right);
    }
    picture
}

/// Demšar's diagram: mean ranks on a line, and a bar under each group that does not differ.
pub(crate) fn critical_difference(analysis: &Analysis) -> Picture {
    let test = &analysis.kruskal_wallis;
    let (name, ranks, critical) = match &analysis.friedman {
        Some(paired) => ("Friedman and Nemenyi", &paired.mean_ranks, paired.critical_difference),
        None => (
            "Kruskal–Wallis",
            &test.mean_ranks,
            analysis
                .pairs
                .iter()
                .map(|pair| test.critical_difference(pair.a, pair.b))
                .fold(0.0, f64::max),
        ),
    };
    let order = order_by(ranks).into_iter().take(MOST_ROWS).collect_vec();
    let reach = |first: usize| {
        first
            + order[first..]
                .iter()
                .take_while(|&&other| ranks[other] - ranks[order[first]] <= critical)
                .count()
            - 1
    };
    let groups = (0..order.len())
        .map(|first| (first, reach(first)))
        .dedup_by(|a, b| a.1 == b.1)
        .filter(|group| group.1 > group.0)
        .collect_vec();
    let labels = order
        .iter()
        .map(|&algorithm| format!("{} ({:.2})", analysis.label(algorithm), ranks[algorithm]))
        .collect_vec();
    let (low, half) = (ranks[order[0]].floor(), order.len().div_ceil(2));
    let axis = Axis::between("", low, ranks[order[order.len() - 1]].max(low + critical).ceil());
    let [left, right] = [&labels[..half], &labels[half..]]
        .map(|side| 46.0 + widest(side.iter().map(String::as_str)));
    let x = |rank: f64| left + 420.0 * axis.share(rank);
    let first_row = 130.0 + 8.0 * groups.len() as f64;
    let mut picture = Picture::new(
        [left + 420.0 + right, first_row + 22.0 * half as f64 + 24.0],
        &format!("{}: mean ranks, {name}", analysis.indicator),
    );
    picture.line(
        [
            [left, 52.0],
            [left, 60.0],
            [left, 56.0],
            [x(low + critical), 56.0],
            [x(low + critical), 52.0],
            [x(low + critical), 60.0],
        ],
        INK,
        1.0,
    );
    picture.text(&format!("CD {critical:.2}"), [left - 8.0, 56.0], HPos::Right);
    picture.line([[left, 102.0], [left + 420.0, 102.0]], INK, 1.0);
    for (rank, label) in axis.ticks(10.0) {
        picture.line([[x(rank), 96.0], [x(rank), 102.0]], INK, 1.0);
        picture.text(&label, [x(rank), 85.0], HPos::Center);
    }
    for (place, (&algorithm, label)) in order.iter().zip(&labels).enumerate() {
        let (row, end, offset, align) = if place < half {
            (place, left - 16.0, -6.0, HPos::Right)
        } else {
            (order.len() - 1 - place, left + 436.0, 6.0, HPos::Left)
        };
        let y = first_row + 22.0 * row as f64;
        picture.line(
            [[x(ranks[algorithm]), 102.0], [x(ranks[algorithm]), y], [end, y]],
            colour(analysis.algorithms[algorithm].0),
            1.3,
        );
        picture.text(label, [end + offset, y], align);
    }
    for (level, (first, last)) in groups.into_iter().enumerate() {
        let y = 112.0 + 8.0 * level as f64;
        picture.line(
            [[x(ranks[order[first]]) - 3.0, y], [x(ranks[order[last]]) + 3.0, y]],
            INK,
            3.3,
        );
    }
    picture.sized_text(
        "A lower mean rank is better. A bar joins algorithms that do not differ at α = 0.05.",
        [16.0, first_row + 22.0 * half as f64 + 6.0],
        HPos::Left,
        13.0,
    );
    picture
}

/// Each algorithm's label, style and `[spent, quality]` points.
pub(crate) fn progress(
    quality: &str,
    spent: &str,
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
        &format!("{quality} against {spent}"),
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
