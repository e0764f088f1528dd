//! The word lists of `words.txt`.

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

const UNITS: [&str; 5] = ["seconds", "minutes", "hours", "days", "weeks"];
/// No known heading is longer, and a cell may be very long.
const LONGEST_HEADING: usize = 120;
/// The letters in a status code of SAP, such as `TECO`.
const LONGEST_STATUS_CODE: usize = 4;

pub(crate) fn list(name: &str) -> &'static [&'static str] {
    &LISTS[name]
}

pub(crate) fn is_in(name: &str, word: &str) -> bool {
    list(name).contains(&word)
}

/// The words of a text, in lower case and with no accents.
pub(crate) fn tokens(text: &str) -> Vec<String> {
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

pub(crate) fn unit_of(word: &str) -> Option<TimeUnit> {
    UNITS.iter().find(|unit| is_in(unit, word))?.parse().ok()
}

/// Whether a status says that the work is done. It is `None` for a word that tells neither way.
pub(crate) fn means_done(status: &str) -> Option<bool> {
    let words = tokens(status);
    let whole = words.concat();
    let has_code = |list: &str| words.iter().any(|word| is_in(list, word));
    let are_codes = words.iter().all(|word| word.len() <= LONGEST_STATUS_CODE);
    if is_in("finished", &whole) || (are_codes && has_code("finished-code")) {
        return Some(true);
    }
    // `PCNF` is partly confirmed, so some of the work is done.
    let is_partial = words.iter().any(|word| word == "pcnf");
    (is_in("unfinished", &whole) || (has_code("unfinished-code") && !is_partial)).then_some(false)
}

/// Whether a machine's hours say that it never closes.
pub(crate) fn is_always_open(hours: &str) -> bool {
    ["", "24/7", "24x7", "always"].contains(&hours.to_lowercase().as_str())
}
