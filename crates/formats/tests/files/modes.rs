//! Files with modes, resources, deadlines and pins.

use std::path::Path;

use paretolab_formats::{Error, instances, sequence};
use paretolab_problems::{Instance, Objective, ProblemKind};

use crate::assert_refused;

/// The first stored form of version 3. It must always open, so it is never edited.
const VERSION_3: &str = include_str!("../fixtures/version-3.json");

fn read(name: &str, text: &str) -> Result<Instance, Error> {
    Ok(instances::parse(Path::new(name), text.into(), &Default::default())?.remove(0).instance)
}

fn value(instance: &Instance, objective: Objective, text: &str) -> f64 {
    let sequence = sequence::read(instance, text).unwrap();
    assert_eq!(sequence::write(instance, &sequence), text);
    instance.user_value(objective, instance.values(&[objective], &sequence).unwrap()[0])
}

#[test]
fn version_3_gives_the_values_worked_by_hand_and_is_written_back_as_it_was() {
    let shop = read("crew.json", VERSION_3).unwrap();
    // With Ann, a is sawn from 0 to 2 and milled from 4.5 to 5.5. Bob comes at 3, and saws until 7.
    assert_eq!(value(&shop, Objective::Makespan, "a@Saw@1 a@Mill b@Mill"), 10.0);
    assert_eq!(value(&shop, Objective::MachineCost, "a@Saw@1 a@Mill b@Mill"), 2.0 * 1.25);
    let violation =
        |text| shop.units().time(shop.violation(&sequence::read(&shop, text).unwrap()).unwrap());
    assert_eq!(
        [violation("a@Saw@1 a b"), violation("a@Saw@2 a b"), violation("b a@Saw@1 a")],
        [0.0, 0.5, 3.5]
    );
    assert_eq!(instances::write(&shop), VERSION_3);
    assert_refused(
        sequence::read(&shop, "a a b"),
        &["@1 for a time of 2 with Ann and Jig, @2 for"],
    );
    assert_refused(sequence::read(&shop, "a@Saw@3 a b"), &["one of its modes"]);
}

#[test]
fn faults_of_version_3_are_refused_with_their_line() {
    for (from, to, words) in [
        ("\"version\": 3", "\"version\": 2", &["needs format version 3"][..]),
        ("[\"Bob\"]", "[\"Rob\"]", &["line 6", "`Rob`"]),
        ("\"unbroken\"", "\"unbreakable\"", &["line 6", "`unbreakable`"]),
        ("\"rate\": 1.25", "\"rate\": -1", &["line 6", "negative rate"]),
        ("\"pinned\": 8", "\"pinned\": -8", &["line 7", "before the start"]),
        ("\"Jig\"],\n", "\"Jig\", \"Saw\"],\n", &["both a machine and a resource"]),
    ] {
        assert_refused(read("crew.json", &VERSION_3.replace(from, to)), words);
    }
}

#[test]
fn a_flow_shop_with_a_deadline_is_a_job_shop() {
    let shop =
        read("a.json", r#"{"version": 3, "jobs": [{"processing": [1, null, 2], "deadline": 4}]}"#)
            .unwrap();
    assert_eq!(
        (shop.kind(), shop.operations_of(0), shop.deadline(0)),
        (ProblemKind::FlexibleJobShop, 2, Some(4))
    );
}

#[test]
fn workers_are_told_from_a_plain_flexible_job_shop() {
    let text = "2 2 2\n1 1 1 2 1 5 2 7\n1 1 2 1 1 4\n";
    let shop = read("w.fjs", text).unwrap();
    assert_eq!(value(&shop, Objective::Makespan, "1@1@1 2@2"), 9.0);
    assert_eq!(value(&shop, Objective::Makespan, "1@1@2 2@2"), 7.0);
    assert_refused(read("w.fjs", &text.replace("2 7", "3 7")), &["line 2", "worker 3"]);
    assert!(read("p.fjs", "2 2 1\n1 1 1 5\n1 1 2 4\n").unwrap().features().is_empty());
}
