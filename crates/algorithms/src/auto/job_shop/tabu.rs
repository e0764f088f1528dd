//! Tabu search for the makespan. It keeps its state between rounds. When a walk stalls, its best
//! schedule is offered to an elite set, from which the next walk starts.

use paretolab_problems::{Choice, JobShop, Random, Sequence};

use super::elite::{Kept, SharedElite};
use super::transfers::LoadCosts;
use super::walk::{TABU_EFFORT, Walk, random_work_weight};
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Steps per operation after which a walk that has not improved its own best schedule ends.
const STALL_PER_OPERATION: u64 = 60;
/// The same limit for shops in which operations have a choice of machines.
const FLEXIBLE_STALL_PER_OPERATION: u64 = 40;
/// Probability that a walk draws a random work weight instead of inheriting its parent's.
const NEW_WEIGHT_RATE: f64 = 0.4;

pub(super) struct Tabu<'a> {
    walk: Walk<'a>,
    /// The best schedule of the current walk, which was found at `best_step`.
    best: Kept,
    best_step: u64,
    stall: u64,
    elite: &'a SharedElite,
    /// The least makespan that was offered.
    record: i64,
}

impl<'a> Tabu<'a> {
    pub(super) fn new(
        routes: &'a [Vec<Vec<Choice>>],
        elite: &'a SharedElite,
        random: &mut Random,
    ) -> Self {
        let walk = Walk::new(routes, random);
        let stall =
            if walk.is_flexible { FLEXIBLE_STALL_PER_OPERATION } else { STALL_PER_OPERATION };
        Self {
            stall: stall * walk.choices.len() as u64,
            walk,
            best: Kept::default(),
            best_step: 0,
            elite,
            record: i64::MAX,
        }
    }

    /// `start` is taken only if its makespan beats all that this search has found.
    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        start: &Sequence,
        makespan: i64,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if makespan < self.record {
            self.walk.arcs.load_sequence(start, &self.walk.choices);
            self.record = makespan;
            self.best.makespan = i64::MAX;
        }
        let end = search.spent() + TABU_EFFORT * effort;
        while search.spent() < end {
            let makespan = self.walk.arcs.makespan();
            if makespan < self.best.makespan {
                self.best.copy(&self.walk.arcs, makespan);
                self.best_step = self.walk.step;
            }
            if makespan < self.record {
                self.record = makespan;
                self.walk.offer(search)?;
            }
            let costs = LoadCosts { work: self.walk.work_weight, excess: 0.0, cap: 0 };
            if self.walk.step - self.best_step >= self.stall
                || !self.walk.step(search, makespan, self.best.makespan, costs)?
            {
                self.begin_walk(search);
            }
        }
        Ok(())
    }

    fn begin_walk(&mut self, search: &mut Search<JobShop>) {
        let mut elite = self.elite.lock();
        elite.offer(
            std::mem::take(&mut self.best),
            self.walk.work_weight,
            search.ledger.meter.used(),
        );
        self.best.makespan = i64::MAX;
        self.walk.work_weight = elite.breed(&mut self.walk.arcs, &mut search.random);
        if search.random.chance(NEW_WEIGHT_RATE) {
            self.walk.work_weight = random_work_weight(&mut search.random);
        }
    }
}
