//! People and tools, deadlines, pins, and work that has begun.

use itertools::Itertools;
use paretolab_formats::instances::{Reading, Rows};

use super::{assert_reads, assert_reads_with, options, read, with_columns, with_mapping};
use crate::assert_refused;

/// The crews that could do an operation, as `Ann+Jig/Bob+Jig`.
fn crews(reading: &Reading, job: usize, operation: usize) -> String {
    let shop = &reading.instance;
    let modes = shop.rules(job, operation).modes.iter();
    modes
        .map(|mode| {
            mode.resources.iter().map(|&resource| &shop.features().resources[resource]).join("+")
        })
        .join("/")
}

#[test]
fn a_list_is_a_choice_and_two_columns_are_both_needed() {
    let book =
        "job,machine,time,Operator,Tool|a,Saw,2,\"Ann, Bob\",Jig|b,Mill,3,Ann + Bob,|c,Saw,1,,";
    let reading = assert_reads(book, "a: Saw 2/Saw 2; b: Mill 3; c: Saw 1");
    assert_eq!([0, 1, 2].map(|job| crews(&reading, job, 0)), ["Ann+Jig/Bob+Jig", "Ann+Bob", ""]);
    let reading = assert_reads(
        "job,op,machine,time,worker|a,1,Saw,2,Ann|a,1,Saw,3,Bob|a,2,Mill,1,Bob",
        "a: Saw 2/Saw 3, Mill 1",
    );
    assert_eq!(crews(&reading, 0, 0), "Ann/Bob");
    let flow_shop =
        assert_reads("job,Cut,Sew,operator|a,1,2,Ann|b,,4,Bob", "a: Cut 1, Sew 2; b: Sew 4");
    assert_eq!([crews(&flow_shop, 0, 1), crews(&flow_shop, 1, 0)], ["Ann", "Bob"]);
    let counted = assert_reads("job,machine,time,crew|a,Saw,2,2|b,Mill,3,1", "a: Saw 2; b: Mill 3");
    assert!(
        counted.instance.features().resources.is_empty()
            && counted.warnings[0].contains("count people")
    );
}

#[test]
fn a_table_of_resources_gives_groups_hours_and_efficiencies() {
    let work = "Work: job,machine,time (h),operator,tool|a,Saw,2,Welders,Jig|b,Mill,3,Bob,";
    let staff = "Staff: Name,Skills,Hours,Efficiency|Ann,Welders,Mon-Fri 06:00-14:00,1|Bob,\"Welders, Painters\",,0.5";
    let reading = assert_reads(&format!("{work}\n{staff}"), "a: Saw 2/Saw 4; b: Mill 6");
    assert_eq!(crews(&reading, 0, 0), "Ann+Jig/Bob+Jig");
    assert_eq!(reading.instance.features().resource_calendars[0].shifts().unwrap().1[0], [6, 14]);
    assert_refused(
        read(&format!("{}\n{staff}", work.replace("Bob", "Bo")), &options()),
        &["line 3", "`Bo` is no resource"],
    );
    let nights = "Machines: machine,hours|Saw,Mon-Fri 22:00-04:00|Mill,";
    assert_reads(&format!("{work}\n{staff}\n{nights}"), "a: Saw 4; b: Mill 6");
    assert_refused(
        read(&format!("{}\n{staff}\n{nights}", work.replace("Welders", "Ann")), &options()),
        &["job `a`", "do not overlap"],
    );
}

#[test]
fn a_deadline_is_a_due_date_unless_there_is_one() {
    let alone = read("job,time (h),deadline|a,2,2026-03-03", &options()).unwrap().instance;
    assert_eq!(
        (alone.jobs()[0].due, alone.deadline(0), alone.labels(0).is_due_on_a_day),
        (Some(48), None, true)
    );
    let both =
        assert_reads("job,time (h),due,deadline|a,2,2026-03-02 05:00,2026-03-03", "a: 2").instance;
    assert_eq!(
        (both.jobs()[0].due, both.deadline(0), both.labels(0).is_due_on_a_day),
        (Some(5), Some(48), false)
    );
    let given =
        read("job,time,deadline|a,2,9", &with_columns(&["deadline=deadline"])).unwrap().instance;
    assert_eq!((given.jobs()[0].due, given.deadline(0)), (None, Some(9)));
}

