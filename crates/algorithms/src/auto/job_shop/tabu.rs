//! Tabu search for the makespan, after Mastrolilli and Gambardella (2000): an operation of a critical
//! path goes to any place on any of its machines that makes no cycle, and is then tabu for a while.
//!
//! A step estimates each move in O(1) from heads and tails, and schedules the chosen one in O(N).

use paretolab_problems::{Choice, JobShop, JobShopSolution};

use super::balance::lighter_loads;
use super::graph::Graph;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Estimates and moves of load balancing for each evaluation of a round, since both are cheap.
const TABU_EFFORT: u64 = 4;
const BALANCING_EFFORT: u64 = 2;
/// How often a search begins by balancing the loads, and then keeps the machines.
const BALANCING_RATE: f64 = 0.5;
/// The tenure is at least this, and at most a search's own number of thirds of the path more. A
/// short one cycles, and a long one forbids the good moves.
const LEAST_TENURE: usize = 2;
const MOST_THIRDS_OF_PATH: usize = 4;
/// What added work counts beside the estimated makespan. Where machines are full, only less work helps.
const MAKESPAN_WEIGHT: i64 = 4;
const WORKLOAD_WEIGHTS: [i64; 4] = [1, 2, 4, 12];
/// How often an equal of the best is offered, so that the next round may start elsewhere on a plateau.
const PLATEAU_RATE: f64 = 0.05;
/// Passes over the operations in scheduling them, or in pricing their places.
const PASSES: usize = 4;

#[derive(Clone, Copy)]
struct Move {
    operation: usize,
    choice: Choice,
    place: usize,
}

struct Tabu<'a, 'b> {
    graph: &'a mut Graph<'b>,
    keeps_machines: bool,
    thirds_of_path: usize,
    workload_weight: i64,
    step: usize,
    /// By operation, the step from which it may move again.
    tabu_until: Vec<usize>,
    best: i64,
    path: Vec<usize>,
}

pub(super) fn search(
    search: &mut Search<JobShop>,
    graph: &mut Graph,
    start: JobShopSolution,
    effort: u64,
) -> Result<(), BudgetEnded> {
    graph.load(start);
    let keeps_machines = balance(search, graph, effort)?;
    let end = search.spent() + TABU_EFFORT * effort;
    let mut tabu = Tabu::new(search, graph, keeps_machines);
    loop {
        let makespan = schedule(search, tabu.graph)?;
        tabu.offer_if_best(search, makespan)?;
        tabu.graph.critical_path(makespan, &mut search.random, &mut tabu.path);
        let Some(change) = tabu.best_move(search, makespan)?.filter(|_| search.spent() < end)
        else {
            return Ok(());
        };
        tabu.make(search, change);
    }
}

fn schedule(search: &mut Search<JobShop>, graph: &mut Graph) -> Result<i64, BudgetEnded> {
    search.ledger.meter.work(PASSES * graph.choices.len())?;
    Ok(graph.schedule())
}

/// Whether the operations have got lighter machines, so that only their order is left to search.
fn balance(
    search: &mut Search<JobShop>,
    graph: &mut Graph,
    effort: u64,
) -> Result<bool, BudgetEnded> {
    let makespan = schedule(search, graph)?;
    if !search.random.chance(BALANCING_RATE) {
        return Ok(false);
    }
    let chosen = graph.chosen[..graph.choices.len()].to_vec();
    let lighter =
        lighter_loads(search, &graph.choices, chosen, makespan, BALANCING_EFFORT * effort)?;
    Ok(lighter.map(|choices| graph.assign(&choices)).is_some())
}

impl<'a, 'b> Tabu<'a, 'b> {
    fn new(search: &mut Search<JobShop>, graph: &'a mut Graph<'b>, keeps_machines: bool) -> Self {
        Self {
            thirds_of_path: 1 + search.random.below(MOST_THIRDS_OF_PATH),
            workload_weight: WORKLOAD_WEIGHTS[search.random.below(WORKLOAD_WEIGHTS.len())],
            tabu_until: vec![0; graph.choices.len()],
            graph,
            keeps_machines,
            step: 1,
            best: i64::MAX,
            path: Vec::new(),
        }
    }

    fn offer_if_best(
        &mut self,
        search: &mut Search<JobShop>,
        makespan: i64,
    ) -> Result<(), BudgetEnded> {
        if makespan < self.best || (makespan == self.best && search.random.chance(PLATEAU_RATE)) {
            self.best = makespan;
            if let Some(solution) = search.problem.solution(&self.graph.sequence()) {
                search.try_evaluate(&solution)?;
            }
        }
        Ok(())
    }

    /// Whether an operation of the path has both its neighbours there on its own machine.
    fn is_inside_block(&self, index: usize) -> bool {
        let machine = |index: usize| {
            self.path.get(index).map(|&operation| self.graph.chosen[operation].machine)
        };
        index > 0 && machine(index - 1) == machine(index) && machine(index + 1) == machine(index)
    }

    /// The best move that is allowed, else the best of all.
    fn best_move(
        &mut self,
        search: &mut Search<JobShop>,
        makespan: i64,
    ) -> Result<Option<Move>, BudgetEnded> {
        let mut best = None;
        let mut priced = 0;
        for (index, &operation) in self.path.iter().enumerate() {
            let own = self.graph.chosen[operation];
            let is_inside_block = self.is_inside_block(index);
            let is_tabu = self.tabu_until[operation] > self.step;
            for &choice in self.graph.choices[operation]
                .iter()
                .filter(|&&choice| !self.keeps_machines || choice == own)
            {
                search.ledger.meter.work(PASSES * self.graph.queues[choice.machine].len())?;
                self.graph.places(operation, choice, |place, estimate| {
                    priced += 1;
                    let is_futile = is_inside_block && choice == own && estimate == makespan;
                    let meets_aspiration = estimate < self.best;
                    let cost = MAKESPAN_WEIGHT * estimate
                        + self.workload_weight * (choice.time - own.time);
                    let key =
                        ((is_tabu && !meets_aspiration) || is_futile, cost, search.random.bits());
                    if best.is_none_or(|(least, _)| key < least) {
                        best = Some((key, Move { operation, choice, place }));
                    }
                });
            }
        }
        search.ledger.spend(priced)?;
        Ok(best.map(|best| best.1))
    }

    fn make(&mut self, search: &mut Search<JobShop>, change: Move) {
        self.graph.move_to(change.operation, change.choice, change.place);
        let tenure = LEAST_TENURE
            + search.random.below(LEAST_TENURE + self.thirds_of_path * self.path.len() / 3);
        self.tabu_until[change.operation] = self.step + tenure;
        self.step += 1;
    }
}
