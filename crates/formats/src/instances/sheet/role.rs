//! What a column can mean.

use std::str::FromStr;

use itertools::Itertools;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Job,
    Operation,
    Machine,
    Time,
    UnitTime,
    Quantity,
    Setup,
    Wait,
    Family,
    Release,
    Due,
    Weight,
    After,
    Stage,
    Ignore,
}

/// Each with its name in a flag, and its meaning in words.
const ROLES: [(Role, &str, &str); 15] = [
    (Role::Job, "job", "job"),
    (Role::Operation, "operation", "operation"),
    (Role::Machine, "machine", "machine"),
    (Role::Time, "time", "processing time"),
    (Role::UnitTime, "unit-time", "time for each piece"),
    (Role::Quantity, "quantity", "quantity"),
    (Role::Setup, "setup", "fixed setup, added to the time"),
    (Role::Wait, "wait", "wait after the operation"),
    (Role::Family, "family", "family, for setups"),
    (Role::Release, "release", "release: starts no earlier"),
    (Role::Due, "due", "due date"),
    (Role::Weight, "weight", "weight: more is more urgent"),
    (Role::After, "after", "jobs that must end first"),
    (Role::Stage, "stage", "a machine of the flow shop"),
    (Role::Ignore, "ignore", "left out"),
];

impl Role {
    pub(super) fn named(name: &str) -> Option<Self> {
        ROLES.iter().find(|role| role.1 == name).map(|role| role.0)
    }

    pub(super) fn name(self) -> &'static str {
        ROLES[self as usize].1
    }

    pub(super) fn meaning(self) -> &'static str {
        ROLES[self as usize].2
    }

    /// Whether its cells are lengths of time.
    pub(super) fn is_duration(self) -> bool {
        matches!(self, Self::Time | Self::UnitTime | Self::Setup | Self::Wait | Self::Stage)
    }

    pub(super) fn is_moment(self) -> bool {
        matches!(self, Self::Due | Self::Release)
    }

    /// The flag that gives a column this role, as a shell takes it.
    pub(super) fn flag(self, heading: &str) -> String {
        let setting = format!("{}={}", heading.split_whitespace().join(" "), self.name());
        match setting.contains(['"', '$', '`', '\\', '!']) {
            true => format!("--column '{}'", setting.replace('\'', r"'\''")),
            false => format!("--column \"{setting}\""),
        }
    }
}

/// A column's meaning, read from `HEADING=ROLE`. A column can also be named by its place, as `column 3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnRole {
    pub(super) heading: String,
    pub(super) role: Role,
}

impl FromStr for ColumnRole {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = text.rsplit_once('=').and_then(|(heading, role)| {
            Some(Self {
                heading: heading.trim().into(),
                role: Role::named(&role.trim().to_lowercase())?,
            })
        });
        found.ok_or_else(|| {
            Error::new(
                format!("`{text}` gives no column a role"),
                format!(
                    "write HEADING=ROLE, with one of {}",
                    ROLES.iter().map(|role| role.1).join(", ")
                ),
            )
        })
    }
}
