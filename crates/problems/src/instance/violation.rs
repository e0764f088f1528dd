//! The deadlines and pins that a schedule misses, and the operations that it moves.

use std::collections::HashMap;

use itertools::Itertools;

use crate::{Error, Instance, Sequence, Slot};

/// A deadline or a pin that a schedule misses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Miss {
    /// The job.
    pub job: usize,
    /// The operation that starts after its pin. With none, the job ends after its deadline.
    pub operation: Option<usize>,
    /// By how much, in the instance's inner time unit.
    pub by: i64,
}

impl Instance {
    /// What a schedule misses. It is allowed if that is nothing.
    pub fn misses(&self, slots: &[Slot]) -> Vec<Miss> {
        let of_slot = |&Slot { job, operation, start, end, .. }: &Slot| {
            let pin = self.rules(job, operation).pin.map(|pin| Miss {
                job,
                operation: Some(operation),
                by: start - pin,
            });
            let deadline = self.deadline(job).filter(|_| operation + 1 == self.operations_of(job));
            pin.into_iter().chain(deadline.map(|deadline| Miss {
                job,
                operation: None,
                by: end - deadline,
            }))
        };
        slots.iter().flat_map(of_slot).filter(|miss| miss.by > 0).collect()
    }

    /// The sum of the times by which a sequence misses deadlines and pins.
    pub fn violation(&self, sequence: &Sequence) -> Result<i64, Error> {
        Ok(self.misses(&self.schedule(sequence)?).iter().map(|miss| miss.by).sum())
    }

    /// The operations of the previous plan that have another machine, or follow another of them on
    /// their machine. Each is a job and its operation.
    pub fn moved_operations(&self, slots: &[Slot]) -> Vec<(usize, usize)> {
        let mut earlier = HashMap::new();
        for (machine, queue) in self.features.previous.iter().enumerate() {
            let before = [None].into_iter().chain(queue.iter().map(Some));
            earlier.extend(
                queue.iter().zip(before).map(|(own, before)| (*own, (machine, before.copied()))),
            );
        }
        let mut last = vec![None; self.machines.len()];
        let has_moved = |slot: &&Slot| {
            let own = (slot.job, slot.operation);
            earlier
                .get(&own)
                .is_some_and(|&place| place != (slot.machine, last[slot.machine].replace(own)))
        };
        slots.iter().filter(has_moved).map(|slot| (slot.job, slot.operation)).collect_vec()
    }
}
