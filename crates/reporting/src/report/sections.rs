//! The report's text and tables, section by section.

use std::io;

use itertools::Itertools;
use paretolab_formats::output::Table;

use super::document::Block;
use super::tables::{self, PaperTable};
use super::writer::Shown::{Folded, Open};
use super::writer::Writer;
use crate::analysis::Analysis;
use crate::statistics::ALPHA;
use crate::verdict::{Design, Overall, Verdict, words};
use crate::{Findings, Marks, Scores, Scoring};

/// Scores that have runs, with their tests.
pub(super) struct Comparison<'a> {
    pub(super) scores: &'a Scores,
    /// One for each indicator.
    pub(super) analyses: &'a [Analysis<'a>],
    pub(super) overall: Overall<'a>,
    labels: Vec<&'a str>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(scores: &'a Scores, analyses: &'a [Analysis<'a>]) -> Self {
        let verdicts = analyses.iter().map(|own| (own.indicator.name(), &own.verdict)).collect();
        Self { scores, analyses, overall: Overall::new(verdicts), labels: analyses[0].labels() }
    }

    /// The design and the shared instances are those of every indicator.
    pub(super) fn first(&self) -> &Verdict {
        &self.analyses[0].verdict
    }

    pub(super) fn is_tested(&self) -> bool {
        self.first().design != Design::NothingToCompare
    }

    /// The instances on which some algorithm has no runs.
    pub(super) fn left_out(&self) -> Vec<&str> {
        let instances = self.scores.instances.iter().enumerate();
        let left_out = instances.filter(|(index, _)| !self.first().shared.contains(index));
        left_out.map(|(_, instance)| instance.name.as_str()).collect()
    }

    pub(super) fn wins(&self) -> Vec<[&str; 2]> {
        self.overall.better().into_iter().map(|(a, b)| [self.labels[a], self.labels[b]]).collect()
    }

    pub(super) fn headline(&self) -> String {
        let mut sentences = vec![words::headline(&self.overall, &self.labels)];
        let left_out = self.left_out();
        if self.is_tested() {
            sentences.extend(self.scores.assumed_direction());
            sentences.extend((!left_out.is_empty()).then(|| format!(
                "This rests on the {} of {} instances that every algorithm has, and leaves out {}.",
                self.first().shared.len(),
                self.scores.instances.len(),
                words::listed(&left_out)
            )));
        }
        sentences.extend(self.scores.failures_in_brief());
        sentences.join(" ")
    }

    /// What a caption adds on how its figures treat failed runs.
    fn on_failures(&self) -> &'static str {
        match self.scores.has_failures() {
            true => {
                " A failed run counts as having no volume and no points in hv, hv-gap and cardinality, and is left out of other figures. The tests rank it last."
            }
            false => "",
        }
    }

    pub(super) fn ranking(&self) -> Table {
        tables::ranking(self.scores, self.analyses, &self.overall)
    }

    /// All sections before the plots.
    pub(super) fn write(
        &self,
        writer: &mut Writer,
        findings: &Findings,
        scoring: &Scoring,
    ) -> io::Result<()> {
        opening(writer, findings, self.opening_figure().map(|figure| figure.block()).transpose()?);
        if self.is_tested() {
            self.write_indicator_verdicts(writer);
        }
        self.write_ranking(writer, findings)?;
        self.write_instances(writer, scoring)?;
        self.write_summaries(writer)?;
        if self.labels.len() > 1 {
            writer.blocks.push(Block::Section("Tests"));
            self.write_deciding_tests(writer)?;
            self.write_other_tests(writer)?;
        }
        Ok(())
    }

    fn write_indicator_verdicts(&self, writer: &mut Writer) {
        let lead = format!("Each indicator by itself ({}):", self.first().test_name());
        let line = |own: &Analysis| {
            (own.indicator.to_string(), words::of_indicator(&own.verdict, &self.labels))
        };
        writer.blocks.extend([
            Block::Paragraph(lead),
            Block::List(self.analyses.iter().map(line).collect()),
        ]);
    }

    fn write_ranking(&self, writer: &mut Writer, findings: &Findings) -> io::Result<()> {
        writer.blocks.push(Block::Section("Ranking"));
        let caption = "Algorithms by their mean place over the indicators, with each indicator's mean, \
                       on the instances that all have. Bold marks the test's first place, which need not have the best mean.";
        writer.table(
            "ranking",
            &[caption, self.on_failures()].concat(),
            findings.ranking.clone(),
            Open,
        )?;
        let meaning = |Analysis { indicator, .. }: &Analysis| {
            let better = indicator.better();
            (indicator.to_string(), format!("{}; {better} is better.", indicator.description()))
        };
        writer.blocks.push(Block::List(self.analyses.iter().map(meaning).collect()));
        Ok(())
    }

    fn write_instances(&self, writer: &mut Writer, scoring: &Scoring) -> io::Result<()> {
        writer.blocks.push(Block::Section("Instances"));
        let order = self.overall.order();
        // Of those that tie for first, take the same one in whatever order they were read.
        let firsts = order.iter().filter(|&&own| self.overall.rank(own) == 1);
        let name = scoring
            .control
            .as_deref()
            .or(firsts.map(|&own| self.labels[own]).min())
            .unwrap_or_default();
        let control = self.labels.iter().position(|&label| label == name);
        let test = match scoring.marks {
            _ if self.labels.len() == 2 => "Mann–Whitney",
            Marks::RankSum => "Mann–Whitney with Holm's correction",
            Marks::Dunn => "Dunn with Holm's correction",
        };
        let marks = match control {
            None => format!(" The control, {name}, has no runs."),
            Some(_) if self.labels.len() == 1 => String::new(),
            Some(_) => format!(
                " Against {name}: + better, − worse, ≈ not separated ({test}, α = {ALPHA})."
            ),
        };
        for analysis in self.analyses {
            let indicator = analysis.indicator;
            let table = PaperTable::new(self.scores, analysis, &order, control, scoring.marks);
            let caption = format!(
                "Mean ± standard deviation of {indicator}, with the best unbeaten mean in bold.{marks}{}",
                self.on_failures()
            );
            let file = indicator.file("instances");
            writer.table_with_csv(
                &file,
                &caption,
                table.printed(),
                &table.fields().csv(),
                Folded,
            )?;
        }
        Ok(())
    }

    fn write_summaries(&self, writer: &mut Writer) -> io::Result<()> {
        writer.blocks.push(Block::Section("Summaries"));
        for analysis in self.analyses {
            let indicator = analysis.indicator;
            let caption = match self.on_failures() {
                "" => format!("Summary of {indicator} by instance size"),
                note => format!("Summary of {indicator} by instance size.{note}"),
            };
            let table = tables::summary(self.scores, analysis);
            writer.table(&indicator.file("summary"), &caption, table, Folded)?;
        }
        let gains = tables::gains(self.scores);
        if !gains.rows.is_empty() {
            let caption =
                "Gain over the best of each run's own starting population or set, in percent";
            writer.table("gain-over-start", caption, gains, Open)?;
        }
        Ok(())
    }

    fn write_deciding_tests(&self, writer: &mut Writer) -> io::Result<()> {
        if !self.is_tested() {
            return Ok(());
        }
        writer.blocks.push(Block::Paragraph(design(self.first())));
        let caption = "The wins that the headline rests on, with Simes's correction for the number of indicators";
        writer.table(
            "headline",
            caption,
            tables::headline_pairs(&self.overall, &self.labels),
            Folded,
        )?;
        for analysis in self.analyses {
            let indicator = analysis.indicator;
            let caption = format!(
                "The verdict on {indicator}, pair by pair ({})",
                analysis.verdict.test_name()
            );
            writer.table(
                &indicator.file("verdict"),
                &caption,
                tables::verdict_pairs(analysis),
                Folded,
            )?;
        }
        Ok(())
    }

    fn write_other_tests(&self, writer: &mut Writer) -> io::Result<()> {
        let guide = "These are for reference: Kruskal–Wallis here pools whatever instances there are. \
             In a matrix, a negative number means that the row's algorithm is better, and bold that it exceeds the critical difference. \
             A12 is the chance that a value of a lies above one of b. The p of Dunn, Mann–Whitney and Wilcoxon have Holm's correction.";
        writer
            .blocks
            .extend([Block::Heading("Other tests".into()), Block::Paragraph(guide.into())]);
        let caption = "Whether any algorithms differ, and by how much two mean ranks must differ";
        writer.table("kruskal-wallis", caption, tables::overview(self.analyses), Folded)?;
        let pairs = tables::significant_pairs(self.analyses, self.overall.order());
        let caption = match pairs.rows.is_empty() {
            true => "Pairs that Kruskal–Wallis sets apart: none",
            false => "Pairs that Kruskal–Wallis sets apart, with the better one on each indicator",
        };
        writer.table("significant-pairs", caption, pairs, Folded)?;
        for analysis @ Analysis { indicator, kruskal_wallis, .. } in self.analyses {
            let caption = format!(
                "Kruskal–Wallis matrix of {indicator} (H = {:.2}, {}): the row's mean rank less the column's",
                kruskal_wallis.h,
                words::p_text(kruskal_wallis.p)
            );
            writer.table(
                &indicator.file("kruskal-wallis"),
                &caption,
                tables::matrix(analysis),
                Folded,
            )?;
            let caption = format!("Effect sizes and pairwise tests of {indicator}");
            writer.table(
                &indicator.file("pairwise"),
                &caption,
                tables::pairwise(analysis),
                Folded,
            )?;
        }
        Ok(())
    }
}

