//! The layouts that are read with no question.

use paretolab_formats::instances::Rows;

use super::{assert_reads, assert_reads_with, due_dates, options, read, with_columns};
use crate::assert_refused;

#[test]
fn a_flow_shop_is_found_among_ids_totals_and_remarks() {
    for book in [
        "job,Cut,Weld|a,2,3|b,4,1",
        "Job,PO Number,Cut,Weld|a,71001,2,3|b,71002,4,1",
        "WO#,Part,Cut,Weld|a,Gate,2,3|b,Rail,4,1",
        "job,Cut,Weld,Hours|a,2,3,5|b,4,1,5",
        "job,Cut,Weld,Qty,Price (EUR),Ordered on|a,2,3,9,120,2026-01-05|b,4,1,8,150,2026-01-06",
        "job,Cut,Weld|a,2,3|b,4,1|Total hours,6,4",
        "job,Cut,Weld|a,2,3|b,4,1|,6,4",
        "job,Cut,Weld|a,2,3|job,Cut,Weld|b,4,1",
        "Job,Hours,,Due|,Cut,Weld,|a,2,3,9|b,4,1,9",
        "job,Cut,Weld,Memo|a,2,3,|b,4,1,|Capacity,40,40,",
        "job,Customer,Payment status,Active,Cut,Weld|a,Teco Energy,Paid,Y,2,3|b,Acme,Unpaid,Y,4,1",
        "Order,Job code,Cut,Weld|a,K,2,3|b,K,4,1",
        "job,Path,Cut,Weld|a,Cut > Weld,2,3|b,Cut > Weld,4,1",
        "Jobs: job,Cut,Weld|a,2,3|b,4,1\nHistory: Date,Change|2026-01-05,First draft",
    ] {
        assert_reads(book, "a: Cut 2, Weld 3; b: Cut 4, Weld 1");
    }
}

#[test]
fn columns_and_rows_mean_what_the_planner_meant() {
    for (book, shop) in [
        ("job,Cut,Weld|Total Energy,2,3|b,4,1", "Total Energy: Cut 2, Weld 3; b: Cut 4, Weld 1"),
        ("job,Open seam,Close seam|a,2,3", "a: Open seam 2, Close seam 3"),
        ("job,Cut,Cut setup,Weld|a,2,1,3", "a: Cut 3, Weld 3"),
        ("Auftrag;Menge;Sägen;Fräsen;Liefertermin|a;50;2,5;3;9", "a: Sägen 2.5, Fräsen 3"),
        ("Tarefa;Quantidade;Tempo por peça;Tempo de preparação|a;10;0,5;2|b;4;2;1", "a: 7; b: 9"),
        ("Ordre;Opération;Poste;Durée|a;10;Scie;2|a;20;Tour;3", "a: Scie 2, Tour 3"),
        ("Order No.,Operation No.,Work Center No.,Time|a,20,200,3|a,10,100,2", "a: 100 2, 200 3"),
        ("job,machine,machine code,time|a,Saw,S1,2|a,Mill,M1,3", "a: Saw 2, Mill 3"),
        ("job,time,unit cost|a,2,30|b,3,90", "a: 2; b: 3"),
        (
            "job,operation,machine,time|a,1,Saw,2|,2,Mill,3|b,1,Mill,1",
            "a: Saw 2, Mill 3; b: Mill 1",
        ),
        (
            "job,operation,machine,time|a,Turn,L1,2|a,Harden,Oven,3|a,Turn,L2,1",
            "a: L1 2, Oven 3, L2 1",
        ),
        ("job,operation,machine,time|a,1,L1,2|a,1,L2,3", "a: L1 2/L2 3"),
        ("job,operation,machine,time|a,1,\"L1, L2\",4|b,1,L1/L2,5", "a: L1 4/L2 4; b: L1 5/L2 5"),
        (
            "job,operation,machine,time|Pe\u{e7}a,1,Saw,2|Pec\u{327}a,2,Mill,3",
            "Peça: Saw 2, Mill 3",
        ),
    ] {
        assert_reads(book, shop);
    }
    let flags = with_columns(&["Width=stage", "Speed=ignore"]);
    assert_reads_with("job,Width,Speed|a,2,3", &flags, "a: 2");
    let mut choices = options();
    choices.rows = Some(Rows::Machines);
    assert_reads_with(
        "job,machine,time|a,Press 1,2|a,Press 2,3",
        &choices,
        "a: Press 1 2/Press 2 3",
    );
}

