//! Output folders, which are wholly old or wholly new, or say that they are unfinished.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

use super::files::{check_not_held, named, write_file};
use super::{check_version, temporary};
use crate::{Error, Failure};

const VERSION: u64 = 1;
const MARKER: &str = ".paretolab";
/// Lists what we wrote, so that nothing else is ever removed.
const LIST: &str = ".paretolab-files";
/// Stands in the folder while new files take the places of old ones.
const UNFINISHED: &str = "UNFINISHED.txt";
const SUBFOLDERS: [&str; 3] = ["plots", "tables", "schedules"];
/// The mapping in a plan's folder.
#[doc(hidden)]
pub const PLAN_MAPPING: &str = "mapping.toml";
/// All that is needed to write a plan's folder again.
#[doc(hidden)]
pub const PLAN_FILE: &str = "plan.json";
/// What a plan or a report has beside those.
const TOP_FILES: &[&str] = &[
    "front.csv",
    "plan.xlsx",
    PLAN_MAPPING,
    PLAN_FILE,
    "fronts.csv",
    "indicators.csv",
    "statistics.json",
    "report.md",
    "report.html",
    "paper.tex",
    "pareto.pdf",
    "pareto.svg",
    "pareto.png",
    "gantt.pdf",
    "gantt.svg",
    "gantt.png",
];
/// From a study folder down to its records.
const DEPTH: usize = 3;

/// Whether a path within an output folder is one that a plan or a report may replace.
pub(super) fn is_generated(name: &str) -> bool {
    match name.split_once('/') {
        Some((folder, file)) => SUBFOLDERS.contains(&folder) && !file.contains(['/', '\\']),
        None => TOP_FILES.contains(&name),
    }
}

/// The first thing in a folder that neither a file manager nor an interrupted write of ours left.
fn first_content(folder: &Path) -> Option<String> {
    let is_litter = |name: &String| {
        name.starts_with(temporary::PREFIX)
            || name.starts_with("._")
            || [".DS_Store", "Thumbs.db", "desktop.ini", ".directory", ".gitkeep"]
                .contains(&name.as_str())
    };
    let names = fs::read_dir(folder)
        .ok()?
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into());
    names.filter(|name| !is_litter(name)).min()
}

/// Whether a folder is absent, or holds nothing but what a file manager or an interrupted write leaves.
pub fn is_unused(folder: &Path) -> bool {
    !folder.exists() || (fs::read_dir(folder).is_ok() && first_content(folder).is_none())
}

/// Marks a folder as holding one `kind` of output, and refuses one that holds anything else.
pub fn claim_folder(folder: &Path, kind: &str) -> Result<(), Error> {
    let marker = folder.join(MARKER);
    check_versions(folder)?;
    let text = format!("version = {VERSION}\nkind = \"{kind}\"\n");
    if fs::read_to_string(&marker).is_ok_and(|found| found == text) {
        return Ok(());
    }
    if !is_unused(folder) {
        let holding =
            first_content(folder).map_or(String::new(), |name| format!(": it holds `{name}`"));
        let cause = format!("it exists, and is not a {kind} that paretolab wrote{holding}");
        return Err(Error::new(cause, "name a new or empty folder with --out").in_file(folder));
    }
    write_file(&marker, text)
        .map_err(|error| Error::new(error.to_string(), "name another folder with --out"))
}

fn check_versions(folder: &Path) -> Result<(), Error> {
    [MARKER, LIST, PLAN_FILE, "statistics.json"]
        .iter()
        .try_for_each(|name| check_version(&folder.join(name), VERSION))
}

/// The files of a plan or a report. They wait in a temporary folder until all are written.
#[doc(hidden)]
pub struct OutputFolder {
    folder: PathBuf,
    waiting: PathBuf,
    written: Mutex<BTreeSet<String>>,
    _guard: NamedTempFile,
}

