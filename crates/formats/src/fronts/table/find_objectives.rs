//! Which columns of a table of points are its objectives.

use itertools::Itertools;

use super::columns::{Column, quoted};
use super::descriptors::is_crowding_distance;
use super::proposal::Proposal;
use super::score_words::{ScoreHeading, is_scatter};
use super::words::{self, Role};
use super::{score_columns, steps};
use crate::Error;
use crate::fronts::point_sets::is_counter;

/// A log with this many of `avg`, `std`, `min` and `max` holds statistics, and no points.
const STATISTICS_OF_A_LOGBOOK: usize = 3;
/// A value must repeat in this many rows before it says anything of its column.
const REPEATS: usize = 2;
/// In a log of fronts, more than this share of the steps have several points.
const SNAPSHOTS: f64 = 0.75;
/// What NSGA-II's rank is called where a crowding distance stands beside it.
const RANKS: &[&str] = &["level", "front", "nondominatedrank", "paretorank", "ndrank", "layer"];

impl<'b> Proposal<'_, 'b> {
    /// The objectives, which are `picked` if the user has picked any.
    pub(super) fn objectives(&mut self, picked: Vec<Column>) -> Result<Vec<Column>, Error> {
        let is_picked = !picked.is_empty();
        let mut chosen = if is_picked { picked } else { self.candidates()? };
        self.place_sizes(&mut chosen, is_picked);
        let values =
            |this: &Self| chosen.iter().map(|own| this.body.numbers(own.index)).collect_vec();
        let is_front =
            |this: &Self| chosen.len() > 1 && this.structure.runs_are_fronts(&values(this));
        self.place_texts(&[], &is_front);
        self.keep_last_fronts(&chosen)?;
        if !is_picked {
            self.drop_what_runs_share(&mut chosen);
            self.question_the_rest(&chosen);
        }
        self.take_rows_for_runs(&chosen);
        Ok(chosen)
    }

    /// The numeric columns that are no key, counter, variable, constraint or score.
    fn candidates(&mut self) -> Result<Vec<Column>, Error> {
        let free = self.free();
        let of_roles = |roles: &[Role]| {
            let is_wanted = |column: &&&Column| {
                let is_score =
                    ScoreHeading::of(&column.heading).is_some_and(|own| !own.is_doubtful);
                roles.contains(&column.role)
                    && (column.is_stated || (column.is_numeric && !is_score))
            };
            free.iter().filter(is_wanted).map(|&column| column.clone()).collect_vec()
        };
        let declared = of_roles(&[Role::Objective]);
        let is_optuna = free.iter().any(|column| column.heading.starts_with("params_"));
        if is_optuna {
            self.notes.push(
                "Optuna's table does not say which objectives were maximised; name any with --maximize"
                    .into(),
            );
        }
        if declared.len() > 1 {
            return Ok(declared);
        }
        if let Some(&value) = free.iter().find(|column| is_optuna && column.word == "value") {
            return Ok(vec![value.clone()]);
        }
        super::objectives::check_units(self.body, &free)?;
        let mut chosen = of_roles(&[Role::Objective, Role::Unknown, Role::Duration]);
        if chosen.is_empty() {
            // Alone, `x1` and `x2` are R's names for the columns of a matrix.
            return Ok(of_roles(&[Role::Variable, Role::Constraint]));
        }
        let statistics = chosen.iter().filter(|own| words::is_statistic(&own.word)).collect_vec();
        if statistics.len() >= STATISTICS_OF_A_LOGBOOK && declared.is_empty() {
            return Err(Error::new(
                format!(
                    "{} are statistics, as in a DEAP logbook, and hold no front",
                    quoted(statistics.iter().copied())
                ),
                "save the objective values of the last population, a solution a row; or pick the one statistic to compare, as in --objectives min",
            ));
        }
        self.drop_bookkeeping(&mut chosen);
        Ok(chosen)
    }

    /// Drops crowding distances, ranks, deviations and R's row numbers.
    fn drop_bookkeeping(&mut self, chosen: &mut Vec<Column>) {
        let is_crowding = |column: &Column| {
            let others = chosen.iter().filter(|own| own.index != column.index).collect_vec();
            is_doubtful(column) && is_crowding_distance(self.body, column, &others)
        };
        let crowding = chosen.iter().find(|own| is_crowding(own)).map(|own| own.index);
        let has_crowding =
            crowding.is_some() || self.columns.iter().any(|own| own.word.starts_with("crowding"));
        let has_means = chosen.iter().any(|own| {
            words::tokens(&own.heading).iter().any(|word| ["mean", "avg"].contains(&&**word))
        });
        let has_one_row_per_run = self.structure.has_one_row_per_run();
        chosen.retain(|own| {
            let is_rank = has_crowding && RANKS.contains(&&*own.word);
            let is_deviation = has_means && has_one_row_per_run && is_scatter(&own.heading);
            own.is_stated || !(Some(own.index) == crowding || is_rank || is_deviation)
        });
        if chosen.len() > 2
            && !chosen[0].is_stated
            && self.body.rows.len() > 2
            && is_counter(self.body.texts(chosen[0].index))
        {
            // `X` is what R calls an index that it reads back.
            if chosen[0].heading == "X" {
                chosen.remove(0);
            } else {
                self.notes.push(format!(
                    "`{}` is taken for an objective; if it counts the rows, name the others with --objectives",
                    chosen[0].heading
                ));
            }
        }
    }

    /// Takes a column of numbers for a part of the instance on two signs, and asks on one.
    fn place_sizes(&mut self, chosen: &mut Vec<Column>, is_picked: bool) {
        let free =
            self.free().into_iter().filter(|own| own.is_numeric && own.role == Role::Unknown);
        let by_size = |column: &&Column| !column.is_size(self.body);
        for column in free.filter(|own| is_doubtful(own)).sorted_by_key(by_size) {
            let (body, structure) = (&*self.body, &self.structure);
            let is_size = column.is_size(body);
            let is_candidate = column.is_among(&*chosen) && !is_picked;
            let is_other = |own: &&Column| own.index != column.index && !own.is_size(body);
            let others = chosen.iter().filter(is_other).collect_vec();
            let is_crossed = structure.is_crossed(body, column);
            if others.is_empty() || !(is_crossed || structure.makes_blocks(body, column)) {
                continue;
            }
            let own = body.numbers(column.index);
            let others = others.iter().map(|own| body.numbers(own.index)).collect_vec();
            let fills_runs =
                structure.runs.are_blocks() && structure.runs.share(body.texts(column.index));
            let is_grid = is_crossed && steps::is_grid(&structure.runs, &own);
            // A column that is not an objective anyway needs no sign that it is none.
            let signs = [
                is_size,
                fills_runs && is_crossed,
                structure.gathers_runs(body, column),
                structure.least_dominates(&own, &others) && (is_crossed || is_candidate || is_size),
                is_size && !is_candidate,
            ];
            match signs.iter().filter(|&&sign| sign).count() {
                0 if !(is_grid && is_candidate) => continue,
                0 | 1 => {
                    let roles = [
                        Role::Instance,
                        Role::Algorithm,
                        Role::Step,
                        Role::Objective,
                        Role::Ignored,
                    ];
                    self.ask(
                        column,
                        "parts the rows as a setting would, and not as a measurement",
                        &roles,
                    );
                }
                _ => self.take_for_instance(column),
            }
            chosen.retain(|own| own.index != column.index);
        }
        // Files of one size each must not be pooled, so a size that never changes names the instance.
        let has_named_instance = self.keys.instance().iter().any(|own| own.role == Role::Instance);
        for column in chosen.clone().iter().filter(|_| !is_picked) {
            let is_constant = self.body.rows.len() > 1
                && self.structure.instances.share(self.body.texts(column.index))
                && !self.structure.instances.are_single_rows();
            if column.is_size(self.body) && is_constant && chosen.len() > 1 {
                chosen.retain(|own| own.index != column.index);
                if !has_named_instance {
                    self.take_for_instance(column);
                }
            }
        }
    }

    /// Where the table is a log, keeps each run's last front or value.
    fn keep_last_fronts(&mut self, chosen: &[Column]) -> Result<(), Error> {
        let named = self.free().into_iter().filter(|column| column.role == Role::Step);
        for column in named.sorted_by_key(|own| (!own.is_stated, words::precedence(&own.word))) {
            let runs = &self.structure.runs;
            let snapshots = runs.split(self.body.texts(column.index));
            let values = self.body.numbers(column.index);
            // A log of single trials holds the run's front or best value anywhere, and is pooled.
            let is_log = match chosen {
                [only] if snapshots.are_single_rows() => {
                    words::GENERATIONS.contains(&&*column.word)
                        || (!self.keys.has_run()
                            && steps::improves(runs, &values, &self.body.numbers(only.index)))
                }
                _ => {
                    let fronts = snapshots.members().iter().filter(|rows| rows.len() > 1).count();
                    fronts as f64 > SNAPSHOTS * snapshots.count as f64
                }
            };
            if column.is_stated || (is_log && steps::rises(runs, &values)) {
                return self.take_for_step(column, None);
            }
        }
        Ok(())
    }

    /// Drops what is said of a run or an instance as a whole, such as its time or best known value.
    fn drop_what_runs_share(&mut self, chosen: &mut Vec<Column>) {
        for column in chosen.clone().iter().rev().filter(|own| is_doubtful(own)) {
            let (structure, rows) = (&self.structure, self.body.rows.len());
            let texts = || self.body.texts(column.index);
            let is_duration = column.role == Role::Duration;
            let others = chosen
                .iter()
                .filter(|own| own.index != column.index && own.role != Role::Duration)
                .count();
            // An objective such as the number of late jobs is often 0 throughout.
            let is_zero = texts().all(|text| text.parse() == Ok(0.0));
            let is_shared = structure.runs.share(texts());
            let is_of_runs =
                is_shared && rows >= structure.runs.count + REPEATS && others > 1 && !is_zero;
            let is_of_instances = self.keys.has_instance()
                && structure.instances.count > 1
                && rows >= structure.instances.count + REPEATS
                && structure.instances.share(texts())
                && !is_zero;
            let is_dropped = match is_duration {
                true => is_shared && (others > 1 || (others == 1 && structure.runs.count > 1)),
                false => {
                    (is_of_instances && others > 0) || (is_of_runs && structure.runs.count > 1)
                }
            };
            if !is_dropped && is_of_runs {
                let roles = [Role::Instance, Role::Algorithm, Role::Objective, Role::Ignored];
                self.ask(column, "is the same in every row", &roles);
            }
            if is_dropped || is_of_runs {
                chosen.retain(|own| own.index != column.index);
            }
        }
    }

    /// Asks where the columns that remain do not look like a front, or like something to minimise.
    fn question_the_rest(&mut self, chosen: &[Column]) {
        let is_front = |this: &Self| {
            this.structure.runs_are_fronts(
                &chosen.iter().map(|own| this.body.numbers(own.index)).collect_vec(),
            )
        };
        let doubtful = chosen.iter().filter(|own| is_doubtful(own)).cloned().collect_vec();
        let has_one_row_per_run = self.structure.has_one_row_per_run();
        let is_maximized = |own: &Column| !self.options.maximize.is_empty() || own.is_stated;
        let scores = [Role::ScoreUp, Role::ScoreDown, Role::Objective, Role::Ignored];
        if self.could_be_wide(chosen, &is_front) {
            let algorithms =
                score_columns::algorithms(self.body, &chosen.iter().collect_vec(), None);
            self.ask_if_wide(&algorithms, true);
        } else if chosen.len() > 1 && has_one_row_per_run {
            for column in doubtful.iter().filter(|_| self.options.maximize.is_empty()) {
                self.ask(column, "has one value for each run, which is hardly a front", &scores);
            }
        } else if let [only] = chosen {
            if words::names_gain(&only.heading) && !is_maximized(only) {
                self.ask(only, "sounds as if more were better", &scores);
            }
        } else if let [clock] = &doubtful
            .iter()
            .filter(|own| {
                own.role == Role::Duration && !words::ALSO_OBJECTIVES.contains(&&*own.word)
            })
            .collect_vec()[..]
        {
            let rises = steps::rises(&self.structure.runs, &self.body.numbers(clock.index));
            if chosen.len() == 2 && self.keys.has_algorithm() && (rises || !is_front(self)) {
                let roles = [Role::Step, Role::Objective, Role::Ignored];
                self.ask(clock, "may be what the search took, or what it traded", &roles);
            }
        }
        let lone_violations = self.free().into_iter().filter(|own| {
            own.role == Role::Violation && !own.is_stated && own.word == "violations"
        });
        for column in lone_violations.filter(|_| chosen.len() == 1) {
            self.ask(
                column,
                "may be a second objective",
                &[Role::Violation, Role::Objective, Role::Ignored],
            );
        }
        let gains = chosen.iter().filter(|own| words::names_gain(&own.heading)).collect_vec();
        if chosen.len() > 1 && self.options.maximize.is_empty() && !gains.is_empty() {
            self.notes.push(format!(
                "{} is minimised; if more is better, name it with --maximize",
                quoted(gains)
            ));
        }
    }

    /// Whether the columns may be algorithms, with a row for each instance or run.
    fn could_be_wide(&self, chosen: &[Column], is_front: &dyn Fn(&Self) -> bool) -> bool {
        let named = chosen.iter().filter(|own| words::names_algorithm(&own.word)).count();
        let is_label = |column: &&Column| {
            !column.could_hold_scores
                && matches!(column.role, Role::Unknown | Role::Counter)
                && column.index < chosen[0].index
                && self.body.texts(column.index).all_unique()
        };
        chosen.len() > 1
            && !self.keys.has_algorithm()
            && chosen.iter().all(is_doubtful)
            && (self.structure.has_one_row_per_run()
                || named > 1
                || (self.free().iter().any(is_label) && !is_front(self)))
    }

    /// With one objective and nothing that numbers runs or trials, each of an algorithm's rows is a run.
    fn take_rows_for_runs(&mut self, chosen: &[Column]) {
        let counts_trials = |column: &Column| match column.role {
            Role::Step => steps::rises(&self.structure.runs, &self.body.numbers(column.index)),
            role => matches!(role, Role::Variable | Role::Sequence),
        };
        let (entries, runs) = (&self.structure.entries, &self.structure.runs);
        let is_open = chosen.len() == 1
            && self.options.objectives.is_empty()
            && self.keys.has_algorithm()
            && !self.keys.has_run()
            && entries.count == runs.count
            && !runs.are_single_rows();
        if !is_open || self.columns.iter().any(counts_trials) {
            return;
        }
        self.body.blocks.fill(1);
        for (before, row) in entries.neighbours() {
            self.body.blocks[row] = self.body.blocks[before] + 1;
        }
        self.look_again();
        self.notes.push(
            "each row is taken for a run; if an algorithm's rows are trials of one run, name their column with --objectives"
                .into(),
        );
    }
}

/// Whether only the lack of another role speaks for a column's being an objective.
fn is_doubtful(column: &Column) -> bool {
    column.role != Role::Objective && !column.is_stated && !words::names_objective(&column.heading)
}