/// What an observation is, and which test suits that.
fn design(verdict: &Verdict) -> String {
    let observations = match verdict.design {
        Design::Paired => {
            "An observation is an algorithm's mean on one instance, paired by instance."
        }
        Design::FewInstances => {
            "The instances are too few to pair, so the runs on each are tested. One algorithm beats another \
             if it loses on no instance, and its wins hold after Simes's correction for the number of instances."
        }
        _ => "The observations are the runs on one instance, which are independent.",
    };
    let pairs = if verdict.count() > 2 { ", with Holm's correction over the pairs" } else { "" };
    format!(
        "{observations} The verdict rests on {}{pairs}. All tests are two-sided at α = {ALPHA}, and rank 1 is the best.",
        verdict.test_name()
    )
}

/// The headline, its plot and the warnings.
pub(super) fn opening(writer: &mut Writer, findings: &Findings, figure: Option<Block>) {
    const MOST_WARNINGS: usize = 30;
    let mut warnings = findings.warnings.iter().take(MOST_WARNINGS).cloned().collect_vec();
    if findings.warnings.len() > MOST_WARNINGS {
        warnings.push("The rest are in statistics.json.".into());
    }
    writer.blocks.extend([Block::Section("Verdict"), Block::Paragraph(findings.verdict.clone())]);
    writer.blocks.extend(figure);
    writer.blocks.extend((!warnings.is_empty()).then_some(Block::Warnings(warnings)));
}

pub(super) fn how_to_repeat(writer: &mut Writer, scores: &Scores) -> io::Result<()> {
    let outline = &scores.outline;
    let runs =
        scores.instances.iter().flat_map(|instance| &instance.algorithms).flat_map(|own| &own.runs);
    let size = format!(
        "{} runs; algorithms: {}; instances: {}",
        runs.count(),
        outline.algorithms.len(),
        outline.instances.len()
    );
    let hardware =
        scores.instances.iter().flat_map(|instance| &instance.hardware).unique().join("; ");
    let mut facts = vec![
        ("Version".into(), concat!("paretolab ", env!("CARGO_PKG_VERSION")).into()),
        ("Size".into(), size),
        (
            "Hardware".into(),
            if hardware.is_empty() { "not recorded in the inputs".into() } else { hardware },
        ),
    ];
    facts.extend(scores.basis());
    facts.extend(outline.facts.clone());
    facts.extend(outline.notes.iter().map(|note| ("Note".into(), note.clone())));
    writer.blocks.extend([Block::Section("How to repeat it"), Block::List(facts)]);
    if outline.has_scores {
        return Ok(());
    }
    let caption = "Each instance's reference front and the range of its objectives";
    writer.table("normalisation", caption, scores.scales(), Folded)
}
