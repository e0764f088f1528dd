//! A database in which a stranger's query can do no harm: it has no files, and limits on time and memory.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode};

use crate::Error;
use crate::input::grid::{Grid, Origin};
use crate::instances::sheet::cells::text::{seconds_of, with_unit};

/// The time that all the queries of a mapping may take together.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The rows of a result, and the bytes of all its cells.
const MOST_ROWS: usize = 1_000_000;
const MOST_BYTES: usize = 128 << 20;
/// The bytes of one value, and of one row of a sheet.
const LONGEST_VALUE: i32 = 1_000_000;
/// The bytes that SQLite may hold.
const MOST_MEMORY: usize = 512 << 20;
/// The instructions that SQLite runs between two looks at the clock.
const STEPS_BETWEEN_CHECKS: i32 = 1000;
/// How often a wait for a query looks whether the user has cancelled it.
const POLL: Duration = Duration::from_millis(20);

/// The columns that a query reads, each as the names of its sheet and itself.
pub(super) type Read = BTreeSet<(String, String)>;

fn too_slow() -> Error {
    Error::new(
        format!("it takes longer than the limit of {} s", TIME_LIMIT.as_secs()),
        "give each join a condition, and each recursion an end",
    )
}

pub(super) fn sql_error(error: rusqlite::Error) -> Error {
    let error_text = match &error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        other => other.to_string(),
    };
    match error.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => too_slow(),
        Some(ErrorCode::OutOfMemory | ErrorCode::TooBig) => Error::new(
            "it needs more memory than the limit allows",
            "select fewer or shorter values",
        ),
        Some(ErrorCode::AuthorizationForStatementDenied) => not_a_select(),
        _ if error == rusqlite::Error::MultipleStatement => not_a_select(),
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
pub(super) fn database() -> rusqlite::Result<Connection> {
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

/// Checks that a query only selects, and finds the columns that it needs.
pub(super) fn columns_read(database: &mut Connection, query: &str) -> Result<Read, Error> {
    let read = allow_only_reading(database).map_err(sql_error)?;
    let is_select = database
        .prepare(query)
        .map(|statement| statement.readonly() && statement.column_count() > 0);
    if !is_select.map_err(sql_error)? {
        return Err(not_a_select());
    }
    database.authorizer(None::<fn(AuthContext) -> Authorization>).map_err(sql_error)?;
    Ok(read.lock().map(|read| read.clone()).unwrap_or_default())
}

/// The result under its headings, which are line 0, so that each row's line is its number.
fn rows(database: &mut Connection, query: &str, end: Instant) -> Result<Grid, Error> {
    allow_only_reading(database).map_err(sql_error)?;
    database
        .progress_handler(STEPS_BETWEEN_CHECKS, Some(move || Instant::now() > end))
        .map_err(sql_error)?;
    let mut statement = database.prepare(query).map_err(sql_error)?;
    let mut grid = Grid::new(Origin::Workbook);
    for (name, number) in statement.column_names().zip(1..) {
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
            return Err(Error::new(cause, "give each join a condition, and each recursion an end"));
        }
    }
    Ok(grid)
}

/// Runs a query until `end` at the latest, and hands the database back with its result.
///
/// SQLite looks at the clock only between instructions, and one call of a function on long texts
/// can take minutes. So the query has a thread of its own, which is left behind if it is late.
pub(super) fn select(
    mut database: Connection,
    query: &str,
    end: Instant,
) -> Result<(Connection, Grid), Error> {
    let (sender, receiver) = mpsc::channel();
    let query = query.to_owned();
    let work =
        move || drop(sender.send(rows(&mut database, &query, end).map(|grid| (database, grid))));
    let failed = |cause: String| Error::new(format!("it could not be run: {cause}"), "try again");
    std::thread::Builder::new().spawn(work).map_err(|error| failed(error.to_string()))?;
    while Instant::now() < end {
        paretolab_archive::cancel::checkpoint();
        match receiver.recv_timeout(POLL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(error) => return Err(failed(error.to_string())),
        }
    }
    Err(too_slow())
}
