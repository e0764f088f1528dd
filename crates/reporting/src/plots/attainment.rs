//! What the runs of an algorithm attain, for two objectives.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{FigureStyle, Outline};
use paretolab_indicators::{attainment_difference, attainment_surface};
use plotters::style::RGBColor;

use super::axis::Axis;
use super::legend::Legend;
use super::marks::{GREY, Mark, curve, tint};
use super::panels::{Panel, panels};
use super::picture::{Colour, Picture};
use super::sheet::Title;
use crate::scores::main_levels;

/// Each surface's name, series and width.
const SURFACES: [(&str, usize, f64); 3] = [("best", 1, 1.3), ("median", 0, 1.8), ("worst", 2, 1.3)];
/// Dark enough that its tints stay apart in grey.
const FULL_LEAD: Colour = RGBColor(0x08, 0x30, 0x6b);

/// An algorithm's name and its runs.
pub(crate) type Group<'a> = (&'a str, Vec<&'a Points>);

/// One for each group, all on one scale.
fn panels_of(
    style: &FigureStyle,
    outline: &Outline,
    groups: &[Group],
    name: impl Fn(&str) -> String,
) -> Vec<Panel> {
    let fronts =
        groups.iter().flat_map(|group| &group.1).map(|run| run.non_dominated()).collect_vec();
    let axes = Axis::of_objectives(style, outline, &fronts.iter().collect_vec());
    let panel =
        |group: &Group| Panel { name: name(group.0), x: axes[0].clone(), y: axes[1].clone() };
    groups.iter().map(panel).collect()
}

/// A panel for each algorithm, with its best, median and worst surface.
pub(crate) fn surfaces(
    style: &FigureStyle,
    title: &Title,
    outline: &Outline,
    groups: &[Group],
) -> Picture {
    let legend = Legend::new(SURFACES.map(|(name, series, _)| (Mark::Curve(series), name.into())));
    let all = panels_of(style, outline, groups, str::to_owned);
    let (mut sheet, frames) = panels(style, title, legend, all);
    for (frame, (_, runs)) in frames.iter().zip(groups) {
        for (level, (_, series, width)) in main_levels(runs.len()).into_iter().zip(SURFACES) {
            let surface = attainment_surface(runs, level);
            if !surface.is_empty() {
                curve(&mut sheet, &frame.staircase(surface.iter()), series, width);
            }
        }
    }
    sheet.finish()
}

/// Where each of two algorithms attains more often than the other. Each has a panel, so that no
/// colour is needed to tell them apart.
pub(crate) fn difference(
    style: &FigureStyle,
    title: &Title,
    outline: &Outline,
    groups: &[Group; 2],
) -> Picture {
    // Shades 1 to 4 stand for leads of 20–40% up to 80–100%.
    let shade = |level: usize| tint(FULL_LEAD, 1.04 - 0.26 * level as f64);
    let entry = |level: usize| {
        (Mark::Patch(shade(level)), format!("by {}–{}% of runs", 20 * level, 20 * level + 20))
    };
    let bounds = (Mark::Line(GREY, 1.0), "best and worst of all runs".into());
    let legend = Legend::new((1..=4).map(entry).chain([bounds]));
    let both = panels_of(style, outline, groups, |name| format!("{name} ahead"));
    let (mut sheet, frames) = panels(style, title, legend, both);
    for region in attainment_difference(&groups[0].1, &groups[1].1) {
        let level = ((region.difference.abs() * 5.0 + 1e-9) as usize).min(4);
        if level > 0 {
            let frame = &frames[usize::from(region.difference < 0.0)];
            sheet.rectangle(
                frame.at(region.low[0], region.low[1]),
                frame.at(region.high[0], region.high[1]),
                shade(level),
            );
        }
    }
    let all = [&groups[0].1[..], &groups[1].1].concat();
    for level in [1, all.len()] {
        let surface = attainment_surface(&all, level);
        frames.iter().for_each(|frame| sheet.line(frame.staircase(surface.iter()), GREY, 1.0));
    }
    sheet.finish()
}
