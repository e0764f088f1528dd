use std::io::{Cursor, Read, Write};

use crate::Place;

/// A workbook of ours with one text replaced in one part.
fn edited(file: &str, part: &str, from: &str, to: &str) -> Vec<u8> {
    let source = std::fs::File::open(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (mut source, mut copy) =
        (zip::ZipArchive::new(source).unwrap(), zip::ZipWriter::new(Cursor::new(Vec::new())));
    for index in 0..source.len() {
        let (mut entry, mut text) = (source.by_index(index).unwrap(), String::new());
        let name = entry.name().unwrap().to_string();
        entry.read_to_string(&mut text).unwrap();
        if name == part {
            assert!(text.contains(from));
            text = text.replacen(from, to, 1);
        }
        copy.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        copy.write_all(text.as_bytes()).unwrap();
    }
    copy.finish().unwrap().into_inner()
}

#[test]
fn workbooks_that_expand_without_end_are_refused() {
    let ods = |from, to| edited("tests/fixtures/paint-line.ods", "content.xml", from, to);
    let padded = format!("{}<sheetData>", " ".repeat(129 << 20));
    for bomb in [
        ods("<table:table-row", "<table:table-row table:number-rows-repeated=\"2000000000\""),
        ods("<table:table-cell", "<table:table-cell table:number-columns-repeated=\"2000000000\""),
        ods("<text:p>", "<text:p><text:s text:c=\"2000000000\"/>"),
        edited("../../data/paint-line.xlsx", "xl/worksheets/sheet1.xml", "<sheetData>", &padded),
    ] {
        Place::new().write("book", bomb).refuses("solve book", &["limit"]);
    }
}

#[test]
fn text_past_a_limit_is_refused() {
    let place = Place::new();
    for (text, word) in [
        ("2000000000 5\n1 2 3 4 5\n".into(), "jobs"),
        ("2 2000000000\n1 2\n".into(), "machines"),
        (format!("job,time\n{}", "a,1\n".repeat(100_001)), "jobs"),
        ("1 1\n5\n".repeat(10_001), "instances"),
        ("a".repeat(17 << 20), "in a line"),
        ("a,".repeat(300_000), "columns"),
        (format!("{{\"jobs\": [{{\"operations\": [{{{}", "\"a\": 1,".repeat(1001)), "machines"),
        (format!("{{\"jobs\": {}", "[".repeat(100_000)), "nesting"),
        ("job,time\na,9000000000000000000\nb,1\n".into(), "overflow"),
        ("job,time,due,weight\na,4000000000000,1,4000000\nb,1,1,1\n".into(), "overflow"),
    ] {
        place.write("a", text).refuses("solve a", &[word, "fix:"]);
    }
    place.write("a", "1 ".repeat(65)).refuses("indicators a", &["64 objectives"]);
    place
        .write("s.toml", format!("version = 1\nruns = {}", "[".repeat(100_000)))
        .refuses("study s.toml", &["s.toml"]);
}

#[test]
fn a_short_study_file_cannot_ask_for_all_memory() {
    let (place, head) =
        (Place::new(), "version = 1\nbudget = { seconds = 1 }\nproblem = \"flow-shop\"\n");
    let grid = format!(
        "{{ name = \"nsga2\", population = [{0}], generations = [{0}] }},",
        "5,".repeat(100)
    );
    for rest in [
        "algorithms = [\"pils\"]\ngenerate = { jobs = 100000, machines = 20, count = 100000 }"
            .into(),
        format!("algorithms = [{}]\ninstances = [\"taillard:1\"]", grid.repeat(11)),
    ] {
        place.write("s.toml", head.to_owned() + &rest).refuses("study s.toml", &["limit"]);
    }
}

#[test]
fn a_workbook_that_is_too_large_for_its_work_lists_says_so() {
    let place = Place::new();
    let times = format!("{}\n", "1 ".repeat(500)).repeat(401);
    place.write("shop.txt", format!("401 500\n{times}"));
    let output = place.output("solve shop.txt --algorithm random --evaluations 1 --out plan");
    for text in [String::from_utf8(output.stderr).unwrap(), place.read("plan/report.html")] {
        assert!(text.contains("work lists, since 200500 operations pass its limit of 200000"));
    }
    let book: calamine::Xlsx<_> = calamine::open_workbook(place.path("plan/plan.xlsx")).unwrap();
    assert_eq!(calamine::Reader::sheet_names(&book), ["Options", "Jobs", "Work lists", "Totals"]);
}
