//! One instance's reference front and normalisation.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::OnceLock;

use paretolab_archive::Points;

use crate::convention::in_platemo_box;
use crate::distance::{Measure, Tree, mean};
use crate::hypervolume::{estimated_seconds, is_inside, place_in};
use crate::r2::r2;
use crate::spread::{delta, spacing, spread};
use crate::{Bounds, Convention, Error, Indicator, hypervolume, hypervolume_contributions};

/// The hypervolume's reference point on the normalised scale of 1 to 101.
const CORNER: f64 = 111.0;
const LONGEST_SECONDS: f64 = 3600.0;

/// What runs are measured against. By default that is their pooled front, normalised.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Standard {
    /// A reference front in place of the pooled one.
    pub reference: Option<Points>,
    /// Skips the normalisation.
    pub raw: bool,
    /// The hypervolume's reference point, on the scale in use. By default it lies a tenth of each
    /// objective's range past the worst value: 111 when normalised.
    pub reference_point: Option<Vec<f64>>,
    /// What [`Indicator::Gap`] is taken from, in place of the reference front's value.
    pub best_known: Option<f64>,
    /// What normalises to 1 and 101. Their best values are also the ideal of [`Indicator::R2`].
    pub bounds: Bounds,
    /// The objectives whose values are a maximised one's, negated. Raw [`Indicator::Epsilon`]
    /// turns their ratio over.
    pub maximized: Vec<usize>,
    /// Another tool's way of scoring, which takes the place of `raw` and `bounds`.
    pub convention: Convention,
}

/// Scores the runs on one instance.
pub struct Yardstick {
    reference: Points,
    scaled_reference: Points,
    bounds: Vec<[f64; 2]>,
    raw: bool,
    convention: Convention,
    /// Whether the values on the scale in use are fit for a ratio.
    has_ratios: bool,
    beaten: usize,
    corner: Vec<f64>,
    best_known: Option<f64>,
    reference_volume: OnceLock<f64>,
    reference_tree: OnceLock<Tree>,
}

impl Yardstick {
    /// Takes every run of every algorithm. A run counts as its distinct non-dominated points.
    pub fn new(runs: &[&Points], standard: &Standard) -> Result<Self, Error> {
        let sets = || runs.iter().copied().chain(&standard.reference);
        let Some(dimension) = sets().next().map(Points::dimension) else {
            return Err(Error::new("there is no run to score", "give at least one"));
        };
        let given =
            sets().map(Points::dimension).chain(standard.reference_point.as_ref().map(Vec::len));
        if let Some(other) = given.into_iter().find(|&other| other != dimension) {
            return Err(Error::new(
                format!(
                    "the runs have {dimension} objectives, but another run, the reference front or the reference point has {other}"
                ),
                "give each one value for every objective",
            ));
        }
        if sets().any(Points::is_empty) {
            return Err(Error::new("a run or the reference front has no point", "leave it out"));
        }
        let fronts: Vec<Points> = sets().map(Points::non_dominated).collect();
        let all = || fronts.iter().flat_map(Points::iter);
        let reference = match standard.reference {
            Some(_) => fronts[runs.len()].clone(),
            None => Points::from_rows(dimension, all()).non_dominated(),
        };
        let spans = spans(dimension, all());
        let convention = standard.convention;
        let is_ours = convention == Convention::Paretolab;
        let raw = standard.raw || !is_ours;
        // Other tools take a given reference front as it is.
        let measured =
            standard.reference.as_ref().filter(|_| !is_ours).unwrap_or(&reference).clone();
        let bounds = match is_ours {
            true => bounds(standard, &spans, &reference)?,
            false => self::spans(dimension, measured.iter()),
        };
        let is_positive = |(axis, &[low, high]): (usize, &[f64; 2])| {
            if standard.maximized.contains(&axis) { high < 0.0 } else { low > 0.0 }
        };
        let default_corner = |&[low, high]: &[f64; 2]| match convention {
            Convention::Pymoo => high,
            Convention::Platemo => 1.0,
            Convention::Paretolab if !raw => CORNER,
            Convention::Paretolab if high > low => high + (high - low) / 10.0,
            Convention::Paretolab => high + 1.0,
        };
        let mut yardstick = Self {
            corner: standard
                .reference_point
                .clone()
                .unwrap_or_else(|| bounds.iter().map(default_corner).collect()),
            has_ratios: spans.iter().enumerate().all(is_positive),
            beaten: 0,
            scaled_reference: Points::new(dimension),
            reference,
            bounds,
            raw,
            convention,
            best_known: standard.best_known,
            reference_volume: OnceLock::new(),
            reference_tree: OnceLock::new(),
        };
        yardstick.scaled_reference = yardstick.scaled(&measured);
        if !raw {
            yardstick.has_ratios = yardstick.scaled_reference.iter().flatten().all(|&x| x > 0.0);
        }
        if standard.reference.is_some() {
            let joint = Points::from_rows(dimension, all()).non_dominated();
            yardstick.beaten = yardstick.reference.len() - yardstick.found(joint.iter());
        }
        Ok(yardstick)
    }

