//! What a table and a column can mean.

use std::str::FromStr;

use itertools::Itertools;

use crate::Error;

/// What a table has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Orders,
    Operations,
    Routings,
    Machines,
    Resources,
    Setups,
    Ignore,
}

const KINDS: [(Kind, &str); 7] = [
    (Kind::Orders, "orders"),
    (Kind::Operations, "operations"),
    (Kind::Routings, "routings"),
    (Kind::Machines, "machines"),
    (Kind::Resources, "resources"),
    (Kind::Setups, "setups"),
    (Kind::Ignore, "ignore"),
];

impl Kind {
    pub(crate) fn named(name: &str) -> Option<Self> {
        KINDS.iter().find(|kind| kind.1 == name).map(|kind| kind.0)
    }

    pub(super) fn all_names() -> String {
        KINDS.iter().map(|kind| kind.1).join(", ")
    }

    pub(crate) fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    /// Whether its rows give the times of operations.
    pub(crate) fn holds_work(self) -> bool {
        matches!(self, Self::Operations | Self::Routings)
    }

    /// For a table of machines or of resources: the role of the column that names them.
    pub(crate) fn member(self) -> Option<Role> {
        match self {
            Self::Machines => Some(Role::Machine),
            Self::Resources => Some(Role::Resource),
            _ => None,
        }
    }

    /// Whether a column of such a table can have a role.
    pub(crate) fn takes(self, role: Role) -> bool {
        use Role::*;
        let of_jobs = matches!(
            role,
            Job | Quantity
                | Release
                | Due
                | Deadline
                | Pinned
                | Start
                | Weight
                | After
                | Status
                | DoneQuantity
        );
        let of_products = matches!(role, Product | Family | Component);
        let of_work = matches!(
            role,
            Operation | Machine | Resource | Unbroken | Unit | Per | Efficiency | Speed
        ) || role.is_duration();
        role == Ignore
            || match self {
                Self::Orders => of_jobs || of_products,
                Self::Operations => of_jobs || of_products || of_work,
                Self::Routings => of_products || (of_work && role != Remaining),
                Self::Machines => {
                    matches!(
                        role,
                        Machine | Group | Hours | Closed | Rate | Family | Count | Efficiency
                    )
                }
                Self::Resources => {
                    matches!(role, Resource | Group | Hours | Closed | Count | Efficiency)
                }
                Self::Setups => matches!(role, From | To | Time | Setup | Machine),
                Self::Ignore => false,
            }
    }

    pub(crate) fn roles(self) -> impl Iterator<Item = Role> {
        ROLES.iter().map(|role| role.0).filter(move |&role| self.takes(role))
    }

