//! The published methods. Each keeps its published logic, since people use it as a baseline.

mod movns;
mod nsga2;
mod pils;
mod random;
mod spea2;
mod weighted_ga;

pub use movns::{Movns, MovnsArroyo, MovnsOttoni};
pub use nsga2::Nsga2;
pub use pils::{Pils, Pils1};
pub use random::RandomSearch;
pub use spea2::Spea2;
pub use weighted_ga::WeightedGa;
