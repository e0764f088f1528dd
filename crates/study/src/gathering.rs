//! Gathers a study's problems, and settles the objectives that they share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use paretolab_formats::{Error, instances};
use paretolab_problems::{DueFactor, Instance, Objective, limits};
use toml::{Spanned, Value};

use crate::checksum::checksum;
use crate::file::{Stored, StudyFile};
use crate::folder::{parse_instance, stored_instance, text_to_store};
use crate::plan::Plan;
use crate::problem::StudyProblem;
use crate::refusal::Refusal;
use crate::shop::ShopProblem;
use crate::size_limit::TotalSize;
use crate::values::{items, word};

/// Where a study's problems come from.
pub(crate) struct Gathering<'a> {
    pub(crate) file: &'a StudyFile<'a>,
    /// The folder in which the file's relative paths start.
    pub(crate) base: &'a Path,
    /// Instance files in place of the study's own, if there are any.
    pub(crate) other_files: &'a [PathBuf],
    /// Shops that are already read, which take the place of the study's own too.
    pub(crate) other_shops: &'a [Instance],
    pub(crate) own: &'a [Arc<dyn StudyProblem>],
}

impl Gathering<'_> {
    /// The shops and then the user's own problems, whose names and objectives it enters in `plan`.
    pub(crate) fn problems(
        &self,
        plan: &mut Plan,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Arc<dyn StudyProblem>>, Error> {
        let shops = self.shops(plan, notes)?;
        let mut problems = Vec::new();
        if !shops.is_empty() {
            let objectives = self.objectives_of(&shops)?;
            plan.objectives = objectives.iter().map(ToString::to_string).collect();
            problems.extend(shops.into_iter().map(|instance| {
                Arc::new(ShopProblem { instance, objectives: objectives.clone() })
                    as Arc<dyn StudyProblem>
            }));
        }
        for problem in self.own {
            if plan.objectives.is_empty() {
                plan.objectives = problem.objectives();
            }
            check_own(&**problem, &plan.objectives)?;
            plan.instances.push(Stored {
                name: problem.name().into(),
                checksum: checksum(&text_to_store(&**problem)),
                is_own: problem.shop().is_none(),
            });
            problems.push(problem.clone());
        }
        for indicator in &plan.indicators {
            indicator
                .check(plan.objectives.len())
                .and_then(|()| plan.convention.unwrap_or_default().check(*indicator))
                .map_err(|error| self.blame(&self.file.keys.indicators, error.refusal()))?;
        }
        Ok(problems)
    }

    /// Leaves exactly these shops in the instances of `plan`.
    fn shops(&self, plan: &mut Plan, notes: &mut Vec<String>) -> Result<Vec<Instance>, Error> {
        if self.file.keys.resolved.is_some()
            && self.other_files.is_empty()
            && self.other_shops.is_empty()
        {
            let is_given = |name: &str| self.own.iter().any(|problem| problem.name() == name);
            if let Some(lacking) =
                plan.instances.iter().find(|stored| stored.is_own && !is_given(&stored.name))
            {
                return Err(Error::new(
                    format!(
                        "`{}` is a problem of your own, which the folder cannot price",
                        lacking.name
                    ),
                    "go on from the program that began the study; `paretolab report` needs only the folder",
                ));
            }
            plan.instances.retain(|stored| !stored.is_own);
            return plan
                .instances
                .iter()
                .map(|stored| stored_instance(self.base, stored))
                .collect();
        }
        plan.instances.clear();
        // Through the stored form, so that a run is the same whichever of the two it starts from.
        let store = |instance: Instance| {
            let text = instances::write(&instance);
            plan.instances.push(Stored {
                name: instance.name().into(),
                checksum: checksum(&text),
                is_own: false,
            });
            parse_instance(instance.name(), text)
        };
        read_shops(self, notes, &mut plan.time_unit)?.into_iter().map(store).collect()
    }

    /// The objectives that the file names, or else the defaults of `shops`, which is not empty.
    fn objectives_of(&self, shops: &[Instance]) -> Result<Vec<Objective>, Error> {
        let named = &self.file.keys.objectives;
        let mut objectives: Vec<Objective> = self.file.list(named)?;
        if objectives.is_empty() {
            objectives = shops[0].default_objectives();
            if let Some(other) = shops.iter().find(|shop| shop.default_objectives() != objectives) {
                return Err(Error::new(
                    format!(
                        "`{}` and `{}` have different default objectives",
                        shops[0].name(),
                        other.name()
                    ),
                    "name the objectives in the study file",
                ));
            }
        }
        for shop in shops {
            shop.check_objectives(&objectives).map_err(|error| self.blame(named, error.into()))?;
        }
        Ok(objectives)
    }

    fn blame(&self, value: &Option<Spanned<Value>>, error: Error) -> Error {
        value.iter().fold(error, |error, value| self.file.blame(value, error))
    }
}

fn check_own(problem: &dyn StudyProblem, shared: &[String]) -> Result<(), Error> {
    let (name, objectives) = (problem.name(), problem.objectives());
    if name.trim().is_empty() {
        return Err(Error::new("a problem has no name", "give it one, for the report to show"));
    }
    let are_named =
        objectives.iter().all_unique() && objectives.iter().all(|name| !name.trim().is_empty());
    if !are_named || !(1..=limits::OBJECTIVES).contains(&objectives.len()) {
        return Err(Error::new(
            format!("`{name}` cannot have the objectives {objectives:?}"),
            format!(
                "give it from 1 to {} objectives, each with a name of its own",
                limits::OBJECTIVES
            ),
        ));
    }
    if objectives != shared {
        return Err(Error::new(
            format!("`{name}` has the objectives {objectives:?}, and the study has {shared:?}"),
            "give all problems of a study the same objectives, in the same order",
        ));
    }
    Ok(())
}

/// The listed and the generated instances, once for each due factor. `time_unit` becomes the one
/// that they share.
fn read_shops(
    from: &Gathering,
    notes: &mut Vec<String>,
    time_unit: &mut Option<instances::TimeUnit>,
) -> Result<Vec<Instance>, Error> {
    let &Gathering { file, base, other_files, other_shops, .. } = from;
    let keys = &file.keys;
    let options = file.reading_options(base)?;
    let mut all = Vec::new();
    let mut size = TotalSize::default();
    let mut units = Vec::new();
    let mut read = |name: &Path, base: &Path| {
        for reading in instances::read_all(name, base, &options)? {
            notes.extend(
                Some([&reading.notes[..], &reading.warnings].concat())
                    .filter(|all| !all.is_empty())
                    .map(|all| format!("{}: {}", reading.instance.name(), all.join("; "))),
            );
            size.add_instance(&reading.instance)?;
            units.push(reading.time_unit.or(options.time_unit));
            all.push(reading.instance);
        }
        Ok::<_, Error>(())
    };
    if other_files.is_empty() && other_shops.is_empty() {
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
        other_files
            .iter()
            .try_for_each(|name| read(name, Path::new("")).map_err(in_study_words))?;
    }
    all.extend_from_slice(other_shops);
    units.resize(all.len(), options.time_unit);
    *time_unit = units.into_iter().all_equal_value().ok().flatten();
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
        error.fix += " (in a study file a flag is a key, as in time_unit = \"hours\", columns = [\"Qty=quantity\"] or ignore_sheets = [\"Notes\"])";
    }
    error
}
