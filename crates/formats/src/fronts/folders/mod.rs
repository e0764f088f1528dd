//! Folders of files, whose paths name their runs.

mod jmetal;
mod pattern;

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use self::pattern::Pattern;
use super::objectives::Objectives;
use super::{Input, Options, check_runs, file, ioh};
use crate::input::header::natural_order;
use crate::input::text::read_bytes;
use crate::{Error, Run, limits};

/// From a jMetal study's own folder down to its files, so that any folder between works too.
const JMETAL_DEPTH: usize = 3;
/// The endings of files that hold fronts.
const DATA: &[&str] = &[
    "csv", "tsv", "txt", "dat", "adat", "json", "jsonl", "npy", "npz", "set", "res", "pf", "ref",
    "out", "xlsx", "ods",
];
/// The endings of files that lie beside results, and are none.
const OTHER: &[&str] = &[
    "md", "log", "png", "svg", "pdf", "jpg", "eps", "html", "py", "r", "sh", "ipynb", "toml",
    "yaml", "yml", "tex", "pkl", "err",
];

/// What a file's path says of its runs.
struct Label {
    instance: Option<String>,
    algorithm: Option<String>,
    /// Empty if the path does not say.
    run: String,
    /// Whether empty lines in it mean nothing.
    is_one_run: bool,
}

/// A file's name without the endings of its format and its packing.
fn stem(name: &str) -> &str {
    let unpacked = name.trim_end_matches(".gz").trim_end_matches(".xz");
    match unpacked.rsplit_once('.') {
        Some((stem, ending)) if DATA.contains(&&*ending.to_lowercase()) => stem,
        _ => unpacked,
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// The files down to `depth` folders below, in natural order. Hidden ones and Office's locks are not.
fn files_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, Error> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map_ok(|entry| entry.path()).collect())
        .map_err(|error| Error::unreadable(folder, &error))?;
    paths.retain(|path| !name_of(path).starts_with(['.', '~']));
    paths.sort_by_cached_key(|path| natural_order(&name_of(path)));
    let mut files = Vec::new();
    for path in paths {
        match (path.is_dir(), depth) {
            (false, _) => files.push(path),
            (true, 0) => {}
            (true, _) => files.extend(files_in(&path, depth - 1)?),
        }
    }
    Ok(files)
}

/// A path with the names of the folders above it, which `.` and `..` hide.
fn whole(path: &Path, root: &Path) -> PathBuf {
    match (fs::canonicalize(root), path.strip_prefix(root)) {
        (Ok(above), Ok(below)) if root.is_dir() => above.join(below),
        _ => std::path::absolute(path).unwrap_or(path.into()),
    }
}

fn is_other(file: &Path) -> bool {
    let name = name_of(file).to_lowercase();
    name.starts_with("readme")
        || name.rsplit_once('.').is_some_and(|parts| OTHER.contains(&parts.1))
}

fn jmetal_runs(folder: &Path, files: &[PathBuf]) -> Vec<(PathBuf, Label)> {
    let is_candidate = |file: &&PathBuf| name_of(file).starts_with("FUN");
    files
        .iter()
        .filter(is_candidate)
        .filter_map(|file| Some((file.clone(), jmetal::label(&whole(file, folder))?)))
        .collect()
}

/// A jMetal study, the results of COCO or IOHprofiler, a comparison of ours, or an algorithm with a run in each file.
pub(super) fn read(folder: &Path, options: &Options) -> Result<Input, Error> {
    if folder.join(".paretolab").exists() && folder.join("fronts.csv").exists() {
        return file::read(&folder.join("fronts.csv"), options);
    }
    let all = files_in(folder, JMETAL_DEPTH)?;
    let of_jmetal = jmetal_runs(folder, &all);
    if !of_jmetal.is_empty() {
        return join(folder, of_jmetal, Vec::new(), options);
    }
    let mut archives = all.iter().filter(|file| name_of(file).contains(".adat")).collect_vec();
    if !archives.iter().map(|file| file.parent()).all_equal() {
        archives.clear();
    }
    archives.extend(all.iter().filter(|file| ioh::is_log(file)));
    if !archives.is_empty() {
        let label =
            || Label { instance: None, algorithm: None, run: String::new(), is_one_run: false };
        return join(
            folder,
            archives.into_iter().map(|file| (file.clone(), label())).collect(),
            Vec::new(),
            options,
        );
    }
    let (runs, others): (Vec<PathBuf>, Vec<PathBuf>) =
        all.into_iter().partition(|file| file.parent() == Some(folder) && !is_other(file));
    if runs.is_empty() {
        let fix = "name a folder for each algorithm, with a file for each run, or give the layout, as in --pattern '{algorithm}/{instance}_{run}.txt'";
        return Err(Error::new("the folder holds no file of fronts itself", fix).in_file(folder));
    }
    let notes = unread(&others, "lie in folders within it or hold no fronts").into_iter().collect();
    let label = |file: &PathBuf| Label {
        instance: None,
        algorithm: None,
        run: stem(&name_of(file)).into(),
        is_one_run: false,
    };
    let mut input = join(
        folder,
        runs.iter().map(|file| (file.clone(), label(file))).collect(),
        notes,
        options,
    )?;
    if input.runs.iter().all(|(instance, run)| instance.is_empty() && run.algorithm.is_empty()) {
        check_names(folder, &runs, &mut input.notes)?;
    }
    Ok(input)
}

