//! Setups from job to job, as a matrix for each machine.

use paretolab_problems::{Shop, limits};

use super::Parser;
use crate::Error;
use crate::instances::draft::Draft;
use crate::instances::setups::Setups;

impl Parser<'_> {
    /// Each may stand under a heading that counts from `M0`.
    pub(super) fn setup_matrices(&mut self, draft: &mut Draft) -> Result<(), Error> {
        let jobs = &draft.jobs;
        Error::check_limit(
            "setup times",
            draft.machines.len().saturating_mul(jobs.len().pow(2)),
            limits::SETUP_TIMES,
        )?;
        for number in 0..draft.machines.len() {
            self.skip_heading(&format!("m{number}"));
            let rows = self.lines(
                jobs.len(),
                Some(jobs.len()),
                &format!("the setups of M{number} from job"),
            )?;
            let mut setups = Setups::default();
            for (from, row) in rows.into_iter().enumerate() {
                setups.mention(&jobs[from].name)?;
                // No job follows itself, and files fill the diagonal in several ways.
                for to in (0..jobs.len()).filter(|&to| to != from) {
                    let time = self.number((row.line, row.cell(to)), "a setup", from)?;
                    setups
                        .set(&jobs[from].name, &jobs[to].name, time)
                        .map_err(|error| error.at(row.line))?;
                }
            }
            // A flow shop's machines stand in the order of the route, and keep their numbers as names.
            let machine = draft.machines.iter().position(|name| *name == (number + 1).to_string());
            draft.details[machine.unwrap_or(number)].setups = Some(setups);
        }
        Ok(())
    }

    pub(super) fn refuse_operation_setups(&mut self, draft: &Draft) -> Result<(), Error> {
        let Shop::JobShop { operations } = &draft.shop else { return Ok(()) };
        let count = operations.iter().map(Vec::len).sum();
        match self.peek().filter(|_| self.has_lines(0, draft.machines.len() * count, count)) {
            Some(row) => Err(Error::new(
                "these are setups between single operations, and paretolab has setups only between jobs or their families",
                "if a setup depends on the two jobs alone, give it as `machine_setups` in a native file",
            ).at(row.line)),
            None => Ok(()),
        }
    }
}
