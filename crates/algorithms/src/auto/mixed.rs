//! `auto` for a user's problem that has choices or reals, or jobs that repeat.

use paretolab_problems::Problem;

use super::Auto;
use crate::function::MixedModel;
use crate::methods::{Moead, Nsga2};
use crate::{Algorithm, Search, Settings, Value};

/// With fewer evaluations than this for each entry of a solution, annealing cannot set all choices
/// one by one, and crossover opens the search. With more, it would only narrow the search too soon.
const FEW_EVALUATIONS_PER_ENTRY: u64 = 500;
/// That opening's share of the budget, and its settings.
const OPENING_SHARE: f64 = 0.55;
const OPENING: [(&str, Value); 2] =
    [("population", Value::Number(30.0)), ("neighbours", Value::Number(10.0))];

pub(super) fn run(settings: &Settings, search: &mut Search<MixedModel>) {
    if search.has_only_reals() {
        return Nsga2::run(&Settings::defaults(Nsga2::ABOUT.parameters), search);
    }
    let few = FEW_EVALUATIONS_PER_ENTRY * search.problem.job_count() as u64;
    let is_short = search.ledger.meter.evaluation_limit().is_some_and(|budget| budget < few);
    let has_choices = search.parts.is_some_and(|[_, choices, _]| choices > 0);
    if is_short && has_choices && search.problem.objective_count() > 1 {
        let opening = Moead::ABOUT.settings(&OPENING).expect("these are within their ranges");
        Moead::run_until(&opening, search, Some(OPENING_SHARE));
    }
    Auto::run(settings, search);
}
