//! Taking jobs out of an order, for methods that then put them back.

use paretolab_problems::Random;

/// Takes out random jobs, and returns them in random order.
pub(crate) fn remove_jobs(order: &mut Vec<u32>, count: usize, random: &mut Random) -> Vec<u32> {
    (0..count.min(order.len())).map(|_| order.remove(random.below(order.len()))).collect()
}

/// Takes out up to `count` neighbours, and returns them in random order.
pub(crate) fn remove_block(order: &mut Vec<u32>, count: usize, random: &mut Random) -> Vec<u32> {
    let count = count.min(order.len());
    let first = random.below(order.len() - count + 1);
    let mut removed: Vec<u32> = order.drain(first..first + count).collect();
    random.shuffle(&mut removed);
    removed
}
