//! The MOEA Framework's result files.

use itertools::Itertools;
use paretolab_archive::Points;

use super::trials::{self, LeftOut};
use super::{Input, check_dimension, check_runs};
use crate::Error;
use crate::input::grid::Cell;
use crate::input::number::Spelling;

/// Runs of one budget overshoot it by a part of a generation; snapshots lie further apart than this factor.
const GROWTH_OF_SNAPSHOTS: f64 = 1.1;

/// The `# Key=Value` lines at the top.
fn header(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let top = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map_while(|line| line.strip_prefix('#'));
    top.filter_map(|line| line.split_once('=')).map(|(key, value)| (key.trim(), value.trim()))
}

fn property(text: &str, key: &str) -> Option<String> {
    header(text).find(|entry| entry.0 == key).map(|entry| unescape(entry.1))
}

fn count(text: &str, of: &str) -> Option<usize> {
    let entry = header(text).find(|(key, _)| key.strip_prefix("NumberOf").unwrap_or(key) == of)?;
    entry.1.parse::<u32>().ok().map(|count| count as usize)
}

pub(super) fn has_header(text: &str) -> bool {
    count(text, "Objectives").is_some_and(|count| count > 0)
}

/// Undoes Java's escapes, which count in UTF-16.
fn unescape(text: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    let mut rest = text;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let code =
            escaped.strip_prefix('u').and_then(|hex| u16::from_str_radix(hex.get(..4)?, 16).ok());
        if let Some(code) = code {
            units.push(code);
            rest = &escaped["u0000".len()..];
            continue;
        }
        let mut characters = escaped.chars();
        let meant = match characters.next() {
            Some('t' | 'n' | 'r' | 'f') => ' ',
            other => other.unwrap_or('\\'),
        };
        units.extend(meant.encode_utf16(&mut [0; 2]).iter());
        rest = characters.as_str();
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units)
}

/// The name in `Minimize("makespan")`, which is escaped a second time.
fn name_in(definition: &str) -> Option<String> {
    let quoted = definition.split_once('(')?.1.strip_suffix(')')?;
    Some(unescape(quoted.strip_prefix('"')?.strip_suffix('"')?))
}

fn name_objectives(text: &str, count: usize, input: &mut Input) {
    let of_each = |key: &str| {
        (1..=count).map(|number| property(text, &format!("Objective.{number}.{key}"))).collect_vec()
    };
    let definitions = of_each("Definition");
    if definitions.iter().any(Option::is_some) {
        let is_maximized = |definition: &str| {
            definition.split('(').next().is_some_and(|kind| kind.contains("Maximize"))
        };
        input.directions =
            definitions.iter().map(|own| own.as_deref().is_some_and(is_maximized)).collect();
    }
    let names = of_each("Name").into_iter().zip(&definitions);
    let names = names
        .map(|(name, definition)| name.or_else(|| name_in(definition.as_ref()?)))
        .collect_vec();
    if names.iter().any(Option::is_some) {
        let named = |(number, name): (usize, Option<String>)| name.unwrap_or(format!("f{number}"));
        input.objectives = (1..).zip(names).map(named).collect();
    }
}

/// The rows up to a `#`, with what their `//Key=Value` lines say.
struct Set<'a> {
    points: Points,
    evaluations: Option<f64>,
    seed: Option<&'a str>,
}

impl<'a> Set<'a> {
    fn new(objectives: usize) -> Self {
        Self { points: Points::new(objectives), evaluations: None, seed: None }
    }

    fn note(&mut self, attribute: &'a str) {
        match attribute.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some(("NFE", value)) => self.evaluations = value.parse().ok(),
            Some(("Seed" | "seed", value)) => self.seed = Some(value),
            _ => {}
        }
    }
}

/// Where a row has its objectives.
struct Columns {
    variables: usize,
    objectives: usize,
    constraints: usize,
    width: Option<usize>,
}

