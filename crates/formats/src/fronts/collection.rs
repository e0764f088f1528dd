//! Several inputs as one table of fronts.

use std::collections::HashSet;
use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use paretolab_archive::Points;

use super::{Input, Options, choose};
use crate::input::header::plain_word;
use crate::{Error, InstanceRuns, Outline, Results};

/// The instance of inputs that name none.
const UNNAMED: &str = "1";

/// Inputs whose objectives and instances have been matched.
pub struct Collection {
    outline: Outline,
    instances: IndexMap<String, InstanceRuns>,
}

impl Results for Collection {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn load(&self, instance: usize) -> Result<InstanceRuns, Error> {
        Ok(self.instances[instance].clone())
    }
}

impl Collection {
    /// Joins inputs. The points of `references` are their instances' reference fronts.
    pub fn new(
        mut inputs: Vec<Input>,
        mut references: Vec<Input>,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut outline =
            objectives(&mut inputs.iter_mut().chain(&mut references).collect_vec(), options)?;
        let named: IndexSet<String> = inputs
            .iter()
            .flat_map(|input| &input.runs)
            .map(|run| &run.0)
            .filter(|name| !name.is_empty())
            .unique()
            .cloned()
            .collect();
        let file_names =
            inputs.iter().map(|input| input.path.file_name().map(ToOwned::to_owned)).counts();
        let (mut instances, mut algorithms, mut seen) =
            (IndexMap::<String, InstanceRuns>::new(), IndexSet::new(), HashSet::new());
        outline
            .facts
            .push(("Inputs".into(), inputs.iter().map(|input| input.path.display()).join(", ")));
        for input in inputs {
            let file = input
                .path
                .file_name()
                .filter(|&name| file_names[&Some(name.to_owned())] == 1)
                .unwrap_or(input.path.as_os_str());
            for (name, mut run) in input.runs {
                let name = instance_of(&name, &named, options)
                    .map_err(|error| error.in_file(&input.path))?;
                if options.instance.as_deref().is_some_and(|only| only != name) {
                    continue;
                }
                if run.algorithm.is_empty() {
                    run.algorithm = file.to_string_lossy().into();
                }
                if !seen.insert((name.clone(), run.algorithm.clone(), run.name.clone())) {
                    let cause = format!(
                        "run {} of `{}` on `{name}` is given twice",
                        run.name, run.algorithm
                    );
                    return Err(Error::new(
                        cause,
                        "give each input once, and different algorithms different names",
                    )
                    .in_file(&input.path));
                }
                run.points = run.points.map(|objective, value| outline.signed(objective, value));
                for moment in run.effort.iter_mut().flat_map(|effort| &mut effort.trace) {
                    moment.points =
                        moment.points.map(|objective, value| outline.signed(objective, value));
                }
                algorithms.insert(run.algorithm.clone());
                instances.entry(name).or_default().runs.push(run);
            }
            for instance in input.instances {
                let Some(entry) = instances.get_mut(instance.name()) else { continue };
                if *entry.instance.get_or_insert_with(|| instance.clone()) != instance {
                    return Err(Error::new(
                        format!(
                            "its instance `{}` differs from another input's of that name",
                            instance.name()
                        ),
                        "compare them apart",
                    )
                    .in_file(&input.path));
                }
            }
            for (name, points) in input.references {
                instances.get_mut(&name).into_iter().for_each(|entry| {
                    entry.reference =
                        Some(points.map(|objective, value| outline.signed(objective, value)))
                });
            }
            outline.facts.extend(input.facts);
            outline.notes.extend(input.notes);
        }
        if instances.is_empty() {
            let known = if named.is_empty() {
                "check the inputs".into()
            } else {
                format!("use one of {}", named.iter().take(20).join(", "))
            };
            return Err(Error::new(
                format!(
                    "there is no finished run on {}",
                    options
                        .instance
                        .as_ref()
                        .map_or("any instance".into(), |only| format!("`{only}`"))
                ),
                known,
            ));
        }
        (outline.instances, outline.algorithms) =
            (instances.keys().cloned().collect(), algorithms.into_iter().collect());
        let mut collection = Self { outline, instances };
        if !references.is_empty() {
            collection.set_references(&references)?;
        }
        Ok(collection)
    }

