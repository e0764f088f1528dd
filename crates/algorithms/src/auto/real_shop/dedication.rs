//! Gives each family few machines, and each machine a cycle of its families with short setups.
//!
//! That saves most setups. Single changes of a rule would take thousands of runs to find such a
//! layout, so it is annealed on the setups and loads alone, with no schedule.

use std::collections::BTreeMap;

use itertools::Itertools;
use paretolab_problems::{Choice, Instance, Random};

use super::routes::Routes;
use crate::context::budget::{BudgetEnded, Meter};
use crate::operators::metropolis;

/// A machine with the mean load costs `HIGHEST_LOAD_COST` × `LOAD_COST_SPREAD`^U mean setups. The cost
/// grows with the square of the load.
const HIGHEST_LOAD_COST: f64 = 10.0;
const LOAD_COST_SPREAD: f64 = 0.05;
const MOVES_PER_GROUP: usize = 60;
/// The first temperature, in mean setups. It falls linearly to 0.
const HEAT: f64 = 0.3;
/// A setup that leaves a machine's cycle counts as longer by this × U mean setups.
const HIGHEST_PENALTY: f64 = 0.5;

/// The operations of one family that have the same machines to choose from, all of them with setups.
struct Group {
    family: usize,
    /// Each machine, with the time that it would need for the whole group.
    machines: Vec<(usize, f64)>,
}

pub(super) struct Dedication(Vec<Group>);

impl Dedication {
    /// `stretch` gives the time on the clock that a unit of work takes on a machine.
    pub(super) fn new(
        instance: &Instance,
        routes: &Routes,
        stretch: impl Fn(usize) -> f64,
    ) -> Self {
        let mut works = BTreeMap::new();
        for (job, &family) in instance.family_of().iter().enumerate() {
            for choices in routes.of(job).map(|number| routes.choices_of(number)) {
                if choices.iter().any(|choice| instance.setups_on(choice.machine).is_empty()) {
                    continue;
                }
                let first_modes = || choices.iter().dedup_by(|a, b| a.machine == b.machine);
                let machines = first_modes().map(|choice| choice.machine).collect_vec();
                let work =
                    works.entry((family, machines)).or_insert_with(|| vec![0.0; choices.len()]);
                for (work, Choice { time, machine }) in work.iter_mut().zip(first_modes()) {
                    *work += *time as f64 * stretch(*machine);
                }
            }
        }
        let group = |((family, machines), work): ((usize, Vec<usize>), Vec<f64>)| Group {
            family,
            machines: machines.into_iter().zip(work).collect(),
        };
        Self(works.into_iter().map(group).collect())
    }

    /// Whether there are setups to save.
    pub(super) fn is_possible(&self) -> bool {
        !self.0.is_empty()
    }

    /// A layout with short cycles. How evenly it loads the machines is drawn at random.
    pub(super) fn draw(
        &self,
        instance: &Instance,
        mean_setup: f64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Cycles, BudgetEnded> {
        let machines = instance.machines().len();
        let work: f64 = self.0.iter().map(|group| group.machines[0].1).sum();
        let in_use = self.0.iter().flat_map(|group| &group.machines).unique_by(|choice| choice.0);
        let mean_load = (work / in_use.count() as f64).max(1.0);
        let load_cost = HIGHEST_LOAD_COST * libm::pow(LOAD_COST_SPREAD, random.unit()) * mean_setup
            / (mean_load * mean_load);
        let mut layout = Layout {
            instance,
            load_cost,
            cycles: vec![Vec::new(); machines],
            loads: vec![0.0; machines],
        };
        let any_machine =
            |group: &Group, random: &mut Random| group.machines[random.below(group.machines.len())];
        let mut homes = self.0.iter().map(|group| any_machine(group, random)).collect_vec();
        for (group, &home) in self.0.iter().zip(&homes) {
            layout.insert(group.family, home, 0);
        }
        let moves = MOVES_PER_GROUP * self.0.len();
        for left in (0..moves).rev() {
            let index = random.below(self.0.len());
            let (group, home) = (&self.0[index], homes[index]);
            let place = layout.remove(group.family, home);
            let temperature = HEAT * mean_setup * left as f64 / moves as f64;
            let limit = metropolis::threshold(
                layout.cost_of(group.family, home, place),
                temperature,
                random,
            );
            let other = any_machine(group, random);
            let length = layout.cycles[other.0].len().max(1);
            meter.work(length)?;
            let cheapest = (0..length)
                .filter(|&at| other.0 != home.0 || at != place % length)
                .map(|at| (layout.cost_of(group.family, other, at), at))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let taken = cheapest.filter(|&(cost, _)| cost < limit);
            let (home, place) = taken.map_or((home, place), |(_, at)| (other, at));
            layout.insert(group.family, home, place);
            homes[index] = home;
        }
        let penalty = HIGHEST_PENALTY * random.unit() * mean_setup;
        Ok(Cycles::new(&layout.cycles, instance.families().len(), penalty as i64))
    }
}

/// By machine: the families of its groups in the order of its cycle, and their work.
struct Layout<'a> {
    instance: &'a Instance,
    /// The factor on the square of a machine's load.
    load_cost: f64,
    cycles: Vec<Vec<usize>>,
    loads: Vec<f64>,
}

