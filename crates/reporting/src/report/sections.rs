//! The report's text and tables, section by section.

use std::io;

use itertools::Itertools;

use super::document::Block;
use super::tables::{self, PaperTable, Ranking};
use super::writer::Shown::{Folded, Open};
use super::writer::Writer;
use crate::analysis::Analysis;
use crate::scores::{Measure, some_of};
use crate::statistics::ALPHA;
use crate::verdict::{Design, Overall, Verdict, words};
use crate::{Findings, Marks, Scores, Scoring};

/// Scores that have runs, with their tests.
pub(super) struct Comparison<'a> {
    pub(super) scores: &'a Scores,
    /// One for each indicator.
    pub(super) analyses: &'a [Analysis<'a>],
    pub(super) overall: Overall<'a>,
    pub(super) labels: Vec<&'a str>,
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

    /// As `overall`, with the indicators' printed names.
    fn printed_overall(&self) -> Overall<'a> {
        Overall::new(
            self.analyses.iter().map(|own| (own.indicator.printed(), &own.verdict)).collect(),
        )
    }

    /// With the indicators' keys, as the terminal and `statistics.json` have it.
    pub(super) fn headline(&self) -> String {
        self.headline_of(&self.overall)
    }

    pub(super) fn printed_headline(&self) -> String {
        self.headline_of(&self.printed_overall())
    }

    /// The wins that owe their significance to the instances with the largest values.
    pub(super) fn scale_warnings(&self) -> Vec<String> {
        let unlike = self.analyses.iter().filter(|own| !self.scores.has_one_scale(own.indicator));
        let warning = |analysis: &Analysis| {
            let name =
                |(a, b): (usize, usize)| format!("{} over {}", self.labels[a], self.labels[b]);
            let wins = analysis.wins_by_scale().into_iter().map(name).collect_vec();
            (!wins.is_empty()).then(|| format!(
                "Wilcoxon's test gives instances with larger values more weight. With each instance's {} taken relative to its largest, these wins are not significant: {}.",
                analysis.indicator.printed(),
                some_of(wins)
            ))
        };
        unlike.filter_map(warning).collect()
    }

    /// What a caption adds where a test pools the instances.
    fn on_pooling(&self, analyses: &[Analysis]) -> &'static str {
        match analyses.iter().all(|own| self.scores.has_one_scale(own.indicator)) {
            true => "",
            false => ". The unpaired figures pool values of unlike scale, and decide nothing",
        }
    }

    fn headline_of(&self, overall: &Overall) -> String {
        let mut sentences = vec![words::headline(overall, &self.labels)];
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
                " A failed run counts as having no volume and no points in HV, HV gap and cardinality, and is left out of other figures. The tests rank it last."
            }
            false => "",
        }
    }

    pub(super) fn ranking(&self) -> Ranking<'_> {
        Ranking { scores: self.scores, analyses: self.analyses, overall: &self.overall }
    }

    /// The verdict and the ranking. Where the page has no fronts to show beside them, it shows a plot.
    pub(super) fn write_opening(
        &self,
        writer: &mut Writer,
        findings: &Findings,
        has_fronts: bool,
    ) -> io::Result<()> {
        let mut blocks = writer.apart(|writer| self.write_ranking(writer))?;
        if let Some(figure) = self.opening_figure() {
            let svg = (!has_fronts).then(|| figure.picture.svg()).transpose()?;
            blocks.push(Block::Figure { file: figure.file, caption: figure.caption, svg });
        }
        opening(writer, &Findings { verdict: self.printed_headline(), ..findings.clone() }, blocks);
        Ok(())
    }

    pub(super) fn write_indicators(
        &self,
        writer: &mut Writer,
        scoring: &Scoring,
    ) -> io::Result<()> {
        let panel = |analysis: &Analysis| {
            let blocks = writer.apart(|writer| {
                self.write_indicator_verdict(writer, analysis);
                self.write_plots_of(writer, analysis)?;
                self.write_instances(writer, analysis, scoring)?;
                self.write_tests_of(writer, analysis)?;
                self.write_summary(writer, analysis)
            })?;
            Ok::<_, io::Error>((analysis.indicator.printed().into(), blocks))
        };
        let panels = self.analyses.iter().map(panel).try_collect()?;
        let leading = crate::scores::leading(&self.scores.indicators);
        writer.blocks.extend([Block::Section("Indicators"), Block::Indicators { panels, leading }]);
        let gains = tables::gains(self.scores);
        if !gains.rows.is_empty() {
            let caption =
                "Gain over the best of each run's own starting population or set, in percent";
            writer.table("gain-over-start", caption, gains, Open)?;
        }
        Ok(())
    }

    fn write_indicator_verdict(&self, writer: &mut Writer, analysis: &Analysis) {
        let indicator = analysis.indicator;
        let meaning = format!("{}; {} is better.", indicator.description(), indicator.better());
        let mut facts = vec![(indicator.printed().into(), meaning)];
        if self.is_tested() {
            let verdict = words::of_indicator(&analysis.verdict, &self.labels);
            facts.push(("By itself".into(), verdict));
            facts.push(("Test".into(), analysis.verdict.test_name().to_string()));
        }
        writer.blocks.push(Block::List(facts));
    }

    fn write_ranking(&self, writer: &mut Writer) -> io::Result<()> {
        let caption = "Algorithms by their mean place over the indicators, with each indicator's mean, \
                       on the instances that all have. Bold marks the test's first place, which need not have the best mean.";
        let ranking = self.ranking();
        let ranks = match self.first().design {
            _ if !ranking.has_ranks() => "",
            Design::FewInstances => {
                " Values of unlike scale are given as a mean rank, by the ranks of the runs on each instance."
            }
            _ => " Values of unlike scale are given as a mean rank, by the means on each instance.",
        };
        let caption = [caption, ranks, self.on_failures()].concat();
        writer.table_with_csv("ranking", &caption, ranking.printed(), &ranking.fields().csv(), Open)
    }

    fn write_instances(
        &self,
        writer: &mut Writer,
        analysis: &Analysis,
        scoring: &Scoring,
    ) -> io::Result<()> {
        let order = self.overall.order();
        // Of those that tie for first, take the same one in whatever order they were read.
        let firsts = order.iter().filter(|&&own| self.overall.rank(own) == 1);
        let key = |own: usize| self.scores.keys[analysis.algorithms[own].0].as_str();
        let wanted = scoring.control.as_deref().or(firsts.map(|&own| key(own)).min());
        let control = (0..self.labels.len()).find(|&own| Some(key(own)) == wanted);
        let name = self.scores.outline.figures.algorithm(wanted.unwrap_or_default());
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
        let indicator = analysis.indicator;
        let table = PaperTable::new(self.scores, analysis, &order, control, scoring.marks);
        let caption = format!(
            "Mean (standard deviation) of {}; {} is better. The best unbeaten mean is in bold.{marks}{}",
            indicator.printed(),
            indicator.better(),
            self.on_failures()
        );
        let file = indicator.file("instances");
        writer.table_with_csv(&file, &caption, table.printed(), &table.fields().csv(), Open)
    }

    fn write_summary(&self, writer: &mut Writer, analysis: &Analysis) -> io::Result<()> {
        let indicator = analysis.indicator;
        let rows = if self.scores.has_one_scale(indicator) { "instance size" } else { "instance" };
        let caption = match self.on_failures() {
            "" => format!("Summary of {} by {rows}", indicator.printed()),
            note => format!("Summary of {} by {rows}.{note}", indicator.printed()),
        };
        let (table, fields) = tables::summary(self.scores, analysis);
        writer.table_with_csv(&indicator.file("summary"), &caption, table, &fields.csv(), Folded)
    }

    fn write_tests_of(&self, writer: &mut Writer, analysis: &Analysis) -> io::Result<()> {
        let Analysis { indicator, kruskal_wallis, verdict, .. } = analysis;
        if self.labels.len() < 2 {
            return Ok(());
        }
        let (name, pooling) =
            (indicator.printed(), self.on_pooling(std::slice::from_ref(analysis)));
        if self.is_tested() {
            let caption = format!("The verdict on {name}, pair by pair ({})", verdict.test_name());
            let pairs = tables::verdict_pairs(analysis);
            writer.table(&indicator.file("verdict"), &caption, pairs, Open)?;
        }
        let caption = format!(
            "Kruskal–Wallis matrix of {name} (H = {:.2}, {}): the row's mean rank less the column's{pooling}",
            kruskal_wallis.h,
            words::p_text(kruskal_wallis.p)
        );
        writer.table(
            &indicator.file("kruskal-wallis"),
            &caption,
            tables::matrix(analysis),
            Folded,
        )?;
        let caption = format!("Effect sizes and pairwise tests of {name}{pooling}");
        writer.table(&indicator.file("pairwise"), &caption, tables::pairwise(analysis), Folded)
    }

    /// How to read the tests, and those that concern all indicators.
    pub(super) fn write_tests(&self, writer: &mut Writer) -> io::Result<()> {
        if self.labels.len() < 2 {
            return Ok(());
        }
        writer.blocks.push(Block::Section("Tests"));
        if self.is_tested() {
            writer.blocks.push(Block::Paragraph(design(self.first())));
            let caption = "The wins that the headline rests on, with Simes's correction for the number of indicators";
            let wins = tables::headline_pairs(&self.printed_overall(), &self.labels);
            let csv = tables::headline_pairs(&self.overall, &self.labels).csv();
            writer.table_with_csv("headline", caption, wins, &csv, Folded)?;
        }
        let guide = "The other tests are for reference: Kruskal–Wallis here pools whatever instances there are. \
             In a matrix, a negative number means that the row's algorithm is better, and bold that it exceeds the critical difference. \
             A12 is the chance that a value of a lies above one of b. The p of Dunn, Mann–Whitney and Wilcoxon have Holm's correction.";
        writer.blocks.push(Block::Paragraph(guide.into()));
        let caption = "Whether any algorithms differ, and by how much two mean ranks must differ";
        let pooling = self.on_pooling(self.analyses);
        let table = tables::overview(self.analyses, Measure::printed);
        let csv = tables::overview(self.analyses, Measure::name).csv();
        writer.table_with_csv(
            "kruskal-wallis",
            &[caption, pooling].concat(),
            table,
            &csv,
            Folded,
        )?;
        let pairs =
            tables::significant_pairs(self.analyses, self.overall.order(), Measure::printed);
        let csv =
            tables::significant_pairs(self.analyses, self.overall.order(), Measure::name).csv();
        let caption = match pairs.rows.is_empty() {
            true => "Pairs that Kruskal–Wallis sets apart: none",
            false => "Pairs that Kruskal–Wallis sets apart, with the better one on each indicator",
        };
        writer.table_with_csv(
            "significant-pairs",
            &[caption, pooling].concat(),
            pairs,
            &csv,
            Folded,
        )
    }
}

