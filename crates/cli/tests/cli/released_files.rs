//! Files of format version 2, as release dc3a254 wrote them. The expected values are its output.

use serde_json::Value;

use crate::Place;

const FIXTURES: &str = "CRATE/tests/fixtures/version-2";

#[test]
fn a_version_2_instance_gives_the_values_that_its_release_gave() {
    let released: Value =
        serde_json::from_str(include_str!("../fixtures/version-2/workshop-front.json")).unwrap();
    let points = released["front"].as_array().unwrap();
    assert_eq!(points.len(), 2);
    for point in points {
        let operations = point["operations"].as_str().unwrap().replace(' ', "~");
        let now = Place::new().json(&format!(
            "evaluate {FIXTURES}/workshop.json --sequence {operations} \
             --objectives makespan,total-tardiness,machine-cost"
        ));
        for key in ["instance", "problem", "objectives"] {
            assert_eq!(now[key], released[key]);
        }
        assert_eq!(now["front"][0]["values"], point["values"]);
    }
}

#[test]
fn a_version_2_folder_with_a_program_opens_whole() {
    let place = Place::new();
    place.run(&format!("report {FIXTURES}/study --out copy"));
    assert_eq!(
        place.read("copy/fronts.csv"),
        include_str!("../fixtures/version-2/study/fronts.csv")
    );
    let forecast = place.run("study copy --dry-run --allow-commands");
    assert!(forecast.contains("0 runs to do and 4 done"), "{forecast}");
}
