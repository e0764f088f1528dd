//! A picture as SVG.

use itertools::Itertools;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::picture::{Colour, INK, POINTS_PER_UNIT, Picture, Point, Shape, Text};

const FONTS: &str = "DejaVu Sans, Verdana, sans-serif";
/// Coordinates are whole numbers of these steps to a unit, which keeps the file small.
const STEPS: f64 = 10.0;

fn steps(length: f64) -> i64 {
    (length * STEPS).round() as i64
}

fn hex(RGBColor(red, green, blue): Colour) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn corners(points: &[Point]) -> String {
    points.iter().map(|&[x, y]| format!("{},{}", steps(x), steps(y))).join(" ")
}

fn text_element(text: &Text) -> String {
    let [x, y] = text.point(0.0, 0.0).map(steps);
    let anchor = match text.align {
        HPos::Left => "start",
        HPos::Center => "middle",
        HPos::Right => "end",
    };
    let turn = if text.is_upright {
        format!(r#" transform="rotate(270 {x} {y})""#)
    } else {
        String::new()
    };
    format!(
        r#"<text x="{x}" y="{y}" text-anchor="{anchor}" font-size="{}"{turn}>{}</text>"#,
        steps(text.em()),
        text.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Line(points, colour, width, dashes) => {
            let dashes = match dashes.iter().map(|&length| steps(length)).join(" ") {
                solid if solid.is_empty() => solid,
                lengths => format!(r#" stroke-dasharray="{lengths}""#),
            };
            format!(
                r#"<polyline fill="none" stroke="{}" stroke-width="{}"{dashes} points="{}"/>"#,
                hex(*colour),
                steps(*width),
                corners(points)
            )
        }
        Shape::Fill(points, colour) => {
            format!(r#"<polygon fill="{}" points="{}"/>"#, hex(*colour), corners(points))
        }
        Shape::Box(ends, colour) => {
            let [[x, y], [right, bottom]] = ends.map(|end| end.map(steps));
            let (width, height, fill) = (right - x, bottom - y, hex(*colour));
            format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#)
        }
        Shape::Dot(centre, radius, colour) => {
            let ([x, y], radius, fill) = (centre.map(steps), steps(*radius), hex(*colour));
            format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>"#)
        }
        Shape::Text(text) => text_element(text),
    }
}

pub(super) fn write(picture: &Picture) -> String {
    let [width, height] = picture.size.map(|length| match picture.is_for_print {
        true => format!("{}pt", (length * POINTS_PER_UNIT * 1e3).round() / 1e3),
        false => format!("{length:.0}"),
    });
    let [right, bottom] = picture.size.map(steps);
    format!(
        r##"<svg width="{width}" height="{height}" viewBox="0 0 {right} {bottom}" xmlns="http://www.w3.org/2000/svg">
<rect width="{right}" height="{bottom}" fill="#FFFFFF"/>
<g font-family="{FONTS}" fill="{}" stroke-linejoin="round">
{}
</g>
</svg>
"##,
        hex(INK),
        picture.shapes.iter().map(element).join("\n")
    )
}
