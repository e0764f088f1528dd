//! Search methods and their operators.
//!
//! An [`Algorithm`] works through a [`Search`], which owns the problem, the random stream, the
//! [`Budget`], the evaluation count and the trace. The [`Registry`] finds algorithms by name and
//! runs them on the shop models; the types in [`methods`] run on any problem directly.

mod algorithm;
mod auto;
mod budget;
mod crossover;
mod error;
mod exact;
mod genetic;
mod learning;
mod ledger;
pub mod methods;
mod parameters;
mod registry;
mod search;
mod task;
mod visitors;

pub use algorithm::{About, Algorithm, OrderAlgorithm};
pub use budget::Budget;
pub use error::{Error, suggest};
pub use ledger::{Outcome, Snapshot};
pub use parameters::{Parameter, Settings, Value};
pub use registry::{Method, Registry};
pub use search::{Search, Values};
pub use task::Task;
