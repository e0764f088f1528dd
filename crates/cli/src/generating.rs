//! Random instances.

use crate::Error;
use crate::problems::generate::{self, Feature, SetupClass};
use crate::problems::{DueFactor, Instance, ProblemKind};

const JOBS: usize = 20;
const MACHINES: usize = 5;
const FAMILIES: usize = 4;
const DUE_RANGE: f64 = 0.5;
const FLEXIBILITY: usize = 3;

/// What to generate. `paretolab generate --help` gives the defaults.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// Jobs.
    pub jobs: Option<usize>,
    /// Machines of a shop.
    pub machines: Option<usize>,
    /// Job families, where there are setups.
    pub families: Option<usize>,
    /// A single machine's due dates lie from 0 to this times the total time.
    pub due_range: Option<f64>,
    /// The length of setups.
    pub setup_class: Option<SetupClass>,
    /// Operations of each job in a job shop.
    pub operations: Option<usize>,
    /// The most machines that can do one operation of a job shop.
    pub flexibility: Option<usize>,
    /// Makes a job shop a hybrid flow shop of so many stages. One stage is parallel machines.
    pub stages: Option<usize>,
    /// A real shop's features.
    pub features: Vec<Feature>,
    /// Sets each due date to a factor times the job's own time.
    pub due_factor: Option<DueFactor>,
    /// The seed of the random choices.
    pub seed: Option<u64>,
}

impl GenerateOptions {
    fn check(&self, problem: ProblemKind) -> Result<(), Error> {
        let is_single = problem == ProblemKind::SingleMachine;
        let is_flexible = problem == ProblemKind::FlexibleJobShop;
        let has_setups = is_single || self.features.contains(&Feature::Setups);
        let has_routes = is_flexible && self.stages.is_none();
        let misplaced = [
            ("--stages or --parallel", self.stages.is_some() && !is_flexible),
            (
                "--skips",
                self.features.contains(&Feature::Skips) && problem != ProblemKind::FlowShop,
            ),
            ("--assemblies", self.features.contains(&Feature::Assemblies) && !is_flexible),
            ("--waits", self.features.contains(&Feature::Waits) && is_single),
            ("--machines", self.machines.is_some() && is_single),
            ("--families without --setups", self.families.is_some() && !has_setups),
            ("--due-range", self.due_range.is_some() && !is_single),
            ("--setup-class without --setups", self.setup_class.is_some() && !has_setups),
            ("--operations", self.operations.is_some() && !has_routes),
            ("--flexibility", self.flexibility.is_some() && !has_routes),
        ];
        match misplaced.iter().find(|flag| flag.1) {
            Some((flag, _)) => {
                Err(Error::input(format!("a {problem} takes no {flag}"), "leave it out"))
            }
            None => Ok(()),
        }
    }
}

/// A random instance. The same options give the same one on every machine.
pub fn generate(problem: ProblemKind, options: &GenerateOptions) -> Result<Instance, Error> {
    options.check(problem)?;
    let jobs = options.jobs.unwrap_or(JOBS);
    let machines = options.machines.unwrap_or(MACHINES);
    let seed = options.seed.unwrap_or(1);
    let families = options.families.unwrap_or(jobs.min(FAMILIES));
    let class = options.setup_class.unwrap_or(SetupClass::Medium);
    let mut instance = match problem {
        _ if options.stages.is_some() => {
            generate::hybrid_flow_shop(jobs, machines, options.stages.unwrap_or(1), seed)?
        }
        ProblemKind::SingleMachine => generate::single_machine(
            jobs,
            families,
            options.due_range.unwrap_or(DUE_RANGE),
            class,
            seed,
        )?,
        ProblemKind::FlexibleJobShop => generate::job_shop(
            jobs,
            machines,
            options.operations.unwrap_or(machines),
            options.flexibility.unwrap_or(machines.min(FLEXIBILITY)),
            seed,
        )?,
        _ => generate::flow_shop(jobs, machines, seed)?.into_kind(problem)?,
    };
    if !options.features.is_empty() {
        instance = generate::with_features(&instance, &options.features, families, class, seed)?;
    }
    Ok(options.due_factor.into_iter().try_fold(instance, Instance::with_due_factor)?)
}
