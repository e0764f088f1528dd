//! A job shop's rows of job, operation, machine and time.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use paretolab_problems::{Choice, Shop, limits};

use super::{Role, Sheet};
use crate::Error;
use crate::input::header::natural_order;
use crate::instances::draft::{Draft, DraftJob};
use crate::instances::named::machines_in_order;

impl Sheet<'_> {
    /// Rows with the same job and operation are that operation's choice of machines.
    pub(super) fn job_shop(&mut self) -> Result<Draft, Error> {
        type Steps = IndexMap<String, Vec<Choice>>;
        let (mut jobs, mut machines): (IndexMap<String, (DraftJob, Steps)>, _) =
            (IndexMap::new(), IndexSet::new());
        for row in self.table.rows() {
            let new = self.job(row, 0)?;
            let time = self.tickets(row, &new.name)?[0];
            let machine = machines
                .insert_full(self.name(row, Role::Machine)?.unwrap_or_default().to_owned())
                .0;
            let operation = self.name(row, Role::Operation)?.map_or_else(
                || row.line.to_string(),
                |name| name.strip_suffix(".0").unwrap_or(name).into(),
            );
            let (job, steps) = jobs
                .entry(new.name.clone())
                .or_insert_with(|| (DraftJob::new(&new.name, row.line), Steps::new()));
            let refuse = |fault: &str| {
                Err(Error::new(format!("job `{}` {fault}", new.name), "keep one of the two")
                    .at(row.line))
            };
            for (kept, given, what) in
                [(&mut job.due, new.due, "due dates"), (&mut job.weight, new.weight, "weights")]
            {
                if given.is_some_and(|given| *kept.get_or_insert(given) != given) {
                    return refuse(&format!("has two different {what}"));
                }
            }
            let choices = steps.entry(operation).or_default();
            if choices.iter().any(|choice| choice.machine == machine) {
                return refuse("has a repeated row for this operation and machine");
            }
            choices.push(Choice { machine, time });
            for (what, count, limit) in
                [("machines", machines.len(), limits::MACHINES), ("jobs", jobs.len(), limits::JOBS)]
            {
                Error::check_limit(what, count, limit).map_err(|error| error.at(row.line))?;
            }
        }
        // Operations that differ in a number go by that number, and others by their rows.
        let is_numbered = |steps: &Steps| {
            steps.keys().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit())).all_equal()
        };
        let by_rows = self.columns.get(Role::Operation).is_none()
            || !jobs.values().all(|job| is_numbered(&job.1));
        let (jobs, mut operations): (Vec<_>, Vec<Vec<_>>) = jobs
            .into_values()
            .map(|(job, mut steps)| {
                if !by_rows {
                    steps.sort_by_cached_key(|name, _| natural_order(name));
                }
                (job, steps.into_values().collect())
            })
            .unzip();
        let spelling = |name: &&String| name.trim_end_matches('.').to_lowercase();
        if let Some(name) = machines.iter().duplicates_by(spelling).next().or(jobs
            .iter()
            .map(|job: &DraftJob| &job.name)
            .duplicates_by(spelling)
            .next())
        {
            let line = self
                .table
                .rows()
                .find(|row| row.filled().any(|cell| cell.1 == name))
                .map(|row| row.line);
            return Err(Error {
                line,
                ..Error::new(
                    format!("`{name}` is also spelled another way"),
                    "spell each machine and job one way",
                )
            });
        }
        let machines = machines_in_order(machines, &mut operations);
        let note = format!("machines: {}", machines.join(", "));
        let mut draft = Draft::new(
            jobs,
            machines,
            Shop::JobShop { operations },
            std::mem::take(&mut self.times),
        );
        draft.notes.push(note);
        draft
            .notes
            .extend(by_rows.then(|| "a job's operations follow the order of its rows".into()));
        Ok(draft)
    }
}
