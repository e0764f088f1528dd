//! From a job's rows to the operations that are left of it, which still call machines by name.

use std::collections::HashMap;

use itertools::Itertools;

use super::crews::{Needs, needs};
use super::orders::Order;
use super::rows::StepRows;
use super::table::Spot;
use super::values::Values;
use super::work::{Length, Lot, Work};
use crate::Error;
use crate::input::grid::Row;
use crate::input::number::Exact;
use crate::instances::draft::DraftRules;
use crate::instances::sheet::cells::text::is_blank;
use crate::instances::sheet::mapping::{Role, Shape};

/// What a row or a cell says of an operation.
pub(super) struct Offer<'a> {
    /// As the sheet has it: a machine, a group or a list.
    pub(super) place: &'a str,
    pub(super) needs: Needs<'a>,
    pub(super) length: Length,
    pub(super) spot: Spot<'a>,
}

pub(super) struct Step<'a> {
    pub(super) name: String,
    pub(super) rules: DraftRules,
    pub(super) offers: Vec<Offer<'a>>,
    pub(super) wait: Exact,
}

/// The operations that are left of a job.
#[derive(Default)]
pub(super) struct Route<'a> {
    pub(super) steps: Vec<Step<'a>>,
    /// Whether the first of them has begun.
    pub(super) is_running: bool,
    /// Whether a pin was left out because it lies before the plan's start.
    pub(super) has_past_pin: bool,
    /// The lines of the rows that are done, and the names of their operations.
    pub(super) done_lines: Vec<usize>,
    pub(super) done_steps: Vec<String>,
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
    fn offer(&self, place: &'a str, work: &Work, row: Row<'a>) -> Offer<'a> {
        Offer {
            place,
            needs: needs(self.table, row),
            length: work.length(self.scale),
            spot: self.table.spot(row.line),
        }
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
                route.steps.push(Step {
                    name: column.label.clone(),
                    rules: DraftRules::default(),
                    offers,
                    wait: Exact::ZERO,
                });
            }
        }
        Ok(())
    }

    /// One operation, with an offer for each of its rows and columns of machines.
    fn add_step(
        &self,
        rows: &StepRows<'a>,
        name: String,
        lots: &[Lot],
        owner: &str,
        route: &mut Route<'a>,
    ) -> Result<(), Error> {
        let mut step = Step {
            name,
            rules: DraftRules::default(),
            offers: Vec::with_capacity(lots.len()),
            wait: Exact::ZERO,
        };
        for (&row, &lot) in rows.rows.iter().zip(lots) {
            let mut work = self.required_work(row, lot, owner)?;
            if route.steps.is_empty() && self.is_begun(row, lot, owner)? {
                route.is_running = true;
                work.drop_setup();
            }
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

    /// Gives the operations that one step of the sheet has added their rules. A row's release and pin
    /// are those of its first operation, and a release of the job's first is the job's.
    fn add_rules(
        &self,
        rows: &[Row],
        first: usize,
        order: &mut Order,
        route: &mut Route,
    ) -> Result<(), Error> {
        let is_unbroken = self.is_unbroken(rows)?;
        route.steps[first..].iter_mut().for_each(|step| step.rules.is_unbroken = is_unbroken);
        let Some(Step { rules, .. }) = route.steps.get_mut(first) else { return Ok(()) };
        let release = self.release(rows, &order.owner)?;
        match first {
            0 => order.job.release = order.job.release.max(release),
            _ => {
                rules.release = release.filter(|&time| time > order.job.release.unwrap_or_default())
            }
        }
        let pin = self.pin(rows, &order.owner)?.or(order.pin.take());
        rules.pin = pin.filter(|&time| time >= Exact::ZERO);
        route.has_past_pin |= pin != rules.pin;
        Ok(())
    }

    pub(super) fn route(
        &self,
        steps: &[StepRows<'a>],
        order: &mut Order,
        is_example: bool,
    ) -> Result<Route<'a>, Error> {
        let mut route = Route { sums: is_example.then(Vec::new), ..Route::default() };
        let mut lots = Vec::new();
        for (step, name) in steps.iter().zip(step_names(steps)) {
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
                route.done_steps.push(name);
                order.pin = None;
                continue;
            } else if done > 0 {
                let cause = format!(
                    "an operation of {} is done in one of its rows, and open in another",
                    order.owner
                );
                return Err(Error::new(cause, "mark all of its rows alike").at(step.rows[0].line));
            }
            let first = route.steps.len();
            match self.table.shape() {
                Shape::Stages => self.add_stages(step.rows[0], lots[0], order, &mut route)?,
                _ => self.add_step(step, name, &lots, &order.owner, &mut route)?,
            }
            self.add_rules(&step.rows, first, order, &mut route)?;
        }
        order.job.labels.quantity = order.lot.left().map(Exact::float);
        Ok(route)
    }
}

/// A name for each step that no other step of the job has: its label, or else its number. The
/// next day's plan knows an operation by this name, so done steps are counted too.
fn step_names(steps: &[StepRows]) -> Vec<String> {
    let mut copies: HashMap<&str, usize> = HashMap::new();
    let name = |(step, number): (&StepRows<'_>, usize), copy: usize| match (step.label, copy) {
        ("", _) => number.to_string(),
        (label, 1) => label.into(),
        (label, copy) => format!("{label} ({copy})"),
    };
    let numbered = steps.iter().zip(1..);
    numbered
        .map(|step| {
            name(step, *copies.entry(step.0.label).and_modify(|copy| *copy += 1).or_insert(1))
        })
        .collect()
}
