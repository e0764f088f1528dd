//! The integer types that the vector kernels compute in.

use fearless_simd::{Simd, SimdInt, SimdIntElement, u16x8, u16x16, u32x8, u32x16};

pub(super) trait Lane: SimdIntElement + Into<i64> + 'static {
    const MAX: i64;
    /// The largest sum of weighted times that [`Self::Sum`] holds.
    const MAX_SUM: i64;
    type Sum: Copy + Default;
    type Eight<S: Simd>: SimdInt<S, Element = Self, Array = [Self; 8]>;
    type Sixteen<S: Simd>: SimdInt<S, Element = Self, Array = [Self; 16]>;

    /// The nearest value that the lane holds.
    fn clamped(value: i64) -> Self;
    /// A time within the horizon.
    fn exact(value: i64) -> Self;
    /// `sum + weight × max(0, end − due)`. It wraps, since unused lanes hold arbitrary times.
    fn add_term(sum: Self::Sum, end: Self, due: Self, weight: Self) -> Self::Sum;
    fn widen_sum(sum: Self::Sum) -> i64;
}

macro_rules! lane {
    ($lane:ty, $sum:ty, $max_sum:expr, $eight:ident, $sixteen:ident) => {
        impl Lane for $lane {
            const MAX: i64 = <$lane>::MAX as i64;
            const MAX_SUM: i64 = $max_sum;
            type Sum = $sum;
            type Eight<S: Simd> = $eight<S>;
            type Sixteen<S: Simd> = $sixteen<S>;

            #[inline(always)]
            fn clamped(value: i64) -> Self {
                value.clamp(0, <Self as Lane>::MAX) as Self
            }

            #[inline(always)]
            fn add_term(sum: $sum, end: Self, due: Self, weight: Self) -> $sum {
                sum.wrapping_add(<$sum>::from(end.saturating_sub(due)) * <$sum>::from(weight))
            }

            #[inline(always)]
            fn exact(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn widen_sum(sum: $sum) -> i64 {
                sum as i64
            }
        }
    };
}

lane!(u16, u32, u32::MAX as i64, u16x8, u16x16);
lane!(u32, u64, i64::MAX, u32x8, u32x16);
