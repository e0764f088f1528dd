//! Against public files and expected results, in the folder that `PARETOLAB_CONFORMANCE` names.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::Value;

use crate::Place;

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var("PARETOLAB_CONFORMANCE").expect("set PARETOLAB_CONFORMANCE"))
        .join(name)
}

fn rows(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(&format!("expected/{name}.csv"))).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(Into::into).collect()).collect()
}

fn numbers(cells: &[String]) -> Vec<f64> {
    cells.iter().map(|cell| cell.parse().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    assert!(
        (found.as_f64().unwrap() - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

#[test]
#[ignore = "conformance"]
fn published_sequences_have_their_values() {
    let place = Place::new();
    let value = |instance: &str, sequence: &str| {
        place
            .front(&format!("evaluate {instance} --sequence {}", sequence.replace(' ', "~")))
            .remove(0)
    };
    for name in ["sm60", "sm80", "sm100", "ta021", "ta051", "ta081"] {
        let instance =
            name.strip_prefix("ta").map_or(format!("DATA/single-machine/{name}.json"), |number| {
                format!("taillard:{number}")
            });
        rows(&format!("fronts/{name}.best"))
            .iter()
            .for_each(|row| assert_eq!(value(&instance, &row[2]), numbers(&row[..2])));
    }
    for row in rows("no-wait-sequences") {
        assert_eq!(
            value(&format!("taillard:{} --problem no-wait-flow-shop", &row[0][2..]), &row[2])[1..],
            numbers(&row[1..2])
        );
    }
    assert_eq!(value("DATA/flow-shop/car1.txt", "8 3 1 7 9 4 11 6 2 5 10"), [7161.0, 49100.0]);
    assert_eq!(
        place.front("solve DATA/flow-shop/textile-mill.csv --objectives makespan"),
        [[653.95]]
    );
}

#[test]
#[ignore = "conformance"]
fn exact_reproduces_the_true_fronts() {
    let cars = ["car1", "car5", "car7", "car8"].map(|name| (name, format!("flow-shop/{name}.txt")));
    let machines = ["sm16", "sm20"].map(|name| (name, format!("single-machine/{name}.json")));
    for (name, instance) in cars
        .into_iter()
        .chain(machines)
        .chain([("car1.no-wait", "flow-shop/car1.txt --problem no-wait-flow-shop".into())])
    {
        let expected: Vec<_> =
            rows(&format!("fronts/{name}.exact")).iter().map(|row| numbers(row)).collect();
        assert_eq!(
            Place::new().front(&format!(
                "solve DATA/{instance} --algorithm exact --evaluations 10000000000"
            )),
            expected,
            "{name}"
        );
    }
}

#[test]
#[ignore = "conformance"]
fn auto_finds_the_true_fronts_of_tiny_crews_and_allowed_plans_for_staffed_shops() {
    for seed in 1..=3 {
        for name in ["tiny1", "tiny2", "tiny3"] {
            let text = std::fs::read_to_string(data(&format!("crews/{name}.exact.csv"))).unwrap();
            let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let expected: Vec<Vec<f64>> = text.lines().skip(1).map(row).collect();
            let front = Place::new().front(&format!(
                "solve DATA/crews/{name}.json --objectives makespan,machine-cost \
                 --evaluations 300000 --seed {seed}"
            ));
            assert_eq!(front, expected, "{name} with seed {seed}");
        }
        for name in ["staffed40", "staffed200"] {
            let command = format!("solve DATA/crews/{name}.json --evaluations 300 --seed {seed}");
            assert!(!Place::new().front(&command).is_empty(), "{command}");
        }
    }
}

#[test]
#[ignore = "conformance"]
fn every_benchmark_file_loads_and_its_forms_agree() {
    let place = Place::new();
    let front = |instance: &str| {
        place.front(&format!("solve {instance} --algorithm pils --evaluations 500"))
    };
    for folder in ["flow-shop", "job-shop"] {
        for file in data(folder).read_dir().unwrap() {
            assert!(
                !front(&format!("DATA/{folder}/{}#1", file.unwrap().file_name().display()))
                    .is_empty()
            );
        }
    }
    assert_eq!(front("DATA/flow-shop/tai20_5.txt#10"), front("taillard:10"));
    assert_eq!(front("DATA/flow-shop/tai20_5_0.txt"), front("taillard:1"));
    assert_eq!(front("DATA/job-shop/mk01-zero-based.txt"), front("DATA/job-shop/mk01.fjs"));
    let result =
        place.json("solve DATA/job-shop/mk01.fjs --due-factor tight --evaluations 9 --schedules");
    let dues: HashMap<_, _> = result["front"][0]["schedule"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|slot| Some((slot["job"].as_str()?.parse::<u8>().ok()?, slot["due"].as_i64()?)))
        .collect();
    assert_eq!(
        (1..=10).map(|job| dues[&job]).collect::<Vec<_>>(),
        [11, 10, 11, 9, 16, 12, 7, 13, 12, 11]
    );
    assert_eq!(place.json("indicators DATA/fronts/jmetal-study").as_array().unwrap().len(), 6);
    assert_eq!(place.json("indicators DATA/fronts/ZDT1.pf")[0]["cardinality"], 100);
}

#[test]
#[ignore = "conformance"]
fn raw_indicators_match_moocore() {
    for runs in rows("raw-indicators").chunk_by(|a, b| a[0] == b[0]) {
        let names = ["hv", "d1", "igd-plus", "epsilon-add", "epsilon"];
        let found = Place::new().json(&format!(
            "indicators DATA/fronts/{} --raw --ref-point {} --indicators {}",
            runs[0][0],
            runs[0][2],
            names.join(",")
        ));
        for (index, row) in runs.iter().enumerate() {
            names
                .iter()
                .zip(numbers(&row[3..]))
                .for_each(|(name, expected)| assert_close(&found[index][name], expected));
        }
    }
}

#[test]
#[ignore = "conformance"]
fn the_tpls_scores_and_tests_match_moocore_and_scipy() {
    let (place, names) = (Place::new(), ["cardinality", "d1", "dmax", "hv-gap", "epsilon"]);
    let found = place.json("indicators DATA/fronts/tpls50x20_1_MWT.csv");
    for row in rows("tpls-indicators") {
        let run = found
            .as_array()
            .unwrap()
            .iter()
            .find(|run| run["algorithm"] == row[0] && run["run"].as_f64() == row[1].parse().ok())
            .unwrap();
        names
            .iter()
            .zip(numbers(&row[2..]))
            .for_each(|(name, expected)| assert_close(&run[name], expected));
    }
    place.run("compare DATA/fronts/tpls50x20_1_MWT.csv --out c");
    let [ours, theirs] =
        [place.path("c/statistics.json"), data("expected/tpls-kruskal-wallis.json")]
            .map(|file| serde_json::from_slice::<Value>(&std::fs::read(file).unwrap()).unwrap());
    for (ours, theirs) in names.map(|name| (&ours["indicators"][name], &theirs[name])) {
        ["h", "p"].iter().for_each(|key| {
            assert_close(&ours["kruskal_wallis"][key], theirs[key].as_f64().unwrap())
        });
        for pair in theirs["pairs"].as_array().unwrap() {
            let of = |test: &str| {
                ours[test]["pairs"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|own| {
                        [&own["a"], &own["b"]]
                            .iter()
                            .all(|&name| [&pair["a"], &pair["b"]].contains(&name))
                    })
                    .unwrap()
            };
            assert_close(
                &of("kruskal_wallis")["rank_difference"],
                pair["rank_difference"].as_f64().unwrap(),
            );
            assert_close(
                &of("kruskal_wallis")["critical_difference"],
                theirs["critical_difference"].as_f64().unwrap(),
            );
            assert_close(&of("dunn")["p_holm"], pair["dunn_holm_p"].as_f64().unwrap());
        }
    }
}

#[test]
#[ignore = "conformance"]
fn auto_proves_the_true_front_of_mk01_with_loose_due_dates() {
    let result = Place::new()
        .json("solve DATA/job-shop/mk01.fjs --due-factor loose --evaluations 100000000");
    let values: Vec<_> =
        result["front"].as_array().unwrap().iter().map(|point| &point["values"]).collect();
    assert_eq!(
        serde_json::json!([values, result["proven_optimal"]]),
        serde_json::json!([[[40, 6], [42, 5]], true])
    );
}
