//! Runs that come with their scores, and without points.

use itertools::Itertools;
use paretolab_formats::{Error, Outline, Results, Run};
use paretolab_indicators::{Bounds, Indicator};

use super::{AlgorithmScores, InstanceScores, RunScores, Scoring, own_indicators};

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

/// The given indicators that the scoring picks.
pub(super) fn chosen(outline: &Outline, scoring: &Scoring) -> Result<Vec<Indicator>, Error> {
    let flags = [
        ("--raw", scoring.raw),
        ("--bounds", scoring.bounds != Bounds::default()),
        ("--ref-point", scoring.reference_point.is_some()),
    ];
    for (flag, _) in flags.into_iter().filter(|flag| flag.1) {
        need_points(outline, flag)?;
    }
    let given = own_indicators(outline)?;
    if given.is_empty() {
        return Err(Error::new("the scores name no indicator", "give at least one"));
    }
    if let Some(absent) = scoring.indicators.iter().find(|wanted| !given.contains(wanted)) {
        return Err(Error::new(
            format!("the ready-made scores have no `{absent}`"),
            format!("use some of {}, or give the files of fronts", given.iter().join(", ")),
        ));
    }
    let picked = if scoring.indicators.is_empty() { &given } else { &scoring.indicators };
    Ok(picked.iter().copied().unique().collect())
}

/// An instance's values of the indicators, as they are. `None` if it has no run.
pub(super) fn take(
    results: &dyn Results,
    index: usize,
    indicators: &[Indicator],
    warnings: &mut Vec<String>,
) -> Result<Option<InstanceScores>, Error> {
    let outline = results.outline();
    let name = &outline.instances[index];
    let mut loaded = results.load(index)?;
    warnings.append(&mut loaded.warnings);
    if loaded.runs.is_empty() {
        return Ok(None);
    }
    let given = own_indicators(outline)?;
    let value = |run: &Run, indicator: &Indicator| {
        let found = given.iter().zip(&run.scores).find(|pair| pair.0 == indicator);
        found.map(|pair| pair.1 + 0.0).filter(|value| value.is_finite()).ok_or_else(|| {
            Error::new(
                format!("run {} of {} on {name} has no `{indicator}`", run.name, run.algorithm),
                "add the value, or pick other indicators with --indicators",
            )
        })
    };
    let scored = |run: &Run| {
        Ok::<_, Error>(RunScores {
            gain: None,
            name: run.name.clone(),
            values: indicators.iter().map(|indicator| value(run, indicator)).try_collect()?,
            cpu_seconds: run.effort.as_ref().map(|effort| effort.cpu_seconds),
        })
    };
    let mut runs = loaded.runs.iter().into_group_map_by(|run| &run.algorithm);
    let mut algorithms = Vec::new();
    for algorithm in &outline.algorithms {
        let own = runs.remove(algorithm).unwrap_or_default();
        algorithms.push(AlgorithmScores {
            runs: own.into_iter().map(scored).try_collect()?,
            found: 0,
            progress: Default::default(),
        });
    }
    Ok(Some(InstanceScores { name: name.clone(), algorithms, ..InstanceScores::default() }))
}
