//! `paper.tex`: the method, the main tables and the main figures as a document.

use std::path::Path;
use std::{fs, io};

use itertools::Itertools;
use paretolab_formats::output::{OutputFolder, printable};

use super::latex::{flowing, label, shortened};
use super::method::method;
use super::sections::Comparison;
use crate::scores::leading;

const FILE: &str = "paper.tex";
/// A file that does not begin so is the user's.
const FIRST_LINE: &str =
    "% Written by paretolab, and replaced by each report. Delete this line to keep your edits.\n";
/// Two columns as in most journals. No figure is ever enlarged.
const PREAMBLE: &str = r"% Compile it twice with pdflatex, in this folder.
\documentclass[twocolumn]{article}
\usepackage[textwidth=7.2in,textheight=9.2in,columnsep=0.2in]{geometry}
\usepackage{graphicx}
\makeatletter
\newcommand{\plotwidth}{\ifdim\Gin@nat@width>\linewidth\linewidth\else\Gin@nat@width\fi}
\setlength{\@fptop}{0pt}\setlength{\@fpsep}{20pt}
\setlength{\@dblfptop}{0pt}\setlength{\@dblfpsep}{20pt}
\makeatother
\newcommand{\plot}[1]{\includegraphics[width=\plotwidth,height=0.8\textheight,keepaspectratio]{#1}}
\setcounter{topnumber}{3}
\renewcommand{\topfraction}{0.9}
\renewcommand{\dbltopfraction}{0.9}
\renewcommand{\textfraction}{0.1}
\sloppy
";
const LONGEST_TITLE: usize = 200;
const LONGEST_CAPTION: usize = 500;

/// A figure that the paper draws in.
pub(super) struct Plate {
    /// Its stem under `plots/`.
    pub(super) file: String,
    pub(super) caption: String,
    /// Whether it needs both columns.
    pub(super) is_wide: bool,
}

/// A `~` in a file's name would be read as a space.
fn path(folder: &str, file: &str) -> String {
    format!("{folder}/{}", file.replace('~', r"\string~"))
}

fn figure(plate: &Plate) -> String {
    let kind = if plate.is_wide { "figure*" } else { "figure" };
    format!(
        "\\begin{{{kind}}}[tp]\n\\centering\n\\plot{{{}.pdf}}\n\\caption{{{}.}}\n\\label{{{}}}\n\\end{{{kind}}}\n",
        path("plots", &plate.file),
        flowing(&shortened(plate.caption.trim_end_matches('.'), LONGEST_CAPTION)),
        label("fig", &plate.file)
    )
}

fn paragraph(sentences: Vec<String>) -> String {
    sentences.iter().map(|sentence| flowing(sentence) + "\n").collect()
}

fn document(comparison: &Comparison, plates: &[Plate]) -> String {
    let scores = comparison.scores;
    let indicator = &scores.indicators[leading(&scores.indicators)];
    let tables = ["ranking".into(), indicator.file("instances")];
    let [ranking, instances] = tables.each_ref().map(|file| label("tab", file));
    let figures =
        plates.iter().map(|plate| format!("\\ref{{{}}}", label("fig", &plate.file))).collect_vec();
    let pointer = match &figures[..] {
        [] => String::new(),
        [only] => format!("See also Figure~{only}.\n"),
        [others @ .., last] => format!("See also Figures~{} and~{last}.\n", others.join(", ")),
    };
    let warnings = scores
        .warnings()
        .into_iter()
        .chain(comparison.scale_warnings())
        .map(|text| format!("% Warning: {}\n", printable(&text)));
    [
        format!("{FIRST_LINE}{}{PREAMBLE}", warnings.format("")),
        format!("\\title{{{}}}\n\\author{{}}\n\\date{{}}\n", flowing(&shortened(&scores.outline.title, LONGEST_TITLE))),
        "\\begin{document}\n\\maketitle\n\n\\section{Method}\n".into(),
        method(comparison).map(paragraph).join("\n"),
        format!("\n\\section{{Results}}\n{}\n", flowing(&comparison.printed_headline())),
        format!(
            "Table~\\ref{{{ranking}}} ranks the algorithms, and Table~\\ref{{{instances}}} gives {} on each instance.\n{pointer}\n",
            flowing(indicator.printed())
        ),
        plates.iter().map(figure).collect(),
        tables.iter().map(|file| format!("\\input{{{}.tex}}\n", path("tables", file))).collect(),
        "\\end{document}\n".into(),
    ]
    .concat()
}

/// Writes the paper, unless `folder` holds one that the user has made their own.
pub(super) fn write(
    output: &OutputFolder,
    folder: &Path,
    comparison: Option<&Comparison>,
    plates: &[Plate],
) -> io::Result<()> {
    let is_ours = |content: &Vec<u8>| content.starts_with(FIRST_LINE.trim_end().as_bytes());
    match (fs::read(folder.join(FILE)).ok().filter(|content| !is_ours(content)), comparison) {
        // Left unwritten, it would be cleared away as a file of an earlier report.
        (Some(theirs), _) => output.write(FILE, theirs),
        (None, Some(comparison)) => output.write(FILE, document(comparison, plates)),
        (None, None) => Ok(()),
    }
}
