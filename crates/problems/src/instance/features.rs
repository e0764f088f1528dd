//! What real shops have beyond the textbook's models.

use crate::{Calendar, Choice, Instance, Mode, OperationRules, Shop};

/// A real shop's features. Each list is empty, or has an entry for every job or machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Features {
    /// By job: it starts no earlier, and its flow time counts from then.
    pub releases: Vec<i64>,
    /// By job of a job shop: the jobs that must end before it starts.
    pub after: Vec<Vec<usize>>,
    /// By job: the time on the clock after each of its operations but the last, or none.
    pub waits: Vec<Vec<i64>>,
    /// By job of a flow shop: the machines that it neither uses nor waits for.
    pub skips: Vec<Vec<usize>>,
    /// The names of the families. A single machine has these three lists in its [`Shop`].
    pub families: Vec<String>,
    /// By job: the index of its family.
    pub family_of: Vec<usize>,
    /// By machine: `[from][to]`, or nothing where it has no setups.
    pub setups: Vec<Vec<Vec<i64>>>,
    /// By machine: the family that it is set up for at time 0.
    pub initial: Vec<Option<usize>>,
    /// By machine: when it is open.
    pub calendars: Vec<Calendar>,
    /// By machine: its cost for each unit of time in work or setup.
    pub rates: Vec<i64>,
    /// The names of a job shop's people and tools. Each serves one operation at a time.
    pub resources: Vec<String>,
    /// By resource: when it is there.
    pub resource_calendars: Vec<Calendar>,
    /// By job of a job shop: when it must end.
    pub deadlines: Vec<Option<i64>>,
    /// By job of a job shop: the rules of each of its operations, or none.
    pub operations: Vec<Vec<OperationRules>>,
    /// The operations that every sequence begins with, as a job for each in turn. Each has one mode.
    #[doc(hidden)]
    pub frozen: Vec<usize>,
    /// By machine: the operations that the previous plan had there, in their order, each as a job and
    /// its operation. Further lists are those of machines that are gone.
    #[doc(hidden)]
    pub previous: Vec<Vec<(usize, usize)>>,
    /// The operations of `previous` in the order of that plan's sequence, each with the mode that it had, or
    /// nothing. With it, a search also starts from the same people and tools, in the same order.
    #[doc(hidden)]
    pub previous_modes: Vec<((usize, usize), Mode)>,
}

/// One of the features that a shop can have.
#[derive(Clone, Copy)]
enum Kind {
    Releases,
    Setups,
    Calendars,
    Waits,
    Assemblies,
    Skips,
    Rates,
    Resources,
    Speeds,
    OperationReleases,
    Unbroken,
    Pins,
    Deadlines,
    Frozen,
    Previous,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Releases => "releases",
            Self::Setups => "setups",
            Self::Calendars => "calendars",
            Self::Waits => "waits",
            Self::Assemblies => "assemblies",
            Self::Skips => "skipped machines",
            Self::Rates => "rates",
            Self::Resources => "resources",
            Self::Speeds => "modes",
            Self::OperationReleases => "releases of operations",
            Self::Unbroken => "unbroken operations",
            Self::Pins => "pins",
            Self::Deadlines => "deadlines",
            Self::Frozen => "frozen operations",
            Self::Previous => "a previous plan",
        }
    }

    fn needs_job_shop(self) -> bool {
        !matches!(
            self,
            Self::Releases
                | Self::Setups
                | Self::Calendars
                | Self::Waits
                | Self::Skips
                | Self::Rates
        )
    }
}

fn clear_if<T>(list: &mut Vec<T>, is_idle: impl Fn(&T) -> bool) {
    if list.iter().all(is_idle) {
        list.clear();
    }
}

