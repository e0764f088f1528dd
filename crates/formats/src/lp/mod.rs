//! A shop as a mixed-integer model in an LP file, in the user's units.

mod disjunctions;
mod positions;
mod writer;

use itertools::Itertools;
use paretolab_problems::{Instance, Objective, Shop};

use self::writer::{Term, Writer};
use crate::Error;
use crate::output::printable;

/// About 200 MB of text.
const MOST_TERMS: usize = 10_000_000;
/// CPLEX, Gurobi and GLPK by default take a value this near to 0 or 1 as whole.
const USUAL_INTEGRALITY_TOLERANCE: f64 = 1e-5;

/// An LP file, and what its user should know before solving it.
#[doc(hidden)]
pub struct Model {
    pub text: String,
    pub warning: Option<String>,
}

/// The end of a job, or of whichever job has a position.
struct Completion {
    end: String,
    /// It is due at `due` plus these.
    due_terms: Vec<Term>,
    due: Option<f64>,
    weight: f64,
}

impl Completion {
    fn of_job(instance: &Instance, job: usize, end: String) -> Self {
        let job = &instance.jobs()[job];
        let weight = job.weight as f64 / 10u64.pow(instance.units().weight_decimals) as f64;
        Self {
            end,
            due_terms: Vec::new(),
            due: job.due.map(|due| instance.units().time(due)),
            weight,
        }
    }

    /// Makes a term at least its lateness.
    fn bound_lateness(&self, writer: &mut Writer, term: Term) {
        if let Some(due) = self.due {
            writer.constrain(
                [term, (-1.0, self.end.clone())].into_iter().chain(self.due_terms.clone()),
                ">=",
                -due,
            );
        }
    }
}

/// No operation of an earliest schedule ends later.
fn horizon(instance: &Instance) -> i64 {
    let operations = (0..instance.jobs().len()).flat_map(|job| instance.route(job));
    operations.filter_map(|choices| choices.iter().map(|choice| choice.time).max()).sum()
}

fn variable(objective: Objective) -> String {
    objective.name().replace('-', "_")
}

/// The model that minimises one objective, with the others at most their limits.
pub fn write(
    instance: &Instance,
    objective: Objective,
    limits: &[(Objective, f64)],
) -> Result<String, Error> {
    model(instance, objective, limits).map(|model| model.text)
}

/// As [`write()`], with the warning that the file has among its comments.
#[doc(hidden)]
pub fn model(
    instance: &Instance,
    objective: Objective,
    limits: &[(Objective, f64)],
) -> Result<Model, Error> {
    let objectives =
        [objective].into_iter().chain(limits.iter().map(|limit| limit.0)).unique().collect_vec();
    instance.check_objectives(&objectives)?;
    check(instance, &objectives, limits)?;
    let mut writer = Writer::default();
    let (legend, (completions, loads)) = match instance.shop() {
        Shop::FlowShop { times, no_wait: false } => (
            positions::LEGEND,
            (positions::write(&mut writer, instance, times, &objectives), Vec::new()),
        ),
        Shop::JobShop { operations } => {
            (disjunctions::LEGEND, disjunctions::write(&mut writer, instance, operations))
        }
        _ => return Err(cannot_model(format!("a {}", instance.kind()))),
    };
    for &objective in &objectives {
        measure(&mut writer, instance, objective, &completions, &loads)?;
    }
    for &(objective, limit) in limits {
        writer.constrain([(1.0, variable(objective))], "<=", limit);
    }
    let mut comments = vec![
        format!("{}, from paretolab {}", printable(instance.name()), env!("CARGO_PKG_VERSION")),
        legend.into(),
    ];
    comments.push(
        "An objective's variable is an upper bound on it, and exact only where it is minimised."
            .into(),
    );
    let warning = tolerance_warning(instance, writer.big_m);
    comments.extend(warning.iter().map(|warning| format!("Warning: {warning}.")));
    let names = |what: &str, (number, name): (usize, &String)| {
        format!("{what} {number}: {}", printable(name))
    };
    comments.extend(
        (1..).zip(instance.jobs().iter().map(|job| &job.name)).map(|job| names("Job", job)),
    );
    comments.extend((1..).zip(instance.machines()).map(|machine| names("Machine", machine)));
    Ok(Model { text: writer.finish(&comments, &variable(objective)), warning })
}

