//! The disjunctive graph of a job shop solution, with its heads and tails.

use paretolab_problems::{Choice, JobShopSolution, Random, Sequence};

/// Operations are counted through all jobs. One more, of no time, stands for "none".
pub(super) struct Graph<'a> {
    pub(super) choices: Vec<&'a [Choice]>,
    job_of: Vec<u32>,
    first_of: Vec<usize>,
    /// The operations before and after each, in its job and on its machine.
    in_job: Vec<[usize; 2]>,
    on_machine: Vec<[usize; 2]>,
    pub(super) chosen: Vec<Choice>,
    pub(super) queues: Vec<Vec<usize>>,
    /// When each operation ends, and the time from its start to the end of all.
    ends: Vec<i64>,
    tails: Vec<i64>,
    order: Vec<usize>,
    waiting: Vec<u8>,
    /// A machine's other operations, with their ends and tails were the moved one gone.
    others: Vec<(usize, i64, i64)>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(routes: &'a [Vec<Vec<Choice>>]) -> Self {
        let choices: Vec<&[Choice]> = routes.iter().flatten().map(Vec::as_slice).collect();
        let none = choices.len();
        let mut job_of = Vec::new();
        let mut first_of = Vec::new();
        let mut in_job = Vec::new();
        for (job, route) in (0..).zip(routes) {
            let first = job_of.len();
            let last = job_of.len() + route.len() - 1;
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
    pub(super) fn schedule(&mut self) -> i64 {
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
            let job = self.in_job[operation];
            let machine = self.on_machine[operation];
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
    pub(super) fn places(
        &mut self,
        operation: usize,
        choice: Choice,
        mut each: impl FnMut(usize, i64),
    ) {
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

    pub(super) fn load(&mut self, solution: JobShopSolution) {
        let sequence = Sequence::from(solution);
        let mut next = self.first_of.clone();
        self.order.clear();
        for (&job, &machine) in sequence.jobs().iter().zip(sequence.machines()) {
            let operation = next[job as usize];
            next[job as usize] += 1;
            let choice =
                self.choices[operation].iter().find(|choice| choice.machine == machine as usize);
            self.chosen[operation] = choice.map_or(self.choices[operation][0], |&choice| choice);
            self.order.push(operation);
        }
        self.fill_queues();
    }

    /// Gives every operation a machine, and keeps their order.
    pub(super) fn assign(&mut self, choices: &[Choice]) {
        self.chosen[..choices.len()].copy_from_slice(choices);
        self.fill_queues();
    }

    pub(super) fn move_to(&mut self, operation: usize, choice: Choice, place: usize) {
        self.queues[self.chosen[operation].machine].retain(|&other| other != operation);
        self.queues[choice.machine].insert(place, operation);
        self.chosen[operation] = choice;
    }

    pub(super) fn sequence(&self) -> Sequence {
        let step =
            |&operation: &usize| (self.job_of[operation], self.chosen[operation].machine as u32);
        let (jobs, machines) = self.order.iter().map(step).unzip();
        Sequence::of_operations(jobs, machines)
    }

    /// Fills `path` with one of the critical paths, drawn at random.
    pub(super) fn critical_path(&self, makespan: i64, random: &mut Random, path: &mut Vec<usize>) {
        path.clear();
        path.extend(self.first_of.iter().copied().filter(|&first| self.tails[first] == makespan));
        let mut operation = path[random.below(path.len())];
        path.clear();
        while operation != self.choices.len() {
            path.push(operation);
            let in_job = self.in_job[operation][1];
            let on_machine = self.on_machine[operation][1];
            let lead = self.tails[in_job] - self.tails[on_machine];
            operation =
                if lead > 0 || (lead == 0 && random.chance(0.5)) { in_job } else { on_machine };
        }
    }
}
