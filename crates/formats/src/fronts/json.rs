//! JSON: Platypus's files, pandas's tables, arrays by name, and what `solve` prints.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use paretolab_archive::Points;
use serde_json::{Map, Value};

use super::trials::LeftOut;
use super::{Input, Options, arrays, check_dimension, table};
use crate::input::grid::{Grid, Origin};
use crate::input::header::plain_word;
use crate::{Error, Run, limits};

/// The keys under which tools keep objective values.
pub(super) const FRONT_KEYS: &[&str] = &[
    "f",
    "objectives",
    "objectivevalues",
    "front",
    "paretofront",
    "fronts",
    "points",
    "values",
    "fitness",
];

type Object = Map<String, Value>;

/// JSON with objects. Bare lists are read as printed arrays.
pub(super) fn is_json(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with('{')
}

/// Python writes `NaN` and `Infinity`, which JSON lacks.
fn with_nulls(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut is_in_string = false;
    for piece in text.split_inclusive('"') {
        if is_in_string {
            plain += piece;
        } else {
            plain += &piece
                .replace("-Infinity", "null")
                .replace("Infinity", "null")
                .replace("NaN", "null");
        }
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_in_string ^= backslashes % 2 == 0;
    }
    plain
}

pub(super) fn read(text: &str, options: &Options) -> Result<Input, Error> {
    Error::check_limit("values in JSON", text.matches([',', '[', '{']).count(), limits::POINTS)?;
    let documents: Vec<Value> = serde_json::Deserializer::from_str(&with_nulls(text))
        .into_iter()
        .try_collect()
        .map_err(|error| {
            Error::new(
                format!("it is not valid JSON: {error}"),
                "correct it; the file may be cut off",
            )
            .at(error.line())
        })?;
    match <[Value; 1]>::try_from(documents) {
        Ok([document]) => of_value(&document, options),
        Err(lines) => of_value(&Value::Array(lines), options),
    }
}

fn unknown_layout() -> Error {
    Error::new(
        "the JSON holds no list of points or table that paretolab knows",
        "write a list of points, such as [[1, 5], [2, 3]], or of records, such as [{\"run\": 1, \"f1\": 1, \"f2\": 5}]",
    )
}

fn of_value(value: &Value, options: &Options) -> Result<Input, Error> {
    match value {
        Value::Object(object) => of_object(object, options),
        Value::Array(items)
            if items.first().is_some_and(|item| item["objectives"][0].is_string()) =>
        {
            Err(Error::new("it holds several results", "give each a file, and name their folder"))
        }
        Value::Array(items) if items.first().is_some_and(is_solution) => {
            platypus(items, &Value::Null)?.keep(&options.objectives)
        }
        Value::Array(items) if items.first().is_some_and(Value::is_object) => {
            of_records(items, options)
        }
        Value::Array(_) => arrays::read_printed(&value.to_string())
            .map_err(|error| Error { line: None, ..error })?
            .keep(&options.objectives),
        _ => Err(unknown_layout()),
    }
}

fn of_object(object: &Object, options: &Options) -> Result<Input, Error> {
    let list = |key: &str| object.get(key).and_then(Value::as_array);
    if let (Some(solutions), Some(problem)) = (list("result"), object.get("problem")) {
        return platypus(solutions, problem)?.keep(&options.objectives);
    }
    if let (Some(front), Some(names), true) =
        (list("front"), list("objectives"), object.contains_key("version"))
    {
        return of_solve(object, front, names)?.keep(&options.objectives);
    }
    if let (Some(rows), Some(names)) = (list("data"), list("columns")) {
        let rows = rows.iter().map(|row| row.as_array().into_iter().flatten().map(Some).collect());
        return of_rows(names.iter().map(text_of).collect(), rows, options);
    }
    if let Some(records) = list("data").filter(|_| object.contains_key("schema")) {
        return of_records(records, options);
    }
    let is_nested = |value: &Value| value[0].is_array() || value[0].is_object();
    let is_front = |(key, value): &(&String, &Value)| {
        FRONT_KEYS.contains(&&*plain_word(key)) && is_nested(value)
    };
    if let Some((key, front)) = object.iter().find(is_front) {
        return of_one_key(object, key, front, options);
    }
    if !object.is_empty() && object.values().all(is_nested) {
        return by_algorithm(object, options);
    }
    of_columns(object, options)
}

