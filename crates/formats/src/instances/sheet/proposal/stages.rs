//! Finds the columns that are the machines of a flow shop. A column of ids, counts, dates or sums
//! is taken for a machine only if the user says so.

use itertools::Itertools;

use super::defaults::stage_of;
use super::guess::{Answer, Column, Guess, NO_CONCERN};
use super::unknown::{hints, looks_like_date, objection};
use crate::input::number::{Exact, looks_numeric};
use crate::instances::sheet::cells::text::{rough_number, starts_with_digit};
use crate::instances::sheet::cells::{Per, Word, is_row_sum};
use crate::instances::sheet::mapping::{Basis, Role};

/// A column is out of scale if its smallest number is at least the first of a pair, and at least
/// the second times the typical time on the other machines.
const OUT_OF_SCALE: [(f64, f64); 2] = [(1000.0, 30.0), (100.0, 60.0)];
/// A column that counts up by one is an id if it has at least the first of a pair in rows, and
/// begins at the second or above.
const COUNTING_UP: [(usize, f64); 2] = [(6, 0.0), (3, 100.0)];
/// With fewer rows than this, a column may be the sum of the others by chance.
const LEAST_SUMMED_ROWS: usize = 3;
/// A column's typical number is the median of so many cells.
const SAMPLED_CELLS: usize = 1000;

const A_MACHINE: Answer = (Role::Stage, "it holds the times on a machine");

/// Whether a cell is like `2-1-3`, which is a route or a range and no time.
fn is_list(text: &str) -> bool {
    !looks_numeric(text)
        && text.contains(['-', '>', '→'])
        && text.ends_with(|c: char| c.is_ascii_digit())
}

fn median(numbers: impl Iterator<Item = f64>) -> Option<f64> {
    let sorted = numbers.sorted_by(f64::total_cmp).collect_vec();
    sorted.get(sorted.len().saturating_sub(1) / 2).copied()
}