impl Layout<'_> {
    /// What a group adds to the cost at a place in a machine's cycle.
    fn cost_of(&self, family: usize, (machine, work): (usize, f64), place: usize) -> f64 {
        let (cycle, setups) = (&self.cycles[machine], self.instance.setups_on(machine));
        let ends = cycle.first().zip(cycle.last());
        let detour = ends.map_or(0, |(first, last)| {
            let before = *cycle.get(place.wrapping_sub(1)).unwrap_or(last);
            let after = *cycle.get(place).unwrap_or(first);
            setups[before][family] + setups[family][after] - setups[before][after]
        });
        detour as f64 + self.load_cost * work * (2.0 * self.loads[machine] + work)
    }

    fn insert(&mut self, family: usize, (machine, work): (usize, f64), place: usize) {
        self.cycles[machine].insert(place, family);
        self.loads[machine] += work;
    }

    /// Returns the place that the group had.
    fn remove(&mut self, family: usize, (machine, work): (usize, f64)) -> usize {
        let place = self.cycles[machine].iter().position(|&other| other == family).unwrap_or(0);
        self.cycles[machine].remove(place);
        self.loads[machine] -= work;
        place
    }
}

/// The place of each family in each machine's cycle.
pub(super) struct Cycles {
    /// `[machine × families + family]`
    pub(super) places: Vec<Option<u32>>,
    lengths: Vec<u32>,
    families: usize,
    penalty: i64,
}

impl Cycles {
    fn new(cycles: &[Vec<usize>], families: usize, penalty: i64) -> Self {
        let mut places = vec![None; cycles.len() * families];
        let mut lengths = vec![0; cycles.len()];
        for (machine, cycle) in cycles.iter().enumerate() {
            for &family in cycle.iter().unique() {
                places[machine * families + family] = Some(lengths[machine]);
                lengths[machine] += 1;
            }
        }
        Self { places, lengths, families, penalty }
    }

    /// By how much a machine's setup counts as longer, if it is not the next step of the cycle.
    #[inline]
    pub(super) fn penalty(&self, machine: usize, from: usize, to: usize) -> i64 {
        let place = |family: usize| self.places[machine * self.families + family];
        let next = |from: u32| if from + 1 == self.lengths[machine] { 0 } else { from + 1 };
        let strays = place(from).is_some_and(|from| place(to) != Some(next(from)));
        if strays { self.penalty } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Features, Job, PartialSchedule, Shop, Units};

    use super::*;
    use crate::Budget;

    /// Families 0, 2 and 4 follow each other cheaply in that order, and so do 1, 3 and 5.
    #[test]
    fn two_like_machines_each_get_a_cheap_cycle() {
        let setup = |from: usize, to: usize| match (to + 6 - from) % 6 {
            0 => 0,
            2 => 1,
            _ => 50,
        };
        let mut features = Features::default();
        features.families = (0..6).map(|family| family.to_string()).collect();
        features.family_of = (0..6).collect();
        features.setups =
            vec![(0..6).map(|from| (0..6).map(|to| setup(from, to)).collect()).collect(); 2];
        let jobs = (0..6).map(|job| Job::new(job.to_string(), None, 1)).collect();
        let choices = [0, 1].map(|machine| Choice { machine, time: 10 }).to_vec();
        let shop = Shop::JobShop { operations: vec![vec![choices]; 6] };
        let machines = vec!["A".into(), "B".into()];
        let instance =
            Instance::with_features("", jobs, machines, shop, Units::default(), features).unwrap();
        let routes = Routes::new(&instance, &PartialSchedule::new(&instance));
        let mut meter = Meter::new(Budget::evaluations(1), 6);
        let cycles = Dedication::new(&instance, &routes, |_| 1.0)
            .draw(&instance, 40.0, &mut Random::new(1), &mut meter)
            .unwrap();
        assert_eq!(cycles.lengths, [3, 3]);
        for (machine, from) in (0..2).cartesian_product(0..6) {
            if cycles.places[machine * 6 + from].is_some() {
                assert_eq!(cycles.penalty(machine, from, (from + 2) % 6), 0);
                assert!(cycles.penalty(machine, from, (from + 4) % 6) > 0);
            }
        }
    }
}