/// `{"F": […], "X": […]}`, which may name its instance, algorithm and run.
fn of_one_key(
    object: &Object,
    key: &str,
    front: &Value,
    options: &Options,
) -> Result<Input, Error> {
    let mut input = of_value(front, options)?;
    let name = |keys: &[&str]| {
        let given = keys.iter().find_map(|key| object.get(*key));
        given.filter(|name| name.is_string() || name.is_number()).map(text_of)
    };
    let is_one_run = input.runs.len() == 1;
    for (instance, run) in &mut input.runs {
        *instance = name(&["instance", "problem"]).unwrap_or(std::mem::take(instance));
        run.algorithm = name(&["algorithm"]).unwrap_or(std::mem::take(&mut run.algorithm));
        if let Some(given) = name(&["run", "seed"]).filter(|_| is_one_run) {
            run.name = given;
        }
    }
    if object.iter().any(|(other, value)| other != key && value.is_array()) {
        input.notes.push(format!("of its lists, only `{key}` was read"));
    }
    Ok(input)
}

/// `{"nsga2": […], "moead": […]}`.
fn by_algorithm(object: &Object, options: &Options) -> Result<Input, Error> {
    let mut input = Input::default();
    let is_run = |key: &String| {
        let word = plain_word(key);
        ["", "run", "seed"].contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()))
    };
    let are_runs = object.keys().all(is_run);
    for (key, value) in object {
        let own = of_value(value, options)?;
        if !input.runs.is_empty()
            && (&own.objectives, &own.indicators) != (&input.objectives, &input.indicators)
        {
            return Err(Error::new(
                format!("`{key}` has other objectives than the keys before it"),
                "give them the same names, in the same order",
            ));
        }
        for (instance, mut run) in own.runs {
            *(if are_runs { &mut run.name } else { &mut run.algorithm }) = key.clone();
            input.runs.push((instance, run));
        }
        input.objectives = own.objectives;
        input.indicators = own.indicators;
        input.own_scores = own.own_scores;
        input.headings.extend(own.headings);
        input.notes.extend(own.notes.into_iter().map(|note| format!("`{key}`: {note}")));
    }
    input
        .notes
        .push(format!("its keys are taken for {}", if are_runs { "runs" } else { "algorithms" }));
    Ok(input)
}

/// A column under each key, as a list or by the row's index. pandas writes the latter by default.
fn of_columns(object: &Object, options: &Options) -> Result<Input, Error> {
    // By `orient="index"`, the outer keys count the rows and the inner ones name the columns.
    let are_numbers = |object: &Object| object.keys().all(|key| key.parse::<u64>().is_ok());
    let has_names = |value: &Value| value.as_object().is_some_and(|inner| !are_numbers(inner));
    if !object.is_empty() && are_numbers(object) && object.values().all(has_names) {
        return of_records(&object.values().cloned().collect_vec(), options);
    }
    let has_fewer_keys =
        |value: &Value| value.as_object().is_some_and(|inner| inner.len() < object.len());
    if are_numbers(object) && object.values().any(has_fewer_keys) {
        return Err(Error::new(
            "its rows and its columns are both numbered, so either could be the objectives",
            "write it with to_json(orient=\"records\"), or name the columns",
        ));
    }
    let cells = |column: &Value| -> Option<Vec<Value>> {
        let cells = match column {
            Value::Array(cells) => cells.clone(),
            Value::Object(cells) if are_numbers(cells) => cells.values().cloned().collect(),
            _ => return None,
        };
        cells.iter().all(|cell| !cell.is_array() && !cell.is_object()).then_some(cells)
    };
    let columns: Vec<Vec<Value>> =
        object.values().map(cells).collect::<Option<_>>().ok_or_else(unknown_layout)?;
    let length = columns.iter().map(Vec::len).all_equal_value().map_err(|_| unknown_layout())?;
    let rows = (0..length).map(|row| columns.iter().map(|column| column.get(row)).collect());
    of_rows(object.keys().cloned().collect(), rows, options)
}

