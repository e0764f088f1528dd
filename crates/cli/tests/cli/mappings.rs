//! Mappings as files: saved, corrected, kept with a plan, and used again.

use crate::Place;

/// `Bin` holds numbers, so it is a question until a flag or a mapping answers it.
const JOBS: &str = "job,operation,machine,time,Bin\na,1,Saw,2,7\na,2,Mill,3,7\nb,1,Mill,4,9\n";
const SOLVE: &str = "--objectives makespan --evaluations 500";

fn with_jobs() -> Place {
    let place = Place::new();
    place.write("s.csv", "job,Width,Speed\na,2,3\nb,4,1\n");
    place
}

fn correct(place: &Place, file: &str, old: &str, new: &str) -> String {
    let text = place.read(file);
    assert!(text.contains(old), "{text}");
    place.write(file, text.replace(old, new));
    place.read(file)
}

#[test]
fn a_mapping_of_version_1_keeps_its_meaning() {
    let folder = "CRATE/tests/fixtures/mapping-version-1";
    let line = format!("solve {folder} --mapping {folder}/mapping.toml");
    let place = Place::new();
    let totals = place.json(&format!("{line} --dry-run"));
    // A takes 10 + 30 and 20 + 60 minutes, B takes 5 + 60, and C is done.
    assert_eq!([&totals["jobs"], &totals["work"], &totals["done_jobs"]], [2, 185, 1]);
    assert_eq!(totals["machines"].as_array().unwrap().len(), 3);
    // With a lathe each, A ends 60 minutes after its due hour.
    let front = place.front(&format!("{line} --objectives total-tardiness --evaluations 500"));
    assert_eq!(front, [[60.0]]);
}

#[test]
fn open_questions_are_saved_and_their_answers_are_kept() {
    let place = with_jobs();
    let save = "solve s.csv --save-mapping new/m.toml --dry-run";
    place.refuses(save, &["question", "Wrote the mapping to new/m.toml"]);
    place.refuses(save, &["question", "is in new/m.toml already"]);
    place.refuses("solve s.csv --mapping new/m.toml", &["m.toml, line", "still open"]);
    correct(&place, "new/m.toml", "Width = \"ignore\"", "Width = \"stage\"");
    let corrected = correct(&place, "new/m.toml", "= \"?\"", "= \"stage\"");
    place.refuses(save, &["m.toml", "corrections"]);
    assert!(place.run(&format!("{save} --mapping new/m.toml")).contains("already"));
    place.refuses(&format!("{save} --mapping new/m.toml --column Speed=ignore"), &["an input"]);
    assert_eq!(place.read("new/m.toml"), corrected);
    assert_eq!(place.front(&format!("solve s.csv --mapping new/m.toml {SOLVE}")), [[7.0]]);
}

#[test]
fn saving_replaces_only_a_mapping_that_nobody_has_changed() {
    let place = with_jobs();
    let line = "solve s.csv --column Width=stage --column Speed=stage --dry-run --save-mapping";
    place.refuses("solve s.csv --save-mapping m.toml", &["Wrote"]);
    assert!(place.run(&format!("{line} m.toml")).contains("Replaced"));
    assert!(!place.read("m.toml").contains("\"?\""));
    place.write("notes.txt", "mine").refuses(&format!("{line} notes.txt"), &["your own text"]);
    place.refuses(&format!("{line} s.csv"), &["an input"]);
    place.refuses("export s.csv --mapping m.toml --objectives makespan --out m.toml", &["m.toml"]);
    assert!(place.read("s.csv").starts_with("job") && place.read("m.toml").contains("stage"));
    place.refuses("solve taillard:1 --save-mapping t.toml", &["goes with a sheet"]);
}

