//! Runs that the calling program makes for a study: of its own algorithms, and on its own problems.

use std::panic::RefUnwindSafe;
use std::sync::atomic::AtomicBool;

use serde::Deserialize;
use serde_json::json;

use crate::front_rule::FrontRule;
use crate::plan::{Plan, Unit};
use crate::problem::{RunResult, StudyProblem};
use crate::shop::UserUnits;

/// The program that began a study. Both ways go as JSON, so that another process can do the work.
pub trait Host: Send + Sync + RefUnwindSafe {
    /// Makes the run that `request` describes, and gives its result or its `error`.
    /// It gives `None` soon after `interrupt` is set.
    fn run(&self, request: &str, interrupt: &AtomicBool) -> Result<Option<String>, String>;
}

impl std::fmt::Debug for dyn Host {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Host")
    }
}

#[derive(Deserialize)]
struct Failed {
    error: Option<String>,
}

fn request(plan: &Plan, unit: Unit, problem: &dyn StudyProblem) -> String {
    let variant = unit.algorithm.map(|index| &plan.algorithms[index]);
    json!({
        "instance": problem.name(),
        "shop": problem.shop().map(|_| problem.definition()),
        "objectives": plan.objectives,
        "algorithm": variant.map_or("exact", |variant| &variant.name),
        "settings": variant.map_or(&[][..], |variant| &variant.settings),
        "seed": plan.seed_of(unit),
        "seconds": plan.budget.seconds(problem),
        "evaluations": plan.budget.evaluations(),
        "keeps_everything": plan.front == FrontRule::Everything,
    })
    .to_string()
}

/// On a shop, the solutions that come back are priced again here.
pub(crate) fn hosted_run(
    host: &dyn Host,
    plan: &Plan,
    unit: Unit,
    problem: &dyn StudyProblem,
    interrupt: &AtomicBool,
) -> Result<RunResult, String> {
    let Some(answer) = host.run(&request(plan, unit, problem), interrupt)? else {
        return Ok(RunResult { interrupted: true, ..RunResult::default() });
    };
    let unreadable = |error| format!("its result cannot be read: {error}");
    if let Some(cause) = serde_json::from_str::<Failed>(&answer).map_err(unreadable)?.error {
        return Err(cause);
    }
    let mut result: RunResult = serde_json::from_str(&answer).map_err(unreadable)?;
    if let Some((instance, objectives)) = problem.shop() {
        let priced = UserUnits { instance, objectives }.priced_again(&result.front);
        result.front = priced.map_err(|error| error.cause)?;
    }
    Ok(result)
}

/// An entry of `algorithms`, such as the winner of a race, for a host that reads no TOML.
pub fn entry_as_json(entry: &str) -> String {
    let table = format!("entry = {entry}").parse::<toml::Table>().unwrap_or_default();
    json!(table.get("entry")).to_string()
}
