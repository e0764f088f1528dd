//! How to begin with a drop: as orders or as results, and with which earlier reading.

use std::path::PathBuf;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::flags::Flags;
use super::reading::{Reading, has_extension};
use super::store::{GIVEN_PLAN, Store, checksum, read_note, write_note};
use crate::Error;
use crate::formats::survey::Survey;
use crate::formats::{fronts, limits, read_text};

const AS_CONFIRMED: &str = "This is the reading that you confirmed for a workbook of this shape.";
const NEWLY_ASKED: &str = "Your earlier answers are kept, and the new rows raise another question.";
const CHANGED: &str = "Your earlier answers are kept, but some columns now read otherwise than you confirmed. Check them.";
const AS_PREVIOUS: &str =
    "This is the reading of the plan that you go on from. New columns are left out.";

/// What is kept for a shape of workbook.
#[derive(Deserialize, Serialize)]
pub(super) struct Memory {
    pub(super) confirmed: Reading,
    /// What the user said on the way there. New rows can raise questions that a mapping would pass
    /// over, and only a new proposal with these answers finds them.
    pub(super) answers: Reading,
}

impl Memory {
    fn file(store: &Store, survey: &Survey) -> Result<PathBuf, Error> {
        store.in_mappings(&checksum(&survey.shape), "json")
    }

    pub(super) fn keep(&self, store: &Store, survey: &Survey) -> Result<(), Error> {
        Ok(write_note(&Self::file(store, survey)?, self)?)
    }
}

/// A reading to begin with, and what the user should know of it.
type Beginning = (Reading, &'static str);

#[derive(Deserialize)]
pub(super) struct Dropped {
    input: u32,
    /// The plan that it goes on from.
    previous: Option<u32>,
}

impl Dropped {
    fn plain(&self) -> Reading {
        Reading { input: self.input, ..Reading::default() }
    }

    fn with_its_own_mapping(&self, store: &Store) -> Result<Option<Beginning>, Error> {
        let files = store.files_of(self.input)?;
        let Some(file) = files.iter().find(|file| has_extension(file, "toml")) else {
            return Ok(None);
        };
        let mapping = Some(store.keep_mapping(&read_text(file, limits::INSTANCE_BYTES)?)?);
        Ok(Some((Reading { mapping, ..self.plain() }, "This is the mapping that came with it.")))
    }

    /// Where the answers give the confirmed reading, it begins with them, so that they are kept for
    /// the next day too.
    fn as_confirmed(&self, store: &Store) -> Result<Option<Beginning>, Error> {
        let Ok(survey) = self.plain().survey(store) else { return Ok(None) };
        let Some(memory) = read_note::<Memory>(&Memory::file(store, &survey)?)? else {
            return Ok(None);
        };
        let [confirmed, answers] =
            [memory.confirmed, memory.answers].map(|own| Reading { input: self.input, ..own });
        let (before, now) = (confirmed.survey(store)?, answers.survey(store)?);
        let agree = before.tables.iter().zip(&now.tables).all(|(a, b)| a.agrees_with(b));
        // With an answer that no longer fits, there is no proposal to compare.
        let has_failed = now.tables.iter().all(|table| table.is_left_out());
        Ok(Some(match now.questions.is_empty() {
            false => (answers, NEWLY_ASKED),
            true if agree => (answers, AS_CONFIRMED),
            true if has_failed => (confirmed, AS_CONFIRMED),
            true => (answers, CHANGED),
        }))
    }

    fn as_the_previous_plan(&self, store: &Store) -> Result<Option<Beginning>, Error> {
        let Some(previous) = self.previous else { return Ok(None) };
        let shop = crate::read_plan(store.plan_folder(previous))?.shop;
        let Some(text) = shop.mapping() else { return Ok(None) };
        let (mapping, flags) =
            (Some(store.keep_mapping(text)?), Flags::of_pairs(shop.flags.settings()));
        Ok(Some((Reading { mapping, flags, ..self.plain() }, AS_PREVIOUS)))
    }

    fn is_results(&self, store: &Store, files: &[PathBuf]) -> bool {
        let names_runs = |file: &PathBuf| {
            let survey = fronts::survey(file, &fronts::Options::default());
            survey.tables.iter().any(|table| table.names_runs())
        };
        let may_be_shop = || {
            let has_sheets =
                self.plain().survey(store).is_ok_and(|survey| !survey.tables.is_empty());
            has_sheets || self.plain().shop(store).is_ok()
        };
        files.first().is_some_and(names_runs)
            || (!may_be_shop() && crate::read_fronts(files, &Default::default()).is_ok())
    }

    pub(super) fn recall(&self, store: &Store) -> Result<Value, Error> {
        let mut ways = [Self::with_its_own_mapping, Self::as_confirmed, Self::as_the_previous_plan];
        // A plan from the command line was confirmed there, and not on the page.
        if self.previous == Some(GIVEN_PLAN) {
            ways.swap(1, 2);
        }
        let known = ways.iter().find_map(|way| way(self, store).transpose()).transpose()?;
        let files = store.files_of(self.input)?;
        let is_results = known.is_none() && self.is_results(store, &files);
        let (reading, note) = known.unwrap_or((self.plain(), ""));
        let names = files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy()));
        Ok(
            json!({"reading": reading, "note": note, "isResults": is_results, "files": names.collect_vec()}),
        )
    }
}
