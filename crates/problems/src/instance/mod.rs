//! An instance holds checked data with the user's names and units. It also computes the schedule and
//! the objective values of a sequence in the plainest way, as the reference for the fast models.

mod calendar;
mod features;
pub mod generate;
mod kind;
mod labels;
mod modes;
mod objective;
mod schedule;
pub mod taillard;
mod time_spent;
mod validation;
mod violation;

use std::str::FromStr;

use itertools::Itertools;

pub use self::calendar::{Calendar, Span};
pub(crate) use self::features::Assemblies;
pub use self::features::Features;
pub use self::kind::ProblemKind;
pub use self::labels::JobLabels;
use self::labels::Labels;
pub(crate) use self::modes::JointCalendars;
pub use self::modes::{Mode, OperationRules};
pub use self::objective::Objective;
pub(crate) use self::schedule::no_wait_delay;
pub use self::schedule::{Sequence, Slot};
pub use self::time_spent::TimeSpent;
pub use self::violation::Miss;
use crate::{Error, limits};

/// What every model knows of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// The user's name for it.
    pub name: String,
    /// When it should end. A job with no due date is never late.
    pub due: Option<i64>,
    /// Its factor in weighted objectives.
    pub weight: i64,
}

impl Job {
    /// A job.
    pub fn new(name: impl Into<String>, due: Option<i64>, weight: i64) -> Self {
        Self { name: name.into(), due, weight }
    }
}

/// A machine that can do an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The machine's index.
    pub machine: usize,
    /// How long the operation takes on it.
    pub time: i64,
}

/// The processing data of an instance. The outer lists follow the order of the jobs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shop {
    /// See [`ProblemKind::SingleMachine`].
    SingleMachine {
        /// The names of the families.
        families: Vec<String>,
        /// The index of each job's family.
        family_of: Vec<usize>,
        /// Each job's time.
        processing: Vec<i64>,
        /// `setups[from][to]`, with zeros on the diagonal.
        setups: Vec<Vec<i64>>,
    },
    /// See [`ProblemKind::FlowShop`].
    FlowShop {
        /// `times[job][machine]`.
        times: Vec<Vec<i64>>,
        /// Whether a job may not wait between machines.
        no_wait: bool,
    },
    /// See [`ProblemKind::FlexibleJobShop`].
    JobShop {
        /// `operations[job][operation]` lists the machines that can do it.
        operations: Vec<Vec<Vec<Choice>>>,
    },
}

/// How the exact integers inside relate to the user's numbers: 1.25 is 125 with two decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Units {
    /// Decimal places of times and due dates.
    pub time_decimals: u32,
    /// Decimal places of weights.
    pub weight_decimals: u32,
    /// Decimal places of rates.
    pub rate_decimals: u32,
}

impl Units {
    /// Units with the given decimal places.
    pub fn new(time_decimals: u32, weight_decimals: u32) -> Self {
        Self { time_decimals, weight_decimals, rate_decimals: 0 }
    }

    /// A time in the user's units.
    pub fn time(self, time: i64) -> f64 {
        time as f64 / 10u64.pow(self.time_decimals) as f64
    }
}

/// A rule for due dates: ⌊β × the sum of the mean times of the job's operations⌋.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DueFactor {
    /// β = jobs × machines / 1000 + 0.5.
    Tight,
    /// One more than tight.
    Loose,
    /// A given β.
    Fixed(f64),
}

impl FromStr for DueFactor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match (text, text.parse::<f64>()) {
            ("tight", _) => Ok(Self::Tight),
            ("loose", _) => Ok(Self::Loose),
            (_, Ok(factor)) if factor.is_finite() && factor >= 0.0 => Ok(Self::Fixed(factor)),
            _ => Err(Error::new(
                format!("`{text}` is not a due factor"),
                "use tight, loose or a number from 0 up, such as 1.5",
            )),
        }
    }
}

/// A checked scheduling instance: no objective value of it can overflow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    name: String,
    jobs: Vec<Job>,
    machines: Vec<String>,
    shop: Shop,
    units: Units,
    features: Features,
    labels: Labels,
}

impl Instance {
    /// Checks the parts against each other and against the [`limits`].
    pub fn new(
        name: impl Into<String>,
        jobs: Vec<Job>,
        machines: Vec<String>,
        shop: Shop,
        units: Units,
    ) -> Result<Self, Error> {
        Self::with_features(name, jobs, machines, shop, units, Features::default())
    }

