//! Prices eight unrelated orders at once, one in each lane.

use fearless_simd::{Simd, SimdBase, dispatch};

use super::Data;
use super::lanes::Lane;

const LANES: usize = 8;

#[derive(Clone)]
pub(super) struct PopulationKernel<L> {
    /// Each job's times in blocks of eight machines. The padding takes no time, so it passes a
    /// job's end on unchanged.
    times: Vec<[L; LANES]>,
    /// By block, machine and lane.
    free: Vec<[[L; LANES]; LANES]>,
    /// By position and lane.
    ends: Vec<[L; LANES]>,
}

impl<L: Lane> PopulationKernel<L> {
    pub(super) fn new(data: &Data) -> Self {
        let (jobs, machines) = data.times.dim();
        let block = |times: &[i64]| {
            std::array::from_fn(|machine| L::clamped(times.get(machine).copied().unwrap_or(0)))
        };
        Self {
            times: (0..jobs as u32)
                .flat_map(|job| data.times_of(job).chunks(LANES).map(block))
                .collect(),
            free: vec![Default::default(); machines.div_ceil(LANES)],
            ends: vec![Default::default(); jobs],
        }
    }

    pub(super) fn price(&mut self, data: &Data, orders: &[Vec<u32>], values: &mut [i64]) {
        let objectives = data.scorer.objectives.len();
        for (batch, values) in orders.chunks(LANES).zip(values.chunks_mut(LANES * objectives)) {
            let lanes = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)].as_slice());
            dispatch!(data.level, simd => self.run(simd, lanes));
            for (lane, (order, values)) in
                batch.iter().zip(values.chunks_exact_mut(objectives)).enumerate()
            {
                let ends = order
                    .iter()
                    .zip(&self.ends)
                    .map(|(&job, ends)| (job as usize, ends[lane].into()));
                data.scorer.score(ends, values);
            }
        }
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, orders: [&[u32]; LANES]) {
        let blocks = self.free.len();
        let zero = L::Eight::<S>::splat(simd, L::default());
        self.free.fill(Default::default());
        for (position, out) in self.ends.iter_mut().enumerate() {
            let mut end = zero;
            for (block, free) in self.free.iter_mut().enumerate() {
                let mut rows = [zero; LANES];
                for (row, order) in rows.iter_mut().zip(orders) {
                    *row = L::Eight::<S>::load_array_ref(
                        simd,
                        &self.times[order[position] as usize * blocks + block],
                    );
                }
                // Three perfect shuffles transpose eight rows of eight.
                for _ in 0..3 {
                    let before = rows;
                    for pair in 0..LANES / 2 {
                        (rows[2 * pair], rows[2 * pair + 1]) =
                            before[pair].interleave(before[pair + LANES / 2]);
                    }
                }
                for (free, times) in free.iter_mut().zip(rows) {
                    end = end.max(L::Eight::<S>::load_array_ref(simd, free)) + times;
                    end.store_array(free);
                }
            }
            end.store_array(out);
        }
    }
}
