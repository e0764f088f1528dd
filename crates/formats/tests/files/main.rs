//! Files as users have them, read and written through the crate's public functions.

mod arrays_and_references;
mod instance_files;
mod lp_files;
mod modes;
mod output_folders;
mod queries;
mod result_files;
mod result_tables;
mod sheets;

use std::fs;
use std::path::PathBuf;

use paretolab_formats::Error;

/// An empty folder that is removed after the test.
struct Place(tempfile::TempDir);

impl Place {
    fn new() -> Self {
        // The default name begins with a dot, as that of a hidden folder does.
        Self(tempfile::TempDir::with_prefix("place").unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &[&str]) {
    let Err(error) = result else { panic!("it should be refused with {words:?}") };
    let message = error.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} should be in: {message}");
}
