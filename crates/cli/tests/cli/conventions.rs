//! IGD and hypervolume as other tools give them.

use crate::Place;

/// The run's last point is dominated, and is the nearest to the front's last, which is dominated too.
fn place() -> Place {
    let place = Place::new();
    place.write("run.txt", "0 13\n4 5\n13 0\n9 9\n").write("true.txt", "0 10\n4 4\n10 0\n9 8\n");
    place
}

#[track_caller]
fn assert_scores(flags: &str, [igd, hv]: [f64; 2]) {
    let rows = place().json(&format!("indicators run.txt --reference true.txt {flags}"));
    for (key, expected) in [("d1", igd), ("hv", hv)] {
        assert!((rows[0][key].as_f64().unwrap() - expected).abs() < 1e-12, "{key}: {rows}");
    }
}

#[test]
fn pymoo_keeps_every_point_and_measures_from_the_fronts_worst() {
    assert_scores("--convention pymoo", [(3.0 + 1.0 + 3.0 + 1.0) / 4.0, 6.0 * 5.0]);
    assert_scores("--convention pymoo --ref-point 12,12", [2.0, 8.0 * 7.0]);
}

#[test]
fn platemo_drops_the_runs_dominated_points_and_takes_a_share_of_its_box() {
    let igd = (3.0 + 1.0 + 3.0 + 34.0_f64.sqrt()) / 4.0;
    assert_scores("--convention PlatEMO", [igd, 7.0 * 6.0 / 121.0]);
}

#[test]
fn what_a_convention_does_not_cover_is_refused() {
    let place = place();
    let refuses =
        |flags: &str, word| place.refuses(&format!("indicators run.txt {flags}"), &[word]);
    refuses("--convention jmetal", "use pymoo, platemo");
    refuses("--convention platemo --indicators gd", "does not cover `gd`");
    refuses("--convention platemo --ref-point 2", "--ref-point");
    refuses("--convention pymoo --bounds reference", "--bounds");
}

#[test]
fn a_study_folder_keeps_its_convention_and_a_flag_replaces_it() {
    let study = "version = 1\ninstances = ['taillard:1']\nalgorithms = ['nsga2']\nruns = 1\n\
                 budget = { evaluations = 300 }\nconvention = 'platemo'\n";
    let place = Place::new();
    place.write("s.toml", study).run("study s.toml --out s");
    assert!(place.json("report s")[0]["hv"].as_f64().unwrap() < 1.0);
    assert!(place.read("s/report.md").contains("No true front is given for ta001"));
    assert!(place.json("report s --convention paretolab")[0]["hv-gap"].is_number());
    place.run("study s.toml --out s --convention pymoo");
    assert!(place.read("s/report.md").contains("as in pymoo"));
    place.write("s.toml", format!("{study}indicators = ['epsilon']\n"));
    place.refuses("study s.toml --out t", &["does not cover `epsilon`"]);
}
