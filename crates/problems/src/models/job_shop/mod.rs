//! The flexible job shop.
//!
//! To price a move, the schedule is rebuilt from the last checkpoint before it, and only until a
//! later checkpoint shows that nothing differs any more.

mod batch_moves;
mod decoding;
mod gaps;
mod long_moves;
mod previous;
mod real;
mod solution;

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

pub use self::gaps::GapCloser;
use self::previous::NewWork;
use self::real::RealTimes;
pub use self::solution::{JobShopMove, JobShopSolution};
use self::solution::{Kind, Step};
use crate::models::scorer::{Scorer, Usage};
use crate::{Choice, Instance, Objective, Problem, Random, Scale, Visitor, limits, mark_violation};

/// The model of the flexible job shop. Its neighbourhoods are N1, in which an operation overtakes
/// the one before it on its machine or its resources, and N2, in which it changes machine or mode.
#[derive(Clone)]
pub struct JobShop {
    scorer: Scorer,
    rule_orders: Vec<Vec<u32>>,
    /// By job: its first operation. By operation: its job, and a step for each of its modes.
    first_operation: Vec<u32>,
    job_of: Arc<[u32]>,
    choices: Arc<[Vec<Step>]>,
    /// The jobs of the steps that every solution begins with. No move touches those.
    frozen: Arc<[u32]>,
    /// The starting solutions that keep the previous plan.
    previous_plans: Arc<[JobShopSolution]>,
    has_modes: bool,
    is_constrained: bool,
    flexible_operations: usize,
    /// When each job is free, and then each machine.
    free: Vec<i64>,
    /// `free` before every `interval` steps of the focused solution, and at its end.
    checkpoints: Vec<i64>,
    interval: usize,
    loads: Vec<i64>,
    focused_loads: Vec<i64>,
    window: Vec<Step>,
    /// In a shop with features, it does the timing in place of `free` and the checkpoints.
    real: Option<Box<RealTimes>>,
}

/// Places steps in a shop without features, where an operation starts as soon as its job and its
/// machine are free.
#[inline(always)]
fn place_steps(free: &mut [i64], jobs: usize, steps: &[Step]) {
    for step in steps {
        let job = step.job as usize;
        let machine = jobs + step.machine as usize;
        let end = free[job].max(free[machine]) + step.time;
        (free[job], free[machine]) = (end, end);
    }
}

fn sum_loads(loads: &mut [i64], steps: &[Step]) {
    if !loads.is_empty() {
        loads.fill(0);
        steps.iter().for_each(|step| loads[step.machine as usize] += step.time);
    }
}

/// A step for each choice of an operation. They come in the order of their machines.
fn steps_of(job: u32, operation: u32, choices: &[Choice]) -> Vec<Step> {
    let on_machines = choices.chunk_by(|a, b| a.machine == b.machine);
    let modes = on_machines.flat_map(|choices| choices.iter().enumerate());
    let step = |(choice, (mode, &Choice { machine, time }))| Step {
        job,
        operation,
        machine: machine as u32,
        choice: choice as u16,
        mode: mode as u16,
        time,
    };
    modes.enumerate().map(step).collect()
}

impl JobShop {
    pub(crate) fn new(
        instance: &Instance,
        objectives: &[Objective],
        operations: &[Vec<Vec<Choice>>],
    ) -> Self {
        let mut first_operation = Vec::new();
        let mut job_of = Vec::new();
        for (job, route) in operations.iter().enumerate() {
            first_operation.push(job_of.len() as u32);
            job_of.resize(job_of.len() + route.len(), job as u32);
        }
        let numbered = operations.iter().flatten().zip(&job_of).zip(0..);
        let choices: Vec<_> =
            numbered.map(|((choices, &job), number)| steps_of(job, number, choices)).collect();
        let machines = instance.machines().len();
        let measured_loads =
            if objectives.iter().any(|objective| objective.is_workload()) { machines } else { 0 };
        let scorer = Scorer::new(instance, objectives);
        let features = instance.features();
        let real =
            (!features.is_empty()).then(|| Box::new(RealTimes::new(instance, &scorer.rates)));
        let mut model = Self {
            has_modes: real.as_ref().is_some_and(|real| !real.floor.modes.is_empty()),
            is_constrained: instance.is_constrained(),
            frozen: features.frozen.iter().map(|&job| job as u32).collect(),
            previous_plans: Arc::default(),
            real,
            scorer,
            rule_orders: instance.rule_orders(),
            first_operation,
            job_of: job_of.into(),
            flexible_operations: choices.iter().filter(|choices| choices.len() > 1).count(),
            choices: choices.into(),
            free: vec![0; operations.len() + machines],
            checkpoints: Vec::new(),
            interval: (operations.len() + machines).max(16),
            loads: vec![0; measured_loads],
            focused_loads: vec![0; measured_loads],
            window: Vec::new(),
        };
        if !features.previous.is_empty() {
            let plans =
                [NewWork::Last, NewWork::OnTime].map(|new| model.previous_plan(instance, new));
            model.previous_plans = plans.into_iter().dedup().collect();
        }
        model
    }

