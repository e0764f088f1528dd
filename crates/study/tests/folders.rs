//! Running, resuming, sharing out and merging a study, and what its folder then holds.

use std::fs;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use itertools::Itertools;
use paretolab_algorithms::{About, Algorithm, Registry, Search, Settings};
use paretolab_formats::{Error, Results, sequence};
use paretolab_problems::{Objective, Problem};
use paretolab_study::{Event, Folder, RunOptions, Shard, Study, Summary};
use tempfile::tempdir;

const STUDY: &str = r#"version = 1
objectives = ["makespan", "total-flow-time"]
instances = ["taillard:1-2"]
algorithms = ["pils1", { name = "nsga2", population = 10 }]
runs = 2
budget = { evaluations = 300 }
"#;
const RECORD: &str = "runs/ta001/pils1/1.json";

struct Broken;

impl Algorithm for Broken {
    const ABOUT: About = About::new("broken", "Panics", &[]);

    fn run<P: Problem>(_: &Settings, _: &mut Search<P>) {
        panic!("out of ideas");
    }
}

fn parse(text: &str) -> Result<Study, Error> {
    Study::parse(
        text,
        Path::new("s.toml"),
        &Registry::default().with::<Broken>(),
        &Default::default(),
    )
}

/// Returns the warnings too.
fn run_shard(text: &str, folder: &Path, shard: &str, threads: usize) -> (Summary, Vec<String>) {
    let mut options = RunOptions::default();
    options.shard = shard.parse().unwrap();
    options.threads = Some(threads);
    let warnings = Mutex::new(Vec::new());
    let tell = |event| {
        if let Event::Warning(warning) = event {
            warnings.lock().unwrap().push(warning);
        }
    };
    let summary = parse(text).unwrap().run(folder, &options, tell).unwrap();
    (summary, warnings.into_inner().unwrap())
}

fn run(text: &str, folder: &Path) -> (Summary, Vec<String>) {
    run_shard(text, folder, "1/1", 1)
}

/// The algorithm and the sequences of every run.
fn fronts(folder: &Path) -> Vec<(String, Vec<String>)> {
    let folder = Folder::open(folder).unwrap();
    let instances = 0..folder.outline().instances.len();
    let runs = instances.flat_map(|instance| folder.load(instance).unwrap().runs);
    runs.map(|run| (run.algorithm, run.sequences)).collect()
}

#[test]
fn stored_values_are_those_of_the_stored_sequences_on_the_stored_instance() {
    let place = tempdir().unwrap();
    run(STUDY, place.path());
    let loaded = Folder::open(place.path()).unwrap().load(1).unwrap();
    let instance = loaded.instance.unwrap();
    let objectives: [Objective; 2] =
        ["makespan", "total-flow-time"].map(|name| name.parse().unwrap());
    assert_eq!((instance.name(), loaded.runs.len()), ("ta002", 4));
    for run in &loaded.runs {
        for (point, text) in run.points.iter().zip_eq(&run.sequences) {
            let values = instance.values(&objectives, &sequence::read(&instance, text).unwrap());
            assert_eq!(point, values.unwrap().iter().map(|&value| value as f64).collect_vec());
        }
    }
    assert!(fs::read_to_string(place.path().join("study.toml")).unwrap().contains("version = 1"));
}

#[test]
fn merged_shards_on_any_threads_give_the_runs_of_the_whole() {
    let place = tempdir().unwrap();
    let [whole, first, second, merged] = ["a", "b", "c", "d"].map(|name| place.path().join(name));
    assert_eq!(run(STUDY, &whole).0.done, 8);
    assert_eq!(run_shard(STUDY, &first, "1/2", 3).0.done, 4);
    assert_eq!(run_shard(STUDY, &second, "2/2", 2).0.done, 4);
    Folder::merge(&merged, &[first, second]).unwrap();
    assert_eq!(fronts(&merged), fronts(&whole));
    // Within so few evaluations `pils1` draws nothing at random.
    let mut random_runs = fronts(&whole).into_iter().filter(|run| run.0 == "nsga2");
    assert!(random_runs.all_unique(), "each run has its own seed");
}

#[test]
fn an_interrupted_study_goes_on_from_its_folder_alone() {
    let (whole, broken_off) = (tempdir().unwrap(), tempdir().unwrap());
    run(STUDY, whole.path());
    let mut options = RunOptions::default();
    options.threads = Some(1);
    let stop =
        |event| options.interrupt.store(matches!(event, Event::Ended { .. }), Ordering::Relaxed);
    let summary = parse(STUDY).unwrap().run(broken_off.path(), &options, stop).unwrap();
    assert_eq!((summary.done, summary.interrupted), (1, true));

    let study = Study::open(broken_off.path(), &Registry::default(), &Default::default()).unwrap();
    let forecast = study.forecast(broken_off.path(), Shard::default()).unwrap();
    assert_eq!((forecast.done, forecast.left), (1, 7));
    study.run(broken_off.path(), &Default::default(), |_| {}).unwrap();
    assert_eq!(fronts(broken_off.path()), fronts(whole.path()));
}

