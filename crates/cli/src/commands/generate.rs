//! `generate`.

use std::path::PathBuf;

use paretolab_formats::output::write_file;
use paretolab_formats::{Error, instances};
use paretolab_problems::generate::{self, SetupClass};
use paretolab_problems::{DueFactor, Instance, ProblemKind};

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
        let (is_single, is_flexible) = (
            self.problem == ProblemKind::SingleMachine,
            self.problem == ProblemKind::FlexibleJobShop,
        );
        let misplaced = [
            ("--machines", self.machines.is_some() && is_single),
            ("--families", self.families.is_some() && !is_single),
            ("--due-range", self.due_range.is_some() && !is_single),
            ("--setup-class", self.setup_class.is_some() && !is_single),
            ("--operations", self.operations.is_some() && !is_flexible),
            ("--flexibility", self.flexibility.is_some() && !is_flexible),
        ];
        if let Some((flag, _)) = misplaced.iter().find(|flag| flag.1) {
            anyhow::bail!(Error::new(
                format!("a {} takes no {flag}", self.problem),
                "leave it out"
            ));
        }
        let (jobs, machines, seed) = (self.jobs, self.machines.unwrap_or(5), self.seed);
        let instance = if is_single {
            generate::single_machine(
                jobs,
                self.families.unwrap_or(jobs.min(4)),
                self.due_range.unwrap_or(0.5),
                self.setup_class.unwrap_or(SetupClass::Medium),
                seed,
            )?
        } else if is_flexible {
            generate::job_shop(
                jobs,
                machines,
                self.operations.unwrap_or(machines),
                self.flexibility.unwrap_or(machines.min(3)),
                seed,
            )?
        } else {
            generate::flow_shop(jobs, machines, seed)?.into_kind(self.problem)?
        };
        let text = instances::write(
            &self.due_factor.into_iter().try_fold(instance, Instance::with_due_factor)?,
        );
        Ok(self.out.map_or_else(|| console::print(&text), |file| write_file(&file, &text))?)
    }
}
