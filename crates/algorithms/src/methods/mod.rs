//! The general form of `auto`, and the published methods. Each of those keeps its published logic, since people use it as a baseline.

mod clustering_search;
mod ga;
mod ibea;
mod moead;
mod movns;
mod nsga2;
mod nsga3;
mod pils;
mod rag;
mod random;
mod sms_emoa;
mod spea2;
mod weighted_ga;

pub use clustering_search::ClusteringSearch;
pub use ga::Ga;
pub use ibea::Ibea;
pub use moead::Moead;
pub use movns::{Movns, MovnsArroyo, MovnsOttoni};
pub use nsga2::Nsga2;
pub use nsga3::Nsga3;
pub use pils::{Pils, Pils1};
pub use rag::Rag;
pub use random::RandomSearch;
pub use sms_emoa::SmsEmoa;
pub use spea2::Spea2;
pub use weighted_ga::WeightedGa;

pub use crate::auto::Auto;