    /// How many points of a given reference front some run dominates.
    #[doc(hidden)]
    pub fn beaten(&self) -> usize {
        self.beaten
    }

    /// The reference front, in the runs' own units and in lexicographic order.
    pub fn reference(&self) -> &Points {
        &self.reference
    }

    /// Each objective's two values that normalise to 1 and 101.
    pub fn bounds(&self) -> &[[f64; 2]] {
        &self.bounds
    }

    /// The hypervolume's reference point, on the scale in use.
    pub fn reference_point(&self) -> &[f64] {
        &self.corner
    }

    fn scaled(&self, points: &Points) -> Points {
        points.map(|axis, value| match self.bounds[axis] {
            _ if self.raw => value,
            [low, high] if high > low => {
                (100.0 * (value - low) / (high - low) + 1.0).clamp(f64::MIN, f64::MAX)
            }
            _ => 1.0,
        })
    }

    /// Scaled points as the hypervolume takes them.
    fn boxed<'a>(&self, scaled: &'a Points) -> Cow<'a, Points> {
        if self.convention != Convention::Platemo {
            return Cow::Borrowed(scaled);
        }
        let worst: Vec<f64> = self.bounds.iter().map(|&[_, worst]| worst).collect();
        Cow::Owned(in_platemo_box(scaled, &worst))
    }

    fn ideal(&self) -> Vec<f64> {
        self.bounds.iter().map(|&[best, _]| if self.raw { best } else { 1.0 }).collect()
    }

    /// Whether any of the points lies inside the reference point, and so has a volume.
    pub fn has_volume(&self, points: &Points) -> bool {
        self.boxed(&self.scaled(points)).iter().any(|point| is_inside(point, &self.corner))
    }

    /// How many of the reference front's points are among these.
    pub fn found<'a>(&self, points: impl IntoIterator<Item = &'a [f64]>) -> usize {
        let rows: Vec<&[f64]> = self.reference.iter().collect();
        let mut found = vec![false; rows.len()];
        points
            .into_iter()
            .filter_map(|point| place_in(&rows, point))
            .for_each(|place| found[place] = true);
        found.into_iter().filter(|&found| found).count()
    }

    /// Each point's hypervolume contribution, on the scale in use.
    pub fn contributions(&self, points: &Points) -> Result<Vec<f64>, Error> {
        let scaled = self.scaled(points);
        let scaled = self.boxed(&scaled);
        self.check_effort(&scaled)?;
        Ok(hypervolume_contributions(&scaled, &self.corner))
    }

    fn check_effort(&self, scaled: &Points) -> Result<(), Error> {
        if estimated_seconds(scaled, &self.corner) > LONGEST_SECONDS {
            return Err(Error::new(
                format!(
                    "the exact hypervolume of {} points in {} objectives would take hours",
                    scaled.len(),
                    scaled.dimension()
                ),
                "use other indicators, such as igd-plus and epsilon-add, or fewer objectives",
            ));
        }
        Ok(())
    }

    fn volume(&self, scaled: &Points) -> Result<f64, Error> {
        let boxed = self.boxed(scaled);
        self.check_effort(&boxed).map(|()| hypervolume(&boxed, &self.corner))
    }

    fn reference_volume(&self) -> Result<f64, Error> {
        if let Some(&volume) = self.reference_volume.get() {
            return Ok(volume);
        }
        self.volume(&self.scaled_reference)
            .map(|volume| *self.reference_volume.get_or_init(|| volume))
    }

    /// A run's value of each indicator: always a finite number. Panics if its dimension differs.
    pub fn score(&self, run: &Points, indicators: &[Indicator]) -> Result<Vec<f64>, Error> {
        let front = run.non_dominated();
        if front.is_empty() {
            return Err(Error::new("a run has no point", "leave it out"));
        }
        let scaled = self.scaled(if self.convention == Convention::Pymoo { run } else { &front });
        let reference = &self.scaled_reference;
        let tree = LazyCell::new(|| Tree::new(&scaled));
        let distances = LazyCell::new(|| tree.nearest(reference, Measure::Distance));
        let volume = LazyCell::new(|| self.volume(&self.scaled(&front)));
        let largest = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
        let value = |indicator: &Indicator| {
            indicator.check(front.dimension())?;
            let value = match indicator {
                Indicator::Cardinality => {
                    100.0 * self.found(front.iter()) as f64 / self.reference.len() as f64
                }
                Indicator::D1 => mean(&distances),
                Indicator::Dmax => largest(&distances),
                Indicator::Hv => volume.clone()?,
                Indicator::HvGap => self.reference_volume()? - volume.clone()?,
                Indicator::Epsilon if !self.has_ratios => return Err(no_ratio(self.raw)),
                Indicator::Epsilon => largest(&tree.nearest(reference, Measure::Ratio)),
                Indicator::EpsilonAdd => largest(&tree.nearest(reference, Measure::Difference)),
                Indicator::IgdPlus => mean(&tree.nearest(reference, Measure::Shortfall)),
                Indicator::Gd => mean(
                    &self
                        .reference_tree
                        .get_or_init(|| Tree::new(reference))
                        .nearest(&scaled, Measure::Distance),
                ),
                Indicator::R2 => r2(&scaled, &self.ideal()),
                Indicator::Spread => spread(&scaled, reference),
                Indicator::Delta => delta(&scaled, reference),
                Indicator::Spacing => spacing(&scaled),
                Indicator::Gap => {
                    let best = self.best_known.unwrap_or(self.reference.point(0)[0]);
                    // No percentage of 0 exists, so there each unit counts as 100%.
                    100.0 * (front.point(0)[0] - best) / if best == 0.0 { 1.0 } else { best.abs() }
                }
            };
            if value.is_finite() { Ok(value + 0.0) } else { Err(too_large()) }
        };
        indicators.iter().map(value).collect()
    }
}

