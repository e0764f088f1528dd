//! Which columns of a table are its objectives.

use itertools::Itertools;

use super::keys::Keys;
use super::words::{self, Role};
use crate::Error;
use crate::fronts::check_dimension;
use crate::fronts::input::choose;
use crate::fronts::point_sets::is_counter;
use crate::fronts::trials::is_no_value;
use crate::input::header::{Table, plain_word};
use crate::input::number::looks_numeric;

/// Rows that show what a column holds.
const SAMPLE: usize = 1000;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) index: usize,
    pub(super) heading: String,
    pub(super) word: String,
    pub(super) role: Role,
    pub(super) is_numeric: bool,
}

impl Column {
    pub(super) fn all(table: &Table) -> Vec<Self> {
        let column = |index: usize| {
            let heading = table.header.name(index);
            let values = table.rows().map(|row| row.text(index)).filter(|text| !is_no_value(text));
            let is_number = values.take(SAMPLE).map(looks_numeric).collect_vec();
            let numbers = is_number.iter().filter(|&&is_number| is_number).count();
            Self {
                index,
                heading: heading.into(),
                word: plain_word(heading),
                role: words::role(heading),
                is_numeric: numbers > 0 && 2 * numbers >= is_number.len(),
            }
        };
        table.columns().into_iter().map(column).collect()
    }

    pub(super) fn texts<'a>(&self, table: &Table<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = self.index;
        table.rows().map(move |row| row.text(index))
    }
}

pub(super) fn quoted<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    columns.into_iter().map(|column| format!("`{}`", column.heading)).join(", ")
}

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

/// The numeric columns that are no key, counter, variable or constraint.
pub(super) fn likely(
    table: &Table,
    columns: &[Column],
    keys: &Keys,
    notes: &mut Vec<String>,
) -> Vec<Column> {
    let of_roles = |roles: &[Role]| {
        let is_wanted = |column: &&Column| column.is_numeric && roles.contains(&column.role);
        columns.iter().filter(is_wanted).cloned().collect_vec()
    };
    let declared = of_roles(&[Role::Objective]);
    let is_optuna = columns.iter().any(|column| column.heading.starts_with("params_"));
    let lone_value = columns.iter().find(|column| is_optuna && column.word == "value");
    if is_optuna {
        notes.push(
            "Optuna's table does not say which objectives were maximised; name any with --maximize"
                .into(),
        );
    }
    if declared.len() > 1 {
        return declared;
    }
    if let Some(value) = lone_value {
        return vec![value.clone()];
    }
    let mut chosen = of_roles(&[Role::Objective, Role::Unknown, Role::Duration]);
    if chosen.is_empty() {
        // Alone, `x1` and `x2` are R's names for the columns of a matrix.
        return of_roles(&[Role::Variable, Role::Constraint]);
    }
    let others = chosen.iter().filter(|column| column.role != Role::Duration).count();
    chosen.retain(|column| {
        column.role != Role::Duration || others < 2 || !keys.is_constant_in_runs(table, column)
    });
    if chosen.len() > 2 && is_counter(chosen[0].texts(table)) && table.rows().nth(2).is_some() {
        // `X` is what R calls an index that it reads back.
        if chosen[0].heading == "X" {
            chosen.remove(0);
        } else {
            notes.push(format!(
                "`{}` is taken for an objective; if it counts the rows, name the others with --objectives",
                chosen[0].heading
            ));
        }
    }
    chosen
}

/// `12 min` is an objective with its unit, and leaving it out would score another problem.
pub(super) fn check_units<'a>(table: &Table<'a>, columns: &[Column]) -> Result<(), Error> {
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
            && matches!(column.texts(table).map(unit).all_equal_value(), Ok(Some(unit)) if is_unit(unit))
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
    if objectives.is_empty() {
        return Err(Error::new(
            "no column holds the values of an objective",
            "give each objective a column of numbers, or name it with --objectives",
        ));
    }
    Ok(())
}

/// Says what was left out, and warns of a column that looks as if it should keep fronts apart.
pub(super) fn note_unused(
    table: &Table,
    columns: &[Column],
    used: &[Column],
    keys: &Keys,
    notes: &mut Vec<String>,
) {
    let is_unused = |column: &&Column| {
        let is_silent = [Role::Sequence, Role::Beside, Role::State].contains(&column.role)
            && !column.is_numeric
            || column.role == Role::Beside
            || column.heading.is_empty();
        !is_silent && !keys.has(column) && used.iter().all(|own| own.index != column.index)
    };
    let unused = columns.iter().filter(is_unused).collect_vec();
    if !unused.is_empty() {
        let fix = if unused.iter().any(|column| column.is_numeric) {
            "; --objectives chooses others"
        } else {
            ""
        };
        notes.push(format!("columns left out: {}{fix}", quoted(unused.iter().copied())));
    }
    if unused.iter().any(|column| column.role == Role::Constraint) {
        notes.push("constraints are not checked: every row counts as feasible".into());
    }
    let rows = table.rows().count();
    for column in unused.iter().filter(|column| column.role == Role::Unknown) {
        let has_groups = 2 * column.texts(table).unique().take(SAMPLE).count() <= rows.min(SAMPLE);
        if has_groups && !keys.is_constant_in_runs(table, column) {
            notes.push(format!(
                "rows that differ in `{}` count as one front; if it tells fronts apart, call it instance, algorithm, variant or run",
                column.heading
            ));
        }
    }
}
