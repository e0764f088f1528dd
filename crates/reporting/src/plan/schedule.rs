//! One option in detail: its operations, and all of it in a planner's words.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_formats::output::{Cell, Table};
use paretolab_problems::{Instance, Objective, ProblemKind, Sequence, Slot};
use serde_json::Value;

use super::Plan;

/// A job's due date, if this operation is its last.
pub(crate) fn due_at(instance: &Instance, slot: &Slot) -> Option<i64> {
    instance.jobs()[slot.job].due.filter(|_| slot.operation + 1 == instance.operations_of(slot.job))
}

/// A job's deadline, if this operation is its last.
pub(crate) fn deadline_at(instance: &Instance, slot: &Slot) -> Option<i64> {
    instance.deadline(slot.job).filter(|_| slot.operation + 1 == instance.operations_of(slot.job))
}

/// The people and tools that an operation holds.
pub(crate) fn resources_of<'a>(instance: &'a Instance, slot: &Slot) -> &'a [usize] {
    &instance.mode(slot.job, slot.operation, slot.choice).resources
}

/// As `Ann + Jig`. A comma would read as a choice, as it does in a sheet.
pub(super) fn crew(instance: &Instance, resources: impl Iterator<Item = usize>) -> String {
    resources.map(|resource| &instance.features().resources[resource]).join(" + ")
}

/// Whether the user has named any operation.
pub(crate) fn has_own_steps(instance: &Instance) -> bool {
    (0..instance.jobs().len()).any(|job| !instance.labels(job).steps.is_empty())
}

