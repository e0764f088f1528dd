//! A flexible job shop, with a choice of machine for each operation and of order for each pair that
//! may share one (Manne 1960; Özgüven, Özbakır and Yavuz 2010).

use itertools::Itertools;
use paretolab_problems::{Choice, Instance};

use super::Completion;
use super::writer::{Term, Writer};

pub(super) const LEGEND: &str = "start_J_O and end_J_O are the times of job J's operation O, and x_J_O_M is 1 if it is on machine M. y_J_O_K_P is 1 if it comes before job K's operation P.";

/// Returns the jobs' completions, and by machine the terms of its load.
pub(super) fn write(
    writer: &mut Writer,
    instance: &Instance,
    routes: &[Vec<Vec<Choice>>],
) -> (Vec<Completion>, Vec<Vec<Term>>) {
    let time = |time: i64| instance.units().time(time);
    let mut loads = vec![Vec::new(); instance.machines().len()];
    let mut queues = vec![Vec::new(); loads.len()];
    let mut completions = Vec::new();
    for (job, route) in routes.iter().enumerate() {
        let name = |step: usize| format!("{}_{}", job + 1, step + 1);
        for (step, choices) in route.iter().enumerate() {
            let own = name(step);
            let mut work = Vec::new();
            for choice in choices {
                let is_on = writer.binary(format!("x_{own}_{}", choice.machine + 1));
                loads[choice.machine].push((time(choice.time), is_on.clone()));
                queues[choice.machine].push((job, own.clone()));
                work.push((-time(choice.time), is_on));
            }
            writer.constrain(work.iter().map(|term| (1.0, term.1.clone())), "=", 1.0);
            writer.constrain(
                [(1.0, format!("end_{own}")), (-1.0, format!("start_{own}"))]
                    .into_iter()
                    .chain(work),
                "=",
                0.0,
            );
            if step > 0 {
                writer.constrain(
                    [(1.0, format!("start_{own}")), (-1.0, format!("end_{}", name(step - 1)))],
                    ">=",
                    0.0,
                );
            }
        }
        completions.push(Completion::of_job(
            instance,
            job,
            format!("end_{}", name(route.len() - 1)),
        ));
    }
    keep_apart(writer, &queues, instance);
    (completions, loads)
}

/// `queues` has, by machine, the job and the name of each operation that may run on it.
fn keep_apart(writer: &mut Writer, queues: &[Vec<(usize, String)>], instance: &Instance) {
    let horizon = super::horizon(instance);
    let horizons = |count: i64| instance.units().time(count * horizon);
    for (machine, queue) in (1..).zip(queues) {
        for ((_, a), (_, b)) in queue.iter().tuple_combinations().filter(|(a, b)| a.0 != b.0) {
            let is_first = writer.binary(format!("y_{a}_{b}"));
            // Each row binds only if both are on this machine, and in its order.
            for (earlier, later, sign, slack) in [(a, b, -1, -3), (b, a, 1, -2)] {
                let times = [
                    (1.0, format!("start_{later}")),
                    (-1.0, format!("end_{earlier}")),
                    (horizons(sign), is_first.clone()),
                ];
                let machines = [a, b].map(|own| (horizons(-1), format!("x_{own}_{machine}")));
                writer.constrain(times.into_iter().chain(machines), ">=", horizons(slack));
            }
        }
    }
}
