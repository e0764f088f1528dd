//! What a reader understood, beside the instance.

use super::TimeUnit;
use super::sheet::Place;
use crate::output::Table;

/// What became of a workbook's rows, for a planner to check.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// Each table that was read, with the number of its rows.
    pub rows: Vec<(String, usize)>,
    /// The jobs that were left out because they are done.
    pub done_jobs: usize,
    /// The operations that were left out because their own rows, or the previous plan, say that they are done.
    pub done_operations: usize,
    /// Whether the sheets have a column that tells what is done.
    #[doc(hidden)]
    pub tells_progress: bool,
    /// The operations that are begun and not done, each as its job and step.
    #[doc(hidden)]
    pub running: Vec<(String, String)>,
    /// The operations that are done, each as its job and step. With an empty step it is a whole order.
    #[doc(hidden)]
    pub done: Vec<(String, String)>,
    /// The first job worked through, with a line for each operation.
    pub example: Vec<String>,
}

#[derive(Default)]
pub(super) struct Remarks {
    pub(super) warnings: Vec<String>,
    pub(super) columns: Table,
    pub(super) time_unit: Option<TimeUnit>,
    pub(super) account: Option<Account>,
    /// The mapping that was used, as TOML.
    pub(super) mapping: Option<String>,
    pub(super) past_deadlines: Vec<String>,
    /// The sheet that the jobs' lines are in.
    pub(super) place: Option<Place>,
}
