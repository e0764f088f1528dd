//! The problem traits, the shop models with their fast move pricing, and instance generators.
//!
//! An [`Instance`] is checked data with the user's names and units. A [`Model`] prices its
//! solutions for chosen [`Objective`]s, through the traits that algorithms are written against:
//! [`Problem`], and [`OrderProblem`] where a solution is one order of the jobs. To add a job-order
//! problem of your own, implement the three required methods of [`OrderProblem`].

mod error;
mod instance;
pub mod limits;
mod models;
mod random;
mod traits;

pub use error::Error;
#[doc(hidden)]
pub use instance::TimeSpent;
pub use instance::{
    Calendar, Choice, DueFactor, Features, Instance, Job, JobLabels, Miss, Mode, Objective,
    OperationRules, ProblemKind, Sequence, Shop, Slot, Span, Units, generate, taillard,
};
pub use models::{
    FlowShop, GapCloser, JobShop, JobShopMove, JobShopSolution, Model, PartialSchedule,
    RealFlowShop, Timeline,
};
pub use random::Random;
pub use traits::moves::{Move, Neighbourhood};
pub use traits::order::OrderProblem;
pub use traits::problem::{Problem, Scale, Visitor};
pub use traits::violation::{mark_violation, violation_of};
