//! Shapes on a white sheet, drawn through plotters as SVG or PNG.

use std::io;
use std::path::Path;
use std::sync::Once;

use paretolab_formats::output::{printable, write_file};
use paretolab_formats::{Error, Failure};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::labels::{keeping, labels};

pub(super) type Colour = RGBColor;
pub(super) type Point = [f64; 2];

pub(super) const INK: Colour = RGBColor(0x22, 0x22, 0x22);
/// The size of ordinary text.
pub(super) const TEXT: f64 = 15.0;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// Plotters draws at whole coordinates and does not smooth shapes, so we draw this much larger.
/// A PNG is then halved.
const SCALE: f64 = 3.0;
/// The letters that a long title keeps at each end.
const TITLE_ENDS: usize = 100;

enum Shape {
    Line(Vec<Point>, Colour, f64),
    Fill(Vec<Point>, Colour),
    Box([Point; 2], Colour),
    Dot(Point, f64, Colour),
    /// A name is cut to its label only when it is drawn, since that depends on the other names.
    Text {
        text: String,
        at: Point,
        size: f64,
        align: HPos,
        upright: bool,
        is_name: bool,
    },
}

/// A plot. Its text needs no fonts on the machine.
pub struct Picture {
    size: Point,
    shapes: Vec<Shape>,
}

fn font(size: f64) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    // A failure here shows when text is drawn.
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()))
    });
    FontDesc::new(FontFamily::Name(FONT), size * SCALE, FontStyle::Normal)
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    font(size).box_size(text).map_or(0.0, |(width, _)| f64::from(width) / SCALE)
}

/// The width of the widest of these names' labels.
pub(super) fn widest<'a>(names: impl IntoIterator<Item = &'a str>) -> f64 {
    labels(names).values().map(|label| text_width(label, TEXT)).fold(0.0, f64::max)
}

impl Picture {
    /// A sheet with a title, widened if the title needs it.
    pub(super) fn new([width, height]: Point, title: &str) -> Self {
        let count = title.chars().count();
        let title = keeping(title, |place| place < TITLE_ENDS || place + TITLE_ENDS >= count);
        let mut picture =
            Self { size: [width.max(text_width(&title, 17.0) + 32.0), height], shapes: Vec::new() };
        picture.sized_text(&title, [16.0, 20.0], HPos::Left, 17.0);
        picture
    }

    pub(super) fn line(&mut self, points: impl Into<Vec<Point>>, colour: Colour, width: f64) {
        self.shapes.push(Shape::Line(points.into(), colour, width));
    }

    pub(super) fn polygon(&mut self, points: Vec<Point>, colour: Colour) {
        self.shapes.push(Shape::Fill(points, colour));
    }

    pub(super) fn rectangle(&mut self, [x0, y0]: Point, [x1, y1]: Point, colour: Colour) {
        self.shapes.push(Shape::Box([[x0.min(x1), y0.min(y1)], [x0.max(x1), y0.max(y1)]], colour));
    }

