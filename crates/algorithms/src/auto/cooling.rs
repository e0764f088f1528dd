//! The geometric cooling schedule of the annealing searches that are specialised for the makespan.

/// Number of temperature levels in a round.
const LEVELS: u64 = 24;
/// Factor on the temperature from one level to the next.
const COOLING_RATE: f64 = 0.92;

/// Returns the temperature of each level, with its share of the round's evaluations.
pub(super) fn levels(initial_temperature: f64, effort: u64) -> impl Iterator<Item = (f64, u64)> {
    std::iter::successors(Some(initial_temperature), |temperature| Some(temperature * COOLING_RATE))
        .take(LEVELS as usize)
        .map(move |temperature| (temperature, 1 + effort / LEVELS))
}
