//! A small job shop as constraints. With a clause against each member of the front, any solution is
//! a new point, and none means that the front is the true one.

use std::collections::HashSet;

use itertools::Itertools;
use paretolab_problems::{Choice, JobShop, JobShopSolution, Objective, Sequence};

use super::clause_learning::{Answer, Bound, Solver, Variable};
use crate::context::budget::BudgetEnded;
use crate::{Search, Task};

struct Operation {
    job: usize,
    start: Variable,
    end: Variable,
    /// Its machines, and whether it runs on each.
    choices: Vec<(Choice, Bound)>,
}

pub(crate) struct Constraints {
    solver: Solver,
    operations: Vec<Operation>,
    /// Two operations, and whether the first ends before the second starts on their machine.
    orders: Vec<(usize, usize, Bound)>,
    /// Each is at least its objective.
    objectives: Vec<Variable>,
    excluded: HashSet<Vec<i64>>,
}

fn is_tardiness(objective: Objective) -> bool {
    use Objective::{MaxTardiness, TardyJobs, TotalTardiness, WeightedTardiness};
    matches!(objective, TotalTardiness | WeightedTardiness | MaxTardiness | TardyJobs)
}

impl Constraints {
    pub(crate) fn new(task: &Task, routes: &[Vec<Vec<Choice>>]) -> Self {
        let longest = |choices: &Vec<Choice>| choices.iter().map(|choice| choice.time).max();
        let horizon: i64 = routes.iter().flatten().filter_map(longest).sum();
        let mut model = Self {
            solver: Solver::new(),
            operations: Vec::new(),
            orders: Vec::new(),
            objectives: Vec::new(),
            excluded: HashSet::new(),
        };
        let ends: Vec<Variable> = routes
            .iter()
            .enumerate()
            .map(|(job, route)| model.add_job(job, route, horizon))
            .collect();
        (0..model.operations.len()).tuple_combinations().for_each(|(a, b)| model.keep_apart(a, b));
        for &objective in task.objectives() {
            let value = model.add_objective(task, objective, &ends, horizon);
            model.objectives.push(value);
        }
        model
    }

    /// Returns the job's end.
    fn add_job(&mut self, job: usize, route: &[Vec<Choice>], horizon: i64) -> Variable {
        let solver = &mut self.solver;
        let mut ready = Variable::ZERO;
        for choices in route {
            let [start, end] = [(); 2].map(|()| solver.variable(0, horizon));
            solver.precedence(Bound::TRUE, ready, 0, start);
            // Numbered from the fastest, so that ruling out a machine also lengthens the operation.
            let rank = solver.variable(0, choices.len() as i64 - 1);
            let add = |(place, &choice): (i64, &Choice)| {
                let runs_there = solver.choice();
                solver.precedence(rank.at_least(place), start, choice.time, end);
                solver.clause([!runs_there, rank.at_least(place)]);
                solver.clause([!runs_there, rank.at_most(place)]);
                solver.clause([runs_there, rank.at_most(place - 1), rank.at_least(place + 1)]);
                (choice, runs_there)
            };
            let choices =
                (0..).zip(choices.iter().sorted_by_key(|choice| choice.time)).map(add).collect();
            self.operations.push(Operation { job, start, end, choices });
            ready = end;
        }
        ready
    }

    fn keep_apart(&mut self, a: usize, b: usize) {
        let first = &self.operations[a];
        let second = &self.operations[b];
        let pairs = first.choices.iter().cartesian_product(&second.choices);
        let mut shared = pairs.filter(|(x, y)| x.0.machine == y.0.machine).peekable();
        if first.job == second.job || shared.peek().is_none() {
            return;
        }
        let [forward, backward] = [(); 2].map(|()| self.solver.choice());
        self.solver.precedence(forward, first.end, 0, second.start);
        self.solver.precedence(backward, second.end, 0, first.start);
        self.solver.clause([!forward, !backward]);
        shared.for_each(|(x, y)| self.solver.clause([!x.1, !y.1, forward, backward]));
        self.orders.extend([(a, b, forward), (b, a, backward)]);
    }

