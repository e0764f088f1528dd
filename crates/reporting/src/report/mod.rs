//! The report of a study or a comparison.

mod control;
pub(crate) mod document;
mod figures;
mod instances;
mod latex;
mod main_figures;
mod method;
mod paper;
mod sections;
mod style;
mod tables;
mod writer;

use std::path::Path;

use itertools::Itertools;
use paretolab_formats::output::OutputFolder;
use paretolab_formats::output::{Table, write_csv_row};
use paretolab_formats::{Failure, Results};
use serde_json::{Value, json};

pub use self::control::Marks;
use self::sections::Comparison;
use self::writer::{Audience, Writer};
use crate::analysis::Analysis;
use crate::parallel;
use crate::scores::run_cell;
use crate::statistics::ALPHA;
use crate::{Scores, Scoring, page};

/// What a report opens with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// Who is best on what, and whether significantly.
    pub verdict: String,
    /// The algorithms from best to worst, with their means.
    pub ranking: Table,
    /// The same with the algorithms' new names, if any were renamed.
    #[doc(hidden)]
    pub shown_ranking: Table,
    /// What is missing or damaged.
    pub warnings: Vec<String>,
    /// The objectives that were used, with their directions. Ready-made scores have none.
    pub objectives: Option<String>,
}

/// Writes `fronts.csv`, `indicators.csv`, `statistics.json`, `report.md`, `report.html`, `paper.tex`,
/// `tables/`
/// and `plots/` into a folder.
pub fn write_report(
    results: &dyn Results,
    scoring: &Scoring,
    folder: &Path,
) -> Result<Findings, Failure> {
    scoring.check_control(&results.outline().algorithms)?;
    let output = OutputFolder::begin(folder)?;
    let (mut scores, views, figures) = instances::go_through(results, scoring, &output)?;
    output.write("indicators.csv", indicators_csv(&scores))?;
    // Renamed algorithms take two passes: under their labels for programs, and then for readers.
    let mut with_labels = None;
    if !scores.outline.figures.rename.is_empty() {
        let analyses = analyses(&scores);
        let comparison = comparison(&scores, &analyses);
        let mut writer = Writer::new(&output, Audience::Programs);
        with_labels = Some(write_body(&mut writer, &scores, comparison.as_ref(), scoring, None)?);
        scores.show_new_names();
    }
    let audience = if with_labels.is_some() { Audience::Readers } else { Audience::Both };
    let mut writer = Writer::new(&output, audience);
    let analyses = analyses(&scores);
    let comparison = comparison(&scores, &analyses);
    let fronts = (!views.is_empty()).then_some(figures);
    let mut findings = write_body(&mut writer, &scores, comparison.as_ref(), scoring, fronts)?;
    findings.ranking = with_labels.map_or(findings.ranking, |own| own.ranking);

    let blocks = writer.blocks;
    output.write("report.md", document::markdown(&scores.outline.title, &blocks))?;
    output.write("report.html", page::render(&scores.outline, &blocks, views)?)?;
    let plates = comparison.as_ref().map(|own| own.write_main_figures(results, scoring, &output));
    paper::write(&output, folder, comparison.as_ref(), &plates.transpose()?.unwrap_or_default())?;
    output.finish()?;
    Ok(findings)
}

fn analyses(scores: &Scores) -> Vec<Analysis<'_>> {
    let columns = if scores.instances.is_empty() { 0 } else { scores.indicators.len() };
    parallel::map(columns, |column| Analysis::new(scores, column))
}

fn comparison<'a>(scores: &'a Scores, analyses: &'a [Analysis<'a>]) -> Option<Comparison<'a>> {
    (!analyses.is_empty()).then(|| Comparison::new(scores, analyses))
}

/// The sections with their tables and plots, and `statistics.json`. `fronts` has the figures of the
/// shown instances, if there are fronts at all.
fn write_body(
    writer: &mut Writer,
    scores: &Scores,
    comparison: Option<&Comparison>,
    scoring: &Scoring,
    fronts: Option<Vec<document::Block>>,
) -> std::io::Result<Findings> {
    let findings = findings(scores, comparison);
    match comparison {
        Some(comparison) => {
            comparison.write_opening(writer, &findings, fronts.is_some())?;
            comparison.write_indicators(writer, scoring)?;
            comparison.write_plots(writer, fronts.unwrap_or_default())?;
            comparison.write_tests(writer)?;
        }
        None => sections::opening(writer, &findings, Vec::new()),
    }
    sections::how_to_repeat(writer, scores)?;
    let statistics = statistics(scores, comparison, &findings);
    writer.data("statistics.json", &format!("{statistics:#}\n"))?;
    Ok(findings)
}

fn findings(scores: &Scores, comparison: Option<&Comparison>) -> Findings {
    let objectives = scores.basis().into_iter().find(|(heading, _)| heading == "Objectives");
    let ranking = comparison.map(|own| own.ranking().of_means()).unwrap_or_default();
    Findings {
        verdict: comparison.map_or("No run has finished yet.".into(), Comparison::headline),
        shown_ranking: ranking.clone(),
        ranking,
        warnings: [
            scores.warnings(),
            comparison.map(Comparison::scale_warnings).unwrap_or_default(),
        ]
        .concat(),
        objectives: objectives.filter(|_| !scores.outline.has_scores).map(|(_, text)| text),
    }
}

fn indicators_csv(scores: &Scores) -> String {
    let mut csv = String::new();
    write_csv_row(&mut csv, &scores.columns().map_into().collect_vec());
    scores.rows().for_each(|row| write_csv_row(&mut csv, &row));
    csv
}

fn statistics(scores: &Scores, comparison: Option<&Comparison>, findings: &Findings) -> Value {
    let analyses = comparison.iter().flat_map(|comparison| comparison.analyses);
    let indicators = analyses.map(|analysis| (analysis.indicator.to_string(), analysis.json()));
    let failed = |[instance, algorithm, run]: [&str; 3]| {
        let run = run_cell(run).json();
        json!({"instance": instance, "algorithm": algorithm, "run": run})
    };
    json!({
        "version": 1,
        "alpha": ALPHA,
        "maximized": scores.outline.maximized.iter().map(|&objective| &scores.outline.objectives[objective]).collect_vec(),
        "observation": if scores.instances.len() == 1 { "run" } else { "instance mean" },
        "warnings": findings.warnings,
        "headline": {
            "text": findings.verdict,
            "better": comparison.map(Comparison::wins).unwrap_or_default(),
            "instances_left_out": comparison.map(Comparison::left_out).unwrap_or_default(),
            "failed_runs": scores.failed_runs().map(failed).collect_vec(),
        },
        "indicators": Value::Object(indicators.collect()),
    })
}
