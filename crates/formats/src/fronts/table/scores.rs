//! Tables of ready-made indicator values: a column for each indicator, or a row for each value.

use indexmap::IndexMap;
use itertools::Itertools;
use paretolab_archive::Points;

use super::columns::{Column, quoted};
use super::keys::{Key, Keys, run_name};
use super::words::{self, ALSO_OBJECTIVES, Role};
use super::{spelling, value};
use crate::fronts::trials::LeftOut;
use crate::fronts::{Input, Options, check_runs};
use crate::input::grid::Row;
use crate::input::header::Table;
use crate::{Error, Run};

const NAME: &[&str] = &["indicatorname", "indicator", "qualityindicator", "metric", "measure"];
const VALUE: &[&str] = &["indicatorvalue", "value", "score"];
/// Counters along which a run's score is taken again and again.
const PROGRESS: &[&str] =
    &["generation", "gen", "ngen", "iteration", "evaluations", "evals", "neval", "nfe"];

#[derive(Clone, Copy)]
struct Score {
    /// How far the run had come.
    moment: f64,
    value: f64,
}

/// Where the values stand.
enum Layout<'a> {
    /// jMetal's summary.
    Long { name: &'a Column, value: &'a Column },
    /// Our `indicators.csv`.
    Wide(Vec<Column>),
}

impl<'a> Layout<'a> {
    fn of(table: &Table, columns: &'a [Column], keys: &Keys) -> Option<Self> {
        let named = |words: &[&str]| columns.iter().find(|column| words.contains(&&*column.word));
        if let (Some(name), Some(value)) =
            (named(NAME).filter(|name| !name.is_numeric), named(VALUE))
        {
            return Some(Self::Long { name, value });
        }
        let could_be_objective = |column: &&Column| {
            column.is_numeric && matches!(column.role, Role::Unknown | Role::Objective)
        };
        let (scores, others): (Vec<Column>, Vec<Column>) = columns
            .iter()
            .filter(could_be_objective)
            .cloned()
            .partition(|column| words::indicator(&column.heading).is_some());
        let is_sure = scores.iter().any(|column| !ALSO_OBJECTIVES.contains(&&*column.word))
            && others.iter().all(|column| column.role != Role::Objective);
        let is_likely = || {
            !scores.is_empty()
                && others.is_empty()
                && keys.has_algorithm()
                && keys.count(table, None) == table.rows().count()
        };
        (is_sure || is_likely()).then_some(Self::Wide(scores))
    }

    fn value_columns(&self) -> &[Column] {
        match self {
            Self::Long { value, .. } => std::slice::from_ref(value),
            Self::Wide(columns) => columns,
        }
    }

    /// The indicator, as the table spells it, of a row's value in a column.
    fn heading<'b>(&self, row: Row<'b>, column: &'b Column) -> &'b str {
        match self {
            Self::Long { name, .. } => row.text(name.index),
            Self::Wide(_) => &column.heading,
        }
    }
}

/// The scores, if the table holds such.
pub(super) fn read(
    table: &Table,
    columns: &[Column],
    keys: &Keys,
    options: &Options,
) -> Result<Option<Input>, Error> {
    let Some(layout) = Layout::of(table, columns, keys) else { return Ok(None) };
    let mut input = Input::default();
    let headings = indicators(table, &layout, &mut input)?;
    if let Layout::Wide(scores) = &layout {
        let is_unused = |column: &&Column| {
            column.is_numeric
                && !keys.has(column)
                && scores.iter().all(|own| own.index != column.index)
                && !column.heading.is_empty()
        };
        let unused = quoted(columns.iter().filter(is_unused));
        input.notes.extend((!unused.is_empty()).then(|| format!("columns left out: {unused}")));
    }
    let progress = columns
        .iter()
        .find(|column| keys.has_run() && column.is_numeric && PROGRESS.contains(&&*column.word));
    let spelling = spelling(table, layout.value_columns(), options);
    let mut runs: IndexMap<(Key, usize), Vec<Option<Score>>> = IndexMap::new();
    // With no column for the runs, an algorithm's values are its runs in their order.
    let mut seen: IndexMap<(Key, usize), usize> = IndexMap::new();
    let mut has_history = false;
    for row in table.rows() {
        let key = keys.key(row)?;
        let moment = progress.map_or(Ok(0.0), |column| value(row, column, spelling))?;
        for column in layout.value_columns() {
            let heading = layout.heading(row, column);
            let Some(index) = headings.iter().position(|known| known == heading) else { continue };
            let count = seen.entry((key.clone(), index)).or_default();
            *count += 1;
            let number = if keys.has_run() { 0 } else { *count };
            let slot = &mut runs
                .entry((key.clone(), number))
                .or_insert_with(|| vec![None; headings.len()])[index];
            if slot.is_some_and(|before| before.moment == moment) {
                let cause = format!("run {} has a second value of `{heading}`", key[2]);
                return Err(Error::new(
                    cause,
                    "give each run one, and name its instance and algorithm",
                )
                .at(row.line));
            }
            has_history |= slot.is_some();
            if slot.is_none_or(|before| before.moment < moment) {
                *slot = Some(Score { moment, value: value(row, column, spelling)? });
            }
        }
        check_runs(runs.len())?;
    }
    let mut left_out = LeftOut::default();
    for (([instance, algorithm, run], number), values) in runs {
        let scores =
            values.iter().map(|score| score.map_or(f64::NAN, |score| score.value)).collect_vec();
        if left_out.admits(&scores) {
            let name = if keys.has_run() { run_name(&run) } else { number.to_string() };
            input.runs.push((
                instance.into(),
                Run { scores, ..Run::new(algorithm, name, Points::new(1)) },
            ));
        }
    }
    if left_out.failed > 0 {
        input.notes.push(format!(
            "runs that lack a finite value of some indicator are left out: {}",
            left_out.failed
        ));
    }
    input.notes.extend(has_history.then(|| "only each run's last scores count".into()));
    Ok(Some(input))
}

/// Names the input's indicators in our words, and returns them in the table's.
fn indicators(table: &Table, layout: &Layout, input: &mut Input) -> Result<Vec<String>, Error> {
    let in_row = |row| layout.value_columns().iter().map(move |column| layout.heading(row, column));
    let mut known: IndexMap<&str, &str> = IndexMap::new();
    let mut unknown = Vec::new();
    for heading in table.rows().flat_map(in_row).unique() {
        match words::indicator(heading).filter(|ours| !known.contains_key(ours)) {
            Some(ours) => drop(known.insert(ours, heading)),
            None => unknown.push(heading),
        }
    }
    let unknown = unknown.iter().take(20).map(|heading| format!("`{heading}`")).join(", ");
    if known.is_empty() {
        return Err(Error::new(
            format!("it holds scores of {unknown}, and it is not known whether more or less of them is better"),
            "call each as `paretolab list` does, such as hv or igd-plus",
        )
        .at(table.header.line));
    }
    let meaning = |(ours, theirs): (&&str, &&str)| {
        if ours == theirs { (*ours).to_owned() } else { format!("{theirs} as {ours}") }
    };
    input.notes.push(format!(
        "it is read as ready-made scores: {}; if they are objectives, name them with --objectives",
        known.iter().map(meaning).join(", ")
    ));
    input.notes.extend(
        (!unknown.is_empty())
            .then(|| format!("scores left out, as unknown or repeated: {unknown}")),
    );
    input.indicators = known.keys().map(|&ours| ours.into()).collect();
    Ok(known.into_values().map(String::from).collect())
}
