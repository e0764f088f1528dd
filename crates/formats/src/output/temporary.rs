//! Temporary files. Each is locked while its writer lives, so that those of a killed one can be told.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

pub(super) const PREFIX: &str = ".paretolab-tmp-";
/// What a temporary folder has after the name of the locked file that guards it.
pub(super) const FOLDER_ENDING: &str = ".d";
/// Where the file system has no locks, a file that is this old has no writer.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);

pub(super) fn create_in(folder: &Path) -> io::Result<NamedTempFile> {
    fs::create_dir_all(folder)?;
    // Unlike the crate's private default, this leaves the permissions to the user's umask.
    let create = |path: &Path| File::create_new(path);
    let file = tempfile::Builder::new().prefix(PREFIX).make_in(folder, create)?;
    file.as_file().try_lock().ok();
    Ok(file)
}

fn is_abandoned(guard: &Path) -> bool {
    match File::options().write(true).open(guard).map(|file| (file.try_lock(), file)) {
        Ok((Ok(()), _)) => true,
        Ok((Err(TryLockError::WouldBlock), _)) => false,
        Ok((Err(_), file)) => {
            let age = file
                .metadata()
                .and_then(|own| own.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            age.is_some_and(|age| age > ABANDONED_AFTER)
        }
        Err(error) => error.kind() == io::ErrorKind::NotFound,
    }
}

/// Removes what killed writers left in a folder, and down to `depth` folders below it.
pub(super) fn clear(folder: &Path, depth: usize) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        if !name.starts_with(PREFIX) {
            if is_folder && depth > 0 {
                clear(&entry.path(), depth - 1);
            }
        } else if is_abandoned(&folder.join(name.trim_end_matches(FOLDER_ENDING))) {
            // What cannot be removed now harms nothing.
            let remove = if is_folder { fs::remove_dir_all } else { fs::remove_file };
            remove(entry.path()).ok();
        }
    }
}
