//! Accounts for each sheet that is not read: it is plainly of no concern, or a question.

use std::collections::HashSet;

use itertools::Itertools;

use super::Proposal;
use super::guess::{Column, Guess, NO_CONCERN};
use super::joins::Keys;
use super::proposer::Proposer;
use super::sheets::is_named_setups;
use crate::Error;
use crate::input::grid::{Grid, Row};
use crate::input::questions::{Question, samples};
use crate::instances::dates::is_date;
use crate::instances::sheet::cells::text::{seconds_of, starts_with_digit};
use crate::instances::sheet::cells::words::{is_in, tokens};
use crate::instances::sheet::cells::{Heading, Sheet, Source, Word};
use crate::instances::sheet::mapping::{Kind, Remark, Role, Shape, TableMap, flag_with};

/// The cells at the top of a sheet that tell what it holds.
const SAMPLED_CELLS: usize = 300;

pub(super) fn left_out(sheet: &Sheet, reason: &'static str) -> TableMap {
    TableMap {
        remark: Remark { reason: Some(reason), ..Remark::default() },
        ..TableMap::new(&sheet.name, Kind::Ignore)
    }
}

pub(super) fn ignore_flag(sheet: &Sheet) -> String {
    flag_with("--ignore-sheet", &sheet.name)
}

/// Whether a sheet has several times of day, or dates beside a word such as `closed` or `holiday`.
fn looks_like_calendar(grid: &Grid) -> bool {
    let cells = || grid.rows().flat_map(|row| row.filled()).map(|cell| cell.1).take(SAMPLED_CELLS);
    let times = cells()
        .flat_map(|text| text.split(['-', '–']))
        .filter(|text| seconds_of(text.trim()).is_some());
    let closes = |word: String| is_in("closed", &word) || is_in("calendar-mark", &word);
    times.count() > 1 || (cells().any(is_date) && cells().flat_map(tokens).any(closes))
}

/// Whether a sheet has the same names along its top and down its side, as a matrix of setups does.
fn is_square(grid: &Grid) -> bool {
    let side = grid
        .rows()
        .take(SAMPLED_CELLS)
        .filter_map(|row| row.filled().next())
        .map(|cell| cell.1)
        .collect_vec();
    grid.rows().take(3).any(|row| {
        let names =
            row.filled().filter(|cell| cell.0 > 0 && !starts_with_digit(cell.1)).collect_vec();
        names.len() > 1 && names.iter().all(|name| side.contains(&name.1))
    })
}

/// Why a sheet may bear on the plan, if it may. `guess` has its columns.
fn concern(
    sheet: &Sheet,
    guess: Option<&Guess>,
    used: &[&Guess],
    keys: &Keys,
    is_another_chosen: bool,
) -> Option<String> {
    let shared = keys.shared_with(&sheet.grid);
    if !shared.is_empty() {
        return Some(format!("it shares {} with the sheets that are", samples(shared.into_iter())));
    }
    let title = Heading::new(&sheet.title);
    // If no heading of the work names its jobs, it may be the routings of a sheet that has quantities.
    let lacks_jobs =
        used.iter().flat_map(|guess| &guess.all).all(|column| column.heading.kind != Word::Job);
    let holds_jobs = guess.is_some_and(|guess| {
        let is_demand = guess.has(Role::Due) || guess.has(Role::Quantity);
        match guess.all.iter().any(Column::names_orders) {
            true => is_demand || guess.may_hold_work(),
            false => is_demand && lacks_jobs,
        }
    });
    let reasons = [
        (
            title.has("plan-sheet") || title.has("machine") || is_named_setups(sheet),
            "its name suggests that it bears on the plan",
        ),
        (holds_jobs && !is_another_chosen, "it seems to hold jobs too"),
        (
            !holds_jobs && looks_like_calendar(&sheet.grid),
            "it seems to hold working hours or closed days, which belong in the machines table",
        ),
        (is_square(&sheet.grid), "it seems to hold setups"),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1.into())
}

