//! A memetic search for sums of tardiness or flow time in a job shop.
//!
//! Such a sum is decided mostly by which jobs get through early, and single moves seldom change
//! that. So a child takes each job's start times and machines whole from one of two parents. It is
//! then improved by a short annealing walk, between whose steps the schedule is justified.

mod graph;
mod justify;
mod walk;

use paretolab_problems::{Choice, Instance, JobShop, JobShopSolution, Objective, Random};

use self::graph::{Graph, Routes};
use self::justify::Builder;
use self::walk::Walk;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// The number of schedules in the population.
const POPULATION: usize = 16;
/// A child's walk is so long that about this many children fit into the whole budget.
const CHILDREN: f64 = 1500.0;
/// The least and the greatest number of temperature levels in a child's walk.
const LEVELS: [f64; 2] = [2.0, 60.0];
/// The moves at each level, after which the schedule is justified.
const MOVES_PER_LEVEL: usize = 250;
/// The first and last temperature of a walk, as multiples of the mean of weight × processing time.
const TEMPERATURES: [f64; 2] = [2.0, 0.5];
/// A child competes only with its nearest member if their distance is below this share of the
/// population's first mean distance. The share falls to 0 as the budget is used.
const NICHE: f64 = 0.3;

pub(super) struct Memetic<'a> {
    routes: Routes<'a>,
    builder: Builder,
    walk: Walk,
    members: Vec<Graph>,
    /// The mean distance from the first child to the members.
    first_distance: Option<f64>,
    /// The mean of weight × processing time over all operations.
    mean_step_cost: f64,
    /// The least cost that was offered to the front, or taken from it.
    record: i64,
    /// The evaluations that this search has made.
    spent: u64,
}

impl<'a> Memetic<'a> {
    /// It is `None` unless the objective is a sum of tardiness or of flow time.
    pub(super) fn new(
        instance: &Instance,
        routes: &'a [Vec<Vec<Choice>>],
        objective: Objective,
    ) -> Option<Self> {
        let routes = Routes::new(instance, routes, objective)?;
        let quickest = Graph::new(&routes);
        let step_cost = |operation: usize| {
            (routes.jobs[routes.job_of[operation]].weight * quickest.nodes[operation].time) as f64
        };
        Some(Self {
            builder: Builder::default(),
            walk: Walk::new(&routes),
            members: Vec::new(),
            first_distance: None,
            mean_step_cost: routes.operations().map(step_cost).sum::<f64>()
                / routes.operations().len() as f64,
            record: i64::MAX,
            spent: 0,
            routes,
        })
    }

    /// A schedule in which jobs enter at random times, the heavier ones earlier. Operations
    /// take machines that are quick and have little work so far.
    fn random_graph(&mut self, random: &mut Random) -> Graph {
        let routes = &self.routes;
        let mut graph = Graph::new(routes);
        let mut loads = vec![0; routes.machines];
        let mut keys = vec![0; graph.nodes.len()];
        let load: i64 =
            graph.nodes.iter().map(|node| node.time).sum::<i64>() / routes.machines as i64;
        let lightest = routes.jobs.iter().map(|job| job.weight.max(1)).min().unwrap_or(1);
        for job in &routes.jobs {
            let mut time =
                (random.unit() * load as f64 * lightest as f64 / job.weight.max(1) as f64) as i64;
            for (operation, key) in (job.first..).zip(&mut keys[job.first..=job.last]) {
                let choices = routes.choices[operation].iter();
                let best = choices.min_by_key(|choice| {
                    loads[choice.machine] + routes.jobs.len() as i64 * choice.time
                });
                let node = &mut graph.nodes[operation];
                (node.machine, node.time) = best.map_or((node.machine, node.time), |choice| {
                    (choice.machine as u32, choice.time)
                });
                loads[node.machine as usize] += node.time;
                *key = time;
                time += node.time;
            }
        }
        self.builder.build(routes, &mut graph, &keys);
        graph
    }

    fn child(&mut self, random: &mut Random) -> Graph {
        let (one, other) = random.pair_below(self.members.len());
        let mut graph = self.members[one].clone();
        let mut keys = vec![0; graph.nodes.len()];
        for job in &self.routes.jobs {
            let parent = &self.members[if random.chance(0.5) { one } else { other }];
            for (operation, key) in (job.first..).zip(&mut keys[job.first..=job.last]) {
                (graph.nodes[operation], *key) = (parent.nodes[operation], parent.start(operation));
            }
        }
        self.builder.build(&self.routes, &mut graph, &keys);
        graph
    }

    /// Offers a schedule to the front if it is the best so far.
    fn offer(&mut self, search: &mut Search<JobShop>, graph: &Graph) -> Result<(), BudgetEnded> {
        if graph.cost < self.record {
            self.record = graph.cost;
            if let Some(solution) = search.problem.solution(&graph.sequence(&self.routes)) {
                search.try_evaluate(&solution)?;
            }
        }
        Ok(())
    }

