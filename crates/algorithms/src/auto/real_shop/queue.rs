//! The operations that wait for a machine, kept so that a choice looks at few of them.
//!
//! An operation's priority rises as its slack shrinks, and stays level once it has none. So those with
//! slack keep their order over time, and those without do too. Each family has a heap for either kind.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Of the operations that have not come yet, a machine considers waiting for the next so many.
const FORESEEN: usize = 12;

/// An operation in the queue of a machine that can do it.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) job: u32,
    pub(super) operation: u32,
    pub(super) family: usize,
    pub(super) ready: i64,
    pub(super) time: i64,
    /// Its priority without slack, and the start from which it has none.
    pub(super) priority: f64,
    pub(super) latest: f64,
}

/// What a unit of time takes from a priority, and how much queued work forgives a setup.
#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    pub(super) slack: f64,
    pub(super) idle: f64,
    pub(super) setup: f64,
    pub(super) batch_gain: f64,
}

#[derive(Clone, Copy)]
struct Ranked {
    rank: f64,
    latest: f64,
    job: u32,
    operation: u32,
}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.total_cmp(&other.rank)
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

/// The operations of one family that have come. Those that were withdrawn stay in the heaps until
/// they reach the top.
#[derive(Clone, Default)]
struct Batch {
    count: usize,
    work: i64,
    /// Ranked by their priority at time 0.
    with_slack: BinaryHeap<Ranked>,
    without_slack: BinaryHeap<Ranked>,
}

impl Batch {
    /// The highest priority, and the job that has it.
    #[inline]
    fn best(&mut self, now: f64, slack_cost: f64, placed: impl Fn(usize) -> u32) -> (f64, u32) {
        let is_gone = |top: &Ranked| placed(top.job as usize) != top.operation;
        let mut best = (f64::NEG_INFINITY, 0);
        while let Some(&top) = self.with_slack.peek() {
            if !is_gone(&top) {
                if top.latest > now {
                    best = (top.rank + slack_cost * now, top.job);
                    break;
                }
                self.without_slack.push(Ranked { rank: top.rank + slack_cost * top.latest, ..top });
            }
            self.with_slack.pop();
        }
        while let Some(top) = self.without_slack.peek() {
            if !is_gone(top) {
                return if top.rank > best.0 { (top.rank, top.job) } else { best };
            }
            self.without_slack.pop();
        }
        best
    }
}

#[derive(Clone, Default)]
pub(super) struct Queue {
    costs: Costs,
    /// The latest time at which the machine has looked.
    clock: i64,
    /// The operations that are ready after `clock`, the latest first.
    coming: Vec<Entry>,
    batches: Vec<Batch>,
    /// The families whose batches are not empty.
    present: Vec<usize>,
}

impl Queue {
    /// Prepares an empty queue for a run.
    pub(super) fn restart(&mut self, families: usize, costs: Costs) {
        self.batches.resize_with(families, Batch::default);
        (self.costs, self.clock) = (costs, 0);
    }

    #[inline]
    pub(super) fn add(&mut self, entry: Entry) {
        if entry.ready > self.clock {
            let later = self.coming.iter().rposition(|other| other.ready >= entry.ready);
            return self.coming.insert(later.map_or(0, |place| place + 1), entry);
        }
        let Entry { job, operation, priority, latest, .. } = entry;
        let batch = &mut self.batches[entry.family];
        if batch.count == 0 {
            self.present.push(entry.family);
        }
        batch.count += 1;
        batch.work += entry.time;
        if latest > self.clock as f64 {
            let rank = priority - self.costs.slack * latest;
            batch.with_slack.push(Ranked { rank, latest, job, operation });
        } else {
            batch.without_slack.push(Ranked { rank: priority, latest, job, operation });
        }
    }

    /// Takes out an entry whose operation is being placed, here or elsewhere.
    #[inline]
    pub(super) fn withdraw(&mut self, entry: Entry) {
        if entry.ready > self.clock {
            if let Some(place) = self.coming.iter().rposition(|other| other.job == entry.job) {
                self.coming.remove(place);
            }
            return;
        }
        let batch = &mut self.batches[entry.family];
        batch.count -= 1;
        batch.work -= entry.time;
        if batch.count == 0 {
            batch.with_slack.clear();
            batch.without_slack.clear();
            self.present.retain(|&family| family != entry.family);
        }
    }

