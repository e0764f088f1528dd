//! What a user sees of a sheet beyond its values, which the workbook library does not tell.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::Error;
use crate::input::grid::Hidden;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

/// The built-in number formats that show a time of day.
const FORMATS_WITH_TIME: [&str; 8] = ["18", "19", "20", "21", "22", "45", "46", "47"];

#[derive(Default)]
pub(super) struct Looks {
    pub(super) merged: Vec<[Place; 2]>,
    pub(super) hidden: Hidden,
    pub(super) uncomputed: HashSet<Place>,
    /// Cells whose format shows the time of day, so that midnight is a time.
    pub(super) with_time: HashSet<Place>,
    pub(super) counts_from_1904: bool,
}

/// Whether a number format has a code for hours, outside its quoted, escaped and bracketed parts.
fn shows_hours(format: &str) -> bool {
    let mut letters = format.chars();
    while let Some(letter) = letters.next() {
        match letter {
            'h' | 'H' => return true,
            '\\' | '_' | '*' => drop(letters.next()),
            '"' => drop(letters.find(|&end| end == '"')),
            '[' => drop(letters.find(|&end| end == ']')),
            _ => {}
        }
    }
    false
}

enum Piece<'a> {
    /// With its name, less any prefix.
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

fn text(bytes: &(impl AsRef<[u8]> + ?Sized)) -> &str {
    str::from_utf8(bytes.as_ref()).unwrap_or_default()
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .attributes()
        .with_checks(false)
        .flatten()
        .find(|found| local(text(found.key.into_inner())) == name)?;
    Some(quick_xml::escape::unescape(text(&*found.value)).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok().filter(|&count| count > 0)
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}

/// A part that is missing has no pieces.
fn walk(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    part: &str,
    mut visit: impl FnMut(Piece),
) -> Result<(), Error> {
    let mut bytes = Vec::new();
    if let Ok(mut file) = archive.by_name(part) {
        file.read_to_end(&mut bytes).map_err(damaged)?;
    }
    let mut reader = quick_xml::Reader::from_reader(&bytes[..]);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => visit(Piece::Open(local(text(tag.name().into_inner())), &tag)),
            Event::End(tag) => visit(Piece::Close(local(text(tag.name().into_inner())))),
            Event::Text(words) => visit(Piece::Text(text(&*words))),
            _ => {}
        }
    }
}

