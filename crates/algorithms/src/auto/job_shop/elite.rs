//! The elite set: a few good and dissimilar schedules. New tabu walks start between two of them, as
//! in path relinking (Peng, Lü and Cheng 2015).

use std::sync::{Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use paretolab_problems::{Choice, Random};

use super::arcs::Arcs;

/// Initial number of members.
const FIRST_SIZE: usize = 2;
/// Number of walks after which the set grows by one member, so that a short run intensifies and a
/// long run diversifies.
const WALKS_PER_MEMBER: usize = 50;
/// Two schedules count as duplicates if the mean difference of their start times is below this
/// share of the makespan. The share falls linearly to 0 as the budget is used.
const TWIN_DISTANCE: f64 = 0.03;
/// Largest random shift of a job, as a share of the makespan, while the set is first filled.
const FIRST_SHAKE: f64 = 0.4;
/// The same share for later walks that have only one parent.
const SHAKE: f64 = 0.1;

#[derive(Default)]
pub(super) struct Kept {
    pub(super) makespan: i64,
    /// The start time of each operation.
    starts: Vec<i64>,
    choices: Vec<Choice>,
}

impl Kept {
    pub(super) fn copy(&mut self, arcs: &Arcs, makespan: i64) {
        self.makespan = makespan;
        self.choices.clear();
        self.choices.extend((0..arcs.none()).map(|operation| arcs.choice_of(operation)));
        self.starts.clear();
        let ends = arcs.lengths[0].iter();
        self.starts.extend(ends.zip(&self.choices).map(|(end, choice)| end - choice.time));
    }

    fn distance(&self, other: &Self) -> f64 {
        let gaps = self.starts.iter().zip(&other.starts).map(|(a, b)| a.abs_diff(*b) as f64);
        gaps.sum::<f64>() / self.starts.len() as f64 / self.makespan as f64
    }
}

/// The tabu searches of all threads fill one set, and breed from it.
#[derive(Default)]
pub(in crate::auto) struct SharedElite(Mutex<Elite>);

impl SharedElite {
    pub(super) fn lock(&self) -> MutexGuard<'_, Elite> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Elite {
    /// The best first, each with the work weight of the walk that found it.
    members: Vec<(Kept, f64)>,
    walks: usize,
}

impl Elite {
    fn size(&self) -> usize {
        FIRST_SIZE + self.walks / WALKS_PER_MEMBER
    }

    /// `used` is the share of the budget that is spent.
    pub(super) fn offer(&mut self, found: Kept, work_weight: f64, used: f64) {
        self.walks += 1;
        let is_twin =
            |member: &(Kept, f64)| member.0.distance(&found) < TWIN_DISTANCE * (1.0 - used);
        match self.members.iter().position(is_twin) {
            Some(twin) if found.makespan > self.members[twin].0.makespan => return,
            Some(twin) => drop(self.members.remove(twin)),
            None => {}
        }
        let place = self.members.partition_point(|member| member.0.makespan < found.makespan);
        self.members.insert(place, (found, work_weight));
        self.members.truncate(self.size());
    }

    /// Loads the start of the next walk into `arcs`, and returns a parent's work weight. The start
    /// lies midway between two members, or is a perturbed copy of one.
    pub(super) fn breed(&self, arcs: &mut Arcs, random: &mut Random) -> f64 {
        let first = random.below(self.members.len());
        let second =
            [(); 2].map(|()| random.below(self.members.len())).into_iter().find(|&it| it != first);
        let second = second.filter(|_| self.members.len() == self.size());
        let (base, work_weight) = &self.members[first];
        let other = &self.members[second.unwrap_or(first)].0;
        let shake = match second {
            Some(_) => 0.0,
            None if self.walks < FIRST_SIZE => FIRST_SHAKE,
            None => SHAKE,
        };
        let reach = shake * base.makespan as f64;
        // Sorting by the mean of two schedules' start times keeps every precedence that they share.
        // Shifting a whole job keeps the order of its operations.
        let mut keys = Vec::new();
        for (&first, &end) in arcs.first_of.clone().iter().chain(&[arcs.none()]).tuple_windows() {
            let shift = (reach * random.unit()) as i64;
            for operation in first..end {
                let index = operation as usize;
                keys.push((base.starts[index].midpoint(other.starts[index]) + shift, operation));
                let parent = if random.bits() & 1 == 0 { base } else { other };
                arcs.assign(operation, parent.choices[index]);
            }
        }
        keys.sort_unstable();
        arcs.load(&keys.into_iter().map(|key| key.1).collect_vec());
        *work_weight
    }
}
