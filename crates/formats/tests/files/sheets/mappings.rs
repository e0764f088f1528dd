//! Mappings that are saved for later exports, or written by hand.

use paretolab_formats::instances::{self, Mapping};

use super::{options, read, routes, with_mapping, written};
use crate::assert_refused;

const ROUTINGS: &str = "Routings: Item,Op,Machine,Minutes per piece|X,10,Saw,1|X,20,Mill,2";

fn proposed(book: &str) -> String {
    instances::propose_mapping(&written(book).path("book"), &options()).unwrap()
}

#[test]
fn a_saved_mapping_reads_a_later_export_unless_a_heading_has_gone() {
    let mut options = options();
    options.mapping = proposed(&format!("Orders: Order,Item,Qty|A,X,10\n{ROUTINGS}")).parse().ok();
    let later = |orders| read(&format!("Orders: {orders}\n{ROUTINGS}"), &options);
    let reordered = later("Qty,Floor,Order,Item|3,7,B,X|1,7,C,X").unwrap();
    assert_eq!(routes(&reordered), "B: Saw 3, Mill 6; C: Saw 1, Mill 2");
    assert_refused(later("Order,Item,Pieces|B,X,3"), &["Orders", "no column `Qty`", "`Pieces`"]);
}

#[test]
fn a_saved_question_must_be_answered() {
    let book = "Orders: Order,Item,Qty|A,X,10\nRoutings: Item,Machine,Run time|X,Saw,2";
    let text = proposed(book);
    assert_refused(text.parse::<Mapping>(), &["Run time"]);
    let mut options = options();
    options.mapping = Some(text.replace("\"?\"", "\"unit-time\"").parse().unwrap());
    assert_eq!(routes(&read(book, &options).unwrap()), "A: 20");
}

#[test]
fn a_mapping_gives_roles_units_and_queries() {
    let book = "Orders: Nr,Ref,N,State|A,X,500,20|B,X,100,90
                Routings: Ref,Step,Centre,Prep,Run|X,1,Oven,15,2
                Plant: Code,Stations,Active|Oven,2,1|Kiln,5,0";
    let mapping = r#"
        [tables.Orders]
        kind = "orders"
        columns = { Nr = "job", Ref = "product", N = "quantity", State = { role = "status", done = ["90"] } }
        [tables.Routings]
        kind = "routings"
        unit = "minutes"
        columns = { Ref = "product", Step = "operation", Centre = "machine", Prep = "setup", Run = { role = "unit-time", unit = "hours", per = 1000 } }
        [tables.centres]
        kind = "machines"
        query = "SELECT Code AS machine, Stations AS count FROM Plant WHERE Active = 1"
    "#;
    // 500 pieces at 2 h for 1000 take 60 min, and the setup 15.
    assert_eq!(routes(&read(book, &with_mapping(mapping)).unwrap()), "A: Oven 1 75/Oven 2 75");
}

#[test]
fn with_no_columns_the_headings_are_the_roles() {
    let book = "Demand: job,product,quantity|A,X,10
                Steps: product,operation,machine,unit-time|X,2,Mill,0.5|X,1,Saw,0.1
                Other: job,time|Z,99";
    let mapping =
        "[tables.Demand]\nkind = 'orders'\n[tables.Steps]\nkind = 'routings'\nunit = 'hours'";
    let reading = read(book, &with_mapping(mapping)).unwrap();
    assert_eq!(
        (routes(&reading).as_str(), reading.time_unit),
        ("A: Saw 1, Mill 5", "hours".parse().ok())
    );
}
