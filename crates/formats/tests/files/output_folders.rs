//! An output folder never loses a file of the user's, and never mixes old files with new unsaid.

use std::fs;

use itertools::Itertools;
use paretolab_formats::fronts;
use paretolab_formats::output::{FilesRead, OutputFolder, claim_folder, write_new_file};

use crate::{Place, assert_refused};

fn begin(place: &Place, names: &[&str], content: &str) -> OutputFolder {
    let output = OutputFolder::begin(&place.path("out")).unwrap();
    names.iter().for_each(|name| output.write(name, content).unwrap());
    output
}

fn names_in(place: &Place, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(place.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).sorted().collect()
}

#[test]
fn only_files_that_we_wrote_are_removed_whatever_their_names() {
    let place = Place::new();
    begin(&place, &["schedules/option-1.csv", "schedules/option-2.csv"], "old").finish().unwrap();
    place.write("out/schedules/option-99.csv", "mine");
    begin(&place, &["schedules/option-1.csv"], "new").finish().unwrap();
    assert_eq!(names_in(&place, "out/schedules"), ["option-1.csv", "option-99.csv"]);
    assert_eq!(place.read("out/schedules/option-1.csv"), "new");
    assert_eq!(place.read("out/schedules/option-99.csv"), "mine");
}

#[test]
fn a_writing_that_is_given_up_leaves_the_folder_as_it_was() {
    let place = Place::new();
    begin(&place, &["report.md"], "old").finish().unwrap();
    let before = names_in(&place, "out");
    drop(begin(&place, &["report.md", "report.html"], "new"));
    assert_eq!(names_in(&place, "out"), before);
    assert_eq!(place.read("out/report.md"), "old");
}

#[test]
fn a_folder_that_is_half_replaced_says_so_until_it_is_whole() {
    let place = Place::new();
    place.write("out/report.md/obstacle", "");
    let failure = begin(&place, &["fronts.csv", "report.md"], "old").finish().unwrap_err();
    assert!(failure.to_string().contains("report.md"), "{failure}");
    assert!(place.path("out/UNFINISHED.txt").exists() && place.path("out/fronts.csv").exists());
    fs::remove_dir_all(place.path("out/report.md")).unwrap();
    begin(&place, &["report.md"], "new").finish().unwrap();
    assert!(!place.path("out/UNFINISHED.txt").exists() && !place.path("out/fronts.csv").exists());
}

#[test]
fn temporary_files_are_cleared_unless_their_writer_lives() {
    let place = Place::new();
    let [dead, alive] = ["out/tables/.paretolab-tmp-dead", "out/.paretolab-tmp-alive"];
    place.write(dead, "").write(alive, "");
    let writer = fs::File::open(place.path(alive)).unwrap();
    writer.lock().unwrap();
    drop(begin(&place, &[], ""));
    assert!(!place.path(dead).exists() && place.path(alive).exists());
}

#[test]
fn a_folder_is_claimed_only_if_it_is_unused_or_ours_of_that_kind() {
    let place = Place::new();
    place.write("out/.DS_Store", "").write("theirs/thesis.tex", "");
    claim_folder(&place.path("out"), "plan").unwrap();
    claim_folder(&place.write("out/front.csv", "").path("out"), "plan").unwrap();
    assert_refused(claim_folder(&place.path("out"), "comparison"), &["not a comparison"]);
    assert_refused(claim_folder(&place.path("theirs"), "plan"), &["`thesis.tex`"]);
    assert_eq!(names_in(&place, "theirs"), ["thesis.tex"]);
    place.write("out/.paretolab-files", "version = 99\n");
    assert_refused(claim_folder(&place.path("out"), "plan"), &["newer release", "version 99"]);
}

#[test]
fn an_output_that_would_replace_an_input_is_refused() {
    let place = Place::new();
    let read = |name: &str| {
        let path = place.write(name, "1 2\n").path(name);
        FilesRead::during(|| fronts::read(&path, &Default::default()).unwrap()).1
    };
    let generated = read("out/fronts.csv");
    assert_refused(generated.check_folder(&place.path("out/../out")), &["would replace"]);
    assert_refused(generated.check_file(&place.path("out/./fronts.csv")), &["would replace"]);
    read("out/mine.csv").check_folder(&place.path("out")).unwrap();
    generated.check_file(&place.path("out/mine.csv")).unwrap();
}

#[test]
fn a_new_file_never_replaces_one_that_is_there() {
    let place = Place::new();
    assert!(write_new_file(&place.path("runs/1.json"), "first").unwrap());
    assert!(!write_new_file(&place.path("runs/1.json"), "second").unwrap());
    assert_eq!(place.read("runs/1.json"), "first");
    assert_eq!(names_in(&place, "runs"), ["1.json"]);
}

#[cfg(windows)]
#[test]
fn a_workbook_that_excel_holds_is_named_and_nothing_is_replaced() {
    use std::os::windows::fs::OpenOptionsExt;
    const OTHERS_MAY_ONLY_READ: u32 = 1;

    let place = Place::new();
    let names = ["front.csv", "plan.json", "plan.xlsx"];
    let writing = |content| begin(&place, &names, content).finish();
    writing("{\"version\": 1}").unwrap();
    let before = names_in(&place, "out");
    let workbook = place.path("out/plan.xlsx");
    let held = fs::File::options().read(true).share_mode(OTHERS_MAY_ONLY_READ).open(&workbook);
    let alone = paretolab_formats::output::write_file(&workbook, "new");
    for failure in [writing("new"), alone].map(|result| result.unwrap_err().to_string()) {
        assert!(failure.contains("plan.xlsx") && failure.contains("Close it"), "{failure}");
    }
    assert_eq!(names_in(&place, "out"), before);
    assert_eq!(place.read("out/front.csv"), "{\"version\": 1}");
    drop(held.unwrap());
    writing("new").unwrap();
    assert_eq!(place.read("out/plan.xlsx"), "new");
}

#[test]
fn names_that_differ_only_in_case_are_kept_apart_or_refused() {
    let place = Place::new();
    let ignores_case = place.write("probe", "").path("PROBE").exists();
    let output = begin(&place, &["plots/pareto-p.svg"], "small");
    let second = output.write("plots/pareto-P.svg", "capital");
    assert_eq!(second.is_err_and(|error| error.to_string().contains("only in case")), ignores_case);
    output.finish().unwrap();
    assert_eq!(place.read("out/plots/pareto-p.svg"), "small");
}
