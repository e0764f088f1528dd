//! The makespan of a job shop in which an operation needs a machine and at most one resource.
//!
//! A step takes one operation out of the schedule, and works out the heads and tails of the rest.
//! From those the makespan of every mode at every place follows in constant time (Mastrolilli and
//! Gambardella 2000). The best of them is accepted by the Metropolis rule.

use itertools::Itertools;
use paretolab_problems::{Instance, JobShop, Random, Sequence};

use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis::Thresholds;

/// Operations count from 1. This number stands for none, and has a head and a tail of 0.
const NONE: usize = 0;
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

#[derive(Clone, Copy)]
struct Mode {
    /// Its machine, and its resource counted on from the machines. Both are called lanes. With no
    /// resource it has a lane of its job's own, which adds no constraint.
    lanes: [usize; 2],
    time: i64,
    /// Which of the operation's modes on its machine it is.
    number: u32,
}

/// An operation's neighbours on its two lanes, and in its job.
#[derive(Clone, Copy, Default)]
struct Node {
    before: [u32; 3],
    after: [u32; 3],
    time: i64,
}

/// The index of the job's neighbour in a [`Node`].
const JOB: usize = 2;

/// A mode of an operation, with its neighbours on the mode's lanes.
#[derive(Clone, Copy)]
struct Placement {
    mode: usize,
    before: [u32; 2],
    after: [u32; 2],
}

pub(super) struct Reinsertion {
    /// For each operation: its job, its modes with the quickest first, and the one that it has.
    job_of: Vec<u32>,
    modes: Vec<Vec<Mode>>,
    chosen: Vec<usize>,
    nodes: Vec<Node>,
    /// The first operation on each lane, and the last of each job.
    firsts: Vec<u32>,
    lasts: Vec<usize>,
    /// The operations in an order in which each follows its predecessors, and each one's place in it, from 1.
    order: Vec<u32>,
    place: Vec<u32>,
    /// The longest path up to each operation's end, and the longest from its start on.
    ends: Vec<i64>,
    tails: Vec<i64>,
    makespan: i64,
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
    /// It is `None` if the shop has other features than resources, or a mode has several resources.
    pub(super) fn new(instance: &Instance) -> Option<Self> {
        instance.features().only_resources_delay().then_some(())?;
        let machines = instance.machines().len();
        let lanes = machines + instance.features().resources.len();
        let (mut job_of, mut modes, mut nodes, mut lasts) =
            (vec![0], vec![Vec::new()], vec![Node::default()], Vec::new());
        for job in 0..instance.jobs().len() {
            let route = instance.route(job);
            for (step, choices) in route.iter().enumerate() {
                let mode = |index: usize| {
                    let machine = choices[index].machine;
                    let resource =
                        instance.mode(job, step, index).resources.iter().at_most_one().ok()?;
                    let number = index - choices.partition_point(|choice| choice.machine < machine);
                    let lanes =
                        [machine, resource.map_or(lanes + job, |resource| machines + resource)];
                    Some(Mode { lanes, time: choices[index].time, number: number as u32 })
                };
                let own: Vec<Mode> = (0..choices.len()).map(mode).collect::<Option<_>>()?;
                let mut node = Node::default();
                node.before[JOB] = if step > 0 { nodes.len() as u32 - 1 } else { 0 };
                node.after[JOB] = if step + 1 < route.len() { nodes.len() as u32 + 1 } else { 0 };
                modes.push(own.into_iter().sorted_by_key(|mode| mode.time).collect());
                job_of.push(job as u32);
                nodes.push(node);
            }
            lasts.push(nodes.len() - 1);
        }
        let count = nodes.len();
        Some(Self {
            mean_time: modes[1..].iter().map(|modes| modes[0].time as f64).sum::<f64>()
                / (count - 1) as f64,
            chosen: vec![0; count],
            firsts: vec![0; lanes + lasts.len()],
            openings: vec![(0, [0; 2]); lanes + lasts.len()],
            order: Vec::new(),
            place: vec![u32::MAX; count],
            ends: vec![0; count],
            tails: vec![0; count],
            makespan: 0,
            accepted: Default::default(),
            critical: Vec::new(),
            steps: 0,
            record: i64::MAX,
            job_of,
            modes,
            nodes,
            lasts,
        })
    }

    fn mode(&self, operation: usize) -> Mode {
        self.modes[operation][self.chosen[operation]]
    }

