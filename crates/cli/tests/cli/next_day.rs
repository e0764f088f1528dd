//! `--previous` and `--freeze`. The expected times are worked out in the comments.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::Place;

const SEARCH: &str = "--evaluations 5000";
/// The only plan with no late order has A on the saw from 0 to 4 and on the mill from 4 to 10, and B
/// on the saw from 4 to 7 and on the mill from 10 to 12.
const ORDERS: &str = "job,operation,machine,time (h),due
A,10,Saw,4,2026-03-02 10:00
A,20,Mill,6,
B,10,Saw,3,2026-03-02 12:00
B,20,Mill,2,
";

fn planned(orders: &str, flags: &str) -> Place {
    let place = Place::new();
    place.write("orders.csv", orders);
    place.run(&format!("solve orders.csv --start 2026-03-02 --out plan {SEARCH}{flags}"));
    place
}

impl Place {
    /// Plans on from `plan` at a time of 2 March.
    #[track_caller]
    fn plan_on(&self, time: &str, flags: &str) -> Value {
        let start = format!("--start 2026-03-02~{time}");
        self.json(&format!("solve orders.csv {start} --previous plan --schedules {SEARCH}{flags}"))
    }
}

fn words(entry: &Value, keys: &[&str]) -> String {
    keys.iter().map(|&key| entry[key].to_string().replace('"', "")).join(" ")
}

/// The recommended option's operations, by job and step.
fn spans(result: &Value) -> Vec<String> {
    let options = result["front"].as_array().unwrap();
    let option = options.iter().find(|option| option["recommended"] == true).unwrap();
    let rows = option["schedule"].as_array().unwrap().iter();
    rows.map(|row| words(row, &["job", "step", "machine", "start", "end"])).sorted().collect()
}

fn changed(result: &Value, change: &str) -> Vec<String> {
    let entries = result["changes"][change].as_array().unwrap().iter();
    entries.map(|entry| words(entry, &["job", "step"])).sorted().collect()
}

#[test]
fn an_export_with_no_status_goes_on_as_planned_day_after_day_in_one_folder() {
    let place = planned(ORDERS, "");
    let second = place.plan_on("05:00", " --out plan");
    assert_eq!(second["objectives"], json!(["weighted-tardiness", "moved-operations"]));
    assert_eq!(second["front"][0]["values"], json!([0, 0]));
    assert_eq!(spans(&second), ["A 20 Mill 0 5", "B 10 Saw 0 2", "B 20 Mill 5 7"]);
    assert_eq!(changed(&second, "done"), ["A 10"]);
    assert_eq!(changed(&second, "running"), ["A 20", "B 10"]);
    // The same command again finds the same work running.
    assert_eq!(spans(&place.plan_on("05:00", " --out plan")), spans(&second));

    let third = place.plan_on("07:30", " --out plan");
    assert_eq!(spans(&third), ["A 20 Mill 0 2.5", "B 20 Mill 2.5 4.5"]);
    assert_eq!((changed(&third, "done"), changed(&third, "new")), (vec!["B 10".into()], vec![]));
    assert_eq!(spans(&place.plan_on("11:00", " --out plan")), ["B 20 Mill 0 1"]);
    let later = "solve orders.csv --previous plan --start 2026-03-03";
    place.refuses(later, &["all the work is done"]);
}

#[test]
fn the_sheet_overrules_the_previous_plan_also_in_a_new_column_and_another_unit() {
    let place = planned(ORDERS, "");
    let export = "job,operation,machine,time (h),due,Status,Remaining (min)
A,10,Saw,4,2026-03-02 10:00,started,90
A,20,Mill,6,,,
B,10,Saw,3,2026-03-02 12:00,,
B,20,Mill,2,,,
";
    let result =
        place.write("orders.csv", export).plan_on("05:00", " --freeze 1d --time-unit minutes");
    let expected = ["A 10 Saw 0 90", "A 20 Mill 90 450", "B 10 Saw 90 270", "B 20 Mill 450 570"];
    assert_eq!(spans(&result), expected);
    assert_eq!(changed(&result, "running"), ["A 10"]);
    assert_eq!(
        result["changes"]["newly_late"],
        json!([{"job": "A", "by": 150}, {"job": "B", "by": 150}])
    );
}

#[test]
fn a_rush_order_waits_for_what_is_running_and_frozen() {
    let place = planned(ORDERS, "");
    place.write("orders.csv", format!("{ORDERS}R,10,Saw,1,2026-03-02 03:00\n"));
    let free = place.plan_on("01:00", " --out next");
    assert!(spans(&free).contains(&"R 10 Saw 3 4".into()));
    assert_eq!((changed(&free, "new"), changed(&free, "moved")), (vec!["R 10".into()], vec![]));
    assert!(place.read("next/report.html").contains("1 operation (of R)"));
    // B starts on the saw 3 hours after the new start, which is not within 3 hours.
    assert_eq!(spans(&place.plan_on("01:00", " --freeze 3h")), spans(&free));
    let frozen = place.plan_on("01:00", " --freeze 181min --baseline --out next");
    assert!(spans(&frozen).contains(&"R 10 Saw 6 7".into()));
    assert_eq!(changed(&frozen, "frozen"), ["A 20", "B 10"]);
    assert_eq!(place.json("choose next 1")["changes"], frozen["changes"]);
}

