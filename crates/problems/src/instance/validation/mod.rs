//! Checks of an instance. Once they pass, no index in a model is out of range and no sum overflows.

mod features;
mod lists;
mod operations;

use itertools::Itertools;

pub(super) use self::features::check_feature_lists;
pub(super) use self::lists::check_count;
use self::lists::{check_names, check_setups};
pub(super) use self::operations::check_pins;
use super::JointCalendars;
use crate::{Calendar, Choice, Error, Instance, Objective, ProblemKind, Shop, limits};

const SMALLER_NUMBERS: &str = "use a larger unit, or round to fewer decimals";

pub(crate) fn check(instance: &Instance) -> Result<(), Error> {
    let jobs = instance.jobs();
    let machines = instance.machines();
    let units = instance.units();
    let no_wait = instance.kind() == ProblemKind::NoWaitFlowShop;
    check_count("jobs", jobs.len(), if no_wait { limits::NO_WAIT_JOBS } else { limits::JOBS })?;
    check_count("machines", machines.len(), limits::MACHINES)?;
    check_names("job", jobs.iter().map(|job| &job.name))?;
    check_names("machine", machines).map_err(|error| Error { job: None, ..error })?;
    if units.time_decimals.max(units.weight_decimals).max(units.rate_decimals) > limits::DECIMALS {
        return Err(Error::new(
            format!("numbers have more than {} decimals", limits::DECIMALS),
            SMALLER_NUMBERS,
        ));
    }
    if let Some(job) = jobs.iter().position(|job| job.weight < 0) {
        return Err(Error::new(
            format!("job `{}` has a negative weight", jobs[job].name),
            "use a weight of 0 or more",
        )
        .at_job(job));
    }
    if let Some(job) = jobs.iter().position(|job| job.due.is_some_and(|due| due > limits::VALUE)) {
        return Err(Error::new(
            format!("the due date of job `{}` is too large", jobs[job].name),
            SMALLER_NUMBERS,
        )
        .at_job(job));
    }
    match instance.shop() {
        Shop::SingleMachine { families, family_of, processing, setups } => {
            check_count("families", families.len(), limits::FAMILIES)?;
            check_names("family", families).map_err(|error| Error { job: None, ..error })?;
            let fits = machines.len() == 1
                && processing.len() == jobs.len()
                && family_of.len() == jobs.len()
                && family_of.iter().all(|&family| family < families.len())
                && setups.len() == families.len()
                && setups.iter().all(|row| row.len() == families.len());
            check_shape(fits)?;
            check_times(instance, processing.iter().copied().enumerate())?;
            check_setups(families, setups)?;
        }
        Shop::FlowShop { times, .. } => {
            check_shape(
                times.len() == jobs.len() && times.iter().all(|row| row.len() == machines.len()),
            )?;
            check_times(
                instance,
                times
                    .iter()
                    .enumerate()
                    .flat_map(|(job, row)| row.iter().map(move |&time| (job, time))),
            )?;
        }
        Shop::JobShop { operations } => {
            check_shape(operations.len() == jobs.len())?;
            check_routes(instance, operations)?;
            let times = operations.iter().enumerate().flat_map(|(job, route)| {
                route.iter().flatten().map(move |choice| (job, choice.time))
            });
            check_times(instance, times)?;
        }
    }
    features::check(instance)?;
    // The violation is a sum over the jobs and the pins.
    let terms = jobs.len() + instance.all_rules().filter(|rules| rules.pin.is_some()).count();
    check_sum(instance, terms as i128, "the times are so large that their sums could overflow")
}

pub(crate) fn check_objectives(instance: &Instance, objectives: &[Objective]) -> Result<(), Error> {
    if objectives.is_empty() {
        return Err(Error::new("no objective is named", "name at least one, such as makespan"));
    }
    if let Some(twice) = objectives.iter().duplicates().next() {
        return Err(Error::new(format!("the objective `{twice}` is named twice"), "name it once"));
    }
    for objective in objectives {
        if objective.needs_due_dates() && !instance.has_due_dates() {
            return Err(Error::new(
                format!("`{objective}` needs due dates, and `{}` has none", instance.name()),
                "add due dates, set them with --due-factor (due_factor in a study), or choose another objective",
            ));
        }
        if objective.is_workload() && instance.kind() != ProblemKind::FlexibleJobShop {
            return Err(Error::new(
                format!("`{objective}` is the same for every schedule of a {}", instance.kind()),
                "use it on a flexible-job-shop, or choose another objective",
            ));
        }
        check_usage(instance, *objective)?;
        if objective.is_weighted() {
            let weights = instance.jobs().iter().map(|job| i128::from(job.weight)).sum();
            check_sum(
                instance,
                weights,
                &format!("times and weights are so large that `{objective}` could overflow"),
            )?;
        }
    }
    Ok(())
}

fn check_usage(instance: &Instance, objective: Objective) -> Result<(), Error> {
    let lacks = |what: &str| {
        Err(Error::new(
            format!("`{objective}` needs {what}, and `{}` has none", instance.name()),
            format!("add {what}, or choose another objective"),
        ))
    };
    let of_modes =
        instance.all_rules().flat_map(|rules| &rules.modes).filter_map(|mode| mode.rate.as_ref());
    match (objective, instance.features().rates.iter().chain(of_modes).max()) {
        (Objective::MovedOperations, _) if instance.features().previous.is_empty() => {
            Err(Error::new(
                format!("`{objective}` needs a previous plan"),
                "name its folder with --previous, or choose another objective",
            ))
        }
        (Objective::TotalSetupTime, _) if !instance.has_setups() => lacks("setups"),
        (Objective::MachineCost, None) => lacks("rates"),
        (Objective::MachineCost, Some(&rate)) => check_sum(
            instance,
            rate.into(),
            "times and rates are so large that `machine-cost` could overflow",
        ),
        _ => Ok(()),
    }
}

