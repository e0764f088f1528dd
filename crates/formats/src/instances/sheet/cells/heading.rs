//! What a heading says: its subject, its unit of time, and how many pieces a time is for.

use itertools::Itertools;

use super::words::{is_in, list, tokens, unit_of};
use crate::instances::TimeUnit;

/// The subject of a heading. Each has a list in `words.txt`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Unknown,
    Job,
    Family,
    Time,
    UnitTime,
    Speed,
    Quantity,
    OpenQuantity,
    DoneQuantity,
    BaseQuantity,
    Remaining,
    Status,
    Efficiency,
    Component,
    Setup,
    Wait,
    /// A wait between two operations, or a machine if the sheet is a flow shop.
    WaitInRoutes,
    Release,
    Due,
    Deadline,
    Weight,
    Priority,
    After,
    Operation,
    Machine,
    Operator,
    FixedStart,
    Remark,
}

/// The first list that has a word decides its kind.
const LISTS: [(Kind, &str); 27] = [
    (Kind::Job, "job"),
    (Kind::Family, "family"),
    (Kind::Time, "time"),
    (Kind::UnitTime, "unit-time"),
    (Kind::Speed, "speed"),
    (Kind::Quantity, "quantity"),
    (Kind::OpenQuantity, "open-quantity"),
    (Kind::DoneQuantity, "done-quantity"),
    (Kind::BaseQuantity, "base-quantity"),
    (Kind::Remaining, "remaining"),
    (Kind::Status, "status"),
    (Kind::Efficiency, "efficiency"),
    (Kind::Component, "component"),
    (Kind::Setup, "setup"),
    (Kind::Wait, "wait"),
    (Kind::WaitInRoutes, "wait-in-routes"),
    (Kind::Release, "release"),
    (Kind::Due, "due"),
    (Kind::Deadline, "deadline"),
    (Kind::Weight, "weight"),
    (Kind::Priority, "priority"),
    (Kind::After, "after"),
    (Kind::Operation, "operation"),
    (Kind::Machine, "machine"),
    (Kind::Operator, "operator"),
    (Kind::FixedStart, "fixed-start"),
    (Kind::Remark, "remark"),
];

impl Kind {
    /// The kind of a word, and its place in that kind's list.
    pub(crate) fn of(word: &str) -> Option<(Self, usize)> {
        LISTS.iter().find_map(|&(kind, name)| {
            Some((kind, list(name).iter().position(|&known| known == word)?))
        })
    }

    /// Whether such a column can have a unit of time.
    pub(crate) fn is_timed(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Time | UnitTime | Remaining | Setup | Wait | WaitInRoutes | Release | Due | Deadline
        )
    }
}

/// What follows `per` or a slash in a heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Per {
    #[default]
    Nothing,
    /// `per piece` or `per 1000`.
    Pieces(u32),
    /// `per hour`.
    Time,
    /// `per pallet` or `per kg`.
    Other,
}

#[derive(Clone, Default)]
pub(crate) struct Heading {
    pub(crate) text: String,
    pub(crate) tokens: Vec<String>,
    /// Without unit and punctuation: `Due date (h)` gives `duedate`.
    pub(crate) word: String,
    pub(crate) kind: Kind,
    /// The place of `word` in its list. Likelier words come first.
    pub(crate) rank: usize,
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) per: Per,
}

/// The words of a heading, in which a slash reads `per` and a capital letter begins a word.
fn words_of(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for letter in text.chars().take(200) {
        spaced.extend((follows_lower_case && letter.is_uppercase()).then_some(' '));
        follows_lower_case = letter.is_lowercase();
        spaced.push(letter);
    }
    tokens(&spaced.replace('/', " per "))
}

fn any_unit(word: &str) -> Option<TimeUnit> {
    unit_of(word).or_else(|| word.parse().ok())
}

