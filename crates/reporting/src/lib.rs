//! Scores, statistical tests, tables, plots and the report page.
//!
//! Everything starts from [`Results`](paretolab_formats::Results), a plain table of fronts, so a
//! study's runs and imported ones travel the same road: [`Scores`], then tests, then
//! [`write_report`]. A planner's single front is a [`Plan`].

mod analysis;
mod estimate;
mod folder;
mod page;
mod parallel;
mod plan;
mod plots;
mod progress;
mod report;
mod scores;
mod sorting;
mod statistics;
mod verdict;

pub use estimate::estimate;
#[doc(hidden)]
pub use page::{CHART_MARKUP, CHART_SCRIPT, CHART_STYLE};
pub use paretolab_formats::{FigureStyle, FigureWidth};
#[doc(hidden)]
pub use plan::PlanInput;
pub use plan::{Plan, Preferences, Recommend, Totals};
pub use plots::{Picture, PlotKind, gantt, plot, styled_plot};
pub use report::{Findings, Marks, write_report};
pub use scores::{Scores, Scoring, attainment, contributions, coverage, objectives_text};
#[doc(hidden)]
pub use statistics::race_standings;
#[doc(hidden)]
pub use verdict::design_warning;
