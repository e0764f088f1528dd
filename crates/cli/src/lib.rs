//! ```
//! use paretolab::{ReadOptions, SolveOptions};
//!
//! let shop = paretolab::read("taillard:1", &ReadOptions::default())?;
//! let mut options = SolveOptions::default();
//! options.evaluations = Some(500_000);
//! let front = paretolab::solve(&shop, &options)?;
//! for (values, sequence) in front.plan()?.options() {
//!     println!("makespan {}, flow time {}: {:?}", values[0], values[1], sequence.jobs());
//! }
//! # assert!(front.plan()?.options()[0].0[0] >= 1278.0);
//! # Ok::<(), paretolab::Error>(())
//! ```
//!
//! A workbench for multi-objective scheduling. Each command is a function here: [`solve`],
//! [`evaluate`], [`choose`], [`generate`], [`study()`], [`report`], [`tune`], [`export`], [`compare`],
//! [`indicators()`] and [`plot`]. They take option structs whose fields have the names of the flags,
//! print nothing, and fail with one [`Error`]. The parts that they are built from are re-exported, for an algorithm or a problem
//! of your own.

#[doc(hidden)]
pub mod command_line;
mod continuation;
mod error;
mod exporting;
mod front;
mod fronts;
mod generating;
mod mapping_file;
mod misses;
mod plan_file;
mod replanning;
mod shop;
mod solving;
mod studying;
mod tuning;

pub use paretolab_algorithms as algorithms;
pub use paretolab_archive as archive;
pub use paretolab_formats as formats;
pub use paretolab_indicators as indicators;
pub use paretolab_problems as problems;
pub use paretolab_reporting as reporting;
pub use paretolab_study as study;

pub use paretolab_formats::instances::Mapping;
pub use paretolab_reporting::{Recommend, Totals};

pub use self::error::{Error, ErrorKind};
pub use self::exporting::export;
#[doc(hidden)]
pub use self::exporting::export_with_warning;
pub use self::front::Front;
#[doc(hidden)]
pub use self::fronts::FrontsSource;
pub use self::fronts::{
    FrontOptions, FrontsInput, compare, indicators, plot, read_fronts, styled_plot,
};
pub use self::generating::{GenerateOptions, generate};
pub use self::plan_file::{choose, read_plan};
pub use self::replanning::{Freeze, Steering};
pub use self::shop::{ReadOptions, ShopInput, read, read_bytes, read_tables};
pub use self::solving::{Baseline, SolveOptions, evaluate, solve};
pub use self::studying::{
    PlannedStudy, StudyOptions, report, report_with, report_with_marks, study,
};
#[doc(hidden)]
pub use self::tuning::PlannedTuning;
pub use self::tuning::{TuneOptions, Tuned, tune};
