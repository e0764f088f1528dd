//! A report's content, before it is Markdown or HTML.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table, printable};

pub(crate) enum Block {
    Section(&'static str),
    Heading(String),
    Paragraph(String),
    Warnings(Vec<String>),
    /// Pairs of a lead and a text.
    List(Vec<(String, String)>),
    /// `file` is its stem under `tables/`, if it has files. A folded one is closed on the page until asked for.
    Table {
        file: Option<String>,
        caption: String,
        table: Table,
        folded: bool,
    },
    /// `file` is its stem under `plots/`. Without `svg` it is left off the page.
    Figure {
        file: String,
        caption: String,
        svg: Option<String>,
    },
    /// The first screen. The page sets the interactive view beside these blocks.
    Opening(Vec<Block>),
    /// The blocks on each indicator, under its name. The page shows one indicator at a time, and
    /// begins with the `leading` one.
    Indicators {
        panels: Vec<(String, Vec<Block>)>,
        leading: usize,
    },
}

/// A table larger than this is only in its files.
pub(crate) fn is_too_large(table: &Table) -> bool {
    table.rows.len() > 600 || table.columns.len() > 24
}

/// Text that Markdown shows as it is.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for (before, c, after) in
        [' '].into_iter().chain(printable(text).chars()).chain([' ']).tuple_windows()
    {
        match c {
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '&' => safe.push_str("&amp;"),
            '_' if before.is_alphanumeric() && after.is_alphanumeric() => safe.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => safe.extend(['\\', c]),
            _ => safe.push(c),
        }
    }
    safe
}

fn markdown_table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let cell = |cell: &Cell| {
        if cell.strong { format!("**{}**", escaped(&cell.text)) } else { escaped(&cell.text) }
    };
    let rule = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { "--:" } else { "---" }.into())
        .collect();
    let rows = table.rows.iter().map(|row| line(row.iter().map(cell).collect()));
    [line(table.columns.iter().map(|name| escaped(name)).collect()), line(rule)]
        .into_iter()
        .chain(rows)
        .collect()
}

fn markdown_block(block: &Block) -> String {
    match block {
        Block::Section(text) => format!("## {text}\n"),
        Block::Heading(text) => format!("### {}\n", escaped(text)),
        Block::Paragraph(text) => format!("{}\n", escaped(text)),
        Block::Warnings(lines) => {
            lines.iter().map(|line| format!("> - {}\n", escaped(line))).collect()
        }
        Block::List(items) => items
            .iter()
            .map(|(lead, text)| format!("- **{}**: {}\n", escaped(lead), escaped(text)))
            .collect(),
        Block::Table { file, caption, table, .. } => {
            let body = if is_too_large(table) {
                "It is too large to show here.\n".into()
            } else {
                markdown_table(table)
            };
            let links = |file| format!(" ([CSV](tables/{file}.csv), [LaTeX](tables/{file}.tex))");
            format!(
                "{}{}\n\n{body}",
                escaped(caption),
                file.as_ref().map(links).unwrap_or_default()
            )
        }
        Block::Figure { file, caption, .. } => {
            format!("![{}](plots/{file}.png)\n", escaped(caption))
        }
        Block::Opening(blocks) => markdown_blocks(blocks),
        Block::Indicators { panels, .. } => panels
            .iter()
            .map(|(name, blocks)| format!("### {}\n\n{}", escaped(name), markdown_blocks(blocks)))
            .join("\n"),
    }
}

fn markdown_blocks(blocks: &[Block]) -> String {
    blocks.iter().map(markdown_block).join("\n")
}

pub(super) fn markdown(title: &str, blocks: &[Block]) -> String {
    format!("# {}\n\n{}", escaped(title), markdown_blocks(blocks))
}
