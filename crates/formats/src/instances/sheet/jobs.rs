//! From rows to jobs, whose routes still call machines by name.

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_problems::{ProblemKind, limits};

use super::columns::Column;
use super::layout::is_blank;
use super::words::{Names, is_in};
use super::{Reader, Role};
use crate::Error;
use crate::input::grid::Row;
use crate::input::header::natural_order;
use crate::input::number::Exact;
use crate::instances::Rows;
use crate::instances::draft::DraftJob;

/// What a row or a cell says of an operation.
pub(super) struct Offer<'a> {
    /// As the sheet has it: a machine, a group or a list.
    pub(super) place: &'a str,
    pub(super) time: Exact,
    pub(super) line: usize,
}

pub(super) struct Step<'a> {
    /// One for each row that can do it.
    pub(super) offers: Vec<Offer<'a>>,
    pub(super) wait: Exact,
    label: &'a str,
    /// The part that its first row names, beside the job.
    part: &'a str,
}

pub(super) struct SheetJob<'a> {
    pub(super) job: DraftJob,
    pub(super) steps: Vec<Step<'a>>,
    quantity: Option<Exact>,
}

impl<'a> Step<'a> {
    fn new(offer: Offer<'a>) -> Self {
        Self { offers: vec![offer], wait: Exact::default(), label: "", part: "" }
    }
}