/// Each objective's least and largest value.
fn spans<'a>(dimension: usize, points: impl Iterator<Item = &'a [f64]>) -> Vec<[f64; 2]> {
    let mut spans = vec![[f64::MAX, f64::MIN]; dimension];
    for point in points {
        for ([low, high], &value) in spans.iter_mut().zip(point) {
            *low = low.min(value);
            *high = high.max(value);
        }
    }
    spans
}

/// The bounds that a standard asks for, where `all` are the spans of the runs and the reference.
fn bounds(
    standard: &Standard,
    all: &[[f64; 2]],
    reference: &Points,
) -> Result<Vec<[f64; 2]>, Error> {
    let bounds = match &standard.bounds {
        Bounds::Runs => all.to_vec(),
        Bounds::Reference => spans(all.len(), reference.iter()),
        Bounds::Given(given) => given.clone(),
    };
    if bounds.len() != all.len() {
        return Err(Error::new(
            format!("the runs have {} objectives, but the bounds have {}", all.len(), bounds.len()),
            "give one LOW:HIGH for each objective, or one for all",
        ));
    }
    if bounds.iter().chain(all).any(|[low, high]| !(100.0 * (high - low)).is_finite()) {
        return Err(too_large());
    }
    // Normalising by no range would make all runs equal in that objective.
    let has_range = |[low, high]: [f64; 2]| low < high;
    match (0..all.len()).find(|&axis| has_range(all[axis]) && !has_range(bounds[axis])) {
        None => Ok(bounds),
        Some(axis) => Err(Error::new(
            format!("the bounds have no range in objective {}, in which the runs differ", axis + 1),
            "give a range for each objective, as in --bounds 0:1,0:30, or leave out --bounds",
        )),
    }
}

fn no_ratio(raw: bool) -> Error {
    match raw {
        true => Error::new(
            "raw `epsilon` is a ratio, and some values are zero or negative",
            "use `epsilon-add`, or leave out --raw",
        ),
        false => Error::new(
            "`epsilon` is a ratio, and the bounds put some of the reference front at 0 or below",
            "widen --bounds to hold the best values, or use `epsilon-add`",
        ),
    }
}

fn too_large() -> Error {
    Error::new(
        "the values are so large that an indicator overflows",
        "use larger units or fewer objectives",
    )
}