impl Features {
    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The names of the features that are present, for use in messages.
    pub fn names(&self) -> Vec<&'static str> {
        self.kinds().map(Kind::name).collect()
    }

    /// Whether setups are the only feature that can delay an operation.
    #[doc(hidden)]
    pub fn only_setups_delay(&self) -> bool {
        self.kinds().all(|kind| matches!(kind, Kind::Setups | Kind::Rates))
    }

    /// Whether there are resources, and no other feature can delay an operation.
    #[doc(hidden)]
    pub fn only_resources_delay(&self) -> bool {
        !self.resources.is_empty()
            && self.kinds().all(|kind| matches!(kind, Kind::Resources | Kind::Speeds | Kind::Rates))
    }

    /// The name of a feature that only a job shop can have, if there is one.
    #[doc(hidden)]
    pub fn needing_job_shop(&self) -> Option<&'static str> {
        self.kinds().find(|kind| kind.needs_job_shop()).map(Kind::name)
    }

    fn kinds(&self) -> impl Iterator<Item = Kind> {
        let lacks = |has: fn(&OperationRules) -> bool| !self.operations.iter().flatten().any(has);
        let has_speeds = |rules: &OperationRules| {
            let modes = &rules.modes;
            modes.iter().any(|mode| mode.rate.is_some())
                || (!modes.is_empty() && modes.iter().all(|mode| mode.resources.is_empty()))
        };
        let absences = [
            (Kind::Releases, self.releases.is_empty()),
            (Kind::Setups, self.setups.is_empty() && self.initial.is_empty()),
            (Kind::Calendars, self.calendars.is_empty()),
            (Kind::Waits, self.waits.is_empty()),
            (Kind::Assemblies, self.after.is_empty()),
            (Kind::Skips, self.skips.is_empty()),
            (Kind::Rates, self.rates.is_empty()),
            (Kind::Resources, self.resources.is_empty()),
            (Kind::Speeds, lacks(has_speeds)),
            (Kind::OperationReleases, lacks(|rules| rules.release != 0)),
            (Kind::Unbroken, lacks(|rules| rules.is_unbroken)),
            (Kind::Pins, lacks(|rules| rules.pin.is_some())),
            (Kind::Deadlines, self.deadlines.is_empty()),
            (Kind::Frozen, self.frozen.is_empty()),
            (Kind::Previous, self.previous.is_empty()),
        ];
        absences.into_iter().filter(|(_, is_absent)| !is_absent).map(|(kind, _)| kind)
    }
}

impl Instance {
    /// Removes features that have no effect, such as releases that are all 0. A shop that is left
    /// with none gets the faster models of the textbook problems.
    pub(super) fn tidy_features(&mut self) {
        let features = &mut self.features;
        clear_if(&mut features.releases, |&release| release == 0);
        for list in features.after.iter_mut().chain(&mut features.skips) {
            list.sort_unstable();
            list.dedup();
        }
        clear_if(&mut features.after, Vec::is_empty);
        clear_if(&mut features.skips, Vec::is_empty);
        features.waits.iter_mut().for_each(|waits| clear_if(waits, |&wait| wait == 0));
        clear_if(&mut features.waits, Vec::is_empty);
        features
            .setups
            .iter_mut()
            .for_each(|table| clear_if(table, |row| row.iter().all(|&time| time == 0)));
        clear_if(&mut features.setups, Vec::is_empty);
        if features.setups.is_empty() {
            features.families.clear();
            features.family_of.clear();
        }
        clear_if(&mut features.calendars, |calendar| *calendar == Calendar::default());
        clear_if(&mut features.rates, |&rate| rate == 0);
        clear_if(&mut features.resource_calendars, |calendar| *calendar == Calendar::default());
        clear_if(&mut features.deadlines, Option::is_none);
        for machine in 0..self.features.initial.len() {
            if self.setups_on(machine).iter().flatten().all(|&time| time == 0) {
                self.features.initial[machine] = None;
            }
        }
        clear_if(&mut self.features.initial, Option::is_none);
    }

    /// The names of the families, if setups depend on any.
    pub fn families(&self) -> &[String] {
        match self.shop() {
            Shop::SingleMachine { families, .. } => families,
            _ => &self.features.families,
        }
    }

    /// The index of each job's family, or nothing.
    pub fn family_of(&self) -> &[usize] {
        match self.shop() {
            Shop::SingleMachine { family_of, .. } => family_of,
            _ => &self.features.family_of,
        }
    }

    /// A machine's setups as `[from][to]`, or nothing.
    pub fn setups_on(&self, machine: usize) -> &[Vec<i64>] {
        match self.shop() {
            Shop::SingleMachine { setups, .. } => setups,
            _ => self.features.setups.get(machine).map_or(&[], Vec::as_slice),
        }
    }

