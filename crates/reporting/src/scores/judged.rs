//! Scoring the runs on one instance.

use std::collections::HashMap;

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::output::Cell;
use paretolab_formats::{Error, InstanceRuns, Outline, Results, Run};
use paretolab_indicators::{Bounds, Indicator, Standard, Yardstick};
use paretolab_problems::taillard;
use rayon::prelude::*;

use super::{AlgorithmScores, InstanceScores, RunScores, Scoring, leading, need_points, refusal};
use crate::progress::Curve;

/// An instance's runs with their yardstick.
pub(crate) struct Judged<'a> {
    pub(crate) outline: &'a Outline,
    pub(crate) name: &'a str,
    pub(crate) loaded: InstanceRuns,
    pub(crate) yardstick: Yardstick,
    /// The indices of each algorithm's runs.
    pub(crate) by_algorithm: Vec<Vec<usize>>,
    best_known: Option<f64>,
    raw: bool,
}

/// Names the instance, where there are several.
fn refusal_on(outline: &Outline, instance: &str, error: paretolab_indicators::Error) -> Error {
    match outline.instances.len() {
        1 => refusal(error),
        _ => Error::new(format!("on {instance}, {}", error.cause), error.fix),
    }
}

/// The scoring in held values, for an instance with `dimension` objectives.
fn standard(outline: &Outline, scoring: &Scoring, dimension: usize) -> Standard {
    let mut standard = Standard::default();
    standard.raw = scoring.raw;
    standard.maximized = outline.maximized.clone();
    standard.reference_point = scoring.reference_point.as_ref().map(|given| {
        let held =
            |(objective, value)| if scoring.raw { outline.signed(objective, value) } else { value };
        per_objective(given, outline, dimension).into_iter().enumerate().map(held).collect()
    });
    standard.bounds = match &scoring.bounds {
        Bounds::Given(given) => {
            let held = |(objective, [low, high]): (usize, [f64; 2])| {
                if outline.maximized.contains(&objective) { [-high, -low] } else { [low, high] }
            };
            let ranges = per_objective(given, outline, dimension);
            Bounds::Given(ranges.into_iter().enumerate().map(held).collect())
        }
        other => other.clone(),
    };
    standard
}

/// An instance's part of a setting that has one value, or one for each of the outline's objectives.
/// Any other count stays, for the yardstick to refuse.
fn per_objective<T: Copy>(given: &[T], outline: &Outline, dimension: usize) -> Vec<T> {
    match given {
        [only] => vec![*only; dimension],
        _ if given.len() == outline.objectives.len() => {
            given.iter().copied().take(dimension).collect()
        }
        _ => given.to_vec(),
    }
}

fn gain_over_start(run: &Run) -> Option<f64> {
    let start = run.effort.as_ref()?.start_value?;
    let best = run.points.iter().map(|point| point[0]).reduce(f64::min)?;
    Some(if best == start { 0.0 } else { 100.0 * (start - best) / start })
}

impl<'a> Judged<'a> {
    /// `None` if the instance has no run; its warnings are then all that is left of it.
    pub(crate) fn load(
        results: &'a dyn Results,
        index: usize,
        scoring: &Scoring,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let outline = results.outline();
        need_points(outline, "this")?;
        let name = &outline.instances[index];
        let mut loaded = results.load(index)?;
        warnings.append(&mut loaded.warnings);
        if loaded.runs.is_empty() {
            return Ok(None);
        }
        let mut standard = standard(outline, scoring, loaded.runs[0].points.dimension());
        standard.reference = loaded.reference.clone();
        if let ([name], Some(instance), None) =
            (&outline.objectives[..], &loaded.instance, &loaded.reference)
        {
            let known = |objective| {
                Some(instance.user_value(objective, taillard::best_known(instance, objective)?))
            };
            standard.best_known =
                name.parse().ok().and_then(known).filter(|_| {
                    outline.maximized.is_empty() && instance.units() == Default::default()
                });
        }
        let yardstick =
            Yardstick::new(&loaded.runs.iter().map(|run| &run.points).collect_vec(), &standard)
                .map_err(|error| refusal_on(outline, name, error))?;
        let mut places: HashMap<&String, Vec<usize>> = loaded
            .runs
            .iter()
            .enumerate()
            .map(|(index, run)| (&run.algorithm, index))
            .into_group_map();
        let by_algorithm = outline
            .algorithms
            .iter()
            .map(|algorithm| places.remove(algorithm).unwrap_or_default())
            .collect();
        Ok(Some(Self {
            outline,
            name,
            loaded,
            yardstick,
            by_algorithm,
            best_known: standard.best_known,
            raw: scoring.raw,
        }))
    }

    /// The number of objectives, which are the first of the outline's.
    pub(crate) fn dimension(&self) -> usize {
        self.yardstick.reference().dimension()
    }

    /// A point in the user's units, with an empty cell for each objective that this instance lacks.
    pub(crate) fn cells(&self, point: &[f64]) -> impl Iterator<Item = Cell> {
        let cell =
            |(objective, &value): (usize, &f64)| self.outline.signed(objective, value).into();
        point
            .iter()
            .enumerate()
            .map(cell)
            .pad_using(self.outline.objectives.len(), |_| Cell::default())
    }

