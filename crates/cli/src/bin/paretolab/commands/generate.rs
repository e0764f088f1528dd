//! `generate`.

use std::path::PathBuf;

use paretolab::GenerateOptions;
use paretolab::formats::instances;
use paretolab::formats::output::write_file;
use paretolab::problems::generate::SetupClass;
use paretolab::problems::{DueFactor, ProblemKind};

use crate::console;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  paretolab generate single-machine --jobs 60 --families 4 --due-range 1.5 --setup-class L
  paretolab generate flexible-job-shop --jobs 10 --machines 6 --due-factor tight --out shop.json")]
pub struct Generate {
    /// single-machine, flow-shop, no-wait-flow-shop or flexible-job-shop
    problem: ProblemKind,
    /// Jobs
    #[arg(long, value_name = "N", default_value_t = 20)]
    jobs: usize,
    /// Machines of a shop [default: 5]
    #[arg(long, value_name = "M")]
    machines: Option<usize>,
    /// Job families of a single machine [default: 4]
    #[arg(long, value_name = "N")]
    families: Option<usize>,
    /// A single machine's due dates lie from 0 to H times the total time [default: 0.5]
    #[arg(long, value_name = "H")]
    due_range: Option<f64>,
    /// A single machine's setups: S (10 to 20), M (51 to 100) or L (101 to 200) [default: M]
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
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        let mut options = GenerateOptions::default();
        options.jobs = Some(self.jobs);
        options.machines = self.machines;
        options.families = self.families;
        options.due_range = self.due_range;
        options.setup_class = self.setup_class;
        options.operations = self.operations;
        options.flexibility = self.flexibility;
        options.due_factor = self.due_factor;
        options.seed = Some(self.seed);
        let text = instances::write(&paretolab::generate(self.problem, &options)?);
        Ok(self.out.map_or_else(|| console::print(&text), |file| write_file(&file, &text))?)
    }
}
