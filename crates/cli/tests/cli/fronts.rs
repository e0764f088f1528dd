use crate::Place;

#[test]
fn every_format_gives_the_same_volume() {
    let place = Place::new();
    place
        .write("sets.txt", "# a\n1 3\n3 1\n\n2 2\n")
        .write("table.csv", "run,x,y\n1.0,1,3\n1.0,3,1\n2.0,2,2\n");
    place.write(
        "moea.set",
        "# NumberOfVariables=1\n# NumberOfObjectives=2\n//NFE=9\n0.5 1 3\n0.5 3 1\n#\n0.5 2 2\n#\n",
    );
    place
        .write("j/data/A/P/FUN0.tsv", "1 3 \n3 1 \n")
        .write("j/data/A/P/FUN1.csv", "2.0,2.0\n")
        .write("j/data/A/P/VAR0.tsv", "9\n");
    for input in ["sets.txt", "table.csv", "moea.set", "j"] {
        let rows = place.json(&format!("indicators {input} --indicators hv --raw --ref-point 4,4"));
        assert_eq!([&rows[0]["hv"], &rows[1]["hv"]], [5, 4], "{input}");
    }
    assert_eq!(
        place.json("indicators sets.txt --indicators hv --raw --maximize 1,2 --ref-point 1,0")[0]["hv"],
        2
    );
}

#[test]
fn missing_runs_are_reported() {
    let place = Place::new();
    place
        .write("t.csv", "algorithm,run,x,y\na,1,1,2\na,2,2,1\na,3,1,1\nb,1,3,3\nb,3,4,4\n")
        .run("compare t.csv --indicators d1 --out c");
    let report = place.read("c/report.md");
    assert!(
        report.contains("Runs of b are missing on 1 (run 2)")
            && report.contains("too few observations")
    );
}
