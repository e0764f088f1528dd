//! Tabu search on the critical operations, for the makespan.

use paretolab_problems::{Choice, JobShop, JobShopSolution, Sequence};

use super::balance::lighter_loads;
use crate::Search;

/// Operations are counted through all jobs. One more, of no time, stands for "none".
pub(super) struct Tabu<'a> {
    choices: Vec<&'a [Choice]>,
    job_of: Vec<u32>,
    first_of: Vec<usize>,
    /// The operations before and after each, in its job and on its machine.
    in_job: Vec<[usize; 2]>,
    on_machine: Vec<[usize; 2]>,
    chosen: Vec<Choice>,
    queues: Vec<Vec<usize>>,
    /// When each operation ends, and the time from its start to the end of all.
    ends: Vec<i64>,
    tails: Vec<i64>,
    order: Vec<usize>,
    waiting: Vec<u8>,
    /// A machine's other operations, with their ends and tails were the moved one gone.
    others: Vec<(usize, i64, i64)>,
}

impl<'a> Tabu<'a> {
    pub(super) fn new(routes: &'a [Vec<Vec<Choice>>]) -> Self {
        let choices: Vec<&[Choice]> = routes.iter().flatten().map(Vec::as_slice).collect();
        let (none, mut job_of, mut first_of, mut in_job) =
            (choices.len(), Vec::new(), Vec::new(), Vec::new());
        for (job, route) in (0..).zip(routes) {
            let (first, last) = (job_of.len(), job_of.len() + route.len() - 1);
            first_of.push(first);
            job_of.resize(last + 1, job);
            in_job.extend((first..=last).map(|own| {
                [if own > first { own - 1 } else { none }, if own < last { own + 1 } else { none }]
            }));
        }
        let machines =
            choices.iter().copied().flatten().map(|choice| choice.machine + 1).max().unwrap_or(0);
        Self {
            choices,
            job_of,
            first_of,
            in_job,
            on_machine: vec![[none; 2]; none],
            chosen: vec![Choice { machine: 0, time: 0 }; none + 1],
            queues: vec![Vec::new(); machines],
            ends: vec![0; none + 1],
            tails: vec![0; none + 1],
            order: Vec::new(),
            waiting: vec![0; none],
            others: Vec::new(),
        }
    }

    fn start_of(&self, operation: usize) -> i64 {
        self.ends[operation] - self.chosen[operation].time
    }

    fn fill_queues(&mut self) {
        self.queues.iter_mut().for_each(Vec::clear);
        self.order
            .iter()
            .for_each(|&operation| self.queues[self.chosen[operation].machine].push(operation));
    }

    /// Works out the ends and tails, and returns the makespan.
    fn schedule(&mut self) -> i64 {
        let none = self.choices.len();
        for queue in &self.queues {
            for (place, &operation) in queue.iter().enumerate() {
                self.on_machine[operation] = [place.wrapping_sub(1), place + 1]
                    .map(|other| queue.get(other).copied().unwrap_or(none));
                self.waiting[operation] =
                    u8::from(place > 0) + u8::from(self.in_job[operation][0] != none);
            }
        }
        self.order.clear();
        self.order.extend(self.first_of.iter().filter(|&&first| self.waiting[first] == 0));
        let mut done = 0;
        while let Some(&operation) = self.order.get(done) {
            let (job, machine) = (self.in_job[operation], self.on_machine[operation]);
            self.ends[operation] =
                self.ends[job[0]].max(self.ends[machine[0]]) + self.chosen[operation].time;
            for next in [job[1], machine[1]].into_iter().filter(|&next| next != none) {
                self.waiting[next] -= 1;
                self.order.extend((self.waiting[next] == 0).then_some(next));
            }
            done += 1;
        }
        debug_assert_eq!(done, none, "a move made a cycle");
        for &operation in self.order.iter().rev() {
            self.tails[operation] = self.tails[self.in_job[operation][1]]
                .max(self.tails[self.on_machine[operation][1]])
                + self.chosen[operation].time;
        }
        self.first_of.iter().map(|&first| self.tails[first]).max().unwrap_or(0)
    }

    /// Calls `each` with every other place on a machine that provably makes no cycle, and the
    /// estimated length of the longest path through the operation there.
    fn places(&mut self, operation: usize, choice: Choice, mut each: impl FnMut(usize, i64)) {
        let (none, [before, after], queue) =
            (self.choices.len(), self.in_job[operation], &self.queues[choice.machine]);
        let present = (choice.machine == self.chosen[operation].machine)
            .then(|| queue.iter().position(|&other| other == operation))
            .flatten();
        self.others.clear();
        self.others.extend(
            queue
                .iter()
                .filter(|&&other| other != operation)
                .map(|&other| (other, self.ends[other], self.tails[other])),
        );
        if let Some(present) = present {
            let mut end = present.checked_sub(1).map_or(0, |place| self.others[place].1);
            let mut tail = self.others.get(present).map_or(0, |other| other.2);
            for other in &mut self.others[present..] {
                end = end.max(self.ends[self.in_job[other.0][0]]) + self.chosen[other.0].time;
                other.1 = end;
            }
            for other in self.others[..present].iter_mut().rev() {
                tail = tail.max(self.tails[self.in_job[other.0][1]]) + self.chosen[other.0].time;
                other.2 = tail;
            }
        }
        for place in 0..=self.others.len() {
            let [(left, end, _), (right, _, tail)] = [place.wrapping_sub(1), place]
                .map(|index| self.others.get(index).copied().unwrap_or((none, 0, 0)));
            if left != none
                && after != none
                && (left == after || self.start_of(left) >= self.ends[after])
            {
                return;
            }
            let may_precede = right != none
                && before != none
                && (right == before || self.ends[right] <= self.start_of(before));
            if !may_precede && Some(place) != present {
                each(place, end.max(self.ends[before]) + choice.time + tail.max(self.tails[after]));
            }
        }
    }

