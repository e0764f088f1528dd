//! Fast pricing beside plain evaluation, as ratios from alternating rounds of one run.
//!
//! The plain side is a tight loop written for the one pair of objectives, under the same search
//! and archive. Both sides must leave the same front.

use std::time::Duration;

use paretolab_algorithms::methods::Pils1;
use paretolab_algorithms::{Algorithm, Budget, Outcome, Search};
use paretolab_problems::generate::{self, SetupClass};
use paretolab_problems::{Instance, Model, OrderProblem, ProblemKind, Shop, Timeline, taillard};

const ROUNDS: usize = 7;

#[derive(Clone)]
struct Plain<F> {
    jobs: usize,
    rule_orders: Vec<Vec<u32>>,
    price: F,
}

impl<F: FnMut(&[u32]) -> [i64; 2]> OrderProblem for Plain<F> {
    fn jobs(&self) -> usize {
        self.jobs
    }

    fn objectives(&self) -> usize {
        2
    }

    fn rule_orders(&self) -> Vec<Vec<u32>> {
        self.rule_orders.clone()
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        values.copy_from_slice(&(self.price)(order));
    }
}

fn single_machine(instance: &Instance) -> impl FnMut(&[u32]) -> [i64; 2] + Clone {
    let Shop::SingleMachine { family_of, processing, setups, families } = instance.shop() else {
        unreachable!()
    };
    let (setups, width) = (setups.concat(), families.len());
    let jobs: Vec<_> = instance
        .jobs()
        .iter()
        .zip(family_of)
        .zip(processing)
        .map(|((job, &family), &time)| (family, time, job.due.unwrap(), job.weight))
        .collect();
    move |order| {
        let (mut previous, mut end, mut tardiness) = (jobs[order[0] as usize].0, 0, 0);
        for &job in order {
            let (family, time, due, weight) = jobs[job as usize];
            end += setups[previous * width + family] + time;
            tardiness += weight * (end - due).max(0);
            previous = family;
        }
        [end, tardiness]
    }
}

fn flow_shop(instance: &Instance) -> impl FnMut(&[u32]) -> [i64; 2] + Clone {
    let Shop::FlowShop { times, .. } = instance.shop().clone() else { unreachable!() };
    let mut free = vec![0; times[0].len()];
    move |order| {
        free.fill(0);
        let (mut end, mut flow_time) = (0, 0);
        for &job in order {
            end = 0;
            for (free, time) in free.iter_mut().zip(&times[job as usize]) {
                end = end.max(*free) + time;
                *free = end;
            }
            flow_time += end;
        }
        [end, flow_time]
    }
}

/// With the delays tabulated, as anyone would: O(n) an order.
fn no_wait(model: &Timeline) -> impl FnMut(&[u32]) -> [i64; 2] + Clone + use<> {
    let jobs = model.jobs();
    let before = (0..jobs).map(Some).chain([None]);
    let steps: Vec<i64> =
        before.flat_map(|before| (0..jobs).map(move |job| model.step(before, job))).collect();
    move |order| {
        let (mut before, mut end, mut flow_time) = (jobs, 0, 0);
        for &job in order {
            end += steps[before * jobs + job as usize];
            flow_time += end;
            before = job as usize;
        }
        [end, flow_time]
    }
}

/// Scans one neighbourhood of each order, or with `None` runs `pils1` from its own start.
fn work<P: OrderProblem>(
    problem: P,
    neighbourhood: Option<usize>,
    orders: &[Vec<u32>],
    evaluations: u64,
) -> Outcome<Vec<u32>> {
    let mut search = Search::new(problem, Budget::evaluations(evaluations), 1);
    let Some(neighbourhood) = neighbourhood else {
        Pils1::run(&Pils1::ABOUT.settings(&[]).unwrap(), &mut search);
        return search.finish();
    };
    orders.iter().for_each(|order| drop(search.evaluate(order)));
    for order in orders.iter().cycle() {
        if !search.keep_going() {
            break;
        }
        search.offer_neighbours(order, neighbourhood);
    }
    search.finish()
}

