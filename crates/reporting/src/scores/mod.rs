//! From fronts to indicator values.

mod judged;
mod sets;
mod warnings;

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Outline, Results};
use paretolab_indicators::Indicator;
use rayon::prelude::*;

pub(crate) use self::judged::Judged;
pub use self::sets::{contributions, coverage};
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
    /// The algorithm that a report's tables mark the others against. By default, the leader.
    pub control: Option<String>,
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
