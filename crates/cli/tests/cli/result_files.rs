//! Result files as other tools write them.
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
fn indices_counters_and_variables_are_no_objectives() {
    for text in [
        ",0,1\n0,1.0,5.0\n1,2.0,3.0\n2,4.0,1.0\n",
        "0,1.0,5.0\n1,2.0,3.0\n2,4.0,1.0\n",
        ",Unnamed: 0,0,1\n0,0,1.0,5.0\n1,1,2.0,3.0\n2,2,4.0,1.0\n",
        "Unnamed: 0,cost,time\n0,1,5\n1,2,3\n2,4,1\n",
        "algorithm,run,generation,a,b\nA,1,1,1,5\nA,1,1,2,3\nA,1,2,4,1\n",
        "solution_id,x1,x2,a,b,runtime\n7,3,3,1,5,9\n8,2,2,2,3,9\n9,1,1,4,1,9\n",
        "speed,f1,f2\n3,1,5\n2,2,3\n1,4,1\n",
        "trial,a,b\n0,1,5\n1,2,3\n2,4,1\n",
        "     0    1\n0  1.0  5.0\n1  2.0  3.0\n2  4.0  1.0\n",
        "\"V1\" \"V2\"\n\"1\" 1 5\n\"2\" 2 3\n\"3\" 4 1\n",
        "\"V1\"\t\"V2\"\n\"1\"\t1\t5\n\"2\"\t2\t3\n\"3\"\t4\t1\n",
        "\"total cost\" \"time\"\n\"9\" 4 1\n\"2\" 1 5\n\"5\" 2 3\n",
        "\"\",\"X1\",\"X2\"\n\"1\",1,5\n\"2\",2,3\n\"3\",4,1\n",
        "% instance = 1, name = demo\n% function evaluation | 2 objectives | 1 variables\n1\t1\t5\t0.1\n2\t2\t3\t0.3\n4\t4\t1\t0.5\n% evaluations = 4\n",
    ] {
        assert_one_front(text);
    }
}

#[test]
fn an_objective_with_units_is_refused_and_not_dropped() {
    Place::new()
        .write("a", "cost,time\n1,5 min\n2,3 min\n")
        .refuses("indicators a", &["`time` have a unit"]);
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
fn a_comment_names_the_columns_unless_it_is_a_title() {
    let place = Place::new();
    place.write("a", "# cost,time\n1,50\n2,30\n").write("b", "# time,cost\n50,1\n30,2\n");
    let rows = place.json("indicators a b --indicators cardinality");
    assert_eq!([&rows[0]["cardinality"], &rows[1]["cardinality"]], [100, 100]);
    let (rows, _) = of_text("# f1 f2 run\n1 5 1\n2 3 1\n4 1 1\n2 5 1.2e+01\n3 3 1.2e+01\n");
    assert_eq!(rows, ["1 a 1 73", "1 a 12 54"]);
    assert_one_front("# first run\n1 5\n2 3\n4 1\n");
    assert_one_front("# algorithm A\n1 5\n2 3\n4 1\n");
}

#[test]
fn failed_infinite_and_infeasible_trials_are_left_out_and_counted() {
    let optuna = ",number,values_0,values_1,duration,params_x,state\n0,0,1.0,5.0,0 days,0.4,COMPLETE\n\
                  1,1,2.0,3.0,0 days,0.7,COMPLETE\n2,2,4.0,1.0,0 days,0.1,COMPLETE\n3,3,,,0 days,0.3,FAIL\n4,4,0,0,0 days,0.3,PRUNED\n";
    assert!(assert_one_front(optuna).contains("2 failed or infinite trials"));
    for text in [
        "f1,f2\n1,5\n2,3\n4,1\n0,inf\n",
        "nan nan\n1 5\n2 3\n4 1\n",
        "1,5\n0,\n2,3\n4,1\n",
        "[[1,5],[2,3],[4,1],[0,null]]",
    ] {
        assert!(assert_one_front(text).contains("1 failed or infinite trial"), "{text}");
    }
    assert!(assert_one_front("a,b,CV\n1,5,0\n2,3,0\n4,1,0\n0,0,0.1\n").contains("1 infeasible"));
}

#[test]
fn two_key_columns_never_merge_fronts() {
    for (header, [first, second], expected) in [
        ("problem,instance", ["p,1", "q,1"], ["p/1 a 1 61", "q/1 a 1 54"]),
        ("run,seed", ["1,11", "1,12"], ["1 a 1/11 61", "1 a 1/12 54"]),
        ("run,seed", ["1,11", "2,12"], ["1 a 1 61", "1 a 2 54"]),
        ("algorithm,pop_size", ["A,50", "A,99"], ["1 A/50 1 61", "1 A/99 1 54"]),
    ] {
        assert_eq!(
            of_text(format!("{header},u,v\n{first},1,5\n{first},2,3\n{second},4,1\n")).0,
            expected
        );
    }
    let (_, notes) = of_text("colour,u,v\nred,1,5\nred,2,3\nblue,4,1\nblue,5,0\n");
    assert!(notes.contains("rows that differ in `colour` count as one front"));
}

#[test]
fn printed_arrays_and_json_are_read() {
    for text in [
        "[[1. 5.]\n [2. 3.]\n [4. 1.]]\n",
        "array([[1., 5.],\n       [2., 3.],\n       [4., 1.]], dtype=float32)",
        "[(np.float64(1.0), np.float64(5.0)), (2, 3), (4, 1)]",
        "[1, 5]\n[2, 3]\n[4, 1]\n",
        r#"{"0": {"0": 1, "1": 2, "2": 4}, "1": {"0": 5, "1": 3, "2": 1}}"#,
        r#"{"columns": ["a", "b"], "index": [0, 1, 2], "data": [[1, 5], [2, 3], [4, 1]]}"#,
        r#"[{"id": 1, "a": 1, "b": 5}, {"id": 2, "b": 3, "a": 2}, {"id": 3, "a": 4, "b": 1}]"#,
        r#"{"X": [[0], [0], [0], [0]], "F": [[1, 5], [2, 3], [4, 1], [NaN, -Infinity]]}"#,
        r#"{"problem": {"name": "Problem", "constraints": ["<=0"]}, "result": [
            {"variables": [9], "objectives": [1, 5], "constraints": [0]}, {"variables": [9], "objectives": [2, 3], "constraints": [-1]},
            {"variables": [9], "objectives": [4, 1], "constraints": [0]}, {"variables": [9], "objectives": [0, 0], "constraints": [1]}]}"#,
    ] {
        assert_one_front(text);
    }
    assert_eq!(
        of_text(r#"{"A": [[[1, 5], [2, 3]], [[4, 1]]], "B": [[9, 9]]}"#).0,
        ["1 A 1 61", "1 A 2 54", "1 B 1 1"]
    );
    let place = Place::new();
    place.write("a", "[[1. 5.]\n ...\n [4. 1.]]").refuses("indicators a", &["line 2", "savetxt"]);
    place.write("a", r#"{"0": {"0": 1, "1": 5}, "1": {"0": 2, "1": 3}, "2": {"0": 4, "1": 1}}"#);
    place.refuses("indicators a", &["orient"]);
    place.write("a", "[[1, 5], [2, 3], [4, 1").refuses("indicators a", &["cut off"]);
}

#[test]
fn npy_files_are_read_in_either_order() {
    let npy = |is_fortran: &str, shape: &str, values: &[f64]| {
        let header =
            format!("{{'descr': '<f8', 'fortran_order': {is_fortran}, 'shape': {shape}, }}\n");
        let values = values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes(), &values].concat()
    };
    assert_eq!(of_text(npy("False", "(3, 2)", &[1., 5., 2., 3., 4., 1.])).0, ["1 a 1 73"]);
    assert_eq!(of_text(npy("True", "(3, 2)", &[1., 2., 4., 5., 3., 1.])).0, ["1 a 1 73"]);
    assert_eq!(of_text(npy("False", "(2, 1, 2)", &[1., 5., 4., 1.])).0, ["1 a 1 45", "1 a 2 54"]);
    Place::new()
        .write("a", npy("False", "(3, 2)", &[1., 5.]))
        .refuses("indicators a", &["cut off"]);
}

