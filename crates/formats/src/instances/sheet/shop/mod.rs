//! The third step of reading: from tables whose columns have roles to a shop. Nothing here guesses
//! what a column means.

mod assemble;
mod changeovers;
mod jobs;
mod machines;
mod orders;
mod places;
mod remarks;
mod routes;
mod rows;
mod scale;
mod setups;
mod shifts;
mod table;
mod values;
mod work;

use itertools::Itertools;

use self::assemble::{Assembler, twin_warning, zero_note};
use self::jobs::Jobs;
use self::machines::Machines;
use self::scale::Scale;
pub(super) use self::table::{Column, SetupsTable, Table, Tables};
use self::values::Values;
use super::cells::text::Names;
use super::mapping::{Kind, Role};
use crate::Error;
use crate::instances::draft::Draft;
use crate::instances::remarks::{Account, Remarks};
use crate::instances::{Options, Rows};

/// Leaves out the families of jobs that have no setups between them, and warns of that.
fn drop_idle_families(draft: &mut Draft) -> Option<String> {
    if draft.jobs.iter().map(|job| &job.family).all_equal() {
        return None;
    }
    draft.jobs.iter_mut().for_each(|job| job.family = None);
    Some("no setups are given, so the families have no effect; give them with --setups FILE, or in a sheet named Setups".into())
}

pub(super) fn build(tables: &Tables, options: &Options) -> Result<Draft, Error> {
    let lists = tables.setups.iter().filter_map(|setups| setups.list.as_ref());
    tables.plain.iter().chain(lists).try_for_each(Table::check)?;
    let scale = Scale::new(tables, options)?;
    let draft = build_in(&scale, tables, options)?;
    scale.finer(options).map_or(Ok(draft), |finer| build_in(&finer, tables, options))
}

fn build_in(scale: &Scale, tables: &Tables, options: &Options) -> Result<Draft, Error> {
    let names = &mut Names::default();
    let values = |table| Values::new(table, scale, options.decimal);
    let of_jobs = tables.of_jobs().map(values).collect_vec();
    let of_machines = tables.of_kind(Kind::Machines).map(values).collect_vec();
    let mut jobs = Jobs::read(&of_jobs, options.rows == Some(Rows::Machines), names)?;
    let mut machines = Machines::default();
    of_machines.iter().try_for_each(|values| machines.add(values, names))?;
    let machines = (!of_machines.is_empty()).then_some(&machines);
    if !tables.has(Role::Family) && tables.has(Role::Product) {
        changeovers::use_products_as_families(&mut jobs.open, &tables.setups, names);
    }

    let work =
        tables.plain.iter().find(|table| table.kind.holds_work()).unwrap_or(&tables.plain[0]);
    jobs.notes.extend(zero_note(&jobs.open, work));
    jobs.warnings.extend(twin_warning(&jobs.open, work));
    let places =
        jobs.open.iter().map(|job| job.order.spot.sheet).dedup_by(|a, b| std::ptr::eq(*a, *b));
    let place = places.exactly_one().ok().map(|sheet| sheet.place.clone());
    let assembler = Assembler::new(&jobs.open, work, machines, scale, names)?;
    let mut account = Account {
        rows: tables
            .plain
            .iter()
            .map(|table| (table.sheet.name.clone(), table.layout.rows.len()))
            .collect(),
        done_jobs: jobs.done.len(),
        done_operations: jobs.done_operations,
        tells_progress: [Role::Status, Role::DoneQuantity, Role::Remaining]
            .into_iter()
            .any(|role| tables.has(role)),
        running: Vec::new(),
        done: Vec::new(),
        example: assembler.example(&jobs.open[0])?,
    };
    let mut draft = assembler.draft(jobs.open, tables.has(Role::Wait))?;
    draft.notes.append(&mut jobs.notes);
    machines.inspect(|machines| machines.describe(&mut draft));
    for table in &tables.setups {
        let rows = changeovers::add(table, &mut draft, machines, scale, options.decimal, names);
        account
            .rows
            .push((table.sheet.name.clone(), rows.map_err(|error| table.sheet.locate(error))?));
    }
    jobs.warnings
        .extend(tables.setups.is_empty().then(|| drop_idle_families(&mut draft)).flatten());

    draft.notes.extend(changeovers::note(&draft));
    draft.notes.extend(tables.plain.iter().flat_map(remarks::of_table));
    draft.notes.extend(remarks::of_shop(tables, &draft, scale, options));
    draft.remarks = Remarks {
        warnings: jobs.warnings,
        columns: remarks::column_table(of_jobs.iter().chain(&of_machines)),
        time_unit: scale.unit,
        account: Some(account),
        mapping: None,
        place,
    };
    Ok(draft)
}
