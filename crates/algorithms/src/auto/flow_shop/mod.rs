//! The flow shop: iterated greedy, from NEH and from beam searches.

mod flow_time_beam;
mod insertion;
mod iterated_greedy;
mod makespan_beam;

pub(super) use self::iterated_greedy::IteratedGreedy;

/// Beam width × the cells of a node, for the widest beam. It bounds the memory.
const BEAM_CELLS: usize = 8_000_000;
