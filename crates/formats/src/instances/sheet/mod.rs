//! A planner's table of jobs. Every column and row is used as it was meant, shown as left out, or
//! refused with the fix.

mod columns;
mod jobs;
mod layout;
mod machines;
mod other_tables;
mod role;
mod setups;
mod shifts;
mod shop;
mod stages;
mod totals;
mod values;
mod words;

use std::path::Path;

use itertools::Itertools;
use paretolab_problems::ProblemKind;

use self::columns::{Column, Columns};
use self::jobs::SheetJob;
pub(super) use self::layout::has_header;
use self::layout::{Layout, Sheet, is_setups, jobs_sheet, lines_in_words};
pub use self::role::ColumnRole;
use self::role::Role;
use self::values::Values;
use self::words::Names;
use super::clock::KEPT_DECIMALS;
use super::draft::Draft;
use super::{Options, Remarks};
use crate::Error;
use crate::input::number::Exact;
use crate::output::Table;

const LONGEST_SAMPLE: usize = 24;

struct Reader<'a> {
    layout: Layout<'a>,
    columns: Columns,
    values: Values,
    options: &'a Options,
}

pub(super) fn read(path: &Path, sheets: &[Sheet], options: &Options) -> Result<Draft, Error> {
    let (index, table) = jobs_sheet(sheets, options)?;
    let mut layout = Layout::of(&table)?;
    layout.check_direction(options)?;
    totals::leave_out_totals(&mut layout);
    let mut columns = Columns::of(&layout, options)?;
    let mut rest = sheets[..index]
        .iter()
        .chain(&sheets[index + 1..])
        .sorted_by_key(|other| !is_setups(&other.0))
        .collect_vec();
    if columns.kind != ProblemKind::SingleMachine
        && options.setups.is_none()
        && !rest.iter().any(|sheet| is_setups(&sheet.0))
    {
        columns.leave_out_families();
    }
    let mut reader =
        Reader { values: Values::new(&layout, &columns, options)?, layout, columns, options };
    let (mut draft, has_setups) = reader.draft(&mut rest)?;
    if !has_setups {
        reader.check_families_without_setups(path, &draft)?;
        if draft.jobs.iter().map(|job| &job.family).unique().count() > 1 {
            reader.columns.leave_out_families();
        }
    }
    if !rest.is_empty() {
        let names = rest.iter().map(|other| format!("`{}`", other.0)).join(", ");
        draft.notes.push(format!("read sheet `{}`, left out {names}", sheets[index].0));
        let unread = rest.iter().filter(|sheet| is_setups(&sheet.0) && options.setups.is_none());
        draft.remarks.warnings.extend(unread.map(|sheet| format!("the plan ignores the sheet `{}`: it names no family of the jobs, or repeats other setups", sheet.0)));
    }
    draft.notes.extend(reader.notes(&draft));
    let warnings = [reader.columns.warnings.clone(), draft.remarks.warnings].concat();
    draft.remarks =
        Remarks { warnings, columns: reader.column_table(), time_unit: reader.values.unit };
    Ok(draft)
}

impl Columns {
    fn leave_out_families(&mut self) {
        let warning = |column: &Column| {
            format!(
                "no setups are given, so `{}` has no effect; give them with --setups FILE, or in a sheet named Setups",
                column.name()
            )
        };
        self.warnings.extend(self.get(Role::Family).map(warning));
        self.all
            .iter_mut()
            .filter(|column| column.role == Role::Family)
            .for_each(|column| column.leave_out("a family, and no setups are given"));
    }
}

