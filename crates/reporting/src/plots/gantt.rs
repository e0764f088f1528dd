//! A schedule as bars over time.

use itertools::Itertools;
use paretolab_formats::instances::{Clock, TimeUnit};
use paretolab_formats::{Error, FigureStyle};
use paretolab_problems::{Instance, Sequence, Slot, Span};
use plotters::style::RGBColor;

use super::axis::Axis;
use super::bar_labels::{Label, fitted, shared_prefix};
use super::font::{LINE, TEXT, text_width, wrapped};
use super::frame::Frame;
use super::legend::Legend;
use super::marks::{DEADLINE, Mark, colour, tint};
use super::picture::{Colour, INK, Picture, Point};
use super::rows::Rows;
use super::sheet::{EDGE, Sheet, Title};
use crate::plan::{deadline_at, due_at, resources_of};

const SETUP: Colour = RGBColor(0x66, 0x66, 0x66);
const CLOSED: Colour = RGBColor(0xdd, 0xdd, 0xdd);
const RELEASE: Colour = RGBColor(0xd5, 0x5e, 0x00);
/// Half the height of a bar, and of the thread that joins its parts across a pause, in rows.
const BAR: f64 = 0.36;
const THREAD: f64 = 0.06;
/// How far below a row's middle the line to a deadline runs.
const UNDER: f64 = 0.43;
/// Enough for a short name that runs upwards.
const ROW_HEIGHT: f64 = 42.0;
const PRINTED_ROW_HEIGHT: f64 = 28.0;
const MOST_HEIGHT: f64 = 1200.0;
/// It fits a page with its title and legend.
const MOST_PRINTED_HEIGHT: f64 = 700.0;
/// Short enough to stay clear of another bar's label.
const DEADLINE_TICK: f64 = 10.0;
const MOST_NAMED_JOBS: usize = 20;
/// More closed spans of a machine would be too thin to see.
const MOST_CLOSED_SPANS: usize = 1500;

/// Light enough for dark text. After eight, the colours come again in another shade.
fn fill(index: usize) -> Colour {
    tint(colour(index % 8), [0.45, 0.72, 0.28][index / 8 % 3])
}

/// For each machine and then each resource, the spans before `end` in which it is closed, or none if
/// they are too many to draw.
pub(crate) fn closed_by_row(instance: &Instance, end: i64) -> Vec<Vec<Span>> {
    let features = instance.features();
    let machines = (0..instance.machines().len())
        .map(|machine| instance.closed_spans(machine, end, MOST_CLOSED_SPANS));
    let resources = (0..features.resources.len())
        .map(|own| features.resource_calendars.get(own)?.closed_spans(end, MOST_CLOSED_SPANS));
    machines.chain(resources).map(Option::unwrap_or_default).collect()
}

/// The Gantt chart of a sequence: a row for each machine, or on a single machine a row for each
/// family and one for the setups. People and tools have rows below. The last operation of a late job has a dark border.
pub fn gantt(instance: &Instance, sequence: &Sequence, title: &str) -> Result<Picture, Error> {
    dated_gantt(&FigureStyle::default(), instance, sequence, title, None, None)
}

/// The axes of a Gantt chart that can be renamed. That of the rows is `machine` even where they are families.
pub(crate) const GANTT_AXES: [&str; 2] = ["time", "machine"];

