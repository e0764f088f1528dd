//! Stored files of a later format than this release knows.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Error;

/// Every stored format names its version within so many bytes.
const HEAD_BYTES: u64 = 256;

/// Refuses a stored file whose format version is above `known`, so that it is never replaced.
#[doc(hidden)]
pub fn check_version(path: &Path, known: u64) -> Result<(), Error> {
    let mut head = Vec::new();
    // A file that cannot be read shows no version, and its reader says what is wrong with it.
    File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).ok();
    let head = String::from_utf8_lossy(&head);
    let after_key = head.split_once("version").map_or("", |parts| parts.1);
    let number = after_key
        .trim_start_matches(['"', ':', '=', ' '])
        .split(|c: char| !c.is_ascii_digit())
        .next();
    match number.and_then(|digits| digits.parse().ok()) {
        Some(found) if found > known => Err(Error::newer(found, known).in_file(path)),
        _ => Ok(()),
    }
}
