//! `export`.

use std::path::PathBuf;

use super::limit;
use super::source::Source;
use crate::Error;
use crate::command_line::console;
use crate::exporting::export_with_warning;
use crate::problems::Objective;

#[derive(clap::Args)]
#[command(
    mut_arg("objectives", |objectives| objectives.required(true).value_name("NAME").help("The one objective to minimise")),
    after_help = "It models plain flow shops and flexible job shops. Step a limit down to trace a front.

Examples:
  paretolab export taillard:1 --objectives makespan --out ta001.lp
  paretolab export shop.fjs --objectives total-workload --limit makespan=42 --out shop.lp"
)]
pub struct Export {
    /// Allow at most this value of another objective
    #[arg(long, value_name = "OBJECTIVE=VALUE", value_delimiter = ',', value_parser = limit)]
    limit: Vec<(Objective, f64)>,
    /// The LP file to write
    #[arg(long, value_name = "FILE.lp")]
    out: PathBuf,
    #[command(flatten)]
    source: Source,
}

impl Export {
    pub fn run(self) -> anyhow::Result<()> {
        let &[objective] = &self.source.objectives[..] else {
            return Err(Error::input(
                "a model minimises one objective",
                "name one, and cap the others with --limit OBJECTIVE=VALUE",
            )
            .into());
        };
        let shop = self.source.read(console::note)?;
        let warning = export_with_warning(&shop, objective, &self.limit, &self.out)?;
        console::notes("warning", warning.as_slice());
        Ok(())
    }
}
