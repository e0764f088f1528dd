//! From a study file to checked instances and algorithms.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_algorithms::{Method, Registry, suggest};
use paretolab_formats::output::file_name;
use paretolab_formats::{Error, instances};
use paretolab_problems::{DueFactor, Instance};

use crate::checksum::checksum;
use crate::file::{self, Stored, StudyFile};
use crate::folder::{PLAN, parse_instance, stored_instance};
use crate::plan::Plan;
use crate::refusal::Refusal;
use crate::size_limit::TotalSize;
use crate::values::{items, word};
use crate::variants::Variant;
use crate::{Folder, presets};

/// Changes to a study that leave its file alone.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// Runs of each algorithm on each instance.
    pub runs: Option<u32>,
    /// A factor on the budget.
    pub budget_scale: Option<f64>,
    /// Instances in place of the study's own.
    pub instances: Vec<PathBuf>,
    /// More algorithms, with their default settings.
    pub add: Vec<String>,
}

/// A study in which every file, name, parameter and pairing has been checked.
pub struct Study {
    pub(crate) plan: Plan,
    pub(crate) instances: Vec<Instance>,
    /// One for each of the plan's algorithms, and `None` for a program.
    pub(crate) methods: Vec<Option<Method>>,
    pub(crate) exact: Option<Method>,
    /// The study file's folder, in which programs run.
    directory: PathBuf,
    default_folder: PathBuf,
    notes: Vec<String>,
}

/// The text and the path of a study file, a preset, or a study folder's plan.
pub(crate) fn source(name: &Path) -> Result<(String, PathBuf), Error> {
    if let Some(text) = name.to_str().and_then(presets::text).filter(|_| !name.is_file()) {
        return Ok((text.into(), name.into()));
    }
    if !name.exists() && name.extension().is_none() {
        let names: Vec<&str> = presets().map(|preset| preset.0).collect();
        return Err(Error::new(
            format!("`{}` is no study file and no preset", name.display()),
            suggest(&name.to_string_lossy(), &names),
        ));
    }
    let path = if Folder::exists(name) { name.join(PLAN) } else { name.into() };
    Ok((file::read(&path)?, path))
}

impl Study {
    /// Opens a study file, a preset, or a study folder to go on with.
    pub fn open(name: &Path, registry: &Registry, overrides: &Overrides) -> Result<Self, Error> {
        let (text, path) = source(name)?;
        Self::parse(&text, &path, registry, overrides)
    }

    /// Reads the text of a study file. Relative paths in it start beside `path`.
    pub fn parse(
        text: &str,
        path: &Path,
        registry: &Registry,
        overrides: &Overrides,
    ) -> Result<Self, Error> {
        StudyFile::parse(text)
            .and_then(|file| Self::of(&file, path, registry, overrides))
            .and_then(|study| study.plan.check().map(|()| study))
            .map_err(|error| error.in_file(path))
    }

    pub(crate) fn of(
        file: &StudyFile,
        path: &Path,
        registry: &Registry,
        overrides: &Overrides,
    ) -> Result<Self, Error> {
        let base = path.parent().unwrap_or(Path::new(""));
        let mut plan = Plan::of(file, &path.file_stem().unwrap_or_default().to_string_lossy())?;
        plan.runs = overrides.runs.unwrap_or(plan.runs);
        plan.budget = overrides
            .budget_scale
            .map_or(plan.budget, |factor| plan.budget.scaled(factor))
            .checked()?;

        let default_folder = match file.keys.resolved {
            Some(_) => Path::new(".").join(base).components().collect(),
            None => Path::new("reports").join(file_name(&plan.name)),
        };
        let mut study = Self {
            plan,
            instances: Vec::new(),
            methods: Vec::new(),
            exact: None,
            directory: Path::new(".").join(base).canonicalize().unwrap_or_else(|_| base.into()),
            default_folder,
            notes: Vec::new(),
        };
        study.load_instances(file, base, overrides)?;
        study.settle_objectives(file)?;
        study.choose_methods(file, registry, &overrides.add)?;
        Ok(study)
    }

