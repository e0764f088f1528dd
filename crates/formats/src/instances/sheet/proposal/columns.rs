//! The roles that headings suggest, and the choice between columns that could have one role.

use itertools::Itertools;

use super::defaults::holds_ticks;
use super::guess::{Column, Guess};
use crate::instances::sheet::cells::Heading;
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::cells::text::rough_number;
use crate::instances::sheet::cells::words::list;
use crate::instances::sheet::mapping::{Kind, Role};

/// Numbers up to this one, under a heading for people, may count them.
const LARGEST_CREW: f64 = 20.0;

/// What the plan cannot honour, if a heading speaks of it.
pub(super) fn unmodelled(heading: &Heading) -> Option<&'static str> {
    let whole = heading.tokens.concat();
    let topics = [
        ("overlap-part", "operations do not overlap, so each waits for the whole lot"),
        ("batch-part", "batches are not modelled, so a machine takes one job at a time"),
        (
            "stock-part",
            "stock is not modelled, so each order is made in full, and material counts as there",
        ),
    ];
    let mut found =
        topics.into_iter().filter(|topic| list(topic.0).iter().any(|part| whole.contains(part)));
    found.next().map(|topic| topic.1).filter(|_| !heading.has("id-mark"))
}

impl Column {
    /// Whether it names products, which are the jobs only if no column names orders.
    pub(super) fn names_products(&self) -> bool {
        self.role == Role::Product
            || (self.role == Role::Job && !self.is_given && self.heading.is("part"))
    }

    /// Whether it plainly names orders, and not products or rows.
    pub(super) fn names_orders(&self) -> bool {
        self.role == Role::Job
            && (self.is_given
                || (self.heading.kind == Word::Job
                    && !self.heading.is("part")
                    && !self.heading.is("loose-job")))
    }
}

impl Guess<'_> {
    fn counts_people(&self, column: &Column) -> bool {
        let is_small = |text: &str| rough_number(text).is_some_and(|number| number <= LARGEST_CREW);
        !column.heading.has("id-mark") && self.cells(column).all(is_small)
    }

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
            Word::Deadline => Role::Deadline,
            // Small numbers under `Crew` count people, and do not name them.
            Word::Operator
                if !self.is_empty(column)
                    && !self.counts_people(column)
                    && !holds_ticks(&self.layout, column.index) =>
            {
                Role::Resource
            }
            Word::Unknown if heading.is("unbroken") => Role::Unbroken,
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
                Word::Operator if self.kind.holds_work() => (
                    format!(
                        "it seems to count people or tools, and not to name them{}",
                        or(Role::Resource, "if it names them")
                    ),
                    "a count",
                ),
                Word::Operator => (
                    "people and tools count only in the table of operations or routings".into(),
                    "not modelled",
                ),
                Word::FixedStart => (
                    format!(
                        "a planned start binds nothing{}{}",
                        or(Role::Pinned, "if it is fixed"),
                        or(Role::Release, "if it is the earliest start")
                    ),
                    "a start that is not fixed",
                ),
                Word::Priority if self.kind != Kind::Routings => (
                    format!(
                        "a priority of 1 may be the highest or the lowest{}",
                        or(Role::Weight, "if more is more urgent")
                    ),
                    "a priority, which may count up or down",
                ),
                _ => match unmodelled(&column.heading).filter(|_| self.is_numeric(column)) {
                    Some(what) => (what.into(), "not modelled"),
                    None => continue,
                },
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

    /// Whether two columns name the same things in two ways, as a machine's code and its name do.
    fn are_synonyms(&self, a: &Column, b: &Column) -> bool {
        let pairs = self.layout.rows.iter().map(|row| (row.text(a.index), row.text(b.index)));
        let pairs = pairs.unique().collect_vec();
        a.heading.text != b.heading.text
            && pairs.iter().map(|pair| pair.0).all_unique()
            && pairs.iter().map(|pair| pair.1).all_unique()
    }

    pub(super) fn ask_which(&mut self, [first, second]: [usize; 2], role: Role) {
        let (kept, other) = (&self.all[first], &self.all[second]);
        let mut question = self
            .about(other, &format!("and `{}` mean the same", kept.name))
            .or(self.flag(other, Role::Ignore), &format!("`{}` counts", kept.name))
            .or(self.flag(kept, Role::Ignore), &format!("`{}` counts", other.name));
        if role == Role::Machine {
            let both = format!("{} {}", self.flag(kept, role), self.flag(other, role));
            question = question.or(both, "either machine can do the work");
        }
        if let Some(person) = [kept, other]
            .into_iter()
            .find(|column| role == Role::Machine && column.heading.word.starts_with("resource"))
        {
            question = question.or(
                self.flag(person, Role::Resource),
                "it names a person or a tool that is needed too",
            );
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
                || (role == Role::Machine && self.are_synonyms(kept, other))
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
}
