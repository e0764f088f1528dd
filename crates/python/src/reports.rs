//! Judging fronts.

use std::path::PathBuf;

use itertools::Itertools;
use paretolab::FrontsInput;
use paretolab::formats::fronts;
use paretolab::indicators::Indicator;
use paretolab::reporting::{self, FigureStyle, Findings, Scoring};
use pyo3::prelude::*;

use crate::convert::{Rows, parse_one, rows};
use crate::error::Result;
use crate::interruptible::cancellable_in_parallel;
use crate::sources::{self, PlainRuns, Source};

/// The verdict, the ranking and the warnings.
pub(crate) type Found = (String, Rows, Vec<String>);

pub(crate) fn found(findings: Findings) -> Found {
    (findings.verdict, rows(findings.ranking), findings.warnings)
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
    columns: Vec<(String, String)>,
    wide: Option<String>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct FigureKeys {
    width: Option<String>,
    no_title: bool,
    rename: Vec<(String, String)>,
    rename_axis: Vec<(String, String)>,
}

impl FigureKeys {
    pub(crate) fn style(self) -> Result<FigureStyle> {
        let mut style = FigureStyle::default();
        style.width = parse_one(self.width.as_deref())?;
        style.no_title = self.no_title;
        style.rename = self.rename;
        style.rename_axis = self.rename_axis;
        Ok(style)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct ScoringKeys {
    indicators: Vec<String>,
    raw: bool,
    ref_point: Option<Vec<f64>>,
    bounds: Option<String>,
    convention: Option<String>,
    control: Option<String>,
    marks: Option<String>,
}

impl ScoringKeys {
    fn scoring(self, fronts: &FrontsInput) -> Result<Scoring> {
        let mut scoring = Scoring::default();
        scoring.choose(&self.indicators, fronts.results().outline())?;
        scoring.raw = self.raw;
        scoring.reference_point = self.ref_point;
        scoring.bounds = parse_one(self.bounds.as_deref())?.unwrap_or_default();
        scoring.convention = parse_one(self.convention.as_deref())?;
        scoring.control = self.control;
        scoring.marks = parse_one(self.marks.as_deref())?.unwrap_or_default();
        Ok(scoring)
    }
}

/// The heading that an indicator has in tables, if the name is that of one.
#[pyfunction]
pub(crate) fn indicator_heading(name: &str) -> Option<String> {
    name.parse::<Indicator>().ok().map(|indicator| indicator.to_string())
}

#[pyclass(frozen, module = "paretolab._native")]
pub(crate) struct Fronts(pub(crate) FrontsInput);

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
        options.columns = keys.columns;
        options.wide = keys.wide;
        let convert = |all: Vec<Source>| -> Result<Vec<_>> {
            all.into_iter().map(|source| sources::convert(source, &options)).try_collect()
        };
        let (sources, references) = (convert(sources)?, convert(references)?);
        let read = || FrontsInput::of_sources(sources, references, &options);
        Ok(Self(cancellable_in_parallel(py, read)??))
    }

    fn instances(&self) -> Vec<String> {
        self.0.results().outline().instances.clone()
    }

    /// Nothing for ready-made scores.
    fn to_plain<'py>(&self, py: Python<'py>) -> Result<Option<PlainRuns<'py>>> {
        let results = self.0.results();
        (!results.outline().has_scores).then(|| sources::to_plain(py, results)).transpose()
    }

    fn notes(&self) -> Vec<String> {
        self.0.results().outline().notes.clone()
    }

    /// Also returns the warnings.
    fn indicators(&self, py: Python<'_>, keys: ScoringKeys) -> Result<(Rows, Vec<String>)> {
        let scoring = keys.scoring(&self.0)?;
        let scores = cancellable_in_parallel(py, || paretolab::indicators(&self.0, &scoring))??;
        Ok((rows(scores.table()), scores.warnings()))
    }

    fn compare(
        &self,
        py: Python<'_>,
        out: PathBuf,
        keys: ScoringKeys,
        figures: FigureKeys,
    ) -> Result<Found> {
        let mut scoring = keys.scoring(&self.0)?;
        scoring.figures = figures.style()?;
        Ok(found(cancellable_in_parallel(py, || paretolab::compare(&self.0, out, &scoring))??))
    }

    fn svg(&self) -> Result<String> {
        Ok(reporting::plot(self.0.results(), reporting::PlotKind::All, &[])?.svg()?)
    }
}