fn compare<P: OrderProblem + Clone>(
    title: &str,
    fast: P,
    price: impl FnMut(&[u32]) -> [i64; 2] + Clone,
    evaluations: u64,
) {
    let plain = Plain { jobs: fast.jobs(), rule_orders: fast.rule_orders(), price };
    // Scans start from a searched front, as nearly all scans of a run do.
    let orders: Vec<_> = work(fast.clone(), None, &[], evaluations)
        .front
        .iter()
        .map(|(_, order)| order.clone())
        .collect();
    for (name, neighbourhood, evaluations) in [
        ("insertion scan", Some(0), evaluations / 4),
        ("swap scan", Some(1), evaluations / 4),
        ("pils1 run", None, evaluations),
    ] {
        let mut rounds: Vec<(Duration, Duration)> = (0..ROUNDS)
            .map(|_| {
                let (slow, quick) = (
                    work(plain.clone(), neighbourhood, &orders, evaluations),
                    work(fast.clone(), neighbourhood, &orders, evaluations),
                );
                assert_eq!(slow.front, quick.front);
                (slow.cpu_time, quick.cpu_time)
            })
            .collect();
        rounds.sort_by(|a, b| a.0.div_duration_f64(a.1).total_cmp(&b.0.div_duration_f64(b.1)));
        let (slow, quick) = rounds[ROUNDS / 2];
        let each = |time: Duration| time.as_nanos() as f64 / evaluations as f64;
        println!(
            "| {title} | {name} | {:.0} | {:.1} | {:.1}× |",
            each(slow),
            each(quick),
            slow.div_duration_f64(quick)
        );
    }
}

/// What one move of an insertion scan costs, from a searched front.
fn nanoseconds_a_move(instance: &Instance) -> f64 {
    fn time<P: OrderProblem + Clone>(model: P) -> f64 {
        let moves = (model.jobs() as u64).pow(2).max(200_000);
        let orders: Vec<_> = work(model.clone(), None, &[], 4 * moves)
            .front
            .iter()
            .map(|(_, order)| order.clone())
            .collect();
        let rounds = (0..3).map(|_| work(model.clone(), Some(0), &orders, moves).cpu_time);
        rounds.min().unwrap().as_nanos() as f64 / moves as f64
    }
    match Model::new(instance, &instance.default_objectives()).unwrap() {
        Model::Timeline(model) => time(model),
        Model::FlowShop(model) => time(model),
        _ => unreachable!(),
    }
}

fn growth() {
    println!("\n| Model | Jobs | A move, ns | At ten times the jobs |\n| --- | --: | --: | --: |");
    for (kind, jobs) in [
        (ProblemKind::SingleMachine, 100),
        (ProblemKind::FlowShop, 50),
        (ProblemKind::NoWaitFlowShop, 50),
    ] {
        let instance = |jobs| match kind {
            ProblemKind::SingleMachine => {
                generate::single_machine(jobs, 4, 0.5, SetupClass::Medium, 1)
            }
            _ => generate::flow_shop(jobs, 20, 1).and_then(|shop| shop.into_kind(kind)),
        };
        let [usual, large] =
            [jobs, 10 * jobs].map(|jobs| nanoseconds_a_move(&instance(jobs).unwrap()));
        println!("| {kind} | {jobs} | {usual:.1} | {large:.1} |");
    }
}

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let machine = |jobs, families, range, class| {
        generate::single_machine(jobs, families, range, class, 1).unwrap()
    };
    let shop = |number, kind| taillard::instance(number).unwrap().into_kind(kind).unwrap();
    let cases = [
        (machine(100, 4, 0.5, SetupClass::Medium), 2_000_000),
        (machine(100, 5, 1.5, SetupClass::Large), 2_000_000),
        (machine(100, 2, 2.5, SetupClass::Small), 2_000_000),
        (shop(51, ProblemKind::FlowShop), 500_000),
        (shop(81, ProblemKind::NoWaitFlowShop), 2_000_000),
    ];
    println!("| Instance | Work | Plain, ns | Fast, ns | Ratio |\n| --- | --- | --: | --: | --: |");
    for (instance, evaluations) in cases {
        let title = format!("{} {}", instance.kind(), instance.name());
        match (Model::new(&instance, &instance.default_objectives()).unwrap(), instance.kind()) {
            _ if !title.contains(&filter) => {}
            (Model::Timeline(model), ProblemKind::SingleMachine) => {
                compare(&title, model, single_machine(&instance), evaluations)
            }
            (Model::Timeline(model), _) => {
                compare(&title, model.clone(), no_wait(&model), evaluations)
            }
            (Model::FlowShop(model), _) => {
                compare(&title, model, flow_shop(&instance), evaluations)
            }
            _ => unreachable!(),
        }
    }
    if "growth".contains(&filter) {
        growth();
    }
}
