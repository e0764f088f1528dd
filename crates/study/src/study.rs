//! From a study file to checked instances and algorithms.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use paretolab_algorithms::{Method, Registry, suggest};
use paretolab_formats::Error;
use paretolab_formats::output::file_name;
use paretolab_problems::Instance;

use crate::file::{self, StudyFile};
use crate::folder::PLAN;
use crate::gathering::Gathering;
use crate::host::Host;
use crate::plan::{Plan, Unit};
use crate::problem::StudyProblem;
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
    /// Problems of the user's own, which join the study's instances.
    #[doc(hidden)]
    pub problems: Vec<Arc<dyn StudyProblem>>,
    /// Shops in place of the study's own, after `instances`.
    #[doc(hidden)]
    pub shops: Vec<Instance>,
    /// TOML whose keys replace the file's. With an empty path for the file, they are the whole study.
    #[doc(hidden)]
    pub keys: String,
    /// What makes the runs of functions, and those on `problems`.
    #[doc(hidden)]
    pub host: Option<Arc<dyn Host>>,
}

/// A study in which every file, name, parameter and pairing has been checked.
pub struct Study {
    pub(crate) plan: Plan,
    /// One for each of the plan's instances.
    pub(crate) problems: Vec<Arc<dyn StudyProblem>>,
    /// One for each of the plan's algorithms, and `None` for a program or a function.
    pub(crate) methods: Vec<Option<Method>>,
    pub(crate) exact: Option<Method>,
    pub(crate) host: Option<Arc<dyn Host>>,
    /// The study file's folder, in which programs run.
    directory: PathBuf,
    default_folder: PathBuf,
    notes: Vec<String>,
}

/// The text and the path of a study, with the keys that replace its own.
pub(crate) fn source(name: &Path, overrides: &Overrides) -> Result<(String, PathBuf), Error> {
    if overrides.keys.is_empty() {
        return stored_source(name);
    }
    let (text, path) =
        if name.as_os_str().is_empty() { Default::default() } else { stored_source(name)? };
    Ok((file::with_keys(&text, &overrides.keys).map_err(|error| error.in_file(&path))?, path))
}

/// The text and the path of a study file, a preset, or a study folder's plan.
fn stored_source(name: &Path) -> Result<(String, PathBuf), Error> {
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

/// Whether an operation can be done in several ways on one machine.
fn has_choice_of_modes(shop: &Instance) -> bool {
    let mut operations = (0..shop.jobs().len()).flat_map(|job| shop.route(job));
    operations.any(|choices| !choices.iter().map(|choice| choice.machine).all_unique())
}

impl Study {
    /// Opens a study file, a preset, or a study folder to go on with.
    pub fn open(name: &Path, registry: &Registry, overrides: &Overrides) -> Result<Self, Error> {
        let (text, path) = source(name, overrides)?;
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
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut plan = Plan::of(file, &stem, !overrides.problems.is_empty())?;
        plan.runs = overrides.runs.unwrap_or(plan.runs);
        plan.budget = overrides
            .budget_scale
            .map_or(plan.budget, |factor| plan.budget.scaled(factor))
            .checked()?;

        let default_folder = match file.keys.resolved {
            Some(_) => Path::new(".").join(base).components().collect(),
            None => Path::new("reports").join(file_name(&plan.name)),
        };
        let mut notes = Vec::new();
        let gathering = Gathering {
            file,
            base,
            other_files: &overrides.instances,
            other_shops: &overrides.shops,
            own: &overrides.problems,
        };
        let problems = gathering.problems(&mut plan, &mut notes)?;
        let mut study = Self {
            plan,
            problems,
            methods: Vec::new(),
            exact: None,
            host: overrides.host.clone(),
            directory: Path::new(".").join(base).canonicalize().unwrap_or_else(|_| base.into()),
            default_folder,
            notes,
        };
        study.choose_methods(file, registry, &overrides.add)?;
        Ok(study)
    }

    pub(crate) fn problems(&self) -> impl Iterator<Item = &dyn StudyProblem> {
        self.problems.iter().map(|problem| &**problem as &dyn StudyProblem)
    }

    pub(crate) fn problem_of(&self, unit: Unit) -> &dyn StudyProblem {
        &*self.problems[unit.instance]
    }

    /// The method of a variant, if it can run on every instance.
    fn fitting(&self, variant: &Variant, registry: &Registry) -> Result<Method, Error> {
        let method = self.plan.front.imposed_on(variant.method(registry)?);
        self.problems().try_for_each(|problem| problem.check(&method))?;
        Ok(method)
    }

    fn check_function(&self, label: &str) -> Result<(), Error> {
        if self.host.is_none() {
            return Err(Error::new(
                format!("`{label}` is a Python function, which the folder cannot run"),
                "go on from the program that began the study; `paretolab report` needs only the folder",
            ));
        }
        let mut shops = self.problems().filter_map(|problem| Some(problem.shop()?.0));
        match shops.find(|shop| shop.is_constrained() || has_choice_of_modes(shop)) {
            Some(shop) => Err(Error::new(
                format!(
                    "`{label}` cannot run on `{}`: a function cannot choose modes, and is not told of missed deadlines and pins",
                    shop.name()
                ),
                "run it as a program, or write the shop as a problem of your own",
            )),
            None => Ok(()),
        }
    }

    /// Checks a variant, and spells out all that its results depend on.
    pub(crate) fn admitted(
        &self,
        mut variant: Variant,
        registry: &Registry,
    ) -> Result<(Variant, Option<Method>), Error> {
        if variant.is_function() {
            return self.check_function(&variant.label).map(|()| (variant, None));
        }
        let Some(program) = &mut variant.program else {
            let method = self.fitting(&variant, registry)?;
            return Ok((variant.completed(&method), Some(method)));
        };
        if let Some(own) = self.problems().find(|problem| problem.shop().is_none()) {
            return Err(Error::new(
                format!("a program cannot run on `{}`, which has no instance file", own.name()),
                "leave out the program, or the problems of your own",
            ));
        }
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

    /// What the folder will cover once this study is in it. It writes nothing.
    #[doc(hidden)]
    pub fn outline_in(&self, folder: &Path) -> paretolab_formats::Outline {
        // A folder that cannot take the study is refused when it is run.
        let plan = Folder::preview(folder, &self.plan).unwrap_or_else(|_| self.plan.clone());
        paretolab_formats::Results::outline(&Folder::new(folder, plan)).clone()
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
