//! Whether a table holds scores, and what tells its rows apart if it does.

use std::path::Path;

use itertools::Itertools;

use super::columns::Column;
use super::groups::Groups;
use super::proposal::Proposal;
use super::score_columns::{self, Layout};
use super::score_words::{Score, ScoreHeading};
use super::steps;
use super::words::{self, Role};
use crate::Error;

impl<'b> Proposal<'_, 'b> {
    /// The layout of the scores, unless the table holds points.
    pub(super) fn scores(&mut self, path: &Path) -> Result<Option<Layout>, Error> {
        let found = match score_columns::long_columns(self.columns) {
            Some(columns) => score_columns::long(self.body, columns, self.options, self.notes),
            None => match (self.wide(path)?, &self.score_columns()[..]) {
                (Some(layout), _) => Ok(layout),
                (None, columns) if columns.is_empty() || self.has_questions() => return Ok(None),
                (None, columns) => score_columns::by_column(self.body, columns),
            },
        };
        match found {
            Ok(layout) => self.tell_rows_apart(&layout).map(|()| Some(layout)),
            Err(questions) => {
                self.questions.extend(questions);
                Ok(None)
            }
        }
    }

    fn wide(&mut self, path: &Path) -> Result<Option<Layout>, Error> {
        if self.keys.has_algorithm() {
            return Ok(None);
        }
        let stated = self.options.wide.as_deref().map(Score::of_wide_table).transpose()?;
        let score = stated.clone().or_else(|| score_columns::in_file_name(path));
        let algorithms = score_columns::algorithms(self.body, &self.free(), score.as_ref());
        // Only a table of algorithms has means with their deviations in its cells.
        let has_deviations = |column: &Column| {
            let is_mean = |text: &str| text.contains(['(', '±']);
            !column.is_numeric
                && ScoreHeading::of(&column.heading).is_none()
                && self.body.texts(column.index).any(is_mean)
        };
        let is_plain =
            algorithms.iter().any(has_deviations) && algorithms.iter().all(|own| !own.is_numeric);
        match score {
            _ if stated.is_none() && !is_plain => Ok(None),
            _ if algorithms.is_empty() => Err(score_columns::no_algorithms()),
            Some(score) => {
                self.name_wide_rows(&algorithms);
                Ok(Some(Layout::Wide { algorithms, score }))
            }
            None => {
                self.ask_if_wide(&algorithms, false);
                Ok(None)
            }
        }
    }

    /// In a paper's table, the labels and sizes beside the algorithms all describe the instance.
    fn name_wide_rows(&mut self, algorithms: &[Column]) {
        for column in self.free().into_iter().filter(|column| !column.is_among(algorithms)) {
            let is_label = !column.could_hold_scores
                && column.index < algorithms[0].index
                && matches!(column.role, Role::Unknown | Role::Counter);
            let has_gaps = |key: &Column| self.body.texts(key.index).contains("");
            let is_needed = !self.structure.runs.share(self.body.texts(column.index))
                || self.keys.instance().iter().any(has_gaps);
            if (is_label || column.is_size(self.body)) && is_needed {
                self.take_for_instance(column);
            }
        }
    }

    /// The columns that hold scores, by their stated roles or by their headings and the structure.
    fn score_columns(&self) -> Vec<&'b Column> {
        let free = self.free();
        let is_stated = |column: &Column| matches!(column.role, Role::ScoreUp | Role::ScoreDown);
        let is_value = |column: &&Column| {
            is_stated(column) || (column.could_hold_scores && column.role == Role::Unknown)
        };
        let (named, others): (Vec<&Column>, Vec<&Column>) = (free.iter().copied().filter(is_value))
            .partition(|column| is_stated(column) || ScoreHeading::of(&column.heading).is_some());
        if named.iter().any(|column| is_stated(column)) {
            return named;
        }
        if free
            .iter()
            .any(|own| own.is_stated && matches!(own.role, Role::Objective | Role::Unknown))
        {
            return Vec::new();
        }
        let objectives = free.iter().filter(|column| column.role == Role::Objective).collect_vec();
        let is_sure = |column: &&Column| {
            ScoreHeading::of(&column.heading).is_some_and(|own| !own.is_doubtful)
        };
        let runs = &self.structure.runs;
        let varies = |column: &&&Column| !runs.share(self.body.texts(column.index));
        let is_beside_fronts = !named.iter().any(|column| varies(&column))
            && others.iter().chain(objectives.iter().copied()).filter(varies).count() > 1;
        let is_lone = runs.are_single_rows() && runs.count > 1;
        let holds_scores = if is_beside_fronts {
            false
        } else if named.iter().any(is_sure) {
            objectives.len() < 2
        } else {
            let is_explained = |column: &&Column| {
                column.is_size(self.body) || (is_lone && words::names_objective(&column.heading))
            };
            let has_duration = free.iter().any(|column| column.role == Role::Duration);
            objectives.is_empty()
                && others.iter().all(is_explained)
                && ((is_lone && (named.len() == 1 || self.keys.has_algorithm()))
                    || (named.len() == 1 && !has_duration))
        };
        if holds_scores { named } else { Vec::new() }
    }

    /// Finds what parts the rows of an entry, if they are not simply its runs.
    fn tell_rows_apart(&mut self, layout: &Layout) -> Result<(), Error> {
        let used = layout.columns();
        let names = matches!(layout, Layout::Long { .. }).then(|| used[1]);
        self.place_texts(&used, &|_| false);
        let is_candidate = |column: &&Column| {
            let is_measured =
                column.role == Role::Unknown && ScoreHeading::of(&column.heading).is_some();
            column.is_numeric
                && matches!(column.role, Role::Unknown | Role::Step | Role::Duration)
                && !is_measured
                && !column.is_among(used.iter().copied())
        };
        let order = |column: &&Column| match column.role {
            Role::Step if column.is_stated => 1,
            Role::Step => 2,
            _ if column.is_size(self.body) => 0,
            Role::Unknown => 3,
            _ => 4,
        };
        let mut has_step = false;
        for column in self.free().into_iter().filter(is_candidate).sorted_by_key(order) {
            match self.part_beside_scores(column, layout, names, has_step) {
                Part::Instance => self.take_for_instance(column),
                Part::Step => {
                    self.take_for_step(column, names)?;
                    has_step = true;
                }
                Part::Open => {
                    let roles =
                        [Role::Instance, Role::Algorithm, Role::Run, Role::Step, Role::Ignored];
                    self.ask(column, "tells rows apart that have the same names", &roles);
                    // Whatever it is, it may be all that tells them apart.
                    has_step = true;
                }
                Part::None => {}
            }
        }
        Ok(())
    }

    fn part_beside_scores(
        &self,
        column: &Column,
        layout: &Layout,
        names: Option<&Column>,
        has_step: bool,
    ) -> Part {
        let body = &*self.body;
        let texts = || body.texts(column.index);
        let structure = &self.structure;
        if column.is_stated {
            return Part::Step;
        }
        if structure.entries.share(texts()) {
            return Part::None;
        }
        let runs = self.by_name(&structure.runs, names);
        let splits_runs = !runs.share(texts());
        let is_crossed = structure.is_crossed(body, column);
        let is_factor = is_crossed || structure.makes_blocks(body, column);
        if column.is_size(body) && (is_factor || splits_runs) {
            // With no column for the runs, `N` may as well be the size of each run's front.
            let is_measured = !is_factor && !self.keys.has_run() && structure.entries.count > 1;
            return if is_measured { Part::None } else { Part::Instance };
        }
        if !splits_runs || (has_step && !is_factor) {
            let is_open = is_crossed
                && column.role == Role::Unknown
                && !self.keys.has_instance()
                && !structure.entries.split(texts()).are_single_rows();
            return if is_open { Part::Open } else { Part::None };
        }
        let values = body.numbers(column.index);
        let rises = steps::rises(&runs, &values);
        let is_progress = rises && steps::improves(&runs, &values, &layout.losses(body));
        let parted = runs.split(texts());
        let is_generation = words::GENERATIONS.contains(&&*column.word);
        match column.role {
            Role::Step if self.keys.has_run() || is_progress || (rises && is_generation) => {
                Part::Step
            }
            Role::Step if rises && is_crossed && !is_run_number(&runs, &values) => Part::Open,
            Role::Step => Part::None,
            _ if is_progress && structure.runs.are_contiguous() && parted.are_single_rows() => {
                // Runs that are sorted by their score improve too, and sizes may be in order.
                if self.keys.has_run() { Part::Step } else { Part::Open }
            }
            Role::Duration => Part::None,
            _ if is_factor
                && !is_progress
                && (structure.gathers_runs(body, column)
                    || structure.makes_blocks(body, column)) =>
            {
                Part::Instance
            }
            _ if !self.keys.has_run() && is_run_number(&runs, &values) => Part::None,
            _ if is_factor
                || (self.keys.has_run() && parted.are_single_rows() && !self.has_questions()) =>
            {
                Part::Open
            }
            _ => Part::None,
        }
    }
}

/// What a column of numbers beside the scores is.
enum Part {
    Instance,
    Step,
    Open,
    None,
}

/// Whether values go up by 1 through each group, as the numbers of runs do.
fn is_run_number(groups: &Groups, values: &[f64]) -> bool {
    groups.neighbours().all(|(before, row)| values[row] == values[before] + 1.0)
}