/// What an observation is, and which test suits that.
pub(super) fn design(verdict: &Verdict) -> String {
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

/// The headline and the warnings, and then `rest`.
pub(super) fn opening(writer: &mut Writer, findings: &Findings, rest: Vec<Block>) {
    const MOST_WARNINGS: usize = 30;
    let mut warnings = findings.warnings.iter().take(MOST_WARNINGS).cloned().collect_vec();
    if findings.warnings.len() > MOST_WARNINGS {
        warnings.push("The rest are in statistics.json.".into());
    }
    let mut blocks = vec![Block::Section("Verdict"), Block::Paragraph(findings.verdict.clone())];
    blocks.extend((!warnings.is_empty()).then_some(Block::Warnings(warnings)));
    blocks.extend(rest);
    writer.blocks.push(Block::Opening(blocks));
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
    facts.extend(scores.basis().into_iter().filter(|(heading, _)| heading != "Better"));
    facts.push(("Better".into(), scores.directions(Measure::printed)));
    facts.extend(outline.facts.clone());
    facts.extend(outline.notes.iter().map(|note| ("Note".into(), note.clone())));
    writer.blocks.extend([Block::Section("How to repeat it"), Block::List(facts)]);
    if outline.has_scores {
        return Ok(());
    }
    let caption = "Each instance's reference front and the range of its objectives";
    writer.table("normalisation", caption, scores.scales(), Folded)
}
