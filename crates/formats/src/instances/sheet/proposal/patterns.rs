//! What the rows of a wide table say against its being a flow shop.

use itertools::Itertools;

use super::guess::{Column, Guess, NO_CONCERN};
use crate::input::grid::Row;
use crate::input::number::looks_numeric;
use crate::instances::sheet::cells::Word;
use crate::instances::sheet::cells::text::rough_number;
use crate::instances::sheet::cells::words::tokens;
use crate::instances::sheet::mapping::Role;

/// With fewer rows than this, times may look like ticks or like an order of machines by chance.
const LEAST_PATTERN_ROWS: usize = 3;
/// The rows that are searched for a route.
const SAMPLED_ROWS: usize = 200;

/// Whether some numbers are 1, 2, 3 and so on, or the same from 0, in any order.
fn is_permutation(numbers: impl Iterator<Item = f64>, count: usize) -> bool {
    let sorted = numbers.sorted_by(f64::total_cmp).collect_vec();
    sorted.len() == count
        && sorted.first().is_some_and(|&first| first == 0.0 || first == 1.0)
        && sorted.iter().tuple_windows().all(|(a, b)| a + 1.0 == *b)
}

fn numbers(row: &Row, columns: &[&Column]) -> impl Iterator<Item = f64> {
    columns.iter().filter_map(|column| rough_number(row.text(column.index)))
}

/// Whether a cell such as `Mill > Saw` or `2-1-3` has the machines in another order than their columns.
fn reorders(text: &str, stages: &[&Column]) -> bool {
    let words = tokens(text);
    let numbers = || words.iter().filter_map(|word| word.parse::<f64>().ok());
    let place_of = |stage: &&Column| {
        let name = &stage.heading.word;
        (0..words.len())
            .find(|&at| (at + 1..=words.len()).any(|end| words[at..end].concat() == *name))
    };
    words.len() > 1
        && !looks_numeric(text)
        && (!stages.iter().filter_map(place_of).is_sorted()
            || (words.len() == stages.len()
                && is_permutation(numbers(), stages.len())
                && !numbers().is_sorted()))
}

impl Guess<'_> {
    /// Whether every row has each machine's number once in these columns.
    pub(super) fn holds_orders_of_machines(&self, columns: &[&Column]) -> bool {
        columns.len() > 1
            && self
                .layout
                .rows
                .iter()
                .all(|row| is_permutation(numbers(row, columns), columns.len()))
    }

    pub(super) fn check_patterns(&mut self) {
        self.check_route_column();
        let stages = self.with(Role::Stage).collect_vec();
        let Some(first) = stages.first().filter(|_| stages.iter().all(|stage| !stage.is_given))
        else {
            return;
        };
        if let Some(what) = self.odd_pattern(&stages) {
            let doubt = format!(
                "and the columns beside it {what}; a query in the mapping can make operations of those"
            );
            self.ask(
                first.place,
                &doubt,
                &[(Role::Stage, "they are a flow shop's times after all")],
            );
        }
    }

    /// What the numbers look like, if that is not a flow shop's times.
    fn odd_pattern(&self, stages: &[&Column]) -> Option<&'static str> {
        let rows = &self.layout.rows;
        let has_units = stages.iter().any(|stage| stage.heading.unit.is_some());
        let is_telling = !has_units && stages.len() > 1 && rows.len() >= LEAST_PATTERN_ROWS;
        let is_tick = |number: f64| number == 0.0 || number == 1.0;
        let every_other = |skipped| stages.iter().copied().skip(skipped).step_by(2).collect_vec();
        let mut stems =
            stages.iter().map(|stage| stage.heading.word.trim_end_matches(char::is_numeric));
        let has_pairs = (rows.len() >= LEAST_PATTERN_ROWS
            || (rows.len() > 1 && !stems.all_equal()))
            && stages.len().is_multiple_of(2)
            && (0..2).any(|skipped| self.holds_orders_of_machines(&every_other(skipped)));
        let has_steps = self
            .all
            .iter()
            .any(|column| !column.is_given && column.heading.kind == Word::Operation)
            && self.get(self.key()).is_some_and(|key| !self.cells(key).all_unique());
        let patterns = [
            (
                is_telling && rows.iter().flat_map(|row| numbers(row, stages)).all(is_tick),
                "hold only 0 and 1, like ticks for the steps that a job needs",
            ),
            (
                is_telling && stages.len() > 2 && self.holds_orders_of_machines(stages),
                "hold each number once in every row, like the order of a job's machines",
            ),
            (has_pairs, "seem to come in pairs of a machine's number and a time"),
            (
                has_steps && stages.len() > 1,
                "seem to be the machines that each operation may choose from",
            ),
            (
                !self.has(self.key())
                    && rows.len() >= LEAST_PATTERN_ROWS
                    && self.numbers_jobs(stages[0]),
                "seem to begin with the number of a job",
            ),
        ];
        patterns.into_iter().find(|pattern| pattern.0).map(|pattern| pattern.1)
    }

    /// Whether a column runs like 1, 1, 2, 2, 3.
    fn numbers_jobs(&self, column: &Column) -> bool {
        let numbers = self.cells(column).filter_map(rough_number).dedup().collect_vec();
        !column.heading.ends_in_digit()
            && numbers.len() > 1
            && numbers.is_sorted()
            && is_permutation(numbers.iter().copied(), numbers.len())
    }

    /// Asks about a column that gives each job its own order of the machines.
    fn check_route_column(&mut self) {
        let stages = self.with(Role::Stage).collect_vec();
        let holds_routes = |column: &Column| {
            column.is_unused()
                && column.heading.kind != Word::Remark
                && self.cells(column).take(SAMPLED_ROWS).any(|text| reorders(text, &stages))
        };
        for place in self.places(holds_routes) {
            let doubt = "seems to give each job its own order of the machines; that takes a row for each operation, which a query in the mapping can make";
            self.ask(place, doubt, &[NO_CONCERN]);
        }
    }
}
