//! Working hours and closed days, as a planner writes them.

use itertools::Itertools;

use super::scale::Scale;
use crate::Error;
use crate::input::grid::Grid;
use crate::input::number::Exact;
use crate::instances::Clock;
use crate::instances::clock::{DAY, WEEK};
use crate::instances::dates::{DayOrder, serial_date, unreadable_time};
use crate::instances::draft::Shifts;
use crate::instances::sheet::cells::text::{rough_number, seconds_of};
use crate::instances::sheet::cells::words::{is_always_open, is_in, list, tokens};

/// A start and an end, in seconds.
type Span = [i64; 2];

/// The number of a weekday, from 0 for Monday. A longer name counts by its beginning.
fn weekday(text: &str) -> Option<i64> {
    let word = tokens(text).into_iter().exactly_one().ok()?;
    let fits = |known: &&str| word == *known || (known.len() > 2 && word.starts_with(known));
    Some(list("weekdays").iter().position(fits)? as i64 % 7)
}

fn time_of_day(text: &str) -> Option<i64> {
    seconds_of(text)
        .map(|seconds| seconds.scaled(0))
        .or_else(|| Some(i64::from(text.parse::<u8>().ok()?) * 3600))
        .filter(|&seconds| seconds <= DAY)
}

/// The open spans of a week that begins on Monday at 00:00. Days hold for the times that follow them, and a shift may pass midnight.
fn week_spans(text: &str) -> Option<Vec<Span>> {
    let text = text.replace(['–', '—'], "-").split('-').map(str::trim).join("-");
    let mut spans = Vec::new();
    let mut days: Vec<i64> = Vec::new();
    let mut has_times = true;
    for word in
        text.split(|c: char| c.is_whitespace() || ",;&".contains(c)).filter(|word| !word.is_empty())
    {
        let (first, last) = word.split_once('-').unwrap_or((word, word));
        if let Some((first, last)) = weekday(first).zip(weekday(last)) {
            days.truncate(if has_times { 0 } else { days.len() });
            days.extend((0..=(last - first).rem_euclid(7)).map(|later| (first + later) % 7));
            has_times = false;
            continue;
        }
        let (from, to) =
            time_of_day(first).zip(time_of_day(last)).filter(|_| word.contains('-'))?;
        // `8-5` is more likely a day's work than 21 hours of it.
        if to <= from && !word.contains(':') && from <= 12 * 3600 {
            return None;
        }
        if days.is_empty() {
            days.extend(0..7);
        }
        spans.extend(
            days.iter()
                .map(|day| [day * DAY + from, day * DAY + to + if to <= from { DAY } else { 0 }]),
        );
        has_times = true;
    }
    has_times.then_some(spans)
}

/// Converts spans to the plan's unit, and joins those that overlap.
fn in_plan_time(spans: impl Iterator<Item = Span>, clock: Clock) -> Vec<[Exact; 2]> {
    let joined = spans
        .sorted()
        .coalesce(|a, b| if b[0] <= a[1] { Ok([a[0], a[1].max(b[1])]) } else { Err((a, b)) });
    joined
        .map(|span| span.map(|seconds| clock.time(seconds)))
        .filter(|span| span[0] < span[1])
        .collect()
}

/// The seconds of work that most of a week's working days have. A shift belongs to the day on which it begins.
pub(super) fn working_day(text: &str) -> Option<i64> {
    if is_always_open(text) {
        return Some(DAY);
    }
    let spans = week_spans(text)?.into_iter().map(|[from, to]| (from / DAY, to - from));
    let days = spans.into_grouping_map().sum();
    let mut lengths = days.values().counts().into_iter();
    lengths.find(|&(_, count)| 2 * count > days.len()).map(|(&length, _)| length)
}

