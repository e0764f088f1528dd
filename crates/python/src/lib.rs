//! `paretolab._native`. It converts values and nothing else: `package/paretolab` makes them feel like Python.
#![cfg(feature = "extension")]

mod convert;
mod error;
mod function;
mod hosting;
mod interruptible;
mod kernels;
mod own;
mod pricing;
mod reports;
mod shop;
mod solving;
mod sources;
mod studies;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

#[pyfunction]
fn command_line(py: Python<'_>, words: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    py.detach(|| paretolab::command_line::run(words, program))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        command_line,
        function::solve_function,
        kernels::{distance, hypervolume, non_dominated, ranks},
        own::{check_problem, solve_problem},
        reports::{Fronts, indicator_heading},
        shop::{Shop, export, generate, read},
        solving::{Front, choose, evaluate, read_plan, solve},
        studies::{study, tune},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
