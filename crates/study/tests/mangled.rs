//! Study files that are changed at random.

use std::path::Path;

use paretolab_algorithms::Registry;
use paretolab_problems::Random;
use paretolab_study::Study;

const SAMPLE: &str = r#"version = 1
problem = "flow-shop"
instances = ["taillard:1"]
algorithms = ["pils1", { name = "nsga2", population = [4, 6] }]
budget = { seconds = 1.5 }
due_factor = ["tight", 2]
generate = { jobs = [3, 4], machines = 2 }
"#;

#[test]
fn a_mangled_study_is_read_or_refused_by_name() {
    let (path, registry, mut random) = (Path::new("s.toml"), Registry::default(), Random::new(1));
    let parse = |text: &str| Study::parse(text, path, &registry, &Default::default()).err();
    assert_eq!(parse(SAMPLE), None);
    for _ in 0..3000 {
        let (mut text, start) = (SAMPLE.to_owned(), random.below(SAMPLE.len() - 4));
        let piece = ["", "0", "-", "\"", "[", "]", "1e99", "nan", "\n", "é"][random.below(10)];
        text.replace_range(start..start + random.below(4), piece);
        assert!(parse(&text).is_none_or(|error| error.file.is_some() && !error.fix.is_empty()));
    }
}