#[test]
fn orders_take_the_routings_of_their_products() {
    let reading = assert_reads(
        "Orders: Order,Item,Qty,Due|A,Gate,40,2026-03-02|B,Rail,5,2026-03-03|C,Gate,2,2026-03-02 08:00
         Routings: Item,Step,Machine,Setup (min),Run (min/pc)|Gate,20,Weld,0,2|Gate,10,Saw,10,1.5|Rail,10,Weld,5,3|Post,10,Saw,1,1",
        "A: Saw 70, Weld 80; B: Weld 20; C: Saw 13, Weld 4",
    );
    assert_eq!(due_dates(&reading), [1440.0, 2880.0, 480.0]);
    let account = reading.account.unwrap();
    assert_eq!(account.rows, [("Orders".into(), 3), ("Routings".into(), 4)]);
    assert_eq!(account.example[0], "A, step 10 on Saw: 40 × 1.5 min + 10 min setup = 70 min");
}

#[test]
fn the_product_is_found_by_its_values_and_never_by_row_numbers() {
    for book in [
        "Pedidos: Pedido,Referencia,Cantidad|1,X,10|2,Y,5
         Rutas: Referencia,Secuencia,Máquina,Minutos por pieza|X,10,Saw,1|X,20,Mill,2|Y,10,Mill,3",
        "orders: id,product_id,quantity|1,2,10|2,1,5
         routings: id,product_id,step,machine,minutes_per_unit|1,1,1,Mill,3|2,2,1,Saw,1|3,2,2,Mill,2",
    ] {
        assert_reads(book, "1: Saw 10, Mill 20; 2: Mill 15");
    }
}

#[test]
fn orders_give_their_dates_and_quantities_to_their_operations() {
    let reading = assert_reads(
        "Orders: Order,Qty,Due|A,10,2026-03-02|B,4,2026-03-03
         Operations: Order,Op,Machine,Minutes per piece|B,1,Mill,5|A,1,Saw,1|A,2,Mill,2",
        "A: Saw 10, Mill 20; B: Mill 20",
    );
    assert_eq!(due_dates(&reading), [1440.0, 2880.0]);
}

#[test]
fn an_order_with_no_routing_is_named() {
    let book = "Orders: Order,Item,Qty|A,Gate,1|B,Hinge,2
                Routings: Item,Machine,Minutes per piece|Gate,Saw,1";
    assert_refused(read(book, &options()), &["line 3", "`B`", "`Hinge`", "no routing"]);
}

#[test]
fn a_work_centre_is_its_machines() {
    let work = "Work: Order,Op,Work Center,Minutes|A,1,Turning,60\nMachines: ";
    for (machines, shop) in [
        ("Work Center,Machine|Turning,L1|Turning,L2", "A: L1 60/L2 60"),
        ("Machine,Count|Turning,2", "A: Turning 1 60/Turning 2 60"),
        ("Machine,Group,Efficiency|L1,Turning,80%|L2,Turning,1.2", "A: L1 75/L2 50"),
    ] {
        assert_reads(&format!("{work}{machines}"), shop);
    }
}

#[test]
fn setups_may_be_rows_from_job_to_job() {
    let book = "Jobs: Job,Minutes|A,10|B,20\nSetups: From,To,Minutes|A,B,3|B,A,7";
    assert_eq!(assert_reads(book, "A: 10; B: 20").instance.setups_on(0), [[0, 3], [7, 0]]);
}

#[test]
fn rows_that_differ_only_in_their_component_are_one_operation() {
    let book = "Order,Op,Machine,Time,Component|A,1,Saw,2,Tube|A,1,Saw,2,Cap|A,2,Weld,3,Wire";
    assert_reads(book, "A: Saw 2, Weld 3");
}

#[test]
fn work_that_is_done_is_left_out_and_counted() {
    for (columns, cells) in [
        ("Status", ["Done", "Open", "Cancelled"]),
        ("System Status", ["CNF REL", "REL PRT", "TECO"]),
        ("Done", ["x", "no", "yes"]),
        ("Qty,Qty done", ["4,4", "4,0", "2,2"]),
        ("Remaining (min)", ["0", "30", "0"]),
    ] {
        let [first, second, third] = cells;
        let book = format!(
            "Order,Op,Machine,Minutes,{columns}|A,1,Saw,20,{first}|A,2,Mill,30,{second}|B,1,Saw,9,{third}"
        );
        let account = assert_reads(&book, "A: 30").account.unwrap();
        assert_eq!((account.done_jobs, account.done_operations), (1, 2), "{book}");
    }
    assert_reads("Order,Qty,Qty done,Minutes per piece|A,10,4,2", "A: 12");
}
