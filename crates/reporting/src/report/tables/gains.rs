//! How far runs on one objective got from where they began.

use paretolab_formats::output::{Cell, Table};

use crate::Scores;
use crate::sorting::ascending;
use crate::statistics::mean;

/// A row for each algorithm whose runs know their start.
pub(crate) fn gains(scores: &Scores) -> Table {
    let mut table = Table::new(["algorithm", "runs", "mean-gain", "least-gain", "most-gain"]);
    for (index, label) in scores.outline.algorithms.iter().enumerate() {
        let runs = scores.instances.iter().flat_map(|instance| &instance.algorithms[index].runs);
        let gains = ascending(runs.filter_map(|run| run.gain));
        if let Some((&least, &most)) = gains.first().zip(gains.last()) {
            let figures =
                [mean(gains.iter().copied()), least, most].map(|gain| Cell::fixed(gain, 2));
            table.push([label.into(), gains.len().into()].into_iter().chain(figures));
        }
    }
    table
}