impl Reader<'_> {
    fn empty(&self, row: Row, column: &Column) -> Error {
        let zero = if column.role.is_duration() { "; write 0 if it is zero" } else { "" };
        Error::new(
            format!("the row's `{}` is empty", column.name()),
            format!("fill it in{zero}; put # before a row that is only a remark"),
        )
        .at(row.line)
    }

    /// Takes what a row says of its whole job. It may be said in any of the job's rows, but not in two ways.
    fn describe(&self, row: Row, entry: &mut SheetJob, names: &mut Names) -> Result<(), Error> {
        fn agree<T: PartialEq>(kept: &mut Option<T>, given: Option<T>) -> bool {
            match kept {
                Some(kept) => given.is_none_or(|given| given == *kept),
                None => {
                    *kept = given;
                    true
                }
            }
        }
        let job = &mut entry.job;
        for column in &self.columns.all {
            let text = Some(row.name(column.index)).filter(|text| !is_blank(text));
            let (agrees, what) = match column.role {
                Role::Due => {
                    (agree(&mut job.due, self.values.moment(row, column, &job.name)?), "due dates")
                }
                Role::Release => (
                    agree(&mut job.release, self.values.moment(row, column, &job.name)?),
                    "releases",
                ),
                Role::Weight => {
                    (agree(&mut job.weight, self.values.number(row, column, &job.name)?), "weights")
                }
                Role::Family => (
                    agree(
                        &mut job.family,
                        Some(row.name(column.index))
                            .filter(|text| !text.is_empty())
                            .map(|text| names.of(text)),
                    ),
                    "families",
                ),
                Role::Quantity => {
                    entry.quantity = self.values.number(row, column, &job.name)?.or(entry.quantity);
                    continue;
                }
                Role::After => {
                    job.after.extend(text.map(String::from));
                    continue;
                }
                _ => continue,
            };
            if !agrees {
                let fix = format!(
                    "give the job one; if the column does not count, add {}",
                    column.flag(Role::Ignore)
                );
                return Err(Error::new(
                    format!("job `{}` has two different {what}", job.name),
                    fix,
                )
                .at(row.line));
            }
        }
        Ok(())
    }

    /// With its quantity and its fixed setups. `None` in an empty cell.
    fn time(
        &self,
        row: Row,
        column: &Column,
        setups: &[&Column],
        entry: &SheetJob,
    ) -> Result<Option<Exact>, Error> {
        let name = &entry.job.name;
        let pieces = match self.columns.get(Role::Quantity).filter(|_| column.heading.is_per_piece)
        {
            Some(quantity) => entry.quantity.ok_or_else(|| self.empty(row, quantity))?,
            None => Exact::whole(1),
        };
        let Some(time) = self.values.duration(row, column, name, pieces)? else { return Ok(None) };
        let add = |sum: Exact, setup: &&Column| {
            Ok(sum
                .plus(self.values.duration(row, setup, name, Exact::whole(1))?.unwrap_or_default()))
        };
        setups.iter().try_fold(time, add).map(Some)
    }

    fn wait(&self, row: Row, column: &Column, job: &str) -> Result<Exact, Error> {
        Ok(self.values.duration(row, column, job, Exact::whole(1))?.unwrap_or_default())
    }

    /// A single machine's or a flow shop's: a row for each job. A wait follows the machine to its left.
    pub(super) fn jobs_by_row(&self, names: &mut Names) -> Result<Vec<SheetJob<'_>>, Error> {
        let columns = &self.columns;
        let is_flow_shop = columns.kind == ProblemKind::FlowShop;
        Error::check_limit("jobs", self.layout.rows.len(), limits::JOBS)?;
        Error::check_limit(
            "processing times",
            self.layout.rows.len() * columns.times().count(),
            limits::TIMES,
        )?;
        let setups_of = |stage: &Column| {
            columns
                .with(Role::Setup)
                .filter(|setup| columns.stage_of(setup).is_none_or(|own| own == stage.index))
                .collect_vec()
        };
        let parts = columns
            .all
            .iter()
            .filter(|column| column.role.is_duration() && column.role != Role::Setup)
            .map(|column| (column, setups_of(column)))
            .collect_vec();
        let job = |(&row, number): (&Row, usize)| {
            let name = match columns.get(Role::Job) {
                Some(column) if row.text(column.index).is_empty() => {
                    return Err(self.empty(row, column));
                }
                Some(column) => names.of(row.name(column.index)),
                None => number.to_string(),
            };
            let mut entry =
                SheetJob { job: DraftJob::new(name, row.line), steps: Vec::new(), quantity: None };
            self.describe(row, &mut entry, names)?;
            let mut stages = 0..;
            for (column, setups) in &parts {
                if column.role == Role::Wait {
                    let wait = self.wait(row, column, &entry.job.name)?;
                    match entry.steps.last_mut() {
                        Some(step) => step.wait = step.wait.plus(wait),
                        None => {
                            entry.job.release =
                                Some(entry.job.release.unwrap_or_default().plus(wait))
                        }
                    }
                    continue;
                }
                match (stages.next(), self.time(row, column, setups, &entry)?) {
                    (_, Some(time)) => entry.steps.push(Step::new(Offer {
                        place: &column.heading.text,
                        time,
                        line: row.line,
                    })),
                    (stage, None) if is_flow_shop => entry.job.skips.extend(stage),
                    _ => return Err(self.empty(row, column)),
                }
            }
            Ok(entry)
        };
        self.layout.rows.iter().zip(1..).map(job).collect()
    }

    /// A job shop's: a row for each operation and machine. An empty job cell means the job above.
    pub(super) fn jobs_by_operation(
        &self,
        names: &mut Names,
        notes: &mut Vec<String>,
    ) -> Result<Vec<SheetJob<'_>>, Error> {
        let columns = &self.columns;
        Error::check_limit("processing times", self.layout.rows.len(), limits::TIMES)?;
        let (Some(job), Some(machine), Some(time)) =
            (columns.get(Role::Job), columns.get(Role::Machine), columns.times().next())
        else {
            return Ok(Vec::new());
        };
        let setups = columns.with(Role::Setup).collect_vec();
        let part = columns.all.iter().find(|column| {
            column.role == Role::Ignore && !column.is_given && is_in("part", &column.heading.word)
        });
        let mut jobs: IndexMap<String, SheetJob> = IndexMap::new();
        let mut name = "";
        for &row in &self.layout.rows {
            let filled = |column: &Column| {
                Some(row.name(column.index))
                    .filter(|text| !text.is_empty())
                    .ok_or_else(|| self.empty(row, column))
            };
            if name.is_empty() || !["", "\"", "〃"].contains(&row.text(job.index)) {
                name = filled(job)?;
            }
            let entry = jobs.entry(names.of(name)).or_insert_with_key(|name| SheetJob {
                job: DraftJob::new(name, row.line),
                steps: Vec::new(),
                quantity: None,
            });
            self.describe(row, entry, names)?;
            let offer = Offer {
                place: filled(machine)?,
                time: self.time(row, time, &setups, entry)?.ok_or_else(|| self.empty(row, time))?,
                line: row.line,
            };
            let label = columns.get(Role::Operation).map(filled).transpose()?.unwrap_or_default();
            entry.steps.push(Step {
                wait: columns.with(Role::Wait).try_fold(Exact::default(), |sum, column| {
                    self.wait(row, column, name).map(|wait| sum.plus(wait))
                })?,
                label: label.strip_suffix(".0").unwrap_or(label),
                part: part.map_or("", |part| row.text(part.index)),
                ..Step::new(offer)
            });
            Error::check_limit("jobs", jobs.len(), limits::JOBS)
                .map_err(|error| error.at(row.line))?;
        }
        let mut jobs = jobs.into_values().collect_vec();
        let has_labels = columns.has(Role::Operation);
        let by_rows = !has_labels || !jobs.iter().all(|job| is_numbered(&job.steps));
        let are_choices = self.options.rows == Some(Rows::Machines);
        notes.extend(
            (by_rows && (has_labels || !are_choices))
                .then(|| "a job's operations follow the order of its rows".into()),
        );
        for job in jobs.iter_mut().filter(|_| has_labels || are_choices) {
            if is_numbered(&job.steps) {
                job.steps.sort_by_cached_key(|step| natural_order(step.label));
            }
            join_choices(job, part)?;
        }
        Ok(jobs)
    }
}

