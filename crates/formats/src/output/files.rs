//! Files that are whole or absent, and folders that are ours.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::Error;

const TEMPORARY: &str = ".paretolab-tmp-";
const MARKER: &str = ".paretolab";

/// A name that is harmless as a file name anywhere. Where it has to change, a hash keeps it apart
/// from others. Study folders depend on this mapping.
pub fn file_name(name: &str) -> String {
    let keep = |(index, c): (usize, char)| {
        if c.is_ascii_alphanumeric() || (index > 0 && "-_.=+,".contains(c)) { c } else { '_' }
    };
    let safe: String = name.chars().take(100).enumerate().map(keep).collect();
    let stem = name.split('.').next().unwrap_or_default().to_ascii_lowercase();
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || (stem.len() == 4
            && (stem.starts_with("com") || stem.starts_with("lpt"))
            && stem.ends_with(|c: char| c.is_ascii_digit()));
    if safe == name && !name.is_empty() && !name.ends_with('.') && !is_device {
        return safe;
    }
    format!("{}~{:08x}", safe.replace('.', "_"), xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32)
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

fn staged(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Unlike the crate's private default, this leaves the permissions to the user's umask.
    let create = |path: &Path| fs::File::create_new(path);
    let file = tempfile::Builder::new().prefix(TEMPORARY).make_in(folder, create)?;
    let mut buffered = BufWriter::new(file.as_file());
    write(&mut buffered)?;
    buffered.flush()?;
    drop(buffered);
    Ok(file)
}

/// Writes a file whole or not at all, making its folder if need be.
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> io::Result<()> {
    write_file_with(path, |file| file.write_all(content.as_ref()))
}

/// As [`write_file`], for content that comes piece by piece.
pub fn write_file_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let result = match fs::metadata(path) {
        // A pipe or a device must not be replaced.
        Ok(present) if !present.is_file() => {
            fs::File::create(path).and_then(|mut file| write(&mut file))
        }
        _ => staged(path, write).and_then(|file| Ok(file.persist(path).map(drop)?)),
    };
    result.map_err(|error| named(path, &error))
}

/// As [`write_file`], but it never replaces a file. Returns whether it wrote one.
pub fn write_new_file(path: &Path, content: impl AsRef<[u8]>) -> io::Result<bool> {
    match staged(path, |file| file.write_all(content.as_ref()))
        .and_then(|file| Ok(file.persist_noclobber(path)?))
    {
        Ok(_) => Ok(true),
        Err(_) if path.is_file() => Ok(false),
        Err(error) => Err(named(path, &error)),
    }
}

/// Whether a folder is absent, or holds nothing but what an interrupted write of ours leaves.
pub fn is_unused(folder: &Path) -> bool {
    match fs::read_dir(folder) {
        Ok(entries) => entries
            .flatten()
            .all(|entry| entry.file_name().to_string_lossy().starts_with(TEMPORARY)),
        Err(_) => !folder.exists(),
    }
}

/// Marks a folder as holding one `kind` of output, and refuses one that holds anything else.
pub fn claim_folder(folder: &Path, kind: &str) -> Result<(), Error> {
    let (marker, text) = (folder.join(MARKER), format!("version = 1\nkind = \"{kind}\"\n"));
    if !is_unused(folder) && fs::read_to_string(&marker).ok().as_ref() != Some(&text) {
        let cause = format!("it exists, and is not a {kind} that paretolab wrote");
        return Err(Error::new(cause, "name a new or empty folder with --out").in_file(folder));
    }
    write_file(&marker, text)
        .map_err(|error| Error::new(error.to_string(), "name another folder with --out"))
}