    pub(super) fn descend(
        &mut self,
        search: &mut Search<JobShop>,
        start: JobShopSolution,
        effort: u64,
    ) -> Option<()> {
        let (sequence, mut next, none) =
            (Sequence::from(start), self.first_of.clone(), self.choices.len());
        self.order.clear();
        for (&job, &machine) in sequence.jobs().iter().zip(sequence.machines()) {
            let operation = next[job as usize];
            next[job as usize] += 1;
            self.chosen[operation] = *self.choices[operation]
                .iter()
                .find(|choice| choice.machine == machine as usize)?;
            self.order.push(operation);
        }
        self.fill_queues();
        (!search.ledger.meter.is_over_after(4 * none)).then_some(())?;
        // With lighter loads, only the order is left to search.
        let makespan = self.schedule();
        let lighter = search
            .random
            .chance(0.5)
            .then(|| {
                lighter_loads(
                    search,
                    &self.choices,
                    self.chosen[..none].to_vec(),
                    makespan,
                    2 * effort,
                )
            })
            .flatten();
        if let Some(lighter) = &lighter {
            self.chosen[..none].copy_from_slice(lighter);
            self.fill_queues();
        }
        let (mut free_from, mut best, mut path) = (vec![0; none], i64::MAX, Vec::new());
        let (end, patience) =
            (search.ledger.meter.evaluations + 4 * effort, 1 + search.random.below(4));
        // Where the machines are full, only less work shortens the schedule.
        let thrift = [1, 2, 4, 12][search.random.below(4)];
        for step in 1.. {
            (!search.ledger.meter.is_over_after(4 * none)).then_some(())?;
            let makespan = self.schedule();
            // Equals count too, so that the next round may start elsewhere on a plateau.
            if makespan < best || (makespan == best && search.random.chance(0.05)) {
                best = makespan;
                let (jobs, machines) = self
                    .order
                    .iter()
                    .map(|&operation| {
                        (self.job_of[operation], self.chosen[operation].machine as u32)
                    })
                    .unzip();
                search.evaluate(
                    &search.problem.solution(&Sequence::of_operations(jobs, machines))?,
                )?;
            }
            // One critical path, drawn at random.
            path.clear();
            path.extend(
                self.first_of.iter().copied().filter(|&first| self.tails[first] == makespan),
            );
            let mut operation = path[search.random.below(path.len())];
            path.clear();
            while operation != none {
                path.push(operation);
                let [a, b] = [self.in_job[operation][1], self.on_machine[operation][1]];
                operation = if self.tails[a] > self.tails[b]
                    || (self.tails[a] == self.tails[b] && search.random.chance(0.5))
                {
                    a
                } else {
                    b
                };
            }
            let (mut taken, mut priced) = (None, 0);
            for (index, &operation) in path.iter().enumerate() {
                let own = self.chosen[operation];
                let is_inner = index > 0
                    && [index - 1, index + 1].iter().all(|&other| {
                        path.get(other)
                            .is_some_and(|&other| self.chosen[other].machine == own.machine)
                    });
                for &choice in self.choices[operation]
                    .iter()
                    .filter(|&&choice| lighter.is_none() || choice == own)
                {
                    let queue = self.queues[choice.machine].len();
                    (!search.ledger.meter.is_over_after(4 * queue)).then_some(())?;
                    self.places(operation, choice, |place, estimate| {
                        priced += 1;
                        // Within a block, a move that keeps the path's length gains nothing.
                        let is_idle = is_inner && choice == own && estimate == makespan;
                        let is_tabu = free_from[operation] > step && estimate >= best;
                        let key = (
                            is_tabu || is_idle,
                            4 * estimate + thrift * (choice.time - own.time),
                            search.random.bits(),
                        );
                        if taken.is_none_or(|(least, _, _, _)| key < least) {
                            taken = Some((key, operation, choice, place));
                        }
                    });
                }
            }
            let (_, operation, choice, place) = taken?;
            (search.ledger.reserve(priced) == priced && search.ledger.meter.evaluations < end)
                .then_some(())?;
            self.queues[self.chosen[operation].machine].retain(|&other| other != operation);
            self.queues[choice.machine].insert(place, operation);
            (self.chosen[operation], free_from[operation]) =
                (choice, step + 2 + search.random.below(2 + patience * path.len() / 3));
        }
        Some(())
    }
}
