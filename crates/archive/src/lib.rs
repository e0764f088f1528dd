//! Dominance, Pareto archives, non-dominated sorting and crowding, for any number of objectives.
//!
//! Every objective is minimised. Searches work on exact integers ([`Archive`]), and finished
//! fronts on floating point ([`Points`]).
//!
//! ```
//! use paretolab_archive::Archive;
//!
//! let mut archive = Archive::new(2);
//! assert!(archive.offer(&[20, 24], "late but punctual"));
//! assert!(archive.offer(&[17, 61], "early but tardy"));
//! assert!(!archive.offer(&[21, 24], "dominated"));
//! assert_eq!(archive.len(), 2);
//! ```

mod archive;
#[doc(hidden)]
pub mod cancel;
mod dominance;
mod filter;
mod points;
mod sorting;

pub use archive::Archive;
pub use dominance::{dominates, order_key, weakly_dominates};
pub use points::Points;
pub use sorting::{crowding_distances, non_dominated_ranks};
