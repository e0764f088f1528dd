use crate::Place;

const TUNING: &str = r#"version = 1
objectives = ["makespan"]
instances = ["taillard:1-6"]
algorithms = [{ name = "ga", population = 30, crossover = ["loop-based", "position-based"], crossover_rate = { min = 0, max = 1 } }]
runs = 2
budget = { evaluations = 1500 }
"#;

fn records(place: &Place, folder: &str) -> Vec<serde_json::Value> {
    let children = |path: std::path::PathBuf| {
        std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path())
    };
    let files = children(place.path(folder).join("runs")).flat_map(children).flat_map(children);
    files.map(|file| serde_json::from_slice::<serde_json::Value>(&std::fs::read(file).unwrap()).unwrap()["record"].take()).collect()
}

#[test]
fn a_race_repeats_resumes_keeps_its_runs_and_gives_a_line_for_a_study() {
    let place = Place::new();
    let winner = |flags: &str| {
        place.run(&format!("tune t.toml --max-runs 200 {flags}")).lines().last().unwrap().to_owned()
    };
    place.write("t.toml", TUNING);
    let line = winner("--out a --threads 1");
    assert_eq!(winner("--out b --threads 3"), line);
    assert_eq!(place.read("a/fronts.csv"), place.read("b/fronts.csv"));
    std::fs::remove_dir_all(place.path("a/runs/ta002")).unwrap();
    let kept = records(&place, "a");
    assert_eq!(winner("--out a"), line);
    let all = records(&place, "a");
    assert!(kept.iter().all(|record| all.contains(record)));

    let compared = place.read("a/fronts.csv");
    let (trial, race): (Vec<_>, Vec<_>) =
        all.iter().partition(|record| compared.contains(record["instance"].as_str().unwrap()));
    assert!(trial.len() == 2 * 2 * 2 && (150..=200).contains(&race.len()));
    let is_block = |a: &serde_json::Value, b: &serde_json::Value| {
        a["instance"] == b["instance"] && a["run"] == b["run"]
    };
    assert!(race.iter().all(|a| race.iter().all(|b| is_block(a, b) == (a["seed"] == b["seed"]))));

    // With no mutation, `ga` needs to cross often, and cycles mix too little.
    let rate: f64 = line.rsplit("= ").next().unwrap().trim_end_matches(" }").parse().unwrap();
    assert!(line.contains("position-based") && rate > 0.3, "{line}");
    let study = TUNING.lines().map(|old| {
        if old.starts_with("algorithms") { format!("algorithms = [{line}]") } else { old.into() }
    });
    place.write("s.toml", study.collect::<Vec<_>>().join("\n")).run("study s.toml --dry-run");
}

#[test]
fn a_bad_tuning_is_refused_before_any_run() {
    let place = Place::new();
    for (from, to, word) in [
        ("max = 1", "max = 2", "from 0 to 1"),
        ("max = 1", "max = 0", "min below max"),
        ("\"position-based\"", "\"position\"", "`position`"),
        ("1-6", "1", "two instances"),
        ("[{", "[{ name = 'rag', label = 'ga-tuned' }, {", "another label"),
    ] {
        place.write("t.toml", TUNING.replace(from, to)).refuses("tune t.toml --out a", &[word]);
    }
    place.write("t.toml", TUNING).refuses("study t.toml", &["paretolab tune"]);
    place.refuses("tune t.toml --max-runs 5", &["at least 12"]);
    place.refuses("tune quick", &["no algorithm has a parameter to tune"]);
    assert!(!place.path("a").exists());
}
