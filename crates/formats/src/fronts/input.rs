//! The runs of one file or folder.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_problems::Instance;

use super::Options;
use crate::input::header::plain_word;
use crate::{Error, OwnScore, Results, Run};

/// The runs of one file or folder, with the values as it has them.
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(super) path: PathBuf,
    /// Empty if the file names none.
    pub(super) objectives: Vec<String>,
    /// Whether each objective is maximised. Empty if the file does not say.
    pub(super) directions: Vec<bool>,
    /// The indicators of which the runs hold ready-made scores. Empty if they hold points.
    pub(super) indicators: Vec<String>,
    /// Those of `indicators` that are the user's own.
    pub(super) own_scores: Vec<OwnScore>,
    /// The headings that `--column` can name.
    pub(super) headings: Vec<String>,
    /// For a table: the index and the role of each column that is used.
    pub(super) roles: Vec<(usize, &'static str)>,
    /// Each with its instance. An empty name, there or as the algorithm, is one that is not given.
    /// A run with no point and no score has failed.
    pub(super) runs: Vec<(String, Run)>,
    /// The kind of shop, where the runs are what `solve` printed.
    pub(super) problem: Option<String>,
    pub(super) instances: Vec<Instance>,
    pub(super) references: Vec<(String, Points)>,
    pub(super) facts: Vec<(String, String)>,
    pub(super) notes: Vec<String>,
}

impl Input {
    /// The runs of other results, such as a study folder.
    pub fn of_results(
        path: &Path,
        results: &dyn Results,
        options: &Options,
    ) -> Result<Self, Error> {
        let outline = results.outline();
        let mut input = Self {
            path: path.into(),
            objectives: outline.objectives.clone(),
            directions: (0..outline.objectives.len())
                .map(|objective| outline.maximized.contains(&objective))
                .collect(),
            indicators: if outline.has_scores { outline.indicators.clone() } else { Vec::new() },
            own_scores: outline.own_scores.clone(),
            facts: outline.facts.clone(),
            ..Self::default()
        };
        let signed =
            |points: &Points| points.map(|objective, value| outline.signed(objective, value));
        let is_wanted = |name: &String| options.instance.as_ref().is_none_or(|only| only == name);
        for (index, name) in outline.instances.iter().enumerate().filter(|own| is_wanted(own.1)) {
            let loaded = results.load(index)?;
            for run in loaded.runs {
                input.runs.push((name.clone(), Run { points: signed(&run.points), ..run }));
            }
            for run in loaded.failed {
                input.runs.push((name.clone(), Run::new(run.algorithm, run.name, Points::new(1))));
            }
            input.instances.extend(loaded.instance);
            if let Some(points) = loaded.reference.filter(|_| options.objectives.is_empty()) {
                input.references.push((name.clone(), signed(&points)));
            }
            input.notes.extend(loaded.warnings);
        }
        input.keep(&options.objectives).map_err(|error| error.in_file(path))
    }

    pub(super) fn finished(&self) -> impl Iterator<Item = &(String, Run)> {
        self.runs.iter().filter(|run| !has_failed(&run.1))
    }

    /// The most objectives that a run has.
    pub(super) fn dimension(&self) -> usize {
        let of_runs = self.finished().map(|run| run.1.points.dimension()).max();
        of_runs.unwrap_or(self.objectives.len())
    }

    /// Adds a run that has only its place in the file for a name. An empty one has failed.
    pub(super) fn push_set(&mut self, instance: &str, number: usize, points: Points) {
        if points.is_empty() {
            self.notes.push(format!("set {number} has no point, and counts as a failed run"));
        }
        self.runs.push((instance.into(), Run::new("", number.to_string(), points)));
    }

    /// Keeps the wanted objectives. A file with no names is taken as it is if it has as many.
    pub(super) fn keep(mut self, wanted: &[String]) -> Result<Self, Error> {
        let are_names = wanted.iter().any(|name| name.parse::<usize>().is_err());
        if self.objectives.is_empty() && are_names && wanted.len() == self.dimension() {
            self.objectives = wanted.to_vec();
        } else if !wanted.is_empty() && self.finished().next().is_some() {
            self.rearrange(&choose(wanted, &self.objectives, self.dimension())?)?;
        }
        Ok(self)
    }

    pub(super) fn rearrange(&mut self, columns: &[usize]) -> Result<(), Error> {
        if columns.iter().copied().eq(0..self.dimension()) {
            return Ok(());
        }
        let rearrange = |points: &mut Points| {
            let chosen = |point: &[f64]| columns.iter().map(|&column| point[column]).collect_vec();
            *points = Points::from_rows(columns.len(), points.iter().map(chosen));
        };
        for (instance, run) in self.runs.iter_mut().filter(|run| !has_failed(&run.1)) {
            let count = run.points.dimension();
            if columns.iter().any(|&column| column >= count) {
                return Err(Error::new(
                    format!("the instance `{instance}` has only {count} objectives"),
                    "pick objectives that every instance has, or one instance with --instance",
                ));
            }
            rearrange(&mut run.points);
            for moment in run.effort.iter_mut().flat_map(|effort| &mut effort.trace) {
                rearrange(&mut moment.points);
            }
        }
        self.references.iter_mut().for_each(|reference| rearrange(&mut reference.1));
        self.objectives =
            columns.iter().filter_map(|&column| self.objectives.get(column).cloned()).collect();
        self.directions =
            columns.iter().filter_map(|&column| self.directions.get(column).copied()).collect();
        Ok(())
    }
}

pub(super) fn has_failed(run: &Run) -> bool {
    run.points.is_empty() && run.scores.is_empty()
}

/// Where a name stands among others: as it is written, else in any spelling.
pub(super) fn place_of(name: &str, names: &[String]) -> Option<usize> {
    let as_written = names.iter().position(|known| known == name);
    // `IGD+` is not `IGD`.
    let plain = |name: &str| plain_word(&name.replace('+', "plus"));
    as_written.or_else(|| names.iter().position(|known| plain(known) == plain(name)))
}

/// The columns that names, or numbers from 1, stand for.
pub(super) fn choose(
    wanted: &[String],
    names: &[String],
    count: usize,
) -> Result<Vec<usize>, Error> {
    let by_number = |name: &str| {
        let number: usize = name.trim().trim_start_matches('f').parse().ok()?;
        number.checked_sub(1).filter(|&column| column < count)
    };
    let column = |name: &String| {
        place_of(name, names).or_else(|| by_number(name)).ok_or_else(|| {
            let known = match names {
                [] => String::new(),
                _ => format!("one of {}, or ", names.join(", ")),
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

/// An instance's name without the extension of its file.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit_once('.')
        .filter(|(_, end)| end.chars().all(|c| c.is_ascii_alphabetic()))
        .map_or(name, |parts| parts.0)
}