#[test]
fn a_damaged_record_is_left_out_and_run_again() {
    let place = tempdir().unwrap();
    run(STUDY, place.path());
    let (before, record) = (fronts(place.path()), place.path().join(RECORD));
    let text = fs::read_to_string(&record).unwrap();
    fs::write(&record, text.replace("\"evaluations\":300", "\"evaluations\":301")).unwrap();
    assert_eq!(fronts(place.path()), before[1..]);
    let warnings = run(STUDY, place.path()).1;
    assert!(matches!(&warnings[..], [only] if only.contains("1.json is damaged")), "{warnings:?}");
    assert_eq!(fronts(place.path()), before);
}

#[test]
fn more_runs_extend_a_folder_and_other_settings_are_refused() {
    let place = tempdir().unwrap();
    run(STUDY, place.path());
    let forecast = |from, to| {
        parse(&STUDY.replace(from, to)).unwrap().forecast(place.path(), Shard::default())
    };
    for (from, to, left) in
        [("runs = 2", "runs = 3", 4), ("1-2", "1-4", 8), ("\"pils1\"", "\"pils1\", \"pils\"", 4)]
    {
        assert_eq!(forecast(from, to).map(|found| (found.done, found.left)), Ok((8, left)));
    }
    for (from, to, words) in [
        ("300", "400", "the folder has 300 evaluations"),
        ("runs = 2", "seed = 2", "seed: the folder has 1"),
        ("population = 10", "population = 12", "the folder has population=10"),
        (", \"total-flow-time\"", "", "objectives: the folder has makespan, total-flow-time"),
    ] {
        let error = forecast(from, to).unwrap_err();
        assert!(error.cause.contains(words), "{error}");
    }
}

#[test]
fn what_a_newer_release_stored_is_refused_and_left_alone() {
    for file in [RECORD, "instances/ta001.json", "study.toml"] {
        let place = tempdir().unwrap();
        run(STUDY, place.path());
        let path = place.path().join(file);
        let text = fs::read_to_string(&path).unwrap();
        let newer = text
            .replace("\"version\": 1", "\"version\": 99")
            .replace("version = 1", "version = 99");
        fs::write(&path, &newer).unwrap();
        let error =
            parse(STUDY).unwrap().run(place.path(), &Default::default(), |_| {}).unwrap_err();
        assert!(error.to_string().contains("version 99"), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), newer);
    }
}

#[test]
fn a_panic_fails_its_run_alone() {
    let place = tempdir().unwrap();
    let summary = run(&STUDY.replace("pils1", "broken"), place.path()).0;
    assert_eq!((summary.done, summary.failures.len()), (4, 4));
    assert!(summary.failures[0].ends_with("the algorithm panicked: out of ideas"));
    let failed = Folder::open(place.path()).unwrap().load(0).unwrap().failed;
    assert_eq!(failed.iter().map(|run| &run.algorithm).collect_vec(), ["broken"; 2]);
}

#[test]
fn a_bad_study_is_refused_with_its_line() {
    for (from, to, line) in [
        ("makespan", "mkaespan", 2),
        ("1-2", "121", 3),
        ("pils1", "ga", 4),
        ("runs = 2", "runs = 0", 5),
        ("300", "0.5", 6),
    ] {
        assert_eq!(parse(&STUDY.replace(from, to)).err().unwrap().line, Some(line), "{to}");
    }
}

#[test]
fn lists_of_values_expand_into_labelled_variants() {
    let study = parse(&STUDY.replace("= 10", "= [10, 20]")).unwrap();
    assert_eq!(study.labels(), ["pils1", "nsga2-population-10", "nsga2-population-20"]);
}

#[cfg(unix)]
#[test]
fn a_program_starts_only_if_allowed_and_its_sequence_is_priced() {
    let place = tempdir().unwrap();
    // The order 1 to 20 has a makespan of 1448 on Taillard's first instance.
    let entry = format!("{{ label = \"echo\", command = [\"echo\", \"{}\"] }}", (1..=20).join(" "));
    let study = parse(&STUDY.replace("\"pils1\"", &entry)).unwrap();
    let mut options = RunOptions::default();
    assert!(study.run(place.path(), &options, |_| {}).is_err());
    assert!(!Folder::exists(place.path()));
    options.allow_commands = true;
    assert_eq!(study.run(place.path(), &options, |_| {}).unwrap().done, 8);
    let runs = Folder::open(place.path()).unwrap().load(0).unwrap().runs;
    assert_eq!(runs[0].points.iter().map(|point| point[0]).collect_vec(), [1448.0]);
    assert!(fs::read_to_string(place.path().join("study.toml")).unwrap().contains("version = 2"));
}
