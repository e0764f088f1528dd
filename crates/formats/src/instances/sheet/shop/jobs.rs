//! Joins orders with their operations or routings, and leaves out what is done.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_problems::limits;

use super::orders::Order;
use super::routes::Route;
use super::rows::{Group, are_numbered, groups, steps};
use super::table::Table;
use super::values::Values;
use super::work::Lot;
use crate::Error;
use crate::instances::sheet::cells::text::{
    Names, lines_in_words, spelt_twice, without_point_zero, without_slips,
};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The orders without work that an error names.
const MOST_NAMED: usize = 10;

pub(super) struct Job<'a> {
    pub(super) order: Order<'a>,
    pub(super) route: Route<'a>,
}

/// The jobs to plan, and what was left out on the way.
#[derive(Default)]
pub(super) struct Jobs<'a> {
    pub(super) open: Vec<Job<'a>>,
    /// The names of the jobs that are done whole.
    pub(super) done: Vec<String>,
    /// The operations that are done, each as its job and step.
    pub(super) done_operations: Vec<(String, String)>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// By sheet: the lines whose work is done.
    done_lines: IndexMap<&'a str, Vec<usize>>,
    follow_rows: bool,
    operations: usize,
}

/// The rows that give the work of one job or product.
struct Recipe<'a> {
    values: &'a Values<'a>,
    group: Group<'a>,
    is_used: bool,
}

fn recipes<'a>(
    all: &'a [Values<'a>],
    kind: Kind,
    key: Role,
    names: &mut Names,
) -> Result<IndexMap<String, Recipe<'a>>, Error> {
    let mut recipes = IndexMap::new();
    for values in all.iter().filter(|values| values.table.kind == kind) {
        let table = values.table;
        for group in groups(table, key, names).map_err(|error| table.sheet.locate(error))? {
            let spot = table.spot(group.rows[0].line);
            let name = without_point_zero(&group.name).to_owned();
            if let Some(first) = recipes.insert(name, Recipe { values, group, is_used: false }) {
                let what = key.name();
                let fix = match table.shape() {
                    Shape::Routes => format!("give each {what} in one table only"),
                    _ => format!(
                        "give each {what} one row; if its rows are operations, give a column the role machine"
                    ),
                };
                return Err(spot.locate(Error::new(
                    format!("{what} `{}` is repeated", first.group.name),
                    fix,
                )));
            }
        }
    }
    Ok(recipes)
}

/// A step under `shaft` among those of `Shaft` would be a routing that nobody ordered, and so be lost.
fn check_spellings(
    routings: &IndexMap<String, Recipe>,
    products: &HashSet<&str>,
) -> Result<(), Error> {
    let ordered: HashMap<String, &str> =
        products.iter().sorted().map(|&name| (without_slips(name), name)).collect();
    for (name, recipe) in routings.iter().filter(|routing| !products.contains(routing.0.as_str())) {
        if let Some(twin) = ordered.get(&without_slips(name)) {
            let spot = recipe.values.table.spot(recipe.group.rows[0].line);
            return Err(spot.locate(spelt_twice("product", name, twin)));
        }
    }
    Ok(())
}

/// The orders of a table, each with whether it is done. With no names of their own, they are called by their products.
fn orders<'a>(values: &'a Values<'a>, names: &mut Names) -> Result<Vec<(Order<'a>, bool)>, Error> {
    let table = values.table;
    let key = if table.has(Role::Job) { Role::Job } else { Role::Product };
    let mut all = groups(table, key, names)?;
    if key == Role::Product {
        let mut copies = all.iter().map(|group| group.name.clone()).counts();
        copies.retain(|_, copies| *copies > 1);
        for group in all.iter_mut().rev() {
            if let Some(copy) = copies.get_mut(&group.name) {
                group.name += &format!("/{copy}");
                *copy -= 1;
            }
        }
    }
    let order = |Group { name, rows }: Group| {
        let mut order = Order::new(name, table.spot(rows[0].line));
        order.lot = values.lot(rows[0], Lot::default(), &order.owner)?;
        let is_done = values.is_done(rows[0], order.lot, &order.owner)?;
        if !is_done {
            values.describe(rows[0], &mut order, names)?;
            order.pin = values.pin(&rows, &order.owner)?;
        }
        Ok((order, is_done))
    };
    all.into_iter().map(order).collect()
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = names.len().checked_sub(MOST_NAMED).filter(|&more| more > 0);
    let more = more.map_or(String::new(), |more| format!(" and {more} more"));
    names.take(MOST_NAMED).map(|name| format!("`{name}`")).join(", ") + &more
}

