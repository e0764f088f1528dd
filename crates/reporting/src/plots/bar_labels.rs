//! The form of a job's name that fits on its bar.

use itertools::iproduct;
use paretolab_problems::Instance;

use super::font::text_width;
use super::picture::Point;

/// From the usual size down to the least that can be read.
const SIZES: [f64; 3] = [13.0, 11.0, 9.0];
/// The letters that a name keeps if it loses its end.
const KEPT_LETTERS: std::ops::Range<usize> = 3..24;
const PADDING: f64 = 3.0;
/// Of capitals and digits with a little space, as a share of the size.
const LETTER_HEIGHT: f64 = 0.85;

/// What all names of jobs begin with, as `WO-` in `WO-1041` and `WO-1042`. It never ends inside a
/// number or a word, and leaves something of each name.
pub(crate) fn shared_prefix(instance: &Instance) -> &str {
    let names = || instance.jobs().iter().map(|job| job.name.as_str());
    let first = names().next().unwrap_or_default();
    let is_border = |before: char, after: char| {
        after.is_alphanumeric()
            && (!before.is_alphanumeric() || (before.is_alphabetic() && after.is_numeric()))
    };
    let is_shared = |prefix: &&str| {
        names().all(|name| {
            let after = name.strip_prefix(prefix).and_then(|rest| rest.chars().next());
            prefix
                .chars()
                .next_back()
                .zip(after)
                .is_some_and(|(before, after)| is_border(before, after))
        })
    };
    first.char_indices().rev().map(|(end, _)| &first[..end]).find(is_shared).unwrap_or_default()
}

/// A bar's text, its size, and whether it is turned to run upwards.
#[derive(Debug, PartialEq)]
pub(super) struct Label(pub(super) String, pub(super) f64, pub(super) bool);

/// The whole name, or else the name without the shared `prefix`, or else one of those turned, or else
/// the name's beginning. On paper the least size is too small.
pub(super) fn fitted(
    name: &str,
    prefix: &str,
    [width, height]: Point,
    is_for_print: bool,
) -> Option<Label> {
    // No letter is narrower than this, and most bars of a large chart end the search here.
    if width < SIZES[2] / 2.0 {
        return None;
    }
    let own = name.strip_prefix(prefix).unwrap_or(name);
    // A name that ends in a number would turn into another.
    let may_cut = !own.ends_with(|letter: char| letter.is_ascii_digit());
    let cuts = KEPT_LETTERS.rev().filter(|&letters| may_cut && letters + 1 < own.chars().count());
    let cuts = cuts
        .map(|letters| Label(own.chars().take(letters).chain(['…']).collect(), SIZES[1], false));
    let whole = iproduct!([false, true], [name, own], SIZES)
        .map(|(is_upright, text, size)| Label(text.into(), size, is_upright));
    whole.chain(cuts).find(|Label(text, size, is_upright)| {
        let (along, across) = if *is_upright { (height, width) } else { (width, height) };
        (!is_for_print || *size > SIZES[2])
            && LETTER_HEIGHT * size <= across
            && text_width(text, *size) + PADDING < along
    })
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Job, Shop, Units};

    use super::*;

    #[test]
    fn a_shared_prefix_splits_no_number_and_no_word() {
        for (names, expected) in [
            (["WO-1041", "WO-1042"], "WO-"),
            (["Ä26/7", "Ä26/8"], "Ä26/"),
            (["J10", "J11"], "J"),
            (["Bracket", "Brace"], ""),
            (["A-", "A-1"], ""),
        ] {
            let jobs = names.map(|name| Job::new(name, None, 1)).into();
            let shop = Shop::FlowShop { times: vec![vec![1]; 2], no_wait: false };
            let shop = Instance::new("", jobs, vec!["M".into()], shop, Units::default()).unwrap();
            assert_eq!(shared_prefix(&shop), expected);
        }
    }

    #[test]
    fn a_label_shrinks_loses_its_prefix_and_turns_but_keeps_every_digit() {
        let label = |width: f64| fitted("WO-1042", "WO-", [width, 24.0], false);
        let just_over = |text: &str| text_width(text, 9.0) + PADDING + 0.1;
        assert_eq!(label(100.0), Some(Label("WO-1042".into(), 13.0, false)));
        assert_eq!(label(just_over("WO-1042")), Some(Label("WO-1042".into(), 9.0, false)));
        assert_eq!(label(just_over("1042")), Some(Label("1042".into(), 9.0, false)));
        assert_eq!(label(8.0), Some(Label("1042".into(), 9.0, true)));
        assert_eq!(fitted("WO-1042", "WO-", [just_over("104"), 12.0], false), None);
    }
}
