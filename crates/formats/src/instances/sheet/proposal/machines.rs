//! The columns of a table of machines or of resources.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::columns::unmodelled;
use super::guess::{Answer, Column, Guess, NO_CONCERN};
use super::unknown::{looks_like_date, objection};
use crate::input::number::looks_numeric;
use crate::instances::sheet::cells::text::rough_number;
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::cells::{Heading, Layout, Word};
use crate::instances::sheet::mapping::{Kind, Role};

/// The roles beside the machine's name, each with its list of words.
const PARTS: [(Role, &str); 6] = [
    (Role::Group, "group"),
    (Role::Hours, "shifts"),
    (Role::Closed, "closed"),
    (Role::Rate, "rate"),
    (Role::Family, "present-family"),
    (Role::Count, "count"),
];

/// A larger number is not offered as a count of like machines.
const LARGEST_LIKELY_COUNT: f64 = 30.0;
/// The numbers that are offered as efficiencies: ratios, or percentages.
const LIKELY_EFFICIENCIES: [RangeInclusive<f64>; 2] = [0.2..=2.0, 20.0..=150.0];

fn part_of(heading: &Heading) -> Option<Role> {
    match heading.kind {
        Word::Efficiency => return Some(Role::Efficiency),
        Word::Quantity if heading.unit.is_none() => return Some(Role::Count),
        Word::Speed => return None,
        _ => {}
    }
    let first = heading.tokens.first().cloned().unwrap_or_default();
    let words = [heading.tokens.concat(), heading.word.clone(), first];
    words.iter().find_map(|word| PARTS.iter().find(|part| is_in(part.1, word))).map(|part| part.0)
}

/// Whether a table lists machines. One whose name says so needs less to show it.
pub(super) fn lists_machines(layout: &Layout, is_named: bool) -> bool {
    let headings = || layout.heads.iter().map(|head| &head.heading);
    let has_jobs = headings().any(|heading| {
        (heading.kind == Word::Job && !heading.is("loose-job")) || heading.is("from")
    });
    let has_parts = headings()
        .skip(1)
        .any(|heading| part_of(heading).is_some() || heading.kind == Word::Machine);
    let begins_with_machine =
        headings().next().is_some_and(|heading| heading.kind == Word::Machine);
    !has_jobs
        && (is_named
            || (begins_with_machine
                && has_parts
                && headings().all(|heading| heading.kind != Word::Job)))
}