#[test]
fn pins_come_from_fixed_starts_or_from_locks_beside_starts() {
    let pins = |reading: Reading| [0, 1].map(|job| reading.instance.rules(job, 0).pin);
    let routes = "a: Saw 2; b: Mill 1";
    let locked = "job,machine,time (h),Planned Start,Locked|a,Saw,2,2026-03-02 06:00,1|b,Mill,1,2026-03-02 09:00,0";
    assert_eq!(pins(assert_reads(locked, routes)), [Some(6), None]);
    assert_eq!(
        pins(assert_reads(
            "job,machine,time (h),fixed start|a,Saw,2,|b,Mill,1,2026-03-02 09:00",
            routes
        )),
        [None, Some(9)]
    );
    let past =
        assert_reads("job,machine,time (h),pinned|a,Saw,2,2026-03-01 09:00|b,Mill,1,", routes);
    assert!(past.warnings[0].contains("before the plan's start"));
    let only_locks = with_mapping(
        "[tables.book]\nkind = 'operations'\ncolumns = { job = 'job', 'time (h)' = 'time', Locked = 'pinned' }",
    );
    assert_refused(read(locked, &only_locks), &["`Locked`", "role start"]);
    assert_refused(
        read("job,machine,time,pinned|a,Saw,2,5|b,Saw,1,6", &options()),
        &["line 3", "`Saw` at the same time"],
    );
}

#[test]
fn a_later_release_holds_back_only_its_own_step() {
    let book = "job,op,machine,time,release,unbroken|a,10,Saw,2,1,|a,20,Mill,3,9,yes|b,10,Saw,1,4,no|b,20,Mill,1,4,";
    let shop = assert_reads(book, "a: Saw 2, Mill 3; b: Saw 1, Mill 1").instance;
    assert_eq!(
        [shop.release(0), shop.rules(0, 1).release, shop.release(1), shop.rules(1, 1).release],
        [1, 9, 4, 0]
    );
    assert_eq!([shop.rules(0, 1).is_unbroken, shop.rules(1, 0).is_unbroken], [true, false]);
}

#[test]
fn steps_keep_their_names_and_begun_work_needs_no_setup() {
    let book = "job,item,machine,qty,done qty,setup (min),min/pc|a,Gate,Saw,10,10,5,1|a,Gate,Mill,10,4,5,2|a,Gate,Saw,10,0,5,1";
    let reading = assert_reads(book, "a: Mill 12, Saw 15");
    let (labels, account) = (reading.instance.labels(0), reading.account.as_ref().unwrap());
    assert_eq!(
        (labels.steps.join(" "), labels.product.as_deref(), labels.quantity),
        ("2 3".into(), Some("Gate"), Some(10.0))
    );
    assert_eq!(
        [&account.done[..], &account.running].concat(),
        [("a".into(), "1".into()), ("a".into(), "2".into())]
    );
    let named =
        read("job,operation,machine,time|a,Turn,L,1|a,Harden,O,1|a,Turn,L,1", &options()).unwrap();
    assert_eq!(named.instance.labels(0).steps, ["Turn", "Harden", "Turn (2)"]);
}

#[test]
fn batches_overlaps_and_stock_get_a_warning() {
    let book = "Work: job,machine,time,Overlap %,Qty on hand|a,Oven,2,50,7\nMachines: machine,Batch capacity|Oven,300";
    let warnings = assert_reads(book, "a: 2").warnings.join("\n");
    assert!(
        ["do not overlap", "stock is not", "batches are not"]
            .iter()
            .all(|words| warnings.contains(words)),
        "{warnings}"
    );
}

#[test]
fn a_saved_mapping_keeps_that_rows_are_machines() {
    let mut choices = options();
    choices.rows = Some(Rows::Machines);
    let book = "job,machine,time|a,P1,2|a,P2,3";
    let mut saved = options();
    saved.mapping = assert_reads_with(book, &choices, "a: P1 2/P2 3").mapping.unwrap().parse().ok();
    assert_reads_with(book, &saved, "a: P1 2/P2 3");
}