/// The greatest common divisor of the times and due dates, by which two schedules can differ.
fn time_step(instance: &Instance) -> i64 {
    let choices = (0..instance.jobs().len()).flat_map(|job| instance.route(job));
    let times = choices.flat_map(|choices| choices.iter().map(|choice| choice.time).collect_vec());
    let divisor = |mut a: i64, mut b: i64| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a.abs()
    };
    times.chain(instance.jobs().iter().filter_map(|job| job.due)).fold(0, divisor)
}

/// A binary variable that is nearly whole loosens its row by the tolerance times its coefficient.
/// Once that reaches a step of time, a solver can accept a schedule that does not exist.
fn tolerance_warning(instance: &Instance, big_m: f64) -> Option<String> {
    let step = instance.units().time(time_step(instance));
    (step > 0.0 && big_m * USUAL_INTEGRALITY_TOLERANCE >= step).then(|| {
        // A tenth of a step at most, since a row has up to three such variables.
        let digits = (10.0 * big_m / step).log10().ceil();
        format!(
            "the model has a coefficient of {big_m} beside times in steps of {step}, so a solver may report an optimum that no schedule has; set its integrality tolerance to 1e-{digits} or less, or round the times to a larger unit, and check the solution with `paretolab evaluate`"
        )
    })
}

fn cannot_model(what: String) -> Error {
    Error::new(
        format!("there is no model for {what}"),
        "export a plain flow shop or flexible job shop, or use `paretolab solve`",
    )
}

fn check(
    instance: &Instance,
    objectives: &[Objective],
    limits: &[(Objective, f64)],
) -> Result<(), Error> {
    if !instance.features().is_empty() {
        return Err(cannot_model(format!(
            "a shop with {}",
            instance.features().names().join(", ")
        )));
    }
    if let Some((objective, limit)) = limits.iter().find(|limit| !limit.1.is_finite()) {
        return Err(Error::new(
            format!("the limit on {objective} cannot be {limit}"),
            "use a number",
        ));
    }
    let terms = match instance.shop() {
        Shop::JobShop { operations } => {
            let queues = operations.iter().flatten().flatten().counts_by(|choice| choice.machine);
            queues.values().map(|count| 5 * count * count).sum()
        }
        _ => instance
            .jobs()
            .len()
            .pow(2)
            .saturating_mul(2 * instance.machines().len() + objectives.len()),
    };
    if terms > MOST_TERMS {
        return Err(Error::new(
            format!("the model would pass the limit of {MOST_TERMS} terms"),
            "export a smaller shop",
        ));
    }
    Ok(())
}

/// Makes an objective's variable at least its value.
fn measure(
    writer: &mut Writer,
    instance: &Instance,
    objective: Objective,
    completions: &[Completion],
    loads: &[Vec<Term>],
) -> Result<(), Error> {
    use Objective::*;
    let own = variable(objective);
    let weight = |completion: &Completion| {
        if matches!(objective, WeightedFlowTime | WeightedTardiness) {
            completion.weight
        } else {
            1.0
        }
    };
    let of_each = |number: usize| format!("{own}_{}", number + 1);
    let mut sums: Vec<Vec<Term>> = vec![Vec::new()];
    match objective {
        Makespan => sums = completions.iter().map(|each| vec![(1.0, each.end.clone())]).collect(),
        TotalFlowTime | MeanFlowTime | WeightedFlowTime => {
            sums[0].extend(completions.iter().map(|each| (weight(each), each.end.clone())))
        }
        MaxTardiness => {
            completions.iter().for_each(|each| each.bound_lateness(writer, (1.0, own.clone())))
        }
        TotalTardiness | WeightedTardiness => {
            for (number, each) in completions.iter().enumerate() {
                each.bound_lateness(writer, (1.0, of_each(number)));
                sums[0].push((weight(each), of_each(number)));
            }
        }
        TardyJobs => {
            let earliest = instance.jobs().iter().filter_map(|job| job.due).fold(0, i64::min);
            let latest = instance.units().time(horizon(instance) - earliest);
            for (number, each) in completions.iter().enumerate() {
                let is_late = writer.binary(of_each(number));
                each.bound_lateness(writer, (latest, is_late.clone()));
                sums[0].push((1.0, is_late));
            }
        }
        TotalWorkload => sums[0] = loads.concat(),
        MaxWorkload => sums = loads.to_vec(),
        _ => return Err(cannot_model(format!("the objective {objective}"))),
    }
    let factor = if objective == MeanFlowTime { completions.len() as f64 } else { 1.0 };
    for sum in sums {
        writer.constrain(
            [(factor, own.clone())]
                .into_iter()
                .chain(sum.into_iter().map(|term| (-term.0, term.1))),
            ">=",
            0.0,
        );
    }
    Ok(())
}
