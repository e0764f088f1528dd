//! From a solution to start and end times. This is the plain road, apart from the fast models.

use crate::{Error, Instance, Objective, Shop};

/// A solution of any model, by indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    jobs: Vec<u32>,
    machines: Vec<u32>,
}

impl Sequence {
    /// A job shop solution: a job for each operation in turn, and that operation's machine.
    pub fn of_operations(jobs: Vec<u32>, machines: Vec<u32>) -> Self {
        Self { jobs, machines }
    }

    /// The jobs in order. In a job shop a job appears once for each of its operations.
    pub fn jobs(&self) -> &[u32] {
        &self.jobs
    }

    /// In a job shop, the machine that goes with each of [`jobs`](Self::jobs). Otherwise empty.
    pub fn machines(&self) -> &[u32] {
        &self.machines
    }
}

impl From<Vec<u32>> for Sequence {
    fn from(jobs: Vec<u32>) -> Self {
        Self { jobs, machines: Vec::new() }
    }
}

/// One operation of a schedule, by indices and in the instance's inner time unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The job.
    pub job: usize,
    /// Which of the job's operations it is.
    pub operation: usize,
    /// The machine.
    pub machine: usize,
    /// The length of the setup that ends at `start`.
    pub setup: i64,
    /// When processing begins.
    pub start: i64,
    /// When processing ends.
    pub end: i64,
}

/// How long after the start of `first` the job `next` can start and never wait.
pub(crate) fn no_wait_delay(first: &[i64], next: &[i64]) -> i64 {
    let (mut lead, mut delay) = (0, 0);
    for (first, next) in first.iter().zip(next) {
        lead += first;
        delay = delay.max(lead);
        lead -= next;
    }
    delay
}

impl Instance {
    /// The earliest schedule that keeps a sequence.
    pub fn schedule(&self, sequence: &Sequence) -> Result<Vec<Slot>, Error> {
        self.check_sequence(sequence)?;
        let mut job_free = vec![0; self.jobs().len()];
        let mut machine_free = vec![0; self.machines().len()];
        let mut next_operation = vec![0; self.jobs().len()];
        let mut slots = Vec::with_capacity(self.operation_count());
        let (mut previous, mut release): (Option<usize>, i64) = (None, 0);
        for (position, job) in sequence.jobs.iter().map(|&job| job as usize).enumerate() {
            let operation = next_operation[job];
            let mut place = |machine: usize, release: i64, setup: i64, time: i64| {
                let start = release.max(job_free[job]).max(machine_free[machine] + setup);
                slots.push(Slot {
                    job,
                    operation: next_operation[job],
                    machine,
                    setup,
                    start,
                    end: start + time,
                });
                job_free[job] = start + time;
                machine_free[machine] = start + time;
                next_operation[job] += 1;
            };
            match self.shop() {
                Shop::SingleMachine { family_of, processing, setups, .. } => {
                    let setup =
                        previous.map_or(0, |previous| setups[family_of[previous]][family_of[job]]);
                    place(0, 0, setup, processing[job]);
                }
                Shop::FlowShop { times, no_wait } => {
                    release += previous
                        .filter(|_| *no_wait)
                        .map_or(0, |previous| no_wait_delay(&times[previous], &times[job]));
                    times[job]
                        .iter()
                        .enumerate()
                        .for_each(|(machine, &time)| place(machine, release, 0, time));
                }
                Shop::JobShop { operations } => {
                    let choices = &operations[job][operation];
                    let machine = sequence.machines[position] as usize;
                    let choice = choices
                        .iter()
                        .find(|choice| choice.machine == machine)
                        .ok_or_else(|| {
                            let allowed: Vec<&str> = choices
                                .iter()
                                .map(|choice| self.machines()[choice.machine].as_str())
                                .collect();
                            Error::new(
                                format!(
                                    "operation {} of job `{}` cannot run on that machine",
                                    operation + 1,
                                    self.jobs()[job].name
                                ),
                                format!("use one of {}", allowed.join(", ")),
                            )
                        })?;
                    place(machine, 0, 0, choice.time);
                }
            }
            previous = Some(job);
        }
        Ok(slots)
    }

    /// The exact inner values of a sequence. See [`user_value`](Self::user_value).
    pub fn values(&self, objectives: &[Objective], sequence: &Sequence) -> Result<Vec<i64>, Error> {
        self.check_objectives(objectives)?;
        let mut ends = vec![0; self.jobs().len()];
        let mut loads = vec![0; self.machines().len()];
        for slot in self.schedule(sequence)? {
            ends[slot.job] = slot.end;
            loads[slot.machine] += slot.end - slot.start;
        }
        let value = |&objective: &Objective| {
            let parts = self
                .jobs()
                .iter()
                .zip(&ends)
                .map(|(job, &end)| objective.of_job(end, job.due, job.weight));
            match objective {
                Objective::TotalWorkload => loads.iter().sum(),
                Objective::MaxWorkload => loads.iter().copied().fold(0, i64::max),
                Objective::Makespan | Objective::MaxTardiness => parts.fold(0, i64::max),
                _ => parts.sum(),
            }
        };
        Ok(objectives.iter().map(value).collect())
    }

    fn check_sequence(&self, sequence: &Sequence) -> Result<(), Error> {
        let routes = match self.shop() {
            Shop::JobShop { operations } => Some(operations),
            _ => None,
        };
        let fix = if routes.is_some() {
            "name each job once for each of its operations, with a machine"
        } else {
            "name every job exactly once"
        };
        let mut counts = vec![0; self.jobs().len()];
        for &job in &sequence.jobs {
            *counts.get_mut(job as usize).ok_or_else(|| {
                Error::new("the sequence holds a job that does not exist", fix)
            })? += 1;
        }
        for (job, &count) in counts.iter().enumerate() {
            let name = &self.jobs()[job].name;
            let expected = routes.map_or(1, |routes| routes[job].len());
            if count == 0 {
                return Err(Error::new(format!("job `{name}` is missing from the sequence"), fix));
            }
            if count != expected {
                return Err(Error::new(
                    format!("the sequence names job `{name}` {count} times, not {expected}"),
                    fix,
                ));
            }
        }
        if sequence.machines.len() != routes.map_or(0, |_| sequence.jobs.len()) {
            return Err(Error::new(
                "the machines of the sequence do not match its operations",
                fix,
            ));
        }
        Ok(())
    }
}
