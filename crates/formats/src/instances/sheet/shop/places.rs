//! From the cells that name machines, groups and lists to the shop's machines.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::limits;
use unicode_normalization::UnicodeNormalization;

use super::machines::Machines;
use super::table::Spot;
use crate::Error;
use crate::instances::draft::numbers_to;
use crate::instances::sheet::cells::text::Names;
use crate::instances::sheet::cells::words::is_in;
use crate::instances::sheet::mapping::Shape;

/// A machine's name without its number.
pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end()
}

/// The names in a cell. A comma always parts them. A slash or an `or` does only where the parts are plainly machines.
fn listed<'a>(cell: &'a str, is_machine: impl Fn(&str) -> bool) -> Result<Vec<&'a str>, Error> {
    if cell == "?" || is_in("undecided", &cell.to_lowercase()) {
        return Err(Error::new(
            format!("`{cell}` is no machine"),
            "list the machines that could do it, or name their group",
        ));
    }
    let trimmed = |parts: Vec<&'a str>| {
        parts.into_iter().map(str::trim).filter(|part| !part.is_empty()).collect_vec()
    };
    let are_machines = |parts: &[&str]| {
        parts.len() > 1
            && (parts.iter().any(|part| is_machine(part))
                || parts.iter().map(|part| stem(part)).all_equal())
    };
    if are_machines(&trimmed(cell.split(['+', '&']).collect())) {
        return Err(Error::new(
            format!("`{cell}` seems to need several machines at once, which is not modelled"),
            "name the one that is scarce; for a choice of machines, put commas between them",
        ));
    }
    let loosely = |part: &'a str| {
        let word = part
            .split(' ')
            .find(|word| is_in("or", word))
            .map_or("/".into(), |word| format!(" {word} "));
        Some(trimmed(part.split(&word).collect()))
            .filter(|parts| are_machines(parts))
            .unwrap_or(vec![part])
    };
    Ok(trimmed(cell.split([',', ';', '|', '\n']).collect()).into_iter().flat_map(loosely).collect())
}

/// Refuses names such as `Saw` and `saw.`, which are most likely one.
pub(super) fn check_spelling<'a>(
    names: impl Iterator<Item = (&'a str, Spot<'a>)>,
) -> Result<(), Error> {
    let plain = |name: &str| name.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
    match names.duplicates_by(|name| plain(name.0)).next() {
        Some((name, spot)) => Err(spot.locate(Error::new(
            format!("`{name}` is also spelled another way"),
            "spell each machine and job one way",
        ))),
        None => Ok(()),
    }
}

/// The machines, and for each cell of the sheet those that it stands for.
pub(super) struct Places<'a> {
    pub(super) machines: IndexSet<String>,
    pub(super) meanings: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Places<'a> {
    pub(super) fn new(
        cells: &[(&'a str, Spot<'a>)],
        shape: Shape,
        table: Option<&Machines>,
        names: &mut Names,
    ) -> Result<Self, Error> {
        let alone: HashSet<&str> = cells.iter().map(|cell| cell.0).collect();
        let is_in_table = |name: &str| table.is_some_and(|table| !table.named(name).is_empty());
        let mut machines = IndexSet::new();
        let mut meanings = HashMap::new();
        let mut add = |cell: &'a str| {
            let parts = match shape == Shape::Routes && !is_in_table(cell) {
                true => listed(cell, |part| alone.contains(part) || is_in_table(part))?,
                false => vec![cell],
            };
            let mut own = Vec::new();
            for part in parts {
                own.extend(match (table, shape) {
                    (Some(table), Shape::Single) => table.all(),
                    (Some(table), _) => table.require(part)?,
                    (None, Shape::Single) => numbers_to(1),
                    (None, _) => vec![names.of(part)],
                });
            }
            let own =
                own.into_iter().unique().map(|name| machines.insert_full(name).0).collect_vec();
            if own.is_empty() {
                return Err(Error::new(
                    "the work has no machine",
                    "name one, with a count above 0",
                ));
            }
            if meanings.insert(cell, own).is_some() {
                return Err(Error::new(
                    format!("machine `{cell}` is repeated"),
                    "give each machine a name of its own",
                ));
            }
            Error::check_limit("machines", machines.len(), limits::MACHINES)
                .map(|()| machines.len())
        };
        let mut spots = Vec::new();
        for &(cell, spot) in cells {
            spots.resize(add(cell).map_err(|error| spot.locate(error))?, spot);
        }
        if shape == Shape::Routes {
            check_spelling(machines.iter().map(String::as_str).zip(spots))?;
        }
        Ok(Self { machines, meanings })
    }
}
