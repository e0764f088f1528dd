//! Programs as algorithms. They are shell scripts here, so that the tests need only Rust.

use serde_json::Value;

use crate::Place;

/// A before B gives (6, 10), and B before A gives (5, 8).
const SHOP: &str = "job,Cut,Sew\nA,3,1\nB,1,2\n";
pub(crate) const RECORD: &str = "out/runs/shop/mine/1.json";

pub(crate) fn place_with(script: &str, more: &str) -> Place {
    let place = Place::new();
    let entry = format!(
        r#"{{ label = "mine", command = ["sh", "mine.sh", "{{instance}}", "{{seed}}"], startup_seconds = 0.2{more} }}"#
    );
    let study = format!(
        "version = 1\ninstances = [\"shop.csv\"]\nalgorithms = [\"random\", {entry}]\nruns = 1\nbudget = {{ seconds = 0.1 }}\n"
    );
    place.write("in/shop.csv", SHOP).write("in/mine.sh", script).write("in/s.toml", study);
    place
}

pub(crate) const STUDY: &str = "study in/s.toml --out out --allow-commands";

pub(crate) fn record(place: &Place) -> Value {
    serde_json::from_str::<Value>(&place.read(RECORD)).unwrap()["record"].take()
}

#[test]
fn nothing_starts_unless_it_is_allowed() {
    let place = place_with("touch ran; echo A B", "");
    place.refuses("study in/s.toml --out out", &["--allow-commands", r#"["sh", "mine.sh""#]);
    place.refuses("study in/s.toml --out out --slurm 2 --dry-run", &["--allow-commands"]);
    place.run("study in/s.toml --out out --dry-run");
    assert!(!place.path("out").exists());
    place.run("study in/s.toml --out out --prepare");
    place.run("report out");
    place.refuses("study out", &["--allow-commands"]);
    assert!(
        place.run(&format!("{STUDY} --slurm 2 --dry-run")).contains("--allow-commands --shard")
    );
    assert!(!place.path("in/ran").exists());
    place.run("study out --allow-commands");
    assert!(place.path("in/ran").exists());
}

#[test]
fn its_sequences_are_priced_and_each_argument_stays_whole() {
    let place = place_with(
        r#"test -f "$1" && printf '%s\n' "$@" >>given; printf 'A B\r\n\nB A'"#,
        r#", text = ["a b; $(c) {seed}", "007"]"#,
    );
    place.write(
        "in/s.toml",
        place
            .read("in/s.toml")
            .replace(r#""{seed}"]"#, r#""{seed}", "{text}", "{seconds} {objectives}"]"#),
    );
    let study = "study in/s.toml --out a~b --allow-commands --threads 1";
    place.run(study);
    let given = place.read("in/given");
    let given: Vec<&str> = given.lines().collect();
    assert_eq!(
        [given[2], given[3], given[6]],
        ["a b; $(c) {seed}", "0.1 makespan,total-flow-time", "007"]
    );
    assert!(given[1].parse::<i32>().unwrap() >= 0);
    assert!(place.read("a b/fronts.csv").contains("shop,mine-text-007,1,5,8,B A\n"));
    assert!(place.read("a b/report.md").contains("evaluations cannot be counted"));
    place.run(study);
    place.run("study a~b --allow-commands");
    assert_eq!(place.read("in/given").lines().count(), 8);
}

#[test]
fn a_fault_fails_that_run_alone_and_the_script_may_then_be_mended() {
    for (script, words) in [
        ("echo A B; exit 3", "exit status: 3"),
        ("kill -SEGV $$", "SIGSEGV"),
        (":", "printed no sequence"),
        ("echo A B; echo A A", "line 2 of its output is no sequence: `A A`"),
        ("cat /dev/zero", "endless"),
        ("yes A B", "endless"),
    ] {
        let place = place_with(&format!("echo last words >&2; {script}"), "");
        place.write("in/s.toml", place.read("in/s.toml").replace("= 0.2", "= 100"));
        let output = place.output(STUDY);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1)
                && message.contains(words)
                && message.contains("last words"),
            "{message}"
        );
        assert_eq!(place.read(&RECORD.replace("json", "stderr.txt")), "last words\n");
        assert!(place.read("out/fronts.csv").contains("random") && !place.path(RECORD).exists());
        place.write("in/mine.sh", "echo A B").run(STUDY);
    }
}

#[test]
fn a_changed_script_or_command_is_never_mixed_with_old_runs() {
    let place = place_with("echo A B", "");
    place.run(STUDY);
    place.write("in/mine.sh", "echo B A").refuses(STUDY, &["`mine.sh` has changed"]);
    place.refuses("study out --allow-commands --runs 2", &["`mine.sh` has changed"]);
    place.write("in/mine.sh", "echo A B");
    std::fs::rename(place.path("in"), place.path("moved")).unwrap();
    place.run("study moved/s.toml --out out --allow-commands --runs 2");
    place.run("study out --allow-commands --runs 3");
    place.write("moved/s.toml", place.read("moved/s.toml").replace("\"sh\",", "\"sh\", \"-e\","));
    place.refuses("study moved/s.toml --out out --allow-commands", &["the folder has the command"]);
}

#[test]
fn a_placeholder_with_no_value_and_a_value_with_no_placeholder_are_refused() {
    for (from, to, word) in [
        ("{seed}", "{sead}", "`seed`"),
        ("{seed}", "{evaluations}", "{seconds}"),
        ("startup_seconds", "startup", "never reaches"),
        (r#"["sh", "mine.sh", "{instance}", "{seed}"]"#, "\"sh mine.sh\"", "no shell"),
    ] {
        let place = place_with("", "");
        place
            .write("in/s.toml", place.read("in/s.toml").replace(from, to))
            .refuses(STUDY, &["line 3", word]);
    }
}

#[test]
fn a_program_is_tuned_like_any_algorithm() {
    let place = place_with(
        "if [ $3 = 7 ]; then echo B A; else echo A B; fi",
        ", knob = { min = 1, max = 9 }",
    );
    let study = place
        .read("in/s.toml")
        .replace("\"{seed}\"", "\"{seed}\", \"{knob}\"")
        .replace("shop.csv", "*.csv");
    place
        .write("in/s.toml", study)
        .write("in/other.csv", SHOP)
        .refuses("tune in/s.toml", &["--allow-commands"]);
    assert!(place.run("tune in/s.toml --allow-commands --max-runs 120").contains("knob = 7 }"));
}

#[test]
fn a_stated_count_ends_it_at_the_budget() {
    let counted = |script: &str| {
        let place = place_with(script, "");
        place.write(
            "in/s.toml",
            place.read("in/s.toml").replace("seconds = 0.1", "evaluations = 50"),
        );
        place
    };
    // The better order comes too late.
    let place = counted("echo evaluations=7 A B; echo evaluations=51 B A; sleep 1000");
    place.run(STUDY);
    let record = record(&place);
    assert_eq!(record["front"][0]["sequence"], "A B");
    assert_eq!(record["trace"][0]["evaluations"], 7);
    assert_eq!(record["evaluations"], 50);

    let place = counted("echo evaluations=7 A B; echo evaluations=50 B A");
    place.run(STUDY);
    assert_eq!(self::record(&place)["trace"][1]["evaluations"], 50);
    assert_eq!(self::record(&place)["front"][0]["sequence"], "B A");
}

#[test]
fn a_folder_keeps_its_rule_for_fronts() {
    let place = place_with("echo A B", "");
    let plain = place.read("in/s.toml");
    place.write("in/s.toml", format!("{plain}front = \"everything\"\n"));
    place.run(STUDY);
    place.run("report out");
    assert!(place.read("out/report.md").contains("the non-dominated of all that was evaluated"));
    place.write("in/s.toml", &plain);
    place.refuses(STUDY, &["front: the folder has everything, and now it is published"]);
    place.write("in/s.toml", format!("{plain}front = \"best\"\n"));
    place.refuses(STUDY, &["`front` cannot be `best`"]);
}
