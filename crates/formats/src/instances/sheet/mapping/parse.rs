//! From a mapping's TOML to its data.

use std::path::Path;
use std::str::FromStr;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Basis, ColumnMap, Kind, Mapping, OPEN, Role, TableMap, VERSION};
use crate::input::number::Exact;
use crate::instances::{Rows, TimeUnit};
use crate::{Error, read_text};

/// Bytes in a mapping.
const LARGEST: usize = 1 << 20;
/// Tables in a mapping, each of which may run a query.
const MOST_TABLES: usize = 300;

#[derive(Deserialize)]
struct Versioned {
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u64,
    tables: IndexMap<String, Table>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    kind: Spanned<String>,
    unit: Option<Spanned<String>>,
    query: Option<String>,
    rows: Option<Spanned<String>>,
    columns: Option<IndexMap<String, Spanned<Value>>>,
}

fn line_at(text: &str, byte: usize) -> usize {
    text.bytes().take(byte).filter(|&byte| byte == b'\n').count() + 1
}

fn unanswered(what: String, choices: String) -> Error {
    Error::new(
        format!("the question about {what} is still open"),
        format!("replace \"{OPEN}\" with one of {choices}"),
    )
}

fn role(name: &str, value: Option<&Value>, kind: Kind) -> Result<Role, Error> {
    let text = value.and_then(Value::as_str).unwrap_or_default();
    if text == OPEN {
        return Err(unanswered(format!("column `{name}`"), kind.role_names()));
    }
    Role::named(&text.to_lowercase()).filter(|&role| kind.takes(role)).ok_or_else(|| {
        let cause = match text {
            "" => format!("column `{name}` has no role"),
            _ => format!("column `{name}` cannot be `{text}` in a table of {}", kind.name()),
        };
        Error::new(cause, format!("use one of {}", kind.role_names()))
    })
}

fn basis(value: &Value) -> Option<Basis> {
    let pieces = match value {
        Value::String(word) if word == "job" => return Some(Basis::Job),
        Value::Integer(pieces) => Exact::whole(*pieces),
        Value::Float(pieces) if *pieces < 1e18 => Exact::from_decimal(&pieces.to_string())?,
        _ => return None,
    };
    (pieces > Exact::default()).then_some(Basis::Pieces(pieces))
}

fn words(value: &Value) -> Option<Vec<String>> {
    let word = |value: &Value| match value {
        Value::String(word) => Some(word.clone()),
        Value::Integer(_) | Value::Boolean(_) => Some(value.to_string()),
        _ => None,
    };
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(word).collect()
}

fn column(name: &str, value: &Value, kind: Kind) -> Result<ColumnMap, Error> {
    let Some(keys) = value.as_table() else {
        return Ok(ColumnMap::new(name, role(name, Some(value), kind)?));
    };
    let role = role(name, keys.get("role"), kind)?;
    let mut column = ColumnMap::new(name, role);
    for (key, value) in keys {
        let wrong = |form: &str| {
            Error::new(format!("column `{name}` has {key} = {value}"), format!("write {form}"))
        };
        match (key.as_str(), role) {
            ("role", _) | (_, Role::Ignore) => {}
            ("unit", _) if role.takes_unit() => {
                column.unit =
                    Some(value.as_str().ok_or_else(|| wrong("unit = \"hours\""))?.parse()?)
            }
            ("per", Role::UnitTime | Role::Stage) => {
                let per = basis(value).filter(|&per| per != Basis::Job || role == Role::Stage);
                column.per = Some(per.ok_or_else(|| wrong("a number of pieces, as per = 1000"))?)
            }
            ("done", Role::Status) => {
                column.done =
                    Some(words(value).ok_or_else(|| wrong("done = [\"TECO\", \"CLSD\"]"))?)
            }
            ("open", Role::Status) => {
                column.open = words(value).ok_or_else(|| wrong("open = [\"REL\"]"))?
            }
            ("stage", Role::Setup) => {
                column.stage = Some(value.as_str().ok_or_else(|| wrong("stage = \"Cut\""))?.into())
            }
            _ => {
                return Err(Error::new(
                    format!(
                        "column `{name}` has the key `{key}`, which the role {} does not take",
                        role.name()
                    ),
                    "remove it; `unit` goes with times, `per` with unit-time and stage, `done` and `open` with status, and `stage` with setup",
                ));
            }
        }
    }
    Ok(column)
}

fn table(name: String, table: Table, text: &str) -> Result<TableMap, Error> {
    let line = |span: std::ops::Range<usize>| line_at(text, span.start);
    let word = table.kind.get_ref();
    let kind = Kind::named(&word.trim().to_lowercase()).ok_or_else(|| {
        match word.as_str() {
            OPEN => unanswered(format!("table `{name}`"), Kind::all_names()),
            _ => Error::new(
                format!("table `{name}` cannot be of the kind `{word}`"),
                format!("use one of {}", Kind::all_names()),
            ),
        }
        .at(line(table.kind.span()))
    })?;
    let mut map = TableMap::new(&name, kind);
    if kind == Kind::Ignore {
        return Ok(map);
    }
    let unit = |unit: Spanned<String>| {
        TimeUnit::from_str(unit.get_ref()).map_err(|error| error.at(line(unit.span())))
    };
    map.unit = table.unit.map(unit).transpose()?;
    map.query = table.query;
    if let Some(rows) = table.rows {
        map.rows_are_machines = Rows::from_str(rows.get_ref())
            .map_err(|error| error.at(line(rows.span())))?
            == Rows::Machines;
    }
    let each = |(name, value): (String, Spanned<Value>)| {
        column(&name, value.get_ref(), kind).map_err(|error| error.at(line(value.span())))
    };
    map.columns = table.columns.map(|all| all.into_iter().map(each).try_collect()).transpose()?;
    Ok(map)
}

fn unreadable(error: &toml::de::Error, text: &str) -> Error {
    let line = error.span().map(|span| line_at(text, span.start));
    // Text that is copied from a page or a letter has these, and they look like the right ones.
    let fix = match line.and_then(|line| text.lines().nth(line - 1)) {
        Some(own) if own.contains('\u{a0}') => "the line has a no-break space; type a plain one",
        Some(own) if own.contains(['“', '”', '„']) => {
            "the line has curly quotes; type straight ones"
        }
        _ => "correct it; --save-mapping FILE writes one to start from",
    };
    Error { line, ..Error::new(format!("the mapping cannot be read: {}", error.message()), fix) }
}

impl FromStr for Mapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unreadable = |error| unreadable(&error, text);
        match toml::from_str::<Versioned>(text).map_err(unreadable)?.version {
            Some(VERSION) => {}
            Some(newer) if newer > VERSION => return Err(Error::newer(newer, VERSION)),
            _ => {
                let fix = format!("begin it with the line version = {VERSION}");
                return Err(Error::new("the mapping has no version", fix).at(1));
            }
        }
        let file: File = toml::from_str(text).map_err(unreadable)?;
        Error::check_limit("tables", file.tables.len(), MOST_TABLES)?;
        let tables = file.tables.into_iter().map(|(name, raw)| table(name, raw, text));
        Ok(Self { tables: tables.try_collect()?, text: Some(text.into()), file: None })
    }
}

impl Mapping {
    /// Reads a mapping file.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mapping = read_text(path, LARGEST)?.parse().map_err(|error: Error| error.in_file(path));
        Ok(Self { file: Some(path.into()), ..mapping? })
    }
}