/// Lists and objects within a record become columns, named as Optuna names them: `values_0`.
fn flatten<'a>(name: String, value: &'a Value, cells: &mut IndexMap<String, &'a Value>) {
    let inner = |key: &dyn std::fmt::Display| {
        if name.is_empty() { key.to_string() } else { format!("{name}_{key}") }
    };
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, item)| flatten(inner(&index), item, cells))
        }
        Value::Object(items) => {
            items.iter().for_each(|(key, item)| flatten(inner(key), item, cells))
        }
        Value::Null => {}
        _ => drop(cells.insert(name, value)),
    }
}

fn of_records(records: &[Value], options: &Options) -> Result<Input, Error> {
    let holds_front = |record: &Value| {
        record.as_object().into_iter().flatten().any(|(key, value)| {
            FRONT_KEYS.contains(&&*plain_word(key)) && (value[0].is_array() || value[0].is_object())
        })
    };
    if records.iter().any(holds_front) {
        return of_runs(records, options);
    }
    let mut rows = Vec::new();
    for record in records {
        let mut cells = IndexMap::new();
        flatten(String::new(), record, &mut cells);
        rows.push(cells);
    }
    let names: IndexSet<&String> = rows.iter().flat_map(IndexMap::keys).collect();
    Error::check_limit("values", names.len().saturating_mul(rows.len()), limits::CELLS)?;
    let cells = rows.iter().map(|row| names.iter().map(|&name| row.get(name).copied()).collect());
    of_rows(names.iter().map(|&name| name.clone()).collect(), cells, options)
}

/// `[{"algorithm": "a", "seed": 1, "front": […]}, …]`.
fn of_runs(records: &[Value], options: &Options) -> Result<Input, Error> {
    let mut input = Input::default();
    for (number, record) in (1usize..).zip(records) {
        let own = of_value(record, options)?;
        if number > 1 && own.objectives != input.objectives {
            return Err(unknown_layout());
        }
        let is_named = record.get("run").or(record.get("seed")).is_some() || own.runs.len() > 1;
        for (instance, mut run) in own.runs {
            if !is_named {
                run.name = number.to_string();
            }
            input.runs.push((instance, run));
        }
        input.objectives = own.objectives;
        input.headings.extend(own.headings);
        input.notes.extend(own.notes);
    }
    input.notes.dedup();
    Ok(input)
}

fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

fn of_rows<'a>(
    names: Vec<String>,
    rows: impl Iterator<Item = Vec<Option<&'a Value>>>,
    options: &Options,
) -> Result<Input, Error> {
    let mut grid = Grid::new(Origin::Workbook);
    for (record, row) in (1..).zip(rows) {
        for cell in row.into_iter().map(|cell| cell.unwrap_or(&Value::Null)) {
            grid.push_cell(
                &if cell.is_null() { "null".into() } else { text_of(cell) },
                cell.is_number(),
            );
        }
        grid.end_row(record);
    }
    let header = table::Header::given(&names);
    table::read(Path::new(""), &grid, &header, options).map_err(|error| match error.line {
        Some(record @ 1..) => Error::new(format!("record {record}: {}", error.cause), error.fix),
        _ => Error::new(error.cause, error.fix),
    })
}

fn is_solution(value: &Value) -> bool {
    ["variables", "objectives", "constraints"].iter().all(|key| value[key].is_array())
}