impl Reader<'_> {
    /// With whether it has setups. The sheets that it uses leave `rest`.
    fn draft(&self, rest: &mut Vec<&Sheet>) -> Result<(Draft, bool), Error> {
        let names = &mut Names::default();
        let mut notes = Vec::new();
        let mut jobs = match self.columns.kind {
            ProblemKind::FlexibleJobShop => self.jobs_by_operation(names, &mut notes)?,
            _ => self.jobs_by_row(names)?,
        };
        if let Some(column) = self.columns.get(Role::After) {
            jobs::split_predecessors(&mut jobs, column, names)?;
        }
        notes.extend(self.zero_note(&jobs));
        let twins = self.twin_warning(&jobs);
        let machines = self.machines(rest, names)?;
        let mut draft = self.shop(jobs, machines.as_ref(), names)?;
        draft.notes.extend(notes);
        draft.remarks.warnings.extend(twins);
        if let Some(machines) = &machines {
            machines.describe(&mut draft);
            draft.remarks.warnings.extend_from_slice(&machines.warnings);
        }
        let has_setups = self.setups(&mut draft, rest, machines.as_ref(), names)?;
        if has_setups && draft.machines.len() > 1 {
            let own = draft
                .machines
                .iter()
                .zip(&draft.details)
                .filter(|machine| machine.1.setups.is_some())
                .map(|machine| machine.0)
                .join(", ");
            draft.notes.push(format!(
                "setups on {}",
                if draft.setups.is_some() { "every machine" } else { &own }
            ));
        }
        Ok((draft, has_setups))
    }

    fn zero_note(&self, jobs: &[SheetJob]) -> Option<String> {
        let mut offers = jobs.iter().flat_map(|job| &job.steps).flat_map(|step| &step.offers);
        let zero = offers
            .find(|offer| offer.time == Exact::default())
            .filter(|_| self.columns.kind == ProblemKind::FlowShop)?;
        Some(format!(
            "a time of 0, as in row {}, still queues at its machine, and an empty cell skips it",
            zero.line
        ))
    }

    fn notes(&self, draft: &Draft) -> Vec<String> {
        let hidden = &self.layout.grid.hidden;
        let hidden_rows = self
            .layout
            .rows
            .iter()
            .map(|row| row.line)
            .filter(|&line| hidden.has_line(line))
            .collect_vec();
        let listed = |what: &str, is_listed: &dyn Fn(&Column) -> bool| {
            let names = self
                .columns
                .all
                .iter()
                .filter(|column| is_listed(column))
                .map(|column| format!("`{}`", column.name()))
                .join(", ");
            (!names.is_empty()).then(|| format!("{what}: {names}"))
        };
        let notes = [
            listed("columns left out", &|column| column.role == Role::Ignore),
            listed("weights from", &|column| column.role == Role::Weight),
            listed("hidden in the workbook, and read all the same", &|column| {
                column.role != Role::Ignore && hidden.has_column(column.index)
            }),
            (!hidden_rows.is_empty()).then(|| {
                format!(
                    "hidden in the workbook, and planned all the same: {}",
                    lines_in_words(&hidden_rows)
                )
            }),
            (self.columns.has(Role::Weight) && draft.jobs.iter().any(|job| job.weight.is_none()))
                .then(|| "empty weights are 1".into()),
            (self.columns.has(Role::Due) && draft.jobs.iter().any(|job| job.due.is_none()))
                .then(|| "jobs with no due date are never late".into()),
            self.values
                .has_rounded
                .get()
                .then(|| format!("some numbers are rounded to {KEPT_DECIMALS} decimals")),
            self.values
                .unit
                .filter(|_| self.options.time_unit.is_none())
                .map(|unit| format!("times in {unit}")),
        ];
        notes.into_iter().flatten().chain(self.layout.notes.iter().cloned()).collect()
    }

    fn column_table(&self) -> Table {
        let mut table = Table::new(["column", "meaning", "unit", "sample"]);
        for column in &self.columns.all {
            let meaning = match (column.role, column.reason) {
                (Role::Ignore, _) if column.is_open() => "left out: not recognised".into(),
                (Role::Stage, _) if column.heading.is_per_piece => {
                    format!("{}, for each piece", Role::Stage.meaning())
                }
                (role, "") => role.meaning().into(),
                (role, reason) => format!("{}: {reason}", role.meaning()),
            };
            let sample = self.layout.cells(column.index).next().unwrap_or_default();
            let unit = match column.heading.unit.or(self.values.unit) {
                _ if self.values.holds_dates(&self.layout, column) => "date".into(),
                _ if !column.role.is_duration() && !column.role.is_moment() => String::new(),
                _ if values::seconds_of(sample).is_some() => "h:mm".into(),
                unit => unit.map_or("not given".into(), |unit| unit.to_string()),
            };
            table.push(
                [column.name(), meaning, unit, sample.chars().take(LONGEST_SAMPLE).collect()]
                    .map(Into::into),
            );
        }
        table
    }
}
