//! The one pass over the runs: it scores them, and writes what needs their points.

use std::io;

use itertools::{Either, Itertools};
use paretolab_formats::output::OutputFolder;
use paretolab_formats::output::{Cell, file_name, write_csv_row};
use paretolab_formats::{Failure, InstanceRuns, Outline, Results};

use super::document::Block;
use crate::folder::write_picture;
use crate::page::View;
use crate::parallel;
use crate::plots::{self, PlotKind};
use crate::scores::{InstanceScores, Judged, cheap_indicator, main_surfaces, run_cell};
use crate::{Scores, Scoring};

/// Instances whose plots the report shows. All have their Pareto plot as files.
const SHOWN: usize = 3;

#[derive(Default)]
struct Part {
    scores: Option<InstanceScores>,
    warnings: Vec<String>,
    csv: String,
    view: Option<View>,
    figures: Vec<Block>,
}

/// Rows with empty objectives, which is how the readers know a failed run.
fn failed_rows(
    outline: &Outline,
    instance: &str,
    loaded: &InstanceRuns,
    algorithm: &str,
) -> String {
    let mut csv = String::new();
    for run in loaded.failed.iter().filter(|run| run.algorithm == algorithm) {
        let mut cells = vec![instance.into(), algorithm.into(), run_cell(&run.name)];
        let objectives_and_sequence = outline.objectives.len() + 1;
        cells.extend(vec![Cell::default(); objectives_and_sequence]);
        write_csv_row(&mut csv, &cells);
    }
    csv
}

fn csv_rows(judged: &Judged, algorithm: usize) -> String {
    let mut csv = String::new();
    for run in judged.runs_of(algorithm) {
        let mut cells: Vec<Cell> =
            vec![judged.name.into(), (&run.algorithm).into(), run_cell(&run.name)];
        for (index, point) in run.points.iter().enumerate() {
            cells.truncate(3);
            cells.extend(judged.cells(point));
            cells.push(run.sequences.get(index).map(Cell::from).unwrap_or_default());
            write_csv_row(&mut csv, &cells);
        }
    }
    let outline = judged.outline;
    csv + &failed_rows(outline, judged.name, &judged.loaded, &outline.algorithms[algorithm])
}

fn part(
    results: &dyn Results,
    index: usize,
    scoring: &Scoring,
    all: &Scores,
    output: &OutputFolder,
) -> Result<Part, Failure> {
    let mut part = Part::default();
    let judged = match Judged::or_failures(results, index, scoring, &mut part.warnings)? {
        Either::Left(judged) => judged,
        Either::Right(loaded) => {
            let outline = &all.outline;
            let rows =
                |label: &String| failed_rows(outline, &outline.instances[index], &loaded, label);
            let csv = outline.algorithms.iter().map(rows).collect();
            return Ok(Part { csv, scores: all.of_failures(index, &loaded), ..part });
        }
    };
    let mut scores = judged.score(&all.indicators)?;
    // One indicator for all instances, since their curves are averaged.
    let quality = cheap_indicator(all.outline.objectives.len());
    for (algorithm, own) in scores.algorithms.iter_mut().enumerate() {
        own.progress = judged.progress(algorithm, quality, 1.0)?;
    }
    let objectives = judged.dimension();
    if objectives == 2 {
        let file = format!("tables/attainment-{}.csv", file_name(judged.name));
        output.write(&file, main_surfaces(&judged).csv())?;
    }
    let medians = judged.median_runs(&scores, &all.indicators);
    let last = all.outline.instances.len() - 1;
    let is_shown = (0..SHOWN).any(|place| place * last / (SHOWN - 1) == index);
    let has_spread =
        is_shown && objectives == 2 && judged.by_algorithm.iter().any(|runs| runs.len() > 1);
    let kinds = [
        (
            objectives > 1,
            PlotKind::Median,
            "pareto",
            "Each algorithm's median run over the reference front",
        ),
        (
            has_spread,
            PlotKind::Attainment,
            "attainment",
            "The best, median and worst attainment surfaces",
        ),
        (
            has_spread && medians.len() > 1,
            PlotKind::Difference,
            "attainment-difference",
            "The attainment difference of the two best algorithms",
        ),
    ];
    for (_, kind, stem, caption) in kinds.into_iter().filter(|kind| kind.0) {
        let picture = plots::draw(&all.outline.figures, &judged, kind, &medians);
        let file = format!("{stem}-{}", file_name(judged.name));
        write_picture(output, &format!("plots/{file}"), &picture)?;
        if is_shown {
            let svg = Some(picture.svg()?).filter(|svg| svg.len() < 150_000);
            part.figures.push(Block::Figure {
                file,
                caption: format!("{caption}, on {}", judged.name),
                svg,
            });
        }
    }
    Ok(Part {
        csv: (0..judged.by_algorithm.len()).map(|algorithm| csv_rows(&judged, algorithm)).collect(),
        view: Some(View::of_runs(&judged, &medians)),
        scores: Some(scores),
        ..part
    })
}

/// Writes `fronts.csv` and each instance's plots and surfaces, unless the scores are ready-made.
/// Returns the scores, the views and the shown figures.
pub(super) fn go_through(
    results: &dyn Results,
    scoring: &Scoring,
    output: &OutputFolder,
) -> Result<(Scores, Vec<View>, Vec<Block>), Failure> {
    if results.outline().has_scores {
        let scores = Scores::new(results, scoring)?;
        return Ok((scores, Vec::new(), Vec::new()));
    }
    let mut scores = Scores::empty(results.outline(), scoring)?;
    let mut views = Vec::new();
    let mut figures = Vec::new();
    let mut failure = None;
    let written = output.write_with("fronts.csv", |file| {
        let mut header = String::new();
        let names = ["instance", "algorithm", "run"]
            .into_iter()
            .chain(scores.outline.objectives.iter().map(String::as_str))
            .chain(["sequence"]);
        write_csv_row(&mut header, &names.map_into().collect_vec());
        file.write_all(header.as_bytes())?;
        // A few instances at a time, so that memory does not grow with their number.
        for batch in (0..scores.outline.instances.len())
            .collect_vec()
            .chunks((4 * rayon::current_num_threads()).min(32))
        {
            let parts = parallel::try_map(batch.len(), |place| {
                part(results, batch[place], scoring, &scores, output)
            });
            for part in
                parts.map_err(|error| io::Error::other(failure.insert(error).to_string()))?
            {
                file.write_all(part.csv.as_bytes())?;
                scores.instances.extend(part.scores);
                scores.damage.extend(part.warnings);
                views.extend(part.view);
                figures.extend(part.figures);
            }
        }
        Ok(())
    });
    failure.map_or(written.map_err(Into::into), Err).map(|()| (scores, views, figures))
}
