//! Axes, and the rectangle of a picture that they span.

use itertools::Itertools;
use paretolab_formats::Outline;
use paretolab_formats::instances::{Clock, TimeUnit};
use paretolab_formats::output::Cell;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::picture::{Colour, INK, Picture, Point, TEXT, text_width};

pub(super) const GRID: Colour = RGBColor(0xe6, 0xe6, 0xe6);

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) low: f64,
    pub(super) high: f64,
    is_log: bool,
    /// For a maximised objective, whose values are held negated and shown as the user has them.
    is_negated: bool,
    /// For times that are shown as dates.
    clock: Option<Clock>,
}

impl Axis {
    /// Just wide enough for the values, with a margin.
    pub(super) fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = values.into_iter().minmax().into_option().unwrap_or_default();
        let margin = if high > low { (high - low) * 0.05 } else { (low.abs() * 0.01).max(1.0) };
        Self::between(label, low - margin, high + margin)
    }

    pub(super) fn between(label: &str, low: f64, high: f64) -> Self {
        Self {
            label: label.into(),
            low,
            high: if high > low { high } else { low + 1.0 },
            is_log: false,
            is_negated: false,
            clock: None,
        }
    }

    /// From 0, with dates if there is a clock.
    pub(super) fn of_time(end: f64, unit: Option<TimeUnit>, clock: Option<Clock>) -> Self {
        let label = match (clock, unit) {
            (Some(clock), _) => format!("date and time, from {}", clock.date(0.0)),
            (None, Some(unit)) => format!("time ({unit})"),
            (None, None) => "time".into(),
        };
        Self { clock, ..Self::between(&label, 0.0, end) }
    }

    /// For positive values.
    pub(super) fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self { is_log: true, ..Self::around(label, values.into_iter().map(f64::log10)) }
    }

    pub(super) fn of_objective<'a>(
        outline: &Outline,
        objective: usize,
        points: impl Iterator<Item = &'a [f64]>,
    ) -> Self {
        let is_negated = outline.maximized.contains(&objective);
        let label = format!(
            "{}{}",
            outline.objectives[objective],
            if is_negated { " (maximised)" } else { "" }
        );
        Self { is_negated, ..Self::around(&label, points.map(|point| point[objective])) }
    }

    /// From 0 at one end to 1 at the other.
    pub(super) fn share(&self, value: f64) -> f64 {
        let share = (((if self.is_log { value.log10() } else { value }) - self.low)
            / (self.high - self.low))
            .clamp(0.0, 1.0);
        if self.is_negated { 1.0 - share } else { share }
    }

    /// Up to `most` round values, with their labels.
    pub(super) fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        if let Some(clock) = self.clock {
            return clock.ticks(self.high, most);
        }
        let span = self.high - self.low;
        let unit = 10f64.powf((span / most).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|factor| factor * unit)
            .into_iter()
            .find(|step| span / step <= most)
            .unwrap_or(span);
        let multiples = |step: f64| {
            (0..50)
                .map(move |index| ((self.low / step).ceil() + f64::from(index)) * step)
                .take_while(|&value| value <= self.high)
        };
        if self.is_log {
            let factors: &[f64] = if span < 2.0 { &[0.2, 0.5, 1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = if span < 2.0 {
                (self.low.floor() as i32..=self.high.ceil() as i32)
                    .step_by(2)
                    .map(f64::from)
                    .collect_vec()
            } else {
                multiples(step.ceil()).collect()
            };
            let values = decades.into_iter().flat_map(|decade| {
                factors
                    .iter()
                    .chain(if span < 2.0 { &[10.0][..] } else { &[] })
                    .map(move |factor| factor * 10f64.powf(decade))
            });
            let label = |value: f64| {
                if (1e-3..1e5).contains(&value) {
                    Cell::rounded(value, 1).text
                } else {
                    format!("{value:.0e}")
                }
            };
            return values
                .filter(|value| (self.low..=self.high).contains(&value.log10()))
                .map(|value| (value, label(value)))
                .collect();
        }
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |value: f64| match if self.is_negated { 0.0 - value } else { value + 0.0 } {
            shown if decimals > 6 || self.high.abs() > 1e10 => format!(
                "{shown:.*e}",
                ((self.high.abs().max(self.low.abs()) / step).log10().floor() as usize).min(15)
            ),
            shown => format!("{shown:.decimals$}"),
        };
        multiples(step).map(|value| (value, label(value))).collect()
    }

    /// The room that its labels need left of a frame.
    pub(super) fn margin(&self) -> f64 {
        44.0 + self.ticks(8.0).iter().map(|tick| text_width(&tick.1, TEXT)).fold(0.0, f64::max)
    }
}

