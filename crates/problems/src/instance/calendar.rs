//! When a machine is open, and the rule for when an operation starts on it.
//!
//! A calendar is a running sum of open time in two layers, the repeating shifts and the single
//! closures, so a look-up is two binary searches however far ahead it lies.

use itertools::Itertools;

use crate::{Error, limits};

/// From a moment up to, and without, another.
pub type Span = [i64; 2];

/// A machine's open time: spans of a repeating period, less single closed spans. The default is always open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calendar {
    /// 0 where it is open unless closed.
    period: i64,
    open: Vec<Span>,
    closed: Vec<Span>,
    /// The open time in a period before each span, and in all.
    open_before: Vec<i64>,
    /// Each closure on the clock of the shifts, and the open time lost before it.
    losses: Vec<(Span, i64)>,
}

/// In order, with those that touch made one.
fn tidy(mut spans: Vec<Span>, what: &str, end: i64) -> Result<Vec<Span>, Error> {
    if spans.len() > limits::SPANS {
        let cause =
            format!("{} {what} spans are more than the limit of {}", spans.len(), limits::SPANS);
        return Err(Error::new(cause, "give what repeats as a period"));
    }
    if let Some(index) = spans.iter().position(|&[from, to]| from < 0 || to <= from || to > end) {
        return Err(Error::new(
            format!("{what} span number {} does not run forwards within its range", index + 1),
            "give it a start from 0 and a later end; split an open span that passes the end of the period",
        ));
    }
    let by_start = (1..).zip(&spans).sorted_by_key(|span| span.1);
    if let Some((first, second)) = by_start.tuple_windows().find(|(a, b)| a.1[1] > b.1[0]) {
        return Err(Error::new(
            format!("{what} spans number {} and {} overlap", first.0, second.0),
            "join them into one",
        ));
    }
    spans.sort_unstable();
    Ok(spans
        .into_iter()
        .coalesce(|a, b| if a[1] == b[0] { Ok([a[0], b[1]]) } else { Err((a, b)) })
        .collect())
}

impl Calendar {
    /// `shifts` are a period and its open spans. Without them, the machine is open unless `closed`.
    pub fn new(shifts: Option<(i64, Vec<Span>)>, closed: Vec<Span>) -> Result<Self, Error> {
        let mut calendar =
            Self { closed: tidy(closed, "closed", limits::VALUE)?, ..Self::default() };
        if let Some((period, open)) = shifts {
            if open.is_empty() {
                return Err(Error::new(
                    "it is never open",
                    "give it an open span, or take it out of the jobs' routes",
                ));
            }
            if !(1..=limits::VALUE).contains(&period) {
                return Err(Error::new(
                    "its period is not above 0, or is too large",
                    "give the time after which the open spans repeat",
                ));
            }
            calendar.period = period;
            calendar.open = tidy(open, "open", period)?;
            calendar.open_before = vec![0];
            for [from, to] in &calendar.open {
                calendar
                    .open_before
                    .push(calendar.open_before[calendar.open_before.len() - 1] + to - from);
            }
        }
        let mut lost = 0;
        for span in calendar.closed.clone() {
            let [from, to] = span.map(|time| calendar.shift_time(time));
            calendar.losses.push(([from, to], lost));
            lost += to - from;
        }
        Ok(calendar)
    }

    /// The period and its open spans, unless the machine is open whenever it is not closed.
    pub fn shifts(&self) -> Option<(i64, &[Span])> {
        (self.period > 0).then_some((self.period, &self.open))
    }

    /// The single closed spans.
    pub fn closed(&self) -> &[Span] {
        &self.closed
    }

    /// The spans before `end` in which work pauses. `None` if there are more than `most`.
    #[doc(hidden)]
    pub fn closed_spans(&self, end: i64, most: usize) -> Option<Vec<Span>> {
        let gaps = [[0; 2]]
            .into_iter()
            .chain(self.open_spans(0))
            .tuple_windows()
            .map(|(before, after)| [before[1], after[0].min(end)]);
        // Open spans may touch, so the search is bounded before the empty gaps are dropped.
        let gaps = gaps.take_while(|span| span[0] < end).take(2 * most);
        Some(gaps.filter(|span| span[0] < span[1]).collect_vec())
            .filter(|spans| spans.len() <= most)
    }