/// Whether the work names no machines, and a sheet has rows that pair its names with machines.
fn links_work_to_machines(sheet: &Sheet, used: &[&Guess]) -> bool {
    let work = used.iter().find(|guess| guess.kind.holds_work() && guess.shape() == Shape::Single);
    let Some((work, machines)) = work.zip(used.iter().find(|guess| guess.kind == Kind::Machines))
    else {
        return false;
    };
    let texts = work.all.iter().filter(|column| !work.is_numeric(column));
    let steps: HashSet<&str> = texts.flat_map(|column| work.cells(column)).collect();
    let machines: HashSet<&str> = machines.machine_names().collect();
    let has_one_of =
        |row: Row, names: &HashSet<&str>| row.filled().any(|cell| names.contains(cell.1));
    let links =
        sheet.grid.rows().filter(|&row| has_one_of(row, &steps) && has_one_of(row, &machines));
    2 * links.count() > sheet.grid.len()
}

/// The question about a sheet that has the same headings as the one that is `used`.
fn twin_question(twin: &Guess, used: &Guess, file: &str) -> Question {
    let [first, second] = [used, twin].map(|guess| &guess.sheet.name);
    let gives_machines = |guess: &Guess| {
        let columns = guess.candidates().into_iter().chain(guess.with(Role::Stage)).collect_vec();
        Heading::new(&guess.sheet.title).has("machine") || guess.holds_orders_of_machines(&columns)
    };
    if twin.has_jobs_of(used) && gives_machines(twin) != gives_machines(used) {
        return Question::new(format!(
            "the sheets `{first}` and `{second}` have the same jobs, and one seems to give the machines and the other the times; join them with a query in a mapping, with a row for each operation"
        ));
    }
    let choose = |name: &str| {
        flag_with("", &format!("{file}#{name}")).trim_start_matches([' ', '=']).to_owned()
    };
    Question::new(format!(
        "the sheets `{first}` and `{second}` both hold jobs; choose one in place of the file's name, or use both in a mapping"
    ))
    .or(choose(first), &format!("only `{first}` counts"))
    .or(choose(second), &format!("only `{second}` counts"))
}

impl<'a> Proposer<'a> {
    /// A sheet that matters and has a faulty row gets that row's error, which is better than a question.
    fn check_readable(&self, sheet: &'a Sheet) -> Result<(), Error> {
        match self.guess(sheet, Kind::Operations) {
            Err(mut error) if error.line.is_some() && !is_named_setups(sheet) => {
                error.fix += &format!("; if the sheet does not count, add {}", ignore_flag(sheet));
                Err(error)
            }
            _ => Ok(()),
        }
    }

    /// Leaves out or asks about a sheet. `guess` has its columns, and `used` the tables that are read.
    pub(super) fn account_for(
        &self,
        sheet: &'a Sheet,
        guess: Option<&Guess>,
        used: &[&Guess],
        keys: &Keys,
        proposal: &mut Proposal,
    ) -> Result<(), Error> {
        let twins = guess
            .and_then(|guess| Some((guess, used.iter().find(|used| used.has_headings_of(guess))?)));
        let is_replaced = (self.options.setups.is_some() && is_named_setups(sheet))
            || (self.options.machines.is_some() && self.is_machines(sheet));
        let reason = match (twins, concern(sheet, guess, used, keys, self.chosen.is_some())) {
            _ if sheet.source != Source::Book => "not the table that the file was given for",
            _ if is_replaced => "a file is given in its place",
            (Some(_), _) if self.chosen.is_some() => "another sheet is chosen",
            (None, None) => "it shares nothing with the sheets that are read",
            (Some((twin, used)), _) => {
                proposal.ask_about(
                    sheet,
                    guess,
                    twin_question(twin, used, &self.path.to_string_lossy()),
                );
                return Ok(());
            }
            (None, Some(_)) if links_work_to_machines(sheet, used) => {
                let text = format!(
                    "the sheet `{}` seems to say which machine does which work, and no other does; join it with the work by a query in a mapping",
                    sheet.name
                );
                proposal.ask_about(sheet, guess, Question::new(text));
                return Ok(());
            }
            (None, Some(why)) => {
                if guess.is_none() {
                    self.check_readable(sheet)?;
                }
                let columns =
                    guess.map_or(String::new(), |guess| format!(" ({})", guess.layout.listed()));
                let text = format!(
                    "the sheet `{}`{columns} is not read, and {why}; if it counts, give it a kind in a mapping, or join it there with a query",
                    sheet.name
                );
                proposal.ask_about(
                    sheet,
                    guess,
                    Question::new(text).or(ignore_flag(sheet), NO_CONCERN.1),
                );
                return Ok(());
            }
        };
        proposal.mapping.tables.push(left_out(sheet, reason));
        Ok(())
    }
}
