//! Three objectives in a box, seen from above the corner where all three are largest.

use itertools::{Itertools, iproduct};
use paretolab_archive::Points;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, TICK_GAP};
use super::font::LINE;
use super::frame::{GRID, TICKS_FOOT, label_below};
use super::fronts::{MOST_MARKS, Series, thinned};
use super::marks::{GREY, Mark, colour, tint};
use super::picture::{INK, Point};
use super::sheet::Sheet;
use crate::sorting::sorted_by;

/// The share of the box's width that the first axis takes. Off a half, no corner hides another.
const FIRST_SHARE: f64 = 0.45;
/// How far the first two axes fall, and how far the third rises, as shares of the room's width.
const FALLS: [f64; 2] = [0.17, 0.14];
const RISE: f64 = 0.36;
/// The box grows no higher in more room than this.
const MOST_WIDTH: f64 = 620.0;
/// Up to so many points stand on a stem, which shows where they are above the floor.
const MOST_STEMS: usize = 80;

/// Each coordinate goes from 0 to 1 across the box.
type Place = [f64; 3];

struct View {
    /// Where the far corner of the floor is drawn.
    origin: Point,
    /// Where each axis leads from there.
    edges: [Point; 3],
}

impl View {
    fn at(&self, place: Place) -> Point {
        let moved = |side: usize| (0..3).map(move |axis| place[axis] * self.edges[axis][side]);
        [0, 1].map(|side| self.origin[side] + moved(side).sum::<f64>())
    }

    /// A tick's line across the two walls that hold its axis, from the end that has its number.
    fn grid_line(&self, axis: usize, share: f64) -> [Point; 3] {
        let corners = match axis {
            0 => [[share, 1.0, 0.0], [share, 0.0, 0.0], [share, 0.0, 1.0]],
            1 => [[1.0, share, 0.0], [0.0, share, 0.0], [0.0, share, 1.0]],
            _ => [[1.0, 0.0, share], [0.0, 0.0, share], [0.0, 1.0, share]],
        };
        corners.map(|corner| self.at(corner))
    }

    fn draw_walls(&self, sheet: &mut Sheet, axes: &[Axis]) {
        let outwards = [
            ([TICK_GAP, 9.0], HPos::Left),
            ([-TICK_GAP, 9.0], HPos::Right),
            ([-TICK_GAP, -3.0], HPos::Right),
        ];
        for (index, (axis, ([right, down], align))) in axes.iter().zip(outwards).enumerate() {
            let height = self.edges[index][1].abs();
            let ticks = if index == 2 {
                axis.ticks_up(height)
            } else {
                axis.ticks_within(height, |_| 12.0)
            };
            for (value, label) in ticks {
                let line = self.grid_line(index, axis.share(value));
                sheet.line(line, GRID, 0.7);
                sheet.text(&label, [line[0][0] + right, line[0][1] + down], align);
            }
        }
        for (axis, end) in iproduct!(0..3, [0.0, 1.0]) {
            sheet.line(self.grid_line(axis, end), GREY, 0.7);
        }
        let numbered = [[1.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        sheet.line(numbered.map(|corner| self.at(corner)), INK, 0.9);
    }
}

/// Between two sides, from `top` down.
pub(super) fn draw(
    sheet: &mut Sheet,
    [left, right]: [f64; 2],
    top: f64,
    axes: &[Axis],
    reference: &Points,
    series: &[Series],
) {
    let room = (right - left).min(MOST_WIDTH);
    let (falls, rise) = (FALLS.map(|share| share * room), RISE * room);
    let label = axes[2].label_lines(rise + falls[0]);
    let numbers = axes[2].ticks_margin(rise).max(axes[1].ticks_margin(rise) - LINE);
    let start = left + LINE * label.len() as f64 + numbers;
    let width = (right - axes[0].ticks_margin(rise) + TICK_GAP - start).max(LINE);
    let view = View {
        origin: [start + FIRST_SHARE * width, top + rise],
        edges: [
            [-FIRST_SHARE * width, falls[0]],
            [(1.0 - FIRST_SHARE) * width, falls[1]],
            [0.0, -rise],
        ],
    };
    view.draw_walls(sheet, axes);
    sheet.upright_lines(&label, [left, view.at([1.0, 0.0, 0.5])[1]]);
    let [middle, foot] = view.at([1.0, 1.0, 0.0]);
    for (axis, sides) in [(&axes[1], [left, middle - LINE]), (&axes[0], [middle + LINE, right])] {
        label_below(sheet, axis, sides, foot + TICKS_FOOT - TICK_GAP, sides[1] - sides[0]);
    }

    let place = |point: &[f64]| [0, 1, 2].map(|axis| axes[axis].share(point[axis]));
    thinned(reference, MOST_MARKS).for_each(|point| sheet.dot(view.at(place(point)), 1.3, GREY));
    let marks = series
        .iter()
        .flat_map(|one| thinned(&one.points, MOST_MARKS).map(move |point| (place(point), one)))
        .collect_vec();
    if marks.len() <= MOST_STEMS {
        for &(place, one) in &marks {
            let ends = [view.at([place[0], place[1], 0.0]), view.at(place)];
            sheet.line(ends, tint(colour(one.style), 0.55), 0.6);
        }
    }
    // Nearer marks cover farther ones, and the large ones of a plan cover all.
    let order = |(place, one): &(Place, &Series)| place.iter().sum::<f64>() + one.size.max(4.0);
    for (place, one) in sorted_by(marks, |a, b| order(a).total_cmp(&order(b))) {
        Mark::Series(one.style).draw(sheet, view.at(place), 0.75 * one.size);
    }
}
