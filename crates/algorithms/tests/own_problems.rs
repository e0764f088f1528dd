//! Every method on a user's problem with each mix of parts.

use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};
use paretolab_algorithms::{
    Budget, Encoding, OwnProblem, Registry, Returns, Solution, Task, Value,
};
use paretolab_archive::weakly_dominates;
use paretolab_problems::{Objective, taillard};

/// It keeps all that it is asked to price.
struct Probe {
    encoding: Encoding,
    objectives: usize,
    starts: Vec<Solution>,
    priced: Vec<(Vec<f64>, Solution)>,
}

impl Probe {
    fn new(encoding: &Encoding, objectives: usize) -> Self {
        Self { encoding: encoding.clone(), objectives, starts: Vec::new(), priced: Vec::new() }
    }

    /// The values of the allowed solutions that no other dominates, in rising order.
    fn best(&self) -> Vec<Vec<f64>> {
        let allowed = self.priced.iter().filter(|(row, _)| row[self.objectives] <= 0.0);
        let rows = allowed.map(|(row, _)| row[..self.objectives].to_vec());
        let mut best: Vec<Vec<f64>> = Vec::new();
        for row in rows.sorted_by(|a, b| a.partial_cmp(b).unwrap()) {
            if best.last().is_none_or(|last| row.last() < last.last()) {
                best.push(row);
            }
        }
        best
    }
}

impl OwnProblem for Probe {
    fn encoding(&self) -> Encoding {
        self.encoding.clone()
    }

    fn objectives(&self) -> usize {
        self.objectives
    }

    fn constraints(&self) -> usize {
        1
    }

    fn starts(&self) -> Vec<Solution> {
        self.starts.clone()
    }

    fn price(&mut self, solution: &Solution, values: &mut [f64]) -> ControlFlow<()> {
        self.encoding.check_solution(solution).unwrap();
        let whole = solution.order.iter().chain(&solution.choices).map(|&entry| f64::from(entry));
        let entries = whole.chain(solution.reals.iter().copied()).collect_vec();
        let sum = entries.iter().zip(1..).map(|(entry, at)| entry * f64::from(at)).sum::<f64>();
        values[self.objectives - 1] = entries[1] - sum;
        values[0] = sum;
        values[self.objectives] = entries[0] - 1.0;
        self.priced.push((values.to_vec(), solution.clone()));
        ControlFlow::Continue(())
    }
}

fn encodings() -> Vec<Encoding> {
    let reals = [vec![], vec![(-1.0, 3.0), (0.5, 0.5), (0.0, 1e-3)]];
    iproduct!([vec![], vec![1], vec![1; 6], vec![3, 1, 2]], [vec![], vec![4, 1, 3]], reals)
        .map(|(order, choices, reals)| {
            Encoding::default().with_repeating_order(order).with_choices(choices).with_reals(reals)
        })
        .filter(|encoding| encoding.lengths().iter().sum::<usize>() > 1)
        .collect()
}

#[test]
fn each_method_returns_the_best_allowed_solutions_that_it_met_or_refuses_beforehand() {
    let registry = Registry::default();
    let mut refusing = Vec::new();
    for (about, encoding) in iproduct!(registry.iter(), encodings()) {
        let method = registry.method(about.name, &[]).unwrap();
        let mut probe = Probe::new(&encoding, if about.one_objective { 1 } else { 2 });
        let found = method.run_on_own(&mut probe, Budget::evaluations(600), 1);
        if let Err(refusal) = method.check_own(&encoding, probe.objectives) {
            assert_eq!((found.unwrap_err(), probe.priced.len()), (refusal, 0));
            refusing.push(about.name);
            continue;
        }
        let found = found.unwrap();
        assert!(found.evaluations <= 600 && found.evaluations == probe.priced.len() as u64);
        let values = found.members.into_iter().map(|member| member.0).collect_vec();
        assert_eq!(values, probe.best(), "{} on {encoding:?}", about.name);
    }
    refusing.dedup();
    assert_eq!(refusing, ["exact", "movns-ottoni", "movns-arroyo", "pils", "pils1", "rag"]);
}

#[test]
fn a_population_has_the_functions_own_values_and_the_rule_leaves_the_search_alone() {
    let encodings = [Encoding::default().with_order(30), encodings().pop().unwrap()];
    let names = ["nsga2", "nsga3", "spea2", "ibea", "moead", "sms-emoa"];
    for (name, encoding) in iproduct!(names, &encodings) {
        let method =
            Registry::default().method(name, &[("population", Value::Number(6.0))]).unwrap();
        let [(few, first), (all, second)] =
            [Returns::Population, Returns::Everything].map(|rule| {
                let mut probe = Probe::new(encoding, 2);
                let method = method.clone().returning(rule);
                (method.run_on_own(&mut probe, Budget::evaluations(900), 1).unwrap(), probe.priced)
            });
        assert_eq!(first, second);
        assert!((1..=6).contains(&few.members.len()) && all.members.len() > 6, "{name}");
        for (values, solution) in &few.members {
            assert!(first.iter().any(|(row, own)| own == solution && row[..2] == *values));
        }
        assert_eq!(few.trace.last().unwrap().2.len(), 2 * few.members.len());
    }
}

#[test]
fn on_a_shop_everything_covers_the_population() {
    let objectives = [Objective::Makespan, Objective::TotalFlowTime];
    let task = Task::new(taillard::instance(21).unwrap(), &objectives).unwrap();
    for name in ["nsga2", "moead", "sms-emoa"] {
        let method =
            Registry::default().method(name, &[("population", Value::Number(3.0))]).unwrap();
        let [few, all] = [Returns::Population, Returns::Everything].map(|rule| {
            method.clone().returning(rule).run(&task, Budget::evaluations(5000), 1).unwrap().front
        });
        assert!(few.len() <= 3 && all.len() > few.len(), "{name}");
        assert!(few.iter().all(|(a, _)| all.iter().any(|(b, _)| weakly_dominates(b, a))));
    }
}

#[test]
fn a_starting_solution_is_checked_and_never_lost() {
    let mut probe = Probe::new(&Encoding::default().with_choices(vec![9; 40]), 1);
    let start = Solution { choices: vec![0; 40], ..Solution::default() };
    probe.starts = vec![start.clone()];
    let run = |name, probe: &mut Probe| {
        Registry::default().method(name, &[])?.run_on_own(probe, Budget::evaluations(50), 1)
    };
    for name in ["auto", "ga", "random", "nsga2"] {
        assert_eq!(run(name, &mut probe).unwrap().members, [(vec![0.0], start.clone())]);
    }
    probe.starts[0].choices[3] = 9;
    let refusal = run("auto", &mut probe).unwrap_err();
    assert_eq!(refusal.cause, "starting solution 0: choice 3 cannot be 9");
}
