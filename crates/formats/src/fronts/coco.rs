//! COCO's archives of non-dominated solutions: `*.adat`.

use std::collections::HashMap;

use paretolab_archive::Points;

use super::trials::{self, LeftOut};
use super::{Input, check_dimension, check_runs};
use crate::Error;
use crate::input::grid::Cell;
use crate::input::number::Spelling;

const COLUMNS: &str = "% function evaluation |";

pub(super) fn has_header(text: &str) -> bool {
    text.lines()
        .take_while(|line| line.starts_with('%') || line.is_empty())
        .any(|line| line.starts_with(COLUMNS))
}

/// The number in `% function evaluation | 2 objectives | 5 variables`.
fn objectives(columns: &str) -> Result<usize, Error> {
    let count = columns.split('|').next().and_then(|part| part.trim().strip_suffix(" objectives"));
    let count =
        count.and_then(|count| count.parse().ok()).filter(|&count| count > 0).ok_or_else(|| {
            Error::new(
                "it is COCO's log of an indicator, which holds no front",
                "name the .adat files of the folder `archive`",
            )
        })?;
    check_dimension(count).map(|()| count)
}

/// The name in `% instance = 1, name = demo`, else the number.
fn instance(line: &str) -> Option<&str> {
    let number = line.strip_prefix("% instance =")?;
    Some(number.split_once("name =").map_or(number, |parts| parts.1).trim())
}

pub(super) fn read(text: &str) -> Result<Input, Error> {
    let mut sets: Vec<(&str, Points)> = Vec::new();
    let mut left_out = LeftOut::default();
    let mut name = "";
    let mut width = None;
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        name = instance(content).unwrap_or(name);
        if let Some(columns) = content.strip_prefix(COLUMNS) {
            sets.push((name, Points::new(objectives(columns).map_err(|error| error.at(line))?)));
            check_runs(sets.len())?;
            width = None;
        }
        let is_row = !content.is_empty() && !content.starts_with('%');
        let Some((_, points)) = sets.last_mut().filter(|_| is_row) else { continue };
        let words: Vec<&str> = content.split_ascii_whitespace().collect();
        // COCO may leave the variables out of some rows, but never a part of them.
        let bare = points.dimension() + 1;
        if words.len() < bare
            || (words.len() > bare && *width.get_or_insert(words.len()) != words.len())
        {
            return Err(Error::new(
                format!("{} values do not fit the header, or the other rows", words.len()),
                "correct the row; the file may be cut off",
            )
            .at(line));
        }
        let number = |&text: &&str| {
            trials::value(Cell { text, is_typed: true }, Spelling::PLAIN, &|| "an objective".into())
        };
        let point: Result<Vec<f64>, Error> = words[1..bare].iter().map(number).collect();
        let point = point.map_err(|error| error.at(line))?;
        if left_out.admits(&point) {
            points.push(&point);
        }
    }
    let mut input = Input::default();
    let mut runs: HashMap<&str, usize> = HashMap::new();
    for (name, points) in sets {
        let count = runs.entry(name).or_default();
        *count += 1;
        input.push_set(name, *count, points);
    }
    left_out.tell(&mut input);
    Ok(input)
}
