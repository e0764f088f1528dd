//! The first step of reading: sheets, their headings and their rows, with no meaning yet.

mod book;
mod heading;
mod layout;
pub(super) mod text;
mod totals;
pub(super) mod words;

pub(crate) use self::book::{Book, Place};
pub(super) use self::book::{Sheet, Source};
pub(super) use self::heading::{Heading, Kind as Word, Per};
pub(crate) use self::layout::has_header;
pub(super) use self::layout::{Head, Layout, find_matrix};
pub(super) use self::totals::{is_row_sum, leave_out_labelled_totals, leave_out_totals};
