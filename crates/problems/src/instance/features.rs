//! What real shops have beyond the textbook's models.

use super::validation::{check_count, check_names, check_setups};
use crate::{Calendar, Choice, Error, Instance, ProblemKind, Shop, limits};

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

    /// Those that there are, in words.
    pub fn names(&self) -> Vec<&'static str> {
        let all = [
            ("releases", self.releases.is_empty()),
            ("setups", self.setups.is_empty() && self.initial.is_empty()),
            ("calendars", self.calendars.is_empty()),
            ("waits", self.waits.is_empty()),
            ("assemblies", self.after.is_empty()),
            ("skipped machines", self.skips.is_empty()),
            ("rates", self.rates.is_empty()),
        ];
        all.into_iter().filter(|feature| !feature.1).map(|feature| feature.0).collect()
    }
}

impl Instance {
    /// Drops what changes nothing, so that a shop with no real feature is the textbook's.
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

/// Who waits for whom.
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

    /// Holds a job's turns back until its parts have had all of theirs.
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

/// That the lists fit the instance, before anything indexes with them.
pub(super) fn check_shape(instance: &Instance) -> Result<(), Error> {
    let Features {
        releases,
        after,
        waits,
        skips,
        families,
        family_of,
        setups,
        initial,
        calendars,
        rates,
    } = &instance.features;
    let jobs = instance.jobs().len();
    let machines = instance.machines().len();
    let is_square = |table: &Vec<Vec<i64>>| {
        table.len() == families.len() && table.iter().all(|row| row.len() == table.len())
    };
    let fits = [releases.len(), after.len(), waits.len(), skips.len(), family_of.len()]
        .iter()
        .all(|length| [0, jobs].contains(length))
        && [setups.len(), initial.len(), calendars.len(), rates.len()]
            .iter()
            .all(|length| [0, machines].contains(length))
        && after.iter().flatten().all(|&job| job < jobs)
        && skips.iter().flatten().all(|&machine| machine < machines)
        && family_of.iter().all(|&family| family < families.len())
        && initial.iter().flatten().all(|&family| family < instance.families().len())
        && setups
            .iter()
            .all(|table| table.is_empty() || (is_square(table) && !family_of.is_empty()))
        && (setups.is_empty() || instance.kind() != ProblemKind::SingleMachine);
    fits.then_some(()).ok_or_else(|| {
        Error::new(
            "the features do not match the jobs, machines and families",
            "give each list an entry for every job or machine, or none",
        )
    })
}

pub(super) fn check(instance: &Instance) -> Result<(), Error> {
    let features = &instance.features;
    let kind = instance.kind();
    let lacking = match kind {
        ProblemKind::NoWaitFlowShop => features.names().first().copied(),
        _ if kind != ProblemKind::FlexibleJobShop && !features.after.is_empty() => {
            Some("assemblies")
        }
        _ => (kind != ProblemKind::FlowShop && !features.skips.is_empty())
            .then_some("skipped machines"),
    };
    if let Some(feature) = lacking {
        let other = if features.after.is_empty() {
            ProblemKind::FlowShop
        } else {
            ProblemKind::FlexibleJobShop
        };
        return Err(Error::new(
            format!("a {kind} cannot have {feature}"),
            format!("give the shop as a {other}"),
        ));
    }
    if !features.setups.is_empty() {
        check_count("families", features.families.len(), limits::FAMILIES)?;
        check_names("family", &features.families).map_err(|error| Error { job: None, ..error })?;
        check_count(
            "setup times",
            features.setups.iter().map(|table| table.len().pow(2)).sum(),
            limits::SETUP_TIMES,
        )?;
        features
            .setups
            .iter()
            .filter(|table| !table.is_empty())
            .try_for_each(|table| check_setups(&features.families, table))?;
    }
    if let Some(machine) = features.rates.iter().position(|&rate| rate < 0) {
        return Err(Error::new(
            format!("machine `{}` has a negative rate", instance.machines()[machine]),
            "use a rate of 0 or more",
        ));
    }
    (0..instance.jobs().len()).try_for_each(|job| check_job(instance, job))?;
    check_assemblies(instance)
}

fn check_job(instance: &Instance, job: usize) -> Result<(), Error> {
    let refuse = |fault: &str, fix: &str| {
        Err(Error::new(format!("job `{}` {fault}", instance.jobs()[job].name), fix).at_job(job))
    };
    let waits = instance.features.waits.get(job).map_or(&[][..], Vec::as_slice);
    let operations = instance.operations_of(job);
    if operations == 0 {
        return refuse("skips every machine", "give it a time on one");
    }
    if instance.release(job) < 0 || waits.iter().any(|&wait| wait < 0) {
        return refuse("has a negative release or wait", "use a time of 0 or more");
    }
    if !waits.is_empty() && waits.len() != operations - 1 {
        return refuse(
            &format!("has {} waits for {operations} operations", waits.len()),
            "give one after each operation but the last",
        );
    }
    Ok(())
}

fn check_assemblies(instance: &Instance) -> Result<(), Error> {
    if instance.features.after.is_empty() {
        return Ok(());
    }
    check_count(
        "links of `after`",
        instance.features.after.iter().map(Vec::len).sum(),
        limits::TIMES,
    )?;
    let mut is_stuck = vec![true; instance.jobs().len()];
    instance.assembly_order().into_iter().for_each(|job| is_stuck[job] = false);
    let Some(first) = is_stuck.iter().position(|&is_stuck| is_stuck) else { return Ok(()) };
    // Each stuck job waits for a stuck one, so a long enough walk ends on a cycle.
    let walk = |from: usize| {
        std::iter::successors(Some(from), |&job| {
            instance.after(job).iter().copied().find(|&part| is_stuck[part])
        })
    };
    let start = walk(first).nth(is_stuck.len()).unwrap_or(first);
    let length = walk(start).skip(1).position(|job| job == start).unwrap_or(0) + 2;
    let names: Vec<String> = walk(start)
        .take(length.min(12))
        .map(|job| format!("`{}`", instance.jobs()[job].name))
        .collect();
    Err(Error::new(
        format!("jobs wait for each other in a cycle: {}", names.join(" after ")),
        "correct one of these links",
    )
    .at_job(start))
}
