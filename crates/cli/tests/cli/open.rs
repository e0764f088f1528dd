//! The guards of `open`, and the rules that steer a plan. `scripts/test-open.cjs` tries the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::Place;

const ORDERS: &str = "job,operation,machine,time (min)\nA,10,Saw,60\nA,20,Mill,30\nB,10,Saw,20\n";

struct Server {
    child: Child,
    host: String,
    token: String,
}

impl Server {
    fn start(place: &Place, line: &str) -> Self {
        let mut child = place.command(&format!("{line} --no-browser")).spawn().unwrap();
        let mut link = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut link).unwrap();
        let parts: Vec<_> = link.split('/').collect();
        Self { host: parts[2].into(), token: parts[3].into(), child }
    }

    /// The status and the body. `HOST` and `TOKEN` in the head stand for the right ones.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head = head.replace("HOST", &self.host).replace("TOKEN", &self.token);
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{}\r\n\r\n{body}", head.replace('\n', "\r\n")).unwrap();
        stream.shutdown(std::net::Shutdown::Write).unwrap();
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        let answer = String::from_utf8_lossy(&answer);
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn request(&self, method: &str, path: &str, body: &str) -> (u16, String) {
        let length = body.len();
        self.send(
            &format!("{method} /TOKEN/{path} HTTP/1.1\nHost: HOST\nContent-Length: {length}"),
            body,
        )
    }

    fn ask(&self, action: &str, content: Value) -> Value {
        serde_json::from_str(&self.request("POST", action, &content.to_string()).1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn with_plan() -> Place {
    let place = Place::new();
    place.write("orders.csv", ORDERS);
    place.run("solve orders.csv --start 2026-03-02 --evaluations 500 --out plan");
    place
}

#[test]
fn only_the_link_from_its_own_page_gets_an_answer() {
    let place = Place::new();
    let server = Server::start(&place, "open");
    assert!(server.host.starts_with("127.0.0.1:"));
    assert_ne!(server.token, Server::start(&place, "open").token);
    assert_eq!(server.send("GET /TOKEN/ HTTP/1.1\nHost: HOST\nOrigin: http://HOST", "").0, 200);
    for head in [
        "GET / HTTP/1.1\nHost: HOST",
        "GET /script.js HTTP/1.1\nHost: HOST",
        "GET /TOKEN0/ HTTP/1.1\nHost: HOST",
        "POST /00000000000000000000000000000000/new-input HTTP/1.1\nHost: HOST",
        "GET /TOKEN/ HTTP/1.1",
        "GET /TOKEN/ HTTP/1.1\nHost: elsewhere.invalid",
        "GET /TOKEN/ HTTP/1.1\nHost: HOST\nHost: elsewhere.invalid",
        "POST /TOKEN/new-input HTTP/1.1\nHost: HOST\nOrigin: http://elsewhere.invalid",
        "POST /TOKEN/new-input HTTP/1.1\nHost: HOST\nOrigin: null",
    ] {
        assert_eq!(server.send(head, ""), (403, String::new()), "{head}");
    }
    assert!(!place.path("reports/plans/inputs").exists());
    assert_eq!(server.send("nonsense", "").0, 400);
}

#[test]
fn no_request_reads_or_writes_outside_its_folders() {
    let place = with_plan();
    place.write("secret.toml", "secret");
    let server = Server::start(&place, "open plan");
    assert_eq!(server.request("GET", "plans/0/schedules/option-1.csv", "").0, 200);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../secret.toml", place.path("plan/link.csv")).unwrap();
    for path in
        ["../secret.toml", "%2e%2e/secret.toml", "..%2fsecret.toml", "link.csv", ".paretolab"]
    {
        assert_eq!(server.request("GET", &format!("plans/0/{path}"), "").0, 404, "{path}");
    }
    assert_eq!(server.ask("new-input", json!(null)), 1);
    assert_eq!(server.request("PUT", "inputs/1/..%2f..%2fa.csv", ORDERS).0, 200);
    assert_eq!(place.read("reports/plans/inputs/1/export/_.._a.csv"), ORDERS);
    let read = |mapping: Value, flags: Value| {
        server.ask("read", json!({"input": 1, "mapping": mapping, "flags": flags}))
    };
    assert!(read(json!(null), json!([]))["shop"].is_object());
    assert!(read(json!("../../../secret"), json!([]))["cause"].is_string());
    for flag in [
        json!(["--save-mapping", "written.toml"]),
        json!(["--machines", "orders.csv"]),
        json!(["--start", "2026-03-02", "--save-mapping", "written.toml"]),
        json!(["--ignore-sheet", "--save-mapping=written.toml"]),
        json!(["--deadline", "--", "--save-mapping=written.toml"]),
        json!([]),
    ] {
        assert!(read(json!(null), json!([flag]))["shop"].is_null(), "{flag}");
        assert!(!place.path("written.toml").exists(), "{flag}");
    }
}

#[test]
fn a_file_that_is_too_large_or_cut_short_is_not_kept() {
    let place = Place::new();
    let server = Server::start(&place, "open");
    server.ask("new-input", json!(null));
    let put = |name: &str, length: u64| {
        let head =
            format!("PUT /TOKEN/inputs/1/{name} HTTP/1.1\nHost: HOST\nContent-Length: {length}");
        server.send(&head, "job")
    };
    assert!(put("a.xlsx", (64 << 20) + 1).1.contains("64 MiB"));
    assert!(put("a.csv", u64::MAX).1.contains("256 MiB"));
    assert_ne!(put("a.csv", 4).0, 200);
    assert_eq!(std::fs::read_dir(place.path("reports/plans/inputs/1/export")).unwrap().count(), 0);
}

#[test]
fn menus_make_a_mapping_where_the_headings_tell_nothing() {
    let place = Place::new();
    place.write("x.csv", "aa,bb,cc\nA,Saw,60\nA,Mill,30\nB,Saw,20\n");
    let server = Server::start(&place, "open x.csv");
    let role =
        |column, value| json!({"of": "role", "sheet": "x", "column": column, "value": value});
    let corrections = json!([
        {"of": "kind", "sheet": "x", "value": "operations"},
        role("aa", "job"), role("bb", "machine"), role("cc", "time"),
        {"of": "unit", "sheet": "x", "column": "cc", "value": "hours"},
    ]);
    let confirmed =
        server.ask("confirm", json!({"input": 1, "flags": [], "corrections": corrections}));
    let mapping = format!("reports/plans/mappings/{}.toml", confirmed["mapping"].as_str().unwrap());
    let totals = place.json(&format!("solve x.csv --mapping {mapping} --dry-run"));
    assert_eq!((&totals["work"], &totals["time_unit"]), (&json!(110), &json!("hours")));

    drop(server);
    place.write("later.csv", "aa,bb,cc\nC,Saw,5\n");
    let server = Server::start(&place, "open later.csv");
    assert!(
        recalled(&server, json!({"input": 2}))["shop"]["facts"].to_string().contains("5 hours")
    );
}

/// What the page first shows of a drop.
fn recalled(server: &Server, dropped: Value) -> Value {
    server.ask("read", server.ask("recall", dropped)["reading"].take())
}

#[test]
fn a_known_shape_that_now_reads_otherwise_is_pointed_out() {
    let place = Place::new();
    place.write("a.csv", "Order,Step,Machine,Time (min),Operator\nA,10,Saw,6,\nA,20,Mill,3,\n");
    place
        .write("b.csv", "Order,Step,Machine,Time (min),Operator\nA,10,Saw,6,Ann\nA,20,Mill,3,Bo\n");
    Server::start(&place, "open a.csv").ask("confirm", json!({"input": 1, "flags": []}));
    let server = Server::start(&place, "open b.csv");
    assert!(server.ask("recall", json!({"input": 2}))["note"].as_str().unwrap().contains("Check"));
    assert_eq!(
        recalled(&server, json!({"input": 2}))["tables"][0]["columns"][4]["role"],
        "resource"
    );
}

#[test]
fn the_next_export_is_read_as_the_plan_that_it_goes_on_from() {
    let place = Place::new();
    let orders = "Order,Machine,Qty,Duration\nA,Saw,10,6\nB,Mill,2,1\n";
    place.write("a.csv", orders);
    place.run(
        "solve a.csv --column Duration=unit-time --time-unit hours --evaluations 50 --out plan",
    );
    let server = Server::start(&place, "open plan");
    server.ask("new-input", json!(null));
    server.request("PUT", "inputs/1/b.csv", orders);
    let shown = recalled(&server, json!({"input": 1, "previous": 0}));
    assert!(shown["shop"]["facts"].to_string().contains("62 hours"), "{shown}");
}

#[test]
fn a_choice_of_sheets_can_be_answered_on_the_page() {
    let place = Place::new();
    place.write("weeks/one.csv", ORDERS).write("weeks/two.csv", ORDERS.replace("60", "600"));
    let server = Server::start(&place, "open weeks");
    let flags =
        recalled(&server, json!({"input": 1}))["questions"][0]["answers"][1]["flags"].take();
    let shown = server.ask("read", json!({"input": 1, "flags": flags}));
    assert!(shown["shop"]["facts"].to_string().contains("650 minutes"), "{shown}");
}

#[test]
fn a_plan_keeps_the_rules_that_steer_it() {
    let place = with_plan();
    let again = "solve orders.csv --start 2026-03-02 --previous plan --evaluations 2000 --objectives makespan";
    let starts = |rules: &str| {
        let plan = place.json(&format!("{again} --schedules {rules}"));
        let rows = plan["front"][0]["schedule"].as_array().unwrap().iter();
        let start = |row: &Value| format!("{}{} {}", row["job"], row["operation"], row["start"]);
        rows.map(start).collect::<Vec<_>>().join(", ").replace('"', "")
    };
    assert!(starts("--deadline B 2026-03-02~00:20").starts_with("B1 0, A1 20"));
    assert!(starts("--pin A 20 Mill 100.5").ends_with("A2 100.5"));
    assert!(starts("--close Saw 0 10 --close Saw 5 2026-03-02").starts_with("A1 1440"));
    for (rule, word) in [
        ("--deadline Z 5", "no such job"),
        ("--pin A 30 Saw 5", "10, 20"),
        ("--pin A 10 Mill 5", "Saw"),
        ("--close Oven 1 2", "no such machine"),
        ("--close Saw 2 1", "later end"),
        ("--close Saw soon 1", "`soon` is no time"),
    ] {
        place.refuses(&format!("{again} {rule}"), &[word]);
    }
    place.refuses("solve orders.csv --deadline B 5", &["--previous"]);

    place.run(&format!("{again} --close Saw 500 600 --out plan"));
    let warnings = String::from_utf8(place.output(again).stderr).unwrap();
    assert!(warnings.contains("not given again: Saw closed from 500 to 600"), "{warnings}");
}
