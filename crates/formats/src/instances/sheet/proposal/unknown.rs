//! Accounts for each column that no heading explained: it is plainly of no concern, or a question.

use std::collections::HashSet;

use itertools::Itertools;

use super::defaults::holds_ticks;
use super::guess::{Answer, Column, Guess, NO_CONCERN};
use crate::input::number::looks_numeric;
use crate::input::questions::{Question, samples};
use crate::instances::dates::{is_date, unreadable_time};
use crate::instances::sheet::cells::text::{
    fault, rough_number, seconds_of, starts_with_digit, unit_in_cell, with_unit,
};
use crate::instances::sheet::cells::words::{is_in, means_done};
use crate::instances::sheet::cells::{Heading, Per, Word};
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The different values of a text column that are looked at.
const SAMPLED_VALUES: usize = 200;

pub(super) fn looks_like_date(text: &str) -> bool {
    is_date(text) || unreadable_time(text).is_some()
}

fn is_amount(text: &str) -> bool {
    looks_numeric(text.trim_end_matches('%').trim_end())
        || seconds_of(text).is_some()
        || with_unit(text).is_some_and(|found| looks_numeric(found.0))
}

/// Why a heading cannot stand over times, if it cannot.
pub(super) fn objection(heading: &Heading) -> Option<&'static str> {
    // `Press No 2` and `Lathe #1` are machines.
    let is_numbered = heading.tokens.last().is_some_and(|last| starts_with_digit(last));
    let is_timed =
        (heading.unit.is_some() && !heading.has("count-mark")) || heading.pieces().is_some();
    let bracket = heading.text.split_once(['(', '[']).map(|parts| Heading::new(parts.1));
    let in_bracket = |list: &str| bracket.as_ref().is_some_and(|inside| inside.has(list));
    let is_measure = heading.has("measure-mark") && !is_numbered;
    let reasons = [
        (heading.has("total"), "a sum"),
        (is_measure || heading.text.contains(['€', '$', '£', '%', '°']), "a measure"),
        (!is_timed && in_bracket("other-unit"), "a measure"),
        (!is_timed && heading.has("count-mark"), "a count"),
        (!is_timed && in_bracket("mass-mark"), "a mass"),
        (
            !is_timed && !is_numbered && (heading.has("id-mark") || heading.text.contains('#')),
            "an id",
        ),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1)
}

/// The roles that a word within an unknown heading hints at.
pub(super) fn hints(heading: &Heading) -> Vec<Answer<'static>> {
    let marks = [
        ("due-mark", (Role::Due, "it is the due date")),
        ("release-mark", (Role::Release, "the job cannot start before it")),
        ("after-mark", (Role::After, "it names jobs that must end first")),
    ];
    let may_count_pieces =
        heading.tells_progress() && heading.unit.is_none() && !heading.text.contains('%');
    let done = may_count_pieces.then_some((Role::DoneQuantity, "it counts pieces that are made"));
    marks.into_iter().filter(|mark| heading.has(mark.0)).map(|mark| mark.1).chain(done).collect()
}

