//! The front of a shop.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use paretolab::formats::sequence;
use paretolab::{Baseline, SolveOptions};
use pyo3::prelude::*;

use crate::convert::{Rows, parse_all, parse_one, rows};
use crate::error::{Result, refusal};
use crate::interruptible::{cancellable_in_parallel, interruptible};
use crate::shop::Shop;

#[pyclass(frozen, module = "paretolab._native")]
pub(crate) struct Front(paretolab::Front);

/// Values, jobs, machines, and the sequence as text.
type Member = (Vec<f64>, Vec<u32>, Vec<u32>, String);

#[pymethods]
impl Front {
    fn members(&self, shop: &Shop) -> Result<Vec<Member>> {
        let plan = self.0.plan()?;
        let members = plan.options().iter().map(|(values, order)| {
            (
                values.clone(),
                order.jobs().to_vec(),
                order.machines().to_vec(),
                sequence::write(shop.input.instance(), order),
            )
        });
        Ok(members.collect())
    }

    fn shop(&self) -> Shop {
        self.0.shop().clone().into()
    }

    fn misses(&self) -> Result<Vec<String>> {
        Ok(self.0.misses()?)
    }

    fn to_json(&self) -> Result<String> {
        Ok(self.0.to_json(false)?)
    }

    fn schedule(&self, option: usize) -> Result<Rows> {
        Ok(rows(self.0.plan()?.schedule(option)?))
    }

    fn write(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        figures: crate::reports::FigureKeys,
    ) -> Result<()> {
        let front = self.0.clone().styled(&figures.style()?)?;
        Ok(cancellable_in_parallel(py, || front.write(&folder, None))??)
    }
}

/// What a shop's search and a function's have in common.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SearchKeys {
    algorithm: String,
    set: Vec<(String, String)>,
    time: Option<f64>,
    evaluations: Option<u64>,
    seed: u64,
}

impl SearchKeys {
    pub(crate) fn options(self) -> Result<SolveOptions> {
        if self.time.is_some() && self.evaluations.is_some() {
            return Err(refusal("there are two budgets", "give time or evaluations"));
        }
        if self.time.is_some_and(|time| !(time > 0.0 && time < 1e9)) || self.evaluations == Some(0)
        {
            return Err(refusal(
                "the budget is out of range",
                "give seconds or evaluations above 0",
            ));
        }
        let mut options = SolveOptions::default();
        options.algorithm = self.algorithm;
        options.set =
            self.set.into_iter().map(|(key, value)| (key, value.as_str().into())).collect();
        options.time = self.time.map(Duration::from_secs_f64);
        options.evaluations = self.evaluations;
        options.seed = self.seed;
        Ok(options)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct PlanKeys {
    objectives: Vec<String>,
    threads: Option<usize>,
    weights: Option<Vec<f64>>,
    recommend: Option<String>,
    limit: Vec<(String, f64)>,
    baseline: Option<String>,
    out: Option<PathBuf>,
}

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    shop: &Shop,
    search: SearchKeys,
    keys: PlanKeys,
) -> Result<Front> {
    let mut options = search.options()?;
    options.objectives = parse_all(&keys.objectives)?;
    options.threads = keys.threads;
    options.weights = keys.weights;
    options.recommend = parse_one(keys.recommend.as_deref())?;
    let limit = |(name, most): (String, f64)| match most.is_nan() {
        true => Err(refusal(format!("the limit on {name} is NaN"), "use a number")),
        false => Ok((name.parse()?, most)),
    };
    options.limits = keys.limit.into_iter().map(limit).try_collect()?;
    options.baseline = keys
        .baseline
        .map(|text| if text == "sheet" { Baseline::FileOrder } else { Baseline::Sequence(text) });
    options.out = keys.out;
    Ok(Front(interruptible(py, &options.interrupt, || paretolab::solve(&shop.input, &options))??))
}

#[pyfunction]
pub(crate) fn evaluate(shop: &Shop, sequence: &str, objectives: Vec<String>) -> Result<Front> {
    Ok(Front(paretolab::evaluate(&shop.input, sequence, &parse_all(&objectives)?)?))
}

#[pyfunction]
pub(crate) fn read_plan(py: Python<'_>, folder: PathBuf) -> Result<Front> {
    Ok(Front(py.detach(|| paretolab::read_plan(folder))?))
}

#[pyfunction]
pub(crate) fn choose(py: Python<'_>, folder: PathBuf, option: usize) -> Result<Front> {
    Ok(Front(cancellable_in_parallel(py, || paretolab::choose(&folder, option))??))
}
