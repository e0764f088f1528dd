use crate::Place;

const JOBS: &str = "job,family,processing,due,weight\n1,B,2,22,15\n2,A,4,16,37\n3,B,6,4,12\n4,B,1,8,21\n5,A,3,13,18\n";

fn five_jobs() -> Place {
    let place = Place::new();
    place.write("jobs.csv", JOBS).write("setups.csv", "from,A,B\nA,0,3\nB,1,0\n");
    place
}

#[test]
fn the_worked_example_gives_its_front_its_gains_and_its_files() {
    let place = five_jobs();
    assert_eq!(
        place.front("evaluate jobs.csv --setups setups.csv --sequence 3~4~5~2~1"),
        [[20.0, 24.0]]
    );
    assert_eq!(
        place.front("solve jobs.csv --setups setups.csv --out plan"),
        [[17.0, 61.0], [20.0, 24.0]]
    );
    assert!(
        place.read("plan/schedules/option-2.csv").starts_with("job,operation,machine,start,end")
            && place.path("plan/gantt.png").exists()
    );
    let limited = place.json(
        "solve jobs.csv --setups setups.csv --limit makespan=18 --baseline 3~4~5~2~1 --out plan",
    );
    assert_eq!(
        (limited["front"][0]["gain_percent"][0].as_f64(), &limited["proven_optimal"]),
        (Some(15.0), &true.into())
    );
    assert!(!place.path("plan/schedules/option-2.csv").exists());
}

#[test]
fn spellings_of_a_sheet_give_the_clean_result() {
    let place = Place::new();
    let clean = "job,Cut,Sew\nZoë,1.5,1200\nb,2,3\n";
    let forms: [Vec<u8>; 6] = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        [0xff, 0xfe].into_iter().chain(clean.encode_utf16().flat_map(u16::to_le_bytes)).collect(),
        b"job,Cut,Sew\nZo\xeb,1.5,1200\nb,2,3\n".into(),
        "sep=;\nJob;Cut;Sew\nZoë;1,5;1.200\nb;2;3\n".into(),
        "Week 3,,,\n\n,JOB,Cut,Sew\n,Zoë,1.5,\"1,200\"\n,,,\n,b,2,3\n".into(),
        "Cut\tSew\tOrder no\r1.5\t1200\tZoë\r2\t3\tb\r".into(),
    ];
    for form in forms {
        assert_eq!(
            place.write("shop.csv", form).front("solve shop.csv --objectives makespan"),
            [[1204.5]]
        );
    }
}

#[test]
fn faults_are_refused_with_their_line_and_fix() {
    let place = five_jobs();
    for (from, to, word) in [
        ("3,B,6", "2,B,6", "repeated"),
        (",6,", ",-6,", "negative"),
        (",6,", ",,", "empty"),
        ("3,B", "3,C", "`C`"),
        (",6,4,12", ",6", "cut off"),
        (",6,", ",\"1,234\",", "--decimal"),
        (",4,12", ",2026-03-02,12", "--start"),
    ] {
        place
            .write("bad.csv", JOBS.replace(from, to))
            .refuses("solve bad.csv --setups setups.csv", &["bad.csv, line 4", word, "fix:"]);
    }
    place.refuses("solve jobs.csv", &["--setups"]);
    place.write("a.txt", "2 2\n1 2\n3 4\n").refuses("solve a.txt", &["--rows"]);

    place.write("a.txt", "1 2\n0 1 1 2\nReldue\n5 9 -1 1\n");
    assert_eq!(place.front("evaluate a.txt --sequence 1 --objectives makespan"), [[8.0]]);
    place.refuses("solve taillard:1 --algorithm nsga2 --set populaton=5", &["`population`"]);
    place.refuses("solve taillard:51 --algorithm exact", &["16 jobs"]);
}

#[test]
fn names_stay_text_and_come_back_whole() {
    let place = Place::new();
    place.write("a.csv", "job,A,B\n=1+1,1,2\n</script><b>,3,4\n").run("solve a.csv --out plan");
    assert!(place.read("plan/schedules/option-1.csv").contains("\n'=1+1,"));
    assert!(
        !place.read("plan/report.html").contains("</script><b>")
            && !place.read("plan/gantt.svg").contains("<b>")
    );
    assert_eq!(
        place.write("b.csv", "job,A\n'=1+1,1\n").json("solve b.csv")["front"][0]["sequence"][0],
        "=1+1"
    );
}

