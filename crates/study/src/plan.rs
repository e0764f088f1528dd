//! The resolved plan that a folder stores, and how a new one extends it.

use std::collections::HashMap;
use std::path::PathBuf;

use itertools::Itertools;
use paretolab_formats::instances::TimeUnit;
use paretolab_formats::output::file_name;
use paretolab_formats::{Error, FigureStyle};
use paretolab_indicators::{Convention, Indicator};
use paretolab_problems::Objective;
use xxhash_rust::xxh3::xxh3_64;

use crate::checksum::checksum;
use crate::figures;
use crate::file::{Stored, StudyFile};
use crate::front_rule::FrontRule;
use crate::program::Program;
use crate::run_budget::RunBudget;
use crate::variants::Variant;

pub(crate) const PROGRAM: &str = concat!("paretolab ", env!("CARGO_PKG_VERSION"));
const DEFAULT_RUNS: u32 = 10;
const MOST_ALGORITHMS: usize = 100_000;
const MOST_RUNS: usize = 10_000_000;

pub(crate) fn instance_path(name: &str) -> String {
    format!("instances/{}.json", file_name(name))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub(crate) name: String,
    pub(crate) program: String,
    pub(crate) objectives: Vec<String>,
    pub(crate) instances: Vec<Stored>,
    pub(crate) algorithms: Vec<Variant>,
    pub(crate) runs: u32,
    pub(crate) seed: u64,
    pub(crate) budget: RunBudget,
    pub(crate) front: FrontRule,
    pub(crate) indicators: Vec<Indicator>,
    pub(crate) convention: Option<Convention>,
    pub(crate) figures: FigureStyle,
    /// What the times count, if that is known and the same for all instances.
    pub(crate) time_unit: Option<TimeUnit>,
    /// Whether each instance's true front is computed as its reference.
    pub(crate) exact_reference: bool,
    /// Whether all algorithms meet the same seeds, as in a race. Such a plan is never stored.
    pub(crate) shares_seeds: bool,
}

/// One thing to compute on an instance, by indices into a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(crate) instance: usize,
    /// `None` for the exact reference front.
    pub(crate) algorithm: Option<usize>,
    pub(crate) run: u32,
}

