//! What rows say of a whole job: its dates, its weight, its pieces, and whether it is done.

use itertools::Itertools;

use super::rows::KEY_SEPARATOR;
use super::table::{Column, Spot};
use super::values::Values;
use super::work::Lot;
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::draft::DraftJob;
use crate::instances::sheet::cells::text::{Names, folded, is_blank, without_point_zero};
use crate::instances::sheet::cells::words::means_done;
use crate::instances::sheet::mapping::{ANY_VALUE, Kind, Role};

pub(super) struct Order<'a> {
    pub(super) job: DraftJob,
    pub(super) spot: Spot<'a>,
    /// How messages call it.
    pub(super) owner: String,
    pub(super) product: Option<String>,
    pub(super) lot: Lot,
    /// When its first operation must start.
    pub(super) pin: Option<Exact>,
}

impl<'a> Order<'a> {
    pub(super) fn new(name: String, spot: Spot<'a>) -> Self {
        let owner = format!("job `{name}`");
        Self {
            job: DraftJob::new(name, spot.line),
            spot,
            owner,
            product: None,
            lot: Lot::default(),
            pin: None,
        }
    }
}

/// Keeps the first value, and tells whether a later one is the same.
fn agree<T: PartialEq>(kept: &mut Option<T>, given: Option<T>) -> bool {
    match kept {
        Some(kept) => given.is_none_or(|given| given == *kept),
        None => {
            *kept = given;
            true
        }
    }
}

fn is_marked_done(row: Row, column: &Column) -> Result<bool, Error> {
    let text = row.text(column.index);
    if is_blank(text) {
        return Ok(false);
    }
    let own = folded(without_point_zero(text));
    let has = |words: &[String]| words.iter().any(|word| word == ANY_VALUE || folded(word) == own);
    match &column.done {
        _ if has(&column.open) => return Ok(false),
        Some(done) if has(done) || column.open.is_empty() => return Ok(has(done)),
        _ => {}
    }
    means_done(text).ok_or_else(|| {
        Error::new(
            format!("the status `{text}` under `{}` may or may not mean that the work is done", column.name),
            "list the values that do in the mapping, as in { role = \"status\", done = [\"TECO\", \"CLSD\"] }; --save-mapping FILE writes one",
        )
        .at(row.line)
    })
}

impl Values<'_> {
    /// Takes what a row says of its whole job. It may be said in any of the job's rows, but not in two ways.
    pub(super) fn describe(
        &self,
        row: Row,
        order: &mut Order,
        names: &mut Names,
    ) -> Result<(), Error> {
        let Order { job, owner, product, .. } = order;
        if product.is_none() {
            let parts =
                self.table.with(Role::Product).map(|column| row.name(column.index)).collect_vec();
            let is_named = parts.iter().any(|part| !part.is_empty());
            *product = is_named.then(|| names.of(&parts.join(KEY_SEPARATOR)));
        }
        for column in &self.table.columns {
            let text = row.name(column.index);
            let (agrees, what) = match column.role {
                Role::Due => {
                    job.labels.is_due_on_a_day |=
                        job.due.is_none() && self.is_whole_day(row, column);
                    (agree(&mut job.due, self.moment(row, column, owner)?), "due dates")
                }
                Role::Deadline => {
                    (agree(&mut job.deadline, self.moment(row, column, owner)?), "deadlines")
                }
                // In a table of work, each operation has its own release.
                Role::Release if self.table.kind == Kind::Orders => {
                    (agree(&mut job.release, self.moment(row, column, owner)?), "releases")
                }
                Role::Weight => {
                    (agree(&mut job.weight, self.number(row, column, owner)?), "weights")
                }
                Role::Family => {
                    (agree(&mut job.family, (!text.is_empty()).then(|| names.of(text))), "families")
                }
                Role::After if !is_blank(text) => {
                    job.after.push(text.into());
                    continue;
                }
                _ => continue,
            };
            if !agrees {
                let error =
                    Error::new(format!("{owner} has two different {what}"), "give the job one");
                return Err(column.or_leave_out(error).at(row.line));
            }
        }
        Ok(())
    }

    /// The pieces of a row. Where it gives no quantity, that of `above` holds.
    pub(super) fn lot(&self, row: Row, above: Lot, owner: &str) -> Result<Lot, Error> {
        let number = |role| {
            Ok::<_, Error>(
                self.table
                    .get(role)
                    .map(|column| self.number(row, column, owner))
                    .transpose()?
                    .flatten(),
            )
        };
        let lot = Lot {
            quantity: number(Role::Quantity)?.or(above.quantity),
            done: number(Role::DoneQuantity)?.unwrap_or_default().max(above.done),
        };
        if lot.quantity.is_none() && lot.done > Exact::ZERO {
            let cause = format!("{owner} has {} pieces done, and no quantity", lot.done);
            return Err(Error::new(cause, "give its quantity, in a column with the role quantity")
                .at(row.line));
        }
        Ok(lot)
    }

    /// Whether nothing is left of a row's work, by its status, its pieces or its remaining time.
    pub(super) fn is_done(&self, row: Row, lot: Lot, owner: &str) -> Result<bool, Error> {
        for column in self.table.with(Role::Status) {
            if is_marked_done(row, column)? {
                return Ok(true);
            }
        }
        let remaining =
            self.table.get(Role::Remaining).map(|column| self.amount(row, column, owner));
        let remaining = remaining.transpose()?.flatten();
        Ok(lot.left() == Some(Exact::ZERO)
            || remaining.is_some_and(|time| time.number == Exact::ZERO))
    }
}
