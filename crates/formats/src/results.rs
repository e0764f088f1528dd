//! The plain table of fronts.

use paretolab_archive::Points;
use paretolab_problems::Instance;

use crate::Error;

/// Runs of algorithms on instances. One instance is loaded at a time, so that size does not matter.
pub trait Results: Sync {
    /// What there is.
    fn outline(&self) -> &Outline;

    /// The runs on one of the outline's instances.
    fn load(&self, instance: usize) -> Result<InstanceRuns, Error>;
}

/// What a set of results covers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// Its name.
    pub title: String,
    /// The objectives' names. An instance with fewer objectives has the first of them.
    pub objectives: Vec<String>,
    /// The indices of the objectives that the user maximises. Their values are held negated.
    pub maximized: Vec<usize>,
    /// The instances' names.
    pub instances: Vec<String>,
    /// The algorithms' labels.
    pub algorithms: Vec<String>,
    /// How many runs each algorithm should have on each instance, if that is known.
    pub planned_runs: Option<usize>,
    /// The indicators asked for; none for the default ones.
    pub indicators: Vec<String>,
    /// The convention of scoring that is asked for, such as `pymoo`.
    pub convention: Option<String>,
    /// Whether the runs have ready-made [`Run::scores`] of `indicators` in place of points.
    pub has_scores: bool,
    /// Those of `indicators` that are the user's own scores, and none of the built-in indicators.
    pub own_scores: Vec<OwnScore>,
    /// What is needed to repeat it, as pairs of a heading and a text.
    pub facts: Vec<(String, String)>,
    /// What a reader should know about how the input was understood.
    pub notes: Vec<String>,
    /// How the figures of its report look, as its study asks.
    pub figures: crate::FigureStyle,
    /// What the shops' times count, if that is known.
    pub time_unit: Option<crate::instances::TimeUnit>,
}

impl Outline {
    /// Turns a held value into the user's, and back.
    pub fn signed(&self, objective: usize, value: f64) -> f64 {
        if self.maximized.contains(&objective) { 0.0 - value } else { value }
    }
}

/// A ready-made score that only the user can compute, such as purity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnScore {
    /// Its name in [`Outline::indicators`].
    pub name: String,
    /// Which way is better.
    pub higher_is_better: bool,
}

impl OwnScore {
    /// A score and its direction.
    pub fn new(name: impl Into<String>, higher_is_better: bool) -> Self {
        Self { name: name.into(), higher_is_better }
    }
}

/// All runs on one instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InstanceRuns {
    /// The instance's data, if they are known.
    pub instance: Option<Instance>,
    /// A reference front in place of the pooled one.
    pub reference: Option<Points>,
    /// The finished runs.
    pub runs: Vec<Run>,
    /// The runs that were made and gave no result. They rank below all of `runs`.
    pub failed: Vec<FailedRun>,
    /// What was found damaged and left out.
    pub warnings: Vec<String>,
}

/// One run of one algorithm.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// One of the outline's algorithms.
    pub algorithm: String,
    /// Its number or name.
    pub name: String,
    /// At least one point, in the user's units, unless the run has `scores`.
    pub points: Points,
    /// Ready-made values of the outline's indicators, or none. A run that has no value of an
    /// indicator holds NaN there, and ranks last on that indicator.
    pub scores: Vec<f64>,
    /// Each point's [`sequence`](crate::sequence) as text, or none.
    pub sequences: Vec<String>,
    /// What it cost, if that is known.
    pub effort: Option<Effort>,
}

impl Run {
    /// A run of which only the points are known.
    pub fn new(algorithm: impl Into<String>, name: impl Into<String>, points: Points) -> Self {
        Self {
            algorithm: algorithm.into(),
            name: name.into(),
            points,
            scores: Vec::new(),
            sequences: Vec::new(),
            effort: None,
        }
    }
}

/// A run that failed, or that found no feasible solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailedRun {
    /// One of the outline's algorithms.
    pub algorithm: String,
    /// Its number or name.
    pub name: String,
}

impl FailedRun {
    /// The run `name` of `algorithm`.
    pub fn new(algorithm: impl Into<String>, name: impl Into<String>) -> Self {
        Self { algorithm: algorithm.into(), name: name.into() }
    }
}

/// What a run cost, and how it got on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// Candidates priced, or 0 if they could not be counted.
    pub evaluations: u64,
    /// CPU time.
    pub cpu_seconds: f64,
    /// The kind of machine that it ran on.
    pub hardware: String,
    /// With one objective, the best value of its starting population or set.
    pub start_value: Option<f64>,
    /// Its progress, in order of time.
    pub trace: Vec<Moment>,
}

/// A run's front part of the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moment {
    /// Candidates priced by then.
    pub evaluations: u64,
    /// CPU time by then.
    pub cpu_seconds: f64,
    /// The front.
    pub points: Points,
}

impl Moment {
    /// A moment.
    pub fn new(evaluations: u64, cpu_seconds: f64, points: Points) -> Self {
        Self { evaluations, cpu_seconds, points }
    }
}
