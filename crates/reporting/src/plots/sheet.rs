//! What surrounds a plot: its width, its title and its legend.

use std::ops::{Deref, DerefMut};

use paretolab_formats::FigureStyle;
use plotters::style::text_anchor::HPos;

use super::font::{text_width, wrapped};
use super::labels::keeping;
use super::legend::Legend;
use super::picture::{POINTS_PER_UNIT, Picture};

/// The free space at a sheet's edges.
pub(super) const EDGE: f64 = 6.0;
const TITLE_SIZE: f64 = 17.0;
const NOTE_SIZE: f64 = 14.0;
/// The letters that a long title keeps at each end.
const TITLE_ENDS: usize = 100;
/// A legend goes below a plot that would keep less than this share of its natural width.
const LEAST_SHARE: f64 = 0.75;

pub(crate) struct Title {
    pub(crate) text: String,
    /// Its end, from a comma or semicolon on, which says what is not drawn. It stays when the
    /// title is left off.
    pub(crate) caveat: String,
}

impl Title {
    pub(crate) fn new(text: impl Into<String>, caveat: impl Into<String>) -> Self {
        Self { text: text.into(), caveat: caveat.into() }
    }

    fn whole(&self) -> String {
        let whole = format!("{}{}", self.text, self.caveat);
        let count = whole.chars().count();
        keeping(&whole, |place| place < TITLE_ENDS || place + TITLE_ENDS >= count)
    }

    fn caveat_alone(&self) -> Option<String> {
        let mut letters = self.caveat.trim_start_matches([',', ';', ' ']).chars();
        Some(format!("{}{}.", letters.next()?.to_uppercase(), letters.as_str()))
    }
}

/// The width that the style asks for, in a picture's units.
pub(super) fn given_width(style: &FigureStyle) -> Option<f64> {
    style.width.map(|width| width.points() / POINTS_PER_UNIT)
}

/// A picture that is being filled from the top down.
pub(super) struct Sheet {
    picture: Picture,
    /// Where the plot begins, under the title.
    pub(super) top: f64,
    /// Where the plot ends, before a legend beside it.
    pub(super) right: f64,
    /// How far down it is filled.
    pub(super) bottom: f64,
    legend: Legend,
    is_legend_beside: bool,
    caveat: Option<String>,
}

impl Sheet {
    /// `natural` is where the plot ends if the style gives no width.
    pub(super) fn new(style: &FigureStyle, title: &Title, natural: f64, legend: Legend) -> Self {
        let given = given_width(style);
        let beside = legend.width_beside() + EDGE;
        let is_legend_beside = !legend.is_always_below
            && given.is_none_or(|width| width - beside >= LEAST_SHARE * natural);
        let heading = if style.no_title { String::new() } else { title.whole() };
        let heading_width = text_width(&heading, TITLE_SIZE).ceil() + 2.0 * EDGE + 1.0;
        let margin = if is_legend_beside { beside } else { EDGE };
        let width = given.unwrap_or((natural + margin).max(heading_width));
        let mut sheet = Self {
            picture: Picture { size: [width, 0.0], is_for_print: given.is_some(), shapes: vec![] },
            top: 0.0,
            right: given.map_or(natural, |width| width - margin),
            bottom: EDGE,
            legend,
            is_legend_beside,
            caveat: title.caveat_alone().filter(|_| style.no_title),
        };
        sheet.paragraph(&heading, TITLE_SIZE);
        sheet.top = sheet.bottom + if style.no_title { 2.0 } else { 10.0 };
        sheet
    }

    fn paragraph(&mut self, text: &str, size: f64) {
        for line in wrapped(text, size, self.picture.size[0] - 2.0 * EDGE) {
            self.picture.sized_text(&line, [EDGE, self.bottom + size / 2.0], HPos::Left, size);
            self.bottom += size + 1.0;
        }
    }

    /// Small text under all that is there.
    pub(super) fn note(&mut self, text: &str) {
        self.bottom += 3.0;
        self.paragraph(text, NOTE_SIZE);
    }

    pub(super) fn finish(mut self) -> Picture {
        let end = match self.is_legend_beside {
            true => self.legend.draw_beside(&mut self.picture, [self.right, self.top]),
            false => self.legend.draw_below(&mut self.picture, self.bottom),
        };
        self.bottom = self.bottom.max(end);
        if let Some(caveat) = self.caveat.take() {
            self.note(&caveat);
        }
        self.picture.size[1] = self.bottom + EDGE;
        self.picture
    }
}

impl Deref for Sheet {
    type Target = Picture;

    fn deref(&self) -> &Picture {
        &self.picture
    }
}

impl DerefMut for Sheet {
    fn deref_mut(&mut self) -> &mut Picture {
        &mut self.picture
    }
}
