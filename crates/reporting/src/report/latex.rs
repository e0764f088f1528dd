//! A table as LaTeX that needs no package, and compiles alone as well as through `\input`.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table, printable};

/// `\@nodocument` becomes `\relax` once a document has begun.
const OPENING: &str = r"% Compile this file as it is, or \input it into a document.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\paretolabbegin{}\def\paretolabend{}%
\else
  \def\paretolabbegin{\documentclass[landscape]{article}\begin{document}}\def\paretolabend{\end{document}}%
\fi
\paretolabbegin
";
const ROWS_ON_A_PAGE: usize = 28;
/// Letters that LaTeX's default fonts can build.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

fn escaped(text: &str) -> String {
    let letter = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => r"\texttt{\char34}".into(),
        '[' | ']' | '*' | '`' => format!("{{{c}}}"),
        '×' => r"$\times$".into(),
        'α' => r"$\alpha$".into(),
        '±' => r"$\pm$".into(),
        '−' => "$-$".into(),
        '≈' => r"$\approx$".into(),
        '–' => "--".into(),
        _ if c.is_ascii() || ACCENTED.contains(c) => c.into(),
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    };
    printable(text).chars().map(letter).collect()
}

pub(super) fn latex(caption: &str, table: &Table) -> String {
    let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    let cell = |cell: &Cell| {
        if cell.strong {
            format!("\\textbf{{{}}}", escaped(&cell.text))
        } else {
            escaped(&cell.text)
        }
    };
    let alignment: String = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { 'r' } else { 'l' })
        .collect();
    let head = line(table.columns.iter().map(|name| escaped(name)).collect());
    let page = |index: usize| {
        let rows: String = table
            .rows
            .iter()
            .skip(index * ROWS_ON_A_PAGE)
            .take(ROWS_ON_A_PAGE)
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        let caption = escaped(caption) + if index > 0 { " (continued)" } else { "" };
        format!(
            "\\begin{{table}}[htbp]\n\\centering\\footnotesize\n\\caption{{{caption}}}\n\\smallskip\n\\begin{{tabular}}{{{alignment}}}\n\\hline\n{head}\\hline\n{rows}\\hline\n\\end{{tabular}}\n\\end{{table}}\n"
        )
    };
    format!(
        "{OPENING}{}\\paretolabend\n",
        (0..table.rows.len().div_ceil(ROWS_ON_A_PAGE).max(1)).map(page).join("\\clearpage\n")
    )
}
