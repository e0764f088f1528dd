//! Sheets as planners keep them. Expected values are worked by hand, and `|` ends a row.

use crate::Place;

fn sheet(rows: &str) -> Place {
    let place = Place::new();
    place.write("s.csv", rows.replace('|', "\n") + "\n");
    place
}

fn least(place: &Place, file: &str, objective: &str, flags: &str) -> f64 {
    place.front(format!("solve {file} --objectives {objective} --evaluations 2000 {flags}").trim())
        [0][0]
}

#[test]
fn waits_releases_skips_and_predecessors_reach_the_plan() {
    for (rows, makespan) in [
        ("job,Cut,Weld|a,2,|b,-,5", 5.0),
        ("job,Cut,wait,Weld|a,2,10,3", 15.0),
        ("job,Available from,time|a,5,1|b,0,2", 6.0),
        ("job,operation,machine,time,drying|a,1,Paint,2,8|a,2,Pack,1,", 11.0),
        ("job,machine,time,after|a,Saw,2,|b,Mill,3,|c,Drill,1,\"a, b\"", 4.0),
    ] {
        assert_eq!(least(&sheet(rows), "s.csv", "makespan", ""), makespan, "{rows}");
    }
}

#[test]
fn due_dates_and_weights_are_read_in_their_forms() {
    let start = "--start 2026-03-02 --time-unit hours";
    for (rows, flags, tardiness) in [
        ("job,time,due|a,30,20260302", start, 6.0),
        ("job,time,due|a,30,46083", start, 6.0),
        ("job,time,due|a,30,46083.5", start, 18.0),
        ("job,time (h),due (days)|a,30,1", "", 6.0),
        ("job,time,release,due|a,20,2026-03-03,2026-03-03 12:00", start, 8.0),
        ("job,time,due,Weight (kg)|a,5,2,900", "", 3.0),
        ("Trabajo;Tiempo de proceso;Fecha de entrega;Peso|a;5;2;4", "", 12.0),
        ("job,time,due,predecessor|a,5,20,|b,2,3,a", "", 4.0),
    ] {
        assert_eq!(least(&sheet(rows), "s.csv", "weighted-tardiness", flags), tardiness, "{rows}");
    }
}

#[test]
fn doubts_are_refused_with_the_flag_that_settles_them() {
    let place = sheet("job,Serie,Cut,Weld|a,71001,2,3|b,71502,4,1");
    place.refuses("solve s.csv", &["--column \"Serie=stage\"", "--column \"Serie=ignore\""]);
    assert_eq!(least(&place, "s.csv", "makespan", "--column Serie=ignore"), 7.0);
}

#[test]
fn a_dry_run_shows_the_columns_and_what_the_plan_ignores() {
    let shown = sheet("job,Cut (h),Weld (h),due,priority,planned start,Qty|a,1,0,4,9,0,3")
        .run("solve s.csv --dry-run");
    let rows: Vec<String> =
        shown.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert!(rows.contains(&"Cut (h) a machine of the flow shop hours 1".into()), "{shown}");
    for words in [
        "ignores `priority`",
        "ignores `planned start`",
        "not multiplied by `Qty`",
        "an empty cell skips",
        "--objectives makespan,weighted-tardiness",
    ] {
        assert!(shown.contains(words), "{words}: {shown}");
    }
    assert!(!shown.contains("option"));
}

#[test]
fn the_machines_table_gives_groups_hours_closures_rates_and_families() {
    let place = sheet("job,family,machine,hours|a,steel,Lathes,9|b,brass,L2,2");
    place.write("m.csv", "machine,group,hours,closed,rate,family\nL1,Lathes,Mon-Fri 06:00-14:00,2026-03-09,40,steel\nL2,Lathes,Fri 22:00-06:00,2026-03-06 23:00 to 2026-03-07 01:00,55,steel\n");
    place.write("t.csv", "from (min),steel,brass\nsteel,0,30\nbrass,30,0\n");
    let found = place.json("evaluate s.csv --machines m.csv --setups t.csv --start 2026-03-06~08:00 --objectives machine-cost --sequence a@L1~b@L2 --schedules");
    let dates = |slot: usize| {
        ["start_at", "end_at"].map(|key| found["front"][0]["schedule"][slot][key].as_str().unwrap())
    };
    assert_eq!(dates(0), ["2026-03-06 08:00", "2026-03-10 09:00"]);
    assert_eq!(dates(1), ["2026-03-06 22:30", "2026-03-07 02:30"]);
    assert_eq!(found["front"][0]["values"][0], 9.0 * 40.0 + 2.5 * 55.0);
    place.refuses("solve s.csv --machines m.csv", &["m.csv, line 2", "--start"]);
    place
        .write("m.csv", "machine\nL2\n")
        .refuses("solve s.csv --machines m.csv", &["line 2", "`Lathes`"]);
}

