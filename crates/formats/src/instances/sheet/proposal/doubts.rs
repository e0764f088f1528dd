//! What the rows of a table say against the roles that its headings suggest.

use indexmap::IndexMap;
use itertools::Itertools;

use super::guess::{Column, Guess, NO_CONCERN};
use crate::input::grid::Row;
use crate::input::questions::Question;
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::cells::text::{is_blank, rough_number};
use crate::instances::sheet::cells::words::means_done;
use crate::instances::sheet::mapping::{Kind, Role, Shape};

/// The columns that one question offers as answers.
const MOST_OFFERED: usize = 4;

/// The rows of each job or product.
pub(super) type Groups<'a> = Vec<Vec<Row<'a>>>;

pub(super) fn differ(a: Row, b: Row, column: &Column) -> bool {
    let [a, b] = [a, b].map(|row| row.text(column.index));
    a != b && !a.is_empty() && !b.is_empty()
}

pub(super) fn neighbours<'a>(groups: &Groups<'a>) -> impl Iterator<Item = (Row<'a>, Row<'a>)> {
    groups.iter().flat_map(|rows| rows.iter().copied().tuple_windows())
}

impl<'a> Guess<'a> {
    fn groups(&self) -> Groups<'a> {
        let keys =
            self.with(self.key()).map(|key| self.layout.filled_down(key.index)).collect_vec();
        let mut groups: IndexMap<Vec<&str>, Vec<Row>> = IndexMap::new();
        for (number, &row) in self.layout.rows.iter().enumerate() {
            groups.entry(keys.iter().map(|key| key[number]).collect()).or_default().push(row);
        }
        groups.into_values().collect()
    }

    pub(super) fn is_unique(&self, column: &Column) -> bool {
        self.cells(column).all_unique()
    }

    /// The flags that make a column part of the key, beside those that are.
    pub(super) fn also_key(&self, column: &Column) -> String {
        self.with(self.key()).chain([column]).map(|column| self.flag(column, self.key())).join(" ")
    }

    /// With `are_choices`, the user has said that a job's rows are a choice of machines.
    pub(super) fn check_rows(&mut self, are_choices: bool) {
        if !self.has(self.key()) {
            return;
        }
        let groups = self.groups();
        if self.kind == Kind::Orders || self.shape() != Shape::Routes {
            return self.check_repeats(&groups);
        }
        if !are_choices {
            self.check_rates(&groups);
        }
        self.check_rival_keys(&groups);
        self.check_repeated_steps(&groups);
        self.check_copied_rows(&groups);
        self.check_row_order(&groups);
        self.check_predecessors(&groups);
        self.check_progress_of_orders(&groups);
    }

    /// Where a job should have one row and has several, some other column tells them apart.
    fn check_repeats(&mut self, groups: &Groups) {
        let is_named = |row: &Row| self.with(self.key()).all(|key| !row.text(key.index).is_empty());
        let Some((a, b)) = neighbours(groups)
            .find(|rows| is_named(&rows.1))
            .filter(|_| !self.has(Role::Component))
        else {
            return;
        };
        // A doubt about the machines' columns already names the cause.
        if self.with(Role::Stage).any(|stage| stage.question.is_some()) {
            return;
        }
        let is_spare = |column: &&Column| {
            (column.role == Role::Ignore || column.role == Role::Product)
                && !column.is_given
                && differ(a, b, column)
        };
        let spare = self.all.iter().filter(is_spare).take(MOST_OFFERED).collect_vec();
        let (Some(key), false) = (self.get(self.key()), spare.is_empty()) else { return };
        let is_step = |column: &&Column| column.heading.kind == Word::Operation;
        let has_text = spare.iter().any(|column| !self.is_numeric(column));
        let may_be_machine = |column: &&&Column| {
            self.kind.holds_work()
                && column.role == Role::Ignore
                && !is_step(column)
                && (!self.is_numeric(column) || (!has_text && self.shape() == Shape::Single))
        };
        let machines = spare.iter().filter(may_be_machine).collect_vec();
        let cause =
            if machines.is_empty() { "" } else { ", and no column is known to name the machine" };
        let mut question = self
            .about(key, &format!("has `{}` repeated in line {}{cause}", b.text(key.index), b.line));
        for column in &machines {
            question = question
                .or(self.flag(column, Role::Machine), "each row is an operation on that machine");
        }
        for column in spare.iter().filter(|column| machines.is_empty() || !self.is_numeric(column))
        {
            question = question
                .or(self.also_key(column), &format!("each `{}` is a job of its own", column.name));
        }
        // The question stands at the column whose role answers it, and covers the other candidates.
        let places = machines.iter().map(|column| column.place).collect_vec();
        let asked = places.first().copied().unwrap_or(key.place);
        places
            .iter()
            .skip(1)
            .for_each(|&place| self.all[place].leave_out("it may name the machine"));
        self.put(asked, question);
    }

    /// Speeds by product and machine, with no steps, are as often a choice of lines as a route.
    fn check_rates(&mut self, groups: &Groups) {
        let is_open = self.has(Role::Speed)
            && !self.has(Role::Operation)
            && neighbours(groups).next().is_some();
        let Some(machine) = self.get(Role::Machine).filter(|machine| is_open && !machine.is_given)
        else {
            return;
        };
        let question = self
            .about(machine, "gives a job several machines, and no column numbers its steps")
            .or("--rows machines", "one of them does the job")
            .or(
                self.flag(machine, Role::Machine),
                "the job goes through all of them, in the order of the rows",
            );
        self.put(machine.place, question);
    }

    /// Asks where another column could be the job, and groups the rows in another way.
    fn check_rival_keys(&mut self, groups: &Groups) {
        let Some(key) = self.get(self.key()).filter(|key| !key.is_given) else { return };
        let has_single_rows = groups.len() == self.layout.rows.len();
        let is_rival = |column: &&Column| {
            let heading = &column.heading;
            let is_key = heading.kind == Word::Job
                || heading.has("version-mark")
                || (heading.has("line-mark") && self.is_numeric(column));
            // Beside a row's own `id`, a repeated `production_id` may be the job.
            let is_parent = has_single_rows
                && key.heading.is("loose-job")
                && heading.kind == Word::Unknown
                && heading.has("id-mark")
                && !heading.has("attribute-mark");
            let is_spare = column.is_unused()
                || (column.role == Role::Product && !column.is_given && column.place != key.place);
            let is_order = heading.kind == Word::Job
                && !["part", "loose-job", "customer-order"].iter().any(|list| heading.is(list));
            if !(is_key || is_parent)
                || !is_spare
                || (heading.is("loose-job") && !heading.is("part"))
            {
                return false;
            }
            let is_version = self.kind == Kind::Routings && heading.has("version-mark");
            // A column with a new value in each row of a job numbers or names its steps.
            let numbers_steps = || {
                !heading.is("part")
                    && !is_order
                    && !is_version
                    && groups
                        .iter()
                        .all(|rows| rows.iter().map(|row| row.text(column.index)).all_unique())
            };
            let splits_jobs = neighbours(groups).any(|(a, b)| differ(a, b, column));
            match has_single_rows {
                true => (is_order || is_parent) && !self.is_unique(column),
                false => {
                    splits_jobs
                        && !numbers_steps()
                        && (heading.is("part") || is_version || !self.is_unique(column))
                }
            }
        };
        let Some(rival) = self.all.iter().find(is_rival) else { return };
        if self.kind == Kind::Routings && rival.heading.has("version-mark") {
            let doubt = format!(
                "differs within one product{}, which may have several routings; a query in the mapping can choose one",
                first_split(groups, rival)
            );
            return self.ask(
                rival.place,
                &doubt,
                &[(Role::Ignore, "a product goes through all of its rows")],
            );
        }
        let question = self
            .about(
                rival,
                &format!(
                    "groups the rows in another way than `{}`{}",
                    key.name,
                    first_split(groups, rival)
                ),
            )
            .or(self.flag(rival, self.key()), "its rows are one job")
            .or(self.also_key(rival), "the two together name a job")
            .or(
                self.flag(rival, Role::Ignore),
                &format!("the rows of one `{}` are one job", key.name),
            );
        self.put(rival.place, question);
    }

    /// A status that stands only in each job's first row may be the whole job's.
    fn check_progress_of_orders(&mut self, groups: &Groups) {
        let is_of_order = |column: &Column| {
            let is_filled = |row: &Row| !is_blank(row.text(column.index));
            matches!(column.role, Role::Status | Role::DoneQuantity)
                && !column.is_given
                && groups.iter().all(|rows| is_filled(&rows[0]) && !rows[1..].iter().any(is_filled))
                && groups
                    .iter()
                    .any(|rows| rows.len() > 1 && tells_of_progress(rows[0].text(column.index)))
        };
        for place in self.places(is_of_order) {
            let doubt = "is filled only in each job's first row; if it holds for the whole job, fill it in every row";
            self.ask(
                place,
                doubt,
                &[(self.all[place].role, "it is only about that first operation"), NO_CONCERN],
            );
        }
    }

    /// On a single machine, a column headed `family` is there for the setups.
    pub(super) fn drop_families(&mut self, setups_file: &str, is_single_machine: bool) {
        let Some(family) = self.get(Role::Family) else { return };
        let families = self.cells(family).unique().count();
        if is_single_machine && families < 2 {
            return;
        }
        let place = family.place;
        if is_single_machine && family.heading.word.contains("family") && !self.has(Role::Setup) {
            let question = Question::new(format!(
                "{}the jobs have {families} families, and no setup times are given",
                self.sheet.place.prefix()
            ))
            .or(
                format!("--setups {setups_file}"),
                "that file has them; they can also be a workbook's second sheet",
            )
            .or(self.flag(family, Role::Ignore), "there are no setups");
            return self.put(place, question);
        }
        self.warnings.push(format!(
            "no setups are given, so `{}` has no effect; give them with --setups FILE, or in a sheet named Setups",
            family.name
        ));
        self.all[place].leave_out("a family, and no setups are given");
    }
}

/// Whether a status or a quantity done says that some work is done.
fn tells_of_progress(text: &str) -> bool {
    rough_number(text).map_or(means_done(text) != Some(false), |pieces| pieces > 0.0)
}

/// Where a column first changes within a job, for a message.
fn first_split(groups: &Groups, column: &Column) -> String {
    let split = neighbours(groups).find(|&(a, b)| differ(a, b, column));
    split.map_or(String::new(), |(_, row)| format!(", as in line {}", row.line))
}
