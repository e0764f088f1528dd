//! What the headings of result tables mean. Each is written as a plain word: lower case, no punctuation.

use crate::input::header::plain_word;

/// What a column is for, as far as its heading or the user tells.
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
    /// How far a run had come: a generation, or a count of evaluations.
    Step,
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
    ScoreUp,
    ScoreDown,
    Ignored,
    Unknown,
}

/// The roles that `--column` takes: each with its name, and what it says of a column.
pub(super) const STATED: &[(Role, &str, &str)] = &[
    (Role::Instance, "instance", "it tells instances apart"),
    (Role::Algorithm, "algorithm", "it tells algorithms or their settings apart"),
    (Role::Run, "run", "it tells runs apart"),
    (Role::Step, "step", "it says how far a run had come, and the last counts"),
    (Role::Objective, "objective", "it is an objective, minimised unless --maximize names it"),
    (Role::Violation, "violation", "it is above 0 where a solution is infeasible"),
    (Role::ScoreUp, "score-up", "it is a run's score, and more is better"),
    (Role::ScoreDown, "score-down", "it is a run's score, and less is better"),
    (Role::Ignored, "ignore", "it does not matter"),
];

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
    (Role::Step, GENERATIONS),
    (Role::Step, EVALUATIONS),
    (Role::Step, &["iteration", "iterations", "iter", "step", "checkpoint"]),
    (Role::Counter, &[
        "index", "idx", "id", "number", "no", "nr", "row", "rowid", "rownames", "level0", "solution", "solutionid", "sol",
        "point", "individual", "rank", "crowding", "crowdingdistance", "trialnumber", "trialindex", "trialid", "timestamp",
    ]),
    (Role::Violation, &["cv", "systemattrsconstraints", "infeasibility"]),
    (Role::State, &["state", "status", "trialstatus", "feasible", "isfeasible", "infeasible", "isinfeasible"]),
    (Role::Constraint, &["g", "constraint", "constraints"]),
    (Role::Duration, DURATIONS),
];

pub(super) const GENERATIONS: &[&str] = &["generation", "generations", "gen", "ngen", "epoch"];
const EVALUATIONS: &[&str] =
    &["evaluation", "evaluations", "eval", "evals", "neval", "nevals", "nfe", "fes", "fevals"];

#[rustfmt::skip]
const DURATIONS: &[&str] = &[
    "time", "duration", "runtime", "cputime", "cpuseconds", "cpu", "seconds", "secs", "elapsed", "elapsedtime", "walltime",
    "executiontime", "exectime", "runningtime", "computationtime", "solvetime",
];
/// What may be said of a duration, as in `mean_time_ms`.
const ABOUT_DURATIONS: &[&str] =
    &["mean", "avg", "average", "median", "s", "sec", "ms", "in", "seconds"];
/// Durations that are as often an objective.
pub(super) const ALSO_OBJECTIVES: &[&str] = &["time", "duration"];

/// What papers call the measures of an instance.
#[rustfmt::skip]
pub(super) const SIZES: &[&str] = &[
    "n", "m", "d", "size", "problemsize", "instancesize", "jobs", "njobs", "numjobs", "machines", "nmachines",
    "nummachines", "stages", "factories", "dim", "dims", "dimension", "dimensions", "nvar", "nvars", "nobj", "nobjs",
    "objectives", "nobjectives", "numobjectives", "variables", "nvariables",
];

