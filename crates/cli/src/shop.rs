//! Reading an instance.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::Error;
use crate::formats::instances::{Reading, Start, TimeUnit};
use crate::formats::output::{FilesRead, Table};
use crate::formats::{self, instances};
use crate::problems::{DueFactor, Instance, Objective, Shop};

/// How to read an instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What the file cannot tell by itself.
    pub file: instances::Options,
    /// Sets each due date to a factor times the job's own time.
    pub due_factor: Option<DueFactor>,
}

/// An instance, and how it was read.
#[derive(Clone, Debug)]
pub struct ShopInput {
    instance: Instance,
    path: Option<PathBuf>,
    notes: Vec<String>,
    warnings: Vec<String>,
    columns: Table,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) start: Option<Start>,
    pub(crate) files: FilesRead,
}

/// Reads a sheet, a native or benchmark file, `path#K` for one of several, or `taillard:51`.
pub fn read(name: impl AsRef<Path>, options: &ReadOptions) -> Result<ShopInput, Error> {
    let (reading, files) = FilesRead::during(|| instances::read_one(name.as_ref(), &options.file));
    ShopInput::new(reading?, name.as_ref(), options, files)
}

/// As [`read`], for a file's content. `name` names the instance and the errors.
pub fn read_bytes(
    name: impl AsRef<Path>,
    bytes: Vec<u8>,
    options: &ReadOptions,
) -> Result<ShopInput, Error> {
    let (readings, files) =
        FilesRead::during(|| instances::parse(name.as_ref(), bytes, &options.file));
    let several = |_| {
        Error::input("it holds several instances", "save it as a file, and choose one as FILE#K")
    };
    ShopInput::new(
        readings?.into_iter().exactly_one().map_err(several)?,
        name.as_ref(),
        options,
        files,
    )
}

impl From<Instance> for ShopInput {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            path: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            columns: Table::default(),
            time_unit: None,
            start: None,
            files: FilesRead::default(),
        }
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl ShopInput {
    fn new(
        reading: Reading,
        name: &Path,
        options: &ReadOptions,
        files: FilesRead,
    ) -> Result<Self, Error> {
        Ok(Self {
            instance: options
                .due_factor
                .into_iter()
                .try_fold(reading.instance, Instance::with_due_factor)?,
            path: Some(name.into()),
            notes: reading.notes,
            warnings: reading.warnings,
            columns: reading.columns,
            time_unit: reading.time_unit,
            start: options.file.start,
            files,
        })
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What was understood, in a line that a user should check.
    pub fn summary(&self) -> String {
        let instance = &self.instance;
        let machines = counted(instance.machines().len(), "machine", "machines");
        let size = match instance.shop() {
            Shop::SingleMachine { families, .. } => counted(families.len(), "family", "families"),
            Shop::JobShop { .. } => format!(
                "{}, {machines}",
                counted(instance.operation_count(), "operation", "operations")
            ),
            _ => machines,
        };
        let jobs = counted(instance.jobs().len(), "job", "jobs");
        let features = instance
            .has_due_dates()
            .then_some("due dates")
            .into_iter()
            .chain(instance.features().names())
            .join(", ");
        let dates = if features.is_empty() { features } else { format!(", with {features}") };
        let summary =
            format!("Read {}: {}, {jobs}, {size}{dates}", instance.name(), instance.kind());
        [&summary].into_iter().chain(&self.notes).join("; ")
    }

    /// For a sheet: each column with its meaning, its unit and a sample.
    pub fn columns(&self) -> &Table {
        &self.columns
    }

    /// What the file asks for and the plan will not honour, and guesses that may be wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the default objectives leave out of the shop, with the flag that takes it in.
    pub(crate) fn overlooked_by_default(&self) -> Option<String> {
        let instance = &self.instance;
        let own = instance.default_objectives();
        let lacks_dues =
            instance.has_due_dates() && !own.iter().any(|objective| objective.needs_due_dates());
        let lacks_setups = instance.has_setups() && !own.contains(&Objective::TotalSetupTime);
        let (what, better) = match (lacks_dues, lacks_setups) {
            (true, _) => {
                ("ignore the due dates", [Objective::Makespan, Objective::WeightedTardiness])
            }
            (_, true) => ("count setups only as delay", [own[1], Objective::TotalSetupTime]),
            _ => return None,
        };
        Some(format!(
            "the objectives {} {what}; to plan for them, add --objectives {}",
            own.iter().join(" and "),
            better.iter().join(",")
        ))
    }

    /// The wanted objectives if they can be measured, or with none the instance's own.
    pub fn objectives(&self, wanted: &[Objective]) -> Result<Vec<Objective>, Error> {
        let objectives =
            if wanted.is_empty() { self.instance.default_objectives() } else { wanted.to_vec() };
        let in_file = |error| {
            self.path.iter().fold(formats::Error::from(error), |error, path| error.in_file(path))
        };
        self.instance.check_objectives(&objectives).map_err(in_file)?;
        Ok(objectives)
    }
}
