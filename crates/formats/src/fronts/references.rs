//! Giving each instance its reference front.

use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::Input;
use super::input::stem;
use super::objectives::unlike_dimension;
use crate::{Error, InstanceRuns, Outline};

/// One set of points among the references.
#[derive(Clone, Copy)]
struct Set<'a> {
    /// Empty if only the file's name can tell.
    instance: &'a str,
    path: &'a Path,
    points: &'a Points,
}

impl Set<'_> {
    /// The name of its instance, or else of its file.
    fn label(&self) -> String {
        match self.instance {
            "" => self.path.file_name().unwrap_or_default().to_string_lossy().into(),
            instance => instance.into(),
        }
    }

    /// Whether it is named after an instance, once `spell` has been applied to both names.
    fn is_named(&self, instance: &str, spell: fn(&str) -> String) -> bool {
        let label = spell(&self.label());
        [instance, stem(instance)].iter().any(|name| {
            label.strip_prefix(&spell(name)).is_some_and(|rest| {
                rest.is_empty() || (self.instance.is_empty() && rest.starts_with('.'))
            })
        })
    }

    /// The number in jMetal's `DTLZ2.3D`, which is the number of objectives.
    fn stated_dimension(&self) -> Option<usize> {
        self.label().split('.').skip(1).find_map(dimension_in)
    }
}

fn dimension_in(part: &str) -> Option<usize> {
    part.strip_suffix(['D', 'd'])?.parse().ok()
}

/// In lower case, and without the number of objectives.
fn loose_spelling(name: &str) -> String {
    let parts = name.split('.').enumerate();
    let kept = parts.filter(|(index, part)| *index == 0 || dimension_in(part).is_none());
    kept.map(|(_, part)| part).join(".").to_lowercase()
}

/// The sets that are named after an instance of `count` objectives. A name as it is written wins
/// over one in another spelling, which may not be that of another of the `instances`.
fn sets_of<'a>(
    instance: &str,
    count: usize,
    sets: &[Set<'a>],
    instances: &[String],
) -> Result<Vec<Set<'a>>, Error> {
    let as_written = |set: &Set, name: &str| set.is_named(name, str::to_owned);
    let (exact, loose): (Vec<Set>, Vec<Set>) = sets
        .iter()
        .filter(|set| as_written(set, instance) || set.is_named(instance, loose_spelling))
        .filter(|set| {
            as_written(set, instance) || !instances.iter().any(|other| as_written(set, other))
        })
        .partition(|set| as_written(set, instance) && set.stated_dimension().is_none());
    let fits = |set: &Set| set.points.dimension() == count;
    let fitting = loose.iter().copied().filter(fits).collect_vec();
    if exact.iter().any(fits) || fitting.is_empty() {
        return Ok(if exact.is_empty() { loose } else { exact });
    }
    let labels = fitting.iter().map(Set::label).unique().collect_vec();
    if labels.len() > 1 {
        return Err(Error::new(
            format!("the reference of `{instance}` could be any of {}", labels.join(", ")),
            "give only the one that is meant",
        ));
    }
    Ok(fitting)
}

/// Names the nearest name, and the file or the folder that was searched.
fn missing(instance: &str, sets: &[Set], references: &[Input]) -> Error {
    let distance =
        |label: &String| strsim::levenshtein(&loose_spelling(label), &loose_spelling(instance));
    let nearest = sets.iter().map(Set::label).min_by_key(distance);
    let hint = nearest.map_or(String::new(), |label| format!("; the nearest name is `{label}`"));
    let error = Error::new(
        format!("the reference has no points for the instance `{instance}`{hint}"),
        "give the reference an instance column, name a file after each instance, or choose one with --instance",
    );
    let folder = references.iter().map(|input| input.path.parent()).all_equal_value();
    match (references, folder) {
        ([only], _) => error.in_file(&only.path),
        (_, Ok(Some(folder))) if folder != Path::new("") => error.in_file(folder),
        _ => error,
    }
}

pub(super) fn set_references(
    instances: &mut IndexMap<String, InstanceRuns>,
    outline: &mut Outline,
    references: &[Input],
) -> Result<(), Error> {
    let mut sets = Vec::new();
    for Input { path, runs, .. } in references {
        sets.extend(runs.iter().map(|(instance, run)| Set { instance, path, points: &run.points }));
    }
    let names = instances.keys().cloned().collect_vec();
    let is_for_all = names.len() == 1 && sets.iter().map(|set| set.instance).all_equal();
    for (name, entry) in instances {
        // An instance whose runs all failed has nothing to measure.
        let Some(count) = entry.runs.first().map(|run| run.points.dimension()) else { continue };
        let own = if is_for_all { sets.clone() } else { sets_of(name, count, &sets, &names)? };
        if let Some(set) = own.iter().find(|set| set.points.dimension() != count) {
            let other = format_args!("the instance `{name}`");
            return Err(unlike_dimension(set.points.dimension(), &other, count).in_file(set.path));
        }
        let points = Points::from_rows(count, own.iter().flat_map(|set| set.points.iter()));
        if points.is_empty() {
            return Err(missing(name, &sets, references));
        }
        let is_named = |set: &Set| set.is_named(name, loose_spelling);
        if let Some(other) = own.iter().find(|set| !is_named(set))
            && own.iter().any(is_named)
        {
            outline.notes.push(format!(
                "all reference files, such as {}, are pooled for `{name}`; if they are of other instances, name their folder instead",
                other.path.display()
            ));
        }
        entry.reference = Some(points.map(|objective, value| outline.signed(objective, value)));
    }
    outline.notes.extend(references.iter().flat_map(|input| input.notes.clone()));
    outline
        .facts
        .push(("Reference".into(), references.iter().map(|input| input.path.display()).join(", ")));
    Ok(())
}
