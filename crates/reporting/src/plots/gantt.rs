//! A schedule as bars over time.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_formats::instances::Clock;
use paretolab_problems::{Instance, Sequence, Slot, Span};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::frame::{Axis, Frame};
use super::marks::{Legend, Mark, colour, tint};
use super::picture::{Colour, INK, Picture, Point, text_width, widest};
use crate::plan::due_at;

const SETUP: Colour = RGBColor(0x66, 0x66, 0x66);
const CLOSED: Colour = RGBColor(0xdd, 0xdd, 0xdd);
const RELEASE: Colour = RGBColor(0xd5, 0x5e, 0x00);
const LABEL: f64 = 13.0;
/// Half the height of a bar, and of the thread that joins its parts across a pause, in rows.
const BAR: f64 = 0.36;
const THREAD: f64 = 0.06;
const MOST_NAMED_JOBS: usize = 20;
/// More closed spans of a machine would be too thin to see.
const MOST_CLOSED_SPANS: usize = 1500;

/// Light enough for dark text. After eight, the colours come again in another shade.
fn fill(index: usize) -> Colour {
    tint(colour(index % 8), [0.45, 0.72, 0.28][index / 8 % 3])
}

/// The spans before `end` in which a machine is closed, or none if they are too many to draw.
pub(crate) fn closed_spans(instance: &Instance, machine: usize, end: i64) -> Vec<Span> {
    instance.closed_spans(machine, end, MOST_CLOSED_SPANS).unwrap_or_default()
}

/// The Gantt chart of a sequence: a row for each machine, or on a single machine a row for each
/// family and one for the setups. The last operation of a late job has a dark border.
pub fn gantt(instance: &Instance, sequence: &Sequence, title: &str) -> Result<Picture, Error> {
    dated_gantt(instance, sequence, title, None)
}

pub(crate) fn dated_gantt(
    instance: &Instance,
    sequence: &Sequence,
    title: &str,
    clock: Option<Clock>,
) -> Result<Picture, Error> {
    let slots = instance.schedule(sequence)?;
    let end = slots.iter().map(|slot| slot.end).max().unwrap_or(0);
    let has_setups = slots.iter().any(|slot| slot.setup > 0);
    let is_by_family = instance.machines().len() == 1 && instance.families().len() > 1;
    let mut rows = if is_by_family { instance.families() } else { instance.machines() }.to_vec();
    rows.extend((has_setups && is_by_family).then(|| "setup".into()));
    // Neighbours in the sequence get different colours.
    let in_turn = sequence.jobs().iter().map(|&job| job as usize).unique().collect_vec();
    let mut shades = vec![0; in_turn.len()];
    for (place, &job) in in_turn.iter().enumerate() {
        shades[job] = if is_by_family { instance.family_of()[job] % 8 } else { place };
    }
    let closed = (0..instance.machines().len())
        .map(|machine| closed_spans(instance, machine, end))
        .collect_vec();
    let named = in_turn
        .iter()
        .filter(|_| !is_by_family && in_turn.len() <= MOST_NAMED_JOBS)
        .map(|&job| (Mark::Patch(fill(shades[job])), instance.jobs()[job].name.clone()));
    let keys = [
        has_setups.then_some((Mark::Patch(SETUP), "setup")),
        closed.iter().any(|spans| !spans.is_empty()).then_some((Mark::Patch(CLOSED), "closed")),
        (!instance.features().releases.is_empty()).then_some((Mark::Series(4), "release")),
        slots
            .iter()
            .any(|slot| is_late(instance, slot))
            .then_some((Mark::Border(INK), "ends late")),
    ];
    let legend = Legend(
        named.chain(keys.into_iter().flatten().map(|(mark, name)| (mark, name.into()))).collect(),
    );
    let height = (34.0 * rows.len() as f64).min(1200.0).max(21.0 * legend.0.len() as f64 - 40.0);
    let width = (16.0 * in_turn.len() as f64).clamp(860.0, 1600.0).max(if clock.is_some() {
        1200.0
    } else {
        0.0
    });
    let axis = Axis::of_time(1.01 * instance.units().time(end), clock);
    let frame = Frame::of_rows(
        [46.0 + widest(rows.iter().map(String::as_str)), 44.0],
        [width, height],
        axis,
        rows.len(),
    );
    let mut picture = Picture::new([frame.end[0] + legend.width(), frame.end[1] + 56.0], title);
    picture
        .upright_text(if is_by_family { "family" } else { "machine" }, [18.0, 44.0 + height / 2.0]);
    legend.draw(&mut picture, [frame.end[0], frame.start[1]]);
    let mut chart = Chart {
        instance,
        picture,
        frame,
        closed,
        shades,
        setup_row: is_by_family.then(|| rows.len() - 1),
    };
    chart.draw_rows(&rows);
    slots.iter().for_each(|slot| chart.draw_slot(slot));
    slots.iter().filter(|slot| slot.operation == 0).for_each(|slot| chart.draw_release(slot));
    Ok(chart.picture)
}