impl OutputFolder {
    /// Clears what killed runs left in the folder, and changes nothing else.
    pub fn begin(folder: &Path) -> Result<Self, Failure> {
        check_versions(folder)?;
        temporary::clear(folder, DEPTH);
        let guard = temporary::create_in(folder).map_err(|error| named(folder, &error))?;
        let mut waiting = guard.path().as_os_str().to_owned();
        waiting.push(temporary::FOLDER_ENDING);
        Ok(Self {
            folder: folder.into(),
            waiting: waiting.into(),
            written: Mutex::default(),
            _guard: guard,
        })
    }

    /// Writes a file, whose `name` may begin with a folder and `/`.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_with(name, |file| file.write_all(content.as_ref()))
    }

    /// As [`write`](Self::write), for content that comes piece by piece.
    pub fn write_with(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        paretolab_archive::cancel::checkpoint();
        debug_assert!(is_generated(name), "an input called `{name}` would not be protected");
        let is_new =
            self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into());
        let path = self.waiting.join(name);
        let written = create_parent(&path).and_then(|()| {
            let mut file =
                BufWriter::new(if is_new { create_distinct(&path)? } else { File::create(&path)? });
            write(&mut file)?;
            file.flush()
        });
        written.map_err(|error| named(&self.folder.join(name), &error))
    }

    /// Puts the files in place, and removes those of earlier writings.
    pub fn finish(self) -> io::Result<()> {
        // Two reports that end at one moment would mix. A file system without locks will do.
        let _turn =
            File::create(self.folder.join(".lock")).and_then(|file| file.lock().map(|()| file));
        let written = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = self.earlier_files();
        // One file that cannot be replaced must not leave the others replaced.
        written.union(&earlier).try_for_each(|name| check_not_held(&self.folder.join(name)))?;
        // All are listed first, so that whatever a kill leaves is cleared by the next writing.
        self.write_list(written.union(&earlier))?;
        let notice = self.folder.join(UNFINISHED);
        write_file(
            &notice,
            "This folder holds old files beside new ones. Run the command again.\n",
        )?;
        for name in written.iter() {
            let path = self.folder.join(name);
            let moved = create_parent(&path).and_then(|()| self.put_in_place(name, &path));
            moved.map_err(|error| named(&path, &error))?;
        }
        for stale in earlier.difference(&written).map(|name| self.folder.join(name)) {
            if stale.is_file() {
                fs::remove_file(&stale).map_err(|error| named(&stale, &error))?;
            }
        }
        self.write_list(written.iter())?;
        fs::remove_file(&notice).map_err(|error| named(&notice, &error))
    }

    fn put_in_place(&self, name: &str, path: &Path) -> io::Result<()> {
        let waiting = self.waiting.join(name);
        match fs::rename(&waiting, path) {
            // A subfolder may be a link to another disk.
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                write_file(path, fs::read(waiting)?)
            }
            moved => moved,
        }
    }

    /// Only the list tells our files from the user's, who may choose a name like ours.
    fn earlier_files(&self) -> BTreeSet<String> {
        let list = fs::read_to_string(self.folder.join(LIST)).unwrap_or_default();
        list.lines().filter(|name| is_generated(name)).map(String::from).collect()
    }

    fn write_list<'a>(&self, names: impl Iterator<Item = &'a String>) -> io::Result<()> {
        let list = names.fold(format!("version = {VERSION}\n"), |list, name| list + name + "\n");
        write_file(&self.folder.join(LIST), list)
    }
}

impl Drop for OutputFolder {
    fn drop(&mut self) {
        // What stays is cleared by the next writing.
        fs::remove_dir_all(&self.waiting).ok();
    }
}

/// Most disks of Windows and macOS take two names that differ only in case for one file.
fn create_distinct(path: &Path) -> io::Result<File> {
    File::create_new(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => io::Error::new(
            error.kind(),
            "two instances have names that differ only in case, which this disk cannot keep apart. Rename one",
        ),
        _ => error,
    })
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
