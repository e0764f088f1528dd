//! Floats as the integers that searches work on.

use paretolab_archive::order_key;

/// A step is so many binary places below the size that the grid is made for.
const PRECISION: i32 = 36;
/// Up to so many steps the grid is even. Beyond, as for penalties, it is logarithmic, so that any float keeps its order.
const EVEN_STEPS: f64 = (1u64 << 48) as f64;
/// The bits that a float there loses, which keeps the slope and leaves room for sums.
const DROPPED_BITS: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// A power of two.
    pub(super) step: f64,
}

impl Grid {
    /// For values of about the size of the least of these that is not 0.
    pub(super) fn for_sample(values: impl Iterator<Item = f64>) -> Self {
        let least = values.map(f64::abs).filter(|size| size.is_normal()).reduce(f64::min);
        Self {
            step: libm::ldexp(
                1.0,
                (libm::ilogb(least.unwrap_or(1.0)) - PRECISION)
                    .clamp(f64::MIN_EXP, f64::MAX_EXP - 64),
            ),
        }
    }

    pub(super) fn steps(self, value: f64) -> i64 {
        let size = value.abs();
        let bend = EVEN_STEPS * self.step;
        let steps = match size <= bend {
            true => (size / self.step).round() as i64,
            false => EVEN_STEPS as i64 + ((size.to_bits() - bend.to_bits()) >> DROPPED_BITS) as i64,
        };
        if value < 0.0 { -steps } else { steps }
    }
}

/// A violation on a logarithmic grid of 2⁴⁸ steps. Only a violation of 0 has no step.
pub(super) fn violation_steps(violation: f64) -> i64 {
    const DROPPED_VIOLATION_BITS: u32 = 15;
    (key(violation) >> DROPPED_VIOLATION_BITS).max(i64::from(violation > 0.0))
}

/// An integer that orders exactly as the float does.
pub(super) fn key(value: f64) -> i64 {
    // Adding zero makes the two zeros one.
    order_key(value + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_is_even_near_its_sample_and_keeps_the_order_of_all_floats() {
        let grid = Grid::for_sample([0.0, -3.0, f64::INFINITY, 1e9].into_iter());
        assert_eq!(grid.steps(300.0) - grid.steps(200.0), grid.steps(100.0));
        let rising = [
            f64::NEG_INFINITY,
            -1e300,
            -1.0,
            0.0,
            1e-9,
            8191.0,
            8193.0,
            1e18,
            1.0001e18,
            f64::INFINITY,
        ];
        assert!(rising.is_sorted_by(|&a, &b| grid.steps(a) < grid.steps(b) && key(a) < key(b)));
        assert!(grid.steps(f64::INFINITY) < 1 << 59 && key(-0.0) == key(0.0));
    }
}
