//! The page's folder. A request names things by numbers and checksums, and only this file makes
//! paths of them.
//!
//! `inputs/N/export/` has the files of one drop. `mappings/` has each confirmed mapping under its
//! checksum, and a note for each shape of workbook. `plans/N/` and `comparisons/N/` are ordinary
//! output folders, and `plans/N.json` is the request that made a plan. `bases/N/` is a plan as it
//! stood when another went on from it.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::formats::output::{
    PLAN_FILE, PLAN_MAPPING, check_version, claim_folder, write_file, write_file_with,
};
use crate::formats::{self, limits, read_text};

const VERSION: u64 = 1;
const LARGEST_NOTE: usize = 16 << 20;
const MOST_FILES: usize = 256;
/// In bytes. File systems allow 255.
const LONGEST_NAME: usize = 200;
/// Windows takes these for devices, whatever their extension.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
/// Stands for the plan's folder that the command was given.
pub(super) const GIVEN_PLAN: u32 = 0;

/// A stored note, with its format version.
#[derive(Deserialize, Serialize)]
struct Note<T> {
    version: u64,
    #[serde(flatten)]
    content: T,
}

pub(super) fn checksum(text: &str) -> String {
    format!("{:016x}", xxh3_64(text.as_bytes()))
}

/// The most bytes that a reader takes of a file with this name.
fn size_limit(name: &str) -> usize {
    let is_workbook =
        [".xlsx", ".xlsm", ".xls", ".ods"].map(|end| name.to_lowercase().ends_with(end));
    if is_workbook.contains(&true) { limits::INSTANCE_BYTES } else { limits::FRONT_BYTES }
}

