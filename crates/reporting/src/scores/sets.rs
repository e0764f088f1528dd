//! Tables about single points and pairs of sets.

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Results};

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
/// A failed run covers nothing of a finished one, and every run covers a failed one.
pub fn coverage(results: &dyn Results) -> Result<Table, Error> {
    let outline = results.outline();
    let mut table = Table::new(["instance", "a", "b", "coverage"]);
    need_points(outline, "--coverage")?;
    for (index, name) in outline.instances.iter().enumerate() {
        let label = |algorithm: &String, run: &String| match outline.algorithms.len() {
            1 => format!("{algorithm} run {run}"),
            _ => algorithm.clone(),
        };
        let loaded = results.load(index)?;
        let finished = (loaded.runs.iter())
            .map(|run| (label(&run.algorithm, &run.name), Some(run.points.non_dominated())));
        let failed = loaded.failed.iter().map(|run| (label(&run.algorithm, &run.name), None));
        let runs = finished.chain(failed).collect_vec();
        let fronts = runs.iter().map(|(label, front)| (label, front)).into_group_map();
        for pair in runs.iter().map(|run| &run.0).unique().permutations(2) {
            let pairs = fronts[pair[0]].iter().cartesian_product(&fronts[pair[1]]);
            let shares = pairs.map(|fronts| match fronts {
                (Some(a), Some(b)) => paretolab_indicators::coverage(a, b),
                (None, Some(_)) => 0.0,
                (_, None) => 1.0,
            });
            table.push([
                name.into(),
                pair[0].into(),
                pair[1].into(),
                Cell::rounded(crate::statistics::mean(shares), 4),
            ]);
        }
    }
    Ok(table)
}
