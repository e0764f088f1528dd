//! A table with a header: columns that name the instance, algorithm and run, and objectives or scores.
//!
//! [`proposal`] decides what each column means, or asks. [`fronts`] and [`scores`] then obey it.

mod body;
mod columns;
mod descriptors;
mod find_objectives;
mod find_scores;
mod fronts;
mod groups;
mod header;
mod keys;
mod objectives;
mod outcomes;
mod proposal;
mod score_columns;
mod score_words;
mod scores;
mod stated;
mod steps;
mod summaries;
mod words;

use std::path::Path;

use self::body::Body;
use self::columns::Column;
pub(super) use self::header::{Header, find_header};
use self::keys::Keys;
use self::proposal::{Content, Proposal};
pub(super) use self::stated::check as check_stated;
use super::{Input, Options};
use crate::Error;
use crate::input::grid::Grid;

/// The `path`'s name may say which indicator a wide table holds.
pub(super) fn read(
    path: &Path,
    grid: &Grid,
    header: &Header,
    options: &Options,
) -> Result<Input, Error> {
    let table = &header.over(grid);
    table.check_shape()?;
    let mut input = Input::default();
    let mut body = Body::of(table, header.has_blocks, options.decimal);
    let mut columns = Column::all(table, &body);
    let is_our_own = stated::apply_our_layout(&mut columns);
    stated::apply(&mut columns, options)?;
    if !is_our_own {
        input.notes.extend(summaries::leave_out(&mut body, &mut columns));
    }
    let (keys, content) = propose(path, &mut body, &columns, options, &mut input.notes)
        .map_err(|error| error.at(table.header.line))?;
    match &content {
        Content::Fronts(objectives) => {
            input.roles.extend(objectives.iter().map(|own| (own.index, "objective")));
            fronts::read(&body, &columns, &keys, objectives, &mut input)?
        }
        Content::Scores(layout) => scores::read(&body, &columns, &keys, layout, &mut input)?,
    }
    input.roles.extend(keys.roles());
    input.headings.extend(columns.into_iter().map(|column| column.heading));
    Ok(input)
}

fn propose(
    path: &Path,
    body: &mut Body,
    columns: &[Column],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(Keys, Content), Error> {
    let picked = objectives::asked_for(columns, &options.objectives)?;
    let mut proposal = Proposal::new(body, columns, &picked, options, notes);
    if picked.is_empty() {
        let layout = proposal.scores(path)?;
        if layout.is_some() || proposal.has_questions() {
            return proposal.finish(layout.map(Content::Scores));
        }
    }
    let objectives = proposal.objectives(picked)?;
    objectives::check(&objectives)?;
    proposal.finish((!objectives.is_empty()).then_some(Content::Fronts(objectives)))
}
