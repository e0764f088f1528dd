//! The study folders of jMetal and jMetalPy: `data/<algorithm>/<problem>/FUN*`.

use std::path::Path;

use super::Label;

/// The label of `FUN0.csv`, `FUN.0` or `FUN.0.tsv`, whose folders name the rest.
pub(super) fn label(whole_path: &Path) -> Option<Label> {
    let mut names = whole_path.iter().rev().map(|name| name.to_string_lossy().into_owned());
    let file = names.next()?;
    let run = super::stem(&file).strip_prefix("FUN")?.trim_start_matches('.');
    run.parse::<u64>().ok()?;
    Some(Label {
        run: run.into(),
        instance: names.next(),
        algorithm: names.next(),
        is_one_run: true,
    })
}
