//! A planner's sheets, read in three steps: from [`cells`] to a [`mapping`] by a [`proposal`] or by
//! the user's own file, and from the mapping to the [`shop`].

mod bind;
mod cells;
mod correction;
mod given;
mod mapping;
mod proposal;
mod query;
mod shop;
mod survey;

use std::path::Path;

use itertools::Itertools;

use self::bind::{Binder, sheet_of};
pub(super) use self::cells::{Book, Place, has_header};
use self::cells::{Sheet, Source};
pub use self::correction::Correction;
use self::given::Given;
pub use self::mapping::{ColumnRole, Mapping};
use self::mapping::{Kind, TableMap};
use self::proposal::Proposal;
use self::query::Queries;
pub(super) use self::survey::survey;
use super::draft::Draft;
use super::{Options, Rows};
use crate::Error;
use crate::input::questions::ask;

/// The flags that add a file's sheets to the book.
fn extra_files(options: &Options) -> impl Iterator<Item = (&Path, Source, Kind)> {
    let files = [
        (&options.machines, Source::MachinesFile, Kind::Machines),
        (&options.setups, Source::SetupsFile, Kind::Setups),
    ];
    files.into_iter().filter_map(|(file, source, kind)| Some((file.as_deref()?, source, kind)))
}

/// The user's mapping if there is one, or else a proposal. Files that flags name are added to the book.
fn mapping_for(path: &Path, book: &mut Book, options: &Options) -> Result<Proposal, Error> {
    for (file, source, _) in extra_files(options) {
        book.add_file(file, source)?;
    }
    let mut proposal = match &options.mapping {
        None => match proposal::propose(path, book, options) {
            // The corrections can make a whole mapping where the headings tell nothing.
            Err(_) if !options.corrections.is_empty() => Proposal::default(),
            proposed => proposed?,
        },
        Some(mapping) => with_extra_files(path, book, mapping, options)?,
    };
    for correction in &options.corrections {
        correction.apply(&mut proposal, book)?;
    }
    let work = proposal
        .mapping
        .tables
        .iter_mut()
        .filter(|table| table.kind.holds_work() && !table.rows_are_machines);
    for table in work.filter(|_| options.rows == Some(Rows::Machines)) {
        table.rows_are_machines = true;
        proposal.mapping.text = None;
    }
    Ok(proposal)
}

/// A user's mapping, with tables for the files that flags name and it does not.
fn with_extra_files(
    path: &Path,
    book: &Book,
    mapping: &Mapping,
    options: &Options,
) -> Result<Proposal, Error> {
    let is_mapped = |choice: &&String| {
        let mut read = mapping.tables.iter().filter(|table| table.kind != Kind::Ignore);
        book.find(choice).is_some_and(|chosen| {
            read.any(|table| book.find(&table.name).is_some_and(|own| own.name == chosen.name))
        })
    };
    if let Some(choice) = book.choice.as_ref().filter(|choice| !is_mapped(choice)) {
        let cause = format!("`#{choice}` chooses a sheet, and so does the mapping");
        return Err(Error::new(cause, "name the sheet in the mapping only"));
    }
    let mut whole = Proposal { mapping: mapping.clone(), ..Proposal::default() };
    for (_, source, kind) in extra_files(options) {
        let is_from_file = |table: &TableMap| {
            table.query.is_none()
                && sheet_of(table, mapping, book).is_ok_and(|sheet| sheet.source == source)
        };
        let is_queried = |sheet: &Sheet| {
            let queries = mapping.tables.iter().filter_map(|table| table.query.as_ref());
            sheet.source == source
                && queries
                    .into_iter()
                    .any(|query| query.to_lowercase().contains(&sheet.name.to_lowercase()))
        };
        if !mapping.tables.iter().any(is_from_file) && !book.sheets.iter().any(is_queried) {
            let mut more = proposal::propose_for_file(path, book, options, source)?;
            whole.mapping.text = None;
            whole.mapping.tables.retain(|table| table.kind != kind);
            whole.mapping.tables.append(&mut more.mapping.tables);
            whole.questions.append(&mut more.questions);
            whole.warnings.append(&mut more.warnings);
        }
    }
    Ok(whole)
}