    pub(super) fn outline(&mut self, [x0, y0]: Point, [x1, y1]: Point, colour: Colour, width: f64) {
        self.line([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]], colour, width);
    }

    pub(super) fn dot(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.shapes.push(Shape::Dot(centre, radius, colour));
    }

    pub(super) fn text(&mut self, text: &str, at: Point, align: HPos) {
        self.name(text, at, align, false);
    }

    pub(super) fn upright_text(&mut self, text: &str, at: Point) {
        self.name(text, at, HPos::Center, true);
    }

    fn name(&mut self, name: &str, at: Point, align: HPos, upright: bool) {
        let text = name.into();
        self.shapes.push(Shape::Text { text, at, size: TEXT, align, upright, is_name: true });
    }

    /// Text that is never cut.
    pub(super) fn sized_text(&mut self, text: &str, at: Point, align: HPos, size: f64) {
        let text = text.into();
        self.shapes.push(Shape::Text { text, at, size, align, upright: false, is_name: false });
    }

    /// As [`sized_text`](Self::sized_text), centred and perhaps turned to run upwards.
    pub(super) fn centred_text(&mut self, text: String, at: Point, size: f64, upright: bool) {
        self.shapes.push(Shape::Text {
            text,
            at,
            size,
            align: HPos::Center,
            upright,
            is_name: false,
        });
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.shapes.iter().filter_map(|shape| match shape {
            Shape::Text { text, is_name: true, .. } => Some(text.as_str()),
            _ => None,
        })
    }

    fn pixels(&self) -> (u32, u32) {
        let even = |length: f64| 2 * (length * SCALE / 2.0).ceil() as u32;
        (even(self.size[0]), even(self.size[1]))
    }

    fn draw<B: DrawingBackend>(&self, mut backend: B, is_bitmap: bool) -> io::Result<()> {
        let at =
            |point: &Point| ((point[0] * SCALE).round() as i32, (point[1] * SCALE).round() as i32);
        let failed = |error| io::Error::other(format!("a plot cannot be drawn: {error}"));
        let (width, height) = self.pixels();
        backend
            .draw_rect((0, 0), (width as i32, height as i32), &WHITE.filled(), true)
            .map_err(failed)?;
        let labels = labels(self.names());
        for shape in &self.shapes {
            match shape {
                Shape::Line(points, colour, width) => {
                    let style = colour.stroke_width((width * SCALE).round() as u32);
                    // A bitmap's thick path grows spikes at sharp corners.
                    match is_bitmap {
                        true => points.windows(2).try_for_each(|ends| {
                            backend.draw_line(at(&ends[0]), at(&ends[1]), &style)
                        }),
                        false => backend.draw_path(points.iter().map(at), &style),
                    }
                }
                Shape::Fill(points, colour) => {
                    backend.fill_polygon(points.iter().map(at), &colour.filled())
                }
                Shape::Box([low, high], colour) => {
                    backend.draw_rect(at(low), at(high), &colour.filled(), true)
                }
                Shape::Dot(centre, radius, colour) => backend.draw_circle(
                    at(centre),
                    (radius * SCALE).round() as u32,
                    &colour.filled(),
                    true,
                ),
                Shape::Text { text, at: place, size, align, upright, is_name } => {
                    let text = if *is_name { &labels[text.as_str()] } else { text };
                    // The bitmap font sets its text a little high.
                    let turn =
                        if *upright { FontTransform::Rotate270 } else { FontTransform::None };
                    backend.draw_text(
                        &printable(text),
                        &font(*size)
                            .transform(turn)
                            .color(&INK)
                            .pos(Pos::new(*align, VPos::Center)),
                        at(&[
                            place[0] + if is_bitmap && *upright { 0.12 * size } else { 0.0 },
                            place[1] + if is_bitmap && !upright { 0.12 * size } else { 0.0 },
                        ]),
                    )
                }
            }
            .map_err(failed)?;
        }
        backend.present().map_err(failed)
    }

    /// As SVG.
    pub fn svg(&self) -> io::Result<String> {
        let mut svg = String::new();
        let (width, height) = self.pixels();
        self.draw(SVGBackend::with_string(&mut svg, (width, height)), false)?;
        let size = |width: f64, height: f64| format!("width=\"{width:.0}\" height=\"{height:.0}\"");
        Ok(svg
            .replacen(&size(width.into(), height.into()), &size(self.size[0], self.size[1]), 1)
            .replace(" opacity=\"1\"", "")
            .replace(" stroke=\"none\"", ""))
    }

    /// As PNG.
    pub fn png(&self) -> io::Result<Vec<u8>> {
        let (width, height) = self.pixels();
        let row = 3 * width as usize;
        let mut large = vec![0; row * height as usize];
        self.draw(BitMapBackend::with_buffer(&mut large, (width, height)), true)?;
        let mut halved = Vec::with_capacity(large.len() / 4);
        for rows in large.chunks_exact(2 * row) {
            for (upper, lower) in
                rows[..row].as_chunks::<6>().0.iter().zip(rows[row..].as_chunks::<6>().0)
            {
                let mean = |channel: usize| {
                    ([upper[channel], upper[channel + 3], lower[channel], lower[channel + 3]]
                        .map(u16::from)
                        .iter()
                        .sum::<u16>()
                        / 4) as u8
                };
                halved.extend_from_slice(&[mean(0), mean(1), mean(2)]);
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width / 2, height / 2);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        encoder.write_header()?.write_image_data(&halved)?;
        Ok(bytes)
    }

    /// Writes a file in the format that its name ends in: `.svg` or `.png`.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => Ok(write_file(path, self.svg()?)?),
            Some(extension) if extension == "png" => Ok(write_file(path, self.png()?)?),
            _ => Err(Error::new(
                "a plot cannot be written in this format",
                "end the name in .svg or .png",
            )
            .in_file(path)
            .into()),
        }
    }
}
