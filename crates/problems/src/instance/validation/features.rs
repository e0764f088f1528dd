//! Checks of a real shop's features.

use super::lists::{check_count, check_names, check_setups};
use crate::{Error, Features, Instance, ProblemKind, limits};

/// Checks that every list has the right length and valid indices. This comes before all other
/// checks, which index with them.
pub(crate) fn check_feature_lists(instance: &Instance) -> Result<(), Error> {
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
        ..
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
        && (setups.is_empty() || instance.kind() != ProblemKind::SingleMachine)
        && super::operations::lists_fit(instance);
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
        _ if kind != ProblemKind::FlexibleJobShop && features.needing_job_shop().is_some() => {
            features.needing_job_shop()
        }
        _ => (kind != ProblemKind::FlowShop && !features.skips.is_empty())
            .then_some("skipped machines"),
    };
    if let Some(feature) = lacking {
        let other = if features.needing_job_shop().is_none() {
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
    check_assemblies(instance)?;
    super::operations::check(instance)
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
