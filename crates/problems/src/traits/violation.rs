//! Violation as a part of an evaluation.
//!
//! Of two solutions, the one with less violation is better whatever their objectives (Deb 2000).
//! A solution that violates a constraint therefore needs no objective values, and each is replaced
//! by one number that is above every real value and grows with the violation. Pareto dominance,
//! weighted sums and lower bounds on such rows follow Deb's rule without knowing of it.

/// Every objective value of an allowed solution is below this.
const FIRST_MARK: i64 = 1 << 60;
/// The distance between the marks of two violations. It keeps them apart in a sum of floats.
const MARK_STEP: i64 = 1 << 12;
/// Larger violations count as this one, so that the sum of two marks cannot overflow.
const MOST_VIOLATION: i64 = FIRST_MARK / MARK_STEP;

/// Adds a solution's violation to its objective `values`. A violation of 0 leaves them as they are.
///
/// A problem that calls this says so in [`Problem::is_constrained`](crate::Problem::is_constrained),
/// and keeps its objective values below 2⁶⁰. Violations above 2⁴⁸ count as equal.
#[inline]
pub fn mark_violation(values: &mut [i64], violation: i64) {
    if violation > 0 {
        values.fill(FIRST_MARK + violation.min(MOST_VIOLATION) * MARK_STEP);
    }
}

/// The violation in the values of a constrained problem. It is 0 for an allowed solution.
#[inline]
pub fn violation_of(values: &[i64]) -> i64 {
    (values[0].max(FIRST_MARK) - FIRST_MARK) / MARK_STEP
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn less_violation_is_better_in_every_objective_and_as_a_float() {
        let marked = |violation| {
            let mut values = [FIRST_MARK - 1, i64::MIN];
            mark_violation(&mut values, violation);
            values
        };
        let rising = [0, 1, 2, MOST_VIOLATION - 1, MOST_VIOLATION];
        assert_eq!(rising.map(|violation| violation_of(&marked(violation))), rising);
        assert!(rising.map(marked).is_sorted_by(|a, b| (a[0] as f64) < b[0] as f64 && a[1] < b[1]));
        assert_eq!(marked(0), [FIRST_MARK - 1, i64::MIN]);
        assert_eq!(marked(i64::MAX), marked(MOST_VIOLATION));
    }
}
