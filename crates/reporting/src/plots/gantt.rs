//! A schedule as bars over time.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::{Instance, Sequence, Shop, Slot};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{Legend, Mark, colour, tint};
use super::picture::{Colour, INK, Picture, text_width, widest};
use crate::plan::due_at;

const SETUP: Colour = RGBColor(0x66, 0x66, 0x66);
const LABEL: f64 = 13.0;

/// Light enough for dark text. After eight, the colours come again in another shade.
fn fill(index: usize) -> Colour {
    tint(colour(index % 8), [0.45, 0.72, 0.28][index / 8 % 3])
}

/// The Gantt chart of a sequence: a row for each machine, or on a single machine a row for each
/// family and one for the setups. The last operation of a late job has a dark border.
pub fn gantt(instance: &Instance, sequence: &Sequence, title: &str) -> Result<Picture, Error> {
    let slots = instance.schedule(sequence)?;
    let jobs = instance.jobs();
    let (mut rows, family_of) = match instance.shop() {
        Shop::SingleMachine { families, family_of, .. } if families.len() > 1 => {
            (families.clone(), Some(family_of))
        }
        _ => (instance.machines().to_vec(), None),
    };
    let has_setups = slots.iter().any(|slot| slot.setup > 0);
    rows.extend(has_setups.then(|| "setup".into()));
    let is_late = |slot: &Slot| due_at(instance, slot).is_some_and(|due| slot.end > due);
    // Neighbours in the sequence get different colours.
    let mut turn = vec![0; jobs.len()];
    let in_turn = sequence.jobs().iter().map(|&job| job as usize).unique().collect_vec();
    in_turn.iter().enumerate().for_each(|(place, &job)| turn[job] = place);

    let named = in_turn
        .iter()
        .filter(|_| family_of.is_none() && jobs.len() <= 20)
        .map(|&job| (Mark::Patch(fill(turn[job])), jobs[job].name.clone()));
    let keys = [
        has_setups.then(|| (Mark::Patch(SETUP), "setup".into())),
        slots.iter().any(is_late).then(|| (Mark::Border(INK), "ends late".into())),
    ];
    let legend = Legend(named.chain(keys.into_iter().flatten()).collect());
    let time = |time: i64| instance.units().time(time);
    let axis = Axis::between(
        "time",
        0.0,
        1.01 * time(slots.iter().map(|slot| slot.end).max().unwrap_or(0)),
    );
    let height = (34.0 * rows.len() as f64).min(1200.0).max(21.0 * legend.0.len() as f64 - 40.0);
    let width = (16.0 * jobs.len() as f64).clamp(860.0, 1600.0);
    let frame = Frame::of_rows(
        [46.0 + widest(rows.iter().map(String::as_str)), 44.0],
        [width, height],
        axis,
        rows.len(),
    );
    let mut picture = Picture::new([frame.end[0] + legend.width(), frame.end[1] + 56.0], title);
    frame.draw_x(&mut picture, true);
    picture.upright_text(
        if family_of.is_some() { "family" } else { "machine" },
        [18.0, 44.0 + height / 2.0],
    );
    for (row, name) in rows.iter().enumerate().step_by((rows.len() * 16).div_ceil(1200)) {
        picture.text(name, [frame.start[0] - 8.0, frame.at(0.0, row as f64)[1]], HPos::Right);
    }
    let bar = |row: usize, start: i64, end: i64| {
        (frame.at(time(start), row as f64 - 0.36), frame.at(time(end), row as f64 + 0.36))
    };
    for slot in &slots {
        if slot.setup > 0 {
            let (from, to) = bar(rows.len() - 1, slot.start - slot.setup, slot.start);
            picture.rectangle(from, to, SETUP);
        }
        let (row, shade) = family_of.map_or((slot.machine, turn[slot.job]), |family_of| {
            (family_of[slot.job], family_of[slot.job] % 8)
        });
        let (from, mut to) = bar(row, slot.start, slot.end);
        to[0] -= if to[0] - from[0] > 2.5 { 1.0 } else { 0.0 };
        if slot.end > slot.start {
            picture.rectangle(from, to, fill(shade));
        }
        if is_late(slot) {
            picture.outline(from, to, INK, 1.0);
        }
        let name = &jobs[slot.job].name;
        // A long name may lose its end, but a number would turn into another.
        let cut = |letters: usize| name.chars().take(letters).chain(['…']).collect::<String>();
        let mut forms = [name.clone()]
            .into_iter()
            .chain((3..name.chars().count().min(24)).rev().filter(|_| name.len() > 5).map(cut));
        if let Some(name) = &forms.find(|form| {
            to[0] - from[0] > 6.0
                && to[1] - from[1] > 10.0
                && text_width(form, LABEL) + 1.0 < to[0] - from[0]
        }) {
            picture.sized_text(
                name,
                [from[0].midpoint(to[0]), from[1].midpoint(to[1])],
                HPos::Center,
                LABEL,
            );
        }
    }
    legend.draw(&mut picture, [frame.end[0], frame.start[1]]);
    Ok(picture)
}
