//! The report of a study or a comparison.

mod control;
pub(crate) mod document;
mod figures;
mod instances;
mod latex;
mod method;
mod paper;
mod sections;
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
use self::writer::Writer;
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
    let (scores, views, figures) = instances::go_through(results, scoring, &output)?;
    let columns = if scores.instances.is_empty() { 0 } else { scores.indicators.len() };
    let analyses = parallel::map(columns, |column| Analysis::new(&scores, column));
    let comparison = (columns > 0).then(|| Comparison::new(&scores, &analyses));
    let findings = findings(&scores, comparison.as_ref());

    let mut writer = Writer::new(&output);
    match &comparison {
        Some(comparison) => {
            comparison.write_opening(&mut writer, &findings, !views.is_empty())?;
            comparison.write_indicators(&mut writer, scoring)?;
            comparison.write_plots(&mut writer, figures)?;
            comparison.write_tests(&mut writer)?;
        }
        None => sections::opening(&mut writer, &findings, Vec::new()),
    }
    sections::how_to_repeat(&mut writer, &scores)?;
    let blocks = writer.blocks;

    let statistics = statistics(&scores, comparison.as_ref(), &findings);
    output.write("indicators.csv", indicators_csv(&scores))?;
    output.write("statistics.json", format!("{statistics:#}\n"))?;
    output.write("report.md", document::markdown(&scores.outline.title, &blocks))?;
    output.write("report.html", page::render(&scores.outline, &blocks, views)?)?;
    paper::write(&output, folder, comparison.as_ref(), &[])?;
    output.finish()?;
    Ok(findings)
}

fn findings(scores: &Scores, comparison: Option<&Comparison>) -> Findings {
    let objectives = scores.basis().into_iter().find(|(heading, _)| heading == "Objectives");
    Findings {
        verdict: comparison.map_or("No run has finished yet.".into(), Comparison::headline),
        ranking: comparison.map(|comparison| comparison.ranking().of_means()).unwrap_or_default(),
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