/// Parts of headings that name something to minimise.
#[rustfmt::skip]
const OBJECTIVES: &[&str] = &[
    "makespan", "cmax", "tardiness", "twt", "tt", "tmax", "lmax", "lateness", "earliness", "flowtime", "flow", "tft", "tct",
    "twct", "completion", "energy", "tec", "cost", "costs", "emission", "emissions", "carbon", "workload", "idle", "distance",
    "tardy", "objective", "obj", "loss", "error", "risk",
];
/// Parts of headings that name something of which more is usually better.
#[rustfmt::skip]
const GAINS: &[&str] = &[
    "purity", "accuracy", "acc", "profit", "revenue", "reward", "throughput", "coverage", "utilization", "utilisation",
    "efficiency", "precision", "recall", "auc", "success", "onvg", "nps", "nds",
];
/// Parts of headings that name a statistic over a population or over runs.
const STATISTICS: &[&str] = &["avg", "mean", "std", "min", "max", "median"];
/// How the names of well-known algorithms begin, and those that are too short for that.
const ALGORITHM_BEGINNINGS: &[&str] =
    &["nsga", "moea", "spea", "smsemoa", "ibea", "mopso", "smpso", "rvea"];
const SHORT_ALGORITHMS: &[&str] =
    &["ga", "sa", "ig", "ts", "pso", "aco", "ils", "vns", "neh", "de"];

/// Words that a number follows, as in `x1`.
#[rustfmt::skip]
const NUMBERED: &[(Role, &[&str])] = &[
    (Role::Objective, &["f", "obj", "objs", "objective", "objectives", "fitness"]),
    (Role::Variable, &["x", "var", "vars", "variable", "variables", "dv", "gene", "param"]),
    (Role::Violation, &["cv"]),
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

/// The words of a heading, in lower case: `meanHV_2` gives `mean`, `hv` and `2`.
pub(super) fn tokens(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for c in heading.chars() {
        if !c.is_alphanumeric() || (c.is_uppercase() && before.is_lowercase()) {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase().filter(|c| c.is_alphanumeric()));
        before = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn holds(heading: &str, words: &[&str]) -> bool {
    words.contains(&&*plain_word(heading))
        || tokens(heading).iter().any(|own| words.contains(&&**own))
}

/// Whether a heading names an objective, or is a mere coordinate such as `x`, `V1` or `0`.
pub(super) fn names_objective(heading: &str) -> bool {
    let word = plain_word(heading);
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    ["", "x", "y", "z", "rawy"].contains(&stem)
        || (stem == "v" && word != stem)
        || holds(heading, OBJECTIVES)
}

pub(super) fn names_gain(heading: &str) -> bool {
    holds(heading, GAINS)
}

pub(super) fn names_duration(heading: &str) -> bool {
    holds(heading, DURATIONS)
}

pub(super) fn is_statistic(word: &str) -> bool {
    STATISTICS.contains(&word)
}

pub(super) fn names_algorithm(word: &str) -> bool {
    SHORT_ALGORITHMS.contains(&word) || ALGORITHM_BEGINNINGS.iter().any(|own| word.contains(own))
}

/// Whether a heading is a total of broken constraints, such as `overall_constraint_violation`.
fn is_violation(heading: &str) -> bool {
    const BESIDE: &[&str] =
        &["total", "overall", "sum", "max", "constraint", "constraints", "constr", "con", "degree"];
    let words = tokens(heading);
    let is_violation = |word: &String| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('s');
        ["violation", "viol", "cv", "constraintviolation"].contains(&stem)
    };
    let is_beside = |word: &String| BESIDE.contains(&&**word) || word.parse::<u32>().is_ok();
    words.iter().any(is_violation) && words.iter().all(|word| is_violation(word) || is_beside(word))
}

/// Whether a heading is a duration with a unit or a statistic, such as `mean_time_ms`.
fn is_duration(heading: &str) -> bool {
    let rest = tokens(heading).into_iter().filter(|word| !ABOUT_DURATIONS.contains(&&**word));
    DURATIONS.contains(&&*rest.collect::<String>())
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
        .or(is_violation(heading).then_some(Role::Violation))
        .or(is_duration(heading).then_some(Role::Duration))
        .or(word.ends_with("gainpercent").then_some(Role::Beside))
        .or((heading.is_empty() || heading == "#" || is_id).then_some(Role::Counter))
        .unwrap_or(Role::Unknown)
}
