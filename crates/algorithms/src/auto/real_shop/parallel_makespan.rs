//! The makespan of parallel machines with setups, by ruin and recreate with simulated annealing
//! (Christiaens and Vanden Berghe 2020). The cost is the sum of the machines' completion times,
//! plus a penalty on time beyond a target just below the best makespan so far.

use paretolab_problems::{Choice, Instance, JobShop, Random, Sequence};

use crate::Search;
use crate::auto::cooling;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;

/// Largest number of jobs for which this search is used. Inserting one job takes O(n).
const MOST_JOBS: usize = 2000;
/// Initial temperature, as a multiple of the mean time of a job including its setup.
const INITIAL_TEMPERATURE: f64 = 2.5;
/// Extra cost per unit of a machine's time beyond the target.
const PENALTY: i64 = 6;
/// Largest number of strings of consecutive jobs that a step removes.
const MOST_STRINGS: usize = 6;
/// Largest number of jobs in a string.
const LONGEST_STRING: usize = 2;

#[derive(Clone, Default)]
struct Queue {
    jobs: Vec<u32>,
    end: i64,
}

pub(super) struct RuinAndRecreate {
    /// The machines that each job can use, the fastest first.
    choices: Vec<Vec<Choice>>,
    /// `[job][machine]`.
    times: Vec<Vec<i64>>,
    family_of: Vec<usize>,
    /// By machine: `[from × width + to]`. The last family stands for the start and the end of the queue.
    setups: Vec<Vec<i64>>,
    width: usize,
    queues: Vec<Queue>,
    /// Copies of the queues that the current step has changed, so that it can be undone.
    saved: Vec<Queue>,
    changed: Vec<usize>,
    removed: Vec<u32>,
    target: i64,
}

impl RuinAndRecreate {
    pub(super) fn new(instance: &Instance) -> Option<Self> {
        let jobs = Some(instance.jobs().len())
            .filter(|&jobs| jobs <= MOST_JOBS && instance.has_setups())?;
        let machines = instance.machines().len();
        let width = instance.families().len() + 1;
        let mut choices: Vec<Vec<Choice>> =
            (0..jobs).map(|job| instance.route(job).concat()).collect();
        choices.iter_mut().for_each(|choices| choices.sort_by_key(|choice| choice.time));
        let mut times = vec![vec![0; machines]; jobs];
        for (times, choices) in times.iter_mut().zip(&choices) {
            choices.iter().for_each(|choice| times[choice.machine] = choice.time);
        }
        let table = |machine: usize| {
            let given = instance.setups_on(machine);
            let initial = instance.features().initial.get(machine).copied().flatten();
            let row = |from: usize| given.get(if from + 1 < width { from } else { initial? });
            (0..width * width)
                .map(|cell| {
                    row(cell / width).and_then(|row| row.get(cell % width)).copied().unwrap_or(0)
                })
                .collect()
        };
        Some(Self {
            setups: (0..machines).map(table).collect(),
            family_of: instance.family_of().to_vec(),
            choices,
            times,
            width,
            queues: vec![Queue::default(); machines],
            saved: vec![Queue::default(); machines],
            changed: Vec::new(),
            removed: Vec::new(),
            target: 0,
        })
    }

    fn cost_of(&self, end: i64) -> i64 {
        end.saturating_add(PENALTY.saturating_mul((end - self.target).max(0)))
    }

    fn cost(&self) -> f64 {
        self.queues.iter().map(|queue| self.cost_of(queue.end) as f64).sum()
    }

    fn makespan(&self) -> i64 {
        self.queues.iter().map(|queue| queue.end).max().unwrap_or(0)
    }

    fn retime(&mut self, machine: usize) {
        let mut before = self.width - 1;
        let time = |&job: &u32| {
            let family = self.family_of[job as usize];
            self.setups[machine][std::mem::replace(&mut before, family) * self.width + family]
                + self.times[job as usize][machine]
        };
        self.queues[machine].end = self.queues[machine].jobs.iter().map(time).sum();
    }

    fn save(&mut self, machine: usize) {
        if !self.changed.contains(&machine) {
            self.changed.push(machine);
            self.saved[machine].jobs.clone_from(&self.queues[machine].jobs);
            self.saved[machine].end = self.queues[machine].end;
        }
    }

