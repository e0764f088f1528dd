//! Tables and files in which users' names stay text.

mod files;
mod table;

pub use files::{claim_folder, file_name, is_unused, write_file, write_file_with, write_new_file};
pub(crate) use table::unguard;
pub use table::{Cell, Table, printable, write_csv_row};
