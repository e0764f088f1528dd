//! The makespan of a job shop in which an operation needs a machine and at most one resource.
//!
//! A step takes one operation out of the schedule, and works out the heads and tails of the rest.
//! From those the makespan of every mode at every place follows in constant time (Mastrolilli and
//! Gambardella 2000). The best of them is accepted by the Metropolis rule.

mod graph;

use paretolab_problems::{Instance, JobShop, Random, Sequence};

use self::graph::{Graph, JOB, Mode, NONE, Placement};
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis::Thresholds;

/// A place costs makespan + `PATH_WEIGHT` × (longest path through the operation − makespan) +
/// `TIME_WEIGHT` × its time. The last two guide the search where the makespan stays the same.
const PATH_WEIGHT: f64 = 0.5;
const TIME_WEIGHT: f64 = 0.3;
/// The probability that a step takes a critical operation, and not any.
const CRITICAL_RATE: f64 = 0.65;
/// The first and last temperature of a cooling, as multiples of the operations' mean least time.
const TEMPERATURES: [f64; 2] = [0.3, 0.04];
/// A placement must beat the best so far by a random margin of up to this times the temperature.
/// Otherwise ties would always go to the same mode.
const TIE_NOISE: f64 = 0.3;
/// The probability that a step must change the operation's machine or its place there. Otherwise
/// most steps would only exchange one idle worker for another.
const MOVE_RATE: f64 = 0.7;
/// The number of coolings in the whole budget.
const COOLINGS: f64 = 2.0;
/// The steps between two changes of the temperature, after which the order is sorted again.
const STEPS_PER_LEVEL: usize = 16;

pub(super) struct Reinsertion {
    graph: Graph,
    /// The ends and tails of the accepted schedule, and its critical operations.
    accepted: [Vec<i64>; 2],
    critical: Vec<u32>,
    /// For each lane, the step at which its neighbours at the earliest place were found, and those neighbours.
    openings: Vec<(u64, [u32; 2])>,
    steps: u64,
    mean_time: f64,
    record: i64,
}

impl Reinsertion {
    /// It is `None` if the shop has no such [`Graph`].
    pub(super) fn new(instance: &Instance) -> Option<Self> {
        let graph = Graph::new(instance)?;
        let least_work: f64 = graph.modes[1..].iter().map(|modes| modes[0].time as f64).sum();
        Some(Self {
            mean_time: least_work / instance.operation_count() as f64,
            openings: vec![(0, [0; 2]); graph.firsts.len()],
            accepted: Default::default(),
            critical: Vec::new(),
            steps: 0,
            record: i64::MAX,
            graph,
        })
    }

    fn load(&mut self, sequence: &Sequence) {
        self.graph.load(sequence);
        self.accept();
    }

    fn accept(&mut self) {
        self.accepted[0].clone_from(&self.graph.ends);
        self.accepted[1].clone_from(&self.graph.tails);
        let mut critical = std::mem::take(&mut self.critical);
        critical.clear();
        critical.extend((1..self.graph.nodes.len() as u32).filter(|&operation| {
            self.graph.path_through(operation as usize) == self.graph.makespan
        }));
        self.critical = critical;
    }

    /// The operations on a lane that stand just before and just after a place in the order.
    fn opening(&mut self, lane: usize, side: usize, place: u32) -> [u32; 2] {
        if self.openings[lane].0 != self.steps {
            let mut around = [NONE as u32, self.graph.firsts[lane]];
            while self.graph.place[around[1] as usize] <= place {
                around = [around[1], self.graph.nodes[around[1] as usize].after[side]];
            }
            self.openings[lane] = (self.steps, around);
        }
        self.openings[lane].1
    }

    fn cost(makespan: i64, path: i64, time: i64) -> f64 {
        let makespan = makespan.max(path);
        makespan as f64 + PATH_WEIGHT * (path - makespan) as f64 + TIME_WEIGHT * time as f64
    }

    /// For an operation that is taken out: the cheapest placement other than `old` that costs at most
    /// `limit`, with the place in the order that it follows. Also returns how many were priced.
    fn cheapest(
        &mut self,
        operation: usize,
        old: Placement,
        mut limit: f64,
        noise: f64,
        random: &mut Random,
    ) -> (Option<(Placement, u32)>, usize) {
        let [job_before, job_after] =
            [self.graph.nodes[operation].before[JOB], self.graph.nodes[operation].after[JOB]]
                .map(|other| other as usize);
        let (ready, rest) = (self.graph.ends[job_before], self.graph.tails[job_after]);
        let earliest = if job_before == NONE { 0 } else { self.graph.place[job_before] };
        let (must_move, old_machine) =
            (random.chance(MOVE_RATE), self.graph.mode(operation).lanes[0]);
        let (mut best, mut priced) = (None, 0);
        for mode in 0..self.graph.modes[operation].len() {
            let Mode { lanes, time, .. } = self.graph.modes[operation][mode];
            if Self::cost(self.graph.makespan, ready + time + rest, time) > limit {
                break;
            }
            let around = [0, 1].map(|side| self.opening(lanes[side], side, earliest));
            let mut at = Placement {
                mode,
                before: around.map(|pair| pair[0]),
                after: around.map(|pair| pair[1]),
            };
            let mut place = earliest;
            while place < self.graph.place[job_after] {
                let head = ready
                    .max(self.graph.ends[at.before[0] as usize])
                    .max(self.graph.ends[at.before[1] as usize]);
                let tail = rest
                    .max(self.graph.tails[at.after[0] as usize])
                    .max(self.graph.tails[at.after[1] as usize]);
                let cost = Self::cost(self.graph.makespan, head + time + tail, time);
                priced += 1;
                let is_old = match must_move {
                    true => (lanes[0], at.before[0]) == (old_machine, old.before[0]),
                    false => (mode, at.before) == (old.mode, old.before),
                };
                if cost <= limit && !is_old {
                    (best, limit) = (Some((at, place)), cost - noise * random.unit());
                }
                // A later place has a longer head, and can gain only by a shorter tail.
                if tail == rest {
                    break;
                }
                let next = at.after[usize::from(
                    self.graph.place[at.after[1] as usize] < self.graph.place[at.after[0] as usize],
                )];
                place = self.graph.place[next as usize];
                for side in 0..2 {
                    if at.after[side] == next {
                        (at.before[side], at.after[side]) =
                            (next, self.graph.nodes[next as usize].after[side]);
                    }
                }
            }
        }
        (best, priced)
    }

