use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::Error;

/// Something to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// When the last job ends.
    Makespan,
    /// The sum of the completion times.
    TotalFlowTime,
    /// The mean completion time. Searches see the sum, which orders solutions alike.
    MeanFlowTime,
    /// The sum of weight × completion time.
    WeightedFlowTime,
    /// The sum of the times by which jobs miss their due dates.
    TotalTardiness,
    /// The sum of weight × tardiness.
    WeightedTardiness,
    /// The largest tardiness.
    MaxTardiness,
    /// The number of jobs that end after their due dates.
    TardyJobs,
    /// The processing time on all machines of a job shop.
    TotalWorkload,
    /// The processing time on the busiest machine of a job shop.
    MaxWorkload,
    /// The sum of the setups on all machines.
    TotalSetupTime,
    /// The sum of each machine's rate × its time in work and setup.
    MachineCost,
    /// The operations that have another machine than in the previous plan, or follow another one there.
    MovedOperations,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[
        Self::Makespan,
        Self::TotalFlowTime,
        Self::MeanFlowTime,
        Self::WeightedFlowTime,
        Self::TotalTardiness,
        Self::WeightedTardiness,
        Self::MaxTardiness,
        Self::TardyJobs,
        Self::TotalWorkload,
        Self::MaxWorkload,
        Self::TotalSetupTime,
        Self::MachineCost,
        Self::MovedOperations,
    ];

    /// The name in files and on the command line.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it measures, in a few words.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Makespan => ("makespan", "when the last job ends"),
            Self::TotalFlowTime => {
                ("total-flow-time", "sum of completion times, each from its release")
            }
            Self::MeanFlowTime => ("mean-flow-time", "mean completion time"),
            Self::WeightedFlowTime => ("weighted-flow-time", "sum of weight × completion time"),
            Self::TotalTardiness => ("total-tardiness", "sum of the delays past due dates"),
            Self::WeightedTardiness => ("weighted-tardiness", "sum of weight × delay"),
            Self::MaxTardiness => ("max-tardiness", "largest delay"),
            Self::TardyJobs => ("tardy-jobs", "number of late jobs"),
            Self::TotalWorkload => ("total-workload", "processing time on all machines (job shop)"),
            Self::MaxWorkload => ("max-workload", "load of the busiest machine (job shop)"),
            Self::TotalSetupTime => ("total-setup-time", "sum of the setups on all machines"),
            Self::MachineCost => ("machine-cost", "sum of rate × time in work and setup"),
            Self::MovedOperations => {
                ("moved-operations", "operations that change machine or order (with --previous)")
            }
        }
    }

    /// Whether its inner value is a sum of times over the jobs.
    pub fn is_summed(self) -> bool {
        !matches!(
            self,
            Self::Makespan
                | Self::MaxTardiness
                | Self::TardyJobs
                | Self::MaxWorkload
                | Self::MovedOperations
        )
    }

    /// What a job adds to the objective, or offers to its maximum, if it ends at `end`.
    /// Workloads, setups and costs depend on no end, and give 0.
    #[inline]
    pub fn of_job(self, end: i64, due: Option<i64>, weight: i64) -> i64 {
        let tardiness = due.map_or(0, |due| (end - due).max(0));
        match self {
            Self::Makespan | Self::TotalFlowTime | Self::MeanFlowTime => end,
            Self::WeightedFlowTime => weight * end,
            Self::TotalTardiness | Self::MaxTardiness => tardiness,
            Self::WeightedTardiness => weight * tardiness,
            Self::TardyJobs => i64::from(tardiness > 0),
            Self::TotalWorkload
            | Self::MaxWorkload
            | Self::TotalSetupTime
            | Self::MachineCost
            | Self::MovedOperations => 0,
        }
    }

    /// Whether it measures lateness.
    pub fn needs_due_dates(self) -> bool {
        matches!(
            self,
            Self::TotalTardiness | Self::WeightedTardiness | Self::MaxTardiness | Self::TardyJobs
        )
    }

    pub(crate) fn is_weighted(self) -> bool {
        matches!(self, Self::WeightedFlowTime | Self::WeightedTardiness)
    }

    pub(crate) fn is_flow_time(self) -> bool {
        matches!(self, Self::TotalFlowTime | Self::MeanFlowTime | Self::WeightedFlowTime)
    }

    /// Whether it counts setups or moves, which only the real shops' models do.
    pub(crate) fn is_usage(self) -> bool {
        matches!(self, Self::TotalSetupTime | Self::MachineCost | Self::MovedOperations)
    }

    pub(crate) fn is_workload(self) -> bool {
        matches!(self, Self::TotalWorkload | Self::MaxWorkload)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|objective| objective.name() == name.trim()).ok_or_else(
            || {
                Error::new(
                    format!("there is no objective `{name}`"),
                    format!("use one of {}", Self::ALL.iter().join(", ")),
                )
            },
        )
    }
}
