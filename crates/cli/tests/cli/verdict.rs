//! Expected p-values are exact counts, or from SciPy.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::Place;

/// An instance's number, an algorithm, and the cost of each run.
type Runs<'a> = (i32, &'a str, Vec<i32>);

struct Compared {
    place: Place,
    printed: String,
    statistics: Value,
}

fn compare<'a>(runs: impl IntoIterator<Item = Runs<'a>>) -> Compared {
    let mut csv = String::from("instance,algorithm,run,cost\n");
    for (instance, algorithm, costs) in runs {
        for (run, cost) in (1..).zip(costs) {
            csv += &format!("p{instance},{algorithm},{run},{cost}\n");
        }
    }
    let place = Place::new();
    let printed = place.write("runs.csv", csv).run("compare runs.csv --out c");
    let statistics = serde_json::from_str(&place.read("c/statistics.json")).unwrap();
    Compared { place, printed, statistics }
}

impl Compared {
    fn verdict(&self) -> &Value {
        &self.statistics["indicators"]["gap"]["verdict"]
    }

    fn rows(&self, table: &str) -> Vec<Vec<String>> {
        let text = self.place.read(&format!("c/tables/{table}.csv"));
        text.lines().skip(1).map(|line| line.split(',').map_into().collect()).collect()
    }

    #[track_caller]
    fn says(&self, words: &str) {
        assert!(self.printed.contains(words), "{}", self.printed);
    }

    #[track_caller]
    fn has_p(&self, expected: f64) {
        let p = self.verdict()["pairs"][0]["p"].as_f64().unwrap();
        assert!((p / expected - 1.0).abs() < 0.01, "{p} is not {expected}");
    }

    #[track_caller]
    fn has_only_win(&self, winner: &str, loser: &str) {
        assert_eq!(self.verdict()["better"], json!([[winner, loser]]));
        assert_eq!(self.rows("ranking")[0][..2], ["1", winner]);
        self.says(&format!("{winner} leads. It beats {loser} on gap."));
    }
}

#[test]
fn running_only_the_easy_instances_wins_nothing() {
    let full = (1..=24).map(|i| (i, "full", vec![100, if i <= 6 { 102 } else { 130 + i }]));
    let compared = compare((1..=6).map(|i| (i, "partial", vec![101, 102 + i])).chain(full));
    compared.has_only_win("full", "partial");
    compared.has_p(2.0 / 64.0);
    compared.says("the 6 of 24 instances that every algorithm has, and leaves out p7, p8");
    let report = compared.place.read("c/report.md");
    assert!(report.contains("| 1 | full | 1.0 | **1.000** |"), "{report}");
    assert!(!report.lines().any(|line| line.starts_with("| all | partial") && line.contains("**")));
}

#[test]
fn algorithms_that_share_no_instance_are_not_ranked() {
    let compared = compare([(1, "A", vec![1, 2]), (2, "B", vec![3, 4])]);
    compared.says("they cannot be ranked");
    assert!(compared.rows("ranking").iter().all(|row| row[0].is_empty()));
}

#[test]
fn two_instances_are_tested_one_by_one_and_tabled() {
    let runs = |i| [(i, "A", [100, 102].repeat(15)), (i, "B", vec![150; 30])];
    let compared = compare((1..=2).flat_map(runs));
    compared.has_only_win("A", "B");
    assert_eq!(compared.rows("verdict-gap")[0][4..7], ["2", "0", "0"]);
    let rows = compared.rows("instances-gap");
    assert_eq!([&rows[0][1], &rows[0][5], &rows[0][7]], ["1", "50", "worse"]);
    assert_eq!(
        rows[2..].iter().map(|row| format!("{} {}", row[0], row[7])).join(", "),
        "better 0, worse 2, level 0"
    );
    let latex = compared.place.read("c/tables/instances-gap.tex");
    assert!(
        latex.contains(r"p1 & \textbf{1.000e+0 (1.02e+0)} & 5.000e+1 (0.00e+0) $-$"),
        "{latex}"
    );
    assert!(latex.contains("0 / 2 / 0"));
    assert_eq!(compared.rows("summary-gap")[0][8..], ["1", "0", "2"]);
}

#[test]
fn a_baseline_with_one_run_voids_nothing() {
    let compared = compare([
        (1, "NEH", vec![150]),
        (1, "A", (101..=130).collect()),
        (1, "B", (141..=170).collect()),
    ]);
    compared.has_only_win("A", "B");
    compared.says("too few observations to compare it with NEH");
}

#[test]
fn ties_do_not_hide_a_difference() {
    let compared = compare([(1, "A", vec![100; 10]), (1, "B", [100, 101].repeat(5))]);
    compared.has_only_win("A", "B");
    compared.has_p(0.01365);
}

#[test]
fn small_wins_on_every_instance_count() {
    let runs = |i| [(i, "A", vec![1000, 1000 + 20 * i]), (i, "B", vec![1003, 1003 + 20 * i])];
    let compared = compare((1..=12).flat_map(runs));
    compared.has_only_win("A", "B");
    compared.has_p(2.0 / 4096.0);
}

