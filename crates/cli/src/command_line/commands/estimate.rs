//! `estimate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::reporting::estimate;
use crate::study::Folder;

use super::finite;
use crate::command_line::console::Printing;

#[derive(clap::Args)]
#[command(
    after_help = "With several objectives, the gap is the share of the reference front's hypervolume that is missing.

Example:
  paretolab estimate reports/no-wait --jobs 75 --machines 10 --gap 2"
)]
pub struct Estimate {
    /// A study folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The instance's jobs
    #[arg(long, value_name = "N")]
    jobs: NonZeroUsize,
    /// The instance's machines
    #[arg(long, value_name = "M", default_value = "1")]
    machines: NonZeroUsize,
    /// The mean gap to reach
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| finite(text.trim_end_matches('%')))]
    gap: f64,
    #[command(flatten)]
    printing: Printing,
}

impl Estimate {
    pub fn run(self) -> anyhow::Result<()> {
        let table = Folder::open(&self.folder)
            .and_then(|folder| estimate(&folder, self.jobs.get(), self.machines.get(), self.gap));
        Ok(self.printing.print(&table.map_err(crate::Error::from)?)?)
    }
}
