//! From fronts to indicator values.

mod basis;
mod convention;
mod failures;
mod given;
mod judged;
mod measure;
mod scale;
mod sets;
mod surfaces;
mod warnings;

use itertools::{Either, Itertools};
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, InstanceRuns, Outline, Results};
use paretolab_indicators::{Bounds, Convention, Indicator};

pub use self::basis::objectives_text;
pub(crate) use self::given::need_points;
pub(crate) use self::judged::Judged;
pub(crate) use self::measure::Measure;
pub use self::sets::{contributions, coverage};
pub use self::surfaces::attainment;
pub(crate) use self::surfaces::{main_levels, main_surfaces};
use crate::Marks;
use crate::parallel;
use crate::progress::Curve;

/// How to score. The default takes the results' own indicators, normalised.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scoring {
    /// The indicators, in place of the results' own.
    pub indicators: Vec<Indicator>,
    /// The user's own scores to keep beside `indicators`. If both are empty, all are kept.
    pub own_scores: Vec<String>,
    /// Skips the normalisation.
    pub raw: bool,
    /// The hypervolume's reference point, on the scale in use. One value stands for all objectives.
    pub reference_point: Option<Vec<f64>>,
    /// What normalises to 1 and 101. Given ones are in the user's units, and one stands for all.
    pub bounds: Bounds,
    /// Scores as another tool does. By default, as the results ask, or else in our own way.
    pub convention: Option<Convention>,
    /// The algorithm that a report's tables mark the others against. By default, the leader.
    pub control: Option<String>,
    /// The test behind those marks.
    pub marks: Marks,
    /// How a report's figures look, and what it calls the algorithms. It goes over a study's own style.
    pub figures: crate::FigureStyle,
}

pub(crate) fn refusal(error: paretolab_indicators::Error) -> Error {
    Error::new(error.cause, error.fix)
}

impl Scoring {
    /// Sets `indicators` and `own_scores` from names. The name of an own score comes first.
    #[doc(hidden)]
    pub fn choose(&mut self, names: &[String], outline: &Outline) -> Result<(), Error> {
        let unknown = |error: paretolab_indicators::Error| {
            let own = outline.own_scores.iter().map(|score| format!(", or your `{}`", score.name));
            Error::new(error.cause, error.fix + &own.collect::<String>())
        };
        for name in names {
            match outline.own_scores.iter().any(|score| score.name == *name) {
                true => self.own_scores.push(name.clone()),
                false => self.indicators.push(name.parse().map_err(unknown)?),
            }
        }
        Ok(())
    }

    pub(crate) fn chosen(&self, outline: &Outline) -> Result<Vec<Measure>, Error> {
        if outline.has_scores || !self.own_scores.is_empty() {
            return given::chosen(outline, self);
        }
        let convention = self.convention_for(outline)?;
        let mut own: Vec<Indicator> =
            outline.indicators.iter().map(|name| name.parse().map_err(refusal)).try_collect()?;
        if own.iter().any(|&indicator| convention.check(indicator).is_err()) {
            own.clear();
        }
        let defaults = match convention {
            // The defaults for the most objectives are defined for fewer too.
            Convention::Paretolab => Indicator::defaults(outline.objectives.len()),
            _ => convention::USUAL_INDICATORS,
        };
        let chosen = [&self.indicators, &own, defaults].into_iter().find(|list| !list.is_empty());
        chosen
            .into_iter()
            .flatten()
            .unique()
            .map(|indicator| {
                indicator.check(outline.objectives.len()).map_err(refusal)?;
                convention.check(*indicator).map_err(refusal)?;
                Ok(Measure::BuiltIn(*indicator))
            })
            .collect()
    }
}

