//! Mappings on their way to a file. Users correct these files, so each ends with a checksum, and one
//! that no longer fits its checksum is never replaced.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::formats::output::{FilesRead, write_file};
use crate::formats::{self, read_text};

const SEAL: &str = "# Once you change this file, paretolab never overwrites it. Checksum: ";
/// Bytes in a file that may be a mapping.
const LARGEST: usize = 16 << 20;

fn unsealed(text: &str) -> String {
    let lines = text.lines().filter(|line| !line.starts_with(SEAL));
    lines.collect::<Vec<_>>().join("\n").trim_end().into()
}

fn sealed(text: &str) -> String {
    let body = unsealed(text);
    format!("{body}\n\n{SEAL}{:08x}\n", xxh3_64(body.as_bytes()) as u32)
}

/// The text of a plan's mapping, if it has one.
pub(crate) fn read(file: &Path) -> Result<Option<String>, Error> {
    Ok(file.is_file().then(|| read_text(file, LARGEST)).transpose()?)
}

/// What `file` is to hold for a mapping, which is what it holds already if that is the same.
/// It refuses to lose an input or a user's corrections.
pub(crate) fn content_for(
    file: &Path,
    mapping: Option<&str>,
    inputs: &FilesRead,
    fix: &str,
) -> Result<Option<String>, Error> {
    if file.is_file() {
        let present = read_text(file, LARGEST).ok();
        if present.as_deref().zip(mapping).is_some_and(|(old, new)| unsealed(old) == unsealed(new))
        {
            return Ok(present);
        }
        inputs.check_file(file)?;
        if present.is_none_or(|text| text != sealed(&text)) {
            let cause = "it holds your own text or corrections, which would be lost";
            return Err(formats::Error::new(cause, fix).in_file(file).into());
        }
    }
    Ok(mapping.map(sealed))
}

/// Does what `--save-mapping` asks, and says what it did.
pub(crate) fn save(file: &Path, mapping: &str, inputs: &FilesRead) -> Result<String, Error> {
    let fix = "use it with --mapping FILE, or give --save-mapping another name, or remove the file";
    let content = content_for(file, Some(mapping), inputs, fix)?.unwrap_or_default();
    let name = file.display();
    let done = match read(file)? {
        Some(present) if present == content => {
            return Ok(format!("The mapping is in {name} already"));
        }
        Some(_) => format!("Replaced the mapping in {name}, which had no corrections"),
        None => format!("Wrote the mapping to {name}"),
    };
    write_file(file, content)?;
    Ok(done)
}
