//! Search methods and their operators.
//!
//! An [`Algorithm`] works through a [`Search`], which owns the problem, the random stream, the
//! [`Budget`], the evaluation count and the trace. The [`Registry`] finds algorithms by name and
//! runs them on the shop models; the types in [`methods`] run on any problem directly.

mod auto;
mod context;
mod error;
mod exact;
mod function;
pub mod methods;
mod operators;
mod registry;

pub use context::algorithm::{About, Algorithm, OrderAlgorithm};
pub use context::budget::Budget;
pub use context::ledger::{Outcome, Snapshot};
pub use context::parameters::{Parameter, Settings, Value};
pub use context::search::{Returns, Search, Values};
pub use context::task::Task;
pub use error::{Error, suggest};
pub use function::{Encoding, FunctionFront, OrderFunction, OwnProblem, Solution};
pub use registry::{Method, Registry};