/// The mapping with the `changed` tables in place of its own, so that it needs no flag for them.
fn amended(mapping: &Mapping, changed: Vec<TableMap>) -> Mapping {
    let mut mapping = mapping.clone();
    for table in changed {
        if let Some(own) = mapping.tables.iter_mut().find(|own| own.name == table.name) {
            *own = table;
            mapping.text = None;
        }
    }
    mapping
}

/// Says which sheets were read, where that is not all of one.
fn sheets_note(book: &Book, tables: &[(&TableMap, &Sheet)], queried: &[String]) -> Option<String> {
    let is_read = |sheet: &&Sheet| {
        queried.contains(&sheet.name) || tables.iter().any(|table| std::ptr::eq(table.1, *sheet))
    };
    let own = book.sheets.iter().filter(|sheet| sheet.source == Source::Book);
    let unread = own
        .clone()
        .filter(|sheet| !is_read(sheet))
        .map(|sheet| format!("`{}`", sheet.name))
        .join(", ");
    let read = tables
        .iter()
        .map(|(map, sheet)| format!("`{}` as {}", sheet.name, map.kind.name()))
        .join(", ");
    let unread = if unread.is_empty() { unread } else { format!(", left out {unread}") };
    let has_stand_in =
        tables.iter().any(|(map, sheet)| !map.name.eq_ignore_ascii_case(&sheet.name));
    (own.count() > 1 || has_stand_in).then(|| format!("read {read}{unread}"))
}

/// An error that comes after the proposal carries it, for the user to correct.
pub(super) fn read(path: &Path, mut book: Book, options: &Options) -> Result<Draft, Error> {
    let proposal = mapping_for(path, &mut book, options)?;
    let is_guessed = options.mapping.is_none() || !proposal.questions.is_empty();
    obey(&proposal, &book, options).map_err(|error| Error {
        proposal: is_guessed.then(|| proposal.mapping.to_toml(options).into()),
        ..error
    })
}

fn obey(proposal: &Proposal, book: &Book, options: &Options) -> Result<Draft, Error> {
    let Proposal { mapping, questions, warnings } = proposal;
    ask(questions).map_err(|mut error| {
        error.fix += ", or answer them once in the file that --save-mapping FILE writes, and use that with --mapping FILE";
        error
    })?;
    let given = Given::new(book, options)?;
    let (ignored, maps): (Vec<_>, Vec<_>) = mapping
        .tables
        .iter()
        .filter(|table| table.kind != Kind::Ignore)
        .partition(|table| book.find(&table.name).is_some_and(|sheet| given.ignores(sheet)));
    let mut queries = Queries::new(book, options.decimal);
    let result =
        |map: &&TableMap| map.query.as_ref().map(|query| queries.run(&map.name, query)).transpose();
    let results: Vec<Option<Sheet>> = maps.iter().map(result).try_collect()?;
    let mut sheets = Vec::new();
    for (&map, result) in maps.iter().zip(&results) {
        sheets.push((map, result.as_ref().map_or_else(|| sheet_of(map, mapping, book), Ok)?));
    }
    let mut binder = Binder {
        overrides: options.mapping.is_some().then_some(&given),
        given: &given,
        earlier: options.earlier.as_ref().filter(|_| options.mapping.is_some()),
        warnings: Vec::new(),
        changed: ignored.iter().map(|table| TableMap::new(&table.name, Kind::Ignore)).collect(),
    };
    let mut draft = shop::build(&binder.bind(&sheets)?, options)?;
    draft.notes.extend(sheets_note(book, &sheets, &queries.sheets_read));
    draft.notes.append(&mut queries.notes);
    let warnings = warnings.iter().cloned().chain(queries.warnings).chain(binder.warnings);
    draft.remarks.warnings.splice(..0, warnings);
    draft.remarks.mapping = Some(amended(mapping, binder.changed).to_toml(options));
    Ok(draft)
}