    /// Whether any setup takes time.
    pub fn has_setups(&self) -> bool {
        (0..self.machines().len())
            .any(|machine| self.setups_on(machine).iter().flatten().any(|&time| time > 0))
    }

    /// A job's operations on any model, each with the machines that can do it.
    pub fn route(&self, job: usize) -> Vec<Vec<Choice>> {
        match self.shop() {
            Shop::SingleMachine { processing, .. } => {
                vec![vec![Choice { machine: 0, time: processing[job] }]]
            }
            Shop::FlowShop { times, .. } => {
                let visits =
                    times[job].iter().enumerate().filter(|visit| !self.skips(job, visit.0));
                visits.map(|(machine, &time)| vec![Choice { machine, time }]).collect()
            }
            Shop::JobShop { operations } => operations[job].clone(),
        }
    }

    /// The number of a job's operations.
    pub fn operations_of(&self, job: usize) -> usize {
        match self.shop() {
            Shop::JobShop { operations } => operations[job].len(),
            _ => self.machines().len() - self.features.skips.get(job).map_or(0, Vec::len),
        }
    }

    /// When a job can start.
    pub fn release(&self, job: usize) -> i64 {
        self.features.releases.get(job).copied().unwrap_or(0)
    }

    /// The time that must pass after an operation of a job.
    pub fn wait(&self, job: usize, operation: usize) -> i64 {
        self.features.waits.get(job).and_then(|waits| waits.get(operation)).copied().unwrap_or(0)
    }

    /// The jobs that must end before a job starts.
    pub fn after(&self, job: usize) -> &[usize] {
        self.features.after.get(job).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn skips(&self, job: usize, machine: usize) -> bool {
        self.features.skips.get(job).is_some_and(|skips| skips.binary_search(&machine).is_ok())
    }

    pub(crate) fn rate(&self, machine: usize) -> i64 {
        self.features.rates.get(machine).copied().unwrap_or(0)
    }

    /// The jobs in their own order, except that each follows those that it waits for. Jobs on or
    /// behind a cycle are missing.
    pub fn assembly_order(&self) -> Vec<usize> {
        let jobs = self.jobs().len();
        Assemblies::new(self)
            .respect(0..jobs as u32, |_| 1)
            .into_iter()
            .map(|job| job as usize)
            .collect()
    }
}

/// The precedences between jobs. For each job, `parts` lists the jobs that must end before it
/// starts, and `users` lists the jobs that have it as a part.
#[derive(Clone, Debug)]
pub(crate) struct Assemblies {
    pub(crate) parts: Vec<Vec<usize>>,
    pub(crate) users: Vec<Vec<usize>>,
}

impl Assemblies {
    pub(crate) fn new(instance: &Instance) -> Self {
        let parts: Vec<Vec<usize>> =
            (0..instance.jobs().len()).map(|job| instance.after(job).to_vec()).collect();
        let mut users = vec![Vec::new(); parts.len()];
        for (job, parts) in parts.iter().enumerate() {
            parts.iter().for_each(|&part| users[part].push(job));
        }
        Self { parts, users }
    }

    /// Repairs an order in which each job appears `turns_of(job)` times. An appearance that comes
    /// too early is postponed until just after the last appearance of the job's parts.
    pub(crate) fn respect(
        &self,
        order: impl Iterator<Item = u32>,
        turns_of: impl Fn(usize) -> usize,
    ) -> Vec<u32> {
        let mut missing: Vec<usize> = self.parts.iter().map(Vec::len).collect();
        let mut held = vec![0; missing.len()];
        let mut taken = vec![0; missing.len()];
        let mut respecting = Vec::new();
        let mut due = Vec::new();
        for job in order.map(|job| job as usize) {
            if missing[job] > 0 {
                held[job] += 1;
            } else {
                due.push(job);
            }
            while let Some(job) = due.pop() {
                respecting.push(job as u32);
                taken[job] += 1;
                for &user in self.users[job].iter().filter(|_| taken[job] == turns_of(job)) {
                    missing[user] -= 1;
                    due.extend(std::iter::repeat_n(
                        user,
                        if missing[user] == 0 { held[user] } else { 0 },
                    ));
                }
            }
        }
        respecting
    }
}
