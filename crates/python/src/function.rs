//! The front of a Python function of an order.

use std::ops::ControlFlow;
use std::time::Duration;

use itertools::Itertools;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray2};
use paretolab::SolveOptions;
use paretolab::algorithms::{Budget, Method, OrderFunction};
use pyo3::prelude::*;

use crate::error::Result;
use crate::solving::SearchKeys;

const DEFAULT_TIME: Duration = Duration::from_secs(3);

/// The values and the order of each member, the evaluations, and a warning.
type Found = (Vec<(Vec<f64>, Vec<u32>)>, u64, Option<String>);

pub(crate) fn method_and_budget(options: &SolveOptions) -> Result<(Method, Budget)> {
    let settings =
        options.set.iter().map(|(key, value)| (key.as_str(), value.clone())).collect_vec();
    let method = options.registry.method(&options.algorithm, &settings)?;
    let budget = options
        .evaluations
        .map_or(Budget::wall_time(options.time.unwrap_or(DEFAULT_TIME)), Budget::evaluations);
    Ok((method, budget))
}

/// `price` takes an array of orders, and gives a checked array with a row for each.
#[pyfunction]
pub(crate) fn solve_function(
    py: Python<'_>,
    jobs: usize,
    objectives: usize,
    price: Py<PyAny>,
    takes_batches: bool,
    search: SearchKeys,
) -> Result<Found> {
    let options = search.options()?;
    let (method, budget) = method_and_budget(&options)?;
    let call = |py: Python<'_>, orders: &[Vec<u32>], values: &mut [f64]| -> PyResult<()> {
        py.check_signals()?;
        let array = PyArray1::from_iter(py, orders.iter().flatten().map(|&job| i64::from(job)));
        let given = price.bind(py).call1((array.reshape([orders.len(), jobs])?,))?;
        let given: PyReadonlyArray2<f64> = given.extract()?;
        values.iter_mut().zip(given.as_array()).for_each(|(value, given)| *value = *given);
        Ok(())
    };
    let mut raised = Ok(());
    let front = py.detach(|| {
        let mut price = |orders: &[Vec<u32>], values: &mut [f64]| {
            raised = Python::attach(|py| call(py, orders, values));
            if raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let function = OrderFunction::new(jobs, objectives, &mut price)?;
        method.run_on_function(
            if takes_batches { function.in_batches() } else { function },
            budget,
            options.seed,
        )
    });
    raised?;
    let front = front?;
    Ok((front.members, front.evaluations, front.warning))
}
