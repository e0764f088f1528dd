//! The steps that several algorithms share.

pub(crate) mod annealing;
pub(crate) mod breeding;
pub(crate) mod crossover;
pub(crate) mod destruction;
pub(crate) mod directions;
pub(crate) mod elitist;
pub(crate) mod metropolis;
pub(crate) mod population;
pub(crate) mod reals;
pub(crate) mod rounds;
pub(crate) mod scalarisation;
