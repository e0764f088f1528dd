//! Giving each instance its reference front.

use std::path::Path;

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::Input;
use super::collection::stem;
use super::objectives::unlike_dimension;
use crate::{Error, InstanceRuns, Outline};

pub(super) fn set_references(
    instances: &mut IndexMap<String, InstanceRuns>,
    outline: &mut Outline,
    references: &[Input],
) -> Result<(), Error> {
    let sets = || {
        references.iter().flat_map(|input| {
            input
                .runs
                .iter()
                .map(move |(name, run)| (name.as_str(), input.path.as_path(), &run.points))
        })
    };
    let is_for_all = instances.len() == 1 && sets().map(|set| set.0).all_equal();
    for (name, entry) in instances {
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
        let Some(count) = entry.runs.first().map(|run| run.points.dimension()) else { continue };
        if let Some((_, path, points)) =
            sets().filter(is_its).find(|set| set.2.dimension() != count)
        {
            let other = format_args!("the instance `{name}`");
            return Err(unlike_dimension(points.dimension(), &other, count).in_file(path));
        }
        let points = Points::from_rows(count, sets().filter(is_its).flat_map(|set| set.2.iter()));
        if points.is_empty() {
            let fix = "give the reference an instance column, name a file after each instance, or choose one with --instance";
            return Err(Error::new(
                format!("the reference has no points for the instance `{name}`"),
                fix,
            )
            .in_file(&references[0].path));
        }
        entry.reference = Some(points.map(|objective, value| outline.signed(objective, value)));
    }
    outline.notes.extend(references.iter().flat_map(|input| input.notes.clone()));
    outline
        .facts
        .push(("Reference".into(), references.iter().map(|input| input.path.display()).join(", ")));
    Ok(())
}
