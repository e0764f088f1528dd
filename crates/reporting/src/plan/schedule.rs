//! One option in detail: its operations, and all of it in a planner's words.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_formats::output::{Cell, Table};
use paretolab_problems::{Instance, Sequence, Slot};

use super::Plan;

/// A job's due date, if this operation is its last.
pub(crate) fn due_at(instance: &Instance, slot: &Slot) -> Option<i64> {
    instance.jobs()[slot.job].due.filter(|_| slot.operation + 1 == instance.operations_of(slot.job))
}

impl Plan<'_> {
    pub(super) fn time_cell(&self, time: i64) -> Cell {
        let units = self.instance.units();
        Cell::fixed(units.time(time), units.time_decimals as usize)
    }

    /// An option's operations by their start, in the user's names and units.
    pub fn schedule(&self, option: usize) -> Result<Table, Error> {
        let instance = self.instance;
        let mut slots = instance.schedule(&self.options[option].1)?;
        slots.sort_by_key(|slot| slot.start);
        let has_dues = instance.has_due_dates();
        let pairs = [
            (!instance.family_of().is_empty(), ["family", "setup"]),
            (has_dues, ["due", "tardiness"]),
            (self.clock.is_some(), ["start_at", "end_at"]),
        ];
        let extra = pairs.into_iter().filter(|pair| pair.0).flat_map(|pair| pair.1);
        let mut table =
            Table::new(["job", "operation", "machine", "start", "end"].into_iter().chain(extra));
        let time = |time: i64| self.time_cell(time);
        for slot in slots {
            let family = instance
                .family_of()
                .get(slot.job)
                .map(|&family| [(&instance.families()[family]).into(), time(slot.setup)]);
            let due = has_dues.then(|| {
                due_at(instance, &slot)
                    .map(|due| [time(due), time((slot.end - due).max(0))])
                    .unwrap_or_default()
            });
            let dates = self.clock.map(|clock| {
                [slot.start, slot.end].map(|time| clock.date(instance.units().time(time)).into())
            });
            let basics = [
                (&instance.jobs()[slot.job].name).into(),
                (slot.operation + 1).into(),
                (&instance.machines()[slot.machine]).into(),
                time(slot.start),
                time(slot.end),
            ];
            table.push(
                basics.into_iter().chain([family, due, dates].into_iter().flatten().flatten()),
            );
        }
        Ok(table)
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
