//! How sheets hang together: orders with their work, and other sheets that share their keys.

use std::collections::HashSet;

use itertools::Itertools;

use super::guess::{Column, Guess};
use crate::input::grid::Grid;
use crate::input::number::looks_numeric;
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::cells::text::{folded, is_ditto, without_point_zero};
use crate::instances::sheet::mapping::{Kind, Role};

/// A number this long is an id wherever it stands. A shorter one may be any time or count.
const SHORTEST_PLAIN_ID: usize = 5;
/// The rows at the top of a sheet that may hold its headings.
const HEADER_ROWS: usize = 20;

/// The columns by which a table of orders finds its work.
pub(super) struct Join {
    /// Whether the work is operations of jobs, or routings of products.
    pub(super) work: Kind,
    pub(super) in_work: usize,
    pub(super) in_orders: usize,
    /// The values that both columns have.
    matches: usize,
}

impl<'a> Guess<'a> {
    fn keys(&self, column: &Column) -> HashSet<&'a str> {
        self.cells(column).map(without_point_zero).collect()
    }

    /// Whether it has a column of times, or numbers that could be a flow shop's.
    pub(super) fn may_hold_work(&self) -> bool {
        self.times().next().is_some() || !self.candidates().is_empty()
    }

    pub(super) fn has_headings_of(&self, other: &Self) -> bool {
        let words = |guess: &Self| {
            guess.all.iter().map(|column| folded(&column.heading.text)).sorted().collect_vec()
        };
        words(self) == words(other)
    }

    /// How this table, taken for orders, would find its operations or routings in `work`.
    pub(super) fn join(&self, work: &Self) -> Option<Join> {
        let own_job = self.ranked(Role::Job).into_iter().find(|column| !column.names_products());
        let work_job = work.ranked(Role::Job).into_iter().next();
        let has_demand = [Role::Quantity, Role::Due].iter().any(|&role| self.has(role))
            || self.all.iter().any(Column::names_orders);
        let is_key = |column: &&Column| matches!(column.role, Role::Job | Role::Product);
        let may_be_key = |column: &&Column| {
            is_key(column) || (column.role == Role::Family && !column.is_given) || column.is_open()
        };
        let join = |(theirs, own): (&Column, &Column)| {
            let known = work.keys(theirs);
            let keys = self.keys(own);
            let matches = keys.iter().filter(|key| known.contains(*key)).count();
            let is_alike = folded(&own.heading.text) == folded(&theirs.heading.text)
                || (own.names_products() && theirs.names_products());
            let is_plain = is_alike
                || (!self.is_numeric(own) && 2 * matches >= keys.len())
                || (is_key(&own) && matches == keys.len());
            let is_job = own_job.is_some_and(|job| job.place == own.place);
            // A sheet that names orders holds their operations, and one that names only products their routings.
            let has_orders =
                work.all.iter().any(|column| column.names_orders() && column.place != theirs.place);
            let kind = match is_job && !theirs.names_products() {
                true if work_job.is_some_and(|job| job.place == theirs.place) => Kind::Operations,
                false if has_demand && !has_orders && !theirs.names_orders() => Kind::Routings,
                _ => return None,
            };
            (is_plain && (matches > 0 || (is_alike && kind == Kind::Routings))).then_some(Join {
                work: kind,
                in_work: theirs.place,
                in_orders: own.place,
                matches,
            })
        };
        let pairs = work
            .all
            .iter()
            .filter(is_key)
            .cartesian_product(self.all.iter().filter(may_be_key).collect_vec());
        // Row numbers under `ID` in both sheets match by chance, so a join by product comes before them.
        let merit = |join: &Join| {
            (
                work.all[join.in_work].names_orders() || work.all[join.in_work].names_products(),
                join.matches,
            )
        };
        pairs.filter_map(join).max_by_key(merit)
    }

    /// The jobs of this table of operations that the orders lack.
    pub(super) fn jobs_missing_from(&self, orders: &Self) -> Vec<&'a str> {
        let Some((own, theirs)) = self.get(Role::Job).zip(orders.get(Role::Job)) else {
            return Vec::new();
        };
        let known = orders.keys(theirs);
        self.cells(own)
            .filter(|job| !known.contains(without_point_zero(job)) && !is_ditto(job))
            .unique()
            .collect()
    }

    /// Asks about the columns of these orders that bear on their `work` in a way that has no role.
    pub(super) fn check_against(&mut self, work: &Self) {
        let steps = work.with(Role::Machine).chain(work.with(Role::Operation));
        let steps: HashSet<&str> = steps.flat_map(|column| work.keys(column)).collect();
        let names_steps = |column: &Column| {
            column.is_unused()
                && !self.is_numeric(column)
                && self.layout.is_mostly(column.index, |text| steps.contains(text))
        };
        for place in self.places(|column| work.kind == Kind::Routings && names_steps(column)) {
            let doubt = format!(
                "names machines or operations of `{}`, so it may choose a machine or tell how far an order is; a query in the mapping can use it",
                work.sheet.name
            );
            self.ask(place, &doubt, &[(Role::Ignore, "each order goes through its whole routing")]);
        }
        let Some(product) = self.get(Role::Product).filter(|_| work.is_multiplied()) else {
            return;
        };
        let mixes_units = |column: &Column| {
            let pairs = self
                .layout
                .rows
                .iter()
                .map(|row| (row.text(product.index), folded(row.text(column.index))));
            column.is_open()
                && column.heading.has("unit-mark")
                && !self.is_numeric(column)
                && !pairs.filter(|pair| !pair.1.is_empty()).unique().map(|pair| pair.0).all_unique()
        };
        for place in self.places(mixes_units) {
            let doubt = "counts one product in several units; a query in the mapping can convert the quantities";
            self.ask(place, doubt, &[(Role::Ignore, "they all mean pieces")]);
        }
    }

    /// Whether two tables list the very same jobs.
    pub(super) fn has_jobs_of(&self, other: &Self) -> bool {
        let jobs = |guess: &Self| guess.get(Role::Job).map(|job| guess.keys(job));
        jobs(self).is_some_and(|own| Some(own) == jobs(other))
    }

    /// The machines and groups that its work names.
    pub(super) fn machine_names(&self) -> impl Iterator<Item = &str> {
        let cells = self.with(Role::Machine).flat_map(|column| self.cells(column)).unique();
        let listed = cells.flat_map(|cell| cell.split([',', ';']).map(str::trim));
        listed.chain(self.with(Role::Stage).map(|stage| stage.heading.text.as_str()))
    }
}

