//! Matching the objectives, or the ready-made scores, of several inputs.

use std::collections::HashMap;

use itertools::Itertools;

use super::Input;
use super::input::{has_failed, place_of};
use crate::{Error, OwnScore};

/// What inputs agree on. Each list is empty if no input says.
#[derive(Default)]
pub(super) struct Objectives {
    pub(super) names: Vec<String>,
    /// Whether each is maximised.
    pub(super) directions: Vec<bool>,
    pub(super) indicators: Vec<String>,
    pub(super) own_scores: Vec<OwnScore>,
}

impl Objectives {
    /// Puts every input's objectives in one order. One with fewer has the first of them.
    pub(super) fn align(inputs: &mut [&mut Input], notes: &mut Vec<String>) -> Result<Self, Error> {
        // An input whose runs all failed fits any other.
        let mut telling = inputs
            .iter_mut()
            .filter(|input| input.runs.is_empty() || input.finished().next().is_some())
            .map(|input| &mut **input)
            .collect_vec();
        let inputs = &mut telling[..];
        if inputs.iter().any(|input| !input.indicators.is_empty()) {
            let indicators = align_scores(inputs, notes)?;
            let mut own_scores = inputs[0].own_scores.clone();
            own_scores.retain(|score| indicators.contains(&score.name));
            return Ok(Self { indicators, own_scores, ..Self::default() });
        }
        check_named_instances(inputs)?;
        check_problems(inputs)?;
        let count = inputs.iter().map(|input| input.dimension()).max().unwrap_or(0);
        let longest =
            inputs.iter().map(|input| &input.objectives).rev().max_by_key(|names| names.len());
        let mut names = longest.cloned().unwrap_or_default();
        if !names.is_empty() {
            names.extend((names.len() + 1..=count).map(|number| format!("f{number}")));
        }
        let mut directions: Vec<Option<bool>> = vec![None; count];
        for input in inputs {
            let path = input.path.clone();
            if !input.objectives.is_empty() {
                match_names(input, &names, notes).map_err(|error| error.in_file(&path))?;
            }
            let mut pairs = input.directions.iter().zip(&mut directions);
            if pairs.any(|(&own, agreed)| *agreed.get_or_insert(own) != own) {
                return Err(Error::new(
                    "it minimises an objective that another input maximises, or the reverse",
                    "compare inputs that agree",
                )
                .in_file(&path));
            }
        }
        Ok(Self {
            names,
            directions: directions.into_iter().map_while(|own| own).collect(),
            ..Self::default()
        })
    }
}

/// All runs on one instance have as many objectives.
fn check_named_instances(inputs: &[&mut Input]) -> Result<(), Error> {
    // Once the runs have their instances, what has none is a reference, which is checked later.
    let are_named = inputs.iter().flat_map(|input| &input.runs).any(|run| !run.0.is_empty());
    let mut firsts = HashMap::new();
    for input in inputs {
        for (instance, run) in input.finished().filter(|run| !(are_named && run.0.is_empty())) {
            let own = run.points.dimension();
            let (count, path) = *firsts.entry(instance).or_insert((own, &input.path));
            if own != count {
                return Err(unlike_dimension(own, &path.display(), count).in_file(&input.path));
            }
        }
    }
    Ok(())
}

/// What `solve` prints says which problem and objectives it is of, so it is never taken for others.
fn check_problems(inputs: &[&mut Input]) -> Result<(), Error> {
    let mut firsts = HashMap::new();
    for input in inputs {
        let Some(problem) = &input.problem else { continue };
        let own = format!("a {problem} for {}", input.objectives.iter().sorted().join(", "));
        for (instance, _) in &input.runs {
            let (other, path) = firsts.entry(instance).or_insert((own.clone(), &input.path));
            if own != *other {
                return Err(Error::new(
                    format!("it solves `{instance}` as {own}, and {} as {other}", path.display()),
                    "compare them apart",
                )
                .in_file(&input.path));
            }
        }
    }
    Ok(())
}

pub(super) fn unlike_dimension(own: usize, other: &dyn std::fmt::Display, count: usize) -> Error {
    Error::new(
        format!("it has {own} objectives, and {other} has {count}"),
        "pick the same ones with --objectives",
    )
}

fn match_names(input: &mut Input, names: &[String], notes: &mut Vec<String>) -> Result<(), Error> {
    let wanted = &names[..input.objectives.len()];
    let places = wanted.iter().map(|name| place_of(name, &input.objectives)).collect_vec();
    let columns: Option<Vec<usize>> = places.iter().copied().collect();
    if let Some(columns) = columns.filter(|columns| columns.iter().all_unique()) {
        return if columns.is_sorted() { Ok(()) } else { input.rearrange(&columns) };
    }
    let own = input.objectives.join(", ");
    let is_elsewhere = |(index, name): (usize, &String)| {
        place_of(name, &input.objectives).is_some_and(|own| own != index)
    };
    if names.iter().enumerate().any(is_elsewhere) {
        return Err(Error::new(
            format!("its objectives {own} do not match {}", names.join(", ")),
            "give them the same names in every input",
        ));
    }
    notes.push(format!(
        "{}: its columns {own} are taken for {}",
        input.path.display(),
        wanted.join(", ")
    ));
    Ok(())
}

/// Keeps the indicators that every input has.
fn align_scores(inputs: &mut [&mut Input], notes: &mut Vec<String>) -> Result<Vec<String>, Error> {
    if let Some(fronts) = inputs.iter().find(|input| input.indicators.is_empty()) {
        return Err(Error::new(
            "it holds fronts, and another input holds ready-made scores",
            "give fronts only, or scores only and no reference",
        )
        .in_file(&fronts.path));
    }
    let (shared, others): (Vec<String>, Vec<String>) = inputs
        .iter()
        .flat_map(|input| input.indicators.clone())
        .unique()
        .partition(|name| inputs.iter().all(|input| input.indicators.contains(name)));
    if shared.is_empty() {
        return Err(Error::new(
            "no indicator is in every table of scores",
            "give tables of the same indicators",
        ));
    }
    let direction = |input: &Input, name: &String| {
        input.own_scores.iter().find(|own| own.name == *name).cloned()
    };
    if let Some(name) =
        shared.iter().find(|name| !inputs.iter().map(|input| direction(input, name)).all_equal())
    {
        return Err(Error::new(
            format!("the inputs differ in which way `{name}` is better"),
            "compare inputs that agree",
        ));
    }
    if !others.is_empty() {
        notes.push(format!("scores that some tables lack are left out: {}", others.join(", ")));
    }
    if inputs.len() > 1 {
        notes.push(
            "scores of several tables compare only if they share a reference and a normalisation"
                .into(),
        );
    }
    for input in inputs {
        let columns =
            shared.iter().filter_map(|name| place_of(name, &input.indicators)).collect_vec();
        for (_, run) in input.runs.iter_mut().filter(|run| !has_failed(&run.1)) {
            run.scores = columns.iter().map(|&column| run.scores[column]).collect();
        }
    }
    Ok(shared)
}