    fn load(&mut self, sequence: &Sequence) {
        let mut next = [0].iter().chain(&self.lasts).map(|last| last + 1).collect_vec();
        let mut last_on = vec![NONE as u32; self.firsts.len()];
        self.firsts.fill(NONE as u32);
        self.order.clear();
        for (position, (&job, &machine)) in
            sequence.jobs().iter().zip(sequence.machines()).enumerate()
        {
            let operation = next[job as usize];
            next[job as usize] += 1;
            let is_named = |mode: &Mode| {
                (mode.lanes[0], mode.number) == (machine as usize, sequence.mode(position))
            };
            let mode = self.modes[operation].iter().position(is_named).unwrap_or(0);
            let before = self.modes[operation][mode]
                .lanes
                .map(|lane| std::mem::replace(&mut last_on[lane], operation as u32));
            self.put_in(operation, Placement { mode, before, after: [NONE as u32; 2] });
            self.order.push(operation as u32);
            self.place[operation] = self.order.len() as u32;
        }
        self.retime(0, self.order.len());
        self.accept();
    }

    fn sequence(&self) -> Sequence {
        let step = |&operation: &u32| {
            let mode = self.mode(operation as usize);
            (self.job_of[operation as usize], mode.lanes[0] as u32, mode.number)
        };
        let (jobs, machines, modes) = self.order.iter().map(step).multiunzip();
        Sequence::of_modes(jobs, machines, modes)
    }

    /// Works out the ends from the index `from` in the order on, and the tails before the index `to`.
    fn retime(&mut self, from: usize, to: usize) {
        let longest = |lengths: &[i64], [a, b, c]: [u32; 3]| {
            lengths[a as usize].max(lengths[b as usize]).max(lengths[c as usize])
        };
        let nodes = &self.nodes[..];
        let (ends, tails) = (&mut self.ends[..nodes.len()], &mut self.tails[..nodes.len()]);
        for &operation in &self.order[from..] {
            let node = &nodes[operation as usize];
            ends[operation as usize] = longest(ends, node.before) + node.time;
        }
        for &operation in self.order[..to].iter().rev() {
            let node = &nodes[operation as usize];
            tails[operation as usize] = longest(tails, node.after) + node.time;
        }
        self.makespan = self.lasts.iter().map(|&last| ends[last]).max().unwrap_or(0);
    }

    fn path_through(&self, operation: usize) -> i64 {
        self.ends[operation] + self.tails[operation] - self.nodes[operation].time
    }

    fn accept(&mut self) {
        self.accepted[0].clone_from(&self.ends);
        self.accepted[1].clone_from(&self.tails);
        let mut critical = std::mem::take(&mut self.critical);
        critical.clear();
        critical.extend(
            (1..self.nodes.len() as u32)
                .filter(|&operation| self.path_through(operation as usize) == self.makespan),
        );
        self.critical = critical;
    }

    /// Takes an operation off its lanes. It stays in its job, with a time of 0.
    fn take_out(&mut self, operation: usize) -> Placement {
        let Node { before, after, .. } = self.nodes[operation];
        for (side, lane) in self.mode(operation).lanes.into_iter().enumerate() {
            match before[side] as usize {
                NONE => self.firsts[lane] = after[side],
                other => self.nodes[other].after[side] = after[side],
            }
            self.nodes[after[side] as usize].before[side] = before[side];
        }
        self.nodes[operation] =
            Node { before: [0, 0, before[JOB]], after: [0, 0, after[JOB]], time: 0 };
        Placement {
            mode: self.chosen[operation],
            before: [before[0], before[1]],
            after: [after[0], after[1]],
        }
    }

    fn put_in(&mut self, operation: usize, Placement { mode, before, after }: Placement) {
        self.chosen[operation] = mode;
        let Mode { lanes, time, .. } = self.mode(operation);
        for (side, lane) in lanes.into_iter().enumerate() {
            match before[side] as usize {
                NONE => self.firsts[lane] = operation as u32,
                other => self.nodes[other].after[side] = operation as u32,
            }
            self.nodes[after[side] as usize].before[side] = operation as u32;
        }
        let node = &mut self.nodes[operation];
        node.before[..2].copy_from_slice(&before);
        node.after[..2].copy_from_slice(&after);
        node.time = time;
    }

