//! Plans, runs and stores algorithms × instances × seeds.
//!
//! A [`Study`] is a checked study file. Running it fills a [`Folder`] with one record for each
//! finished run, and running it again does only what is missing. A folder is
//! [`Results`](paretolab_formats::Results), from which a report is made.

mod checksum;
mod clock;
mod failed_run;
mod figures;
mod file;
mod folder;
mod front_rule;
mod gathering;
mod grid;
mod host;
mod performer;
mod plan;
mod presets;
mod problem;
mod program;
mod record;
mod refusal;
mod repricing;
mod run_budget;
mod runner;
mod shop;
mod size_limit;
mod slurm;
mod study;
mod tuning;
mod values;
mod variants;
mod work;

pub use folder::Folder;
#[doc(hidden)]
pub use host::{Host, entry_as_json};
pub use presets::presets;
#[doc(hidden)]
pub use problem::{RunResult, Solver, StudyProblem};
pub use runner::{Event, RunOptions, Summary};
pub use slurm::Slurm;
pub use study::{Overrides, Study};
#[doc(hidden)]
pub use tuning::{Trial, Tuning};
pub use work::{Forecast, Shard};
