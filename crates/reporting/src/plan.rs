//! A planner's trade-offs: which are acceptable, which to take, and their files.

use std::path::Path;

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Failure, Outline, sequence};
use paretolab_problems::{Instance, Objective, Sequence, Shop};

use crate::folder::Output;
use crate::page::{self, View};
use crate::plots::{self, Series};
use crate::report::document::Block;

/// What a planner wants of a front.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preferences {
    /// How much each objective counts. Without them the knee is recommended.
    pub weights: Option<Vec<f64>>,
    /// The largest acceptable values, in the user's units.
    pub limits: Vec<(Objective, f64)>,
    /// The present order, to measure the gains against.
    pub baseline: Option<Sequence>,
}

impl Preferences {
    /// Refuses what does not fit the objectives, so that no search is made in vain.
    pub fn check(&self, objectives: &[Objective]) -> Result<(), Error> {
        let names = objectives.iter().join(", ");
        if let Some((objective, _)) =
            self.limits.iter().find(|limit| !objectives.contains(&limit.0))
        {
            return Err(Error::new(
                format!("there is a limit on `{objective}`, which is not an objective"),
                format!("add it to --objectives, or limit one of {names}"),
            ));
        }
        let fit = |weights: &Vec<f64>| {
            weights.len() == objectives.len()
                && weights.iter().all(|weight| (0.0..f64::MAX).contains(weight))
                && weights.iter().any(|&weight| weight > 0.0)
        };
        if !self.weights.iter().all(fit) {
            return Err(Error::new(
                "the weights do not fit the objectives",
                format!("give one of 0 or more for each of {names}, and not all 0"),
            ));
        }
        Ok(())
    }
}

/// The acceptable solutions of a front, which are called options and count from 1.
pub struct Plan<'a> {
    instance: &'a Instance,
    objectives: &'a [Objective],
    options: Vec<(Vec<f64>, Sequence)>,
    recommended: usize,
    baseline: Option<(Vec<f64>, Sequence)>,
    is_weighted: bool,
}

