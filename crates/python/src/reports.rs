//! Studies, and judging fronts.

use std::path::PathBuf;

use paretolab::formats::fronts;
use paretolab::reporting::{self, Findings, Scoring};
use paretolab::{FrontsInput, PlannedStudy, StudyOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{Rows, parse_all, parse_one, rows};
use crate::error::Result;
use crate::interruptible::interruptible;

/// The verdict, the ranking and the warnings.
type Found = (String, Rows, Vec<String>);

fn found(findings: Findings) -> Found {
    (findings.verdict, rows(findings.ranking), findings.warnings)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct StudyKeys {
    out: Option<PathBuf>,
    threads: Option<usize>,
    runs: Option<u32>,
    budget_scale: Option<f64>,
    instances: Vec<PathBuf>,
    add: Vec<String>,
    control: Option<String>,
    allow_commands: bool,
}

/// Also returns the folder, the notes on its instances, and the runs that failed.
#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    name: PathBuf,
    keys: StudyKeys,
) -> Result<(Found, PathBuf, Vec<String>, Vec<String>)> {
    let mut options = StudyOptions::default();
    options.out = keys.out;
    options.control = keys.control;
    options.overrides.runs = keys.runs;
    options.overrides.budget_scale = keys.budget_scale;
    options.overrides.instances = keys.instances;
    options.overrides.add = keys.add;
    options.run.threads = keys.threads;
    options.run.allow_commands = keys.allow_commands;
    let planned = py.detach(|| PlannedStudy::open(name, &options))?;
    let summary = interruptible(py, &options.run.interrupt, || planned.run(|_| {}))??;
    let findings = py.detach(|| planned.report())?;
    Ok((
        found(findings),
        planned.folder().into(),
        planned.study().notes().to_vec(),
        summary.failures,
    ))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct FrontKeys {
    objectives: Vec<String>,
    maximize: Vec<String>,
    instance: Option<String>,
    pattern: Option<String>,
    header: Option<bool>,
    decimal: Option<String>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct ScoringKeys {
    indicators: Vec<String>,
    raw: bool,
    ref_point: Option<Vec<f64>>,
    bounds: Option<String>,
    control: Option<String>,
}

impl ScoringKeys {
    fn scoring(self) -> Result<Scoring> {
        let mut scoring = Scoring::default();
        scoring.indicators = parse_all(&self.indicators)?;
        scoring.raw = self.raw;
        scoring.reference_point = self.ref_point;
        scoring.bounds = parse_one(self.bounds.as_deref())?.unwrap_or_default();
        scoring.control = self.control;
        Ok(scoring)
    }
}

/// A path, or a name with a file's content.
type Source = (PathBuf, Option<PyBackedBytes>);

#[pyclass(frozen, module = "paretolab._native")]
pub(crate) struct Fronts(FrontsInput);

#[pymethods]
impl Fronts {
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<Source>,
        references: Vec<Source>,
        keys: FrontKeys,
    ) -> Result<Self> {
        let mut options = fronts::Options::default();
        options.objectives = keys.objectives;
        options.maximize = keys.maximize;
        options.instance = keys.instance;
        options.pattern = keys.pattern;
        options.header = keys.header;
        options.decimal = parse_one(keys.decimal.as_deref())?;
        let [sources, references] = [sources, references].map(|all| {
            all.into_iter().map(|(name, bytes)| (name, bytes.map(|bytes| bytes.to_vec()))).collect()
        });
        Ok(Self(py.detach(|| FrontsInput::of_sources(sources, references, &options))?))
    }

    fn notes(&self) -> Vec<String> {
        self.0.results().outline().notes.clone()
    }

    /// Also returns the warnings.
    fn indicators(&self, py: Python<'_>, keys: ScoringKeys) -> Result<(Rows, Vec<String>)> {
        let scoring = keys.scoring()?;
        let scores = py.detach(|| paretolab::indicators(&self.0, &scoring))?;
        Ok((rows(scores.table()), scores.warnings()))
    }

    fn compare(&self, py: Python<'_>, out: PathBuf, keys: ScoringKeys) -> Result<Found> {
        let scoring = keys.scoring()?;
        Ok(found(py.detach(|| paretolab::compare(&self.0, out, &scoring))?))
    }

    fn svg(&self) -> Result<String> {
        Ok(reporting::plot(self.0.results(), reporting::PlotKind::All, &[])?.svg()?)
    }
}
