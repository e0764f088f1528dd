//! Weighted tardiness on a single machine: the OR-Library's files, and Cicirello's with setups.

use std::path::Path;

use paretolab_problems::{ProblemKind, limits};

use super::{Parser, is_data, whole};
use crate::Error;
use crate::input::grid::Cell;
use crate::instances::draft::{Draft, DraftJob, Times, numbers_to, single_machine};
use crate::instances::setups::Setups;

pub(super) const CICIRELLO: &str = "Begin Problem Specification";
/// The family of Cicirello's job −1, for which the machine is set up at first.
const START: &str = "start";

impl<'a> Parser<'a> {
    /// From all times, then all weights, then all due dates.
    fn jobs_by_columns(&self, cells: &[(usize, Cell)]) -> Result<Draft, Error> {
        let count = cells.len() / 3;
        let mut times = Times::default();
        let mut processing = Vec::new();
        let mut jobs = Vec::new();
        for job in 0..count {
            processing.push(times.ticket(self.number(cells[job], "the time", job)?)?);
            jobs.push(DraftJob {
                weight: Some(self.number(cells[count + job], "the weight", job)?),
                due: Some(self.number(cells[2 * count + job], "the due date", job)?),
                ..DraftJob::new((job + 1).to_string(), cells[job].0)
            });
        }
        Ok(Draft::new(jobs, numbers_to(1), single_machine(processing), times))
    }

    /// `None` unless the file is named like `wt40`, or has three like lines and is named `wt` or said to be a single machine.
    pub(super) fn weighted_tardiness(&mut self, path: &Path) -> Option<Result<Vec<Draft>, Error>> {
        self.next = 0;
        let stem = path.file_stem()?.to_string_lossy().to_lowercase();
        let is_meant =
            stem.starts_with("wt") || self.options.problem == Some(ProblemKind::SingleMachine);
        let width = self.ahead().next()?.width;
        let in_three_lines =
            (is_meant && self.ahead().count() == 3 && self.has_lines(0, 3, width)).then_some(width);
        let jobs = in_three_lines
            .or(stem.strip_prefix("wt").and_then(whole))
            .filter(|jobs| (1..=limits::JOBS).contains(jobs))?;
        let next = || {
            self.peek()?;
            let mut draft = self.stream(3 * jobs).and_then(|cells| self.jobs_by_columns(&cells));
            draft
                .iter_mut()
                .for_each(|draft| draft.notes.push("times, then weights, then due dates".into()));
            Some(draft)
        };
        Some(std::iter::from_fn(next).collect())
    }

    fn expect_heading(&mut self, word: &str, heading: &str) -> Result<(), Error> {
        self.skip_heading(word).then_some(()).ok_or_else(|| self.cut_off(&format!("`{heading}`")))
    }

    pub(super) fn cicirello(&mut self) -> Result<Draft, Error> {
        while !self.skip_heading("processtimes") {
            self.peek().ok_or_else(|| self.cut_off("`Process Times:`"))?;
            self.next += 1;
        }
        let count = self.ahead().count();
        Error::check_limit("jobs with setups of their own", count, limits::FAMILIES - 1)?;
        let mut cells = self.stream(count)?;
        for (word, heading) in [("weights", "Weights:"), ("duedates", "Duedates:")] {
            self.expect_heading(word, heading)?;
            cells.extend(self.stream(count)?);
        }
        let mut draft = self.jobs_by_columns(&cells)?;
        self.expect_heading("setuptimes", "Setup Times:")?;
        let mut setups = Setups::default();
        while let Some(row) = self.peek().filter(|&row| is_data(row)) {
            self.next += 1;
            let job = |column: usize| {
                whole(row.text(column)).filter(|&job| job < count).map(|job| (job + 1).to_string())
            };
            let from = if row.text(0) == "-1" { Some(START.into()) } else { job(0) };
            let (Some(from), Some(to), 3) = (from, job(1), row.width) else {
                return Err(Error::new(
                    "this is not a setup",
                    "give two jobs that count from 0, and a time",
                )
                .at(row.line));
            };
            let time = self.spelling.exact(row.cell(2), &|| "the setup".into());
            time.and_then(|time| setups.set(&from, &to, time))
                .map_err(|error| error.at(row.line))?;
        }
        self.expect_heading("endproblemspecification", "End Problem Specification")?;
        draft.setups = Some(setups);
        draft.details[0].initial = Some(START.into());
        draft.notes.push("the file's job 0 is job 1 here".into());
        Ok(draft)
    }
}
