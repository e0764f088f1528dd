//! One file of fronts, whose form is told from its content.

use std::io::Read;
use std::path::Path;

use super::{Input, Options, arrays, binary, coco, ioh, json, moea, point_sets, table};
use crate::input::Content;
use crate::input::compression::unpack;
use crate::input::text::read_bytes;
use crate::output::note_read;
use crate::{Error, limits};

pub(super) fn read(path: &Path, options: &Options) -> Result<Input, Error> {
    if path != Path::new("-") {
        let mut input = parse(path, read_bytes(path, limits::FRONT_BYTES)?, options)?;
        if let Some(maximized) = maximized_in_report(path) {
            input.directions =
                input.objectives.iter().map(|name| maximized.contains(name)).collect();
        }
        return Ok(input);
    }
    // Where the system has this link, it leads to a redirected file.
    note_read(Path::new("/dev/stdin"));
    let path = Path::new("stdin");
    let mut bytes = Vec::new();
    let mut limited = std::io::stdin().take(limits::FRONT_BYTES as u64 + 1);
    limited.read_to_end(&mut bytes).map_err(|error| Error::unreadable(path, &error))?;
    if bytes.len() > limits::FRONT_BYTES {
        return Err(Error::beyond_limit("MiB", limits::FRONT_BYTES >> 20).in_file(path));
    }
    parse(path, bytes, options)
}

/// A report's `fronts.csv` has the user's values, and `statistics.json` says which are maximised.
fn maximized_in_report(path: &Path) -> Option<Vec<String>> {
    if !path.ends_with("fronts.csv") || !path.with_file_name(".paretolab").exists() {
        return None;
    }
    let bytes = read_bytes(&path.with_file_name("statistics.json"), limits::FRONT_BYTES).ok()?;
    let mut statistics: serde_json::Value = serde_json::from_slice(&bytes).ok()?;
    let names: Vec<String> =
        serde_json::from_value(statistics.get_mut("maximized")?.take()).ok()?;
    (!names.is_empty()).then_some(names)
}

/// Reads the bytes of a file. `path` names the errors, and the algorithm where the file names none.
pub fn parse(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Input, Error> {
    let mut input = runs_in(path, bytes, options)?;
    if input.runs.is_empty() {
        let reasons: String = input.notes.iter().map(|note| format!("; {note}")).collect();
        return Err(Error::new(
            format!("it holds no point{reasons}"),
            "give a point a line, with a value for each objective",
        )
        .in_file(path));
    }
    for note in &mut input.notes {
        *note = format!("{}: {note}", path.display());
    }
    Ok(input)
}

/// As [`parse`], but there may be no run, and the notes do not name the file.
pub(super) fn runs_in(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Input, Error> {
    let read = unpack(bytes, limits::FRONT_BYTES).and_then(|bytes| of_bytes(path, bytes, options));
    Ok(Input { path: path.into(), ..read.map_err(|error| error.in_file(path))? })
}

fn of_bytes(path: &Path, bytes: Vec<u8>, options: &Options) -> Result<Input, Error> {
    if binary::is_binary(&bytes) {
        return binary::read(&bytes, options);
    }
    let mut notes = Vec::new();
    let mut input = match Content::of(bytes, &mut notes)? {
        Content::Text(text) if text.matches('\n').count() > limits::POINTS => {
            return Err(Error::beyond_limit("points", limits::POINTS));
        }
        Content::Text(text) if moea::has_header(&text) => {
            moea::read(&text)?.keep(&options.objectives)?
        }
        Content::Text(text) if coco::has_header(&text) => {
            coco::read(&text)?.keep(&options.objectives)?
        }
        Content::Text(text) if ioh::has_header(&text) => ioh::read(path, &text, options)?,
        Content::Text(text) if json::is_json(&text) => json::read(&text, options)?,
        Content::Text(text) if arrays::is_printed(&text) => {
            arrays::read_printed(&text)?.keep(&options.objectives)?
        }
        other => of_cells(path, other, options)?,
    };
    input.notes.extend(notes);
    Ok(input)
}

fn of_cells(path: &Path, content: Content, options: &Options) -> Result<Input, Error> {
    let is_quoted = matches!(&content, Content::Text(text) if text.starts_with('"'));
    let sheets = content.into_sheets()?;
    let (name, grid) = &sheets[0];
    let mut notes = Vec::new();
    let mut input = match table::find_header(grid, is_quoted, options, &mut notes)? {
        Some(header) => table::read(path, grid, &header, options)?,
        None => point_sets::read(grid, is_quoted, options)?,
    };
    input.notes.extend(notes);
    if sheets.len() > 1 {
        input.notes.push(format!("only the sheet `{name}` was read"));
    }
    Ok(input)
}
