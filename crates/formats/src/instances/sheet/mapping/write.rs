//! A mapping as a commented TOML file, for a user to correct.

use itertools::Itertools;

use super::{Basis, ColumnMap, Kind, Mapping, OPEN, Remark, Role, TableMap, VERSION};
use crate::instances::Options;

const INTRODUCTION: &str = "\
# What the workbook means. Correct it, and use it on every export with --mapping FILE.
# Tables and columns that are not named here are left out.
";
const HOW_TO_ANSWER: &str = "# Replace each \"?\" with the answer to the question above it.\n";
/// Comments after entries begin in one column, unless an entry is wider than this.
const WIDEST_ALIGNED: usize = 64;

/// A TOML string on one line.
fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but JSON leaves the delete character as it is.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// A query keeps its lines and its quotes, where a literal string can hold it.
fn query_string(query: &str) -> String {
    let is_literal = query.contains(['\n', '"'])
        && !query.contains("'''")
        && !query.ends_with('\'')
        && !query.contains(|c: char| c.is_control() && c != '\n');
    if is_literal { format!("'''\n{query}'''") } else { quoted(query) }
}

/// The flags that a mapping cannot hold. It never names a file, since it may come from a stranger.
fn reminder(options: &Options) -> String {
    let flags = [
        options.machines.as_ref().map(|_| "--machines FILE".into()),
        options.setups.as_ref().map(|_| "--setups FILE".into()),
        options.time_unit.map(|unit| format!("--time-unit {unit}")),
        options.problem.map(|problem| format!("--problem {problem}")),
    ];
    match flags.into_iter().flatten().join(" ").as_str() {
        "" => String::new(),
        flags => format!("# Give these beside it: {flags}\n"),
    }
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if is_bare && !name.is_empty() { name.into() } else { quoted(name) }
}

/// Cells may hold line breaks, which would end a comment.
fn comment(text: &str) -> String {
    format!("# {}", text.replace(char::is_control, " "))
}

fn questions(remark: &Remark) -> String {
    let lines = remark.questions.iter().flat_map(|question| question.lines());
    lines.map(|line| comment(line) + "\n").collect()
}

fn entry(column: &ColumnMap) -> String {
    if !column.remark.questions.is_empty() {
        return format!("{} = {}", key(&column.name), quoted(OPEN));
    }
    let role = quoted(column.role.name());
    let per = column.per.and_then(|per| match per {
        Basis::Job => Some("per = \"job\"".into()),
        Basis::Pieces(pieces) => Some(format!("per = {pieces}"))
            .filter(|_| column.role == Role::Stage || pieces.float() != 1.0),
    });
    let listed = |words: &Vec<String>| words.iter().map(|word| quoted(word)).join(", ");
    let details = [
        column.unit.map(|unit| format!("unit = \"{unit}\"")),
        per,
        column.done.as_ref().map(|words| format!("done = [{}]", listed(words))),
        (!column.open.is_empty()).then(|| format!("open = [{}]", listed(&column.open))),
        column.stage.as_ref().map(|stage| format!("stage = {}", quoted(stage))),
    ];
    match details.into_iter().flatten().join(", ").as_str() {
        "" => format!("{} = {role}", key(&column.name)),
        details => format!("{} = {{ role = {role}, {details} }}", key(&column.name)),
    }
}

fn table(table: &TableMap) -> String {
    let name = key(&table.name);
    let kind = if table.remark.questions.is_empty() { table.kind.name() } else { OPEN };
    let mut text = format!("\n[tables.{name}]\n{}kind = \"{kind}\"", questions(&table.remark));
    text.extend(table.remark.reason.map(|reason| format!("  {}", comment(reason))));
    text.push('\n');
    text.extend(table.unit.map(|unit| format!("unit = \"{unit}\"\n")));
    text.extend(table.rows_are_machines.then_some("rows = \"machines\"\n"));
    text.extend(table.query.as_ref().map(|query| format!("query = {}\n", query_string(query))));
    let Some(columns) = &table.columns else { return text };
    text += &format!("\n[tables.{name}.columns]\n");
    if table.kind != Kind::Ignore {
        text += &format!("# Roles: {}\n", table.kind.role_names());
    }
    let entries = columns.iter().map(entry).collect_vec();
    let widths = entries.iter().map(|entry| entry.chars().count());
    let width = widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    for (column, entry) in columns.iter().zip(entries) {
        let Remark { reason, samples, .. } = &column.remark;
        let words =
            reason.iter().copied().chain([samples.as_str()]).filter(|text| !text.is_empty());
        let line = match words.collect_vec().join(": ").as_str() {
            "" => entry,
            words => format!("{entry:width$}  {}", comment(words)),
        };
        text += &format!("{}{line}\n", questions(&column.remark));
    }
    text
}

impl Mapping {
    /// The user's own text if there is one, with its comments.
    pub(crate) fn to_toml(&self, options: &Options) -> String {
        if let Some(text) = &self.text {
            return text.clone();
        }
        let columns = self.tables.iter().flat_map(|table| table.columns.iter().flatten());
        let mut remarks = columns
            .map(|column| &column.remark)
            .chain(self.tables.iter().map(|table| &table.remark));
        let how =
            if remarks.any(|remark| !remark.questions.is_empty()) { HOW_TO_ANSWER } else { "" };
        format!(
            "{INTRODUCTION}{}{how}version = {VERSION}\n{}",
            reminder(options),
            self.tables.iter().map(table).join("")
        )
    }
}