impl Plan {
    /// All of a file but its instances, which only a resolved file lists in this form.
    /// With problems of the user's own, the objectives may have any names.
    pub(crate) fn of(
        file: &StudyFile,
        default_name: &str,
        adds_own_problems: bool,
    ) -> Result<Self, Error> {
        let keys = &file.keys;
        let instances =
            keys.resolved.as_ref().map_or(Vec::new(), |resolved| resolved.instances.clone());
        let exact_reference = match keys
            .reference
            .as_ref()
            .map(|value| (value, value.get_ref().as_str()))
        {
            None | Some((_, "pooled")) => false,
            Some((_, "exact")) => true,
            Some((value, other)) => {
                let fix = "use \"pooled\" or \"exact\"; to score against a file, use `paretolab compare --reference`";
                return Err(file
                    .blame(value, Error::new(format!("the reference cannot be `{other}`"), fix)));
            }
        };
        if let Some(runs) = keys.runs.as_ref().filter(|runs| *runs.get_ref() == 0) {
            return Err(file.blame(runs, Error::new("`runs` is 0", "ask for at least one")));
        }
        let expand = |entry: &toml::Spanned<_>| {
            Variant::expand(entry.get_ref()).map_err(|error| file.blame(entry, error))
        };
        let mut algorithms: Vec<Variant> = keys
            .algorithms
            .iter()
            .map(expand)
            .flatten_ok()
            .take(MOST_ALGORITHMS + 1)
            .try_collect()?;
        if algorithms.len() > MOST_ALGORITHMS {
            return Err(Error::new(
                format!("the algorithms pass the limit of {MOST_ALGORITHMS} variants"),
                "shorten the lists",
            ));
        }
        for Variant { label, program, .. } in &mut algorithms {
            let site = keys.resolved.as_ref().and_then(|resolved| resolved.sites.get(label));
            if let Some((program, site)) = program.as_mut().zip(site) {
                program.site = site.clone();
            }
        }
        let has_own_problems = adds_own_problems || instances.iter().any(|stored| stored.is_own);
        let front = match &keys.front {
            None => FrontRule::usual(has_own_problems),
            Some(word) => FrontRule::parse(word.get_ref(), has_own_problems)
                .map_err(|error| file.blame(word, error))?,
        };
        let objectives = if has_own_problems {
            file.list(&keys.objectives)?
        } else {
            file.list::<Objective>(&keys.objectives)?.iter().map(ToString::to_string).collect()
        };
        Ok(Self {
            name: keys.name.clone().unwrap_or_else(|| default_name.into()),
            program: keys.resolved.as_ref().map_or(PROGRAM, |resolved| &resolved.program).into(),
            objectives,
            instances,
            algorithms,
            runs: keys.runs.as_ref().map_or(DEFAULT_RUNS, |runs| *runs.get_ref()),
            seed: keys.seed.unwrap_or(1),
            budget: file.budget()?,
            front,
            indicators: file.list::<Indicator>(&keys.indicators)?.into_iter().unique().collect(),
            convention: file.one(&keys.convention)?,
            figures: figures::style_of(file)?,
            time_unit: keys.resolved.as_ref().map_or(Ok(None), |own| file.one(&own.time_unit))?,
            exact_reference,
            shares_seeds: false,
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        // Some file systems take names that differ in case for one.
        let twin = |names: Vec<&String>| {
            names.into_iter().duplicates_by(|name| file_name(name).to_lowercase()).next().cloned()
        };
        if let Some(label) = twin(self.algorithms.iter().map(|variant| &variant.label).collect()) {
            return Err(Error::new(
                format!("two algorithms are called `{label}`"),
                "give each its own label, as in { name = \"nsga2\", label = \"nsga2-big\" }",
            ));
        }
        if let Some(name) = twin(self.instances.iter().map(|stored| &stored.name).collect()) {
            return Err(Error::new(
                format!("two instances are called `{name}`"),
                "list each once, and give the files different names",
            ));
        }
        match (
            self.instances
                .len()
                .saturating_mul(self.algorithms.len())
                .saturating_mul(self.runs as usize),
            self.objectives.len(),
        ) {
            _ if self.instances.is_empty() => Err(Error::new(
                "the study has no instances",
                "list some, as in instances = [\"taillard:1-10\"], or add a [generate] table",
            )),
            (0, _) | (_, 0) => Err(Error::new(
                "the study has no algorithms, runs or objectives",
                "name at least one of each",
            )),
            (runs, _) if runs > MOST_RUNS => Err(Error::new(
                format!("{runs} runs are more than the limit of {MOST_RUNS}"),
                "ask for fewer, or split the study",
            )),
            _ => Ok(()),
        }
    }

    pub(crate) fn units_on(&self, instance: usize) -> impl Iterator<Item = Unit> + use<> {
        let reference = self.exact_reference.then_some(Unit { instance, algorithm: None, run: 1 });
        let runs = (0..self.algorithms.len()).cartesian_product(1..=self.runs);
        reference.into_iter().chain(runs.map(move |(algorithm, run)| Unit {
            instance,
            algorithm: Some(algorithm),
            run,
        }))
    }

    pub(crate) fn label(&self, unit: Unit) -> &str {
        unit.algorithm.map_or("exact", |algorithm| &self.algorithms[algorithm].label)
    }

    pub(crate) fn record_path(&self, unit: Unit) -> PathBuf {
        let instance = file_name(&self.instances[unit.instance].name);
        match unit.algorithm {
            Some(_) => {
                format!("runs/{instance}/{}/{}.json", file_name(self.label(unit)), unit.run).into()
            }
            None => format!("references/{instance}.json").into(),
        }
    }

    pub(crate) fn has_own_problems(&self) -> bool {
        self.instances.iter().any(|stored| stored.is_own)
    }

    /// Each program with its label.
    pub(crate) fn programs(&self) -> impl Iterator<Item = (&str, &Program)> {
        self.algorithms
            .iter()
            .filter_map(|variant| Some((variant.label.as_str(), variant.program.as_ref()?)))
    }

    pub(crate) fn program_of(&self, unit: Unit) -> Option<&Program> {
        self.algorithms[unit.algorithm?].program.as_ref()
    }

    pub(crate) fn is_function(&self, unit: Unit) -> bool {
        unit.algorithm.is_some_and(|index| self.algorithms[index].is_function())
    }

    /// What the rule for fronts adds to a checksum. It is empty for the rule that a file need not name.
    pub(crate) fn front_mark(&self, instance: usize) -> &str {
        let is_usual = self.front == FrontRule::usual(self.instances[instance].is_own);
        if is_usual { "" } else { self.front.word() }
    }

    /// It has 53 bits, which any reader of JSON keeps. For the user's own algorithms it has 31,
    /// which any generator takes.
    pub(crate) fn seed_of(&self, unit: Unit) -> u64 {
        let bits = if self.program_of(unit).is_some() || self.is_function(unit) { 31 } else { 53 };
        xxh3_64(
            format!(
                "{}\0{}\0{}\0{}",
                self.seed,
                self.instances[unit.instance].name,
                if self.shares_seeds { "" } else { self.label(unit) },
                unit.run
            )
            .as_bytes(),
        ) >> (u64::BITS - bits)
    }

    /// Stands for everything that a record's result depends on.
    pub(crate) fn fingerprint(&self, unit: Unit) -> String {
        let (key, amount) = self.budget.key_and_amount();
        let method = unit.algorithm.map_or(String::new(), |algorithm| {
            let description = self.algorithms[algorithm].description();
            format!(
                "{description}\0{key}={amount}\0{}{}",
                self.seed,
                self.front_mark(unit.instance)
            )
        });
        checksum(&format!(
            "{}\0{}\0{method}",
            self.instances[unit.instance].checksum,
            self.objectives.iter().join(",")
        ))
    }

    /// The plan that covers both, or what would mix their results.
    pub(crate) fn extended(&self, new: &Self) -> Result<Self, Vec<String>> {
        let mut all = self.clone();
        let mut differences = Vec::new();
        let mut compare = |what: &str, old: String, new: String| {
            differences.extend(
                (old != new).then(|| format!("{what}: the folder has {old}, and now it is {new}")),
            );
        };
        compare("budget", self.budget.to_string(), new.budget.to_string());
        compare("front", self.front.word().into(), new.front.word().into());
        compare("seed", self.seed.to_string(), new.seed.to_string());
        compare("objectives", self.objectives.iter().join(", "), new.objectives.iter().join(", "));
        let known: HashMap<&String, usize> =
            self.algorithms.iter().map(|variant| &variant.label).zip(0..).collect();
        for variant in &new.algorithms {
            let Some(&index) = known.get(&variant.label) else {
                all.algorithms.push(variant.clone());
                continue;
            };
            let old = &mut all.algorithms[index];
            let difference = old.difference_from(variant);
            differences
                .extend(difference.map(|how| format!("algorithm `{}`: {how}", variant.label)));
            if let Some((old, new)) = old.program.as_mut().zip(variant.program.as_ref()) {
                *old = old.moved_as(new);
            }
        }
        let known: HashMap<&String, &String> =
            self.instances.iter().map(|stored| (&stored.name, &stored.checksum)).collect();
        for stored in &new.instances {
            match known.get(&stored.name) {
                Some(&old) if *old != stored.checksum => {
                    differences.push(format!("instance `{}`: its content has changed", stored.name))
                }
                Some(_) => {}
                None => all.instances.push(stored.clone()),
            }
        }
        all.runs = self.runs.max(new.runs);
        all.indicators = new.indicators.clone();
        all.convention = new.convention;
        all.figures = new.figures.clone();
        let has_all = new.instances.len() == all.instances.len();
        all.time_unit = new.time_unit.filter(|_| has_all || new.time_unit == self.time_unit);
        all.exact_reference = new.exact_reference;
        differences.extend(all.check().err().map(|error| error.cause));
        if differences.is_empty() { Ok(all) } else { Err(differences) }
    }

    /// A study file that resumes the folder it lies in.
    pub(crate) fn to_toml(&self) -> String {
        let string = |text: &str| toml::Value::from(text).to_string();
        let block = |lines: Vec<String>| {
            format!("[\n{}]", lines.iter().map(|line| format!("  {line},\n")).join(""))
        };
        let (key, amount) = self.budget.key_and_amount();
        let names_front = self.front != FrontRule::usual(self.has_own_problems());
        let has_functions = self.algorithms.iter().any(Variant::is_function);
        let figures = figures::to_toml(&self.figures);
        let version = if figures.is_some() || self.time_unit.is_some() {
            4
        } else if self.has_own_problems()
            || has_functions
            || names_front
            || self.convention.is_some()
        {
            3
        } else if self.programs().next().is_some() {
            2
        } else {
            1
        };
        let objectives = self.objectives.iter().map(|objective| string(objective)).join(", ");
        let mut lines = vec![
            "# Written by paretolab. To change the study, edit your own file and run it again."
                .into(),
            format!("version = {version}\nname = {}", string(&self.name)),
            format!("objectives = [{objectives}]"),
            format!("runs = {}\nseed = {}\nbudget = {{ {key} = {amount} }}", self.runs, self.seed),
        ];
        let indicators =
            self.indicators.iter().map(|indicator| string(indicator.name())).join(", ");
        lines.extend((!indicators.is_empty()).then(|| format!("indicators = [{indicators}]")));
        lines.extend(figures);
        lines.extend(self.convention.map(|own| format!("convention = {}", string(own.name()))));
        lines.extend(names_front.then(|| format!("front = {}", string(self.front.word()))));
        lines.extend(self.exact_reference.then(|| "reference = \"exact\"".into()));

        let algorithms = self.algorithms.iter().map(|variant| variant.to_toml().to_string());
        let paths = self.instances.iter().map(|stored| string(&instance_path(&stored.name)));
        let stored = self.instances.iter().map(|Stored { name, checksum, is_own }| {
            let own = if *is_own { ", own = true" } else { "" };
            format!("{{ name = {}, checksum = \"{checksum}\"{own} }}", string(name))
        });
        lines.extend([
            format!("algorithms = {}", block(algorithms.collect())),
            format!("instances = {}", block(paths.collect())),
            format!("\n[resolved]\nprogram = {}", string(&self.program)),
            format!("instances = {}", block(stored.collect())),
        ]);
        lines.extend(
            self.time_unit.map(|unit| format!("time_unit = {}", string(&unit.to_string()))),
        );
        let sites: toml::Table = self
            .programs()
            .filter_map(|(label, program)| {
                Some((label.into(), toml::Value::try_from(&program.site).ok()?))
            })
            .collect();
        lines.extend((!sites.is_empty()).then(|| format!("sites = {}", toml::Value::from(sites))));
        lines.join("\n") + "\n"
    }
}