/// With each objective scaled to 0..1: the point whose largest weighted value is least, or with no
/// weights the knee, which lies farthest below the line between the front's ends.
fn compromise(points: &[&[f64]], weights: Option<&[f64]>) -> usize {
    let spans = (0..points[0].len())
        .map(|axis| {
            points.iter().map(|point| point[axis]).minmax().into_option().unwrap_or_default()
        })
        .collect_vec();
    let key = |point: &&[f64]| {
        let scaled = point.iter().zip(&spans).map(|(value, (low, high))| {
            if high > low { (value - low) / (high - low) } else { 0.0 }
        });
        let weighted = scaled
            .enumerate()
            .map(|(axis, value)| value * weights.map_or(1.0, |weights| weights[axis]));
        let (sum, largest) = (weighted.clone().sum::<f64>(), weighted.fold(0.0, f64::max));
        // On a front with no knee the ends would win, so there the most even point does.
        if weights.is_some() {
            [largest, sum]
        } else {
            [if spans.len() == 2 { sum.min(1.0 - 1e-12) } else { sum }, largest]
        }
    };
    points
        .iter()
        .map(key)
        .position_min_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])))
        .unwrap_or(0)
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
        let recommended = compromise(
            &options.iter().map(|option| &option.0[..]).collect_vec(),
            preferences.weights.as_deref(),
        );
        Ok(Self {
            instance,
            objectives,
            options,
            recommended,
            baseline,
            is_weighted: preferences.weights.is_some(),
        })
    }

    /// Each option's values in the user's units, and its sequence.
    pub fn options(&self) -> &[(Vec<f64>, Sequence)] {
        &self.options
    }

    /// The index of the recommended option.
    pub fn recommended(&self) -> usize {
        self.recommended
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
            Objective::TardyJobs => value.into(),
            Objective::WeightedFlowTime | Objective::WeightedTardiness => {
                Cell::fixed(value, (units.time_decimals + units.weight_decimals) as usize)
            }
            _ => Cell::fixed(value, units.time_decimals as usize),
        }
    }

    /// The recommendation and what it gains, in a sentence or two.
    pub fn advice(&self) -> String {
        let (values, count) = (&self.options[self.recommended].0, self.options.len());
        let why = match count {
            1 => "the only one",
            _ if self.is_weighted => "the nearest to the weights",
            2 => "the first of two, between which there is no compromise",
            _ => "the best compromise",
        };
        let advice = format!(
            "Recommended: option {} of {count}, {why}, with {}.",
            self.recommended + 1,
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

    /// An option's operations by their start, in the user's names and units.
    pub fn schedule(&self, option: usize) -> Result<Table, Error> {
        let (instance, mut slots) =
            (self.instance, self.instance.schedule(&self.options[option].1)?);
        slots.sort_by_key(|slot| slot.start);
        let mut last_operation = vec![0; instance.jobs().len()];
        slots.iter().for_each(|slot| last_operation[slot.job] = slot.operation);
        let family = |job: usize| match instance.shop() {
            Shop::SingleMachine { families, family_of, .. } => Some(&families[family_of[job]]),
            _ => None,
        };
        let extra = family(0)
            .map(|_| ["family", "setup"])
            .into_iter()
            .chain(instance.has_due_dates().then_some(["due", "tardiness"]));
        let mut table = Table::new(
            ["job", "operation", "machine", "start", "end"].into_iter().chain(extra.flatten()),
        );
        let time = |time: i64| {
            Cell::fixed(instance.units().time(time), instance.units().time_decimals as usize)
        };
        for slot in slots {
            let job = &instance.jobs()[slot.job];
            let due = job
                .due
                .filter(|_| slot.operation == last_operation[slot.job])
                .map(|due| [time(due), time((slot.end - due).max(0))]);
            let extra = family(slot.job)
                .map(|family| [family.into(), time(slot.setup)])
                .into_iter()
                .chain(due);
            table.push(
                [
                    (&job.name).into(),
                    (slot.operation + 1).into(),
                    (&instance.machines()[slot.machine]).into(),
                    time(slot.start),
                    time(slot.end),
                ]
                .into_iter()
                .chain(extra.flatten()),
            );
        }
        Ok(table)
    }

    /// Writes `front.csv`, `schedules/option-N.csv`, the plots `pareto` and `gantt`, and
    /// `report.html`, which ends with the `facts`.
    pub fn write(&self, folder: &Path, facts: Vec<(String, String)>) -> Result<(), Failure> {
        let (output, mut outline, name) =
            (Output::new(folder), Outline::default(), self.instance.name());
        (outline.title, outline.objectives) =
            (name.into(), self.objectives.iter().map(ToString::to_string).collect());
        output.write("front.csv", self.front().csv())?;
        for option in 0..self.options.len() {
            output.write(
                &format!("schedules/option-{}.csv", option + 1),
                self.schedule(option)?.csv(),
            )?;
        }
        let points = |options: &[(Vec<f64>, Sequence)]| {
            Points::from_rows(self.objectives.len(), options.iter().map(|option| &option.0))
        };
        let (front, chosen) = (points(&self.options), &self.options[self.recommended]);
        let large = |name: &str, style: usize, option| Series {
            size: 6.5,
            ..Series::new(name, style, points(std::slice::from_ref(option)))
        };
        let mut series = vec![
            Series::new("options", 0, front.clone()),
            large(&format!("recommended: option {}", self.recommended + 1), 1, chosen),
        ];
        series.extend(self.baseline.iter().map(|baseline| large("baseline", 6, baseline)));
        output.draw(
            "pareto",
            &plots::fronts(
                &format!("{name}: the trade-offs"),
                &outline,
                ("front", &front),
                &series,
            ),
        )?;
        output.draw(
            "gantt",
            &plots::gantt(
                self.instance,
                &chosen.1,
                &format!("{name}, option {}: {}", self.recommended + 1, self.describe(&chosen.0)),
            )?,
        )?;

        let table = |file: &str, caption: String, table: Table, folded: bool| Block::Table {
            file: file.into(),
            caption,
            table,
            folded,
        };
        let mut options = self.front();
        options.columns.pop();
        options.rows.iter_mut().for_each(|row| drop(row.pop()));
        let blocks = [
            Block::Section("Trade-offs"),
            Block::Paragraph(self.advice()),
            Block::Explorer,
            Block::Section("Tables"),
            table("front", "The options".into(), options, false),
            table(
                "schedule",
                format!("The start and end times of option {}", self.recommended + 1),
                self.schedule(self.recommended)?,
                true,
            ),
            Block::Section("How to repeat it"),
            Block::List(facts),
        ];
        outline.algorithms = ["options".into()]
            .into_iter()
            .chain(self.baseline.iter().map(|_| "baseline".into()))
            .collect();
        let view = View::of_options(
            self.instance,
            &self.options,
            self.recommended,
            self.baseline.as_ref(),
        );
        output.write("report.html", page::render(&outline, &blocks, vec![view])?)?;
        Ok(output.finish()?)
    }
}

#[test]
fn the_knee_bulges_most_and_weights_pull_towards_their_objective() {
    let bent: [&[f64]; 4] = [&[0.0, 1000.0], &[1.0, 300.0], &[4.0, 200.0], &[10.0, 0.0]];
    assert_eq!(compromise(&bent, None), 1);
    assert_eq!(
        [[1.0, 0.0], [1.0, 2.0], [0.0, 1.0]].map(|weights| compromise(&bent, Some(&weights))),
        [0, 2, 3]
    );
    assert_eq!(compromise(&[&[0.0, 10.0], &[7.0, 7.0], &[10.0, 0.0]], None), 1);
}
