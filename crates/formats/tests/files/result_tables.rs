//! Tables of results whose meaning shows in their structure, or must be asked for.

use itertools::Itertools;
use paretolab_formats::fronts::Options;

use crate::result_files::{assert_one_front, read_text, read_with, runs};
use crate::{Place, assert_refused};

/// The runs of a table whose user has given the role of one column.
#[track_caller]
fn runs_with_role(text: &str, heading: &str, role: &str) -> Vec<String> {
    let mut options = Options::default();
    options.columns.push((heading.into(), role.into()));
    read_with(Place::new().write("a", text), "a", &options).unwrap().0
}

#[test]
fn a_heading_that_holds_an_indicator_is_that_score_or_a_question() {
    let table = |heading: &str| format!("instance,algorithm,{heading}\np,A,0.5\np,B,0.25\n");
    for heading in ["HV_common", "mean_hv", "meanHV", "avghv", "Hypervolume (mean)", "final hv"] {
        assert_eq!(runs(table(heading)), ["p A 1 hv=0.5", "p B 1 hv=0.25"], "{heading}");
    }
    for heading in ["HV_loss", "1-HV", "-HV", "hv_ratio", "normalized hypervolume", "HV_std"] {
        assert_refused(read_text(table(heading)), &[heading, "=score-up", "=score-down"]);
    }
    assert_eq!(
        runs_with_role(&table("HV_loss"), "HV_loss", "score-down"),
        ["p A 1 HV_loss=0.5", "p B 1 HV_loss=0.25"]
    );
}

#[test]
fn a_relative_deviation_is_a_gap_already() {
    for heading in ["RPD", "ARPD (%)", "RDI", "gap"] {
        let text = format!("Instance,Algorithm,Cmax,{heading}\np,A,100,0.01%\np,B,103,0.04%\n");
        assert_eq!(runs(text), ["p A 1 gap=0.01", "p B 1 gap=0.04"], "{heading}");
    }
}

#[test]
fn totals_and_averages_are_no_instances_or_runs() {
    let top = "Instance,Algorithm,HV\np1,A,1\np2,A,2\np3,A,4\np4,A,5\n";
    for label in ["Average", "AVG.", "Mean", "Grand total", "Mittelwert"] {
        assert_eq!(runs(format!("{top}{label},A,3\n")).len(), 4, "{label}");
    }
    assert_eq!(runs(format!("{top}plant,A,9\n")).len(), 5);
    assert_eq!(
        runs("algorithm,run,IGD\nA,1,1\nA,2,3\nA,mean,2\nA,std,1\n"),
        ["1 A 1 d1=1", "1 A 2 d1=3"]
    );
    assert_eq!(runs("algorithm,IGD\nMean,1\nA,3\nTotal,4\n"), ["1 Mean 1 d1=1", "1 A 1 d1=3"]);
}

#[test]
fn the_last_step_of_each_run_counts() {
    let log = |heading: &str, values: &[(u32, f64)]| {
        let rows = values.iter().map(|(step, value)| format!("A,{step},{value}\n"));
        format!("algorithm,{heading},HV\n{}", rows.collect::<String>())
    };
    let twice = [(0, 0.1), (1, 0.3), (2, 0.2), (0, 0.1), (1, 0.4), (2, 0.5)];
    assert_eq!(runs(log("generation", &twice)), ["1 A 1 hv=0.2", "1 A 2 hv=0.5"]);
    let rising = (1..=8).map(|step| (step, f64::from(step))).collect_vec();
    assert_eq!(runs(log("iteration", &rising)), ["1 A 1 hv=8"]);
    let unclear = log("stage", &rising);
    assert_refused(read_text(&unclear), &["--column stage=step", "--column stage=run"]);
    assert_eq!(runs_with_role(&unclear, "stage", "step"), ["1 A 1 hv=8"]);
    let unordered = (1..).zip([3.0, 1.0, 4.0, 1.0, 5.0, 2.0, 6.0, 5.0]).collect_vec();
    assert_eq!(runs(log("iteration", &unordered)).len(), 8);
    let keyed: String = (1..=8).map(|step| format!("A,1,{},{step}\n", 50 * step)).collect();
    assert_eq!(runs(format!("algorithm,run,budget,HV\n{keyed}")), ["1 A 1 hv=8"]);
    assert_eq!(runs("gen,cost,time\n1,1,5\n1,5,5\n2,2,3\n2,4,1\n"), ["1 a 1 (2 3) (4 1)"]);
}