    pub(crate) fn runs_of(&self, algorithm: usize) -> impl Iterator<Item = &Run> {
        self.by_algorithm[algorithm].iter().map(|&run| &self.loaded.runs[run])
    }

    pub(crate) fn score(&self, indicators: &[Indicator]) -> Result<InstanceScores, Error> {
        let score = |run: &Run| {
            let values = self
                .yardstick
                .score(&run.points, indicators)
                .map_err(|error| refusal_on(self.outline, self.name, error))?;
            Ok(RunScores {
                name: run.name.clone(),
                values,
                cpu_seconds: run.effort.as_ref().map(|effort| effort.cpu_seconds),
                gain: gain_over_start(run),
            })
        };
        // The first run alone, so that a refusal comes at once and the reference's volume is shared.
        score(&self.loaded.runs[0])?;
        let algorithm = |algorithm: usize| {
            Ok(AlgorithmScores {
                runs: self.by_algorithm[algorithm]
                    .par_iter()
                    .map(|&run| score(&self.loaded.runs[run]))
                    .collect::<Result<_, Error>>()?,
                found: self
                    .yardstick
                    .found(self.runs_of(algorithm).flat_map(|run| run.points.iter())),
                progress: Default::default(),
            })
        };
        let user = |objective: usize, value: f64| self.outline.signed(objective, value);
        let uses_volume = indicators
            .iter()
            .any(|indicator| matches!(indicator, Indicator::Hv | Indicator::HvGap));
        Ok(InstanceScores {
            name: self.name.into(),
            size: self
                .loaded
                .instance
                .as_ref()
                .map(|instance| (instance.jobs().len(), instance.machines().len())),
            algorithms: (0..self.by_algorithm.len())
                .map(algorithm)
                .collect::<Result<_, Error>>()?,
            reference_points: self.yardstick.reference().len(),
            has_given_reference: self.loaded.reference.is_some(),
            beaten: self.yardstick.beaten(),
            best_known: self.best_known,
            bounds: self
                .yardstick
                .bounds()
                .iter()
                .enumerate()
                .map(|(objective, bounds)| bounds.map(|value| user(objective, value)))
                .collect(),
            corner: self
                .yardstick
                .reference_point()
                .iter()
                .enumerate()
                .map(|(objective, &value)| if self.raw { user(objective, value) } else { value })
                .collect(),
            runs_without_volume: self
                .loaded
                .runs
                .iter()
                .filter(|run| uses_volume && !self.yardstick.has_volume(&run.points))
                .count(),
            hardware: self
                .loaded
                .runs
                .iter()
                .filter_map(|run| Some(&run.effort.as_ref()?.hardware))
                .unique()
                .cloned()
                .collect(),
        })
    }

    /// An algorithm's mean `factor` × `indicator`, against CPU time and against evaluations.
    pub(crate) fn progress(
        &self,
        algorithm: usize,
        indicator: Indicator,
        factor: f64,
    ) -> Result<[Curve; 2], Error> {
        let mut by_time = Vec::new();
        let mut by_evaluations = Vec::new();
        for effort in self.runs_of(algorithm).filter_map(|run| run.effort.as_ref()) {
            let quality = |points: &Points| {
                self.yardstick
                    .score(points, &[indicator])
                    .map(|values| factor * values[0])
                    .map_err(refusal)
            };
            let qualities: Vec<f64> =
                effort.trace.iter().map(|moment| quality(&moment.points)).try_collect()?;
            let moments = effort.trace.iter().zip(&qualities);
            by_time.push(Curve::of_run(
                &moments
                    .clone()
                    .map(|(moment, &quality)| (moment.cpu_seconds, quality))
                    .collect_vec(),
                effort.cpu_seconds,
            ));
            if effort.evaluations == 0 {
                continue;
            }
            by_evaluations.push(Curve::of_run(
                &moments
                    .map(|(moment, &quality)| (moment.evaluations as f64, quality))
                    .collect_vec(),
                effort.evaluations as f64,
            ));
        }
        Ok([Curve::mean(&by_time), Curve::mean(&by_evaluations)])
    }

    /// Each algorithm that has runs with its median one, from the best median to the worst.
    pub(crate) fn median_runs(
        &self,
        scores: &InstanceScores,
        indicators: &[Indicator],
    ) -> Vec<(usize, &Run)> {
        let column = leading(indicators);
        let badness = |run: &RunScores| {
            if indicators[column].higher_is_better() {
                -run.values[column]
            } else {
                run.values[column]
            }
        };
        let median = |(algorithm, own): (usize, &AlgorithmScores)| {
            let sorted = own
                .runs
                .iter()
                .map(badness)
                .zip(self.runs_of(algorithm))
                .sorted_by(|a, b| a.0.total_cmp(&b.0));
            sorted
                .into_iter()
                .nth(own.runs.len().checked_sub(1)? / 2)
                .map(|(value, run)| (value, algorithm, run))
        };
        scores
            .algorithms
            .iter()
            .enumerate()
            .filter_map(median)
            .sorted_by(|a, b| a.0.total_cmp(&b.0))
            .map(|median| (median.1, median.2))
            .collect()
    }
}
