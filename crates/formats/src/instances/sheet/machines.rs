//! The machines table: groups, hours, closed days, rates and present families.

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_problems::limits;

use super::layout::is_blank;
use super::shifts::{closed, closed_entries, shifts};
use super::values::Values;
use super::words::{Heading, Names, is_in, tokens};
use crate::input::grid::{Grid, Row};
use crate::input::header::Table;
use crate::input::number::{Exact, Spelling};
use crate::instances::clock::KEPT_DECIMALS;
use crate::instances::draft::{Draft, DraftMachine};
use crate::{DecimalMark, Error};

/// The lists of `words.txt` that head its other columns.
const PARTS: [&str; 5] = ["group", "shifts", "closed", "rate", "present-family"];

pub(super) struct Machines {
    /// Each with its groups.
    machines: IndexMap<String, (Vec<String>, DraftMachine)>,
    pub(super) warnings: Vec<String>,
}

fn part_of(heading: &str) -> Option<usize> {
    let words = [
        tokens(heading).concat(),
        Heading::new(heading).word,
        tokens(heading).into_iter().next().unwrap_or_default(),
    ];
    words.iter().find_map(|word| PARTS.iter().position(|list| is_in(list, word)))
}

/// Its first heading is a word for machines. A sheet whose name is one, or a file of its own, needs less.
pub(super) fn find(grid: &Grid, is_named: bool) -> Option<Table<'_>> {
    let is_header = |row: Row| {
        let kinds = row.filled().take(100).map(|cell| Heading::new(cell.1).kind).collect_vec();
        let has_parts = row.filled().take(100).skip(1).any(|cell| part_of(cell.1).is_some());
        let is_other = row.filled().take(100).any(|cell| is_in("from", &tokens(cell.1).concat()));
        match kinds.first() {
            Some(&"machine") if !is_other => is_named || (has_parts && !kinds.contains(&"job")),
            _ => is_named && has_parts,
        }
    };
    // A title may be the very word.
    let rows = grid.rows().take(20).positions(is_header);
    rows.min_by_key(|&row| grid.row(row).filled().count() < 2).map(|header| Table::at(grid, header))
}

impl Machines {
    pub(super) fn read(
        table: &Table,
        values: &Values,
        decimal: Option<DecimalMark>,
        names: &mut Names,
    ) -> Result<Self, Error> {
        table.check_shape()?;
        let header = table.header;
        let columns = table.columns();
        let first = header
            .filled()
            .find(|cell| Heading::new(cell.1).kind == "machine")
            .map_or(columns[0], |cell| cell.0);
        let mut parts = [usize::MAX; PARTS.len()];
        let mut warnings = Vec::new();
        for &column in columns.iter().filter(|&&column| column != first) {
            match part_of(header.text(column)).filter(|&part| parts[part] == usize::MAX) {
                Some(part) => parts[part] = column,
                None => warnings.push(format!("the plan ignores `{}` in the machines table, which knows group, hours, closed, rate and family", header.text(column))),
            }
        }
        let [groups, hours, closures, rates, families] = parts;
        let spelling =
            Spelling::of(table.rows().map(|row| row.cell(rates)), table.grid.origin, decimal);
        let day_order = values
            .day_order
            .learn(table.rows().flat_map(|row| closed_entries(row.text(closures))).flatten());
        let rate_unit = tokens(header.text(rates)).iter().find_map(|word| {
            super::words::unit_of(word)
                .or((word == "hourly" || word == "stundensatz").then(|| "h".parse().ok()).flatten())
        });
        let per_time =
            values.unit.zip(rate_unit).map_or([1, 1], |(plan, own)| [plan.seconds, own.seconds]);
        let mut machines = IndexMap::new();
        for row in table.rows() {
            let text = |column: usize| {
                Some(row.name(column)).filter(|text| !is_blank(text)).unwrap_or_default()
            };
            let name = names.of(row.name(first));
            let mut entry = || {
                let rate = (!text(rates).is_empty())
                    .then(|| spelling.nearest(row.cell(rates), &|| format!("the rate of `{name}`")))
                    .transpose()?;
                let details = DraftMachine {
                    shifts: shifts(text(hours), values)?,
                    closed: closed(text(closures), values, day_order)?,
                    rate: rate.map(|(rate, _)| {
                        rate.times(Exact::whole(1), per_time).0.round(KEPT_DECIMALS)
                    }),
                    initial: Some(names.of(text(families))).filter(|family| !family.is_empty()),
                    ..DraftMachine::default()
                };
                let groups = text(groups)
                    .split([',', ';'])
                    .map(|group| names.of(group.trim()))
                    .filter(|group| !group.is_empty());
                Ok::<_, Error>((groups.collect(), details))
            };
            let entry = entry().map_err(|error| error.at(row.line))?;
            if name.is_empty() || machines.insert(name.clone(), entry).is_some() {
                let fault = if name.is_empty() {
                    "a machine has no name".into()
                } else {
                    format!("machine `{name}` is repeated")
                };
                return Err(Error::new(
                    fault,
                    "give each machine one row, with ; between its shifts",
                )
                .at(row.line));
            }
            Error::check_limit("machines", machines.len(), limits::MACHINES)?;
        }
        Ok(Self { machines, warnings })
    }

    pub(super) fn all(&self) -> Vec<String> {
        self.machines.keys().cloned().collect()
    }

    /// The machines of a group, or the one of that name.
    pub(super) fn named(&self, name: &str) -> Vec<String> {
        let matching = |fits: &dyn Fn(&str) -> bool| {
            let members = self.machines.iter().filter(|(machine, (groups, _))| {
                fits(machine) || groups.iter().any(|group| fits(group))
            });
            members.map(|machine| machine.0.clone()).collect_vec()
        };
        let exact = matching(&|known| known == name);
        if !exact.is_empty() {
            return exact;
        }
        // As a heading may have it: in another case, or with its unit.
        let heading = Heading::new(name);
        let word = if heading.unit.is_some() { heading.word } else { heading.tokens.concat() };
        matching(&|known| tokens(known).concat() == word)
    }

    pub(super) fn require(&self, name: &str) -> Result<Vec<String>, Error> {
        Some(self.named(name)).filter(|found| !found.is_empty()).ok_or_else(|| {
            Error::new(
                format!("`{name}` is no machine or group of the machines table"),
                format!(
                    "add a row for it there, or correct its name (the table has: {})",
                    self.machines.keys().take(20).join(", ")
                ),
            )
        })
    }

    /// Gives the draft's machines what the table says of them.
    pub(super) fn describe(&self, draft: &mut Draft) {
        for (name, details) in draft.machines.iter().zip(&mut draft.details) {
            *details = self.machines.get(name).map(|machine| machine.1.clone()).unwrap_or_default();
        }
        let idle = self.machines.keys().filter(|name| !draft.machines.contains(name)).join(", ");
        draft.notes.extend((!idle.is_empty()).then(|| format!("no job uses {idle}")));
    }
}