/// Which of the indicators says most about a front as a whole.
pub(crate) fn leading(measures: &[Measure]) -> usize {
    use Indicator::{D1, Gap, Hv, HvGap, IgdPlus};
    [Gap, HvGap, Hv, IgdPlus, D1]
        .into_iter()
        .find_map(|wanted| measures.iter().position(|measure| measure.built_in() == Some(wanted)))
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

/// The numbers of jobs and machines, if the instance is known.
fn size(loaded: &InstanceRuns) -> Option<(usize, usize)> {
    loaded.instance.as_ref().map(|instance| (instance.jobs().len(), instance.machines().len()))
}

#[derive(Default)]
pub(crate) struct RunScores {
    pub(crate) name: String,
    /// NaN where it has none.
    pub(crate) values: Vec<f64>,
    /// Whether it failed outright, or found nothing feasible.
    gave_nothing: bool,
    pub(crate) cpu_seconds: Option<f64>,
    /// With one objective, how many percent it ended below the best of its start.
    pub(crate) gain: Option<f64>,
}

#[derive(Default)]
pub(crate) struct AlgorithmScores {
    /// The finished runs, and then those that gave nothing.
    pub(crate) runs: Vec<RunScores>,
    /// Points of the reference front in any of its runs.
    pub(crate) found: usize,
    /// Against CPU time, and against evaluations.
    pub(crate) progress: [Curve; 2],
}

#[derive(Default)]
pub(crate) struct InstanceScores {
    pub(crate) name: String,
    /// Jobs and machines.
    pub(crate) size: Option<(usize, usize)>,
    pub(crate) algorithms: Vec<AlgorithmScores>,
    pub(crate) reference_points: usize,
    has_given_reference: bool,
    /// Points of the given reference front that a run dominates.
    beaten: usize,
    /// Points of the given reference front that it dominates or repeats itself.
    redundant: usize,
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
    /// The algorithms' labels, which stay when the outline gets their new names.
    pub(crate) keys: Vec<String>,
    pub(crate) indicators: Vec<Measure>,
    /// Those that have runs, finished or failed.
    pub(crate) instances: Vec<InstanceScores>,
    pub(crate) raw: bool,
    pub(crate) convention: Convention,
    has_given_corner: bool,
    bounds: Bounds,
    pub(crate) damage: Vec<String>,
}

impl Scores {
    /// Scores all runs on an instance against one reference front and one normalisation.
    /// Ready-made scores are taken as they are.
    pub fn new(results: &dyn Results, scoring: &Scoring) -> Result<Self, Error> {
        let mut scores = Self::empty(results.outline(), scoring)?;
        let each = |index: usize| {
            let mut warnings = Vec::new();
            let scored = match scores.outline.has_scores {
                true => given::take(results, index, &scores.indicators, &mut warnings)?,
                false => match Judged::or_failures(results, index, scoring, &mut warnings)? {
                    Either::Left(judged) => Some(judged.score(&scores.indicators)?),
                    Either::Right(loaded) => scores.of_failures(index, &loaded),
                },
            };
            Ok((scored, warnings))
        };
        for (scored, warnings) in
            parallel::try_map::<_, Error>(scores.outline.instances.len(), each)?
        {
            scores.instances.extend(scored);
            scores.damage.extend(warnings);
        }
        Ok(scores)
    }

    pub(crate) fn empty(outline: &Outline, scoring: &Scoring) -> Result<Self, Error> {
        let indicators = scoring.chosen(outline)?;
        let convention = scoring.convention_for(outline)?;
        let mut styled = outline.clone();
        styled.figures = scoring.style_for(outline)?;
        Ok(Self {
            outline: styled,
            keys: outline.algorithms.clone(),
            indicators,
            instances: Vec::new(),
            raw: scoring.raw || convention != Convention::Paretolab,
            convention,
            has_given_corner: scoring.reference_point.is_some(),
            bounds: scoring.bounds.clone(),
            damage: Vec::new(),
        })
    }

    /// From here on the algorithms go by the names that the style gives them.
    pub(crate) fn show_new_names(&mut self) {
        let Outline { algorithms, figures, facts, .. } = &mut self.outline;
        *algorithms = self.keys.iter().map(|key| figures.algorithm(key).into()).collect();
        let renamed = self.keys.iter().zip(&*algorithms).filter(|(key, name)| key != name);
        let pairs = renamed.map(|(key, name)| format!("{name} is {key}")).join("; ");
        facts.extend((!pairs.is_empty()).then(|| ("Names in CSV and JSON".into(), pairs)));
    }

    /// The scores of an instance on which no run gave a result. `None` if none was made.
    pub(crate) fn of_failures(
        &self,
        index: usize,
        loaded: &InstanceRuns,
    ) -> Option<InstanceScores> {
        InstanceScores::of_failures(&self.outline, index, loaded, self.indicators.len())
    }

    pub(crate) fn has(&self, indicator: Indicator) -> bool {
        self.indicators.contains(&Measure::BuiltIn(indicator))
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        ["instance", "algorithm", "run"]
            .into_iter()
            .chain(self.indicators.iter().map(Measure::name))
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        let cell = |(measure, &value): (&Measure, &f64)| {
            measure.shown(value).map(|value| Cell::rounded(value, 6)).unwrap_or_default()
        };
        self.instances.iter().flat_map(move |instance| {
            instance.algorithms.iter().zip(&self.outline.algorithms).flat_map(
                move |(own, algorithm)| {
                    own.runs.iter().map(move |run| {
                        [(&instance.name).into(), algorithm.into(), run_cell(&run.name)]
                            .into_iter()
                            .chain(self.indicators.iter().zip(&run.values).map(cell))
                            .collect()
                    })
                },
            )
        })
    }

    /// A row for each run: instance, algorithm, run, and a column for each indicator. A failed run
    /// has a hypervolume and a cardinality of 0, and an empty cell where it has no value.
    pub fn table(&self) -> Table {
        let mut table = Table::new(self.columns());
        table.rows = self.rows().collect();
        table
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