/// A name that stays within a folder on any system, and that no reader takes for a pattern or a hidden file.
fn safe_name(name: &str) -> String {
    let is_special = |letter: char| letter.is_control() || r#"/\:*?"<>|#[]"#.contains(letter);
    let name = name.replace(is_special, "_");
    let name = name.trim_matches(['.', ' ']).trim_start_matches('~');
    let mut firsts = name.len().saturating_sub(LONGEST_NAME)..=name.len();
    let name = firsts.find_map(|first| name.get(first..)).unwrap_or_default();
    let stem = name.split('.').next().unwrap_or_default().to_lowercase();
    let is_device =
        DEVICES.contains(&stem.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    if stem.is_empty() || is_device { format!("_{name}") } else { name.into() }
}

fn gone(what: &str) -> Error {
    Error::input(format!("that {what} is no longer there"), "begin again with the first step")
}

pub(super) struct Store {
    folder: PathBuf,
    given_plan: Option<PathBuf>,
}

impl Store {
    pub(super) fn open(folder: &Path, given_plan: Option<&Path>) -> Result<Self, Error> {
        claim_folder(folder, "folder of plans")?;
        let given_plan = given_plan.map(std::path::absolute).transpose()?;
        Ok(Self { folder: std::path::absolute(folder)?, given_plan })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The numbers in a subfolder, from the highest down.
    fn numbers(&self, kind: &str) -> impl Iterator<Item = u32> + use<> {
        let entries = fs::read_dir(self.folder.join(kind)).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).sorted().rev()
    }

    fn numbered(&self, kind: &str, number: u32) -> PathBuf {
        self.folder.join(kind).join(number.to_string())
    }

    /// Makes an empty folder with the next number. Another server may be at work in the same place.
    fn claim(&self, kind: &str) -> io::Result<u32> {
        fs::create_dir_all(self.folder.join(kind))?;
        loop {
            let last = self.numbers(kind).next().unwrap_or(0);
            let number = last.checked_add(1).ok_or(io::ErrorKind::StorageFull)?;
            match fs::create_dir(self.numbered(kind, number)) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| number),
            }
        }
    }

    pub(super) fn new_input(&self) -> io::Result<u32> {
        let input = self.claim("inputs")?;
        fs::create_dir(self.input_folder(input)).map(|()| input)
    }

    pub(super) fn input_folder(&self, input: u32) -> PathBuf {
        self.numbered("inputs", input).join("export")
    }

    pub(super) fn files_of(&self, input: u32) -> Result<Vec<PathBuf>, Error> {
        let entries = fs::read_dir(self.input_folder(input)).map_err(|_| gone("workbook"))?;
        let is_visible =
            |entry: &fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
        Ok(entries.flatten().filter(is_visible).map(|entry| entry.path()).sorted().collect())
    }

    /// Checks the limits before it reads any of `content`, and keeps nothing of a file that is cut short.
    pub(super) fn add_file(
        &self,
        input: u32,
        name: &str,
        length: u64,
        content: impl Read,
    ) -> Result<(), Error> {
        let refusal = |cause: String, fix: &str| {
            Err(formats::Error::new(cause, fix).in_file(Path::new(name)).into())
        };
        let others = self.files_of(input)?;
        let taken: u64 = others.iter().flat_map(fs::metadata).map(|file| file.len()).sum();
        let room = (limits::FRONT_BYTES as u64).saturating_sub(taken).min(size_limit(name) as u64);
        if length > room || others.len() >= MOST_FILES {
            let cause = format!(
                "it passes the limit of {} MiB and {MOST_FILES} files in one drop",
                size_limit(name) >> 20
            );
            return refusal(cause, "remove what is not needed");
        }
        let file = self.input_folder(input).join(safe_name(name));
        if file.exists() {
            return refusal("another file of this drop has its name".into(), "rename one");
        }
        let mut content = content.take(length);
        Ok(write_file_with(&file, |file| match io::copy(&mut content, file)? == length {
            true => Ok(()),
            false => Err(io::ErrorKind::UnexpectedEof.into()),
        })?)
    }

    /// The file of a mapping or, with the extension `json`, of the note on a shape.
    pub(super) fn in_mappings(&self, checksum: &str, extension: &str) -> Result<PathBuf, Error> {
        let number = u64::from_str_radix(checksum, 16).map_err(|_| gone("mapping"))?;
        Ok(self.folder.join("mappings").join(format!("{number:016x}.{extension}")))
    }

    /// Returns the mapping's checksum. A file that is there already may have a user's corrections, and stays.
    pub(super) fn keep_mapping(&self, text: &str) -> Result<String, Error> {
        let checksum = checksum(text);
        let file = self.in_mappings(&checksum, "toml")?;
        if !file.exists() {
            write_file(&file, text)?;
        }
        Ok(checksum)
    }

    pub(super) fn new_plan(&self) -> io::Result<u32> {
        self.claim("plans")
    }

    pub(super) fn plan_folder(&self, plan: u32) -> PathBuf {
        let given = self.given_plan.clone().filter(|_| plan == GIVEN_PLAN);
        given.unwrap_or_else(|| self.numbered("plans", plan))
    }

    /// Copies what a search needs of a plan. Another option of it may be chosen later, and the
    /// search's command must still repeat it.
    pub(super) fn keep_as_base(&self, plan: u32) -> Result<PathBuf, Error> {
        let (folder, base) = (self.plan_folder(plan), self.numbered("bases", self.claim("bases")?));
        for name in [PLAN_FILE, PLAN_MAPPING].into_iter().filter(|name| folder.join(name).is_file())
        {
            fs::copy(folder.join(name), base.join(name))?;
        }
        Ok(base)
    }

    pub(super) fn request_file(&self, plan: u32) -> PathBuf {
        self.numbered("plans", plan).with_extension("json")
    }

    /// The finished plans, the newest first.
    pub(super) fn plans(&self) -> impl Iterator<Item = u32> {
        self.numbers("plans").filter(|&plan| self.plan_folder(plan).join(PLAN_FILE).is_file())
    }

    pub(super) fn new_comparison(&self) -> io::Result<(u32, PathBuf)> {
        self.claim("comparisons").map(|number| (number, self.numbered("comparisons", number)))
    }

    /// A file of a plan or a comparison. No name or link leads out of its folder.
    pub(super) fn output_file(&self, kind: &str, number: u32, names: &[&str]) -> Option<PathBuf> {
        let folder = match kind {
            "plans" => self.plan_folder(number),
            "comparisons" => self.numbered(kind, number),
            _ => return None,
        };
        let is_plain = |name: &&str| !name.starts_with('.') && !name.contains(['/', '\\', ':']);
        names.iter().all(is_plain).then_some(())?;
        let folder = folder.canonicalize().ok()?;
        let file = folder.join(names.iter().collect::<PathBuf>()).canonicalize().ok()?;
        (file.starts_with(&folder) && file.is_file()).then_some(file)
    }
}

pub(super) fn write_note(file: &Path, content: impl Serialize) -> io::Result<()> {
    write_file(file, serde_json::to_string(&Note { version: VERSION, content })? + "\n")
}

/// It is `None` if there is no such file.
pub(super) fn read_note<T: DeserializeOwned>(file: &Path) -> Result<Option<T>, Error> {
    if !file.is_file() {
        return Ok(None);
    }
    check_version(file, VERSION)?;
    let note: Note<T> = serde_json::from_str(&read_text(file, LARGEST_NOTE)?).map_err(|error| {
        formats::Error::new(format!("it is damaged: {error}"), "remove it").in_file(file)
    })?;
    Ok(Some(note.content))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_name_stays_in_its_folder() {
        for (name, safe) in [
            ("Aufträge 2.csv", "Aufträge 2.csv"),
            ("../../a.csv", "_.._a.csv"),
            (r"C:\a#1*.csv", "C__a_1_.csv"),
            ("..", "_"),
            ("COM1.csv", "_COM1.csv"),
        ] {
            assert_eq!(safe_name(name), safe);
        }
        assert!(safe_name(&format!("{}.csv", "é".repeat(300))).ends_with("é.csv"));
    }
}