#[test]
fn sizes_and_labels_that_part_the_runs_name_the_instance() {
    let instances = |header: &str, row: &dyn Fn(u32, u32) -> String| {
        let mut text = format!("algorithm,{header}\n");
        for (algorithm, size) in ["A", "B"].into_iter().cartesian_product([2, 5]) {
            text.extend((1..=2).map(|run| format!("{algorithm},{}\n", row(size, run))));
        }
        runs(text).iter().map(|row| row.split(' ').next().unwrap()).dedup().join(" ")
    };
    let score = |size, run| format!("P,{size},{run},0.{size}{run}");
    assert_eq!(instances("Problem,M,run,IGD", &score), "P/2 P/5");
    for heading in ["n", "orders"] {
        let point = |size, run| format!("{size},{run},{size}{run},{size}0{run}");
        assert_eq!(instances(&format!("{heading},seed,Cmax,TEC"), &point), "2 5", "{heading}");
    }
    let file = |size, run| format!("la{size}.txt,0.{size}{run}");
    assert_eq!(instances("file,HV", &file), "la2.txt la5.txt");
    // Every run has a point for 2 and for 5 vehicles, and neither dominates the other.
    assert_eq!(
        runs("run,vehicles,length\n1,2,9\n1,5,4\n2,2,8\n2,5,3\n"),
        ["1 a 1 (2 9) (5 4)", "1 a 2 (2 8) (5 3)"]
    );
    let unnamed = "name,run,f1,f2\nA,1,1,2\nA,1,2,1\nB,1,3,4\nB,1,4,3\n";
    assert_refused(read_text(unnamed), &["--column name=algorithm"]);
}

#[test]
fn a_column_for_each_algorithm_is_read_once_its_indicator_is_given() {
    let wide = "Instance,n,BKS,IG,GA\nta1,20,1278,1.2,1.9\nta2,50,2724,0.8,0.9\nAverage,,,1,1.4\n";
    assert_refused(read_text(wide), &["`IG`, `GA`", "--wide gap"]);
    let mut options = Options::default();
    options.wide = Some("rpd".into());
    assert_eq!(
        read_with(Place::new().write("a", wide), "a", &options).unwrap().0,
        ["ta1 IG 1 gap=1.2", "ta1 GA 1 gap=1.9", "ta2 IG 1 gap=0.8", "ta2 GA 1 gap=0.9"]
    );
}

#[test]
fn bookkeeping_of_an_algorithm_is_no_objective() {
    assert_one_front("id,TFT,TEC,level,cd\n0,1,5,1,inf\n1,2,3,1,0.9\n2,4,1,1,inf\n");
    let logbook = "gen\tnevals\tavg\tstd\tmin\tmax\n0\t40\t10\t1\t8\t14\n1\t39\t9\t1\t7\t13\n";
    assert_refused(read_text(logbook), &["DEAP"]);
    for (heading, kept, broken) in [
        ("total_violation", "0", "2.5"),
        ("CV1", "0", "1"),
        ("cv_0", "-1", "1"),
        ("infeasible", "False", "True"),
        ("OverallConstraintViolation", "0", "-2"),
    ] {
        assert_one_front(format!(
            "a,b,{heading}\n1,5,{kept}\n2,3,{kept}\n4,1,{kept}\n0,0,{broken}\n"
        ));
    }
    assert_eq!(
        runs_with_role("a,b,G\n1,5,0\n2,3,-1\n4,1,0\n0,0,2\n", "G", "violation"),
        ["1 a 1 (1 5) (2 3) (4 1)"]
    );
}

#[test]
fn a_run_without_a_result_is_kept_as_failed() {
    for text in [
        "algorithm,run,GD,status\nA,1,0.6,ok\nB,1,0.7,ok\nB,2,0.1,crashed\n",
        "algorithm,run,f1,f2,cv\nA,1,3,5,0\nB,1,1,2,0\nB,2,1,1,4\n",
        "algorithm,run,f1,f2\nA,1,3,5\nB,1,1,2\nB,2,,\n",
    ] {
        assert_eq!(runs(text)[2..], ["1 B 2 failed"], "{text}");
    }
}

#[test]
fn a_true_front_keeps_its_first_point_of_0_1() {
    assert_eq!(runs("0\t1\n0.25\t0.5\n0.5\t0.25\n"), ["1 a 1 (0 1) (0.25 0.5) (0.5 0.25)"]);
    assert_refused(read_text("0,1\n0.25,0.5\n0.5,0.25\n"), &["--header no"]);
}
