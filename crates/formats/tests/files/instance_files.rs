//! Native JSON and the forms of public benchmarks, whole and damaged.

use paretolab_formats::{Error, instances, sequence};
use paretolab_problems::Instance;

use crate::{Place, assert_refused};

fn read(name: &str, text: impl Into<Vec<u8>>) -> Result<Instance, Error> {
    Ok(instances::parse(name.as_ref(), text.into(), &Default::default())?.remove(0).instance)
}

#[test]
fn benchmark_forms_give_the_values_worked_by_hand() {
    let cicirello = "Begin Problem Specification\nProcess Times:\n4\n3\nWeights:\n2\n1\nDuedates:\n5\n6\nSetup Times:\n-1 0 2\n-1 1 1\n0 1 3\n1 0 5\nEnd Problem Specification\n";
    for (file, text, sequence, objective, value) in [
        (
            "a.txt",
            "2 2\n0 3 1 2\n0 1 1 4\nSSD\nM0\n0 5\n1 0\nM1\n0 7\n1 0\n",
            "1 2",
            "makespan",
            16,
        ),
        ("a.txt", "2\n2\n3 2\n1 4\n0 5\n1 0\n0 7\n1 0\n", "1 2", "makespan", 16),
        (
            "a.txt",
            "2 2 1\n2\n0 3 1 9\n0 4 1 9\nSSD\nM0\n0 1\n6 0\nM1\n0 2\n2 0\n",
            "2@1 1@1",
            "makespan",
            13,
        ),
        ("a.txt", "3\n2\n2 1\n3 1\n3 2\n1 1\n", "1@1 2@2 3@1 1@3 2@3 3@3", "makespan", 7),
        ("a.txt", "3\n2\n4 4 9\n3 1\n3 2\n1 1\n", "1 2 3", "total-tardiness", 4),
        ("a.instance", cicirello, "1 2", "weighted-tardiness", 8),
        ("wt3.txt", "4 2 3 1 2\n3 3 3 7\n", "1 2 3", "weighted-tardiness", 13),
        (
            "a.txt",
            "2 2 1 1 9 9\nTimes\n3 1\n2 5\nMachines\n1 2\n2 1\n",
            "1@1 2@2 1@2 2@1",
            "makespan",
            8,
        ),
        ("a.txt", "2 2\n3 1\n2 5\n1 2\n2 1\n", "1@1 2@2 1@2 2@1", "makespan", 8),
        ("a.txt", "3 2\n0 4 1 1 0 2\n1 3\n1 1 0 1\n", "1@1 2@2 1@2 1@1 3@2 3@1", "makespan", 8),
        ("a.txt", "2 2\n0 4 1 1 -1 -1\n1 3 -1 -1\n", "1@1 2@2 1@2", "makespan", 5),
    ] {
        let shop = read(file, text).unwrap();
        let sequence = sequence::read(&shop, sequence).unwrap();
        assert_eq!(
            shop.values(&[objective.parse().unwrap()], &sequence).unwrap(),
            [value],
            "{text}"
        );
    }
    assert_refused(
        read("a.fjs", "2 1\n1 1 1 5\n1 1 1 4\n0 3\n2 0\n"),
        &["line 4", "between single operations"],
    );
    assert_refused(read("cut.txt", "3 2\n0 4 1 1\n0 3 1 2\n0 5\n"), &["line 4", "cut off"]);
}

#[test]
fn one_of_several_instances_is_chosen_by_its_number() {
    let place = Place::new();
    place.write("both.txt", "2 2\n0 3 1 2\n0 1 1 4\n3 2\n0 1 1 1\n0 2 1 2\n0 3 1 3\n");
    let jobs = |name| {
        instances::read_one(&place.path(name), &Default::default())
            .map(|one| one.instance.jobs().len())
    };
    assert_eq!([jobs("both.txt#1"), jobs("both.txt#2")], [Ok(2), Ok(3)]);
    assert_refused(jobs("both.txt"), &["holds 2 instances", "both.txt#2"]);
    assert_refused(jobs("both.txt#3"), &["from 1 to 2"]);
}

#[test]
fn faults_of_real_shops_are_refused_with_their_place() {
    let job =
        |id: &str, more: &str| format!(r#"{{"id": "{id}", "operations": [{{"A": 2}}]{more}}}"#);
    for (top, more, words) in [
        ("", r#", "after": ["2"]"#, &["line 2", "cycle", "`1` after `2`"][..]),
        ("", r#", "after": ["7"]"#, &["line 2", "`7`", "no such job"]),
        ("", r#", "waits": [1]"#, &["line 2", "waits"]),
        ("", r#", "release": 9e15"#, &["overflow"]),
        (r#""rates": {"B": 1},"#, "", &["line 1", "`B`"]),
        (r#""calendars": {"A": {"period": 9, "open": []}},"#, "", &["line 1", "`A`", "never open"]),
        (r#""calendars": {"A": {"open": [[0, 4]]}},"#, "", &["never open again"]),
        (r#""calendars": {"A": {"closed": [[0, 4], [3, 5]]}},"#, "", &["`A`", "overlap"]),
        (r#""setups": {"1": {"2": 3}},"#, "", &["from `2` to `1`"]),
        (r#""initial": {"A": "x"}, "setups": {"1": {"2": 3}, "2": {"1": 3}},"#, "", &["from `x`"]),
    ] {
        let text = format!(
            "{{\"version\": 2, {top} \"jobs\": [\n{},\n{}]}}",
            job("1", more),
            job("2", r#", "after": ["1"]"#)
        );
        assert_refused(read("shop.json", text), words);
    }
    let old = r#"{"version": 1, "jobs": [{"processing": 2, "release": 3}]}"#;
    assert_refused(read("shop.json", old), &["`release`", "version 2"]);
    assert_refused(
        read("shop.json", r#"{"machines": 2, "jobs": [[3]]}"#),
        &["not paretolab's JSON"],
    );
}

#[test]
fn a_json_file_past_a_limit_is_told_which() {
    for (opening, item, count, limit) in [
        (r#""jobs": [{"processing": ["#, "1,", 2_000_001, "2000000 processing times"),
        (r#""jobs": [{"processing": [1], "after": ["#, "1,", 2_000_001, "2000000 links of `after`"),
        (r#""machine_setups": {"M": {"a": {"#, r#""":1,"#, 5_000_001, "5000000 setup times"),
    ] {
        let text = format!(r#"{{"version": 2, {opening}{}"#, item.repeat(count));
        assert_refused(read("a.json", text), &[limit]);
    }
}
