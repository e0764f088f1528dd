//! Colours that colour-blind readers can tell apart, each with a marker and dashes of its own.

use std::f64::consts::TAU;

use plotters::style::{RGBColor, WHITE};

use super::path::stretches;
use super::picture::{Colour, Dashes, INK, Picture, Point};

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
/// Their number shares no factor with those of the colours and the markers.
const DASHES: [Dashes; 7] = [
    &[],
    &[7.0, 3.5],
    &[1.8, 2.6],
    &[8.0, 2.5, 1.8, 2.5],
    &[13.0, 4.0],
    &[7.0, 2.5, 1.8, 2.5, 1.8, 2.5],
    &[3.5, 5.0],
];
/// The length of line from one marker to the next.
const MARKER_STEP: f64 = 80.0;
/// Shifts each series' markers by this share of a step, so that those of lines that coincide stay apart.
const MARKER_SHIFT: f64 = 0.382;
/// Enough in a legend to show the dashes on both sides of a marker.
const CURVE_WIDTH: f64 = 40.0;
pub(super) const GREY: Colour = RGBColor(0x9a, 0x9a, 0x9a);
pub(super) const DEADLINE: Colour = RGBColor(0xb0, 0x00, 0x20);
/// More series than this make a plot unreadable.
pub(crate) const MOST_SERIES: usize = 13;

#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// The colour and marker of an index.
    Series(usize),
    /// Those of an index on its dashes.
    Curve(usize),
    Line(Colour, f64),
    Dot(Colour),
    Patch(Colour),
    Border(Colour),
    Pin,
    Deadline,
}

pub(super) fn colour(series: usize) -> Colour {
    COLOURS[series % COLOURS.len()]
}

pub(super) fn dashes(series: usize) -> Dashes {
    DASHES[series % DASHES.len()]
}

/// A line in a series' colour and dashes, with its marker now and then and at the end.
pub(super) fn curve(picture: &mut Picture, path: &[Point], series: usize, width: f64) {
    picture.dashed(path.to_vec(), colour(series), width, dashes(series));
    let first = MARKER_STEP * (0.1 + MARKER_SHIFT * series as f64).fract();
    let lengths = [first].into_iter().chain(std::iter::repeat(MARKER_STEP));
    for end in stretches(path, lengths).iter().filter_map(|stretch| stretch.last()) {
        Mark::Series(series).draw(picture, *end, 3.4);
    }
}

/// A colour with a share of white in it.
pub(super) fn tint(RGBColor(red, green, blue): Colour, white: f64) -> Colour {
    let mix = |channel: u8| (f64::from(channel) * (1.0 - white) + 255.0 * white) as u8;
    RGBColor(mix(red), mix(green), mix(blue))
}

impl Mark {
    /// In a legend.
    pub(super) fn width(self) -> f64 {
        if matches!(self, Self::Curve(_)) { CURVE_WIDTH } else { 18.0 }
    }

    pub(super) fn draw(self, picture: &mut Picture, [x, y]: Point, size: f64) {
        let series = match self {
            Self::Series(series) => series,
            Self::Curve(series) => {
                let ends = vec![[x - CURVE_WIDTH / 2.0, y], [x + CURVE_WIDTH / 2.0, y]];
                picture.dashed(ends, colour(series), 1.4, dashes(series));
                return Self::Series(series).draw(picture, [x, y], 0.8 * size);
            }
            Self::Dot(colour) => return picture.dot([x, y], 2.0, colour),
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