/// The names of jobs, products and machines in the sheets that are read.
#[derive(Default)]
pub(super) struct Keys<'a> {
    values: HashSet<&'a str>,
    /// The headings of the columns that they come from.
    headings: HashSet<String>,
}

impl<'a> Keys<'a> {
    pub(super) fn add(&mut self, guess: &'a Guess<'a>) {
        let is_key = |column: &&Column| {
            matches!(column.role, Role::Job | Role::Product | Role::Machine | Role::Group)
                || (column.heading.kind == Word::Family && !guess.is_numeric(column))
        };
        for column in guess.all.iter().filter(is_key) {
            self.values.extend(guess.keys(column));
            self.headings.insert(folded(&column.heading.text));
        }
        self.values.extend(guess.machine_names());
    }

    /// Some cells of a sheet that are keys. A short number counts only under a key's heading.
    pub(super) fn shared_with<'g>(&self, grid: &'g Grid) -> Vec<&'g str> {
        let top = grid.rows().take(HEADER_ROWS).flat_map(|row| row.filled());
        let keyed: HashSet<usize> =
            top.filter(|cell| self.headings.contains(&folded(cell.1))).map(|cell| cell.0).collect();
        let is_shared = |(column, text): &(usize, &str)| {
            self.values.contains(without_point_zero(text))
                && (keyed.contains(column)
                    || text.len() >= SHORTEST_PLAIN_ID
                    || !looks_numeric(text))
        };
        grid.rows()
            .flat_map(|row| row.filled())
            .filter(is_shared)
            .map(|cell| cell.1)
            .unique()
            .take(4)
            .collect()
    }
}