fn without_work(orders: &[Order], has_routings: bool) -> Error {
    let first = &orders[0];
    let name = &first.job.name;
    let (mut cause, fix) = match (&first.product, has_routings) {
        (Some(product), true) => (
            format!("order `{name}` is for `{product}`, which has no routing"),
            "add the routing, correct the product's name, or mark the order as done",
        ),
        (None, true) => (
            format!("order `{name}` names no product, so it has no routing"),
            "fill in its product",
        ),
        _ => (
            format!("order `{name}` has no operations"),
            "add them, correct its name, or mark it as done",
        ),
    };
    if orders.len() > 1 {
        cause += &format!(
            "; the same holds for {}",
            listed(orders[1..].iter().map(|order| order.job.name.as_str()))
        );
    }
    first.spot.locate(Error::new(cause, fix))
}

/// Refuses tables that cannot be joined, or that lack the quantity which their times need.
fn check_tables(tables: &[&Table]) -> Result<(), Error> {
    let of_kind = |kind: Kind| tables.iter().filter(move |table| table.kind == kind);
    let work = tables.iter().filter(|table| table.kind.holds_work()).collect_vec();
    if work.is_empty() {
        let fix = "give a table the kind operations or routings";
        return Err(Error::new("no table gives the times of the work", fix));
    }
    let orders = of_kind(Kind::Orders).next();
    for table in &work {
        if work.len() > 1 && table.shape() != Shape::Routes {
            return Err(table.lacks(
                "the machines, which each of several tables of work must name",
                Role::Machine,
            ));
        }
        match (table.kind, orders) {
            (Kind::Routings, None) => {
                let fix = "give a table the kind orders; to make each product once, give this one the kind operations";
                return Err(table.refuse("there are routings, and no orders".into(), fix));
            }
            (Kind::Routings, Some(orders)) if !orders.has(Role::Product) => {
                return Err(orders.lacks("the products, which the routings are for", Role::Product));
            }
            (Kind::Operations, Some(_)) if !table.has(Role::Job) => {
                return Err(
                    table.lacks("the jobs, by which orders find their operations", Role::Job)
                );
            }
            _ => {}
        }
        let each = table
            .columns
            .iter()
            .find(|column| column.pieces.is_some() || column.role == Role::Speed);
        if let Some(each) = each.filter(|_| !tables.iter().any(|table| table.has(Role::Quantity))) {
            return Err(orders
                .unwrap_or(table)
                .lacks(&format!("the quantity, which `{}` needs", each.name), Role::Quantity));
        }
    }
    Ok(())
}

