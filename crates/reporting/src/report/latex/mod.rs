//! A table as LaTeX that needs no package, fits the page in one column and in two, and compiles
//! alone as well as through `\input`.

mod layout;
mod text;

use itertools::Itertools;
use paretolab_formats::output::Table;

use self::layout::{COLUMN_GAP, Layout, Piece, runs_that_fit};
use self::text::{TYPE_SIZE, width};
pub(super) use self::text::{flowing, shortened};

/// `\@nodocument` becomes `\relax` once a document has begun.
const OPENING: &str = r"% Compile this file as it is, or \input it into a document.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\paretolabbegin{}\def\paretolabend{}%
\else
  \def\paretolabbegin{\documentclass{article}\begin{document}}\def\paretolabend{\end{document}}%
\fi
\paretolabbegin
";
/// The room in points: one of `article`'s two columns, its page of one, and a journal's page of two.
const COLUMN: f64 = 229.0;
const NARROW_PAGE: f64 = 345.0;
const WIDE_PAGE: f64 = 500.0;
/// The lines of a table that such a page holds, with its caption.
const LINES_ON_A_PAGE: usize = 49;
/// How much more room a caption takes than the same text in a table, in width times height.
const CAPTION_GROWTH: f64 = 1.6;
const LONGEST_CAPTION: usize = 700;
/// LaTeX can keep only so many floats waiting.
const FLOATS_AT_A_TIME: usize = 8;

/// What `\ref` knows the table or figure of a file by. Some packages give `~` and `,` a meaning.
pub(super) fn label(kind: &str, file: &str) -> String {
    format!("{kind}:{}", file.replace(['~', ','], "-"))
}

/// `file` is its stem under `tables/`.
pub(super) fn latex(file: &str, caption: &str, table: &Table) -> String {
    let layout = Layout::new(table);
    let caption = shortened(caption, LONGEST_CAPTION);
    let label = label("tab", file);
    let floats = |room: f64| floats(&layout, room, &caption, &label);
    let body = match layout.width() {
        ..=COLUMN => floats(COLUMN),
        ..=NARROW_PAGE => floats(NARROW_PAGE),
        _ => format!(
            "\\ifdim\\textwidth<{WIDE_PAGE}pt % For a narrow page.\n{}\\else % For a wide page.\n{}\\fi\n",
            floats(NARROW_PAGE),
            floats(WIDE_PAGE)
        ),
    };
    format!("{OPENING}{body}\\paretolabend\n")
}

/// The pieces of a table, with as many in each float as a page holds.
fn floats(layout: &Layout, room: f64, caption: &str, label: &str) -> String {
    let of_caption = (CAPTION_GROWTH * width(caption, false) / room).ceil() as usize;
    let most_lines = LINES_ON_A_PAGE.saturating_sub(of_caption);
    let pieces = layout.pieces(room, most_lines);
    let lines = |pieces: &[Piece]| pieces.iter().map(|piece| piece.lines).sum::<usize>();
    let pages = runs_that_fit(0..pieces.len(), |some| lines(&pieces[some.clone()]) <= most_lines);
    let (kind, places) = if room > COLUMN { ("table*", "tp") } else { ("table", "htbp") };
    let float = |(index, page): (usize, std::ops::Range<usize>)| {
        let heading = match index {
            0 => format!("\\caption{{{}}}\n\\label{{{label}}}", flowing(caption)),
            _ => r"\addtocounter{table}{-1}\caption{Continued.}".into(),
        };
        let pause = if (index + 1) % FLOATS_AT_A_TIME == 0 { "\\clearpage\n" } else { "" };
        format!(
            "\\begin{{{kind}}}[{places}]\n\\centering\\sloppy\n{heading}\n\\smallskip\\fontsize{{{TYPE_SIZE}}}{{10}}\\selectfont\\setlength{{\\tabcolsep}}{{{}pt}}\n{}\\end{{{kind}}}\n{pause}",
            COLUMN_GAP / 2.0,
            pieces[page].iter().map(|piece| &piece.code).join("\\par\\medskip\n")
        )
    };
    pages.into_iter().enumerate().map(float).collect()
}
