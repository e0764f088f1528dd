//! `auto` for a user's problem, of which only the evaluation function is known.
//!
//! Each round is a run of simulated annealing with linear cooling. No kind of move suits all
//! problems, so each kind is drawn in proportion to its recent rate of improvement.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use paretolab_problems::{Problem, Random};

use super::small_budget;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;
use crate::operators::rounds::{Minimiser, rounds};
use crate::operators::scalarisation::Scalarisation;
use crate::{About, Algorithm, Search, Settings};

/// Evaluations per job in the shortest round. It is small because evaluations may be expensive.
const LEAST_EFFORT_PER_JOB: u64 = 12;
/// Highest initial temperature, as a multiple of the mean cost increase of a worsening move.
const HEAT: f64 = 0.1;
/// A round of s × n² moves multiplies its temperature by min(1, √(s / this)), because a short round
/// has no time to recover from a high temperature.
const SWEEPS_AT_FULL_HEAT: f64 = 20.0;
/// Each round multiplies its temperature by this to the power U.
const LEAST_HEAT: f64 = 0.1;
/// Number of worsening moves in the moving average of the cost increase.
const RISE_MEMORY: f64 = 50.0;
/// Number of moves in the moving average of each kind's rate of improvement.
const GAIN_MEMORY: f64 = 300.0;
/// Weight added to every kind of move, as a share of the summed rates, so that none dies out.
const EXPLORATION: f64 = 0.05;
/// How often a move is drawn again if it changes nothing, or leads to a solution that was tried.
const MOST_REDRAWS: usize = 8;
/// Largest number of jobs that a block move takes.
const LONGEST_BLOCK: usize = 4;

/// `auto` for a problem of your own. The shop models have faster forms, which the
/// [`Registry`](crate::Registry) runs.
pub struct Auto;

impl Algorithm for Auto {
    const ABOUT: About =
        About::new("auto", "our own solver: no parameters, and good whenever it is stopped", &[]);

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        let mut annealing = Annealing::new(&search.problem, &REARRANGEMENTS[..FAR_KINDS]);
        match small_budget::of(search) {
            Some(budget) => {
                search.offer_starting_set();
                small_budget::short_rounds(search, &mut annealing, budget, |_| {});
            }
            None => rounds(search, &mut annealing, usize::MAX, |_| {}),
        }
    }
}

/// Moves that are used in addition to the problem's own neighbourhoods.
pub(super) static REARRANGEMENTS: [Rearrangement; 4] =
    [reverse, move_block, insert_nearby, swap_nearby];
/// Number of the first of those, which long rounds use. The others pay off in short rounds.
const FAR_KINDS: usize = 2;

type Rearrangement = fn(&mut [u32], &mut Random);

/// Draws two positions that are n^U apart.
fn near_pair(length: usize, random: &mut Random) -> (usize, usize) {
    let distance = (libm::pow(length as f64, random.unit()) as usize).min(length - 1);
    let first = random.below(length - distance);
    (first, first + distance)
}

fn insert_nearby(order: &mut [u32], random: &mut Random) {
    let (first, last) = near_pair(order.len(), random);
    match random.chance(0.5) {
        true => order[first..=last].rotate_left(1),
        false => order[first..=last].rotate_right(1),
    }
}

fn swap_nearby(order: &mut [u32], random: &mut Random) {
    let (first, last) = near_pair(order.len(), random);
    order.swap(first, last);
}

fn reverse(order: &mut [u32], random: &mut Random) {
    let (start, last) = random.pair_below(order.len());
    order[start..=last].reverse();
}

fn move_block(order: &mut [u32], random: &mut Random) {
    let (start, last) = random.pair_below(order.len());
    let size = (2 + random.below(LONGEST_BLOCK - 1)).min(last - start);
    match random.chance(0.5) {
        true => order[start..=last].rotate_left(size),
        false => order[start..=last].rotate_right(size),
    }
}

pub(super) struct Annealing {
    rearrangements: &'static [Rearrangement],
    /// For each kind of move, the share of its recent tries that lowered the cost.
    gains: Vec<f64>,
    mean_rise: f64,
    /// Whether rounds are long enough that a scan of all neighbours adds little to their time.
    can_scan: bool,
    /// Hashes of the solutions that were tried, if walks avoid them.
    tried: Option<HashSet<u64>>,
}

impl Annealing {
    pub(super) fn new(problem: &impl Problem, rearrangements: &'static [Rearrangement]) -> Self {
        let gains = vec![0.5; problem.neighbourhood_count() + rearrangements.len()];
        Self { rearrangements, gains, mean_rise: 0.0, can_scan: false, tried: None }
    }

    /// Makes the walks avoid the solutions that they have tried. That saves evaluations, and costs
    /// time and memory.
    pub(super) fn without_repeats(self) -> Self {
        Self { tried: Some(HashSet::new()), ..self }
    }

