//! What fronts are read from: files, the content of tables, and runs that need no reading.

use std::path::{Path, PathBuf};

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use paretolab::FrontsSource;
use paretolab::archive::Points;
use paretolab::formats::fronts::{Input, Options};
use paretolab::formats::{self, FailedRun, InstanceRuns, Outline, Results, Run};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::Result;
use crate::reports::Fronts;

type Array<'py> = Bound<'py, PyArray2<f64>>;

/// The instance, the algorithm, the name and the points of a run. A name that is not known is empty.
type GivenRun<'py> = (String, String, String, Array<'py>);

/// Runs in plain Python values, with every objective turned so that less is better.
#[derive(FromPyObject, IntoPyObject, Default)]
#[pyo3(from_item_all)]
pub(crate) struct PlainRuns<'py> {
    /// Empty if their names are not known.
    objectives: Vec<String>,
    /// The objectives that were turned.
    maximized: Vec<usize>,
    runs: Vec<GivenRun<'py>>,
    /// Each with the name of its instance.
    references: Vec<(String, Array<'py>)>,
}

#[derive(FromPyObject)]
pub(crate) enum Content<'py> {
    Table(PyBackedBytes),
    Earlier(PyRef<'py, Fronts>),
    Runs(PlainRuns<'py>),
}

/// A path, or a name with what it stands for.
pub(crate) type Source<'py> = (PathBuf, Option<Content<'py>>);

/// Runs whose columns are all objectives, so that nothing about them is guessed.
#[derive(Default)]
struct KnownRuns {
    outline: Outline,
    instances: Vec<InstanceRuns>,
}

impl Results for KnownRuns {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn load(&self, instance: usize) -> std::result::Result<InstanceRuns, formats::Error> {
        Ok(self.instances[instance].clone())
    }
}

impl KnownRuns {
    fn new(plain: PlainRuns) -> Self {
        let mut known = Self::default();
        known.outline.objectives = plain.objectives;
        known.outline.maximized = plain.maximized;
        for (instance, algorithm, name, array) in plain.runs {
            if !known.outline.algorithms.contains(&algorithm) {
                known.outline.algorithms.push(algorithm.clone());
            }
            let own = known.instance(instance);
            match array.shape().contains(&0) {
                true => own.failed.push(FailedRun::new(algorithm, name)),
                false => own.runs.push(Run::new(algorithm, name, points_of(&array))),
            }
        }
        for (instance, array) in plain.references {
            known.instance(instance).reference = Some(points_of(&array));
        }
        known
    }

    fn instance(&mut self, name: String) -> &mut InstanceRuns {
        let place = self.outline.instances.iter().rposition(|known| *known == name);
        let place = place.unwrap_or_else(|| {
            self.outline.instances.push(name);
            self.instances.push(InstanceRuns::default());
            self.instances.len() - 1
        });
        &mut self.instances[place]
    }
}

fn points_of(array: &Array) -> Points {
    let width = array.shape()[1];
    let values: Vec<f64> = array.readonly().as_array().iter().copied().collect();
    Points::from_rows(width, values.chunks_exact(width))
}

/// What a pickle keeps of results that hold points.
pub(crate) fn to_plain<'py>(py: Python<'py>, results: &dyn Results) -> Result<PlainRuns<'py>> {
    let array_of = |points: &Points| {
        let value = |(row, column): (usize, usize)| points.point(row)[column];
        Array2::from_shape_fn((points.len(), points.dimension()), value).into_pyarray(py)
    };
    let outline = results.outline();
    let mut plain = PlainRuns {
        objectives: outline.objectives.clone(),
        maximized: outline.maximized.clone(),
        ..PlainRuns::default()
    };
    for (index, instance) in outline.instances.iter().enumerate() {
        let own = results.load(index)?;
        for run in own.runs {
            plain.runs.push((instance.clone(), run.algorithm, run.name, array_of(&run.points)));
        }
        for run in own.failed {
            plain.runs.push((instance.clone(), run.algorithm, run.name, array_of(&Points::new(1))));
        }
        plain.references.extend(own.reference.map(|points| (instance.clone(), array_of(&points))));
    }
    Ok(plain)
}

fn of_results(name: &Path, results: &dyn Results, options: &Options) -> Result<FrontsSource> {
    // The instance is chosen later, when runs that name none have been given it.
    let mut options = options.clone();
    options.instance = None;
    Ok(FrontsSource::Read(Box::new(Input::of_results(name, results, &options)?)))
}

pub(crate) fn convert((name, content): Source, options: &Options) -> Result<FrontsSource> {
    match content {
        None => Ok(FrontsSource::Path(name)),
        Some(Content::Table(bytes)) => Ok(FrontsSource::Content(name, bytes.to_vec())),
        Some(Content::Earlier(fronts)) => of_results(&name, fronts.0.results(), options),
        Some(Content::Runs(plain)) => of_results(&name, &KnownRuns::new(plain), options),
    }
}
