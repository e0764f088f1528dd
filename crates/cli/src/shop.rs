//! Reading an instance.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::formats::instances::{Account, Reading, Start, TimeUnit};
use crate::formats::output::{FilesRead, Table};
use crate::formats::{self, instances};
use crate::problems::{DueFactor, Instance, Objective, Shop};
use crate::replanning::{self, Previous, ReadFlags, Sequel};
use crate::{Error, Freeze, Steering, Totals, mapping_file};

/// How to read an instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What the file cannot tell by itself.
    pub file: instances::Options,
    /// Sets each due date to a factor times the job's own time.
    pub due_factor: Option<DueFactor>,
    /// Writes a sheet's mapping to this file, also when open questions then stop the reading. An input,
    /// or a mapping that a user has corrected, is never replaced.
    pub save_mapping: Option<PathBuf>,
    /// The folder of a plan to go on from. The shop is read as it was for that plan, unless `file` says
    /// otherwise, and becomes the job shop of the work that is left at the new start.
    pub previous: Option<PathBuf>,
    /// What the previous plan starts so soon keeps its machines and its order, and comes first.
    pub freeze: Option<Freeze>,
    /// Pins, deadlines and closed time for the plan that follows `previous`.
    pub steering: Vec<Steering>,
}

/// An instance, and how it was read.
#[derive(Clone, Debug)]
pub struct ShopInput {
    pub(crate) instance: Instance,
    path: Option<PathBuf>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    columns: Table,
    pub(crate) mapping: Option<String>,
    pub(crate) account: Option<Account>,
    /// What became of the mapping that was to be saved.
    pub(crate) saved: Option<String>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) start: Option<Start>,
    pub(crate) files: FilesRead,
    pub(crate) flags: ReadFlags,
    /// With a previous plan: how this shop follows from it.
    pub(crate) sequel: Option<Sequel>,
}

/// Reads a sheet, a workbook, a folder of CSV files, a native or benchmark file, `path#K` for one of
/// several, `path#SHEET`, or `taillard:51`.
pub fn read(name: impl AsRef<Path>, options: &ReadOptions) -> Result<ShopInput, Error> {
    let name = name.as_ref();
    ShopInput::new(name, options, |options| instances::read_one(name, options))
}

/// As [`read`], for a file's content. `name` names the instance and the errors.
pub fn read_bytes(
    name: impl AsRef<Path>,
    bytes: Vec<u8>,
    options: &ReadOptions,
) -> Result<ShopInput, Error> {
    let name = name.as_ref();
    let several = |_| {
        formats::Error::new(
            "it holds several instances",
            "save it as a file, and choose one as FILE#K",
        )
    };
    ShopInput::new(name, options, |options| {
        instances::parse(name, bytes, options)?.into_iter().exactly_one().map_err(several)
    })
}

/// As [`read`], for a workbook that is given as tables, each with its name and its CSV text.
pub fn read_tables(
    name: impl AsRef<Path>,
    tables: &[(String, String)],
    options: &ReadOptions,
) -> Result<ShopInput, Error> {
    let name = name.as_ref();
    ShopInput::new(name, options, |options| instances::parse_tables(name, tables, options))
}

/// Saves the mapping of a reading, or the one that was proposed before the reading failed.
fn save_mapping(
    file: &Path,
    reading: &Result<Reading, formats::Error>,
    inputs: &FilesRead,
) -> Result<String, Error> {
    match reading {
        Ok(Reading { mapping: Some(mapping), .. }) => mapping_file::save(file, mapping, inputs),
        Ok(_) => Err(Error::input(
            "--save-mapping goes with a sheet of jobs, and this instance is none",
            "leave out --save-mapping",
        )),
        Err(refusal) => {
            let mut error = Error::from(refusal.clone());
            if let Some(mapping) = &refusal.proposal {
                let saved = mapping_file::save(file, mapping, inputs)?;
                error.fix += &format!("\n{saved}. You can correct it, and use it with --mapping.");
            }
            Err(error)
        }
    }
}

impl From<Instance> for ShopInput {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            path: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            columns: Table::default(),
            mapping: None,
            account: None,
            saved: None,
            time_unit: None,
            start: None,
            files: FilesRead::default(),
            flags: ReadFlags::default(),
            sequel: None,
        }
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl ShopInput {
    fn new(
        name: &Path,
        options: &ReadOptions,
        read: impl FnOnce(&instances::Options) -> Result<Reading, formats::Error>,
    ) -> Result<Self, Error> {
        if options.freeze.is_some() && options.previous.is_none() {
            let cause = "--freeze keeps a part of the previous plan, and there is none";
            return Err(Error::input(cause, "name its folder with --previous"));
        }
        if !options.steering.is_empty() && options.previous.is_none() {
            let cause = "--pin, --deadline and --close change a plan, and there is none";
            let fix = "name its folder with --previous, or put the rule into the workbook";
            return Err(Error::input(cause, fix));
        }
        let mut file = options.file.clone();
        let previous =
            options.previous.as_deref().map(|folder| Previous::open(folder, name, &mut file));
        let previous = previous.transpose()?;
        let (reading, files) = FilesRead::during(|| read(&file));
        let saved =
            options.save_mapping.as_deref().map(|file| save_mapping(file, &reading, &files));
        let (saved, reading) = (saved.transpose()?, reading?);
        let flags = ReadFlags::of(&file, &reading.columns);
        let mut shop = Self {
            instance: options
                .due_factor
                .into_iter()
                .try_fold(reading.instance, Instance::with_due_factor)?,
            path: Some(name.into()),
            notes: reading.notes,
            warnings: reading.warnings,
            columns: reading.columns,
            mapping: reading.mapping,
            account: reading.account,
            saved,
            time_unit: reading.time_unit,
            start: options.file.start,
            files,
            flags,
            sequel: None,
        };
        if let Some(previous) = &previous {
            replanning::carry_on(&mut shop, previous, &reading.past_deadlines, options)?;
        }
        Ok(shop)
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

    /// For a sheet: the mapping that it was read with, as TOML, with what flags said about its sheets and columns.
    pub fn mapping(&self) -> Option<&str> {
        self.mapping.as_deref()
    }

    /// The counts and the work, for a planner to check.
    pub fn totals(&self) -> Totals<'_> {
        Totals::new(&self.instance, self.time_unit, self.account.as_ref())
    }

    /// What the file asks for and the plan will not honour, and guesses that may be wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// With a previous plan: what was taken from it.
    pub fn assumptions(&self) -> &[String] {
        self.sequel.as_ref().map_or(&[], |sequel| &sequel.notes)
    }

    /// What the default objectives leave out of the shop, with the flag that takes it in.
    pub(crate) fn overlooked_by_default(&self) -> Option<String> {
        let instance = &self.instance;
        let own = instance.default_objectives();
        let lacks_dues =
            instance.has_due_dates() && !own.iter().any(|objective| objective.needs_due_dates());
        let lacks_setups = instance.has_setups()
            && !own.contains(&Objective::TotalSetupTime)
            && self.sequel.is_none();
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
