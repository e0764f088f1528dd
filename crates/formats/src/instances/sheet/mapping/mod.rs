//! What a workbook means, as plain data. The proposal or the user writes it, and the shop obeys it.

mod parse;
mod role;
mod write;

use std::path::PathBuf;

pub use self::role::ColumnRole;
pub(super) use self::role::{Kind, Role, Shape, flag_with};
use crate::input::number::Exact;
use crate::instances::TimeUnit;

/// The version of the mapping files that this release writes.
const VERSION: u64 = 1;
/// Stands for a role or a kind that the user has yet to choose.
const OPEN: &str = "?";
/// In a status column's `done`, it stands for any filled cell.
pub(super) const ANY_VALUE: &str = "*";

/// What the sheets and columns of a workbook mean. It is read from TOML, with [`Mapping::read`] or
/// [`str::parse`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mapping {
    pub(super) tables: Vec<TableMap>,
    /// The text that it was read from, unless flags have changed it since.
    pub(super) text: Option<String>,
    /// The file that it was read from, which no output may replace.
    pub(crate) file: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TableMap {
    pub(super) name: String,
    pub(super) kind: Kind,
    /// The unit of those times that name none themselves.
    pub(super) unit: Option<TimeUnit>,
    pub(super) query: Option<String>,
    /// Whether a job's rows are the machines that could do it, and not its operations.
    pub(super) rows_are_machines: bool,
    /// With none, the headings that are roles have those roles.
    pub(super) columns: Option<Vec<ColumnMap>>,
    pub(super) remark: Remark,
}

impl TableMap {
    pub(super) fn new(name: &str, kind: Kind) -> Self {
        let remark = Remark::default();
        Self {
            name: name.into(),
            kind,
            unit: None,
            query: None,
            rows_are_machines: false,
            columns: None,
            remark,
        }
    }
}

/// What a time is the time of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    Job,
    Pieces(Exact),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ColumnMap {
    pub(super) name: String,
    pub(super) role: Role,
    pub(super) unit: Option<TimeUnit>,
    pub(super) per: Option<Basis>,
    /// For a status: the values that mean done. With none, the usual words do.
    pub(super) done: Option<Vec<String>>,
    /// For a status: unusual values that mean open work. With any, a value that neither list nor
    /// the usual words know is an error.
    pub(super) open: Vec<String>,
    /// For a setup in a flow shop: the column of its machine. With none, it holds for all machines.
    pub(super) stage: Option<String>,
    pub(super) remark: Remark,
}

impl ColumnMap {
    pub(super) fn new(name: &str, role: Role) -> Self {
        let remark = Remark::default();
        Self {
            name: name.into(),
            role,
            unit: None,
            per: None,
            done: None,
            open: Vec::new(),
            stage: None,
            remark,
        }
    }

    /// The number of pieces that a time in this column is for, unless it is for the whole job.
    pub(super) fn pieces(&self) -> Option<Exact> {
        if let Some(Basis::Pieces(pieces)) = self.per { Some(pieces) } else { None }
    }
}

/// What the proposal tells the user about a table or a column. It has no effect on the shop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Remark {
    /// Why it is left out.
    pub(super) reason: Option<&'static str>,
    pub(super) samples: String,
    /// The open questions, as they are shown.
    pub(super) questions: Vec<String>,
}
