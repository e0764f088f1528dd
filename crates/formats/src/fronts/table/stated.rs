//! The roles that need no guess: those that the user states, and those of our own `fronts.csv`.

use itertools::Itertools;

use super::columns::Column;
use super::score_words::Score;
use super::words::{Role, STATED};
use crate::Error;
use crate::fronts::input::place_of;
use crate::fronts::{Input, Options};

fn role_named(name: &str) -> Result<Role, Error> {
    let known = STATED.iter().find(|known| known.1.eq_ignore_ascii_case(name.trim()));
    known.map(|known| known.0).ok_or_else(|| {
        Error::new(
            format!("`{name}` is no role of a column of results"),
            format!("use one of {}", STATED.iter().map(|known| known.1).join(", ")),
        )
    })
}

pub(super) fn apply(columns: &mut [Column], options: &Options) -> Result<(), Error> {
    let headings = columns.iter().map(|column| column.heading.clone()).collect_vec();
    let mut stated: Vec<Option<Role>> = vec![None; columns.len()];
    for (heading, name) in &options.columns {
        let role = role_named(name)?;
        let Some(place) = place_of(heading, &headings) else { continue };
        if *stated[place].get_or_insert(role) != role {
            return Err(Error::new(format!("--column gives `{heading}` two roles"), "give it one"));
        }
        columns[place].role = role;
        columns[place].is_stated = true;
    }
    // What is maximised is an objective, though that says nothing of the other columns.
    for place in options.maximize.iter().filter_map(|name| place_of(name, &headings)) {
        columns[place].is_stated |= columns[place].role == Role::Unknown;
    }
    Ok(())
}

/// Takes all columns between our keys and our `sequence` for objectives, and says if it could.
pub(super) fn apply_our_layout(columns: &mut [Column]) -> bool {
    let [instance, algorithm, run, objectives @ .., sequence] = columns else { return false };
    let headings = [instance, algorithm, run, sequence].map(|column| &*column.heading);
    let is_ours = headings == ["instance", "algorithm", "run", "sequence"]
        && objectives.iter().all(|column| column.is_numeric);
    for column in objectives.iter_mut().filter(|_| is_ours) {
        (column.role, column.is_stated) = (Role::Objective, true);
    }
    is_ours
}

/// Refuses a `--column` or `--wide` that no input could use, since a slip would pass unseen.
pub(in crate::fronts) fn check(inputs: &[&mut Input], options: &Options) -> Result<(), Error> {
    for (heading, role) in &options.columns {
        role_named(role)?;
        if inputs.iter().all(|input| place_of(heading, &input.headings).is_none()) {
            let known =
                inputs.iter().flat_map(|input| &input.headings).filter(|own| !own.is_empty());
            let fix = match known.unique().take(30).map(|own| format!("`{own}`")).join(", ") {
                known if known.is_empty() => {
                    "leave it out: no input is a table with a header".into()
                }
                known => format!("use one of {known}"),
            };
            return Err(Error::new(format!("--column names `{heading}`, which no input has"), fix));
        }
    }
    let Some(wide) = &options.wide else { return Ok(()) };
    Score::of_wide_table(wide)?;
    if inputs.iter().all(|input| input.indicators.is_empty()) {
        return Err(Error::new(
            "--wide is given, and no input is a table with a column for each algorithm",
            "leave it out, or give the table a header that names the algorithms",
        ));
    }
    Ok(())
}
