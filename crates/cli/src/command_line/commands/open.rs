//! `open`.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::command_line::open::Server;
use crate::command_line::{console, interrupt};

#[derive(clap::Args)]
#[command(
    after_help = "The page is for this computer only, and its link is its key. Ctrl-C ends it.

Examples:
  paretolab open
  paretolab open orders.xlsx
  paretolab open reports/monday --no-browser"
)]
pub struct Open {
    /// A workbook, a folder of CSV files, a file of results or a plan's folder to begin with
    #[arg(value_name = "WORKBOOK|PLAN_DIR")]
    given: Option<PathBuf>,
    /// The folder that keeps the dropped files, the mappings and the plans
    #[arg(long, value_name = "DIR", default_value = "reports/plans")]
    out: PathBuf,
    /// The port to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the link
    #[arg(long)]
    no_browser: bool,
}

impl Open {
    pub fn run(self) -> anyhow::Result<()> {
        let server = Server::bind(self.port, &self.out, self.given.as_deref())?;
        let link = server.link();
        console::print(&format!("{link}\n"))?;
        console::note(format_args!("Plans are kept in {}. Ctrl-C ends this.", self.out.display()));
        if !self.no_browser && open::that_detached(&link).is_err() {
            console::note("No browser could be opened. Paste the link into one.");
        }
        // Whatever is finished is stored already, so the first Ctrl-C may end the program.
        interrupt::gently(&Arc::new(AtomicBool::new(true)), || server.serve())
    }
}
