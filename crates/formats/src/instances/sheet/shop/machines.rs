//! A table of machines or of resources: groups, counts, hours, closed days, rates, efficiencies and
//! present families.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_problems::limits;

use super::scale::{ONCE, Scale};
use super::shifts::{closed, closed_entries, shifts, working_day};
use super::values::Values;
use super::work::Length;
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::clock::{DAY, KEPT_DECIMALS};
use crate::instances::dates::DayOrder;
use crate::instances::draft::{Draft, DraftMachine};
use crate::instances::sheet::cells::Heading;
use crate::instances::sheet::cells::text::{Names, is_blank, spelt_twice, without_slips};
use crate::instances::sheet::cells::words::tokens;
use crate::instances::sheet::mapping::Role;

#[derive(Clone)]
pub(super) struct Machine {
    groups: Vec<String>,
    pub(super) details: DraftMachine,
    efficiency: Option<Exact>,
    /// The seconds that it works on a usual day, unless its days differ too much to tell.
    working_day: Option<i64>,
}

/// The time that some work takes with a machine and its resources, each given with its name. A day
/// of work is the shortest of their working days, and each efficiency divides the time.
pub(super) fn time_with(
    members: &[(&str, &Machine)],
    length: Length,
    scale: &Scale,
) -> Result<Exact, Error> {
    let mut time = length.time;
    if length.in_days > Exact::ZERO {
        let mut day = DAY;
        for (name, member) in members {
            day = day.min(member.working_day.ok_or_else(|| {
                let cause = format!(
                    "a time is given in days, and the working days of `{name}` differ in length"
                );
                Error::new(cause, "give the time in hours")
            })?);
        }
        time = time.plus(scale.times(length.in_days, [Exact::whole(day), Exact::whole(DAY)]));
    }
    let efficiencies = members.iter().filter_map(|member| member.1.efficiency);
    Ok(efficiencies.fold(time, |time, ratio| scale.times(time, [Exact::ONE, ratio])))
}

#[derive(Default)]
pub(super) struct Machines {
    by_name: IndexMap<String, Machine>,
    /// Each group as it was first spelt, since a slip would leave a machine out of it.
    spellings: HashMap<String, String>,
}

impl Values<'_> {
    fn text<'r>(&self, row: Row<'r>, role: Role) -> &'r str {
        let text = self.table.get(role).map(|column| row.name(column.index));
        text.filter(|text| !is_blank(text)).unwrap_or_default()
    }

    /// The cost of a unit of the plan's time.
    fn rate(&self, row: Row, owner: &str) -> Result<Option<Exact>, Error> {
        let Some(column) = self.table.get(Role::Rate) else { return Ok(None) };
        let own = column.unit.or(self.table.unit).or(self.scale.bare);
        let ratio =
            self.scale.unit.zip(own).map_or([1, 1], |(plan, own)| [plan.seconds, own.seconds]);
        Ok(self
            .number(row, column, owner)?
            .map(|rate| rate.times(ONCE, ratio).0.round(KEPT_DECIMALS)))
    }

    fn count(&self, row: Row, owner: &str) -> Result<usize, Error> {
        let count = self.table.get(Role::Count).map(|column| self.number(row, column, owner));
        let count = count.transpose()?.flatten().unwrap_or(Exact::ONE);
        if count.decimals() > 0 {
            return Err(Error::new(
                format!("the count of {owner} is {count}"),
                "use a whole number of machines",
            ));
        }
        Error::check_limit("machines", count.scaled(0) as usize, limits::MACHINES)?;
        Ok(count.scaled(0) as usize)
    }

    fn machine(
        &self,
        row: Row,
        owner: &str,
        day_order: DayOrder,
        names: &mut Names,
    ) -> Result<Machine, Error> {
        let hours = self.text(row, Role::Hours);
        let details = DraftMachine {
            shifts: shifts(hours, self.scale)?,
            closed: closed(
                self.text(row, Role::Closed),
                self.scale,
                day_order,
                self.table.layout.grid,
            )?,
            rate: self.rate(row, owner)?,
            initial: Some(names.of(self.text(row, Role::Family)))
                .filter(|family| !family.is_empty()),
            ..DraftMachine::default()
        };
        let groups =
            self.text(row, Role::Group).split([',', ';']).map(|group| names.of(group.trim()));
        let efficiency =
            self.table.get(Role::Efficiency).map(|column| self.efficiency(row, column, owner));
        Ok(Machine {
            groups: groups.filter(|group| !group.is_empty()).collect(),
            details,
            efficiency: efficiency.transpose()?.flatten(),
            working_day: working_day(hours),
        })
    }
}