impl Columns {
    fn point(&mut self, row: &str) -> Result<Vec<f64>, Error> {
        let Self { variables, objectives, constraints, .. } = *self;
        let words = row.split_ascii_whitespace().collect_vec();
        let layouts = [(0, constraints), (variables, constraints), (0, 0), (variables, 0)];
        let layout =
            layouts.iter().find(|(before, after)| before + objectives + after == words.len());
        let is_as_wide = *self.width.get_or_insert(words.len()) == words.len();
        let Some(&(first, _)) = layout.filter(|_| is_as_wide) else {
            let cause = format!(
                "{} values do not fit the other rows, or {variables} variables, {objectives} objectives and {constraints} constraints",
                words.len()
            );
            return Err(Error::new(cause, "correct the row; the file may be cut off"));
        };
        let number = |&text: &&str| {
            trials::value(Cell { text, is_typed: true }, Spelling::PLAIN, &|| "an objective".into())
        };
        words[first..first + objectives].iter().map(number).collect()
    }
}

fn sets<'a>(
    text: &'a str,
    columns: &mut Columns,
    left_out: &mut LeftOut,
) -> Result<Vec<Set<'a>>, Error> {
    let mut sets = Vec::new();
    let mut set = Set::new(columns.objectives);
    let mut last_line = 0;
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        if content == "#" && last_line > 0 {
            sets.push(std::mem::replace(&mut set, Set::new(columns.objectives)));
            check_runs(sets.len())?;
        }
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        last_line = line;
        if let Some(attribute) = content.strip_prefix("//") {
            set.note(attribute);
            continue;
        }
        let point = columns.point(content).map_err(|error| error.at(line))?;
        if left_out.admits(&point) {
            set.points.push(&point);
        }
    }
    match (set.points.is_empty(), sets.is_empty()) {
        (true, _) => Ok(sets),
        (false, true) => Ok(vec![set]),
        (false, false) => Err(Error::new(
            "the last set has no `#` after it, so the file is cut off",
            "remove the unfinished set, or add the `#`",
        )
        .at(last_line)),
    }
}

/// The last snapshot of each run, where the evaluations rise from set to set. Else every set.
fn runs<'a, 'b>(sets: &'b [Set<'a>], notes: &mut Vec<String>) -> Vec<&'b Set<'a>> {
    let goes_on = |before: &Set, after: &Set| {
        before.seed == after.seed
            && before.evaluations.is_some()
            && before.evaluations < after.evaluations
    };
    let has_grown = |run: &&[Set]| {
        run[0].evaluations.map(|first| first * GROWTH_OF_SNAPSHOTS) < run[run.len() - 1].evaluations
    };
    let rising = sets.chunk_by(goes_on).collect_vec();
    if !rising.is_empty() && rising.iter().all(has_grown) {
        notes.push(format!(
            "NFE rises, so its {} sets are snapshots; only the last of each run counts, which leaves {}",
            sets.len(),
            rising.len()
        ));
        return rising.iter().filter_map(|run| run.last()).collect();
    }
    if rising.iter().any(has_grown) {
        notes.push(
            "NFE rises from some sets to the next, and each counts as a run; if they are snapshots, give each run a file".into(),
        );
    }
    sets.iter().collect()
}

pub(super) fn read(text: &str) -> Result<Input, Error> {
    let [variables, objectives, constraints] =
        ["Variables", "Objectives", "Constraints"].map(|of| count(text, of).unwrap_or(0));
    check_dimension(objectives)?;
    let mut input = Input::default();
    name_objectives(text, objectives, &mut input);
    let mut left_out = LeftOut::default();
    let mut columns = Columns { variables, objectives, constraints, width: None };
    let sets = sets(text, &mut columns, &mut left_out)?;
    let instance = property(text, "Problem").unwrap_or_default();
    for (number, set) in (1..).zip(runs(&sets, &mut input.notes)) {
        input.push_set(&instance, number, set.points.clone());
    }
    left_out.tell(&mut input);
    if constraints > 0 {
        input.notes.push("constraints are not checked: every row counts as feasible".into());
    }
    Ok(input)
}