    fn operations_of(&self, job: usize) -> usize {
        let end = self.first_operation.get(job + 1).map_or(self.job_of.len(), |&end| end as usize);
        end - self.first_operation[job] as usize
    }

    /// Every move keeps each job's own order, but one may put a job before its parts.
    fn is_feasible(&self, steps: &[Step], change: JobShopMove) -> bool {
        let window = &steps[change.first..=change.last];
        let Some(real) = self.real.as_ref().filter(|real| {
            real.assemblies.is_some() && window.iter().any(|step| real.has_parts(step))
        }) else {
            return true;
        };
        let mut window = SmallVec::<[Step; 64]>::from_slice(window);
        change.apply_to(&mut window);
        real.keeps_assemblies(&window)
    }

    /// The resources that a step holds, numbered after the machines.
    fn resources(&self, step: &Step) -> &[u32] {
        let modes = self.real.as_ref().map(|real| &real.floor.modes);
        modes.map_or(&[], |modes| modes.resources(step.operation as usize, step.choice.into()))
    }

    /// Whether two steps need the same machine or resource.
    #[inline]
    fn are_rivals(&self, a: &Step, b: &Step) -> bool {
        a.machine == b.machine
            || (self.has_modes
                && self.resources(a).iter().any(|held| self.resources(b).contains(held)))
    }

    fn reassignments(&self, steps: &[Step], position: usize) -> impl Iterator<Item = JobShopMove> {
        let step = steps[position];
        let choices = self.choices[step.operation as usize].iter();
        choices.filter(move |other| other.choice != step.choice).map(move |&step| JobShopMove {
            first: position,
            last: position,
            kind: Kind::Shift { is_forward: true, step },
        })
    }

    /// Leaves in `free` the ends of the focused solution with `window` in it.
    #[inline]
    fn time_window(&mut self, steps: &[Step], change: JobShopMove) {
        let jobs = self.job_count();
        let width = self.free.len();
        let checkpoint = |index: usize| &self.checkpoints[index * width..][..width];
        let before = change.first / self.interval;
        self.free.copy_from_slice(checkpoint(before));
        place_steps(&mut self.free, jobs, &steps[before * self.interval..change.first]);
        place_steps(&mut self.free, jobs, &self.window);
        let mut done = change.last + 1;
        while done < steps.len() {
            let next = done / self.interval + 1;
            place_steps(&mut self.free, jobs, &steps[done..steps.len().min(next * self.interval)]);
            done = next * self.interval;
            if self.free == checkpoint(next) {
                self.free.copy_from_slice(checkpoint(steps.len().div_ceil(self.interval)));
                break;
            }
        }
    }

    fn overtake(&self, steps: &[Step], position: usize) -> Option<JobShopMove> {
        let earlier = steps.get(self.frozen.len()..position)?;
        let rival = match self.has_modes {
            true => earlier.iter().rposition(|step| self.are_rivals(&steps[position], step)),
            false => earlier.iter().rposition(|step| step.machine == steps[position].machine),
        };
        JobShopMove::overtake(steps, self.frozen.len() + rival?, position)
            .filter(|&change| self.is_feasible(steps, change))
    }

