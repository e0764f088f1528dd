//! The report's plots of all algorithms side by side.

use std::io;

use itertools::Itertools;
use paretolab_formats::FigureStyle;
use paretolab_indicators::Indicator;

use super::document::Block;
use super::sections::Comparison;
use super::writer::{Figure, Writer};
use crate::Scores;
use crate::analysis::Analysis;
use crate::plots::{self, Course, MOST_SERIES, Title};
use crate::progress::Curve;
use crate::scores::{Measure, cheap_indicator, leading};
use crate::sorting::sorted_by;
use crate::verdict::{Average, Design};

/// The file, the axis and the unit of each of an algorithm's progress curves.
pub(super) const PROGRESS_AXES: [(&str, &str, &str); 2] = [
    ("progress-time", "seconds", "CPU seconds"),
    ("progress-evaluations", "evaluations", "evaluations"),
];
/// Up to so many instances of unlike scale get a panel each.
const MOST_PANELS: usize = 6;

/// With its unit and its direction.
fn axis_label(style: &FigureStyle, scores: &Scores, lead: &str, measure: &Measure) -> String {
    let unit = match measure.built_in() {
        Some(Indicator::Gap | Indicator::Cardinality) => "%; ",
        _ if scores.outline.has_scores => "",
        _ if scores.raw => "raw; ",
        _ => "normalised; ",
    };
    let usual = format!("{lead}{} ({unit}{} is better)", measure.printed(), measure.better());
    style.axis(measure.name(), &usual)
}

/// The first of the instances, as many as get a panel, and what a title says of the rest.
fn for_panels(mut instances: Vec<usize>) -> (Vec<usize>, String) {
    let caveat = match instances.len() {
        ..=MOST_PANELS => String::new(),
        all => format!("; only the first {MOST_PANELS} of {all} instances"),
    };
    instances.truncate(MOST_PANELS);
    (instances, caveat)
}

fn rank_diagram(style: &FigureStyle, analysis: &Analysis) -> Figure {
    Figure {
        file: analysis.indicator.file("critical-difference"),
        caption: format!("Critical-difference diagram of {}", analysis.indicator.printed()),
        picture: plots::critical_difference(style, analysis),
    }
}

