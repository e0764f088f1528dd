//! LP files have the optimum of their shop, and keep within what solvers can read.

mod solver;

use itertools::Itertools;
use paretolab_formats::{instances, lp, sequence};
use paretolab_problems::Objective::{self, *};
use paretolab_problems::{
    Choice, Features, Instance, Job, Mode, OperationRules, Sequence, Shop, Units,
};

fn shop(text: &str) -> Instance {
    instances::parse("shop".as_ref(), text.into(), &Default::default()).unwrap().remove(0).instance
}

fn optimum(shop: &Instance, objective: Objective, limits: &[(Objective, f64)]) -> Option<f64> {
    solver::minimum(&lp::write(shop, objective, limits).unwrap())
}

/// Compares the model with the best of all `sequences`: for each objective alone, and under the
/// tightest limit on each other objective that a schedule can keep.
fn assert_optima(shop: &Instance, sequences: &[Sequence], more_objectives: &[Objective]) {
    let of_all_shops = [
        Makespan,
        TotalFlowTime,
        MeanFlowTime,
        WeightedFlowTime,
        TotalTardiness,
        WeightedTardiness,
        MaxTardiness,
        TardyJobs,
    ];
    let value = |objective, sequence: &Sequence| {
        let divisor = if objective == MeanFlowTime { shop.jobs().len() } else { 1 };
        shop.values(&[objective], sequence).unwrap()[0] as f64 / divisor as f64
    };
    let best = |objective, limits: &[(Objective, f64)]| {
        let is_within = |sequence: &&Sequence| {
            limits.iter().all(|&(limited, limit)| value(limited, sequence) <= limit)
        };
        let values = sequences.iter().filter(is_within).map(|sequence| value(objective, sequence));
        values.fold(f64::INFINITY, f64::min)
    };
    let objectives = [&of_all_shops[..], more_objectives].concat();
    let mut binding_limits = 0;
    for (&objective, &limited) in objectives.iter().cartesian_product(&objectives) {
        let limit = (limited != objective).then(|| (limited, best(limited, &[])));
        let expected = best(objective, limit.as_slice());
        let found = optimum(shop, objective, limit.as_slice());
        assert!(
            found.is_some_and(|found| (found - expected).abs() < solver::TOLERANCE),
            "{objective} within {limit:?} is {expected}, and the model gives {found:?}"
        );
        binding_limits += usize::from(expected > best(objective, &[]));
    }
    assert!(binding_limits > 0, "the shop's objectives should conflict");
}

#[test]
fn a_flow_shop_has_the_optima_of_all_its_orders() {
    let shop = shop(
        r#"{"version": 1, "problem": "flow-shop", "jobs": [
            {"id": "A", "processing": [5, 2, 1], "due": 7, "weight": 4},
            {"id": "B", "processing": [1, 6, 4], "due": 12},
            {"id": "C", "processing": [3, 1, 2], "weight": 2}]}"#,
    );
    let orders = ["A", "B", "C"].into_iter().permutations(3);
    let sequences = orders.map(|order| sequence::read(&shop, &order.join(" ")).unwrap());
    assert_optima(&shop, &sequences.collect_vec(), &[]);
}

#[test]
fn a_job_shop_has_the_optima_of_all_its_orders_and_choices() {
    let shop = shop(
        r#"{"version": 1, "problem": "flexible-job-shop", "machines": ["X", "Y"], "jobs": [
            {"id": "A", "operations": [{"X": 3, "Y": 5}, {"Y": 4}], "due": 6, "weight": 3},
            {"id": "B", "operations": [{"X": 2}, {"X": 6, "Y": 2}], "due": 4}]}"#,
    );
    let mut sequences = Vec::new();
    for order in [0, 0, 1, 1].into_iter().permutations(4).unique() {
        for (first_of_a, last_of_b) in ["A@X", "A@Y"].into_iter().cartesian_product(["B@X", "B@Y"])
        {
            let mut routes = [[first_of_a, "A@Y"].into_iter(), ["B@X", last_of_b].into_iter()];
            let text = order.iter().map(|&job: &usize| routes[job].next().unwrap()).join(" ");
            sequences.push(sequence::read(&shop, &text).unwrap());
        }
    }
    assert_optima(&shop, &sequences, &[TotalWorkload, MaxWorkload]);
}

#[test]
fn each_rule_that_has_no_model_is_declined_by_its_name() {
    /// The name, the machines of the only operation's choices, and what sets the rule.
    type Case = (&'static str, &'static [usize], fn(&mut Features, &mut OperationRules));
    let cases: [Case; 9] = [
        ("resources", &[0], |features, rules| {
            features.resources = vec!["Ann".into()];
            rules.modes[0].resources = vec![0];
        }),
        ("modes", &[0, 0], |_, _| {}),
        ("modes", &[0], |_, rules| rules.modes[0].rate = Some(2)),
        ("releases of operations", &[0], |_, rules| rules.release = 5),
        ("unbroken operations", &[0], |_, rules| rules.is_unbroken = true),
        ("pins", &[0], |_, rules| rules.pin = Some(0)),
        ("deadlines", &[0], |features, _| features.deadlines = vec![Some(9)]),
        ("frozen operations", &[0], |features, _| features.frozen = vec![0]),
        ("a previous plan", &[0], |features, _| features.previous = vec![vec![(0, 0)]]),
    ];
    for (name, machines, set) in cases {
        let (mut features, mut rules) = (Features::default(), OperationRules::default());
        rules.modes = vec![Mode::default(); machines.len()];
        set(&mut features, &mut rules);
        features.operations = vec![vec![rules]];
        let choices = machines.iter().zip(1..).map(|(&machine, time)| Choice { machine, time });
        let shop = Shop::JobShop { operations: vec![vec![choices.collect()]] };
        let (jobs, machines) = (vec![Job::new("A", None, 1)], vec!["X".into()]);
        let shop =
            Instance::with_features("shop", jobs, machines, shop, Units::default(), features);
        let message = lp::write(&shop.unwrap(), Makespan, &[]).unwrap_err().to_string();
        assert!(message.contains(&format!("no model for a shop with {name}")), "{message}");
    }
}

#[test]
fn a_model_is_in_the_users_units() {
    // A before B ends them at 2 and 4. B before A ends them at 2.5 and 3.
    let shop = shop(
        r#"{"version": 1, "problem": "flow-shop", "jobs": [
            {"id": "A", "processing": [1.5, 0.5], "due": 2.25, "weight": 0.5},
            {"id": "B", "processing": [0.5, 2], "due": 4}]}"#,
    );
    assert_eq!(optimum(&shop, Makespan, &[]), Some(3.0));
    assert_eq!(optimum(&shop, Makespan, &[(TotalTardiness, 0.5)]), Some(4.0));
    assert_eq!(optimum(&shop, WeightedTardiness, &[(Makespan, 3.5)]), Some(0.375));
    assert_eq!(optimum(&shop, TotalFlowTime, &[(Makespan, 2.75)]), None);
}

#[test]
fn no_line_of_a_model_is_too_long_for_cplex() {
    let shop = shop(&format!("job,a,b\n{},1,2\ny,2,1\n", "𠮷".repeat(200)));
    let model = lp::write(&shop, Makespan, &[(TotalFlowTime, 1e300)]).unwrap();
    assert!(model.lines().all(|line| line.len() <= 255) && model.contains("<= 1e300"));
    let comments = model.lines().filter(|line| line.starts_with('\\'));
    assert_eq!(comments.map(|line| line.matches('𠮷').count()).sum::<usize>(), 200);
}
