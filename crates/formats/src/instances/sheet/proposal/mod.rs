//! The second step of reading: from cells to a proposed mapping. Only this step guesses, and where
//! two readings are open it asks.

mod columns;
pub(super) mod defaults;
mod direction;
mod doubts;
mod guess;
mod joins;
mod machines;
mod patterns;
mod people;
mod proposer;
mod quantities;
mod sheets;
mod stages;
mod steps;
mod tables;
mod unknown;
mod unread;

use std::collections::HashSet;
use std::path::Path;

use itertools::Itertools;

use self::guess::Guess;
use self::proposer::Proposer;
use super::cells::{Book, Sheet, Source};
use super::given::Given;
use super::mapping::{Kind, Mapping, Remark, TableMap};
use crate::Error;
use crate::input::questions::Question;
use crate::instances::Options;

#[derive(Default)]
pub(super) struct Proposal {
    pub(super) mapping: Mapping,
    pub(super) questions: Vec<Question>,
    pub(super) warnings: Vec<String>,
}

impl Proposal {
    fn add(&mut self, guess: &Guess) {
        self.mapping.tables.push(guess.to_map());
        self.questions.extend(guess.questions().cloned());
        self.warnings.extend_from_slice(&guess.warnings);
    }

    fn has(&self, sheet: &Sheet) -> bool {
        self.mapping.tables.iter().any(|table| table.name == sheet.name)
    }

    /// `guess` has the sheet's columns, so that a saved mapping lists them.
    fn ask_about(&mut self, sheet: &Sheet, guess: Option<&Guess>, question: Question) {
        let kinds =
            "the kind is orders, operations, routings, machines, resources, setups or ignore";
        let remark = Remark { questions: vec![question.text(), kinds.into()], ..Remark::default() };
        let columns = guess.and_then(|guess| guess.to_map().columns);
        self.mapping.tables.push(TableMap {
            remark,
            columns,
            ..TableMap::new(&sheet.name, Kind::Ignore)
        });
        self.questions.push(question);
    }
}

pub(super) fn propose(path: &Path, book: &Book, options: &Options) -> Result<Proposal, Error> {
    let given = Given::new(book, options)?;
    let (ignored, sheets): (Vec<_>, _) = book.sheets.iter().partition(|sheet| given.ignores(sheet));
    let chosen = sheets::chosen(book, &path.file_stem().unwrap_or_default().to_string_lossy())?;
    let mut proposal = Proposer { path, options, given: &given, sheets, chosen }.propose()?;
    proposal.mapping.tables.extend(
        ignored.into_iter().map(|sheet| unread::left_out(sheet, "left out by --ignore-sheet")),
    );
    Ok(proposal)
}

/// The tables in the files behind `--machines` or `--setups`, beside a mapping that does not name them.
pub(super) fn propose_for_file(
    path: &Path,
    book: &Book,
    options: &Options,
    source: Source,
) -> Result<Proposal, Error> {
    let given = Given::new(book, options)?;
    let sheets = book.sheets.iter().filter(|sheet| sheet.source == source).collect_vec();
    let mut proposal = Proposal::default();
    if source == Source::SetupsFile {
        let tables =
            sheets.iter().filter(|sheet| sheets.len() == 1 || sheets::is_named_setups(sheet));
        proposal.mapping.tables.extend(tables.map(|sheet| {
            sheets::as_setup_list(sheet).unwrap_or_else(|| TableMap::new(&sheet.name, Kind::Setups))
        }));
        if proposal.mapping.tables.is_empty() {
            return Err(sheets[0].locate(Error::new(
                "no sheet's name says that it holds setups",
                "name that sheet Setups, or name it in the mapping",
            )));
        }
    } else {
        let proposer = Proposer { path, options, given: &given, sheets, chosen: None };
        proposer
            .machines(source, &HashSet::new(), &[])?
            .iter()
            .for_each(|guess| proposal.add(guess));
    }
    Ok(proposal)
}
