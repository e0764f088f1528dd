//! A picture as PNG, drawn through plotters.

use std::io;
use std::sync::Once;

use plotters::prelude::*;

use super::font::{FACE, advance, ems, glyph};
use super::path::stretches;
use super::picture::{INK, POINTS_PER_UNIT, Picture, Point, Shape, Text};

const FONT: &str = "DejaVu Sans";
const SCREEN_PIXELS_PER_UNIT: f64 = 1.5;
const PRINT_DPI: f64 = 300.0;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

/// Plotters does not smooth shapes, so they are drawn twice as large and then halved.
struct Canvas<'a> {
    backend: BitMapBackend<'a>,
    scale: f64,
}

fn failed(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("a plot cannot be drawn: {error}"))
}

impl Canvas<'_> {
    fn draw(&mut self, shape: &Shape) -> io::Result<()> {
        let scale = self.scale;
        let at = |point: &Point| pixel(*point, scale);
        let backend = &mut self.backend;
        match shape {
            Shape::Line(points, colour, width, dashes) => {
                let style = colour.stroke_width((width * scale).round() as u32);
                let pieces = stretches(points, dashes.iter().copied().cycle());
                // A thick path grows spikes at sharp corners, so each piece is drawn by itself.
                let mut pieces = pieces.iter().step_by(2).flat_map(|dash| dash.windows(2));
                pieces.try_for_each(|ends| backend.draw_line(at(&ends[0]), at(&ends[1]), &style))
            }
            Shape::Fill(points, colour) => {
                backend.fill_polygon(points.iter().map(at), &colour.filled())
            }
            Shape::Box([low, high], colour) => {
                backend.draw_rect(at(low), at(high), &colour.filled(), true)
            }
            Shape::Dot(centre, radius, colour) => {
                let radius = (radius * scale).round() as u32;
                backend.draw_circle(at(centre), radius, &colour.filled(), true)
            }
            Shape::Text(text) => return self.write(text),
        }
        .map_err(failed)
    }

    /// Letter by letter, since plotters leaves out the space on a letter's left.
    fn write(&mut self, text: &Text) -> io::Result<()> {
        // Plotters sizes a font by its whole height, and puts the baseline halfway down.
        let height = text.em() * ems(FACE.height());
        let turn = if text.is_upright { FontTransform::Rotate270 } else { FontTransform::None };
        let font = FontDesc::new(FontFamily::Name(FONT), height * self.scale, FontStyle::Normal);
        let style = font.transform(turn).color(&INK);
        let mut along = text.start();
        for letter in text.text.chars() {
            let glyph = glyph(letter);
            let space = text.em() * ems(FACE.glyph_hor_side_bearing(glyph).unwrap_or(0));
            let corner = pixel(text.point(along + space, -height / 2.0), self.scale);
            self.backend.draw_text(&letter.to_string(), &style, corner).map_err(failed)?;
            along += text.em() * advance(glyph);
        }
        Ok(())
    }
}

fn pixel([x, y]: Point, scale: f64) -> (i32, i32) {
    ((x * scale).round() as i32, (y * scale).round() as i32)
}

/// The mean of each square of four pixels, in rows of `row` bytes.
fn halved(large: &[u8], row: usize) -> Vec<u8> {
    let mut small = Vec::with_capacity(large.len() / 4);
    for rows in large.chunks_exact(2 * row) {
        for (upper, lower) in
            rows[..row].as_chunks::<6>().0.iter().zip(rows[row..].as_chunks::<6>().0)
        {
            let mean = |channel: usize| {
                let four = [upper[channel], upper[channel + 3], lower[channel], lower[channel + 3]];
                (four.map(u16::from).iter().sum::<u16>() / 4) as u8
            };
            small.extend_from_slice(&[mean(0), mean(1), mean(2)]);
        }
    }
    small
}

pub(super) fn write(picture: &Picture) -> io::Result<Vec<u8>> {
    static REGISTERED: Once = Once::new();
    // A failure here shows when text is drawn.
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()))
    });
    let scale = match picture.is_for_print {
        true => POINTS_PER_UNIT * PRINT_DPI / 72.0,
        false => SCREEN_PIXELS_PER_UNIT,
    };
    let [width, height] = picture.size.map(|length| (length * scale).round() as u32);
    let row = 6 * width as usize;
    let mut large = vec![u8::MAX; row * 2 * height as usize];
    let backend = BitMapBackend::with_buffer(&mut large, (2 * width, 2 * height));
    let mut canvas = Canvas { backend, scale: 2.0 * scale };
    picture.shapes.iter().try_for_each(|shape| canvas.draw(shape))?;
    drop(canvas);

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Up);
    let density = (PRINT_DPI * INCHES_PER_METRE).round() as u32;
    let density = png::PixelDimensions { xppu: density, yppu: density, unit: png::Unit::Meter };
    encoder.set_pixel_dims(picture.is_for_print.then_some(density));
    encoder.write_header()?.write_image_data(&halved(&large, row))?;
    Ok(bytes)
}
