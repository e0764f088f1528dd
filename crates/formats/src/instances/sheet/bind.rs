//! Lays a mapping over a book: finds each table and column that it names.

use itertools::Itertools;

use super::cells::text::folded;
use super::cells::words::tokens;
use super::cells::{Book, Layout, Sheet, Source, Word, leave_out_totals};
use super::given::Given;
use super::mapping::{ColumnMap, Kind, Mapping, Role, TableMap};
use super::proposal::defaults::{complete, setup_list};
use super::shop::{Column, SetupsTable, Table, Tables};
use crate::Error;
use crate::instances::Earlier;

/// Columns, each with its place in a layout's `heads`.
type Placed = Vec<(usize, ColumnMap)>;

/// The sheet of a table. A lone file stands for the only table that is missing, since exports often
/// have a date in their names.
pub(super) fn sheet_of<'a>(
    table: &TableMap,
    mapping: &Mapping,
    book: &'a Book,
) -> Result<&'a Sheet, Error> {
    let source = |table: &TableMap| match table.kind {
        Kind::Machines => Source::MachinesFile,
        Kind::Setups => Source::SetupsFile,
        _ => Source::Book,
    };
    let stand_in = || {
        let is_missing = |other: &&TableMap| {
            other.kind != Kind::Ignore && other.query.is_none() && book.find(&other.name).is_none()
        };
        mapping
            .tables
            .iter()
            .filter(is_missing)
            .filter(|other| source(other) == source(table))
            .exactly_one()
            .ok()?;
        let lone =
            book.sheets.iter().filter(|sheet| sheet.source == source(table)).exactly_one().ok()?;
        let is_named = mapping.tables.iter().any(|other| folded(&other.name) == folded(&lone.name));
        (lone.title.is_empty() && !is_named).then_some(lone)
    };
    book.find(&table.name).or_else(stand_in).ok_or_else(|| {
        let Error { cause, fix, .. } = book.lacks(&table.name);
        let flag = match source(table) {
            Source::MachinesFile => " give it with --machines FILE,",
            Source::SetupsFile => " give it with --setups FILE,",
            _ => "",
        };
        Error::new(
            format!("{cause}, which the mapping names"),
            format!("restore the sheet,{flag} or in the mapping {fix}"),
        )
    })
}

fn layout_of<'a>(sheet: &'a Sheet, table: &TableMap, given: &Given) -> Result<Layout<'a>, Error> {
    if sheet.source == Source::Query {
        return Ok(Layout::plain(&sheet.grid));
    }
    let needed = table.columns.iter().flatten().filter(|column| column.role != Role::Ignore);
    let mut names = needed.map(|column| column.name.as_str()).collect_vec();
    let has_all = |layout: &Layout| {
        table.columns.is_some() && names.iter().all(|name| !layout.named(name).is_empty())
    };
    // The header that the proposal saw comes first, so that a saved mapping reads the same rows.
    let mut layout = match Layout::of(&sheet.grid, &given.headings()) {
        Ok(layout) if has_all(&layout) => layout,
        _ => {
            let roles = table.kind.roles().filter(|_| table.columns.is_none());
            names.extend(roles.map(|role| role.name()));
            Layout::of(&sheet.grid, &names)?
        }
    };
    if !matches!(table.kind, Kind::Machines | Kind::Resources | Kind::Setups) {
        leave_out_totals(&mut layout);
    }
    Ok(layout)
}

/// The columns whose headings are roles, with or without a unit.
pub(super) fn by_headings(layout: &Layout, kind: Kind) -> Placed {
    let role_of = |words: String| kind.roles().find(|role| role.name().replace('-', "") == words);
    let column = |(place, head): (usize, &super::cells::Head)| {
        let role = role_of(tokens(&head.heading.text).concat())
            .or_else(|| role_of(head.heading.word.clone()))?;
        let role = if role == Role::Time && head.heading.pieces().is_some() {
            Role::UnitTime
        } else {
            role
        };
        Some((place, ColumnMap::new(&head.name, role)))
    };
    layout.heads.iter().enumerate().filter_map(column).collect()
}

