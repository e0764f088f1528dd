//! Fronts: on a line, in a plane, as a scatter matrix, or in parallel coordinates.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::Outline;
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{GREY, Legend, Mark, colour, tint};
use super::picture::{INK, Picture, TEXT, text_width, widest};

/// More marks than this are a blot, and make a heavy file.
const MOST_MARKS: usize = 2000;

pub(crate) struct Series {
    pub(crate) name: String,
    /// The index of its colour and marker.
    pub(crate) style: usize,
    pub(crate) points: Points,
    /// The radius of its marks.
    pub(crate) size: f64,
}

impl Series {
    pub(crate) fn new(name: &str, style: usize, points: Points) -> Self {
        Self { name: name.into(), style, size: if points.len() > 60 { 3.0 } else { 3.8 }, points }
    }
}

fn thinned(points: &Points, most: usize) -> impl Iterator<Item = &[f64]> {
    points.iter().step_by(points.len().div_ceil(most).max(1))
}

/// The series over a named reference front.
pub(crate) fn fronts(
    title: &str,
    outline: &Outline,
    (reference_name, reference): (&str, &Points),
    series: &[Series],
) -> Picture {
    let count = reference.dimension();
    let axis = |objective| {
        Axis::of_objective(
            outline,
            objective,
            reference.iter().chain(series.iter().flat_map(|one| one.points.iter())),
        )
    };
    let axes = (0..count).map(axis).collect_vec();
    let most = if count > 4 { MOST_MARKS / 10 } else { MOST_MARKS };
    let name = |name: &str, points: &Points| {
        if points.len() > most && count > 1 {
            format!("{name} (1 point in {})", points.len().div_ceil(most))
        } else {
            name.into()
        }
    };
    let entries = series.iter().map(|one| (Mark::Series(one.style), name(&one.name, &one.points)));
    let legend = Legend(
        [(
            Mark::Line(GREY, 1.6),
            if count > 2 { name(reference_name, reference) } else { reference_name.into() },
        )]
        .into_iter()
        .chain(entries)
        .collect(),
    );
    match count {
        1 => on_a_line(title, axes[0].clone(), reference, series),
        2 => in_a_plane(title, &axes, &legend, reference, series),
        3 | 4 => scatter_matrix(title, &axes, &legend, reference, series),
        _ => {
            parallel(
                title,
                &axes,
                &legend,
                thinned(reference, most).map(|point| (None, point)).chain(series.iter().flat_map(
                    |one| thinned(&one.points, most).map(|point| (Some(one.style), point)),
                )),
            )
        }
    }
}

fn scatter(
    picture: &mut Picture,
    frame: &Frame,
    series: &[Series],
    [x, y]: [usize; 2],
    scale: f64,
) {
    for one in series {
        for point in thinned(&one.points, MOST_MARKS) {
            Mark::Series(one.style).draw(picture, frame.at(point[x], point[y]), one.size * scale);
        }
    }
}

fn in_a_plane(
    title: &str,
    axes: &[Axis],
    legend: &Legend,
    reference: &Points,
    series: &[Series],
) -> Picture {
    let (mut picture, frame) =
        Frame::single(title, axes[0].clone(), axes[1].clone(), legend.width());
    picture.line(frame.staircase(reference.iter()), GREY, 1.6);
    scatter(&mut picture, &frame, series, [0, 1], 1.0);
    legend.draw(&mut picture, [frame.end[0], frame.start[1]]);
    picture
}

fn scatter_matrix(
    title: &str,
    axes: &[Axis],
    legend: &Legend,
    reference: &Points,
    series: &[Series],
) -> Picture {
    let side = 600.0 / (axes.len() - 1) as f64;
    let left = axes.iter().map(Axis::margin).fold(0.0, f64::max);
    let mut picture = Picture::new([left + 600.0 + legend.width(), 690.0], title);
    for (x, y) in (0..axes.len()).tuple_combinations() {
        let corner = [left + side * x as f64, 44.0 + side * (y - 1) as f64];
        let frame = Frame::new(corner, [side - 14.0; 2], axes[x].clone(), axes[y].clone());
        frame.draw_y(&mut picture, (x == 0).then_some(18.0));
        frame.draw_x(&mut picture, y == axes.len() - 1);
        thinned(reference, MOST_MARKS)
            .for_each(|point| picture.dot(frame.at(point[x], point[y]), 1.4, GREY));
        scatter(&mut picture, &frame, series, [x, y], 0.75);
    }
    legend.draw(&mut picture, [left + 586.0, 44.0]);
    picture
}

fn on_a_line(title: &str, axis: Axis, reference: &Points, series: &[Series]) -> Picture {
    let frame = Frame::of_rows(
        [26.0 + widest(series.iter().map(|one| one.name.as_str())), 44.0],
        [560.0, 30.0 * series.len() as f64],
        axis,
        series.len(),
    );
    let mut picture = Picture::new([frame.end[0] + 36.0, frame.end[1] + 56.0], title);
    frame.draw_x(&mut picture, true);
    reference.iter().for_each(|best| {
        picture.line([frame.at(best[0], frame.y.low), frame.at(best[0], frame.y.high)], GREY, 1.6)
    });
    for (row, one) in series.iter().enumerate() {
        picture.text(&one.name, [frame.start[0] - 8.0, frame.at(0.0, row as f64)[1]], HPos::Right);
        thinned(&one.points, MOST_MARKS).for_each(|point| {
            Mark::Series(one.style).draw(&mut picture, frame.at(point[0], row as f64), one.size)
        });
    }
    picture
}

fn parallel<'a>(
    title: &str,
    axes: &[Axis],
    legend: &Legend,
    lines: impl Iterator<Item = (Option<usize>, &'a [f64])>,
) -> Picture {
    let gap = (widest(axes.iter().map(|axis| axis.label.as_str())) + 16.0).clamp(90.0, 200.0);
    let left = axes[0].margin().max(gap / 2.0);
    let at = |objective: usize, value: f64| {
        [left + gap * objective as f64, 424.0 - 380.0 * axes[objective].share(value)]
    };
    let right = at(axes.len() - 1, 0.0)[0] + gap / 4.0;
    let mut picture = Picture::new([right + legend.width(), 460.0], title);
    for (style, point) in lines {
        let corners =
            point.iter().enumerate().map(|(objective, &value)| at(objective, value)).collect_vec();
        picture.line(
            corners.clone(),
            style.map_or(tint(GREY, 0.55), |style| tint(colour(style), 0.2)),
            0.7,
        );
        corners
            .into_iter()
            .cartesian_product(style)
            .for_each(|(corner, style)| Mark::Series(style).draw(&mut picture, corner, 2.2));
    }
    for (objective, axis) in axes.iter().enumerate() {
        let x = at(objective, 0.0)[0];
        picture.line([[x, 44.0], [x, 424.0]], INK, 1.0);
        picture.text(&axis.label, [x, 442.0], HPos::Center);
        for (value, label) in axis.ticks(6.0) {
            let y = at(objective, value)[1];
            picture.rectangle(
                [x - 9.0 - text_width(&label, TEXT), y - 7.0],
                [x - 5.0, y + 8.0],
                plotters::style::WHITE,
            );
            picture.text(&label, [x - 7.0, y], HPos::Right);
        }
    }
    legend.draw(&mut picture, [right, 44.0]);
    picture
}
