//! `report.html`: one file with its style, script and data inside.

mod markup;
mod shop;
mod view;

use std::io;

use paretolab_formats::Outline;
use serde_json::json;

use self::markup::Text;
pub(crate) use self::view::View;
use crate::report::document::Block;

/// The markup, the style and the script of the fronts and the Gantt chart, for every page that has them.
pub const CHART_MARKUP: &str = include_str!("explorer.html");
/// See [`CHART_MARKUP`].
pub const CHART_STYLE: &str = include_str!("report.css");
/// See [`CHART_MARKUP`].
pub const CHART_SCRIPT: &str = concat!(
    include_str!("drawing.js"),
    include_str!("schedule.js"),
    include_str!("gantt.js"),
    include_str!("fronts.js")
);

/// With the tables and figures, this keeps a page under 10 MB.
const MOST_DATA_BYTES: usize = 7_000_000;

/// The views as JSON, with fewer points on each front for as long as that is too large.
pub(crate) fn data(
    outline: &Outline,
    mut views: Vec<View>,
    most_bytes: usize,
) -> io::Result<String> {
    let mut most = views.iter().map(View::longest_front).max().unwrap_or(0);
    let head = json!({"objectives": outline.objectives, "algorithms": outline.algorithms});
    loop {
        let text = serde_json::to_string(&views)?;
        if text.len() <= most_bytes || most <= 3 {
            // Outside strings JSON has no `<`, and inside them this keeps names from ending the script.
            return Ok(format!("[{head},{text}]").replace('<', "\\u003c"));
        }
        most = (most * most_bytes / text.len()).min(most * 4 / 5).max(3);
        views.iter_mut().for_each(|view| view.thin(most));
    }
}

pub(crate) fn render(outline: &Outline, blocks: &[Block], views: Vec<View>) -> io::Result<String> {
    let page = format!(
        include_str!("report.html"),
        title = Text(&outline.title),
        links = blocks.iter().filter_map(markup::link).collect::<String>(),
        blocks = markup::blocks(blocks),
        data = data(outline, views, MOST_DATA_BYTES)?,
        style = CHART_STYLE,
        script = [CHART_SCRIPT, include_str!("report.js")].concat(),
    );
    Ok(page.trim_end().into())
}