#[test]
fn a_plans_mapping_holds_what_the_flags_said() {
    let place = Place::new();
    let own = "version = 1\n[tables.one]\nkind = \"operations\"\n";
    place
        .write("book/one.csv", JOBS)
        .write("book/two.csv", "job,operation,machine,time,Bin\nc,1,Saw,20,5\n")
        .write("m.csv", "machine,count\nSaw,1\nMill,2\n")
        .write("u.csv", "from,to,time\na,b,10\nb,a,10\n")
        .write("one.toml", own)
        .write("both.toml", format!("{own}[tables.two]\nkind = \"operations\"\n"));
    // Files are data, as the workbook is, and so are named again.
    for (name, flags, files, makespan) in [
        ("book#two", "--column Bin=ignore", "", 20.0),
        ("book", "--ignore-sheet two --column Bin=setup", "", 23.0),
        ("book", "--mapping one.toml --column Bin=setup", "", 23.0),
        ("book", "--mapping both.toml --ignore-sheet two", "", 7.0),
        ("book#one", "--column Bin=ignore", " --machines m.csv", 5.0),
        ("book", "--mapping one.toml", " --machines m.csv", 5.0),
        ("book#one", "--column Bin=ignore", " --setups u.csv", 17.0),
        ("book", "--mapping one.toml", " --setups u.csv", 17.0),
    ] {
        let first = format!("solve {name} {flags}{files} {SOLVE} --out plan");
        assert_eq!(place.front(&first), [[makespan]], "{first}");
        for name in ["book", name] {
            let again = format!("solve {name} --mapping plan/mapping.toml{files} {SOLVE}");
            assert_eq!(place.front(&again), [[makespan]], "{again} after {first}");
        }
        if let Some(flag) = files.split(' ').nth(1) {
            place.refuses("solve book --mapping plan/mapping.toml", &[flag]);
        }
    }
}

#[test]
fn a_flag_that_repeats_the_mapping_keeps_its_unit() {
    let place = Place::new();
    let columns = "{ job = 'job', Qty = 'quantity', Run = { role = 'unit-time', per = 10 } }";
    place.write("s.csv", "job,Qty,Run\na,50,3\n").write(
        "m.toml",
        format!("version = 1\n[tables.s]\nkind = 'operations'\ncolumns = {columns}"),
    );
    assert_eq!(
        place.json("solve s.csv --mapping m.toml --column Run=unit-time --dry-run")["work"],
        15
    );
}

#[test]
fn a_query_survives_when_flags_rewrite_its_mapping() {
    let place = Place::new();
    let query = "SELECT job, \"time\" * 2 AS time, Bin -- twice\nFROM s WHERE machine = 'Mill'\n";
    place.write("s.csv", JOBS).write(
        "m.toml",
        format!("version = 1\n[tables.q]\nkind = 'operations'\nquery = '''{query}'''\n"),
    );
    place.run("solve s.csv --mapping m.toml --column Bin=setup --save-mapping n.toml --dry-run");
    assert!(place.read("n.toml").contains(query));
    assert_eq!(place.json("solve s.csv --mapping n.toml --dry-run")["work"], 6 + 7 + 8 + 9);
}

#[test]
fn corrections_in_a_plans_folder_are_never_lost() {
    let place = with_jobs();
    let line = format!("solve s.csv {SOLVE} --out plan");
    let guessed = format!("{line} --column Width=stage --column Speed=stage");
    place.run(&guessed);
    place.run(&format!("{line} --mapping plan/mapping.toml"));
    let corrected = correct(&place, "plan/mapping.toml", "Speed = \"stage\"", "Speed = \"ignore\"");
    assert_eq!(place.front(&format!("{line} --mapping plan/mapping.toml")), [[6.0]]);
    place.refuses(&guessed, &["mapping.toml", "corrections"]);
    place.refuses(&format!("solve taillard:1 {SOLVE} --out plan"), &["corrections"]);
    assert_eq!(place.read("plan/mapping.toml"), corrected);
}

#[test]
fn a_typed_mapping_is_read_in_any_case_and_its_invisible_faults_are_named() {
    let place = Place::new();
    let write = |line: &str| place.write("m.toml", format!("version = 1\n[tables.s]\n{line}\n"));
    let line = "solve s.csv --mapping m.toml --dry-run";
    assert_eq!(write("kind = 'Operations'").write("s.csv", JOBS).json(line)["work"], 9);
    write("kind\u{a0}= 'operations'").refuses(line, &["line 3", "no-break space"]);
    write("kind = “operations”").refuses(line, &["line 3", "curly quotes"]);
}

#[test]
fn a_study_reads_its_instances_with_a_mapping() {
    let place = Place::new();
    let tables = "[tables.one]\nkind = 'operations'\n[tables.two]\nkind = 'operations'";
    place
        .write("in/book/one.csv", JOBS)
        .write("in/book/two.csv", "job,operation,machine,time\nc,1,Saw,20\n")
        .write("in/m.toml", format!("version = 1\n{tables}"))
        .write(
            "in/s.toml",
            "version = 1\ninstances = ['book']\nmapping = 'm.toml'\nignore_sheets = ['two']\n\
             algorithms = ['auto']\nruns = 1\nbudget = { evaluations = 100 }",
        )
        .run("study in/s.toml --out out");
    assert_eq!(place.json("solve out/instances/book.json --dry-run")["work"], 9);
}