    /// Anneals a schedule, and returns the best one that the walk met.
    fn improved(
        &mut self,
        search: &mut Search<JobShop>,
        mut graph: Graph,
    ) -> Result<Graph, BudgetEnded> {
        let expected = self.spent as f64 / search.ledger.meter.used().max(f64::EPSILON);
        let levels =
            (expected / CHILDREN / MOVES_PER_LEVEL as f64).clamp(LEVELS[0], LEVELS[1]) as usize;
        let [hot, cold] = TEMPERATURES;
        let mut best = graph.clone();
        for level in 0..=levels {
            // One evaluation for each direction of the justification.
            search.ledger.spend(2)?;
            self.builder.justify(&self.routes, &mut graph);
            if graph.cost < best.cost {
                best.clone_from(&graph);
                self.offer(search, &best)?;
            }
            if level == levels {
                break;
            }
            let temperature = self.mean_step_cost
                * hot
                * libm::pow(cold / hot, (level + 1) as f64 / levels as f64);
            self.walk.begin(&graph);
            for _ in 0..MOVES_PER_LEVEL {
                let is_priced =
                    self.walk.step(&self.routes, &mut graph, temperature, &mut search.random);
                search.ledger.spend(usize::from(is_priced))?;
                self.offer(search, &graph)?;
            }
        }
        Ok(best)
    }

    /// The sum of the differences between the operations' ends, each weighted as its job is.
    fn distance(&self, a: &Graph, b: &Graph) -> f64 {
        let of_job = |job: &graph::Job| {
            let differences = (job.first..=job.last)
                .map(|operation| (a.ends[operation] - b.ends[operation]).abs() as f64);
            job.weight as f64 * differences.sum::<f64>()
        };
        self.routes.jobs.iter().map(of_job).sum()
    }

    /// A child replaces a member that is much like it, or else the worst, unless it is worse itself.
    fn admit(&mut self, child: Graph, budget_used: f64) {
        if self.members.len() < POPULATION {
            return self.members.push(child);
        }
        let distances: Vec<f64> =
            self.members.iter().map(|member| self.distance(member, &child)).collect();
        let first =
            *self.first_distance.get_or_insert(distances.iter().sum::<f64>() / POPULATION as f64);
        let nearest = (0..POPULATION).min_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        let worst = (0..POPULATION).max_by_key(|&member| self.members[member].cost);
        let rival = nearest
            .filter(|&member| distances[member] <= NICHE * first * (1.0 - budget_used))
            .or(worst);
        if let Some(rival) = rival.filter(|&rival| child.cost <= self.members[rival].cost) {
            self.members[rival] = child;
        }
    }

    /// Breeds for about `effort` evaluations. `start` joins the population if it beats all that this search has found.
    pub(super) fn minimise(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let mut given = Graph::new(&self.routes);
        given.load(&self.routes, &start.into());
        let mut given = Some(given).filter(|given| given.cost < self.record);
        self.record = given.as_ref().map_or(self.record, |given| given.cost);
        let end = search.spent() + effort;
        while search.spent() < end {
            let before = search.spent();
            search.ledger.spend(1)?;
            let graph = given.take().unwrap_or_else(|| match self.members.len() < POPULATION {
                true => self.random_graph(&mut search.random),
                false => self.child(&mut search.random),
            });
            let child = self.improved(search, graph)?;
            self.admit(child, search.ledger.meter.used());
            self.spent += search.spent() - before;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{DueFactor, Shop, generate};

    use super::*;

    #[test]
    fn every_schedule_has_the_cost_of_the_plain_one() {
        for seed in 0..40 {
            let mut random = Random::new(seed);
            let shop =
                generate::job_shop(2 + random.below(5), 4, 3, 1 + random.below(3), seed).unwrap();
            let Shop::JobShop { mut operations } = shop.shop().clone() else { unreachable!() };
            operations
                .iter_mut()
                .flatten()
                .flatten()
                .for_each(|choice| choice.time *= i64::from(random.chance(0.8)));
            let shop =
                Instance::numbered("a", Shop::JobShop { operations: operations.clone() }).unwrap();
            let shop = shop.with_due_factor(DueFactor::Fixed(1.1)).unwrap();
            let objective =
                [Objective::TotalTardiness, Objective::WeightedFlowTime][random.below(2)];
            let mut memetic = Memetic::new(&shop, &operations, objective).unwrap();
            memetic.members =
                vec![memetic.random_graph(&mut random), memetic.random_graph(&mut random)];
            let mut graph = memetic.child(&mut random);
            let Memetic { routes, walk, builder, .. } = &mut memetic;
            let check = |graph: &Graph| {
                assert_eq!(
                    shop.values(&[objective], &graph.sequence(routes)).unwrap(),
                    [graph.cost]
                )
            };
            for _ in 0..10 {
                let before = graph.cost;
                builder.justify(routes, &mut graph);
                assert!(graph.cost <= before);
                check(&graph);
                walk.begin(&graph);
                for _ in 0..30 {
                    walk.step(routes, &mut graph, 30.0, &mut random);
                    check(&graph);
                }
            }
        }
    }
}
