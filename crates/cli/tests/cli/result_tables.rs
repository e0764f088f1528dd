//! Tables of results from the flags that explain them to the verdict that follows.

use serde_json::{Value, json};

use crate::Place;

fn table(text: &str) -> Place {
    let place = Place::new();
    place.write("t.csv", text);
    place
}

/// A header, and a row for each of `good` and `poor` on 8 instances.
fn on_instances(header: &str, good: impl Fn(f64) -> String, poor: impl Fn(f64) -> String) -> Place {
    let rows =
        (1..=8).map(|i| format!("p{i},Good,{}\np{i},Poor,{}\n", good(i.into()), poor(i.into())));
    table(&format!("instance,algorithm,{header}\n{}", rows.collect::<String>()))
}

#[track_caller]
fn wins(place: &Place, arguments: &str) -> Value {
    place.run(&format!("compare {arguments} --out c"));
    let statistics: Value = serde_json::from_str(&place.read("c/statistics.json")).unwrap();
    let pairs = statistics["indicators"].as_object().unwrap().iter();
    pairs.map(|(name, own)| (name.clone(), own["verdict"]["better"].clone())).collect()
}

/// `instance algorithm run scores…` for each run.
#[track_caller]
fn rows(place: &Place, arguments: &str) -> Vec<String> {
    let rows = place.run(&format!("indicators {arguments} --format csv"));
    rows.lines().skip(1).map(|row| row.replace(',', " ")).collect()
}

#[test]
fn a_heading_that_holds_an_indicator_is_that_score_or_a_question() {
    let volumes = |heading| {
        on_instances(heading, |i| (0.5 + i / 20.0).to_string(), |i| (i / 25.0).to_string())
    };
    for heading in
        ["HV_common", "mean_hv", "HV_mean", "meanHV", "avghv", "Hypervolume (mean)", "final hv"]
    {
        assert_eq!(
            wins(&volumes(heading), "t.csv"),
            json!({"hv": [["Good", "Poor"]]}),
            "{heading}"
        );
    }
    for heading in ["HV_loss", "1-HV", "-HV", "hv_ratio", "normalized hypervolume", "HV_std"] {
        volumes(heading).refuses("compare t.csv --out c", &[heading, "=score-up", "=score-down"]);
    }
    assert_eq!(
        wins(&volumes("HV_loss"), "t.csv --column HV_loss=score-down"),
        json!({"HV_loss": [["Poor", "Good"]]})
    );
    assert_eq!(
        wins(&volumes("HV_common"), "t.csv --maximize HV_common"),
        json!({"gap": [["Good", "Poor"]]})
    );
    let summary = on_instances(
        "mean_IGD,std_IGD,best_HV,mean_HV,BKS,time",
        |i| format!("{i},9,1,{},7,3", 3.0 * i),
        |i| format!("{},1,99,{i},7,2", 3.0 * i),
    );
    assert_eq!(
        wins(&summary, "t.csv"),
        json!({"d1": [["Good", "Poor"]], "hv": [["Good", "Poor"]]})
    );
}

#[test]
fn all_questions_come_at_once_and_their_flags_settle_them() {
    let place = on_instances(
        "purity,my dist",
        |i| format!("{},{i}", 3.0 * i),
        |i| format!("{i},{}", 3.0 * i),
    );
    place.refuses(
        "compare t.csv --out c",
        &["2 questions", "--column purity=score-up", "--column 'my dist=score-down'"],
    );
    assert_eq!(
        wins(&place, "t.csv --column purity=score-up --column my~dist=score-down"),
        json!({"purity": [["Good", "Poor"]], "my dist": [["Good", "Poor"]]})
    );
    place.refuses(
        "indicators t.csv --column purity=score-up --column dust=ignore",
        &["`dust`", "`my dist`"],
    );
    place.refuses("indicators t.csv --column purity=up", &["score-up"]);
    let long = table("algorithm,run,metric,value\nA,1,purity,0.5\nB,1,purity,0.25\n");
    long.refuses("indicators t.csv", &["--column purity=score-up"]);
    assert_eq!(rows(&long, "t.csv --column purity=score-up"), ["1 A 1 0.5", "1 B 1 0.25"]);
}

#[test]
fn what_a_run_took_and_the_best_known_value_are_no_second_objective() {
    let place = on_instances(
        "Cmax,BKS,CPU time (s)",
        |i| format!("{},{i},9", 100.0 + i),
        |i| format!("{},{i},1", 120.0 + 3.0 * i),
    );
    assert_eq!(wins(&place, "t.csv"), json!({"gap": [["Good", "Poor"]]}));
}

