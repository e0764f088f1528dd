//! Shapes on a white sheet, which can be written as SVG, PNG or PDF.

use std::io;
use std::path::Path;

use paretolab_formats::output::{printable, write_file};
use paretolab_formats::{Error, Failure};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::font::{EM_PER_SIZE, LINE, TEXT, text_width};
use super::{pdf, png, svg};

pub(super) type Colour = RGBColor;
pub(super) type Point = [f64; 2];
/// The lengths of dashes and gaps in turn. A solid line has none.
pub(super) type Dashes = &'static [f64];

pub(super) const INK: Colour = RGBColor(0x22, 0x22, 0x22);
/// Makes ordinary text 8 pt on paper.
pub(super) const POINTS_PER_UNIT: f64 = 8.0 / (TEXT * EM_PER_SIZE);
/// Half the height of a capital, in ems.
const HALF_CAPITAL: f64 = 0.36;

pub(super) enum Shape {
    Line(Vec<Point>, Colour, f64, Dashes),
    Fill(Vec<Point>, Colour),
    Box([Point; 2], Colour),
    Dot(Point, f64, Colour),
    Text(Text),
}

pub(super) struct Text {
    pub(super) text: String,
    /// Halfway up its capitals.
    at: Point,
    size: f64,
    pub(super) align: HPos,
    /// Turned to run upwards.
    pub(super) is_upright: bool,
}

impl Text {
    pub(super) fn em(&self) -> f64 {
        self.size * EM_PER_SIZE
    }

    /// The point so far along its baseline from where it is aligned, and so far below it.
    pub(super) fn point(&self, along: f64, below: f64) -> Point {
        let ([x, y], below) = (self.at, below + HALF_CAPITAL * self.em());
        if self.is_upright { [x + below, y - along] } else { [x + along, y + below] }
    }

    /// How far along its first letter stands.
    pub(super) fn start(&self) -> f64 {
        let share = match self.align {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        -share * text_width(&self.text, self.size)
    }
}

/// A plot. Its text needs no fonts on the machine.
pub struct Picture {
    pub(super) size: Point,
    /// Whether it was laid out for a width on paper.
    pub(super) is_for_print: bool,
    pub(super) shapes: Vec<Shape>,
}

impl Picture {
    pub(super) fn line(&mut self, points: impl Into<Vec<Point>>, colour: Colour, width: f64) {
        self.dashed(points.into(), colour, width, &[]);
    }

    pub(super) fn dashed(&mut self, path: Vec<Point>, colour: Colour, width: f64, dashes: Dashes) {
        self.shapes.push(Shape::Line(path, colour, width, dashes));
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
        self.sized_text(text, at, align, TEXT);
    }

    /// Text that would pass the sheet's side is moved in.
    pub(super) fn sized_text(&mut self, text: &str, at: Point, align: HPos, size: f64) {
        let mut text = Text { text: printable(text).into(), at, size, align, is_upright: false };
        let left = at[0] + text.start();
        text.at[0] += left.min(self.size[0] - 1.0 - text_width(&text.text, size)).max(1.0) - left;
        self.shapes.push(Shape::Text(text));
    }

    /// Lines of ordinary text, whose middle one is at `y`.
    pub(super) fn lines(&mut self, lines: &[String], [x, y]: Point, align: HPos) {
        for (index, line) in lines.iter().enumerate() {
            let offset = LINE * (index as f64 - (lines.len() - 1) as f64 / 2.0);
            self.text(line, [x, y + offset], align);
        }
    }

    /// Lines that run upwards, from the left edge `x` on and centred on `y`.
    pub(super) fn upright_lines(&mut self, lines: &[String], [x, y]: Point) {
        for (index, line) in lines.iter().enumerate() {
            self.centred_text(line, [x + LINE * (index as f64 + 0.5), y], TEXT, true);
        }
    }

    pub(super) fn centred_text(&mut self, text: &str, at: Point, size: f64, is_upright: bool) {
        let text = printable(text).into();
        self.shapes.push(Shape::Text(Text { text, at, size, align: HPos::Center, is_upright }));
    }

    /// As SVG.
    pub fn svg(&self) -> io::Result<String> {
        Ok(svg::write(self))
    }

    /// As PNG.
    pub fn png(&self) -> io::Result<Vec<u8>> {
        png::write(self)
    }

    /// As a vector PDF, with the letters that it uses of its font.
    pub fn pdf(&self) -> io::Result<Vec<u8>> {
        pdf::write(self)
    }

    /// Writes a file in the format that its name ends in: `.pdf`, `.svg` or `.png`.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "pdf" => Ok(write_file(path, self.pdf()?)?),
            Some(extension) if extension == "svg" => Ok(write_file(path, self.svg()?)?),
            Some(extension) if extension == "png" => Ok(write_file(path, self.png()?)?),
            _ => Err(Error::new(
                "a plot cannot be written in this format",
                "end the name in .pdf, .svg or .png",
            )
            .in_file(path)
            .into()),
        }
    }
}
