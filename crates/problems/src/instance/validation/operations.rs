//! Checks of modes, deadlines, pins and a previous plan.

use itertools::Itertools;

use super::lists::{check_count, check_names};
use crate::instance::modes::JointCalendars;
use crate::{Choice, Error, Features, Instance, Shop, limits};

/// Whether the lists have the right lengths and valid indices.
pub(super) fn lists_fit(instance: &Instance) -> bool {
    let Features { resources, resource_calendars, deadlines, operations, frozen, previous, .. } =
        &instance.features;
    let jobs = instance.jobs().len();
    let Shop::JobShop { operations: routes } = instance.shop() else {
        return operations.is_empty()
            && frozen.is_empty()
            && previous.is_empty()
            && [0, jobs].contains(&deadlines.len());
    };
    let exists = |&(job, operation): &(usize, usize)| {
        routes.get(job).is_some_and(|route| operation < route.len())
    };
    let modes = || instance.all_rules().flat_map(|rules| &rules.modes);
    [deadlines.len(), operations.len()].iter().all(|length| [0, jobs].contains(length))
        && [0, resources.len()].contains(&resource_calendars.len())
        && operations.iter().zip(routes).all(|(rules, route)| {
            [0, route.len()].contains(&rules.len())
                && rules
                    .iter()
                    .zip(route)
                    .all(|(rules, choices)| [0, choices.len()].contains(&rules.modes.len()))
        })
        && modes().flat_map(|mode| &mode.resources).all(|&resource| resource < resources.len())
        && frozen.iter().counts().into_iter().all(|(&job, count)| exists(&(job, count - 1)))
        && previous.iter().flatten().all(exists)
        && previous.iter().flatten().all_unique()
        && (instance.features.previous_modes.is_empty()
            || (instance.features.previous_modes.iter().map(|entry| &entry.0).sorted())
                .eq(previous.iter().flatten().sorted()))
}

pub(super) fn check(instance: &Instance) -> Result<(), Error> {
    let features = &instance.features;
    if !features.resources.is_empty() {
        check_count("resources", features.resources.len(), limits::RESOURCES)?;
        check_names("resource", &features.resources)
            .map_err(|error| Error { job: None, ..error })?;
    }
    if let Some(name) = features.resources.iter().find(|name| instance.machines().contains(name)) {
        return Err(Error::new(
            format!("`{name}` is both a machine and a resource"),
            "give each a name of its own",
        ));
    }
    let is_in_range = |time: i64| (0..=limits::VALUE).contains(&time);
    if let Some(job) = features
        .deadlines
        .iter()
        .position(|deadline| deadline.is_some_and(|time| !is_in_range(time)))
    {
        let cause = format!(
            "the deadline of job `{}` lies before the start, or is too large",
            instance.jobs()[job].name
        );
        return Err(
            Error::new(cause, "give it a deadline that can still be met, or none").at_job(job)
        );
    }
    for (job, route) in features.operations.iter().enumerate() {
        for (operation, rules) in route.iter().enumerate() {
            let choices =
                instance.choices(job, operation).iter().map(|choice| (choice.machine, choice.time));
            let (fault, fix) = if !is_in_range(rules.release) || !rules.pin.is_none_or(is_in_range)
            {
                (
                    "has a release or a pin that lies before the start, or is too large",
                    "use a time of 0 or more",
                )
            } else if rules.modes.iter().any(|mode| mode.rate.is_some_and(|rate| rate < 0)) {
                ("has a negative rate", "use a rate of 0 or more")
            } else if rules.modes.len() > limits::MODES {
                ("has more modes than the limit", "give it fewer people or tools to choose from")
            } else if !choices.zip(&rules.modes).all_unique() {
                ("has the same mode twice", "keep one")
            } else {
                continue;
            };
            return Err(Error::new(
                format!("{} {fault}", instance.operation_in_words(job, operation)),
                fix,
            )
            .at_job(job));
        }
    }
    check_frozen(instance)
}

