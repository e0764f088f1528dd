//! The times in a table of setups: a matrix, or rows of from, to and time.

use std::collections::HashSet;

use indexmap::IndexMap;
use itertools::Itertools;

use super::scale::{ONCE, Scale};
use super::table::{SetupsTable, Table};
use crate::input::grid::Row;
use crate::input::number::Spelling;
use crate::instances::TimeUnit;
use crate::instances::clock::DAY;
use crate::instances::setups::Setups;
use crate::instances::sheet::cells::text::Names;
use crate::instances::sheet::cells::words::tokens;
use crate::instances::sheet::cells::{Heading, find_matrix};
use crate::instances::sheet::mapping::Role;
use crate::{DecimalMark, Error};

/// What may stand where a family meets itself.
const EMPTY_DIAGONAL: [&str; 6] = ["", "-", "–", "—", "x", "X"];

/// Where the setups stand in a sheet.
pub(super) struct SetupCells<'a> {
    pub(super) header: Row<'a>,
    /// The corner of a matrix, which may name its machine.
    pub(super) corner: &'a str,
    rows: Vec<Row<'a>>,
    from: usize,
    /// The column that names the family after, unless the header does, and the column of the time.
    targets: Vec<(Option<usize>, usize)>,
    machine: Option<usize>,
    unit: Option<TimeUnit>,
}

impl<'a> SetupCells<'a> {
    pub(super) fn find(
        table: &SetupsTable<'a>,
        families: &HashSet<String>,
        names: &mut Names,
    ) -> Result<Self, Error> {
        let mut cells = match &table.list {
            Some(list) => Self::of_list(list),
            None => Self::of_matrix(table, families, names)?,
        };
        let above = table.sheet.grid.rows().take_while(|row| row.line < cells.header.line);
        let titles = [table.sheet.title.as_str()]
            .into_iter()
            .chain(above.filter_map(|row| Some(row.filled().next()?.1)));
        cells.unit = cells
            .unit
            .or(table.unit)
            .or_else(|| titles.into_iter().find_map(|text| Heading::new(text).unit));
        Ok(cells)
    }

    fn of_list(list: &Table<'a>) -> Self {
        let index = |role| list.get(role).map(|column| column.index);
        let time = list.get(Role::Setup).or(list.get(Role::Time));
        let grid = list.layout.grid;
        Self {
            header: grid.rows().find(|row| row.line == list.layout.line).unwrap_or(grid.row(0)),
            corner: "",
            rows: list.layout.rows.clone(),
            from: index(Role::From).unwrap_or_default(),
            targets: Vec::from_iter(time.map(|time| (index(Role::To), time.index))),
            machine: index(Role::Machine),
            unit: time.and_then(|time| time.unit),
        }
    }

    fn of_matrix(
        table: &SetupsTable<'a>,
        families: &HashSet<String>,
        names: &mut Names,
    ) -> Result<Self, Error> {
        let matrix = find_matrix(&table.sheet.grid, |name| families.contains(&names.of(name))).ok_or_else(|| {
            let some = families.iter().sorted().take(5).join(",");
            let fix = format!("begin with a row such as from,{some}; if another column of the jobs has the families, give it the role family");
            Error::new("no header names the jobs' families", fix).at(1)
        })?;
        matrix.check_shape()?;
        let (header, columns) = (matrix.header, matrix.columns());
        let corner = header.text(columns[0]);
        if ["to", "tofrom"].contains(&tokens(corner).concat().as_str()) {
            let fix = "give a row for the family before and a column for the family after, with `from` in the corner";
            return Err(Error::new(
                "the corner says that the rows are the families set up to",
                fix,
            )
            .at(header.line));
        }
        Ok(Self {
            header,
            corner,
            rows: matrix.rows().collect(),
            from: columns[0],
            targets: columns[1..].iter().map(|&column| (None, column)).collect(),
            machine: None,
            unit: Heading::new(corner).unit,
        })
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The setups by the machine or group of each row, which is empty if the table has no such column.
    pub(super) fn read(
        &self,
        table: &SetupsTable,
        scale: &Scale,
        decimal: Option<DecimalMark>,
        names: &mut Names,
    ) -> Result<IndexMap<String, Setups>, Error> {
        let cells = self
            .rows
            .iter()
            .flat_map(|row| self.targets.iter().map(move |target| row.cell(target.1)));
        let spelling = Spelling::of(cells, table.sheet.grid.origin, decimal);
        // Where the jobs' times have no unit, they are taken to share the table's.
        let unit = self.unit.filter(|_| scale.unit.is_some());
        let mut all: IndexMap<String, Setups> = IndexMap::new();
        let scope = |row: Row| self.machine.map_or("", |machine| row.name(machine)).to_owned();
        for &row in &self.rows {
            let from = names.of(row.name(self.from));
            all.entry(scope(row))
                .or_default()
                .mention(&from)
                .map_err(|error| error.at(row.line))?;
        }
        let mut add = |row: Row, (to, time): (Option<usize>, usize)| {
            let from = names.of(row.name(self.from));
            let to = names.of(to.map_or(self.header.name(time), |to| row.name(to)));
            if from.is_empty() || to.is_empty() {
                return Err(Error::new("a setup has no family", "name every row and column"));
            } else if from == to && EMPTY_DIAGONAL.contains(&row.text(time)) {
                return Ok(());
            }
            let what = || format!("the setup from `{from}` to `{to}`");
            let amount = scale.amount(spelling, row.cell(time), unit, &what)?;
            if scale.has_shifts && amount.unit.is_some_and(|unit| unit.seconds >= DAY) {
                let cause =
                    format!("{} counts days or weeks, and the machines work in shifts", what());
                return Err(Error::new(
                    cause,
                    "give the setups in hours, and name that unit in their table",
                ));
            }
            all.entry(scope(row)).or_default().set(&from, &to, scale.convert(amount, ONCE))
        };
        for (&row, &target) in self.rows.iter().cartesian_product(&self.targets) {
            add(row, target).map_err(|error| error.at(row.line))?;
        }
        Ok(all)
    }
}
