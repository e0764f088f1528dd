//! The columns and sheets that name people and tools, and those that pin work to a time.

use std::collections::HashSet;

use itertools::Itertools;

use super::defaults::holds_ticks;
use super::guess::{Column, Guess, NO_CONCERN};
use super::proposer::Proposer;
use crate::instances::sheet::cells::{Heading, Source, Word};
use crate::instances::sheet::mapping::{Kind, Role};

impl Guess<'_> {
    /// Whether a column says yes or no to a lock, and gives no time.
    fn holds_locks(&self, column: &Column) -> bool {
        column.heading.has("lock-mark")
            && !column.heading.has("release-mark")
            && holds_ticks(&self.layout, column.index)
    }

    /// Finds the pins: a column of fixed starts, or one of locks beside one of planned starts.
    pub(super) fn find_pins(&mut self) {
        let is_free = |column: &Column| {
            column.is_open() && column.heading.kind == Word::FixedStart && !self.is_empty(column)
        };
        let is_lock = |column: &Column| {
            (is_free(column) || column.role == Role::Pinned) && self.holds_locks(column)
        };
        let lock = self.all.iter().position(is_lock).filter(|_| self.kind.takes(Role::Pinned));
        let starts = self.places(|column| is_free(column) && !self.holds_locks(column));
        match (lock, &starts[..]) {
            (Some(lock), _) if self.has(Role::Start) => self.all[lock].role = Role::Pinned,
            (Some(lock), &[start]) => (self.all[lock].role, self.all[start].role) = (Role::Pinned, Role::Start),
            (Some(lock), _) => self.ask(lock, "locks work, and no single column is known to give its start; give one the role start", &[NO_CONCERN]),
            (None, _) => {
                let fixed = starts.iter().find(|&&place| self.all[place].heading.has("lock-mark"));
                if let Some(&place) = fixed.filter(|_| !self.has(Role::Pinned) && self.kind.takes(Role::Pinned)) {
                    self.all[place].role = Role::Pinned;
                }
            }
        }
    }

    /// The people, tools and groups that its work names.
    fn resource_names(&self) -> HashSet<&str> {
        let cells = self.with(Role::Resource).flat_map(|column| self.cells(column)).unique();
        cells
            .flat_map(|cell| cell.split([',', ';', '|', '+', '/']).map(str::trim).chain([cell]))
            .collect()
    }
}

impl<'a> Proposer<'a> {
    /// The tables that describe the people and tools of the work. `taken` has the sheets that are read.
    pub(super) fn resources(&self, work: &Guess, taken: &[&Guess]) -> Vec<Guess<'a>> {
        let used = work.resource_names();
        let machines: HashSet<&str> = work.machine_names().collect();
        let spare = self.sheets.iter().filter(|sheet| {
            !used.is_empty()
                && sheet.source == Source::Book
                && taken.iter().all(|guess| !std::ptr::eq(guess.sheet, **sheet))
        });
        let lists_resources = |guess: &Guess| {
            let names = |known: &HashSet<&str>, column: &Column| {
                guess
                    .cells(column)
                    .flat_map(|cell| cell.split([',', ';']))
                    .any(|name| known.contains(name.trim()))
            };
            let title = Heading::new(&guess.sheet.title);
            let first = &guess.all[0];
            let is_named = title.has("people-sheet")
                || title.kind == Word::Operator
                || first.heading.kind == Word::Operator;
            // A list of who is away has a row for each absence, and a machines table may name operators too.
            (is_named || title.kind == Word::Machine)
                && guess.cells(first).all_unique()
                && guess.all.iter().any(|column| names(&used, column))
                && !names(&machines, first)
                && guess.all.iter().all(|column| {
                    column.heading.kind != Word::Job || column.heading.is("loose-job")
                })
        };
        let mut guesses = spare
            .filter_map(|sheet| self.guess(sheet, Kind::Resources).ok())
            .filter(lists_resources)
            .collect_vec();
        for guess in &mut guesses {
            guess.shared = taken
                .iter()
                .flat_map(|other| &other.all)
                .map(|column| column.name.clone())
                .collect();
            guess.settle_machines(&used);
        }
        guesses
    }
}