impl Guess<'_> {
    fn values(&self, column: &Column) -> Vec<&str> {
        self.cells(column).unique().take(SAMPLED_VALUES).collect()
    }

    /// A spreadsheet's error may hide what an unknown column holds.
    pub(super) fn check_faults(&mut self) {
        for place in self.places(Column::is_open) {
            let column = &self.all[place];
            let mut rows = self.layout.rows.iter();
            let found =
                rows.find_map(|row| Some((row.line, fault(row.text(column.index), &column.name)?)));
            if let Some((line, error)) = found {
                let text = format!(
                    "{}in line {line}, {}; {}",
                    self.sheet.place.prefix(),
                    error.cause,
                    error.fix
                );
                self.put(
                    place,
                    Question::new(text).or(self.flag(column, Role::Ignore), NO_CONCERN.1),
                );
            }
        }
    }

    /// Finds the columns that give the unit of each row's times. Their cells tell, whatever their headings.
    pub(super) fn find_units(&mut self) {
        for place in self
            .places(|column| column.is_open() && !self.is_empty(column) && !self.is_numeric(column))
        {
            let column = &self.all[place];
            let values = self.values(column);
            let units = values.iter().filter_map(|text| unit_in_cell(text)).collect_vec();
            let is_named = column.heading.has("unit-mark");
            let timed = || {
                self.all
                    .iter()
                    .filter(|other| other.role.is_duration() || other.role == Role::Speed)
            };
            let is_needed = timed().any(|time| time.heading.unit.is_none());
            let is_rate = |text: &&str| {
                text.len() < 24 && matches!(Heading::new(text).per, Per::Pieces(_) | Per::Time)
            };
            let answers = [(Role::Unit, "it is the unit of the row's times"), NO_CONCERN];
            if values.iter().all(is_rate) || (is_named && values.iter().any(is_rate)) {
                self.ask(
                    place,
                    "says for each row how its time is counted, which takes a query in the mapping",
                    &[NO_CONCERN],
                );
            } else if units.is_empty() || (!is_named && units.len() < values.len()) {
                continue;
            } else if !is_needed
                && timed().any(|time| units.iter().all(|&unit| time.heading.unit == Some(unit)))
            {
                self.all[place].leave_out("the headings give the same unit");
            } else if !is_needed {
                self.ask(
                    place,
                    "holds units of time that differ from those in the headings",
                    &[NO_CONCERN],
                );
            } else if is_named || values.iter().any(|text| text.len() > 1) {
                self.all[place].role = Role::Unit;
            } else {
                self.ask(place, "may hold units of time", &answers);
            }
        }
    }

    /// Asks about status codes that say neither done nor open.
    pub(super) fn check_statuses(&mut self) {
        for place in self.places(|column| {
            column.role == Role::Status && !column.is_given && column.heading.kind == Word::Status
        }) {
            let values = self.values(&self.all[place]);
            let unknown =
                values.iter().copied().filter(|text| means_done(text).is_none()).collect_vec();
            let has_gaps = self.cells(&self.all[place]).count() < self.layout.rows.len();
            match unknown[..] {
                [] => {}
                // Nobody brings a sheet in which all the work is done.
                [only] if values.len() == 1 && !has_gaps => {
                    self.all[place].open = vec![only.into()]
                }
                _ => {
                    let doubt = format!(
                        "has {}, which may mean that the work is done; a mapping lists the values that do, as {{ role = \"status\", done = [\"…\"] }}",
                        samples(unknown.into_iter())
                    );
                    self.ask(place, &doubt, &[(Role::Ignore, "every row is to be planned")]);
                }
            }
        }
    }

    /// `is_multiplied` tells whether any time depends on a quantity.
    pub(super) fn account_for_the_rest(&mut self, is_multiplied: bool) {
        for place in self.places(|column| column.is_unused() && self.holds_done_words(column)) {
            self.ask_about_switch(place);
        }
        for place in self.places(Column::is_open) {
            let column = &self.all[place];
            if self.is_empty(column) {
                self.all[place].leave_out("empty");
            } else if self.is_switch(column) {
                self.ask_about_switch(place);
            } else if self.layout.is_mostly(column.index, looks_like_date) {
                self.account_for_dates(place);
            } else if self.layout.is_mostly(column.index, is_amount) {
                self.account_for_numbers(place, is_multiplied);
            } else {
                self.account_for_text(place);
            }
        }
    }

    /// Whether some cell says no more than `done` or `cancelled`.
    fn holds_done_words(&self, column: &Column) -> bool {
        !self.is_numeric(column)
            && self.values(column).iter().any(|text| means_done(text) == Some(true))
    }

    /// Whether ticks set some rows apart, under a heading such as `Closed` or `Active`.
    fn is_switch(&self, column: &Column) -> bool {
        let heading = &column.heading;
        (heading.tells_progress() || heading.has("switch-mark"))
            && !heading.has("count-mark")
            && holds_ticks(&self.layout, column.index)
            && !self.layout.rows.iter().map(|row| row.text(column.index)).all_equal()
    }

    fn ask_about_switch(&mut self, place: usize) {
        let column = &self.all[place];
        // As a status, a tick means done, which under `Active` would be the wrong way round.
        let may_be_status = self.holds_done_words(column) || column.heading.has("finished");
        let status = may_be_status.then_some((Role::Status, "it tells which rows are done"));
        let answers = status.into_iter().chain([(Role::Ignore, "every row is to be planned")]);
        let doubt =
            "may tell which rows are to be planned; a query in the mapping can filter by it";
        self.ask(place, doubt, &answers.collect_vec());
    }

    fn account_for_dates(&mut self, place: usize) {
        let heading = &self.all[place].heading;
        let tells_progress = heading.has("actual-mark") || heading.has("finished");
        if heading.has("past-mark") && hints(heading).is_empty() && !tells_progress {
            return self.all[place].leave_out("a date in the past");
        }
        let done = tells_progress.then_some((Role::Status, "a row with a date is done"));
        let usual = [
            (Role::Due, "it is the due date"),
            (Role::Release, "the job cannot start before it"),
            NO_CONCERN,
        ];
        self.ask(place, "holds dates", &done.into_iter().chain(usual).collect_vec());
    }

    fn account_for_numbers(&mut self, place: usize, is_multiplied: bool) {
        let column = &self.all[place];
        let heading = &column.heading;
        let may_count =
            heading.tells_progress() || heading.has("after-mark") || heading.has("loss-mark");
        let is_of_component =
            heading.has("component") || (self.has(Role::Component) && heading.has("count-mark"));
        let names_machine = self.shape() == Shape::Single
            && self.kind.holds_work()
            && !heading.has("measure-mark")
            && (heading.has("machine-mark") || heading.has("place-mark"));
        let reason = match objection(heading) {
            _ if self.cells(column).all(|text| rough_number(text) == Some(0.0)) && !may_count => {
                Some("always 0")
            }
            _ if may_count || names_machine => None,
            _ if is_of_component => Some("about a component"),
            _ if heading.has("actual-mark") && self.times().next().is_some() => {
                Some("an actual figure, and the plan takes the estimate")
            }
            _ if is_multiplied && heading.has("count-mark") => None,
            None if heading.is("job") || heading.has("version-mark") => Some("an id"),
            reason => reason,
        };
        match reason {
            Some(reason) => self.all[place].leave_out(reason),
            None => {
                let answers = self.likely_meanings(heading, names_machine, is_multiplied);
                self.ask(place, "holds numbers", &answers)
            }
        }
    }

    /// What an unknown column of numbers may mean, the likeliest first.
    fn likely_meanings(
        &self,
        heading: &Heading,
        names_machine: bool,
        is_multiplied: bool,
    ) -> Vec<Answer<'static>> {
        // A percentage is no time, date or number of pieces.
        if heading.text.contains('%') || heading.has("loss-mark") {
            let is_efficiency = heading.has("efficiency") || heading.has("efficiency-mark");
            let efficiency = is_efficiency.then_some((Role::Efficiency, "times are divided by it"));
            return efficiency.into_iter().chain([NO_CONCERN]).collect();
        }
        if heading.kind == Word::Priority {
            return vec![(Role::Operation, "it numbers the steps"), NO_CONCERN];
        }
        let is_timed = heading.unit.is_some() || heading.has("time");
        let lacks_time = self.kind.holds_work() && self.times().next().is_none();
        let is_rate = heading.per == Per::Time || heading.kind == Word::Speed;
        let options = [
            (!is_timed && !self.has(Role::Job), (Role::Job, "it names the job")),
            (names_machine, (Role::Machine, "it names the machine")),
            (is_rate, (Role::Speed, "it is the pieces made in a unit of time")),
            (
                lacks_time && !is_rate && heading.pieces().is_none(),
                (Role::Time, "it is the processing time"),
            ),
            (
                !is_rate && (lacks_time || heading.pieces().is_some()),
                (Role::UnitTime, "it is the time for each piece"),
            ),
            (
                is_timed && !is_rate && !lacks_time,
                (Role::Setup, "it adds to the time on the machine"),
            ),
            (is_timed && !is_rate && !lacks_time, (Role::Wait, "it must pass after the operation")),
            (!is_timed && is_multiplied, (Role::Quantity, "it is the number of pieces to make")),
            (
                !is_timed && self.kind == Kind::Routings,
                (Role::Per, "it is the number of pieces that the time is for"),
            ),
            (
                !is_timed && !self.has(Role::Due) && !is_multiplied,
                (Role::Due, "it is the due date"),
            ),
            (
                !is_timed && self.shape() == Shape::Routes && !self.has(Role::Operation),
                (Role::Operation, "it numbers the steps"),
            ),
            (true, NO_CONCERN),
        ];
        let likely = options.into_iter().filter(|option| option.0).map(|option| option.1);
        hints(heading).into_iter().chain(likely).collect()
    }

    /// Whether a column's cells name values of the columns in a role, other than their own row's.
    fn refers_to(&self, column: &Column, role: Role) -> bool {
        self.with(role).any(|key| {
            let known: HashSet<&str> = self.cells(key).collect();
            let own = self.layout.filled_down(key.index);
            self.layout.rows.iter().zip(own).any(|(row, own)| {
                row.text(column.index)
                    .split([',', ';'])
                    .map(str::trim)
                    .any(|part| part != own && known.contains(part))
            })
        })
    }

    fn account_for_text(&mut self, place: usize) {
        let column = &self.all[place];
        let heading = &column.heading;
        let values = self.values(column);
        let is_attribute = heading.has("attribute-mark");
        let repeats =
            values.len() > 1 && values.len() < self.cells(column).take(SAMPLED_VALUES).count();
        let has_machine_word =
            heading.has("machine-mark") || heading.tokens.iter().any(|word| is_in("machine", word));
        let may_name_machines = match self.shape() {
            _ if is_attribute && !has_machine_word => false,
            Shape::Routes => {
                heading.has("alternative-mark")
                    || (has_machine_word && self.refers_to(column, Role::Machine))
            }
            _ if self.kind.holds_work() && self.with(Role::Stage).count() < 2 => {
                (repeats && !holds_ticks(&self.layout, column.index))
                    || has_machine_word
                    || (values.len() > 1 && heading.has("place-mark"))
            }
            _ => has_machine_word,
        };
        if self.kind == Kind::Routings && self.refers_to(column, Role::Product) {
            let doubt = "names other products that have routings, and orders for the parts of a product are not derived; a query in the mapping can make those";
            self.ask(place, doubt, &[(Role::Ignore, "only the ordered products are to be made")]);
        } else if heading.has("after-mark") || (!is_attribute && self.refers_to(column, Role::Job))
        {
            self.ask(
                place,
                "may name other jobs",
                &[(Role::After, "they must end before this job starts"), NO_CONCERN],
            );
        } else if may_name_machines {
            let mut question = self.about(column, "may name machines");
            let flags = self
                .with(Role::Machine)
                .chain([column])
                .map(|column| self.flag(column, Role::Machine))
                .join(" ");
            if self.kind.holds_work() && self.with(Role::Stage).count() < 2 {
                question = question.or(flags, "it names a machine that can do the work");
            }
            self.put(place, question.or(self.flag(column, Role::Ignore), NO_CONCERN.1));
        }
    }
}
