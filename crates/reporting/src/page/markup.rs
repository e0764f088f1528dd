//! A report's blocks as HTML. Every name and caption is written through [`Text`].

use std::fmt::{self, Display, Write};

use paretolab_formats::output::{Cell, Table};

use crate::report::document::{Block, is_too_large};

/// Text that a browser shows as it is, in an element or in a quoted attribute.
pub(super) struct Text<'a>(pub(super) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, html: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => html.write_str("&lt;"),
            '>' => html.write_str("&gt;"),
            '&' => html.write_str("&amp;"),
            '"' => html.write_str("&quot;"),
            '\'' => html.write_str("&#x27;"),
            '/' => html.write_str("&#x2f;"),
            _ => html.write_char(character),
        })
    }
}

fn section_id(title: &str) -> String {
    Text(&title.to_lowercase().replace(' ', "-")).to_string()
}

/// A section's entry in the page's navigation.
pub(super) fn link(block: &Block) -> Option<String> {
    let Block::Section(title) = block else { return None };
    Some(format!("<a href=\"#{}\">{}</a>\n", section_id(title), Text(title)))
}

/// Figures and open tables that follow each other share a row, as far as the window allows.
pub(super) fn blocks(blocks: &[Block]) -> String {
    let is_figure =
        |block: &Block| matches!(block, Block::Figure { .. } | Block::Table { folded: false, .. });
    let row = |row: &[Block]| match row {
        [alone] => block(alone),
        _ => format!("<div class=\"row\">{}</div>\n", row.iter().map(block).collect::<String>()),
    };
    blocks.chunk_by(|a, b| is_figure(a) && is_figure(b)).map(row).collect()
}

/// Links to the files of a table or a figure. Each kind is a name and an extension.
fn downloads(folder: &str, stem: &str, kinds: &[(&str, &str)]) -> String {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let stem: String = stem.bytes().map(encoded).collect();
    let link = |(name, extension): &(&str, &str)| {
        format!(" <a download href=\"{folder}/{stem}.{extension}\">{name}</a>")
    };
    format!(" <span class=\"downloads\">{}</span>", kinds.iter().map(link).collect::<String>())
}

fn table_downloads(file: Option<&str>) -> String {
    let links = |file| downloads("tables", file, &[("CSV", "csv"), ("LaTeX", "tex")]);
    file.map(links).unwrap_or_default()
}

/// All panels show until the script hides those that are not chosen.
fn indicators(panels: &[(String, Vec<Block>)], leading: usize) -> String {
    let choice = |(index, (name, _)): (usize, &(String, _))| {
        let checked = if index == leading { " checked" } else { "" };
        format!("<label><input type=\"radio\" name=\"indicator\"{checked}>{}</label>", Text(name))
    };
    let panel = |(name, own): &(String, Vec<Block>)| {
        let name = Text(name);
        format!("<section class=\"panel\" aria-label=\"{name}\">\n{}</section>\n", blocks(own))
    };
    format!(
        "<div><div id=\"indicator\" role=\"radiogroup\" aria-label=\"Indicator\" hidden>{}</div>\n{}</div>\n",
        panels.iter().enumerate().map(choice).collect::<String>(),
        panels.iter().map(panel).collect::<String>()
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Section(title) => format!("<h2 id=\"{}\">{}</h2>\n", section_id(title), Text(title)),
        Block::Heading(text) => format!("<h3>{}</h3>\n", Text(text)),
        Block::Paragraph(text) => format!("<p>{}</p>\n", Text(text)),
        Block::Warnings(lines) => {
            let item = |line: &String| format!("<li>{}</li>", Text(line));
            format!("<ul class=\"warnings\">{}</ul>\n", lines.iter().map(item).collect::<String>())
        }
        Block::List(entries) => {
            let entry = |(lead, text): &(String, String)| {
                format!("<dt>{}</dt><dd>{}</dd>", Text(lead), Text(text))
            };
            format!("<dl>{}</dl>\n", entries.iter().map(entry).collect::<String>())
        }
        Block::Table { file, caption, table, .. } if is_too_large(table) => format!(
            "<p>{}: too large for this page, and among the CSV files beside it.{}</p>\n",
            Text(caption),
            table_downloads(file.as_deref())
        ),
        Block::Table { file, caption, table, folded } => {
            captioned_table(caption, table, &table_downloads(file.as_deref()), *folded)
        }
        Block::Figure { file, caption, svg: Some(svg) } => format!(
            "<figure><div class=\"scroll\" role=\"img\" aria-label=\"{caption}\">{svg}</div>\
             <figcaption>{caption}{links}</figcaption></figure>\n",
            caption = Text(caption),
            links = downloads("plots", file, &[("PDF", "pdf"), ("SVG", "svg"), ("PNG", "png")]),
        ),
        Block::Figure { svg: None, .. } => String::new(),
        Block::Opening(own) => format!(
            "<div class=\"opening\"><div>\n{}</div>\n{}</div>\n",
            blocks(own),
            super::CHART_MARKUP
        ),
        Block::Indicators { panels, leading } => indicators(panels, *leading),
    }
}

fn captioned_table(caption: &str, table: &Table, links: &str, is_folded: bool) -> String {
    let classes: Vec<&str> = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { " class=\"n\"" } else { "" })
        .collect();
    let heading =
        |(name, class): (&String, &&str)| format!("<th scope=\"col\"{class}>{}</th>", Text(name));
    let cell = |(column, cell): (usize, &Cell)| {
        let (open, close) = if cell.strong { ("<b>", "</b>") } else { ("", "") };
        let class = classes.get(column).unwrap_or(&"");
        format!("<td{class}>{open}{}{close}</td>", Text(&cell.text))
    };
    let row = |row: &Vec<Cell>| {
        format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>())
    };
    let caption = Text(caption);
    let table = format!(
        "<div class=\"scroll short\" tabindex=\"0\" role=\"region\" aria-label=\"{caption}\"><table>\n\
         <thead><tr>{headings}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>\n",
        headings = table.columns.iter().zip(&classes).map(heading).collect::<String>(),
        rows = table.rows.iter().map(row).collect::<String>(),
    );
    match is_folded {
        true => format!(
            "<details open class=\"folded\">\n<summary>{caption}</summary>\n{table}{links}</details>\n"
        ),
        false => format!("<figure>{table}<figcaption>{caption}{links}</figcaption></figure>\n"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_in_every_kind_of_block() {
        let name = || String::from("<i a='b'>\"&</i>");
        let mut table = Table::new([name()]);
        table.push([Cell::from(name())]);
        table.push([Cell::from(name()).strong_if(true)]);
        for (each, count) in [
            (Block::Heading(name()), 1),
            (Block::Paragraph(name()), 1),
            (
                Block::Indicators {
                    panels: vec![(name(), vec![Block::Paragraph(name())])],
                    leading: 0,
                },
                3,
            ),
            (Block::Warnings(vec![name()]), 1),
            (Block::List(vec![(name(), name())]), 2),
            (Block::Table { file: Some(name()), caption: name(), table, folded: false }, 5),
            (Block::Figure { file: name(), caption: name(), svg: Some("<svg/>".into()) }, 2),
        ] {
            let html = block(&each);
            let escaped = "&lt;i a=&#x27;b&#x27;&gt;&quot;&amp;&lt;&#x2f;i&gt;";
            assert!(html.matches(escaped).count() == count && !html.contains("<i "), "{html}");
        }
    }
}