/// A week from the plan's start, with its open spans. `None` if the machine is always open.
pub(super) fn shifts(text: &str, scale: &Scale) -> Result<Option<Shifts>, Error> {
    if is_always_open(text) {
        return Ok(None);
    }
    let spans = week_spans(text).ok_or_else(|| Error::new(format!("the hours `{text}` cannot be read"), "write them as Mon-Fri 06:00-14:00; Sat 06:00-12:00, or leave the cell empty for always"))?;
    let clock = scale.clock(|| format!("the hours `{text}` lie on the calendar"))?;
    let shifted = spans.into_iter().flat_map(|[from, to]| {
        let start = (from - clock.since_monday()).rem_euclid(WEEK);
        let end = start + to - from;
        [[start, end.min(WEEK)], [0, (end - WEEK).max(0)]]
    });
    let shifted = shifted.filter(|span| span[0] < span[1]).sorted().collect_vec();
    if shifted.iter().tuple_windows().any(|(a, b)| a[1] > b[0]) {
        return Err(Error::new(
            format!("the hours `{text}` overlap"),
            "join the shifts that overlap into one",
        ));
    }
    Ok(Some((clock.time(WEEK), in_plan_time(shifted.into_iter(), clock))))
}

/// The two ends of each entry. A lone date is both.
pub(super) fn closed_entries(text: &str) -> impl Iterator<Item = [&str; 2]> {
    let has_month_names =
        text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2 && !is_in("to", word));
    text.split(move |c| c == ';' || c == '\n' || (c == ',' && !has_month_names))
        .map(str::trim)
        .filter(|entry| !entry.is_empty())
        .map(|entry| {
            let link = entry
                .split(' ')
                .find(|word| ["-", "–", "à", "até"].contains(word) || is_in("to", word));
            link.and_then(|link| entry.split_once(&format!(" {link} ")))
                .map_or([entry; 2], |(from, to)| [from.trim(), to.trim()])
        })
}

/// A date with no time of day is closed whole. What lies before the start is past.
pub(super) fn closed(
    text: &str,
    scale: &Scale,
    day_order: DayOrder,
    grid: &Grid,
) -> Result<Vec<[Exact; 2]>, Error> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    let clock = scale.clock(|| format!("the closed time `{text}` lies on the calendar"))?;
    let span = |[from, to]: [&str; 2]| {
        let unreadable = || {
            Error::new(
                format!(
                    "the closed time `{}` cannot be read",
                    [from, to].iter().dedup().join(" to ")
                ),
                "write a day as 2026-03-04, or a span as 2026-03-05 06:00 to 2026-03-05 12:00, with ; between entries",
            )
        };
        let date = |text: &str| {
            let numbered = rough_number(text).and_then(|days| serial_date(days, grid));
            let date = day_order.read(text).or(numbered.map(Ok));
            date.ok_or_else(|| unreadable_time(text).unwrap_or_else(unreadable))?
        };
        let mut first = date(from)?;
        // A lone midnight is a whole day, in a cell whose format shows the time.
        first.1 = first.1.filter(|time| from != to || *time != chrono::NaiveTime::MIN);
        let end = match seconds_of(to) {
            _ if from == to => clock.seconds_to(first, true),
            Some(seconds) => clock.seconds_to((first.0, None), false) + seconds.scaled(0),
            None => clock.seconds_to(date(to)?, true),
        };
        let start = clock.seconds_to(first, false);
        (start < end).then_some([start.max(0), end.max(0)]).ok_or_else(unreadable)
    };
    let spans: Vec<Span> = closed_entries(text).map(span).try_collect()?;
    Ok(in_plan_time(spans.into_iter(), clock))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_are_read_in_their_usual_forms() {
        let hours = |text| {
            week_spans(text)
                .map(|spans| spans.iter().map(|span| span.map(|time| time / 3600)).collect_vec())
        };
        assert_eq!(
            hours("Mon-Tue 06:00-14:00; Sat 6-12"),
            Some(vec![[6, 14], [30, 38], [126, 132]])
        );
        assert_eq!(hours("Sunday 22:00 – 06:00"), Some(vec![[166, 174]]));
        assert_eq!(
            hours("Mo, Mi 08:00-12:00, 13:00-17:00"),
            Some(vec![[8, 12], [56, 60], [13, 17], [61, 65]])
        );
        assert_eq!(hours("sáb-dom 00:00-24:00"), Some(vec![[120, 144], [144, 168]]));
        assert_eq!(["8", "Mon-Fri", "Mon 8-5", "Mon 06:00-25:00"].map(hours), [const { None }; 4]);
    }
}
