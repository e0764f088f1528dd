//! The page itself, and the files of plans and comparisons.

use std::path::Path;

use super::http::Response;
use crate::reporting::{CHART_MARKUP, CHART_SCRIPT, CHART_STYLE};

pub(super) const EXAMPLE_NAME: &str = "machine-shop.xlsx";
pub(super) const EXAMPLE: &[u8] = include_bytes!("example.xlsx");

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = concat!(
    include_str!("page/parts.js"),
    include_str!("page/reading.js"),
    include_str!("page/planning.js"),
    include_str!("page/looking.js"),
    include_str!("page/steering.js"),
    include_str!("page/start.js"),
);
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
     img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// A report has its script inside, and has no need to call the server.
const REPORT_POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
     img-src data:; frame-ancestors 'none'";

pub(super) fn of_the_page(name: &str) -> Option<Response> {
    let (content_type, text) = match name {
        "" => (HTML, include_str!("page/index.html").replace("<!-- charts -->", CHART_MARKUP)),
        "style.css" => ("text/css", [CHART_STYLE, include_str!("page/style.css")].concat()),
        "script.js" => ("text/javascript; charset=utf-8", [CHART_SCRIPT, SCRIPT].concat()),
        _ => return None,
    };
    Some(Response { policy: PAGE_POLICY, ..Response::new(content_type, text) })
}

/// A browser shows a report, and saves anything else.
pub(super) fn output(file: &Path) -> Option<Response> {
    let content = std::fs::read(file).ok()?;
    Some(match file.ends_with("report.html") {
        true => Response { policy: REPORT_POLICY, ..Response::new(HTML, content) },
        false => Response::new("application/octet-stream", content),
    })
}
