//! `list`.

use crate::Error;
use crate::algorithms::Registry;
use crate::formats::output::Table;
use crate::indicators::Indicator;
use crate::problems::{Objective, ProblemKind};
use crate::study::presets;
use itertools::Itertools;

use crate::command_line::console::{self, Format, Printing};

/// The overview's lines of names fit a terminal of this many columns.
const OVERVIEW_WIDTH: usize = 80;
const TOPIC_WIDTH: usize = 12;

const HOW_TO_SEE_MORE: &str = "
Describe a topic:                 paretolab list objectives
Describe a name, with parameters: paretolab list nsga2
Describe everything:              paretolab list all
";

#[derive(clap::Args)]
pub struct List {
    /// problems, objectives, algorithms, parameters, indicators, presets, all, or a name such as nsga2
    /// [default: an overview of the names; all, for CSV and JSON]
    #[arg(value_name = "TOPIC|NAME")]
    wanted: Option<String>,
    #[command(flatten)]
    printing: Printing,
}

struct Entry {
    kind: &'static str,
    /// A parameter's name follows its algorithm's, as in `nsga2.population`.
    name: String,
    description: String,
}

impl List {
    pub fn run(self) -> anyhow::Result<()> {
        let mut entries = entries();
        if let Some(wanted) = &self.wanted {
            let lowercase = wanted.to_lowercase();
            entries.retain(|entry| entry.answers(&lowercase));
            if entries.is_empty() {
                let cause = format!("`{wanted}` is not a topic or a name");
                return Err(Error::input(cause, "run `paretolab list` to see them all").into());
            }
        }
        match (self.printing.format, &self.wanted) {
            (Format::Table, None) => console::print(&overview(&entries))?,
            (Format::Table, Some(_)) => console::print(&descriptions(&entries))?,
            _ => self.printing.print(&table(&entries))?,
        }
        Ok(())
    }
}

impl Entry {
    /// Whether `wanted` is this entry's topic, its name or, for a parameter, its algorithm.
    fn answers(&self, wanted: &str) -> bool {
        let is_of_topic = wanted.strip_suffix('s').unwrap_or(wanted) == self.kind;
        let is_named = self.name == wanted || self.name.split('.').any(|part| part == wanted);
        let is_alias = self.kind == "indicator"
            && wanted.parse::<Indicator>().is_ok_and(|indicator| indicator.name() == self.name);
        wanted == "all" || is_of_topic || is_named || is_alias
    }
}

fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut add = |kind, name: &str, description: &str| {
        entries.push(Entry { kind, name: name.into(), description: description.into() });
    };
    for problem in ProblemKind::ALL {
        add("problem", problem.name(), problem.description());
    }
    for objective in Objective::ALL {
        add("objective", objective.name(), objective.description());
    }
    for about in Registry::default().iter() {
        let limit = if about.one_objective { " (one objective)" } else { "" };
        add("algorithm", about.name, &format!("{}{limit}", about.summary));
        for parameter in about.parameters {
            let (default, allowed) = (parameter.default(), parameter.allowed());
            let description = format!("{} (default {default}; {allowed})", parameter.meaning());
            add("parameter", &format!("{}.{}", about.name, parameter.name()), &description);
        }
    }
    for indicator in Indicator::ALL {
        let better = if indicator.higher_is_better() { "higher" } else { "lower" };
        let description = format!("{}; {better} is better", indicator.description());
        add("indicator", indicator.name(), &description);
    }
    presets().for_each(|(name, description)| add("preset", name, description));
    entries
}

fn overview(entries: &[Entry]) -> String {
    let topics = entries.iter().filter(|entry| entry.kind != "parameter");
    let mut lines = Vec::new();
    for (kind, entries) in &topics.chunk_by(|entry| entry.kind) {
        let mut line = format!("{:TOPIC_WIDTH$}", format!("{kind}s"));
        for Entry { name, .. } in entries {
            if line.len() + name.len() > OVERVIEW_WIDTH {
                lines.push(std::mem::replace(&mut line, " ".repeat(TOPIC_WIDTH)));
            }
            line += &format!("{name}  ");
        }
        lines.push(line);
    }
    format!("{}\n{HOW_TO_SEE_MORE}", lines.iter().map(|line| line.trim_end()).join("\n"))
}

fn descriptions(entries: &[Entry]) -> String {
    // Parameters stand under their algorithms where those are shown, and by their full names otherwise.
    let has_algorithms = entries.iter().any(|entry| entry.kind == "algorithm");
    let topic = |entry: &&Entry| match entry.kind {
        "parameter" if has_algorithms => "algorithm",
        kind => kind,
    };
    let line = |Entry { name, description, .. }: &Entry| match name.split_once('.') {
        Some((_, parameter)) if has_algorithms => format!("      {parameter:18} {description}\n"),
        Some(_) => format!("  {name:34} {description}\n"),
        None => format!("  {name:20} {description}\n"),
    };
    let topics = entries.iter().chunk_by(topic);
    topics
        .into_iter()
        .map(|(kind, entries)| format!("{kind}s\n{}", entries.map(line).join("")))
        .join("\n")
}

fn table(entries: &[Entry]) -> Table {
    let mut table = Table::new(["kind", "name", "description"]);
    for Entry { kind, name, description } in entries {
        table.push([*kind, name, description].map(Into::into));
    }
    table
}
