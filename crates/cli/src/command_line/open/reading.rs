//! The step in which a user confirms how a workbook is read.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::flags::{self, Flags};
use super::store::{Store, checksum, read_note, write_note};
use super::{error_json, table_json};
use crate::command_line::commands::solve::Solve;
use crate::formats::instances::{self, Correction};
use crate::formats::survey::Survey;
use crate::formats::{self, fronts, limits, read_text};
use crate::problems::Objective;
use crate::{Error, ShopInput};

/// Of several files, a workbook's reader takes only these.
const SHEET_EXTENSIONS: [&str; 4] = ["csv", "tsv", "xlsx", "ods"];

/// A drop, and how to read it.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Reading {
    pub(super) input: u32,
    /// The checksum of a stored mapping. With none, a mapping is proposed.
    pub(super) mapping: Option<String>,
    pub(super) flags: Flags,
    #[serde(default, skip_serializing)]
    corrections: Vec<Correction>,
}

fn has_extension(file: &Path, wanted: &str) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The only file of a drop, or else its folder. A mapping that came with it does not count.
fn workbook(store: &Store, input: u32) -> Result<PathBuf, Error> {
    let mut files = store.files_of(input)?;
    files.retain(|file| !has_extension(file, "toml"));
    let is_sheet = |file: &&PathBuf| SHEET_EXTENSIONS.iter().any(|own| has_extension(file, own));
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

/// Each answer comes with its flags, unless it needs a file.
pub(super) fn survey_json(survey: &Survey) -> Value {
    let question = |question: &formats::survey::Question| {
        let answer = |(flag, meaning): &(String, String)| json!({"meaning": meaning, "flags": Flags::of_answer(flag)});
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

    fn look(&self, store: &Store) -> Result<(Survey, Result<ShopInput, Error>), Error> {
        let mut options = flags::parse::<Solve>(&self.words(store)?)?.read_options()?;
        options.file.corrections.clone_from(&self.corrections);
        let file = workbook(store, self.input)?;
        Ok((instances::survey(&file, &options.file)?, crate::read(&file, &options)))
    }

    /// The sheets and the questions, and then either the totals or what stands in their way.
    pub(super) fn show(&self, store: &Store) -> Result<Value, Error> {
        let (survey, shop) = self.look(store)?;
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
        let (survey, shop) = self.look(store)?;
        let mapping = shop?.mapping().map(|text| store.keep_mapping(text)).transpose()?;
        let flags = self.flags.beside_a_mapping();
        let confirmed = Self { input: self.input, mapping, flags, corrections: Vec::new() };
        if confirmed.mapping.is_some() {
            write_note(&store.in_mappings(&checksum(&survey.shape), "json")?, &confirmed)?;
        }
        Ok(confirmed)
    }

    /// How to begin with a drop: with the mapping that came with it, or that of its shape, or none.
    pub(super) fn recall(store: &Store, input: u32) -> Result<Value, Error> {
        let files = store.files_of(input)?;
        let options = instances::Options::default();
        let survey =
            workbook(store, input).and_then(|file| Ok(instances::survey(&file, &options)?));
        let known = match (files.iter().find(|file| has_extension(file, "toml")), &survey) {
            (Some(file), _) => {
                let mapping = store.keep_mapping(&read_text(file, limits::INSTANCE_BYTES)?)?;
                Some(Self { mapping: Some(mapping), ..Self::default() })
            }
            (_, Ok(survey)) => read_note(&store.in_mappings(&checksum(&survey.shape), "json")?)?,
            (_, Err(_)) => None,
        };
        let names_runs = |file: &PathBuf| {
            let survey = fronts::survey(file, &fronts::Options::default());
            survey.tables.iter().any(|table| table.names_runs())
        };
        let is_no_shop = || {
            let reading = Self { input, ..Self::default() }.look(store);
            !reading.is_ok_and(|(survey, shop)| !survey.tables.is_empty() || shop.is_ok())
        };
        let is_results = known.is_none()
            && (files.first().is_some_and(names_runs)
                || (is_no_shop() && crate::read_fronts(&files, &Default::default()).is_ok()));
        let names = files.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy()));
        let reading = Self { input, ..known.unwrap_or_default() };
        Ok(json!({"reading": reading, "isResults": is_results, "files": names.collect_vec()}))
    }
}
