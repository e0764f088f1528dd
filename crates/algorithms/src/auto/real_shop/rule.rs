//! The settings of a dispatching rule, which evolve.

use std::sync::Arc;

use paretolab_problems::Random;

use super::dedication::Cycles;

/// A setting, and its place in [`RANGES`].
#[derive(Clone, Copy)]
pub(super) enum Setting {
    /// The slack that divides a job's priority by e, as a multiple of the mean processing time.
    LookAhead,
    /// The time that a job is expected to need, as a multiple of its remaining work. In a shop
    /// without due dates it sets the weight of Palmer's slope index.
    LeadTime,
    /// How much short work counts: the operation's own, and the job's remaining work.
    ShortOperation,
    ShortRemainder,
    /// How much more work on a busy machine counts in that remainder.
    Bottleneck,
    /// What a mean setup, a mean operation's idle time, and as much time lost to a slow machine cost.
    Setup,
    Idle,
    Slowness,
    /// How long a machine waits for work of its own family, in lengths of the setup.
    Patience,
    /// How much a setup is forgiven for the work that queues behind it.
    Batch,
    /// How much the jobs' weights count, and a long remainder, as the makespan wants.
    Weight,
    LongRemainder,
}

/// The range of each setting. A random rule draws the setting's logarithm uniformly from it.
const RANGES: [[f64; 2]; 12] = [
    [1.0, 300.0],
    [0.5, 8.0],
    [0.02, 1.0],
    [0.1, 2.0],
    [0.3, 12.0],
    [0.1, 30.0],
    [0.3, 30.0],
    [0.1, 30.0],
    [0.02, 50.0],
    [0.02, 2.0],
    [0.5, 2.0],
    [0.002, 2.0],
];
/// The chance that a setting changes in a mutation, and its largest step as a share of its range.
const MUTATION_RATE: f64 = 0.25;
const STEP: f64 = 0.25;
/// The largest change in one mutation of a machine's or a job's bias.
const BIAS_STEP: f64 = 1.5;
/// The largest change in one mutation of a family's priority.
const FAMILY_STEP: f64 = 5.0;
/// A mutation changes up to 1 + jobs / `JOBS_PER_MUTATED_JOB` job biases.
const JOBS_PER_MUTATED_JOB: usize = 30;
/// A mutation flips up to 2 + machines × families / `PAIRS_PER_MUTATED_PAIR` avoidances.
const PAIRS_PER_MUTATED_PAIR: usize = 100;
/// The largest logarithm of a factor that [`Rule::thriftier`] should get, and how far it may leave a range.
pub(super) const MOST_THRIFT: f64 = 5.0;

#[derive(Clone, Copy)]
enum Change {
    Settings,
    Machines,
    Jobs,
    /// On all machines, so that its batches stay in step.
    Family,
    Affinity,
    Avoidance,
}

/// The mix of mutations, in tenths.
const CHANGES: [Change; 10] = {
    use Change::{Affinity, Avoidance, Family, Jobs, Machines, Settings};
    [Settings, Settings, Settings, Machines, Machines, Jobs, Family, Affinity, Avoidance, Avoidance]
};

#[derive(Clone)]
pub(super) struct Rule {
    logarithms: [f64; RANGES.len()],
    /// By machine: the logarithms of its factors on [`Setting::Setup`] and [`Setting::Patience`], and on its work.
    pub(super) machine_biases: Vec<[f64; 3]>,
    /// `[machine × families + family]`: added to the priority, and whether the family avoids the machine where it can.
    pub(super) affinities: Vec<(f64, bool)>,
    /// By job: added to its priority.
    pub(super) job_biases: Vec<f64>,
    /// The order in which each machine prefers to take its families.
    pub(super) cycles: Option<Arc<Cycles>>,
}

/// From −1 to 1, mostly near 0.
fn step(random: &mut Random) -> f64 {
    random.unit() - random.unit()
}

