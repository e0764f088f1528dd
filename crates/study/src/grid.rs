//! The `[generate]` table: an instance for each combination of its values.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::{Instance, ProblemKind, generate};
use serde::Deserialize;
use toml::Value;
use xxhash_rust::xxh3::xxh3_64;

use crate::file::{items, word};
use crate::room::Room;

const MOST_INSTANCES: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Grid {
    jobs: Option<Value>,
    families: Option<Value>,
    due_range: Option<Value>,
    setup_class: Option<Value>,
    machines: Option<Value>,
    operations: Option<Value>,
    flexibility: Option<Value>,
    /// Instances of each combination.
    count: Option<usize>,
    /// Keeps only so many of all.
    sample: Option<usize>,
    seed: Option<u64>,
}

impl Grid {
    pub(crate) fn instances(
        &self,
        problem: Option<ProblemKind>,
        room: &mut Room,
    ) -> Result<Vec<Instance>, Error> {
        let kind = problem.ok_or_else(|| {
            Error::new(
                "[generate] needs to know the problem",
                "add a line such as problem = \"single-machine\" above it",
            )
        })?;
        let wanted: &[&str] = match kind {
            ProblemKind::SingleMachine => &["jobs", "families", "due_range", "setup_class"],
            ProblemKind::FlexibleJobShop => &["jobs", "machines", "operations", "flexibility"],
            _ => &["jobs", "machines"],
        };
        let given = [
            ("jobs", &self.jobs),
            ("families", &self.families),
            ("due_range", &self.due_range),
            ("setup_class", &self.setup_class),
            ("machines", &self.machines),
            ("operations", &self.operations),
            ("flexibility", &self.flexibility),
        ];
        let mut axes: Vec<Vec<String>> = Vec::new();
        for (key, values) in given {
            match (values.as_ref().map(items), wanted.contains(&key)) {
                (None, false) => {}
                (Some(values @ [_, ..]), true) => axes.push(values.iter().map(word).collect()),
                (_, is_wanted) => {
                    let cause = format!(
                        "[generate] for a {kind} {} `{key}`",
                        if is_wanted { "needs a value for" } else { "takes no" }
                    );
                    return Err(Error::new(
                        cause,
                        format!("give {}, each a value or a list", wanted.join(", ")),
                    ));
                }
            }
        }
        let count = self.count.unwrap_or(1);
        if !(1..=MOST_INSTANCES)
            .contains(&axes.iter().fold(count, |all, axis| all.saturating_mul(axis.len())))
        {
            return Err(Error::new(
                format!("[generate] must make from 1 to {MOST_INSTANCES} instances"),
                "change `count`, or shorten the lists",
            ));
        }
        // A seed follows from the values alone, so that a longer list changes no other instance.
        let seed = |values: &[String], copy: usize| {
            xxh3_64(format!("{} {} {copy}", self.seed.unwrap_or(1), values.join(" ")).as_bytes())
        };
        let mut cells: Vec<_> = axes
            .into_iter()
            .multi_cartesian_product()
            .cartesian_product(1..=count)
            .map(|(values, copy)| (seed(&values, copy), values, copy))
            .collect();
        if let Some(sample) = self.sample {
            let last = cells.iter().map(|cell| cell.0).sorted().take(sample).next_back();
            cells.retain(|cell| Some(cell.0) <= last);
        }
        for (_, values, _) in &cells {
            // A value that is no count is refused below.
            let count = |key: &str| {
                wanted
                    .iter()
                    .position(|&known| known == key)
                    .and_then(|index| values[index].parse::<usize>().ok())
            };
            let (jobs, each) = (
                count("jobs").unwrap_or(0),
                count("operations").or(count("machines")).unwrap_or(1),
            );
            room.take(jobs, jobs.saturating_mul(each))?;
        }
        let make = |(seed, values, copy): (u64, Vec<String>, usize)| {
            let bad = |index: usize| {
                Error::new(
                    format!("`{}` cannot be `{}`", wanted[index], values[index]),
                    "use a positive number, and a whole one for a count",
                )
            };
            let whole = |index: usize| values[index].parse::<usize>().map_err(|_| bad(index));
            let instance = match kind {
                ProblemKind::SingleMachine => generate::single_machine(
                    whole(0)?,
                    whole(1)?,
                    values[2].parse().map_err(|_| bad(2))?,
                    values[3].parse()?,
                    seed,
                )?,
                ProblemKind::FlexibleJobShop => {
                    generate::job_shop(whole(0)?, whole(1)?, whole(2)?, whole(3)?, seed)?
                }
                _ => generate::flow_shop(whole(0)?, whole(1)?, seed)?.into_kind(kind)?,
            };
            let name = if copy > 1 {
                format!("{}-{copy}", instance.name())
            } else {
                instance.name().into()
            };
            Ok(instance.renamed(name))
        };
        cells.into_iter().map(make).collect()
    }
}
