//! A table made by an SQL query over the sheets.
//!
//! A mapping may come from a stranger, so the query runs in a database in memory, where it can only
//! read the sheets, and only for so long.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, ErrorCode};

use super::cells::text::{fault, is_blank, seconds_of, starts_with_digit, with_unit};
use super::cells::{Book, Head, Layout, Sheet, leave_out_labelled_totals};
use crate::input::grid::{Cell, Grid, Origin};
use crate::input::number::{Spelling, looks_numeric};
use crate::instances::dates::{DayOrder, is_date, iso_text};
use crate::{DecimalMark, Error};

/// The time that all the queries of a mapping may take together.
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The rows of a result, and the bytes of all its cells.
const MOST_ROWS: usize = 1_000_000;
const MOST_BYTES: usize = 128 << 20;
/// The bytes of one value.
const LONGEST_VALUE: i32 = 100_000;
/// The bytes that SQLite may hold.
const MOST_MEMORY: usize = 1 << 30;
/// The instructions that SQLite runs between two looks at the clock.
const STEPS_BETWEEN_CHECKS: i32 = 1000;
/// A float holds every whole number of this many digits. A longer one is an id, and stays text.
const MOST_DIGITS: usize = 15;

/// The names of a sheet and one of its columns.
type Read = BTreeSet<(String, String)>;

pub(super) struct Queries<'a> {
    book: &'a Book,
    decimal: Option<DecimalMark>,
    time_left: Duration,
    pub(super) warnings: Vec<String>,
    pub(super) sheets_read: Vec<String>,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

fn sql_error(error: rusqlite::Error) -> Error {
    let error_text = match &error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    match error.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => Error::new(
            format!("it takes longer than the limit of {} s", TIME_LIMIT.as_secs()),
            "give each join a condition, and each recursion an end",
        ),
        Some(ErrorCode::OutOfMemory | ErrorCode::TooBig) => Error::new(
            "it needs more memory than the limit allows",
            "select fewer or shorter values",
        ),
        Some(ErrorCode::AuthorizationForStatementDenied) => not_a_select(),
        _ => Error::new(
            error_text,
            "correct the query; put a name that has spaces in double quotes, and a text in single ones",
        ),
    }
}

fn not_a_select() -> Error {
    Error::new("it does more than read the sheets", "write a single SELECT")
}

/// A database with no files, in which `minutes('1:30')` is 90.
fn database() -> rusqlite::Result<Connection> {
    let database = Connection::open_in_memory()?;
    database.execute_batch(&format!(
        "PRAGMA temp_store = MEMORY; PRAGMA hard_heap_limit = {MOST_MEMORY}"
    ))?;
    // Otherwise a misspelt heading in double quotes would be read as a text.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    database.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, LONGEST_VALUE)?;
    database.set_limit(Limit::SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 1000)?;
    database.create_scalar_function("minutes", 1, FunctionFlags::SQLITE_DETERMINISTIC, |call| {
        let ValueRef::Text(text) = call.get_raw(0) else { return call.get::<Option<f64>>(0) };
        let text = String::from_utf8_lossy(text);
        let in_unit = || {
            let (number, unit) = with_unit(&text)?;
            Some(number.parse::<f64>().ok()? * unit.seconds as f64)
        };
        let seconds = seconds_of(&text).map(|seconds| seconds.float()).or_else(in_unit);
        let unreadable =
            || rusqlite::Error::UserFunctionError(format!("`{text}` is no length of time").into());
        seconds.map(|seconds| Some(seconds / 60.0)).ok_or_else(unreadable)
    })?;
    Ok(database)
}