/// Names such as `ta001_1` and `ta002_1` are not all runs of one thing, and pooling them would be wrong.
fn check_names(folder: &Path, files: &[PathBuf], notes: &mut Vec<String>) -> Result<(), Error> {
    let words = |file: &PathBuf| {
        stem(&name_of(file)).split(|c: char| !c.is_alphanumeric()).map(String::from).collect_vec()
    };
    let names = files.iter().map(words).collect_vec();
    let first = |name: &Vec<String>| name[..name.len() - 1].join("_");
    let last = |name: &Vec<String>| name[name.len() - 1].clone();
    let beginnings = names.iter().map(first).unique().count();
    let ends = names.iter().map(last).unique().count();
    let fix = "say what the names mean, as in --pattern '{instance}_{run}.txt', or that each is a run with --pattern '{run}'";
    if beginnings > 1 && ends > 1 && beginnings * ends == files.len() {
        let cause = format!(
            "names such as {} and {} differ in two parts, so the files may be of several instances or algorithms",
            name_of(&files[0]),
            name_of(&files[files.len() - 1])
        );
        return Err(Error::new(cause, fix).in_file(folder));
    }
    let letters = |name: &Vec<String>| name.concat().replace(|c: char| c.is_ascii_digit(), "");
    if (beginnings > 1 && ends > 1) || !names.iter().map(letters).all_equal() {
        notes.push(format!(
            "{}: its {} files are taken for runs on one instance; if they are not, {fix}",
            folder.display(),
            files.len()
        ));
    }
    Ok(())
}

pub(super) fn read_references(folder: &Path, options: &Options) -> Result<Vec<Input>, Error> {
    let files = files_in(folder, 0)?.into_iter().filter(|file| !is_other(file)).collect_vec();
    if files.is_empty()
        || folder.join(".paretolab").exists()
        || !jmetal_runs(folder, &files_in(folder, JMETAL_DEPTH)?).is_empty()
    {
        return Ok(vec![read(folder, options)?]);
    }
    let named = |path: &PathBuf| {
        let mut input = file::read(path, options)?;
        for run in input.runs.iter_mut().filter(|run| run.0.is_empty()) {
            run.0 = stem(&name_of(path)).into();
        }
        Ok(input)
    };
    files.iter().map(named).collect()
}

/// The files in a folder, or the one file, that match.
pub(super) fn read_by_pattern(path: &Path, text: &str, options: &Options) -> Result<Input, Error> {
    let pattern = Pattern::new(text)?;
    let files = if path.is_dir() { files_in(path, pattern.depth)? } else { vec![path.to_owned()] };
    let mut matches = Vec::new();
    for file in &files {
        let label = pattern.label(&whole(file, path)).map_err(|error| error.in_file(file))?;
        matches.extend(label.map(|label| (file.clone(), label)));
    }
    // The pattern may begin above the folder, but not for some files only.
    let matches = matches.into_iter().max_set_by_key(|found| found.0.components().count());
    if matches.is_empty() {
        let example =
            files.last().map_or(String::new(), |file| format!(", such as {}", file.display()));
        return Err(Error::new(
            format!("no file matches the pattern `{text}`"),
            format!("write it as the paths end{example}"),
        )
        .in_file(path));
    }
    let matched: std::collections::HashSet<&PathBuf> =
        matches.iter().map(|found| &found.0).collect();
    let others = files.iter().filter(|file| !matched.contains(file)).cloned().collect_vec();
    let notes = unread(&others, "do not match the pattern").into_iter().collect();
    join(path, matches, notes, options)
}

