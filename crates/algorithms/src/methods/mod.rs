//! The published methods. Each keeps its published logic, since people use it as a baseline.

mod clustering_search;
mod ga;
mod movns;
mod nsga2;
mod pils;
mod rag;
mod random;
mod spea2;
mod weighted_ga;

pub use clustering_search::ClusteringSearch;
pub use ga::Ga;
pub use movns::{Movns, MovnsArroyo, MovnsOttoni};
pub use nsga2::Nsga2;
pub use pils::{Pils, Pils1};
pub use rag::Rag;
pub use random::RandomSearch;
pub use spea2::Spea2;
pub use weighted_ga::WeightedGa;
