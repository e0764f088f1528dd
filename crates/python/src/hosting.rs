//! A study's way to the problems and algorithms that are written in Python.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use paretolab::algorithms::Method;
use paretolab::formats::Error;
use paretolab::study::{Host, Solver, StudyProblem};
use pyo3::prelude::*;

/// The `Workers` of the package. Python reports its faults as exceptions, so it never unwinds.
pub(crate) struct Workers(pub(crate) AssertUnwindSafe<Py<PyAny>>);

impl Host for Workers {
    fn run(&self, request: &str, interrupt: &AtomicBool) -> Result<Option<String>, String> {
        let answer = |py: Python<'_>| -> PyResult<Option<String>> {
            let workers = self.0.bind(py);
            let worker = workers.call_method1("begin", (request,))?;
            while !interrupt.load(Ordering::Relaxed) {
                let answer: Option<String> =
                    workers.call_method1("answer", (&worker,))?.extract()?;
                if answer.is_some() {
                    return Ok(answer);
                }
            }
            Ok(None)
        };
        Python::attach(|py| answer(py).map_err(|error| error.to_string()))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ProblemKeys {
    name: String,
    objectives: Vec<String>,
    size: usize,
    operations: usize,
    definition: String,
    true_front: Option<Vec<Vec<f64>>>,
    /// From a solution's text to its values.
    price: Py<PyAny>,
    /// From an algorithm's name to the cause and the fix, if it cannot run on the problem.
    obstacle: Py<PyAny>,
}

struct OwnProblem(AssertUnwindSafe<ProblemKeys>);

impl ProblemKeys {
    pub(crate) fn problem(self) -> Arc<dyn StudyProblem> {
        Arc::new(OwnProblem(AssertUnwindSafe(self)))
    }
}

impl StudyProblem for OwnProblem {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn objectives(&self) -> Vec<String> {
        self.0.objectives.clone()
    }

    fn job_count(&self) -> usize {
        self.0.size
    }

    fn operation_count(&self) -> usize {
        self.0.operations
    }

    fn definition(&self) -> String {
        self.0.definition.clone()
    }

    fn true_front(&self) -> Option<&[Vec<f64>]> {
        self.0.true_front.as_deref()
    }

    fn check(&self, method: &Method) -> Result<(), Error> {
        let obstacle: PyResult<Option<(String, String)>> =
            Python::attach(|py| self.0.obstacle.bind(py).call1((method.name(),))?.extract());
        match obstacle {
            Ok(None) => Ok(()),
            Ok(Some((cause, fix))) => Err(Error::new(format!("`{}`: {cause}", self.name()), fix)),
            Err(error) => Err(Error::new(error.to_string(), "mend the problem")),
        }
    }

    fn solver(&self) -> Result<Solver<'_>, Error> {
        Err(Error::new("only a worker process runs a Python function", "use paretolab.study"))
    }

    fn price(&self, solution: &str) -> Option<Result<Vec<f64>, Error>> {
        let values: PyResult<Vec<f64>> =
            Python::attach(|py| self.0.price.bind(py).call1((solution,))?.extract());
        Some(values.map_err(|error| {
            Error::new(
                format!("the function of `{}` fails on a stored solution: {error}", self.name()),
                "mend it, give the problem a new name, or use a new folder",
            )
        }))
    }
}
