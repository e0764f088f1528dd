//! Guards on the quality of `auto`: one for each of its searches, on a generated instance that
//! reaches that search. Budgets count evaluations, so the results are the same on every machine.
//!
//! Each limit lies between the present result and the result with the search broken or switched
//! off, with room for a change in the random stream. `scripts/ablation.py --guards` shows the guards
//! fail. Tighten a limit when its search improves.

use std::ops::ControlFlow;

use paretolab_algorithms::{Budget, OrderFunction, Registry, Task};
use paretolab_problems::Objective::{self, *};
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::{Choice, DueFactor, Instance, ProblemKind, Random, Shop};

/// Checks the mean cost over six seeds.
#[track_caller]
fn assert_mean_below(limit: f64, cost: impl Fn(u64) -> f64) {
    let costs = [1, 2, 3, 4, 5, 6].map(cost);
    let mean = costs.iter().sum::<f64>() / costs.len() as f64;
    assert!(mean <= limit, "the mean of {costs:?} is {mean:.1}, above the limit of {limit}");
}

/// The cost of a front is its least weighted sum, which for one objective is its value.
#[track_caller]
fn guard(instance: Instance, weighted: &[(Objective, f64)], evaluations: u64, limit: f64) {
    let (objectives, weights): (Vec<_>, Vec<_>) = weighted.iter().copied().unzip();
    let task = Task::new(instance, &objectives).unwrap();
    let auto = Registry::default().method("auto", &[]).unwrap();
    let sum = |values: &[i64]| values.iter().zip(&weights).map(|(&v, w)| v as f64 * w).sum();
    assert_mean_below(limit, |seed| {
        let outcome = auto.run(&task, Budget::evaluations(evaluations), seed).unwrap();
        outcome.front.iter().map(|member| sum(member.0)).fold(f64::INFINITY, f64::min)
    });
}

fn single_machine(jobs: usize, families: usize) -> Instance {
    generate::single_machine(jobs, families, 0.8, SetupClass::Large, 1).unwrap()
}

fn flow_shop(jobs: usize, machines: usize) -> Instance {
    generate::flow_shop(jobs, machines, 1).unwrap()
}

fn no_wait(jobs: usize) -> Instance {
    flow_shop(jobs, 10).into_kind(ProblemKind::NoWaitFlowShop).unwrap()
}

fn job_shop(jobs: usize, machines: usize, flexibility: usize) -> Instance {
    generate::job_shop(jobs, machines, machines, flexibility, 1).unwrap()
}

/// A shop of identical machines in each stage, with times from 1 to 99. With `is_shuffled`, each job
/// visits the stages in an order of its own.
fn staged_shop(
    jobs: usize,
    stages: usize,
    machines_per_stage: usize,
    is_shuffled: bool,
) -> Instance {
    let mut random = Random::new(1);
    let route = |_| {
        let mut order = Vec::from_iter(0..stages);
        if is_shuffled {
            random.shuffle(&mut order);
        }
        let operation = |stage: usize| {
            let time = 1 + random.below(99) as i64;
            let machines = stage * machines_per_stage..(stage + 1) * machines_per_stage;
            machines.map(|machine| Choice { machine, time }).collect()
        };
        order.into_iter().map(operation).collect()
    };
    let operations = (0..jobs).map(route).collect();
    Instance::numbered("stages", Shop::JobShop { operations }).unwrap()
}

fn due(instance: Instance, factor: f64) -> Instance {
    instance.with_due_factor(DueFactor::Fixed(factor)).unwrap()
}

fn with(features: &[Feature], families: usize, instance: Instance) -> Instance {
    generate::with_features(&instance, features, families, SetupClass::Large, 1).unwrap()
}

fn plant(jobs: usize) -> Instance {
    with(&[Feature::Setups, Feature::Releases, Feature::Waits], 6, due(job_shop(jobs, 5, 2), 2.0))
}

#[test]
fn dynasearch() {
    guard(single_machine(100, 1), &[(WeightedTardiness, 1.0)], 1_000_000, 417_000.0);
}

#[test]
fn batch_moves() {
    guard(single_machine(100, 8), &[(WeightedTardiness, 1.0)], 500_000, 3_510_000.0);
}

#[test]
fn tour() {
    guard(no_wait(150), &[(Makespan, 1.0)], 50_000, 11_650.0);
}

