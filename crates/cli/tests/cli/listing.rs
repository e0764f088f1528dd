//! `list`, by topic and by name.

use crate::Place;

#[test]
fn the_overview_is_short_and_has_every_name() {
    let place = Place::new();
    let overview = place.run("list");
    assert!(overview.lines().count() <= 24 && overview.lines().all(|line| line.len() <= 80));
    let everything = place.json("list");
    let entries = everything.as_array().unwrap();
    assert!(entries.iter().any(|entry| entry["name"] == "nsga2.population"));
    for entry in entries.iter().filter(|entry| entry["kind"] != "parameter") {
        assert!(overview.split_whitespace().any(|word| entry["name"] == word), "{entry}");
    }
    assert_eq!(place.json("list all"), everything);
}

#[test]
fn a_topic_or_a_name_narrows_the_list() {
    let place = Place::new();
    let names = |wanted: &str| -> Vec<String> {
        let csv = place.run(&format!("list {wanted} --format csv"));
        csv.lines().skip(1).map(|line| line.split(',').nth(1).unwrap().into()).collect()
    };
    let problems = ["single-machine", "flow-shop", "no-wait-flow-shop", "flexible-job-shop"];
    assert_eq!(names("problems"), problems);
    assert_eq!(names("IGD"), ["d1"]);
    assert_eq!(names("nsga2.population"), ["nsga2.population"]);
    let nsga2 = place.run("list nsga2");
    assert!(nsga2.contains("population") && !nsga2.contains("spea2"));
    let shared_name = place.run("list single-machine");
    assert!(shared_name.contains("problems\n") && shared_name.contains("presets\n"));
    place.refuses("list nsga9", &["`nsga9`", "paretolab list"]);
}
