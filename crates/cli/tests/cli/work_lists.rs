//! What the floor gets: the rows of a schedule, the work lists and the chart.

use std::io::Read;

use calamine::{Data, Reader};
use paretolab::problems::{
    Calendar, Choice, Features, Instance, Job, JobLabels, Mode, Objective, OperationRules,
    Sequence, Shop, Units,
};
use paretolab::reporting::{Plan, Preferences};
use serde_json::json;

use crate::Place;

/// From Monday 2 March 06:00, in minutes. A is sawn by Ann from 0 to 30, and is milled with the jig
/// by Bo, who is away from 40 to 60, from 30 to 100. B is pinned to the saw at 45.
fn crewed_shop() -> Instance {
    const END_OF_3_MARCH: i64 = (18 + 24) * 60;
    let rules = |resources: &[usize], pin| {
        let (mut mode, mut rules) = (Mode::default(), OperationRules::default());
        mode.resources = resources.into();
        (rules.modes, rules.pin) = (vec![mode], pin);
        rules
    };
    let mut features = Features::default();
    features.resources = ["Ann", "Bo", "Jig"].map(String::from).into();
    features.resource_calendars = vec![Calendar::default(); 3];
    features.resource_calendars[1] = Calendar::new(None, vec![[40, 60]]).unwrap();
    features.deadlines = vec![None, Some(90)];
    features.operations =
        vec![vec![rules(&[0], None), rules(&[1, 2], None)], vec![rules(&[0], Some(45))]];
    let mut labels = JobLabels::default();
    labels.steps = vec!["10".into(), "020".into()];
    (labels.product, labels.quantity) = (Some("=Flange".into()), Some(12.0));
    labels.is_due_on_a_day = true;
    let on = |machine, time| vec![Choice { machine, time }];
    Instance::with_labels(
        "shop",
        ["A", "B"].map(|name| Job::new(name, Some(END_OF_3_MARCH), 1)).into(),
        vec!["Saw".into(), "Mill".into()],
        Shop::JobShop { operations: vec![vec![on(0, 30), on(1, 50)], vec![on(0, 20)]] },
        Units::default(),
        features,
        vec![labels, JobLabels::default()],
    )
    .unwrap()
}

fn plan(shop: &Instance) -> Plan<'_> {
    let sequence = Sequence::of_operations(vec![0, 0, 1], vec![0, 1, 0]);
    Plan::new(shop, &[Objective::Makespan], [(&[100][..], &sequence)], &Preferences::default())
        .unwrap()
        .timed("minutes".parse().ok(), "2026-03-02 06:00".parse().ok())
}

/// Each row as its cells between bars, with dates as `day hour:minute`.
fn sheet(place: &Place, name: &str) -> Vec<String> {
    let mut book = calamine::open_workbook_auto(place.path("plan/plan.xlsx")).unwrap();
    let text = |cell: &Data| match cell {
        Data::DateTime(date) => {
            let (_, _, day, hour, minute, ..) = date.to_ymd_hms_milli();
            format!("{day} {hour:02}:{minute:02}")
        }
        cell => cell.to_string(),
    };
    let range = book.worksheet_range(name).unwrap();
    range.rows().map(|row| row.iter().map(text).collect::<Vec<_>>().join("|")).collect()
}

#[test]
fn rows_have_the_step_and_the_crew_after_their_other_columns() {
    let shop = crewed_shop();
    let plan = plan(&shop);
    assert_eq!(
        plan.schedule(0).unwrap().csv(),
        "job,operation,machine,start,end,due,tardiness,start_at,end_at,due_at,step,with,deadline,pinned
A,1,Saw,0,30,,,2026-03-02 06:00,2026-03-02 06:30,,10,Ann,,
A,2,Mill,30,100,2520,0,2026-03-02 06:30,2026-03-02 07:40,2026-03-03,020,Bo + Jig,,
B,1,Saw,45,65,2520,0,2026-03-02 06:45,2026-03-02 07:05,2026-03-04 00:00,1,Ann,90,45
"
    );
    let row = &plan.schedule_json(0).unwrap()[1];
    assert_eq!(
        [&row["operation"], &row["step"], &row["with"]],
        [&json!(2), &json!("020"), &json!(["Bo", "Jig"])]
    );
}

#[test]
fn machines_and_people_have_lists_in_the_users_words() {
    let (place, shop) = (Place::new(), crewed_shop());
    plan(&shop).write(&place.path("plan"), Vec::new()).unwrap();
    assert_eq!(
        sheet(&place, "Saw"),
        [
            "machine|job|operation|step|product|quantity|with|start|pinned|end|time (minutes)|due|deadline",
            "Saw|A|1|10|=Flange|12|Ann|2 06:00||2 06:30|30|3 00:00|",
            "Saw|B|1|1|||Ann|2 06:45|pinned|2 07:05|20|4 00:00|2 07:30",
        ]
    );
    assert_eq!(
        sheet(&place, "Bo")[1..],
        ["Mill|A|2|020|=Flange|12|Jig|2 06:30|2 07:40|50|3 00:00"]
    );
    assert_eq!(sheet(&place, "Jobs")[1], "A|2 06:00|2 07:40|3 00:00|0|||=Flange|12");

    let mut parts =
        zip::ZipArchive::new(std::fs::File::open(place.path("plan/plan.xlsx")).unwrap()).unwrap();
    let mut part = |name: &str| {
        let mut text = String::new();
        parts.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    assert!(part("xl/workbook.xml").contains(">Bo!$1:$1<"), "the headings repeat on each page");
    let saw = part("xl/worksheets/sheet3.xml");
    assert!(
        ["fitToPage=\"1\"", "fitToHeight=\"0\"", "landscape"].iter().all(|key| saw.contains(key))
    );
}

#[test]
fn a_chart_has_rows_for_people_a_label_on_each_bar_and_units() {
    let (place, shop) = (Place::new(), crewed_shop());
    plan(&shop).timed("minutes".parse().ok(), None).write(&place.path("plan"), Vec::new()).unwrap();
    let chart = place.read("plan/gantt.svg");
    let count = |text: &str| chart.matches(&format!(">{text}<")).count();
    // A has two bars on machines and three on resources, B has one of each, and both are in the legend.
    assert_eq!(["A", "B"].map(count), [6, 3]);
    assert_eq!(
        ["Ann", "Bo", "Jig", "closed", "pinned", "deadline", "time (minutes)"].map(count),
        [1; 7]
    );
    assert!(place.read("plan/pareto.svg").contains("makespan (minutes)"));
}

#[test]
fn a_sheets_steps_and_due_days_come_back_as_they_were_typed() {
    let place = Place::new();
    let rows =
        "A-71,10,Saw,30,2026-03-03\nA-71,20,Lathe,50,2026-03-03\nA-72,15,Lathe,5,2026-03-02 09:00";
    place
        .write("shop.csv", format!("Order,Operation,Machine,Time (min),Due Date\n{rows}\n"))
        .run("solve shop.csv --start 2026-03-02~06:00 --evaluations 1000 --out plan");
    assert_eq!(
        sheet(&place, "Lathe")[1..],
        ["Lathe|A-72|1|15|2 06:00|2 06:05|5|2 09:00", "Lathe|A-71|2|20|2 06:30|2 07:20|50|3 00:00"]
    );
    assert!(place.read("plan/schedules/option-1.csv").ends_with(",2026-03-03,20,\n"));
}