/// Of a name such as `C12`.
fn place(name: &str) -> Option<Place> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.bytes().filter(u8::is_ascii_uppercase).try_fold(0u32, |sum, letter| {
        sum.checked_mul(26)?.checked_add(u32::from(letter - b'A') + 1)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

pub(super) struct XlsxParts<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// By the sheet's name.
    parts: HashMap<String, String>,
    /// By style.
    shows_time: Vec<bool>,
    /// Programs that cannot compute ask for it on opening, and store 0 or nothing.
    awaits_computing: bool,
    counts_from_1904: bool,
}

impl<'a> XlsxParts<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut targets = HashMap::new();
        walk(&mut archive, "xl/_rels/workbook.xml.rels", |piece| {
            if let Piece::Open("Relationship", tag) = piece {
                targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
            }
        })?;
        let mut parts = HashMap::new();
        let [mut awaits_computing, mut counts_from_1904] = [false; 2];
        walk(&mut archive, "xl/workbook.xml", |piece| match piece {
            Piece::Open("sheet", tag) => {
                let target = attribute(tag, "id").and_then(|id| targets.get(&id));
                let part = target.map(|target| {
                    target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from)
                });
                parts.extend(attribute(tag, "name").zip(part));
            }
            Piece::Open("workbookPr", tag) => counts_from_1904 |= is_set(tag, "date1904"),
            Piece::Open("calcPr", tag) => awaits_computing = is_set(tag, "fullCalcOnLoad"),
            _ => {}
        })?;
        let mut with_time: HashSet<String> = FORMATS_WITH_TIME.map(String::from).into();
        let mut shows_time = Vec::new();
        walk(&mut archive, "xl/styles.xml", |piece| match piece {
            Piece::Open("numFmt", tag)
                if attribute(tag, "formatCode").is_some_and(|code| shows_hours(&code)) =>
            {
                with_time.extend(attribute(tag, "numFmtId"))
            }
            Piece::Open("cellXfs", _) => shows_time.clear(),
            Piece::Open("xf", tag) => shows_time
                .push(attribute(tag, "numFmtId").is_some_and(|id| with_time.contains(&id))),
            _ => {}
        })?;
        Ok(Self { archive, parts, shows_time, awaits_computing, counts_from_1904 })
    }

    pub(super) fn looks(&mut self, sheet: &str) -> Result<Looks, Error> {
        let mut looks = Looks { counts_from_1904: self.counts_from_1904, ..Looks::default() };
        let mut at: Place = (u32::MAX, u32::MAX);
        let [mut has_formula, mut has_value, mut is_in_value] = [false; 3];
        walk(&mut self.archive, self.parts.get(sheet).map_or("", String::as_str), |piece| {
            match piece {
                Piece::Open("row", tag) => {
                    at = (count(tag, "r").map_or(at.0.wrapping_add(1), |row| row - 1), u32::MAX);
                    looks
                        .hidden
                        .rows
                        .extend(is_set(tag, "hidden").then_some(at.0..at.0.saturating_add(1)));
                }
                Piece::Open("col", tag) if is_set(tag, "hidden") => looks.hidden.columns.extend(
                    count(tag, "min").zip(count(tag, "max")).map(|(first, last)| first - 1..last),
                ),
                Piece::Open("c", tag) => {
                    at = attribute(tag, "r")
                        .and_then(|name| place(&name))
                        .unwrap_or((at.0, at.1.wrapping_add(1)));
                    has_formula = false;
                    // A computed text may be empty.
                    has_value = attribute(tag, "t").is_some_and(|kind| {
                        kind == "inlineStr" || (kind == "str" && !self.awaits_computing)
                    });
                    if count(tag, "s")
                        .is_some_and(|style| self.shows_time.get(style as usize) == Some(&true))
                    {
                        looks.with_time.insert(at);
                    }
                }
                Piece::Open("f", _) => has_formula = true,
                Piece::Open("v", _) => is_in_value = true,
                Piece::Text(value) if is_in_value => {
                    has_value |= !(self.awaits_computing && value == "0")
                }
                Piece::Close("v") => is_in_value = false,
                Piece::Close("c") if has_formula && !has_value => drop(looks.uncomputed.insert(at)),
                Piece::Open("mergeCell", tag) => {
                    let corners = |range: String| {
                        range
                            .split_once(':')
                            .and_then(|(first, last)| Some([place(first)?, place(last)?]))
                    };
                    looks.merged.extend(attribute(tag, "ref").and_then(corners));
                }
                _ => {}
            }
        })?;
        Ok(looks)
    }
}

/// By the sheet's name.
pub(super) fn of_ods(bytes: &[u8]) -> Result<HashMap<String, Looks>, Error> {
    let mut sheets: Vec<(String, Looks)> = Vec::new();
    let mut rows = 0..0;
    let mut columns = 0..0;
    let mut counts_from_1904 = false;
    walk(&mut ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, "content.xml", |piece| {
        let Piece::Open(name, tag) = piece else { return };
        let next = |end: u32, key: &str| end..end.saturating_add(count(tag, key).unwrap_or(1));
        let is_hidden = || attribute(tag, "visibility").is_some_and(|state| state != "visible");
        match (name, sheets.last_mut()) {
            ("null-date", _) => {
                counts_from_1904 =
                    attribute(tag, "date-value").is_some_and(|date| date.starts_with("1904"))
            }
            ("table", _) => {
                let looks = Looks { counts_from_1904, ..Looks::default() };
                sheets.push((attribute(tag, "name").unwrap_or_default(), looks));
                (rows, columns) = (0..0, 0..0);
            }
            ("table-column", Some((_, looks))) => {
                columns = next(columns.end, "number-columns-repeated");
                looks.hidden.columns.extend(is_hidden().then(|| columns.clone()));
            }
            ("table-row", Some((_, looks))) => {
                (rows, columns) = (next(rows.end, "number-rows-repeated"), 0..0);
                looks.hidden.rows.extend(is_hidden().then(|| rows.clone()));
            }
            ("table-cell" | "covered-table-cell", Some((_, looks))) => {
                columns = next(columns.end, "number-columns-repeated");
                let first = (rows.start, columns.start);
                let last = (
                    next(first.0, "number-rows-spanned").end - 1,
                    next(first.1, "number-columns-spanned").end - 1,
                );
                looks.merged.extend((last != first).then_some([first, last]));
                looks.uncomputed.extend(
                    (attribute(tag, "formula").is_some() && attribute(tag, "value-type").is_none())
                        .then_some(first),
                );
            }
            _ => {}
        }
    })?;
    Ok(sheets.into_iter().collect())
}
