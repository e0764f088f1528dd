//! What the columns of a planner's sheet mean.

use itertools::Itertools;

use crate::Error;
use crate::input::header::{Table, plain_word};
use crate::instances::TimeUnit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Job,
    Family,
    Time,
    Due,
    Weight,
    Release,
    Operation,
    Machine,
    /// Common in sheets, and never a machine.
    Remark,
}

/// Plain words. Where two columns could name the job or the family, the earlier word wins.
const WORDS: [(Role, &str); 9] = [
    (
        Role::Job,
        "job jobs jobid jobname jobno jobnr jobnumber workorder orderid orderno ordernumber order id name task lot item part product no nr",
    ),
    (
        Role::Family,
        "family families jobfamily familyid familyname productfamily setupfamily setupgroup group productgroup class category type jobtype producttype",
    ),
    (
        Role::Time,
        "processing processingtime processingtimes processtime proctime time duration runtime operationtime hours minutes p pj",
    ),
    (Role::Due, "due duedate duedates duetime dueby dueon deadline deliverydate datedue"),
    (Role::Weight, "weight weights jobweight tardinessweight penalty importance"),
    (
        Role::Release,
        "release releasedate releasetime ready readytime readydate earlieststart arrival arrivaltime",
    ),
    (
        Role::Operation,
        "operation operationid operationno operationnumber op opno step stepno stage",
    ),
    (
        Role::Machine,
        "machine machineid machinename machineno machinenumber resource workcenter workcentre workstation",
    ),
    (
        Role::Remark,
        "note notes comment comments remark remarks description customer client quantity qty amount price cost priority status total totaltime sum index row year week",
    ),
];

/// The role of a plain word, and its place among the role's words.
pub(super) fn role_of(word: &str) -> Option<(Role, usize)> {
    let exact = |word: &str| {
        WORDS.iter().find_map(|(role, words)| {
            Some((*role, words.split(' ').position(|known| known == word)?))
        })
    };
    let before_unit = |unit: &str| {
        exact(word.strip_suffix(unit)?)
            .filter(|found| matches!(found.0, Role::Time | Role::Due | Role::Release))
    };
    exact(word).or_else(|| {
        ["inhours", "inminutes", "indays", "hours", "minutes", "days", "hrs", "min", "h"]
            .into_iter()
            .find_map(before_unit)
    })
}

/// Which column has which role.
pub(super) struct Columns {
    roles: Vec<(Role, usize)>,
    /// The rest, in order.
    pub(super) others: Vec<usize>,
}

impl Columns {
    /// Looks for the `wanted` roles only, so that a flow shop's machine may be called `Processing`.
    pub(super) fn of(table: &Table, wanted: &[Role]) -> Result<Self, Error> {
        let all = table.columns();
        let found = all
            .iter()
            .filter_map(|&column| Some((role_of(&plain_word(table.header.text(column)))?, column)));
        let mut roles: Vec<(Role, usize)> = Vec::new();
        for ((role, _), column) in found
            .filter(|((role, _), _)| wanted.contains(role))
            .sorted_by_key(|((_, place), _)| *place)
        {
            match roles.iter().find(|taken| taken.0 == role) {
                None => roles.push((role, column)),
                Some(_) if matches!(role, Role::Job | Role::Family) => {}
                Some(&(_, other)) => {
                    let a = table.header.text(other);
                    let b = table.header.text(column);
                    return Err(Error::new(
                        format!("the columns `{a}` and `{b}` mean the same"),
                        "remove or rename one",
                    )
                    .at(table.header.line));
                }
            }
        }
        let mut others: Vec<usize> =
            all.into_iter().filter(|column| roles.iter().all(|taken| taken.1 != *column)).collect();
        // With no known word for them, the jobs are the first column, unless that holds times.
        let names_jobs = |&column: &usize| {
            table.header.text(column).is_empty()
                || table.header.text(column) == "#"
                || !table.is_numeric(column)
        };
        if roles.iter().all(|taken| taken.0 != Role::Job)
            && others.first().is_some_and(|first| {
                names_jobs(first) && roles.iter().all(|taken| taken.1 > *first)
            })
        {
            roles.push((Role::Job, others.remove(0)));
        }
        Ok(Self { roles, others })
    }

    pub(super) fn get(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|taken| taken.0 == role).map(|taken| taken.1)
    }
}

/// Refuses columns of times whose headings name different units, as `Time (min)` and `Due (h)` do.
pub(super) fn check_units(
    table: &Table,
    columns: impl Iterator<Item = usize>,
) -> Result<(), Error> {
    let unit = |heading: &str| {
        heading
            .trim_end_matches([')', ']'])
            .rsplit_once(['(', '[', ' ', '_'])
            .filter(|(_, unit)| unit.len() > 1 || heading.ends_with([')', ']']))?
            .1
            .parse::<TimeUnit>()
            .ok()
    };
    let units: Vec<_> = columns
        .map(|column| table.header.text(column))
        .filter_map(|heading| Some((heading, unit(heading)?)))
        .collect();
    match units.iter().find(|other| other.1 != units[0].1) {
        Some(other) => Err(Error::new(
            format!("the columns `{}` and `{}` are in different units", units[0].0, other.0),
            "give all times in one unit",
        )
        .at(table.header.line)),
        None => Ok(()),
    }
}