#[test]
fn neighbour_lists() {
    guard(no_wait(100), &[(Makespan, 30.0), (TotalFlowTime, 1.0)], 500_000, 652_500.0);
}

#[test]
fn makespan_beam() {
    guard(flow_shop(100, 20), &[(Makespan, 1.0)], 1_000_000, 6_380.0);
}

#[test]
fn sum_beam() {
    guard(flow_shop(100, 10), &[(TotalFlowTime, 1.0)], 200_000, 298_000.0);
}

#[test]
fn learnt_weights() {
    guard(due(flow_shop(100, 10), 5.0), &[(TotalTardiness, 1.0)], 3_000_000, 73_900.0);
}

#[test]
fn window_beams() {
    guard(flow_shop(80, 10), &[(Makespan, 150.0), (TotalFlowTime, 1.0)], 5_000_000, 891_500.0);
}

#[test]
fn iterated_greedy() {
    guard(
        due(flow_shop(25, 20), 2.0),
        &[(Makespan, 1.0), (WeightedTardiness, 0.0)],
        500_000,
        2_525.0,
    );
}

#[test]
fn shifted_annealing() {
    guard(due(flow_shop(100, 10), 3.0), &[(WeightedTardiness, 1.0)], 200_000, 156_000.0);
}

#[test]
fn tabu_search() {
    guard(staged_shop(20, 15, 1, true), &[(Makespan, 1.0)], 200_000, 1_405.0);
}

#[test]
fn tabu_search_with_a_choice_of_machines() {
    guard(staged_shop(20, 10, 2, true), &[(Makespan, 1.0)], 100_000, 768.0);
}

#[test]
fn workload_tabu_search() {
    let weighted = [(Makespan, 1.0), (TotalWorkload, 0.1), (MaxWorkload, 1.0)];
    guard(job_shop(30, 10, 5), &weighted, 200_000, 584.0);
}

#[test]
fn stages() {
    guard(staged_shop(60, 8, 3, false), &[(Makespan, 1.0)], 80_000, 1_355.0);
}

#[test]
fn job_shop_annealing() {
    guard(due(staged_shop(12, 12, 1, true), 1.3), &[(WeightedTardiness, 1.0)], 20_000, 2_000.0);
}

#[test]
fn job_shop_dispatching() {
    guard(due(job_shop(60, 5, 2), 2.0), &[(WeightedTardiness, 1.0)], 300, 11_300.0);
}

#[test]
fn constraint_solver() {
    let task = Task::new(due(job_shop(5, 4, 2), 1.2), &[Makespan, TotalTardiness]).unwrap();
    let auto = Registry::default().method("auto", &[]).unwrap();
    assert!(auto.run(&task, Budget::evaluations(200_000), 1).unwrap().proven_optimal);
}

#[test]
fn real_shop_dispatching() {
    guard(plant(60), &[(WeightedTardiness, 1.0)], 300, 58_000.0);
}

#[test]
fn real_shop_annealing() {
    guard(plant(30), &[(WeightedTardiness, 1.0)], 30_000, 17_200.0);
}

#[test]
fn real_flow_shop_annealing() {
    let instance = with(&[Feature::Setups, Feature::Releases], 40, due(flow_shop(40, 5), 4.0));
    guard(instance, &[(WeightedTardiness, 1.0)], 20_000, 105_000.0);
}

#[test]
fn ruin_and_recreate() {
    let machines = generate::job_shop(60, 6, 1, 6, 1).unwrap();
    guard(with(&[Feature::Setups], 30, machines), &[(Makespan, 1.0)], 500_000, 810.0);
}

#[test]
fn block_insertion() {
    guard(with(&[Feature::Setups], 50, flow_shop(50, 5)), &[(Makespan, 1.0)], 30_000, 9_380.0);
}

