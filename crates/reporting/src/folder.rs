//! A folder of generated files, from which those of an earlier writing are cleared.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use paretolab_formats::output::write_file;

use crate::Picture;

/// Lists what we wrote, so that nothing else is ever removed.
const LIST: &str = ".paretolab-files";
const HEAD: &str = "version = 1\n";

pub(crate) struct Output<'a> {
    pub(crate) path: &'a Path,
    written: Mutex<BTreeSet<String>>,
}

impl<'a> Output<'a> {
    pub(crate) fn new(path: &'a Path) -> Self {
        Self { path, written: Mutex::default() }
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into());
        write_file(&self.path.join(name), content)
    }

    /// Writes `stem.svg` and `stem.png`.
    pub(crate) fn draw(&self, stem: &str, picture: &Picture) -> io::Result<()> {
        self.write(&format!("{stem}.svg"), picture.svg()?)?;
        self.write(&format!("{stem}.png"), picture.png()?)
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        let written = self.written.into_inner().unwrap_or_else(PoisonError::into_inner);
        let earlier = std::fs::read_to_string(self.path.join(LIST)).unwrap_or_default();
        let is_generated = |name: &&str| {
            name.split_once('/').is_some_and(|(folder, file)| {
                ["plots", "tables", "schedules"].contains(&folder) && !file.contains(['/', '\\'])
            })
        };
        for stale in earlier.lines().filter(is_generated).filter(|name| !written.contains(*name)) {
            // It may be gone already.
            std::fs::remove_file(self.path.join(stale)).ok();
        }
        write_file(
            &self.path.join(LIST),
            written.iter().fold(HEAD.to_owned(), |list, name| list + name + "\n"),
        )
    }
}
