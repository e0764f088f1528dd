//! The totals that a planner checks. Expected values are worked by hand.

use calamine::{Reader, Xlsx};
use serde_json::json;

use crate::Place;

const TEMPLATE: &str = "solve CRATE/../../data/template.xlsx --start 2026-03-02~06:00";
const FIRST_STEP: &str = "A-101, step 10 on Saw: 40 × 1.5 min + 10 min setup = 70 min";

#[test]
fn the_template_gives_its_totals_everywhere() {
    let place = Place::new();
    let totals = place.json(&format!("{TEMPLATE} --dry-run"));
    // Shafts take 360 and 510 minutes, flanges 590 and 275, and brackets 435 and 215.
    assert_eq!([&totals["jobs"], &totals["operations"], &totals["work"]], [6, 16, 2385]);
    assert_eq!([&totals["done_jobs"], &totals["tables"][0]["rows"]], [1, 7]);
    assert_eq!([&totals["time_unit"], &totals["example"][0]], ["minutes", FIRST_STEP]);
    let text = place.run(&format!("{TEMPLATE} --dry-run"));
    place.run(&format!("{TEMPLATE} --evaluations 200 --out plan"));
    let mut book: Xlsx<_> = calamine::open_workbook(place.path("plan/plan.xlsx")).unwrap();
    let sheet = book.worksheet_range("Totals").unwrap();
    let cells: String = sheet.cells().map(|cell| format!("{} ", cell.2)).collect();
    for shown in [text, place.read("plan/report.html"), cells] {
        // The saw has 70 + 100 + 70 + 35 minutes.
        for words in ["7 of Orders", "1 job", "39.75 hours", "4.58", "equal shares", FIRST_STEP] {
            assert!(shown.contains(words), "{words}");
        }
    }
}

#[test]
fn a_choice_of_machines_counts_once_at_its_shortest_time() {
    let place = Place::new();
    place.write("s.csv", "job,operation,machine,time\na,1,A,2.5\na,1,B,9\na,2,B,4\n");
    let totals = place.json("solve s.csv --dry-run");
    assert_eq!(totals["work"], 6.5);
    assert_eq!(
        totals["machine_work"],
        json!([{"machine": "A", "work": 1.25, "shared": 1.25}, {"machine": "B", "work": 5.25, "shared": 1.25}])
    );
    let csv = place.run("solve s.csv --dry-run --format csv");
    assert_eq!(csv, "machine,work,only here,share of choices\nA,1.25,0,1.25\nB,5.25,4,1.25\n");
}

#[test]
fn every_kind_of_instance_has_totals() {
    let place = Place::new();
    let single = r#"{"version": 1, "problem": "single-machine", "setups": {"r": {"w": 9}, "w": {"r": 2}},
        "jobs": [{"family": "r", "processing": 3}, {"family": "w", "processing": 4}]}"#;
    place
        .write("one.json", single)
        .write("flow.txt", "2 3\n0 3 1 1 2 1\n0 1 1 2 2 2\n")
        .write("skips.csv", "job,Cut,Sew\na,2,\nb,1,5\n")
        .write("routes.fjs", "2 2\n2  2 1 5 2 4  1 2 6\n1  1 1 2\n");
    for (name, operations, machines, work) in [
        ("one.json", 2, 1, 7),
        ("flow.txt", 6, 3, 10),
        ("flow.txt --problem no-wait-flow-shop", 6, 3, 10),
        ("skips.csv", 3, 2, 8),
        ("routes.fjs", 3, 2, 12),
    ] {
        let totals = place.json(&format!("solve {name} --dry-run"));
        let found = ["version", "jobs", "operations", "work"].map(|key| totals[key].clone());
        assert_eq!(found, [1, 2, operations, work], "{name}");
        assert_eq!(totals["machines"].as_array().unwrap().len(), machines);
        assert_eq!(totals.get("time_unit"), Some(&json!(null)));
    }
}

#[test]
fn a_slip_in_a_name_loses_no_step_and_no_machine() {
    let place = Place::new();
    let write = |product: &str, group: &str| {
        let steps = format!("Pin,1,Saws,2\n{product},2,Mill,3\n");
        place
            .write("book/Orders.csv", "order,product,due\nA,Pin,9\n")
            .write("book/Routings.csv", format!("product,step,machine,time\n{steps}"))
            .write("book/Machines.csv", format!("machine,group\nS1,Saws\nS2,{group}\nMill,\n"))
    };
    let line = "solve book --dry-run";
    assert_eq!(write("Pin", "Saws").json(line)["work"], 5);
    for (product, group) in [("PIN", "saws"), ("Pin.", "Saws."), ("Ｐｉｎ", "Ｓａｗｓ")] {
        write(product, "Saws").refuses(line, &["Routings.csv, line 3", "one product or two"]);
        write("Pin", group).refuses(line, &["Machines.csv, line 3", "one group or two"]);
    }
}
