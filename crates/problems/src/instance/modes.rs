//! What a job shop's operations can ask for beyond a machine and a time.

use std::collections::HashMap;

use itertools::Itertools;

use crate::{Calendar, Choice, Error, Instance, Shop};

/// What a mode has beside its machine and its time, which are its [`Choice`].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Mode {
    /// The people and tools that it holds from its start to its end.
    pub resources: Vec<usize>,
    /// Its cost for each unit of time in work, in place of the machine's.
    pub rate: Option<i64>,
}

/// The rules of one operation of a job shop.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperationRules {
    /// One for each of the operation's choices, or none. With them, two choices may share a machine.
    pub modes: Vec<Mode>,
    /// It starts no earlier.
    pub release: i64,
    /// Whether it may not pause, so that it starts only when it fits whole.
    pub is_unbroken: bool,
    /// It must start at this time exactly.
    pub pin: Option<i64>,
}

static NO_RULES: OperationRules =
    OperationRules { modes: Vec::new(), release: 0, is_unbroken: false, pin: None };
static PLAIN_MODE: Mode = Mode { resources: Vec::new(), rate: None };

/// The times at which a machine and some resources are all open. Each is worked out once.
#[derive(Default)]
pub(crate) struct JointCalendars(HashMap<Vec<usize>, Option<Calendar>>);

impl JointCalendars {
    /// It is `None` if they are never all open.
    pub(crate) fn of(
        &mut self,
        instance: &Instance,
        machine: usize,
        resources: &[usize],
    ) -> Result<Option<&Calendar>, Error> {
        let features = instance.features();
        let limiting = resources.iter().copied().filter(|&resource| {
            features.resource_calendars.get(resource).is_some_and(|own| *own != Calendar::default())
        });
        let key = [machine].into_iter().chain(limiting).collect_vec();
        if !self.0.contains_key(&key) {
            let own = key[1..].iter().map(|&resource| &features.resource_calendars[resource]);
            let joint = Calendar::intersection(
                &features.calendars.get(machine).into_iter().chain(own).collect_vec(),
            );
            let joint = joint.map_err(|error| Error {
                cause: format!(
                    "for {}, {}",
                    instance.crew_in_words(machine, resources),
                    error.cause
                ),
                ..error
            })?;
            self.0.insert(key.clone(), joint);
        }
        Ok(self.0[&key].as_ref())
    }
}

impl Instance {
    /// The rules of a job's operation, which are the default ones unless its shop has any.
    pub fn rules(&self, job: usize, operation: usize) -> &OperationRules {
        self.features
            .operations
            .get(job)
            .and_then(|rules| rules.get(operation))
            .unwrap_or(&NO_RULES)
    }

    /// The resources and the rate of one of an operation's choices.
    pub fn mode(&self, job: usize, operation: usize, choice: usize) -> &Mode {
        self.rules(job, operation).modes.get(choice).unwrap_or(&PLAIN_MODE)
    }

    /// When a job must end.
    pub fn deadline(&self, job: usize) -> Option<i64> {
        self.features.deadlines.get(job).copied().flatten()
    }

    /// Whether a sequence can miss a deadline or a pin.
    pub fn is_constrained(&self) -> bool {
        !self.features.deadlines.is_empty() || self.all_rules().any(|rules| rules.pin.is_some())
    }

    pub(crate) fn all_rules(&self) -> impl Iterator<Item = &OperationRules> {
        self.features.operations.iter().flatten()
    }

    /// A job shop's choices for an operation. Other shops have none.
    pub(crate) fn choices(&self, job: usize, operation: usize) -> &[Choice] {
        match &self.shop {
            Shop::JobShop { operations } => &operations[job][operation],
            _ => &[],
        }
    }

    /// As in "`Mill` with `Ann` and `Jig`".
    pub(crate) fn crew_in_words(&self, machine: usize, resources: &[usize]) -> String {
        let names = resources
            .iter()
            .map(|&resource| format!("`{}`", self.features.resources[resource]))
            .join(" and ");
        let with = if names.is_empty() { "" } else { " with " };
        format!("`{}`{with}{names}", self.machines[machine])
    }

