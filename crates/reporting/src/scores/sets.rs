//! Tables about single points and pairs of sets.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Results, Run};

use super::{Judged, Scoring, need_points, refusal, run_cell};

/// A row for each point of each run, with the volume that it alone adds to its run.
pub fn contributions(results: &dyn Results, scoring: &Scoring) -> Result<Table, Error> {
    let outline = results.outline();
    need_points(outline, "--contributions")?;
    let mut table = Table::new(
        ["instance", "algorithm", "run"]
            .into_iter()
            .chain(outline.objectives.iter().map(String::as_str))
            .chain(["contribution"]),
    );
    for index in 0..outline.instances.len() {
        let Some(judged) = Judged::load(results, index, scoring, &mut Vec::new())? else {
            continue;
        };
        for run in &judged.loaded.runs {
            for (point, share) in
                run.points.iter().zip(judged.yardstick.contributions(&run.points).map_err(refusal)?)
            {
                table.push(
                    [judged.name.into(), (&run.algorithm).into(), run_cell(&run.name)]
                        .into_iter()
                        .chain(judged.cells(point))
                        .chain([Cell::rounded(share, 6)]),
                );
            }
        }
    }
    Ok(table)
}

/// For each two algorithms, the share of `b`'s points that `a` is at least as good as, as a mean
/// over all pairs of their runs. With a single algorithm, the same for each two of its runs.
pub fn coverage(results: &dyn Results) -> Result<Table, Error> {
    let outline = results.outline();
    let mut table = Table::new(["instance", "a", "b", "coverage"]);
    need_points(outline, "--coverage")?;
    for (index, name) in outline.instances.iter().enumerate() {
        let label = |run: &Run| {
            if outline.algorithms.len() > 1 {
                run.algorithm.clone()
            } else {
                format!("{} run {}", run.algorithm, run.name)
            }
        };
        let runs = results.load(index)?.runs;
        let fronts =
            runs.iter().map(|run| (label(run), run.points.non_dominated())).into_group_map();
        for pair in runs.iter().map(label).unique().permutations(2) {
            let shares = fronts[&pair[0]]
                .iter()
                .cartesian_product(&fronts[&pair[1]])
                .map(|(a, b)| paretolab_indicators::coverage(a, b));
            table.push([
                name.into(),
                (&pair[0]).into(),
                (&pair[1]).into(),
                Cell::rounded(crate::statistics::mean(shares), 4),
            ]);
        }
    }
    Ok(table)
}
