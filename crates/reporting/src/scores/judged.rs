//! Scoring the runs on one instance.

use std::collections::HashMap;

use itertools::{Either, Itertools};
use paretolab_archive::Points;
use paretolab_formats::output::Cell;
use paretolab_formats::{Error, InstanceRuns, Outline, Results, Run};
use paretolab_indicators::{Bounds, Convention, Indicator, Standard, Yardstick};
use paretolab_problems::taillard;

use super::{
    AlgorithmScores, InstanceScores, Measure, RunScores, Scoring, leading, need_points, refusal,
};
use crate::parallel;
use crate::progress::Curve;
use crate::sorting::{ascending, sorted_by};

/// An instance's runs with their yardstick.
pub(crate) struct Judged<'a> {
    pub(crate) outline: &'a Outline,
    pub(crate) name: &'a str,
    pub(crate) loaded: InstanceRuns,
    pub(crate) yardstick: Yardstick,
    /// The indices of each algorithm's finished runs.
    pub(crate) by_algorithm: Vec<Vec<usize>>,
    no_points: Points,
    best_known: Option<f64>,
    /// Whether the hypervolume's reference point is in the objectives' own units.
    has_raw_corner: bool,
    convention: Convention,
}

/// Names the instance, where there are several.
fn refusal_on(outline: &Outline, instance: &str, error: paretolab_indicators::Error) -> Error {
    match outline.instances.len() {
        1 => refusal(error),
        _ => Error::new(format!("on {instance}, {}", error.cause), error.fix),
    }
}

/// The scoring in held values, for an instance with `dimension` objectives.
fn standard(outline: &Outline, scoring: &Scoring, dimension: usize) -> Result<Standard, Error> {
    let mut standard = Standard::default();
    standard.convention = scoring.convention_for(outline)?;
    let raw = scoring.raw || standard.convention == Convention::Pymoo;
    standard.raw = raw;
    standard.maximized = outline.maximized.clone();
    standard.reference_point = scoring.reference_point.as_ref().map(|given| {
        let held = |(objective, value)| if raw { outline.signed(objective, value) } else { value };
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
    Ok(standard)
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
    /// `None` if the instance has no finished run.
    pub(crate) fn load(
        results: &'a dyn Results,
        index: usize,
        scoring: &Scoring,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        Self::or_failures(results, index, scoring, warnings).map(Either::left)
    }

    /// Where no run has finished there is no yardstick, and what was loaded comes back as it is.
    pub(crate) fn or_failures(
        results: &'a dyn Results,
        index: usize,
        scoring: &Scoring,
        warnings: &mut Vec<String>,
    ) -> Result<Either<Self, InstanceRuns>, Error> {
        let outline = results.outline();
        need_points(outline, "this")?;
        let name = &outline.instances[index];
        let mut loaded = results.load(index)?;
        warnings.append(&mut loaded.warnings);
        if loaded.runs.is_empty() {
            return Ok(Either::Right(loaded));
        }
        let mut standard = standard(outline, scoring, loaded.runs[0].points.dimension())?;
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
        Ok(Either::Left(Self {
            outline,
            name,
            no_points: Points::new(yardstick.reference().dimension()),
            loaded,
            yardstick,
            by_algorithm,
            best_known: standard.best_known,
            has_raw_corner: standard.raw,
            convention: standard.convention,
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

    /// The points of each run that an algorithm made, which for a failed run are none.
    pub(crate) fn attempts_of(&self, algorithm: usize) -> Vec<&Points> {
        let label = &self.outline.algorithms[algorithm];
        let failed = self.loaded.failed.iter().filter(|run| run.algorithm == *label);
        self.runs_of(algorithm)
            .map(|run| &run.points)
            .chain(failed.map(|_| &self.no_points))
            .collect()
    }

    /// A failed run's value, which only `hv-gap` has: the whole volume of the reference front.
    fn value_of_failure(&self, indicator: Indicator) -> Result<f64, Error> {
        if indicator != Indicator::HvGap || self.loaded.failed.is_empty() {
            return Ok(f64::NAN);
        }
        let volume = self.yardstick.score(self.yardstick.reference(), &[Indicator::Hv]);
        Ok(volume.map_err(refusal)?[0])
    }

    pub(crate) fn score(&self, measures: &[Measure]) -> Result<InstanceScores, Error> {
        let indicators = &measures.iter().filter_map(Measure::built_in).collect_vec();
        let score = |run: &Run| {
            let values = self
                .yardstick
                .score(&run.points, indicators)
                .map_err(|error| refusal_on(self.outline, self.name, error))?;
            Ok::<_, Error>(RunScores {
                name: run.name.clone(),
                values,
                gave_nothing: false,
                cpu_seconds: run.effort.as_ref().map(|effort| effort.cpu_seconds),
                gain: gain_over_start(run),
            })
        };
        // The first run alone, so that a refusal comes at once and the reference's volume is shared.
        score(&self.loaded.runs[0])?;
        let algorithm = |algorithm: usize| {
            let own = &self.by_algorithm[algorithm];
            Ok(AlgorithmScores {
                runs: parallel::try_map(own.len(), |run| score(&self.loaded.runs[own[run]]))?,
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
        let given = self.loaded.reference.as_ref().map(Points::len);
        let kept = given.filter(|_| self.convention != Convention::Paretolab);
        let reference_points = kept.unwrap_or(self.yardstick.reference().len());
        let mut scores = InstanceScores {
            name: self.name.into(),
            size: super::size(&self.loaded),
            algorithms: (0..self.by_algorithm.len())
                .map(algorithm)
                .collect::<Result<_, Error>>()?,
            reference_points,
            has_given_reference: self.loaded.reference.is_some(),
            beaten: self.yardstick.beaten(),
            redundant: given.map_or(0, |given| given - reference_points),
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
                .map(
                    |(objective, &value)| {
                        if self.has_raw_corner { user(objective, value) } else { value }
                    },
                )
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
        };
        let of_failure: Vec<f64> =
            indicators.iter().map(|&indicator| self.value_of_failure(indicator)).try_collect()?;
        scores.add_failures(self.outline, &self.loaded, &of_failure);
        Ok(scores)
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

    /// Each algorithm that has finished runs with its median one, from the best median to the
    /// worst. Where the median is a failed run, the worst finished one stands in for it.
    pub(crate) fn median_runs(
        &self,
        scores: &InstanceScores,
        measures: &[Measure],
    ) -> Vec<(usize, &Run)> {
        let column = leading(measures);
        let median = |(algorithm, own): (usize, &AlgorithmScores)| {
            let values = own.runs.iter().map(|run| run.badness(&measures[column], column));
            let middle = own.runs.len().checked_sub(1)? / 2;
            let finished =
                sorted_by(values.clone().zip(self.runs_of(algorithm)), |a, b| a.0.total_cmp(&b.0));
            let (_, run) = finished.into_iter().take(middle + 1).next_back()?;
            Some((*ascending(values).get(middle)?, algorithm, run))
        };
        let medians = scores.algorithms.iter().enumerate().filter_map(median);
        sorted_by(medians, |a, b| a.0.total_cmp(&b.0))
            .into_iter()
            .map(|median| (median.1, median.2))
            .collect()
    }
}
