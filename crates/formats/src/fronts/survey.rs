//! A file of results with the roles of its columns, for a user to confirm.

use std::path::Path;

use itertools::Itertools;

use super::{Options, file, table};
use crate::input::Content;
use crate::input::text::read_bytes;
use crate::limits;
use crate::survey::{Preview, PreviewColumn, Survey};

const ROLES: [(&str, &str); 9] = [
    ("instance", "instance"),
    ("algorithm", "algorithm"),
    ("run", "run or seed"),
    ("step", "generation or evaluations"),
    ("objective", "objective"),
    ("violation", "violation"),
    ("score-up", "score: more is better"),
    ("score-down", "score: less is better"),
    ("ignore", "left out"),
];

/// `roles` has the index and the role of each column that is used, if the table could be read.
fn preview(path: &Path, options: &Options, roles: &[(usize, &'static str)]) -> Option<Preview> {
    let bytes = read_bytes(path, limits::FRONT_BYTES).ok()?;
    let content = Content::of(bytes, &mut Vec::new()).ok()?;
    let is_quoted = matches!(&content, Content::Text(text) if text.starts_with('"'));
    let sheets = content.into_sheets().ok()?;
    let grid = &sheets.first()?.1;
    let header = table::find_header(grid, is_quoted, options, &mut Vec::new()).ok()??;
    let table = header.over(grid);
    let rows = table.rows().collect_vec();
    let mut columns = PreviewColumn::all(table.header.filled(), &rows);
    for (column, (index, _)) in columns.iter_mut().zip(table.header.filled()) {
        column.role = roles.iter().find(|role| role.0 == index).map_or("", |role| role.1);
    }
    Some(Preview {
        name: path.file_name()?.to_string_lossy().into(),
        kind: "results",
        is_asked: false,
        roles: ROLES.into(),
        rows: rows.len(),
        columns,
    })
}

/// A file that is no table with headings has no preview.
#[doc(hidden)]
pub fn survey(path: &Path, options: &Options) -> Survey {
    let (roles, questions) = match file::read(path, options) {
        Ok(input) if input.headings.is_empty() => return Survey::default(),
        Ok(input) => (input.roles, Vec::new()),
        Err(error) => (Vec::new(), error.questions.into()),
    };
    let tables = preview(path, options, &roles).into_iter().collect();
    Survey { tables, questions, ..Survey::default() }
}
