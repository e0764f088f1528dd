//! Runs that come with their scores, and without points.

use itertools::Itertools;
use paretolab_formats::{Error, Outline, Results, Run};
use paretolab_indicators::Bounds;

use super::{AlgorithmScores, InstanceScores, Measure, RunScores, Scoring, refusal};

/// Refuses ready-made scores for `what`, which needs points.
pub(crate) fn need_points(outline: &Outline, what: &str) -> Result<(), Error> {
    if outline.has_scores {
        return Err(Error::new(
            format!("{what} needs the runs' points, and the input holds ready-made scores"),
            "give the files of fronts, or use `compare` with the scores as they are",
        ));
    }
    Ok(())
}

/// What each of a run's ready-made scores is.
fn given(outline: &Outline) -> Result<Vec<Measure>, Error> {
    let measure = |name: &String| match outline.own_scores.iter().find(|own| own.name == *name) {
        Some(own) => Ok(Measure::Own(own.clone())),
        None => name.parse().map(Measure::BuiltIn).map_err(refusal),
    };
    outline.indicators.iter().filter(|_| outline.has_scores).map(measure).collect()
}

/// The given indicators that the scoring picks.
pub(super) fn chosen(outline: &Outline, scoring: &Scoring) -> Result<Vec<Measure>, Error> {
    let flags = [
        ("--raw", scoring.raw),
        ("--convention", scoring.convention.is_some()),
        ("--bounds", scoring.bounds != Bounds::default()),
        ("--ref-point", scoring.reference_point.is_some()),
    ];
    for (flag, _) in flags.into_iter().filter(|flag| flag.1) {
        need_points(outline, flag)?;
    }
    let given = given(outline)?;
    if given.is_empty() {
        return Err(Error::new("the scores name no indicator", "give at least one"));
    }
    let find = |wanted: &str| {
        given.iter().find(|measure| measure.name() == wanted).cloned().ok_or_else(|| {
            Error::new(
                format!("the ready-made scores have no `{wanted}`"),
                format!("use some of {}, or give the files of fronts", given.iter().join(", ")),
            )
        })
    };
    let built_in = scoring.indicators.iter().map(|indicator| indicator.name());
    let mut picked = built_in.chain(scoring.own_scores.iter().map(String::as_str)).collect_vec();
    if picked.is_empty() {
        picked.extend(given.iter().map(Measure::name));
    }
    picked.into_iter().unique().map(find).collect()
}

/// An instance's values of the indicators, as they are. `None` if it has no run.
pub(super) fn take(
    results: &dyn Results,
    index: usize,
    indicators: &[Measure],
    warnings: &mut Vec<String>,
) -> Result<Option<InstanceScores>, Error> {
    let outline = results.outline();
    let name = &outline.instances[index];
    let mut loaded = results.load(index)?;
    warnings.append(&mut loaded.warnings);
    if loaded.runs.is_empty() && loaded.failed.is_empty() {
        return Ok(None);
    }
    let given = given(outline)?;
    let value = |run: &Run, indicator: &Measure| {
        let found = given.iter().zip(&run.scores).find(|pair| pair.0 == indicator);
        found.map(|pair| pair.1 + 0.0).filter(|value| !value.is_infinite()).ok_or_else(|| {
            Error::new(
                format!("run {} of {} on {name} has no `{indicator}`", run.name, run.algorithm),
                "add the value, or pick other indicators with --indicators",
            )
        })
    };
    let scored = |run: &Run| {
        Ok::<_, Error>(RunScores {
            name: run.name.clone(),
            values: indicators.iter().map(|indicator| value(run, indicator)).try_collect()?,
            cpu_seconds: run.effort.as_ref().map(|effort| effort.cpu_seconds),
            ..RunScores::default()
        })
    };
    let mut runs = loaded.runs.iter().into_group_map_by(|run| &run.algorithm);
    let mut algorithms = Vec::new();
    for algorithm in &outline.algorithms {
        let own = runs.remove(algorithm).unwrap_or_default();
        algorithms.push(AlgorithmScores {
            runs: own.into_iter().map(scored).try_collect()?,
            ..AlgorithmScores::default()
        });
    }
    let mut scores = InstanceScores { name: name.clone(), algorithms, ..InstanceScores::default() };
    scores.add_failures(outline, &loaded, &vec![f64::NAN; indicators.len()]);
    Ok(Some(scores))
}
