//! `generate`.

use std::path::PathBuf;

use crate::GenerateOptions;
use crate::formats::instances;
use crate::formats::output::write_file;
use crate::problems::generate::{Feature, SetupClass};
use crate::problems::{DueFactor, ProblemKind};

use crate::command_line::console;

const REAL: &str = "Real shops";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab generate single-machine --jobs 60 --families 4 --due-range 1.5 --setup-class L
  paretolab generate flexible-job-shop --jobs 10 --machines 6 --due-factor tight --out shop.json
  paretolab generate flexible-job-shop --machines 8 --stages 3 --setups --calendars --releases
  paretolab generate flexible-job-shop --machines 6 --people --speeds")]
pub struct Generate {
    /// single-machine, flow-shop, no-wait-flow-shop or flexible-job-shop
    problem: ProblemKind,
    /// Jobs
    #[arg(long, value_name = "N", default_value_t = 20)]
    jobs: usize,
    /// Machines of a shop [default: 5]
    #[arg(long, value_name = "M")]
    machines: Option<usize>,
    /// Job families, where there are setups [default: 4]
    #[arg(long, value_name = "N")]
    families: Option<usize>,
    /// A single machine's due dates lie from 0 to H times the total time [default: 0.5]
    #[arg(long, value_name = "H")]
    due_range: Option<f64>,
    /// The length of setups: S (10 to 20), M (51 to 100) or L (101 to 200) [default: M]
    #[arg(long, value_name = "CLASS")]
    setup_class: Option<SetupClass>,
    /// Operations of each job in a job shop [default: as many as machines]
    #[arg(long, value_name = "N")]
    operations: Option<usize>,
    /// The most machines that can do one operation of a job shop [default: 3]
    #[arg(long, value_name = "N")]
    flexibility: Option<usize>,
    /// Set each due date to a factor times the job's own time
    #[arg(long, value_name = "tight|loose|NUMBER")]
    due_factor: Option<DueFactor>,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The JSON file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Make the job shop a hybrid flow shop: its machines form N stages
    #[arg(long, value_name = "N", help_heading = REAL, conflicts_with_all = ["operations", "flexibility"])]
    stages: Option<usize>,
    /// Make the job shop parallel machines: one operation, on any of them
    #[arg(long, help_heading = REAL, conflicts_with_all = ["stages", "operations", "flexibility"])]
    parallel: bool,
    /// Jobs arrive during the first half of the work
    #[arg(long, help_heading = REAL)]
    releases: bool,
    /// Each machine has setups between families
    #[arg(long, help_heading = REAL)]
    setups: bool,
    /// Two shifts on five days, and a breakdown for each machine
    #[arg(long, help_heading = REAL)]
    calendars: bool,
    /// Transport or drying times between operations
    #[arg(long, help_heading = REAL)]
    waits: bool,
    /// Some jobs of a job shop wait for others
    #[arg(long, help_heading = REAL)]
    assemblies: bool,
    /// Jobs of a flow shop skip some machines
    #[arg(long, help_heading = REAL)]
    skips: bool,
    /// Each machine has a cost for its time
    #[arg(long, help_heading = REAL)]
    rates: bool,
    /// A job shop has two people for three machines, and each operation needs one
    #[arg(long, help_heading = REAL)]
    people: bool,
    /// A job shop's operations have three speeds, and `machine-cost` is their energy
    #[arg(long, help_heading = REAL)]
    speeds: bool,
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        let features = [
            (self.releases, Feature::Releases),
            (self.setups, Feature::Setups),
            (self.calendars, Feature::Calendars),
            (self.waits, Feature::Waits),
            (self.assemblies, Feature::Assemblies),
            (self.skips, Feature::Skips),
            (self.rates, Feature::Rates),
            (self.people, Feature::People),
            (self.speeds, Feature::Speeds),
        ];
        let options = GenerateOptions {
            jobs: Some(self.jobs),
            machines: self.machines,
            families: self.families,
            due_range: self.due_range,
            setup_class: self.setup_class,
            operations: self.operations,
            flexibility: self.flexibility,
            stages: self.stages.or(self.parallel.then_some(1)),
            features: features.into_iter().filter(|flag| flag.0).map(|flag| flag.1).collect(),
            due_factor: self.due_factor,
            seed: Some(self.seed),
        };
        let text = instances::write(&crate::generate(self.problem, &options)?);
        Ok(self.out.map_or_else(|| console::print(&text), |file| write_file(&file, &text))?)
    }
}
