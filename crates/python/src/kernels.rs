//! The bare kernels, on arrays of points.

use std::cmp::Ordering;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use paretolab::archive::{Points, non_dominated_ranks, order_key};
use paretolab::indicators;
use pyo3::prelude::*;

use crate::error::{Result, refusal};
use crate::interruptible::cancellable;

/// With fewer values, releasing the interpreter lock takes longer than the work.
const FEWEST_DETACHED: usize = 400;

/// Fewer steps take some milliseconds at most, which is not worth a thread that Ctrl-C can end.
const FEWEST_CANCELLABLE_STEPS: f64 = 1e6;

/// Runs a kernel that takes about so many `steps` at worst.
fn run<T: Send>(py: Python<'_>, steps: f64, kernel: impl FnOnce() -> T + Send) -> Result<T> {
    if steps < FEWEST_CANCELLABLE_STEPS { Ok(py.detach(kernel)) } else { cancellable(py, kernel) }
}

/// The steps of a kernel that sorts two objectives, and compares all pairs for more.
fn sorting_steps(points: &Points) -> f64 {
    (points.len() as f64).powi(if points.dimension() > 2 { 2 } else { 1 })
}

fn check_finite<'a>(
    mut values: impl Iterator<Item = &'a f64>,
    what: &str,
    width: usize,
) -> Result<()> {
    match values.position(|value| !value.is_finite()) {
        Some(place) => Err(refusal(
            format!("row {} of {what} holds NaN or infinity", place / width),
            "drop that row, or give it numbers",
        )),
        None => Ok(()),
    }
}

fn points(array: &PyReadonlyArray2<f64>, what: &str) -> Result<Points> {
    let width = array.shape()[1];
    let view = array.as_array();
    let flat = view.as_slice().filter(|_| width > 0);
    let flat = flat.ok_or_else(|| {
        refusal(
            format!("{what} have no objective"),
            "give a row for each point, and a column for each objective",
        )
    })?;
    check_finite(flat.iter(), what, width)?;
    Ok(Points::from_rows(width, flat.chunks_exact(width)))
}

fn check_width(points: &Points, other: usize, what: &str) -> Result<()> {
    match points.dimension() {
        own if own == other => Ok(()),
        own => Err(refusal(
            format!("the points have {own} objectives, and {what} has {other}"),
            "give both the same objectives",
        )),
    }
}

#[pyfunction]
pub(crate) fn hypervolume(
    py: Python<'_>,
    array: PyReadonlyArray2<f64>,
    corner: PyReadonlyArray1<f64>,
) -> Result<f64> {
    let points = points(&array, "the points")?;
    let mut corner = corner.as_array().to_vec();
    if let [only] = corner[..] {
        corner.resize(points.dimension(), only);
    }
    check_width(&points, corner.len(), "ref")?;
    check_finite(corner.iter(), "ref", corner.len())?;
    let volume = || indicators::hypervolume(&points, &corner);
    let steps = (points.len() as f64).powf(points.dimension() as f64 / 2.0);
    if array.len() < FEWEST_DETACHED && steps < FEWEST_CANCELLABLE_STEPS {
        return Ok(volume());
    }
    run(py, steps, volume)
}

/// The mean over `reference` of the distance to the nearest point, or of its shortfall.
#[pyfunction]
pub(crate) fn distance(
    py: Python<'_>,
    array: PyReadonlyArray2<f64>,
    reference: PyReadonlyArray2<f64>,
    is_plus: bool,
) -> Result<f64> {
    let points = points(&array, "the points")?;
    let reference = self::points(&reference, "the points to compare with")?;
    check_width(&points, reference.dimension(), "the other set")?;
    if points.is_empty() || reference.is_empty() {
        return Err(refusal("a set with no point has no distance", "give each set at least one"));
    }
    let measure = if is_plus { indicators::igd_plus } else { indicators::igd };
    run(py, points.len() as f64 * reference.len() as f64, || measure(&points, &reference))
}

#[pyfunction]
pub(crate) fn non_dominated<'py>(
    py: Python<'py>,
    array: PyReadonlyArray2<f64>,
    keeps_copies: bool,
) -> Result<Bound<'py, PyArray1<bool>>> {
    let points = points(&array, "the points")?;
    let mask: Vec<bool> = run(py, sorting_steps(&points), || {
        let front = points.non_dominated();
        let front: Vec<&[f64]> = front.iter().collect();
        let mut is_taken = vec![false; front.len()];
        let is_kept = |point: &[f64]| {
            let place = front
                .binary_search_by(|&member| member.partial_cmp(point).unwrap_or(Ordering::Equal));
            place.is_ok_and(|place| !std::mem::replace(&mut is_taken[place], !keeps_copies))
        };
        points.iter().map(is_kept).collect()
    })?;
    Ok(mask.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn ranks<'py>(
    py: Python<'py>,
    array: PyReadonlyArray2<f64>,
) -> Result<Bound<'py, PyArray1<i64>>> {
    let points = points(&array, "the points")?;
    let keys: Vec<i64> = points.iter().flatten().copied().map(order_key).collect();
    let ranks = run(py, sorting_steps(&points), || non_dominated_ranks(&keys, points.dimension()))?;
    Ok(PyArray1::from_iter(py, ranks.into_iter().map(|rank| rank as i64)))
}
