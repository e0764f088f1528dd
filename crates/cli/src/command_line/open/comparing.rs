//! Dropped files of results: how they are read, and their comparison.

use std::ffi::OsString;

use serde_json::{Value, json};

use super::error_json;
use super::flags;
use super::reading::{Reading, survey_json};
use super::store::Store;
use crate::Error;
use crate::command_line::commands::inputs::Inputs;
use crate::formats::fronts;
use crate::formats::survey::Survey;
use crate::reporting::{Scoring, objectives_text};

/// The files of a drop mostly have one layout, so only the first few are shown.
const SHOWN_FILES: usize = 3;

/// What follows `paretolab compare`.
fn words(reading: &Reading, store: &Store) -> Result<Vec<OsString>, Error> {
    let files = store.files_of(reading.input)?.into_iter().map(OsString::from);
    Ok(files.chain(reading.flags.words()?).collect())
}

pub(super) fn show(reading: &Reading, store: &Store) -> Result<Value, Error> {
    let (files, options) = flags::parse::<Inputs>(&words(reading, store)?)?.into_parts();
    let mut all = Survey::default();
    for survey in files.iter().take(SHOWN_FILES).map(|file| fronts::survey(file, &options.file)) {
        all.tables.extend(survey.tables);
        if all.questions.is_empty() {
            all.questions = survey.questions;
        }
    }
    let mut shown = survey_json(&all);
    match crate::read_fronts(&files, &options) {
        Ok(input) => {
            let outline = input.results().outline();
            let measured = match outline.has_scores {
                true => ("Scores", outline.indicators.join(", ")),
                false => ("Objectives", objectives_text(outline, outline.objectives.len())),
            };
            let folder = store.input_folder(reading.input).join("").display().to_string();
            shown["results"] = json!({
                "facts": [("Algorithms", outline.algorithms.join(", ")), ("Instances", outline.instances.len().to_string()), measured],
                "objectives": if outline.has_scores { &[][..] } else { &outline.objectives },
                "notes": outline.notes.iter().map(|note| note.replace(&folder, "")).collect::<Vec<_>>(),
            });
        }
        Err(error) if all.questions.is_empty() => shown["fault"] = error_json(&error, store),
        Err(_) => {}
    }
    Ok(shown)
}

pub(super) fn compare(reading: &Reading, store: &Store) -> Result<Value, Error> {
    let words = words(reading, store)?;
    let (files, options) = flags::parse::<Inputs>(&words)?.into_parts();
    let input = crate::read_fronts(&files, &options)?;
    let (number, folder) = store.new_comparison()?;
    let findings = crate::compare(&input, &folder, &Scoring::default())?;
    Ok(json!({
        "verdict": findings.verdict,
        "report": format!("comparisons/{number}/report.html"),
        "command": flags::command_text("compare", &words, &folder),
    }))
}
