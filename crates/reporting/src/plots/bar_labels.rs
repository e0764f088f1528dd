//! The form of a job's name that fits on its bar.

use paretolab_problems::Instance;

use super::picture::{Point, text_width};

/// From the usual size down to the least that can be read.
const SIZES: [f64; 3] = [13.0, 11.0, 9.0];
/// The letters that a name keeps if it loses its end.
const KEPT_LETTERS: std::ops::Range<usize> = 3..24;
const PADDING: f64 = 1.5;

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

/// The text and its size: the whole name, or else the name without the shared `prefix`, or else
/// the beginning of that.
pub(super) fn fitted(name: &str, prefix: &str, [width, height]: Point) -> Option<(String, f64)> {
    // No letter is narrower than this, and most bars of a large chart end the search here.
    if width < SIZES[2] / 2.0 {
        return None;
    }
    let own = name.strip_prefix(prefix).unwrap_or(name);
    // A name that ends in a number would turn into another.
    let may_cut = !own.ends_with(|letter: char| letter.is_ascii_digit());
    let cuts = KEPT_LETTERS.rev().filter(|&letters| may_cut && letters + 1 < own.chars().count());
    let cuts = cuts.map(|letters| (own.chars().take(letters).chain(['…']).collect(), SIZES[1]));
    let whole = [name, own].into_iter().flat_map(|form| SIZES.map(|size| (form.to_owned(), size)));
    whole
        .chain(cuts)
        .find(|(form, size)| *size <= height && text_width(form, *size) + PADDING < width)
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
    fn a_label_shrinks_and_then_loses_its_prefix_but_never_a_digit() {
        let label = |width: f64| fitted("WO-1042", "WO-", [width, 24.0]);
        assert_eq!(label(100.0), Some(("WO-1042".into(), 13.0)));
        assert_eq!(label(text_width("WO-1042", 9.0) + 2.0), Some(("WO-1042".into(), 9.0)));
        assert_eq!(label(text_width("1042", 9.0) + 2.0), Some(("1042".into(), 9.0)));
        assert_eq!(label(text_width("104", 9.0) + 2.0), None);
    }
}