    /// The most urgent job with its setup. If nothing has come yet, the error is when something will.
    #[inline]
    pub(super) fn most_urgent(
        &mut self,
        now: i64,
        placed: impl Fn(usize) -> u32,
        setup_of: impl Fn(usize) -> i64,
    ) -> Result<(usize, i64), i64> {
        self.clock = self.clock.max(now);
        let (now, costs) = (self.clock, self.costs);
        while let Some(entry) = self.coming.pop_if(|entry| entry.ready <= now) {
            self.add(entry);
        }
        if self.present.is_empty() {
            return Err(self.coming.last().map_or(i64::MAX, |entry| entry.ready));
        }
        let mut best: Option<(f64, usize, i64)> = None;
        let mut consider = |priority: f64, job: u32, work: i64, wait: i64| {
            if best.is_some_and(|best| priority <= best.0) {
                return;
            }
            let setup = setup_of(job as usize);
            let priority = priority
                - costs.idle * (wait - setup).max(0) as f64
                - costs.setup * setup as f64 / (1.0 + costs.batch_gain * work as f64).sqrt();
            if best.is_none_or(|best| priority > best.0) {
                best = Some((priority, job as usize, setup));
            }
        };
        for &family in &self.present {
            let batch = &mut self.batches[family];
            let (priority, job) = batch.best(now as f64, costs.slack, &placed);
            consider(priority, job, batch.work, 0);
        }
        for entry in self.coming.iter().rev().take(FORESEEN) {
            let priority = entry.priority - costs.slack * (entry.latest - now as f64).max(0.0);
            consider(priority, entry.job, self.batches[entry.family].work, entry.ready - now);
        }
        best.map(|(_, job, setup)| (job, setup)).ok_or(i64::MAX)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use paretolab_problems::Random;

    use super::*;

    const FAMILIES: usize = 3;
    const COSTS: Costs = Costs { slack: 0.02, idle: 0.01, setup: 0.05, batch_gain: 0.1 };

    fn setup_of(job: usize) -> i64 {
        (job % FAMILIES) as i64 * 10
    }

    fn by_scanning(entries: &[Entry], now: i64) -> Result<(usize, i64), i64> {
        let come = || entries.iter().filter(|entry| entry.ready <= now);
        if come().count() == 0 {
            return Err(entries.iter().map(|entry| entry.ready).min().unwrap_or(i64::MAX));
        }
        let priority = |entry: &Entry| {
            let kin = come().filter(|other| other.family == entry.family);
            let work = kin.map(|other| other.time).sum::<i64>() as f64;
            let setup = setup_of(entry.job as usize);
            entry.priority
                - COSTS.slack * (entry.latest - now as f64).max(0.0)
                - COSTS.idle * (entry.ready - now - setup).max(0) as f64
                - COSTS.setup * setup as f64 / (1.0 + COSTS.batch_gain * work).sqrt()
        };
        let coming = entries.iter().rev().filter(|entry| entry.ready > now);
        let seen = come().chain(coming.sorted_by_key(|entry| entry.ready).take(FORESEEN));
        let job = seen.max_by(|a, b| priority(a).total_cmp(&priority(b))).unwrap().job as usize;
        Ok((job, setup_of(job)))
    }

    #[test]
    fn the_heaps_choose_as_a_scan_does() {
        const JOBS: usize = 200;
        for seed in 0..20 {
            let mut random = Random::new(seed);
            let mut queue = Queue::default();
            queue.restart(FAMILIES, COSTS);
            let (mut entries, mut placed, mut now) = (Vec::new(), [0; JOBS], 0);
            for job in 0..JOBS {
                entries.push(Entry {
                    job: job as u32,
                    operation: 0,
                    family: job % FAMILIES,
                    ready: now - 20 + random.below(120) as i64,
                    time: random.below(30) as i64,
                    priority: random.unit(),
                    latest: now as f64 + 150.0 * random.unit(),
                });
                queue.add(entries[entries.len() - 1]);
                now += random.below(5) as i64;
                let chosen = queue.most_urgent(now, |job| placed[job], setup_of);
                assert_eq!(chosen, by_scanning(&entries, now), "seed {seed}, job {job}");
                if random.chance(0.7) {
                    let entry = entries.remove(random.below(entries.len()));
                    queue.withdraw(entry);
                    placed[entry.job as usize] = 1;
                }
            }
        }
    }
}
