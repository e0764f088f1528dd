//! Running a study, and reporting on its folder.

use std::path::{Path, PathBuf};

use paretolab_study::{Event, Folder, Overrides, RunOptions, Study, Summary};

use crate::Error;
use crate::algorithms::Registry;
use crate::formats::Results;
use crate::formats::output::FilesRead;
use crate::indicators::Convention;
use crate::reporting::{FigureStyle, Findings, Marks, Scoring, write_report};

/// How to run a study.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct StudyOptions {
    /// The study folder. By default `reports/<name>`.
    pub out: Option<PathBuf>,
    /// Changes to the study that leave its file alone.
    pub overrides: Overrides,
    /// Threads, the shard and the interrupt.
    pub run: RunOptions,
    /// The algorithm that the tables mark the others against. By default, the leader.
    pub control: Option<String>,
    /// The test behind those marks.
    pub marks: Marks,
    /// Scores as another tool does, whatever the study's file says.
    pub convention: Option<Convention>,
    /// How the figures look. It goes over what the study's file says, and is not stored.
    pub figures: FigureStyle,
    /// The algorithms that can be named.
    pub registry: Registry,
}

/// Does the missing runs of a study file, a preset or a study folder, and writes the report. Runs
/// that failed rank last in it, and interrupted ones are missing, which its warnings say.
pub fn study(name: impl AsRef<Path>, options: &StudyOptions) -> Result<(Summary, Findings), Error> {
    let planned = PlannedStudy::open(name, options)?;
    Ok((planned.run(|_| {})?, planned.report()?))
}

/// The steps of [`study`], for a caller that shows progress or leaves the runs to a cluster.
pub struct PlannedStudy {
    study: Study,
    folder: PathBuf,
    run: RunOptions,
    scoring: Scoring,
}

impl PlannedStudy {
    /// Checks everything, and writes nothing.
    pub fn open(name: impl AsRef<Path>, options: &StudyOptions) -> Result<Self, Error> {
        let (study, files) =
            FilesRead::during(|| Study::open(name.as_ref(), &options.registry, &options.overrides));
        let study = study?;
        let folder = options.out.clone().unwrap_or_else(|| study.default_folder().into());
        files.check_folder(&folder)?;
        let mut scoring = with_control(options.control.as_deref(), options.marks);
        scoring.convention = options.convention;
        scoring.figures = options.figures.clone();
        check_control(&scoring, study.labels(), &[&folder])?;
        scoring.style_for(&study.outline_in(&folder))?;
        Ok(Self { study, folder, run: options.run.clone(), scoring })
    }

    /// The study, with its description, notes and forecast.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// Where it is stored.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Does the runs that the folder lacks.
    pub fn run(&self, tell: impl Fn(Event) + Sync) -> Result<Summary, Error> {
        Ok(self.study.run(&self.folder, &self.run, tell)?)
    }

    /// Writes the report of the runs that the folder holds.
    pub fn report(&self) -> Result<Findings, Error> {
        Ok(write_report(&Folder::open(&self.folder)?, &self.scoring, &self.folder)?)
    }
}

/// Writes the report of a study folder, after merging `others` of the same study into it.
pub fn report(
    folder: impl AsRef<Path>,
    others: &[PathBuf],
    control: Option<&str>,
) -> Result<Findings, Error> {
    report_with_marks(folder, others, control, Marks::default())
}

/// As [`report`], with a choice of the test that marks the others against the control.
pub fn report_with_marks(
    folder: impl AsRef<Path>,
    others: &[PathBuf],
    control: Option<&str>,
    marks: Marks,
) -> Result<Findings, Error> {
    report_with(folder, others, &with_control(control, marks))
}

/// As [`report`], with every choice of how to score.
pub fn report_with(
    folder: impl AsRef<Path>,
    others: &[PathBuf],
    scoring: &Scoring,
) -> Result<Findings, Error> {
    let folder = folder.as_ref();
    let others: Vec<PathBuf> = others.iter().filter(|&other| other != folder).cloned().collect();
    let all: Vec<&Path> = others.iter().map(PathBuf::as_path).chain([folder]).collect();
    check_control(scoring, Vec::new(), &all)?;
    Ok(write_report(&Folder::merge(folder, &others)?, scoring, folder)?)
}

fn with_control(control: Option<&str>, marks: Marks) -> Scoring {
    let mut scoring = Scoring::default();
    scoring.control = control.map(Into::into);
    scoring.marks = marks;
    scoring
}

/// Checks a control against `labels` and the folders' algorithms, before anything is run or merged.
fn check_control(
    scoring: &Scoring,
    mut labels: Vec<String>,
    folders: &[&Path],
) -> Result<(), Error> {
    for folder in
        folders.iter().filter(|folder| scoring.control.is_some() && Folder::exists(folder))
    {
        labels.extend_from_slice(&Folder::open(folder)?.outline().algorithms);
    }
    // With no labels there is no study folder, which has an error of its own.
    if !labels.is_empty() {
        scoring.check_control(&labels)?;
    }
    Ok(())
}
