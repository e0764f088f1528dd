//! NumPy's `.npz` archives: a zip file with a `.npy` file for each named array.
//!
//! Only the arrays that are needed are unpacked, so the others may hold anything.

use std::io::{Cursor, Read};

use itertools::Itertools;
use zip::ZipArchive;

use super::json::FRONT_KEYS;
use super::npy::{self, Array};
use super::{Input, Options, arrays, check_dimension};
use crate::input::header::plain_word;
use crate::{Error, limits};

/// pymoo's name for the violation of the constraints.
const VIOLATION: &str = "cv";
/// pymoo's names for the values of the constraints.
const CONSTRAINTS: [&str; 2] = ["g", "h"];
/// pymoo's name for the decision variables.
const VARIABLES: &str = "x";
/// NumPy's name for the first array that is saved without one.
const UNNAMED: &str = "arr_0";

pub(super) fn is_npz(bytes: &[u8]) -> bool {
    // A zip file's first name follows 30 bytes, of which the 27th is its length.
    let name = bytes.get(26).and_then(|&length| bytes.get(30..30 + usize::from(length)));
    bytes.starts_with(b"PK\x03\x04") && name.is_some_and(|name| name.ends_with(b".npy"))
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the archive is cut off or damaged: {error}"),
        "save it again with numpy.savez",
    )
}

fn quoted(names: &[&str]) -> String {
    names.iter().map(|name| format!("`{name}`")).join(", ")
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes that may still be unpacked. The sizes that a zip file states cannot be trusted.
    room: usize,
}

impl Archive<'_> {
    fn names(&mut self) -> Result<Vec<String>, Error> {
        Error::check_limit("arrays", self.zip.len(), limits::COLUMNS)?;
        let mut names = Vec::new();
        for index in 0..self.zip.len() {
            let entry = self.zip.by_index_raw(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(entry.name_raw());
            names.extend(name.strip_suffix(".npy").map(String::from));
        }
        Ok(names)
    }

    fn array(&mut self, name: &str) -> Result<Array, Error> {
        let mut bytes = Vec::new();
        let entry = self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?;
        let size = entry.take(self.room as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
        let too_large = || Error::beyond_limit("MiB unpacked", limits::FRONT_BYTES >> 20);
        self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
        npy::read(&bytes)
            .map_err(|error| Error::new(format!("`{name}`: {}", error.cause), error.fix))
    }

    /// Arrays of one axis each, as the columns of one.
    fn columns(&mut self, names: &[&str]) -> Result<Array, Error> {
        check_dimension(names.len())?;
        let mut whole = Array { shape: Vec::new(), is_fortran_order: true, values: Vec::new() };
        for name in names {
            let column = self.array(name)?;
            let shape = vec![column.values.len(), names.len()];
            if column.shape.len() != 1 || !(whole.shape.is_empty() || whole.shape == shape) {
                return Err(Error::new(
                    format!("the arrays {} are not columns of one length", quoted(names)),
                    "name one array of points × objectives, or a list of values for each objective",
                ));
            }
            whole.shape = shape;
            whole.values.extend(column.values);
            Error::check_limit("values", whole.values.len(), limits::CELLS)?;
        }
        Ok(whole)
    }
}

/// What the arrays of an archive mean.
#[derive(Default)]
struct Roles<'a> {
    objectives: Vec<&'a str>,
    violations: Vec<&'a str>,
    /// Those that are not read, and that the user has not spoken of.
    others: Vec<&'a str>,
}

impl<'a> Roles<'a> {
    fn of(names: &'a [String], options: &Options) -> Result<Self, Error> {
        let mut roles = Self::default();
        for name in names {
            let given = options.columns.iter().rfind(|(heading, _)| heading == name);
            match given.map(|(_, role)| role.as_str()) {
                Some("objective") => roles.objectives.push(name),
                Some("violation") => roles.violations.push(name),
                Some("ignore") => {}
                Some(role) => {
                    return Err(Error::new(
                        format!("the array `{name}` cannot have the role `{role}`"),
                        "use objective, violation or ignore",
                    ));
                }
                None if options.objectives.contains(name) => roles.objectives.push(name),
                None if plain_word(name) == VIOLATION => roles.violations.push(name),
                None => roles.others.push(name),
            }
        }
        if roles.objectives.is_empty() {
            let front = only_front(&roles.others, names)?;
            roles.objectives.push(front);
            roles.others.retain(|name| *name != front);
        }
        Ok(roles)
    }
}

