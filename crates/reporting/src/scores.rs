//! From fronts to indicator values.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, InstanceRuns, Outline, Results, Run};
use paretolab_indicators::{Indicator, Standard, Yardstick};
use paretolab_problems::taillard;
use rayon::prelude::*;

use crate::progress::Curve;

/// How to score. The default takes the results' own indicators, normalised.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scoring {
    /// The indicators, in place of the results' own.
    pub indicators: Vec<Indicator>,
    /// Skips the normalisation.
    pub raw: bool,
    /// The hypervolume's reference point, on the scale in use. One value stands for all objectives.
    pub reference_point: Option<Vec<f64>>,
}

pub(crate) fn refusal(error: paretolab_indicators::Error) -> Error {
    Error::new(error.cause, error.fix)
}

impl Scoring {
    pub(crate) fn chosen(&self, outline: &Outline) -> Result<Vec<Indicator>, Error> {
        let own: Vec<Indicator> =
            outline.indicators.iter().map(|name| name.parse().map_err(refusal)).try_collect()?;
        let chosen = [&self.indicators, &own, Indicator::defaults(outline.objectives.len())]
            .into_iter()
            .find(|list| !list.is_empty());
        chosen
            .into_iter()
            .flatten()
            .unique()
            .map(|indicator| {
                indicator.check(outline.objectives.len()).map(|()| *indicator).map_err(refusal)
            })
            .collect()
    }
}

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

