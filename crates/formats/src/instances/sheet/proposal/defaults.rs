//! What a heading adds to a role where the mapping is silent: a unit, a number of pieces, a machine.

use itertools::Itertools;

use crate::input::number::Exact;
use crate::instances::TimeUnit;
use crate::instances::dates::is_date;
use crate::instances::sheet::cells::words::{is_in, list, tokens, unit_of};
use crate::instances::sheet::cells::{Head, Heading, Layout, Word};
use crate::instances::sheet::mapping::{ANY_VALUE, Basis, ColumnMap, Role};

fn rate_unit(heading: &Heading) -> Option<TimeUnit> {
    let hourly = heading.has("hourly-rate").then_some(TimeUnit::HOURS);
    heading.tokens.iter().find_map(|word| unit_of(word)).or(hourly)
}

/// Whether a column holds nothing but ticks and the words for yes and no.
pub(super) fn holds_ticks(layout: &Layout, column: usize) -> bool {
    layout
        .cells(column)
        .all(|text| ["yes", "no"].iter().any(|list| is_in(list, &text.to_lowercase())))
}

/// The values that mean done under a heading such as `Done` or `Finished on`.
fn done_values(head: &Head, layout: &Layout) -> Option<Vec<String>> {
    if layout.is_mostly(head.index, is_date) {
        return Some(vec![ANY_VALUE.into()]);
    }
    let is_ticked = head.heading.has("finished") && holds_ticks(layout, head.index);
    is_ticked.then(|| list("yes").iter().map(|&word| word.into()).collect())
}

/// Of some machines of a flow shop, the one that a heading such as `Cut setup` names.
pub(super) fn stage_of<'a>(
    setup: &Heading,
    stages: impl Iterator<Item = &'a Head>,
) -> Option<&'a Head> {
    let words = tokens(&setup.text);
    let is_named = |stage: &&Head| {
        let runs = (1..=words.len()).flat_map(|length| words.windows(length));
        runs.into_iter().any(|run| run.concat() == stage.heading.word)
    };
    stages.filter(is_named).max_by_key(|stage| stage.heading.word.len())
}

/// Each column comes with its place in the layout's `heads`.
pub(crate) fn complete(columns: &mut [(usize, ColumnMap)], layout: &Layout) {
    let stages = columns
        .iter()
        .filter(|column| column.1.role == Role::Stage)
        .map(|column| &layout.heads[column.0])
        .collect_vec();
    for (place, column) in columns {
        let head = &layout.heads[*place];
        let heading = &head.heading;
        let pieces = heading.pieces().map(|pieces| Basis::Pieces(Exact::whole(pieces.into())));
        match column.role {
            Role::UnitTime => {
                column.per = column.per.or(pieces).or(Some(Basis::Pieces(Exact::ONE)))
            }
            Role::Stage => column.per = column.per.or(pieces),
            Role::Rate => column.unit = column.unit.or(rate_unit(heading)),
            Role::Status if column.done.is_none() => column.done = done_values(head, layout),
            Role::Setup if column.stage.is_none() => {
                column.stage =
                    stage_of(heading, stages.iter().copied()).map(|stage| stage.name.clone())
            }
            _ => {}
        }
        column.unit = column.unit.or(heading.unit.filter(|_| column.role.takes_unit()));
    }
}

/// The columns of a list of setups, if the table is one and not a matrix.
pub(crate) fn setup_list(layout: &Layout) -> Option<Vec<(usize, ColumnMap)>> {
    let first =
        |test: &dyn Fn(&Heading) -> bool| layout.heads.iter().position(|head| test(&head.heading));
    let begins_with =
        |heading: &Heading, word: &str| heading.tokens.first().is_some_and(|first| first == word);
    let is_time = |heading: &Heading| {
        heading.has("setup") || matches!(heading.kind, Word::Setup | Word::Time)
    };
    let from = first(&|heading| heading.is("from") || begins_with(heading, "from"))?;
    let to = first(&|heading| heading.is("to") || begins_with(heading, "to"))?;
    let time = (0..layout.heads.len())
        .find(|&place| ![from, to].contains(&place) && is_time(&layout.heads[place].heading))?;
    let machine = first(&|heading| heading.kind == Word::Machine || heading.is("group"));
    let roles = [(from, Role::From), (to, Role::To), (time, Role::Time)]
        .into_iter()
        .chain(machine.map(|place| (place, Role::Machine)));
    let mut columns = roles
        .map(|(place, role)| (place, ColumnMap::new(&layout.heads[place].name, role)))
        .collect_vec();
    complete(&mut columns, layout);
    Some(columns)
}