    fn moves_at(
        &self,
        steps: &[Step],
        position: usize,
        neighbourhood: usize,
    ) -> impl Iterator<Item = JobShopMove> {
        let overtake = (neighbourhood == 0).then(|| self.overtake(steps, position));
        let reassignments = (neighbourhood == 1).then(|| self.reassignments(steps, position));
        overtake.flatten().into_iter().chain(reassignments.into_iter().flatten())
    }

    #[inline]
    fn score(&self, usage: Usage, values: &mut [i64]) {
        if let Some(real) = &self.real {
            self.scorer.score(real.job_ends(), values);
            self.scorer.score_usage(usage, values);
        } else {
            self.scorer.score(self.free[..self.job_count()].iter().copied().enumerate(), values);
        }
        for (value, objective) in values.iter_mut().zip(&self.scorer.objectives) {
            match objective {
                Objective::TotalWorkload => *value = self.loads.iter().sum(),
                Objective::MaxWorkload => *value = self.loads.iter().copied().fold(0, i64::max),
                _ => {}
            }
        }
        mark_violation(values, usage.violation);
    }
}

impl Problem for JobShop {
    type Solution = JobShopSolution;
    type Move = JobShopMove;

    fn objective_count(&self) -> usize {
        self.scorer.objectives.len()
    }

    fn job_count(&self) -> usize {
        self.first_operation.len()
    }

    fn scale(&self, objective: usize) -> Scale {
        self.scorer.scales[objective]
    }

    fn is_constrained(&self) -> bool {
        self.is_constrained
    }

    fn evaluate(&mut self, solution: &JobShopSolution, values: &mut [i64]) {
        let usage = self.real.as_mut().map(|real| real.time(&solution.0));
        if usage.is_none() {
            self.free.fill(0);
            place_steps(&mut self.free, self.first_operation.len(), &solution.0);
        }
        sum_loads(&mut self.loads, &solution.0);
        self.score(usage.unwrap_or_default(), values);
    }

    fn random_solution(&self, random: &mut Random) -> JobShopSolution {
        let mut jobs = self.job_of.to_vec();
        random.shuffle(&mut jobs);
        let mut solution = self.on_free_machines(jobs);
        // Otherwise no random solution would have a slow mode.
        for step in solution.0.iter_mut().filter(|_| self.has_modes) {
            let first = usize::from(step.choice - step.mode);
            let choices = &self.choices[step.operation as usize][first..];
            let count = choices.iter().take_while(|other| other.machine == step.machine).count();
            *step = choices[random.below(count)];
        }
        solution
    }

    fn rule_solutions(&self) -> Vec<JobShopSolution> {
        (0..).map_while(|rule| self.rule_solution(rule)).collect()
    }

    /// The previous plan comes first. A rule takes all first operations in its order, then all second
    /// ones, and so on.
    fn rule_solution(&self, rule: usize) -> Option<JobShopSolution> {
        let Some(rule) = rule.checked_sub(self.previous_plans.len()) else {
            return Some(self.previous_plans[rule].clone());
        };
        let mut unfinished = self.rule_orders.get(rule)?.clone();
        let mut jobs = Vec::with_capacity(self.job_of.len());
        let mut stages = 0;
        while !unfinished.is_empty() {
            jobs.extend_from_slice(&unfinished);
            stages += 1;
            unfinished.retain(|&job| self.operations_of(job as usize) > stages);
        }
        Some(self.on_free_machines(jobs))
    }

    fn neighbourhood_count(&self) -> usize {
        if self.flexible_operations > 0 { 2 } else { 1 }
    }

    fn moves(
        &self,
        solution: &JobShopSolution,
        neighbourhood: usize,
    ) -> impl Iterator<Item = JobShopMove> {
        (0..solution.0.len())
            .flat_map(move |position| self.moves_at(&solution.0, position, neighbourhood))
    }

    /// Finds the moves as it goes, since on a large shop even listing them takes long.
    fn scan(
        &mut self,
        solution: &JobShopSolution,
        neighbourhood: usize,
        visitor: &mut impl Visitor<JobShopMove>,
    ) {
        let mut moves = Vec::new();
        let mut is_focused = false;
        for position in 0..solution.0.len() {
            moves.extend(self.moves_at(&solution.0, position, neighbourhood));
            for change in moves.drain(..) {
                if visitor.reserve(1) == 0 {
                    return;
                }
                if !std::mem::replace(&mut is_focused, true) {
                    self.focus(solution);
                }
                self.price(solution, change, visitor);
            }
        }
    }

