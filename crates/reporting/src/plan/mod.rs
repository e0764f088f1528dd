//! A planner's trade-offs: which are acceptable, and which to take.

mod details;
mod files;
mod preferences;
mod schedule;
mod sheets;
mod totals;
mod workbook;

use itertools::Itertools;
use paretolab_formats::instances::{Clock, Start, TimeUnit};
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, sequence};
use paretolab_problems::{Instance, Objective, Sequence};

pub use self::files::PlanInput;
pub use self::preferences::{Preferences, Recommend};
pub(crate) use self::schedule::{deadline_at, due_at, has_own_steps, resources_of};
pub use self::totals::Totals;
use crate::FigureStyle;
use crate::plots::{GANTT_AXES, Picture, dated_gantt};

/// The acceptable solutions of a front, which are called options and count from 1.
pub struct Plan<'a> {
    instance: &'a Instance,
    objectives: &'a [Objective],
    options: Vec<(Vec<f64>, Sequence)>,
    recommended: usize,
    baseline: Option<(Vec<f64>, Sequence)>,
    /// Why that option is recommended.
    reason: &'static str,
    is_chosen: bool,
    unit: Option<TimeUnit>,
    clock: Option<Clock>,
    style: FigureStyle,
}

impl<'a> Plan<'a> {
    /// Takes each solution with its exact inner values. It fails if none keeps the limits.
    pub fn new<'b>(
        instance: &'a Instance,
        objectives: &'a [Objective],
        front: impl IntoIterator<Item = (&'b [i64], &'b Sequence)>,
        preferences: &Preferences,
    ) -> Result<Self, Error> {
        preferences.check(objectives)?;
        let shown = |values: &[i64]| {
            objectives
                .iter()
                .zip(values)
                .map(|(&objective, &value)| instance.user_value(objective, value))
                .collect_vec()
        };
        let all = front
            .into_iter()
            .map(|(values, sequence)| (shown(values), sequence.clone()))
            .collect_vec();
        let limit = |axis: usize| {
            preferences
                .limits
                .iter()
                .filter(|limit| limit.0 == objectives[axis])
                .map(|limit| limit.1)
                .fold(f64::INFINITY, f64::min)
        };
        let (options, rest): (Vec<_>, Vec<_>) = all.into_iter().partition(|(values, _)| {
            values.iter().enumerate().all(|(axis, &value)| value <= limit(axis))
        });
        if options.is_empty() {
            let least = |(axis, objective): (usize, &Objective)| {
                format!(
                    "{objective} {}",
                    rest.iter().map(|option| option.0[axis]).fold(f64::INFINITY, f64::min)
                )
            };
            return Err(Error::new(
                format!(
                    "none of the {} schedules found keeps the limits; each alone comes down to {}",
                    rest.len(),
                    objectives.iter().enumerate().map(least).join(", ")
                ),
                "loosen a limit, or search longer with --time",
            ));
        }
        let baseline = preferences
            .baseline
            .as_ref()
            .map(|order| {
                instance.values(objectives, order).map(|values| (shown(&values), order.clone()))
            })
            .transpose()?;
        let (recommended, reason) = preferences.pick(instance, objectives, &options)?;
        Ok(Self {
            instance,
            objectives,
            options,
            recommended,
            baseline,
            reason,
            is_chosen: preferences.chosen.is_some(),
            unit: None,
            clock: None,
            style: FigureStyle::default(),
        })
    }

    /// Says what the times count and when they start. With both, schedules and charts have dates.
    pub fn timed(self, unit: Option<TimeUnit>, start: Option<Start>) -> Self {
        Self { unit, clock: start.zip(unit).map(|(start, unit)| Clock::new(start, unit)), ..self }
    }

    /// Says how its plots look.
    pub fn styled(self, style: FigureStyle) -> Self {
        Self { style, ..self }
    }

    /// Refuses a rename that matches nothing in a Gantt chart, or in a plot of these objectives.
    #[doc(hidden)]
    pub fn check_style(
        style: &FigureStyle,
        objectives: &[Objective],
        has_baseline: bool,
    ) -> Result<(), Error> {
        let series = ["options", "recommended"].into_iter().filter(|_| !objectives.is_empty());
        let series = series.chain(has_baseline.then_some("baseline")).map_into().collect_vec();
        let axes = objectives.iter().map(ToString::to_string).chain(GANTT_AXES.map(String::from));
        style.check(&series, &axes.collect_vec())
    }

    /// The Gantt chart of an option.
    pub fn gantt(&self, option: usize, title: &str) -> Result<Picture, Error> {
        dated_gantt(
            &self.style,
            self.instance,
            &self.options[option].1,
            title,
            self.unit,
            self.clock,
        )
    }

    /// Each option's values in the user's units, and its sequence.
    pub fn options(&self) -> &[(Vec<f64>, Sequence)] {
        &self.options
    }

    /// The index of the recommended option, or of the one that the planner has chosen in its place.
    pub fn recommended(&self) -> usize {
        self.recommended
    }

    /// What the plots call the option that is the plan.
    pub(crate) fn standing(&self) -> &'static str {
        if self.is_chosen { "chosen" } else { "recommended" }
    }

    /// The values and the sequence of the present order.
    pub fn baseline(&self) -> Option<&(Vec<f64>, Sequence)> {
        self.baseline.as_ref()
    }

    /// By how many percent values lie below the baseline's. `None` for a loss on a baseline of 0.
    pub fn gains(&self, values: &[f64]) -> Vec<Option<f64>> {
        let gain = |(&value, &before): (&f64, &f64)| {
            if value == before {
                Some(0.0)
            } else {
                (before > 0.0).then(|| 100.0 * (before - value) / before)
            }
        };
        self.baseline.iter().flat_map(|baseline| values.iter().zip(&baseline.0).map(gain)).collect()
    }

    /// Values with their objectives' names.
    pub fn describe(&self, values: &[f64]) -> String {
        self.objectives
            .iter()
            .zip(values)
            .map(|(&objective, &value)| format!("{objective} {}", self.cell(objective, value).text))
            .join(", ")
    }

    fn cell(&self, objective: Objective, value: f64) -> Cell {
        let units = self.instance.units();
        match objective {
            Objective::MeanFlowTime => Cell::fixed(value, units.time_decimals.max(2) as usize),
            Objective::TardyJobs | Objective::MovedOperations => value.into(),
            Objective::WeightedFlowTime | Objective::WeightedTardiness => {
                Cell::fixed(value, (units.time_decimals + units.weight_decimals) as usize)
            }
            Objective::MachineCost => {
                Cell::fixed(value, (units.time_decimals + units.rate_decimals) as usize)
            }
            _ => Cell::fixed(value, units.time_decimals as usize),
        }
    }

    /// The recommendation and what it gains, in a sentence or two.
    pub fn advice(&self) -> String {
        let values = &self.options[self.recommended].0;
        let count = self.options.len();
        let advice = format!(
            "{}: option {} of {count}, {}, with {}.",
            if self.is_chosen { "Chosen" } else { "Recommended" },
            self.recommended + 1,
            self.reason,
            self.describe(values)
        );
        let change = |(objective, gain): (&Objective, Option<f64>)| match gain {
            Some(gain) => format!(
                "{} {:.1}% on {objective}",
                if gain < 0.0 { "loses" } else { "gains" },
                gain.abs()
            ),
            None => format!("loses on {objective}"),
        };
        self.baseline.iter().fold(advice, |advice, baseline| {
            format!(
                "{advice} Against the baseline ({}) it {}.",
                self.describe(&baseline.0),
                self.objectives.iter().zip(self.gains(values)).map(change).join(" and ")
            )
        })
    }

    /// A row for each option: its number, values, gains if there is a baseline, mark and sequence.
    pub fn front(&self) -> Table {
        let names = self.objectives.iter().map(ToString::to_string);
        let gains = self
            .baseline
            .iter()
            .flat_map(|_| self.objectives)
            .map(|objective| format!("{objective}-gain-percent"));
        let mut table = Table::new(
            ["option".into()]
                .into_iter()
                .chain(names)
                .chain(gains)
                .chain(["recommended".into(), "sequence".into()]),
        );
        for (index, (values, order)) in self.options.iter().enumerate() {
            let cells = self.objectives.iter().zip(values).map(|(&objective, &value)| {
                self.cell(objective, value).strong_if(index == self.recommended)
            });
            let gains = self
                .gains(values)
                .into_iter()
                .map(|gain| gain.map(|gain| Cell::fixed(gain, 1)).unwrap_or_default());
            let rest = [
                if index == self.recommended { "yes" } else { "" }.into(),
                sequence::write(self.instance, order).into(),
            ];
            table.push([(index + 1).into()].into_iter().chain(cells).chain(gains).chain(rest));
        }
        table
    }
}