/// Lets statements do nothing but select, and records the columns that they read.
fn allow_only_reading(database: &mut Connection) -> rusqlite::Result<Arc<Mutex<Read>>> {
    let read = Arc::new(Mutex::new(Read::new()));
    let record = Arc::clone(&read);
    database.authorizer(Some(move |context: AuthContext| match context.action {
        AuthAction::Read { table_name, column_name } => {
            let _ =
                record.lock().map(|mut read| read.insert((table_name.into(), column_name.into())));
            Authorization::Allow
        }
        AuthAction::Function { function_name: "load_extension" | "fts3_tokenizer" } => {
            Authorization::Deny
        }
        AuthAction::Select | AuthAction::Recursive | AuthAction::Function { .. } => {
            Authorization::Allow
        }
        _ => Authorization::Deny,
    }))?;
    Ok(read)
}

/// Replaces each of some operators, outside quotes and comments.
fn with_operators(query: &str, replace: impl Fn(char) -> Option<&'static str>) -> String {
    const PAIRS: [(&str, &str); 6] =
        [("'", "'"), ("\"", "\""), ("`", "`"), ("[", "]"), ("--", "\n"), ("/*", "*/")];
    let mut changed = String::new();
    let mut rest = query;
    while let Some(first) = rest.chars().next() {
        let closed = PAIRS.iter().find(|pair| rest.starts_with(pair.0)).map(|(open, close)| {
            rest[open.len()..].find(close).map_or(rest.len(), |end| open.len() + end + close.len())
        });
        let (piece, after) = rest.split_at(closed.unwrap_or(first.len_utf8()));
        changed += replace(first).filter(|_| closed.is_none()).unwrap_or(piece);
        rest = after;
    }
    changed
}

/// What a query sees in a cell. A number with a leading zero is an id, and stays text.
fn value(
    cell: Cell,
    spelling: Spelling,
    day_order: DayOrder,
    column: &str,
) -> Result<Value, Error> {
    let text = cell.text;
    if let Some(error) = fault(text, column) {
        return Err(error);
    } else if is_blank(text) {
        return Ok(Value::Null);
    } else if !starts_with_digit(text) && !is_date(text) {
        return Ok(Value::Text(crate::output::unguard(text).into()));
    }
    let is_id = text.contains(char::is_alphabetic)
        || text
            .strip_prefix('0')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        || (text.len() > MOST_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit()));
    if cell.is_typed || (!is_id && looks_numeric(text)) {
        let number = spelling.float(cell, &|| format!("the cell under `{column}`"))?;
        let is_whole = number.fract() == 0.0 && number.abs() < 1e18;
        return Ok(if is_whole { Value::Integer(number as i64) } else { Value::Real(number) });
    }
    Ok(Value::Text(day_order.read(text).transpose()?.map_or_else(|| text.into(), iso_text)))
}

/// The headings that a query can tell apart, since SQL ignores case.
fn distinct_heads<'a>(layout: &'a Layout) -> Vec<&'a Head> {
    layout.heads.iter().unique_by(|head| head.name.to_ascii_lowercase()).collect()
}

impl<'a> Queries<'a> {
    pub(super) fn new(book: &'a Book, decimal: Option<DecimalMark>) -> Self {
        Self { book, decimal, time_left: TIME_LIMIT, warnings: Vec::new(), sheets_read: Vec::new() }
    }

