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
    let names = |what: &str, (number, name): (usize, &String)| {
        format!("{what} {number}: {}", printable(name))
    };
    comments.extend(
        (1..).zip(instance.jobs().iter().map(|job| &job.name)).map(|job| names("Job", job)),
    );
    comments.extend((1..).zip(instance.machines()).map(|machine| names("Machine", machine)));
    Ok(writer.finish(&comments, &variable(objective)))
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
