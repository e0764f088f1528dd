//! Figures for print: their width, their names, and instances of unlike scale.

use std::fs;

use crate::Place;

/// Two algorithms on instances whose values grow tenfold from each to the next.
fn runs(instances: i32) -> Place {
    let mut csv = String::from("instance,algorithm,run,cost,time\n");
    for instance in 0..instances {
        for (name, lag) in [("mine", 0.0), ("theirs", 2.0)] {
            for (run, step) in (1..=3).flat_map(|run| (0..4).map(move |step| (run, step))) {
                let value = |own: i32| (f64::from(own + run) + lag) * 10f64.powi(instance);
                csv += &format!("p{instance},{name},{run},{},{}\n", value(step), value(4 - step));
            }
        }
    }
    let place = Place::new();
    place.write("runs.csv", csv);
    place
}

fn number_after(text: &str, lead: &str) -> f64 {
    let rest = text.split_once(lead).unwrap().1;
    rest.split([' ', '"']).next().unwrap().parse().unwrap()
}

fn as_text(place: &Place, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(place.path(name)).unwrap()).into()
}

#[test]
fn a_figure_has_its_width_in_every_format_and_type_of_eight_points() {
    let place = runs(1);
    for format in ["pdf", "svg", "png"] {
        place.run(&format!("plot runs.csv --width 8.89cm --no-title --out f.{format}"));
    }
    let pdf = as_text(&place, "f.pdf");
    assert_eq!(number_after(&pdf, "/MediaBox [0 0 "), 252.0);
    assert!(pdf.contains("+DejaVuSans") && pdf.contains("/FontFile2") && pdf.len() < 40_000);
    let svg = place.read("f.svg");
    assert!(svg.starts_with("<svg width=\"252pt\"") && !svg.contains("median run"));
    let size = 252.0 * number_after(&svg, "font-size=\"") / number_after(&svg, "viewBox=\"0 0 ");
    assert!((size - 8.0).abs() < 0.05, "{size}");
    let png = fs::read(place.path("f.png")).unwrap();
    assert_eq!(png[16..20], 1050u32.to_be_bytes());
    let density = png.windows(4).position(|name| name == b"pHYs").unwrap() + 4;
    assert_eq!(png[density..density + 4], 11811u32.to_be_bytes());
    place.refuses("plot runs.csv --width 3.5 --out f.pdf", &["in, cm, mm or pt"]);
}

#[test]
fn readers_see_new_names_and_programs_the_labels() {
    let place = runs(2);
    let plain = place.run("compare runs.csv --out plain --format csv");
    let renamed = "compare runs.csv --out c --rename mine=Zeal --rename-axis cost=Euros";
    assert!(place.run(renamed).contains("Zeal"));
    assert_eq!(place.run(&format!("{renamed} --format csv")), plain);
    for file in
        ["statistics.json", "indicators.csv", "tables/ranking.csv", "tables/instances-d1.csv"]
    {
        assert_eq!(place.read(&format!("c/{file}")), place.read(&format!("plain/{file}")));
    }
    for file in ["tables/instances-d1.tex", "plots/box-d1.svg", "plots/pareto-p0.svg", "paper.tex"]
    {
        let text = place.read(&format!("c/{file}"));
        assert!(!text.contains("mine") && (text.contains("Zeal") || file == "paper.tex"), "{file}");
    }
    assert!(place.read("c/plots/pareto-p0.svg").contains(">Euros<"));
    assert_eq!(
        number_after(&as_text(&place, "c/plots/paper-fronts.pdf"), "/MediaBox [0 0 "),
        237.6
    );
    place.refuses("compare runs.csv --out d --rename min=A", &["`min`", "mine, theirs"]);
    place.refuses("compare runs.csv --out d --rename mine=theirs", &["two algorithms"]);
    place.refuses("plot runs.csv --out f.pdf --rename-axis hv=V", &["`hv`", "cost, time"]);
    assert!(!place.path("d").exists());
}

#[test]
fn raw_values_of_unlike_scale_get_panels_or_ranks() {
    for (instances, sign) in [(2, ">p1<"), (7, "rank on IGD")] {
        let place = runs(instances);
        place.run("compare runs.csv --raw --indicators d1 --out c");
        let svg = place.read("c/plots/box-d1.svg");
        assert!(svg.contains(sign) && !svg.contains("a mean for"), "{instances}");
    }
}

#[test]
fn a_study_keeps_its_style_and_a_new_style_keeps_its_runs() {
    let place = Place::new();
    let study = "version = 1\ninstances = [\"taillard:1\"]\nalgorithms = [\"random\"]\nruns = 1\n\
                 budget = { evaluations = 50 }\ntime_unit = \"minutes\"\n";
    place.write("s.toml", study).run("study s.toml --out s");
    let record = place.read("s/runs/ta001/random/1.json");
    let style = "[figures]\nwidth = \"3in\"\nrename = { random = \"Chance\" }\n";
    place.write("s.toml", format!("{study}{style}")).run("study s.toml --out s");
    assert_eq!(place.read("s/runs/ta001/random/1.json"), record);
    place.run("report s");
    let svg = place.read("s/plots/pareto-ta001.svg");
    assert!(svg.contains("216pt") && svg.contains("Chance") && svg.contains("makespan (minutes)"));
    place.write("s.toml", format!("{study}{}", style.replace("random", "rand")));
    place.refuses("study s.toml --out t", &["no algorithm `rand`"]);
    assert!(!place.path("t").exists());
}

#[test]
fn a_plan_keeps_its_style_when_another_option_is_chosen() {
    let place = Place::new();
    place.run("solve taillard:1 --evaluations 500 --out p --width 5in --rename-axis time=Hours");
    place.run("choose p 1");
    assert!(place.read("p/gantt.svg").contains(">Hours<"));
    assert_eq!(number_after(&as_text(&place, "p/gantt.pdf"), "/MediaBox [0 0 "), 360.0);
}
