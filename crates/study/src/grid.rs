//! The `[generate]` table: an instance for each combination of its values.

use std::str::FromStr;

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::{Instance, ProblemKind};
use serde::Deserialize;
use toml::Value;
use xxhash_rust::xxh3::xxh3_64;

use crate::size_limit::TotalSize;
use crate::values::{items, word};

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
    stages: Option<Value>,
    /// Every instance has all of these.
    #[serde(default)]
    features: Vec<String>,
    /// Instances of each combination.
    count: Option<usize>,
    /// Keeps only so many of all.
    sample: Option<usize>,
    seed: Option<u64>,
}

/// One instance to make: a value for each key, and which copy of those it is.
struct Cell {
    keys: Vec<&'static str>,
    values: Vec<String>,
    copy: usize,
    seed: u64,
}

impl Grid {
    /// In the order of their values in a seed.
    fn keys(&self, kind: ProblemKind, features: &[Feature]) -> Vec<&'static str> {
        let setups: &[&str] =
            if features.contains(&Feature::Setups) { &["families", "setup_class"] } else { &[] };
        let shop: &[&str] = match kind {
            ProblemKind::SingleMachine => {
                return vec!["jobs", "families", "due_range", "setup_class"];
            }
            ProblemKind::FlexibleJobShop if self.stages.is_some() => &["machines", "stages"],
            ProblemKind::FlexibleJobShop => &["machines", "operations", "flexibility"],
            _ => &["machines"],
        };
        [&["jobs"], setups, shop].concat()
    }

    pub(crate) fn instances(
        &self,
        problem: Option<ProblemKind>,
        size: &mut TotalSize,
    ) -> Result<Vec<Instance>, Error> {
        let kind = problem.ok_or_else(|| {
            Error::new(
                "[generate] needs to know the problem",
                "add a line such as problem = \"single-machine\" above it",
            )
        })?;
        let features: Vec<Feature> = self.features.iter().map(|name| name.parse()).try_collect()?;
        let keys = self.keys(kind, &features);
        let cells = self.cells(&keys, self.axes(kind, &keys)?)?;
        for cell in &cells {
            // A value that is no count is refused when the instance is made.
            let count = |key: &str| cell.value::<usize>(key).ok();
            let jobs = count("jobs").unwrap_or(0);
            size.add(
                jobs,
                jobs.saturating_mul(count("operations").or(count("machines")).unwrap_or(1)),
            )?;
        }
        cells.iter().map(|cell| cell.instance(kind, &features)).collect()
    }

    /// The values of each of the problem's keys.
    fn axes(&self, kind: ProblemKind, wanted: &[&str]) -> Result<Vec<Vec<String>>, Error> {
        let given = [
            ("jobs", &self.jobs),
            ("families", &self.families),
            ("due_range", &self.due_range),
            ("setup_class", &self.setup_class),
            ("machines", &self.machines),
            ("operations", &self.operations),
            ("flexibility", &self.flexibility),
            ("stages", &self.stages),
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
        Ok(axes)
    }

    fn cells(&self, keys: &[&'static str], axes: Vec<Vec<String>>) -> Result<Vec<Cell>, Error> {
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
        let cell = |(values, copy): (Vec<String>, usize)| Cell {
            seed: xxh3_64(
                format!("{} {} {copy}", self.seed.unwrap_or(1), values.join(" ")).as_bytes(),
            ),
            keys: keys.to_vec(),
            values,
            copy,
        };
        let mut cells = axes
            .into_iter()
            .multi_cartesian_product()
            .cartesian_product(1..=count)
            .map(cell)
            .collect_vec();
        if let Some(sample) = self.sample {
            let last = cells.iter().map(|cell| cell.seed).sorted().take(sample).next_back();
            cells.retain(|cell| Some(cell.seed) <= last);
        }
        Ok(cells)
    }
}

impl Cell {
    fn text(&self, key: &str) -> &str {
        self.keys.iter().position(|&known| known == key).map_or("", |index| &self.values[index])
    }

    fn value<T: FromStr>(&self, key: &str) -> Result<T, Error> {
        let text = self.text(key);
        text.parse().map_err(|_| {
            Error::new(
                format!("`{key}` cannot be `{text}`"),
                "use a positive number, and a whole one for a count",
            )
        })
    }

    fn instance(&self, kind: ProblemKind, features: &[Feature]) -> Result<Instance, Error> {
        let count = |key: &str| self.value::<usize>(key);
        let jobs = count("jobs")?;
        let mut instance = match kind {
            _ if self.keys.contains(&"stages") => {
                generate::hybrid_flow_shop(jobs, count("machines")?, count("stages")?, self.seed)?
            }
            ProblemKind::SingleMachine => generate::single_machine(
                jobs,
                count("families")?,
                self.value("due_range")?,
                self.text("setup_class").parse()?,
                self.seed,
            )?,
            ProblemKind::FlexibleJobShop => generate::job_shop(
                jobs,
                count("machines")?,
                count("operations")?,
                count("flexibility")?,
                self.seed,
            )?,
            _ => generate::flow_shop(jobs, count("machines")?, self.seed)?.into_kind(kind)?,
        };
        if !features.is_empty() {
            let (families, class) = match self.keys.contains(&"families") {
                true => (count("families")?, self.text("setup_class").parse()?),
                false => (1, SetupClass::Medium),
            };
            instance = generate::with_features(&instance, features, families, class, self.seed)?;
            if kind != ProblemKind::SingleMachine && self.keys.contains(&"families") {
                let name = format!("{}-f{families}-{}", instance.name(), self.text("setup_class"));
                instance = instance.renamed(name);
            }
        }
        let name = format!("{}-{}", instance.name(), self.copy);
        Ok(if self.copy > 1 { instance.renamed(name) } else { instance })
    }
}
