//! Failed runs and users' own scores in a report. Expected p-values are from SciPy.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{Error, FailedRun, InstanceRuns, Outline, OwnScore, Results, Run};
use paretolab_indicators::Indicator;
use paretolab_reporting::{Scores, Scoring, attainment, coverage, write_report};
use serde_json::{Value, json};

use crate::Place;

/// An instance's number, an algorithm, and a run's point or scores, which a failed run lacks.
type Row = (usize, &'static str, Option<Vec<f64>>);

struct Made {
    outline: Outline,
    instances: Vec<InstanceRuns>,
}

impl Results for Made {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn load(&self, instance: usize) -> Result<InstanceRuns, Error> {
        Ok(self.instances[instance].clone())
    }
}

/// With no names of `scores`, the values are points of two objectives.
fn made(scores: &[&str], rows: impl IntoIterator<Item = Row>) -> Made {
    let rows = rows.into_iter().collect_vec();
    let count = rows.iter().map(|row| row.0 + 1).max().unwrap();
    let mut outline = Outline::default();
    outline.instances = (0..count).map(|index| format!("p{index}")).collect();
    outline.algorithms = rows.iter().map(|row| row.1).unique().map_into().collect();
    outline.has_scores = !scores.is_empty();
    outline.indicators = scores.iter().copied().map_into().collect();
    if scores.is_empty() {
        outline.objectives = vec!["f1".into(), "f2".into()];
    }
    let mut instances = vec![InstanceRuns::default(); count];
    for (index, (instance, algorithm, values)) in rows.iter().enumerate() {
        let so_far = rows[..=index].iter().filter(|row| (row.0, row.1) == (*instance, *algorithm));
        let name = so_far.count().to_string();
        let mut run = Run::new(*algorithm, &name, Points::new(2));
        match values {
            Some(values) if outline.has_scores => run.scores.clone_from(values),
            Some(values) => run.points = Points::from_rows(2, [values]),
            None => {
                instances[*instance].failed.push(FailedRun::new(*algorithm, name));
                continue;
            }
        }
        instances[*instance].runs.push(run);
    }
    Made { outline, instances }
}

fn raw(indicators: &[Indicator]) -> Scoring {
    let mut scoring = Scoring::default();
    scoring.indicators = indicators.into();
    scoring.raw = true;
    scoring.reference_point = Some(vec![10.0]);
    scoring
}

/// The report's folder, its headline, and its `statistics.json`.
fn report(results: &Made, scoring: &Scoring) -> (Place, String, Value) {
    let place = Place::new();
    let findings = write_report(results, scoring, &place.path("c")).unwrap();
    let text = place.read("c/report.md");
    let is_no_number = |word: &str| ["NaN", "inf"].contains(&word) || word.len() > 100;
    assert!(!text.split(|letter: char| !letter.is_alphanumeric()).any(is_no_number), "{text}");
    let statistics = serde_json::from_str(&place.read("c/statistics.json")).unwrap();
    (place, findings.verdict, statistics)
}

/// Fragile is better in 4 runs, and fails in 8.
fn fragile_and_steady() -> impl Iterator<Item = Row> {
    let fragile = (0..12).map(|run| (0, "Fragile", (run < 4).then(|| vec![1.0, 4.0])));
    fragile.chain((0..12).map(|_| (0, "Steady", Some(vec![5.0, 6.0]))))
}

#[test]
fn failed_runs_rank_last_have_no_volume_and_are_named() {
    let scoring = raw(&[Indicator::Hv, Indicator::HvGap, Indicator::D1]);
    let (place, headline, statistics) = report(&made(&[], fragile_and_steady()), &scoring);
    assert_eq!(
        headline,
        "These runs do not separate Steady and Fragile. Fragile failed in 8 of 12 runs; failed runs rank last."
    );
    for indicator in ["hv", "hv-gap", "d1"] {
        let p = statistics["indicators"][indicator]["verdict"]["pairs"][0]["p"].as_f64().unwrap();
        assert!((p - 0.137549).abs() < 1e-6, "{indicator}: {p}");
    }
    let failed = &statistics["headline"]["failed_runs"];
    assert_eq!(failed[0], json!({"instance": "p0", "algorithm": "Fragile", "run": 5}));
    assert_eq!(failed.as_array().unwrap().len(), 8);
    // A finished run of Fragile has the volume 9 × 6, and is the reference front.
    assert!(place.read("c/tables/ranking.csv").ends_with("2,Fragile,2,18,36,0,8\n"));
    assert!(place.read("c/indicators.csv").contains("p0,Fragile,4,54,0,0\np0,Fragile,5,0,54"));
    assert!(place.read("c/fronts.csv").contains("p0,Fragile,5,,,\n"));
    assert!(!place.read("c/report.md").contains("missing"));
}

#[test]
fn failed_runs_count_in_the_tables_of_indicators() {
    let results = made(&[], fragile_and_steady());
    let scores = Scores::new(&results, &raw(&[Indicator::Hv, Indicator::D1])).unwrap();
    assert!(scores.table().csv().contains("p0,Fragile,5,0,\n"));
    let shares = coverage(&results).unwrap().csv();
    assert!(shares.contains("Fragile,Steady,0.333") && shares.contains("Steady,Fragile,0.666"));
    let surfaces = attainment(&results).unwrap().csv();
    assert!(surfaces.contains("Fragile,4,33.3") && !surfaces.contains("Fragile,5,"), "{surfaces}");
}

#[test]
fn an_algorithm_that_always_fails_loses_in_every_design() {
    for instances in [1, 3, 8] {
        let runs = |(instance, run): (usize, u8)| {
            [(instance, "Broken", None), (instance, "Poor", Some(vec![11.0, f64::from(run)]))]
        };
        let results = made(&[], (0..instances).cartesian_product(0..6).flat_map(runs));
        // No run of Poor has any volume either.
        let scoring =
            raw(&[Indicator::Hv, Indicator::HvGap, Indicator::D1, Indicator::Cardinality]);
        let (_, headline, _) = report(&results, &scoring);
        assert!(
            headline.starts_with("Poor leads. It beats Broken on every indicator."),
            "{headline}"
        );
    }
}

#[test]
fn an_instance_on_which_all_fail_is_a_tie() {
    let runs = |run: u8| {
        let point = |first: f64| Some(vec![first + f64::from(run) / 10.0, 1.0]);
        [(0, "A", None), (0, "B", None), (1, "A", point(1.0)), (1, "B", point(5.0))]
    };
    let (_, headline, statistics) = report(&made(&[], (0..8).flat_map(runs)), &Scoring::default());
    assert!(headline.starts_with("A leads.") && headline.contains("B failed in 8 of 16 runs"));
    let pair = &statistics["indicators"]["d1"]["verdict"]["pairs"][0];
    assert_eq!([&pair["wins"], &pair["ties"], &pair["losses"]], [1, 1, 0]);

    let nothing = made(&[], (0..8).flat_map(|_| [(0, "A", None), (0, "B", None)]));
    let (_, headline, statistics) = report(&nothing, &Scoring::default());
    assert!(headline.contains("A failed in 8 of 8 runs"), "{headline}");
    assert_eq!(statistics["headline"]["better"], json!([]));
}

#[test]
fn a_missing_score_ranks_last_on_that_indicator_alone() {
    let runs = |run: u8| {
        let step = f64::from(run) / 100.0;
        [(0, "A", Some(vec![f64::NAN, 0.9 + step])), (0, "B", Some(vec![0.5 + step, 0.1 + step]))]
    };
    let (_, headline, _) = report(&made(&["d1", "hv"], (0..8).flat_map(runs)), &Scoring::default());
    assert!(headline.contains("B leads on d1.") && headline.contains("A leads on hv."));
}

fn low_and_high(score: &str) -> Made {
    let runs = |run: u8| {
        let value = f64::from(run);
        [(0, "Low", Some(vec![value])), (0, "High", Some(vec![value + 10.0]))]
    };
    made(&[score], (0..5).flat_map(runs))
}

#[test]
fn an_own_score_is_taken_in_its_direction_whatever_its_name() {
    let name = "../purity <b>";
    for (higher_is_better, better, winner, loser) in
        [(true, "higher", "High", "Low"), (false, "lower", "Low", "High")]
    {
        let mut results = low_and_high(name);
        results.outline.own_scores = vec![OwnScore::new(name, higher_is_better)];
        let (place, headline, statistics) = report(&results, &Scoring::default());
        assert_eq!(
            headline,
            format!(
                "{winner} leads. It beats {loser} on {name}. This takes {better} `{name}` as better."
            )
        );
        assert_eq!(statistics["indicators"][name]["better"], better);
        assert!(!place.read("c/report.html").contains(name));
    }
}

#[test]
fn own_scores_are_picked_by_name_beside_indicators() {
    let runs = |run: u8| {
        let value = f64::from(run);
        [(0, "A", Some(vec![value; 3])), (0, "B", Some(vec![value + 10.0; 3]))]
    };
    let mut results = made(&["hv", "purity", "seconds"], (0..8).flat_map(runs));
    results.outline.own_scores =
        vec![OwnScore::new("purity", true), OwnScore::new("seconds", false)];
    let choose = |names: &[&str]| {
        let mut scoring = Scoring::default();
        let names = names.iter().copied().map_into().collect_vec();
        scoring.choose(&names, &results.outline).map(|()| scoring)
    };
    let (_, headline, _) = report(&results, &choose(&[]).unwrap());
    assert!(headline.contains("B leads on hv and purity. A leads on seconds."), "{headline}");
    let (place, headline, _) = report(&results, &choose(&["HV", "purity"]).unwrap());
    assert_eq!(headline, "B leads. It beats A on every indicator.");
    assert!(place.read("c/indicators.csv").starts_with("instance,algorithm,run,hv,purity\n"));
    assert!(place.read("c/plots/box-purity.svg").contains("purity (higher is better)"));
    assert!(choose(&["purty"]).unwrap_err().to_string().contains("your `purity`"));
}

#[test]
fn a_ready_made_gap_is_used_as_it_is() {
    let (place, headline, _) = report(&low_and_high("gap"), &Scoring::default());
    assert_eq!(headline, "Low leads. It beats High on gap.");
    assert!(place.read("c/tables/ranking.csv").ends_with("1,Low,1,2\n2,High,2,12\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_study_counts_its_failed_runs_and_tries_them_again() {
    let study = r#"version = 1
instances = ["shop.csv"]
algorithms = ["random", { label = "mine", command = ["sh", "mine.sh"] }]
runs = 5
budget = { evaluations = 100 }
"#;
    let place = Place::new();
    place.write("s.toml", study).write("shop.csv", "job,Cut,Sew\nA,3,1\nB,1,2\n");
    place.write("mine.sh", "test -f mended && echo B A");
    let line = "study s.toml --out out --allow-commands";
    assert_eq!(place.output(line).status.code(), Some(1));
    for report in ["report out", "report out --out merged"] {
        let printed = place.run(report);
        assert!(printed.contains("random leads. It beats mine on every indicator."), "{printed}");
        assert!(printed.contains("mine failed in 5 of 5 runs"), "{printed}");
    }
    let printed = place.write("mended", "").run(line);
    assert!(printed.contains("do not separate") && !printed.contains("failed"), "{printed}");
    assert!(!place.path("out/runs/shop/mine/1.failed").exists());
}
