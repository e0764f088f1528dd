//! Tables of a mapping that are SQL queries. Expected values are worked by hand.

use paretolab_formats::Error;
use paretolab_formats::instances::{Options, Reading, read_one};

use crate::{Place, assert_refused};

fn plant() -> Place {
    let place = Place::new();
    place.write("plant/orders.csv", "No;Item;Plant;Qty;Ship\n007;1;1000;1.200;14.03.2026\n008;2;2000;3,5;15.03.2026\n009;2;1000;7;\nTotal;;;1210,5;\n");
    place.write(
        "plant/items.csv",
        "Id,Centre,Secs,Cycle,Price\n1,Saw,3,0:00:30,#REF!\n2,Mill,90,0:02:00,4\n",
    );
    place
}

fn read(place: &Place, query: &str) -> Result<Reading, Error> {
    let mapping = format!(
        "version = 1\n[tables.work]\nkind = 'operations'\nunit = 'minutes'\nquery = ''' {query} '''"
    );
    let mut options = Options::default();
    options.mapping = Some(mapping.parse().unwrap());
    options.start = "2026-03-14".parse().ok();
    read_one(&place.path("plant"), &options)
}

fn example(reading: &Reading) -> &str {
    &reading.account.as_ref().unwrap().example[0]
}

#[test]
fn a_query_joins_filters_and_computes() {
    let query = "SELECT No job, Centre machine, Qty * Secs / 60.0 time, date(Ship, '+1 day') due
                 FROM orders JOIN items ON Item = Id WHERE Plant = '1000'";
    let reading = read(&plant(), query).unwrap();
    let jobs = reading.instance.jobs();
    assert_eq!(jobs.iter().map(|job| job.name.as_str()).collect::<Vec<_>>(), ["007", "009"]);
    // The times have one decimal, and the first job is due when the second day ends.
    assert_eq!([jobs[0].due, jobs[1].due], [Some(2 * 1440 * 10), None]);
    assert_eq!(example(&reading), "007, step 1 on Saw: 60 min");
    assert!(
        reading
            .notes
            .iter()
            .any(|note| note.contains("made 2 rows from 2 of `items`, 3 of `orders`"))
    );
    assert_eq!(reading.warnings, [""; 0]);
}

#[test]
fn arithmetic_that_loses_something_gets_a_warning() {
    let place = plant();
    let with_time = |time: &str| {
        read(&place, &format!("SELECT No job, {time} AS time FROM orders JOIN items ON Item = Id"))
            .unwrap()
    };
    assert!(with_time("Qty * Secs / 60").warnings[0].contains("divides whole numbers"));
    assert!(with_time("Qty * Cycle").warnings[0].contains("`0:00:30` is text"));
    let right = with_time("Qty * minutes(Cycle)");
    assert_eq!((example(&right), right.warnings.len()), ("007, step 1: 600 min", 0));
}

#[test]
fn errors_name_the_table_and_the_row() {
    let place = plant();
    for (query, words) in [
        (
            "SELECT No job, 8 - Qty * (No = '009') * 2 time FROM orders",
            &["row 3 of the query for table `work`", "negative"][..],
        ),
        ("SELECT \"Number\" job FROM orders", &["table `work`", "no such column", "`No`, `Item`"]),
        ("SELECT * FROM stock", &["no such table", "`items`, `orders`"]),
        ("SELECT Id job, Price time FROM items", &["items.csv, line 2", "#REF!"]),
    ] {
        assert_refused(read(&place, query), words);
    }
}

#[test]
fn a_query_can_only_read_the_sheets() {
    let place = plant();
    let file = place.path("made.db");
    for query in [
        &format!("ATTACH '{}' AS other", file.display()),
        &format!("VACUUM INTO '{}'", file.display()),
        "DELETE FROM orders",
        "SELECT 1; DROP TABLE orders",
        "PRAGMA temp_store = FILE",
        "SELECT * FROM pragma_database_list",
    ] {
        assert_refused(read(&place, query), &["does more than read"]);
    }
    assert!(!file.exists());
    assert_refused(read(&place, "SELECT load_extension('none')"), &["not authorized"]);
}

#[test]
fn a_query_without_end_is_stopped() {
    let place = plant();
    let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
    assert_refused(read(&place, &format!("{endless} SELECT i job FROM n")), &["limit"]);
    assert_refused(
        read(&place, &format!("{endless} SELECT count(*) job FROM n")),
        &["longer than the limit"],
    );
    assert_refused(read(&place, "SELECT zeroblob(1000000000)"), &["memory"]);
}