impl Machines {
    /// It is `None` if there is no table.
    pub(super) fn read(tables: &[Values], names: &mut Names) -> Result<Option<Self>, Error> {
        let mut all = Self::default();
        tables.iter().try_for_each(|values| all.add(values, names))?;
        Ok((!tables.is_empty()).then_some(all))
    }

    fn add(&mut self, values: &Values, names: &mut Names) -> Result<(), Error> {
        let rows = &values.table.layout.rows;
        let closures = rows.iter().flat_map(|&row| closed_entries(values.text(row, Role::Closed)));
        let day_order = values.scale.day_order.learn(closures.flatten());
        rows.iter().try_for_each(|&row| {
            self.add_row(values, row, day_order, names)
                .map_err(|error| values.table.spot(row.line).locate(error))
        })
    }

    /// A count above 1 makes `Oven 1`, `Oven 2` and so on, in a group `Oven`.
    fn add_row(
        &mut self,
        values: &Values,
        row: Row,
        day_order: DayOrder,
        names: &mut Names,
    ) -> Result<(), Error> {
        const FIX: &str = "give each one row, with ; between its shifts";
        let role = values.table.kind.member().unwrap_or(Role::Machine);
        let what = role.name();
        let name = names.of(values.text(row, role));
        if name.is_empty() {
            return Err(Error::new(format!("a {what} has no name"), FIX));
        }
        let owner = format!("{what} `{name}`");
        let mut machine = values.machine(row, &owner, day_order, names)?;
        for group in &machine.groups {
            let first = self.spellings.entry(without_slips(group)).or_insert_with(|| group.clone());
            if first != group {
                return Err(spelt_twice("group", first, group));
            }
        }
        let count = values.count(row, &owner)?;
        machine.groups.extend((count > 1).then(|| name.clone()));
        for copy in 1..=count {
            let own = if count > 1 { format!("{name} {copy}") } else { name.clone() };
            if self.by_name.insert(own.clone(), machine.clone()).is_some() {
                return Err(Error::new(format!("{what} `{own}` is repeated"), FIX));
            }
        }
        Error::check_limit("machines", self.by_name.len(), limits::MACHINES)
    }

    pub(super) fn all(&self) -> Vec<String> {
        self.by_name.keys().cloned().collect()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Machine> {
        self.by_name.get(name)
    }

    /// The machines of a group, or the one of that name.
    pub(super) fn named(&self, name: &str) -> Vec<String> {
        let matching = |fits: &dyn Fn(&str) -> bool| {
            let members = self.by_name.iter().filter(|(name, machine)| {
                fits(name) || machine.groups.iter().any(|group| fits(group))
            });
            members.map(|machine| machine.0.clone()).collect_vec()
        };
        let exact = matching(&|known| known == name);
        if !exact.is_empty() {
            return exact;
        }
        // A flow shop's heading may have the name in another case, or with its unit.
        let heading = Heading::new(name);
        let word = if heading.unit.is_some() { heading.word } else { tokens(name).concat() };
        matching(&|known| tokens(known).concat() == word)
    }

    pub(super) fn require(&self, name: &str) -> Result<Vec<String>, Error> {
        Some(self.named(name)).filter(|found| !found.is_empty()).ok_or_else(|| {
            Error::new(
                format!("`{name}` is no machine or group of the machines table"),
                format!(
                    "add a row for it there with a count above 0, or correct its name (the table has: {})",
                    self.by_name.keys().take(20).join(", ")
                ),
            )
        })
    }

    /// Gives the draft's machines what the table says of them.
    pub(super) fn describe(&self, draft: &mut Draft) {
        for (name, details) in draft.machines.iter().zip(&mut draft.details) {
            *details =
                self.by_name.get(name).map(|machine| machine.details.clone()).unwrap_or_default();
        }
        let is_used = |name: &String| {
            draft.machines.contains(name) || draft.resources.iter().any(|own| own.0 == *name)
        };
        let idle = self.by_name.keys().filter(|name| !is_used(name)).join(", ");
        draft.notes.extend((!idle.is_empty()).then(|| format!("no job uses {idle}")));
    }
}
