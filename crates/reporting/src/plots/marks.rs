//! Colours that colour-blind readers can tell apart, each with a marker of its own, and the legend.

use std::f64::consts::TAU;

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::picture::{Colour, INK, Picture, Point, widest};

/// Okabe and Ito's palette, with Tol's wine and olive in place of the yellow.
const COLOURS: [Colour; 9] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x99, 0x99, 0x33),
    RGBColor(0x22, 0x22, 0x22),
];
pub(super) const GREY: Colour = RGBColor(0x9a, 0x9a, 0x9a);
pub(super) const DEADLINE: Colour = RGBColor(0xb0, 0x00, 0x20);
/// More series than this make a plot unreadable.
pub(crate) const MOST_SERIES: usize = 13;

#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// The colour and marker of an index.
    Series(usize),
    Line(Colour, f64),
    Patch(Colour),
    Border(Colour),
    Pin,
    Deadline,
}

pub(super) fn colour(series: usize) -> Colour {
    COLOURS[series % COLOURS.len()]
}

/// A colour with a share of white in it.
pub(super) fn tint(RGBColor(red, green, blue): Colour, white: f64) -> Colour {
    let mix = |channel: u8| (f64::from(channel) * (1.0 - white) + 255.0 * white) as u8;
    RGBColor(mix(red), mix(green), mix(blue))
}

impl Mark {
    pub(super) fn draw(self, picture: &mut Picture, [x, y]: Point, size: f64) {
        let series = match self {
            Self::Series(series) => series,
            Self::Line(colour, width) => {
                return picture.line([[x - 9.0, y], [x + 9.0, y]], colour, width);
            }
            Self::Patch(colour) => {
                return picture.rectangle([x - 8.0, y - 6.0], [x + 8.0, y + 6.0], colour);
            }
            Self::Border(colour) => {
                return picture.outline([x - 8.0, y - 6.0], [x + 8.0, y + 6.0], colour, 1.4);
            }
            Self::Pin => {
                picture.line([[x, y], [x, y + 10.0]], INK, 1.4);
                return picture.dot([x, y], 3.5, INK);
            }
            Self::Deadline => {
                picture.line([[x - 9.0, y + 5.0], [x + 8.0, y + 5.0]], DEADLINE, 0.8);
                return picture.line([[x + 8.0, y - 6.0], [x + 8.0, y + 5.0]], DEADLINE, 2.0);
            }
        };
        // The radii of the corners in turn, how many corners there are, and where the first points.
        let (radii, corners, turn): (&[f64], u32, f64) = match series % 8 {
            0 => (&[1.0], 0, 0.0),
            1 => (&[1.25], 4, 0.125),
            2 => (&[1.35], 3, 0.0),
            3 => (&[1.3], 4, 0.0),
            4 => (&[1.35], 3, 0.5),
            5 => (&[1.5, 0.6], 10, 0.0),
            6 => (&[1.3, 1.3, 0.45], 12, -0.04),
            _ => (&[1.3, 1.3, 0.45], 12, 0.085),
        };
        let mut fill = |size: f64, colour: Colour| {
            let corner = |index: u32| {
                let within = if radii.len() == 3 {
                    [0.0, 0.08, 0.165][index as usize % 3] + f64::from(index / 3) / 4.0
                } else {
                    f64::from(index) / f64::from(corners)
                };
                let (sin, cos) = (TAU * (turn + within)).sin_cos();
                let radius = size * radii[index as usize % radii.len()];
                [x + radius * sin, y - radius * cos]
            };
            if corners == 0 {
                picture.dot([x, y], size, colour)
            } else {
                picture.polygon((0..corners).map(corner).collect(), colour)
            }
        };
        fill(size, colour(series));
        if series / 8 % 2 == 1 {
            fill(size * 0.5, WHITE);
        }
    }
}

/// A column of marks with their names. It stands beside the frame, so it hides nothing.
pub(super) struct Legend(pub(super) Vec<(Mark, String)>);

impl Legend {
    pub(super) fn width(&self) -> f64 {
        if self.0.is_empty() {
            30.0
        } else {
            56.0 + widest(self.0.iter().map(|entry| entry.1.as_str()))
        }
    }

    /// From the top right corner of a frame.
    pub(super) fn draw(&self, picture: &mut Picture, [left, top]: Point) {
        for (index, (mark, name)) in self.0.iter().enumerate() {
            let y = top + 10.0 + 21.0 * index as f64;
            mark.draw(picture, [left + 24.0, y], 4.6);
            picture.text(name, [left + 40.0, y], HPos::Left);
        }
    }
}
