//! Every algorithm on every model, against plain evaluation and enumeration.

mod crews;

use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;
use paretolab_algorithms::{Budget, OrderFunction, Registry, Task};
use paretolab_archive::{Archive, Points};
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::{DueFactor, Instance, Objective, ProblemKind};

fn shops(jobs: usize, seed: u64) -> [Instance; 4] {
    let dated = |instance: Instance| instance.with_due_factor(DueFactor::Fixed(1.6)).unwrap();
    let flow = dated(generate::flow_shop(jobs, 3, seed).unwrap());
    [
        generate::single_machine(jobs, jobs.min(3), 0.8, SetupClass::Medium, seed).unwrap(),
        flow.clone().into_kind(ProblemKind::NoWaitFlowShop).unwrap(),
        flow,
        dated(generate::job_shop(jobs, 3, 3, 2, seed).unwrap()),
    ]
}

fn objective_sets() -> [&'static [Objective]; 4] {
    use Objective::*;
    [
        &[Makespan],
        &[Makespan, WeightedTardiness],
        &[TardyJobs, WeightedFlowTime],
        &[TotalFlowTime, MaxTardiness, TotalTardiness],
    ]
}

#[test]
fn fronts_are_true_to_their_sequences_repeatable_and_within_budget() {
    let registry = Registry::default();
    for (instance, objectives) in
        [1, 2, 14].into_iter().flat_map(|jobs| shops(jobs, 1)).cartesian_product(objective_sets())
    {
        let task = Task::new(instance.clone(), objectives).unwrap();
        let methods = registry.iter().map(|about| registry.method(about.name, &[]).unwrap());
        for (method, budget) in methods
            .filter(|method| method.check(&instance, objectives).is_ok())
            .cartesian_product([1, 9000])
        {
            let [outcome, again] =
                [(); 2].map(|()| method.run(&task, Budget::evaluations(budget), 7).unwrap());
            assert!(
                !outcome.front.is_empty()
                    && outcome.evaluations <= budget
                    && outcome.front == again.front,
                "{}",
                method.name()
            );
            for (values, sequence) in outcome.front.iter() {
                assert_eq!(
                    instance.values(objectives, sequence).unwrap(),
                    values,
                    "{}",
                    method.name()
                );
            }
        }
    }
}

/// The shop with each feature that its kind can have, and with all of those together.
fn with_each_feature(plain: &Instance) -> Vec<Instance> {
    let with = |features: &[Feature]| {
        generate::with_features(plain, features, 3, SetupClass::Medium, 1).ok()
    };
    let possible = Feature::all().filter(|&feature| with(&[feature]).is_some()).collect_vec();
    let sets = possible.chunks(1).chain([&possible[..]]);
    sets.map(|features| with(features).unwrap()).collect()
}

#[test]
fn every_registered_method_runs_on_every_kind_of_shop_with_every_feature() {
    let registry = Registry::default();
    let plain_shops = shops(12, 3);
    assert!(
        ProblemKind::ALL.iter().all(|&kind| plain_shops.iter().any(|shop| shop.kind() == kind))
    );
    let all_shops = plain_shops.iter().flat_map(with_each_feature).collect_vec();
    let features = all_shops.iter().flat_map(|shop| shop.features().names());
    assert_eq!(features.unique().count(), Feature::all().count());
    for (about, instance) in
        itertools::iproduct!(registry.iter(), all_shops.iter().chain(&plain_shops))
    {
        let mut objectives = instance.default_objectives();
        objectives.truncate(if about.one_objective { 1 } else { 2 });
        let task = Task::new(instance.clone(), &objectives).unwrap();
        let case = format!(
            "{} on a {} with {:?}",
            about.name,
            instance.kind(),
            instance.features().names()
        );
        let method = registry.method(about.name, &[]).unwrap();
        if let Err(refusal) = method.check(instance, &objectives) {
            // Only a proof may decline a feature, and only a job shop may be declined as a whole.
            let plain_job_shop = &plain_shops[3];
            let needs_job_order = instance.kind() == plain_job_shop.kind()
                && method.check(plain_job_shop, &[Objective::Makespan]).is_err();
            let is_unprovable = about.name == "exact" && !instance.features().is_empty();
            assert!(needs_job_order || is_unprovable, "{case}: {refusal}");
            continue;
        }
        let outcome = method.run(&task, Budget::evaluations(3000), 1).expect(&case);
        assert!(!outcome.front.is_empty(), "{case}");
        for (values, sequence) in outcome.front.iter() {
            assert_eq!(instance.values(&objectives, sequence).unwrap(), values, "{case}");
        }
    }
}