pub(crate) fn dated_gantt(
    style: &FigureStyle,
    instance: &Instance,
    sequence: &Sequence,
    title: &str,
    unit: Option<TimeUnit>,
    clock: Option<Clock>,
) -> Result<Picture, Error> {
    let slots = instance.schedule(sequence)?;
    let end = slots.iter().map(|slot| slot.end).max().unwrap_or(0);
    let has_setups = slots.iter().any(|slot| slot.setup > 0);
    let resources = &instance.features().resources;
    let is_by_family =
        instance.machines().len() == 1 && instance.families().len() > 1 && resources.is_empty();
    let mut rows = if is_by_family { instance.families() } else { instance.machines() }.to_vec();
    rows.extend((has_setups && is_by_family).then(|| "setup".into()));
    rows.extend_from_slice(resources);
    // Neighbours in the sequence get different colours.
    let in_turn = sequence.jobs().iter().map(|&job| job as usize).unique().collect_vec();
    let mut shades = vec![0; in_turn.len()];
    for (place, &job) in in_turn.iter().enumerate() {
        shades[job] = if is_by_family { instance.family_of()[job] % 8 } else { place };
    }
    let closed = closed_by_row(instance, end);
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
        slots.iter().any(|slot| is_pinned(instance, slot)).then_some((Mark::Pin, "pinned")),
        (!instance.features().deadlines.is_empty()).then_some((Mark::Deadline, "deadline")),
    ];
    let mut legend = Legend::new(
        named.chain(keys.into_iter().flatten().map(|(mark, name)| (mark, name.into()))),
    );
    // A column of jobs would be taller than a few machines.
    legend.is_always_below = true;
    // Dates are long, and closed time leaves the bars less room.
    let is_wide = clock.is_some() || closed.iter().flatten().nth(rows.len()).is_some();
    let width = (16.0 * in_turn.len() as f64).clamp(if is_wide { 1300.0 } else { 860.0 }, 1600.0);
    let mut axis = Axis::of_time(1.01 * instance.units().time(end), unit, clock);
    axis.label = style.axis(GANTT_AXES[0], &axis.label);
    let names = Rows::new(style, &rows);
    let height = match style.width {
        Some(_) => names.height(PRINTED_ROW_HEIGHT).min(MOST_PRINTED_HEIGHT),
        None => names.height(ROW_HEIGHT).min(MOST_HEIGHT),
    };
    let kind = style.axis(GANTT_AXES[1], if is_by_family { "family" } else { "machine" });
    let of_machines = height * (rows.len() - resources.len()) as f64 / rows.len() as f64;
    let kind = wrapped(&kind, TEXT, of_machines.max(text_width("machine ", TEXT)));
    let left = names.left() + LINE * kind.len() as f64 + EDGE;
    let mut sheet = Sheet::new(style, &Title::new(title, ""), left + width, legend);
    // A label may be longer than a single row is high.
    let top = sheet.top + (text_width(&kind[0], TEXT) - of_machines).max(0.0) / 2.0;
    let frame = names.frame([left, top], [sheet.right - left, height], axis);
    sheet.upright_lines(&kind, [EDGE, top + of_machines / 2.0]);
    if !resources.is_empty() {
        let middle = (top + of_machines).midpoint(frame.end[1]);
        let clear = top + (of_machines + text_width(&kind[0], TEXT)) / 2.0 + 2.0 * LINE;
        sheet.upright_lines(&["resource".into()], [EDGE, middle.max(clear)]);
    }
    names.draw(&mut sheet, &frame);
    frame.label_x(&mut sheet);
    let mut chart = Chart {
        instance,
        sheet,
        frame,
        closed,
        shades,
        prefix: shared_prefix(instance),
        setup_row: is_by_family.then(|| rows.len() - 1),
    };
    chart.draw_rows(rows.len());
    slots.iter().for_each(|slot| chart.draw_slot(slot));
    slots.iter().filter(|slot| slot.operation == 0).for_each(|slot| chart.draw_release(slot));
    slots.iter().for_each(|slot| chart.draw_rules(slot));
    Ok(chart.sheet.finish())
}

fn is_late(instance: &Instance, slot: &Slot) -> bool {
    due_at(instance, slot).is_some_and(|due| slot.end > due)
}

fn is_pinned(instance: &Instance, slot: &Slot) -> bool {
    instance.rules(slot.job, slot.operation).pin.is_some()
}

