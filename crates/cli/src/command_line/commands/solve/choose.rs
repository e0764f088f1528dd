//! `choose`.

use std::path::PathBuf;

use super::shown::{show, show_plan_folder, show_recommendation};
use crate::command_line::console::Printing;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  paretolab choose reports/monday 3")]
pub struct Choose {
    /// A folder that `solve --out` wrote
    #[arg(value_name = "PLAN_DIR")]
    folder: PathBuf,
    /// The option's number, as in the folder's report.html
    option: usize,
    #[command(flatten)]
    printing: Printing,
}

impl Choose {
    pub fn run(self) -> anyhow::Result<()> {
        let front = crate::choose(&self.folder, self.option)?;
        show(&front, front.plan()?.front(), false, &self.printing)?;
        show_recommendation(&front, &self.printing)?;
        Ok(show_plan_folder(&front, &self.folder, &self.printing)?)
    }
}
