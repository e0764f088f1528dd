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

pub(super) fn block(block: &Block) -> String {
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
        Block::Table { caption, table, .. } if is_too_large(table) => format!(
            "<p>{}: too large for this page, and among the CSV files beside it.</p>\n",
            Text(caption)
        ),
        Block::Table { caption, table, folded, .. } => captioned_table(caption, table, *folded),
        Block::Figure { caption, svg: Some(svg), .. } => format!(
            "<figure><div class=\"scroll\" role=\"img\" aria-label=\"{caption}\">{svg}</div>\
             <figcaption>{caption}</figcaption></figure>\n",
            caption = Text(caption)
        ),
        Block::Figure { svg: None, .. } => String::new(),
        Block::Explorer => include_str!("explorer.html").into(),
    }
}

fn captioned_table(caption: &str, table: &Table, is_folded: bool) -> String {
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
    format!(
        "<details open{class}>\n\
         <summary>{caption}</summary>\n\
         <div class=\"scroll\" tabindex=\"0\" role=\"region\" aria-label=\"{caption}\"><table>\n\
         <thead><tr>{headings}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>\n\
         </details>\n",
        class = if is_folded { " class=\"folded\"" } else { "" },
        caption = Text(caption),
        headings = table.columns.iter().zip(&classes).map(heading).collect::<String>(),
        rows = table.rows.iter().map(row).collect::<String>(),
    )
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
            (Block::Warnings(vec![name()]), 1),
            (Block::List(vec![(name(), name())]), 2),
            (Block::Table { file: name(), caption: name(), table, folded: false }, 5),
            (Block::Figure { file: name(), caption: name(), svg: Some("<svg/>".into()) }, 2),
        ] {
            let html = block(&each);
            let escaped = "&lt;i a=&#x27;b&#x27;&gt;&quot;&amp;&lt;&#x2f;i&gt;";
            assert!(html.matches(escaped).count() == count && !html.contains("<i"), "{html}");
        }
    }
}
