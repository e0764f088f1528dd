//! The report's plots of all algorithms side by side.

use std::io;

use itertools::Itertools;

use super::document::Block;
use super::sections::Comparison;
use super::writer::{Figure, Writer};
use crate::analysis::Analysis;
use crate::plots::{self, MOST_SERIES};
use crate::progress::Curve;
use crate::scores::{cheap_indicator, leading};
use crate::sorting::sorted_by;
use crate::verdict::Design;

/// The file and the unit of each of an algorithm's progress curves.
const PROGRESS_AXES: [(&str, &str); 2] =
    [("progress-time", "CPU seconds"), ("progress-evaluations", "evaluations")];

fn box_plot(analysis: &Analysis) -> Figure {
    Figure {
        file: analysis.indicator.file("box"),
        caption: format!("Box plot of {}", analysis.indicator),
        picture: plots::boxes(analysis),
    }
}

fn rank_diagram(analysis: &Analysis) -> Figure {
    Figure {
        file: analysis.indicator.file("critical-difference"),
        caption: format!("Critical-difference diagram of {}", analysis.indicator),
        picture: plots::critical_difference(analysis),
    }
}

impl Comparison<'_> {
    /// The plot under the headline. Boxes would hide the pairing of several instances.
    pub(super) fn opening_figure(&self) -> Option<Figure> {
        let analysis = &self.analyses[leading(&self.scores.indicators)];
        match analysis.verdict.design {
            Design::NothingToCompare => None,
            Design::OneInstance => Some(box_plot(analysis)),
            Design::FewInstances | Design::Paired => Some(rank_diagram(analysis)),
        }
    }

    pub(super) fn write_plots_of(
        &self,
        writer: &mut Writer,
        analysis: &Analysis,
    ) -> io::Result<()> {
        let ranks = self.is_tested().then(|| rank_diagram(analysis));
        writer.figures([box_plot(analysis)].into_iter().chain(ranks).collect())
    }

    pub(super) fn write_plots(
        &self,
        writer: &mut Writer,
        of_instances: Vec<Block>,
    ) -> io::Result<()> {
        let progress =
            (0..PROGRESS_AXES.len()).filter_map(|axis| self.progress(axis)).collect_vec();
        writer.blocks.extend((!progress.is_empty()).then_some(Block::Section("Progress")));
        writer.figures(progress)?;
        if !of_instances.is_empty() {
            let text = "The folder plots has the Pareto plot of every instance, as SVG and PNG.";
            writer.blocks.extend([Block::Section("Fronts"), Block::Paragraph(text.into())]);
            writer.blocks.extend(of_instances);
        }
        Ok(())
    }

    /// An algorithm's mean curve on the instances that all have, or else on its own.
    fn curve(&self, index: usize, axis: usize) -> Vec<[f64; 2]> {
        let shared = &self.first().shared;
        let instances = self.scores.instances.iter().enumerate();
        let counted =
            instances.filter(|(instance, _)| shared.is_empty() || shared.contains(instance));
        Curve::mean(counted.map(|(_, instance)| &instance.algorithms[index].progress[axis]))
            .points()
    }

    fn progress(&self, axis: usize) -> Option<Figure> {
        let (file, spent) = PROGRESS_AXES[axis];
        let algorithms = &self.analyses[0].algorithms;
        let ranked = self.overall.order().into_iter().map(|algorithm| algorithms[algorithm]);
        let mut curves =
            ranked.map(|(index, label)| (label, index, self.curve(index, axis))).collect_vec();
        curves.retain(|curve| !curve.2.is_empty());
        let recorded = curves.len();
        if recorded == 0 {
            return None;
        }
        curves.truncate(MOST_SERIES);
        curves = sorted_by(curves, |a, b| a.1.cmp(&b.1));
        if self.scores.outline.algorithms.len() > MOST_SERIES {
            curves.iter_mut().enumerate().for_each(|(style, curve)| curve.1 = style);
        }
        let mut scope = plots::best_of(curves.len(), recorded);
        if recorded < algorithms.len() {
            scope += &format!(
                "; {} of {} recorded no progress",
                algorithms.len() - recorded,
                algorithms.len()
            );
        }
        if self.scores.has_failures() {
            scope += "; without the failed runs";
        }
        let quality = cheap_indicator(self.scores.outline.objectives.len());
        Some(Figure {
            file: file.into(),
            caption: format!(
                "Mean {quality} against {spent}{scope}; a run that has ended keeps its last value"
            ),
            picture: plots::progress(quality.name(), spent, &scope, &curves),
        })
    }
}
