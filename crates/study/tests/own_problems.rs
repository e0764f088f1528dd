//! A problem that is no shop, in a study: a round of deliveries along a road.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use paretolab_algorithms::{Method, OrderFunction, Registry};
use paretolab_formats::{Error, Results};
use paretolab_study::{
    Folder, Overrides, Shard, Slurm, Solver, Study, StudyProblem, Summary, Tuning,
};
use tempfile::tempdir;

const STUDY: &str = r#"version = 1
algorithms = ["auto", "nsga2"]
runs = 2
budget = { evaluations = 2000 }
"#;

/// The van starts at 0, and may drive no further than `range`.
#[derive(Clone, Debug)]
struct Deliveries {
    name: &'static str,
    objectives: [&'static str; 2],
    stops: [f64; 4],
    range: f64,
}

const ROAD: Deliveries = Deliveries {
    name: "road",
    objectives: ["driven", "waited"],
    stops: [-1.5, 2.0, 2.5, 3.0],
    range: 100.0,
};

impl Deliveries {
    fn row(&self, order: &[u32]) -> [f64; 3] {
        let (mut place, mut driven, mut waited) = (0.0, 0.0, 0.0);
        for stop in order.iter().map(|&stop| self.stops[stop as usize]) {
            driven += (stop - place).abs();
            place = stop;
            waited += driven;
        }
        [driven, waited, driven - self.range]
    }
}

fn refusal(error: paretolab_algorithms::Error) -> Error {
    Error::new(error.cause, error.fix)
}

impl StudyProblem for Deliveries {
    fn name(&self) -> &str {
        self.name
    }

    fn objectives(&self) -> Vec<String> {
        self.objectives.map(Into::into).into()
    }

    fn job_count(&self) -> usize {
        self.stops.len()
    }

    fn definition(&self) -> String {
        format!("{self:?}")
    }

    fn check(&self, method: &Method) -> Result<(), Error> {
        method.check_function(2).map_err(refusal)
    }

    fn solver(&self) -> Result<Solver<'_>, Error> {
        Ok(Box::new(|method, budget, seed| {
            let mut price = |orders: &[Vec<u32>], row: &mut [f64]| {
                row.copy_from_slice(&self.row(&orders[0]));
                ControlFlow::Continue(())
            };
            let function = OrderFunction::new(4, 2, &mut price).map_err(refusal)?;
            let found = method.run_on_function(function.with_constraints(1), budget, seed);
            Ok(found.map_err(refusal)?.into())
        }))
    }
}

fn with(problems: &[Deliveries]) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.problems = problems.iter().map(|own| Arc::new(own.clone()) as _).collect();
    overrides
}

fn study(text: &str, problems: &[Deliveries]) -> Result<Study, Error> {
    Study::parse(text, Path::new("s.toml"), &Registry::default(), &with(problems))
}

fn run(problems: &[Deliveries], folder: &Path) -> Summary {
    study(STUDY, problems).unwrap().run(folder, &Default::default(), |_| {}).unwrap()
}

#[test]
fn its_runs_are_stored_and_open_without_it() {
    let place = tempdir().unwrap();
    let short = Deliveries { name: "short", range: 7.0, ..ROAD };
    assert_eq!(run(&[ROAD, short], place.path()).done, 8);

    let folder = Folder::open(place.path()).unwrap();
    assert_eq!(folder.outline().objectives, ["driven", "waited"]);
    assert_eq!(folder.outline().instances, ["road", "short"]);
    // Going left first arrives at 1.5, 5, 5.5 and 6. Going right first arrives at 2, 2.5, 3 and
    // 7.5, which is beyond the short range.
    let (values, orders) = ([[6.0, 18.0], [7.5, 15.0]], ["1 2 3 4", "2 3 4 1"]);
    for (instance, points) in [(0, 2), (1, 1)] {
        let loaded = folder.load(instance).unwrap();
        assert!(loaded.warnings.is_empty() && loaded.instance.is_none());
        assert_eq!(loaded.runs.len(), 4);
        for run in loaded.runs {
            assert_eq!(run.points.iter().collect_vec(), values[..points]);
            assert_eq!(run.sequences, orders[..points]);
            let effort = run.effort.unwrap();
            assert_eq!(effort.evaluations, 2000);
            assert_eq!(effort.trace.last().unwrap().points.iter().collect_vec(), values[..points]);
        }
    }
}

