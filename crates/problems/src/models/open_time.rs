//! Calendars as plain tables over the first stretch of time, where a look-up is one load.

use std::collections::HashMap;

use itertools::Itertools;

use crate::{Calendar, Instance};

/// The most entries in the tables of all calendars together. Later times are searched in the calendar.
const MOST_ENTRIES: usize = 1 << 21;
/// The tables cover the time up to the last release plus `REACH` × the mean load of a machine.
const REACH: usize = 12;

#[derive(Default)]
pub(super) struct OpenTimeTables {
    /// For each moment, the open time before it. For each open time, the moment that has so much before it.
    pub(super) open_before: Vec<u32>,
    pub(super) moments: Vec<u32>,
    /// The moments of each table.
    pub(super) length: usize,
    /// By calendar: where its tables begin, and the open time in them.
    pub(super) places: Vec<(usize, i64)>,
}

impl OpenTimeTables {
    /// With a length of 0 where the shop has no calendars, or times so fine that tables would not reach far.
    pub(super) fn new(instance: &Instance, calendars: &[Calendar]) -> Self {
        let distinct = calendars.iter().unique().collect_vec();
        let are_all_open = distinct == [&Calendar::default()];
        let jobs = 0..instance.jobs().len();
        let load = jobs.clone().map(|job| instance.work(job)).sum::<f64>() as usize
            / instance.machines().len();
        let last_release = jobs.map(|job| instance.release(job)).max().unwrap_or(0) as usize;
        let room = MOST_ENTRIES / distinct.len().max(1);
        let length =
            if are_all_open || load > room { 0 } else { room.min(REACH * load + last_release) };
        let mut tables = Self { length, ..Self::default() };
        let places: HashMap<_, _> =
            distinct.into_iter().map(|calendar| (calendar, tables.add(calendar))).collect();
        tables.places = calendars.iter().map(|calendar| places[calendar]).collect();
        tables
    }

    fn add(&mut self, calendar: &Calendar) -> (usize, i64) {
        let start = self.moments.len();
        let mut open = 0;
        for [from, to] in calendar.open_spans(0).take_while(|span| span[0] < self.length as i64) {
            self.open_before.resize(start + from as usize, open);
            for moment in from..to.min(self.length as i64) {
                self.open_before.push(open);
                self.moments.push(moment as u32);
                open += 1;
            }
        }
        self.open_before.resize(start + self.length, open);
        self.moments.resize(start + self.length, 0);
        (start, open.into())
    }
}