impl<'a> Judged<'a> {
    /// `None` if the instance has no run; its warnings are then all that is left of it.
    pub(crate) fn load(
        results: &'a dyn Results,
        index: usize,
        scoring: &Scoring,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, Error> {
        let (outline, mut loaded) = (results.outline(), results.load(index)?);
        warnings.append(&mut loaded.warnings);
        if loaded.runs.is_empty() {
            return Ok(None);
        }
        let mut standard = Standard::default();
        (standard.raw, standard.reference) = (scoring.raw, loaded.reference.clone());
        standard.reference_point = scoring.reference_point.as_ref().map(|given| {
            let given = if given.len() == 1 {
                vec![given[0]; outline.objectives.len()]
            } else {
                given.clone()
            };
            given
                .into_iter()
                .enumerate()
                .map(
                    |(objective, value)| {
                        if scoring.raw { outline.signed(objective, value) } else { value }
                    },
                )
                .collect()
        });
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
                .map_err(refusal)?;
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
            name: &outline.instances[index],
            loaded,
            yardstick,
            by_algorithm,
            best_known: standard.best_known,
            raw: scoring.raw,
        }))
    }

    pub(crate) fn runs_of(&self, algorithm: usize) -> impl Iterator<Item = &Run> {
        self.by_algorithm[algorithm].iter().map(|&run| &self.loaded.runs[run])
    }

    pub(crate) fn score(&self, indicators: &[Indicator]) -> Result<InstanceScores, Error> {
        let score = |run: &Run| {
            let values = self.yardstick.score(&run.points, indicators).map_err(refusal)?;
            Ok(RunScores {
                name: run.name.clone(),
                values,
                cpu_seconds: run.effort.as_ref().map(|effort| effort.cpu_seconds),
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
        let (mut by_time, mut by_evaluations) = (Vec::new(), Vec::new());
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

/// Which of the indicators says most about a front as a whole.
pub(crate) fn leading(indicators: &[Indicator]) -> usize {
    use Indicator::{D1, Gap, Hv, HvGap, IgdPlus};
    [Gap, HvGap, Hv, IgdPlus, D1]
        .iter()
        .find_map(|wanted| indicators.iter().position(|indicator| indicator == wanted))
        .unwrap_or(0)
}

/// An indicator that is cheap enough to take at every moment of every run.
pub(crate) fn cheap_indicator(objectives: usize) -> Indicator {
    match objectives {
        1 => Indicator::Gap,
        2 | 3 => Indicator::HvGap,
        _ => Indicator::IgdPlus,
    }
}

pub(crate) struct RunScores {
    pub(crate) name: String,
    pub(crate) values: Vec<f64>,
    pub(crate) cpu_seconds: Option<f64>,
}

pub(crate) struct AlgorithmScores {
    pub(crate) runs: Vec<RunScores>,
    /// Points of the reference front in any of its runs.
    pub(crate) found: usize,
    /// Against CPU time, and against evaluations.
    pub(crate) progress: [Curve; 2],
}

pub(crate) struct InstanceScores {
    pub(crate) name: String,
    /// Jobs and machines.
    pub(crate) size: Option<(usize, usize)>,
    pub(crate) algorithms: Vec<AlgorithmScores>,
    pub(crate) reference_points: usize,
    has_given_reference: bool,
    best_known: Option<f64>,
    /// Each objective's best and worst value.
    bounds: Vec<[f64; 2]>,
    corner: Vec<f64>,
    runs_without_volume: usize,
    pub(crate) hardware: Vec<String>,
}

/// Every run's indicator values, and what they were measured against.
pub struct Scores {
    pub(crate) outline: Outline,
    pub(crate) indicators: Vec<Indicator>,
    /// Those that have runs.
    pub(crate) instances: Vec<InstanceScores>,
    pub(crate) raw: bool,
    pub(crate) damage: Vec<String>,
}

impl Scores {
    /// Scores all runs on an instance against one reference front and one normalisation.
    pub fn new(results: &dyn Results, scoring: &Scoring) -> Result<Self, Error> {
        let mut scores = Self::empty(results.outline(), scoring)?;
        let each = |index: usize| {
            let mut warnings = Vec::new();
            let scored = Judged::load(results, index, scoring, &mut warnings)?
                .map(|judged| judged.score(&scores.indicators));
            Ok((scored.transpose()?, warnings))
        };
        for (scored, warnings) in (0..scores.outline.instances.len())
            .into_par_iter()
            .map(each)
            .collect::<Result<Vec<_>, Error>>()?
        {
            scores.instances.extend(scored);
            scores.damage.extend(warnings);
        }
        Ok(scores)
    }

    pub(crate) fn empty(outline: &Outline, scoring: &Scoring) -> Result<Self, Error> {
        Ok(Self {
            outline: outline.clone(),
            indicators: scoring.chosen(outline)?,
            instances: Vec::new(),
            raw: scoring.raw,
            damage: Vec::new(),
        })
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        ["instance", "algorithm", "run"]
            .into_iter()
            .chain(self.indicators.iter().map(|indicator| indicator.name()))
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.instances.iter().flat_map(|instance| {
            instance.algorithms.iter().zip(&self.outline.algorithms).flat_map(
                move |(own, algorithm)| {
                    own.runs.iter().map(move |run| {
                        let values = run.values.iter().map(|&value| Cell::rounded(value, 6));
                        [(&instance.name).into(), algorithm.into(), run_cell(&run.name)]
                            .into_iter()
                            .chain(values)
                            .collect()
                    })
                },
            )
        })
    }

    /// A row for each run: instance, algorithm, run, and a column for each indicator.
    pub fn table(&self) -> Table {
        let mut table = Table::new(self.columns());
        table.rows = self.rows().collect();
        table
    }

    /// The reference front, the normalisation and the directions, as pairs of a heading and a text.
    pub fn basis(&self) -> Vec<(String, String)> {
        let (outline, only) = (&self.outline, self.instances.iter().exactly_one().ok());
        let direction = |(index, name): (usize, &String)| {
            format!(
                "{name} ({})",
                if outline.maximized.contains(&index) { "maximised" } else { "minimised" }
            )
        };
        let source =
            match self.instances.iter().filter(|instance| instance.has_given_reference).count() {
                0 => "the non-dominated points of all runs of all algorithms",
                given if given == self.instances.len() => "the given one",
                _ => "the given one, or else the non-dominated points of all runs",
            };
        let spans = |instance: &InstanceScores| {
            outline
                .objectives
                .iter()
                .zip(&instance.bounds)
                .map(|(name, [best, worst])| format!("{name} from {best} to {worst}"))
                .join(", ")
        };
        let normalisation = match only {
            _ if self.raw => "none: raw values".into(),
            Some(instance) => format!("each objective to 1 (best) … 101 (worst), over all runs and the reference front: {}", spans(instance)),
            None => "each objective to 1 (best) … 101 (worst), over all runs and the reference front of each instance".into(),
        };
        let corner = self
            .instances
            .iter()
            .map(|instance| instance.corner.iter().join(", "))
            .all_equal_value();
        let better = |higher: bool| {
            let mut names = self
                .indicators
                .iter()
                .filter(|indicator| indicator.higher_is_better() == higher)
                .peekable();
            names.peek().is_some().then(|| {
                format!("{} for {}", if higher { "higher" } else { "lower" }, names.join(", "))
            })
        };
        let known = self.instances.iter().filter(|instance| instance.best_known.is_some()).count();
        let basis = [
            Some(("Objectives", outline.objectives.iter().enumerate().map(direction).join(", "))),
            Some(("Reference front", only.map_or(format!("for each instance, {source}"), |instance| format!("{source} ({} points)", instance.reference_points)))),
            self.indicators.contains(&Indicator::Gap).then(|| ("Gap", format!("to the built-in best known value on {known} instances, and to the reference's value on {}", self.instances.len() - known))),
            Some(("Normalisation", normalisation)),
            Some(("Hypervolume reference point", corner.map_or("a tenth of each objective's range past its worst value".into(), |corner| format!("({corner})")))),
            Some(("Better", [better(true), better(false)].into_iter().flatten().join("; "))),
        ];
        basis.into_iter().flatten().map(|(heading, text)| (heading.into(), text)).collect()
    }

    /// Each instance's reference front and scale.
    pub(crate) fn scales(&self) -> Table {
        let ends = self.outline.objectives.iter().flat_map(|name| {
            ["best", "worst", "reference point"].map(|end| format!("{name} {end}"))
        });
        let mut table = Table::new(
            ["instance".into(), "reference front points".into()].into_iter().chain(ends),
        );
        for instance in &self.instances {
            let ends = instance
                .bounds
                .iter()
                .zip(&instance.corner)
                .flat_map(|(&[best, worst], &corner)| [best, worst, corner]);
            table.push(
                [(&instance.name).into(), instance.reference_points.into()]
                    .into_iter()
                    .chain(ends.map(|value| Cell::rounded(value, 8))),
            );
        }
        table
    }

    /// Missing runs, unequal run counts, damaged records and empty hypervolumes.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = [self.gaps(), self.damage.clone()].concat();
        let outside: usize =
            self.instances.iter().map(|instance| instance.runs_without_volume).sum();
        warnings.extend((outside > 0).then(|| format!("In {outside} runs every point lies on or past the reference point, so their hypervolume is 0.")));
        warnings
    }

    fn gaps(&self) -> Vec<String> {
        let outline = &self.outline;
        let counts = || {
            self.instances
                .iter()
                .flat_map(|instance| &instance.algorithms)
                .map(|own| own.runs.len())
        };
        let expected = outline.planned_runs.unwrap_or(counts().max().unwrap_or(0));
        let (present, planned) = (
            counts().sum::<usize>(),
            expected * outline.instances.len() * outline.algorithms.len(),
        );
        let mut gaps = Vec::from_iter((present < planned).then(|| match outline.planned_runs {
            Some(_) => format!("The study is unfinished: {} of {planned} runs are missing. Only finished runs count; run it again to do the rest.", planned - present),
            None => format!("The run counts are unequal: {} runs are missing, if every algorithm should have {expected} on every instance. Only runs that exist count.", planned - present),
        }));
        let scored: BTreeSet<&String> =
            self.instances.iter().map(|instance| &instance.name).collect();
        let untouched =
            outline.instances.iter().filter(|name| !scored.contains(name)).collect_vec();
        gaps.extend(
            (!untouched.is_empty())
                .then(|| format!("No run has finished on {}.", some_of(untouched))),
        );
        for (index, algorithm) in outline.algorithms.iter().enumerate() {
            let short = |instance: &InstanceScores| {
                let runs = &instance.algorithms[index].runs;
                let numbers: Vec<i64> = runs
                    .iter()
                    .map(|run| run.name.parse().ok())
                    .collect::<Option<_>>()
                    .unwrap_or_default();
                // A hole in a row of small numbers is a run that is missing; among seeds it is not.
                let (low, high) = if outline.planned_runs.is_some() {
                    (1, expected as i64)
                } else {
                    numbers.iter().copied().minmax().into_option().unwrap_or((1, 0))
                };
                let is_dense = !numbers.is_empty()
                    && (outline.planned_runs.is_some()
                        || (low <= 1 && high.saturating_sub(low) < 2 * numbers.len() as i64));
                let numbers = BTreeSet::from_iter(numbers);
                let holes = if is_dense {
                    (low..=high).filter(|number| !numbers.contains(number)).collect_vec()
                } else {
                    Vec::new()
                };
                match holes.is_empty() {
                    true => (runs.len() < expected)
                        .then(|| format!("{} ({} of {expected} runs)", instance.name, runs.len())),
                    false => Some(format!("{} (run {})", instance.name, some_of(holes))),
                }
            };
            let short = self.instances.iter().filter_map(short).collect_vec();
            gaps.extend(
                (!short.is_empty())
                    .then(|| format!("Runs of {algorithm} are missing on {}.", some_of(short))),
            );
        }
        gaps
    }
}

/// A list that stops after a few.
pub(crate) fn some_of(items: Vec<impl std::fmt::Display>) -> String {
    const SHOWN: usize = 8;
    let more = if items.len() > SHOWN {
        format!(" and {} more", items.len() - SHOWN)
    } else {
        String::new()
    };
    format!("{}{more}", items.iter().take(SHOWN).join(", "))
}

/// A run's name, as a number where it is one.
pub(crate) fn run_cell(name: &str) -> Cell {
    name.parse::<i32>()
        .ok()
        .filter(|number| number.to_string() == name)
        .map_or_else(|| name.into(), |number| f64::from(number).into())
}

/// A row for each point of each run, with the volume that it alone adds to its run.
pub fn contributions(results: &dyn Results, scoring: &Scoring) -> Result<Table, Error> {
    let outline = results.outline();
    let mut table = Table::new(
        ["instance", "algorithm", "run"]
            .into_iter()
            .chain(outline.objectives.iter().map(String::as_str))
            .chain(["contribution"]),
    );
    for index in 0..outline.instances.len() {
        let Some(judged) = Judged::load(results, index, scoring, &mut Vec::new())? else {
            continue;
        };
        for run in &judged.loaded.runs {
            for (point, share) in
                run.points.iter().zip(judged.yardstick.contributions(&run.points).map_err(refusal)?)
            {
                let values = point
                    .iter()
                    .enumerate()
                    .map(|(objective, &value)| outline.signed(objective, value).into());
                table.push(
                    [judged.name.into(), (&run.algorithm).into(), run_cell(&run.name)]
                        .into_iter()
                        .chain(values)
                        .chain([Cell::rounded(share, 6)]),
                );
            }
        }
    }
    Ok(table)
}

/// For each two algorithms, the share of `b`'s points that `a` is at least as good as, as a mean
/// over all pairs of their runs. With a single algorithm, the same for each two of its runs.
pub fn coverage(results: &dyn Results) -> Result<Table, Error> {
    let (outline, mut table) = (results.outline(), Table::new(["instance", "a", "b", "coverage"]));
    for (index, name) in outline.instances.iter().enumerate() {
        let label = |run: &Run| {
            if outline.algorithms.len() > 1 {
                run.algorithm.clone()
            } else {
                format!("{} run {}", run.algorithm, run.name)
            }
        };
        let runs = results.load(index)?.runs;
        let fronts =
            runs.iter().map(|run| (label(run), run.points.non_dominated())).into_group_map();
        for pair in runs.iter().map(label).unique().permutations(2) {
            let shares = fronts[&pair[0]]
                .iter()
                .cartesian_product(&fronts[&pair[1]])
                .map(|(a, b)| paretolab_indicators::coverage(a, b));
            table.push([
                name.into(),
                (&pair[0]).into(),
                (&pair[1]).into(),
                Cell::rounded(crate::statistics::mean(shares), 4),
            ]);
        }
    }
    Ok(table)
}
