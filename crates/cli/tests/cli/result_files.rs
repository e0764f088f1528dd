//! The flags that say how result files are read, and the scores that follow.
//!
//! Most hold the points (1,5), (2,3) and (4,1), whose volume below (10,10) is 9·5 + 8·2 + 6·2 = 73.

use std::io::Write;
use std::process::Stdio;

use crate::Place;

const VOLUME: &str = "--indicators hv --raw --ref-point 10";

/// `instance algorithm run volume` for each run, and the notes.
#[track_caller]
fn volumes(place: &Place, inputs: &str) -> (Vec<String>, String) {
    let output = place.output(&format!("indicators {inputs} {VOLUME} --format csv"));
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{inputs}: {notes}");
    let rows = String::from_utf8(output.stdout).unwrap();
    (rows.lines().skip(1).map(|row| row.replace(',', " ")).collect(), notes)
}

#[track_caller]
fn of_text(text: impl AsRef<[u8]>) -> (Vec<String>, String) {
    volumes(Place::new().write("a", text), "a")
}

#[track_caller]
fn assert_one_front(text: &str) -> String {
    let (rows, notes) = of_text(text);
    assert!(rows.len() == 1 && rows[0].ends_with(" 73"), "{text}\n{rows:?}\n{notes}");
    notes
}

#[test]
fn objectives_by_number_still_count_an_index_column() {
    let place = Place::new();
    place.write("a", "Unnamed: 0,f1,f2\n0,1,5\n1,2,3\n2,4,1\n");
    assert_eq!(volumes(&place, "a --objectives 2,3").0, ["1 a 1 73"]);
}

#[test]
fn a_first_row_of_0_1_is_decided_by_the_rest_or_noted() {
    assert!(!assert_one_front("0,1\n1.0,5.0\n2.0,3.0\n4.0,1.0\n").contains("--header"));
    assert!(assert_one_front("0,1\n1,5\n2,3\n4,1\n").contains("--header no"));
    let place = Place::new();
    place.write("whole", "0,1\n1,5\n2,3\n4,1\n").write("zdt", "0 1\n0.25 0.5\n1 0\n");
    assert_eq!(volumes(&place, "whole --header no").0, ["1 whole 1 90"]);
    // 10·9 + 9.75·0.5 + 9·0.5
    assert_eq!(volumes(&place, "zdt").0, ["1 zdt 1 99.375"]);
}

#[test]
fn standard_input_is_read() {
    let place = Place::new();
    let mut command = place.command(&format!("indicators - {VOLUME} --format csv"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"1 5\n2 3\n4 1\n").unwrap();
    assert!(child.wait_with_output().unwrap().stdout.ends_with(b"1,stdin,1,73\n"));
}

#[test]
fn a_pattern_names_instances_and_they_are_never_pooled_without_one() {
    let place = Place::new();
    for (name, point) in
        [("tai20_5_1", "1 5"), ("tai20_5_2", "4 1"), ("car_1", "2 3"), ("car_2", "9 9")]
    {
        place.write(&format!("all/A/{name}.txt"), point);
    }
    place.refuses("indicators all", &["--pattern"]);
    place.refuses("indicators all/A", &["several instances", "--pattern"]);
    place.refuses("indicators all --pattern {run}.csv", &["no file matches"]);
    place.write("flat/A_tai20_5_1", "1 5");
    place.refuses(
        "indicators flat --pattern {algorithm}_{instance}_{run}",
        &["can read its name as"],
    );
    for inputs in ["all", "all/A", "all/A/*.txt"] {
        let (rows, _) =
            volumes(&place, &format!("{inputs} --pattern {{algorithm}}/{{instance}}_{{run}}.txt"));
        assert_eq!(rows, ["car A 1 56", "car A 2 1", "tai20_5 A 1 45", "tai20_5 A 2 54"]);
    }
}

#[test]
fn each_instance_is_scored_in_its_own_dimension() {
    let place = Place::new();
    place
        .write("data/A/DTLZ2/FUN.0.tsv", "1.0 5.0 2.0 \n")
        .write("data/A/ZDT1/FUN.0.tsv", "1.0 5.0 \n");
    let expected = ["DTLZ2 A 0 360", "ZDT1 A 0 45"];
    assert_eq!(volumes(&place, "data").0, expected);
    assert_eq!(volumes(&place, "data --instance ZDT1").0, expected[1..]);
    place.run("compare data --out c");
    assert_eq!(volumes(&place, "c/fronts.csv").0, expected);
    place.refuses("indicators data --objectives 1,3", &["ZDT1"]);
}

#[test]
fn a_folder_of_references_has_a_file_for_each_instance() {
    let place = Place::new();
    place
        .write("a", "instance,x,y\np,1,5\nq,4,1\n")
        .write("best/p.pf", "1 5\n")
        .write("best/q.pf", "0 0\n");
    let rows = place.json("indicators a --reference best --indicators cardinality");
    assert_eq!([&rows[0]["cardinality"], &rows[1]["cardinality"]], [100, 0]);
    assert_eq!(
        place.json("indicators a --instance p --reference best --indicators cardinality")[0]["cardinality"],
        100
    );
}

#[test]
fn ready_made_scores_are_tested_as_they_are() {
    let place = Place::new();
    let mut table = "Algorithm,Problem,IndicatorName,ExecutionId,IndicatorValue\n".to_owned();
    for run in 0..8 {
        table += &format!(
            "B,Z,HV,{run},0.4{run}\nB,Z,EP,{run},0.3{run}\nA,Z,HV,{run},0.6{run}\nA,Z,EP,{run},0.1{run}\nA,Z,Time,{run},9\n"
        );
    }
    place.write("summary.csv", table).run("compare summary.csv --out first");
    place.run("compare first/indicators.csv --out second");
    for folder in ["first", "second"] {
        let statistics: serde_json::Value =
            serde_json::from_str(&place.read(&format!("{folder}/statistics.json"))).unwrap();
        for indicator in ["hv", "epsilon-add"] {
            assert_eq!(
                statistics["indicators"][indicator]["verdict"]["better"],
                serde_json::json!([["A", "B"]])
            );
        }
    }
    place.write("front", "1 2\n").refuses("indicators summary.csv front", &["ready-made scores"]);
}