impl Guess<'_> {
    /// The column of the machines' own names. `used` has the machines and groups that the work names.
    fn name_column(&self, used: &HashSet<&str>) -> usize {
        let names_members = |heading: &Heading| match self.kind {
            Kind::Resources => {
                heading.kind == Word::Operator
                    || heading.is("loose-job")
                    || heading.word.starts_with("resource")
            }
            _ => heading.kind == Word::Machine,
        };
        let unlikeliness = |column: &&Column| {
            let heading = &column.heading;
            let is_used = self.cells(column).any(|name| used.contains(name));
            (
                !(names_members(heading) || (is_used && part_of(heading).is_none())),
                // `Machines` over numbers beside `Work Center` counts them.
                self.layout.is_mostly(column.index, looks_numeric) && !is_used,
                !self.cells(column).all_unique(),
                heading.is("group"),
                !is_used,
            )
        };
        self.all
            .iter()
            .filter(|column| !column.is_given)
            .min_by_key(unlikeliness)
            .map_or(0, |column| column.place)
    }

    pub(super) fn settle_machines(&mut self, used: &HashSet<&str>) {
        let member = self.kind.member().unwrap_or(Role::Machine);
        if !self.has(member) {
            let place = self.name_column(used);
            self.all[place].role = member;
        }
        let names: HashSet<&str> =
            self.with(member).flat_map(|column| self.cells(column)).collect();
        for place in self.places(Column::is_open) {
            let column = &self.all[place];
            let is_numeric = self.layout.is_mostly(column.index, looks_numeric);
            let names_groups = !is_numeric
                && self.cells(column).any(|name| used.contains(name) && !names.contains(name));
            match part_of(&column.heading)
                .or(names_groups.then_some(Role::Group))
                .filter(|&role| !self.has(role) && self.kind.takes(role))
            {
                Some(role) => self.all[place].role = role,
                None => self.account_for_machines_column(place),
            }
        }
    }

    /// Whether each number is above the one before it, as those of the rows are.
    fn counts_up(&self, column: &Column) -> bool {
        let numbers = self.cells(column).map(rough_number).collect_vec();
        numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b)
    }

    /// The roles in which a column's numbers would give a plausible shop.
    fn likely_machine_roles(&self, column: &Column) -> Vec<Answer<'static>> {
        let all = |test: &dyn Fn(f64) -> bool| {
            self.cells(column)
                .all(|text| rough_number(text.trim_end_matches('%').trim_end()).is_some_and(test))
        };
        let is_count = !column.heading.text.contains('%')
            && all(&|number| number.fract() == 0.0 && number <= LARGEST_LIKELY_COUNT);
        let is_efficiency =
            LIKELY_EFFICIENCIES.iter().any(|range| all(&|number| range.contains(&number)));
        let roles = [
            (is_count, (Role::Count, "so many jobs can run there at once")),
            (is_efficiency, (Role::Efficiency, "times are divided by it")),
            (true, NO_CONCERN),
        ];
        roles.into_iter().filter(|role| role.0).map(|role| role.1).collect()
    }

    fn account_for_machines_column(&mut self, place: usize) {
        let column = &self.all[place];
        let heading = &column.heading;
        let is_count = objection(heading).is_some()
            && (heading.has("count-mark")
                || heading.text.contains(['%', '#'])
                || heading.has("machine")
                || (heading.tokens.len() == 1 && heading.is("number") && !self.counts_up(column)));
        let reason = match heading.kind {
            _ if self.is_empty(column) => Some("empty"),
            Word::Remark => Some("a remark"),
            Word::Job => Some("another name"),
            _ if heading.has("past-mark") => Some("a date in the past"),
            _ => objection(heading).filter(|_| !is_count),
        };
        let is_switch = heading.kind == Word::Status
            || heading.has("switch-mark")
            || heading.has("release-mark");
        if let Some(what) = unmodelled(heading).filter(|_| !self.is_empty(column)) {
            self.warnings.push(format!("the plan ignores `{}`: {what}", column.name));
            self.all[place].leave_out("not modelled");
        } else if let Some(reason) = reason {
            self.all[place].leave_out(reason);
        } else if self.layout.is_mostly(column.index, looks_like_date) {
            self.ask(
                place,
                "holds dates",
                &[(Role::Closed, "the machine is closed then"), NO_CONCERN],
            );
        } else if self.is_numeric(column)
            && (heading.unit.is_some() || heading.kind == Word::Speed || heading.has("setup"))
        {
            self.ask(place, "holds a machine's times or speed, which a query in the mapping can bring into the operations", &[NO_CONCERN]);
        } else if self.is_numeric(column) {
            let answers = self.likely_machine_roles(column);
            let doubt =
                "holds numbers, which a query in the mapping can bring into the operations' times";
            self.ask(place, if answers.len() > 1 { "holds numbers" } else { doubt }, &answers);
        } else if (is_switch && !self.cells(column).all_equal())
            || self.cells(column).any(|text| is_in("out-of-order", &text.to_lowercase()))
        {
            self.ask(
                place,
                "may say that a machine cannot be used; a query in the mapping can filter by it",
                &[NO_CONCERN],
            );
        } else if !heading.has("attribute-mark") {
            let known = self.kind.role_names();
            self.warnings.push(format!(
                "the plan ignores `{}` in the {} table, which knows {known}",
                column.name,
                self.kind.name()
            ));
        }
    }
}
