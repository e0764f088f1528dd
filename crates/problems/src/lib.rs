//! The problem traits, the shop models with their fast move pricing, and instance generators.
//!
//! An [`Instance`] is checked data with the user's names and units. A [`Model`] prices its
//! solutions for chosen [`Objective`]s, through the traits that algorithms are written against:
//! [`Problem`], and [`OrderProblem`] where a solution is one order of the jobs. To add a job-order
//! problem of your own, implement the three required methods of [`OrderProblem`].

mod error;
mod flow_shop;
pub mod generate;
mod instance;
mod job_shop;
pub mod limits;
mod model;
mod moves;
mod no_wait;
mod objective;
mod order;
mod problem;
mod random;
mod schedule;
mod scorer;
mod single_machine;
pub mod taillard;
mod timeline;
mod validation;

pub use error::Error;
pub use flow_shop::FlowShop;
pub use instance::{Choice, DueFactor, Instance, Job, ProblemKind, Shop, Units};
pub use job_shop::{JobShop, JobShopMove, JobShopSolution};
pub use model::Model;
pub use moves::{Move, Neighbourhood};
pub use objective::Objective;
pub use order::OrderProblem;
pub use problem::{Problem, Scale, Visitor};
pub use random::Random;
pub use schedule::{Sequence, Slot};
pub use timeline::Timeline;
