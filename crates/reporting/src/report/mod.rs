//! The report of a study or a comparison.

pub(crate) mod document;
mod instances;
mod latex;
mod tables;
mod verdict;

use std::io;
use std::path::Path;

use itertools::Itertools;
use paretolab_formats::output::{Table, write_csv_row};
use paretolab_formats::{Failure, Results};
use rayon::prelude::*;
use serde_json::{Value, json};

use self::document::Block;
use crate::analysis::{Analysis, order_by};
use crate::folder::Output;
use crate::progress::Curve;
use crate::scores::cheap_indicator;
use crate::statistics::ALPHA;
use crate::{Picture, Scores, Scoring, page, plots};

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
}

/// Writes `fronts.csv`, `indicators.csv`, `statistics.json`, `report.md`, `report.html`, `tables/`
/// and `plots/` into a folder.
pub fn write_report(
    results: &dyn Results,
    scoring: &Scoring,
    folder: &Path,
) -> Result<Findings, Failure> {
    let output = Output::new(folder);
    let (scores, views, figures) = instances::go_through(results, scoring, &output)?;
    let columns = if scores.instances.is_empty() { 0 } else { scores.indicators.len() };
    let analyses: Vec<Analysis> =
        (0..columns).into_par_iter().map(|column| Analysis::new(&scores, column)).collect();
    let mut findings = Findings {
        verdict: "No run has finished yet.".into(),
        warnings: scores.warnings(),
        ..Findings::default()
    };
    if !analyses.is_empty() {
        (findings.verdict, findings.ranking) =
            (verdict::overall(&analyses), tables::ranking(&scores, &analyses));
    }

    let mut writer =
        Writer { scores: &scores, analyses: &analyses, output: &output, blocks: Vec::new() };
    writer.verdict(&findings);
    if !analyses.is_empty() {
        writer.summaries(&findings)?;
        writer.tests()?;
        writer.plots(figures)?;
    }
    writer.how_to_repeat()?;
    let blocks = writer.blocks;

    let mut csv = String::new();
    [scores.columns().map_into().collect()]
        .into_iter()
        .chain(scores.rows())
        .for_each(|row| write_csv_row(&mut csv, &row));
    output.write("indicators.csv", csv)?;
    let statistics = json!({
        "version": 1,
        "alpha": ALPHA,
        "observation": if scores.instances.len() == 1 { "run" } else { "instance mean" },
        "warnings": findings.warnings,
        "indicators": Value::Object(analyses.iter().map(|analysis| (analysis.indicator.to_string(), analysis.json())).collect()),
    });
    output.write("statistics.json", format!("{statistics:#}\n"))?;
    output.write("report.md", document::markdown(&scores.outline.title, &blocks))?;
    output.write("report.html", page::render(&scores.outline, &blocks, views)?)?;
    output.finish()?;
    Ok(findings)
}

struct Writer<'a> {
    scores: &'a Scores,
    analyses: &'a [Analysis<'a>],
    output: &'a Output<'a>,
    blocks: Vec<Block>,
}

