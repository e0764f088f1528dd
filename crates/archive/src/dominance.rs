/// An integer that orders as [`f64::total_cmp`] does: the float's bits, flipped where it is negative.
#[doc(hidden)]
#[inline]
pub fn order_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

/// Whether `a` is at least as good as `b` in every objective.
#[inline]
pub fn weakly_dominates<T: PartialOrd>(a: &[T], b: &[T]) -> bool {
    // No short circuit: with few objectives a mispredicted branch costs more than the comparisons.
    a.iter().zip(b).fold(true, |all, (x, y)| all & (x <= y))
}

/// Whether `a` is at least as good as `b` in every objective, and better in one.
#[inline]
pub fn dominates<T: PartialOrd>(a: &[T], b: &[T]) -> bool {
    weakly_dominates(a, b) && !weakly_dominates(b, a)
}
