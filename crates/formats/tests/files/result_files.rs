//! Result files as other tools write them.

use itertools::Itertools;
use paretolab_formats::fronts::{self, Collection, Options};
use paretolab_formats::{Error, Results};

use crate::arrays_and_references::{npy, npy_of};
use crate::{Place, assert_refused};

/// The points that most of the files hold.
const FRONT: &str = "(1 5) (2 3) (4 1)";

/// `instance algorithm run values…` for each run, and the notes. The values are the sorted points,
/// or `indicator=score` for each ready-made score, or the word `failed`.
pub(super) type Reading = (Vec<String>, String);

/// Reads the files and folders in `names`, which are apart by spaces.
pub(super) fn read_with(place: &Place, names: &str, options: &Options) -> Result<Reading, Error> {
    let inputs = names.split(' ').map(|name| fronts::read(&place.path(name), options));
    let results = Collection::new(inputs.flatten_ok().try_collect()?, Vec::new(), options)?;
    let mut rows = Vec::new();
    for (index, instance) in results.outline().instances.iter().enumerate() {
        let loaded = results.load(index)?;
        for run in loaded.runs {
            let points = run.points.iter().map(|point| format!("({})", point.iter().join(" ")));
            let scores = results.outline().indicators.iter().zip(&run.scores);
            let scores = scores.map(|(indicator, score)| format!("{indicator}={score}"));
            let values = points.sorted().chain(scores).join(" ");
            rows.push(format!("{instance} {} {} {values}", run.algorithm, run.name));
        }
        for run in loaded.failed {
            rows.push(format!("{instance} {} {} failed", run.algorithm, run.name));
        }
    }
    Ok((rows, results.outline().notes.join("\n")))
}

fn read(place: &Place, names: &str) -> Result<Reading, Error> {
    read_with(place, names, &Options::default())
}

pub(super) fn read_text(text: impl AsRef<[u8]>) -> Result<Reading, Error> {
    read(Place::new().write("a", text), "a")
}

#[track_caller]
pub(super) fn runs(text: impl AsRef<[u8]>) -> Vec<String> {
    read_text(text).unwrap().0
}

/// Returns the notes.
#[track_caller]
pub(super) fn assert_one_front(text: impl AsRef<[u8]>) -> String {
    let (rows, notes) = read_text(&text).unwrap();
    let points = rows.iter().map(|row| row.splitn(4, ' ').last().unwrap()).collect_vec();
    assert_eq!(points, [FRONT], "{}\n{notes}", String::from_utf8_lossy(text.as_ref()));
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
    assert_refused(read_text("cost,time\n1,5 min\n2,3 min\n"), &["`time` have a unit"]);
}

#[test]
fn a_comment_names_the_columns_unless_it_is_a_title() {
    let place = Place::new();
    place.write("a", "# cost,time\n1,50\n2,30\n").write("b", "# time,cost\n50,1\n30,2\n");
    assert_eq!(read(&place, "a b").unwrap().0, ["1 a 1 (1 50) (2 30)", "1 b 1 (1 50) (2 30)"]);
    assert_eq!(
        runs("# f1 f2 run\n1 5 1\n2 3 1\n4 1 1\n2 5 1.2e+01\n3 3 1.2e+01\n"),
        ["1 a 1 (1 5) (2 3) (4 1)", "1 a 12 (2 5) (3 3)"]
    );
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
        ("problem,instance", ["p,1", "q,1"], ["p/1 a 1 (1 5) (2 3)", "q/1 a 1 (4 1)"]),
        ("run,seed", ["1,11", "1,12"], ["1 a 1/11 (1 5) (2 3)", "1 a 1/12 (4 1)"]),
        ("run,seed", ["1,11", "2,12"], ["1 a 1 (1 5) (2 3)", "1 a 2 (4 1)"]),
        ("algorithm,pop_size", ["A,50", "A,99"], ["1 A/50 1 (1 5) (2 3)", "1 A/99 1 (4 1)"]),
    ] {
        assert_eq!(
            runs(format!("{header},u,v\n{first},1,5\n{first},2,3\n{second},4,1\n")),
            expected
        );
    }
    let (_, notes) = read_text("colour,u,v\nred,1,5\nred,2,3\nblue,4,1\nblue,5,0\n").unwrap();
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
        runs(r#"{"A": [[[1, 5], [2, 3]], [[4, 1]]], "B": [[9, 9]]}"#),
        ["1 A 1 (1 5) (2 3)", "1 A 2 (4 1)", "1 B 1 (9 9)"]
    );
    assert_refused(read_text("[[1. 5.]\n ...\n [4. 1.]]"), &["line 2", "savetxt"]);
    let by_rows = r#"{"0": {"0": 1, "1": 5}, "1": {"0": 2, "1": 3}, "2": {"0": 4, "1": 1}}"#;
    assert_refused(read_text(by_rows), &["orient"]);
    assert_refused(read_text("[[1, 5], [2, 3], [4, 1"), &["cut off"]);
}