fn check_frozen(instance: &Instance) -> Result<(), Error> {
    let mut placed = vec![0; instance.jobs().len()];
    for &job in &instance.features.frozen {
        let waits =
            instance.after(job).iter().any(|&part| placed[part] < instance.operations_of(part));
        if waits || instance.choices(job, placed[job]).len() > 1 {
            let cause = format!(
                "{} is frozen, and has a choice of modes or waits for work that is not",
                instance.operation_in_words(job, placed[job])
            );
            return Err(Error::new(cause, "freeze less").at_job(job));
        }
        placed[job] += 1;
    }
    Ok(())
}

/// What a pinned operation occupies whichever mode it takes.
struct Pinned {
    job: usize,
    operation: usize,
    start: i64,
    earliest_end: i64,
    /// Machines by their indices, and resources by theirs after the machines'.
    holds: Vec<usize>,
}

fn pinned(
    instance: &Instance,
    job: usize,
    operation: usize,
    pin: i64,
    calendars: &mut JointCalendars,
) -> Result<Pinned, Error> {
    let is_unbroken = instance.rules(job, operation).is_unbroken;
    let mut common: Option<Vec<usize>> = None;
    let mut earliest_end = i64::MAX;
    for (choice, &Choice { machine, time }) in instance.choices(job, operation).iter().enumerate() {
        let resources = &instance.mode(job, operation, choice).resources;
        let Some(calendar) = calendars.of(instance, machine, resources)? else { continue };
        let [start, end] = calendar.run(pin, time, is_unbroken);
        if start == pin {
            let holds = resources
                .iter()
                .map(|resource| instance.machines().len() + resource)
                .chain([machine]);
            common = Some(
                holds
                    .filter(|held| common.as_ref().is_none_or(|common| common.contains(held)))
                    .collect(),
            );
            earliest_end = earliest_end.min(end);
        }
    }
    let holds = common.ok_or_else(|| {
        let machine = instance.choices(job, operation)[0].machine;
        let crew = instance.crew_in_words(machine, &instance.mode(job, operation, 0).resources);
        let why = if is_unbroken {
            "is closed, or closes before the unbroken work would end"
        } else {
            "is closed"
        };
        let cause = format!(
            "{} is pinned at {}, when {crew} {why}",
            instance.operation_in_words(job, operation),
            instance.units().time(pin)
        );
        Error::new(cause, "pin it in open time, or correct the hours").at_job(job)
    })?;
    Ok(Pinned { job, operation, start: pin, earliest_end, holds })
}

/// Refuses pins that no sequence can keep: in closed time, or two at once on a machine or a resource.
pub(crate) fn check_pins(instance: &Instance) -> Result<(), Error> {
    let mut calendars = JointCalendars::default();
    let mut pins = Vec::new();
    for (job, route) in instance.features.operations.iter().enumerate() {
        for (operation, pin) in
            route.iter().enumerate().filter_map(|(operation, rules)| Some((operation, rules.pin?)))
        {
            let release = route[..=operation]
                .iter()
                .map(|rules| rules.release)
                .fold(instance.release(job), i64::max);
            if pin < release {
                let cause = format!(
                    "{} is pinned before its release",
                    instance.operation_in_words(job, operation)
                );
                return Err(Error::new(cause, "correct the pin or the release").at_job(job));
            }
            pins.push(pinned(instance, job, operation, pin, &mut calendars)?);
        }
    }
    let holders = pins.iter().flat_map(|pin| pin.holds.iter().map(move |&held| (held, pin)));
    let by_start = holders.sorted_by_key(|(held, pin)| (*held, pin.start, pin.earliest_end));
    let Some(((held, first), (_, second))) =
        by_start.tuple_windows().find(|(a, b)| a.0 == b.0 && b.1.start < a.1.earliest_end)
    else {
        return Ok(());
    };
    let name = instance
        .machines()
        .iter()
        .chain(&instance.features.resources)
        .nth(held)
        .map_or("", String::as_str);
    let [one, other] =
        [first, second].map(|pin| instance.operation_in_words(pin.job, pin.operation));
    Err(Error::new(
        format!("{one} and {other} are pinned on `{name}` at the same time"),
        "move one pin, or remove it",
    )
    .at_job(second.job))
}
