//! The largest files that are read. [`paretolab_problems::limits`] has those on an instance.

/// Bytes in an instance file.
pub const INSTANCE_BYTES: usize = 64 << 20;
/// Bytes in a file of fronts.
pub const FRONT_BYTES: usize = 256 << 20;
/// Bytes that a workbook unpacks to.
pub const WORKBOOK_BYTES: usize = 128 << 20;
/// Cells in a workbook.
pub const WORKBOOK_CELLS: usize = 2_000_000;
/// Instances in one file.
pub(crate) const INSTANCES: usize = 10_000;
/// Runs in a file of fronts.
pub(crate) const RUNS: usize = 1_000_000;
/// Lines of a text file that is not JSON.
pub(crate) const LINES: usize = POINTS;
/// Bytes in one of those lines.
pub(crate) const LINE_BYTES: usize = 16 << 20;
/// Values in a text file.
pub const CELLS: usize = 20_000_000;
/// Columns in a table with a header.
pub const COLUMNS: usize = 16_384;
/// Points in a file of fronts.
pub const POINTS: usize = 5_000_000;
/// Objectives of a point.
pub const OBJECTIVES: usize = 64;
/// Levels of brackets in JSON.
pub const NESTING: usize = 16;
