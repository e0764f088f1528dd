//! Names cut to fit a plot, in such a way that no two read alike.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use paretolab_formats::output::printable;

/// A name of up to so many letters stays whole.
const LONGEST: usize = 64;
/// The letters kept at each end of a longer one.
const ENDS: usize = 30;
/// The same, where parts of the middle are kept too.
const SHORT_ENDS: usize = 18;
/// The letters kept on each side of a place where two names part.
const CONTEXT: usize = 11;
const MOST_PARTINGS: usize = 4;
/// From here on lie the East Asian scripts, which the font of a PNG or PDF shows as equal boxes.
const FIRST_BOX: char = '\u{2e80}';

/// Each name's label. A long one keeps its ends and the places where it parts from the others.
/// Labels that would still look the same are numbered.
fn labels<'a>(names: impl IntoIterator<Item = &'a str>) -> BTreeMap<&'a str, String> {
    let names = BTreeSet::from_iter(names);
    let mut labels: BTreeMap<&str, String> =
        names.iter().map(|&name| (name, cut(name, &names))).collect();
    let counts = labels.values().map(|label| look(label)).counts();
    let mut numbers = 1..;
    for label in labels.values_mut().filter(|label| counts[&look(label)] > 1) {
        let mut numbered = numbers.by_ref().map(|number| format!("{label} [{number}]"));
        *label = numbered.find(|new| !counts.contains_key(&look(new))).unwrap_or_default();
    }
    labels
}

/// The labels of names that are shown together, in their order.
pub(super) fn labelled(names: &[String]) -> Vec<String> {
    let labels = labels(names.iter().map(String::as_str));
    names.iter().map(|name| labels[name.as_str()].clone()).collect()
}

/// What a reader can tell of a label.
fn look(label: &str) -> String {
    printable(label).split_whitespace().join(" ").replace(|letter| letter >= FIRST_BOX, "□")
}

fn cut(name: &str, all: &BTreeSet<&str>) -> String {
    let count = name.chars().count();
    if count <= LONGEST {
        return name.into();
    }
    let shared = |other: &&str| name.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let partings: BTreeSet<usize> = all.iter().map(shared).collect();
    if partings.range(ENDS..count - ENDS).next().is_none() {
        return keeping(name, |place| !(ENDS..count - ENDS).contains(&place));
    }
    let middle = SHORT_ENDS..count - SHORT_ENDS;
    let shown = partings.range(middle.clone()).take(MOST_PARTINGS).collect_vec();
    keeping(name, |place| {
        !middle.contains(&place) || shown.iter().any(|parting| parting.abs_diff(place) <= CONTEXT)
    })
}

/// A text with an ellipsis for each stretch of letters that are not kept.
pub(super) fn keeping(text: &str, is_kept: impl Fn(usize) -> bool) -> String {
    let shown = |(place, letter): (usize, char)| match is_kept(place) {
        true => Some(letter),
        false => (place == 0 || is_kept(place - 1)).then_some('…'),
    };
    text.chars().enumerate().filter_map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_anywhere_get_short_labels_that_differ() {
        let with_mark = |place: usize| format!("{}b{}", "a".repeat(place), "a".repeat(299 - place));
        let mut names = (0..300).step_by(7).map(with_mark).collect_vec();
        names.extend(["a b", "a  b", "a\tb", "a b [1]", "遗传", "蚁群"].map(String::from));
        let labels = labels(names.iter().map(String::as_str));
        assert_eq!(labels.values().map(|label| look(label)).unique().count(), names.len());
        assert!(labels.values().all(|label| label.chars().count() < 150));
    }
}
