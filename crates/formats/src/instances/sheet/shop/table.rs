//! A sheet whose columns have the roles that the mapping gives them.

use itertools::Itertools;

use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::TimeUnit;
use crate::instances::sheet::cells::text::fault;
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::cells::{Layout, Sheet};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

pub(crate) struct Column {
    pub(crate) index: usize,
    pub(crate) name: String,
    /// Its heading, which in a flow shop names the machine.
    pub(crate) label: String,
    pub(crate) role: Role,
    pub(crate) unit: Option<TimeUnit>,
    /// The number of pieces that its times are for, unless they are for the whole job.
    pub(crate) pieces: Option<Exact>,
    /// For a status: the values that mean done, if the mapping lists them.
    pub(crate) done: Option<Vec<String>>,
    /// For a status: the values that mean open work, if the mapping lists them.
    pub(crate) open: Vec<String>,
    /// For a setup in a flow shop: the index of its machine's column.
    pub(crate) stage: Option<usize>,
    /// Why it is left out.
    pub(crate) reason: Option<&'static str>,
}

pub(crate) struct Table<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) kind: Kind,
    pub(crate) layout: Layout<'a>,
    /// The unit of those times that name none themselves.
    pub(crate) unit: Option<TimeUnit>,
    /// Whether a job's rows are the machines that could do it, and not its operations.
    pub(crate) rows_are_machines: bool,
    pub(crate) columns: Vec<Column>,
}

/// A table of setups, which is a matrix unless it has the columns of a list.
pub(crate) struct SetupsTable<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) list: Option<Table<'a>>,
}

/// All the tables that a mapping names.
#[derive(Default)]
pub(crate) struct Tables<'a> {
    pub(crate) plain: Vec<Table<'a>>,
    pub(crate) setups: Vec<SetupsTable<'a>>,
}

impl<'a> Tables<'a> {
    pub(crate) fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Table<'a>> + Clone {
        self.plain.iter().filter(move |table| table.kind == kind)
    }

    /// The orders, the operations and the routings.
    pub(crate) fn of_jobs(&self) -> impl Iterator<Item = &Table<'a>> + Clone {
        self.plain.iter().filter(|table| table.kind.member().is_none())
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.of_jobs().any(|table| table.has(role))
    }
}

/// A row of a sheet, to which an error can point.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) line: usize,
}

impl Spot<'_> {
    pub(crate) fn locate(self, error: Error) -> Error {
        self.sheet.locate(error.at(self.line))
    }
}

