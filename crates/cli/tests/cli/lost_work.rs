//! No command loses an input, mixes old output with new, or touches what a newer release stored.

use std::fs;

use crate::Place;

const STUDY: &str = "version = 1\ninstances = [\"taillard:1\"]\nalgorithms = [\"pils1\"]\nruns = 1\nbudget = { evaluations = 500 }\n";
const FRONTS: &str = "instance,algorithm,x,y\np,a,1,2\nq,a,2,1\n";

#[cfg(unix)]
fn names_in(place: &Place, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(place.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn no_output_replaces_an_input() {
    let place = Place::new();
    place.write("a.csv", FRONTS).run("compare a.csv --out c");
    let fronts = place.read("c/fronts.csv");
    for inputs in ["c/fronts.csv", "c", "c/../c/f*.csv", "a.csv --reference c/fronts.csv"] {
        place.refuses(&format!("compare {inputs} --instance p --out ./c"), &["would replace"]);
    }
    assert_eq!(place.read("c/fronts.csv"), fronts);
    place.write("c/mine.csv", FRONTS).run("compare c/mine.csv --out c");
    place
        .write("points.svg", "1 2\n")
        .refuses("plot points.svg --out points.svg", &["would replace"]);
    place.write("jobs.svg", "job,a,b\nx,1,2\n");
    place.refuses("evaluate jobs.svg --sequence x --gantt jobs.svg", &["would replace"]);
    place.run("solve jobs.svg --out plan");
    place
        .write("plan/front.csv", "job,a,b\nx,1,2\n")
        .refuses("solve plan/front.csv --out plan", &["would replace"]);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_plan_whole_and_nothing_stale_outlives_the_next() {
    let place = Place::new();
    place.write("small.csv", "job,a,b\nx,1,2\n").run("solve small.csv --out plan");
    let front = place.read("plan/front.csv");
    let command = format!(
        "ulimit -f 20; exec '{}' solve taillard:21 --evaluations 50000 --out plan",
        env!("CARGO_BIN_EXE_paretolab")
    );
    let killed = std::process::Command::new("sh")
        .args(["-c", &command])
        .current_dir(place.path(""))
        .output()
        .unwrap();
    assert!(!killed.status.success());
    assert_eq!(place.read("plan/front.csv"), front);
    assert_eq!(names_in(&place, "plan/schedules"), ["option-1.csv"]);

    place.write("plan/notes.txt", "mine");
    place.run("solve small.csv --out plan");
    assert_eq!(names_in(&place, "plan/schedules"), ["option-1.csv"]);
    assert!(
        names_in(&place, "plan")
            .iter()
            .all(|name| !name.contains("tmp") && name != "UNFINISHED.txt")
    );
    assert_eq!(place.read("plan/notes.txt"), "mine");
}

#[test]
fn a_folder_that_is_half_replaced_says_so() {
    let place = Place::new();
    place.write("a.csv", FRONTS).run("compare a.csv --out c");
    fs::remove_file(place.path("c/report.md")).unwrap();
    place.write("c/report.md/obstacle", "");
    assert_eq!(place.output("compare a.csv --out c").status.code(), Some(1));
    assert!(place.path("c/UNFINISHED.txt").exists());
}

#[test]
fn temporary_files_are_cleared_unless_their_writer_lives() {
    let place = Place::new();
    place.write("s.toml", STUDY).write("m/.DS_Store", "").run("study s.toml --out m");
    let [dead, alive] = ["m/runs/ta001/pils1/.paretolab-tmp-dead", "m/.paretolab-tmp-alive"];
    place.write(dead, "").write(alive, "");
    let writer = fs::File::open(place.path(alive)).unwrap();
    writer.lock().unwrap();
    place.run("study m");
    assert!(!place.path(dead).exists() && place.path(alive).exists());
}

#[test]
fn what_a_newer_release_stored_is_refused_and_left_alone() {
    for file in [
        "runs/ta001/pils1/1.json",
        "instances/ta001.json",
        "study.toml",
        ".paretolab-files",
        "statistics.json",
    ] {
        let place = Place::new();
        place.write("s.toml", STUDY).run("study s.toml --out m");
        let file = format!("m/{file}");
        let newer = place.read(&file).replacen("\"version\": 1", "\"version\": 99", 1).replacen(
            "version = 1",
            "version = 99",
            1,
        );
        place.write(&file, &newer);
        for command in ["study s.toml --out m", "study m", "report m"] {
            place.refuses(command, &["newer release", "version 99"]);
        }
        assert_eq!(place.read(&file), newer);
    }
}

#[test]
fn an_emptied_instance_is_restored_from_the_study_file() {
    let place = Place::new();
    place.write("s.toml", STUDY).run("study s.toml --out m");
    place.write("m/instances/ta001.json", "").refuses("study m", &["from its own file"]);
    place.run("study s.toml --out m");
    place.run("study m");
}

#[test]
fn hidden_setups_are_said_to_be_hidden() {
    Place::new().refuses("solve CRATE/tests/fixtures/hidden-setups.xlsx", &["is hidden"]);
}

#[test]
fn slurm_asks_for_a_time_limit_that_it_cannot_measure() {
    let place = Place::new();
    place.write("s.toml", STUDY.replace("500", "1e14"));
    place.refuses("study s.toml --slurm 2 --dry-run", &["--time"]);
    assert!(place.run("study s.toml --slurm 2 --dry-run -- -t 90").contains("--time=90"));
}