impl Writer<'_> {
    fn table(
        &mut self,
        file: &str,
        caption: impl Into<String>,
        table: Table,
        folded: bool,
    ) -> io::Result<()> {
        let caption = caption.into();
        self.output.write(&format!("tables/{file}.csv"), table.csv())?;
        self.output.write(&format!("tables/{file}.tex"), latex::latex(&caption, &table))?;
        self.blocks.push(Block::Table { file: file.into(), caption, table, folded });
        Ok(())
    }

    fn figures(
        &mut self,
        heading: &str,
        figures: Vec<(String, String, Picture)>,
    ) -> io::Result<()> {
        let draw = |(file, caption, picture): (String, String, Picture)| {
            self.output.draw(&format!("plots/{file}"), &picture)?;
            Ok(Block::Figure { file, caption, svg: Some(picture.svg()?) })
        };
        let blocks: Vec<Block> = figures.into_par_iter().map(draw).collect::<io::Result<_>>()?;
        self.blocks.extend((!blocks.is_empty()).then(|| Block::Heading(heading.into())));
        self.blocks.extend(blocks);
        Ok(())
    }

    fn verdict(&mut self, findings: &Findings) {
        const MOST_WARNINGS: usize = 30;
        let mut warnings = findings.warnings.iter().take(MOST_WARNINGS).cloned().collect_vec();
        warnings.extend(
            (findings.warnings.len() > MOST_WARNINGS)
                .then(|| "The rest are in statistics.json.".into()),
        );
        self.blocks.extend([Block::Section("Verdict"), Block::Paragraph(findings.verdict.clone())]);
        self.blocks.extend((!warnings.is_empty()).then_some(Block::Warnings(warnings)));
        self.blocks.push(Block::List(
            self.analyses
                .iter()
                .map(|analysis| (analysis.indicator.to_string(), verdict::of_indicator(analysis)))
                .collect(),
        ));
    }

    fn summaries(&mut self, findings: &Findings) -> io::Result<()> {
        self.blocks.push(Block::Section("Ranking"));
        self.table("ranking", "Algorithms by their mean place over the indicators, with each indicator's mean. The best is in bold.", findings.ranking.clone(), false)?;
        let meaning = |indicator: &paretolab_indicators::Indicator| {
            format!(
                "{}; {} is better.",
                indicator.description(),
                if indicator.higher_is_better() { "higher" } else { "lower" }
            )
        };
        self.blocks.push(Block::List(
            self.scores
                .indicators
                .iter()
                .map(|indicator| (indicator.to_string(), meaning(indicator)))
                .collect(),
        ));
        self.blocks.push(Block::Section("Summaries"));
        for (column, indicator) in self.scores.indicators.iter().enumerate() {
            self.table(
                &format!("summary-{indicator}"),
                format!("Summary of {indicator} by instance size"),
                tables::summary(self.scores, column),
                true,
            )?;
        }
        Ok(())
    }

    fn tests(&mut self) -> io::Result<()> {
        if self.analyses[0].pairs.is_empty() {
            return Ok(());
        }
        self.blocks.extend([
            Block::Section("Tests"),
            Block::Paragraph(verdict::design(self.scores, &self.analyses[0])),
        ]);
        self.table(
            "kruskal-wallis",
            "Whether any algorithms differ, and by how much two mean ranks must differ",
            tables::overview(self.analyses),
            false,
        )?;
        let pairs = tables::significant_pairs(self.analyses);
        let caption = if pairs.rows.is_empty() {
            "Pairs that Kruskal–Wallis sets apart: none"
        } else {
            "Pairs that Kruskal–Wallis sets apart, with the better one on each indicator"
        };
        self.table("significant-pairs", caption, pairs, true)?;
        self.blocks.push(Block::Paragraph(
            "In a matrix, a negative number means that the row's algorithm is better, and bold that the difference is significant. \
             A12 is the chance that a value of a lies above one of b. The p of Dunn, Mann–Whitney and Wilcoxon have Holm's correction."
                .into(),
        ));
        for analysis in self.analyses {
            let (indicator, test) = (analysis.indicator, &analysis.kruskal_wallis);
            let caption = format!(
                "Kruskal–Wallis matrix of {indicator} (H = {:.2}, {}): the row's mean rank less the column's",
                test.h,
                verdict::p_text(test.p)
            );
            self.table(
                &format!("kruskal-wallis-{indicator}"),
                caption,
                tables::matrix(analysis),
                true,
            )?;
            self.table(
                &format!("pairwise-{indicator}"),
                format!("Effect sizes and pairwise tests of {indicator}"),
                tables::pairwise(analysis),
                true,
            )?;
        }
        Ok(())
    }

    fn plots(&mut self, of_instances: Vec<Block>) -> io::Result<()> {
        let (scores, analyses) = (self.scores, self.analyses);
        self.blocks.extend([Block::Section("Plots"), Block::Explorer]);
        let observation = if scores.instances.len() == 1 {
            "a value for each run"
        } else {
            "a mean for each instance"
        };
        let boxes = |analysis: &Analysis| {
            (
                format!("box-{}", analysis.indicator),
                format!("Box plot of {}", analysis.indicator),
                plots::boxes(analysis, observation),
            )
        };
        self.figures("Box plots", analyses.iter().map(boxes).collect())?;
        let ranks = |analysis: &Analysis| {
            (
                format!("critical-difference-{}", analysis.indicator),
                format!("Critical-difference diagram of {}", analysis.indicator),
                plots::critical_difference(analysis),
            )
        };
        self.figures(
            "Critical differences",
            analyses.iter().filter(|analysis| !analysis.pairs.is_empty()).map(ranks).collect(),
        )?;

        let best = order_by(&tables::mean_places(analyses))
            .into_iter()
            .take(plots::MOST_SERIES)
            .map(|algorithm| analyses[0].algorithms[algorithm])
            .sorted()
            .collect_vec();
        let quality = cheap_indicator(scores.outline.objectives.len());
        let progress = |(axis, (file, spent)): (usize, (&str, &str))| {
            let curve = |(place, &(index, label)): (usize, &(usize, _))| {
                let mean = Curve::mean(
                    scores
                        .instances
                        .iter()
                        .map(|instance| &instance.algorithms[index].progress[axis]),
                );
                (
                    label,
                    if scores.outline.algorithms.len() > plots::MOST_SERIES {
                        place
                    } else {
                        index
                    },
                    mean.points(),
                )
            };
            let curves = best
                .iter()
                .enumerate()
                .map(curve)
                .filter(|curve| !curve.2.is_empty())
                .collect_vec();
            (!curves.is_empty()).then(|| {
                (
                    file.into(),
                    format!(
                        "Mean {quality} against {spent}; a run that has ended keeps its last value"
                    ),
                    plots::progress(quality.name(), spent, &curves),
                )
            })
        };
        self.figures(
            "Progress",
            [("progress-time", "CPU seconds"), ("progress-evaluations", "evaluations")]
                .into_iter()
                .enumerate()
                .filter_map(progress)
                .collect(),
        )?;
        if !of_instances.is_empty() {
            self.blocks.extend([
                Block::Heading("Fronts".into()),
                Block::Paragraph(
                    "The folder plots has the Pareto plot of every instance, as SVG and PNG."
                        .into(),
                ),
            ]);
            self.blocks.extend(of_instances);
        }
        Ok(())
    }

    fn how_to_repeat(&mut self) -> io::Result<()> {
        let (scores, outline) = (self.scores, &self.scores.outline);
        let runs: usize = scores
            .instances
            .iter()
            .flat_map(|instance| &instance.algorithms)
            .map(|own| own.runs.len())
            .sum();
        let hardware =
            scores.instances.iter().flat_map(|instance| &instance.hardware).unique().join("; ");
        let own = [
            ("Version".into(), concat!("paretolab ", env!("CARGO_PKG_VERSION")).into()),
            (
                "Size".into(),
                format!(
                    "{runs} runs; algorithms: {}; instances: {}",
                    outline.algorithms.len(),
                    outline.instances.len()
                ),
            ),
            (
                "Hardware".into(),
                if hardware.is_empty() { "not recorded in the inputs".into() } else { hardware },
            ),
        ];
        let notes = outline.notes.iter().map(|note| ("Note".into(), note.clone()));
        self.blocks.extend([
            Block::Section("How to repeat it"),
            Block::List(
                own.into_iter()
                    .chain(scores.basis())
                    .chain(outline.facts.clone())
                    .chain(notes)
                    .collect(),
            ),
        ]);
        self.table(
            "normalisation",
            "Each instance's reference front and the range of its objectives",
            scores.scales(),
            true,
        )
    }
}