impl Comparison<'_> {
    fn style(&self) -> &FigureStyle {
        &self.scores.outline.figures
    }

    /// The plot under the headline.
    pub(super) fn opening_figure(&self) -> Option<Figure> {
        self.opening_figure_in(self.style())
    }

    /// Boxes would hide the pairing of several instances.
    pub(super) fn opening_figure_in(&self, style: &FigureStyle) -> Option<Figure> {
        let analysis = &self.analyses[leading(&self.scores.indicators)];
        match analysis.verdict.design {
            Design::NothingToCompare => None,
            Design::OneInstance => Some(self.box_plot(style, analysis)),
            Design::FewInstances | Design::Paired => Some(rank_diagram(style, analysis)),
        }
    }

    pub(super) fn write_plots_of(
        &self,
        writer: &mut Writer,
        analysis: &Analysis,
    ) -> io::Result<()> {
        let ranks = self.is_tested().then(|| rank_diagram(self.style(), analysis));
        writer.figures([self.box_plot(self.style(), analysis)].into_iter().chain(ranks).collect())
    }

    pub(super) fn write_plots(
        &self,
        writer: &mut Writer,
        of_instances: Vec<Block>,
    ) -> io::Result<()> {
        let progress =
            (0..PROGRESS_AXES.len()).filter_map(|axis| self.progress(self.style(), axis));
        let progress = progress.collect_vec();
        writer.blocks.extend((!progress.is_empty()).then_some(Block::Section("Progress")));
        writer.figures(progress)?;
        if !of_instances.is_empty() {
            let text =
                "The folder plots has the Pareto plot of every instance, as PDF, SVG and PNG.";
            writer.blocks.extend([Block::Section("Fronts"), Block::Paragraph(text.into())]);
            writer.blocks.extend(of_instances);
        }
        Ok(())
    }

    /// The instances that all algorithms have, or else all.
    fn counted(&self) -> Vec<usize> {
        match &self.first().shared[..] {
            [] => (0..self.scores.instances.len()).collect(),
            shared => shared.to_vec(),
        }
    }

    /// Instances of unlike scale get a panel each, or if they are many, their ranks are boxed.
    fn box_plot(&self, style: &FigureStyle, analysis: &Analysis) -> Figure {
        let (indicator, verdict) = (analysis.indicator, &analysis.verdict);
        let (name, counted) = (indicator.printed(), self.counted());
        let algorithms = 0..analysis.algorithms.len();
        let each_instance = match (1..analysis.runs.len()).contains(&verdict.shared.len()) {
            true => "each instance that all have",
            false => "each instance",
        };
        let mut label = axis_label(style, self.scores, "", indicator);
        let mut caveat = String::new();
        let alone = |samples| vec![(String::new(), samples)];
        let (observation, parts) = if counted.len() == 1 {
            ("a value for each run".into(), alone(analysis.comparable_samples()))
        } else if self.scores.has_one_scale(indicator) {
            (format!("a mean for {each_instance}"), alone(analysis.comparable_samples()))
        } else if verdict.shared.len() > MOST_PANELS {
            label = format!("rank on {} (1 is best)", style.axis(indicator.name(), name));
            let standings = verdict.means.iter().map(|means| Average::standings(means));
            let ranks = standings.map(|own| crate::statistics::ranks(&own).0).collect_vec();
            let of = |algorithm: usize| ranks.iter().map(|all| all[algorithm]).collect();
            (format!("a rank for {each_instance}"), alone(algorithms.map(of).collect()))
        } else {
            let shown;
            (shown, caveat) = for_panels(counted);
            let part = |instance: usize| {
                let samples = algorithms.clone().map(|own| analysis.values(instance, own));
                (self.scores.instances[instance].name.clone(), samples.collect())
            };
            ("a value for each run".into(), shown.into_iter().map(part).collect())
        };
        let title = Title::new(format!("{name}: {observation}"), caveat);
        Figure {
            file: indicator.file("box"),
            caption: format!("Box plot of {name}, with {observation}"),
            picture: plots::boxes(style, &title, analysis, &label, &parts),
        }
    }

    /// An algorithm's mean curve on some instances.
    fn course(&self, algorithm: usize, axis: usize, instances: &[usize]) -> Course {
        let curve = |&own: &usize| &self.scores.instances[own].algorithms[algorithm].progress[axis];
        Curve::mean(instances.iter().map(curve)).points()
    }

    /// The mean over the instances, or a panel for each if their scales are unlike.
    pub(super) fn progress(&self, style: &FigureStyle, axis: usize) -> Option<Figure> {
        let (file, key, spent) = PROGRESS_AXES[axis];
        let mut counted = self.counted();
        let algorithms = &self.analyses[0].algorithms;
        let ranked = self.overall.order().into_iter().map(|algorithm| algorithms[algorithm]);
        let recorded = ranked.filter(|own| !self.course(own.0, axis, &counted).is_empty());
        let recorded = recorded.collect_vec();
        if recorded.is_empty() {
            return None;
        }
        let shown = sorted_by(recorded.iter().take(MOST_SERIES), |a, b| a.0.cmp(&b.0));
        let mut caveat = plots::best_of(shown.len(), recorded.len());
        if recorded.len() < algorithms.len() {
            let (lacking, all) = (algorithms.len() - recorded.len(), algorithms.len());
            caveat += &format!("; {lacking} of {all} recorded no progress");
        }
        if self.scores.has_failures() {
            caveat += "; without the failed runs";
        }
        let courses = |instances: &[usize]| {
            shown.iter().map(|own| self.course(own.0, axis, instances)).collect_vec()
        };
        let quality = Measure::BuiltIn(cheap_indicator(self.scores.outline.objectives.len()));
        let parts = if counted.len() == 1 || self.scores.has_one_scale(&quality) {
            vec![(String::new(), courses(&counted))]
        } else {
            counted.retain(|&own| courses(&[own]).iter().any(|course| !course.is_empty()));
            let (instances, rest) = for_panels(counted);
            caveat += &rest;
            let part = |own: usize| (self.scores.instances[own].name.clone(), courses(&[own]));
            instances.into_iter().map(part).collect()
        };
        let is_crowded = self.scores.outline.algorithms.len() > MOST_SERIES;
        let series = (shown.iter().enumerate())
            .map(|(place, &&(index, name))| (name, if is_crowded { place } else { index }))
            .collect_vec();
        let title = Title::new(format!("{} against {spent}", quality.printed()), caveat);
        let [x, y] = [style.axis(key, spent), axis_label(style, self.scores, "mean ", &quality)];
        Some(Figure {
            file: file.into(),
            caption: format!(
                "Mean {}{}; a run that has ended keeps its last value",
                title.text, title.caveat
            ),
            picture: plots::progress(style, &title, [&x, &y], &series, &parts),
        })
    }
}