/// Operations that differ in a number go by that number, and others by their rows.
fn is_numbered(steps: &[Step]) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    steps.iter().map(|step| step.label.trim_end_matches(is_digit)).all_equal()
        || steps.iter().all(|step| step.label.starts_with(is_digit))
}

/// Neighbouring rows of one operation are its choice of machines. A name that comes again later is another operation.
fn join_choices(entry: &mut SheetJob, part: Option<&Column>) -> Result<(), Error> {
    let mut joined: Vec<Step> = Vec::new();
    for step in entry.steps.drain(..) {
        let Some(last) = joined.last_mut().filter(|last| last.label == step.label) else {
            joined.push(step);
            continue;
        };
        let refuse = |fault: &str, fix: String| {
            Err(Error::new(format!("job `{}` {fault}", entry.job.name), fix)
                .at(step.offers[0].line))
        };
        if let Some(part) = part
            .filter(|_| !step.part.is_empty() && !last.part.is_empty() && step.part != last.part)
        {
            let fix = format!(
                "give each part a job name of its own, or add {}; if the rows are a choice of machines, add {}",
                part.flag(Role::Job),
                part.flag(Role::Ignore)
            );
            return refuse(
                &format!("has one operation for both `{}` and `{}`", last.part, step.part),
                fix,
            );
        }
        if step.wait != last.wait && step.wait.min(last.wait) > Exact::default() {
            return refuse("has two different waits after one operation", "give it one".into());
        }
        last.wait = last.wait.max(step.wait);
        last.offers.extend(step.offers);
    }
    entry.steps = joined;
    Ok(())
}

/// Splits cells such as `A, B` into jobs, unless a job has that very name.
pub(super) fn split_predecessors(
    jobs: &mut [SheetJob],
    column: &Column,
    names: &mut Names,
) -> Result<(), Error> {
    let known: std::collections::HashSet<String> =
        jobs.iter().map(|entry| entry.job.name.clone()).collect();
    for entry in jobs {
        let mut parts = Vec::new();
        for cell in entry.job.after.iter().unique() {
            let whole = names.of(cell);
            let split = whole
                .split([',', ';', '+', '&', '|', '\n'])
                .map(str::trim)
                .filter(|part| !part.is_empty())
                .map(|part| names.of(part))
                .collect_vec();
            parts.extend(if known.contains(&whole) { vec![whole] } else { split });
        }
        let is_operation = |part: &String| {
            entry.steps.len() > 1
                && entry.steps.iter().any(|step| step.label == part)
                && !column.is_given
        };
        if let Some(part) = parts.iter().find(|part| !known.contains(*part) || is_operation(part)) {
            let (fault, fix) = match known.contains(part) {
                true => (
                    "which could be a job or one of its own operations",
                    format!("for jobs add {}", column.flag(Role::After)),
                ),
                false => (
                    "and there is no such job",
                    "correct the name, or empty the cell if that job is done".into(),
                ),
            };
            let fix = format!(
                "{fix}; if the column does not name jobs, add {}",
                column.flag(Role::Ignore)
            );
            return Err(Error::new(
                format!("job `{}` comes after `{part}`, {fault}", entry.job.name),
                fix,
            )
            .at(entry.job.line));
        }
        entry.job.after = parts;
    }
    Ok(())
}
