//! Reading, generating and pricing a shop.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use paretolab::formats::instances;
use paretolab::{GenerateOptions, Mapping, ReadOptions, ShopInput};
use pyo3::prelude::*;

use crate::convert::{Rows, parse_all, parse_one, rows};
use crate::error::Result;
use crate::pricing::Pricer;

#[pyclass(frozen, module = "paretolab._native")]
pub(crate) struct Shop {
    pub(crate) input: ShopInput,
    /// For the objectives that were last priced.
    pricer: Mutex<Option<Pricer>>,
}

impl From<ShopInput> for Shop {
    fn from(input: ShopInput) -> Self {
        Self { input, pricer: Mutex::default() }
    }
}

#[pymethods]
impl Shop {
    fn name(&self) -> &str {
        self.input.instance().name()
    }

    fn problem(&self) -> &str {
        self.input.instance().kind().name()
    }

    fn jobs(&self) -> Vec<&str> {
        self.input.instance().jobs().iter().map(|job| job.name.as_str()).collect()
    }

    fn machines(&self) -> Vec<String> {
        self.input.instance().machines().to_vec()
    }

    /// By job and operation, the machines that can do it.
    fn routes(&self) -> Vec<Vec<Vec<usize>>> {
        let instance = self.input.instance();
        let route = |job| {
            instance
                .route(job)
                .iter()
                .map(|all| all.iter().map(|choice| choice.machine).collect())
                .collect()
        };
        (0..instance.jobs().len()).map(route).collect()
    }

    fn summary(&self) -> String {
        self.input.summary()
    }

    fn warnings(&self) -> Vec<String> {
        [self.input.assumptions(), self.input.warnings()].concat()
    }

    fn has_previous(&self) -> bool {
        !self.input.instance().features().previous.is_empty()
    }

    fn columns(&self) -> Rows {
        rows(self.input.columns().clone())
    }

    fn totals(&self) -> String {
        self.input.totals().to_json()
    }

    fn mapping(&self) -> Option<&str> {
        self.input.mapping()
    }

    fn to_json(&self) -> String {
        instances::write(self.input.instance())
    }

    fn objectives(&self, wanted: Vec<String>) -> Result<Vec<&str>> {
        Ok(self
            .input
            .objectives(&parse_all(&wanted)?)?
            .into_iter()
            .map(|objective| objective.name())
            .collect())
    }

    fn price<'py>(
        &self,
        py: Python<'py>,
        orders: PyReadonlyArray2<i64>,
        machines: Option<PyReadonlyArray2<i64>>,
        objectives: Vec<String>,
    ) -> Result<Bound<'py, PyArray2<f64>>> {
        let instance = self.input.instance();
        let objectives = Some(parse_all(&objectives)?).filter(|given| !given.is_empty());
        let objectives = objectives.unwrap_or_else(|| instance.default_objectives());
        let shape = [orders.shape()[0], objectives.len()];
        // Taken out, so that threads do not wait for each other.
        let kept = || self.pricer.lock().unwrap_or_else(PoisonError::into_inner);
        let pricer = kept().take().filter(|pricer| pricer.objectives == objectives);
        let mut pricer = pricer.map_or_else(|| Pricer::new(instance, objectives), Ok)?;
        let orders = orders.as_array();
        let machines = machines.as_ref().map(|machines| machines.as_array());
        let values = py.detach(|| pricer.price(instance, orders, machines));
        *kept() = Some(pricer);
        Ok(PyArray1::from_vec(py, values?).reshape(shape)?)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ReadKeys {
    problem: Option<String>,
    setups: Option<PathBuf>,
    machines: Option<PathBuf>,
    columns: Vec<String>,
    mapping_file: Option<PathBuf>,
    mapping_text: Option<String>,
    save_mapping: Option<PathBuf>,
    ignore_sheets: Vec<String>,
    /// A workbook's tables, each with its name and its CSV text.
    tables: Option<Vec<(String, String)>>,
    rows: Option<String>,
    decimal: Option<String>,
    start: Option<String>,
    time_unit: Option<String>,
    due_factor: Option<String>,
    previous: Option<PathBuf>,
    freeze: Option<String>,
}

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    name: PathBuf,
    content: Option<&[u8]>,
    keys: ReadKeys,
) -> Result<Shop> {
    let mut options = ReadOptions::default();
    options.file.problem = parse_one(keys.problem.as_deref())?;
    options.file.setups = keys.setups;
    options.file.machines = keys.machines;
    options.file.columns = parse_all(&keys.columns)?;
    options.file.mapping = match keys.mapping_file {
        Some(file) => Some(Mapping::read(&file)?),
        None => parse_one(keys.mapping_text.as_deref())?,
    };
    options.save_mapping = keys.save_mapping;
    options.file.ignored_sheets = keys.ignore_sheets;
    options.file.rows = parse_one(keys.rows.as_deref())?;
    options.file.decimal = parse_one(keys.decimal.as_deref())?;
    options.file.start = parse_one(keys.start.as_deref())?;
    options.file.time_unit = parse_one(keys.time_unit.as_deref())?;
    options.due_factor = parse_one(keys.due_factor.as_deref())?;
    options.previous = keys.previous;
    options.freeze = parse_one(keys.freeze.as_deref())?;
    let input = py.detach(|| match (content, &keys.tables) {
        (Some(bytes), _) => paretolab::read_bytes(name, bytes.to_vec(), &options),
        (_, Some(tables)) => paretolab::read_tables(name, tables, &options),
        _ => paretolab::read(name, &options),
    });
    Ok(input?.into())
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct GenerateKeys {
    jobs: usize,
    machines: Option<usize>,
    families: Option<usize>,
    due_range: Option<f64>,
    setup_class: Option<String>,
    operations: Option<usize>,
    flexibility: Option<usize>,
    stages: Option<usize>,
    features: Vec<String>,
    due_factor: Option<String>,
    seed: u64,
}

#[pyfunction]
pub(crate) fn generate(problem: &str, keys: GenerateKeys) -> Result<Shop> {
    let mut options = GenerateOptions::default();
    options.jobs = Some(keys.jobs);
    options.machines = keys.machines;
    options.families = keys.families;
    options.due_range = keys.due_range;
    options.setup_class = parse_one(keys.setup_class.as_deref())?;
    options.operations = keys.operations;
    options.flexibility = keys.flexibility;
    options.stages = keys.stages;
    options.features = parse_all(&keys.features)?;
    options.due_factor = parse_one(keys.due_factor.as_deref())?;
    options.seed = Some(keys.seed);
    Ok(ShopInput::from(paretolab::generate(problem.parse()?, &options)?).into())
}

/// Returns a warning, if a solver's usual tolerance is too coarse for the model.
#[pyfunction]
pub(crate) fn export(
    shop: &Shop,
    objective: &str,
    limits: Vec<(String, f64)>,
    out: PathBuf,
) -> Result<Option<String>> {
    let (names, values): (Vec<String>, Vec<f64>) = limits.into_iter().unzip();
    let limits: Vec<_> = parse_all(&names)?.into_iter().zip(values).collect();
    Ok(paretolab::export_with_warning(&shop.input, objective.parse()?, &limits, &out)?)
}
