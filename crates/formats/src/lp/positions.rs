//! A flow shop with jobs assigned to positions (Wilson 1989).

use paretolab_problems::{Instance, Objective};

use super::Completion;
use super::writer::{Term, Writer};

pub(super) const LEGEND: &str =
    "x_J_K is 1 if job J has position K. end_K_M is when position K ends on machine M.";

fn is_at(job: usize, position: usize) -> String {
    format!("x_{}_{}", job + 1, position + 1)
}

fn end(position: usize, machine: usize) -> String {
    format!("end_{}_{}", position + 1, machine + 1)
}

/// Returns what the objectives are measured on: the positions, or the jobs where weights need them.
pub(super) fn write(
    writer: &mut Writer,
    instance: &Instance,
    times: &[Vec<i64>],
    objectives: &[Objective],
) -> Vec<Completion> {
    let jobs = times.len();
    let last = instance.machines().len() - 1;
    let time = |time: i64| instance.units().time(time);
    for one in 0..jobs {
        let places: Vec<Term> =
            (0..jobs).map(|position| (1.0, writer.binary(is_at(one, position)))).collect();
        writer.constrain(places, "=", 1.0);
        writer.constrain((0..jobs).map(|job| (1.0, is_at(job, one))), "=", 1.0);
    }
    for (position, machine) in itertools::iproduct!(0..jobs, 0..=last) {
        let on_machine = position.checked_sub(1).map(|before| end(before, machine));
        let in_job = machine.checked_sub(1).map(|before| end(position, before));
        let mut earlier: Vec<Option<Term>> =
            on_machine.into_iter().chain(in_job).map(|name| Some((-1.0, name))).collect();
        earlier.resize(earlier.len().max(1), None);
        for earlier in earlier {
            let work = (0..jobs).map(|job| (-time(times[job][machine]), is_at(job, position)));
            writer.constrain(
                [(1.0, end(position, machine))].into_iter().chain(earlier).chain(work),
                ">=",
                0.0,
            );
        }
    }
    let horizon = super::horizon(instance);
    let is_weighted = |objective: &Objective| {
        matches!(objective, Objective::WeightedFlowTime | Objective::WeightedTardiness)
    };
    if !objectives.iter().any(is_weighted) {
        let due =
            |job: usize| time(instance.jobs()[job].due.map_or(horizon, |due| due.min(horizon)));
        let completion = |position: usize| Completion {
            end: end(position, last),
            due_terms: (0..jobs).map(|job| (due(job), is_at(job, position))).collect(),
            due: Some(0.0),
            weight: 1.0,
        };
        return (0..jobs).map(completion).collect();
    }
    let job_end = |job: usize| format!("job_end_{}", job + 1);
    for (job, position) in itertools::iproduct!(0..jobs, 0..jobs) {
        let terms = [
            (1.0, job_end(job)),
            (-1.0, end(position, last)),
            (-time(horizon), is_at(job, position)),
        ];
        writer.constrain(terms, ">=", -time(horizon));
    }
    (0..jobs).map(|job| Completion::of_job(instance, job, job_end(job))).collect()
}