    /// As [`new`](Self::new), for a real shop.
    pub fn with_features(
        name: impl Into<String>,
        jobs: Vec<Job>,
        machines: Vec<String>,
        shop: Shop,
        units: Units,
        features: Features,
    ) -> Result<Self, Error> {
        Self::with_labels(name, jobs, machines, shop, units, features, Vec::new())
    }

    /// As [`with_features`](Self::with_features), with the user's own words for each job.
    #[doc(hidden)]
    pub fn with_labels(
        name: impl Into<String>,
        jobs: Vec<Job>,
        machines: Vec<String>,
        shop: Shop,
        units: Units,
        features: Features,
        labels: Vec<JobLabels>,
    ) -> Result<Self, Error> {
        let labels = Labels(labels);
        let mut instance =
            Self { name: name.into(), jobs, machines, shop, units, features, labels };
        validation::check_feature_lists(&instance)?;
        instance.tidy_features();
        instance.tidy_modes();
        validation::check(&instance)?;
        instance.drop_impossible_modes()?;
        validation::check_pins(&instance)?;
        Ok(instance)
    }

    /// An instance whose jobs and machines count from 1, with no due dates and weights of 1.
    pub fn numbered(name: impl Into<String>, shop: Shop) -> Result<Self, Error> {
        let (jobs, machines) = match &shop {
            Shop::SingleMachine { processing, .. } => (processing.len(), 1),
            Shop::FlowShop { times, .. } => (times.len(), times.first().map_or(0, Vec::len)),
            Shop::JobShop { operations } => {
                let highest =
                    operations.iter().flatten().flatten().map(|choice| choice.machine).max();
                (operations.len(), highest.map_or(0, |machine| machine.min(limits::MACHINES) + 1))
            }
        };
        let jobs = (1..=jobs).map(|job| Job::new(job.to_string(), None, 1)).collect();
        Self::new(
            name,
            jobs,
            (1..=machines).map(|machine| machine.to_string()).collect(),
            shop,
            Units::default(),
        )
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its jobs.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The names of its machines.
    pub fn machines(&self) -> &[String] {
        &self.machines
    }

    /// Its processing data.
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// What it has beyond the textbook's model.
    pub fn features(&self) -> &Features {
        &self.features
    }

    /// The scale of its numbers.
    pub fn units(&self) -> Units {
        self.units
    }

    /// Its shop model.
    pub fn kind(&self) -> ProblemKind {
        match self.shop {
            Shop::SingleMachine { .. } => ProblemKind::SingleMachine,
            Shop::FlowShop { no_wait: false, .. } => ProblemKind::FlowShop,
            Shop::FlowShop { no_wait: true, .. } => ProblemKind::NoWaitFlowShop,
            Shop::JobShop { .. } => ProblemKind::FlexibleJobShop,
        }
    }

    /// The number of operations of all jobs.
    pub fn operation_count(&self) -> usize {
        match &self.shop {
            Shop::JobShop { operations } => operations.iter().map(Vec::len).sum(),
            _ => {
                self.jobs.len() * self.machines.len()
                    - self.features.skips.iter().map(Vec::len).sum::<usize>()
            }
        }
    }

    /// Whether any job has a due date.
    pub fn has_due_dates(&self) -> bool {
        self.jobs.iter().any(|job| job.due.is_some())
    }

    /// The same instance under another name.
    pub fn renamed(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same data as another problem. The two flow shops turn into each other, and either
    /// into a job shop.
    pub fn into_kind(mut self, kind: ProblemKind) -> Result<Self, Error> {
        let present = self.kind();
        match (&mut self.shop, kind) {
            _ if present == kind => return Ok(self),
            (
                Shop::FlowShop { no_wait, .. },
                ProblemKind::FlowShop | ProblemKind::NoWaitFlowShop,
            ) => *no_wait = !*no_wait,
            (Shop::FlowShop { .. }, ProblemKind::FlexibleJobShop) => {
                self.shop = Shop::JobShop {
                    operations: (0..self.jobs.len()).map(|job| self.route(job)).collect(),
                };
                self.features.skips.clear();
            }
            _ => {
                return Err(Error::new(
                    format!("`{}` holds a {present}, which cannot be read as a {kind}", self.name),
                    format!("leave the problem out, or ask for {present}"),
                ));
            }
        }
        validation::check(&self).map(|()| self)
    }

    /// The same instance with every due date set by a rule, from the job's release.
    pub fn with_due_factor(mut self, rule: DueFactor) -> Result<Self, Error> {
        let tight = (self.jobs.len() * self.machines.len()) as f64 / 1000.0 + 0.5;
        let factor = match rule {
            DueFactor::Tight => tight,
            DueFactor::Loose => tight + 1.0,
            DueFactor::Fixed(factor) => factor,
        };
        for job in 0..self.jobs.len() {
            // The nudge keeps a whole product from being rounded to just below itself.
            self.jobs[job].due = Some(
                ((factor * self.work(job) * (1.0 + 1e-14)).floor() as i64)
                    .saturating_add(self.release(job)),
            );
        }
        validation::check(&self).map(|()| self)
    }

    /// The objectives used when none are named. Without due dates a single machine takes weighted
    /// flow time in place of weighted tardiness. A real shop takes lateness and setups where it has them,
    /// or lateness and moved operations after a previous plan.
    pub fn default_objectives(&self) -> Vec<Objective> {
        if !self.features.is_empty() {
            return vec![
                if self.has_due_dates() {
                    Objective::WeightedTardiness
                } else {
                    Objective::Makespan
                },
                if !self.features.previous.is_empty() {
                    Objective::MovedOperations
                } else if self.has_setups() {
                    Objective::TotalSetupTime
                } else {
                    Objective::TotalFlowTime
                },
            ];
        }
        let second = match (&self.shop, self.has_due_dates()) {
            (Shop::SingleMachine { .. }, true) => Objective::WeightedTardiness,
            (Shop::SingleMachine { .. }, false) => Objective::WeightedFlowTime,
            (Shop::FlowShop { .. }, _) => Objective::TotalFlowTime,
            (Shop::JobShop { .. }, true) => Objective::TotalTardiness,
            (Shop::JobShop { .. }, false) => Objective::TotalWorkload,
        };
        vec![Objective::Makespan, second]
    }

    /// Whether the objectives can be measured on this instance.
    pub fn check_objectives(&self, objectives: &[Objective]) -> Result<(), Error> {
        validation::check_objectives(self, objectives)
    }

    /// An objective's exact inner value in the user's units.
    pub fn user_value(&self, objective: Objective, value: i64) -> f64 {
        let Units { time_decimals, weight_decimals, rate_decimals } = self.units;
        let divisor = match objective {
            Objective::TardyJobs | Objective::MovedOperations => 1,
            Objective::MachineCost => 10u64.pow(time_decimals + rate_decimals),
            Objective::MeanFlowTime => 10u64.pow(time_decimals) * self.jobs.len() as u64,
            _ if objective.is_weighted() => 10u64.pow(time_decimals + weight_decimals),
            _ => 10u64.pow(time_decimals),
        };
        value as f64 / divisor as f64
    }

    /// A job's total time, taking the mean over the machines that can do an operation.
    pub(crate) fn work(&self, job: usize) -> f64 {
        match &self.shop {
            Shop::SingleMachine { processing, .. } => processing[job] as f64,
            Shop::FlowShop { times, .. } => times[job].iter().sum::<i64>() as f64,
            Shop::JobShop { operations } => operations[job]
                .iter()
                .map(|choices| {
                    choices.iter().map(|choice| choice.time as f64).sum::<f64>()
                        / choices.len() as f64
                })
                .sum(),
        }
    }

    /// The job orders of the dispatching rules: earliest due date, shortest time, longest time and
    /// least slack. Without due dates, the middle two. With releases, also first come, first served.
    pub(crate) fn rule_orders(&self) -> Vec<Vec<u32>> {
        let work: Vec<f64> = (0..self.jobs.len()).map(|job| self.work(job)).collect();
        let due = |job: usize| self.jobs[job].due.map_or(f64::INFINITY, |due| due as f64);
        let by = |key: &dyn Fn(usize) -> f64| {
            (0..work.len() as u32)
                .sorted_by(|&a, &b| key(a as usize).total_cmp(&key(b as usize)))
                .collect()
        };
        let shortest = by(&|job| work[job]);
        let longest = by(&|job| -work[job]);
        let mut orders = match self.has_due_dates() {
            true => vec![by(&due), shortest, longest, by(&|job| due(job) - work[job])],
            false => vec![shortest, longest],
        };
        orders.extend(
            (!self.features.releases.is_empty()).then(|| by(&|job| self.release(job) as f64)),
        );
        orders
    }
}
