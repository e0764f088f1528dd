//! A front on its way to standard output.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, sequence};
use paretolab_problems::{Instance, Objective, Sequence};
use paretolab_reporting::Plan;
use serde_json::json;

use crate::console::{self, Format, Printing};

pub(super) struct Shown<'a> {
    pub(super) instance: &'a Instance,
    pub(super) objectives: &'a [Objective],
    pub(super) plan: &'a Plan<'a>,
    pub(super) schedules: bool,
}

impl Shown<'_> {
    pub(super) fn print(
        &self,
        printing: &Printing,
        run: serde_json::Value,
        mut front: Table,
    ) -> anyhow::Result<()> {
        const WIDEST_SEQUENCE: usize = 100;
        match printing.format {
            Format::Json => console::print(&format!("{}\n", self.json(run)?))?,
            Format::Csv => {
                printing.print(&if self.schedules { self.all_schedules()? } else { front })?
            }
            Format::Table => {
                for cell in front
                    .rows
                    .iter_mut()
                    .filter_map(|row| row.last_mut())
                    .filter(|cell| cell.text.chars().count() > WIDEST_SEQUENCE)
                {
                    cell.text = cell
                        .text
                        .chars()
                        .take(WIDEST_SEQUENCE / 2)
                        .chain(" … (--format csv has it whole)".chars())
                        .collect();
                }
                printing.print(&front)?;
                if self.schedules {
                    console::print(&format!("\n{}", self.all_schedules()?.text()))?;
                }
            }
        }
        Ok(())
    }

    fn all_schedules(&self) -> Result<Table, Error> {
        let mut all =
            Table::new(["option".into()].into_iter().chain(self.plan.schedule(0)?.columns));
        for option in 0..self.plan.options().len() {
            self.plan
                .schedule(option)?
                .rows
                .into_iter()
                .for_each(|row| all.push([(option + 1).into()].into_iter().chain(row)));
        }
        Ok(all)
    }

    fn json(&self, run: serde_json::Value) -> Result<serde_json::Value, Error> {
        let (instance, plan) = (self.instance, self.plan);
        let solution = |(values, order): &(Vec<f64>, Sequence)| {
            let mut entry = json!({"values": values.iter().map(|&value| Cell::from(value).json()).collect_vec()});
            match order.machines() {
                [] => {
                    entry["sequence"] = order
                        .jobs()
                        .iter()
                        .map(|&job| instance.jobs()[job as usize].name.as_str())
                        .collect()
                }
                _ => entry["operations"] = sequence::write(instance, order).into(),
            }
            entry
        };
        let option = |(index, option): (usize, &(Vec<f64>, Sequence))| {
            let mut entry = solution(option);
            entry["recommended"] = (index == plan.recommended()).into();
            if plan.baseline().is_some() {
                entry["gain_percent"] = plan.gains(&option.0).into();
            }
            if self.schedules {
                entry["schedule"] = plan.schedule(index)?.json();
            }
            Ok::<_, Error>(entry)
        };
        let mut all = json!({"version": 1, "instance": instance.name(), "problem": instance.kind().name(), "objectives": self.objectives.iter().map(|objective| objective.name()).collect_vec()});
        run.as_object().into_iter().flatten().for_each(|(key, value)| all[key] = value.clone());
        plan.baseline().into_iter().for_each(|baseline| all["baseline"] = solution(baseline));
        all["front"] = plan.options().iter().enumerate().map(option).try_collect()?;
        Ok(all)
    }
}