impl Rule {
    pub(super) fn random(
        jobs: usize,
        machines: usize,
        families: usize,
        random: &mut Random,
    ) -> Self {
        Self {
            logarithms: RANGES
                .map(|[least, most]| libm::log(least) + random.unit() * libm::log(most / least)),
            machine_biases: vec![[0.0; 3]; machines],
            affinities: vec![(0.0, false); machines * families],
            job_biases: vec![0.0; jobs],
            cycles: None,
        }
    }

    pub(super) fn get(&self, setting: Setting) -> f64 {
        libm::exp(self.logarithms[setting as usize])
    }

    /// Takes these cycles, and has each family avoid the machines whose cycles lack it.
    pub(super) fn dedicated(mut self, cycles: Cycles) -> Self {
        for (affinity, place) in self.affinities.iter_mut().zip(&cycles.places) {
            affinity.1 = place.is_none();
        }
        self.cycles = Some(Arc::new(cycles));
        self
    }

    /// Makes setups dearer and machines more patient, both by this logarithm of a factor.
    pub(super) fn thriftier(mut self, logarithm: f64) -> Self {
        for setting in [Setting::Setup, Setting::Patience] {
            let most = libm::log(RANGES[setting as usize][1]) + MOST_THRIFT;
            let own = &mut self.logarithms[setting as usize];
            *own = (*own + logarithm).min(most);
        }
        self
    }

    /// Takes the families' machines from another rule, or moves the settings part of the way to it.
    pub(super) fn crossed(&self, other: &Self, random: &mut Random) -> Self {
        let mut rule = self.clone();
        if random.bits() & 1 == 0 {
            rule.affinities.clone_from(&other.affinities);
            rule.cycles.clone_from(&other.cycles);
        } else {
            let share = random.unit();
            for (own, other) in rule.logarithms.iter_mut().zip(other.logarithms) {
                *own += share * (other - *own);
            }
        }
        rule
    }

    pub(super) fn mutated(&self, random: &mut Random) -> Self {
        let mut rule = self.clone();
        let machines = self.machine_biases.len();
        let families = self.affinities.len() / machines;
        match CHANGES[random.below(CHANGES.len())] {
            Change::Settings => rule.mutate_settings(random),
            Change::Machines => {
                for _ in 0..=random.below(machines) {
                    rule.machine_biases[random.below(machines)][random.below(3)] +=
                        BIAS_STEP * step(random);
                }
            }
            Change::Jobs => {
                for _ in 0..=random.below(1 + self.job_biases.len() / JOBS_PER_MUTATED_JOB) {
                    rule.job_biases[random.below(self.job_biases.len())] +=
                        BIAS_STEP * step(random);
                }
            }
            Change::Family => {
                let bias = FAMILY_STEP * step(random);
                rule.affinities
                    .iter_mut()
                    .skip(random.below(families))
                    .step_by(families)
                    .for_each(|affinity| affinity.0 += bias);
            }
            Change::Affinity => {
                rule.affinities[random.below(machines * families)].0 += FAMILY_STEP * step(random)
            }
            Change::Avoidance => {
                for _ in 0..=random.below(2 + self.affinities.len() / PAIRS_PER_MUTATED_PAIR) {
                    rule.affinities[random.below(machines * families)].1 ^= true;
                }
            }
        }
        rule
    }

    /// A setting's logarithm may leave its range on either side by the width of that range.
    fn mutate_settings(&mut self, random: &mut Random) {
        let certain = random.below(RANGES.len());
        for (index, (logarithm, [least, most])) in
            self.logarithms.iter_mut().zip(RANGES).enumerate()
        {
            if index == certain || random.chance(MUTATION_RATE) {
                let range = libm::log(most / least);
                *logarithm = (*logarithm + STEP * range * step(random))
                    .clamp(libm::log(least) - range, libm::log(most) + range);
            }
        }
    }
}
