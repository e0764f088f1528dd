//! What every algorithm works through: the search with its budget and archive, and its settings.

pub(crate) mod algorithm;
pub(crate) mod budget;
pub(crate) mod entry;
pub(crate) mod ledger;
pub(crate) mod parameters;
pub(crate) mod search;
pub(crate) mod task;
pub(crate) mod visitors;