#[test]
fn every_method_for_job_shops_keeps_modes_deadlines_pins_and_frozen_work() {
    let registry = Registry::default();
    let shops = crews::shops(12, 3);
    for (about, instance) in itertools::iproduct!(registry.iter(), &shops[1..]) {
        let mut objectives = instance.default_objectives();
        objectives.truncate(if about.one_objective { 1 } else { 2 });
        let case = format!("{} with {:?}", about.name, instance.features().names());
        let method = registry.method(about.name, &[]).unwrap();
        if let Err(refusal) = method.check(instance, &objectives) {
            assert!(method.check(&shops[0], &[Objective::Makespan]).is_err(), "{case}");
            let cause = instance.features().needing_job_shop().unwrap();
            assert!(about.name != "exact" || refusal.to_string().contains(cause), "{refusal}");
            continue;
        }
        let task = Task::new(instance.clone(), &objectives).unwrap();
        let outcome = method.run(&task, Budget::evaluations(3000), 1).expect(&case);
        assert_eq!(outcome.front.is_empty(), outcome.best_attempt.is_some(), "{case}");
        for (values, sequence) in outcome.front.iter() {
            assert_eq!(instance.values(&objectives, sequence).unwrap(), values, "{case}");
            assert_eq!(instance.violation(sequence).unwrap(), 0, "{case}");
        }
        if let Some((violation, sequence)) = &outcome.best_attempt {
            assert_eq!(instance.violation(sequence).unwrap(), *violation, "{case}");
            assert_ne!(about.name, "auto", "{case}");
        }
        if about.name == "auto" && objectives[1] == Objective::MovedOperations {
            assert!(outcome.front.iter().any(|(values, _)| values[1] == 0), "{case}");
        }
    }
}

#[test]
fn exact_equals_enumeration_and_claims_no_proof_when_cut_short() {
    let exact = Registry::default().method("exact", &[]).unwrap();
    for (instance, objectives) in (0..4)
        .flat_map(|seed| shops(7, seed).into_iter().take(3))
        .cartesian_product(objective_sets())
    {
        let mut all = Archive::new(objectives.len());
        (0..7).permutations(7).for_each(|order| {
            _ = all.offer(&instance.values(objectives, &order.into()).unwrap(), ())
        });
        let task = Task::new(instance, objectives).unwrap();
        let outcome = exact.run(&task, Budget::evaluations(u64::MAX), 1).unwrap();
        assert!(
            outcome.proven_optimal
                && !exact.run(&task, Budget::evaluations(5), 1).unwrap().proven_optimal
        );
        assert_eq!(outcome.front.map(drop), all);
    }
}

/// The clock is read when the flag is, so this shows the work between two readings without timing it.
#[test]
fn an_interrupt_ends_every_method_within_a_few_evaluations_of_a_large_shop() {
    let instance = generate::job_shop(20_000, 5, 5, 3, 1).unwrap();
    let task = Task::new(instance, &[Objective::Makespan]).unwrap();
    let registry = Registry::default();
    for method in registry.iter().map(|about| registry.method(about.name, &[]).unwrap()) {
        if method.check(task.instance(), task.objectives()).is_ok() {
            let budget = Budget::evaluations(u64::MAX).interrupted_by(Arc::new(true.into()));
            let outcome = method.run(&task, budget, 1).unwrap();
            assert!(outcome.interrupted && outcome.evaluations <= 3, "{}", method.name());
        }
    }
}

#[test]
fn on_a_function_each_method_keeps_its_budget_and_returns_the_functions_own_values() {
    let values_of = |order: &[u32]| {
        let sum = |shift: f64| {
            order
                .iter()
                .zip(1..)
                .map(|(&job, place)| (f64::from(job) - shift).sin() / f64::from(place))
                .sum::<f64>()
        };
        [1e-9 * sum(0.0), -1e12 * sum(1.0)]
    };
    let registry = Registry::default();
    let names = registry.iter().filter(|about| about.name != "exact");
    for (about, jobs, budget, in_batches) in
        itertools::iproduct!(names.collect_vec(), [1, 9], [1, 2, 700], [false, true])
    {
        let objectives = if about.one_objective { 1 } else { 2 };
        let mut all = Vec::new();
        let mut price = |orders: &[Vec<u32>], values: &mut [f64]| {
            assert!(in_batches || orders.len() == 1);
            for (order, values) in orders.iter().zip(values.chunks_exact_mut(objectives)) {
                assert!(order.iter().copied().sorted().eq(0..jobs as u32));
                values.copy_from_slice(&values_of(order)[..objectives]);
                all.push(values.to_vec());
            }
            ControlFlow::Continue(())
        };
        let function = OrderFunction::new(jobs, objectives, &mut price).unwrap();
        let function = if in_batches { function.in_batches() } else { function };
        let method = registry.method(about.name, &[]).unwrap();
        let front = method.run_on_function(function, Budget::evaluations(budget), 1).unwrap();
        assert!(
            all.len() as u64 == front.evaluations && front.evaluations <= budget,
            "{}",
            about.name
        );
        assert_eq!(
            Points::from_rows(objectives, front.members.iter().map(|member| &member.0)),
            Points::from_rows(objectives, all).non_dominated()
        );
        assert!(
            front
                .members
                .iter()
                .all(|(values, order)| values[..] == values_of(order)[..objectives])
        );
    }
}

#[test]
fn the_baselines_find_the_true_front_of_a_small_shop() {
    let registry = Registry::default();
    for objectives in &objective_sets()[1..] {
        let task = Task::new(shops(6, 2)[2].clone(), objectives).unwrap();
        let front = |name: &str, budget: u64| {
            registry
                .method(name, &[])
                .unwrap()
                .run(&task, Budget::evaluations(budget), 1)
                .unwrap()
                .front
                .map(drop)
        };
        for name in ["moead", "nsga3", "sms-emoa", "ibea"] {
            assert_eq!(front(name, 20_000), front("exact", u64::MAX), "{name}");
        }
    }
}
