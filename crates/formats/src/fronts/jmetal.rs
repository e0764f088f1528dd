//! jMetal study folders: `data/<algorithm>/<problem>/FUN*`.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_archive::Points;

use super::{Input, Options, parse};
use crate::input::header::natural_order;
use crate::input::text::read_bytes;
use crate::{Error, Run, limits};

/// The run of `FUN0.csv`, `FUN0.tsv` or `FUN.0`.
fn run_of(file: &Path) -> Option<&str> {
    let rest = file.file_name()?.to_str()?.strip_prefix("FUN")?;
    let run = rest
        .strip_prefix('.')
        .or_else(|| [".csv", ".tsv", ".txt"].iter().find_map(|end| rest.strip_suffix(end)))?;
    run.parse::<u64>().is_ok().then_some(run)
}

/// Looks as deep as the study's own folder needs, so that any folder below it also works.
fn find(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map_ok(|entry| entry.path()).collect())
        .map_err(|error| Error::unreadable(folder, &error))?;
    for path in
        paths.into_iter().sorted_by_cached_key(|path| natural_order(&path.to_string_lossy()))
    {
        if path.is_dir() && depth > 0 {
            find(&path, depth - 1, files)?;
        } else if run_of(&path).is_some() {
            files.push(path);
        }
    }
    Ok(())
}

pub(super) fn read(folder: &Path, options: &Options) -> Result<Input, Error> {
    let mut files = Vec::new();
    find(folder, 3, &mut files)?;
    let mut input = Input { path: folder.into(), ..Input::default() };
    for file in &files {
        let bytes = read_bytes(file, limits::FRONT_BYTES)?;
        if bytes.trim_ascii().is_empty() {
            input.notes.push(format!("{} is empty, and does not count as a run", file.display()));
            continue;
        }
        let sets = parse(file, bytes, options)?;
        if !input.runs.is_empty() && sets.dimension() != input.dimension() {
            let cause = format!(
                "it has {} objectives, and the files before it have {}",
                sets.dimension(),
                input.dimension()
            );
            return Err(Error::new(
                cause,
                "compare problems with different numbers of objectives apart",
            )
            .in_file(file));
        }
        let whole_path = fs::canonicalize(file.parent().unwrap_or(folder))
            .map_err(|error| Error::unreadable(file, &error))?;
        let mut names = whole_path.iter().rev().map(|name| name.to_string_lossy().into_owned());
        let (problem, algorithm) =
            (names.next().unwrap_or_default(), names.next().unwrap_or_default());
        let points = Points::from_rows(
            sets.dimension(),
            sets.runs.iter().flat_map(|set| set.1.points.iter()),
        );
        input.runs.push((problem, Run::new(algorithm, run_of(file).unwrap_or_default(), points)));
        input.objectives = sets.objectives;
    }
    if input.runs.is_empty() {
        let fix = "name a study folder of ours, a jMetal study with data/<algorithm>/<problem>/FUN files, or the files themselves";
        return Err(Error::new("the folder holds no fronts", fix).in_file(folder));
    }
    Ok(input)
}
