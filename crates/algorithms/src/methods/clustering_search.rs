use paretolab_problems::{Problem, Visitor};

use crate::context::budget::BudgetEnded;
use crate::context::ledger::Ledger;
use crate::context::visitors::weighted_sum;
use crate::operators::metropolis;
use crate::{About, Algorithm, Parameter, Search, Settings};

/// The weight of the other objectives while one is minimised nearly alone.
const SLIGHT: f64 = 0.001;

/// `clustering-search`: simulated annealing, with descents from the regions that it keeps visiting.
pub struct ClusteringSearch;

impl Algorithm for ClusteringSearch {
    const ABOUT: About = About::new(
        "clustering-search",
        "simulated annealing, with descents from the regions that it keeps visiting",
        &[
            Parameter::count("clusters", 10, 1, 1000, "centres"),
            Parameter::real("temperature", 1000.0, 1e-9, 1e15, "where annealing starts"),
            Parameter::count("moves", 3000, 1, 1_000_000_000, "moves at each temperature"),
            Parameter::real(
                "cooling",
                0.975,
                0.01,
                0.99999,
                "factor from one temperature to the next",
            ),
            Parameter::real(
                "final_temperature",
                0.0018,
                1e-9,
                1e15,
                "where annealing stops, and starts again",
            ),
            Parameter::count(
                "volume",
                20,
                1,
                1_000_000,
                "visits to a cluster before a descent from its centre",
            ),
            Parameter::count(
                "failures",
                4,
                1,
                1_000_000,
                "descents with no gain before a centre is perturbed",
            ),
        ],
    );

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        let objectives = search.problem.objective_count();
        let jobs = search.problem.job_count() as f64;
        for start in 0.. {
            let alone =
                (0..objectives).map(|objective| if objective == start { 1.0 } else { SLIGHT });
            let mut weights =
                if start < objectives { alone.collect() } else { search.random_weights() };
            for (objective, weight) in weights.iter_mut().enumerate() {
                let scale = search.problem.scale(objective);
                *weight *= scale.unit / if scale.is_sum { jobs } else { 1.0 };
            }
            if (Start { search, weights }).run(settings).is_err() {
                return;
            }
        }
    }
}

/// A solution with its weighted sum.
type Scored<P> = (<P as Problem>::Solution, f64);

struct Cluster<P: Problem> {
    centre: Scored<P>,
    volume: usize,
    failures: usize,
}

/// One annealing from the first temperature to the last.
struct Start<'a, P: Problem> {
    search: &'a mut Search<P>,
    weights: Vec<f64>,
}

impl<P: Problem> Start<'_, P> {
    fn run(&mut self, settings: &Settings) -> Result<(), BudgetEnded> {
        let mut random = || {
            let solution = self.search.random_solution();
            self.scored(solution)
        };
        let mut clusters: Vec<Cluster<P>> = (0..settings.count("clusters"))
            .map(|_| Ok(Cluster { centre: random()?, volume: 0, failures: 0 }))
            .collect::<Result<_, _>>()?;
        let mut current = random()?;
        let mut temperature = settings.real("temperature");
        loop {
            self.anneal(&mut current, temperature, settings.count("moves"))?;
            let distance = |index: &usize| {
                self.search.problem.distance(&clusters[*index].centre.0, &current.0)
            };
            let nearest = (0..clusters.len()).min_by_key(distance).unwrap_or(0);
            let cluster = &mut clusters[nearest];
            if current.1 < cluster.centre.1 {
                cluster.centre.clone_from(&current);
            }
            cluster.volume = (cluster.volume + 1) % settings.count("volume");
            if cluster.volume == 0 {
                current = self.descend(cluster.centre.clone())?;
                cluster.failures =
                    if current.1 < cluster.centre.1 { 0 } else { cluster.failures + 1 };
                cluster.centre.clone_from(&current);
                if cluster.failures == settings.count("failures") {
                    let mut perturbed = current.0.clone();
                    self.random_move(&perturbed)
                        .into_iter()
                        .for_each(|change| P::apply(&mut perturbed, change));
                    cluster.centre = self.scored(perturbed)?;
                    cluster.failures = 0;
                }
            }
            temperature *= settings.real("cooling");
            if temperature <= settings.real("final_temperature") {
                return Ok(());
            }
        }
    }

    fn scored(&mut self, solution: P::Solution) -> Result<Scored<P>, BudgetEnded> {
        self.search
            .try_evaluate(&solution)
            .map(|values| (solution, weighted_sum(&self.weights, &values)))
    }

    fn random_move(&mut self, solution: &P::Solution) -> Option<P::Move> {
        let (problem, random) = self.search.problem_and_random();
        problem.random_move(solution, random.below(problem.neighbourhood_count()), random)
    }

    fn anneal(
        &mut self,
        (solution, cost): &mut Scored<P>,
        temperature: f64,
        moves: usize,
    ) -> Result<(), BudgetEnded> {
        self.search.problem.focus(solution);
        for _ in 0..moves {
            // A draw that finds no move still counts, so that a run with none ends on time.
            self.search.ledger.spend(1)?;
            let Some(change) = self.random_move(solution) else { continue };
            let below = metropolis::threshold(*cost, temperature, &mut self.search.random);
            let mut taking = Taking::<P> {
                ledger: &mut self.search.ledger,
                origin: solution,
                weights: &self.weights,
                below,
                taken: None,
            };
            self.search.problem.price(solution, change, &mut taking);
            if taking.taken.is_some() {
                *cost = taking.below;
                P::apply(solution, change);
                self.search.problem.focus(solution);
            }
        }
        Ok(())
    }

    /// Takes the best move of all neighbourhoods, for as long as one gains.
    fn descend(&mut self, (mut solution, mut cost): Scored<P>) -> Result<Scored<P>, BudgetEnded> {
        while self.search.keep_going() {
            let mut taking = Taking::<P> {
                ledger: &mut self.search.ledger,
                origin: &solution,
                weights: &self.weights,
                below: cost,
                taken: None,
            };
            for neighbourhood in 0..self.search.problem.neighbourhood_count() {
                self.search.problem.scan(&solution, neighbourhood, &mut taking);
            }
            let Some(change) = taking.taken else { return Ok((solution, cost)) };
            cost = taking.below;
            P::apply(&mut solution, change);
        }
        Err(BudgetEnded)
    }
}

/// Offers every neighbour to the archive, and takes the cheapest whose weighted sum is `below`.
struct Taking<'a, P: Problem> {
    ledger: &'a mut Ledger<P::Solution>,
    origin: &'a P::Solution,
    weights: &'a [f64],
    below: f64,
    taken: Option<P::Move>,
}

impl<P: Problem> Visitor<P::Move> for Taking<'_, P> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        weighted_sum(self.weights, bound) >= self.below
            && self.ledger.archive.dominator(bound).is_some()
    }

    fn visit(&mut self, change: P::Move, values: &[i64]) {
        self.ledger.offer_neighbour::<P>(values, self.origin, change);
        let cost = weighted_sum(self.weights, values);
        if cost < self.below {
            self.below = cost;
            self.taken = Some(change);
        }
    }
}