    fn random_move(
        &self,
        solution: &JobShopSolution,
        neighbourhood: usize,
        random: &mut Random,
    ) -> Option<JobShopMove> {
        const DRAWS: usize = 32;
        let steps = &solution.0;
        for _ in 0..DRAWS {
            let position = random.below(steps.len());
            let others = self.choices[steps[position].operation as usize].len() - 1;
            let change = match neighbourhood {
                0 => self.overtake(steps, position),
                _ => self.reassignments(steps, position).nth(random.below(others)),
            };
            if change.is_some() {
                return change;
            }
        }
        let moves: Vec<_> = self.moves(solution, neighbourhood).collect();
        moves.get(random.below(moves.len())).copied()
    }

    fn apply(solution: &mut JobShopSolution, change: JobShopMove) {
        change.apply_to(&mut solution.0[change.first..=change.last]);
    }

    fn focus(&mut self, solution: &JobShopSolution) {
        sum_loads(&mut self.focused_loads, &solution.0);
        if let Some(real) = &mut self.real {
            return real.focus(&solution.0);
        }
        self.free.fill(0);
        self.checkpoints.clone_from(&self.free);
        for steps in solution.0.chunks(self.interval) {
            place_steps(&mut self.free, self.first_operation.len(), steps);
            self.checkpoints.extend_from_slice(&self.free);
        }
    }

    fn price(
        &mut self,
        solution: &JobShopSolution,
        change: JobShopMove,
        visitor: &mut impl Visitor<JobShopMove>,
    ) {
        audit!(self.scorer, visitor, |change| {
            let mut neighbour = solution.clone();
            Self::apply(&mut neighbour, change);
            crate::Sequence::from(neighbour)
        });
        let steps = &solution.0;
        steps[change.first..=change.last].clone_into(&mut self.window);
        change.apply_to(&mut self.window);

        let usage = self.real.as_mut().map(|real| real.retime(steps, change.first, &self.window));
        if usage.is_none() {
            self.time_window(steps, change);
        }

        self.loads.copy_from_slice(&self.focused_loads);
        if let Some((position, step)) = change.reassignment().filter(|_| !self.loads.is_empty()) {
            self.loads[steps[position].machine as usize] -= steps[position].time;
            self.loads[step.machine as usize] += step.time;
        }
        let values = &mut [0; limits::OBJECTIVES][..self.objective_count()];
        self.score(usage.unwrap_or_default(), values);
        visitor.visit(change, values);
    }

    fn rearrange(&self, solution: &mut JobShopSolution, edit: impl FnOnce(&mut [u32])) {
        let mut genes: Vec<u32> = solution.0.iter().map(|step| step.operation).collect();
        edit(&mut genes);
        self.decode(&genes, &Self::by_operation(solution), solution);
    }

    /// Each operation's mode comes from either parent at random, and goes to the other child
    /// from the other parent.
    fn recombine(
        &self,
        parents: [&JobShopSolution; 2],
        children: &mut [JobShopSolution; 2],
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        let [a, b] =
            parents.map(|parent| parent.0.iter().map(|step| step.operation).collect::<Vec<_>>());
        let mut first = a.clone();
        let mut second = b.clone();
        cross([&a, &b], [&mut first, &mut second], random);
        let [mut first_steps, mut second_steps] = parents.map(Self::by_operation);
        for (x, y) in first_steps.iter_mut().zip(&mut second_steps) {
            if x.choice != y.choice && random.bits() & 1 == 0 {
                std::mem::swap(x, y);
            }
        }
        self.decode(&first, &first_steps, &mut children[0]);
        self.decode(&second, &second_steps, &mut children[1]);
    }

    /// Positions that hold different jobs, plus operations in different modes.
    fn distance(&self, a: &JobShopSolution, b: &JobShopSolution) -> usize {
        let others = Self::by_operation(b);
        let differences = |(x, y): (&Step, &Step)| {
            usize::from(x.job != y.job)
                + usize::from(x.choice != others[x.operation as usize].choice)
        };
        a.0.iter().zip(&b.0).map(differences).sum()
    }
}