impl Plan<'_> {
    pub(super) fn time_cell(&self, time: i64) -> Cell {
        let units = self.instance.units();
        Cell::fixed(units.time(time), units.time_decimals as usize)
    }

    /// The day that ends at a time, if there is a clock and the time is midnight.
    pub(super) fn day_ending_at(&self, time: i64) -> Option<(String, f64)> {
        self.clock?.day_ending_at(self.instance.units().time(time))
    }

    /// The day on which a job is due, if it was given with no time of day.
    pub(super) fn due_day(&self, job: usize) -> Option<(String, f64)> {
        let due = self.instance.jobs()[job].due?;
        self.day_ending_at(due).filter(|_| self.instance.labels(job).is_due_on_a_day)
    }

    fn date(&self, time: i64) -> Option<String> {
        Some(self.clock?.date(self.instance.units().time(time)))
    }

    pub(super) fn slots_by_start(&self, option: usize) -> Result<Vec<Slot>, Error> {
        let mut slots = self.instance.schedule(&self.options[option].1)?;
        slots.sort_by_key(|slot| slot.start);
        Ok(slots)
    }

    /// An option's operations by their start, in the user's names and units.
    pub fn schedule(&self, option: usize) -> Result<Table, Error> {
        Ok(self.table_of(&self.slots_by_start(option)?))
    }

    /// The [`schedule`](Self::schedule) as JSON, in which `with` is a list.
    #[doc(hidden)]
    pub fn schedule_json(&self, option: usize) -> Result<Value, Error> {
        let slots = self.slots_by_start(option)?;
        let mut rows = self.table_of(&slots).json();
        let names = &self.instance.features().resources;
        for (index, slot) in slots.iter().enumerate() {
            if let Some(with) = rows[index].get_mut("with") {
                let resources = resources_of(self.instance, slot).iter();
                *with = resources.map(|&resource| names[resource].as_str()).collect();
            }
        }
        Ok(rows)
    }

    fn table_of(&self, slots: &[Slot]) -> Table {
        type Fill<'a> = &'a dyn Fn(&Slot) -> Option<Cell>;
        let instance = self.instance;
        let has_families = !instance.family_of().is_empty();
        let has_dues = instance.has_due_dates();
        let has_dates = self.clock.is_some();
        let has_steps = instance.kind() == ProblemKind::FlexibleJobShop || has_own_steps(instance);
        let has_deadlines = !instance.features().deadlines.is_empty();
        let pin = |slot: &Slot| instance.rules(slot.job, slot.operation).pin;
        let has_pins = slots.iter().any(|slot| pin(slot).is_some());
        let time = |time: i64| Some(self.time_cell(time));
        let date = |time: i64| self.date(time).map(Cell::from);
        let text = |text: &String| Some(Cell::from(text));
        // A new column goes last, for programs that count them.
        let columns: [(&str, bool, Fill); 16] = [
            ("job", true, &|slot| text(&instance.jobs()[slot.job].name)),
            ("operation", true, &|slot| Some((slot.operation + 1).into())),
            ("machine", true, &|slot| text(&instance.machines()[slot.machine])),
            ("start", true, &|slot| time(slot.start)),
            ("end", true, &|slot| time(slot.end)),
            ("family", has_families, &|slot| {
                text(&instance.families()[instance.family_of()[slot.job]])
            }),
            ("setup", has_families, &|slot| time(slot.setup)),
            ("due", has_dues, &|slot| time(due_at(instance, slot)?)),
            ("tardiness", has_dues, &|slot| time((slot.end - due_at(instance, slot)?).max(0))),
            ("start_at", has_dates, &|slot| date(slot.start)),
            ("end_at", has_dates, &|slot| date(slot.end)),
            ("due_at", has_dates && has_dues, &|slot| {
                let due = due_at(instance, slot)?;
                self.due_day(slot.job).map_or_else(|| date(due), |day| text(&day.0))
            }),
            ("step", has_steps, &|slot| text(&instance.step_name(slot.job, slot.operation))),
            ("with", has_steps, &|slot| {
                text(&crew(instance, resources_of(instance, slot).iter().copied()))
            }),
            ("deadline", has_deadlines, &|slot| time(deadline_at(instance, slot)?)),
            ("pinned", has_pins, &|slot| time(pin(slot)?)),
        ];
        let columns = columns.iter().filter(|column| column.1).collect_vec();
        let mut table = Table::new(columns.iter().map(|column| column.0));
        for slot in slots {
            table.push(columns.iter().map(|column| column.2(slot).unwrap_or_default()));
        }
        table
    }

    /// Each objective with its unit of time, for the axes of charts.
    pub(crate) fn axis_labels(&self) -> Vec<String> {
        let label = |&objective: &Objective| match crate::plots::unit_of(objective, self.unit) {
            Some(unit) => format!("{objective} ({unit})"),
            None => objective.to_string(),
        };
        self.objectives.iter().map(label).collect()
    }

    /// As `14 h`, or a bare number if the times have no unit.
    pub(super) fn length(&self, time: i64) -> String {
        let time = self.instance.units().time(time);
        let Some(minutes) = self.unit.map(|unit| time * unit.seconds() as f64 / 60.0) else {
            return Cell::rounded(time, 4).text;
        };
        match minutes {
            ..60.0 => format!("{} min", Cell::rounded(minutes, 2).text),
            _ => format!("{} h", Cell::rounded(minutes / 60.0, 3).text),
        }
    }

    /// A sequence as a planner would say it: `3 orders late, 14 h of changeovers, ends Thursday 5 March 15:30`.
    pub fn in_words(&self, sequence: &Sequence) -> Result<String, Error> {
        let instance = self.instance;
        let slots = instance.schedule(sequence)?;
        let delays = slots
            .iter()
            .filter_map(|slot| Some(slot.end - due_at(instance, slot)?))
            .filter(|&delay| delay > 0)
            .collect_vec();
        let late = instance.has_due_dates().then(|| match delays[..] {
            [] => "no order late".into(),
            [delay] => format!("1 order late by {}", self.length(delay)),
            _ => format!(
                "{} orders late by {} in all",
                delays.len(),
                self.length(delays.iter().sum())
            ),
        });
        let setups = slots.iter().map(|slot| slot.setup).sum::<i64>();
        let setups = (setups > 0).then(|| format!("{} of changeovers", self.length(setups)));
        let end = slots.iter().map(|slot| slot.end).max().unwrap_or(0);
        let end = match self.clock {
            Some(clock) => format!("ends {}", clock.spoken(instance.units().time(end))),
            None => format!("ends after {}", self.length(end)),
        };
        Ok([late, setups, Some(end)].into_iter().flatten().join(", "))
    }

    /// The options as in [`front`](Self::front), with words in place of their sequences.
    pub(super) fn front_in_words(&self) -> Result<Table, Error> {
        let mut table = self.front();
        let last = table.columns.len() - 1;
        table.columns[last] = "in words".into();
        for (row, option) in table.rows.iter_mut().zip(&self.options) {
            row[last] = self.in_words(&option.1)?.into();
        }
        Ok(table)
    }
}
