//! Normalisation, quality indicators and attainment surfaces, for any number of objectives.
//!
//! Every objective is minimised. A [`Yardstick`] holds one instance's reference front and
//! normalisation, and scores each run against them.
//!
//! ```
//! use paretolab_archive::Points;
//! use paretolab_indicators::{Indicator, Standard, Yardstick};
//!
//! let both = Points::from_rows(2, [[17.0, 61.0], [20.0, 24.0]]);
//! let one = Points::from_rows(2, [[20.0, 24.0]]);
//! let yardstick = Yardstick::new(&[&both, &one], &Standard::default())?;
//! assert_eq!(yardstick.score(&one, &[Indicator::Cardinality])?, [50.0]);
//! # Ok::<(), paretolab_indicators::Error>(())
//! ```

mod attainment;
mod bounds;
mod convention;
mod distance;
mod error;
mod hypervolume;
mod indicator;
mod r2;
mod spread;
mod yardstick;

pub use attainment::{Region, attainment_difference, attainment_surface};
pub use bounds::Bounds;
pub use convention::Convention;
pub use distance::{coverage, igd, igd_plus};
pub use error::Error;
pub use hypervolume::{hypervolume, hypervolume_contributions};
pub use indicator::Indicator;
pub use yardstick::{Standard, Yardstick};
