//! Printed tables and `paper.tex`. scripts/test-paper.sh compiles them.

use crate::Place;

/// A report on ready-made IGD values, with a row for each instance and a column for each algorithm.
fn compared(means: &[[f64; 2]]) -> Place {
    let mut csv = String::from("instance,algorithm,run,IGD\n");
    for (instance, means) in means.iter().enumerate() {
        for (algorithm, mean) in ["A", "B"].into_iter().zip(means) {
            csv += &format!("p{instance},{algorithm},1,{}\n", mean * 0.99);
            csv += &format!("p{instance},{algorithm},2,{}\n", mean * 1.01);
        }
    }
    let place = Place::new();
    place.write("igd.csv", csv).run("compare igd.csv --out c");
    place
}

#[test]
fn a_table_has_a_label_a_printed_name_and_uniform_digits() {
    let place = compared(&[[0.00411, 0.008], [100.0, 200.0]]);
    let latex = place.read("c/tables/instances-d1.tex");
    let wanted =
        [r"\label{tab:instances-d1}", "of IGD;", "4.110e-3 (5.81e-5)", "2.000e+2 (2.83e+0)"];
    assert!(wanted.iter().all(|text| latex.contains(text)), "{latex}");
    assert!(place.read("c/tables/kruskal-wallis.csv").contains("\nd1,"));
    assert!(place.read("c/tables/kruskal-wallis.tex").contains("\nIGD & "));
}

#[test]
fn values_of_unlike_scale_are_ranked_and_summarised_by_instance() {
    let place = compared(&[[1.0, 2.0], [1.0, 2.0], [1.0, 2.0], [9000.0, 1000.0]]);
    let report = place.read("c/report.md");
    assert!(
        report.contains("| IGD rank |") && report.contains("| A | 1.0 | **1.25** |"),
        "{report}"
    );
    assert!(
        place
            .read("c/tables/ranking.csv")
            .starts_with("rank,algorithm,mean place,d1,d1 mean rank\n")
    );
    let summary = place.read("c/tables/summary-d1.csv");
    assert_eq!(summary.lines().count(), 1 + 4 * 2);
    assert!(
        summary.lines().any(|row| row.starts_with("unknown,A,2,9000,") && row.ends_with(",p3"))
    );
}

#[test]
fn a_win_that_rests_on_the_scale_gets_a_warning() {
    // A gains a little on nine large instances, and loses much on three small ones.
    let means = |small: f64| {
        let large = (1..=9).map(|step| [1000.0, 1000.0 + f64::from(step)]);
        large.chain((1..=3).map(|step| [1.0 + small * f64::from(step), 1.0])).collect::<Vec<_>>()
    };
    let warning = "these wins are not significant: A over B";
    assert!(compared(&means(0.2)).read("c/report.md").contains(warning));
    let report = compared(&means(1e-5)).read("c/report.md");
    assert!(report.contains("It beats B on IGD") && !report.contains(warning), "{report}");
}

#[test]
fn the_paper_is_replaced_until_the_user_takes_it_over() {
    let place = compared(&[[1.0, 2.0]]);
    let paper = place.read("c/paper.tex");
    assert!(paper.contains("with 2 runs of each algorithm") && paper.contains("Mann--Whitney"));
    place.write("c/paper.tex", paper.clone() + "% A note.").run("compare igd.csv --out c");
    assert_eq!(place.read("c/paper.tex"), paper);
    let own = paper.split_once('\n').unwrap().1;
    place.write("c/paper.tex", own).run("compare igd.csv --out c");
    assert_eq!(place.read("c/paper.tex"), own);
}