    /// Moves one operation, if a placement passes the Metropolis rule. Returns how many were priced.
    fn step(&mut self, thresholds: &Thresholds, temperature: f64, random: &mut Random) -> usize {
        self.steps += 1;
        let operation = match random.chance(CRITICAL_RATE) {
            true => self.critical[random.below(self.critical.len())] as usize,
            false => 1 + random.below(self.graph.order.len()),
        };
        let makespan = self.graph.makespan;
        let cost = Self::cost(
            makespan,
            self.graph.path_through(operation),
            self.graph.nodes[operation].time,
        );
        let old = self.graph.take_out(operation);
        let from = self.graph.place[operation] as usize - 1;
        self.graph.retime(from, from + 1);
        let limit = thresholds.draw(cost, temperature, random);
        let (best, priced) = self.cheapest(operation, old, limit, TIE_NOISE * temperature, random);
        let Some((placement, follows)) = best else {
            self.graph.put_in(operation, old);
            self.graph.ends.copy_from_slice(&self.accepted[0]);
            self.graph.tails.copy_from_slice(&self.accepted[1]);
            self.graph.makespan = makespan;
            return priced;
        };
        self.graph.put_in(operation, placement);
        let to = if follows as usize <= from { follows as usize } else { follows as usize - 1 };
        match to < from {
            true => self.graph.order[to..=from].rotate_right(1),
            false => self.graph.order[from..=to].rotate_left(1),
        }
        self.graph.number_places(from.min(to)..from.max(to) + 1);
        self.graph.retime(to, to + 1);
        self.accept();
        priced
    }

    /// After the first round, the front's shortest schedule is taken if it beats all that this search has found.
    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        objective: usize,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let Some((makespan, start)) = search.best_in(objective) else { return Ok(()) };
        if self.graph.order.is_empty() {
            self.load(&self.graph.quickest());
        } else if makespan < self.record {
            self.load(&start.clone().into());
        }
        self.record = self.record.min(makespan);
        let thresholds = Thresholds::new();
        let [hot, cold] = TEMPERATURES;
        let end = search.spent() + effort;
        while search.spent() < end {
            let cooled = (COOLINGS * search.ledger.meter.used()).fract();
            let temperature = self.mean_time * hot * libm::pow(cold / hot, cooled);
            self.graph.sort_order();
            for _ in 0..STEPS_PER_LEVEL {
                let priced = self.step(&thresholds, temperature, &mut search.random);
                search.ledger.spend(priced.max(1))?;
                if self.graph.makespan < self.record {
                    self.record = self.graph.makespan;
                    search
                        .problem
                        .solution(&self.graph.sequence())
                        .map(|solution| search.try_evaluate(&solution))
                        .transpose()?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use paretolab_problems::{Choice, Features, Job, Objective, OperationRules, Shop, Units};

    use super::*;

    /// A shop of three machines and three workers, in which some modes need no worker or no time.
    fn random_shop(random: &mut Random) -> Instance {
        let mut features = Features::default();
        features.resources = ["A", "B", "C"].map(String::from).into();
        let operation = |random: &mut Random| {
            let mut rules = OperationRules::default();
            let mut pairs = (0..3).cartesian_product(0..4).collect_vec();
            random.shuffle(&mut pairs);
            let mode = |&(machine, worker): &(usize, usize)| {
                let mut mode = paretolab_problems::Mode::default();
                mode.resources.extend((worker < 3).then_some(worker));
                rules.modes.push(mode);
                Choice { machine, time: random.below(6) as i64 }
            };
            (pairs[..4].iter().map(mode).collect_vec(), rules)
        };
        let route = |length: usize| (0..length).map(|_| operation(random)).unzip();
        let (operations, rules) = [1, 3, 4, 4].into_iter().map(route).unzip();
        features.operations = rules;
        let jobs = (0..4).map(|job| Job::new(job.to_string(), None, 1)).collect();
        let machines = ["1", "2", "3"].map(String::from).into();
        Instance::with_features(
            "a",
            jobs,
            machines,
            Shop::JobShop { operations },
            Units::default(),
            features,
        )
        .unwrap()
    }

    #[test]
    fn every_step_has_the_makespan_of_the_plain_schedule() {
        for seed in 0..30 {
            let random = &mut Random::new(seed);
            let shop = random_shop(random);
            let steps = (0..4).flat_map(|job| {
                shop.route(job)
                    .into_iter()
                    .map(move |choices| (job as u32, choices[0].machine as u32))
            });
            let (jobs, machines) = steps.unzip();
            let mut search = Reinsertion::new(&shop).unwrap();
            search.load(&Sequence::of_operations(jobs, machines));
            for _ in 0..200 {
                search.step(&Thresholds::new(), 2.0, random);
                assert_eq!(
                    shop.values(&[Objective::Makespan], &search.graph.sequence()).unwrap(),
                    [search.graph.makespan]
                );
                if random.chance(0.2) {
                    search.graph.sort_order();
                }
            }
        }
    }
}
