//! `list`.

use crate::algorithms::Registry;
use crate::formats::output::Table;
use crate::indicators::Indicator;
use crate::problems::{Objective, ProblemKind};
use crate::study::presets;
use itertools::Itertools;

use crate::command_line::console::{self, Format, Printing};

#[derive(clap::Args)]
pub struct List {
    #[command(flatten)]
    printing: Printing,
}

impl List {
    pub fn run(self) -> anyhow::Result<()> {
        let mut table = Table::new(["kind", "name", "description"]);
        let mut add = |kind: &str, name: &str, description: &str| {
            table.push([kind, name, description].map(Into::into))
        };
        ProblemKind::ALL.iter().for_each(|kind| add("problem", kind.name(), kind.description()));
        Objective::ALL
            .iter()
            .for_each(|objective| add("objective", objective.name(), objective.description()));
        for about in Registry::default().iter() {
            add(
                "algorithm",
                about.name,
                &format!(
                    "{}{}",
                    about.summary,
                    if about.one_objective { " (one objective)" } else { "" }
                ),
            );
            for parameter in about.parameters {
                add(
                    "parameter",
                    &format!("{}.{}", about.name, parameter.name()),
                    &format!(
                        "{} (default {}; {})",
                        parameter.meaning(),
                        parameter.default(),
                        parameter.allowed()
                    ),
                );
            }
        }
        for indicator in Indicator::ALL {
            add(
                "indicator",
                indicator.name(),
                &format!(
                    "{}; {} is better",
                    indicator.description(),
                    if indicator.higher_is_better() { "higher" } else { "lower" }
                ),
            );
        }
        presets().for_each(|(name, description)| add("preset", name, description));
        if self.printing.format != Format::Table {
            return Ok(self.printing.print(&table)?);
        }
        let rows = table.rows.iter().chunk_by(|row| row[0].text.replace("parameter", "algorithm"));
        let line = |row: &Vec<crate::formats::output::Cell>| match row[1].text.split_once('.') {
            Some((_, parameter)) => format!("      {parameter:19}{}\n", row[2].text),
            None => format!("  {:21}{}\n", row[1].text, row[2].text),
        };
        Ok(console::print(
            &rows
                .into_iter()
                .map(|(kind, rows)| format!("{kind}s\n{}", rows.map(line).join("")))
                .join("\n"),
        )?)
    }
}
