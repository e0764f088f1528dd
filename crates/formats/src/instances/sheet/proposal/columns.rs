//! The roles that headings suggest, and the choice between columns that could have one role.

use itertools::Itertools;

use super::defaults::holds_ticks;
use super::guess::{Column, Guess};
use crate::instances::sheet::cells::text::rough_number;
use crate::instances::sheet::cells::{Per, Word};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The relative error allowed where a whole time is compared with a quantity times a time for each piece.
const PRODUCT_TOLERANCE: f64 = 0.01;

impl Column {
    /// Whether it names products, which are the jobs only if no column names orders.
    pub(super) fn names_products(&self) -> bool {
        self.role == Role::Product
            || (self.role == Role::Job && !self.is_given && self.heading.is("part"))
    }

    /// Whether it plainly names orders, and not products or rows.
    pub(super) fn names_orders(&self) -> bool {
        self.role == Role::Job
            && (self.is_given || !(self.heading.is("part") || self.heading.is("loose-job")))
    }
}

impl Guess<'_> {
    /// The role that a heading and the kind of its cells suggest, or why the column is left out.
    fn suggested(&self, column: &Column) -> Result<Role, &'static str> {
        let heading = &column.heading;
        let is_numeric = self.is_numeric(column);
        let is_due = |other: &Column| {
            if other.is_given { other.role == Role::Due } else { other.heading.kind == Word::Due }
        };
        let counts_pieces =
            heading.has("piece") || heading.has("pieces") || heading.is("hourly-speed");
        Ok(match heading.kind {
            Word::Weight | Word::Unknown if heading.has("mass-mark") && heading.has("weight") => {
                return Err("a mass");
            }
            Word::Remark => return Err("a remark"),
            Word::Job => Role::Job,
            Word::Family => Role::Family,
            Word::Time => Role::Time,
            Word::UnitTime => Role::UnitTime,
            Word::Speed if counts_pieces && heading.unit.is_some() => Role::Speed,
            Word::Quantity | Word::OpenQuantity if is_numeric || self.is_empty(column) => {
                Role::Quantity
            }
            Word::DoneQuantity => Role::DoneQuantity,
            Word::BaseQuantity => Role::Per,
            Word::Remaining if heading.unit.is_some() || heading.rank > 0 => Role::Remaining,
            Word::Status => Role::Status,
            Word::Efficiency => Role::Efficiency,
            Word::Component => Role::Component,
            Word::Setup => Role::Setup,
            Word::Wait => Role::Wait,
            Word::Release => Role::Release,
            Word::Due => Role::Due,
            Word::Deadline if !self.all.iter().any(is_due) => Role::Due,
            Word::Weight => Role::Weight,
            Word::After => Role::After,
            Word::Operation => Role::Operation,
            Word::Machine => Role::Machine,
            Word::Unknown if heading.has("actual-mark") => Role::Ignore,
            Word::Unknown if heading.has("setup") && is_numeric && !heading.has("measure-mark") => {
                Role::Setup
            }
            Word::Unknown
                if heading.is("finished")
                    && !is_numeric
                    && holds_ticks(&self.layout, column.index) =>
            {
                Role::Status
            }
            _ => Role::Ignore,
        })
    }

    pub(super) fn read_headings(&mut self) {
        for place in self.places(|column| !column.is_given) {
            match self.suggested(&self.all[place]) {
                Ok(role) => self.all[place].role = role,
                Err(reason) => self.all[place].leave_out(reason),
            }
        }
        // With no known word for them, the jobs are the first column, unless that holds times.
        let has_key = self.has(Role::Job) || self.has(Role::Product);
        if let Some(first) = self.all.first().filter(|first| !has_key && first.is_open()) {
            let is_id = first.heading.has("id-mark") || first.heading.text.contains('#');
            if first.heading.text.is_empty() || is_id || !self.is_numeric(first) {
                self.all[0].role = Role::Job;
            }
        }
    }

    /// Leaves out what the plan cannot honour, with a warning.
    pub(super) fn warn_of_unmodelled(&mut self) {
        for place in self.places(Column::is_open) {
            let column = &self.all[place];
            let or = |role, words: &str| format!("; {words}, add {}", self.flag(column, role));
            let (what, reason) = match column.heading.kind {
                _ if self.is_empty(column) => {
                    self.all[place].leave_out("empty");
                    continue;
                }
                Word::Operator => ("operators and tools are not modelled, so one may be needed in two places at once".into(), "not modelled"),
                Word::FixedStart => (format!("fixed starts are not modelled{}", or(Role::Release, "if it is the earliest start")), "not modelled"),
                Word::Deadline => (
                    format!("a hard deadline beside a due date is not modelled, and may be missed{}", or(Role::Due, "to plan for it instead")),
                    "not modelled",
                ),
                Word::Priority if self.kind != Kind::Routings => (
                    format!("a priority of 1 may be the highest or the lowest{}", or(Role::Weight, "if more is more urgent")),
                    "a priority, which may count up or down",
                ),
                _ => continue,
            };
            self.warnings.push(format!("the plan ignores `{}`: {what}", column.name));
            self.all[place].leave_out(reason);
        }
    }

    /// The columns of a role, the likeliest first.
    pub(super) fn ranked(&self, role: Role) -> Vec<&Column> {
        let unlikeliness = |column: &&Column| {
            let is_less_fit = match role {
                Role::Operation => !self.is_numeric(column),
                Role::Quantity => column.heading.kind != Word::OpenQuantity,
                _ => false,
            };
            (!column.is_given, is_less_fit, column.heading.rank)
        };
        self.with(role).sorted_by_key(unlikeliness).collect()
    }

    fn differ(&self, a: &Column, b: &Column) -> bool {
        self.layout.rows.iter().any(|row| row.text(a.index) != row.text(b.index))
    }

    fn ask_which(&mut self, [first, second]: [usize; 2], role: Role) {
        let (kept, other) = (&self.all[first], &self.all[second]);
        let mut question = self
            .about(other, &format!("and `{}` mean the same", kept.name))
            .or(self.flag(other, Role::Ignore), &format!("`{}` counts", kept.name))
            .or(self.flag(kept, Role::Ignore), &format!("`{}` counts", other.name));
        if role == Role::Machine {
            let both = format!("{} {}", self.flag(kept, role), self.flag(other, role));
            question = question.or(both, "either machine can do the work");
        }
        self.put(second, question);
    }

    /// Of several columns in a role, keeps those that were given, or the one with the likeliest word.
    pub(super) fn keep_one(&mut self, role: Role) {
        let rivals = self.ranked(role).iter().map(|column| column.place).collect_vec();
        let Some((&first, others)) = rivals.split_first() else { return };
        for &place in others.iter().filter(|&&place| !self.all[place].is_given).collect_vec() {
            let (kept, other) = (&self.all[first], &self.all[place]);
            let is_plain = kept.is_given
                || matches!(role, Role::Job | Role::Product | Role::Family | Role::Operation)
                || (role == Role::Quantity
                    && (kept.heading.kind == Word::OpenQuantity || !self.differ(kept, other)));
            if role == Role::Job && other.names_products() && !self.has(Role::Product) {
                self.all[place].role = Role::Product;
                continue;
            } else if !is_plain {
                self.ask_which([first, place], role);
            }
            self.all[place].leave_out("another column has its role");
        }
    }

    /// Chooses between a whole time and a time that depends on the quantity.
    pub(super) fn choose_time(&mut self, has_quantity: bool) {
        let each = self.get(Role::UnitTime).or(self.get(Role::Speed));
        let Some((whole, each)) = self.get(Role::Time).zip(each) else {
            if let Some((each, speed)) =
                self.get(Role::UnitTime).zip(self.get(Role::Speed)).filter(|both| !both.1.is_given)
            {
                self.ask_which([each.place, speed.place], Role::Speed);
            }
            return;
        };
        let is_product = |quantity: &Column| {
            self.layout.rows.iter().all(|row| {
                let [pieces, each_piece, all] = [quantity, each, whole]
                    .map(|column| rough_number(row.text(column.index)).unwrap_or(f64::NAN));
                (pieces * each_piece - all).abs() <= PRODUCT_TOLERANCE * all
            })
        };
        let surplus = match (whole.is_given, each.is_given) {
            (true, true) => return,
            (false, true) => whole.place,
            (true, false) => each.place,
            _ if !has_quantity || self.get(Role::Quantity).is_some_and(is_product) => each.place,
            _ => {
                let question = self
                    .about(whole, &format!("and `{}` could both give the time", each.name))
                    .or(self.flag(whole, Role::Time), "it is the whole time")
                    .or(
                        self.flag(each, each.role),
                        &format!("the time follows from `{}` and the quantity", each.name),
                    )
                    .or(self.flag(whole, Role::Setup), "the two add up");
                return self.put(whole.place, question);
            }
        };
        self.all[surplus].leave_out("another column gives the time");
    }

    /// Settles whether times are multiplied by the quantity. `of_orders` is that column of the orders.
    pub(super) fn check_quantity(&mut self, of_orders: Option<&str>) {
        let own = self.get(Role::Quantity).map(|column| column.name.clone());
        let quantity = own.as_deref().or(of_orders);
        for place in self.places(|column| column.role.is_duration() || column.role == Role::Speed) {
            let column = &self.all[place];
            let whole = if column.role == Role::Stage { Role::Stage } else { Role::Time };
            let is_whole =
                matches!(column.role, Role::Time | Role::Stage) && !column.needs_quantity();
            let may_be_each = self.kind == Kind::Routings
                || self.has(Role::Per)
                || column.heading.per == Per::Other;
            match quantity {
                None if column.needs_quantity() => self.ask_for_quantity(place),
                Some(_) if column.is_given => {}
                Some(quantity) if is_whole && may_be_each => self.ask(
                    place,
                    &format!("does not say whether it is multiplied by `{quantity}`"),
                    &[
                        (Role::UnitTime, "it is the time for each piece"),
                        (whole, "it is the time for the whole order"),
                    ],
                ),
                Some(_) if !column.role.is_work() && column.heading.pieces().is_some() => {
                    let answers = [
                        (column.role, "it is spent once"),
                        (Role::UnitTime, "it is the time for each piece"),
                    ];
                    self.ask(
                        place,
                        "is given for each piece, and a setup or a wait is spent once",
                        &answers,
                    )
                }
                _ => {}
            }
        }
        if let Some(quantity) = quantity
            .filter(|_| self.kind == Kind::Operations && !self.times().any(Column::needs_quantity))
        {
            let wholes = self
                .times()
                .filter(|column| column.role != Role::Remaining && column.question.is_none());
            let flags = wholes.take(12).map(|column| self.flag(column, Role::UnitTime)).join(" ");
            self.warnings.extend((!flags.is_empty()).then(|| {
                format!("the times are taken for the whole job, and not multiplied by `{quantity}`; if they are for each piece, add {flags}")
            }));
        }
    }

    fn ask_for_quantity(&mut self, place: usize) {
        let column = &self.all[place];
        let mut question =
            self.about(column, "needs a quantity, and no column is known to give one");
        for other in self
            .all
            .iter()
            .filter(|other| {
                other.is_unused() && self.is_numeric(other) && self.kind.takes(Role::Quantity)
            })
            .take(3)
        {
            question = question.or(self.flag(other, Role::Quantity), "that is the quantity");
        }
        question = question.or(Role::Quantity.flag("HEADING"), "another column is the quantity");
        // Planning a single piece of each order, or a speed as a time, would give an absurd shop.
        if column.heading.pieces() == Some(1)
            && self.kind == Kind::Operations
            && self.shape() != Shape::Stages
        {
            question = question.or(self.flag(column, Role::Time), "each job is a single piece");
        }
        self.put(place, question);
    }

    /// Settles the columns for pieces that are done or left. `is_multiplied` tells whether any time needs the quantity.
    pub(super) fn check_progress(&mut self, is_multiplied: bool, has_quantity: bool) {
        let open = self
            .get(Role::Quantity)
            .filter(|column| column.heading.kind == Word::OpenQuantity && !column.is_given);
        let has_open = open.is_some();
        if let Some(open) = open.filter(|_| !is_multiplied) {
            let doubt = "tells what is left, and the times are for the whole job";
            self.ask(
                open.place,
                doubt,
                &[(Role::Quantity, "only rows with 0 are left out"), super::guess::NO_CONCERN],
            );
        }
        for place in self.places(|column| column.role == Role::DoneQuantity && !column.is_given) {
            match (has_open, has_quantity) {
                (true, _) => {
                    self.all[place].leave_out("another column gives the pieces that are left")
                }
                (_, false) => self.ask(
                    place,
                    "counts pieces that are done, and no column is known to give the quantity",
                    &[super::guess::NO_CONCERN],
                ),
                _ => {}
            }
        }
        let is_counted = is_multiplied || has_open || self.has(Role::DoneQuantity);
        for place in
            self.places(|column| column.role == Role::Quantity && !is_counted && !column.is_given)
        {
            self.all[place].question = None;
            self.all[place].leave_out("a quantity, and no time is for each piece");
        }
        if let Some(remaining) =
            self.get(Role::Remaining).filter(|column| !column.is_given && self.has(Role::Setup))
        {
            let answers = [
                (Role::Remaining, "it is all that is left, the setup included"),
                (Role::Time, "the setup is added to it"),
            ];
            self.ask(remaining.place, "may or may not include the setup", &answers);
        }
    }
}
