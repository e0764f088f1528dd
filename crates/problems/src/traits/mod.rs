//! What a search method knows of a problem.

pub(crate) mod moves;
pub(crate) mod order;
pub(crate) mod problem;
pub(crate) mod violation;