    /// The operations on a lane that stand just before and just after a place in the order.
    fn opening(&mut self, lane: usize, side: usize, place: u32) -> [u32; 2] {
        if self.openings[lane].0 != self.steps {
            let mut around = [NONE as u32, self.firsts[lane]];
            while self.place[around[1] as usize] <= place {
                around = [around[1], self.nodes[around[1] as usize].after[side]];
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
            [self.nodes[operation].before[JOB], self.nodes[operation].after[JOB]]
                .map(|other| other as usize);
        let (ready, rest) = (self.ends[job_before], self.tails[job_after]);
        let earliest = if job_before == NONE { 0 } else { self.place[job_before] };
        let (must_move, old_machine) = (random.chance(MOVE_RATE), self.mode(operation).lanes[0]);
        let (mut best, mut priced) = (None, 0);
        for mode in 0..self.modes[operation].len() {
            let Mode { lanes, time, .. } = self.modes[operation][mode];
            if Self::cost(self.makespan, ready + time + rest, time) > limit {
                break;
            }
            let around = [0, 1].map(|side| self.opening(lanes[side], side, earliest));
            let mut at = Placement {
                mode,
                before: around.map(|pair| pair[0]),
                after: around.map(|pair| pair[1]),
            };
            let mut place = earliest;
            while place < self.place[job_after] {
                let head = ready
                    .max(self.ends[at.before[0] as usize])
                    .max(self.ends[at.before[1] as usize]);
                let tail = rest
                    .max(self.tails[at.after[0] as usize])
                    .max(self.tails[at.after[1] as usize]);
                let cost = Self::cost(self.makespan, head + time + tail, time);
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
                    self.place[at.after[1] as usize] < self.place[at.after[0] as usize],
                )];
                place = self.place[next as usize];
                for side in 0..2 {
                    if at.after[side] == next {
                        (at.before[side], at.after[side]) =
                            (next, self.nodes[next as usize].after[side]);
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
            false => 1 + random.below(self.order.len()),
        };
        let makespan = self.makespan;
        let cost = Self::cost(makespan, self.path_through(operation), self.nodes[operation].time);
        let old = self.take_out(operation);
        let from = self.place[operation] as usize - 1;
        self.retime(from, from + 1);
        let limit = thresholds.draw(cost, temperature, random);
        let (best, priced) = self.cheapest(operation, old, limit, TIE_NOISE * temperature, random);
        let Some((placement, follows)) = best else {
            self.put_in(operation, old);
            self.ends.copy_from_slice(&self.accepted[0]);
            self.tails.copy_from_slice(&self.accepted[1]);
            self.makespan = makespan;
            return priced;
        };
        self.put_in(operation, placement);
        let to = if follows as usize <= from { follows as usize } else { follows as usize - 1 };
        match to < from {
            true => self.order[to..=from].rotate_right(1),
            false => self.order[from..=to].rotate_left(1),
        }
        self.number_places(from.min(to)..from.max(to) + 1);
        self.retime(to, to + 1);
        self.accept();
        priced
    }

    fn number_places(&mut self, indices: std::ops::Range<usize>) {
        indices.for_each(|index| self.place[self.order[index] as usize] = index as u32 + 1);
    }

    /// Only places between a job's neighbours in the order are tried, so the order should follow the
    /// middle of the time in which each operation could run.
    fn sort_order(&mut self) {
        let (ends, tails) = (&self.ends, &self.tails);
        let key = |operation: u32| ends[operation as usize] - tails[operation as usize];
        // The order is nearly sorted already, which suits insertion.
        for next in 1..self.order.len() {
            let operation = self.order[next];
            let later = self.order[..next]
                .iter()
                .rev()
                .take_while(|&&other| key(other) > key(operation))
                .count();
            self.order[next - later..=next].rotate_right(1);
        }
        self.number_places(0..self.order.len());
    }

    /// Each operation in its quickest mode, with the jobs advancing side by side. Spreading the load
    /// from there is quicker than speeding up a well spread schedule.
    fn quickest(&self) -> Sequence {
        let step = |operation: usize| {
            let mode = self.modes[operation][0];
            (self.job_of[operation], mode.lanes[0] as u32, mode.number)
        };
        let operations = (1..self.nodes.len()).sorted_by_key(|&operation| {
            std::cmp::Reverse(self.lasts[self.job_of[operation] as usize] - operation)
        });
        let (jobs, machines, modes) = operations.map(step).multiunzip();
        Sequence::of_modes(jobs, machines, modes)
    }

    /// After the first round, `start` is taken if its `makespan` beats all that this search has found.
    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        start: &Sequence,
        makespan: i64,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if self.order.is_empty() {
            self.load(&self.quickest());
        } else if makespan < self.record {
            self.load(start);
        }
        self.record = self.record.min(makespan);
        let thresholds = Thresholds::new();
        let [hot, cold] = TEMPERATURES;
        let end = search.spent() + effort;
        while search.spent() < end {
            let cooled = (COOLINGS * search.ledger.meter.used()).fract();
            let temperature = self.mean_time * hot * libm::pow(cold / hot, cooled);
            self.sort_order();
            for _ in 0..STEPS_PER_LEVEL {
                let priced = self.step(&thresholds, temperature, &mut search.random);
                search.ledger.spend(priced.max(1))?;
                if self.makespan < self.record {
                    self.record = self.makespan;
                    search
                        .problem
                        .solution(&self.sequence())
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
                    shop.values(&[Objective::Makespan], &search.sequence()).unwrap(),
                    [search.makespan]
                );
                if random.chance(0.2) {
                    search.sort_order();
                }
            }
        }
    }
}
