//! Round trips, and input that is cut or changed at random.

use std::path::Path;

use paretolab_formats::output::Table;
use paretolab_formats::{Results, fronts, instances, sequence};
use paretolab_problems::generate::{self, SetupClass};
use paretolab_problems::{Sequence, Shop};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SAMPLES: [&str; 19] = [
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
    "\"V1\" \"V2\"\n\"1\" 1 5\n\"2\" 2 3\n",
    ",0,1\n0,1.0,5.0\n1,2.0,3.0\n",
    "# f1 f2 run\n1 5 1\n2 3 1\n",
    "array([[1., 5.],\n [2., 3.]])",
    r#"[{"run": 1, "f1": 1, "f2": 5}, {"run": 2, "f1": 2, "f2": 3}]"#,
    r#"{"a": [[1, 2]], "b": {"0": [[2, 1]]}, "F": [[1, 2], [3, 0]]}"#,
    "% instance = 1\n% function evaluation | 2 objectives\n1 1 5\n",
    "algorithm,indicator,run,value\na,HV,1,2\nb,HV,1,3\n",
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
    fn any_names_come_back_from_our_csv_and_from_a_sequence(names in prop::collection::hash_set("[-=+@'\",;#<a-cé][ \"',;@x]{0,3}[yz\"]", 1..5)) {
        let (names, mut table): (Vec<_>, _) = (itertools::sorted(names).collect(), Table::new(["job", "Cut", "Sew"]));
        names.iter().for_each(|name| table.push([name.into(), 1.5.into(), 2.0.into()]));
        let read = instances::parse(Path::new("a.csv"), table.csv().into(), &Default::default()).unwrap().remove(0).instance;
        prop_assert_eq!(read.jobs().iter().map(|job| job.name.clone()).collect::<Vec<_>>(), names);
        let order = Sequence::from((0..read.jobs().len() as u32).rev().collect::<Vec<_>>());
        prop_assert_eq!(sequence::read(&read, &sequence::write(&read, &order)).unwrap(), order);
    }

    #[test]
    fn a_flow_shop_is_the_same_in_every_form(times in prop::collection::vec([0..99i64, 0..99, 0..99], 7..9)) {
        let jobs = times.len();
        let by_job = |line: &dyn Fn(usize, [i64; 3]) -> String| times.iter().enumerate().map(|(job, &row)| line(job, row) + "\n").collect::<String>();
        let by_machine = (0..3).map(|machine| itertools::join(times.iter().map(|row| row[machine]), " ") + "\n").collect::<String>();
        for text in [
            format!("{jobs} 3\n{}", by_job(&|_, [a, b, c]| format!("0 {a} 1 {b} 2 {c}"))),
            format!("{jobs} 3\n{}", by_job(&|_, [a, b, c]| format!("{a} {b} {c}"))),
            format!("{jobs} 3\n{by_machine}"),
            format!("number of jobs, number of machines\n{jobs} 3 1 1 1\nprocessing times :\n{by_machine}"),
            format!("{jobs}\n3\n77\n{}", by_job(&|job, [a, b, c]| format!("{job}\n9\n{a} {b} {c}"))),
            format!("job;A;B;C\n{}", by_job(&|job, [a, b, c]| format!("{job};{a};{b},0;{c}"))),
        ] {
            let read = instances::parse(Path::new("a.txt"), text.into(), &Default::default()).unwrap();
            prop_assert_eq!(read[0].instance.shop(), &Shop::FlowShop { times: times.iter().map(|row| row.to_vec()).collect(), no_wait: false });
        }
    }

    #[test]
    fn points_come_back_exactly_from_a_table_and_from_a_point_file(points in prop::collection::vec([-1e9..1e9f64, -1e-9..1e-9f64], 1..5)) {
        let (mut table, options) = (Table::new(["x", "y"]), Default::default());
        points.iter().for_each(|point| table.push(point.map(Into::into)));
        for text in [table.csv(), points.iter().map(|[x, y]| format!("{x} {y:e}\n")).collect()] {
            let input = fronts::parse(Path::new("a"), text.into(), &options).unwrap();
            let runs = fronts::Collection::new(vec![input], Vec::new(), &options).unwrap().load(0).unwrap().runs;
            prop_assert!(runs[0].points.iter().eq(points.iter().map(|point| &point[..])));
        }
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
