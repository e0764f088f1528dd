//! In the job shop schedules of `auto`, no operation fits into an earlier gap of its machine at no cost.

mod crews;

use itertools::Itertools;
use paretolab_algorithms::{Budget, Registry, Task};
use paretolab_problems::generate::{self, Feature, SetupClass};
use paretolab_problems::*;

#[path = "../../problems/tests/real_shops/gaps.rs"]
mod plain;

#[test]
fn auto_leaves_no_gap_and_counts_that_work_within_its_budget() {
    let mut shops = crews::shops(8, 1);
    let features = [Feature::Setups, Feature::Calendars, Feature::Releases];
    shops.push(generate::with_features(&shops[0], &features, 3, SetupClass::Medium, 1).unwrap());
    let [auto, other] =
        ["auto", "nsga2"].map(|name| Registry::default().method(name, &[]).unwrap());
    let mut gaps_of_the_other = 0;
    for (shop, budget) in shops.iter().cartesian_product([20, 4000]) {
        for objectives in [shop.default_objectives(), vec![Objective::MaxTardiness]] {
            let task = Task::new(shop.clone(), &objectives).unwrap();
            let run = |method: &paretolab_algorithms::Method| {
                method.run(&task, Budget::evaluations(budget), 1).unwrap()
            };
            let outcome = run(&auto);
            assert!(outcome.evaluations <= budget);
            assert!(outcome.proven_optimal || outcome.evaluations + 1 >= budget);
            for (values, sequence) in outcome.front.iter() {
                assert_eq!(shop.values(&objectives, sequence).unwrap(), values);
                assert_eq!(plain::free_move(shop, &objectives, sequence), None);
            }
            let has_gap =
                |member: &(_, &Sequence)| plain::free_move(shop, &objectives, member.1).is_some();
            gaps_of_the_other += run(&other).front.iter().filter(has_gap).count();
        }
    }
    assert!(gaps_of_the_other > 10, "the check finds gaps where nothing closes them");
}