    fn add_objective(
        &mut self,
        task: &Task,
        objective: Objective,
        ends: &[Variable],
        horizon: i64,
    ) -> Variable {
        let solver = &mut self.solver;
        let jobs = task.instance().jobs();
        let most =
            jobs.iter().map(|job| objective.of_job(horizon, job.due, job.weight)).sum::<i64>();
        let value = solver.variable(0, most.max(horizon));
        let uses = self.operations.iter().flat_map(|operation| &operation.choices);
        let loads =
            uses.map(|(choice, runs_there)| (choice.machine, (choice.time, runs_there.variable())));
        let loads = loads.sorted_by_key(|load| load.0).chunk_by(|load| load.0);
        let loads = loads.into_iter().map(|(_, terms)| terms.map(|load| load.1).collect_vec());
        match objective {
            Objective::TotalWorkload => {
                // Each operation's least time is certain, whichever machine it takes.
                let least = |operation: &Operation| operation.choices[0].0.time;
                let certain: i64 = self.operations.iter().map(least).sum();
                let extras = self.operations.iter().flat_map(|operation| {
                    operation.choices.iter().map(move |(choice, runs_there)| {
                        (choice.time - least(operation), runs_there.variable())
                    })
                });
                let certain = solver.variable(certain, certain);
                solver.sum(extras.chain([(1, certain)]), value);
                return value;
            }
            Objective::MaxWorkload | Objective::Makespan => {
                loads.for_each(|terms| solver.sum(terms, value))
            }
            _ => {}
        }
        let mut terms = Vec::new();
        for (job, &end) in jobs.iter().zip(ends) {
            let due = if is_tardiness(objective) { job.due } else { Some(0) };
            let Some(due) = due.filter(|&due| due < horizon) else { continue };
            match objective {
                Objective::MaxWorkload => {}
                Objective::Makespan | Objective::MaxTardiness => {
                    solver.precedence(Bound::TRUE, end, -due, value)
                }
                Objective::TardyJobs => {
                    let is_late = solver.variable(0, 1);
                    solver.clause([is_late.at_least(1), end.at_most(due)]);
                    terms.push((1, is_late));
                }
                _ => {
                    let delay = solver.variable(0, horizon - due);
                    solver.precedence(Bound::TRUE, end, -due, delay);
                    terms.push((objective.of_job(due + 1, job.due, job.weight), delay));
                }
            }
        }
        solver.sum(terms, value);
        value
    }

    /// Makes the search try the choices of this solution first.
    fn prefer(&mut self, solution: JobShopSolution) {
        let sequence = Sequence::from(solution);
        let mut places = Vec::new();
        places.extend((0..).zip(sequence.machines().iter().map(|&machine| machine as usize)));
        places.sort_by_key(|place: &(usize, usize)| sequence.jobs()[place.0]);
        for (operation, place) in self.operations.iter().zip(&places) {
            operation.choices.iter().for_each(|&(choice, runs_there)| {
                self.solver.prefer(runs_there, choice.machine == place.1)
            });
        }
        for &(a, b, is_before) in &self.orders {
            self.solver.prefer(is_before, places[a].1 == places[b].1 && places[a].0 < places[b].0);
        }
    }

    fn sequence(&self) -> Sequence {
        let solver = &self.solver;
        let in_order = self.operations.iter().sorted_by_key(|operation| {
            (solver.least(operation.start), solver.least(operation.end))
        });
        let steps = in_order.filter_map(|operation| {
            let taken = operation.choices.iter().find(|choice| solver.holds(choice.1))?;
            Some((operation.job as u32, taken.0.machine as u32))
        });
        let (jobs, machines) = steps.unzip();
        Sequence::of_operations(jobs, machines)
    }

    /// Looks for new points around `start`, through about `effort` bounds.
    pub(crate) fn explore(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        // Holding the first objective where it is keeps the search at this part of the front.
        let values = search.try_evaluate(&start)?;
        let wish =
            if values.len() > 1 { self.objectives[0].at_most(values[0]) } else { Bound::TRUE };
        self.prefer(start);
        let mut left = effort;
        loop {
            for (values, _) in
                search.front().filter(|member| self.excluded.insert(member.0.to_vec()))
            {
                self.solver.clause(
                    self.objectives
                        .iter()
                        .zip(values)
                        .map(|(objective, value)| objective.at_most(value - 1)),
                );
            }
            let may_go_on = |work: usize| {
                left = left.saturating_sub(work as u64);
                left > 0 && search.ledger.reserve_full(1) > 0
            };
            match self.solver.solve(wish, may_go_on) {
                Answer::Solved => {
                    let Some(found) = search.problem.solution(&self.sequence()) else { break };
                    search.try_evaluate(&found)?;
                    self.prefer(found);
                }
                Answer::Impossible => break search.ledger.conclude(),
                Answer::Stopped => break,
            }
        }
        Ok(())
    }
}