    fn load_instances(
        &mut self,
        file: &StudyFile,
        base: &Path,
        overrides: &Overrides,
    ) -> Result<(), Error> {
        if file.keys.resolved.is_some() && overrides.instances.is_empty() {
            self.instances = self
                .plan
                .instances
                .iter()
                .map(|stored| stored_instance(base, stored))
                .try_collect()?;
            return Ok(());
        }
        self.plan.instances.clear();
        // Through the stored form, so that a run is the same whichever of the two it starts from.
        for instance in gather(file, base, overrides, &mut self.notes)? {
            let text = instances::write(&instance);
            self.plan
                .instances
                .push(Stored { name: instance.name().into(), checksum: checksum(&text) });
            self.instances.push(parse_instance(instance.name(), text)?);
        }
        Ok(())
    }

    fn settle_objectives(&mut self, file: &StudyFile) -> Result<(), Error> {
        let Self { plan, instances, .. } = self;
        if plan.objectives.is_empty() {
            plan.objectives =
                instances.first().map(Instance::default_objectives).unwrap_or_default();
            if let Some(other) =
                instances.iter().find(|instance| instance.default_objectives() != plan.objectives)
            {
                return Err(Error::new(
                    format!(
                        "`{}` and `{}` have different default objectives",
                        instances[0].name(),
                        other.name()
                    ),
                    "name the objectives in the study file",
                ));
            }
        }
        let blame = |value: &Option<toml::Spanned<_>>, error: Error| {
            value.iter().fold(error, |error, value| file.blame::<toml::Value>(value, error))
        };
        for instance in instances {
            instance
                .check_objectives(&plan.objectives)
                .map_err(|error| blame(&file.keys.objectives, error.into()))?;
        }
        for indicator in &plan.indicators {
            indicator
                .check(plan.objectives.len())
                .map_err(|error| blame(&file.keys.indicators, error.refusal()))?;
        }
        Ok(())
    }

    /// The method of a variant, if it can run on every instance.
    fn fitting(&self, variant: &Variant, registry: &Registry) -> Result<Method, Error> {
        let method = variant.method(registry)?;
        for instance in &self.instances {
            method.check(instance, &self.plan.objectives).map_err(Refusal::refusal)?;
        }
        Ok(method)
    }

    /// Checks a variant, and spells out all that its results depend on.
    pub(crate) fn admitted(
        &self,
        mut variant: Variant,
        registry: &Registry,
    ) -> Result<(Variant, Option<Method>), Error> {
        let Some(program) = &mut variant.program else {
            let method = self.fitting(&variant, registry)?;
            return Ok((variant.completed(&method), Some(method)));
        };
        program.check(&variant.settings, self.plan.budget)?;
        if self.directory.to_str().is_none() {
            return Err(Error::new(
                "the name of the study file's folder is not Unicode",
                "rename it",
            ));
        }
        program.locate(&self.directory, &variant.settings);
        Ok((variant, None))
    }

    pub(crate) fn push(&mut self, (variant, method): (Variant, Option<Method>)) {
        self.plan.algorithms.push(variant);
        self.methods.push(method);
    }

    fn choose_methods(
        &mut self,
        file: &StudyFile,
        registry: &Registry,
        added: &[String],
    ) -> Result<(), Error> {
        let mut variants = std::mem::take(&mut self.plan.algorithms).into_iter();
        for entry in &file.keys.algorithms {
            for variant in variants.by_ref().take(Variant::expand(entry.get_ref())?.len()) {
                self.push(
                    self.admitted(variant, registry).map_err(|error| file.blame(entry, error))?,
                );
            }
        }
        for name in added {
            if self.plan.algorithms.iter().all(|variant| variant.label != *name) {
                self.push(self.admitted(Variant::named(name), registry)?);
            }
        }
        if self.plan.exact_reference {
            let advice = |error: Error| {
                Error::new(error.cause, "leave out reference = \"exact\", or use smaller instances")
            };
            self.exact = Some(self.fitting(&Variant::named("exact"), registry).map_err(advice)?);
        }
        Ok(())
    }