    pub(crate) fn role_names(self) -> String {
        self.roles().map(Role::name).join(", ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Job,
    Product,
    Operation,
    Machine,
    Time,
    UnitTime,
    Speed,
    Quantity,
    Per,
    Unit,
    Setup,
    Wait,
    Family,
    Release,
    Due,
    Weight,
    After,
    Stage,
    Status,
    DoneQuantity,
    Remaining,
    Component,
    Resource,
    Deadline,
    Pinned,
    Start,
    Unbroken,
    Group,
    Hours,
    Closed,
    Rate,
    Count,
    Efficiency,
    From,
    To,
    Ignore,
}

/// Each role with its name in a flag or a mapping, and its meaning in words.
const ROLES: [(Role, &str, &str); 36] = [
    (Role::Job, "job", "job"),
    (Role::Product, "product", "product"),
    (Role::Operation, "operation", "operation"),
    (Role::Machine, "machine", "machine"),
    (Role::Time, "time", "processing time"),
    (Role::UnitTime, "unit-time", "time for each piece"),
    (Role::Speed, "speed", "pieces in a unit of time"),
    (Role::Quantity, "quantity", "quantity"),
    (Role::Per, "per", "the pieces that a time is for"),
    (Role::Unit, "unit", "unit of the row's times"),
    (Role::Setup, "setup", "fixed setup, added to the time"),
    (Role::Wait, "wait", "wait after the operation"),
    (Role::Family, "family", "family, for setups"),
    (Role::Release, "release", "release: starts no earlier"),
    (Role::Due, "due", "due date"),
    (Role::Weight, "weight", "weight: more is more urgent"),
    (Role::After, "after", "jobs that must end first"),
    (Role::Stage, "stage", "a machine of the flow shop"),
    (Role::Status, "status", "status: done work is left out"),
    (Role::DoneQuantity, "done-quantity", "pieces already made"),
    (Role::Remaining, "remaining", "time that is left"),
    (Role::Component, "component", "component: rows that differ only here are one"),
    (Role::Resource, "resource", "person or tool"),
    (Role::Deadline, "deadline", "deadline: must end by then"),
    (Role::Pinned, "pinned", "pin: starts exactly then"),
    (Role::Start, "start", "start, which holds where the row is pinned"),
    (Role::Unbroken, "unbroken", "may not pause"),
    (Role::Group, "group", "group of machines"),
    (Role::Hours, "hours", "working hours"),
    (Role::Closed, "closed", "closed days"),
    (Role::Rate, "rate", "cost of running"),
    (Role::Count, "count", "number of like machines"),
    (Role::Efficiency, "efficiency", "efficiency, which divides times"),
    (Role::From, "from", "the family before"),
    (Role::To, "to", "the family after"),
    (Role::Ignore, "ignore", "left out"),
];

impl Role {
    pub(crate) fn named(name: &str) -> Option<Self> {
        ROLES.iter().find(|role| role.1 == name).map(|role| role.0)
    }

    pub(crate) fn name(self) -> &'static str {
        ROLES[self as usize].1
    }

    pub(crate) fn meaning(self) -> &'static str {
        ROLES[self as usize].2
    }

    /// Whether its cells are lengths of time.
    pub(crate) fn is_duration(self) -> bool {
        use Role::*;
        matches!(self, Time | UnitTime | Setup | Wait | Stage | Remaining)
    }

    /// Whether it tells how long an operation runs.
    pub(crate) fn is_work(self) -> bool {
        matches!(self, Self::Time | Self::UnitTime | Self::Speed | Self::Stage | Self::Remaining)
    }

    pub(crate) fn is_moment(self) -> bool {
        matches!(self, Self::Due | Self::Release | Self::Deadline | Self::Pinned | Self::Start)
    }

    pub(crate) fn takes_unit(self) -> bool {
        self.is_duration() || self.is_moment() || matches!(self, Self::Speed | Self::Rate)
    }

    /// Whether a table may have several columns in this role.
    pub(crate) fn may_repeat(self) -> bool {
        use Role::*;
        matches!(
            self,
            Job | Product
                | Machine
                | Resource
                | Unit
                | Setup
                | Wait
                | After
                | Stage
                | Status
                | Component
                | Ignore
        )
    }

    /// The flag that gives a column this role, as a shell takes it.
    pub(crate) fn flag(self, heading: &str) -> String {
        let setting = format!("{}={}", heading.split_whitespace().join(" "), self.name());
        flag_with("--column", &setting)
    }
}

/// A flag with a user's text as its value, as a shell takes it.
pub(crate) fn flag_with(flag: &str, value: &str) -> String {
    let separator = if value.starts_with('-') { '=' } else { ' ' };
    match value.contains(['"', '$', '`', '\\', '!']) {
        true => format!("{flag}{separator}'{}'", value.replace('\'', r"'\''")),
        false => format!("{flag}{separator}\"{value}\""),
    }
}

/// A column's meaning, read from `HEADING=ROLE`. A column can also be named by its place, as
/// `column 3`, or with its sheet, as `Orders.Qty`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnRole {
    pub(crate) heading: String,
    pub(crate) role: Role,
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

/// How a table of operations or routings lays out its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A row for each job, with one time and no machine.
    Single,
    /// A row for each job, and a column for each machine.
    Stages,
    /// A row for each operation and machine.
    Routes,
}

impl Shape {
    pub(crate) fn of(has_stages: bool, has_machine: bool) -> Self {
        match (has_stages, has_machine) {
            (true, _) => Self::Stages,
            (_, true) => Self::Routes,
            _ => Self::Single,
        }
    }
}
