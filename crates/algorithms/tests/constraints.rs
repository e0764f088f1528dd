//! Every method on one machine with deadlines, against enumeration.

use std::ops::ControlFlow;

use itertools::Itertools;
use paretolab_algorithms::methods::{Auto, Ga, Ibea, Nsga2, Nsga3, Pils, SmsEmoa, Spea2};
use paretolab_algorithms::{
    About, Algorithm, Budget, FunctionFront, OrderFunction, Outcome, Registry, Search,
};
use paretolab_archive::Archive;
use paretolab_problems::{OrderProblem, mark_violation};

/// The objectives are two weighted sums of the jobs' ends.
#[derive(Clone)]
struct Deadlines(Vec<i64>);

impl Deadlines {
    fn time(job: usize) -> i64 {
        1 + (job as i64 * 5) % 7
    }

    /// Each job must end within `slack` of its end in the order n − 1, …, 0.
    fn new(jobs: usize, slack: i64) -> Self {
        Self((0..jobs).map(|job| slack + (job..jobs).map(Self::time).sum::<i64>()).collect())
    }

    fn values_and_violation(&self, order: &[u32]) -> ([i64; 2], i64) {
        let (mut end, mut values, mut violation) = (0, [0; 2], 0);
        for job in order.iter().map(|&job| job as usize) {
            end += Self::time(job);
            values[0] += end * (self.0.len() - job) as i64;
            values[1] += end * (1 + (job as i64 * 3) % 5);
            violation += (end - self.0[job]).max(0);
        }
        (values, violation)
    }

    /// The front of the allowed orders, and the least violation.
    fn enumerate(&self, objectives: usize) -> (Vec<Vec<i64>>, i64) {
        let (mut front, mut least) = (Archive::new(objectives), i64::MAX);
        for order in (0..self.0.len() as u32).permutations(self.0.len()) {
            let (values, violation) = self.values_and_violation(&order);
            least = least.min(violation);
            if violation == 0 {
                front.offer(&values[..objectives], ());
            }
        }
        (rows(&front), least)
    }

    fn solve(&self, about: &About, evaluations: u64) -> FunctionFront {
        let objectives = objectives_of(about);
        let mut price = |orders: &[Vec<u32>], rows: &mut [f64]| {
            for (order, row) in orders.iter().zip(rows.chunks_exact_mut(objectives + 2)) {
                let (values, violation) = self.values_and_violation(order);
                row[..2].copy_from_slice(&values.map(|value| value as f64));
                // A constraint that is kept with room to spare makes up for no other.
                row[objectives..].copy_from_slice(&[violation as f64, -5.0]);
            }
            ControlFlow::Continue(())
        };
        let function = OrderFunction::new(self.0.len(), objectives, &mut price).unwrap();
        let method = Registry::default().method(about.name, &[]).unwrap();
        let budget = Budget::evaluations(evaluations);
        method.run_on_function(function.with_constraints(2), budget, 1).unwrap()
    }
}

fn rows<T>(front: &Archive<T>) -> Vec<Vec<i64>> {
    front.iter().map(|member| member.0.to_vec()).collect()
}

fn objectives_of(about: &About) -> usize {
    if about.one_objective { 1 } else { 2 }
}

/// `exact` takes only shops.
fn methods() -> Vec<About> {
    Registry::default().iter().filter(|about| about.name != "exact").copied().collect()
}

#[test]
fn every_method_finds_the_allowed_front_or_the_least_violation() {
    let (possible, impossible) = (Deadlines::new(6, 13), Deadlines::new(6, -4));
    assert!(possible.enumerate(2).0.len() > 2);
    assert_ne!(possible.enumerate(1), Deadlines::new(6, 1000).enumerate(1));
    for about in methods() {
        let found = possible.solve(&about, 20_000);
        let exact = |values: &[f64]| values.iter().map(|&value| value as i64).collect_vec();
        let front = found.members.iter().map(|member| exact(&member.0)).collect_vec();
        assert_eq!(front, possible.enumerate(objectives_of(&about)).0, "{}", about.name);
        assert!(found.best_attempt.is_none());

        let found = impossible.solve(&about, 20_000);
        let (violation, order) = found.best_attempt.unwrap();
        let least = impossible.enumerate(1).1;
        assert!(found.members.is_empty());
        assert_eq!(violation, least as f64, "{}", about.name);
        assert_eq!(impossible.values_and_violation(&order).1, least);
    }
}

#[test]
fn violation_leads_every_method_to_allowed_orders_that_chance_does_not_find() {
    let problem = Deadlines::new(16, 8);
    for about in methods() {
        let has_found = !problem.solve(&about, 20_000).members.is_empty();
        assert_eq!(has_found, about.name != "random", "{}", about.name);
    }
}

struct Marked(Deadlines, usize);

impl OrderProblem for Marked {
    fn jobs(&self) -> usize {
        self.0.0.len()
    }

    fn objectives(&self) -> usize {
        self.1
    }

    fn has_constraints(&self) -> bool {
        true
    }

    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        let (plain, violation) = self.0.values_and_violation(order);
        values.copy_from_slice(&plain[..self.1]);
        mark_violation(values, violation);
    }
}

fn outcome<A: Algorithm>(problem: &Deadlines) -> Outcome<Vec<u32>> {
    let problem = Marked(problem.clone(), objectives_of(&A::ABOUT));
    let mut search = Search::new(problem, Budget::evaluations(20_000), 1);
    A::run(&A::ABOUT.settings(&[]).unwrap(), &mut search);
    search.finish()
}

/// Unlike a function's front, an outcome may be a method's last population.
#[test]
fn an_outcome_shows_allowed_solutions_only_and_else_the_best_attempt() {
    fn check<A: Algorithm>() {
        let (possible, impossible) = (Deadlines::new(6, 13), Deadlines::new(6, -4));
        let found = outcome::<A>(&possible);
        let expected = possible.enumerate(objectives_of(&A::ABOUT)).0;
        assert_eq!(rows(&found.front), expected, "{}", A::ABOUT.name);
        assert!(found.best_attempt.is_none());
        assert!(found.trace.iter().flat_map(|moment| &moment.values).all(|&value| value < 1000));

        let found = outcome::<A>(&impossible);
        assert!(found.front.is_empty() && found.trace.is_empty() && found.start_value.is_none());
        let (violation, order) = found.best_attempt.unwrap();
        assert_eq!(
            [violation, impossible.values_and_violation(&order).1],
            [impossible.enumerate(1).1; 2]
        );
    }
    check::<Auto>();
    check::<Pils>();
    check::<Ga>();
    check::<Nsga2>();
    check::<Nsga3>();
    check::<Spea2>();
    check::<Ibea>();
    check::<SmsEmoa>();
}
