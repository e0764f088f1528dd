//! Gives each family few machines, which saves most setups. Single flips of a rule's avoidances
//! would take thousands of runs to find such a layout.

use std::collections::BTreeMap;

use itertools::Itertools;
use paretolab_problems::{Choice, Instance, Random};

use super::routes::Routes;

/// The most that a mean machine's load counts in the choice of a machine, in mean setups.
const HIGHEST_LOAD_COST: f64 = 6.0;
/// The work of a group is multiplied by 1 + this × U when the groups are sorted.
const ORDER_NOISE: f64 = 1.0;

/// The operations of one family that have the same machines to choose from, all of them with setups.
struct Group {
    family: usize,
    /// Each machine, with the time that it would need for the whole group.
    machines: Vec<(usize, f64)>,
}

pub(super) struct Dedication(Vec<Group>);

impl Dedication {
    pub(super) fn new(instance: &Instance, routes: &Routes) -> Self {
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
                for (work, Choice { time, .. }) in work.iter_mut().zip(first_modes()) {
                    *work += *time as f64;
                }
            }
        }
        let group = |((family, machines), work): ((usize, Vec<usize>), Vec<f64>)| Group {
            family,
            machines: machines.into_iter().zip(work).collect(),
        };
        Self(works.into_iter().map(group).collect())
    }

    /// Whether any family has a choice among machines with setups.
    pub(super) fn is_possible(&self) -> bool {
        self.0.iter().any(|group| group.machines.len() > 1)
    }

    /// By machine and family, whether the family avoids the machine. The larger groups choose first.
    /// Each takes a machine with little load, and with a family that is a short setup away.
    pub(super) fn draw(
        &self,
        instance: &Instance,
        mean_setup: f64,
        random: &mut Random,
    ) -> Vec<bool> {
        let (machines, families) = (instance.machines().len(), instance.families().len());
        let mut avoids = vec![false; machines * families];
        for group in &self.0 {
            for &(machine, _) in &group.machines {
                avoids[machine * families + group.family] = true;
            }
        }
        let work = |group: &Group| group.machines[0].1;
        let mean_load = (self.0.iter().map(work).sum::<f64>() / machines as f64).max(1.0);
        let load_cost = HIGHEST_LOAD_COST * random.unit() * mean_setup / mean_load;
        let mut order = self.0.iter().collect_vec();
        order.sort_by_cached_key(|group| {
            (group.machines.len() > 1, -(work(group) * (1.0 + ORDER_NOISE * random.unit())) as i64)
        });
        let mut loads = vec![0.0; machines];
        let mut guests = vec![Vec::new(); machines];
        for &Group { family, ref machines } in order {
            let cost = |&(machine, work): &(usize, f64)| {
                let setups = instance.setups_on(machine);
                let there_and_back = |&guest: &usize| setups[guest][family] + setups[family][guest];
                let setup = guests[machine].iter().map(there_and_back).min().unwrap_or(0);
                setup as f64 / 2.0 + load_cost * (loads[machine] + work)
            };
            let Some(&(machine, work)) = machines.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))
            else {
                continue;
            };
            loads[machine] += work;
            if std::mem::take(&mut avoids[machine * families + family]) {
                guests[machine].push(family);
            }
        }
        avoids
    }
}
