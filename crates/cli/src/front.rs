//! What a search or an evaluation gives.

use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::formats::output::{Cell, PLAN_MAPPING, Table, claim_folder};
use crate::formats::sequence;
use crate::problems::{Instance, Objective, Sequence};
use crate::replanning::Changes;
use crate::reporting::{FigureStyle, Plan, PlanInput, Preferences};
use crate::{Error, ErrorKind, ShopInput, mapping_file, misses, plan_file};

const JSON_VERSION: u32 = 1;

/// The solutions that were found for an instance, and how.
#[derive(Clone, Debug)]
pub struct Front {
    pub(crate) shop: ShopInput,
    pub(crate) objectives: Vec<Objective>,
    /// With their exact inner values.
    pub(crate) members: Vec<(Vec<i64>, Sequence)>,
    pub(crate) preferences: Preferences,
    /// `None` for a sequence that was given.
    pub(crate) search: Option<SearchFacts>,
    /// For one that was read from a plan's folder: the command that made it.
    pub(crate) command: Option<String>,
    pub(crate) figures: FigureStyle,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct SearchFacts {
    pub(crate) algorithm: String,
    pub(crate) seed: u64,
    pub(crate) budget: String,
    pub(crate) evaluations: u64,
    pub(crate) cpu_seconds: f64,
    pub(crate) proven_optimal: bool,
    pub(crate) interrupted: bool,
}

/// Returns the text of the mapping that the folder is to keep.
pub(crate) fn claim_plan_folder(shop: &ShopInput, folder: &Path) -> Result<Option<String>, Error> {
    shop.files.check_folder(folder)?;
    claim_folder(folder, "plan")?;
    let fix = "use it with --mapping FILE, or move it out, or name another folder with --out";
    mapping_file::content_for(&folder.join(PLAN_MAPPING), shop.mapping(), &shop.files, fix)
}

impl Front {
    /// The options that keep the limits, with their values, tables and the recommendation.
    pub fn plan(&self) -> Result<Plan<'_>, Error> {
        let members = self.members.iter().map(|(values, sequence)| (&values[..], sequence));
        // The preferences were checked before the search, so only the limits can fail.
        Plan::new(self.shop.instance(), &self.objectives, members, &self.preferences)
            .map(|plan| {
                plan.timed(self.shop.time_unit, self.shop.start).styled(self.figures.clone())
            })
            .map_err(|error| Error { kind: ErrorKind::Limits, ..error.into() })
    }

    /// The shop that its options are for.
    pub fn shop(&self) -> &ShopInput {
        &self.shop
    }

    /// What was minimised.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// Whether this is the true Pareto front.
    pub fn is_proven_optimal(&self) -> bool {
        self.search.as_ref().is_some_and(|search| search.proven_optimal)
    }

    /// Whether the search was interrupted before its budget ended.
    pub fn was_interrupted(&self) -> bool {
        self.search.as_ref().is_some_and(|search| search.interrupted)
    }

    /// What the search spent, in a line.
    pub fn effort(&self) -> String {
        let Some(SearchFacts { algorithm, evaluations, cpu_seconds, .. }) = &self.search else {
            return "one sequence was evaluated".into();
        };
        let proof = if self.is_proven_optimal() { "; the front is proven optimal" } else { "" };
        format!("{algorithm} made {evaluations} evaluations in {cpu_seconds:.2} CPU seconds{proof}")
    }

    /// The deadlines and pins that the recommended option misses, each in a sentence. Only a sequence
    /// that was evaluated can miss any.
    pub fn misses(&self) -> Result<Vec<String>, Error> {
        let plan = self.plan()?;
        let all = misses::of(&self.shop, &plan.options()[plan.recommended()].1)?;
        Ok(all.iter().map(|miss| misses::in_words(&self.shop, miss)).collect())
    }

    /// With a previous plan: what is new, done, moved and newly late in the recommended option, as
    /// pairs of a lead and a text.
    pub fn changes(&self) -> Result<Vec<(String, String)>, Error> {
        Ok(self.changes_of(&self.plan()?)?.map(|changes| changes.facts()).unwrap_or_default())
    }