    /// Keeps the modes of each operation that pass a test, in the order of their machines.
    fn keep_modes(&mut self, mut keep: impl FnMut([usize; 3]) -> bool) {
        let Shop::JobShop { operations } = &mut self.shop else { return };
        for (job, route) in operations.iter_mut().enumerate() {
            for (operation, choices) in route.iter_mut().enumerate() {
                let kept = (0..choices.len()).filter(|&choice| keep([job, operation, choice]));
                let kept = kept.sorted_by_key(|&choice| choices[choice].machine).collect_vec();
                *choices = kept.iter().map(|&choice| choices[choice]).collect();
                let rules = self
                    .features
                    .operations
                    .get_mut(job)
                    .and_then(|rules| rules.get_mut(operation));
                if let Some(modes) =
                    rules.map(|rules| &mut rules.modes).filter(|modes| !modes.is_empty())
                {
                    *modes =
                        kept.iter().map(|&choice| std::mem::take(&mut modes[choice])).collect();
                }
            }
        }
    }

    /// Sorts the modes, so that results do not depend on the order in which a file lists the
    /// machines, and removes rules that say nothing.
    pub(super) fn tidy_modes(&mut self) {
        let Shop::JobShop { operations } = &mut self.shop else { return };
        if self.features.operations.is_empty() {
            return operations
                .iter_mut()
                .flatten()
                .for_each(|choices| choices.sort_by_key(|choice| choice.machine));
        }
        for (rules, route) in self.features.operations.iter_mut().zip(&*operations) {
            for (rules, choices) in rules.iter_mut().zip(route) {
                for mode in &mut rules.modes {
                    mode.resources.sort_unstable();
                    mode.resources.dedup();
                }
                let are_plain = rules.modes.iter().all(|mode| *mode == PLAIN_MODE);
                if are_plain && choices.iter().map(|choice| choice.machine).all_unique() {
                    rules.modes.clear();
                }
            }
            if rules.iter().all(|rules| *rules == NO_RULES) {
                rules.clear();
            }
        }
        if self.features.operations.iter().all(Vec::is_empty) {
            self.features.operations.clear();
        }
        self.keep_modes(|_| true);
    }

    /// Why work in a mode could never end, if it could not.
    fn obstacle(
        &self,
        [job, operation, choice]: [usize; 3],
        calendars: &mut JointCalendars,
    ) -> Result<Option<Error>, Error> {
        let Choice { machine, time } = self.choices(job, operation)[choice];
        let resources = &self.mode(job, operation, choice).resources;
        let is_unbroken = self.rules(job, operation).is_unbroken;
        if resources.is_empty() && !is_unbroken {
            return Ok(None);
        }
        let crew = || self.crew_in_words(machine, resources);
        let (fault, fix) = match calendars
            .of(self, machine, resources)?
            .map(Calendar::longest_shift)
        {
            None => (
                format!("needs {}, and their calendars do not overlap", crew()),
                "correct the hours, or give it another machine or person",
            ),
            Some(Some(longest)) if is_unbroken && time > longest => {
                let [time, longest] = [time, longest].map(|time| self.units.time(time));
                (
                    format!(
                        "is unbroken and takes {time}, and the longest shift of {} is {longest}",
                        crew()
                    ),
                    "let it pause, or lengthen a shift",
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(
            Error::new(format!("{} {fault}", self.operation_in_words(job, operation)), fix)
                .at_job(job),
        ))
    }

    /// Removes the modes in which work could never end, such as a night machine with a day worker.
    /// An operation that has no other is an error.
    pub(super) fn drop_impossible_modes(&mut self) -> Result<(), Error> {
        let mut calendars = JointCalendars::default();
        let mut impossible = std::collections::HashSet::new();
        for (job, rules) in self.features.operations.iter().enumerate() {
            for operation in 0..rules.len() {
                let count = self.choices(job, operation).len();
                let mut obstacles = Vec::new();
                for choice in 0..count {
                    if let Some(error) = self.obstacle([job, operation, choice], &mut calendars)? {
                        impossible.insert([job, operation, choice]);
                        obstacles.push(error);
                    }
                }
                if obstacles.len() == count {
                    return Err(obstacles.swap_remove(0));
                }
            }
        }
        if !impossible.is_empty() {
            self.keep_modes(|mode| !impossible.contains(&mode));
            self.tidy_modes();
        }
        Ok(())
    }
}
