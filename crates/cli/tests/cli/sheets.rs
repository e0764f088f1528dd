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
fn columns_and_rows_mean_what_the_planner_meant() {
    for (rows, flags, makespan) in [
        ("Job,PO Number,Cut,Weld|a,71001,2,3|b,71002,4,1", "", 7.0),
        ("WO#,Part,Cut,Weld|71001,Gate,2,3|71002,Rail,4,1", "", 7.0),
        ("job,Cut,Weld,Hours|a,2,3,5|b,4,1,5", "", 7.0),
        (
            "job,Cut,Weld,Qty,Price (EUR),Ordered on|a,2,3,9,120,2026-01-05|b,4,1,8,150,2026-01-06",
            "",
            7.0,
        ),
        ("job,Cut,Weld|a,2,3|b,4,1|Total hours,6,4", "", 7.0),
        ("job,Cut,Weld|a,2,3|b,4,1|,6,4", "", 7.0),
        ("job,Cut,Weld|a,2,3|job,Cut,Weld|b,4,1", "", 7.0),
        ("job,Cut,Weld|Total Energy,2,3|b,4,1", "", 7.0),
        ("Job,Hours,,Due|,Cut,Weld,|a,2,3,9|b,4,1,9", "", 7.0),
        ("job,Cut,Weld,Memo|a,2,3,|b,4,1,|Capacity,40,40,", "", 7.0),
        ("job,Cut,Weld|a,2,|b,-,5", "", 5.0),
        ("job,Cut,Cut setup,Weld|a,2,1,3|b,4,0,1", "", 8.0),
        ("job,Cut,wait,Weld|a,2,10,3", "", 15.0),
        ("job,qty,Cut (min/pc),Pack (min)|a,10,2,5", "", 25.0),
        ("Auftrag;Menge;Sägen;Fräsen;Liefertermin|a;50;2,5;3;9|b;20;4;1;6", "", 7.5),
        ("Tarefa;Quantidade;Tempo por peça;Tempo de preparação|a;10;0,5;2|b;4;2;1", "", 16.0),
        ("Ordre;Opération;Poste;Durée|a;10;Scie;2|a;20;Tour;3", "", 5.0),
        (
            "Work Order,Op Seq,Work Center,Setup (min),Run Hours|1,20,Mill,30,1|1,10,Saw,0,2",
            "",
            210.0,
        ),
        ("job,Cut,Weld|a,1:30,0:45", "", 135.0),
        ("job,Cut,Weld|a,1:30,2", "--time-unit hours", 3.5),
        ("job,time|a,90 min|b,2h", "", 210.0),
        ("job,time|a,3.33333333333333", "", 3.3333),
        ("job,Available from,time|a,5,1|b,0,2", "", 6.0),
        ("job,operation,machine,time|a,1,Saw,2|,2,Mill,3|b,1,Mill,1", "", 5.0),
        ("job,operation,machine,time|a,Turn,L1,2|a,Harden,Oven,3|a,Turn,L2,1", "", 6.0),
        ("job,operation,machine,time|a,1,\"L1, L2\",4|b,1,L1/L2,4", "", 4.0),
        ("job,operation,machine,time|Pe\u{e7}a,1,Saw,2|Pec\u{327}a,2,Mill,3", "", 5.0),
        ("job,operation,machine,time,drying|a,1,Paint,2,8|a,2,Pack,1,", "", 11.0),
        ("job,machine,time|a,Press 1,2|a,Press 2,3", "--rows machines", 2.0),
        ("job,machine,time,after|a,Saw,2,|b,Mill,3,|c,Drill,1,\"a, b\"", "", 4.0),
        ("job,Width,Speed|a,2,3", "--column Width=stage --column Speed=ignore", 2.0),
    ] {
        assert_eq!(least(&sheet(rows), "s.csv", "makespan", flags), makespan, "{rows}");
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
    for (rows, words) in [
        (
            "job,Serie,Cut,Weld|a,71001,2,3|b,71502,4,1",
            &["--column \"Serie=stage\"", "--column \"Serie=ignore\""][..],
        ),
        ("job,Setup,Cut,Weld|a,1,2,4", &["--column \"Setup=setup\""]),
        ("job,Cut,Weld,Customer due date|a,2,3,9", &["--column \"Customer due date=due\""]),
        ("job,Pos,Cut,Weld|a,10,2,3", &["--column \"Pos=ignore\""]),
        ("job,machine,Sawing|a,Saw,2", &["--column \"Sawing=time\""]),
        (",J1,J2|M1,1,2|M2,3,5", &["Transpose", "--column \"column 1=job\""]),
        ("job,time per unit|a,2", &["quantity", "--column \"time per unit=time\""]),
        ("machine,J1,J2|Cut,2,4|Weld,3,1", &["columns", "--column \"machine=job\""]),
        ("Job,1,2|Processing time,2,4|Due date,3,9", &["Transpose"]),
        ("job,Machine 1,Time 1,Machine 2,Time 2|a,Saw,2,Mill,3", &["row for each operation"]),
        ("job,Cut,Weld|a,1:30,2", &["`Weld` has no unit", "--time-unit"]),
        ("job,Cut,Weld|a,#REF!,2", &["line 2", "#REF!"]),
        ("job,time,due|a,3,20260302", &["--start"]),
        ("job,op,machine,time|a,1,L1 + L2,3", &["at once"]),
        (
            "order,item,op,machine,time|7,x,10,Saw,1|7,y,10,Mill,2",
            &["line 3", "--column \"item=job\""],
        ),
    ] {
        sheet(rows).refuses("solve s.csv", words);
    }
    sheet("job,time|a,1").refuses("solve s.csv --column tim=time", &["no column `tim`", "`time`"]);
}

#[test]
fn a_dry_run_shows_the_columns_and_what_the_plan_ignores() {
    let shown =
        sheet("job,Cut (h),Weld (h),due,deadline,operator,fixed start,Qty|a,1,0,4,9,Ann,0,3")
            .run("solve s.csv --dry-run");
    let rows: Vec<String> =
        shown.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert!(rows.contains(&"Cut (h) a machine of the flow shop hours 1".into()), "{shown}");
    for words in [
        "ignores `deadline`",
        "ignores `operator`",
        "ignores `fixed start`",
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
