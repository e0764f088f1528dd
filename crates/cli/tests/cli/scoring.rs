//! Indicators, normalisation and plots of given fronts.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{Error, InstanceRuns, Outline, Results, Run};
use paretolab_indicators::{Bounds, Indicator};
use paretolab_reporting::{
    PlotKind, Scores, Scoring, attainment, contributions, coverage, plot, write_report,
};

use crate::Place;

fn said(place: &Place, line: &str) -> String {
    let output = place.output(line);
    assert!(output.status.success(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
fn assert_column(place: &Place, line: &str, column: &str, expected: &[f64]) {
    let rows = place.json(&format!("indicators {line} --indicators {column}"));
    for (row, expected) in expected.iter().enumerate() {
        let value = rows[row][column].as_f64().unwrap();
        assert!((value - expected).abs() < 1e-9, "{line}: {value} is not {expected}");
    }
}

#[test]
fn under_fixed_bounds_a_poor_rival_changes_no_score() {
    let place = Place::new();
    place.write("ref", "0 0.6\n0.3 0.3\n1 0\n").write("x", "0 0.7\n1 0\n");
    place.write("y", "0.35 0.35\n").write("poor", "0.9 30\n");
    // Of x only (101, 1) lies inside 111, and y is at (36, 1 + 35 / 0.6).
    let expected = [10.0 * 110.0, 75.0 * (110.0 - 35.0 / 0.6)];
    for bounds in ["reference", "0:1,0:0.6"] {
        for runs in ["x y", "x y poor"] {
            let line = format!("{runs} --reference ref --bounds {bounds}");
            assert_column(&place, &line, "hv", &expected);
        }
    }
    assert_column(&place, "y --maximize 2 --bounds 0:1", "hv", &[75.0 * 45.0]);
}

#[test]
fn bounds_that_cannot_normalise_are_refused() {
    let place = Place::new();
    place.write("a", "1 1\n").write("b", "2 3\n");
    place.refuses("indicators a b --bounds reference", &["no range in objective 1"]);
    place.refuses("indicators a b --bounds 0:1,0:1,0:1", &["the bounds have 3"]);
    place.refuses("indicators a b --bounds 4:0", &["LOW:HIGH"]);
    place.refuses("indicators a b --bounds 2:3", &["epsilon", "widen --bounds"]);
}

#[test]
fn only_a_reference_that_runs_dominate_gets_a_warning() {
    let place = Place::new();
    place.write("ref", "3 7\n4 6\n9 0\n").write("run", "1 5\n2 3\n");
    let warning = said(&place, "indicators run --reference ref");
    assert!(warning.contains("Runs dominate the given reference front: 2 of 3 points"));
    assert!(!said(&place, "indicators ref --reference ref").contains("dominate"));
}

#[test]
fn raw_epsilon_turns_the_ratio_over_for_maximised_objectives() {
    let place = Place::new();
    place.write("ref", "5 2\n2 5\n").write("run", "4 2\n2 4\n");
    assert_column(&place, "run --reference ref --raw --maximize 1,2", "epsilon", &[1.25]);
    // The second point is within 3/2.5 on the first objective, and 12/8 on the second.
    place.write("ref", "2.5 12\n").write("run", "2 4\n3 8\n");
    assert_column(&place, "run --reference ref --raw --maximize 2", "epsilon", &[1.5]);
    place.write("run", "2 -4\n");
    place.refuses("indicators run --raw --maximize 2 --indicators epsilon", &["negative"]);
}

#[test]
fn attainment_surfaces_come_as_csv_in_the_users_units() {
    let place = Place::new();
    place.write("a", "1 1\n3 4\n\n2 3\n");
    let surfaces = "instance,algorithm,level,percentile,f1,f2\n\
                    1,a,1,50,1,1\n1,a,1,50,2,3\n1,a,1,50,3,4\n1,a,2,100,2,1\n1,a,2,100,3,3\n";
    assert_eq!(place.run("indicators a --maximize 2 --attainment --format csv"), surfaces);
    place.run("compare a --maximize 2 --indicators d1 --out c");
    assert_eq!(place.read("c/tables/attainment-1.csv"), surfaces);
}

#[test]
fn a_plot_that_leaves_algorithms_out_says_so() {
    let place = Place::new();
    let rows = (1..=15).map(|number| format!("alg{number},{number},{number}\n")).join("");
    place.write("runs.csv", format!("algorithm,f1,f2\n{rows}"));
    for kind in ["median", "all", "attainment"] {
        place.run(&format!("plot runs.csv --kind {kind} --out p.svg"));
        assert!(place.read("p.svg").contains("the best 13 of 15"), "{kind}");
    }
}

#[test]
fn long_names_keep_the_part_in_which_they_differ() {
    let place = Place::new();
    let row = |size: u32| {
        format!(
            "results/2024-experiment/NSGA-II_population-{size}_crossover-SBX_mutation-polynomial_archive-on,{size},1\n"
        )
    };
    place.write("runs.csv", format!("algorithm,f1,f2\n{}{}", row(100), row(200)));
    place.run("compare runs.csv --indicators d1 --out c");
    place.run("plot runs.csv --kind attainment --out c/plots/a.svg");
    place.run("plot runs.csv --kind difference --out c/plots/d.svg");
    for file in ["pareto-1", "box-d1", "critical-difference-d1", "a", "d"] {
        let svg = place.read(&format!("c/plots/{file}.svg"));
        assert!(svg.contains("population-100") && svg.contains("population-200"), "{file}");
    }
}

#[test]
fn every_command_names_its_objectives() {
    let place = Place::new();
    place.write("t.csv", "algorithm,cost,gain\na,1,2\nb,2,3\n");
    let objectives = "Objectives: cost (minimised), gain (maximised)";
    for flag in ["", " --coverage", " --contributions", " --attainment"] {
        let line = format!("indicators t.csv --maximize gain{flag}");
        assert!(place.run(&line).contains(objectives), "{line}");
        assert!(said(&place, &format!("{line} --format csv")).contains(objectives), "{line}");
    }
    assert!(place.run("plot t.csv --maximize gain --out p.svg").contains(objectives));
}

#[test]
fn a_single_run_beside_many_is_not_called_missing() {
    let place = Place::new();
    place.write("t.csv", "algorithm,run,cost\nNEH,1,5\na,1,4\na,2,3\na,3,6\n");
    let warning = said(&place, "indicators t.csv");
    assert!(warning.contains("NEH ran once") && !warning.contains("missing"), "{warning}");
}

struct InMemory(Outline, Vec<Vec<Run>>);

impl Results for InMemory {
    fn outline(&self) -> &Outline {
        &self.0
    }

    fn load(&self, instance: usize) -> Result<InstanceRuns, Error> {
        let mut loaded = InstanceRuns::default();
        loaded.runs = self.1[instance].clone();
        Ok(loaded)
    }
}

fn names(list: &str) -> Vec<String> {
    list.split(' ').map_into().collect()
}

fn mixed_dimensions() -> InMemory {
    let mut outline = Outline::default();
    outline.objectives = names("x y z");
    outline.instances = names("plane space line");
    outline.algorithms = names("a");
    let runs = |point: &[f64]| vec![Run::new("a", "1", Points::from_rows(point.len(), [point]))];
    InMemory(outline, vec![runs(&[1.0, 2.0]), runs(&[1.0, 2.0, 3.0]), runs(&[1.0])])
}

fn ready_made() -> InMemory {
    let mut outline = Outline::default();
    outline.has_scores = true;
    outline.indicators = names("hv gap");
    outline.instances = names("p");
    outline.algorithms = names("a b");
    let run = |algorithm: &str, scores: [f64; 2]| {
        let mut run = Run::new(algorithm, "1", Points::new(1));
        run.scores = scores.into();
        run
    };
    InMemory(outline, vec![vec![run("b", [0.5, 7.0]), run("a", [0.75, 3.0])]])
}

fn scoring(change: impl FnOnce(&mut Scoring)) -> Scoring {
    let mut scoring = Scoring::default();
    change(&mut scoring);
    scoring
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().unwrap().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn each_instance_is_scored_in_its_own_objectives() {
    let results = mixed_dimensions();
    let volumes = scoring(|scoring| {
        scoring.indicators = vec![Indicator::Hv];
        scoring.raw = true;
        scoring.reference_point = Some(vec![3.0, 5.0, 7.0]);
    });
    let table = Scores::new(&results, &volumes).unwrap().table().csv();
    assert!(table.ends_with("plane,a,1,6\nspace,a,1,24\nline,a,1,2\n"), "{table}");
    assert!(contributions(&results, &volumes).unwrap().csv().contains("plane,a,1,1,2,,6\n"));
    let spread = scoring(|scoring| scoring.indicators = vec![Indicator::Spread]);
    assert_refused(Scores::new(&results, &spread), "on line, `spread` takes two");
    assert_refused(attainment(&results), "space has 3");
    assert!(plot(&results, PlotKind::Attainment, &[]).unwrap().svg().unwrap().contains("plane"));
}

#[test]
fn a_report_leaves_the_objectives_that_an_instance_lacks_empty() {
    let place = Place::new();
    write_report(&mixed_dimensions(), &Scoring::default(), &place.path("c")).unwrap();
    let rows = "plane,a,1,1,2,,\nspace,a,1,1,2,3,\nline,a,1,1,,,\n";
    assert!(place.read("c/fronts.csv").ends_with(rows));
    assert!(place.read("c/report.md").contains("only the first 2 on plane"));
}

#[test]
fn ready_made_scores_are_reported_as_they_are_with_no_stale_fronts() {
    let place = Place::new();
    let distances = scoring(|scoring| scoring.indicators = vec![Indicator::D1]);
    write_report(&mixed_dimensions(), &distances, &place.path("c")).unwrap();
    let of_points = ["c/fronts.csv", "c/plots/pareto-plane.svg", "c/tables/attainment-plane.csv"];
    assert!(of_points.iter().all(|file| place.path(file).exists()));
    write_report(&ready_made(), &Scoring::default(), &place.path("c")).unwrap();
    assert!(!of_points.iter().any(|file| place.path(file).exists()));
    assert!(place.read("c/indicators.csv").ends_with("hv,gap\np,a,1,0.75,3\np,b,1,0.5,7\n"));
    assert!(place.read("c/report.md").contains("as given"));
    let gaps = scoring(|scoring| scoring.indicators = vec![Indicator::Gap]);
    let table = Scores::new(&ready_made(), &gaps).unwrap().table().csv();
    assert!(table.ends_with("run,gap\np,a,1,3\np,b,1,7\n"), "{table}");
}

#[test]
fn ready_made_scores_are_refused_for_what_needs_points() {
    let results = ready_made();
    let scored = |change: fn(&mut Scoring)| Scores::new(&results, &scoring(change));
    assert_refused(scored(|scoring| scoring.raw = true), "--raw needs");
    assert_refused(scored(|scoring| scoring.bounds = Bounds::Reference), "--bounds needs");
    assert_refused(
        scored(|scoring| scoring.reference_point = Some(vec![1.0])),
        "--ref-point needs",
    );
    assert_refused(scored(|scoring| scoring.indicators = vec![Indicator::D1]), "have no `d1`");
    assert_refused(plot(&results, PlotKind::Median, &[]), "ready-made");
    assert_refused(coverage(&results), "--coverage needs");
    assert_refused(attainment(&results), "--attainment needs");
    assert_refused(contributions(&results, &Scoring::default()), "--contributions needs");
}

#[test]
fn points_that_a_reference_front_loses_are_counted() {
    let place = Place::new();
    place.write("run", "0 1\n0.5 0.5\n1 0\n").write("ref", "0 1\n0.5 0.5\n0.9 0.9\n1 0\n");
    for command in ["indicators", "compare --out c"] {
        let warning = said(&place, &format!("{command} run --reference ref"));
        assert!(warning.contains("left out: 1 of 4 points"), "{warning}");
    }
    assert!(!said(&place, "indicators ref --reference run").contains("left out"));
}

#[test]
fn delta_sees_the_gap_between_two_clumps() {
    let place = Place::new();
    place.write("clumps", "0 1\n0.01 0.99\n0.99 0.01\n1 0\n");
    place.write("even", "0 1\n0.3 0.7\n0.65 0.35\n1 0\n").write("three", "1 2 3\n3 2 1\n");
    // DEAP's `diversity` gives 1.2933 and 0.0667.
    assert_column(&place, "clumps even --raw", "delta", &[97.0 / 75.0, 1.0 / 15.0]);
    place.refuses("indicators three --indicators Delta", &["two objectives", "`spread`"]);
}
