//! Fronts from any tool: point sets, tables, jMetal studies and MOEA Framework files.
//!
//! [`read`] gives an [`Input`] for each file, and [`Collection::new`] joins inputs into [`Results`].

mod collection;
mod jmetal;
mod moea;
mod point_sets;
mod table;

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_problems::Instance;

pub use self::collection::Collection;
use crate::input::header::plain_word;
use crate::input::text::read_bytes;
use crate::input::{Content, expand};
use crate::{DecimalMark, Error, Results, Run, limits};

/// What the files cannot tell by themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The objectives to keep, by name or by number from 1. All, if there is none.
    pub objectives: Vec<String>,
    /// The objectives to maximise, by name or by number from 1 among those kept.
    pub maximize: Vec<String>,
    /// The one instance to keep, and the instance of files that name none.
    pub instance: Option<String>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
}

/// The runs of one file or folder, with the values as it has them.
#[derive(Clone, Debug, Default)]
pub struct Input {
    path: PathBuf,
    /// Empty if the file names none.
    objectives: Vec<String>,
    /// Whether each objective is maximised. Empty if the file does not say.
    directions: Vec<bool>,
    /// Each with its instance. An empty name, there or as the algorithm, is one that is not given.
    runs: Vec<(String, Run)>,
    instances: Vec<Instance>,
    references: Vec<(String, Points)>,
    facts: Vec<(String, String)>,
    notes: Vec<String>,
}

impl Input {
    /// The runs of other results, such as a study folder.
    pub fn of_results(
        path: &Path,
        results: &dyn Results,
        options: &Options,
    ) -> Result<Self, Error> {
        let outline = results.outline();
        let directions = (0..outline.objectives.len())
            .map(|objective| outline.maximized.contains(&objective))
            .collect();
        let mut input = Self {
            path: path.into(),
            objectives: outline.objectives.clone(),
            directions,
            facts: outline.facts.clone(),
            ..Self::default()
        };
        let signed =
            |points: &Points| points.map(|objective, value| outline.signed(objective, value));
        for (index, name) in outline
            .instances
            .iter()
            .enumerate()
            .filter(|(_, name)| options.instance.as_ref().is_none_or(|only| only == *name))
        {
            let loaded = results.load(index)?;
            input.runs.extend(
                loaded
                    .runs
                    .into_iter()
                    .map(|run| (name.clone(), Run { points: signed(&run.points), ..run })),
            );
            input.instances.extend(loaded.instance);
            input.references.extend(
                loaded
                    .reference
                    .filter(|_| options.objectives.is_empty())
                    .map(|points| (name.clone(), signed(&points))),
            );
            input.notes.extend(loaded.warnings);
        }
        input.keep(&options.objectives).map_err(|error| error.in_file(path))
    }

    fn dimension(&self) -> usize {
        self.runs.first().map_or(self.objectives.len(), |run| run.1.points.dimension())
    }

    /// Keeps the wanted objectives. A file with no names is taken as it is if it has as many.
    fn keep(mut self, wanted: &[String]) -> Result<Self, Error> {
        let are_names = wanted.iter().any(|name| name.parse::<usize>().is_err());
        if self.objectives.is_empty() && are_names && wanted.len() == self.dimension() {
            self.objectives = wanted.to_vec();
        } else if !wanted.is_empty() {
            self.rearrange(&choose(wanted, &self.objectives, self.dimension())?);
        }
        Ok(self)
    }

    fn rearrange(&mut self, columns: &[usize]) {
        if columns.iter().copied().eq(0..self.dimension()) {
            return;
        }
        let rearrange = |points: &mut Points| {
            *points = Points::from_rows(
                columns.len(),
                points
                    .iter()
                    .map(|point| columns.iter().map(|&column| point[column]).collect_vec()),
            );
        };
        for (_, run) in &mut self.runs {
            rearrange(&mut run.points);
            run.effort
                .iter_mut()
                .flat_map(|effort| &mut effort.trace)
                .for_each(|moment| rearrange(&mut moment.points));
        }
        self.references.iter_mut().for_each(|reference| rearrange(&mut reference.1));
        self.objectives =
            columns.iter().filter_map(|&column| self.objectives.get(column).cloned()).collect();
        self.directions =
            columns.iter().filter_map(|&column| self.directions.get(column).copied()).collect();
    }
}

/// The columns that names, or numbers from 1, stand for.
fn choose(wanted: &[String], names: &[String], count: usize) -> Result<Vec<usize>, Error> {
    let column = |name: &String| {
        let by_name = names
            .iter()
            .position(|known| known == name)
            .or_else(|| names.iter().position(|known| plain_word(known) == plain_word(name)));
        let by_number = || {
            name.trim()
                .trim_start_matches('f')
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&column| column < count)
        };
        by_name.or_else(by_number).ok_or_else(|| {
            let known = if names.is_empty() {
                String::new()
            } else {
                format!("one of {}, or ", names.join(", "))
            };
            Error::new(
                format!("there is no objective `{name}`"),
                format!("use {known}a number from 1 to {count}"),
            )
        })
    };
    let columns: Vec<usize> = wanted.iter().map(column).try_collect()?;
    if !columns.iter().all_unique() {
        return Err(Error::new("an objective is named twice", "name it once"));
    }
    Ok(columns)
}

/// Reads a file, the files of a glob, or a jMetal study folder.
pub fn read(name: &Path, options: &Options) -> Result<Vec<Input>, Error> {
    let each = |path: &PathBuf| match path.is_dir() {
        true => jmetal::read(path, options),
        false => parse(path, read_bytes(path, limits::FRONT_BYTES)?, options),
    };
    expand(name, Path::new(""))?.iter().map(each).collect()
}

/// Reads the bytes of a file. `path` names the errors, and the algorithm where the file names none.
pub fn parse(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Input, Error> {
    let mut notes = Vec::new();
    let read = |content: Content| match content {
        Content::Text(text)
            if text.bytes().filter(|&byte| byte == b'\n').count() > limits::POINTS =>
        {
            Err(Error::beyond_limit("points", limits::POINTS))
        }
        Content::Text(text) if moea::has_header(&text) => {
            moea::read(&text)?.keep(&options.objectives)
        }
        other => {
            let sheets = other.into_sheets()?;
            let mut input = match table::find(&sheets[0].1) {
                Some(found) => table::read(&found, options)?,
                None => {
                    point_sets::read(&sheets[0].1, options.decimal)?.keep(&options.objectives)?
                }
            };
            input.notes.extend(
                (sheets.len() > 1).then(|| format!("only the sheet `{}` was read", sheets[0].0)),
            );
            Ok(input)
        }
    };
    let mut input =
        Content::of(bytes, &mut notes).and_then(read).map_err(|error| error.in_file(path))?;
    if input.runs.is_empty() {
        return Err(Error::new(
            "it holds no point",
            "give a point a line, with a value for each objective",
        )
        .in_file(path));
    }
    input.notes = input
        .notes
        .iter()
        .chain(&notes)
        .map(|note| format!("{}: {note}", path.display()))
        .collect();
    Ok(Input { path: path.into(), ..input })
}

fn check_dimension(count: usize) -> Result<(), Error> {
    Error::check_limit("objectives", count, limits::OBJECTIVES)
}

fn check_runs(count: usize) -> Result<(), Error> {
    Error::check_limit("runs", count, limits::RUNS)
}
