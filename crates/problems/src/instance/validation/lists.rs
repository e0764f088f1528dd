//! Checks of counts, names and setup tables, which textbook shops and real shops share.

use std::collections::HashSet;

use itertools::Itertools;

use crate::Error;

pub(crate) fn check_count(what: &str, count: usize, limit: usize) -> Result<(), Error> {
    match count {
        0 => Err(Error::new(format!("there are no {what}"), "give at least one")),
        _ if count > limit => Err(Error::new(
            format!("{count} {what} are more than the limit of {limit}"),
            "split the instance into smaller ones",
        )),
        _ => Ok(()),
    }
}

pub(super) fn check_names<'a>(
    what: &str,
    names: impl IntoIterator<Item = &'a String>,
) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for (index, name) in names.into_iter().enumerate() {
        if name.trim().is_empty() {
            return Err(Error::new(
                format!("{what} number {} has no name", index + 1),
                "give it one",
            )
            .at_job(index));
        }
        if !seen.insert(name) {
            return Err(Error::new(
                format!("{what} `{name}` is repeated"),
                format!("give each {what} a name of its own"),
            )
            .at_job(index));
        }
    }
    Ok(())
}

pub(super) fn check_setups(families: &[String], setups: &[Vec<i64>]) -> Result<(), Error> {
    for (from, to) in (0..families.len()).cartesian_product(0..families.len()) {
        let setup = setups[from][to];
        let a = &families[from];
        let b = &families[to];
        if setup < 0 {
            return Err(Error::new(
                format!("the setup from `{a}` to `{b}` is negative"),
                "use a time of 0 or more",
            ));
        }
        if from == to && setup != 0 {
            return Err(Error::new(
                format!("family `{a}` has a setup to itself"),
                "set it to 0, and add any such time to the jobs' own",
            ));
        }
    }
    Ok(())
}
