//! A study folder: the plan, the instances and the records.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::output::{check_version, is_unused, sync_file, write_file, write_new_file};
use paretolab_formats::{
    Error, FailedRun, Failure, InstanceRuns, Outline, Results, instances, limits, read_text,
};
use paretolab_problems::Instance;

use crate::checksum::checksum;
use crate::failed_run::FailureNote;
use crate::file::{self, Stored, StudyFile};
use crate::plan::{Plan, Unit, instance_path};
use crate::problem::StudyProblem;
use crate::record::{Record, State};

pub(crate) const PLAN: &str = "study.toml";
const OWN_PROBLEM_VERSION: u64 = 1;

/// A study's stored runs, finished or not. It needs nothing outside itself.
pub struct Folder {
    pub(crate) path: PathBuf,
    pub(crate) plan: Plan,
    outline: Outline,
}

/// What a folder stores of a problem: a shop in native form, and of any other its definition.
pub(crate) fn text_to_store(problem: &dyn StudyProblem) -> String {
    if problem.shop().is_some() {
        return problem.definition();
    }
    let true_front =
        problem.true_front().map(|front| format!(", \"true_front\": {}", serde_json::json!(front)));
    format!(
        "{{\"version\": {OWN_PROBLEM_VERSION}, \"problem\": \"own\", \"jobs\": {}, \"definition\": {}{}}}\n",
        problem.job_count(),
        serde_json::Value::from(problem.definition()),
        true_front.unwrap_or_default()
    )
}

/// The true front in the stored text of a problem of the user's own.
fn true_front(text: &str, objectives: usize) -> Option<Points> {
    #[derive(serde::Deserialize)]
    struct Own {
        true_front: Vec<Vec<f64>>,
    }
    let rows = serde_json::from_str::<Own>(text).ok()?.true_front;
    let fits = !rows.is_empty() && rows.iter().all(|row| row.len() == objectives);
    fits.then(|| Points::from_rows(objectives, rows.iter()))
}

/// The text of a stored instance, if it is the one that the plan names.
fn stored_text(folder: &Path, stored: &Stored) -> Result<String, Error> {
    let path = folder.join(instance_path(&stored.name));
    let damaged = || {
        Error::new(
            "the stored instance is missing or damaged, or was changed",
            "run the study from its own file again, which restores it",
        )
        .in_file(&path)
    };
    check_version(&path, instances::VERSION)?;
    read_text(&path, limits::INSTANCE_BYTES)
        .ok()
        .filter(|text| checksum(text) == stored.checksum)
        .ok_or_else(damaged)
}

pub(crate) fn parse_instance(name: &str, text: String) -> Result<Instance, Error> {
    let mut readings = instances::parse(
        Path::new(&instance_path(name)),
        text.into(),
        &instances::Options::default(),
    )?;
    Ok(readings.swap_remove(0).instance.renamed(name))
}

pub(crate) fn stored_instance(folder: &Path, stored: &Stored) -> Result<Instance, Error> {
    parse_instance(&stored.name, stored_text(folder, stored)?)
}

impl Folder {
    /// Whether a path is laid out as a study folder.
    pub fn exists(path: &Path) -> bool {
        path.join(PLAN).is_file()
    }