    /// The open stretches from a moment on, without end. Two may touch.
    #[doc(hidden)]
    pub fn open_spans(&self, from: i64) -> impl Iterator<Item = Span> {
        let after = |time: i64| {
            let (start, [_, end]) = self.moment(self.open_time(time));
            [start, end]
        };
        std::iter::successors(Some(after(from)), move |&[_, end]| {
            (end <= limits::VALUE).then(|| after(end))
        })
    }

    /// The open time before a moment.
    #[doc(hidden)]
    pub fn open_time(&self, time: i64) -> i64 {
        let time = self.shift_time(time);
        match self.losses[..self.losses.partition_point(|loss| loss.0[0] <= time)].last() {
            Some(&([from, to], lost)) => time - lost - (time.min(to) - from),
            None => time,
        }
    }

    fn open_in_period(&self) -> i64 {
        self.open_before[self.open.len()]
    }

    /// The time in shifts before a moment.
    #[inline]
    fn shift_time(&self, time: i64) -> i64 {
        if self.period == 0 {
            return time;
        }
        let within = time % self.period;
        let begun = self.open.partition_point(|span| span[0] <= within);
        let still_open =
            begun.checked_sub(1).map_or(0, |last| (self.open[last][1] - within).max(0));
        time / self.period * self.open_in_period() + self.open_before[begun] - still_open
    }

    /// The open moment that has so much open time before it, and an open span around that.
    #[inline]
    fn moment(&self, open_time: i64) -> (i64, Span) {
        let passed = self.losses.partition_point(|&([from, _], lost)| from - lost <= open_time);
        let (reopened, lost) = self.losses[..passed]
            .last()
            .map_or((0, 0), |&([from, to], lost)| (to, lost + to - from));
        let time = open_time + lost;
        let since = time - reopened;
        let left = self.losses.get(passed).map_or(2 * limits::VALUE, |loss| loss.0[0] - time);
        if self.period == 0 {
            return (time, [time - since, time + left]);
        }
        let within = time % self.open_in_period();
        let shift = self.open_before.partition_point(|&before| before <= within) - 1;
        let into_shift = within - self.open_before[shift];
        let moment = time / self.open_in_period() * self.period + self.open[shift][0] + into_shift;
        (
            moment,
            [
                moment - since.min(into_shift),
                moment + left.min(self.open_before[shift + 1] - within),
            ],
        )
    }

    /// The rule: an operation starts at the first open moment at which it is `ready` and its machine,
    /// `free` since its last end, has had the setup's length of open time.
    #[inline]
    pub(crate) fn place(&self, ready: i64, free: i64, setup: i64, time: i64) -> Placement<'_> {
        Placement {
            calendar: self,
            begun: self.open_time(ready).max(self.open_time(free) + setup),
            setup,
            time,
        }
    }

    /// No work and setup of this length takes longer on the clock, closures aside.
    pub(crate) fn longest(&self, work: i128) -> i128 {
        match self.period {
            0 => work,
            period => (work / i128::from(self.open_in_period()) + 2) * i128::from(period),
        }
    }

    /// All closures together delay a schedule by no more.
    pub(crate) fn longest_closure(&self) -> i128 {
        self.closed
            .iter()
            .map(|[from, to]| i128::from(to - from) + 2 * i128::from(self.period))
            .sum()
    }
}

/// An operation in its machine's open time.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'a> {
    calendar: &'a Calendar,
    /// The open time before its start.
    begun: i64,
    setup: i64,
    time: i64,
}

