//! The third step of reading: from tables whose columns have roles to a shop. Nothing here guesses
//! what a column means.

mod assemble;
mod changeovers;
mod crews;
mod jobs;
mod machines;
mod orders;
mod places;
mod remarks;
mod routes;
mod rows;
mod rules;
mod scale;
mod setups;
mod shifts;
mod table;
mod values;
mod work;

use itertools::Itertools;

use self::assemble::{Assembler, twin_warning, zero_note};
use self::crews::Crews;
use self::jobs::Jobs;
use self::machines::Machines;
use self::scale::Scale;
pub(super) use self::table::{Column, SetupsTable, Table, Tables};
use self::values::Values;
use super::cells::text::Names;
use super::mapping::{Kind, Role};
use crate::Error;
use crate::instances::Options;
use crate::instances::draft::Draft;
use crate::instances::remarks::{Account, Remarks};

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

fn account(tables: &Tables, jobs: &Jobs, example: Vec<String>) -> Account {
    let progress = [Role::Status, Role::DoneQuantity, Role::Remaining];
    let running = jobs.open.iter().filter(|job| job.route.is_running);
    let done_jobs = jobs.done.iter().map(|job| (job.clone(), String::new()));
    Account {
        rows: tables
            .plain
            .iter()
            .map(|table| (table.sheet.name.clone(), table.layout.rows.len()))
            .collect(),
        done_jobs: jobs.done.len(),
        done_operations: jobs.done_operations.len(),
        tells_progress: progress.into_iter().any(|role| tables.has(role)),
        running: running
            .map(|job| (job.order.job.name.clone(), job.route.steps[0].name.clone()))
            .collect(),
        done: jobs.done_operations.iter().cloned().chain(done_jobs).collect(),
        example,
    }
}

fn build_in(scale: &Scale, tables: &Tables, options: &Options) -> Result<Draft, Error> {
    let names = &mut Names::default();
    let values = |table| Values::new(table, scale, options.decimal);
    let of_jobs = tables.of_jobs().map(values).collect_vec();
    let [of_machines, of_resources] = [Kind::Machines, Kind::Resources]
        .map(|kind| tables.of_kind(kind).map(values).collect_vec());
    let mut jobs = Jobs::read(&of_jobs, names)?;
    let (machines, resources) =
        (Machines::read(&of_machines, names)?, Machines::read(&of_resources, names)?);
    let machines = machines.as_ref();
    if resources.is_some() && !tables.has(Role::Resource) {
        jobs.warnings.push(
            "no column of the work has the role resource, so the resources have no effect".into(),
        );
    }
    let crews = Crews::new(tables.of_jobs(), resources.iter().chain(machines).collect());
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
    let assembler = Assembler::new(&jobs.open, work, machines, crews, scale, names)?;
    let mut account = account(tables, &jobs, assembler.example(&jobs.open[0])?);
    let mut draft = assembler.draft(jobs.open, tables.has(Role::Wait), names)?;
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
        columns: remarks::column_table(of_jobs.iter().chain(&of_machines).chain(&of_resources)),
        time_unit: scale.unit,
        account: Some(account),
        mapping: None,
        past_deadlines: Vec::new(),
        place,
    };
    Ok(draft)
}
