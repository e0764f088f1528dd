//! An axis: its range, its label and its ticks.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::instances::{Clock, TimeUnit};
use paretolab_formats::output::Cell;
use paretolab_formats::{FigureStyle, Outline};
use paretolab_problems::Objective;

use super::font::{LINE, TEXT, text_width, widest, wrapped};
use super::labels::labelled;

const MOST_TICKS: u32 = 10;
/// The least distances of ticks, across and upwards, and the least space between two labels.
const STEP_ACROSS: f64 = 44.0;
const STEP_UP: f64 = 26.0;
pub(super) const LABEL_GAP: f64 = 12.0;
/// Between a tick's label and the frame.
pub(super) const TICK_GAP: f64 = 6.0;

/// A value and its label.
pub(super) type Tick = (f64, String);

/// What an objective counts, in a shop whose times have a unit.
pub(crate) fn unit_of(objective: Objective, unit: Option<TimeUnit>) -> Option<String> {
    match objective {
        Objective::TardyJobs | Objective::MovedOperations | Objective::MachineCost => None,
        Objective::WeightedFlowTime | Objective::WeightedTardiness => {
            Some(format!("{} × weight", unit?))
        }
        _ => Some(unit?.to_string()),
    }
}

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

    /// For `count` rows from the top down, of which row `i` has its middle at `i`.
    pub(super) fn of_rows(count: usize) -> Self {
        Self { is_negated: true, ..Self::between("", -0.5, count as f64 - 0.5) }
    }

    /// One for each objective of the points.
    pub(super) fn of_objectives(
        style: &FigureStyle,
        outline: &Outline,
        points: &[&Points],
    ) -> Vec<Self> {
        let label = |(objective, name): (usize, &String)| {
            let unit = name.parse().ok().and_then(|known| unit_of(known, outline.time_unit));
            let direction = outline.maximized.contains(&objective).then(|| "maximised".into());
            match unit.into_iter().chain(direction).join(", ") {
                remarks if remarks.is_empty() => style.axis(name, name),
                remarks => style.axis(name, &format!("{name} ({remarks})")),
            }
        };
        let names = outline.objectives.iter().take(points[0].dimension());
        let axis = |(objective, label): (usize, &String)| {
            let values = points.iter().flat_map(|own| own.iter()).map(|point| point[objective]);
            Self {
                is_negated: outline.maximized.contains(&objective),
                ..Self::around(label, values)
            }
        };
        labelled(&names.enumerate().map(label).collect_vec()).iter().enumerate().map(axis).collect()
    }

    /// From 0 at one end to 1 at the other.
    pub(super) fn share(&self, value: f64) -> f64 {
        let share = (((if self.is_log { value.log10() } else { value }) - self.low)
            / (self.high - self.low))
            .clamp(0.0, 1.0);
        if self.is_negated { 1.0 - share } else { share }
    }

    /// Up to `most` round values, with their labels.
    fn ticks(&self, most: f64) -> Vec<Tick> {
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
            let within = values.filter(|value| (self.low..=self.high).contains(&value.log10()));
            let ticks = within.map(|value| (value, label(value))).collect_vec();
            if ticks.len() < 2 && span < 1.0 {
                return Self::between("", 10f64.powf(self.low), 10f64.powf(self.high)).ticks(most);
            }
            return ticks;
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

    /// As many ticks as fit in `length`, if each needs the `room` of its label.
    pub(super) fn ticks_within(&self, length: f64, room: impl Fn(&str) -> f64) -> Vec<Tick> {
        let fits = |ticks: &Vec<Tick>| {
            ticks.iter().tuple_windows().all(|(a, b)| {
                (self.share(a.0) - self.share(b.0)).abs() * length
                    >= room(&a.1).midpoint(room(&b.1))
            })
        };
        let choices = (2..=MOST_TICKS).rev().map(|most| self.ticks(most.into()));
        // One tick alone gives no scale, so some of a finer choice are better.
        let choices = choices.filter(|ticks| ticks.len() > 1).collect_vec();
        let fewest = choices.last().cloned().unwrap_or_else(|| self.ticks(MOST_TICKS.into()));
        let thinned = (1..=fewest.len()).map(|step| fewest.iter().step_by(step).cloned().collect());
        choices.into_iter().chain(thinned).find(fits).unwrap_or_default()
    }

    pub(super) fn ticks_across(&self, width: f64) -> Vec<Tick> {
        let least = STEP_ACROSS.min(width / 4.0);
        self.ticks_within(width, |label| (text_width(label, TEXT) + LABEL_GAP).max(least))
    }

    pub(super) fn ticks_up(&self, height: f64) -> Vec<Tick> {
        self.ticks_within(height, |_| STEP_UP.min(height / 4.0).max(LINE))
    }

    /// The room that the ticks' labels need left of a frame.
    pub(super) fn ticks_margin(&self, height: f64) -> f64 {
        widest(self.ticks_up(height).iter().map(|tick| &tick.1)) + 2.0 * TICK_GAP
    }

    /// A label that needs several lines breaks before its brackets, unless that takes one more.
    pub(super) fn label_lines(&self, room: f64) -> Vec<String> {
        let plain = wrapped(&self.label, TEXT, room);
        let (name, remarks) = self.label.split_at(self.label.find(" (").map_or(0, |at| at + 1));
        let apart = [name, remarks].map(|part| wrapped(part, TEXT, room)).concat();
        if apart.len() == plain.len() { apart } else { plain }
    }

    /// The room that its own label and those of the ticks need left of a frame.
    pub(super) fn margin(&self, height: f64) -> f64 {
        LINE * self.label_lines(height).len() as f64 + self.ticks_margin(height)
    }
}
