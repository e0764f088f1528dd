//! Bytes to instances and fronts, and back.
//!
//! [`instances`] and [`fronts`] read files as people have them, telling the format from the
//! content. [`output`] writes tables and files in which users' names stay text. [`Results`] is the
//! plain table of fronts that a report is made from, wherever the fronts came from.

mod error;
mod figure_style;
pub mod fronts;
mod input;
pub mod instances;
pub mod limits;
#[doc(hidden)]
pub mod lp;
pub mod output;
mod results;
pub mod sequence;
#[doc(hidden)]
pub mod survey;

pub use error::{Error, Failure};
pub use figure_style::{FigureStyle, FigureWidth};
pub use input::number::DecimalMark;
pub use input::text::read_text;
pub use results::{Effort, FailedRun, InstanceRuns, Moment, Outline, OwnScore, Results, Run};
