//! The one font of all plots: how wide its text is, and where lines break.

use std::sync::LazyLock;

use paretolab_formats::output::printable;
use ttf_parser::{Face, GlyphId};

/// The size of ordinary text.
pub(super) const TEXT: f64 = 15.0;
/// From one line of ordinary text to the next.
pub(super) const LINE: f64 = 15.0;
/// A size of text takes in the space between lines, so its em is smaller.
pub(super) const EM_PER_SIZE: f64 = 1.0 / 1.24;

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is whole"));

/// A box for a letter that the font lacks.
pub(super) fn glyph(letter: char) -> GlyphId {
    FACE.glyph_index(letter).unwrap_or_default()
}

/// A length of the font's own, in ems.
pub(super) fn ems(length: impl Into<f64>) -> f64 {
    length.into() / f64::from(FACE.units_per_em())
}

/// In ems.
pub(super) fn advance(glyph: GlyphId) -> f64 {
    ems(FACE.glyph_hor_advance(glyph).unwrap_or(0))
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    printable(text).chars().map(|letter| advance(glyph(letter))).sum::<f64>() * size * EM_PER_SIZE
}

/// Of ordinary text.
pub(super) fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
    texts.into_iter().map(|text| text_width(text.as_ref(), TEXT)).fold(0.0, f64::max)
}

/// The pieces of a text between which a line may break.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive([' ', '-', '_', '/'])
}

/// Lines no wider than `room`. They break at spaces if that will do, and inside a word as a last resort.
pub(super) fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let fits = |text: &str| text_width(text.trim_end(), size) <= room;
    let pieces = text
        .split_inclusive(' ')
        .flat_map(|piece| if fits(piece) { vec![piece] } else { words(piece).collect() })
        .flat_map(|piece| match fits(piece) {
            true => vec![piece],
            false => piece.split_inclusive(|_| true).collect(),
        });
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line}{piece}")) => line.push_str(piece),
            _ => lines.push(piece.into()),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapped_lines_fit_and_lose_no_letter() {
        let text = "nsga2-population-100 with Überlängenbezeichnungen at 3/4";
        for room in [20.0, 60.0, 150.0, 1000.0] {
            let lines = wrapped(text, TEXT, room);
            assert!(widest(&lines) <= room);
            assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        }
        assert_eq!(wrapped("mean HV-gap", TEXT, text_width("mean HV-g", TEXT)), ["mean", "HV-gap"]);
    }
}
