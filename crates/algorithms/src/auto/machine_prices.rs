//! First schedules for a flexible job shop, when evaluations are too few to set each operation's
//! machine by a move of its own.
//!
//! Each operation takes the machine on which its time costs least. With equal prices that gives the
//! least total work. The prices of busy machines then rise step by step, which trades total work for
//! an even load. Each step dispatches one schedule, and counts as one evaluation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use paretolab_problems::{Choice, JobShop, Random, Sequence};

use crate::Search;

/// Evaluations of the budget for each schedule that is dispatched.
const EVALUATIONS_PER_SCHEDULE: u64 = 50;
/// Number of steps after which the prices start again from equal ones.
const STEPS: u64 = 50;
/// A step multiplies a machine's price by its load over the mean load, to this power.
const PRICE_RESPONSE: f64 = 0.07;
/// Largest random share that is added to a cost or a priority, so that schedules differ.
const NOISE: f64 = 0.1;

pub(super) fn offer_schedules(
    search: &mut Search<JobShop>,
    routes: &[Vec<Vec<Choice>>],
    machines: usize,
    budget: u64,
) {
    if routes.iter().flatten().all(|choices| choices.len() == 1) {
        return;
    }
    let mut prices = vec![1.0; machines];
    for step in 0..budget / EVALUATIONS_PER_SCHEDULE {
        if step % STEPS == 0 {
            prices.fill(1.0);
        }
        let random = &mut search.random;
        let mut loads = vec![0.0; machines];
        let mut cheapest = |choices: &Vec<Choice>| {
            let priced = choices.iter().map(|&choice| {
                let noise = 1.0 + NOISE * random.unit();
                (choice.time as f64 * prices[choice.machine] * noise, choice)
            });
            let choice = priced.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
            loads[choice.machine] += choice.time as f64;
            Some(choice)
        };
        let chosen: Vec<Vec<_>> =
            routes.iter().map(|route| route.iter().filter_map(&mut cheapest).collect()).collect();
        let solution = search.problem.solution(&dispatch(&chosen, machines, random));
        if solution.and_then(|solution| search.evaluate(&solution)).is_none() {
            return;
        }
        let mean = loads.iter().sum::<f64>() / machines as f64;
        for (price, load) in prices.iter_mut().zip(loads) {
            *price *= libm::pow((load + 1.0) / (mean + 1.0), PRICE_RESPONSE);
        }
    }
}

/// A free machine takes the waiting job that has the most work left after this operation.
fn dispatch(routes: &[Vec<Choice>], machines: usize, random: &mut Random) -> Sequence {
    let mut work_left: Vec<i64> =
        routes.iter().map(|route| route.iter().map(|choice| choice.time).sum()).collect();
    let mut queues = vec![BinaryHeap::new(); machines];
    let mut is_busy = vec![false; machines];
    // Each event is a time, a job, and the number of its operations that are done by then.
    let mut events: BinaryHeap<_> = (0..routes.len()).map(|job| Reverse((0, job, 0))).collect();
    let mut woken = Vec::new();
    let mut steps = Vec::new();
    while let Some(Reverse((now, job, done))) = events.pop() {
        if let Some(last) = routes[job][..done].last() {
            is_busy[last.machine] = false;
            woken.push(last.machine);
        }
        if let Some(next) = routes[job].get(done) {
            work_left[job] -= next.time;
            let priority = work_left[job] as f64 * (1.0 + NOISE * random.unit());
            queues[next.machine].push((priority as i64, job, done));
            woken.push(next.machine);
        }
        if events.peek().is_some_and(|Reverse(event)| event.0 == now) {
            continue;
        }
        for machine in woken.drain(..) {
            if !is_busy[machine]
                && let Some((_, job, done)) = queues[machine].pop()
            {
                is_busy[machine] = true;
                events.push(Reverse((now + routes[job][done].time, job, done + 1)));
                steps.push((job as u32, machine as u32));
            }
        }
    }
    let (jobs, machines) = steps.into_iter().unzip();
    Sequence::of_operations(jobs, machines)
}
