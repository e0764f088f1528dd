//! Files that are whole or absent.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::temporary;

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

pub(super) fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

/// Whether opening a file failed because another program holds it, as Excel does on Windows.
fn is_held(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    match cfg!(windows) {
        true => matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION)),
        false => error.kind() == io::ErrorKind::ResourceBusy,
    }
}

/// Refuses a file that another program holds. A rename would only report that access is denied.
pub(super) fn check_not_held(path: &Path) -> io::Result<()> {
    // Opening a pipe would wait for its reader.
    let opened = path.is_file().then(|| fs::File::options().write(true).open(path));
    match opened {
        Some(Err(error)) if is_held(&error) => {
            let advice =
                "another program, such as Excel, has it open. Close it there, and try again";
            Err(named(path, &io::Error::new(io::ErrorKind::ResourceBusy, advice)))
        }
        _ => Ok(()),
    }
}

fn staged(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let folder =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let file = temporary::create_in(folder)?;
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
    result.map_err(|error| check_not_held(path).err().unwrap_or_else(|| named(path, &error)))
}

/// As [`write_file`], but it never replaces a file. Returns whether it wrote one.
pub fn write_new_file(path: &Path, content: impl AsRef<[u8]>) -> io::Result<bool> {
    let file =
        staged(path, |file| file.write_all(content.as_ref())).map_err(|error| named(path, &error));
    match file.map(|file| file.persist_noclobber(path)) {
        Ok(Ok(_)) => Ok(true),
        _ if path.is_file() => Ok(false),
        // Some file systems have neither hard links nor a rename that refuses to replace.
        Ok(Err(refused)) => {
            refused.file.persist(path).map(|_| true).map_err(|refused| named(path, &refused.error))
        }
        Err(error) => Err(error),
    }
}

/// Waits until a file is on the disk, so that a power cut cannot empty it.
#[doc(hidden)]
pub fn sync_file(path: &Path) -> io::Result<()> {
    let file = fs::File::options().append(true).open(path);
    file.and_then(|file| file.sync_all()).map_err(|error| named(path, &error))
}