#[test]
fn a_run_with_no_allowed_solution_fails_with_its_least_violation() {
    let place = tempdir().unwrap();
    let summary = run(&[Deliveries { range: 5.75, ..ROAD }], place.path());
    assert_eq!((summary.done, summary.failures.len()), (0, 4));
    assert!(summary.failures.iter().all(|failure| failure.ends_with("violation is 0.25")));
    assert_eq!(Folder::open(place.path()).unwrap().load(0).unwrap().failed.len(), 4);
}

#[test]
fn only_the_same_problem_resumes_its_folder() {
    let place = tempdir().unwrap();
    run(&[ROAD], place.path());
    let resume = |problems: &[Deliveries]| {
        Study::open(place.path(), &Registry::default(), &with(problems))?
            .forecast(place.path(), Shard::default())
    };
    assert_eq!(resume(&[ROAD]).map(|forecast| (forecast.done, forecast.left)), Ok((4, 0)));
    assert!(resume(&[]).unwrap_err().cause.contains("`road` is a problem of your own"));
    let changed = resume(&[Deliveries { range: 7.0, ..ROAD }]).unwrap_err();
    assert!(changed.cause.contains("`road`: its content has changed"), "{changed}");
}

#[test]
fn it_joins_shops_of_the_same_objectives() {
    let place = tempdir().unwrap();
    let text = format!(
        "{STUDY}instances = [\"taillard:1\"]\nobjectives = [\"makespan\", \"total-flow-time\"]"
    );
    assert!(study(&text, &[ROAD]).err().unwrap().cause.contains("the study has [\"makespan\""));
    let alike = Deliveries { objectives: ["makespan", "total-flow-time"], ..ROAD };
    study(&text, &[alike]).unwrap().run(place.path(), &Default::default(), |_| {}).unwrap();
    let folder = Folder::open(place.path()).unwrap();
    let loaded = [0, 1].map(|instance| folder.load(instance).unwrap());
    assert_eq!(loaded.map(|own| (own.instance.is_some(), own.runs.len())), [(true, 4), (false, 4)]);
}

#[test]
fn a_race_on_it_ends_in_a_trial_on_a_problem_that_was_held_out() {
    let place = tempdir().unwrap();
    let file = place.path().join("tune.toml");
    let text = STUDY.replace("\"auto\", \"nsga2\"", "{ name = \"nsga2\", population = [4, 8] }");
    std::fs::write(&file, text.replace("2000", "200")).unwrap();
    let problems = with(&["a", "b", "c"].map(|name| Deliveries { name, ..ROAD }));
    let tuning = Tuning::open(&file, &Registry::default(), &problems, Some(100)).unwrap();
    let all_level = |costs: &[Vec<f64>]| (0..costs[0].len()).map(|index| (index, false)).collect();
    let trial = tuning.run(&place.path().join("out"), &Default::default(), all_level, &|_| {});
    let trial = trial.unwrap().unwrap();
    assert!(trial.failures.is_empty());
    assert_eq!(trial.outline().algorithms, ["nsga2", "nsga2-tuned"]);
    assert_eq!((trial.outline().instances.len(), trial.load(0).unwrap().runs.len()), (1, 4));
}

#[test]
fn what_cannot_run_on_it_is_refused_before_any_run() {
    for (entry, problem, words) in [
        ("\"ga\"", ROAD, "`ga` cannot run on a function"),
        ("{ label = \"mine\", command = [\"./mine\"] }", ROAD, "a program cannot run on `road`"),
        ("\"auto\"", Deliveries { name: " ", ..ROAD }, "has no name"),
        ("\"auto\"", Deliveries { objectives: ["a", "a"], ..ROAD }, "cannot have the objectives"),
    ] {
        let error = study(&STUDY.replace("\"auto\"", entry), &[problem]).err().unwrap();
        assert!(error.cause.contains(words), "{error}");
    }
    let (place, study) = (tempdir().unwrap(), study(STUDY, &[ROAD]).unwrap());
    let error = Slurm::new(&study, place.path(), 2, Path::new("paretolab"), &[]).err().unwrap();
    assert!(error.to_string().contains("problems of your own"));
}
