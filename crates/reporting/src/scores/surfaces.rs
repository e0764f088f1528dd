//! Attainment surfaces as a table.

use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Outline, Results};
use paretolab_indicators::attainment_surface;

use super::{Judged, Scoring, need_points};

/// The levels of the best, median and worst surface of so many runs.
pub(crate) fn main_levels(runs: usize) -> [usize; 3] {
    [1, runs.div_ceil(2), runs]
}

fn empty_table(outline: &Outline) -> Table {
    let objectives = outline.objectives.iter().take(2).map(String::as_str);
    Table::new(["instance", "algorithm", "level", "percentile"].into_iter().chain(objectives))
}

fn add_rows(table: &mut Table, judged: &Judged, is_wanted: impl Fn(usize, usize) -> bool) {
    for (algorithm, label) in judged.outline.algorithms.iter().enumerate() {
        let runs = judged.attempts_of(algorithm);
        for level in (1..=runs.len()).filter(|&level| is_wanted(level, runs.len())) {
            let percentile = Cell::rounded(100.0 * level as f64 / runs.len() as f64, 4);
            let keys = [judged.name.into(), label.into(), level.into(), percentile];
            for corner in attainment_surface(&runs, level).iter() {
                table.push(keys.iter().cloned().chain(judged.cells(corner).take(2)));
            }
        }
    }
}

/// Each algorithm's best, median and worst surface, on an instance with two objectives.
pub(crate) fn main_surfaces(judged: &Judged) -> Table {
    let mut table = empty_table(judged.outline);
    add_rows(&mut table, judged, |level, runs| main_levels(runs).contains(&level));
    table
}

/// A row for each corner of each algorithm's attainment surfaces, for two objectives. The surface
/// of a `level` bounds what at least so many of its runs attain.
pub fn attainment(results: &dyn Results) -> Result<Table, Error> {
    let outline = results.outline();
    need_points(outline, "--attainment")?;
    let mut table = empty_table(outline);
    for index in 0..outline.instances.len() {
        let Some(judged) = Judged::load(results, index, &Scoring::default(), &mut Vec::new())?
        else {
            continue;
        };
        if judged.dimension() != 2 {
            return Err(Error::new(
                format!(
                    "attainment takes two objectives, and instance {} has {}",
                    judged.name,
                    judged.dimension()
                ),
                "pick two with --objectives, or another instance with --instance",
            ));
        }
        add_rows(&mut table, &judged, |_, _| true);
    }
    Ok(table)
}
