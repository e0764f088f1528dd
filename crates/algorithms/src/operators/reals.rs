//! Simulated binary crossover (Deb and Agrawal 1995) and polynomial mutation (Deb and Goyal 1996),
//! in the bounded forms of Deb's NSGA-II.

use paretolab_problems::Random;

/// The distribution indices of Deb et al. (2002). A higher one keeps children nearer their parents.
const CROSSOVER_INDEX: f64 = 20.0;
const MUTATION_INDEX: f64 = 20.0;
/// The share of a pair's variables that are crossed.
pub(crate) const CROSSED_SHARE: f64 = 0.5;

/// Two children's values of one variable.
pub(crate) fn cross([a, b]: [f64; 2], bounds: (f64, f64), random: &mut Random) -> [f64; 2] {
    if a == b {
        return [a, b];
    }
    let [low, high] = spread([a.min(b), a.max(b)], bounds, random.unit());
    if random.chance(0.5) { [low, high] } else { [high, low] }
}

fn spread([low, high]: [f64; 2], (lower, upper): (f64, f64), draw: f64) -> [f64; 2] {
    let gap = high - low;
    // The distribution is cut off at the bound, which lies `room` beyond the nearer parent.
    let reach = |room: f64| {
        let share = draw * (2.0 - libm::pow(1.0 + 2.0 * room / gap, -(CROSSOVER_INDEX + 1.0)));
        let base = if share <= 1.0 { share } else { 1.0 / (2.0 - share) };
        libm::pow(base, 1.0 / (CROSSOVER_INDEX + 1.0)) * gap / 2.0
    };
    let middle = low + gap / 2.0;
    [middle - reach(low - lower), middle + reach(upper - high)].map(|real| real.clamp(lower, upper))
}

/// The mutated value, for a uniform `draw` from 0 to 1.
pub(crate) fn mutate(value: f64, (lower, upper): (f64, f64), draw: f64) -> f64 {
    let range = upper - lower;
    if range == 0.0 {
        return value;
    }
    let step = |room: f64, share: f64| {
        let cut = libm::pow(1.0 - room / range, MUTATION_INDEX + 1.0);
        range * (1.0 - libm::pow(share + (1.0 - share) * cut, 1.0 / (MUTATION_INDEX + 1.0)))
    };
    let moved = match draw <= 0.5 {
        true => value - step(value - lower, 2.0 * draw),
        false => value + step(upper - value, 2.0 * (1.0 - draw)),
    };
    moved.clamp(lower, upper)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn far_from_the_bounds_the_distributions_are_the_published_ones() {
        // The spread factor is (2u)^(1/21) up to u = 1/2, and (2 − 2u)^(−1/21) beyond.
        let root = 0.5f64.powf(1.0 / 21.0);
        for (draw, factor) in [(0.25, root), (0.5, 1.0), (0.75, 1.0 / root)] {
            let [low, high] = spread([-1.0, 1.0], (-1e6, 1e6), draw);
            assert!((low + factor).abs() < 1e-9 && (high - factor).abs() < 1e-9);
        }
        // The step is (2u)^(1/21) − 1 of the range up to u = 1/2.
        assert!((mutate(1.0, (0.0, 1.0), 0.25) - root).abs() < 1e-9);
        assert!((mutate(0.0, (0.0, 1.0), 0.75) - (1.0 - root)).abs() < 1e-9);
    }

    #[test]
    fn the_most_extreme_draws_just_reach_the_bounds() {
        assert!((mutate(2.5, (2.0, 4.0), 0.0) - 2.0).abs() < 1e-9);
        let [low, high] = spread([2.1, 3.9], (2.0, 4.0), 1.0);
        assert!((low - 2.0).abs() < 1e-9 && (high - 4.0).abs() < 1e-9);
        assert!(spread([2.1, 3.9], (2.0, 4.0), 0.99)[0] > 2.0);
    }
}
