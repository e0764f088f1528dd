//! The counts and the work of a shop, for a planner to check against the workbook.

use std::fmt;

use itertools::Itertools;
use paretolab_formats::instances::{Account, TimeUnit};
use paretolab_formats::output::{Cell, Table, printable};
use paretolab_problems::Instance;
use serde_json::json;

const JSON_VERSION: u32 = 1;
const SECONDS_IN_HOUR: i64 = 3600;
/// A terminal gets so many machines, and so many steps of the example.
const MOST_LINES: usize = 60;
pub(super) const EXAMPLE_LEAD: &str = "One order worked through";

/// The work for one machine, in the instance's inner units.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    /// Of the operations that no other machine can do.
    own: i64,
    /// Its equal share of the operations that have a choice.
    shared: f64,
}

/// Rows in, jobs and operations out, and the work for each machine. Work is each operation's shortest
/// time, with its fixed setup and without changeovers. It displays as the text of `solve --dry-run`.
#[derive(Clone, Debug)]
pub struct Totals<'a> {
    instance: &'a Instance,
    unit: Option<TimeUnit>,
    account: Option<&'a Account>,
    work: i64,
    loads: Vec<Load>,
    has_choices: bool,
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl<'a> Totals<'a> {
    /// Only a sheet has an `account`.
    #[doc(hidden)]
    pub fn new(
        instance: &'a Instance,
        unit: Option<TimeUnit>,
        account: Option<&'a Account>,
    ) -> Self {
        let loads = vec![Load::default(); instance.machines().len()];
        let mut totals = Self { instance, unit, account, work: 0, loads, has_choices: false };
        for choices in (0..instance.jobs().len()).flat_map(|job| instance.route(job)) {
            let shortest = choices.iter().map(|choice| choice.time).min().unwrap_or(0);
            totals.work += shortest;
            if let [only] = &choices[..] {
                totals.loads[only.machine].own += shortest;
                continue;
            }
            totals.has_choices = true;
            for choice in &choices {
                totals.loads[choice.machine].shared += shortest as f64 / choices.len() as f64;
            }
        }
        totals
    }

    fn in_user_units(&self, time: f64) -> f64 {
        time / 10f64.powi(self.instance.units().time_decimals as i32)
    }

    /// A time for the table. Days and weeks stay as they are, since a working day is not 24 hours.
    fn shown(&self, time: f64) -> Cell {
        let seconds = self.unit.map_or(SECONDS_IN_HOUR, TimeUnit::seconds).min(SECONDS_IN_HOUR);
        Cell::fixed(self.in_user_units(time) * seconds as f64 / SECONDS_IN_HOUR as f64, 2)
    }

    fn shown_unit(&self) -> String {
        match self.unit {
            Some(unit) if unit.seconds() > SECONDS_IN_HOUR => format!(" ({unit})"),
            Some(_) => " (hours)".into(),
            None => String::new(),
        }
    }

    /// A row for each machine, with its work: in hours, unless the times have a longer unit or none.
    pub fn machines(&self) -> Table {
        let headings = ["work", "only here", "share of choices"];
        let headings = &headings[..if self.has_choices { 3 } else { 1 }];
        let headings = headings.iter().map(|heading| format!("{heading}{}", self.shown_unit()));
        let mut table = Table::new(["machine".into()].into_iter().chain(headings));
        for (name, load) in self.instance.machines().iter().zip(&self.loads) {
            let times = [load.own as f64 + load.shared, load.own as f64, load.shared];
            let cells = [name.into()].into_iter().chain(times.map(|time| self.shown(time)));
            table.push(cells.take(table.columns.len()));
        }
        table
    }

    /// Pairs of a lead and a sentence.
    #[doc(hidden)]
    pub fn facts(&self) -> Vec<(String, String)> {
        let instance = self.instance;
        let rows = self.account.map(|account| {
            account.rows.iter().map(|(table, rows)| format!("{rows} of {table}")).join(", ")
        });
        let done = self.account.map(|account| {
            let counts = [(account.done_jobs, "job"), (account.done_operations, "operation")];
            let counts = counts.into_iter().filter(|count| count.0 > 0);
            counts.map(|(count, noun)| counted(count, noun)).join(" and ")
        });
        let size = format!(
            "{} with {}, on {}",
            counted(instance.jobs().len(), "job"),
            counted(instance.operation_count(), "operation"),
            counted(instance.machines().len(), "machine")
        );
        let mut work = instance.units().time(self.work).to_string();
        work.extend(self.unit.map(|unit| format!(" {unit}")));
        if self.unit.is_some_and(|unit| unit.seconds() < SECONDS_IN_HOUR) {
            work += &format!(" ({} hours)", self.shown(self.work as f64).text);
        }
        work.extend(instance.has_setups().then_some(", without changeovers"));
        let choices = self.has_choices.then(|| {
            "an operation with a choice of machines counts at its shortest time, in equal shares for them".into()
        });
        let facts = [
            ("Rows read", rows),
            ("Done, and left out", done.filter(|done| !done.is_empty())),
            ("To plan", Some(size)),
            ("Work", Some(work)),
            ("Choices", choices),
        ];
        facts.into_iter().filter_map(|(lead, text)| Some((lead.into(), text?))).collect()
    }

    /// The first order worked through, with a line for each operation.
    #[doc(hidden)]
    pub fn example(&self) -> &[String] {
        self.account.map_or(&[], |account| &account.example)
    }

    /// What `solve --dry-run --format json` prints. All its times are in `time_unit`.
    pub fn to_json(&self) -> String {
        let instance = self.instance;
        let time = |time: f64| Cell::from(self.in_user_units(time)).json();
        let loads = instance.machines().iter().zip(&self.loads).map(|(name, load)| {
            json!({"machine": name, "work": time(load.own as f64 + load.shared), "shared": time(load.shared)})
        });
        let account = self.account.cloned().unwrap_or_default();
        let rows = account.rows.iter().map(|(table, rows)| json!({"table": table, "rows": rows}));
        json!({
            "version": JSON_VERSION,
            "instance": instance.name(),
            "problem": instance.kind().name(),
            "jobs": instance.jobs().len(),
            "operations": instance.operation_count(),
            "machines": instance.machines(),
            "work": time(self.work as f64),
            "time_unit": self.unit.map(|unit| unit.to_string()),
            "machine_work": loads.collect_vec(),
            "tables": rows.collect_vec(),
            "done_jobs": account.done_jobs,
            "done_operations": account.done_operations,
            "example": account.example,
        })
        .to_string()
    }
}

/// Writes the first few lines, indented, and counts the rest.
fn write_some<'a>(
    formatter: &mut fmt::Formatter,
    mut lines: impl Iterator<Item = &'a str>,
) -> fmt::Result {
    for line in lines.by_ref().take(MOST_LINES) {
        writeln!(formatter, "  {}", printable(line))?;
    }
    match lines.count() {
        0 => Ok(()),
        more => writeln!(formatter, "  and {more} more"),
    }
}

impl fmt::Display for Totals<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (lead, text) in self.facts() {
            writeln!(formatter, "{lead}: {}", printable(&text))?;
        }
        write_some(formatter, self.machines().text().lines())?;
        if !self.example().is_empty() {
            writeln!(formatter, "{EXAMPLE_LEAD}:")?;
        }
        write_some(formatter, self.example().iter().map(String::as_str))
    }
}
