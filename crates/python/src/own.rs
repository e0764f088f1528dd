//! The front of a `Problem`, whose solutions have an order, choices and reals.

use std::ops::ControlFlow;
use std::time::Duration;

use itertools::Itertools;
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray2};
use paretolab::algorithms::{Budget, Encoding, OwnProblem, Registry, Returns, Solution};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::Result;
use crate::function::method_and_budget;
use crate::solving::SearchKeys;

/// The counts of the order's jobs, the counts of the choices, and the bounds of the reals.
type Parts = (Vec<u32>, Vec<u32>, Vec<(f64, f64)>);
type PlainSolution = (Vec<u32>, Vec<u32>, Vec<f64>);

fn encoding((order, choices, reals): Parts) -> Encoding {
    Encoding::default().with_repeating_order(order).with_choices(choices).with_reals(reals)
}

fn solution((order, choices, reals): PlainSolution) -> Solution {
    Solution { order, choices, reals }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ProblemKeys {
    parts: Parts,
    objectives: usize,
    constraints: usize,
    batch: bool,
    starts: Vec<PlainSolution>,
    /// Makes the function's argument of three arrays.
    solution: Py<PyAny>,
    price: Py<PyAny>,
    /// From what the function gave, and the number of solutions, to an array with a row for each.
    checked: Py<PyAny>,
}

#[derive(IntoPyObject)]
pub(crate) struct Found {
    members: Vec<(Vec<f64>, PlainSolution)>,
    least_violation: Option<f64>,
    evaluations: u64,
    cpu_seconds: f64,
    /// The evaluations, the CPU seconds, and the values of one point after another.
    trace: Vec<(u64, f64, Vec<f64>)>,
    warning: Option<String>,
}

struct PythonProblem {
    keys: ProblemKeys,
    raised: PyResult<()>,
}

impl PythonProblem {
    /// One part of the solutions: with a row for each in a batch, and otherwise flat.
    fn array<'py, T: Copy, U: Element + From<T>>(
        &self,
        py: Python<'py>,
        solutions: &[Solution],
        part: impl Fn(&Solution) -> &[T],
    ) -> Bound<'py, PyAny> {
        let shape = (solutions.len(), part(&solutions[0]).len());
        let mut flat = Vec::with_capacity(shape.0 * shape.1);
        solutions.iter().for_each(|own| flat.extend(part(own).iter().map(|&entry| U::from(entry))));
        if !self.keys.batch {
            return PyArray1::from_slice(py, &flat).into_any();
        }
        let rows = Array2::from_shape_vec(shape, flat).expect("all solutions are equally long");
        rows.into_pyarray(py).into_any()
    }

    fn call(&self, py: Python<'_>, solutions: &[Solution], values: &mut [f64]) -> PyResult<()> {
        py.check_signals()?;
        let argument = self.keys.solution.bind(py).call1((
            self.array::<_, i64>(py, solutions, |own| &own.order),
            self.array::<_, i64>(py, solutions, |own| &own.choices),
            self.array::<_, f64>(py, solutions, |own| &own.reals),
        ))?;
        let given = self.keys.price.bind(py).call1((argument,))?;
        if !self.keys.batch && read_tuple(&given, values) {
            return Ok(());
        }
        let rows = self.keys.checked.bind(py).call1((given, solutions.len()))?;
        let rows: PyReadonlyArray2<f64> = rows.extract()?;
        values.iter_mut().zip(rows.as_array()).for_each(|(value, given)| *value = *given);
        Ok(())
    }
}

/// Reads the usual answer, a tuple of numbers, without the cost of making an array of it.
fn read_tuple(given: &Bound<'_, PyAny>, values: &mut [f64]) -> bool {
    let Ok(items) = given.cast::<PyTuple>() else { return false };
    items.len() == values.len()
        && items
            .iter()
            .zip(values)
            .all(|(item, value)| item.extract().map(|own| *value = own).is_ok())
}

impl OwnProblem for PythonProblem {
    fn encoding(&self) -> Encoding {
        encoding(self.keys.parts.clone())
    }

    fn objectives(&self) -> usize {
        self.keys.objectives
    }

    fn constraints(&self) -> usize {
        self.keys.constraints
    }

    fn takes_batches(&self) -> bool {
        self.keys.batch
    }

    fn starts(&self) -> Vec<Solution> {
        self.keys.starts.iter().cloned().map(solution).collect()
    }

    fn price(&mut self, solution: &Solution, values: &mut [f64]) -> ControlFlow<()> {
        self.price_all(std::slice::from_ref(solution), values)
    }

    /// Without `batch`, a search sends one solution at a time.
    fn price_all(&mut self, solutions: &[Solution], values: &mut [f64]) -> ControlFlow<()> {
        self.raised = Python::attach(|py| self.call(py, solutions, values));
        if self.raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Refuses faulty parts, a solution that they do not have, or an algorithm that cannot take them.
#[pyfunction]
pub(crate) fn check_problem(
    parts: Parts,
    objectives: usize,
    solutions: Vec<PlainSolution>,
    algorithm: Option<String>,
) -> Result<()> {
    let encoding = encoding(parts);
    encoding.check()?;
    solutions.into_iter().try_for_each(|own| encoding.check_solution(&solution(own)))?;
    if let Some(name) = algorithm {
        Registry::default().method(&name, &[])?.check_own(&encoding, objectives)?;
    }
    Ok(())
}

/// `cpu_seconds` takes the place of the search's budget.
#[pyfunction]
pub(crate) fn solve_problem(
    py: Python<'_>,
    problem: ProblemKeys,
    search: SearchKeys,
    population: bool,
    cpu_seconds: Option<f64>,
) -> Result<Found> {
    let options = search.options()?;
    let (method, budget) = method_and_budget(&options)?;
    let method =
        method.returning(if population { Returns::Population } else { Returns::Everything });
    let budget = cpu_seconds.map_or(budget, |most| Budget::cpu_time(Duration::from_secs_f64(most)));
    let mut problem = PythonProblem { keys: problem, raised: Ok(()) };
    let found = py.detach(|| method.run_on_own(&mut problem, budget, options.seed));
    problem.raised?;
    let found = found?;
    let members = found.members.into_iter();
    let trace = found.trace.into_iter();
    Ok(Found {
        members: members
            .map(|(values, own)| (values, (own.order, own.choices, own.reals)))
            .collect(),
        least_violation: found.best_attempt.map(|attempt| attempt.0),
        evaluations: found.evaluations,
        cpu_seconds: found.cpu_time.as_secs_f64(),
        trace: trace.map(|(count, time, values)| (count, time.as_secs_f64(), values)).collect_vec(),
        warning: found.warning,
    })
}