#[test]
fn a_column_for_each_algorithm_is_asked_about_or_read_as_platemo_writes_it() {
    let wide =
        table("Instance,n,BKS,IG,GA\nta1,20,1278,1.2,1.9\nta2,50,2724,0.8,-\nAverage,,,1,1.9\n");
    wide.refuses("compare t.csv --out c", &["`IG`, `GA`", "--wide gap"]);
    assert_eq!(rows(&wide, "t.csv --wide rpd"), ["ta1 IG 1 1.2", "ta1 GA 1 1.9", "ta2 IG 1 0.8"]);
    wide.refuses("indicators t.csv --wide best", &["score-down"]);
    table("NSGA-II,MOEA/D\n0.5,0.4\n0.6,0.3\n").refuses("indicators t.csv", &["--wide"]);
    let text = "Problem,M,D,NSGAII,MOEAD\nDTLZ1,3,7,5.0e-2 (1.0e-3) -,4.0e-2 (2.0e-3)\n\
                ,5,9,2.5e-1 (1.0e-3) +,5.0e-1 (2.0e-3)\n+/-/=,,,1/1/0,\n";
    let platemo = table(text);
    platemo.refuses("indicators t.csv", &["--wide"]);
    assert_eq!(
        rows(platemo.write("IGD.csv", text), "IGD.csv"),
        [
            "DTLZ1/3/7 NSGAII 1 0.05",
            "DTLZ1/3/7 MOEAD 1 0.04",
            "DTLZ1/5/9 NSGAII 1 0.25",
            "DTLZ1/5/9 MOEAD 1 0.5"
        ]
    );
}

#[test]
fn failed_runs_count_in_every_kind_of_input() {
    let failed = |place: &Place, inputs: &str| {
        place.run(&format!("compare {inputs} --out c"));
        let statistics: Value = serde_json::from_str(&place.read("c/statistics.json")).unwrap();
        let runs = statistics["headline"]["failed_runs"].as_array().unwrap().iter();
        runs.map(|run| format!("{} {}", run["algorithm"].as_str().unwrap(), run["run"]))
            .collect::<Vec<_>>()
    };
    for text in [
        "algorithm,run,IGD,HV\nA,1,0.2,0.6\nB,1,0.1,0.7\nB,2,Inf,0\n",
        "algorithm,run,GD,status\nA,1,0.6,ok\nB,1,0.7,ok\nB,2,0.1,crashed\n",
        "algorithm,run,f1,f2,cv\nA,1,3,5,0\nB,1,1,2,0\nB,2,1,1,4\n",
        "algorithm,run,f1,f2\nA,1,3,5\nB,1,1,2\nB,2,,\n",
    ] {
        let place = table(text);
        assert_eq!(failed(&place, "t.csv"), ["B 2"], "{text}");
        let again = if text.contains("f1") { "fronts" } else { "indicators" };
        place.write("again.csv", place.read(&format!("c/{again}.csv")));
        assert_eq!(failed(&place, "again.csv"), ["B 2"], "{text}");
    }
    let place = Place::new();
    place.write("A/1.txt", "1 2\n").write("B/1.txt", "2 1\n").write("B/2.txt", "");
    assert_eq!(failed(&place, "A B"), ["B 2"]);
    assert_eq!(failed(place.write("never", "nan nan\n"), "A never"), ["never 1"]);
    place.refuses("indicators never", &["every run failed"]);
}

#[test]
fn a_comparison_of_ours_keeps_its_directions() {
    let place = table("algorithm,profit,gap\nA,9,1\nB,2,1\n");
    place.run("compare t.csv --objectives profit,gap --maximize profit --out c");
    for input in ["c", "c/fronts.csv"] {
        assert_eq!(
            rows(&place, &format!("{input} --indicators cardinality")),
            ["1 A 1 100", "1 B 1 0"]
        );
    }
}

#[test]
fn iohprofiler_names_its_algorithm_instance_and_direction() {
    let place = Place::new();
    let log =
        "evaluations raw_y sigma\n1 2 9\n4 5 8\n9 3 7\nevaluations raw_y sigma\n1 1 9\n9 4 1\n";
    place.write("out/data_f1_OneMax/IOHprofiler_f1_DIM5.dat", log);
    place.write(
        "out/IOHprofiler_f1_OneMax.json",
        r#"{"maximization": true, "algorithm": {"name": "EA"}}"#,
    );
    for input in
        ["out", "out/IOHprofiler_f1_OneMax.json", "out/data_f1_OneMax/IOHprofiler_f1_DIM5.dat"]
    {
        assert_eq!(
            rows(&place, &format!("{input} --indicators gap")),
            ["f1_DIM5 EA 1 0", "f1_DIM5 EA 2 20"]
        );
    }
}
