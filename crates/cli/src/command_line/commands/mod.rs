//! The subcommands.

mod estimate;
mod figures;
mod fronts;
mod generate;
pub(super) mod inputs;
mod list;
mod open;
pub(super) mod solve;
mod study;
mod tune;

use std::num::NonZeroUsize;

use clap::CommandFactory;

use crate::command_line::{Call, console};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run algorithms on instances, and report which is best
    Study(study::Study),
    /// Write the report of a study folder, finished or not
    Report(study::Report),
    /// Find good parameters for an algorithm, by iterated racing
    Tune(tune::Tune),
    /// Plan the day, or compare results, on a page in your browser
    Open(open::Open),
    /// Find the trade-offs of one instance
    Solve(solve::Solve),
    /// Make another option the plan of a folder, with no new search
    Choose(solve::Choose),
    /// Give the objective values of one sequence
    Evaluate(solve::Evaluate),
    /// Write an instance's mixed-integer model as an LP file
    Export(solve::Export),
    /// Write a random instance
    Generate(generate::Generate),
    /// Score fronts from any tool
    Indicators(fronts::Indicators),
    /// Write a full report on fronts from any tool
    Compare(fronts::Compare),
    /// Draw fronts from any tool
    Plot(fronts::Plot),
    /// Tell from a study how long an instance needs to reach a gap
    Estimate(estimate::Estimate),
    /// List the problems, objectives, algorithms, parameters, indicators and presets
    List(list::List),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  paretolab completions bash > ~/.local/share/bash-completion/completions/paretolab"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(super) fn run(self, call: &Call) -> anyhow::Result<()> {
        match self {
            Self::Study(command) => command.run(call.program.as_deref()),
            Self::Report(command) => command.run(),
            Self::Solve(command) => command.run(&call.words),
            Self::Open(command) => command.run(),
            Self::Choose(command) => command.run(),
            Self::Tune(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Evaluate(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Indicators(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Plot(command) => command.run(),
            Self::Estimate(command) => command.run(),
            Self::List(command) => command.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut crate::command_line::Arguments::command(),
                    "paretolab",
                    &mut script,
                );
                Ok(console::print(&String::from_utf8_lossy(&script))?)
            }
        }
    }
}

fn finite(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| "use a number, such as 1.5".into())
}

fn positive(text: &str) -> Result<f64, String> {
    finite(text).ok().filter(|&number| number > 0.0).ok_or_else(|| "use a number above 0".into())
}

fn thread_count(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or_else(|| "use a whole number from 1 to 1024".into())
}

fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
