//! Judging fronts from any tool.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_study::Folder;

use crate::Error;
use crate::formats::fronts::{self, Collection, Input};
use crate::formats::output::{FilesRead, claim_folder};
use crate::formats::{self, Results};
use crate::reporting::{self, FigureStyle, Findings, PlotKind, Scores, Scoring};

/// How to read fronts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FrontOptions {
    /// What the files cannot tell by themselves.
    pub file: fronts::Options,
    /// Reference fronts, in place of the non-dominated points of all inputs.
    pub reference: Vec<PathBuf>,
}

/// Runs to judge, and the files that they came from.
pub struct FrontsInput {
    results: Box<dyn Results + Send>,
    files: FilesRead,
}

impl FrontsInput {
    /// Runs that are in memory.
    pub fn new(results: impl Results + Send + 'static) -> Self {
        Self { results: Box::new(results), files: FilesRead::default() }
    }

    /// As [`read_fronts`], from memory as well as from files. For the Python package.
    #[doc(hidden)]
    pub fn of_sources(
        sources: Vec<FrontsSource>,
        references: Vec<FrontsSource>,
        options: &fronts::Options,
    ) -> Result<Self, Error> {
        let (collection, files) = FilesRead::during(|| {
            let inputs = read_all(sources, fronts::read, options)?;
            Collection::new(
                inputs,
                read_all(references, fronts::read_references, options)?,
                options,
            )
        });
        Ok(Self { results: Box::new(collection?), files })
    }

    /// The runs. Their outline has notes on how the files were understood.
    pub fn results(&self) -> &dyn Results {
        &*self.results
    }
}

/// Reads and joins files of points, tables or scores, folders of them, and study folders.
pub fn read_fronts(
    paths: &[impl AsRef<Path>],
    options: &FrontOptions,
) -> Result<FrontsInput, Error> {
    let sources = paths.iter().map(|path| FrontsSource::Path(path.as_ref().into())).collect();
    let references = options.reference.iter().cloned().map(FrontsSource::Path).collect();
    FrontsInput::of_sources(sources, references, &options.file)
}

/// Where fronts come from. For the Python package.
#[doc(hidden)]
pub enum FrontsSource {
    /// A file, a folder or a glob.
    Path(PathBuf),
    /// A name, and what a file of that name would hold.
    Content(PathBuf, Vec<u8>),
    /// Runs that need no reading.
    Read(Box<Input>),
}

fn read_all(
    sources: Vec<FrontsSource>,
    reader: fn(&Path, &fronts::Options) -> Result<Vec<Input>, formats::Error>,
    options: &fronts::Options,
) -> Result<Vec<Input>, formats::Error> {
    let read = |source| match source {
        FrontsSource::Read(input) => Ok(vec![*input]),
        FrontsSource::Content(path, bytes) => Ok(vec![fronts::parse(&path, bytes, options)?]),
        FrontsSource::Path(path) if Folder::exists(&path) => {
            Ok(vec![Input::of_results(&path, &Folder::open(&path)?, options)?])
        }
        FrontsSource::Path(path) => reader(&path, options),
    };
    sources.into_iter().map(read).flatten_ok().collect()
}

/// Every run's indicator values.
pub fn indicators(fronts: &FrontsInput, scoring: &Scoring) -> Result<Scores, Error> {
    Ok(Scores::new(fronts.results(), scoring)?)
}

/// Writes the full report on the runs to a folder.
pub fn compare(
    fronts: &FrontsInput,
    out: impl AsRef<Path>,
    scoring: &Scoring,
) -> Result<Findings, Error> {
    let out = out.as_ref();
    fronts.files.check_folder(out)?;
    scoring.check_control(&fronts.results.outline().algorithms)?;
    scoring.style_for(fronts.results.outline())?;
    claim_folder(out, "comparison")?;
    Ok(reporting::write_report(fronts.results(), scoring, out)?)
}

/// Draws the first instance to a `.pdf`, `.svg` or `.png` file, with the named algorithms or with all.
pub fn plot(
    fronts: &FrontsInput,
    out: impl AsRef<Path>,
    kind: PlotKind,
    algorithms: &[String],
) -> Result<(), Error> {
    styled_plot(fronts, out, kind, algorithms, &FigureStyle::default())
}

/// As [`plot`], in a style.
pub fn styled_plot(
    fronts: &FrontsInput,
    out: impl AsRef<Path>,
    kind: PlotKind,
    algorithms: &[String],
    style: &FigureStyle,
) -> Result<(), Error> {
    fronts.files.check_file(out.as_ref())?;
    Ok(reporting::styled_plot(fronts.results(), kind, algorithms, style)?.save(out.as_ref())?)
}
