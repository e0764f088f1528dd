//! Round trips, and input that is cut or changed at random.

use std::path::Path;

use paretolab_formats::{fronts, instances};
use paretolab_problems::generate::{self, SetupClass};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SAMPLES: [&str; 11] = [
    "job;Cut;Sew;due\na;1,5;2;9\nb;3;4;8\n",
    "job,operation,machine,time\na,1,x,2\na,2,y,3\nb,1,y,1\n",
    "job,family,processing,weight\na,A,2,1\nb,A,3,2\n",
    "2 2\n0 1 1 2\n0 3 1 4\nReldue\n-1 5 -1 2\n-1 6 -1 1\n",
    "3 2\n1 2 3\n4 5 6\n",
    "2\n2\n77\n0\n9\n1 2\n1\n8\n3 4\n",
    "2 2 1.5\n2 1 1 5 2 1 3 2 4\n1 1 2 6\n",
    r#"{"version": 1, "setups": {"A": {"B": 1}, "B": {"A": 2}}, "jobs": [{"family": "A", "processing": 1.5}, {"family": "B", "processing": 2}]}"#,
    "# run\n1 2\n2 1\n\n3 0\n",
    "algorithm,run,x,y\na,1.0,1,2\nb,1,2,1\n",
    "# NumberOfVariables=1\n# NumberOfObjectives=2\n7 1 2\n#\n",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn mangled_input_is_read_or_refused_by_name(sample in 0..SAMPLES.len(), edits in prop::collection::vec((0..150usize, 0..4usize, "[-0-9,;.\"#e \n\té]{0,3}"), 0..4)) {
        let (path, mut bytes) = (Path::new("file.txt"), SAMPLES[sample].as_bytes().to_vec());
        for (place, length, text) in &edits {
            let start = place % bytes.len();
            bytes.splice(start..bytes.len().min(start + length), text.bytes());
        }
        let errors = [instances::parse(path, bytes.clone(), &Default::default()).err(), fronts::parse(path, bytes, &Default::default()).err()];
        prop_assert!(errors.iter().flatten().all(|error| error.file.as_deref() == Some(path) && !error.fix.is_empty()));
        prop_assert!(!edits.is_empty() || errors[usize::from(sample > 7)].is_none(), "{errors:?}");
    }

    #[test]
    fn native_json_gives_the_instance_back(kind in 0..3, jobs in 3..8usize, seed: u64) {
        let instance = match kind {
            0 => generate::single_machine(jobs, 3, 1.5, SetupClass::Large, seed),
            1 => generate::flow_shop(jobs, 3, seed),
            _ => generate::job_shop(jobs, 11, 2, 3, seed),
        };
        let instance = instance.unwrap().renamed("a");
        let read = instances::parse(Path::new("a.json"), instances::write(&instance).into(), &Default::default()).unwrap();
        prop_assert_eq!(&read[0].instance, &instance);
    }
}
