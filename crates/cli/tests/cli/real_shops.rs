//! Shops with features: native files, benchmark forms, and every method on them.

use crate::Place;

const ALL: &str = "--releases --setups --calendars --waits --rates --due-factor 3";

#[test]
fn every_method_reports_what_its_sequence_gives() {
    let place = Place::new();
    for shop in [
        "single-machine --releases --calendars --rates",
        &format!("flow-shop --skips {ALL}"),
        &format!("flexible-job-shop --assemblies {ALL}"),
        "flexible-job-shop --parallel --setups",
        "flow-shop --setups",
    ] {
        place.run(&format!("generate {shop} --jobs 12 --out shop.json"));
        let of_orders = ["movns-ottoni", "movns-arroyo", "rag"]
            .into_iter()
            .filter(|_| !shop.contains("job-shop"));
        for method in [
            "auto",
            "movns",
            "pils",
            "pils1",
            "nsga2",
            "spea2",
            "weighted-ga",
            "ga",
            "clustering-search",
            "random",
        ]
        .into_iter()
        .chain(of_orders)
        {
            let objectives = if ["ga", "rag"].contains(&method) {
                "makespan"
            } else {
                "makespan,total-setup-time"
            };
            let found = place.json(&format!(
                "solve shop.json --algorithm {method} --objectives {objectives} --evaluations 3000"
            ));
            let best = &found["front"][0];
            let sequence = best["operations"].as_str().map_or_else(
                || {
                    serde_json::from_value::<Vec<String>>(best["sequence"].clone())
                        .unwrap()
                        .join(" ")
                },
                String::from,
            );
            let again = place.json(&format!(
                "evaluate shop.json --objectives {objectives} --sequence {}",
                sequence.replace(' ', "~")
            ));
            assert_eq!(again["front"][0]["values"], best["values"], "{method} on {shop}");
            assert_eq!(found["proven_optimal"], false);
        }
        place.refuses("solve shop.json --algorithm exact", &["exact", "auto"]);
    }
}

#[test]
fn native_files_come_back_the_same_and_plain_ones_stay_version_1() {
    use paretolab::formats::instances::{parse, write};
    let place = Place::new();
    for shop in [
        format!("flow-shop --skips {ALL}"),
        format!("flexible-job-shop --stages 2 --assemblies {ALL}"),
        "single-machine --setups --releases".into(),
    ] {
        let text = place.run(&format!("generate {shop}"));
        let name = serde_json::from_str::<serde_json::Value>(&text).unwrap()["name"]
            .as_str()
            .unwrap()
            .to_owned();
        let read = parse("shop.json".as_ref(), text.clone().into(), &Default::default())
            .unwrap()
            .remove(0);
        assert!(text.starts_with("{\"version\": 2"));
        assert_eq!(write(&read.instance.renamed(name)), text);
    }
    assert!(place.run("generate flexible-job-shop --parallel").starts_with("{\"version\": 1"));
}

#[test]
fn the_preset_has_an_instance_for_each_size() {
    let place = Place::new();
    place.run("study real-shop --prepare --out study");
    assert_eq!(std::fs::read_dir(place.path("study/instances")).unwrap().count(), 8);
}

#[test]
fn the_energy_preset_runs_and_finds_trade_offs() {
    let place = Place::new();
    place.run("study energy --runs 1 --budget-scale 0.02 --out study");
    assert_eq!(std::fs::read_dir(place.path("study/instances")).unwrap().count(), 8);
    let fronts = place.read("study/fronts.csv");
    assert!(fronts.starts_with("instance,algorithm,run,makespan,machine-cost"));
    assert!(fronts.lines().count() > 1 + 8 * 3, "some run should have several points");
}

#[test]
fn generated_operations_have_two_people_at_three_speeds() {
    let place = Place::new();
    let generate = |flags: &str| -> serde_json::Value {
        let line =
            format!("generate flexible-job-shop --jobs 3 --machines 6 --flexibility 1{flags}");
        serde_json::from_str(&place.run(&line)).unwrap()
    };
    let (plain, shop) = (generate(""), generate(" --people --speeds --calendars"));
    assert_eq!(shop["resources"], serde_json::json!(["W1", "W2", "W3", "W4"]));
    assert!(shop["calendars"]["W4"].is_object());
    for (job, step) in (0..3).flat_map(|job| (0..6).map(move |step| (job, step))) {
        let drawn = plain["jobs"][job]["operations"][step].as_object().unwrap();
        let time = drawn.values().next().unwrap().as_u64().unwrap();
        let modes = shop["jobs"][job]["operations"][step]["modes"].as_array().unwrap();
        let of_modes =
            |key: &str| modes.iter().map(|mode| mode[key].as_u64().unwrap()).collect::<Vec<_>>();
        let times =
            [time, (5 * time).div_ceil(4)].map(|time| [time, (3 * time).div_ceil(2), 2 * time]);
        assert_eq!(of_modes("time"), times.concat());
        let power = of_modes("rate")[0] / 36;
        assert_eq!(of_modes("rate"), [36, 16, 9, 36, 16, 9].map(|square| square * power));
        assert_ne!(modes[0]["with"], modes[3]["with"]);
    }
    place.refuses("generate flow-shop --people", &["people", "flexible-job-shop"]);
    place.refuses("generate single-machine --speeds", &["speeds", "flexible-job-shop"]);
}

#[test]
fn some_option_is_as_good_as_the_baseline() {
    let place = Place::new();
    place.run(&format!("generate flexible-job-shop --assemblies {ALL} --out shop.json"));
    let good = place.json("solve shop.json --evaluations 20000")["front"][0].clone();
    let sequence = good["operations"].as_str().unwrap().replace(' ', "~");
    assert_eq!(
        place.json(&format!("solve shop.json --evaluations 1 --baseline {sequence}"))["front"][0]["values"],
        good["values"]
    );
    place.run("solve shop.json --evaluations 1 --baseline");
}

#[test]
#[ignore = "conformance"]
fn the_tiny_plants_have_their_worked_schedule_and_true_fronts() {
    let place = Place::new();
    let five = "makespan,total-flow-time,weighted-tardiness,total-setup-time,machine-cost";
    let line = format!(
        "evaluate DATA/plants/tiny-flexible-job-shop.json --objectives {five} --sequence 3@B~2@A~1@A~2@A~1@A~4@B~3@C~4@B"
    );
    assert_eq!(place.front(&line), [[53.0, 133.0, 164.0, 12.0, 211.0]]);
    for name in ["single-machine", "flow-shop", "flexible-job-shop"] {
        let text = std::fs::read_to_string(format!(
            "{}/plants/tiny-{name}.exact.csv",
            std::env::var("PARETOLAB_CONFORMANCE").unwrap()
        ))
        .unwrap();
        let expected: Vec<Vec<f64>> = text
            .lines()
            .skip(1)
            .map(|line| line.split(',').take(3).map(|cell| cell.parse().unwrap()).collect())
            .collect();
        let found = place.front(&format!("solve DATA/plants/tiny-{name}.json --objectives makespan,weighted-tardiness,total-setup-time --evaluations 300000"));
        assert!(
            found.len() == expected.len() && expected.iter().all(|point| found.contains(point)),
            "{name}"
        );
    }
}