    /// Notes a solution as tried, and returns whether it was so before.
    fn is_repeat(&mut self, solution: &impl Hash) -> bool {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        self.tried.as_mut().is_some_and(|tried| !tried.insert(hasher.hash_one(solution)))
    }

    fn draw_kind(&self, random: &mut Random) -> usize {
        let total: f64 = self.gains.iter().sum();
        let mut left = random.unit() * total * (1.0 + EXPLORATION * self.gains.len() as f64);
        let is_drawn = |gain: &f64| {
            left -= gain + EXPLORATION * total;
            left < 0.0
        };
        self.gains.iter().position(is_drawn).unwrap_or(0)
    }

    /// Makes a random move, and returns its kind.
    fn change<P: Problem>(&self, search: &mut Search<P>, solution: &mut P::Solution) -> usize {
        let (problem, random) = search.problem_and_random();
        let kind = self.draw_kind(random);
        if let Some(edit) = self.rearrangements.get(kind) {
            problem.rearrange(solution, |order| {
                if order.len() > 1 {
                    edit(order, random);
                }
            });
        } else if let Some(change) =
            problem.random_move(solution, kind - self.rearrangements.len(), random)
        {
            P::apply(solution, change);
        }
        kind
    }

    /// Cools linearly from `heat` times the mean cost increase of a worsening move.
    pub(super) fn walk<P: Problem>(
        &mut self,
        search: &mut Search<P>,
        mut solution: P::Solution,
        scalarisation: &Scalarisation,
        effort: u64,
        heat: f64,
    ) -> Result<(), BudgetEnded> {
        let objectives = search.problem.objective_count();
        let mut cost = scalarisation.cost(&search.try_evaluate(&solution)?);
        let mut trials = vec![solution.clone(); search.batch.min(search.most_trials)];
        let mut kinds = vec![0; trials.len()];
        let mut values = vec![0; trials.len() * objectives];
        let redraws = if search.parts.is_some() { MOST_REDRAWS } else { 0 };
        let end = search.spent() + effort;
        while search.spent() < end {
            for (trial, kind) in trials.iter_mut().zip(&mut kinds) {
                trial.clone_from(&solution);
                *kind = self.change(search, trial);
                // There may be no order to rearrange, and equal jobs may change places.
                for _ in 0..redraws {
                    if *trial != solution {
                        break;
                    }
                    self.learn(*kind, 0.0);
                    *kind = self.change(search, trial);
                }
                for _ in 0..MOST_REDRAWS {
                    if !self.is_repeat(trial) {
                        break;
                    }
                    trial.clone_from(&solution);
                    *kind = self.change(search, trial);
                }
            }
            let temperature = heat * self.mean_rise * (end - search.spent()) as f64 / effort as f64;
            let mut least = metropolis::threshold(cost, temperature, &mut search.random);
            let mut taken = None;
            let priced = search.price_all(&trials, &mut values);
            for (index, values) in values.chunks_exact(objectives).take(priced).enumerate() {
                search.ledger.offer(values, || trials[index].clone());
                let new = scalarisation.cost(values);
                let rise = if search.ledger.rules_out(values) { 0.0 } else { new - cost };
                self.learn(kinds[index], rise);
                if new <= least {
                    least = new;
                    taken = Some(index);
                }
            }
            if priced < trials.len() {
                return Err(BudgetEnded);
            }
            if let Some(index) = taken {
                std::mem::swap(&mut solution, &mut trials[index]);
                cost = least;
            }
        }
        Ok(())
    }

    fn learn(&mut self, kind: usize, rise: f64) {
        self.gains[kind] += (f64::from(rise < 0.0) - self.gains[kind]) / GAIN_MEMORY;
        if self.mean_rise == 0.0 {
            self.mean_rise = rise.max(0.0);
        } else if rise > 0.0 {
            // The increase is capped, so that one large penalty does not raise the temperature for
            // long.
            self.mean_rise +=
                (rise.min(RISE_MEMORY * self.mean_rise) - self.mean_rise) / RISE_MEMORY;
        }
    }
}

impl<P: Problem> Minimiser<P> for Annealing {
    fn least_effort(&self, jobs: usize) -> u64 {
        LEAST_EFFORT_PER_JOB * jobs as u64
    }

    fn wants_local_search(&self) -> bool {
        self.can_scan
    }

    fn takes_short_round(&self, _: usize, _: u64, _: f64) -> bool {
        false
    }

    fn minimise(
        &mut self,
        search: &mut Search<P>,
        solution: P::Solution,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let sweeps = effort as f64 / search.problem.job_count().pow(2) as f64;
        self.can_scan = sweeps > 2.0;
        let heat = HEAT
            * (sweeps / SWEEPS_AT_FULL_HEAT).sqrt().min(1.0)
            * libm::pow(LEAST_HEAT, search.random.unit());
        self.walk(search, solution, scalarisation, effort, heat)
    }
}
