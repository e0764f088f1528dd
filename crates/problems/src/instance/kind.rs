//! The names of the shop models.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::Error;

/// The shop models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemKind {
    /// One machine, with setups between job families.
    SingleMachine,
    /// Every job visits the machines in one order, and all machines keep one job order.
    FlowShop,
    /// A flow shop in which a job never waits between machines.
    NoWaitFlowShop,
    /// Each job is a chain of operations, each with a choice of machines.
    FlexibleJobShop,
}

impl ProblemKind {
    /// Every shop model.
    pub const ALL: &[Self] =
        &[Self::SingleMachine, Self::FlowShop, Self::NoWaitFlowShop, Self::FlexibleJobShop];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::SingleMachine => "single-machine",
            Self::FlowShop => "flow-shop",
            Self::NoWaitFlowShop => "no-wait-flow-shop",
            Self::FlexibleJobShop => "flexible-job-shop",
        }
    }

    /// What it models, in a few words.
    pub fn description(self) -> &'static str {
        match self {
            Self::SingleMachine => "one machine, with setups between job families",
            Self::FlowShop => "all jobs pass all machines in one order",
            Self::NoWaitFlowShop => "a flow shop where a job never waits between machines",
            Self::FlexibleJobShop => "each job has its own route, with a choice of machines",
        }
    }
}

impl fmt::Display for ProblemKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for ProblemKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            Error::new(
                format!("there is no problem `{name}`"),
                format!("use one of {}", Self::ALL.iter().join(", ")),
            )
        })
    }
}
