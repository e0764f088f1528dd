//! Fronts: on a line, in a plane, as a scatter matrix, or in parallel coordinates.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{FigureStyle, Outline};

use super::axis::Axis;
use super::cube;
use super::frame::{Frame, TICKS_FOOT, label_below};
use super::legend::Legend;
use super::marks::{GREY, Mark};
use super::panels::{Panel, panels};
use super::parallel::parallel;
use super::picture::{Picture, Point};
use super::rows::Rows;
use super::sheet::{EDGE, Sheet, Title};

/// More marks than this are a blot, and make a heavy file.
pub(super) const MOST_MARKS: usize = 2000;
const LINE_WIDTH: f64 = 560.0;
const MATRIX_WIDTH: f64 = 640.0;
/// Of a matrix of three objectives with the cube beside it.
const PAIR_WIDTH: f64 = 1000.0;
/// In less room than this, the cube stands above the matrix.
const LEAST_PAIR_WIDTH: f64 = 620.0;
/// Enough that the labels of two neighbours' ticks stay apart.
const CELL_GAP: f64 = 14.0;
/// A cell of the matrix is so high for its width, and no higher than the most.
const CELL_SHAPE: f64 = 0.8;
const MOST_CELL_HEIGHT: f64 = 260.0;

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

pub(super) fn thinned(points: &Points, most: usize) -> impl Iterator<Item = &[f64]> {
    points.iter().step_by(points.len().div_ceil(most).max(1))
}

/// The series over a named reference front.
pub(crate) fn fronts(
    style: &FigureStyle,
    title: &Title,
    outline: &Outline,
    (reference_name, reference): (&str, &Points),
    series: &[Series],
) -> Picture {
    let count = reference.dimension();
    let all = [reference].into_iter().chain(series.iter().map(|one| &one.points)).collect_vec();
    let axes = Axis::of_objectives(style, outline, &all);
    let most = if count > 4 { MOST_MARKS / 10 } else { MOST_MARKS };
    let name = |name: &str, points: &Points| match points.len().div_ceil(most) {
        step @ 2.. => format!("{name} (1 point in {step})"),
        _ => name.into(),
    };
    let of_reference = match count {
        ..=2 => (Mark::Line(GREY, 1.6), reference_name.into()),
        3 | 4 => (Mark::Dot(GREY), name(reference_name, reference)),
        _ => (Mark::Line(GREY, 1.0), name(reference_name, reference)),
    };
    let mark = if count > 4 { Mark::Curve } else { Mark::Series };
    let entries = series.iter().map(|one| (mark(one.style), name(&one.name, &one.points)));
    let legend = Legend::new([of_reference].into_iter().chain(entries));
    let sheet = match count {
        1 => on_a_line(style, title, axes[0].clone(), reference, series),
        2 => {
            let panel = Panel { name: String::new(), x: axes[0].clone(), y: axes[1].clone() };
            let (mut sheet, frames) = panels(style, title, legend, vec![panel]);
            sheet.line(frames[0].staircase(reference.iter()), GREY, 1.6);
            scatter(&mut sheet, &frames[0], series, [0, 1], 1.0);
            sheet
        }
        3 => in_space(Sheet::new(style, title, PAIR_WIDTH, legend), &axes, reference, series),
        4 => {
            let mut sheet = Sheet::new(style, title, MATRIX_WIDTH, legend);
            let corner = [sheet.right, sheet.top];
            scatter_matrix(&mut sheet, corner, &axes, reference, series);
            sheet
        }
        _ => {
            let of_series = series
                .iter()
                .flat_map(|one| thinned(&one.points, most).map(|point| (Some(one.style), point)));
            let lines = thinned(reference, most).map(|point| (None, point)).chain(of_series);
            parallel(style, title, &axes, legend, lines)
        }
    };
    sheet.finish()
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

/// Three objectives in pairs, and all together.
fn in_space(mut sheet: Sheet, axes: &[Axis], reference: &Points, series: &[Series]) -> Sheet {
    let (top, right) = (sheet.top, sheet.right);
    if right < LEAST_PAIR_WIDTH {
        cube::draw(&mut sheet, [EDGE, right], top, axes, reference, series);
        let corner = [right, sheet.bottom + CELL_GAP];
        scatter_matrix(&mut sheet, corner, axes, reference, series);
    } else {
        scatter_matrix(&mut sheet, [right / 2.0, top], axes, reference, series);
        cube::draw(&mut sheet, [right / 2.0 + CELL_GAP, right], top, axes, reference, series);
    }
    sheet
}

/// From the sheet's left edge to a top right corner.
fn scatter_matrix(
    sheet: &mut Sheet,
    [right, top]: Point,
    axes: &[Axis],
    reference: &Points,
    series: &[Series],
) {
    let count = (axes.len() - 1) as f64;
    let height = (CELL_SHAPE * right / count - CELL_GAP).min(MOST_CELL_HEIGHT);
    let left = EDGE + axes[1..].iter().map(|axis| axis.margin(height)).fold(0.0, f64::max);
    let width = ((right - left + CELL_GAP) / count - CELL_GAP).max(CELL_GAP);
    let scale = if width < 200.0 { 0.6 } else { 0.75 };
    for (x, y) in (0..axes.len()).tuple_combinations() {
        let corner =
            [left + (width + CELL_GAP) * x as f64, top + (height + CELL_GAP) * (y - 1) as f64];
        let frame = Frame::new(corner, [width, height], axes[x].clone(), axes[y].clone());
        let is_lowest = y == axes.len() - 1;
        frame.draw_y(sheet, x == 0);
        frame.draw_x(sheet, is_lowest);
        if x == 0 {
            sheet.upright_lines(&frame.y.label_lines(height), [EDGE, corner[1] + height / 2.0]);
        }
        if is_lowest {
            let sides = [corner[0], frame.end[0]];
            label_below(sheet, &frame.x, sides, frame.end[1] + TICKS_FOOT, width);
        }
        thinned(reference, MOST_MARKS)
            .for_each(|point| sheet.dot(frame.at(point[x], point[y]), 1.8 * scale, GREY));
        scatter(sheet, &frame, series, [x, y], scale);
    }
}

fn on_a_line(
    style: &FigureStyle,
    title: &Title,
    axis: Axis,
    reference: &Points,
    series: &[Series],
) -> Sheet {
    let rows = Rows::new(style, &series.iter().map(|one| one.name.clone()).collect_vec());
    let left = rows.left();
    let mut sheet = Sheet::new(style, title, left + LINE_WIDTH, Legend::default());
    let frame = rows.frame([left, sheet.top], [sheet.right - left, rows.height(26.0)], axis);
    frame.draw_x(&mut sheet, true);
    frame.label_x(&mut sheet);
    rows.draw(&mut sheet, &frame);
    reference.iter().for_each(|best| {
        sheet.line([frame.at(best[0], frame.y.low), frame.at(best[0], frame.y.high)], GREY, 1.6)
    });
    for (row, one) in series.iter().enumerate() {
        thinned(&one.points, MOST_MARKS).for_each(|point| {
            Mark::Series(one.style).draw(&mut sheet, frame.at(point[0], row as f64), one.size)
        });
    }
    sheet
}
