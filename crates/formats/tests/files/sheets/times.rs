//! Times and dates in their many forms.

use super::{assert_reads, assert_reads_with, due_dates, in_hours, options, read};
use crate::assert_refused;

#[test]
fn times_are_read_for_a_job_for_pieces_and_as_speeds() {
    for (book, shop, unit) in [
        ("job,qty,Time per piece in seconds|a,10,6", "a: 60", "seconds"),
        ("job,qty,Hours per 1000|a,2500,2", "a: 5", "hours"),
        ("job,qty,Base quantity,Unit time (min)|a,50,10,4", "a: 20", "minutes"),
        ("job,qty,Pieces per hour|a,30,90", "a: 20", "minutes"),
        ("job,Quantidade,Peças por hora|a,30,90", "a: 20", "minutes"),
        ("job,Setup (min),Run Hours|a,30,1", "a: 90", "minutes"),
        ("job,time,unit|a,1.5,H|b,20,MIN", "a: 90; b: 20", "minutes"),
        ("job,Setup,Unit,Time,Unit|a,10,MIN,2,H", "a: 130", "minutes"),
        ("job,time|a,90 min|b,2h", "a: 90; b: 120", "minutes"),
        ("job,Cut,Weld|a,1:30,0:45", "a: Cut 90, Weld 45", "minutes"),
        ("job,minutes,efficiency|a,40,80%", "a: 50", "minutes"),
        ("job,qty,Cut (min/pc),Pack (min)|a,10,2,5", "a: Cut (min/pc) 20, Pack (min) 5", "minutes"),
    ] {
        assert_eq!(assert_reads(book, shop).time_unit, unit.parse().ok(), "{book}");
    }
    assert_reads("job,time|a,3.33333333333333", "a: 3.3333");
    assert_reads_with("job,Cut,Weld|a,1:30,2", &in_hours(), "a: Cut 1.5, Weld 2");
}

#[test]
fn a_day_of_work_is_a_working_day_and_a_day_of_waiting_a_whole_one() {
    let reading = assert_reads(
        "Work: Job,Machine,Duration (days),Wait (days)|A,Saw,1.5,1|A,Oven,1,
         Machines: Machine,Hours|Saw,Mon-Fri 06:00-14:00|Oven,Mon-Fri 06:00-22:00",
        "A: Saw 720, Oven 960",
    );
    assert_eq!(reading.instance.wait(0, 0), 1440);
}

#[test]
fn hours_under_a_calendar_become_minutes_only_where_they_would_be_rounded() {
    let book = |pieces| {
        format!(
            "Work: Job,Machine,Qty,Hours per 300|A,Saw,{pieces},1\nMachines: Machine,Hours|Saw,Mon-Fri 06:00-14:00"
        )
    };
    assert_eq!(assert_reads(&book(100), "A: 20").time_unit, "minutes".parse().ok());
    assert_eq!(assert_reads(&book(150), "A: 0.5").time_unit, "hours".parse().ok());
}

#[test]
fn due_dates_are_read_in_their_forms() {
    for (book, hours) in [
        ("job,time,due|a,30,20260302", 24.0),
        ("job,time,due|a,30,46083", 24.0),
        ("job,time,due|a,30,46083.5", 12.0),
        ("job,time,due (days)|a,30,2", 48.0),
        ("job,time,due|a,30,2026-03-03 12:00", 36.0),
    ] {
        assert_eq!(due_dates(&assert_reads_with(book, &in_hours(), "a: 30")), [hours], "{book}");
    }
}

#[test]
fn a_time_zone_is_refused_by_its_name() {
    for due in ["2026-03-02T14:00:00Z", "2026-03-03 09:00:00+01:00"] {
        let book = format!("job,time (h),due|a,2,{due}");
        assert_refused(read(&book, &options()), &["line 2", "time zone", "local time"]);
    }
}
