//! Arrays of numbers: NumPy's `.npy`, and nested brackets as Python prints them or JSON holds them.
//!
//! One axis is the values of one objective, two are the points of a run, and three are runs.

use paretolab_archive::Points;

use super::trials::{self, LeftOut};
use super::{Input, check_dimension, check_runs, npy};
use crate::input::grid::Cell;
use crate::input::number::Spelling;
use crate::{Error, limits};

pub(super) const SAVE_AGAIN: &str =
    "save the objective values alone, as in numpy.save(\"front.npy\", result.F)";

/// Points as they come, run by run.
#[derive(Default)]
struct Sets {
    sets: Vec<Option<Points>>,
    dimension: Option<usize>,
    left_out: LeftOut,
}

impl Sets {
    fn begin_run(&mut self) -> Result<(), Error> {
        self.sets.push(None);
        check_runs(self.sets.len())
    }

    fn push(&mut self, point: &[f64]) -> Result<(), Error> {
        check_dimension(point.len())?;
        let dimension = *self.dimension.get_or_insert(point.len());
        if point.len() != dimension {
            return Err(Error::new(
                format!("a point has {} values, and those before it have {dimension}", point.len()),
                "give every point a value for each objective",
            ));
        }
        if let Some(set) = self.sets.last_mut().filter(|_| self.left_out.admits(point)) {
            set.get_or_insert_with(|| Points::new(dimension)).push(point);
        }
        Ok(())
    }

    fn push_one_axis(&mut self, values: &[f64]) -> Result<(), Error> {
        self.begin_run()?;
        values.iter().try_for_each(|&value| self.push(&[value]))
    }

    fn into_input(self, axes: usize) -> Input {
        let mut input = Input::default();
        for (number, set) in (1..).zip(self.sets) {
            input.push_set("", number, set.unwrap_or_else(|| Points::new(1)));
        }
        self.left_out.tell(&mut input);
        if axes == 1 {
            input.notes.push(
                "the array has one axis, and is taken for values of one objective; if it is one point, put it in a list".into(),
            );
        }
        input
    }
}

fn too_many_axes() -> Error {
    Error::new("the array is not points × objectives, or runs × points × objectives", SAVE_AGAIN)
}

/// The numbers of runs, of points in each, and of objectives.
pub(super) fn lengths(array: &npy::Array) -> Result<[usize; 3], Error> {
    let [runs, points, objectives] = match array.shape[..] {
        [] | [_] => [1, array.values.len(), 1],
        [points, objectives] => [1, points, objectives],
        [runs, points, objectives] => [runs, points, objectives],
        _ => return Err(too_many_axes()),
    };
    Error::check_limit("points", runs * points, limits::POINTS)?;
    Ok([runs, points, objectives])
}

/// `is_infeasible` has an entry for each point, counted run by run, or none.
pub(super) fn of_array(array: &npy::Array, is_infeasible: &[bool]) -> Result<Input, Error> {
    let [runs, points, objectives] = lengths(array)?;
    let mut values = array.in_row_order();
    let mut sets = Sets::default();
    for run in 0..runs {
        sets.begin_run()?;
        for point in 0..points {
            let row: Vec<f64> = values.by_ref().take(objectives).collect();
            match is_infeasible.get(run * points + point) {
                Some(true) => sets.left_out.infeasible += 1,
                _ => sets.push(&row)?,
            }
        }
    }
    Ok(sets.into_input(array.shape.len()))
}

pub(super) fn is_printed(text: &str) -> bool {
    let text = text.trim_start();
    let inside = text.trim_start_matches(|c: char| "[(".contains(c) || c.is_whitespace());
    let begins_with_value = inside.starts_with(|c: char| c.is_ascii_digit() || "-+.]".contains(c))
        || ["array(", "np.", "nan", "inf", "null", "None"]
            .iter()
            .any(|word| inside.starts_with(word));
    begins_with_value && (inside.len() < text.len() || text.starts_with("array(["))
}

enum Token<'a> {
    Open,
    Close,
    Value(&'a str),
}

/// Brackets and values with their lines. Calls such as `array(…)` and `np.float64(…)` are seen through.
fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Error> {
    let mut tokens = Vec::new();
    // For each open bracket, whether it belongs to a call.
    let mut open: Vec<bool> = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let is_mark = |c: char| "[](),".contains(c) || c.is_whitespace();
        for piece in content.split_inclusive(is_mark) {
            let word = piece.trim_end_matches(is_mark);
            let is_call = !word.is_empty() && piece.ends_with('(');
            if word == "..." {
                return Err(Error::new(
                    "NumPy left rows out when it printed the array",
                    "write it with numpy.savetxt or numpy.save",
                )
                .at(line));
            }
            if !word.is_empty() && !is_call && !word.starts_with("dtype=") {
                tokens.push((line, Token::Value(word)));
            }
            if piece.ends_with(['[', '(']) {
                open.push(is_call);
                tokens.extend((!is_call).then_some((line, Token::Open)));
            } else if piece.ends_with([']', ')']) {
                let unopened =
                    || Error::new("a bracket is closed that is not open", "remove it").at(line);
                tokens.extend((!open.pop().ok_or_else(unopened)?).then_some((line, Token::Close)));
            }
            Error::check_limit("values and brackets", tokens.len(), limits::CELLS)?;
        }
    }
    if !open.is_empty() {
        let error = Error::new("a bracket is never closed", "close it; the file may be cut off");
        return Err(error.at(text.lines().count()));
    }
    Ok(tokens)
}

/// Several arrays one after another are runs, and several lists of numbers are points.
pub(super) fn read_printed(text: &str) -> Result<Input, Error> {
    let tokens = tokens(text)?;
    let mut depth = 0;
    let mut outermost = 0;
    let mut axes = None;
    for (line, token) in &tokens {
        match token {
            Token::Open => {
                outermost += usize::from(depth == 0);
                depth += 1;
            }
            Token::Close => depth -= 1,
            Token::Value(_) if (1..=3).contains(&depth) && *axes.get_or_insert(depth) == depth => {}
            Token::Value(_) => return Err(too_many_axes().at(*line)),
        }
    }
    let Some(axes) = axes else { return Ok(Input::default()) };
    let is_one_list = axes == 1 && outermost == 1;
    let mut sets = Sets::default();
    if axes == 1 && !is_one_list {
        sets.begin_run()?;
    }
    let mut point = Vec::new();
    for (line, token) in tokens {
        let done = match token {
            Token::Open => {
                depth += 1;
                if depth + 1 == axes { sets.begin_run() } else { Ok(()) }
            }
            Token::Value(text) => {
                let cell = Cell { text, is_typed: true };
                trials::value(cell, Spelling::PLAIN, &|| "a value".into())
                    .map(|value| point.push(value))
            }
            Token::Close => {
                depth -= 1;
                match std::mem::take(&mut point) {
                    values if values.is_empty() => Ok(()),
                    values if is_one_list => sets.push_one_axis(&values),
                    values => sets.push(&values),
                }
            }
        };
        done.map_err(|error| error.at(line))?;
    }
    Ok(sets.into_input(if is_one_list { 1 } else { 2 }))
}