fn unread(files: &[PathBuf], why: &str) -> Option<String> {
    files.first().map(|first| {
        format!("files that {why} are left out: {}, such as {}", files.len(), first.display())
    })
}

/// Reads the files as one input. A note that several of them share is given once.
fn join(
    path: &Path,
    files: Vec<(PathBuf, Label)>,
    notes: Vec<String>,
    options: &Options,
) -> Result<Input, Error> {
    let mut parts = Vec::new();
    let mut empty = Vec::new();
    let mut noted: IndexMap<String, Vec<PathBuf>> = IndexMap::new();
    for (file, label) in files {
        let bytes = read_bytes(&file, limits::FRONT_BYTES)?;
        let mut part = match bytes.trim_ascii().is_empty() {
            true => Input::default(),
            false => file::runs_in(&file, bytes, options)?,
        };
        if part.runs.is_empty() {
            part.notes.push("it is empty, and counts as a failed run".into());
            part.runs.push((String::new(), Run::new("", "1", Points::new(1))));
            empty.push(parts.len());
        }
        for note in part.notes.drain(..) {
            noted.entry(note).or_default().push(file.clone());
        }
        name_runs(&mut part, &label);
        parts.push(Input { path: file, ..part });
    }
    if empty.len() == parts.len() {
        return Err(Error::new("its files hold no point", "check that the runs have finished")
            .in_file(path));
    }
    name_empty_runs(&mut parts, &empty)?;
    let mut input = Input { path: path.into(), ..Input::default() };
    input.notes.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    for (note, files) in noted {
        let more =
            if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
        input.notes.push(format!("{}{more}: {note}", files[0].display()));
    }
    let shared = Objectives::align(&mut parts.iter_mut().collect_vec(), &mut input.notes)?;
    input.problem = parts.iter().map(|part| part.problem.clone()).all_equal_value().ok().flatten();
    input.headings = parts.iter().flat_map(|part| &part.headings).unique().cloned().collect();
    input.runs = parts.into_iter().flat_map(|part| part.runs).collect();
    check_runs(input.runs.len()).map_err(|error| error.in_file(path))?;
    input.objectives = shared.names;
    input.directions = shared.directions;
    input.indicators = shared.indicators;
    input.own_scores = shared.own_scores;
    Ok(input)
}

/// An empty file is a run on the instance, and of the algorithm, that the other files name.
fn name_empty_runs(parts: &mut [Input], empty: &[usize]) -> Result<(), Error> {
    let shared = |name: fn(&(String, Run)) -> &String| {
        parts
            .iter()
            .flat_map(Input::finished)
            .map(name)
            .all_equal_value()
            .cloned()
            .map_err(|two| two.is_some())
    };
    let names = [shared(|run| &run.0), shared(|run| &run.1.algorithm)];
    for &place in empty {
        let Input { runs, path, .. } = &mut parts[place];
        let (instance, run) = &mut runs[0];
        for (own, shared) in [instance, &mut run.algorithm].into_iter().zip(&names) {
            match shared {
                Ok(shared) if own.is_empty() => own.clone_from(shared),
                Err(true) if own.is_empty() => {
                    return Err(Error::new(
                        "it is empty, and nothing says whose run failed on which instance",
                        "remove it, or name the files' parts with --pattern",
                    )
                    .in_file(path));
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// The path's names win, but never make one of what the file keeps apart.
fn name_runs(input: &mut Input, label: &Label) {
    if label.is_one_run {
        let points = Points::from_rows(
            input.dimension().max(1),
            input.runs.iter().flat_map(|set| set.1.points.iter()),
        );
        input.runs = vec![(String::new(), Run::new("", "", points))];
    }
    let has_instances = !input.runs.iter().map(|run| &run.0).all_equal();
    let has_algorithms = !input.runs.iter().map(|run| &run.1.algorithm).all_equal();
    let has_runs = !input.runs.iter().map(|run| (&run.0, &run.1.algorithm)).all_unique();
    let rename = |own: &mut String, given: Option<&String>, is_one_of_several: bool| match given {
        Some(given) if is_one_of_several => *own = format!("{given}/{own}"),
        Some(given) => own.clone_from(given),
        None => {}
    };
    for (instance, run) in &mut input.runs {
        rename(instance, label.instance.as_ref(), has_instances);
        rename(&mut run.algorithm, label.algorithm.as_ref(), has_algorithms);
        rename(&mut run.name, Some(&label.run).filter(|run| !run.is_empty()), has_runs);
    }
}
