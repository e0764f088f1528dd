//! The figures that a paper draws in, laid out for a column and with no title.

use paretolab_formats::output::OutputFolder;
use paretolab_formats::{Failure, FigureStyle, FigureWidth, Results};

use super::paper::Plate;
use super::sections::Comparison;
use super::writer::Figure;
use crate::Scoring;
use crate::plots::{self, PlotKind};
use crate::scores::Judged;

/// In points. A wider figure takes both of the paper's columns.
const WIDEST_IN_A_COLUMN: f64 = 260.0;

impl Comparison<'_> {
    /// Writes as PDF those that there are of: the fronts of one instance, the opening figure, and
    /// the progress.
    pub(super) fn write_main_figures(
        &self,
        results: &dyn Results,
        scoring: &Scoring,
        output: &OutputFolder,
    ) -> Result<Vec<Plate>, Failure> {
        let mut style = self.scores.outline.figures.clone();
        style.no_title = true;
        let width = *style.width.get_or_insert(FigureWidth::COLUMN);
        // Progress is shown against what the budget counts.
        let counts_evaluations = (self.scores.outline.facts.iter())
            .any(|(heading, text)| heading.starts_with("Budget") && text.contains("evaluation"));
        let axes = if counts_evaluations { [1, 0] } else { [0, 1] };
        let figures = [
            ("paper-fronts", self.first_fronts(&style, results, scoring)?),
            ("paper-comparison", self.opening_figure_in(&style)),
            ("paper-progress", axes.into_iter().find_map(|own| self.progress(&style, own))),
        ];
        let mut written = Vec::new();
        for (file, figure) in figures {
            let Some(Figure { caption, picture, .. }) = figure else { continue };
            output.write(&format!("plots/{file}.pdf"), picture.pdf()?)?;
            written.push(Plate {
                file: file.into(),
                caption,
                is_wide: width.points() > WIDEST_IN_A_COLUMN,
            });
        }
        Ok(written)
    }

    /// On the first instance that has finished runs, if it has several objectives.
    fn first_fronts(
        &self,
        style: &FigureStyle,
        results: &dyn Results,
        scoring: &Scoring,
    ) -> Result<Option<Figure>, Failure> {
        let mut instances = self.scores.instances.iter();
        let Some(scores) = instances.find(|own| own.reference_points > 0) else { return Ok(None) };
        let names = &results.outline().instances;
        let index = names.iter().position(|name| *name == scores.name).unwrap_or(0);
        let judged = Judged::load(results, index, scoring, &mut Vec::new())?;
        Ok(judged.filter(|judged| judged.dimension() > 1).map(|judged| {
            let medians = judged.median_runs(scores, &self.scores.indicators);
            let place =
                if *names == ["1"] { String::new() } else { format!(", on {}", scores.name) };
            Figure {
                file: String::new(),
                caption: format!("Each algorithm's median run over the reference front{place}"),
                picture: plots::draw(style, &judged, PlotKind::Median, &medians),
            }
        }))
    }
}
