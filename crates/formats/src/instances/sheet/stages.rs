//! Which columns are the machines of a flow shop. An id, a count, a date or a sum never is, unasked.

use itertools::Itertools;

use super::Role;
use super::columns::{Column, Columns};
use super::layout::{Layout, starts_with_digit};
use super::totals::{is_row_sum, rough_number};
use crate::Error;
use crate::instances::dates::is_date;

/// Numbers from this size on, and so many times those of the other machines, are hardly times.
const LARGE: f64 = 1000.0;
const OUT_OF_SCALE: f64 = 30.0;
/// The same for numbers of three digits.
const FAR_OUT_OF_SCALE: f64 = 60.0;
/// So many rows that count up by one are no accident.
const LEAST_COUNTED_ROWS: usize = 6;
/// A sum over fewer rows may be one.
const LEAST_SUMMED_ROWS: usize = 3;

/// Why a column's heading or cells are no machine's, if they are not.
fn objection(layout: &Layout, column: &Column) -> Option<&'static str> {
    let heading = &column.heading;
    // `Press No 2` and `Lathe #1` are machines.
    let is_numbered = heading.tokens.last().is_some_and(|last| starts_with_digit(last));
    let is_timed = heading.unit.is_some() && !heading.has("count-mark") || heading.is_per_piece;
    match () {
        () if layout.cells(column.index).next().is_none() => Some("empty"),
        () if heading.has("total") => Some("a sum"),
        () if heading.has("measure-mark") && !is_numbered
            || heading.text.contains(['€', '$', '£', '%']) =>
        {
            Some("a measure")
        }
        () if is_timed => None,
        () if heading.has("count-mark") => Some("a count"),
        () if heading.text.contains(['(', '[']) && heading.has("mass-mark") => Some("a mass"),
        () if !is_numbered && (heading.has("id-mark") || heading.text.contains('#')) => {
            Some("an id")
        }
        () => layout.cells(column.index).next().is_some_and(is_date).then_some(""),
    }
}

fn median(layout: &Layout, column: usize) -> f64 {
    let numbers = layout
        .cells(column)
        .take(1000)
        .filter_map(rough_number)
        .sorted_by(f64::total_cmp)
        .collect_vec();
    numbers.get(numbers.len() / 2).copied().unwrap_or(0.0)
}

/// `typical` is a time on the other machines.
fn looks_like_id(layout: &Layout, column: &Column, typical: Option<f64>) -> bool {
    let numbers = layout.cells(column.index).filter_map(rough_number).collect_vec();
    let least = numbers.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let is_long_enough = numbers.len() >= LEAST_COUNTED_ROWS
        || (numbers.len() >= LEAST_SUMMED_ROWS && least >= LARGE / 10.0);
    let counts_up = is_long_enough
        && !column.heading.ends_in_digit()
        && numbers.iter().tuple_windows().all(|(a, b)| a + 1.0 == *b);
    let ratio = if least >= LARGE { OUT_OF_SCALE } else { FAR_OUT_OF_SCALE };
    let is_out_of_scale =
        least >= LARGE / 10.0 && typical.is_some_and(|typical| least >= ratio * typical);
    column.heading.unit.is_none() && (counts_up || is_out_of_scale)
}

impl Columns {
    /// One number is enough, so that a slip in a machine's column is an error.
    fn candidates(&self, layout: &Layout) -> Vec<usize> {
        let has_times = |column: usize| layout.cells(column).any(starts_with_digit);
        let is_candidate = |column: &&Column| {
            column.is_open()
                && !column.heading.text.is_empty()
                && has_times(column.index)
                && objection(layout, column).is_none()
        };
        self.all.iter().filter(is_candidate).map(|column| column.index).collect()
    }

    /// Whether the sheet is a single machine's, and its column of times no sum of machines.
    pub(super) fn is_one_time_column(&self, layout: &Layout, is_shop_asked_for: bool) -> bool {
        let candidates = self
            .candidates(layout)
            .into_iter()
            .filter(|&column| layout.is_numeric(column))
            .collect_vec();
        let is_named_machine = |column: &Column| {
            column.role == Role::UnitTime
                && column.heading.kind.is_empty()
                && !candidates.is_empty()
        };
        match self.times().collect_vec()[..] {
            [] => !is_shop_asked_for && self.has(Role::Family) && candidates.len() < 2,
            [time] => {
                !is_named_machine(time)
                    && (time.is_given || !is_row_sum(layout, time.index, &candidates))
                    && (!is_shop_asked_for || candidates.is_empty())
            }
            ref times => times.iter().any(|time| time.role == Role::Time),
        }
    }