/// An upper bound on the makespan of any schedule of a real shop. It assumes that only one
/// operation runs at a time, and that each needs the longest setup of its machine.
fn real_horizon(instance: &Instance) -> i128 {
    let features = instance.features();
    let longest_setup =
        |machine| instance.setups_on(machine).iter().flatten().copied().max().unwrap_or(0);
    let setups: Vec<i64> = (0..instance.machines().len()).map(longest_setup).collect();
    let on_the_clock = |choice: &Choice| {
        let work = i128::from(choice.time) + i128::from(setups[choice.machine]);
        let clock =
            features.calendars.get(choice.machine).map_or(work, |calendar| calendar.longest(work));
        // Past the limit, more makes no difference, and the sum must not overflow.
        clock.min(i64::MAX.into())
    };
    let operations = (0..instance.jobs().len()).flat_map(|job| instance.route(job));
    let work: i128 = operations.filter_map(|choices| choices.iter().map(on_the_clock).max()).sum();
    let starts = instance.all_rules().flat_map(|rules| rules.pin.iter().chain([&rules.release]));
    let delays =
        features.waits.iter().flatten().chain(features.releases.iter().chain(starts).max());
    work + waiting_for_calendars(instance)
        + delays.map(|&time| i128::from(time)).sum::<i128>()
        + features.calendars.iter().map(Calendar::longest_closure).sum::<i128>()
}

/// An upper bound on the further time that operations take because they need resources, or may not pause.
fn waiting_for_calendars(instance: &Instance) -> i128 {
    let mut calendars = JointCalendars::default();
    let mut total = 0;
    for (job, route) in instance.features().operations.iter().enumerate() {
        for (operation, rules) in route.iter().enumerate() {
            let wait = |(index, choice): (usize, &Choice)| {
                let resources = &instance.mode(job, operation, index).resources;
                let is_special = rules.is_unbroken || !resources.is_empty();
                let joint = is_special
                    .then(|| calendars.of(instance, choice.machine, resources).ok())???;
                let time = i128::from(choice.time);
                let closures = joint.longest_closure() + time * joint.closed().len() as i128;
                Some((joint.longest(time) - time + closures).min(i64::MAX.into()))
            };
            total += instance
                .choices(job, operation)
                .iter()
                .enumerate()
                .filter_map(wait)
                .max()
                .unwrap_or(0);
        }
    }
    total
}

fn check_shape(fits: bool) -> Result<(), Error> {
    let error = || {
        Error::new(
            "the processing data does not match the jobs and machines",
            "give every job one time for each machine",
        )
    };
    fits.then_some(()).ok_or_else(error)
}

fn check_times(
    instance: &Instance,
    times: impl Iterator<Item = (usize, i64)>,
) -> Result<(), Error> {
    let mut count = 0;
    for (job, time) in times {
        count += 1;
        if time < 0 {
            let cause = format!(
                "job `{}` has the negative time {}",
                instance.jobs()[job].name,
                instance.units().time(time)
            );
            return Err(Error::new(cause, "use a time of 0 or more").at_job(job));
        }
    }
    check_count("processing times", count, limits::TIMES)
}

fn check_routes(instance: &Instance, operations: &[Vec<Vec<Choice>>]) -> Result<(), Error> {
    for (job, route) in operations.iter().enumerate() {
        let refuse = |fault: &str, fix: &str| {
            Err(Error::new(format!("job `{}` {fault}", instance.jobs()[job].name), fix).at_job(job))
        };
        if route.is_empty() {
            return refuse("has no operation", "give it one");
        }
        if route.iter().any(Vec::is_empty) {
            return refuse("has an operation with no machine", "list at least one machine for it");
        }
        if route.iter().flatten().any(|choice| choice.machine >= instance.machines().len()) {
            return refuse("uses a machine that does not exist", "correct the machine's number");
        }
        let is_listed_twice = |(operation, choices): (usize, &Vec<Choice>)| {
            instance.rules(job, operation).modes.is_empty()
                && !choices.iter().map(|choice| choice.machine).all_unique()
        };
        if route.iter().enumerate().any(is_listed_twice) {
            return refuse("lists a machine twice for one operation", "keep one of the two times");
        }
    }
    Ok(())
}

/// Refuses an instance in which `factor` times the largest possible end or tardiness could exceed
/// [`limits::VALUE`].
fn check_sum(instance: &Instance, factor: i128, cause: &str) -> Result<(), Error> {
    let horizon: i128 = match instance.shop() {
        _ if !instance.features().is_empty() => real_horizon(instance),
        Shop::SingleMachine { processing, setups, .. } => {
            let longest_setup = setups.iter().flatten().copied().max().unwrap_or(0);
            processing.iter().map(|&time| i128::from(time) + i128::from(longest_setup)).sum()
        }
        Shop::FlowShop { times, .. } => times.iter().flatten().map(|&time| i128::from(time)).sum(),
        Shop::JobShop { operations } => operations
            .iter()
            .flatten()
            .filter_map(|choices| choices.iter().map(|choice| i128::from(choice.time)).max())
            .sum(),
    };
    let overdue = instance.jobs().iter().filter_map(|job| job.due).fold(0, i64::min);
    if (horizon - i128::from(overdue)).max(1).saturating_mul(factor) > i128::from(limits::VALUE) {
        return Err(Error::new(cause, SMALLER_NUMBERS));
    }
    Ok(())
}
