//! The MOEA Framework's result files.

use paretolab_archive::Points;

use super::{Input, check_dimension, check_runs};
use crate::input::grid::Cell;
use crate::input::number::Spelling;
use crate::{Error, Run};

/// The `# Key=Value` lines at the top.
fn header(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let top = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map_while(|line| line.strip_prefix('#'));
    top.filter_map(|line| line.split_once('=')).map(|(key, value)| (key.trim(), value.trim()))
}

fn count(text: &str, of: &str) -> Option<usize> {
    header(text)
        .find(|(key, _)| key.strip_prefix("NumberOf").unwrap_or(key) == of)?
        .1
        .parse::<u32>()
        .ok()
        .map(|count| count as usize)
}

pub(super) fn has_header(text: &str) -> bool {
    count(text, "Objectives").is_some_and(|count| count > 0)
}

pub(super) fn read(text: &str) -> Result<Input, Error> {
    let [variables, objectives, constraints] =
        ["Variables", "Objectives", "Constraints"].map(|of| count(text, of).unwrap_or(0));
    check_dimension(objectives)?;
    let value = |key: &str| header(text).find(|entry| entry.0 == key).map(|entry| entry.1);
    let of_each = |key: &str| {
        (1..=objectives)
            .map(|number| value(&format!("Objective.{number}.{key}")))
            .collect::<Vec<_>>()
    };
    let mut input = Input::default();
    let definitions = of_each("Definition");
    if definitions.iter().any(Option::is_some) {
        input.directions = definitions
            .iter()
            .map(|definition| definition.is_some_and(|text| text.contains("Maximize")))
            .collect();
    }
    input.objectives = of_each("Name")
        .into_iter()
        .map(|name| name.map(String::from))
        .collect::<Option<_>>()
        .unwrap_or_default();
    let instance = value("Problem").unwrap_or_default();
    let (mut points, mut sets, mut last_line, mut width) = (Points::new(objectives), 0, 0, None);
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        if content == "#" && (sets > 0 || last_line > 0) {
            sets += 1;
            check_runs(sets)?;
            match std::mem::replace(&mut points, Points::new(objectives)) {
                empty if empty.is_empty() => {
                    input.notes.push(format!("set {sets} is empty, and does not count as a run"))
                }
                points => {
                    input.runs.push((instance.into(), Run::new("", sets.to_string(), points)))
                }
            }
        }
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        last_line = line;
        if content.starts_with("//") {
            continue;
        }
        let words: Vec<&str> = content.split_ascii_whitespace().collect();
        let layouts = [(0, constraints), (variables, constraints), (0, 0), (variables, 0)];
        let layout = layouts
            .iter()
            .find(|(before, after)| before + objectives + after == words.len())
            .filter(|_| *width.get_or_insert(words.len()) == words.len());
        let Some(&(first, _)) = layout else {
            let cause = format!(
                "{} values do not fit the other rows, or {variables} variables, {objectives} objectives and {constraints} constraints",
                words.len()
            );
            return Err(Error::new(cause, "correct the row; the file may be cut off").at(line));
        };
        let number = |&text: &&str| {
            Spelling::PLAIN.float(Cell { text, is_typed: true }, &|| "an objective".into())
        };
        points.push(
            &words[first..first + objectives]
                .iter()
                .map(number)
                .collect::<Result<Vec<_>, _>>()
                .map_err(|error| error.at(line))?,
        );
    }
    match sets {
        _ if points.is_empty() => {}
        0 => input.runs.push((instance.into(), Run::new("", "1", points))),
        _ => {
            return Err(Error::new(
                "the last set has no `#` after it, so the file is cut off",
                "remove the unfinished set, or add the `#`",
            )
            .at(last_line));
        }
    }
    input.notes.extend(
        (constraints > 0)
            .then(|| "constraints are not checked: every row counts as feasible".into()),
    );
    Ok(input)
}