    fn changes_of(&self, plan: &Plan) -> Result<Option<Changes<'_>>, Error> {
        Changes::of(&self.shop, &plan.options()[plan.recommended()].1)
    }

    /// The operations of all options, each under its option's number.
    pub fn schedules(&self) -> Result<Table, Error> {
        let plan = self.plan()?;
        let mut all = Table::new(["option".into()].into_iter().chain(plan.schedule(0)?.columns));
        for option in 0..plan.options().len() {
            for row in plan.schedule(option)?.rows {
                all.push([(option + 1).into()].into_iter().chain(row));
            }
        }
        Ok(all)
    }

    /// With its plots in a style, which goes over the one that it has.
    pub fn styled(mut self, style: &FigureStyle) -> Result<Self, Error> {
        Plan::check_style(style, &self.objectives, self.preferences.baseline.is_some())?;
        self.figures = style.over(&self.figures);
        Ok(self)
    }

    /// Draws the recommended option's Gantt chart to a `.pdf`, `.svg` or `.png` file.
    pub fn draw_gantt(&self, file: &Path) -> Result<(), Error> {
        self.shop.files.check_file(file)?;
        let plan = self.plan()?;
        let (values, _) = &plan.options()[plan.recommended()];
        let title = format!("{}: {}", self.shop.instance().name(), plan.describe(values));
        Ok(plan.gantt(plan.recommended(), &title)?.save(file)?)
    }

    /// Writes the front, every schedule, a workbook, a sheet's mapping, the plots and a page, which shows the `command` that repeats it.
    pub fn write(&self, folder: &Path, command: Option<&str>) -> Result<(), Error> {
        let mapping = claim_plan_folder(&self.shop, folder)?;
        let plan = self.plan()?;
        let command = command.or(self.command.as_deref());
        let search = self.search.as_ref();
        let facts = [
            ("Input", Some(self.shop.summary())),
            ("Command", command.map(String::from)),
            ("Search", Some(self.effort())),
            ("Budget", search.map(|search| search.budget.clone())),
            ("Seed", search.map(|search| search.seed.to_string())),
            ("Version", Some(concat!("paretolab ", env!("CARGO_PKG_VERSION")).into())),
        ];
        let facts = facts.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?)));
        let notes = self.shop.assumptions().iter().map(|note| ("Note".into(), note.clone()));
        let changes = self.changes_of(&plan)?;
        let input = PlanInput {
            warnings: [self.shop.warnings(), &self.misses()?].concat(),
            changes: changes
                .map(|own| (own.facts().into_iter().chain(notes).collect(), own.table())),
            record: Some(plan_file::text(self, &plan, command)?),
            account: self.shop.account.as_ref(),
            mapping,
        };
        Ok(plan.write_with_input(folder, facts.collect(), input)?)
    }

    /// What `solve --format json` prints.
    pub fn to_json(&self, with_schedules: bool) -> Result<String, Error> {
        let instance = self.shop.instance();
        let plan = self.plan()?;
        let search = self.search.as_ref();
        let mut all = json!({
            "version": JSON_VERSION,
            "instance": instance.name(),
            "problem": instance.kind().name(),
            "objectives": self.objectives.iter().map(|objective| objective.name()).collect_vec(),
            "algorithm": search.map(|search| &search.algorithm),
            "seed": search.map(|search| search.seed),
            "evaluations": search.map_or(1, |search| search.evaluations),
            "cpu_seconds": search.map_or(0.0, |search| search.cpu_seconds),
            "proven_optimal": self.is_proven_optimal(),
        });
        if let Some(baseline) = plan.baseline() {
            all["baseline"] = solution_json(instance, baseline);
        }
        if let Some(changes) = self.changes_of(&plan)? {
            all["changes"] = changes.json();
        }
        let option = |(index, option): (usize, &(Vec<f64>, Sequence))| {
            let mut entry = solution_json(instance, option);
            entry["recommended"] = (index == plan.recommended()).into();
            if plan.baseline().is_some() {
                entry["gain_percent"] = plan.gains(&option.0).into();
            }
            if instance.is_constrained() {
                let all = misses::of(&self.shop, &option.1)?;
                let violation = instance.units().time(all.iter().map(|miss| miss.by).sum());
                entry["violation"] = Cell::from(violation).json();
                entry["misses"] = all.iter().map(|miss| misses::json(&self.shop, miss)).collect();
            }
            if let Some(changes) = Changes::of(&self.shop, &option.1)? {
                entry["changes"] = changes.json_of_the_option();
            }
            if with_schedules {
                entry["schedule"] = plan.schedule_json(index)?;
            }
            Ok::<_, Error>(entry)
        };
        all["front"] = plan.options().iter().enumerate().map(option).try_collect()?;
        Ok(all.to_string())
    }
}

fn solution_json(instance: &Instance, (values, order): &(Vec<f64>, Sequence)) -> Value {
    let mut entry =
        json!({"values": values.iter().map(|&value| Cell::from(value).json()).collect_vec()});
    match order.machines() {
        [] => {
            entry["sequence"] = order
                .jobs()
                .iter()
                .map(|&job| instance.jobs()[job as usize].name.as_str())
                .collect()
        }
        _ => entry["operations"] = sequence::write(instance, order).into(),
    }
    entry
}