#[test]
fn packed_files_and_standard_input_are_read() {
    let place = Place::new();
    for name in ["front.txt.gz", "front.txt.xz"] {
        assert_eq!(
            volumes(&place, &format!("CRATE/tests/fixtures/{name}")).0,
            [format!("1 {name} 1 73")]
        );
        let bytes =
            std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        place.write("cut", &bytes[..bytes.len() - 6]).refuses("indicators cut", &["cut off"]);
    }
    let mut command = place.command(&format!("indicators - {VOLUME} --format csv"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"1 5\n2 3\n4 1\n").unwrap();
    assert!(child.wait_with_output().unwrap().stdout.ends_with(b"1,stdin,1,73\n"));
}

#[test]
fn a_folder_is_an_algorithm_with_a_run_in_each_file() {
    let place = Place::new();
    place.write("a/seed2.txt", "1 5\n").write("a/seed10.txt", "4 1\n").write("a/README.md", "Mine");
    place.write("b/seed2.csv", "y,x\n2,3\n").write("b/seed3.csv", "x,y\n5,1\n");
    assert_eq!(
        volumes(&place, "a b").0,
        ["1 a seed2 45", "1 a seed10 54", "1 b seed2 56", "1 b seed3 45"]
    );
    let (rows, notes) = volumes(&place, "a/seed2.txt a/seed10.txt");
    assert_eq!(rows, ["1 seed2.txt 1 45", "1 seed10.txt 1 54"]);
    assert!(notes.contains("name their folder"));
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
fn moea_names_escapes_and_snapshots_are_read() {
    let top = "# Problem=S\\u00FCd\\ (a\\=1)\n# NumberOfVariables=1\n# NumberOfObjectives=2\n";
    let names = "# Objective.1.Definition=Minimize(\\\"time\\\")\n# Objective.2.Definition=Minimize(\\\"cost\\\")\n";
    let place = Place::new();
    place
        .write("a", format!("{top}{names}[0,1] 5 1\n#\n"))
        .write("b", "instance,cost,time\nSüd (a=1),1,5\n");
    let rows = place.json("indicators a b --indicators cardinality");
    assert_eq!([&rows[0]["cardinality"], &rows[1]["cardinality"]], [100, 100]);
    assert_eq!(volumes(&place, "a --objectives cost").0, ["Süd (a=1) a 1 9"]);
    let sets = |evaluations: [u32; 4]| {
        let sets = evaluations
            .iter()
            .zip([9, 8, 7, 6])
            .map(|(count, value)| format!("//NFE={count}\n0 {value} 9\n#\n"));
        let rows = of_text(sets.fold(top.to_owned(), |text, set| text + &set)).0;
        rows.iter().map(|row| row.rsplit(' ').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(sets([100, 200, 300, 400]), ["4"]);
    assert_eq!(sets([100, 200, 100, 200]), ["2", "4"]);
    assert_eq!(sets([1000, 1001, 1002, 1003]), ["1", "2", "3", "4"]);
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