    /// Runs the query of the table `name`.
    pub(super) fn run(&mut self, name: &str, query: &str) -> Result<Sheet, Error> {
        let mut result = Sheet::of_query(name, Grid::new(Origin::Workbook));
        let in_query = |error| result.locate(error);
        let layouts = self.layouts(query)?;
        let mut database = database().map_err(sql_error).map_err(in_query)?;
        let read = Self::columns_read(&mut database, &layouts, query).map_err(|mut error| {
            let sheets = self.book.sheets.iter().map(|sheet| {
                match layouts.iter().find(|own| own.0.name == sheet.name) {
                    Some((_, layout)) => format!("`{}` ({})", sheet.name, layout.listed()),
                    None => format!("`{}`", sheet.name),
                }
            });
            error.fix += &format!("; the sheets are {}", sheets.into_iter().join(", "));
            in_query(error)
        })?;
        self.sheets_read.extend(read.iter().map(|read| read.0.clone()));
        let computes = with_operators(query, |c| "*/+-".contains(c).then_some("")) != query;
        for (sheet, layout) in &layouts {
            let texts =
                self.fill(&database, sheet, layout, &read).map_err(|error| sheet.locate(error))?;
            let texts = texts
                .into_iter()
                .filter(|_| computes && !query.to_lowercase().contains("minutes("));
            self.warnings.extend(texts.map(|(column, text)| {
                format!("the query for table `{name}` reads `{column}`, where `{text}` is text, and counts as its first digits or as 0 in a sum; minutes(…) reads a length of time")
            }));
        }
        allow_only_reading(&mut database).map_err(sql_error).map_err(in_query)?;
        let grid = self.select(&mut database, query).map_err(in_query)?;
        let exact = with_operators(query, |c| (c == '/').then_some("*1.0/"));
        let cells = |grid: &Grid| {
            grid.rows().skip(1).flat_map(|row| row.filled()).map(|cell| cell.1).join("\t")
        };
        if exact != query
            && self.select(&mut database, &exact).is_ok_and(|other| cells(&other) != cells(&grid))
        {
            self.warnings.push(format!(
                "the query for table `{name}` divides whole numbers, which drops the remainder; to keep it, write / 60.0 or * 1.0 /"
            ));
        }
        result.grid = grid;
        Ok(result)
    }

    /// The sheets whose names occur in a query.
    fn layouts(&self, query: &str) -> Result<Vec<(&'a Sheet, Layout<'a>)>, Error> {
        let lower = query.to_lowercase().replace("\"\"", "\"");
        let words =
            query.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
        let words = words.chain(query.split(['"', '`', '[', ']'])).collect_vec();
        let mut layouts = Vec::new();
        for sheet in
            self.book.sheets.iter().filter(|sheet| lower.contains(&sheet.name.to_lowercase()))
        {
            // A row of data may have more of the query's words than the header has, so those come second.
            let plain = Layout::of(&sheet.grid, &[]);
            let is_known = |layout: &Layout| {
                layout.heads.iter().any(|head| lower.contains(&head.name.to_lowercase()))
            };
            let found = if plain.as_ref().is_ok_and(is_known) {
                plain
            } else {
                Layout::of(&sheet.grid, &words).or(plain)
            };
            let mut layout = found.map_err(|error| sheet.locate(error))?;
            leave_out_labelled_totals(&mut layout);
            layouts.push((sheet, layout));
        }
        Ok(layouts)
    }

    /// Makes an empty table for each sheet, and finds the columns that the query needs.
    fn columns_read(
        database: &mut Connection,
        layouts: &[(&Sheet, Layout)],
        query: &str,
    ) -> Result<Read, Error> {
        for (sheet, layout) in layouts {
            let columns = distinct_heads(layout).iter().map(|head| quoted(&head.name)).join(", ");
            database
                .execute(&format!("CREATE TABLE {} ({columns})", quoted(&sheet.name)), [])
                .map_err(sql_error)?;
        }
        let read = allow_only_reading(database).map_err(sql_error)?;
        let statement = database.prepare(query).map_err(|error| match error {
            rusqlite::Error::MultipleStatement => not_a_select(),
            other => sql_error(other),
        })?;
        if !statement.readonly() || statement.column_count() == 0 {
            return Err(not_a_select());
        }
        drop(statement);
        database.authorizer(None::<fn(AuthContext) -> Authorization>).map_err(sql_error)?;
        Ok(read.lock().map(|read| read.clone()).unwrap_or_default())
    }

