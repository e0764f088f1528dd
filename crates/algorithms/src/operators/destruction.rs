//! Taking jobs out of an order, for methods that then put them back.

use paretolab_problems::Random;

/// Takes out random jobs, and returns them in random order.
pub(crate) fn remove_jobs(order: &mut Vec<u32>, count: usize, random: &mut Random) -> Vec<u32> {
    (0..count.min(order.len())).map(|_| order.remove(random.below(order.len()))).collect()
}
