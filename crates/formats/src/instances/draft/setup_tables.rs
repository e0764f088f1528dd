//! From setups between named families to a shop's tables.

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::{Features, Shop, limits};

use super::{Draft, DraftJob};
use crate::Error;
use crate::instances::setups::Setups;

impl Setups {
    /// A machine's `[from][to]`. It needs the times from its `initial` family and between those of
    /// its `visitors`, which are a job for each family that can come.
    fn table(
        &self,
        families: &IndexSet<String>,
        visitors: &[Option<&DraftJob>],
        initial: Option<usize>,
        decimals: u32,
    ) -> Result<Vec<Vec<i64>>, Error> {
        let own: Vec<Option<usize>> =
            families.iter().map(|family| self.families.get_index_of(family)).collect();
        let strangers =
            visitors.iter().zip(&own).filter_map(|(job, own)| job.filter(|_| own.is_none()));
        if let Some(job) = strangers.min_by_key(|job| job.line) {
            let known = self.families.iter().take(20).join(", ");
            return Err(Error::new(
                format!(
                    "the family `{}` of job `{}` is missing from the setups",
                    job.family(),
                    job.name
                ),
                format!(
                    "add its row and column there, or correct its name (the setups have: {known})"
                ),
            )
            .at(job.line));
        }
        let setup = |from: usize, to: usize| match own[from]
            .zip(own[to])
            .and_then(|pair| self.times.get(&pair))
        {
            Some(time) => Ok(time.scaled(decimals)),
            None if from == to
                || visitors[to].is_none()
                || (visitors[from].is_none() && initial != Some(from)) =>
            {
                Ok(0)
            }
            None => Err(Error {
                line: visitors[from].map(|job| job.line),
                ..Error::new(
                    format!(
                        "the setups have no time from `{}` to `{}`",
                        families[from], families[to]
                    ),
                    "add it; write 0 if there is none",
                )
            }),
        };
        (0..own.len()).map(|from| (0..own.len()).map(|to| setup(from, to)).collect()).collect()
    }
}

/// The families that jobs or machines have, in the order of the tables.
fn families(draft: &Draft) -> Result<IndexSet<String>, Error> {
    let of_machines = draft.details.iter().filter_map(|machine| machine.initial.as_deref());
    let used: IndexSet<&str> =
        draft.jobs.iter().map(DraftJob::family).chain(of_machines.map(str::trim)).collect();
    Error::check_limit("families", used.len(), limits::FAMILIES)?;
    let earlier: IndexSet<&str> = draft.earlier_families.iter().map(String::as_str).collect();
    let tables = draft
        .setups
        .iter()
        .chain(draft.details.iter().filter_map(|machine| machine.setups.as_ref()));
    let listed = tables.flat_map(|table| &table.families).map(String::as_str);
    Ok(listed
        .filter(|family| used.contains(family) || earlier.contains(family))
        .chain(used.iter().copied())
        .unique()
        .map(String::from)
        .collect())
}

/// By machine and family: the first job that can come.
fn visitors<'a>(
    draft: &'a Draft,
    family_of: &[usize],
    families: usize,
) -> Vec<Vec<Option<&'a DraftJob>>> {
    let mut visitors = vec![vec![None; families]; draft.machines.len()];
    for (index, job) in draft.jobs.iter().enumerate().rev() {
        let machines: Vec<usize> = match &draft.shop {
            Shop::JobShop { operations } => {
                operations[index].iter().flatten().map(|choice| choice.machine).collect()
            }
            _ => (0..visitors.len()).filter(|machine| !job.skips.contains(machine)).collect(),
        };
        for machine in machines {
            visitors
                .get_mut(machine)
                .into_iter()
                .for_each(|of_machine| of_machine[family_of[index]] = Some(job));
        }
    }
    visitors
}

/// Gives the families and their tables to a single machine's shop, or to any other's features.
pub(super) fn add_setups(
    draft: &mut Draft,
    features: &mut Features,
    decimals: u32,
) -> Result<(), Error> {
    let tables = draft
        .details
        .iter()
        .map(|machine| machine.setups.as_ref().or(draft.setups.as_ref()))
        // An empty table of its own exempts a machine from the shop's.
        .zip(&draft.details)
        .map(|(table, machine)| {
            table.filter(|_| !machine.setups.as_ref().is_some_and(Setups::is_empty))
        })
        .collect_vec();
    let (names, indices, mut times) = if tables.iter().all(Option::is_none) {
        let only =
            draft.jobs.iter().map(|job| job.family.as_deref()).all_equal_value().ok().flatten();
        (
            vec![only.unwrap_or(Setups::ONLY_FAMILY).trim().into()],
            vec![0; draft.jobs.len()],
            vec![vec![vec![0]]; tables.len()],
        )
    } else {
        let names = families(draft)?;
        Error::check_limit(
            "setup times",
            tables.iter().flatten().count() * names.len().pow(2),
            limits::SETUP_TIMES,
        )?;
        let index = |family: &str| names.get_index_of(family.trim());
        let indices = draft.jobs.iter().filter_map(|job| index(job.family())).collect_vec();
        features.initial = draft
            .details
            .iter()
            .map(|machine| machine.initial.as_deref().and_then(index))
            .collect();
        let visitors = visitors(draft, &indices, names.len());
        let table = |(machine, table): (usize, &Option<&Setups>)| {
            let table = table.map_or(Ok(Vec::new()), |table| {
                table.table(&names, &visitors[machine], features.initial[machine], decimals)
            });
            table.map_err(|mut error| {
                error.cause.extend(
                    (tables.len() > 1)
                        .then(|| format!(", on machine `{}`", draft.machines[machine])),
                );
                error
            })
        };
        let times: Vec<_> = tables.iter().enumerate().map(table).try_collect()?;
        (names.into_iter().collect(), indices, times)
    };
    match &mut draft.shop {
        Shop::SingleMachine { families, family_of, setups, .. } => {
            (*families, *family_of, *setups) = (names, indices, times.pop().unwrap_or_default())
        }
        _ => (features.families, features.family_of, features.setups) = (names, indices, times),
    }
    Ok(())
}