    /// `reports/<name>`, or the folder whose own plan this is.
    pub fn default_folder(&self) -> &Path {
        &self.default_folder
    }

    /// How its instance files were understood, where a user should check that.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Its algorithms' labels.
    #[doc(hidden)]
    pub fn labels(&self) -> Vec<String> {
        self.plan.algorithms.iter().map(|variant| variant.label.clone()).collect()
    }

    /// The numbers of its algorithms, of its instances, and of the runs of each on each.
    #[doc(hidden)]
    pub fn size(&self) -> [usize; 3] {
        [self.plan.algorithms.len(), self.plan.instances.len(), self.plan.runs as usize]
    }

    /// What it runs, in a line.
    pub fn description(&self) -> String {
        let Plan { name, algorithms, instances, runs, budget, .. } = &self.plan;
        let count = |count: usize, what: &str| {
            format!("{count} {what}{}", if count == 1 { "" } else { "s" })
        };
        let all = count(algorithms.len() * instances.len() * *runs as usize, "run");
        format!(
            "{name}: {} × {} × {} = {all}, each of {budget}",
            count(algorithms.len(), "algorithm"),
            count(instances.len(), "instance"),
            count(*runs as usize, "seed")
        )
    }
}

/// The listed and the generated instances, once for each due factor.
fn gather(
    file: &StudyFile,
    base: &Path,
    overrides: &Overrides,
    notes: &mut Vec<String>,
) -> Result<Vec<Instance>, Error> {
    let keys = &file.keys;
    let options = file.reading_options(base)?;
    let mut all = Vec::new();
    let mut size = TotalSize::default();
    let mut read = |name: &Path, base: &Path| {
        for reading in instances::read_all(name, base, &options)? {
            notes.extend(
                Some([&reading.notes[..], &reading.warnings].concat())
                    .filter(|all| !all.is_empty())
                    .map(|all| format!("{}: {}", reading.instance.name(), all.join("; "))),
            );
            size.add_instance(&reading.instance)?;
            all.push(reading.instance);
        }
        Ok::<_, Error>(())
    };
    if overrides.instances.is_empty() {
        keys.instances.iter().try_for_each(|name| {
            read(Path::new(name.get_ref()), base)
                .map_err(|error| file.blame(name, in_study_words(error)))
        })?;
        if let Some(grid) = &keys.generate {
            all.extend(
                grid.get_ref()
                    .instances(options.problem, &mut size)
                    .map_err(|error| file.blame(grid, error))?,
            );
        }
    } else {
        overrides
            .instances
            .iter()
            .try_for_each(|name| read(name, Path::new("")).map_err(in_study_words))?;
    }
    let Some(given) = &keys.due_factor else { return Ok(all) };
    let rules: Vec<(DueFactor, String)> = file
        .list(&keys.due_factor)?
        .into_iter()
        .zip(items(given.get_ref()).iter().map(word))
        .collect();
    rules[1..].iter().flat_map(|_| &all).try_for_each(|instance| size.add_instance(instance))?;
    let dated = |(instance, (rule, word)): (Instance, &(DueFactor, String))| {
        let name = if given.get_ref().is_array() {
            format!("{}-{word}", instance.name())
        } else {
            instance.name().into()
        };
        Ok(instance.with_due_factor(*rule)?.renamed(name))
    };
    all.into_iter().cartesian_product(&rules).map(dated).collect()
}

/// A reader's fix names flags, which in a study file are keys.
fn in_study_words(mut error: Error) -> Error {
    if error.fix.contains(" --") {
        error.fix += " (in a study file a flag is a key, as in time_unit = \"hours\" or columns = [\"Qty=quantity\"])";
    }
    error
}
