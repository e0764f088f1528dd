//! How long the work of one row takes, and the sum that shows it.

use itertools::Itertools;

use super::scale::{Amount, ONCE, Scale};
use super::table::Column;
use super::values::Values;
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::TimeUnit;
use crate::instances::clock::DAY;
use crate::instances::sheet::cells::text::{seconds_of, with_unit};
use crate::instances::sheet::mapping::Role;

/// The pieces of a job.
#[derive(Clone, Copy, Default)]
pub(super) struct Lot {
    pub(super) quantity: Option<Exact>,
    pub(super) done: Exact,
}

impl Lot {
    pub(super) fn left(self) -> Option<Exact> {
        Some(self.quantity?.minus(self.done).max(Exact::ZERO))
    }
}

/// A processing time in the plan's unit.
#[derive(Clone, Copy, Default)]
pub(super) struct Length {
    pub(super) time: Exact,
    /// A further time that was given in days, at 24 hours each. It shrinks to the machine's working days.
    pub(super) in_days: Exact,
}

/// One cell's share in a processing time.
struct Term<'a> {
    column: &'a Column,
    amount: Amount,
    fraction: [Exact; 2],
}

/// The cells that add up to a processing time.
pub(super) struct Work<'a> {
    row: Row<'a>,
    terms: Vec<Term<'a>>,
    efficiency: Option<Exact>,
}

/// A time with the short name of its unit.
pub(super) fn spoken(time: impl std::fmt::Display, unit: Option<TimeUnit>) -> String {
    match unit {
        None => time.to_string(),
        Some(TimeUnit::SECONDS) => format!("{time} s"),
        Some(TimeUnit::MINUTES) => format!("{time} min"),
        Some(TimeUnit::HOURS) => format!("{time} h"),
        Some(unit) => format!("{time} {unit}"),
    }
}

impl<'a> Values<'a> {
    fn pieces_left(row: Row, column: &Column, lot: Lot, owner: &str) -> Result<Exact, Error> {
        lot.left().ok_or_else(|| {
            let cause = format!("the quantity of {owner} is empty, and `{}` needs it", column.name);
            Error::new(cause, "fill it in").at(row.line)
        })
    }

