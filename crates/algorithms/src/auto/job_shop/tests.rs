//! The constraint solver alone, with no local search to find its points for it.

use itertools::Itertools;
use paretolab_archive::Archive;
use paretolab_problems::{Choice, Instance, Job, Model, Objective, Random, Sequence, Shop, Units};

use super::Constraints;
use crate::{Budget, Search, Task};

/// Times of 0, weights of 0, and jobs that are overdue or have no due date are all among them.
fn random_shop(routes: &[usize], random: &mut Random) -> Instance {
    let operation = |random: &mut Random| {
        let (first, count) = (random.below(3), 1 + random.below(2));
        (first..first + count)
            .map(|machine| Choice { machine: machine % 3, time: random.below(9) as i64 })
            .collect()
    };
    let operations =
        routes.iter().map(|&length| (0..length).map(|_| operation(random)).collect()).collect();
    let job = |index: usize| {
        let due = (index == 0 || random.chance(0.8)).then(|| random.below(16) as i64 - 2);
        Job::new(index.to_string(), due, random.below(4) as i64)
    };
    let (jobs, machines) =
        ((0..routes.len()).map(job).collect(), ["a", "b", "c"].map(Into::into).into());
    Instance::new("shop", jobs, machines, Shop::JobShop { operations }, Units::default()).unwrap()
}

fn every_sequence(routes: &[Vec<Vec<Choice>>]) -> Vec<Sequence> {
    let mut all = vec![(Vec::new(), Vec::new())];
    for _ in routes.iter().flatten() {
        let grow = |((jobs, machines), job): (&(Vec<u32>, Vec<u32>), u32)| {
            let choices =
                routes[job as usize].get(jobs.iter().filter(|&&done| done == job).count());
            let longer = |choice: &Choice| {
                ([jobs, &[job][..]].concat(), [machines, &[choice.machine as u32][..]].concat())
            };
            choices.into_iter().flatten().map(longer).collect_vec()
        };
        all = all.iter().cartesian_product(0..routes.len() as u32).flat_map(grow).collect();
    }
    all.into_iter().map(|(jobs, machines)| Sequence::of_operations(jobs, machines)).collect()
}

fn proven_front(instance: &Instance, objectives: &[Objective], seed: u64) -> Archive<()> {
    let task = Task::new(instance.clone(), objectives).unwrap();
    let (Model::JobShop(model), Shop::JobShop { operations }) = (&task.model, instance.shop())
    else {
        unreachable!()
    };
    let mut search = Search::new(model.clone(), Budget::evaluations(10_000_000), seed);
    let mut constraints = Constraints::new(&task, operations);
    while search.keep_going() {
        let start = search.random_solution();
        constraints.explore(&mut search, start, 20_000);
    }
    let outcome = search.finish();
    assert!(outcome.proven_optimal);
    outcome.front.map(drop)
}

#[test]
fn the_proven_front_is_that_of_enumeration_for_every_objective() {
    let mut random = Random::new(1);
    for seed in 0..60 {
        let instance = random_shop([&[3, 2, 2][..], &[2, 2, 1, 1]][seed % 2], &mut random);
        let Shop::JobShop { operations } = instance.shop() else { unreachable!() };
        let (sequences, mut objectives) = (every_sequence(operations), Objective::ALL.to_vec());
        random.shuffle(&mut objectives);
        for objectives in [&objectives[..1], &objectives[1..3], &objectives[3..6]] {
            let mut all = Archive::new(objectives.len());
            sequences.iter().for_each(|sequence| {
                _ = all.offer(&instance.values(objectives, sequence).unwrap(), ())
            });
            let sorted = |front: &Archive<()>| {
                front.iter().map(|member| member.0.to_vec()).sorted().collect_vec()
            };
            assert_eq!(
                sorted(&proven_front(&instance, objectives, seed as u64)),
                sorted(&all),
                "{objectives:?}"
            );
        }
    }
}

/// These take thousands of dead ends, and so restarts and forgetting.
#[test]
fn proofs_of_a_larger_shop_agree_whatever_the_seed() {
    let instance = random_shop(&[3; 7], &mut Random::new(2));
    let front =
        |seed| proven_front(&instance, &[Objective::Makespan, Objective::TotalFlowTime], seed);
    assert_eq!(front(1), front(2));
}