#[test]
fn workbooks_are_read_as_they_look() {
    use rust_xlsxwriter::{Format, Workbook, Worksheet};
    let place = Place::new();
    let book = |edit: &dyn Fn(&mut Worksheet)| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 0, ["job", "time", "due"]).unwrap();
        sheet.write_column(1, 0, ["a", "b"]).unwrap().write_column(1, 1, [20, 10]).unwrap();
        edit(sheet);
        place.write("s.xlsx", book.save_to_buffer().unwrap());
    };
    let tardiness =
        || least(&place, "s.xlsx", "total-tardiness", "--start 2026-03-02 --time-unit hours");
    book(&|sheet| drop(sheet.merge_range(1, 2, 2, 2, "", &Format::new()).unwrap().write(1, 2, 12)));
    assert_eq!(tardiness(), 18.0);
    for (format, expected) in [("yyyy-mm-dd", 0.0), ("yyyy-mm-dd hh:mm", 20.0)] {
        book(&|sheet| {
            drop(sheet.write_with_format(1, 2, 46083, &Format::new().set_num_format(format)))
        });
        assert_eq!(tardiness(), expected);
    }
    book(&|sheet| {
        drop(sheet.write_with_format(1, 1, 1.25, &Format::new().set_num_format("[h]:mm")))
    });
    assert_eq!(least(&place, "s.xlsx", "makespan", "--time-unit hours"), 40.0);
    book(&|sheet| drop(sheet.set_row_hidden(2)));
    assert!(
        place
            .run("solve s.xlsx --dry-run")
            .lines()
            .next()
            .unwrap()
            .contains("hidden in the workbook, and planned all the same: row 3")
    );
    book(&|sheet| drop(sheet.write_formula(2, 1, "=B2")));
    place.refuses("solve s.xlsx", &["line 3", "never computed"]);
}

#[test]
fn the_plan_workbook_has_dates_and_keeps_names_as_text() {
    use calamine::{Data, Reader, Xlsx, open_workbook};
    let place = sheet("job,machine,hours,due|=1+1,a/b,2,2026-03-02 07:00|007,a:b,1,");
    place.run("solve s.csv --start 2026-03-02~06:00 --evaluations 99 --out plan");
    let mut book: Xlsx<_> = open_workbook(place.path("plan/plan.xlsx")).unwrap();
    assert_eq!(book.sheet_names(), ["Options", "Jobs", "a_b", "a_b (2)", "Totals"]);
    let jobs = book.worksheet_range("Jobs").unwrap();
    assert_eq!(
        [&jobs[(1, 0)], &jobs[(2, 0)], &jobs[(1, 4)]],
        [&Data::String("=1+1".into()), &Data::String("007".into()), &Data::Float(1.0)]
    );
    assert!(
        matches!(jobs[(1, 2)], Data::DateTime(end) if end.to_ymd_hms_milli() == (2026, 3, 2, 8, 0, 0, 0))
    );
    assert!(
        place.read("plan/report.html").contains("1 order late by 1 h, ends Monday 2 March 08:00")
    );
}

#[test]
fn the_example_workbook_is_read_with_nothing_in_doubt() {
    let shown = Place::new()
        .run("solve CRATE/../../data/machine-shop.xlsx --start 2026-03-02~06:00 --dry-run");
    assert!(
        shown.contains("40 jobs")
            && shown.contains("setups, calendars, waits, assemblies")
            && !shown.contains("warning"),
        "{shown}"
    );
}
