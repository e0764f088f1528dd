//! From a job's rows to the operations that are left of it, which still call machines by name.

use itertools::Itertools;

use super::orders::Order;
use super::rows::StepRows;
use super::table::Spot;
use super::values::Values;
use super::work::{Length, Lot, Work};
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::sheet::cells::text::is_blank;
use crate::instances::sheet::mapping::{Role, Shape};

/// What a row or a cell says of an operation.
pub(super) struct Offer<'a> {
    /// As the sheet has it: a machine, a group or a list.
    pub(super) place: &'a str,
    pub(super) length: Length,
    pub(super) spot: Spot<'a>,
}

pub(super) struct Step<'a> {
    pub(super) label: &'a str,
    pub(super) offers: Vec<Offer<'a>>,
    pub(super) wait: Exact,
}

/// The operations that are left of a job.
#[derive(Default)]
pub(super) struct Route<'a> {
    pub(super) steps: Vec<Step<'a>>,
    /// The lines of the rows that are done, and the number of their operations.
    pub(super) done_lines: Vec<usize>,
    pub(super) done_steps: usize,
    /// For the worked example: the sum behind each step's first offer.
    pub(super) sums: Option<Vec<String>>,
}

impl<'a> Route<'a> {
    fn explain(&mut self, work: &Work) {
        let step = self.steps.len();
        self.sums
            .iter_mut()
            .filter(|sums| sums.len() == step)
            .for_each(|sums| sums.push(work.in_words()));
    }
}

impl<'a> Values<'a> {
    fn offer(&self, place: &'a str, work: &Work, row: Row) -> Offer<'a> {
        Offer { place, length: work.length(self.scale), spot: self.table.spot(row.line) }
    }

    fn required_work(&self, row: Row<'a>, lot: Lot, owner: &str) -> Result<Work<'a>, Error> {
        let times = self.table.columns.iter().filter(|column| column.role.is_work());
        let empty = || {
            times
                .into_iter()
                .next()
                .map_or(Error::new("the row has no time", "fill it in"), |time| time.empty(row))
        };
        self.work(row, None, lot, owner)?.ok_or_else(empty)
    }

    /// A flow shop's row. An empty cell skips its machine, and a wait follows the machine to its left.
    fn add_stages(
        &self,
        row: Row<'a>,
        lot: Lot,
        order: &mut Order,
        route: &mut Route<'a>,
    ) -> Result<(), Error> {
        let mut stages = 0..;
        for column in &self.table.columns {
            if column.role == Role::Wait {
                let wait = self.wait(row, column, &order.owner)?;
                match route.steps.last_mut() {
                    Some(step) => step.wait = step.wait.plus(wait),
                    None => {
                        order.job.release = Some(order.job.release.unwrap_or_default().plus(wait))
                    }
                }
            } else if column.role == Role::Stage {
                let stage = stages.next();
                let Some(work) = self.work(row, Some(column), lot, &order.owner)? else {
                    order.job.skips.extend(stage);
                    continue;
                };
                route.explain(&work);
                let offers = vec![self.offer(&column.label, &work, row)];
                route.steps.push(Step { label: "", offers, wait: Exact::ZERO });
            }
        }
        Ok(())
    }

    /// One operation, with an offer for each of its rows and columns of machines.
    fn add_step(
        &self,
        rows: &StepRows<'a>,
        lots: &[Lot],
        owner: &str,
        route: &mut Route<'a>,
    ) -> Result<(), Error> {
        let mut step =
            Step { label: rows.label, offers: Vec::with_capacity(lots.len()), wait: Exact::ZERO };
        for (&row, &lot) in rows.rows.iter().zip(lots) {
            let work = self.required_work(row, lot, owner)?;
            route.explain(&work);
            let before = step.offers.len();
            let places = self.table.with(Role::Machine).map(|column| row.name(column.index));
            step.offers.extend(
                places.filter(|place| !is_blank(place)).map(|place| self.offer(place, &work, row)),
            );
            match self.table.get(Role::Machine) {
                Some(column) if step.offers.len() == before => return Err(column.empty(row)),
                Some(_) => {}
                None => step.offers.push(self.offer("", &work, row)),
            }
            let waits = self.table.with(Role::Wait).map(|column| self.wait(row, column, owner));
            let wait = waits.process_results(|waits| waits.fold(Exact::ZERO, Exact::plus))?;
            if wait != step.wait && wait.min(step.wait) > Exact::ZERO {
                let cause = format!("{owner} has two different waits after one operation");
                return Err(Error::new(cause, "give it one").at(row.line));
            }
            step.wait = step.wait.max(wait);
        }
        route.steps.push(step);
        Ok(())
    }

    /// Refuses a release that stands only beside a later operation, since it would hold back the earlier ones.
    fn check_release(&self, steps: &[StepRows], begun: usize, owner: &str) -> Result<(), Error> {
        let Some(column) = self.table.get(Role::Release) else { return Ok(()) };
        let dated = |step: &StepRows| {
            step.rows.iter().find(|row| !is_blank(row.text(column.index))).map(|row| row.line)
        };
        match steps.iter().enumerate().find_map(|(place, step)| Some((place, dated(step)?))) {
            Some((place, line)) if place > begun => Err(column
                .or_leave_out(Error::new(
                    format!("`{}` is given only for a later operation of {owner}, and a release holds for a whole job", column.name),
                    "if the whole job waits, put the date in its first row",
                ))
                .at(line)),
            _ => Ok(()),
        }
    }

    pub(super) fn route(
        &self,
        steps: &[StepRows<'a>],
        order: &mut Order,
        is_example: bool,
    ) -> Result<Route<'a>, Error> {
        let mut route = Route { sums: is_example.then(Vec::new), ..Route::default() };
        let mut lots = Vec::new();
        let mut first_left = None;
        for (place, step) in steps.iter().enumerate() {
            lots.clear();
            let mut done = 0;
            for &row in &step.rows {
                let lot = self.lot(row, order.lot, &order.owner)?;
                order.lot.quantity = lot.quantity;
                done += usize::from(self.is_done(row, lot, &order.owner)?);
                lots.push(lot);
            }
            if done == step.rows.len() {
                route.done_lines.extend(step.rows.iter().map(|row| row.line));
                route.done_steps += 1;
                continue;
            } else if done > 0 {
                let cause = format!(
                    "an operation of {} is done in one of its rows, and open in another",
                    order.owner
                );
                return Err(Error::new(cause, "mark all of its rows alike").at(step.rows[0].line));
            }
            first_left.get_or_insert(place);
            match self.table.shape() {
                Shape::Stages => self.add_stages(step.rows[0], lots[0], order, &mut route)?,
                _ => self.add_step(step, &lots, &order.owner, &mut route)?,
            }
        }
        self.check_release(steps, first_left.unwrap_or(steps.len()), &order.owner)?;
        Ok(route)
    }
}
