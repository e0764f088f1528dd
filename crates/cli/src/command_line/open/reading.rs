//! The step in which a user confirms how a workbook is read.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::flags::{self, Flags};
use super::recall::Memory;
use super::store::Store;
use super::{error_json, table_json};
use crate::command_line::commands::solve::Solve;
use crate::formats;
use crate::formats::instances::{self, Correction, TABLE_EXTENSIONS};
use crate::formats::survey::Survey;
use crate::problems::Objective;
use crate::{Error, ReadOptions, ShopInput};

/// A drop, and how to read it.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Reading {
    pub(super) input: u32,
    /// The checksum of a stored mapping. With none, a mapping is proposed.
    pub(super) mapping: Option<String>,
    pub(super) flags: Flags,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) corrections: Vec<Correction>,
}

pub(super) fn has_extension(file: &Path, wanted: &str) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The only file of a drop, or else its folder. A mapping that came with it does not count.
fn workbook(store: &Store, input: u32) -> Result<PathBuf, Error> {
    let mut files = store.files_of(input)?;
    files.retain(|file| !has_extension(file, "toml"));
    let is_sheet = |file: &&PathBuf| TABLE_EXTENSIONS.iter().any(|own| has_extension(file, own));
    match (&files[..], files.iter().find(|file| !is_sheet(file))) {
        ([only], _) => Ok(only.clone()),
        (_, None) => Ok(store.input_folder(input)),
        (_, Some(other)) => {
            let fix = "save it as CSV or xlsx, or drop it alone";
            Err(formats::Error::new("it cannot be read beside other files", fix)
                .in_file(other)
                .into())
        }
    }
}

/// Each answer comes with its flags, if a page may give them.
pub(super) fn survey_json(survey: &Survey) -> Value {
    let question = |question: &formats::survey::Question| {
        // The command line chooses a sheet as `FILE#SHEET`. The page leaves out the others.
        let sheet_of = |flag: &str| {
            let path = shlex::split(flag)?.pop().filter(|_| !flag.starts_with("--"))?;
            let mut names = survey.tables.iter().map(|table| table.name.as_str());
            names.find(|name| path.ends_with(&format!("#{name}")))
        };
        let answer = |(flag, meaning): &(String, String)| {
            let choice = sheet_of(flag).map(|chosen| {
                let all = question.answers.iter().filter_map(|answer| sheet_of(&answer.0));
                Flags::of_pairs(all.filter(|&own| own != chosen).map(|own| ["--ignore-sheet", own]))
            });
            let needs_file = ["--setups", "--machines"].iter().any(|name| flag.starts_with(name));
            json!({"meaning": meaning, "flags": choice.or(Flags::of_answer(flag)), "needsFile": needs_file})
        };
        json!({"text": question.text, "answers": question.answers.iter().map(answer).collect_vec()})
    };
    json!({"tables": survey.tables, "questions": survey.questions.iter().map(question).collect_vec()})
}

fn shop_json(shop: &ShopInput) -> Value {
    let totals = shop.totals();
    let can_measure = |objective: &&Objective| shop.objectives(&[**objective]).is_ok();
    let names = |objectives: &[Objective]| objectives.iter().map(|own| own.name()).collect_vec();
    json!({
        "facts": totals.facts(),
        "machines": table_json(&totals.machines()),
        "example": totals.example(),
        "hasUnit": shop.time_unit.is_some(),
        "notes": shop.notes,
        "warnings": shop.warnings(),
        "objectives": names(&Objective::ALL.iter().filter(can_measure).copied().collect_vec()),
        "usual": names(&shop.instance().default_objectives()),
    })
}

impl Reading {
    /// What follows `paretolab solve`.
    pub(super) fn words(&self, store: &Store) -> Result<Vec<OsString>, Error> {
        let mut words = vec![workbook(store, self.input)?.into()];
        if let Some(mapping) = &self.mapping {
            words.extend(["--mapping".into(), store.in_mappings(mapping, "toml")?.into()]);
        }
        words.extend(self.flags.words()?);
        Ok(words)
    }

    fn options(&self, store: &Store) -> Result<ReadOptions, Error> {
        let mut options = flags::parse::<Solve>(&self.words(store)?)?.read_options()?;
        options.file.corrections.clone_from(&self.corrections);
        Ok(options)
    }

    pub(super) fn survey(&self, store: &Store) -> Result<Survey, Error> {
        Ok(instances::survey(&workbook(store, self.input)?, &self.options(store)?.file)?)
    }

    pub(super) fn shop(&self, store: &Store) -> Result<ShopInput, Error> {
        crate::read(workbook(store, self.input)?, &self.options(store)?)
    }

    /// The sheets and the questions, and then either the totals or what stands in their way.
    pub(super) fn show(&self, store: &Store) -> Result<Value, Error> {
        let (survey, shop) = (self.survey(store)?, self.shop(store));
        let mut shown = survey_json(&survey);
        match shop {
            Ok(shop) => shown["shop"] = shop_json(&shop),
            Err(error) if survey.questions.is_empty() => shown["fault"] = error_json(&error, store),
            Err(_) => {}
        }
        Ok(shown)
    }

    /// Stores the mapping for workbooks of this shape, and returns the reading that needs nothing else.
    pub(super) fn confirm(&self, store: &Store) -> Result<Self, Error> {
        let (survey, shop) = (self.survey(store)?, self.shop(store));
        let mapping = shop?.mapping().map(|text| store.keep_mapping(text)).transpose()?;
        let flags = self.flags.beside_a_mapping();
        let confirmed = Self { input: self.input, mapping, flags, corrections: Vec::new() };
        if confirmed.mapping.is_some() {
            let answers = Self { flags: self.flags.without_start(), ..self.clone() };
            Memory { confirmed: confirmed.clone(), answers }.keep(store, &survey)?;
        }
        Ok(confirmed)
    }
}