    pub(super) fn find_stages(&mut self, layout: &Layout) -> Result<(), Error> {
        // A machine may be called `Processing` or `Stage`.
        for column in &mut self.all {
            match column.role {
                Role::UnitTime | Role::Time if column.is_given => column.role = Role::Stage,
                Role::Time | Role::UnitTime | Role::Machine | Role::Operation => {
                    column.role = Role::Ignore
                }
                _ => {}
            }
        }
        let candidates = self.candidates(layout);
        let all = candidates
            .iter()
            .copied()
            .chain(self.with(Role::Stage).map(|column| column.index))
            .collect_vec();
        let medians = all.iter().map(|&column| median(layout, column)).collect_vec();
        for place in 0..self.all.len() {
            let column = &self.all[place];
            if !column.is_open() {
                continue;
            }
            let is_within = candidates.first().is_some_and(|&first| first < column.index);
            let doubt = |cause: &str| {
                self.refuse(
                    format!("`{}` {cause}", column.name()),
                    format!(
                        "add {} if it is a machine, or else {}",
                        column.flag(Role::Stage),
                        column.flag(Role::Ignore)
                    ),
                )
            };
            let Some(own) = candidates.iter().position(|&candidate| candidate == column.index)
            else {
                if column.heading.text.is_empty() && layout.is_numeric(column.index) && is_within {
                    return Err(doubt("holds numbers and has no heading"));
                }
                self.all[place].reason = objection(layout, column).unwrap_or_default();
                continue;
            };
            let is_numbered = column.heading.ends_in_digit();
            if layout.rows.len() > 1 && !is_numbered && is_row_sum(layout, column.index, &all) {
                if layout.rows.len() < LEAST_SUMMED_ROWS && column.heading.kind.is_empty() {
                    return Err(doubt("is the sum of the other machines in every row"));
                }
                self.warnings.extend(column.heading.kind.is_empty().then(|| {
                    format!(
                        "`{}` is left out as the sum of each row; if it is a machine, add {}",
                        column.name(),
                        column.flag(Role::Stage)
                    )
                }));
                self.all[place].leave_out("the sum of the row");
                continue;
            }
            let typical = medians
                .iter()
                .enumerate()
                .filter(|other| other.0 != own)
                .map(|other| *other.1)
                .sorted_by(f64::total_cmp)
                .nth(medians.len().saturating_sub(2) / 2);
            if let Some(role) =
                column.hinted_role().filter(|&role| role != Role::Machine && !is_numbered)
            {
                let flags = [role, Role::Ignore]
                    .map(|role| column.flag(role))
                    .into_iter()
                    .dedup()
                    .join(" or ");
                return Err(self.refuse(
                    format!("`{}` does not sound like a machine", column.name()),
                    format!("add {} if it is one, or else {flags}", column.flag(Role::Stage)),
                ));
            }
            if looks_like_id(layout, column, typical) {
                return Err(doubt(
                    "looks like an id, a count or a date, and not like a machine's times",
                ));
            }
            self.all[place].role = Role::Stage;
        }
        // With a column that names machines, a lone column of numbers is more likely their time.
        let names_machines = |column: &Column| {
            column.is_open()
                && column.heading.kind == "machine"
                && layout.cells(column.index).next().is_some()
        };
        if let (Ok(only), true) =
            (self.with(Role::Stage).exactly_one(), self.all.iter().any(names_machines))
            && !only.is_given
        {
            return Err(self.refuse(format!("`{}` could be the time on the machine that each row names, or a machine itself", only.name()), format!("add {} or {}", only.flag(Role::Time), only.flag(Role::Stage))));
        }
        self.check_stage_setups()
    }

    /// The machine that a column such as `Cut setup` belongs to.
    pub(super) fn stage_of(&self, setup: &Column) -> Option<usize> {
        let names = |stage: &&Column| {
            !stage.heading.word.is_empty()
                && (1..=setup.heading.tokens.len()).any(|length| {
                    setup
                        .heading
                        .tokens
                        .windows(length)
                        .any(|words| words.concat() == stage.heading.word)
                })
        };
        self.with(Role::Stage)
            .filter(names)
            .max_by_key(|stage| stage.heading.word.len())
            .map(|stage| stage.index)
    }

    fn check_stage_setups(&self) -> Result<(), Error> {
        match self.with(Role::Setup).find(|setup| !setup.is_given && self.stage_of(setup).is_none() && self.with(Role::Stage).count() > 1) {
            Some(setup) => Err(self.refuse(
                format!("`{}` does not say which machine it sets up", setup.name()),
                format!("put that machine's name in its heading; or add {} for a setup on every machine, or {} if it is a machine itself", setup.flag(Role::Setup), setup.flag(Role::Stage)),
            )),
            None => Ok(()),
        }
    }
}
