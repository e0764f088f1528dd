//! Several inputs as one table of fronts.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use paretolab_archive::Points;

use super::input::{choose, has_failed, stem};
use super::objectives::Objectives;
use super::references::set_references;
use super::{Input, Options, table};
use crate::{Error, FailedRun, InstanceRuns, Outline, Results};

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
        if inputs.is_empty() {
            return Err(Error::new("there is no input", "name at least one file of fronts"));
        }
        let mut outline = Outline { title: "comparison".into(), ..Outline::default() };
        let paths = inputs.iter().map(|input| input.path.display()).join(", ");
        outline.facts.push(("Inputs".into(), paths));
        outline.notes.extend(hint_at_runs(&inputs));
        name_instances(&mut inputs, options)?;
        name_algorithms(&mut inputs);
        for reference in &mut references {
            reference.runs.retain(|run| !has_failed(&run.1));
        }
        let mut all = inputs.iter_mut().chain(&mut references).collect_vec();
        table::check_stated(&all, options)?;
        let shared = Objectives::align(&mut all, &mut outline.notes)?;
        let count = inputs
            .iter()
            .filter(|input| input.finished().next().is_some())
            .map(Input::dimension)
            .max();
        set_objectives(&mut outline, shared, count.unwrap_or(0), options)?;

        let mut collection = Self { outline, instances: IndexMap::new() };
        let mut seen = IndexSet::new();
        for input in inputs {
            let path = input.path.clone();
            collection.add(input, &mut seen).map_err(|error| error.in_file(&path))?;
        }
        collection.outline.instances = collection.instances.keys().cloned().collect();
        collection.outline.algorithms =
            seen.into_iter().map(|[_, algorithm, _]| algorithm).unique().collect();
        if !references.is_empty() {
            set_references(&mut collection.instances, &mut collection.outline, &references)?;
        }
        Ok(collection)
    }

    /// `seen` has the instance, algorithm and name of each run so far.
    fn add(&mut self, input: Input, seen: &mut IndexSet<[String; 3]>) -> Result<(), Error> {
        let outline = &mut self.outline;
        let signed =
            |points: &Points| points.map(|objective, value| outline.signed(objective, value));
        for (name, mut run) in input.runs {
            if !seen.insert([name.clone(), run.algorithm.clone(), run.name.clone()]) {
                return Err(Error::new(
                    format!("run {} of `{}` on `{name}` is given twice", run.name, run.algorithm),
                    "give each input once, and different algorithms different names",
                ));
            }
            if has_failed(&run) {
                let failed = FailedRun::new(run.algorithm, run.name);
                self.instances.entry(name).or_default().failed.push(failed);
                continue;
            }
            run.points = signed(&run.points);
            for moment in run.effort.iter_mut().flat_map(|effort| &mut effort.trace) {
                moment.points = signed(&moment.points);
            }
            self.instances.entry(name).or_default().runs.push(run);
        }
        for instance in input.instances {
            let Some(entry) = self.instances.get_mut(instance.name()) else { continue };
            if *entry.instance.get_or_insert_with(|| instance.clone()) != instance {
                return Err(Error::new(
                    format!(
                        "its instance `{}` differs from another input's of that name",
                        instance.name()
                    ),
                    "compare them apart",
                ));
            }
        }
        for (name, points) in input.references {
            if let Some(entry) = self.instances.get_mut(&name) {
                entry.reference = Some(signed(&points));
            }
        }
        outline.facts.extend(input.facts);
        outline.notes.extend(input.notes);
        Ok(())
    }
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

/// Gives every run its instance, and keeps those on the wanted one.
fn name_instances(inputs: &mut [Input], options: &Options) -> Result<(), Error> {
    let names = inputs.iter().flat_map(|input| &input.runs).map(|run| &run.0);
    let named: IndexSet<String> = names.filter(|name| !name.is_empty()).unique().cloned().collect();
    for input in inputs.iter_mut() {
        for (name, _) in &mut input.runs {
            *name =
                instance_of(name, &named, options).map_err(|error| error.in_file(&input.path))?;
        }
        input.runs.retain(|run| options.instance.as_ref().is_none_or(|only| *only == run.0));
        let count = input.dimension();
        input.objectives.truncate(count);
    }
    if inputs.iter().any(|input| input.finished().next().is_some()) {
        return Ok(());
    }
    if let Some(input) = inputs.iter().find(|input| !input.runs.is_empty()) {
        return Err(Error::new(
            "it holds no point or score: every run failed, or found nothing feasible",
            "check the runs, and the columns that say whether they are feasible",
        )
        .in_file(&input.path));
    }
    let wanted =
        options.instance.as_ref().map_or("any instance".into(), |only| format!("`{only}`"));
    let fix = match named.is_empty() {
        true => "check the inputs".into(),
        false => format!("use one of {}", named.iter().take(20).join(", ")),
    };
    Err(Error::new(format!("there is no finished run on {wanted}"), fix))
}

/// A run that names no algorithm takes its file's or folder's name, or the path where names repeat.
fn name_algorithms(inputs: &mut [Input]) {
    let name_of = |input: &Input| {
        let whole = input
            .path
            .file_name()
            .map_or_else(|| input.path.canonicalize().ok(), |_| Some(input.path.clone()));
        whole.and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()))
    };
    let counts = inputs.iter().map(name_of).counts();
    for input in inputs {
        let name = name_of(input).filter(|name| counts[&Some(name.clone())] == 1);
        let label = name.unwrap_or_else(|| input.path.display().to_string());
        for (_, run) in input.runs.iter_mut().filter(|run| run.1.algorithm.is_empty()) {
            run.algorithm.clone_from(&label);
        }
    }
}

/// Files that are named one by one are algorithms, even where their names differ only in a number.
fn hint_at_runs(inputs: &[Input]) -> Option<String> {
    let is_lone_run =
        |input: &&Input| matches!(&input.runs[..], [(_, run)] if run.algorithm.is_empty());
    let without_digits = |input: &Input| {
        let name = input.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        (input.path.parent().map(Path::to_owned), name.replace(|c: char| c.is_ascii_digit(), ""))
    };
    let counts = inputs.iter().filter(is_lone_run).map(without_digits).counts();
    let looks_like_run = |input: &&Input| {
        let key = without_digits(input);
        let says_so = key.1.starts_with('.')
            || ["run", "seed", "fun", "rep"].iter().any(|word| key.1.contains(word));
        counts[&key] >= if says_so { 2 } else { 3 }
    };
    inputs.iter().filter(is_lone_run).find(looks_like_run).map(|input| {
        format!(
            "each file counts as an algorithm; if files such as {} are runs, name their folder instead, or give --pattern",
            input.path.display()
        )
    })
}

fn set_objectives(
    outline: &mut Outline,
    shared: Objectives,
    count: usize,
    options: &Options,
) -> Result<(), Error> {
    if !shared.indicators.is_empty() {
        if !options.maximize.is_empty() {
            return Err(Error::new(
                "ready-made scores have no objectives to maximise",
                "leave out --maximize: each indicator has its direction",
            ));
        }
        outline.indicators = shared.indicators;
        outline.own_scores = shared.own_scores;
        outline.has_scores = true;
        return Ok(());
    }
    let name = |index: usize| shared.names.get(index).cloned().unwrap_or(format!("f{}", index + 1));
    outline.objectives = (0..count).map(name).collect();
    let asked = choose(&options.maximize, &outline.objectives, count)?;
    outline.maximized = (0..count)
        .filter(|objective| {
            asked.contains(objective) || shared.directions.get(*objective) == Some(&true)
        })
        .collect();
    Ok(())
}