/// Checks precedence, allowed machines, overlaps and values against the instance file alone.
#[test]
fn every_job_shop_schedule_is_feasible_and_priced_right() {
    let place = Place::new();
    place.run("generate flexible-job-shop --jobs 6 --machines 4 --due-factor 1.1 --out shop.json");
    let shop: serde_json::Value = serde_json::from_str(&place.read("shop.json")).unwrap();
    for name in [
        "auto",
        "nsga2",
        "spea2",
        "weighted-ga",
        "movns",
        "pils",
        "pils1",
        "clustering-search",
        "random",
    ] {
        let result = place.json(&format!("solve shop.json --algorithm {name} --evaluations 30000 --schedules --objectives makespan,total-tardiness,total-workload"));
        for point in result["front"].as_array().unwrap() {
            let (slots, mut values) = (point["schedule"].as_array().unwrap(), [0; 3]);
            let span = |slot: &serde_json::Value| {
                (slot["start"].as_i64().unwrap(), slot["end"].as_i64().unwrap())
            };
            for job in shop["jobs"].as_array().unwrap() {
                let mut free = 0;
                for (index, choices) in job["operations"].as_array().unwrap().iter().enumerate() {
                    let slot = slots
                        .iter()
                        .find(|slot| slot["job"] == job["id"] && slot["operation"] == index + 1)
                        .unwrap();
                    let (start, end) = span(slot);
                    assert!(
                        start >= free && choices[slot["machine"].as_str().unwrap()] == end - start,
                        "{name}"
                    );
                    assert_eq!(
                        slots
                            .iter()
                            .filter(|other| other["machine"] == slot["machine"]
                                && span(other).0 < end
                                && start < span(other).1)
                            .count(),
                        1
                    );
                    (free, values[2]) = (end, values[2] + end - start);
                }
                (values[0], values[1]) =
                    (values[0].max(free), values[1] + (free - job["due"].as_i64().unwrap()).max(0));
            }
            assert_eq!(point["values"], serde_json::json!(values), "{name}");
        }
    }
}

#[test]
fn workbooks_give_the_result_of_their_csv_and_are_refused_when_cut_off() {
    let place = Place::new();
    let clean = place.front(
        "solve CRATE/../../data/paint-line.csv --setups CRATE/../../data/paint-line-setups.csv",
    );
    for file in ["../../data/paint-line.xlsx", "tests/fixtures/paint-line.ods"] {
        assert_eq!(place.front(&format!("solve CRATE/{file}")), clean);
        let bytes = std::fs::read(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        place.write("cut.xlsx", &bytes[..bytes.len() / 2]).refuses("solve cut.xlsx", &["cut off"]);
    }
    place
        .write("a.csv", "job,machine,time\na,Saw,1\nb,saw,2\n")
        .refuses("solve a.csv", &["line 3", "`saw`"]);
}

#[test]
fn calendar_dates_count_from_the_start_and_are_never_guessed() {
    let (place, flags) =
        (Place::new(), "--start 2026-03-02~06:00 --time-unit hours --objectives max-tardiness");
    // A job of 400 hours is due when 14 March ends, 306 hours after the start.
    for due in
        ["2026-03-14", "14.03.2026", "14/03/2026", "3/14/2026", "14 Mar 2026", "2026-03-15 00:00"]
    {
        assert_eq!(
            place
                .write("a.csv", format!("job,time,deadline\na,400,{due}\n"))
                .front(&format!("solve a.csv {flags}")),
            [[94.0]],
            "{due}"
        );
    }
    place
        .write("a.csv", "job,time,due\na,400,03/04/2026\n")
        .refuses(&format!("solve a.csv {flags}"), &["line 2", "day or the month"]);
}

#[test]
fn the_command_on_the_page_is_quoted_for_a_shell() {
    let place = Place::new();
    place.write("a;b.csv", "job,A,B\na,1,2\n").run("solve a;b.csv --out plan");
    assert!(
        place.read("plan/report.html").contains("paretolab solve &#x27;a;b.csv&#x27; --out plan")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_best_front_so_far() {
    let place = Place::new();
    let child =
        place.command("solve taillard:51 --evaluations 99999999999 --out plan").spawn().unwrap();
    let catches_it = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0 || status.contains("zombie")
    };
    while !catches_it() {
        std::thread::yield_now();
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
    assert!(place.read("plan/front.csv").contains(",yes,"));
}
