use crate::Place;

const STUDY: &str = "version = 1\nobjectives = [\"makespan\"]\ninstances = [\"taillard:1-2\"]\nalgorithms = [\"pils1\", \"ga\"]\nruns = 2\nbudget = { evaluations = 3000 }\n";

#[test]
fn threads_shards_damage_and_more_algorithms_change_no_run() {
    let place = Place::new();
    place.write("s.toml", STUDY).run("study s.toml --out a --threads 1");
    let fronts = place.read("a/fronts.csv");
    assert_eq!(fronts.lines().count(), 1 + 8);
    place.run("study s.toml --out b --threads 3 --shard 1/2");
    place.run("report b");
    assert!(place.read("b/report.md").contains("4 of 8 runs are missing"));
    place.run("study s.toml --out c --shard 2/2");
    place.run("report b c");
    assert_eq!(place.read("b/fronts.csv"), fronts);

    let record = "a/runs/ta001/pils1/1.json";
    place.write(record, place.read(record).replace("\"evaluations\":3000", "\"evaluations\":3001"));
    assert!(
        String::from_utf8_lossy(&place.output("study s.toml --out a --add rag").stderr)
            .contains("1.json is damaged")
    );
    assert_eq!(
        place.read("a/fronts.csv").lines().filter(|line| !line.contains("rag")).collect::<Vec<_>>(),
        fronts.lines().collect::<Vec<_>>()
    );
    assert!(
        place
            .run("estimate a --jobs 99 --machines 5 --gap 1")
            .contains("outside what was measured")
    );
}

#[test]
fn results_are_never_mixed_and_a_failing_run_spares_the_rest() {
    let place = Place::new();
    place.write("s.toml", STUDY).run("study s.toml --out a --runs 1");
    place.refuses(
        "study s.toml --out a --budget-scale 2",
        &["3000 evaluations", "6000 evaluations", "--out"],
    );
    place
        .write("mine/notes.txt", "keep")
        .refuses("study s.toml --out mine", &["not a study folder"]);
    place.write("a/runs/ta001/ga/2.json/in-the-way", "");
    assert_eq!(place.output("study s.toml --out a").status.code(), Some(1));
    assert_eq!(place.read("a/indicators.csv").lines().count(), 1 + 7);
}

#[test]
fn a_bad_study_is_refused_before_any_run() {
    let place = Place::new();
    for (from, to, words) in [
        ("runs", "rusn", ["line 5", "`runs`"]),
        ("pils1", "pisl1", ["line 4", "`pils1`"]),
        ("\"makespan\"", "\"makespan\", \"total-flow-time\"", ["`ga`", "nsga2"]),
        ("1-2", "121", ["line 3", "120"]),
    ] {
        place.write("s.toml", STUDY.replace(from, to)).refuses("study s.toml --out a", &words);
    }
    assert!(!place.path("a").exists());
}

#[test]
fn the_presets_have_their_published_sizes() {
    for (name, runs) in [
        ("quick", 576),
        ("single-machine", 30240),
        ("calibration", 61200),
        ("weighted-ga", 360),
        ("crossovers", 7200),
        ("no-wait", 2200),
        ("job-shop", 720),
    ] {
        assert!(
            Place::new()
                .run(&format!("study {name} --dry-run"))
                .contains(&format!("= {runs} runs")),
            "{name}"
        );
    }
}

#[test]
fn a_version_1_folder_opens_whole() {
    let place = Place::new();
    place.run("report CRATE/tests/fixtures/version-1 --out copy");
    assert_eq!(place.read("copy/fronts.csv"), include_str!("../fixtures/version-1/fronts.csv"));
    assert!(place.run("study copy --dry-run").contains("0 runs to do and 3 done"));
    place.run("study copy --runs 2");
    assert_eq!(place.read("copy/indicators.csv").lines().count(), 1 + 6);
    // Its plan has no `mutation`, and its runs went by `mixed`.
    let changed = place
        .read("copy/study.toml")
        .replace("mutation_rate", "mutation = \"swap\", mutation_rate");
    place
        .write("copy/changed.toml", changed)
        .refuses("study copy/changed.toml --out copy", &["mutation=swap"]);
}

#[test]
fn a_killed_study_goes_on_to_the_fronts_of_an_unbroken_one() {
    let place = Place::new();
    place.write("s.toml", STUDY).run("study s.toml --out a --runs 40");
    let mut child = place.command("study s.toml --out b --runs 40").spawn().unwrap();
    while !place.path("b/runs/ta001/ga/2.json").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    place.run("study s.toml --out b --runs 40");
    assert_eq!(place.read("b/fronts.csv"), place.read("a/fronts.csv"));
}

#[test]
fn a_control_is_checked_before_anything_is_written() {
    let place = Place::new();
    place
        .write("s.toml", STUDY)
        .refuses("study s.toml --out a --control gb", &["`gb`", "pils1, ga"]);
    assert!(!place.path("a").exists());
    assert!(
        place.run("study s.toml --out a --control ga").contains("Objectives: makespan (minimised)")
    );
    assert!(place.read("a/tables/instances-gap.tex").contains("Against ga:"));
    place.refuses("report a --out b --control gb", &["`gb`", "pils1, ga"]);
    assert!(!place.path("b").exists());
    place.run("report a --control pils1");
    assert!(place.read("a/tables/instances-gap.tex").contains("Against pils1:"));
}

#[test]
fn one_objective_has_its_gain_over_the_starting_population() {
    let place = Place::new();
    let study = STUDY
        .replace("1-2", "1")
        .replace("\"pils1\", \"ga\"", "\"rag\"")
        .replace("runs = 2", "runs = 1");
    // The first 75 evaluations are the starting population.
    let [start, end] = ["75", "3000"].map(|count| {
        place
            .write("s.toml", study.replace("3000", count))
            .run(&format!("study s.toml --out {count}"));
        place
            .read(&format!("{count}/fronts.csv"))
            .lines()
            .nth(1)
            .unwrap()
            .split(',')
            .nth(3)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    });
    let gain = 100.0 * (start - end) / start;
    assert!(
        gain > 0.0
            && place.read("3000/tables/gain-over-start.csv").contains(&format!("rag,1,{gain},"))
    );
}
