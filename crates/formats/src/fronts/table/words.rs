//! What the headings of result tables mean. Each is written as a plain word: lower case, no punctuation.

use crate::input::header::plain_word;

/// What a column is for, as far as its heading tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Instance,
    Algorithm,
    /// A setting that tells variants of an algorithm apart.
    Setting,
    Run,
    Sequence,
    /// What `solve` writes beside a front.
    Beside,
    /// A counter or an id.
    Counter,
    /// A decision variable, or what a tool keeps about a trial.
    Variable,
    Constraint,
    /// A total of broken constraints, which is positive where a solution is infeasible.
    Violation,
    /// Whether a trial ended well.
    State,
    /// What a run took, unless it differs within runs.
    Duration,
    /// `f1`, `obj_2`, `values_0`.
    Objective,
    Unknown,
}

const INSTANCE: &[&str] = &["instance", "instancename", "instanceid", "problem", "problemname"];
const ALGORITHM: &[&str] = &["algorithm", "algorithmname", "algo", "alg", "method", "solver"];
const RUN: &[&str] =
    &["run", "runid", "runno", "runnumber", "trial", "replication", "repetition", "set", "seed"];
const BESIDE: &[&str] = &["option", "recommended"];

/// Where a table has several words of one role, the first here names its groups.
#[rustfmt::skip]
const WORDS: &[(Role, &[&str])] = &[
    (Role::Instance, INSTANCE),
    (Role::Instance, &["problemid", "testproblem", "dataset", "benchmark", "function", "scenario"]),
    (Role::Algorithm, ALGORITHM),
    (Role::Algorithm, &["optimizer", "optimiser", "sampler", "heuristic", "approach"]),
    (Role::Setting, &["variant", "config", "configuration", "popsize", "populationsize", "mutationrate", "crossoverrate"]),
    (Role::Run, RUN),
    (Role::Run, &["rep", "repeat", "replicate", "runindex", "runidx", "executionid", "randomseed", "randomstate", "fold"]),
    (Role::Sequence, &["sequence"]),
    (Role::Beside, BESIDE),
    (Role::Counter, &[
        "index", "idx", "id", "number", "no", "nr", "row", "rowid", "rownames", "level0", "generation", "gen", "ngen",
        "iteration", "iter", "epoch", "step", "evaluation", "evaluations", "eval", "evals", "neval", "nevals", "nfe", "fes",
        "solution", "solutionid", "sol", "point", "individual", "rank", "crowding", "crowdingdistance", "trialnumber",
        "trialindex", "trialid", "timestamp",
    ]),
    (Role::Violation, &["cv", "constraintviolation", "systemattrsconstraints"]),
    (Role::State, &["state", "status", "trialstatus", "feasible", "isfeasible"]),
    (Role::Duration, &["time", "runtime", "cputime", "cpuseconds", "seconds", "elapsed", "elapsedtime", "walltime", "duration"]),
];

/// Words that a number follows, as in `x1`.
#[rustfmt::skip]
const NUMBERED: &[(Role, &[&str])] = &[
    (Role::Objective, &["f", "obj", "objs", "objective", "objectives", "fitness"]),
    (Role::Variable, &["x", "var", "vars", "variable", "variables", "dv", "gene", "param"]),
    (Role::Constraint, &["g", "con", "constr", "constraint", "constraints"]),
];

/// How Optuna's and pandas's headings begin.
#[rustfmt::skip]
const BEGINNINGS: &[(Role, &[&str])] = &[
    (Role::Objective, &["values_"]),
    (Role::Variable, &["params_", "param_", "user_attrs_", "system_attrs_", "intermediate_values_", "datetime_"]),
    (Role::Counter, &["unnamed:", "..."]),
];

/// The states of a trial that gave no point.
pub(super) const FAILED: &[&str] =
    &["fail", "failed", "pruned", "running", "waiting", "abandoned", "crashed", "error"];

/// Words of a title, which no column is called.
#[rustfmt::skip]
pub(super) const PROSE: &[&str] = &[
    "the", "of", "for", "by", "from", "with", "and", "on", "my", "our", "first", "second", "third", "last", "final",
    "best", "new", "pareto", "front", "fronts", "result", "results", "points", "solutions", "values", "data", "output",
    "reference", "approximation", "nondominated", "population", "archive", "generated",
];

/// Other tools' names for our indicators. jMetal's `EP` is additive, and its `NHV` is a gap.
#[rustfmt::skip]
const INDICATORS: &[(&str, &[&str])] = &[
    ("hv", &["hv", "hypervolume"]),
    ("hv-gap", &["hvgap", "nhv", "normalizedhypervolume"]),
    ("d1", &["d1", "igd", "invertedgenerationaldistance"]),
    ("igd-plus", &["igdplus"]),
    ("gd", &["gd", "generationaldistance"]),
    ("epsilon-add", &["epsilonadd", "ep", "epsilonplus", "epsplus", "additiveepsilon", "additiveepsilonindicator"]),
    ("epsilon", &["epsilon"]),
    ("dmax", &["dmax"]),
    ("cardinality", &["cardinality"]),
    ("spread", &["spread", "gspread", "generalizedspread"]),
    ("r2", &["r2"]),
    ("gap", &["gap"]),
];

/// Indicators whose names an objective may well have too.
pub(super) const ALSO_OBJECTIVES: &[&str] =
    &["d1", "ep", "epsilon", "dmax", "cardinality", "spread", "r2", "gap"];

pub(super) fn indicator(heading: &str) -> Option<&'static str> {
    let word = plain_word(&heading.replace('+', "plus"));
    INDICATORS.iter().find(|entry| entry.1.contains(&&*word)).map(|entry| entry.0)
}

/// A word that marks a header, and whose column `--objectives` does not count.
pub(super) fn is_key(word: &str) -> bool {
    [INSTANCE, ALGORITHM, RUN, BESIDE, &["sequence"]].iter().any(|words| words.contains(&word))
}

/// A word's place among all, for choosing between two of one role.
pub(super) fn precedence(word: &str) -> Option<usize> {
    WORDS.iter().flat_map(|entry| entry.1).position(|&known| known == word)
}

pub(super) fn role(heading: &str) -> Role {
    let find = |table: &[(Role, &[&str])], matches: &dyn Fn(&str) -> bool| {
        table.iter().find(|entry| entry.1.iter().any(|known| matches(known))).map(|entry| entry.0)
    };
    let lower = heading.to_lowercase().replace([' ', '-'], "_");
    let word = plain_word(heading);
    let letters: String = lower.chars().filter(|c| c.is_alphanumeric()).collect();
    let stem = letters.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_id = ["_id", ".id", "_index", "_idx"].iter().any(|end| lower.ends_with(end));
    find(WORDS, &|known| known == word)
        .or_else(|| find(BEGINNINGS, &|known| lower.starts_with(known)))
        .or_else(|| find(NUMBERED, &|known| known == stem && stem != letters))
        .or(word.ends_with("gainpercent").then_some(Role::Beside))
        .or((heading.is_empty() || heading == "#" || is_id).then_some(Role::Counter))
        .unwrap_or(Role::Unknown)
}
