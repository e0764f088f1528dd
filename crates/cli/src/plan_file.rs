//! `plan.json`: all that a plan's folder needs to be written again, or to be planned on from.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::formats::instances::{self, Account};
use crate::formats::output::{PLAN_FILE, PLAN_MAPPING, check_version};
use crate::formats::{self, read_text, sequence};
use crate::front::SearchFacts;
use crate::problems::{Features, Instance, JobLabels, Objective};
use crate::replanning::{ReadFlags, Sequel};
use crate::reporting::{FigureStyle, Plan, Preferences};
use crate::{Error, Front, ShopInput, mapping_file};

const VERSION: u64 = 1;
/// In bytes.
const LARGEST: usize = 1 << 30;
/// The share by which a stored value may differ from the one that its sequence gives.
const ROUNDING: f64 = 1e-9;

#[derive(Deserialize, Serialize)]
struct PlanFile {
    version: u64,
    name: String,
    start: Option<String>,
    time_unit: Option<String>,
    objectives: Vec<String>,
    /// The option that the workbook and the chart show, counted from 1.
    chosen: usize,
    is_chosen_by_user: bool,
    recommend: Option<String>,
    weights: Option<Vec<f64>>,
    command: Option<String>,
    search: Option<SearchFacts>,
    notes: Vec<String>,
    warnings: Vec<String>,
    totals: Option<StoredAccount>,
    flags: ReadFlags,
    sequel: Option<Sequel>,
    /// In the native form, which has no place for the next three.
    instance: Box<RawValue>,
    labels: Vec<StoredLabels>,
    frozen: Vec<usize>,
    previous: Vec<Vec<(usize, usize)>>,
    baseline: Option<String>,
    options: Vec<StoredOption>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    figures: Option<StoredStyle>,
}

#[derive(Deserialize, Serialize)]
struct StoredStyle {
    width: Option<String>,
    no_title: bool,
    rename: Vec<(String, String)>,
    rename_axis: Vec<(String, String)>,
}

impl From<FigureStyle> for StoredStyle {
    fn from(FigureStyle { width, no_title, rename, rename_axis, .. }: FigureStyle) -> Self {
        Self { width: width.map(|width| width.to_string()), no_title, rename, rename_axis }
    }
}

impl StoredStyle {
    fn into_style(self) -> Result<FigureStyle, Error> {
        let mut style = FigureStyle::default();
        style.width = self.width.map(|width| width.parse()).transpose()?;
        style.no_title = self.no_title;
        style.rename = self.rename;
        style.rename_axis = self.rename_axis;
        Ok(style)
    }
}

#[derive(Deserialize, Serialize)]
struct StoredOption {
    values: Vec<f64>,
    sequence: String,
}

#[derive(Deserialize, Serialize)]
struct StoredLabels {
    steps: Vec<String>,
    product: Option<String>,
    quantity: Option<f64>,
    is_due_on_a_day: bool,
}

#[derive(Deserialize, Serialize)]
struct StoredAccount {
    rows: Vec<(String, usize)>,
    done_jobs: usize,
    done_operations: usize,
    example: Vec<String>,
}

impl From<JobLabels> for StoredLabels {
    fn from(JobLabels { steps, product, quantity, is_due_on_a_day, .. }: JobLabels) -> Self {
        Self { steps, product, quantity, is_due_on_a_day }
    }
}

impl From<StoredLabels> for JobLabels {
    fn from(stored: StoredLabels) -> Self {
        let mut labels = Self::default();
        labels.steps = stored.steps;
        labels.product = stored.product;
        labels.quantity = stored.quantity;
        labels.is_due_on_a_day = stored.is_due_on_a_day;
        labels
    }
}

impl From<Account> for StoredAccount {
    fn from(Account { rows, done_jobs, done_operations, example, .. }: Account) -> Self {
        Self { rows, done_jobs, done_operations, example }
    }
}

impl From<StoredAccount> for Account {
    fn from(stored: StoredAccount) -> Self {
        let mut account = Self::default();
        account.rows = stored.rows;
        account.done_jobs = stored.done_jobs;
        account.done_operations = stored.done_operations;
        account.example = stored.example;
        account
    }
}

fn rebuilt(
    instance: &Instance,
    features: Features,
    labels: Vec<JobLabels>,
) -> Result<Instance, Error> {
    Ok(Instance::with_labels(
        instance.name(),
        instance.jobs().to_vec(),
        instance.machines().to_vec(),
        instance.shop().clone(),
        instance.units(),
        features,
        labels,
    )?)
}

/// The text of `plan.json`.
pub(crate) fn text(front: &Front, plan: &Plan, command: Option<&str>) -> Result<String, Error> {
    let shop = &front.shop;
    let instance = shop.instance();
    let mut features = instance.features().clone();
    let frozen = std::mem::take(&mut features.frozen);
    let previous = std::mem::take(&mut features.previous);
    // They only tell a search where to start.
    features.previous_modes.clear();
    let native = match previous.is_empty() && frozen.is_empty() {
        true => instances::write(instance),
        false => instances::write(&rebuilt(instance, features, Vec::new())?),
    };
    let file = PlanFile {
        version: VERSION,
        name: instance.name().into(),
        start: shop.start.map(|start| start.to_string()),
        time_unit: shop.time_unit.map(|unit| unit.to_string()),
        objectives: front.objectives.iter().map(ToString::to_string).collect(),
        chosen: plan.recommended() + 1,
        is_chosen_by_user: front.preferences.chosen.is_some(),
        recommend: front.preferences.recommend.map(|rule| rule.to_string()),
        weights: front.preferences.weights.clone(),
        command: command.map(String::from),
        search: front.search.clone(),
        notes: shop.notes.clone(),
        warnings: shop.warnings.clone(),
        totals: shop.account.clone().map(Into::into),
        flags: shop.flags.clone(),
        sequel: shop.sequel.clone(),
        instance: RawValue::from_string(native).map_err(std::io::Error::from)?,
        labels: (0..instance.jobs().len()).map(|job| instance.labels(job).clone().into()).collect(),
        frozen,
        previous,
        figures: (front.figures != FigureStyle::default()).then(|| front.figures.clone().into()),
        baseline: plan.baseline().map(|baseline| sequence::write(instance, &baseline.1)),
        options: (plan.options().iter())
            .map(|(values, order)| StoredOption {
                values: values.clone(),
                sequence: sequence::write(instance, order),
            })
            .collect(),
    };
    Ok(serde_json::to_string(&file).map_err(std::io::Error::from)? + "\n")
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("it is damaged: {cause}"), "make the plan again with `paretolab solve`")
}

