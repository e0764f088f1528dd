//! Notices that a user's function has changed, by pricing a folder's solutions again.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_formats::output::file_name;

use crate::problem::{Member, StudyProblem};
use crate::record::Record;
use crate::{Event, Study};

/// So many records of each problem are sampled, and so many solutions of each record.
const SAMPLED_RECORDS: usize = 10;
const SAMPLED_SOLUTIONS: usize = 3;
/// A sum may round differently on another machine.
const RELATIVE_TOLERANCE: f64 = 1e-9;

/// At most `count` of them, evenly spaced.
fn spread<T>(all: Vec<T>, count: usize) -> impl Iterator<Item = T> {
    let step = all.len().div_ceil(count).max(1);
    all.into_iter().step_by(step)
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn sample(folder: &Path, problem: &dyn StudyProblem) -> impl Iterator<Item = Member> + use<> {
    let records = entries(folder.join("runs").join(file_name(problem.name())))
        .flat_map(entries)
        .filter(|path| path.extension().is_some_and(|ending| ending == "json"));
    spread(records.sorted().collect(), SAMPLED_RECORDS)
        .flat_map(|path| spread(Record::front_at(&path), SAMPLED_SOLUTIONS))
}

fn agree(first: &[f64], second: &[f64]) -> bool {
    let is_close =
        |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= RELATIVE_TOLERANCE * a.abs().min(b.abs());
    first.len() == second.len() && first.iter().zip(second).all(is_close)
}

impl Study {
    /// Refuses a folder whose solutions no longer have their stored values.
    pub(crate) fn check_prices(&self, folder: &Path, tell: &dyn Fn(Event)) -> Result<(), Error> {
        for problem in self.problems().filter(|problem| problem.shop().is_none()) {
            let name = problem.name();
            for Member { values, sequence } in sample(folder, problem) {
                let Some(now) = problem.price(&sequence).transpose()? else { break };
                if agree(&now, &values) {
                    continue;
                }
                if problem.price(&sequence).transpose()?.is_some_and(|next| !agree(&next, &now)) {
                    tell(Event::Warning(format!(
                        "the function of `{name}` gives other values each time, so a change of it would not be noticed"
                    )));
                    break;
                }
                return Err(Error::new(
                    format!("the function of `{name}` has changed: a stored solution had the values {values:?}, and now has {now:?}"),
                    "undo the change, give the problem a new name, or use a new folder",
                )
                .in_file(folder));
            }
        }
        Ok(())
    }
}