/// The solver alone, with no local search to find its points for it.
#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use paretolab_archive::Archive;
    use paretolab_problems::{
        Choice, Instance, Job, Model, Objective, Random, Sequence, Shop, Units,
    };

    use super::Constraints;
    use crate::{Budget, Search, Task};

    /// Times of 0, weights of 0, and jobs that are overdue or have no due date are all among them.
    fn random_shop(routes: &[usize], random: &mut Random) -> Instance {
        let operation = |random: &mut Random| {
            let first = random.below(3);
            let count = 1 + random.below(2);
            (first..first + count)
                .map(|machine| Choice { machine: machine % 3, time: random.below(9) as i64 })
                .collect()
        };
        let operations =
            routes.iter().map(|&length| (0..length).map(|_| operation(random)).collect()).collect();
        let job = |index: usize| {
            let due = (index == 0 || random.chance(0.8)).then(|| random.below(16) as i64 - 2);
            Job::new(index.to_string(), due, random.below(4) as i64)
        };
        let jobs = (0..routes.len()).map(job).collect();
        let machines = ["a", "b", "c"].map(Into::into).into();
        Instance::new("shop", jobs, machines, Shop::JobShop { operations }, Units::default())
            .unwrap()
    }

    fn every_sequence(routes: &[Vec<Vec<Choice>>]) -> Vec<Sequence> {
        let mut all = vec![(Vec::new(), Vec::new())];
        for _ in routes.iter().flatten() {
            let grow = |((jobs, machines), job): (&(Vec<u32>, Vec<u32>), u32)| {
                let choices =
                    routes[job as usize].get(jobs.iter().filter(|&&done| done == job).count());
                let longer = |choice: &Choice| {
                    ([jobs, &[job][..]].concat(), [machines, &[choice.machine as u32][..]].concat())
                };
                choices.into_iter().flatten().map(longer).collect_vec()
            };
            all = all.iter().cartesian_product(0..routes.len() as u32).flat_map(grow).collect();
        }
        all.into_iter().map(|(jobs, machines)| Sequence::of_operations(jobs, machines)).collect()
    }

    fn proven_front(instance: &Instance, objectives: &[Objective], seed: u64) -> Archive<()> {
        let task = Task::new(instance.clone(), objectives).unwrap();
        let (Model::JobShop(model), Shop::JobShop { operations }) = (&task.model, instance.shop())
        else {
            unreachable!()
        };
        let mut search = Search::new(model.clone(), Budget::evaluations(10_000_000), seed);
        let mut constraints = Constraints::new(&task, operations);
        while search.keep_going() {
            let start = search.random_solution();
            _ = constraints.explore(&mut search, start, 20_000);
        }
        let outcome = search.finish();
        assert!(outcome.proven_optimal);
        outcome.front.map(drop)
    }

    #[test]
    fn the_proven_front_is_that_of_enumeration_for_every_objective() {
        let mut random = Random::new(1);
        for seed in 0..60 {
            let instance = random_shop([&[3, 2, 2][..], &[2, 2, 1, 1]][seed % 2], &mut random);
            let Shop::JobShop { operations } = instance.shop() else { unreachable!() };
            let sequences = every_sequence(operations);
            let mut objectives = Objective::ALL[..10].to_vec();
            random.shuffle(&mut objectives);
            for objectives in [&objectives[..1], &objectives[1..3], &objectives[3..6]] {
                let mut all = Archive::new(objectives.len());
                sequences.iter().for_each(|sequence| {
                    _ = all.offer(&instance.values(objectives, sequence).unwrap(), ())
                });
                let sorted = |front: &Archive<()>| {
                    front.iter().map(|member| member.0.to_vec()).sorted().collect_vec()
                };
                assert_eq!(
                    sorted(&proven_front(&instance, objectives, seed as u64)),
                    sorted(&all),
                    "{objectives:?}"
                );
            }
        }
    }

    /// These take thousands of dead ends, and so restarts and forgetting.
    #[test]
    fn proofs_of_a_larger_shop_agree_whatever_the_seed() {
        let instance = random_shop(&[3; 7], &mut Random::new(2));
        let front =
            |seed| proven_front(&instance, &[Objective::Makespan, Objective::TotalFlowTime], seed);
        assert_eq!(front(1), front(2));
    }
}