/// The one array that can hold the objectives.
fn only_front<'a>(open: &[&'a str], all: &[String]) -> Result<&'a str, Error> {
    let named = |is_wanted: fn(&str) -> bool| {
        open.iter().copied().filter(|name| is_wanted(&plain_word(name))).collect_vec()
    };
    let choices = [
        named(|word| word == "f"),
        named(|word| FRONT_KEYS.contains(&word) && word != "points" && word != "values"),
        named(|word| word != VARIABLES && !CONSTRAINTS.contains(&word)),
    ];
    let fix =
        |name: &str| format!("name the array of objectives, as in --column '{name}=objective'");
    match choices.iter().find(|names| !names.is_empty()).map(Vec::as_slice) {
        Some(&[only]) if only == UNNAMED || FRONT_KEYS.contains(&&*plain_word(only)) => Ok(only),
        Some(&[only]) => Err(Error::new(
            format!("the array `{only}` could hold objectives, or something else such as scores"),
            fix(only),
        )),
        Some(several) => Err(Error::new(
            format!("any of the arrays {} could hold the objectives", quoted(several)),
            fix(several[0]),
        )),
        None => Err(Error::new(
            format!("none of its arrays is known to hold objectives: {}", all.join(", ")),
            fix(all.first().map_or("F", String::as_str)),
        )),
    }
}

/// Marks the points, counted run by run, of which a violation is above 0 or NaN.
fn mark_infeasible(
    front: &Array,
    name: &str,
    violation: &Array,
    is_infeasible: &mut [bool],
) -> Result<(), Error> {
    let point_axes = match &front.shape[..] {
        [axes @ .., _] if !axes.is_empty() => axes,
        of_one_objective => of_one_objective,
    };
    if !violation.shape.starts_with(point_axes) || violation.shape.len() > point_axes.len() + 1 {
        return Err(Error::new(
            format!(
                "`{name}` has the shape {:?}, which does not fit objectives of the shape {:?}",
                violation.shape, front.shape
            ),
            format!("save a violation for each point, or give --column '{name}=ignore'"),
        ));
    }
    let per_point = violation.values.len() / is_infeasible.len().max(1);
    for (index, value) in violation.in_row_order().enumerate() {
        is_infeasible[index / per_point] |= value > 0.0 || value.is_nan();
    }
    Ok(())
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Input, Error> {
    let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut archive = Archive { zip, room: limits::FRONT_BYTES };
    let names = archive.names()?;
    let roles = Roles::of(&names, options)?;
    let front = match roles.objectives[..] {
        [only] => archive.array(only)?,
        _ => archive.columns(&roles.objectives)?,
    };
    if front.values.is_empty() {
        return Ok(Input::default());
    }
    let [runs, points, _] = arrays::lengths(&front)?;
    let mut is_infeasible = vec![false; runs * points];
    for name in &roles.violations {
        mark_infeasible(&front, name, &archive.array(name)?, &mut is_infeasible)?;
    }
    let mut input = arrays::of_array(&front, &is_infeasible)?;
    input.headings.clone_from(&names);
    let constraints = roles.others.iter().find(|name| CONSTRAINTS.contains(&&*plain_word(name)));
    if let Some(name) = constraints.filter(|_| roles.violations.is_empty()) {
        input.notes.push(format!(
            "every point counts as feasible; --column '{name}=violation' leaves out those with `{name}` above 0"
        ));
    }
    if !roles.others.is_empty() {
        input.notes.push(format!(
            "the objectives are read from {}; arrays left out: {}",
            quoted(&roles.objectives),
            quoted(&roles.others)
        ));
    }
    if roles.objectives.len() > 1 {
        input.objectives = roles.objectives.iter().map(|&name| name.into()).collect();
    } else if front.shape.len() > 1 && options.objectives == roles.objectives {
        // The name chose the array, and none of its columns.
        return Ok(input);
    }
    input.keep(&options.objectives)
}
