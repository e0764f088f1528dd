//! `report.html`: one file with its style, script and data inside.

mod shop;
mod view;

use std::io;

use itertools::Itertools;
use paretolab_formats::Outline;
use serde_json::{Value, json};

pub(crate) use self::view::View;
use crate::report::document::{Block, is_too_large};

/// With the tables and figures, this keeps a page under 10 MB.
const MOST_DATA_BYTES: usize = 7_000_000;

fn context(block: &Block) -> Value {
    match block {
        Block::Section(text) => {
            json!({"kind": "section", "text": text, "id": text.to_lowercase().replace(' ', "-")})
        }
        Block::Heading(text) => json!({"kind": "heading", "text": text}),
        Block::Paragraph(text) => json!({"kind": "paragraph", "text": text}),
        Block::Warnings(lines) => json!({"kind": "warnings", "lines": lines}),
        Block::List(entries) => json!({"kind": "list", "entries": entries}),
        Block::Table { caption, table, .. } if is_too_large(table) => {
            json!({"kind": "paragraph", "text": format!("{caption}: too large for this page, and among the CSV files beside it.")})
        }
        Block::Table { caption, table, folded, .. } => {
            let columns = table
                .columns
                .iter()
                .enumerate()
                .map(|(index, name)| json!({"name": name, "numeric": table.is_numeric(index)}))
                .collect_vec();
            let rows = table
                .rows
                .iter()
                .map(|row| row.iter().map(|cell| (&cell.text, cell.strong)).collect_vec())
                .collect_vec();
            json!({"kind": "table", "caption": caption, "columns": columns, "rows": rows, "folded": folded})
        }
        Block::Figure { caption, svg, .. } => {
            json!({"kind": "figure", "caption": caption, "svg": svg})
        }
        Block::Explorer => json!({"kind": "explorer"}),
    }
}

/// The views as JSON, with fewer points on each front for as long as that is too large.
fn data(outline: &Outline, mut views: Vec<View>) -> io::Result<String> {
    let mut most = views.iter().map(View::longest_front).max().unwrap_or(0);
    let head = json!({"objectives": outline.objectives, "algorithms": outline.algorithms});
    loop {
        let text = serde_json::to_string(&views)?;
        if text.len() <= MOST_DATA_BYTES || most <= 3 {
            // Outside strings JSON has no `<`, and inside them this keeps names from ending the script.
            return Ok(format!("[{head},{text}]").replace('<', "\\u003c"));
        }
        most = (most * MOST_DATA_BYTES / text.len()).min(most * 4 / 5).max(3);
        views.iter_mut().for_each(|view| view.thin(most));
    }
}

pub(crate) fn render(outline: &Outline, blocks: &[Block], views: Vec<View>) -> io::Result<String> {
    let values = json!({
        "title": outline.title,
        "blocks": blocks.iter().map(context).collect_vec(),
        "data": data(outline, views)?,
        "style": include_str!("report.css"),
        "script": concat!(include_str!("gantt.js"), include_str!("report.js")),
    });
    // The template's name turns escaping on for all that is not marked safe.
    minijinja::Environment::new()
        .render_named_str(
            "report.html",
            include_str!("report.html"),
            minijinja::value::Serde(values),
        )
        .map_err(io::Error::other)
}