#[test]
fn work_on_a_machine_that_is_gone_moves_with_the_time_that_is_left() {
    let place = planned(ORDERS, "");
    let result = place.write("orders.csv", ORDERS.replace("Mill", "Router")).plan_on("05:00", "");
    assert_eq!(spans(&result), ["A 20 Router 0 5", "B 10 Saw 0 2", "B 20 Router 5 7"]);
    assert_eq!(
        result["changes"]["moved"][0],
        json!({"job": "A", "step": "20", "from": "Mill", "to": "Router"})
    );
    let line = "solve orders.csv --start 2026-03-02~05:00 --previous plan --freeze 1d --dry-run";
    let told = place.run(line);
    assert!(
        told.contains("is open: A step 20") && told.contains("is not frozen: B step 20"),
        "{told}"
    );
}

#[test]
fn a_machine_stays_set_up_for_a_family_that_has_no_order_left() {
    let place = Place::new();
    let orders =
        "job,family,time (h),due,status\nA,red,2,2026-03-02 02:00,\nB,blue,3,2026-03-03,\n";
    place.write("orders.csv", orders).write("setups.csv", "from,red,blue\nred,0,4\nblue,1,0\n");
    place.run("solve orders.csv --setups setups.csv --start 2026-03-02 --out plan");
    let start = |result: Value| words(&result["front"][0]["schedule"][0], &["job", "start", "end"]);
    place.write("orders.csv", orders.replace("02:00,", "02:00,done"));
    assert_eq!(start(place.plan_on("02:00", " --out plan")), "B 4 7");
    assert_eq!(start(place.plan_on("03:00", "")), "B 4 7");
    place.write("orders.csv", orders.replace("02:00,", "02:00,done").replace("03,", "03,started"));
    assert_eq!(start(place.plan_on("07:00", "")), "B 0 3");
    std::fs::remove_file(place.path("setups.csv")).unwrap();
    place.refuses(
        "solve orders.csv --start 2026-03-03 --previous plan",
        &["setups.csv", "--setups FILE"],
    );
}

#[test]
fn closed_time_is_no_progress_and_a_wait_outlasts_several_plans() {
    let place = Place::new();
    let orders = "job,operation,machine,time (h),wait (h)\nA,10,Booth,4,10\nA,20,Bench,1,\n";
    place.write("orders.csv", orders);
    place.write(
        "machines.csv",
        "machine,closed\nBooth,2026-03-02 01:00 to 2026-03-02 03:00\nBench,\n",
    );
    place.run(&format!(
        "solve orders.csv --machines machines.csv --start 2026-03-02 --out plan {SEARCH}"
    ));
    // The booth works from 0 to 1 and from 3 to 6, so the paint is dry at 16.
    assert_eq!(
        spans(&place.plan_on("04:00", " --out plan")),
        ["A 10 Booth 0 2", "A 20 Bench 12 13"]
    );
    assert_eq!(spans(&place.plan_on("08:00", " --out plan")), ["A 20 Bench 8 9"]);
    assert_eq!(spans(&place.plan_on("11:00", " --out plan")), ["A 20 Bench 5 6"]);
}

#[test]
fn pins_and_deadlines_that_have_passed_do_not_stop_the_plan() {
    let orders = "job,operation,machine,time (h),deadline,pinned,resource
A,10,Saw,2,2026-03-02 03:00,2026-03-02 01:00,Ann
B,10,Mill,4,2026-03-02 07:00,2026-03-02 03:00,\"Ann, Bob\"
C,10,Saw,1,,2026-03-02 09:00,Ann
";
    let place = planned(orders, " --column deadline=deadline --column pinned=pinned");
    assert_eq!(spans(&place.plan_on("04:00", "")), ["B 10 Mill 0 3", "C 10 Saw 5 6"]);
    let open = orders
        .replace("resource", "resource,status")
        .replace("Ann\n", "Ann,\n")
        .replace("\"\n", "\",done\n");
    place.write("orders.csv", open);
    assert_eq!(place.plan_on("04:00", "")["changes"]["newly_late"], json!([{"job": "A", "by": 3}]));
    let told = place.run("solve orders.csv --start 2026-03-02~04:00 --previous plan --dry-run");
    assert!(told.contains("planned as late: A"), "{told}");
}

#[test]
fn any_shop_has_an_option_that_moves_nothing_and_ends_when_it_did() {
    let real = "--releases --setups --calendars --waits";
    for shop in [
        "flow-shop --jobs 6 --machines 3 --skips".into(),
        "single-machine --jobs 8".into(),
        format!("flexible-job-shop --jobs 6 --machines 3 --assemblies {real}"),
    ] {
        let place = Place::new();
        place.run(&format!("generate {shop} --out shop.json"));
        let solve = format!("solve shop.json --start 2026-03-02 {SEARCH} --objectives makespan");
        let before = place.front(&format!("{solve} --time-unit minutes --out plan"))[0][0];
        let after = place.front(&format!("{solve},moved-operations --previous plan --freeze 1h"));
        assert!(after.iter().any(|values| values[0] <= before && values[1] == 0.0), "{shop}");
    }
}

#[test]
fn what_cannot_follow_the_previous_plan_is_refused() {
    let place = planned(ORDERS, "");
    place.refuses("solve orders.csv --previous plan", &["no start", "--start"]);
    place.refuses(
        "solve orders.csv --previous plan --start 2026-03-01",
        &["before", "2026-03-02 00:00"],
    );
    place.refuses("solve orders.csv --previous gone", &["gone", "no such folder"]);
    place.refuses("solve orders.csv --freeze 8h", &["--previous"]);
    place.refuses("solve orders.csv --previous plan --freeze soon", &["8h"]);
    place.run(&format!("solve taillard:1 --problem no-wait-flow-shop --out other {SEARCH}"));
    place.refuses("solve taillard:1 --previous other", &["no-wait"]);
}
