//! A picture as a vector PDF, with a subset of its font.

use std::collections::BTreeMap;
use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use plotters::style::RGBColor;
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::font::{FACE, advance, ems, glyph};
use super::picture::{Colour, INK, POINTS_PER_UNIT, Picture, Point, Shape, Text};

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const PAGE: Ref = Ref::new(3);
const CONTENT: Ref = Ref::new(4);
const FONT: Ref = Ref::new(5);
const GLYPHS: Ref = Ref::new(6);
const DESCRIPTOR: Ref = Ref::new(7);
const FONT_FILE: Ref = Ref::new(8);
const TO_UNICODE: Ref = Ref::new(9);

const FONT_KEY: Name = Name(b"F");
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// A PDF measures fonts in thousandths of an em.
const PER_EM: f64 = 1000.0;
const CAPITAL_HEIGHT: f32 = 729.0;
const STEM_WIDTH: f32 = 95.0;
/// How far the handles of a quarter circle reach, as a share of the radius.
const HANDLE: f64 = 0.5523;

/// Finer than any printer, and short to write.
fn rounded(value: f64) -> f32 {
    ((value * 100.0).round() / 100.0) as f32
}

fn shares(RGBColor(red, green, blue): Colour) -> [f32; 3] {
    [red, green, blue].map(|channel| (f32::from(channel) / 0.255).round() / 1000.0)
}

fn deflated(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}

struct Page {
    content: Content,
    fill: Option<Colour>,
    glyphs: GlyphRemapper,
    /// By their numbers in the subset.
    letters: BTreeMap<u16, char>,
}

impl Page {
    fn fill_with(&mut self, colour: Colour) {
        if self.fill.replace(colour) != Some(colour) {
            let [red, green, blue] = shares(colour);
            self.content.set_fill_rgb(red, green, blue);
        }
    }

    fn trace(&mut self, points: &[Point]) {
        for (index, [x, y]) in points.iter().map(|point| point.map(rounded)).enumerate() {
            if index == 0 {
                self.content.move_to(x, y)
            } else {
                self.content.line_to(x, y)
            };
        }
    }

    fn trace_circle(&mut self, [x, y]: Point, radius: f64) {
        self.trace(&[[x + radius, y]]);
        for [cos, sin] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            let turned = |[a, b]: Point| {
                [x + radius * (a * cos - b * sin), y + radius * (a * sin + b * cos)].map(rounded)
            };
            let [[x1, y1], [x2, y2], [x3, y3]] =
                [[1.0, HANDLE], [HANDLE, 1.0], [0.0, 1.0]].map(turned);
            self.content.cubic_to(x1, y1, x2, y2, x3, y3);
        }
    }

    fn draw(&mut self, shape: &Shape) {
        match shape {
            Shape::Line(points, ..) if points.len() < 2 => {}
            Shape::Line(points, colour, width, dashes) => {
                let [red, green, blue] = shares(*colour);
                self.content.set_stroke_rgb(red, green, blue).set_line_width(rounded(*width));
                self.content.set_dash_pattern(dashes.iter().copied().map(rounded), 0.0);
                self.trace(points);
                self.content.stroke();
            }
            Shape::Fill(points, colour) => {
                self.fill_with(*colour);
                self.trace(points);
                self.content.fill_nonzero();
            }
            Shape::Box([low, high], colour) => {
                self.fill_with(*colour);
                let [x, y, width, height] =
                    [low[0], low[1], high[0] - low[0], high[1] - low[1]].map(rounded);
                self.content.rect(x, y, width, height).fill_nonzero();
            }
            Shape::Dot(centre, radius, colour) => {
                self.fill_with(*colour);
                self.trace_circle(*centre, *radius);
                self.content.fill_nonzero();
            }
            Shape::Text(text) => self.write(text),
        }
    }

    fn write(&mut self, text: &Text) {
        self.fill_with(INK);
        let mut codes = Vec::new();
        for letter in text.text.chars() {
            let code = self.glyphs.remap(glyph(letter).0);
            // All letters that the font lacks share the first glyph.
            self.letters.insert(code, if code == 0 { char::REPLACEMENT_CHARACTER } else { letter });
            codes.extend(code.to_be_bytes());
        }
        let [x, y] = text.point(text.start(), 0.0).map(rounded);
        let matrix = match text.is_upright {
            true => [0.0, -1.0, -1.0, 0.0, x, y],
            false => [1.0, 0.0, 0.0, -1.0, x, y],
        };
        self.content.begin_text().set_font(FONT_KEY, rounded(text.em())).set_text_matrix(matrix);
        self.content.show(Str(&codes)).end_text();
    }

    fn embed_font(&self, pdf: &mut Pdf) -> io::Result<()> {
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.glyphs)
            .map_err(|error| io::Error::other(format!("the font cannot be embedded: {error}")))?;
        let name = format!("{}+DejaVuSans", subset_tag(&subset));
        let name = Name(name.as_bytes());
        pdf.type0_font(FONT)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(GLYPHS)
            .to_unicode(TO_UNICODE);
        let width = |old: u16| rounded(PER_EM * advance(GlyphId(old)));
        pdf.cid_font(GLYPHS)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(DESCRIPTOR)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(width));
        let length = |own: i16| rounded(PER_EM * ems(own));
        let all = FACE.global_bounding_box();
        let [left, low, right, high] = [all.x_min, all.y_min, all.x_max, all.y_max].map(length);
        pdf.font_descriptor(DESCRIPTOR)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, low, right, high))
            .italic_angle(0.0)
            .ascent(length(FACE.ascender()))
            .descent(length(FACE.descender()))
            .cap_height(CAPITAL_HEIGHT)
            .stem_v(STEM_WIDTH)
            .font_file2(FONT_FILE);
        pdf.stream(FONT_FILE, &deflated(&subset)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        let mut letters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.letters.iter().for_each(|(&code, &letter)| letters.pair(code, letter));
        pdf.cmap(TO_UNICODE, &letters.finish());
        Ok(())
    }
}

/// Six capitals, by which a paper with several figures tells their subsets apart.
fn subset_tag(subset: &[u8]) -> String {
    let mut checksum = Crc::new();
    checksum.update(subset);
    (0..6).map(|place| char::from(b'A' + (checksum.sum() / 26u32.pow(place) % 26) as u8)).collect()
}

pub(super) fn write(picture: &Picture) -> io::Result<Vec<u8>> {
    let [width, height] = picture.size.map(|length| (length * POINTS_PER_UNIT) as f32);
    let mut page = Page {
        content: Content::new(),
        fill: None,
        glyphs: GlyphRemapper::new(),
        letters: BTreeMap::new(),
    };
    // A picture counts down from the top, and a page up from the bottom.
    let scale = POINTS_PER_UNIT as f32;
    page.content.transform([scale, 0.0, 0.0, -scale, 0.0, height]);
    page.content.set_line_join(LineJoinStyle::RoundJoin);
    picture.shapes.iter().for_each(|shape| page.draw(shape));

    let mut pdf = Pdf::new();
    // pdflatex warns of a figure whose version is later than its own.
    pdf.set_version(1, 4);
    pdf.catalog(CATALOG).pages(PAGES);
    pdf.pages(PAGES).kids([PAGE]).count(1);
    let mut entry = pdf.page(PAGE);
    entry.parent(PAGES).media_box(Rect::new(0.0, 0.0, width, height)).contents(CONTENT);
    entry.resources().fonts().pair(FONT_KEY, FONT);
    entry.finish();
    page.embed_font(&mut pdf)?;
    pdf.stream(CONTENT, &deflated(&page.content.finish())?).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}