    fn set_references(&mut self, references: &[Input]) -> Result<(), Error> {
        let sets = || {
            references.iter().flat_map(|input| {
                input
                    .runs
                    .iter()
                    .map(move |(name, run)| (name.as_str(), input.path.as_path(), &run.points))
            })
        };
        let is_for_all = self.instances.len() == 1 && sets().map(|set| set.0).all_equal();
        for (name, entry) in &mut self.instances {
            let is_its = |&(given, path, _): &(&str, &Path, &Points)| {
                let file = path.file_name().unwrap_or_default().to_string_lossy();
                is_for_all
                    || given == name
                    || given == stem(name)
                    || (given.is_empty()
                        && [name, stem(name)].iter().any(|name| {
                            file.strip_prefix(name)
                                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
                        }))
            };
            let points = Points::from_rows(
                self.outline.objectives.len(),
                sets().filter(is_its).flat_map(|set| set.2.iter()),
            );
            if points.is_empty() {
                let fix = "give the reference an instance column, name a file after each instance, or choose one with --instance";
                return Err(Error::new(
                    format!("the reference has no points for the instance `{name}`"),
                    fix,
                )
                .in_file(&references[0].path));
            }
            entry.reference =
                Some(points.map(|objective, value| self.outline.signed(objective, value)));
        }
        self.outline.facts.push((
            "Reference".into(),
            references.iter().map(|input| input.path.display()).join(", "),
        ));
        Ok(())
    }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.')
        .filter(|(_, end)| end.chars().all(|c| c.is_ascii_alphabetic()))
        .map_or(name, |parts| parts.0)
}

/// jMetal keeps the extension of an instance's file in its name, and we do not.
fn instance_of(name: &str, named: &IndexSet<String>, options: &Options) -> Result<String, Error> {
    match (name, &options.instance, named.len()) {
        ("", Some(only), _) => Ok(only.clone()),
        ("", None, 0 | 1) => Ok(named.first().map_or(UNNAMED, String::as_str).into()),
        ("", None, count) => Err(Error::new(
            format!("it names no instance, and the other inputs have {count}"),
            "give it an instance column, or choose one with --instance",
        )),
        _ => Ok(if named.contains(stem(name)) { stem(name) } else { name }.into()),
    }
}

/// Puts every input's objectives in one order, and settles their names and directions.
fn objectives(inputs: &mut [&mut Input], options: &Options) -> Result<Outline, Error> {
    let mut outline = Outline { title: "comparison".into(), ..Outline::default() };
    let Some(first) = inputs.iter().find(|input| !input.objectives.is_empty()).or(inputs.first())
    else {
        return Err(Error::new("there is no input", "name at least one file of fronts"));
    };
    let (names, count, first_path) =
        (first.objectives.clone(), first.dimension(), first.path.clone());
    let mut directions: Vec<Option<bool>> = vec![None; count];
    for input in inputs {
        if input.dimension() != count {
            let cause = format!(
                "it has {} objectives, and {} has {count}",
                input.dimension(),
                first_path.display()
            );
            return Err(
                Error::new(cause, "pick the same ones with --objectives").in_file(&input.path)
            );
        }
        let place = |name: &String| {
            input.objectives.iter().position(|own| own == name).or_else(|| {
                input.objectives.iter().position(|own| plain_word(own) == plain_word(name))
            })
        };
        match names
            .iter()
            .map(place)
            .collect::<Option<Vec<usize>>>()
            .filter(|columns| columns.iter().all_unique())
        {
            _ if input.objectives.is_empty() => {}
            Some(columns) => input.rearrange(&columns),
            None if names
                .iter()
                .enumerate()
                .any(|(index, name)| place(name).is_some_and(|own| own != index)) =>
            {
                let cause = format!(
                    "its objectives {} do not match {}",
                    input.objectives.join(", "),
                    names.join(", ")
                );
                return Err(Error::new(cause, "give them the same names in every input")
                    .in_file(&input.path));
            }
            None => outline.notes.push(format!(
                "{}: its columns {} are taken for {}",
                input.path.display(),
                input.objectives.join(", "),
                names.join(", ")
            )),
        }
        if input
            .directions
            .iter()
            .zip(&mut directions)
            .any(|(&own, agreed)| *agreed.get_or_insert(own) != own)
        {
            return Err(Error::new(
                "it minimises an objective that another input maximises, or the reverse",
                "compare inputs that agree",
            )
            .in_file(&input.path));
        }
    }
    outline.objectives = if names.is_empty() {
        (1..=count).map(|number| format!("f{number}")).collect()
    } else {
        names
    };
    let asked = choose(&options.maximize, &outline.objectives, count)?;
    outline.maximized = (0..count)
        .filter(|objective| asked.contains(objective) || directions[*objective] == Some(true))
        .collect();
    Ok(outline)
}
