//! What is asked, and which answers are offered.

use super::{assert_reads, assert_reads_with, options, read, with_columns};
use crate::assert_refused;

const ORDERS: &str = "Orders: Order,Item,Qty|A,X,10";
const ROUTINGS: &str = "Routings: Item,Op,Machine,Minutes per piece|X,10,Saw,1|X,20,Mill,2";
const WORK: &str = "Work: Job,Op,Machine,Hours|A,1,Saw,9|B,1,Mill,2";

#[track_caller]
fn assert_asks(book: &str, words: &[&str]) {
    let Err(error) = read(book, &options()) else { panic!("nothing is asked about {book}") };
    assert_refused(Err::<(), _>(error), words);
}

#[track_caller]
fn assert_never_offers(book: &str, words: &[&str]) {
    let message = read(book, &options()).unwrap_err().to_string();
    assert!(words.iter().all(|word| !message.contains(word)), "{words:?} are in: {message}");
}

#[test]
fn a_column_becomes_a_machine_only_if_nothing_speaks_against_it() {
    for (book, words) in [
        ("job,Serie,Cut,Weld|a,71001,2,3|b,71502,4,1", &["Serie=stage", "Serie=ignore"][..]),
        ("job,Setup,Cut,Weld|a,1,2,4", &["Setup=setup"]),
        ("job,Cut,Weld,Customer due date|a,2,3,9", &["Customer due date=due"]),
        ("job,Pos,Cut,Weld|a,10,2,3", &["Pos=ignore"]),
        ("job,machine,Sawing|a,Saw,2", &["Sawing=time"]),
        ("job,M1,M2,d|a,2,3,9", &["`d`", "due date"]),
        ("item,Week 1,Week 2|X,10,20", &["`Week 1`", "period"]),
        ("job,Cut,Print|a,1,0|b,0,1|c,1,1", &["ticks"]),
        ("job,O1,O2,O3|a,1,2,3|b,3,1,2|c,2,1,3", &["order of a job's machines"]),
        ("job,M1,T1,M2,T2|a,1,7,2,3|b,2,4,1,5", &["pairs"]),
        ("job,Path,Saw,Mill|a,Saw > Mill,2,3|b,Mill > Saw,5,4", &["`Path`", "own order"]),
        ("job,Sequence,M1,M2|a,1-2,2,3|b,2-1,5,4", &["`Sequence`", "own order"]),
        ("job,operation,M1,M2|a,1,2,4|a,2,,3", &["may choose from"]),
        ("工件,机器,时间|1,1,2|1,2,3|2,2,4", &["number of a job"]),
        ("Is,Makine,Sure|A,Torna,2|B,Freze,3|C,Torna,4", &["Makine=machine"]),
    ] {
        assert_asks(book, words);
    }
}

#[test]
fn a_table_that_lies_the_wrong_way_is_refused() {
    assert_asks(",J1,J2|M1,1,2|M2,3,5", &["Transpose", "--column \"column 1=job\""]);
    assert_asks("machine,J1,J2|Cut,2,4|Weld,3,1", &["columns", "--column \"machine=job\""]);
    assert_asks("Job,1,2|Processing time,2,4|Due date,3,9", &["Transpose"]);
    assert_asks(
        "job,Machine 1,Time 1,Machine 2,Time 2|a,Saw,2,Mill,3",
        &["row for each operation"],
    );
}

#[test]
fn a_time_that_may_be_for_each_piece_is_asked_about() {
    for book in [
        &format!("{ORDERS}\nRoutings: Item,Machine,Run time|X,Saw,2"),
        "Order,Item,Qty,Run time|A,X,10,2|B,X,50,2",
        "Order,Setup time,Run time,Input quantity|A,30,2,10|B,20,1,50",
    ] {
        assert_asks(book, &["Run time=unit-time", "Run time=time"]);
    }
    assert_asks("job,time per unit|a,2", &["quantity", "time per unit=time"]);
    assert_reads("Order,Item,Qty,Run time|A,X,10,20|B,X,50,100", "A: 20; B: 100");
}

#[test]
fn rows_that_may_not_belong_together_are_asked_about() {
    assert_asks("order,item,op,machine,time|7,x,10,Saw,1|7,y,10,Mill,2", &["line 3", "item=job"]);
    assert_asks("id,production_id,machine,time|1,7,Saw,1|2,7,Mill,2", &["production_id=job"]);
    assert_asks("job,task,machine,time|a,2,Mill,3|a,1,Saw,2|b,1,Saw,1", &["task=operation"]);
    for (routings, words) in [
        ("Item,Rev,Machine,Minutes per piece|X,A,Saw,5|X,B,Mill,3", "several routings"),
        (
            "Item,Version,Op,Machine,Minutes per piece|X,1,10,Saw,5|X,2,10,Mill,3",
            "several routings",
        ),
        ("Item,Machine,Pieces per hour|X,Filler,60|X,Packer,30", "--rows machines"),
        ("Item,Parent,Machine,Minutes per piece|X,,Bench,5|Wheel,X,Lathe,2", "other products"),
    ] {
        assert_asks(&format!("{ORDERS}\nRoutings: {routings}"), &[words]);
    }
}