fn place_of(name: &str, layout: &Layout) -> Result<usize, Error> {
    match layout.named(name)[..] {
        [place] => Ok(place),
        [] => Err(Error::new(
            format!("there is no column `{name}`, which the mapping names"),
            format!("restore the heading, or in the mapping name one of {}", layout.listed()),
        )),
        _ => Err(Error::new(
            format!("several columns are headed `{name}`"),
            format!("in the mapping name one of {}", layout.listed()),
        )),
    }
    .map_err(|error| error.at(layout.line))
}

fn by_names(columns: &[ColumnMap], layout: &Layout) -> Result<Placed, Error> {
    // A column that is left out may go without harm.
    let needed = columns
        .iter()
        .filter(|column| column.role != Role::Ignore || layout.named(&column.name).len() == 1);
    let placed: Placed = needed
        .map(|column| Ok::<_, Error>((place_of(&column.name, layout)?, column.clone())))
        .try_collect()?;
    match placed.iter().duplicates_by(|column| column.0).next() {
        Some((_, twice)) => Err(Error::new(
            format!("the mapping names the column `{}` twice", twice.name),
            "keep one",
        )),
        None => Ok(placed),
    }
}

pub(super) struct Binder<'a> {
    /// The flags, if they have yet to be applied. A proposal has them in it.
    pub(super) overrides: Option<&'a Given<'a>>,
    pub(super) given: &'a Given<'a>,
    /// The previous plan, if its export may have had fewer columns than the mapping now meets.
    pub(super) earlier: Option<&'a Earlier>,
    pub(super) warnings: Vec<String>,
    /// The tables whose columns the flags have changed, as they now are.
    pub(super) changed: Vec<TableMap>,
}

impl<'a> Binder<'a> {
    fn apply_flags(&self, placed: &mut Placed, sheet: &Sheet, layout: &Layout, kind: Kind) {
        let Some(given) = self.overrides else { return };
        for (place, role) in given
            .roles(sheet, layout, kind.member().is_some())
            .into_iter()
            .filter(|given| kind.takes(given.1))
        {
            // A flag that repeats the mapping must not take away the column's unit.
            if placed.iter().any(|(own, column)| (*own, column.role) == (place, role)) {
                continue;
            }
            placed.retain(|(own, column)| {
                *own != place && (column.role != role || role.may_repeat())
            });
            placed.push((place, ColumnMap::new(&layout.heads[place].name, role)));
        }
        given.mark_used(sheet, layout);
    }

    /// A planner may add a column that tells what is done on any day after the first. It is taken if
    /// its heading is its role, and named in a warning if it only looks like one.
    fn take_new_progress(
        &mut self,
        placed: &mut Placed,
        sheet: &Sheet,
        layout: &Layout,
        kind: Kind,
    ) {
        let Some(earlier) = self.earlier else { return };
        let plain = by_headings(layout, kind);
        for (place, head) in layout.heads.iter().enumerate() {
            let role = match head.heading.kind {
                Word::Status => Role::Status,
                Word::DoneQuantity => Role::DoneQuantity,
                Word::Remaining => Role::Remaining,
                _ => continue,
            };
            let is_known = earlier.headings.contains(&head.name)
                || placed.iter().any(|(own, column)| *own == place || column.role == role);
            if is_known || !kind.takes(role) {
                continue;
            }
            match plain.iter().find(|(own, column)| (*own, column.role) == (place, role)) {
                Some(column) => placed.push(column.clone()),
                None => self.warnings.push(format!(
                    "{}the plan ignores the new column `{name}`; if it tells what is done, add --column \"{name}={}\"",
                    sheet.place.prefix(),
                    role.name(),
                    name = head.name
                )),
            }
        }
    }

