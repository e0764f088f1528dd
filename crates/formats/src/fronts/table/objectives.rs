//! The objectives that the user picks, and what all objectives must be.

use itertools::Itertools;

use super::body::Body;
use super::columns::Column;
use super::words::{self, Role};
use crate::Error;
use crate::fronts::check_dimension;
use crate::fronts::input::choose;
use crate::fronts::point_sets::is_counter;
use crate::input::header::plain_word;

/// The objectives' names. pandas's 0, 1… are none, and would be confused with numbers from 1.
pub(super) fn names(columns: &[Column]) -> Vec<String> {
    let headings = || columns.iter().map(|column| column.heading.as_str());
    if headings().next() == Some("0") && is_counter(headings()) {
        return Vec::new();
    }
    headings().map(String::from).collect()
}

/// The columns that the user names. Numbers count all numeric columns but the keys.
pub(super) fn asked_for(columns: &[Column], wanted: &[String]) -> Result<Vec<Column>, Error> {
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let is_candidate = |column: &&Column| {
        let is_named = wanted.iter().any(|name| plain_word(name) == column.word);
        let is_key = words::is_key(&column.word) || column.role == Role::Beside;
        !column.heading.is_empty() && !is_key && (column.is_numeric || is_named)
    };
    let mut candidates = columns.iter().filter(is_candidate).cloned().collect_vec();
    let names = names(&candidates);
    if names.is_empty()
        && wanted.len() == candidates.len()
        && wanted.iter().any(|name| name.parse::<usize>().is_err())
    {
        candidates
            .iter_mut()
            .zip(wanted)
            .for_each(|(column, name)| column.heading.clone_from(name));
        return Ok(candidates);
    }
    let chosen = choose(wanted, &names, candidates.len())?;
    let renamed = |index: usize| match names.is_empty() {
        true => Column { heading: format!("f{}", index + 1), ..candidates[index].clone() },
        false => candidates[index].clone(),
    };
    Ok(chosen.into_iter().map(renamed).collect())
}

/// `12 min` is an objective with its unit, and leaving it out would score another problem.
pub(super) fn check_units<'a>(body: &Body<'a>, columns: &[&Column]) -> Result<(), Error> {
    let is_digit = |c: char| c.is_ascii_digit() || ".,".contains(c);
    for column in columns.iter().filter(|column| !column.is_numeric) {
        let could_be_objective =
            matches!(column.role, Role::Unknown | Role::Objective) || column.word == "time";
        let unit = |text: &'a str| {
            Some(text.trim_matches(is_digit))
                .filter(|unit| unit.len() < text.len() && !unit.contains(is_digit))
        };
        let is_unit = |unit: &str| unit.contains([' ', '%', '$', '€', '£']);
        if could_be_objective
            && matches!(body.texts(column.index).map(unit).all_equal_value(), Ok(Some(unit)) if is_unit(unit))
        {
            return Err(Error::new(
                format!("the numbers of `{}` have a unit", column.heading),
                "move the unit to the heading, or name the other columns with --objectives",
            ));
        }
    }
    Ok(())
}

pub(super) fn check(objectives: &[Column]) -> Result<(), Error> {
    check_dimension(objectives.len())?;
    if let Some(name) = objectives.iter().map(|column| &column.heading).duplicates().next() {
        return Err(Error::new(format!("the column `{name}` is repeated"), "rename one"));
    }
    Ok(())
}