    /// Removes a string of jobs from a random machine, and further strings from machines that are
    /// fast for the jobs already removed.
    fn ruin(&mut self, random: &mut Random) {
        let mut machine = random.below(self.queues.len());
        for _ in 0..=random.below(MOST_STRINGS) {
            self.save(machine);
            let jobs = &mut self.queues[machine].jobs;
            let length = (1 + random.below(LONGEST_STRING)).min(jobs.len());
            let start = random.below(jobs.len() - length + 1);
            self.removed.extend(jobs.drain(start..start + length));
            self.retime(machine);
            machine = self.removed.get(random.below(self.removed.len())).map_or(
                random.below(self.queues.len()),
                |&job| {
                    let choices = &self.choices[job as usize];
                    let among = 1 + random.below(choices.len());
                    choices[random.below(among)].machine
                },
            );
        }
        random.shuffle(&mut self.removed);
    }

    /// Puts a job at its cheapest place, and returns how many it looked at.
    fn place(&mut self, job: u32) -> usize {
        let family = self.family_of[job as usize];
        let edge = self.width - 1;
        let mut best = (i64::MAX, 0, 0, 0);
        let mut places = 0;
        for &Choice { machine, time } in &self.choices[job as usize] {
            let Queue { jobs, end } = &self.queues[machine];
            // Skip a machine that is too costly even without setups. Inserting a job seldom
            // shortens the setups by much.
            if self.cost_of(end + time) - self.cost_of(*end) >= best.0 {
                continue;
            }
            let setups = &self.setups[machine];
            let mut before = edge;
            let mut least = (i64::MAX, 0);
            for (place, after) in
                jobs.iter().map(|&other| self.family_of[other as usize]).chain([edge]).enumerate()
            {
                let added = setups[before * self.width + family]
                    + setups[family * self.width + after]
                    - setups[before * self.width + after];
                least = if added < least.0 { (added, place) } else { least };
                before = after;
            }
            places += jobs.len() + 1;
            let new_end = end + time + least.0;
            best =
                best.min((self.cost_of(new_end) - self.cost_of(*end), machine, least.1, new_end));
        }
        let (_, machine, place, end) = best;
        self.save(machine);
        self.queues[machine].jobs.insert(place, job);
        self.queues[machine].end = end;
        places
    }

    fn sequence(&self) -> Sequence {
        let steps = self
            .queues
            .iter()
            .zip(0..)
            .flat_map(|(queue, machine)| queue.jobs.iter().map(move |&job| (job, machine)));
        let (jobs, machines) = steps.unzip();
        Sequence::of_operations(jobs, machines)
    }

    fn step(&mut self, search: &mut Search<JobShop>, temperature: f64) -> Result<(), BudgetEnded> {
        let threshold = metropolis::threshold(self.cost(), temperature, &mut search.random);
        self.changed.clear();
        self.removed.clear();
        self.ruin(&mut search.random);
        let mut places = 1;
        while let Some(job) = self.removed.pop() {
            places += self.place(job);
        }
        search.ledger.spend(places)?;
        if self.makespan() <= self.target {
            self.target = self.makespan() - 1;
            search
                .problem
                .solution(&self.sequence())
                .map(|solution| search.try_evaluate(&solution))
                .transpose()?;
        } else if self.cost() > threshold {
            self.changed.iter().for_each(|&machine| {
                std::mem::swap(&mut self.queues[machine], &mut self.saved[machine])
            });
        }
        Ok(())
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        start: &Sequence,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        self.queues.iter_mut().for_each(|queue| queue.jobs.clear());
        start
            .jobs()
            .iter()
            .zip(start.machines())
            .for_each(|(&job, &machine)| self.queues[machine as usize].jobs.push(job));
        (0..self.queues.len()).for_each(|machine| self.retime(machine));
        self.target = self.makespan() - 1;
        let mean_time = self.queues.iter().map(|queue| queue.end as f64).sum::<f64>()
            / self.choices.len() as f64;
        for (temperature, evaluations) in cooling::levels(INITIAL_TEMPERATURE * mean_time, effort) {
            let end = search.spent() + evaluations;
            while search.spent() < end {
                self.step(search, temperature)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::generate::{self, Feature, SetupClass};

    use super::*;

    #[test]
    fn each_queue_ends_when_its_machine_does_in_the_plain_schedule() {
        for seed in 0..60 {
            let shop = generate::job_shop(12, 3, 1, 2, seed).unwrap();
            let instance =
                generate::with_features(&shop, &[Feature::Setups], 4, SetupClass::Medium, seed)
                    .unwrap();
            let mut search = RuinAndRecreate::new(&instance).unwrap();
            let mut random = Random::new(seed);
            search.removed.extend(0..12);
            for _ in 0..10 {
                while let Some(job) = search.removed.pop() {
                    search.place(job);
                }
                let mut ends = [0; 3];
                for slot in instance.schedule(&search.sequence()).unwrap() {
                    ends[slot.machine] = slot.end;
                }
                assert_eq!(Vec::from_iter(search.queues.iter().map(|queue| queue.end)), ends);
                search.ruin(&mut random);
            }
        }
    }
}
