//! Values from the literature, or small enough to work out on paper.

use std::collections::HashSet;

use paretolab_problems::generate::{self, SetupClass};
use paretolab_problems::*;

fn order(jobs: &[u32]) -> Sequence {
    jobs.iter().map(|job| job - 1).collect::<Vec<_>>().into()
}

/// The example of Rego and others.
fn five_jobs() -> Instance {
    let jobs = [(22, 15), (16, 37), (4, 12), (8, 21), (13, 18)]
        .into_iter()
        .zip(1..)
        .map(|((due, weight), name)| Job::new(format!("{name}"), Some(due), weight));
    let shop = Shop::SingleMachine {
        families: vec!["A".into(), "B".into()],
        family_of: vec![1, 0, 1, 1, 0],
        processing: vec![2, 4, 6, 1, 3],
        setups: vec![vec![0, 3], vec![1, 0]],
    };
    Instance::new("five-jobs", jobs.collect(), vec!["1".into()], shop, Units::default()).unwrap()
}

#[test]
fn every_objective_on_five_jobs() {
    // The jobs end at 6, 7, 11, 15 and 20, and only the first is late, by 2.
    let (instance, objectives) = (five_jobs(), &Objective::ALL[..8]);
    let values = instance.values(objectives, &order(&[3, 4, 5, 2, 1])).unwrap();
    let shown: Vec<f64> = objectives
        .iter()
        .zip(values)
        .map(|(&objective, value)| instance.user_value(objective, value))
        .collect();
    assert_eq!(shown, [20.0, 59.0, 11.8, 1272.0, 2.0, 24.0, 2.0, 1.0]);
}

#[test]
fn taillard_instances_regenerate() {
    let first = taillard::instance(1).unwrap();
    let Shop::FlowShop { times, .. } = first.shop() else { unreachable!() };
    assert_eq!(
        (first.name(), &times[0], &times[19]),
        ("ta001", &vec![54, 79, 16, 66, 58], &vec![94, 77, 40, 31, 28])
    );
    assert_eq!(taillard::best_known(&first.renamed("mine"), Objective::Makespan), Some(1278));
    assert_eq!(
        taillard::best_known(&generate::flow_shop(20, 5, 1).unwrap(), Objective::Makespan),
        None
    );
    assert!(taillard::instance(0).is_err() && taillard::instance(121).is_err());
}

#[test]
fn no_wait_flow_time_of_gomes() {
    let instance = taillard::instance(1).unwrap().into_kind(ProblemKind::NoWaitFlowShop).unwrap();
    let sequence = order(&[3, 17, 9, 15, 14, 8, 16, 13, 1, 2, 6, 10, 7, 20, 12, 11, 19, 4, 5, 18]);
    assert_eq!(instance.values(&[Objective::TotalFlowTime], &sequence).unwrap(), [15674]);
    let slots = instance.schedule(&sequence).unwrap();
    assert!(
        slots.windows(2).all(|pair| pair[0].job != pair[1].job || pair[0].end == pair[1].start)
    );
}

#[test]
fn neighbourhoods_have_their_published_sizes() {
    let instance = five_jobs();
    let Ok(Model::Timeline(model)) = Model::new(&instance, &[Objective::Makespan]) else {
        unreachable!()
    };
    let origin = vec![0, 1, 2, 3, 4];
    for (neighbourhood, size) in [(0, 16), (1, 10)] {
        let neighbour =
            |change: Move| (0..5).map(|position| change.source(position)).collect::<Vec<_>>();
        assert_eq!(model.moves(&origin, neighbourhood).count(), size);
        assert_eq!(
            model.moves(&origin, neighbourhood).map(neighbour).collect::<HashSet<_>>().len(),
            size
        );
    }
}

#[test]
fn overtaking_changes_one_pair_on_one_machine() {
    let instance = generate::job_shop(6, 4, 5, 2, 3).unwrap();
    let Ok(Model::JobShop(model)) = Model::new(&instance, &[Objective::Makespan]) else {
        unreachable!()
    };
    let queues = |solution: &JobShopSolution| {
        let mut slots = instance.schedule(&solution.clone().into()).unwrap();
        slots.sort_by_key(|slot| slot.machine);
        slots.iter().map(|slot| (slot.machine, slot.job, slot.operation)).collect::<Vec<_>>()
    };
    let origin = model.random_solution(&mut Random::new(1));
    assert!(model.moves(&origin, 0).count() > 10);
    for change in model.moves(&origin, 0) {
        let mut neighbour = origin.clone();
        JobShop::apply(&mut neighbour, change);
        let (mut expected, found) = (queues(&origin), queues(&neighbour));
        let first = expected.iter().zip(&found).position(|(a, b)| a != b).unwrap();
        expected.swap(first, first + 1);
        assert_eq!(found, expected);
    }
}

#[test]
fn generator_keeps_its_ranges() {
    let instance = generate::single_machine(300, 5, 0.5, SetupClass::Medium, 7).unwrap();
    let Shop::SingleMachine { family_of, processing, setups, .. } = instance.shop() else {
        unreachable!()
    };
    let total: i64 = processing.iter().sum();
    assert!(processing.iter().all(|time| (1..=99).contains(time)));
    assert!(
        instance.jobs().iter().all(
            |job| (0..=total / 2).contains(&job.due.unwrap()) && (1..=99).contains(&job.weight)
        )
    );
    assert_eq!(setups.iter().flatten().filter(|setup| (51..=100).contains(*setup)).count(), 20);
    assert_eq!(family_of.iter().collect::<HashSet<_>>().len(), 5);
}

#[test]
fn impossible_requests_are_refused() {
    let flow_shop = |time| {
        Instance::numbered("x", Shop::FlowShop { times: vec![vec![time; 2]; 2], no_wait: false })
    };
    assert!(flow_shop(-1).unwrap_err().cause.contains("negative"));
    assert!(flow_shop(i64::MAX).unwrap_err().cause.contains("overflow"));
    assert!(
        flow_shop(1)
            .unwrap()
            .check_objectives(&[Objective::TotalTardiness])
            .unwrap_err()
            .cause
            .contains("due dates")
    );
    assert!(
        five_jobs().schedule(&order(&[1, 2, 3, 4])).unwrap_err().cause.contains("`5` is missing")
    );
}
