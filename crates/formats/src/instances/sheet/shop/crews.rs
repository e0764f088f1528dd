//! From the cells that name people and tools to the sets of them that could do an operation.

use std::collections::HashMap;

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::limits;

use super::machines::{Machine, Machines};
use super::places::check_spelling;
use super::table::{Column, Spot, Table};
use crate::Error;
use crate::input::grid::Row;
use crate::instances::draft::DraftMachine;
use crate::instances::sheet::cells::text::{Names, is_blank, without_point_zero};
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::mapping::Role;

/// The sets of resources that one row may offer, before those that need someone twice are dropped.
const MOST_CREWS: usize = 100_000;

/// The filled cells of a row that name resources, each with the index of its column.
pub(super) type Needs<'a> = Vec<(usize, &'a str)>;

pub(super) fn needs<'a>(table: &Table, row: Row<'a>) -> Needs<'a> {
    let cells = table.with(Role::Resource).map(|column| (column.index, row.name(column.index)));
    cells.filter(|cell| !is_blank(cell.1)).collect()
}

pub(super) struct Crews<'a> {
    /// The tables that may describe a resource: that of resources, and then that of machines.
    tables: Vec<&'a Machines>,
    /// The resources in use, each with the row that first named it.
    names: IndexSet<String>,
    spots: Vec<Spot<'a>>,
    /// The columns of which the tables describe some name, and so must describe all.
    listed: Vec<(&'a str, usize)>,
    known: HashMap<Needs<'a>, Vec<Vec<usize>>>,
}

impl<'a> Crews<'a> {
    pub(super) fn new(
        work: impl Iterator<Item = &'a Table<'a>>,
        tables: Vec<&'a Machines>,
    ) -> Self {
        let mut crews = Self {
            tables,
            names: IndexSet::new(),
            spots: Vec::new(),
            listed: Vec::new(),
            known: HashMap::new(),
        };
        for table in work {
            let is_listed = |column: &&Column| {
                let mut names = table
                    .layout
                    .cells(column.index)
                    .unique()
                    .flat_map(|cell| crews.split(cell))
                    .flatten();
                names.any(|name| crews.members(name).is_some())
            };
            let listed = table.with(Role::Resource).filter(is_listed).collect_vec();
            crews
                .listed
                .extend(listed.into_iter().map(|column| (table.sheet.name.as_str(), column.index)));
        }
        crews
    }

    /// The resources of a group, or the one of that name, if a table has it.
    fn members(&self, name: &str) -> Option<Vec<String>> {
        self.tables
            .iter()
            .map(|table| table.named(without_point_zero(name)))
            .find(|found| !found.is_empty())
    }

    /// A cell's needs, each a choice of names: `Ann, Bob + Jig` needs Ann or Bob, and the jig.
    fn split(&self, cell: &'a str) -> Vec<Vec<&'a str>> {
        if self.members(cell).is_some() {
            return vec![vec![cell]];
        }
        let is_known = |name: &str| self.members(name.trim()).is_some();
        let choice = |need: &'a str| {
            let has_slashes = need.split('/').all(is_known)
                || (self.tables.is_empty() && !need.contains(|c: char| c.is_ascii_digit()));
            let or = need
                .split(' ')
                .find(|word| is_in("or", word))
                .map_or("\n".into(), |word| format!(" {word} "));
            let parts = need
                .split(|c| ",;|\n".contains(c) || (c == '/' && has_slashes))
                .flat_map(|part| part.split(&or).collect_vec());
            parts.map(str::trim).filter(|name| !name.is_empty()).collect_vec()
        };
        cell.split('+')
            .flat_map(|need| need.split(" & "))
            .map(choice)
            .filter(|names| !names.is_empty())
            .collect()
    }

    fn indices(
        &mut self,
        name: &str,
        is_listed: bool,
        spot: Spot<'a>,
        names: &mut Names,
    ) -> Result<Vec<usize>, Error> {
        let name = names.of(name);
        let members = match self.members(&name) {
            Some(members) => members,
            None if name == "?" || is_in("undecided", &name.to_lowercase()) => {
                let fix = "list those who could do it, name their group, or leave the cell empty";
                return Err(Error::new(format!("`{name}` is no person or tool"), fix));
            }
            None if is_listed => {
                let fix = "add a row for it there with a count above 0, or correct its name";
                return Err(Error::new(
                    format!("`{name}` is no resource or group of the resources table"),
                    fix,
                ));
            }
            None => vec![without_point_zero(&name).into()],
        };
        let indices = members.into_iter().map(|member| self.names.insert_full(member).0).collect();
        self.spots.resize(self.names.len(), spot);
        Error::check_limit("resources", self.names.len(), limits::RESOURCES).map(|()| indices)
    }

    /// Each set of resources that meets a row's needs. With no needs it is one empty set.
    pub(super) fn of(
        &mut self,
        needs: &Needs<'a>,
        spot: Spot<'a>,
        names: &mut Names,
    ) -> Result<Vec<Vec<usize>>, Error> {
        if let Some(crews) = self.known.get(needs) {
            return Ok(crews.clone());
        }
        let mut crews = vec![Vec::new()];
        for &(column, cell) in needs {
            let is_listed = self.listed.contains(&(spot.sheet.name.as_str(), column));
            for choice in self.split(cell) {
                let options = choice
                    .into_iter()
                    .map(|name| self.indices(name, is_listed, spot, names))
                    .flatten_ok();
                let options: Vec<usize> = options.try_collect()?;
                Error::check_limit(
                    "ways to staff one operation",
                    crews.len() * options.len(),
                    MOST_CREWS,
                )?;
                let pairs = crews
                    .iter()
                    .cartesian_product(&options)
                    .filter(|(crew, next)| !crew.contains(*next));
                crews = pairs
                    .map(|(crew, &next)| crew.iter().copied().chain([next]).sorted().collect_vec())
                    .unique()
                    .collect();
            }
        }
        if crews.is_empty() {
            let cause = "the row needs one person or tool twice at the same time";
            return Err(Error::new(cause, "name another, or give the group more members"));
        }
        self.known.insert(needs.clone(), crews.clone());
        Ok(crews)
    }

    /// A resource's name and what a table says of it, if one does.
    pub(super) fn described(&self, resource: usize) -> Option<(&str, &'a Machine)> {
        let name = self.names[resource].as_str();
        Some((name, self.tables.iter().find_map(|table| table.get(name))?))
    }

    /// The resources in use, with their calendars.
    pub(super) fn resources(&self) -> Result<Vec<(String, DraftMachine)>, Error> {
        check_spelling(self.names.iter().map(String::as_str).zip(self.spots.iter().copied()))?;
        let details = |resource| {
            self.described(resource).map(|found| found.1.details.clone()).unwrap_or_default()
        };
        Ok(self.names.iter().cloned().zip((0..).map(details)).collect())
    }
}