    /// Opens a folder for reading.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let not_ours = || {
            Error::new("it is not a study folder", "name one that `paretolab study` wrote; for a new study, name a new or empty folder with --out").in_file(path)
        };
        if !Self::exists(path) {
            return Err(not_ours());
        }
        let file = path.join(PLAN);
        check_version(&file, file::VERSION.unsigned_abs())?;
        let text = file::read(&file)?;
        if !text.contains("[resolved]") {
            return Err(not_ours());
        }
        let plan = StudyFile::parse(&text)
            .and_then(|parsed| Plan::of(&parsed, "study", false))
            .and_then(|plan| plan.check().map(|()| plan));
        Ok(Self::new(path, plan.map_err(|error| error.in_file(&file))?))
    }

    pub(crate) fn new(path: &Path, plan: Plan) -> Self {
        let mut outline = Outline::default();
        outline.title.clone_from(&plan.name);
        outline.objectives = plan.objectives.clone();
        outline.instances = plan.instances.iter().map(|stored| stored.name.clone()).collect();
        outline.algorithms = plan.algorithms.iter().map(|variant| variant.label.clone()).collect();
        outline.planned_runs = Some(plan.runs as usize);
        outline.indicators = plan.indicators.iter().map(ToString::to_string).collect();
        outline.figures = plan.figures.clone();
        outline.time_unit = plan.time_unit;
        outline.convention = plan.convention.map(|convention| convention.name().into());
        outline.facts = vec![
            ("Run by".into(), plan.program.clone()),
            ("Budget of a run".into(), format!("{}, on one thread", plan.budget)),
            ("Front of a run".into(), plan.front.meaning().into()),
            (
                "Seeds".into(),
                format!(
                    "each run's derives from the study seed {}, the instance{} and the run number",
                    plan.seed,
                    if plan.shares_seeds { "" } else { ", the algorithm's label" }
                ),
            ),
        ];
        outline.facts.extend(
            plan.exact_reference
                .then(|| ("Reference".into(), "the true front, computed by exact".into())),
        );
        let set_up =
            plan.algorithms.iter().filter(|variant| variant.description() != variant.label);
        outline.facts.extend(set_up.map(|variant| {
            let terms =
                variant.program.iter().map(|program| format!(": {}", program.terms(plan.budget)));
            (variant.label.clone(), variant.description() + &terms.format("").to_string())
        }));
        Self { path: path.into(), plan, outline }
    }

    fn check_instance_versions(&self) -> Result<(), Error> {
        let check = |stored: &Stored| {
            check_version(&self.path.join(instance_path(&stored.name)), instances::VERSION)
        };
        self.plan.instances.iter().try_for_each(check)
    }

    /// A program or a function with no finished run has nothing to be mixed with, so it may be mended.
    fn replace_untried_programs(&mut self, new: &Plan) {
        let has_runs = |algorithm: usize| {
            let units = (0..self.plan.instances.len()).cartesian_product(1..=self.plan.runs);
            units
                .map(|(instance, run)| Unit { instance, algorithm: Some(algorithm), run })
                .any(|unit| self.path.join(self.plan.record_path(unit)).exists())
        };
        let stored = self.plan.algorithms.iter().enumerate();
        let untried = stored.filter(|(index, variant)| variant.is_users() && !has_runs(*index));
        for index in untried.map(|untried| untried.0).collect_vec() {
            let old = &mut self.plan.algorithms[index];
            if let Some(mended) = new.algorithms.iter().find(|variant| variant.label == old.label) {
                old.clone_from(mended);
            }
        }
    }

    /// The plan that the folder would hold with `plan` added. It writes nothing.
    pub(crate) fn preview(path: &Path, plan: &Plan) -> Result<Plan, Error> {
        if is_unused(path) {
            return Ok(plan.clone());
        }
        let mut stored = Self::open(path)?;
        stored.check_instance_versions()?;
        stored.replace_untried_programs(plan);
        stored.plan.extended(plan).map_err(|differences| {
            let more = if differences.len() > 10 { format!("\n  and {} more", differences.len() - 10) } else { String::new() };
            Error::new(
                format!("its results were made with other settings, and are not mixed with new ones:\n  {}{more}", differences.iter().take(10).join("\n  ")),
                "undo the change, or use a new folder with --out; a changed algorithm or instance can also join under a new label or name",
            )
            .in_file(path)
        })
    }

    /// Makes the folder or extends its plan. `text_of` gives the text of each instance of `plan`.
    pub(crate) fn prepare(
        path: &Path,
        plan: &Plan,
        text_of: impl Fn(usize) -> Result<String, Error>,
    ) -> Result<Self, Failure> {
        if is_unused(path) {
            write_new_file(&path.join(PLAN), plan.to_toml())?;
        }
        Self::preview(path, plan)?;
        // Only two different extensions at one moment need the lock, so a file system without locks will do.
        let _lock = File::create(path.join(".lock")).and_then(|file| file.lock().map(|()| file));
        let all = Self::preview(path, plan)?;
        for (index, stored) in plan
            .instances
            .iter()
            .enumerate()
            .filter(|(_, stored)| stored_text(path, stored).is_err())
        {
            let file = path.join(instance_path(&stored.name));
            write_file(&file, text_of(index)?)?;
            sync_file(&file)?;
        }
        if all != Self::open(path)?.plan {
            write_file(&path.join(PLAN), all.to_toml())?;
        }
        // A record lost to a power cut is only run again, but without the plan and the instances nothing opens.
        sync_file(&path.join(PLAN))?;
        Ok(Self::new(path, all))
    }

    /// Copies the whole runs of other folders of one study into `path`, which may be new.
    pub fn merge(path: &Path, others: &[PathBuf]) -> Result<Self, Failure> {
        let others: Vec<Self> = others.iter().map(|other| Self::open(other)).try_collect()?;
        for other in &others {
            others[0]
                .plan
                .extended(&other.plan)
                .map(drop)
                .or_else(|_| Self::preview(&other.path, &others[0].plan).map(drop))?;
            Self::preview(path, &other.plan)?;
        }
        for other in &others {
            Self::prepare(path, &other.plan, |index| {
                stored_text(&other.path, &other.plan.instances[index])
            })?;
            for unit in
                (0..other.plan.instances.len()).flat_map(|instance| other.plan.units_on(instance))
            {
                let record = other.plan.record_path(unit);
                match (
                    Record::load(path, &other.plan, unit),
                    Record::load(&other.path, &other.plan, unit),
                ) {
                    (State::Newer(error), _) | (_, State::Newer(error)) => return Err(error.into()),
                    (State::Missing | State::Damaged, State::Done(_)) => {
                        write_file(&path.join(&record), fs::read(other.path.join(&record))?)?;
                    }
                    (State::Missing, State::Missing) => {
                        if let Some(note) = FailureNote::load(&other.path, &other.plan, unit) {
                            note.store(path, &other.plan, unit)?;
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(Self::open(path)?)
    }
}

impl Results for Folder {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn load(&self, instance: usize) -> Result<InstanceRuns, Error> {
        let mut loaded = InstanceRuns::default();
        let stored = &self.plan.instances[instance];
        check_version(&self.path.join(instance_path(&stored.name)), instances::VERSION)?;
        match (!stored.is_own).then(|| stored_instance(&self.path, stored)).transpose() {
            Ok(instance) => loaded.instance = instance,
            Err(_) => loaded.warnings.push(format!(
                "{} is missing or damaged, so its size and schedules are not shown",
                instance_path(&stored.name)
            )),
        }
        if stored.is_own {
            match stored_text(&self.path, stored) {
                Ok(text) => loaded.reference = true_front(&text, self.plan.objectives.len()),
                Err(_) => loaded.warnings.push(format!(
                    "{} is missing or damaged, so the pooled front is the reference",
                    instance_path(&stored.name)
                )),
            }
        }
        for unit in self.plan.units_on(instance) {
            let fault = match (Record::load(&self.path, &self.plan, unit), unit.algorithm) {
                (State::Done(record), Some(_)) => {
                    loaded.runs.push(record.into_run());
                    continue;
                }
                (State::Done(record), None) => {
                    loaded.reference = Some(record.into_run().points);
                    continue;
                }
                (State::Missing, Some(_)) => {
                    let note = FailureNote::load(&self.path, &self.plan, unit);
                    let run = |_| FailedRun::new(self.plan.label(unit), unit.run.to_string());
                    loaded.failed.extend(note.map(run));
                    continue;
                }
                (State::Newer(error), _) => return Err(error),
                (_, None) => {
                    "is missing or damaged, so the pooled front stands in for the true one"
                }
                (State::Damaged, _) => "is damaged, and is left out until the study is run again",
                (State::Foreign, _) => {
                    "was made with other settings than the plan's, and is left out"
                }
            };
            loaded.warnings.push(format!("{} {fault}", self.plan.record_path(unit).display()));
        }
        Ok(loaded)
    }
}
