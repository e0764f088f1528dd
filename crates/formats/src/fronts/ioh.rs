//! IOHprofiler's logs: a `.dat` file for each function and dimension, with a header before each run.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Input, Options, table};
use crate::input::grid::{Grid, Origin};
use crate::input::text::read_bytes;
use crate::{Error, limits};

const PREFIX: &str = "IOHprofiler_";
/// The headings of the count of evaluations and of the objective, now and in older releases.
const LAYOUTS: [(&str, &str); 2] =
    [("evaluations", "raw_y"), ("function evaluation", "best-so-far f(x)")];

pub(super) fn has_header(text: &str) -> bool {
    let first = text.lines().next().unwrap_or_default().trim_start_matches('"');
    let fits =
        |(count, objective): &(&str, &str)| first.starts_with(count) && first.contains(objective);
    !first.contains([',', ';']) && LAYOUTS.iter().any(fits)
}

/// What stands between IOHprofiler's prefix and an ending in a file's name.
fn middle<'a>(path: &'a Path, ending: &str) -> Option<&'a str> {
    path.file_name()?.to_str()?.strip_prefix(PREFIX)?.strip_suffix(ending)
}

pub(super) fn is_log(path: &Path) -> bool {
    middle(path, ".dat").is_some()
}

/// The folder of the logs that `IOHprofiler_f1_OneMax.json` describes.
pub(super) fn logs_of(path: &Path) -> Option<PathBuf> {
    let function = middle(path, ".json")?;
    Some(path.with_file_name(format!("data_{function}"))).filter(|folder| folder.is_dir())
}

/// The JSON file beside a log's folder, which has the algorithm and the direction.
fn description(log: &Path) -> Option<Value> {
    let whole = log.canonicalize().ok()?;
    let folder = whole.parent()?;
    let function = folder.file_name()?.to_str()?.strip_prefix("data_")?;
    let path = folder.with_file_name(format!("{PREFIX}{function}.json"));
    serde_json::from_slice(&read_bytes(&path, limits::FRONT_BYTES).ok()?).ok()
}

pub(super) fn read(path: &Path, text: &str, options: &Options) -> Result<Input, Error> {
    let grid = Grid::split(text, 1, Origin::Words)?;
    let headings = || grid.row(0).filled().map(|cell| cell.1);
    let is_objective = |heading: &&str| {
        LAYOUTS.iter().any(|layout| layout.1 == *heading)
            || heading.strip_prefix('F').is_some_and(|number| number.parse::<u8>().is_ok())
    };
    let mut own = options.clone();
    if own.objectives.is_empty() {
        own.objectives = headings().filter(is_objective).map(String::from).collect();
    }
    // A run's last line is its last trial, which need not be its best.
    if own.columns.is_empty() {
        own.columns.push((grid.row(0).text(0).into(), "ignore".into()));
    }
    let mut input = table::read(path, &grid, &table::Header::of_row(&grid, 0, false), &own)?;
    let description = description(path).unwrap_or_default();
    for (instance, run) in &mut input.runs {
        *instance = middle(path, ".dat").unwrap_or_default().into();
        run.algorithm = description["algorithm"]["name"].as_str().unwrap_or_default().into();
    }
    match description["maximization"].as_bool() {
        Some(is_maximized) if options.objectives.is_empty() => {
            input.directions = vec![is_maximized; input.objectives.len()];
        }
        _ if options.maximize.is_empty() => input.notes.push(
            "IOHprofiler's log does not say whether it was maximised; if it was, give --maximize"
                .into(),
        ),
        _ => {}
    }
    Ok(input)
}
