//! What the runs of an algorithm attain, for two objectives.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::Outline;
use paretolab_indicators::{attainment_difference, attainment_surface};
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{GREY, Legend, Mark, colour, tint};
use super::picture::{INK, Picture, widest};
use crate::scores::main_levels;

/// An algorithm's label and its runs.
pub(crate) type Group<'a> = (&'a str, Vec<&'a Points>);

fn axes(outline: &Outline, groups: &[Group]) -> [Axis; 2] {
    let fronts =
        groups.iter().flat_map(|group| &group.1).map(|run| run.non_dominated()).collect_vec();
    [0, 1].map(|objective| {
        Axis::of_objective(outline, objective, fronts.iter().flat_map(Points::iter))
    })
}

/// A panel for each algorithm, with its best, median and worst surface.
pub(crate) fn surfaces(title: &str, outline: &Outline, groups: &[Group]) -> Picture {
    let styles = [("best", colour(0), 1.0), ("median", INK, 2.0), ("worst", colour(4), 1.0)];
    let legend =
        Legend(styles.map(|(name, colour, width)| (Mark::Line(colour, width), name.into())).into());
    let ([x, y], columns) =
        (axes(outline, groups), if groups.len() == 4 { 2 } else { groups.len().min(3) });
    let [width, height] = if groups.len() == 1 {
        [560.0, 400.0]
    } else {
        [(widest(groups.iter().map(|group| group.0)) + 20.0).max(280.0), 230.0]
    };
    let left = y.margin();
    let rows = groups.len().div_ceil(columns);
    let right = left + width * columns as f64 - 16.0;
    let mut picture = Picture::new([right + legend.width(), 96.0 + height * rows as f64], title);
    for (index, (label, runs)) in groups.iter().enumerate() {
        let start =
            [left + width * (index % columns) as f64, 64.0 + height * (index / columns) as f64];
        let frame = Frame::new(
            start,
            [width - 16.0, height - 60.0 + if rows == 1 { 36.0 } else { 30.0 }],
            x.clone(),
            y.clone(),
        );
        frame.draw_y(&mut picture, (index % columns == 0).then_some(18.0));
        frame.draw_x(&mut picture, index + columns >= groups.len());
        picture.text(label, [start[0], start[1] - 12.0], HPos::Left);
        for (level, (_, colour, width)) in main_levels(runs.len()).into_iter().zip(styles) {
            picture.line(frame.staircase(attainment_surface(runs, level).iter()), colour, width);
        }
    }
    legend.draw(&mut picture, [right, 64.0]);
    picture
}

/// Where each of two algorithms attains more often than the other.
pub(crate) fn difference(title: &str, outline: &Outline, groups: &[Group; 2]) -> Picture {
    // Shades 1 to 4 stand for leads of 20–40% up to 80–100%.
    let shade = |side: usize, level: usize| tint(colour([0, 4][side]), 1.0 - 0.25 * level as f64);
    let entry = |(side, level): (usize, usize)| {
        (
            Mark::Patch(shade(side, level)),
            format!("{} by {}–{}%", groups[side].0, 20 * level, 20 * level + 20),
        )
    };
    let shades = (1..=4).rev().map(|level| (0, level)).chain((1..=4).map(|level| (1, level)));
    let legend = Legend(
        shades
            .map(entry)
            .chain([(Mark::Line(GREY, 1.0), "best and worst of all runs".into())])
            .collect(),
    );
    let [x, y] = axes(outline, groups);
    let (mut picture, frame) = Frame::single(title, x, y, legend.width());
    for region in attainment_difference(&groups[0].1, &groups[1].1) {
        let level = ((region.difference.abs() * 5.0 + 1e-9) as usize).min(4);
        if level > 0 {
            picture.rectangle(
                frame.at(region.low[0], region.low[1]),
                frame.at(region.high[0], region.high[1]),
                shade(usize::from(region.difference < 0.0), level),
            );
        }
    }
    let all = [&groups[0].1[..], &groups[1].1].concat();
    [1, all.len()].into_iter().for_each(|level| {
        picture.line(frame.staircase(attainment_surface(&all, level).iter()), GREY, 1.0)
    });
    legend.draw(&mut picture, [frame.end[0], frame.start[1]]);
    picture
}
