//! Tables and files in which users' names stay text, and folders in which nothing is lost.

mod files;
mod files_read;
mod folder;
mod table;
mod temporary;
mod version;

pub use files::{file_name, sync_file, write_file, write_file_with, write_new_file};
pub use files_read::FilesRead;
pub(crate) use files_read::note_read;
pub use folder::{OutputFolder, PLAN_FILE, PLAN_MAPPING, claim_folder, is_unused};
pub(crate) use table::unguard;
pub use table::{Cell, Table, printable, write_csv_row};
pub use version::check_version;
