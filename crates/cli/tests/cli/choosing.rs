//! Which option becomes the plan, plans that are not allowed, and the planner's page of the manual.

use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use crate::Place;

/// Its options for makespan and total tardiness are (140, 20), (145, 10) and (150, 0).
const SHOP: &str = "Order,Operation,Machine,Time (min),Due (min)
A-71,10,Saw,15,180\nA-71,20,Mill,35,180\nA-71,30,Lathe,10,180
A-72,10,Lathe,30,180\nA-72,20,Mill,35,180\nA-72,30,Saw,15,180
A-73,10,Lathe,40,120\nA-73,20,Saw,20,120\nA-74,10,Lathe,40,480\nA-74,20,Saw,40,480
";
const SOLVE: &str = "solve shop.csv --evaluations 20000";

fn shop() -> Place {
    let place = Place::new();
    place.write("shop.csv", SHOP);
    place
}

fn recommended(result: Value) -> Value {
    let mut options = result["front"].as_array().unwrap().iter();
    options.find(|option| option["recommended"] == true).unwrap()["values"].clone()
}

#[test]
fn a_dated_plan_recommends_the_least_late_option_and_any_other_the_knee() {
    let place = shop();
    for (flags, values) in [
        ("", [145, 10]),
        (" --recommend on-time", [150, 0]),
        (" --start 2026-03-02", [150, 0]),
        (" --start 2026-03-02 --recommend knee", [145, 10]),
        (" --start 2026-03-02 --weights 1,0", [140, 20]),
    ] {
        assert_eq!(recommended(place.json(&format!("{SOLVE}{flags}"))), json!(values), "{flags}");
    }
    place.refuses("solve taillard:1 --recommend on-time", &["due dates"]);
    place.refuses("solve shop.csv --recommend knee --weights 1,1", &["keep one"]);
}

#[test]
fn choosing_needs_only_the_folder_and_writes_what_solve_would_have() {
    let place = shop();
    place.run(&format!("{SOLVE} --start 2026-03-02 --out plan"));
    place.run(&format!("{SOLVE} --start 2026-03-02 --weights 1,0 --out first"));
    let corrected = place.read("plan/mapping.toml") + "# Checked on Monday.\n";
    place.write("plan/mapping.toml", &corrected).write("plan/mine.txt", "mine");
    std::fs::remove_file(place.path("shop.csv")).unwrap();
    assert!(place.run("choose plan 1").contains("Chosen: option 1 of 3"));
    for file in ["gantt.svg", "front.csv", "schedules/option-2.csv"] {
        assert_eq!(place.read(&format!("plan/{file}")), place.read(&format!("first/{file}")));
    }
    let cells = |folder: &str| {
        let mut book: Xlsx<_> =
            calamine::open_workbook(place.path(folder).join("plan.xlsx")).unwrap();
        book.worksheets()
    };
    assert_eq!(cells("plan"), cells("first"));
    assert!(place.read("plan/report.html").contains("paretolab solve shop.csv"));
    assert_eq!(
        [place.read("plan/mapping.toml"), place.read("plan/mine.txt")],
        [corrected, "mine".into()]
    );

    // The next plan goes on from the chosen option.
    let next = format!("{SOLVE} --start 2026-03-02 --previous plan --freeze 1d");
    assert_eq!(place.write("shop.csv", SHOP).front(&next), [[20.0, 0.0]]);
}

#[test]
fn a_folder_that_cannot_be_chosen_from_says_why_and_stays_as_it_is() {
    let place = shop();
    place.run(&format!("{SOLVE} --out plan"));
    let (record, page) = (place.read("plan/plan.json"), place.read("plan/report.html"));
    place.refuses("choose plan 0", &["from 1 to 3"]);
    place.refuses("choose plan 4", &["from 1 to 3"]);
    for (from, to) in [
        ("[140.0,", "[130.0,"),
        ("\"chosen\":2", "\"chosen\":9"),
        ("\"frozen\":[]", "\"frozen\":[7]"),
        ("\"options\"", ""),
    ] {
        place
            .write("plan/plan.json", record.replace(from, to))
            .refuses("choose plan 1", &["plan.json", "damaged"]);
    }
    place.write("plan/plan.json", record.replacen("\"version\":1", "\"version\":2", 1));
    place.refuses("choose plan 1", &["plan.json", "version 2"]);
    place.refuses(&format!("{SOLVE} --out plan"), &["plan.json", "version 2"]);
    std::fs::remove_file(place.path("plan/plan.json")).unwrap();
    place.refuses("choose plan 1", &["earlier release", "solve"]);
    assert_eq!(place.read("plan/report.html"), page);
}

/// With A first, B starts 2 after its pin. With B first, A ends 5 after its deadline.
const IMPOSSIBLE: &str = r#"{"version": 3, "problem": "flexible-job-shop", "machines": ["M"], "jobs": [
    {"id": "A", "operations": [{"M": 4}], "deadline": 4},
    {"id": "B", "operations": [{"modes": [{"machine": "M", "time": 3}], "pinned": 2}]}]}"#;

#[test]
fn with_no_allowed_plan_the_misses_are_named() {
    let place = Place::new();
    place.write("shop.json", IMPOSSIBLE);
    for flags in ["", " --baseline B~A", " --algorithm nsga2"] {
        let output = place.output(&format!("solve shop.json --evaluations 2000 --out plan{flags}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.contains("step 1 of job `B` misses its pin (2) by 2"), "{message}");
    }
    assert!(!place.path("plan/plan.xlsx").exists());
    assert!(
        place
            .run("evaluate shop.json --sequence B~A")
            .contains("job `A` misses its deadline (4) by 5")
    );
    let misses = &place.json("evaluate shop.json --sequence B~A")["front"][0]["misses"];
    assert_eq!(*misses, json!([{"kind": "deadline", "job": "A", "step": null, "by": 5}]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_study_counts_a_run_with_no_allowed_plan_as_failed() {
    let place = Place::new();
    let study = r#"version = 1
        instances = ["shop.json"]
        algorithms = ["auto", { label = "mine", command = ["echo", "B A"] }]
        runs = 1
        budget = { evaluations = 2000 }"#;
    place.write("shop.json", IMPOSSIBLE).write("study.toml", study);
    let output = place.output("study study.toml --allow-commands --out out");
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("violation is 2") && message.contains("violation is 5"), "{message}");
}

#[test]
fn every_command_of_the_planners_page_runs() {
    let place = Place::new();
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/planners.md");
    let page = std::fs::read_to_string(page).unwrap();
    let mut printed = Vec::new();
    for command in page.lines().filter_map(|line| line.strip_prefix("paretolab ")) {
        let parts = command.split('"').zip([false, true].into_iter().cycle());
        let line = parts
            .map(|(part, is_quoted)| if is_quoted { part.replace(' ', "~") } else { part.into() });
        let line = line.collect::<String>().replace("data/", "CRATE/../../data/");
        let budget = if line.starts_with("solve") { " --evaluations 100000" } else { "" };
        printed.push(place.run(&(line + budget)));
    }
    let counts = ["the least late", "your choice", "Since the previous plan"];
    assert!(counts.iter().all(|words| printed.iter().any(|text| text.contains(words))));
}