impl<'a> Table<'a> {
    pub(crate) fn with(&self, role: Role) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(move |column| column.role == role)
    }

    pub(crate) fn get(&self, role: Role) -> Option<&Column> {
        self.with(role).next()
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.get(role).is_some()
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape::of(self.has(Role::Stage), self.has(Role::Machine))
    }

    pub(crate) fn spot(&self, line: usize) -> Spot<'a> {
        Spot { sheet: self.sheet, line }
    }

    /// An error about the header.
    pub(crate) fn refuse(&self, cause: String, fix: impl Into<String>) -> Error {
        self.spot(self.layout.line).locate(Error::new(cause, fix))
    }

    pub(crate) fn lacks(&self, what: &str, role: Role) -> Error {
        self.refuse(
            format!("no column gives {what}; the columns are {}", self.layout.listed()),
            format!(
                "give one the role `{}`, in the mapping or with {}",
                role.name(),
                role.flag("HEADING")
            ),
        )
    }

    /// The column that gives the unit of another's cells. Of several, each belongs to its neighbour.
    pub(crate) fn unit_column(&self, of: &Column) -> Option<&Column> {
        let is_timed = |column: &Column| column.role.is_duration() || column.role == Role::Speed;
        if of.unit.is_some() || !is_timed(of) {
            return None;
        }
        let units = self.with(Role::Unit);
        let first = units.clone().next()?;
        let stand_before = self
            .columns
            .iter()
            .filter(|column| is_timed(column))
            .all(|time| first.index < time.index);
        match stand_before {
            true => units.filter(|unit| unit.index < of.index).last(),
            false if units.clone().count() == 1 => Some(first),
            false => units.into_iter().find(|unit| unit.index > of.index),
        }
    }

    /// Refuses roles that make no table of this kind, and cells that hold a spreadsheet's errors.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let used = || self.columns.iter().filter(|column| column.role != Role::Ignore);
        let may_repeat = |role: Role| role.may_repeat() && self.kind.member().is_none();
        let twins =
            used().filter(|column| !may_repeat(column.role)).duplicates_by(|column| column.role);
        if let Some(second) = twins.into_iter().next() {
            let first = self.get(second.role).unwrap_or(second);
            return Err(self.refuse(
                format!("the columns `{}` and `{}` mean the same", first.name, second.name),
                format!("leave one out, as with {}", Role::Ignore.flag(&second.name)),
            ));
        }
        self.check_needs()?;
        self.check_pins()?;
        for row in &self.layout.rows {
            for column in used() {
                if let Some(error) = fault(row.text(column.index), &column.name) {
                    return Err(self.spot(row.line).locate(column.or_leave_out(error)));
                }
            }
        }
        Ok(())
    }

    /// A tick of 1 must never be taken for a start at time 1.
    fn check_pins(&self) -> Result<(), Error> {
        let is_tick =
            |text: &str| ["yes", "no"].iter().any(|list| is_in(list, &text.to_lowercase()));
        let holds_ticks = |column: &Column| {
            let cells = || self.layout.cells(column.index);
            column.unit.is_none() && cells().all(is_tick) && cells().any(|text| text != "0")
        };
        match (self.get(Role::Pinned), self.get(Role::Start)) {
            (Some(pinned), None) if holds_ticks(pinned) => Err(self.refuse(
                format!("`{}` seems to say which rows are pinned, and no column gives their start", pinned.name),
                "give that column the role start; if these are the times themselves, put their unit in the heading",
            )),
            (None, Some(start)) => Err(self.lacks(&format!("the rows whose `{}` is fixed", start.name), Role::Pinned)),
            _ => Ok(()),
        }
    }

    fn check_needs(&self) -> Result<(), Error> {
        let need =
            |role: Role, what: &str| self.get(role).map(drop).ok_or_else(|| self.lacks(what, role));
        match self.kind {
            Kind::Machines => return need(Role::Machine, "the machines"),
            Kind::Resources => return need(Role::Resource, "the people or tools"),
            Kind::Setups => {
                need(Role::From, "the family before")?;
                need(Role::To, "the family after")?;
                return need(Role::Setup, "").or_else(|_| need(Role::Time, "the setup times"));
            }
            Kind::Orders if !self.has(Role::Product) => return need(Role::Job, "the jobs"),
            Kind::Orders | Kind::Ignore => return Ok(()),
            Kind::Routings => need(Role::Product, "the products")?,
            Kind::Operations if self.shape() == Shape::Routes => need(Role::Job, "the jobs")?,
            Kind::Operations => {}
        }
        if !self.columns.iter().any(|column| column.role.is_work()) {
            return Err(self.lacks("the processing times", Role::Time));
        }
        let clashes = |column: &&Column| {
            column.role == Role::Machine || (column.role.is_work() && column.role != Role::Stage)
        };
        if let Some((stage, other)) = self.get(Role::Stage).zip(self.columns.iter().find(clashes)) {
            return Err(self.refuse(
                format!(
                    "`{}` is a machine of a flow shop, so `{}` cannot have the role {}",
                    stage.name,
                    other.name,
                    other.role.name()
                ),
                "give every machine's column the role stage, or give none that role",
            ));
        }
        match self
            .get(Role::Per)
            .filter(|_| self.columns.iter().all(|column| column.pieces.is_none()))
        {
            Some(per) => {
                Err(self.lacks(&format!("a time for the pieces in `{}`", per.name), Role::UnitTime))
            }
            None => Ok(()),
        }
    }
}

impl Column {
    /// Adds the way out for a column that was never meant to count. The work cannot do without
    /// its times and quantities.
    pub(crate) fn or_leave_out(&self, mut error: Error) -> Error {
        if self.role.is_work() || self.role == Role::Quantity {
            return error;
        }
        error.fix +=
            &format!("; if the column does not count, add {}", Role::Ignore.flag(&self.name));
        error
    }

    pub(crate) fn empty(&self, row: Row) -> Error {
        let zero = if self.role.is_duration() { "; write 0 if it is zero" } else { "" };
        Error::new(
            format!("the row's `{}` is empty", self.name),
            format!("fill it in{zero}; put # before a row that is only a remark"),
        )
        .at(row.line)
    }
}