fn numbers(list: &Value) -> Option<Vec<f64>> {
    let number = |value: &Value| if value.is_null() { Some(f64::NAN) } else { value.as_f64() };
    list.as_array()?.iter().map(number).collect()
}

fn points<'a>(
    lists: impl Iterator<Item = &'a Value>,
    left_out: &mut LeftOut,
) -> Result<Points, Error> {
    let rows: Vec<Vec<f64>> =
        lists.map(numbers).collect::<Option<_>>().ok_or_else(unknown_layout)?;
    let dimension = rows.first().map_or(1, Vec::len);
    if dimension == 0 || rows.iter().any(|row| row.len() != dimension) {
        return Err(Error::new(
            "the solutions differ in their number of objectives, or have none",
            "give every solution a value for each objective",
        ));
    }
    check_dimension(dimension)?;
    Ok(Points::from_rows(dimension, rows.iter().filter(|row| left_out.admits(row))))
}

/// Whether a value keeps a constraint of Platypus's, such as `<=0`.
fn keeps(constraint: &Value, value: f64) -> Option<bool> {
    let constraint = constraint.as_str()?;
    let bound = constraint.trim_start_matches(['<', '>', '=', '!']);
    let relation = &constraint[..constraint.len() - bound.len()];
    let bound: f64 = bound.trim().parse().ok()?;
    Some(match relation {
        "==" => value == bound,
        "!=" => value != bound,
        "<=" => value <= bound,
        ">=" => value >= bound,
        "<" => value < bound,
        ">" => value > bound,
        _ => return None,
    })
}

/// `problem` is null where the solutions were saved without their algorithm.
fn platypus(solutions: &[Value], problem: &Value) -> Result<Input, Error> {
    let mut input = Input::default();
    let is_feasible = |solution: &Value| -> Option<bool> {
        let values = numbers(&solution["constraints"])?.into_iter().enumerate();
        let kept: Option<Vec<bool>> =
            values.map(|(index, value)| keeps(&problem["constraints"][index], value)).collect();
        Some(!kept?.contains(&false))
    };
    if solutions.iter().any(|solution| is_feasible(solution).is_none()) {
        input.notes.push("constraints are not checked: every solution counts as feasible".into());
    }
    let feasible =
        solutions.iter().filter(|solution| is_feasible(solution) != Some(false)).collect_vec();
    let mut left_out = LeftOut { failed: 0, infeasible: solutions.len() - feasible.len() };
    let points = points(feasible.iter().map(|solution| &solution["objectives"]), &mut left_out)?;
    let is_maximized =
        |direction: &Value| direction == 1 || text_of(direction).contains("MAXIMIZE");
    let directions = problem["directions"].as_array().filter(|own| own.len() == points.dimension());
    input.directions = directions.into_iter().flatten().map(is_maximized).collect();
    // A problem that is built from a function has only the name of the base class.
    let instance = problem["name"].as_str().filter(|&name| name != "Problem");
    input.push_set(instance.unwrap_or_default(), 1, points);
    left_out.tell(&mut input);
    Ok(input)
}

fn of_solve(object: &Object, front: &[Value], names: &[Value]) -> Result<Input, Error> {
    let text = |key: &str| object.get(key).map(text_of).unwrap_or_default();
    let points = points(front.iter().map(|point| &point["values"]), &mut LeftOut::default())?;
    if points.is_empty() || points.dimension() != names.len() {
        return Err(unknown_layout());
    }
    let run = Some(text("seed")).filter(|seed| !seed.is_empty()).unwrap_or("1".into());
    Ok(Input {
        objectives: names.iter().map(text_of).collect(),
        problem: Some(text("problem")).filter(|problem| !problem.is_empty()),
        runs: vec![(text("instance"), Run::new(text("algorithm"), run, points))],
        ..Input::default()
    })
}
