//! A plan's folder: its tables, plots and page.

use std::path::Path;

use paretolab_archive::Points;
use paretolab_formats::output::OutputFolder;
use paretolab_formats::output::Table;
use paretolab_formats::{Failure, Outline};
use paretolab_problems::Sequence;

use super::Plan;
use crate::folder::write_picture;
use crate::page::{self, View};
use crate::plots::{self, Series};
use crate::report::document::Block;

impl Plan<'_> {
    /// Writes `front.csv`, `schedules/option-N.csv`, the plots `pareto` and `gantt`, and
    /// `report.html`, which ends with the `facts`.
    pub fn write(&self, folder: &Path, facts: Vec<(String, String)>) -> Result<(), Failure> {
        let output = OutputFolder::begin(folder)?;
        let mut outline = Outline::default();
        let name = self.instance.name();
        outline.title = name.into();
        outline.objectives = self.objectives.iter().map(ToString::to_string).collect();
        output.write("front.csv", self.front().csv())?;
        for option in 0..self.options.len() {
            output.write(
                &format!("schedules/option-{}.csv", option + 1),
                self.schedule(option)?.csv(),
            )?;
        }
        let points = |options: &[(Vec<f64>, Sequence)]| {
            Points::from_rows(self.objectives.len(), options.iter().map(|option| &option.0))
        };
        let front = points(&self.options);
        let chosen = &self.options[self.recommended];
        let large = |name: &str, style: usize, option| Series {
            size: 6.5,
            ..Series::new(name, style, points(std::slice::from_ref(option)))
        };
        let mut series = vec![
            Series::new("options", 0, front.clone()),
            large(&format!("recommended: option {}", self.recommended + 1), 1, chosen),
        ];
        series.extend(self.baseline.iter().map(|baseline| large("baseline", 6, baseline)));
        write_picture(
            &output,
            "pareto",
            &plots::fronts(
                &format!("{name}: the trade-offs"),
                &outline,
                ("front", &front),
                &series,
            ),
        )?;
        write_picture(
            &output,
            "gantt",
            &plots::gantt(
                self.instance,
                &chosen.1,
                &format!("{name}, option {}: {}", self.recommended + 1, self.describe(&chosen.0)),
            )?,
        )?;

        let table = |file: &str, caption: String, table: Table, folded: bool| Block::Table {
            file: file.into(),
            caption,
            table,
            folded,
        };
        let mut options = self.front();
        options.columns.pop();
        options.rows.iter_mut().for_each(|row| drop(row.pop()));
        let blocks = [
            Block::Section("Trade-offs"),
            Block::Paragraph(self.advice()),
            Block::Explorer,
            Block::Section("Tables"),
            table("front", "The options".into(), options, false),
            table(
                "schedule",
                format!("The start and end times of option {}", self.recommended + 1),
                self.schedule(self.recommended)?,
                true,
            ),
            Block::Section("How to repeat it"),
            Block::List(facts),
        ];
        outline.algorithms = ["options".into()]
            .into_iter()
            .chain(self.baseline.iter().map(|_| "baseline".into()))
            .collect();
        let view = View::of_options(
            self.instance,
            &self.options,
            self.recommended,
            self.baseline.as_ref(),
        );
        output.write("report.html", page::render(&outline, &blocks, vec![view])?)?;
        Ok(output.finish()?)
    }
}