fn is_late(instance: &Instance, slot: &Slot) -> bool {
    due_at(instance, slot).is_some_and(|due| slot.end > due)
}

struct Chart<'a> {
    instance: &'a Instance,
    picture: Picture,
    frame: Frame,
    /// By machine, and by job.
    closed: Vec<Vec<Span>>,
    shades: Vec<usize>,
    /// Only where the rows are families.
    setup_row: Option<usize>,
}

impl Chart<'_> {
    fn corners(&self, row: usize, [start, end]: Span, half: f64) -> (Point, Point) {
        let time = |time: i64| self.instance.units().time(time);
        (self.frame.at(time(start), row as f64 - half), self.frame.at(time(end), row as f64 + half))
    }

    fn row(&self, slot: &Slot) -> usize {
        self.setup_row.map_or(slot.machine, |_| self.instance.family_of()[slot.job])
    }

    fn draw_rows(&mut self, rows: &[String]) {
        for row in 0..rows.len() {
            for &span in &self.closed[self.setup_row.map_or(row, |_| 0)] {
                let (from, to) = self.corners(row, span, 0.5);
                self.picture.rectangle(from, to, CLOSED);
            }
        }
        self.frame.draw_x(&mut self.picture, true);
        for (row, name) in rows.iter().enumerate().step_by((rows.len() * 16).div_ceil(1200)) {
            self.picture.text(
                name,
                [self.frame.start[0] - 8.0, self.frame.at(0.0, row as f64)[1]],
                HPos::Right,
            );
        }
    }

    /// A bar that thins to a thread while its machine is closed. Returns its longest part.
    fn draw_bar(
        &mut self,
        row: usize,
        machine: usize,
        [start, end]: Span,
        colour: Colour,
    ) -> (Point, Point) {
        let closed = &self.closed[machine];
        let pauses = closed[closed.partition_point(|span| span[1] <= start)..]
            .iter()
            .take_while(|span| span[0] < end);
        let borders = [start]
            .into_iter()
            .chain(pauses.flatten().map(|&time| time.clamp(start, end)))
            .chain([end]);
        let parts = borders.tuple_windows().map(|(from, to)| [from, to]).collect_vec();
        for (index, &part) in parts.iter().enumerate().filter(|part| part.1[0] < part.1[1]) {
            let (from, mut to) = self.corners(row, part, if index % 2 == 0 { BAR } else { THREAD });
            to[0] -= if part[1] == end && to[0] - from[0] > 2.5 { 1.0 } else { 0.0 };
            self.picture.rectangle(from, to, colour);
        }
        let longest = parts.iter().step_by(2).max_by_key(|part| part[1] - part[0]);
        self.corners(row, longest.copied().unwrap_or([start, end]), BAR)
    }

    fn draw_slot(&mut self, slot: &Slot) {
        let row = self.row(slot);
        if slot.setup > 0 {
            self.draw_bar(
                self.setup_row.unwrap_or(row),
                slot.machine,
                [slot.setup_start, slot.start],
                SETUP,
            );
        }
        let (from, to) =
            self.draw_bar(row, slot.machine, [slot.start, slot.end], fill(self.shades[slot.job]));
        if is_late(self.instance, slot) {
            self.picture.outline(from, to, INK, 1.0);
        }
        let name = &self.instance.jobs()[slot.job].name;
        // A long name may lose its end, but one that ends in a number would turn into another.
        let may_cut = name.len() > 5 && !name.ends_with(|c: char| c.is_ascii_digit());
        let cut = |letters: usize| name.chars().take(letters).chain(['…']).collect::<String>();
        let mut forms = [name.clone()]
            .into_iter()
            .chain((3..name.chars().count().min(24)).rev().filter(|_| may_cut).map(cut));
        let fits = |form: &String| {
            to[0] - from[0] > 6.0
                && to[1] - from[1] > 10.0
                && text_width(form, LABEL) + 2.0 < to[0] - from[0]
        };
        if let Some(name) = &forms.find(fits) {
            self.picture.sized_text(
                name,
                [from[0].midpoint(to[0]), from[1].midpoint(to[1])],
                HPos::Center,
                LABEL,
            );
        }
    }

    /// Above the row on which the job begins.
    fn draw_release(&mut self, slot: &Slot) {
        let release = self.instance.release(slot.job);
        if release > 0 {
            let ([x, y], _) = self.corners(self.row(slot), [release; 2], BAR);
            self.picture
                .polygon(vec![[x - 4.0, y - 4.0], [x + 4.0, y - 4.0], [x, y + 3.0]], RELEASE);
        }
    }
}