impl<'a> Jobs<'a> {
    pub(super) fn read(all: &'a [Values<'a>], names: &mut Names) -> Result<Self, Error> {
        check_tables(&all.iter().map(|values| values.table).collect_vec())?;
        let mut jobs = Self::default();
        let mut operations = recipes(all, Kind::Operations, Role::Job, names)?;
        let routings = recipes(all, Kind::Routings, Role::Product, names)?;
        let order_tables =
            all.iter().filter(|values| values.table.kind == Kind::Orders).collect_vec();
        if order_tables.is_empty() {
            for recipe in operations.values() {
                let spot = recipe.values.table.spot(recipe.group.rows[0].line);
                jobs.add(Order::new(recipe.group.name.clone(), spot), recipe, names)?;
            }
            return jobs.finished(all, names);
        }
        let mut lacking = Vec::new();
        let mut seen = HashSet::new();
        for values in order_tables {
            let sheet = values.table.sheet;
            for (order, is_done) in orders(values, names).map_err(|error| sheet.locate(error))? {
                if !is_done && !seen.insert(order.job.name.clone()) {
                    let fix = "give each order one row; if the rows are its lines, give the column that tells them apart the role job too";
                    return Err(order.spot.locate(Error::new(
                        format!("order `{}` is repeated", order.job.name),
                        fix,
                    )));
                }
                let own = operations.get_mut(without_point_zero(&order.job.name)).map(|recipe| {
                    recipe.is_used = true;
                    &*recipe
                });
                let shared = || routings.get(without_point_zero(order.product.as_ref()?));
                match (is_done, own.or_else(shared)) {
                    (true, _) => {
                        jobs.done_lines.entry(&sheet.name).or_default().push(order.spot.line);
                        jobs.done.push(order.job.name);
                    }
                    (_, Some(recipe)) => jobs.add(order, recipe, names)?,
                    (_, None) => lacking.push(order),
                }
            }
        }
        if !lacking.is_empty() {
            return Err(without_work(&lacking, !routings.is_empty()));
        }
        let products = jobs.open.iter().filter_map(|job| job.order.product.as_deref());
        check_spellings(&routings, &products.map(without_point_zero).collect())?;
        let unordered = operations.values().filter(|recipe| !recipe.is_used).collect_vec();
        if !unordered.is_empty() {
            let names = listed(unordered.iter().map(|recipe| recipe.group.name.as_str()));
            jobs.warnings.push(format!(
                "the operations of {names} are left out, since the orders do not have them"
            ));
        }
        jobs.finished(all, names)
    }

    fn add(
        &mut self,
        mut order: Order<'a>,
        recipe: &Recipe<'a>,
        names: &mut Names,
    ) -> Result<(), Error> {
        let Recipe { values, group, .. } = recipe;
        let table = values.table;
        let mut read = || {
            group.rows.iter().try_for_each(|&row| values.describe(row, &mut order, names))?;
            values.route(
                &steps(table, &group.rows, table.rows_are_machines)?,
                &mut order,
                self.open.is_empty(),
            )
        };
        let mut route = read().map_err(|error| table.sheet.locate(error))?;
        self.follow_rows = self.follow_rows
            || (table.shape() == Shape::Routes && !are_numbered(table, &group.rows));
        self.done_operations
            .extend(route.done_steps.iter().map(|step| (order.job.name.clone(), step.clone())));
        if !route.done_steps.is_empty() {
            self.done_lines.entry(&table.sheet.name).or_default().append(&mut route.done_lines);
        }
        self.operations += route.steps.len();
        Error::check_limit("processing times", self.operations, limits::TIMES)?;
        match route.steps.is_empty() && !route.done_steps.is_empty() {
            true => self.done.push(order.job.name),
            false => self.open.push(Job { order, route }),
        }
        Error::check_limit("jobs", self.open.len(), limits::JOBS)
    }

    fn finished(mut self, all: &[Values], names: &mut Names) -> Result<Self, Error> {
        if self.open.is_empty() {
            let cause =
                if self.done.is_empty() { "there are no jobs" } else { "all the work is done" };
            return Err(Error::new(cause, "give a sheet that has work left"));
        }
        let has_labels = all.iter().any(|values| values.table.has(Role::Operation));
        if self.follow_rows
            && (has_labels || all.iter().all(|values| !values.table.rows_are_machines))
        {
            self.notes.push("a job's operations follow the order of its rows".into());
        }
        for (sheet, lines) in &mut self.done_lines {
            lines.sort_unstable();
            let of_sheet = if all.len() > 1 { format!(" of `{sheet}`") } else { String::new() };
            self.notes.push(format!("left out as done: {}{of_sheet}", lines_in_words(lines)));
        }
        let past = self
            .open
            .iter()
            .filter(|job| job.route.has_past_pin)
            .map(|job| job.order.job.name.as_str())
            .collect_vec();
        if !past.is_empty() {
            self.warnings.push(format!(
                "pins that lie before the plan's start are left out: {}",
                listed(past.into_iter())
            ));
        }
        self.split_predecessors(names)?;
        Ok(self)
    }

    /// Splits cells such as `A, B` into jobs, unless a job has that very name. A job that is done holds nothing back.
    fn split_predecessors(&mut self, names: &mut Names) -> Result<(), Error> {
        if self.open.iter().all(|job| job.order.job.after.is_empty()) {
            return Ok(());
        }
        let open: HashSet<String> =
            self.open.iter().map(|job| job.order.job.name.clone()).collect();
        let done: HashSet<&String> = self.done.iter().collect();
        let is_known = |name: &String| open.contains(name) || done.contains(name);
        for Job { order, .. } in &mut self.open {
            let mut parts = Vec::new();
            for cell in order.job.after.iter().unique() {
                let whole = names.of(cell);
                let split = whole
                    .split([',', ';', '+', '&', '|', '\n'])
                    .map(str::trim)
                    .filter(|part| !part.is_empty());
                parts.extend(if is_known(&whole) {
                    vec![whole]
                } else {
                    split.map(|part| names.of(part)).collect()
                });
            }
            if let Some(part) = parts.iter().find(|part| !is_known(part)) {
                return Err(order.spot.locate(Error::new(
                    format!("{} comes after `{part}`, and there is no such job", order.owner),
                    "correct the name, or empty the cell if that job is done; if the column does not name jobs, give it the role ignore",
                )));
            }
            parts.retain(|part| open.contains(part));
            order.job.after = parts;
        }
        Ok(())
    }
}