struct Chart<'a> {
    instance: &'a Instance,
    sheet: Sheet,
    frame: Frame,
    /// By machine, and then by resource.
    closed: Vec<Vec<Span>>,
    /// By job.
    shades: Vec<usize>,
    prefix: &'a str,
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

    fn draw_rows(&mut self, count: usize) {
        for row in 0..count {
            for &span in &self.closed[self.setup_row.map_or(row, |_| 0)] {
                let (from, to) = self.corners(row, span, 0.5);
                self.sheet.rectangle(from, to, CLOSED);
            }
        }
        self.frame.draw_x(&mut self.sheet, true);
        if !self.instance.features().resources.is_empty() {
            let y = self.frame.at(0.0, self.instance.machines().len() as f64 - 0.5)[1];
            self.sheet.line([[self.frame.start[0], y], [self.frame.end[0], y]], INK, 1.0);
        }
    }

    /// A bar that thins to a thread while any of the rows that it `needs` is closed. Returns its
    /// longest part.
    fn draw_bar(
        &mut self,
        row: usize,
        needs: &[usize],
        [start, end]: Span,
        colour: Colour,
    ) -> (Point, Point) {
        let pauses_of = |&need: &usize| {
            let closed = &self.closed[need];
            let later = &closed[closed.partition_point(|span| span[1] <= start)..];
            later.iter().copied().take_while(|span| span[0] < end)
        };
        let pauses = needs.iter().map(pauses_of).kmerge().coalesce(|one, next| {
            if next[0] <= one[1] { Ok([one[0], one[1].max(next[1])]) } else { Err((one, next)) }
        });
        let borders = [start]
            .into_iter()
            .chain(pauses.flatten().map(|time| time.clamp(start, end)))
            .chain([end]);
        let parts = borders.tuple_windows().map(|(from, to)| [from, to]).collect_vec();
        for (index, &part) in parts.iter().enumerate().filter(|part| part.1[0] < part.1[1]) {
            let (from, mut to) = self.corners(row, part, if index % 2 == 0 { BAR } else { THREAD });
            to[0] -= if part[1] == end && to[0] - from[0] > 2.5 { 1.0 } else { 0.0 };
            self.sheet.rectangle(from, to, colour);
        }
        let longest = parts.iter().step_by(2).max_by_key(|part| part[1] - part[0]);
        self.corners(row, longest.copied().unwrap_or([start, end]), BAR)
    }

    fn draw_slot(&mut self, slot: &Slot) {
        let row = self.row(slot);
        if slot.setup > 0 {
            let span = [slot.setup_start, slot.start];
            self.draw_bar(self.setup_row.unwrap_or(row), &[slot.machine], span, SETUP);
        }
        let machines = self.instance.machines().len();
        let crew = resources_of(self.instance, slot).iter().map(|resource| machines + resource);
        let needs = [slot.machine].into_iter().chain(crew.clone()).collect_vec();
        for row in [row].into_iter().chain(crew) {
            let colour = fill(self.shades[slot.job]);
            let (from, to) = self.draw_bar(row, &needs, [slot.start, slot.end], colour);
            if is_late(self.instance, slot) {
                self.sheet.outline(from, to, INK, 1.0);
            }
            let name = &self.instance.jobs()[slot.job].name;
            if let Some(Label(text, size, is_upright)) = fitted(
                name,
                self.prefix,
                [to[0] - from[0], to[1] - from[1]],
                self.sheet.is_for_print,
            ) {
                let middle = [from[0].midpoint(to[0]), from[1].midpoint(to[1])];
                self.sheet.centred_text(&text, middle, size, is_upright);
            }
        }
    }

    /// A pin stands on its bar's first corner. A line under the row leads from a job's last bar to
    /// its deadline, or to the chart's edge.
    fn draw_rules(&mut self, slot: &Slot) {
        let row = self.row(slot);
        if is_pinned(self.instance, slot) {
            let (corner, _) = self.corners(row, [slot.start; 2], BAR);
            Mark::Pin.draw(&mut self.sheet, corner, 0.0);
        }
        if let Some(deadline) = deadline_at(self.instance, slot) {
            let ([from, _], [to, bottom]) = self.corners(row, [slot.start, deadline], UNDER);
            self.sheet.line([[from, bottom], [to, bottom]], DEADLINE, 0.8);
            if self.instance.units().time(deadline) <= self.frame.x.high {
                self.sheet.line([[to, bottom - DEADLINE_TICK], [to, bottom]], DEADLINE, 2.0);
            }
        }
    }

    /// Above the row on which the job begins.
    fn draw_release(&mut self, slot: &Slot) {
        let release = self.instance.release(slot.job);
        if release > 0 {
            let ([x, y], _) = self.corners(self.row(slot), [release; 2], BAR);
            self.sheet.polygon(vec![[x - 4.0, y - 4.0], [x + 4.0, y - 4.0], [x, y + 3.0]], RELEASE);
        }
    }
}
