//! A plan's folder: its tables, workbook, plots and page.

use std::path::Path;

use paretolab_archive::Points;
use paretolab_formats::instances::Account;
use paretolab_formats::output::{OutputFolder, PLAN_FILE, PLAN_MAPPING, Table};
use paretolab_formats::{Error, Failure, Outline};
use paretolab_problems::Sequence;

use super::Plan;
use super::totals::{EXAMPLE_LEAD, Totals};
use crate::folder::write_picture;
use crate::page::{self, View};
use crate::plots::{self, Picture, Series, Title};
use crate::report::document::{Block, is_too_large};

/// What a plan's folder tells about the file that was read.
#[derive(Default)]
pub struct PlanInput<'a> {
    /// They stand at the top of the page.
    pub warnings: Vec<String>,
    /// What became of a sheet's rows.
    pub account: Option<&'a Account>,
    /// The text of `mapping.toml`.
    pub mapping: Option<String>,
    /// The text of `plan.json`.
    pub record: Option<String>,
    /// How the plan differs from the previous one: in leads with their texts, and in a row for each change.
    pub changes: Option<(Vec<(String, String)>, Table)>,
}

fn changes_section((facts, table): (Vec<(String, String)>, Table)) -> [Block; 3] {
    let caption = String::from("The list of changes");
    let list = match is_too_large(&table) {
        true => Block::Paragraph(format!("{caption} is in plan.xlsx.")),
        false => Block::Table { file: None, caption, table, folded: true },
    };
    [Block::Section("Since the previous plan"), Block::List(facts), list]
}

fn totals_section(totals: &Totals) -> Vec<Block> {
    let mut blocks = vec![Block::Section("Totals"), Block::List(totals.facts())];
    let (caption, table) = (String::from("The work for each machine"), totals.machines());
    blocks.push(match is_too_large(&table) {
        true => Block::Paragraph(format!("{caption} is in plan.xlsx.")),
        false => Block::Table { file: None, caption, table, folded: false },
    });
    blocks.extend((!totals.example().is_empty()).then(|| Block::Heading(EXAMPLE_LEAD.into())));
    blocks.extend(totals.example().iter().cloned().map(Block::Paragraph));
    blocks
}

impl Plan<'_> {
    /// Writes `front.csv`, `schedules/option-N.csv`, `plan.xlsx`, the plots `pareto` and `gantt`, and
    /// `report.html`, which ends with the `facts`. Those headed `Warning` stand at its top.
    pub fn write(&self, folder: &Path, facts: Vec<(String, String)>) -> Result<(), Failure> {
        let (warnings, facts): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|fact| fact.0 == "Warning");
        let warnings = warnings.into_iter().map(|fact| fact.1).collect();
        self.write_with_input(folder, facts, PlanInput { warnings, ..PlanInput::default() })
    }

    /// As [`write`](Self::write), but the warnings come apart from the facts, and no heading is special.
    #[doc(hidden)]
    pub fn write_with_input(
        &self,
        folder: &Path,
        facts: Vec<(String, String)>,
        input: PlanInput,
    ) -> Result<(), Failure> {
        let output = OutputFolder::begin(folder)?;
        let totals = Totals::new(self.instance, self.unit, input.account);
        input.mapping.iter().try_for_each(|text| output.write(PLAN_MAPPING, text))?;
        input.record.iter().try_for_each(|text| output.write(PLAN_FILE, text))?;
        let outline = self.outline();
        output.write("front.csv", self.front().csv())?;
        for option in 0..self.options.len() {
            output.write(
                &format!("schedules/option-{}.csv", option + 1),
                self.schedule(option)?.csv(),
            )?;
        }
        output.write(
            "plan.xlsx",
            self.workbook(&totals, input.changes.as_ref().map(|changes| &changes.1))?,
        )?;
        write_picture(&output, "pareto", &self.trade_offs(&outline))?;
        let title = format!(
            "{}, option {}: {}",
            outline.title,
            self.recommended + 1,
            self.describe(&self.options[self.recommended].0)
        );
        write_picture(&output, "gantt", &self.gantt(self.recommended, &title)?)?;
        let view = View::of_plan(self, self.instance, self.unit, self.clock, None);
        output.write(
            "report.html",
            page::render(&outline, &self.blocks(facts, input, &totals)?, vec![view])?,
        )?;
        Ok(output.finish()?)
    }

    pub(super) fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        outline.title = self.instance.name().into();
        outline.objectives = self.objectives.iter().map(ToString::to_string).collect();
        outline.algorithms = vec!["options".into()];
        outline.algorithms.extend(self.baseline.iter().map(|_| "baseline".into()));
        outline
    }

    fn trade_offs(&self, outline: &Outline) -> Picture {
        let points = |options: &[(Vec<f64>, Sequence)]| {
            Points::from_rows(self.objectives.len(), options.iter().map(|option| &option.0))
        };
        let front = points(&self.options);
        let large = |name: &str, style: usize, option| Series {
            size: 6.5,
            ..Series::new(name, style, points(std::slice::from_ref(option)))
        };
        let mut series = vec![
            Series::new(self.style.algorithm("options"), 0, front.clone()),
            large(
                &format!(
                    "{}: option {}",
                    self.style.algorithm(self.standing()),
                    self.recommended + 1
                ),
                1,
                &self.options[self.recommended],
            ),
        ];
        series.extend(
            self.baseline
                .iter()
                .map(|baseline| large(self.style.algorithm("baseline"), 6, baseline)),
        );
        let mut labelled = outline.clone();
        labelled.time_unit = self.unit;
        plots::fronts(
            &self.style,
            &Title::new(format!("{}: the trade-offs", outline.title), ""),
            &labelled,
            ("front", &front),
            &series,
        )
    }

    fn blocks(
        &self,
        facts: Vec<(String, String)>,
        PlanInput { mut warnings, changes, .. }: PlanInput,
        totals: &Totals,
    ) -> Result<Vec<Block>, Error> {
        let table = |caption: String, table: Table, folded: bool| Block::Table {
            file: None,
            caption,
            table,
            folded,
        };
        let number = self.recommended + 1;
        let mut blocks = vec![
            Block::Section("Trade-offs"),
            Block::Paragraph(format!(
                "Option {number}: {}.",
                self.in_words(&self.options[self.recommended].1)?
            )),
            Block::Paragraph(self.advice()),
        ];
        warnings.extend(self.workbook_note());
        blocks.extend((!warnings.is_empty()).then_some(Block::Warnings(warnings)));
        let mut blocks = vec![Block::Opening(blocks)];
        blocks.extend(changes.into_iter().flat_map(changes_section));
        blocks.extend([
            Block::Section("Tables"),
            table("The options".into(), self.front_in_words()?, false),
            table(
                format!("The start and end times of option {number}"),
                self.schedule(self.recommended)?,
                true,
            ),
        ]);
        blocks.extend(totals_section(totals));
        blocks.extend([Block::Section("How to repeat it"), Block::List(facts)]);
        Ok(blocks)
    }
}
