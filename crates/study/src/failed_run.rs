//! The note that a run was made and failed. It is no record, so the run is tried again.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use paretolab_formats::output::write_file;
use serde::{Deserialize, Serialize};

use crate::plan::{Plan, Unit};

const VERSION: u64 = 1;

#[derive(Deserialize, Serialize)]
pub(crate) struct FailureNote {
    version: u64,
    /// Of the run's settings, so that a mended program does not answer for the old one.
    fingerprint: String,
    cause: String,
}

fn path(folder: &Path, plan: &Plan, unit: Unit) -> PathBuf {
    folder.join(plan.record_path(unit)).with_extension("failed")
}

impl FailureNote {
    pub(crate) fn new(plan: &Plan, unit: Unit, cause: String) -> Self {
        Self { version: VERSION, fingerprint: plan.fingerprint(unit), cause }
    }

    /// The note of this run, if it failed with the plan's present settings.
    pub(crate) fn load(folder: &Path, plan: &Plan, unit: Unit) -> Option<Self> {
        let note: Self = serde_json::from_slice(&fs::read(path(folder, plan, unit)).ok()?).ok()?;
        (note.version == VERSION && note.fingerprint == plan.fingerprint(unit)).then_some(note)
    }

    pub(crate) fn store(&self, folder: &Path, plan: &Plan, unit: Unit) -> io::Result<()> {
        write_file(&path(folder, plan, unit), serde_json::to_string(self)? + "\n")
    }

    /// A note that stays does no harm, since a record counts before it.
    pub(crate) fn remove(folder: &Path, plan: &Plan, unit: Unit) {
        fs::remove_file(path(folder, plan, unit)).ok();
    }
}
