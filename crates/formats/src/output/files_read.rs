//! The files that a command reads, none of which it may replace.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::folder::{PLAN_MAPPING, is_generated};
use crate::Error;

thread_local!(static NOTED: RefCell<Option<Vec<PathBuf>>> = const { RefCell::new(None) });

/// Every reader calls this, so that no kind of input is forgotten.
pub(crate) fn note_read(path: &Path) {
    NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|paths| paths.push(path.into())));
}

/// The files that this crate's readers opened.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct FilesRead(Vec<PathBuf>);

/// Where a path leads: to the link that it may be, and to the file behind that.
fn places(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let folder =
        std::path::absolute(path).ok().and_then(|whole| whole.parent()?.canonicalize().ok());
    let link = folder.zip(path.file_name()).map(|(folder, name)| folder.join(name));
    link.into_iter().chain(path.canonicalize()).filter(|place| place.is_file())
}

impl FilesRead {
    /// Runs `read`, and notes the files that it opens on this thread.
    pub fn during<T>(read: impl FnOnce() -> T) -> (T, Self) {
        let outer = NOTED.replace(Some(Vec::new()));
        let result = read();
        let paths = NOTED.replace(outer).unwrap_or_default();
        paths.iter().for_each(|path| note_read(path));
        (result, Self(paths))
    }

    /// Refuses an output file that is one of them.
    pub fn check_file(&self, output: &Path) -> Result<(), Error> {
        let outputs = places(output).collect_vec();
        self.check(|input| outputs.iter().any(|output| output == input))
    }

    /// Refuses an output folder in which a plan or a report would replace one of them. A plan's
    /// mapping may be read and written again, so whoever writes it checks it.
    pub fn check_folder(&self, output: &Path) -> Result<(), Error> {
        let Ok(folder) = output.canonicalize() else { return Ok(()) };
        let name = |input: &Path| {
            Some(
                input
                    .strip_prefix(&folder)
                    .ok()?
                    .iter()
                    .map(|part| part.to_string_lossy())
                    .join("/"),
            )
        };
        // There, a new `plan.xlsx` would also replace `Plan.xlsx`.
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        self.check(|input| {
            let name =
                name(input).map(|name| if ignores_case { name.to_lowercase() } else { name });
            name.is_some_and(|name| is_generated(&name) && name != PLAN_MAPPING)
        })
    }

    fn check(&self, is_output: impl Fn(&Path) -> bool) -> Result<(), Error> {
        match self.0.iter().find(|input| places(input).any(|place| is_output(&place))) {
            None => Ok(()),
            Some(input) => Err(Error::new(
                "it is an input, and the output would replace it",
                "write the output somewhere else, or copy the input out first",
            )
            .in_file(input)),
        }
    }
}