pub(super) struct Frame {
    /// Top left.
    pub(super) start: Point,
    /// Bottom right.
    pub(super) end: Point,
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Frame {
    pub(super) fn new(start: Point, [width, height]: Point, x: Axis, y: Axis) -> Self {
        Self { start, end: [start[0] + width, start[1] + height], x, y }
    }

    /// A frame for `count` rows, in which row `i` has its middle at y = i.
    pub(super) fn of_rows(start: Point, size: Point, x: Axis, count: usize) -> Self {
        Self::new(
            start,
            size,
            x,
            Axis { is_negated: true, ..Axis::between("", -0.5, count as f64 - 0.5) },
        )
    }

    pub(super) fn at(&self, x: f64, y: f64) -> Point {
        [
            self.start[0] + self.x.share(x) * (self.end[0] - self.start[0]),
            self.end[1] - self.y.share(y) * (self.end[1] - self.start[1]),
        ]
    }

    /// Draws the grid lines of x, and if asked its numbers and label.
    pub(super) fn draw_x(&self, picture: &mut Picture, is_labelled: bool) {
        let room =
            self.x.ticks(8.0).iter().map(|tick| text_width(&tick.1, TEXT)).fold(40.0, f64::max)
                + 14.0;
        for (value, label) in self.x.ticks(((self.end[0] - self.start[0]) / room).clamp(2.5, 10.0))
        {
            let x = self.at(value, self.y.low)[0];
            picture.line([[x, self.start[1]], [x, self.end[1]]], GRID, 0.7);
            if is_labelled {
                picture.text(&label, [x, self.end[1] + 14.0], HPos::Center);
            }
        }
        if is_labelled {
            picture.text(
                &self.x.label,
                [self.start[0].midpoint(self.end[0]), self.end[1] + 36.0],
                HPos::Center,
            );
        }
        picture.outline(self.start, self.end, INK, 0.7);
    }

    /// As `draw_x`, with the label at `label_at` from the picture's left edge.
    pub(super) fn draw_y(&self, picture: &mut Picture, label_at: Option<f64>) {
        for (value, label) in self.y.ticks(((self.end[1] - self.start[1]) / 40.0).clamp(3.0, 8.0)) {
            let y = self.at(self.x.low, value)[1];
            picture.line([[self.start[0], y], [self.end[0], y]], GRID, 0.7);
            if label_at.is_some() {
                picture.text(&label, [self.start[0] - 7.0, y], HPos::Right);
            }
        }
        label_at.into_iter().for_each(|x| {
            picture.upright_text(&self.y.label, [x, self.start[1].midpoint(self.end[1])])
        });
    }

    /// A picture with one labelled frame, and `legend_width` free on its right.
    pub(super) fn single(title: &str, x: Axis, y: Axis, legend_width: f64) -> (Picture, Self) {
        let frame = Self::new([y.margin(), 44.0], [560.0, 380.0], x, y);
        let mut picture = Picture::new([frame.end[0] + legend_width, frame.end[1] + 56.0], title);
        frame.draw_y(&mut picture, Some(18.0));
        frame.draw_x(&mut picture, true);
        (picture, frame)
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