impl Guess<'_> {
    fn numbers(&self, column: &Column) -> impl Iterator<Item = f64> {
        self.cells(column).filter_map(rough_number)
    }

    /// The columns that could be machines. One number is enough, so that a slip in a machine's column is an error.
    pub(super) fn candidates(&self) -> Vec<&Column> {
        let could_be = |column: &&Column| {
            column.is_open()
                && !column.heading.text.is_empty()
                && self.cells(column).any(starts_with_digit)
                && !self.cells(column).next().is_some_and(looks_like_date)
                && !self.cells(column).all(is_list)
                && objection(&column.heading).is_none()
        };
        self.all.iter().filter(could_be).collect()
    }

    /// Whether the sheet is a single machine's, and its column of times no sum of machines.
    pub(super) fn has_one_time_column(&self, is_shop_asked_for: bool) -> bool {
        let candidates = self.candidates().into_iter().filter(|column| self.is_numeric(column));
        let candidates = candidates.map(|column| column.index).collect_vec();
        let is_named_machine = |column: &Column| {
            column.role == Role::UnitTime
                && column.heading.kind == Word::Unknown
                && !candidates.is_empty()
        };
        match self.times().collect_vec()[..] {
            [] => !is_shop_asked_for && self.has(Role::Family) && candidates.len() < 2,
            [time] => {
                !is_named_machine(time)
                    && (time.is_given || !is_row_sum(&self.layout, time.index, &candidates))
                    && (!is_shop_asked_for || candidates.is_empty())
            }
            ref times => times
                .iter()
                .any(|time| time.role != Role::UnitTime || time.heading.kind != Word::Unknown),
        }
    }

    /// `typical` is a time on the other machines.
    fn looks_like_id(&self, column: &Column, typical: Option<f64>) -> bool {
        let numbers = self.numbers(column).collect_vec();
        let least = numbers.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let counts_up =
            COUNTING_UP.iter().any(|&(rows, first)| numbers.len() >= rows && least >= first)
                && !column.heading.ends_in_digit()
                && numbers.iter().tuple_windows().all(|(a, b)| a + 1.0 == *b);
        let is_out_of_scale = |typical: f64| {
            OUT_OF_SCALE.iter().any(|&(size, ratio)| least >= size && least >= ratio * typical)
        };
        column.heading.unit.is_none() && (counts_up || typical.is_some_and(is_out_of_scale))
    }

    /// What speaks against a candidate being a machine. `others` are the other candidates, each with its typical number.
    fn doubt(&self, column: &Column, others: &[(&Column, f64)]) -> Option<&'static str> {
        let heading = &column.heading;
        // `Paint line` is a machine, and `Line` the number of a row.
        let is_line = heading.tokens.len() > 1 && heading.tokens.iter().any(|word| word == "line");
        let is_odd = !hints(heading).is_empty()
            || (heading.has("other-mark") && !is_line)
            || ["actual-mark", "qualifier", "loss-mark"]
                .iter()
                .any(|list| heading.has(list) && !others.is_empty())
            || matches!(
                heading.kind,
                Word::Speed | Word::Remaining | Word::Priority | Word::Quantity
            );
        let is_symbol = ["r", "d", "w"].contains(&heading.word.as_str())
            && others.iter().any(|other| other.0.heading.ends_in_digit());
        let doubts = [
            (
                heading.has("period") || looks_like_date(&heading.text),
                "sounds like a period, and not like a machine",
            ),
            (is_symbol, "may be a release, a due date or a weight, beside numbered machines"),
            (is_odd && !heading.ends_in_digit(), "does not sound like a machine"),
            (
                matches!(heading.per, Per::Time | Per::Other),
                "seems to hold a rate, and not a machine's times",
            ),
            (
                self.looks_like_id(column, median(others.iter().map(|other| other.1))),
                "looks like an id, a count or a date, and not like a machine's times",
            ),
            (
                heading.unit.is_none()
                    && others.iter().filter(|other| other.0.heading.unit.is_some()).count() > 1,
                "has no unit of time, and the machines beside it have one",
            ),
        ];
        doubts.into_iter().find(|doubt| doubt.0).map(|doubt| doubt.1)
    }

    pub(super) fn find_stages(&mut self) {
        // A machine may be called `Processing` or `Stage`.
        for column in &mut self.all {
            match column.role {
                Role::UnitTime if column.is_given => {
                    let pieces = column.heading.pieces().unwrap_or(1);
                    (column.role, column.per) =
                        (Role::Stage, Some(Basis::Pieces(Exact::whole(pieces.into()))))
                }
                Role::Time if column.is_given => {
                    column.heading.per = Per::Nothing;
                    (column.role, column.per) = (Role::Stage, None)
                }
                Role::Time
                | Role::UnitTime
                | Role::Speed
                | Role::Remaining
                | Role::Machine
                | Role::Operation => (column.role, column.is_given) = (Role::Ignore, false),
                _ => {}
            }
        }
        let places = self
            .candidates()
            .into_iter()
            .chain(self.with(Role::Stage))
            .map(|column| column.place)
            .collect_vec();
        let indices = places.iter().map(|&place| self.all[place].index).collect_vec();
        let typical = |&place: &usize| {
            median(self.numbers(&self.all[place]).take(SAMPLED_CELLS)).unwrap_or(0.0)
        };
        let medians = places.iter().map(typical).collect_vec();
        for &place in places.iter().filter(|&&place| !self.all[place].is_given).collect_vec() {
            let column = &self.all[place];
            let others = places.iter().zip(&medians).filter(|other| *other.0 != place);
            let others = others.map(|(&other, &median)| (&self.all[other], median)).collect_vec();
            if self.layout.rows.len() > 1
                && !column.heading.ends_in_digit()
                && is_row_sum(&self.layout, column.index, &indices)
            {
                self.leave_out_sum(place);
            } else if let Some(doubt) = self.doubt(column, &others) {
                let is_rate = matches!(column.heading.per, Per::Time);
                let answers = (!is_rate)
                    .then_some(A_MACHINE)
                    .into_iter()
                    .chain(hints(&column.heading))
                    .chain((!self.has(Role::Job)).then_some((Role::Job, "it names the job")))
                    .chain([NO_CONCERN]);
                self.ask(place, doubt, &answers.collect_vec());
            } else {
                self.all[place].role = Role::Stage;
            }
        }
        let first = places.iter().copied().min().unwrap_or(usize::MAX);
        for place in self.places(|column| {
            column.is_open() && column.heading.text.is_empty() && self.is_numeric(column)
        }) {
            match place > first {
                true => {
                    self.ask(place, "holds numbers and has no heading", &[A_MACHINE, NO_CONCERN])
                }
                false => self.all[place].leave_out("an id"),
            }
        }
        self.check_machine_column();
        self.check_patterns();
        self.check_stage_setups();
    }

    fn leave_out_sum(&mut self, place: usize) {
        let column = &self.all[place];
        if column.heading.kind == Word::Unknown {
            if self.layout.rows.len() < LEAST_SUMMED_ROWS {
                return self.ask(
                    place,
                    "is the sum of the other machines in every row",
                    &[A_MACHINE, NO_CONCERN],
                );
            }
            let flag = self.flag(column, Role::Stage);
            self.warnings.push(format!(
                "`{}` is left out as the sum of each row; if it is a machine, add {flag}",
                column.name
            ));
        }
        self.all[place].leave_out("the sum of the row");
    }

    /// Beside a column that names machines, columns of numbers are more likely the times on those.
    fn check_machine_column(&mut self) {
        let names_machines = |column: &&Column| {
            column.is_open() && column.heading.kind == Word::Machine && !self.is_empty(column)
        };
        let Some(machine) = self.all.iter().find(names_machines) else { return };
        let Some(stage) = self
            .with(Role::Stage)
            .next()
            .filter(|_| self.with(Role::Stage).all(|stage| !stage.is_given))
        else {
            return;
        };
        let question = self
            .about(
                stage,
                &format!(
                    "could be the time on the machine that `{}` names, or a machine itself",
                    machine.name
                ),
            )
            .or(self.flag(stage, Role::Time), "it is the time on that machine")
            .or(self.flag(stage, Role::Stage), "it is a machine of a flow shop");
        let places = [machine.place, stage.place];
        self.all[places[0]].leave_out("the machines are columns");
        self.put(places[1], question);
    }

    fn check_stage_setups(&mut self) {
        let stages = || self.with(Role::Stage).map(|stage| &self.layout.heads[stage.place]);
        let is_unplaced = |setup: &Column| {
            setup.role == Role::Setup
                && !setup.is_given
                && stages().count() > 1
                && stage_of(&setup.heading, stages()).is_none()
        };
        for place in self.places(is_unplaced) {
            let answers =
                [(Role::Setup, "every machine needs it"), (Role::Stage, "it is a machine itself")];
            self.ask(
                place,
                "does not say which machine it sets up; put that machine's name in its heading",
                &answers,
            );
        }
    }
}