impl Placement<'_> {
    /// The setup lies as late as it fits.
    pub(crate) fn setup_start(self) -> i64 {
        self.calendar.moment(self.begun - self.setup).0
    }

    pub(crate) fn start(self) -> i64 {
        self.calendar.moment(self.begun).0
    }

    /// Its end, and an open span that reaches there.
    #[inline]
    pub(crate) fn end(self) -> (i64, Span) {
        let last_unit = self.time.min(1);
        let (moment, span) = self.calendar.moment(self.begun + self.time - last_unit);
        (moment + last_unit, span)
    }
}

/// The spans that lie in both of two sorted lists.
fn common_spans(first: &[Span], second: &[Span]) -> Vec<Span> {
    let overlaps = |&[from, to]: &Span| {
        let later = second[second.partition_point(|other| other[1] <= from)..].iter();
        later
            .take_while(move |other| other[0] < to)
            .map(move |other| [from.max(other[0]), to.min(other[1])])
    };
    first.iter().flat_map(overlaps).collect()
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Work that needs several calendars, or that may not pause.
impl Calendar {
    /// The time at which all are open. It is `None` if their shifts never overlap.
    pub(crate) fn intersection(all: &[&Self]) -> Result<Option<Self>, Error> {
        let too_long = || {
            Error::new(
                "the calendars repeat together only after too many shifts",
                "give them one period, such as a week",
            )
        };
        let shifts = all.iter().filter(|own| own.longest_shift().is_some()).collect_vec();
        let multiple = |period: i64, own: &&&Self| {
            (period / greatest_common_divisor(period, own.period)).checked_mul(own.period)
        };
        let period = shifts
            .iter()
            .try_fold(1, multiple)
            .filter(|&period| period <= limits::VALUE)
            .ok_or_else(too_long)?;
        let mut open = vec![[0, period]];
        for own in &shifts {
            if (period / own.period).saturating_mul(own.open.len() as i64) > limits::SPANS as i64 {
                return Err(too_long());
            }
            let starts = (0..period / own.period).map(|turn| turn * own.period);
            let repeated = starts
                .flat_map(|start| own.open.iter().map(move |span| span.map(|time| start + time)));
            open = common_spans(&open, &repeated.collect_vec());
        }
        let closed = all.iter().flat_map(|own| own.closed.iter().copied()).sorted();
        let closed = closed
            .coalesce(|a, b| if b[0] <= a[1] { Ok([a[0], a[1].max(b[1])]) } else { Err((a, b)) });
        let is_ever_open = !open.is_empty();
        is_ever_open
            .then(|| Self::new((!shifts.is_empty()).then_some((period, open)), closed.collect()))
            .transpose()
    }

    /// The longest time that it stays open, closures aside. It is `None` if it has no breaks.
    pub(crate) fn longest_shift(&self) -> Option<i64> {
        let (first, last) = (self.open.first()?, self.open.last()?);
        // A shift that passes the end of the period is stored in two parts.
        let joined =
            (first[0] == 0 && last[1] == self.period).then_some(first[1] + last[1] - last[0]);
        let lengths = self.open.iter().map(|[from, to]| to - from);
        lengths.chain(joined).max().filter(|_| *first != [0, self.period])
    }

    /// The first moment at which a machine that is `free` has had a setup's length of open time.
    pub(crate) fn set_up(&self, free: i64, setup: i64) -> i64 {
        if setup == 0 { free } else { self.place(0, free, 0, setup).end().0 }
    }

    /// The start and the end of work that begins at the first open moment from `ready` on. Unbroken
    /// work waits until it fits whole, so it must be no longer than the longest shift.
    pub(crate) fn run(&self, mut ready: i64, time: i64, is_unbroken: bool) -> Span {
        loop {
            let placed = self.place(ready, 0, 0, time);
            let (start, end) = (placed.start(), placed.end().0);
            if !is_unbroken || end - start == time {
                return [start, end];
            }
            // Any start before the last pause would meet that pause too, so bisect for its end.
            let runs_through = |from: i64| self.open_time(end) - self.open_time(from) == end - from;
            let mut broken = start;
            ready = end;
            while ready - broken > 1 {
                let middle = broken + (ready - broken) / 2;
                *(if runs_through(middle) { &mut ready } else { &mut broken }) = middle;
            }
        }
    }
}
