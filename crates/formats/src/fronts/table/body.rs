//! The rows of a table that count.

use itertools::Itertools;

use crate::DecimalMark;
use crate::input::grid::{Cell, Origin, Row};
use crate::input::header::Table;
use crate::input::number::Spelling;

pub(super) struct Body<'a> {
    pub(super) rows: Vec<Row<'a>>,
    /// For each row, a number from 1 that keeps runs apart where no column does.
    pub(super) blocks: Vec<usize>,
    origin: Origin,
    decimal: Option<DecimalMark>,
}

impl<'a> Body<'a> {
    /// A repeated header begins a block, and so does an empty line if `has_blocks`.
    pub(super) fn of(table: &Table<'a>, has_blocks: bool, decimal: Option<DecimalMark>) -> Self {
        let mut body =
            Self { rows: Vec::new(), blocks: Vec::new(), origin: table.grid.origin, decimal };
        // pandas's header of 0, 1… could also be a point.
        let can_repeat = !table.header.is_numeric();
        let mut block = 0;
        let mut begins_block = true;
        let mut next_line = 0;
        for row in table.rows() {
            if can_repeat && row.filled().eq(table.header.filled()) {
                begins_block = true;
                continue;
            }
            block += usize::from(begins_block || (has_blocks && row.line != next_line));
            (begins_block, next_line) = (false, row.line + 1);
            body.rows.push(row);
            body.blocks.push(block);
        }
        body
    }

    pub(super) fn texts(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.text(column))
    }

    pub(super) fn spelling(&self, cells: impl Iterator<Item = Cell<'a>>) -> Spelling {
        Spelling::of(cells, self.origin, self.decimal)
    }

    /// A column's numbers, with NaN for all else. Only judgements of structure use them.
    pub(super) fn numbers(&self, column: usize) -> Vec<f64> {
        let cells = || self.rows.iter().map(|row| bare_number(row.cell(column)));
        let spelling = self.spelling(cells());
        cells().map(|cell| spelling.float(cell, &String::new).unwrap_or(f64::NAN)).collect()
    }

    pub(super) fn retain(&mut self, is_kept: &[bool]) {
        let kept = is_kept.iter().positions(|&is_kept| is_kept);
        (self.rows, self.blocks) = kept.map(|row| (self.rows[row], self.blocks[row])).unzip();
    }
}

/// The number in a paper's cell, such as `1.2%`, `0.5 ± 0.1` or PlatEMO's `5.0e-2 (1.0e-3) +`.
pub(super) fn bare_number(cell: Cell) -> Cell {
    let text = cell.text;
    let end = text.find(['(', '±', '%']).or_else(|| text.find("+/-")).or_else(|| text.find("+-"));
    let is_remark = |rest: &str| rest.chars().all(|c| !c.is_alphabetic() || "eENa".contains(c));
    let number = match end {
        Some(end) if end > 0 && is_remark(&text[end..]) => &text[..end],
        _ => text,
    };
    let unmarked = number.trim_end_matches([' ', '+', '-', '=', '≈', '*', '†']);
    Cell { text: if unmarked.is_empty() { number } else { unmarked }, ..cell }
}