    /// Copies a sheet into its table. Returns the columns that are read and hold lengths of time, or
    /// text among numbers, each with such a cell.
    fn fill(
        &self,
        database: &Connection,
        sheet: &Sheet,
        layout: &Layout,
        read: &Read,
    ) -> Result<Vec<(String, String)>, Error> {
        let heads = distinct_heads(layout);
        let is_read = heads
            .iter()
            .map(|head| read.contains(&(sheet.name.clone(), head.name.clone())))
            .collect_vec();
        let cells =
            || layout.rows.iter().flat_map(|row| heads.iter().map(|head| row.cell(head.index)));
        let spelling = Spelling::of(cells(), layout.grid.origin, self.decimal);
        let day_order = DayOrder::default()
            .learn(cells().map(|cell| cell.text).filter(|text| starts_with_digit(text)));
        let insert = format!(
            "INSERT INTO {} VALUES ({})",
            quoted(&sheet.name),
            heads.iter().map(|_| "?").join(",")
        );
        let transaction = database.unchecked_transaction().map_err(sql_error)?;
        let mut insert = transaction.prepare(&insert).map_err(sql_error)?;
        for row in &layout.rows {
            // SQLite does not report the columns of `USING`, so all are copied, but only a read one can be at fault.
            let each = |(head, &is_read): (&&Head, &bool)| match value(
                row.cell(head.index),
                spelling,
                day_order,
                &head.name,
            ) {
                Err(_) if !is_read => Ok(Value::Text(row.text(head.index).into())),
                value => value.map_err(|error| error.at(row.line)),
            };
            let values: Vec<Value> = heads.iter().zip(&is_read).map(each).try_collect()?;
            insert
                .execute(rusqlite::params_from_iter(values))
                .map_err(|error| sql_error(error).at(row.line))?;
        }
        drop(insert);
        transaction.commit().map_err(sql_error)?;
        let odd_text = |head: &&Head| {
            let are_numbers = layout.is_mostly(head.index, looks_numeric);
            let is_odd = |text: &&str| {
                seconds_of(text).is_some()
                    || with_unit(text).is_some()
                    || (are_numbers && !looks_numeric(text))
            };
            Some((head.name.clone(), layout.cells(head.index).find(is_odd)?.into()))
        };
        Ok(heads
            .iter()
            .zip(is_read)
            .filter(|head| head.1)
            .filter_map(|head| odd_text(head.0))
            .collect())
    }

    /// The result under its headings, which are line 0, so that each row's line is its number.
    fn select(&mut self, database: &mut Connection, query: &str) -> Result<Grid, Error> {
        let end = Instant::now() + self.time_left;
        database
            .progress_handler(STEPS_BETWEEN_CHECKS, Some(move || Instant::now() > end))
            .map_err(sql_error)?;
        let mut statement = database.prepare(query).map_err(sql_error)?;
        let mut grid = Grid::new(Origin::Workbook);
        for (name, number) in statement.column_names().into_iter().zip(1..) {
            grid.push_cell(
                &if name.trim().is_empty() { format!("column {number}") } else { name.into() },
                false,
            );
        }
        grid.end_row(0);
        let width = statement.column_count();
        let mut rows = statement.query([]).map_err(sql_error)?;
        let mut bytes = 0;
        for line in 1.. {
            let Some(row) = rows.next().map_err(sql_error)? else { break };
            for column in 0..width {
                let (text, is_number) = match row.get_ref(column).map_err(sql_error)? {
                    ValueRef::Null => (String::new(), false),
                    ValueRef::Integer(number) => (number.to_string(), true),
                    ValueRef::Real(number) => (number.to_string(), true),
                    ValueRef::Text(text) | ValueRef::Blob(text) => {
                        (String::from_utf8_lossy(text).into(), false)
                    }
                };
                bytes += text.len() + size_of::<usize>();
                grid.push_cell(&text, is_number);
            }
            grid.end_row(line);
            if line > MOST_ROWS || bytes > MOST_BYTES {
                let cause = format!(
                    "the result is beyond the limit of {MOST_ROWS} rows and {} MiB",
                    MOST_BYTES >> 20
                );
                return Err(Error::new(
                    cause,
                    "give each join a condition, and each recursion an end",
                ));
            }
        }
        self.time_left = end.saturating_duration_since(Instant::now());
        Ok(grid)
    }
}
