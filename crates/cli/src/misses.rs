//! The deadlines and pins that a sequence misses, in words and as JSON.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::formats::instances::Clock;
use crate::formats::output::Cell;
use crate::problems::{Miss, Sequence};
use crate::{Error, ErrorKind, ShopInput};

/// The misses that an error names.
const MOST_NAMED: usize = 20;

/// The largest comes first.
pub(crate) fn of(shop: &ShopInput, sequence: &Sequence) -> Result<Vec<Miss>, Error> {
    let mut misses = shop.instance().misses(&shop.instance().schedule(sequence)?);
    misses.sort_by_key(|miss| -miss.by);
    Ok(misses)
}

pub(crate) fn in_words(shop: &ShopInput, miss: &Miss) -> String {
    let instance = shop.instance();
    let units = instance.units();
    let moment = |time: Option<i64>| {
        let time = units.time(time.unwrap_or(0));
        let clock = shop.start.zip(shop.time_unit).map(|(start, unit)| Clock::new(start, unit));
        clock.map_or(time.to_string(), |clock| clock.date(time))
    };
    let job = &instance.jobs()[miss.job].name;
    let mut by = units.time(miss.by).to_string();
    by.extend(shop.time_unit.map(|unit| format!(" {unit}")));
    match miss.operation {
        None => {
            let deadline = moment(instance.deadline(miss.job));
            format!("job `{job}` misses its deadline ({deadline}) by {by}")
        }
        Some(operation) => format!(
            "step {} of job `{job}` misses its pin ({}) by {by}",
            instance.step_name(miss.job, operation),
            moment(instance.rules(miss.job, operation).pin)
        ),
    }
}

pub(crate) fn json(shop: &ShopInput, miss: &Miss) -> Value {
    let instance = shop.instance();
    json!({
        "kind": if miss.operation.is_some() { "pin" } else { "deadline" },
        "job": instance.jobs()[miss.job].name,
        "step": miss.operation.map(|operation| instance.step_name(miss.job, operation)),
        "by": Cell::from(instance.units().time(miss.by)).json(),
    })
}

/// The error of a search that found no allowed plan.
pub(crate) fn no_allowed_plan(shop: &ShopInput, best_attempt: &Sequence) -> Error {
    let misses = match of(shop, best_attempt) {
        Ok(misses) => misses,
        Err(error) => return error,
    };
    let more = misses.len().saturating_sub(MOST_NAMED);
    let lines = misses.iter().take(MOST_NAMED).map(|miss| in_words(shop, miss));
    let lines = lines.chain((more > 0).then(|| format!("and {more} more"))).join("\n    ");
    let has_frozen = shop.sequel.as_ref().is_some_and(|sequel| !sequel.frozen.is_empty());
    let cause = format!(
        "no plan was found that keeps every deadline and pin; in the best attempt\n    {lines}"
    );
    let fix = format!(
        "move them, make a deadline a due date,{} or search longer with --time",
        if has_frozen { " shorten --freeze," } else { "" }
    );
    Error { kind: ErrorKind::Limits, ..Error::input(cause, fix) }
}
