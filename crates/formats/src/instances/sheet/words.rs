//! What a heading says, by the lists in `words.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::instances::TimeUnit;

static LISTS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let lines = include_str!("words.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(": "));
    lines.flat_map(|(list, words)| words.split(' ').map(move |word| (list, word))).into_group_map()
});

/// The lists that a whole heading is looked up in. The first that has it wins.
const KINDS: [&str; 19] = [
    "job",
    "family",
    "time",
    "unit-time",
    "quantity",
    "setup",
    "wait",
    "wait-in-routes",
    "release",
    "due",
    "deadline",
    "weight",
    "priority",
    "after",
    "operation",
    "machine",
    "operator",
    "fixed-start",
    "remark",
];
const TIMED_KINDS: [&str; 8] =
    ["time", "unit-time", "setup", "wait", "wait-in-routes", "release", "due", "deadline"];
const UNITS: [&str; 5] = ["seconds", "minutes", "hours", "days", "weeks"];
/// No known heading is longer, and a cell may be very long.
const LONGEST_HEADING: usize = 120;

pub(super) fn list(name: &str) -> &'static [&'static str] {
    &LISTS[name]
}

pub(super) fn is_in(name: &str, word: &str) -> bool {
    list(name).contains(&word)
}

/// The words of a text, in lower case and with no accents.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let letters = text
        .chars()
        .take(LONGEST_HEADING)
        .filter(|&c| !"º°".contains(c))
        .nfkd()
        .filter(|&c| !is_combining_mark(c));
    let folded = letters.flat_map(char::to_lowercase).collect::<String>().replace('ß', "ss");
    folded
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

pub(super) fn unit_of(word: &str) -> Option<TimeUnit> {
    UNITS.iter().find(|unit| is_in(unit, word))?.parse().ok()
}

/// The list that has a word, and its place there.
pub(super) fn kind_of(word: &str) -> Option<(&'static str, usize)> {
    KINDS.iter().find_map(|&kind| Some((kind, list(kind).iter().position(|&known| known == word)?)))
}

#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) text: String,
    pub(super) tokens: Vec<String>,
    /// Without unit and punctuation: `Due date (h)` gives `duedate`.
    pub(super) word: String,
    /// One of [`KINDS`], or empty.
    pub(super) kind: &'static str,
    pub(super) rank: usize,
    pub(super) unit: Option<TimeUnit>,
    pub(super) is_per_piece: bool,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let (before, bracket) = text
            .split_once(['(', '[', '（'])
            .filter(|parts| !parts.0.is_empty())
            .unwrap_or((text, ""));
        let all = tokens(&text.replace('/', " per "));
        let is_per_piece =
            all.iter().tuple_windows().any(|(a, b)| is_in("per", a) && is_in("piece", b))
                || all.last().is_some_and(|last| last == "each");
        let mut core =
            tokens(&if is_per_piece { before.replace('/', " per ") } else { before.into() });
        core.truncate(
            core.iter().position(|word| is_per_piece && is_in("per", word)).unwrap_or(core.len()),
        );
        let whole = core.concat();
        let in_bracket = |word: &String| unit_of(word).or(word.parse().ok());
        let mut unit = tokens(bracket).iter().find_map(in_bracket);
        let mut word = whole.clone();
        if let Some((rest, found)) = split_unit(&core) {
            unit = unit.or(Some(found));
            word = if kind_of(&whole).is_some() { whole } else { rest };
        }
        let (kind, rank) = kind_of(&word).unwrap_or(if word.is_empty() && unit.is_some() {
            ("time", 0)
        } else {
            ("", 0)
        });
        let kind = if kind == "time" && is_per_piece { "unit-time" } else { kind };
        Self {
            text: text.into(),
            tokens: all,
            word,
            kind,
            rank,
            unit,
            is_per_piece: is_per_piece || kind == "unit-time",
        }
    }

    /// As machines such as `M3` do.
    pub(super) fn ends_in_digit(&self) -> bool {
        self.word.ends_with(|c: char| c.is_ascii_digit())
    }

    /// Whether one of its words is in a list.
    pub(super) fn has(&self, list: &str) -> bool {
        self.tokens.iter().any(|word| is_in(list, word))
    }
}

/// What stands before a closing unit. `Press H` is a machine, so one letter or no space counts only after a known word.
fn split_unit(core: &[String]) -> Option<(String, TimeUnit)> {
    let is_timed = |word: &str| kind_of(word).is_some_and(|kind| TIMED_KINDS.contains(&kind.0));
    let (last, before) = core.split_last()?;
    let before = before
        .split_last()
        .filter(|split| is_in("filler", split.0))
        .map_or(before, |split| split.1)
        .concat();
    if let Some(unit) = unit_of(last).filter(|_| last.len() > 1 || is_timed(&before)) {
        return Some((before, unit));
    }
    let whole = core.concat();
    let glued = |word: &&str| {
        let rest = whole.strip_suffix(word)?;
        let rest = [rest, rest.strip_suffix("in").unwrap_or(rest)]
            .into_iter()
            .find(|rest| is_timed(rest))?;
        Some((rest.into(), unit_of(word)?))
    };
    ["hours", "minutes", "days", "hrs", "min", "h"]
        .iter()
        .find_map(glued)
        .filter(|_| kind_of(&whole).is_none())
}

/// Names that differ only in Unicode form are one name, spelled as it first was.
#[derive(Default)]
pub(super) struct Names(HashMap<String, String>);

impl Names {
    pub(super) fn of(&mut self, name: &str) -> String {
        match name.is_ascii() {
            true => name.into(),
            false => self.0.entry(name.nfc().collect()).or_insert_with(|| name.into()).clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_kind_and_unit() {
        for (text, kind, unit) in [
            ("Run Hours", "time", "hours"),
            ("Rüstzeit [Min]", "setup", "minutes"),
            ("Durée (h)", "time", "hours"),
            ("DueInDays", "due", "days"),
            ("min/pc", "unit-time", "minutes"),
            ("Tempo por peça (s)", "unit-time", "seconds"),
            ("Nº OF", "job", ""),
            ("Press H", "", ""),
            ("Second pass", "", ""),
        ] {
            let heading = Heading::new(text);
            assert_eq!((heading.kind, heading.unit), (kind, unit.parse().ok()), "{text}");
        }
    }
}