    fn table(
        &mut self,
        sheet: &'a Sheet,
        map: &TableMap,
        layout: Layout<'a>,
        mut placed: Placed,
    ) -> Result<Table<'a>, Error> {
        let before = placed.clone();
        self.apply_flags(&mut placed, sheet, &layout, map.kind);
        self.take_new_progress(&mut placed, sheet, &layout, map.kind);
        if placed != before {
            let columns = placed.iter().sorted_by_key(|column| column.0);
            let columns = Some(columns.map(|column| column.1.clone()).collect());
            self.changed.push(TableMap { columns, ..map.clone() });
        }
        complete(&mut placed, &layout);
        let has_stages = placed.iter().any(|column| column.1.role == Role::Stage);
        let mut columns = Vec::new();
        for (place, head) in layout.heads.iter().enumerate() {
            let own = placed.iter().find(|column| column.0 == place).map(|column| column.1.clone());
            // A new machine of a flow shop, or a misspelt role, would otherwise go unnoticed.
            if own.is_none()
                && (map.columns.is_none() || has_stages)
                && layout.is_numeric(head.index)
            {
                self.warnings.push(format!(
                    "{}the plan ignores `{}`, which has no role in the mapping",
                    sheet.place.prefix(),
                    head.name
                ));
            }
            let reason = own.as_ref().map_or(Some("not in the mapping"), |own| own.remark.reason);
            let own = own.unwrap_or_else(|| ColumnMap::new(&head.name, Role::Ignore));
            let stage = own.stage.as_deref().map(|name| place_of(name, &layout)).transpose()?;
            if let Some(stage) = stage.filter(|&stage| {
                !placed.iter().any(|column| (column.0, column.1.role) == (stage, Role::Stage))
            }) {
                let cause = format!(
                    "`{}` is the setup of `{}`, which is no stage",
                    head.name, layout.heads[stage].name
                );
                return Err(Error::new(
                    cause,
                    "in the mapping, name a column that has the role stage",
                ));
            }
            columns.push(Column {
                index: head.index,
                name: head.name.clone(),
                label: if head.heading.text.is_empty() {
                    head.name.clone()
                } else {
                    head.heading.text.clone()
                },
                role: own.role,
                unit: own.unit,
                pieces: own.pieces(),
                done: own.done,
                open: own.open,
                stage: stage.map(|stage| layout.heads[stage].index),
                reason,
            });
        }
        Ok(Table {
            sheet,
            kind: map.kind,
            layout,
            unit: map.unit,
            rows_are_machines: map.rows_are_machines,
            columns,
        })
    }

    fn add(
        &mut self,
        tables: &mut Tables<'a>,
        sheet: &'a Sheet,
        map: &TableMap,
    ) -> Result<(), Error> {
        let layout = layout_of(sheet, map, self.given);
        let placed = match (&map.columns, &layout) {
            (None, _) if map.kind == Kind::Setups => layout.as_ref().ok().and_then(setup_list),
            (_, Err(error)) => return Err(error.clone()),
            (None, Ok(layout)) => Some(by_headings(layout, map.kind)),
            (Some(columns), Ok(layout)) => Some(by_names(columns, layout)?),
        };
        let table = placed
            .zip(layout.ok())
            .map(|(placed, layout)| self.table(sheet, map, layout, placed))
            .transpose()?;
        match map.kind {
            Kind::Setups => tables.setups.push(SetupsTable { sheet, unit: map.unit, list: table }),
            _ => tables.plain.extend(table),
        }
        Ok(())
    }

    /// Each table comes with its sheet, which for a query is its result.
    pub(super) fn bind(&mut self, sheets: &[(&TableMap, &'a Sheet)]) -> Result<Tables<'a>, Error> {
        let mut tables = Tables::default();
        for (map, sheet) in sheets.iter().sorted_by_key(|(map, _)| map.kind.member().is_some()) {
            self.add(&mut tables, sheet, map).map_err(|error| sheet.locate(error))?;
        }
        if let Some(given) = self.overrides {
            given.check_all_used(tables.plain.iter().map(|table| (table.sheet, &table.layout)))?;
        }
        Ok(tables)
    }
}
