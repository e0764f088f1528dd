//! The largest instances that are accepted.

/// Jobs in an instance.
pub const JOBS: usize = 100_000;
/// Jobs in a no-wait flow shop, whose delay table grows with their square.
pub const NO_WAIT_JOBS: usize = 5_000;
/// Machines in an instance.
pub const MACHINES: usize = 1_000;
/// People and tools in an instance.
pub const RESOURCES: usize = 1_000;
/// Modes of one operation.
pub const MODES: usize = 65_535;
/// Job families in an instance.
pub const FAMILIES: usize = 1_000;
/// Processing times in an instance.
pub const TIMES: usize = 2_000_000;
/// Objectives in a search.
pub const OBJECTIVES: usize = 16;
/// Decimal places of a time or weight.
pub const DECIMALS: u32 = 9;
/// Any objective value, in the smallest unit. Up to here a float holds every integer.
pub const VALUE: i64 = 1 << 53;
/// Setup times on all machines together.
pub const SETUP_TIMES: usize = 5_000_000;
/// Open spans in a calendar, and closed ones.
pub const SPANS: usize = 10_000;