#[test]
fn a_design_that_cannot_reach_alpha_claims_nothing() {
    let four = compare((1..=4).flat_map(|i| [(i, "A", vec![100]), (i, "B", vec![101 + i])]));
    four.says("A is ahead of B on 4 of 4 instances");
    let three = compare([(1, "A", vec![101, 102, 103]), (1, "B", vec![151, 152, 153])]);
    three.has_p(0.1);
    for compared in [four, three] {
        compared.says("too few observations for any outcome to reach α = 0.05");
        assert_eq!(compared.verdict()["better"], json!([]));
    }
}

#[test]
fn the_winner_comes_from_the_same_test_as_the_p() {
    let runs = |i| match i {
        ..=31 => [(i, "A", vec![1000]), (i, "B", vec![1001])],
        _ => [(i, "A", vec![1100]), (i, "B", vec![1000])],
    };
    compare((1..=60).flat_map(runs)).has_only_win("B", "A");
}

#[test]
fn every_claim_has_its_p_in_a_table_whatever_the_names() {
    for (instances, names) in itertools::iproduct!([1, 3, 9], [["A", "B", "C"], ["z", "y", "x"]]) {
        let runs = |i| {
            (0..3).map(move |own| {
                (i, names[own as usize], (1..=12).map(|run| 100 + run * i + 200 * own).collect())
            })
        };
        let compared = compare((1..=instances).flat_map(runs));
        let [a, b, c] = names;
        let claims = json!([[a, b], [a, c], [b, c]]);
        assert_eq!(compared.statistics["headline"]["better"], claims);
        assert_eq!(compared.verdict()["better"].as_array().unwrap().len(), 3);
        for (table, column) in [("headline", 2), ("verdict-gap", 3)] {
            let mut rows = compared.rows(table);
            rows.retain(|row| row[column].parse::<f64>().unwrap() < 0.05);
            assert_eq!(json!(rows.iter().map(|row| &row[..2]).collect_vec()), claims);
        }
    }
}

/// Algorithms whose runs never overlap, from the best to the worst.
fn far_apart(algorithms: usize, instances: i32, runs: i32) -> Compared {
    let names = &["A", "B", "C", "D", "E", "F", "G", "H"][..algorithms];
    let of_instance = |i| {
        let costs = move |own: i32| (0..runs).map(|run| 100 * own + run).collect();
        names.iter().zip(1..).map(move |(&name, own)| (i, name, costs(own)))
    };
    compare((1..=instances).flat_map(of_instance))
}

#[test]
fn instances_too_few_to_pair_are_tested_one_by_one() {
    for (algorithms, instances, test) in [
        (3, 5, "kruskal_wallis_dunn_by_instance"),
        (3, 6, "kruskal_wallis_dunn_by_instance"),
        (3, 7, "friedman_wilcoxon"),
        (8, 10, "kruskal_wallis_dunn_by_instance"),
    ] {
        let compared = far_apart(algorithms, instances, 20);
        assert_eq!(compared.verdict()["test"], test);
        let wins = compared.verdict()["better"].as_array().unwrap();
        assert!(wins.contains(&json!(["A", if algorithms == 3 { "B" } else { "H" }])));
    }
}

#[test]
fn a_dry_run_warns_where_nothing_could_be_significant() {
    let place = Place::new();
    place.write(
        "s.toml",
        "version = 1\ninstances = [\"taillard:1-6\"]\nalgorithms = [\"pils1\", \"nsga2\", \"random\"]\nruns = 2\nbudget = { evaluations = 100 }\n",
    );
    let said = |more: &str| {
        let output = place.output(&format!("study s.toml --dry-run{more}"));
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(said("").contains("3 algorithms need at least 4 runs each, or 7 instances"));
    for more in [" --runs 4", " --instances taillard:1-7"] {
        assert!(!said(more).contains("significant"));
    }
}

#[test]
fn marks_come_from_the_rank_sum_test_unless_dunn_is_asked_for() {
    let compared = far_apart(5, 1, 10);
    let mark_of_second = || {
        let row = compared.rows("instances-gap").remove(0);
        format!("{} {:.5}", row[7], row[8].parse::<f64>().unwrap())
    };
    assert_eq!(mark_of_second(), "worse 0.00073");
    compared.place.run("compare runs.csv --out c --marks dunn");
    assert_eq!(mark_of_second(), "level 0.50019");
    compared.place.refuses("compare runs.csv --out c --marks t", &["rank-sum or dunn"]);
}

#[test]
fn the_headline_says_which_way_an_unknown_column_was_taken() {
    let compared = far_apart(2, 1, 5);
    compared.says("It beats B on gap. This takes lower `cost` as better.");
    let place = &compared.place;
    let printed = place.run("compare runs.csv --out c --maximize cost");
    assert!(printed.contains("It beats A on gap. This takes higher `cost` as better."));
    place.write("known.csv", place.read("runs.csv").replace("cost", "makespan"));
    assert!(!place.run("compare known.csv --out c").contains("This takes"));
}