#[test]
fn npy_files_are_read_in_either_order() {
    assert_one_front(npy("(3, 2)", &[1., 5., 2., 3., 4., 1.]));
    assert_one_front(npy_of("<f8", "True", "(3, 2)", &[1., 2., 4., 5., 3., 1.]));
    assert_eq!(runs(npy("(2, 1, 2)", &[1., 5., 4., 1.])), ["1 a 1 (1 5)", "1 a 2 (4 1)"]);
    assert_refused(read_text(npy("(3, 2)", &[1., 5.])), &["cut off"]);
}

#[test]
fn packed_files_are_read_unless_they_are_cut_off() {
    for bytes in [
        &include_bytes!("../fixtures/front.txt.gz")[..],
        include_bytes!("../fixtures/front.txt.xz"),
    ] {
        assert_one_front(bytes);
        assert_refused(read_text(&bytes[..bytes.len() - 6]), &["cut off"]);
    }
}

#[test]
fn a_folder_is_an_algorithm_with_a_run_in_each_file() {
    let place = Place::new();
    place.write("a/seed2.txt", "1 5\n").write("a/seed10.txt", "4 1\n").write("a/README.md", "Mine");
    place.write("b/seed2.csv", "y,x\n2,3\n").write("b/seed3.csv", "x,y\n5,1\n");
    assert_eq!(
        read(&place, "a b").unwrap().0,
        ["1 a seed2 (1 5)", "1 a seed10 (4 1)", "1 b seed2 (2 3)", "1 b seed3 (1 5)"]
    );
    let (rows, notes) = read(&place, "a/seed2.txt a/seed10.txt").unwrap();
    assert_eq!(rows, ["1 seed2.txt 1 (1 5)", "1 seed10.txt 1 (4 1)"]);
    assert!(notes.contains("name their folder"));
}

#[test]
fn a_bad_point_is_refused_with_its_file_and_line() {
    for row in ["x 1", "1 2kg", "1 2 3"] {
        assert_refused(read_text(format!("1 3\n3 1\n{row}\n")), &["a, line 3"]);
    }
}

#[test]
fn moea_names_escapes_and_snapshots_are_read() {
    let top = "# Problem=S\\u00FCd\\ (a\\=1)\n# NumberOfVariables=1\n# NumberOfObjectives=2\n";
    let names = "# Objective.1.Definition=Minimize(\\\"time\\\")\n# Objective.2.Definition=Minimize(\\\"cost\\\")\n";
    let place = Place::new();
    place
        .write("a", format!("{top}{names}[0,1] 5 1\n#\n"))
        .write("b", "instance,cost,time\nSüd (a=1),1,5\n");
    assert_eq!(read(&place, "a b").unwrap().0, ["Süd (a=1) a 1 (5 1)", "Süd (a=1) b 1 (5 1)"]);
    let mut options = Options::default();
    options.objectives = vec!["cost".into()];
    assert_eq!(read_with(&place, "a", &options).unwrap().0, ["Süd (a=1) a 1 (1)"]);
    let sets = |evaluations: [u32; 4]| {
        let sets = evaluations
            .iter()
            .zip([9, 8, 7, 6])
            .map(|(count, value)| format!("//NFE={count}\n0 {value} 9\n#\n"));
        let rows = runs(sets.fold(top.to_owned(), |text, set| text + &set));
        rows.iter().map(|row| &row[row.rfind('(').unwrap()..]).join(" ")
    };
    assert_eq!(sets([100, 200, 300, 400]), "(6 9)");
    assert_eq!(sets([100, 200, 100, 200]), "(8 9) (6 9)");
    assert_eq!(sets([1000, 1001, 1002, 1003]), "(9 9) (8 9) (7 9) (6 9)");
}