/// Checks that at 10,000 evaluations `auto` finds a lower weighted sum than `nsga2` and `pils1` do.
#[track_caller]
fn guard_small_budget(instance: Instance, weighted: [(Objective, f64); 2]) {
    let task = Task::new(instance, &weighted.map(|pair| pair.0)).unwrap();
    let sum = |values: &[i64]| values.iter().zip(weighted).map(|(&v, w)| v as f64 * w.1).sum();
    let cost = |name: &str, seed: u64| {
        let method = Registry::default().method(name, &[]).unwrap();
        let outcome = method.run(&task, Budget::evaluations(10_000), seed).unwrap();
        outcome.front.iter().map(|member| sum(member.0)).fold(f64::INFINITY, f64::min)
    };
    for baseline in ["nsga2", "pils1"] {
        let limit = (1..=6).map(|seed| cost(baseline, seed)).sum::<f64>() / 6.0;
        assert_mean_below(limit, |seed| cost("auto", seed));
    }
}

#[test]
fn small_budget_on_a_flow_shop() {
    guard_small_budget(flow_shop(50, 10), [(Makespan, 30.0), (TotalFlowTime, 1.0)]);
}

#[test]
fn small_budget_on_a_job_shop() {
    guard_small_budget(job_shop(20, 6, 3), [(Makespan, 10.0), (TotalFlowTime, 1.0)]);
}

#[test]
fn small_budget_on_a_large_flexible_job_shop() {
    guard_small_budget(job_shop(60, 6, 3), [(Makespan, 3.0), (TotalWorkload, 1.0)]);
}

/// The total work is at least the sum of the least times, and the makespan at least a sixth of that.
#[test]
fn machine_prices() {
    let shop = job_shop(100, 6, 3);
    let Shop::JobShop { operations } = shop.shop() else { unreachable!() };
    let least = |choices: &Vec<Choice>| choices.iter().map(|choice| choice.time).min().unwrap();
    let work = operations.iter().flatten().map(least).sum::<i64>() as f64;
    guard(shop.clone(), &[(Makespan, 0.0), (TotalWorkload, 1.0)], 1_000, 1.005 * work);
    guard(shop, &[(Makespan, 1.0), (TotalWorkload, 0.0)], 1_000, 1.08 * work / 6.0);
}

/// An order of 12 jobs has few neighbours, so random moves often lead to one that was tried.
#[test]
fn a_small_budget_seldom_prices_an_order_twice() {
    let shop = flow_shop(12, 10);
    let mut distinct = std::collections::HashSet::new();
    let mut price = |orders: &[Vec<u32>], rows: &mut [f64]| {
        for (order, row) in orders.iter().zip(rows.chunks_mut(2)) {
            let values = shop.values(&[Makespan, TotalFlowTime], &order.clone().into()).unwrap();
            row.copy_from_slice(&[values[0] as f64, values[1] as f64]);
            distinct.insert(order.clone());
        }
        ControlFlow::Continue(())
    };
    let function = OrderFunction::new(12, 2, &mut price).unwrap();
    let auto = Registry::default().method("auto", &[]).unwrap();
    auto.run_on_function(function, Budget::evaluations(3_000), 1).unwrap();
    assert!(distinct.len() > 2_400, "{}", distinct.len());
}

/// The shortest tour through points on a line goes out and back, so its length here is 2 × 39.
#[test]
fn annealing_of_a_users_function() {
    const POINTS: usize = 40;
    let position = |point: u32| f64::from(point * 17 % POINTS as u32);
    let mut price = |orders: &[Vec<u32>], lengths: &mut [f64]| {
        for (order, length) in orders.iter().zip(lengths) {
            let legs = order.iter().zip(order.iter().cycle().skip(1));
            *length = legs.map(|(&from, &to)| (position(from) - position(to)).abs()).sum();
        }
        ControlFlow::Continue(())
    };
    let function = OrderFunction::new(POINTS, 1, &mut price).unwrap();
    let auto = Registry::default().method("auto", &[]).unwrap();
    let front = auto.run_on_function(function, Budget::evaluations(10_000), 1).unwrap();
    assert!(front.members[0].0[0] <= 1.1 * 78.0, "{:?}", front.members);
}

#[test]
fn memetic_tardiness() {
    guard(due(job_shop(15, 8, 1), 1.5), &[(TotalTardiness, 1.0)], 300_000, 570.0);
}

#[test]
fn memetic_tardiness_with_choices() {
    guard(due(job_shop(20, 6, 3), 1.2), &[(TotalTardiness, 1.0)], 300_000, 940.0);
}

#[test]
fn workers() {
    let shop = with(&[Feature::People], 1, job_shop(15, 8, 2));
    guard(shop, &[(Makespan, 1.0)], 300_000, 192.0);
}