impl PlanFile {
    fn instance(&mut self) -> Result<Instance, Error> {
        let bytes = self.instance.get().as_bytes().to_vec();
        let mut readings = instances::parse(Path::new(PLAN_FILE), bytes, &Default::default())?;
        let plain = readings.remove(0).instance.renamed(&self.name);
        let mut features = plain.features().clone();
        features.frozen = std::mem::take(&mut self.frozen);
        features.previous = std::mem::take(&mut self.previous);
        rebuilt(&plain, features, self.labels.drain(..).map(Into::into).collect())
    }

    fn into_front(mut self) -> Result<Front, Error> {
        let instance = self.instance()?;
        let objectives: Vec<Objective> =
            self.objectives.iter().map(|name| name.parse()).try_collect()?;
        let member = |option: &StoredOption| {
            let order = sequence::read(&instance, &option.sequence)?;
            let values = instance.values(&objectives, &order)?;
            let agrees = |((&objective, &value), stored): ((&Objective, &i64), &f64)| {
                (instance.user_value(objective, value) - stored).abs() <= ROUNDING * stored.abs()
            };
            match objectives.iter().zip(&values).zip(&option.values).all(agrees) {
                true => Ok((values, order)),
                false => Err(Error::input("an option's values are not those of its sequence", "")),
            }
        };
        let members: Vec<_> = self.options.iter().map(member).try_collect()?;
        if !(1..=members.len()).contains(&self.chosen) {
            return Err(Error::input(format!("it has no option {}", self.chosen), ""));
        }
        let mut preferences = Preferences::default();
        preferences.weights = self.weights;
        preferences.recommend = self.recommend.map(|rule| rule.parse()).transpose()?;
        preferences.baseline =
            self.baseline.map(|text| sequence::read(&instance, &text)).transpose()?;
        preferences.check(&objectives)?;
        let mut shop = ShopInput::from(instance);
        shop.start = self.start.map(|start| start.parse()).transpose()?;
        shop.time_unit = self.time_unit.map(|unit| unit.parse()).transpose()?;
        shop.notes = self.notes;
        shop.warnings = self.warnings;
        shop.account = self.totals.map(Into::into);
        shop.flags = self.flags;
        shop.sequel = self.sequel;
        let (search, command) = (self.search, self.command);
        let figures = self.figures.map(StoredStyle::into_style).transpose()?.unwrap_or_default();
        let mut front = Front { shop, objectives, members, preferences, search, command, figures };
        // The stored option stays the plan, even if a later release would recommend another.
        if self.is_chosen_by_user || front.plan()?.recommended() + 1 != self.chosen {
            front.preferences.chosen = Some(self.chosen - 1);
        }
        Ok(front)
    }
}

fn find(folder: &Path) -> Result<PathBuf, formats::Error> {
    let file = folder.join(PLAN_FILE);
    let (cause, fix) = if file.is_file() {
        return Ok(file);
    } else if folder.join("front.csv").is_file() {
        (
            format!(
                "it has no {PLAN_FILE}, so an earlier release wrote it or the file was removed"
            ),
            "make that plan again with `paretolab solve`; the end of its report.html has the command",
        )
    } else {
        let cause = if folder.is_dir() { "it holds no plan" } else { "there is no such folder" };
        (cause.into(), "name a folder that `paretolab solve --out DIR` wrote")
    };
    Err(formats::Error::new(cause, fix).in_file(folder))
}

/// Reads the options of a plan's folder, with the one that is the plan as the recommended one.
pub fn read_plan(folder: impl AsRef<Path>) -> Result<Front, Error> {
    let folder = folder.as_ref();
    let file = find(folder)?;
    check_version(&file, VERSION)?;
    let stored = serde_json::from_str::<PlanFile>(&read_text(&file, LARGEST)?).map_err(damaged);
    let front = stored.and_then(|stored| stored.into_front().map_err(|error| damaged(error.cause)));
    let mut front = front.map_err(|error| Error { file: Some(file), ..error })?;
    front.shop.mapping = mapping_file::read(&folder.join(PLAN_MAPPING))?;
    Ok(front)
}

/// Makes another option the plan of a folder, and writes its workbook, page and charts again with no
/// search. Options count from 1, as in the folder's files.
pub fn choose(folder: impl AsRef<Path>, option: usize) -> Result<Front, Error> {
    let folder = folder.as_ref();
    let mut front = read_plan(folder)?;
    let count = front.members.len();
    if !(1..=count).contains(&option) {
        let cause = format!("the plan has no option {option}");
        let error = formats::Error::new(cause, format!("choose from 1 to {count}"));
        return Err(error.in_file(folder).into());
    }
    front.preferences.chosen = Some(option - 1);
    front.write(folder, None)?;
    Ok(front)
}