    fn term(
        &self,
        row: Row,
        column: &'a Column,
        lot: Lot,
        owner: &str,
    ) -> Result<Option<Term<'a>>, Error> {
        if column.role == Role::Speed {
            let Some((speed, is_long)) = self.divisor(row, column, owner)? else { return Ok(None) };
            let amount = Amount {
                number: Exact::ONE,
                is_long,
                unit: self.unit(row, column)?.or(self.scale.bare),
            };
            return Ok(Some(Term {
                column,
                amount,
                fraction: [Self::pieces_left(row, column, lot, owner)?, speed],
            }));
        }
        let Some(amount) = self.amount(row, column, owner)? else { return Ok(None) };
        let fraction = match (column.pieces, self.table.get(Role::Per), lot.quantity) {
            (Some(_), Some(per), _) => {
                let (pieces, _) = self.divisor(row, per, owner)?.ok_or_else(|| per.empty(row))?;
                [Self::pieces_left(row, column, lot, owner)?, pieces]
            }
            (Some(pieces), None, _) => [Self::pieces_left(row, column, lot, owner)?, pieces],
            // A time for the whole job shrinks with the pieces that are done.
            (None, _, Some(all))
                if lot.done > Exact::ZERO && matches!(column.role, Role::Time | Role::Stage) =>
            {
                [Self::pieces_left(row, column, lot, owner)?, all]
            }
            _ => ONCE,
        };
        Ok(Some(Term { column, amount, fraction }))
    }

    fn terms(
        &self,
        row: Row,
        lot: Lot,
        owner: &str,
        wanted: impl Fn(&Column) -> bool,
    ) -> Result<Vec<Term<'a>>, Error> {
        let columns = self.table.columns.iter().filter(|column| wanted(column));
        columns.filter_map(|column| self.term(row, column, lot, owner).transpose()).collect()
    }

    /// Whether a row has a remaining time that is less than its planned run.
    pub(super) fn is_shortened(&self, row: Row, lot: Lot, owner: &str) -> Result<bool, Error> {
        let sum = |terms: Vec<Term>| {
            terms
                .iter()
                .map(|term| self.scale.convert(term.amount, term.fraction))
                .reduce(Exact::plus)
        };
        let Some(left) = sum(self.terms(row, lot, owner, |column| column.role == Role::Remaining)?)
        else {
            return Ok(false);
        };
        let planned = self.terms(row, lot, owner, |column| {
            column.role.is_work() && column.role != Role::Remaining
        })?;
        Ok(sum(planned).is_some_and(|planned| left < planned))
    }

    /// The work of a row, or of one `stage` in it. It is `None` if the row gives no time.
    pub(super) fn work(
        &self,
        row: Row<'a>,
        stage: Option<&'a Column>,
        lot: Lot,
        owner: &str,
    ) -> Result<Option<Work<'a>>, Error> {
        let table = self.table;
        // A remaining time is all that is left of the operation, its setup included.
        let mut terms = self.terms(row, lot, owner, |column| column.role == Role::Remaining)?;
        if terms.is_empty() {
            let own = stage.map(|stage| stage.index);
            terms = self.terms(row, lot, owner, |column| {
                column.role.is_work() && own.is_none_or(|own| own == column.index)
            })?;
            if terms.is_empty() {
                return Ok(None);
            }
            let is_own_setup = |column: &Column| {
                column.role == Role::Setup && (column.stage.is_none() || column.stage == own)
            };
            terms.extend(self.terms(row, lot, owner, is_own_setup)?);
        }
        let is_in_weeks = |term: &&Term| term.amount.unit.is_some_and(|unit| unit.seconds > DAY);
        if let Some(term) = terms.iter().find(is_in_weeks).filter(|_| self.scale.has_shifts) {
            let cause = format!(
                "`{}` counts weeks, which could be working weeks or whole ones",
                term.column.name
            );
            return Err(Error::new(cause, "give the time in working days or in hours").at(row.line));
        }
        let efficiency =
            table.get(Role::Efficiency).map(|column| self.efficiency(row, column, owner));
        Ok(Some(Work { row, terms, efficiency: efficiency.transpose()?.flatten() }))
    }

    /// A wait passes on the calendar, so its days are whole ones.
    pub(super) fn wait(&self, row: Row, column: &Column, owner: &str) -> Result<Exact, Error> {
        let amount = self.amount(row, column, owner)?;
        Ok(amount.map_or(Exact::ZERO, |amount| self.scale.convert(amount, ONCE)))
    }
}

impl Work<'_> {
    /// Work that has begun is set up already.
    pub(super) fn drop_setup(&mut self) {
        self.terms.retain(|term| term.column.role != Role::Setup);
    }

    pub(super) fn length(&self, scale: &Scale) -> Length {
        let mut length = Length::default();
        for term in &self.terms {
            let is_in_days =
                scale.has_shifts && term.amount.unit.is_some_and(|unit| unit.seconds == DAY);
            let part = if is_in_days { &mut length.in_days } else { &mut length.time };
            *part = part.plus(scale.convert(term.amount, term.fraction));
        }
        let slowed =
            |time| self.efficiency.map_or(time, |ratio| scale.times(time, [Exact::ONE, ratio]));
        Length { time: slowed(length.time), in_days: slowed(length.in_days) }
    }

    /// As in `40 × 1.5 min + 10 min setup`.
    pub(super) fn in_words(&self) -> String {
        let words = |term: &Term| {
            let text = self.row.text(term.column.index);
            let has_own_unit = seconds_of(text).is_some() || with_unit(text).is_some();
            let time = spoken(text, term.amount.unit.filter(|_| !has_own_unit));
            let [pieces, per] = term.fraction;
            match term.column.role {
                Role::Speed => {
                    format!("{pieces} pieces at {text} in {}", spoken(1, term.amount.unit))
                }
                Role::Setup => format!("{time} setup"),
                Role::Remaining => format!("{time} remaining"),
                _ if term.column.pieces.is_none() && term.fraction == ONCE => time,
                _ if per == Exact::ONE => format!("{pieces} × {time}"),
                _ => format!("{pieces} × {time} / {per}"),
            }
        };
        let sum = self.terms.iter().map(words).join(" + ");
        self.efficiency.map_or(sum.clone(), |ratio| format!("({sum}) / {ratio} efficiency"))
    }
}