#[test]
fn what_may_mark_work_as_done_is_asked_about() {
    let book = |heading, cell| format!("job,machine,time,{heading}|a,Saw,1,|b,Saw,2,{cell}");
    assert_asks(&book("Status", "C"), &["`C`", "done = ["]);
    assert_asks(&book("Remarks", "cancelled"), &["Remarks=status"]);
    assert_asks(&book("Deletion flag", "X"), &["`Deletion flag`", "filter"]);
    assert_asks(&book("JobClosed", "1"), &["JobClosed=status"]);
    assert_reads_with(&book("JobClosed", "1"), &with_columns(&["JobClosed=status"]), "a: 1");
}

#[test]
fn what_orders_say_of_their_routings_is_asked_about() {
    assert_asks(
        &format!("Orders: Order,Item,Qty,Now at|A,X,10,Mill\n{ROUTINGS}"),
        &["`Now at`", "how far"],
    );
    assert_asks(
        &format!("Orders: Order,Item,Qty,UoM|A,X,10,PCS|B,X,2,BOX\n{ROUTINGS}"),
        &["several units"],
    );
}

#[test]
fn a_sheet_that_may_bear_on_the_plan_is_never_dropped_unasked() {
    for (sheet, words) in [
        ("Ref,Delay|Saw,3", "shares `Saw`"),
        ("Day,From,To|Monday,08:00,16:00", "working hours"),
        ("Date,Reason|2026-03-03,Plant closed", "closed days"),
        (",red,blue|red,0,1|blue,2,0", "setups"),
        ("Order,Due|C,2026-03-04", "Extra"),
    ] {
        assert_asks(&format!("{WORK}\nExtra: {sheet}"), &["`Extra`", words]);
    }
    let mut options = options();
    options.ignored_sheets.push("Extra".into());
    assert_reads_with(&format!("{WORK}\nExtra: Ref,Delay|Saw,3"), &options, "A: Saw 9; B: Mill 2");
}

#[test]
fn all_questions_come_at_once_with_their_sheets_and_samples() {
    let book = format!(
        "Orders: Order,Item,Qty,Target|A,X,10,2026-03-09\n{ROUTINGS}\nStock: Ref,Shelf|X,top"
    );
    assert_asks(
        &book,
        &[
            "2 questions",
            "Orders",
            "`Target` (`2026-03-09`)",
            "Target=due",
            "--ignore-sheet \"Stock\"",
        ],
    );
}

#[test]
fn one_cause_is_one_question() {
    let book = "Order,Task No,Asset,Minutes|A,10,Saw,30|A,20,Lathe,50|B,10,Saw,5";
    assert_asks(book, &["a question", "Asset=machine"]);
    assert_never_offers(book, &["Task No=machine"]);
    assert_reads_with(book, &with_columns(&["Asset=machine"]), "A: Saw 30, Lathe 50; B: Saw 5");
}

#[test]
fn no_answer_gives_an_absurd_shop() {
    let machines =
        |numbers| format!("{WORK}\nMachines: Machine,Capacity|Saw,{numbers}|Mill,{numbers}");
    assert_asks(&machines(3), &["Capacity=count"]);
    assert_never_offers(&machines(3), &["=efficiency"]);
    assert_never_offers(&machines(8000), &["=count", "=efficiency"]);
    assert_never_offers("job,machine,time,% complete|a,Saw,2,50", &["=done-quantity", "=due"]);

    let halves = "Machine order: Job,O1,O2|a,1,2|b,2,1\nTimes: Job,O1,O2|a,7,3|b,4,5";
    assert_asks(halves, &["same jobs", "query"]);
    assert_never_offers(halves, &["#Times"]);
    let linked = "Steps: Name,Minutes|Cut,5|Glue,9\nMachines: Machine,Count|Saw,1|Bench,1\nUses: Step,On|Cut,Saw|Glue,Bench";
    assert_asks(linked, &["`Uses`", "which machine", "query"]);
    assert_never_offers(linked, &["--ignore-sheet"]);

    assert_never_offers("job,time,Locked|a,2,yes|b,3,", &["=release"]);
}

#[test]
fn a_machine_that_may_be_out_of_order_is_asked_about() {
    assert_asks(
        &format!("{WORK}\nMachines: Machine,Condition|Saw,Broken|Mill,OK"),
        &["cannot be used"],
    );
}

#[test]
fn faulty_cells_and_flags_are_refused() {
    assert_asks("job,Cut,Weld|a,1:30,2", &["`Weld` has no unit", "--time-unit"]);
    assert_asks("job,Cut,Weld|a,#REF!,2", &["line 2", "#REF!"]);
    assert_asks("job,op,machine,time|a,1,L1 + L2,3", &["at once"]);
    assert_refused(read("job,time,due|a,3,20260302", &Default::default()), &["--start"]);
    assert_refused(
        read("job,time|a,1", &with_columns(&["tim=time"])),
        &["no column `tim`", "`time`"],
    );
}