fn per_of(words: &[String]) -> Per {
    let after = |place: usize| {
        let rest = &words[place + 1..];
        let digits = rest.iter().take_while(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
        let next = rest.first().map_or("", String::as_str);
        let has_time =
            words[..place].iter().any(|word| is_in("time", word) || unit_of(word).is_some());
        match digits.map(String::as_str).collect::<String>().parse() {
            // A slash before a number may be part of a name, as in `Press 1/2`.
            Ok(pieces) if pieces > 0 && (has_time || pieces % 100 == 0) => Per::Pieces(pieces),
            _ if is_in("piece", next) || (next.is_empty() && words[place] == "each") => {
                Per::Pieces(1)
            }
            _ if is_in("hundred", next) => Per::Pieces(100),
            _ if is_in("thousand", next) => Per::Pieces(1000),
            _ if any_unit(next).is_some() => Per::Time,
            _ if has_time && !next.is_empty() && !is_in("whole-job", next) => Per::Other,
            _ => Per::Nothing,
        }
    };
    let mut all = words.iter().positions(|word| is_in("per", word)).map(after);
    all.find(|&per| per != Per::Nothing).unwrap_or_default()
}

/// A heading's subject, with the words for its unit and for `per piece` taken out.
fn subject(words: &[String], per: Per) -> (Vec<&str>, Option<TimeUnit>) {
    let is_per = |word: &String| is_in("per", word);
    let cut = words.iter().position(is_per).filter(|_| per != Per::Nothing).unwrap_or(words.len());
    let mut before =
        words[..cut].iter().map(String::as_str).filter(|&word| word != "per").collect_vec();
    let is_timed = |words: &[&str]| Kind::of(&words.concat()).is_some_and(|kind| kind.0.is_timed());
    // `Press H` is a machine and `Min Qty` a minimum, so a short word is a unit only in some places.
    let is_unit = |place: usize| {
        let word = before[place];
        let is_last = place + 1 == before.len();
        unit_of(word).is_some()
            && match word.len() {
                1 => is_last && (is_timed(&before[..place]) || cut < words.len()),
                _ => is_last || !is_in("not-always-a-unit", word),
            }
    };
    let Some(place) = (0..before.len()).rev().find(|&place| is_unit(place)) else {
        return (before, words[cut..].iter().rev().find_map(|word| any_unit(word)));
    };
    let unit = unit_of(before.remove(place));
    if place > 0 && is_in("filler", before[place - 1]) {
        before.remove(place - 1);
    }
    (before, unit)
}

/// The subject and the unit in a single word such as `runhours`.
fn glued_unit(word: &str) -> Option<(String, TimeUnit)> {
    ["hours", "minutes", "seconds", "days", "hrs", "mins", "min", "sec", "h"].iter().find_map(
        |unit| {
            let rest = word.strip_suffix(unit)?;
            let mut readings = [rest, rest.strip_suffix("in").unwrap_or(rest)].into_iter();
            let rest =
                readings.find(|rest| Kind::of(rest).is_some_and(|kind| kind.0.is_timed()))?;
            Some((rest.into(), unit_of(unit)?))
        },
    )
}

/// What `Work Center No.` or `Part code` names, if that is a job, a product or a machine.
fn without_id_mark(subject: &[&str]) -> Option<String> {
    let (last, rest) = subject.split_last()?;
    let rest = rest.concat();
    let is_key = matches!(Kind::of(&rest)?.0, Kind::Job | Kind::Machine);
    (is_key && is_in("id-mark", last) && !is_in("loose-job", &rest)).then_some(rest)
}

/// The kind of a subject such as `planned run time`, whose first words change nothing.
fn qualified_kind(subject: &[&str], has_unit: bool) -> Option<(Kind, usize)> {
    let rest: String = subject.iter().copied().filter(|word| !is_in("qualifier", word)).collect();
    match Kind::of(&rest) {
        _ if has_unit && (rest.is_empty() || is_in("timed-work", &rest)) => Some((Kind::Time, 0)),
        Some((kind, _)) if kind.is_timed() || kind == Kind::Quantity => Some((kind, usize::MAX)),
        _ => None,
    }
}

impl Heading {
    pub(crate) fn new(text: &str) -> Self {
        let (before, bracket) = text
            .split_once(['(', '[', '（'])
            .filter(|parts| !parts.0.is_empty())
            .unwrap_or((text, ""));
        let all = words_of(text);
        let mut per = per_of(&all);
        let outside = words_of(before);
        let (subject, own_unit) = subject(&outside, per);
        let mut unit = tokens(bracket).iter().find_map(|word| any_unit(word)).or(own_unit);
        let whole = tokens(before).concat();
        let mut word = if Kind::of(&whole).is_some() { whole } else { subject.concat() };
        if let Some((rest, glued)) = glued_unit(&word).filter(|_| Kind::of(&word).is_none()) {
            (word, unit) = (rest, unit.or(Some(glued)));
        }
        let key = without_id_mark(&subject).filter(|_| Kind::of(&word).is_none());
        // `Job code` comes after the usual words for an order, and before those for a product.
        let least_rank = key.as_ref().and(Kind::of("id")).map_or(0, |loose| loose.1 - 1);
        word = key.unwrap_or(word);
        let plain = Kind::of(&word).filter(|_| !(unit.is_some() && is_in("timed-work", &word)));
        let (mut kind, rank) =
            plain.or_else(|| qualified_kind(&subject, unit.is_some())).unwrap_or_default();
        let counts_pieces = |(a, b): (&String, &String)| {
            (is_in("piece", a) || is_in("pieces", a)) && is_in("per", b)
        };
        let has_money = all.iter().any(|word| is_in("measure-mark", word));
        if per == Per::Time && !has_money && all.iter().tuple_windows().any(counts_pieces) {
            kind = Kind::Speed;
        } else if per == Per::Time && kind.is_timed() && !all.iter().any(|word| word == "run") {
            // `Time / min` names a unit, as physicists write it.
            let has_two_units = all.iter().filter_map(|word| any_unit(word)).count() > 1;
            per = if has_two_units { Per::Other } else { Per::Nothing };
        } else if per == Per::Time && kind.is_timed() {
            kind = Kind::Unknown;
        }
        match (kind, per) {
            (Kind::Time, Per::Pieces(_)) => kind = Kind::UnitTime,
            (Kind::UnitTime, Per::Nothing) => per = Per::Pieces(1),
            (Kind::Speed, _) if is_in("hourly-speed", &word) => unit = Some(TimeUnit::HOURS),
            _ => {}
        }
        Self { text: text.into(), tokens: all, word, kind, rank: rank.max(least_rank), unit, per }
    }

    /// The number of pieces that a time under this heading is for.
    pub(crate) fn pieces(&self) -> Option<u32> {
        if let Per::Pieces(pieces) = self.per { Some(pieces) } else { None }
    }

    /// Whether it is numbered, as machines such as `M3` are.
    pub(crate) fn ends_in_digit(&self) -> bool {
        self.word.ends_with(|c: char| c.is_ascii_digit())
    }

    /// Whether it speaks of work that is done or left.
    pub(crate) fn tells_progress(&self) -> bool {
        let is_amount = self.tokens.len() == 1
            || self.unit.is_some()
            || self.has("count-mark")
            || self.has("time");
        self.has("done-mark") || (self.has("weak-done-mark") && is_amount)
    }

    /// Whether one of its words is in a list.
    pub(crate) fn has(&self, list: &str) -> bool {
        // Capitals split `UoM` into two words.
        self.tokens.iter().any(|word| is_in(list, word)) || is_in(list, &self.tokens.concat())
    }

    /// Whether its whole subject is in a list.
    pub(crate) fn is(&self, list: &str) -> bool {
        is_in(list, &self.word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_kind_unit_and_pieces() {
        for (text, kind, unit, pieces) in [
            ("Run Hours", Kind::Time, "hours", None),
            ("Hours", Kind::Time, "hours", None),
            ("Machine Hours", Kind::Time, "hours", None),
            ("Std Hours", Kind::Time, "hours", None),
            ("Estimated Hours", Kind::Time, "hours", None),
            ("Planned run time in minutes", Kind::Time, "minutes", None),
            ("Minutes of setup", Kind::Setup, "minutes", None),
            ("Zeit / min", Kind::Time, "minutes", None),
            ("Rüstzeit [Min]", Kind::Setup, "minutes", None),
            ("Durée (h)", Kind::Time, "hours", None),
            ("DueInDays", Kind::Due, "days", None),
            ("runhours", Kind::Time, "hours", None),
            ("min/pc", Kind::UnitTime, "minutes", Some(1)),
            ("s/pc", Kind::UnitTime, "seconds", Some(1)),
            ("Tempo por peça (s)", Kind::UnitTime, "seconds", Some(1)),
            ("Time per piece in seconds", Kind::UnitTime, "seconds", Some(1)),
            ("time_per_piece_sec", Kind::UnitTime, "seconds", Some(1)),
            ("CycleTimeSec", Kind::UnitTime, "seconds", Some(1)),
            ("Run Hours (per 1,000)", Kind::UnitTime, "hours", Some(1000)),
            ("Hrs/100", Kind::UnitTime, "hours", Some(100)),
            ("Run (pcs/hr)", Kind::Speed, "hours", None),
            ("Units per minute", Kind::Speed, "minutes", None),
            ("UPH", Kind::Speed, "hours", None),
            ("Cut (min/pc)", Kind::Unknown, "minutes", Some(1)),
            ("Nº OF", Kind::Job, "", None),
            ("Work Center No.", Kind::Machine, "", None),
            ("System Status", Kind::Status, "", None),
            ("Press H", Kind::Unknown, "", None),
            ("Press 1/2", Kind::Unknown, "", None),
            ("Min Time", Kind::Unknown, "", None),
            ("Second pass", Kind::Unknown, "", None),
        ] {
            let heading = Heading::new(text);
            let found = (heading.kind, heading.unit, heading.pieces());
            assert_eq!(found, (kind, unit.parse().ok(), pieces), "{text}");
        }
    }
}
