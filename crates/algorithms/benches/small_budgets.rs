//! The hypervolume ratio of `auto` and of the best baseline, at 10,000 and 100,000 evaluations.
//! Budgets count evaluations, so the figures are the same on every machine.
//!
//! Arguments: the generator's seed, the number of run seeds, and a part of the names of the cases
//! to take. The manual reports on generator seed 11, so tune on others.

use std::error::Error;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use paretolab_algorithms::{Budget, OrderFunction, Registry, Task};
use paretolab_archive::Points;
use paretolab_indicators::hypervolume;
use paretolab_problems::Objective::{MachineCost, Makespan, TotalTardiness};
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::{DueFactor, Instance, Model, Problem};

type Fallible<T> = Result<T, Box<dyn Error>>;

const BUDGETS: [u64; 2] = [10_000, 100_000];
/// The hypervolume's reference point, where the pooled front spans 0 to 1.
const CORNER: [f64; 2] = [1.1; 2];
/// A baseline counts as ahead if its mean ratio is higher by more than this.
const MARGIN: f64 = 0.02;

struct Case {
    name: String,
    task: Task,
    /// Whether the methods see only a function that prices orders.
    is_function: bool,
}

fn cases(seed: u64) -> Fallible<Vec<Case>> {
    let mut cases = Vec::new();
    for jobs in [20, 50, 100] {
        let flow = generate::flow_shop(jobs, 10, seed)?;
        let single = generate::single_machine(jobs, 4, 1.0, SetupClass::Medium, seed)?;
        let job = generate::job_shop(jobs, 6, 4, 3, seed)?;
        let features = [Feature::Speeds, Feature::Rates];
        let speeds = generate::with_features(&job, &features, 1, SetupClass::Medium, seed)?;
        let due = |shop: &Instance| shop.clone().with_due_factor(DueFactor::Fixed(2.0));
        let late = Some(vec![Makespan, TotalTardiness]);
        let shops = [
            ("flow shop, default", flow.clone(), None, 100),
            ("flow shop, tardiness", due(&flow)?, late.clone(), 100),
            ("single machine", single, None, 100),
            ("job shop, default", job.clone(), None, 100),
            ("job shop, tardiness", due(&job)?, late, 50),
            ("speeds", speeds, Some(vec![Makespan, MachineCost]), 20),
            ("function", flow, None, 50),
        ];
        for (name, shop, objectives, _) in shops.into_iter().filter(|shop| jobs <= shop.3) {
            let objectives = objectives.unwrap_or_else(|| shop.default_objectives());
            cases.push(Case {
                name: format!("{name}, {jobs:3} jobs"),
                task: Task::new(shop, &objectives)?,
                is_function: name == "function",
            });
        }
    }
    cases.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(cases)
}

/// It is `None` if the method does not take this case.
fn front(case: &Case, method: &str, evaluations: u64, seed: u64) -> Option<Points> {
    let method = Registry::default().method(method, &[]).ok()?;
    let budget = Budget::evaluations(evaluations);
    let real = |values: &[i64]| values.iter().map(|&value| value as f64).collect_vec();
    if !case.is_function {
        let front = method.run(&case.task, budget, seed).ok()?.front;
        return Some(Points::from_rows(2, front.iter().map(|member| real(member.0))));
    }
    let shop = case.task.instance();
    let Ok(Model::FlowShop(mut model)) = Model::new(shop, case.task.objectives()) else {
        return None;
    };
    let mut price = |orders: &[Vec<u32>], rows: &mut [f64]| {
        for (order, row) in orders.iter().zip(rows.chunks_mut(2)) {
            let mut values = [0; 2];
            model.evaluate(order, &mut values);
            row.copy_from_slice(&real(&values));
        }
        ControlFlow::Continue(())
    };
    let function = OrderFunction::new(shop.jobs().len(), 2, &mut price).ok()?;
    let front = method.run_on_function(function, budget, seed).ok()?;
    Some(Points::from_rows(2, front.members.iter().map(|member| &member.0)))
}

/// The mean ratio of each method that takes the case, to the pooled front of all their runs.
fn ratios(case: &Case, evaluations: u64, seeds: u64) -> Vec<(&'static str, f64)> {
    let runs = |name| (1..=seeds).map(|seed| front(case, name, evaluations, seed)).collect();
    let methods: Vec<(_, Vec<Points>)> = (Registry::default().iter())
        .filter(|about| about.name != "exact")
        .filter_map(|about| Some(about.name).zip(runs(about.name)))
        .collect();
    let all = methods.iter().flat_map(|method| &method.1).flat_map(Points::iter);
    let pooled = Points::from_rows(2, all).non_dominated();
    let spans = [0, 1].map(|axis| {
        let values = pooled.iter().map(|point| point[axis]);
        values.minmax().into_option().expect("no front is empty")
    });
    let scaled = |axis: usize, value: f64| {
        let (low, high) = spans[axis];
        (value - low) / (high - low).max(1.0)
    };
    let volume = |front: &Points| hypervolume(&front.map(scaled), &CORNER);
    let mean = |fronts: &[Points]| fronts.iter().map(volume).sum::<f64>() / seeds as f64;
    methods.iter().map(|(name, fronts)| (*name, mean(fronts) / volume(&pooled))).collect()
}

fn main() -> Fallible<()> {
    let mut arguments = std::env::args().skip(1).filter(|word| word != "--bench");
    let generator_seed = arguments.next().map_or(Ok(11), |word| word.parse())?;
    let seeds = arguments.next().map_or(Ok(3), |word| word.parse())?;
    let wanted = arguments.next().unwrap_or_default();
    let mut cases = cases(generator_seed)?;
    cases.retain(|case| case.name.contains(&wanted));
    let mut behind = 0;
    for (case, evaluations) in iproduct!(&cases, BUDGETS) {
        let (own, others): (Vec<_>, Vec<_>) =
            ratios(case, evaluations, seeds).into_iter().partition(|it| it.0 == "auto");
        let own = own.first().ok_or("auto did not run")?.1;
        let (name, best) =
            others.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).ok_or("no baseline ran")?;
        let is_behind = best > own + MARGIN;
        behind += usize::from(is_behind);
        let mark = if is_behind { "  ahead" } else { "" };
        println!("{:32}{evaluations:7}  auto {own:.3}  {name} {best:.3}{mark}", case.name);
    }
    println!("A baseline is ahead in {behind} of {}.", cases.len() * BUDGETS.len());
    Ok(())
}
