//! Tardiness on a single machine with no setups: iterated dynasearch (Congram, Potts and van de Velde
//! 2002) with swaps and insertions (Grosso, Della Croce and Tadei 2004).
//!
//! One pass finds the best set of moves that do not overlap, by dynamic programming.

use paretolab_problems::{Move, Objective, Shop, Timeline};

use crate::context::budget::BudgetEnded;
use crate::{Search, Task};

/// Largest number of jobs for which this search is used. A pass looks at all pairs of jobs.
const MOST_JOBS: usize = 1000;
/// Number of random swaps in a perturbation.
const KICK: usize = 6;
/// Number of perturbations after which the search returns to its best order.
const KICKS_PER_RETURN: usize = 5;
/// Factor on a round's effort, because pricing a pair of jobs is faster than other evaluations.
const DYNASEARCH_EFFORT: u64 = 4;

#[derive(Clone, Copy)]
struct Job {
    time: i64,
    due: i64,
    weight: i64,
}

impl Job {
    #[inline(always)]
    fn cost(self, end: i64) -> i64 {
        self.weight * (end - self.due).max(0)
    }
}

/// A job at its position.
#[derive(Clone, Copy)]
struct Placed {
    job: Job,
    end: i64,
    cost: i64,
    /// Change in the cost of the later jobs placed so far, if this job were removed.
    relief: i64,
}

pub(super) struct Dynasearch {
    /// Which objective it minimises.
    pub(super) objective: usize,
    jobs: Vec<Job>,
    placed: Vec<Placed>,
    /// For each prefix length, the best change in cost and the last move that achieves it.
    gains: Vec<(i64, Option<Move>)>,
}

impl Dynasearch {
    pub(super) fn new(task: &Task) -> Option<Self> {
        let instance = task.instance();
        let Shop::SingleMachine { processing, .. } = instance.shop() else { return None };
        let objective = task.objectives().iter().position(|objective| {
            matches!(objective, Objective::WeightedTardiness | Objective::TotalTardiness)
        })?;
        let is_weighted = task.objectives()[objective] == Objective::WeightedTardiness;
        let job = |(job, &time): (&paretolab_problems::Job, &i64)| Job {
            time,
            due: job.due.unwrap_or(0),
            weight: job.due.map_or(0, |_| if is_weighted { job.weight } else { 1 }),
        };
        let jobs: Vec<Job> = instance.jobs().iter().zip(processing).map(job).collect();
        ((2..=MOST_JOBS).contains(&jobs.len()) && !instance.has_setups()).then_some(Self {
            objective,
            jobs,
            placed: Vec::new(),
            gains: Vec::new(),
        })
    }

    /// Returns the best change in cost for the prefix that ends with `own`, and the move that
    /// involves `own`, if any.
    #[inline]
    fn best_ending(&mut self, own: Placed) -> (i64, Option<Move>) {
        let last = self.placed.len();
        let mut best = (self.gains[last].0, None);
        // For the jobs from `first` on: their added cost if `own` moves before them, and the total
        // weight of those that are late.
        let (mut delay, mut late_weight) = (0, 0);
        for first in (0..last).rev() {
            let other = &mut self.placed[first];
            other.relief += own.job.cost(own.end - other.job.time) - own.cost;
            let other = *other;
            let before = self.gains[first].0;
            let to_front = own.job.cost(other.end - other.job.time + own.job.time) - own.cost;
            let to_back = other.job.cost(own.end) - other.cost;
            let shift = own.job.time - other.job.time;
            // Tardiness is convex, so this bounds the swap from below.
            if before + to_front + to_back + shift * late_weight < best.0 {
                let between: i64 = self.placed[first + 1..]
                    .iter()
                    .map(|placed| placed.job.cost(placed.end + shift) - placed.cost)
                    .sum();
                if before + to_front + to_back + between < best.0 {
                    best = (
                        before + to_front + to_back + between,
                        Some(Move::Swap { first, second: last }),
                    );
                }
            }
            delay += other.job.cost(other.end + own.job.time) - other.cost;
            late_weight += i64::from(other.cost > 0) * other.job.weight;
            if before + to_front + delay < best.0 {
                best = (before + to_front + delay, Some(Move::insertion(last, first)));
            }
            if before + to_back + other.relief < best.0 {
                best = (before + to_back + other.relief, Some(Move::insertion(first, last)));
            }
        }
        best
    }

    /// Makes the best moves. Returns the new cost, and whether it fell.
    fn pass(&mut self, order: &mut [u32]) -> (i64, bool) {
        self.placed.clear();
        self.gains.clear();
        self.gains.push((0, None));
        let (mut end, mut total) = (0, 0);
        for job in order.iter() {
            let job = self.jobs[*job as usize];
            end += job.time;
            let own = Placed { job, end, cost: job.cost(end), relief: 0 };
            total += own.cost;
            let best = self.best_ending(own);
            self.gains.push(best);
            self.placed.push(own);
        }
        let mut length = order.len();
        while length > 0 {
            let change = self.gains[length].1;
            change.into_iter().for_each(|change| change.apply(order));
            length = change.map_or(length - 1, |change| change.span().start);
        }
        let gain = self.gains[order.len()].0;
        (total + gain, gain < 0)
    }

    pub(super) fn minimise(
        &mut self,
        search: &mut Search<Timeline>,
        mut order: Vec<u32>,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let end = search.spent() + DYNASEARCH_EFFORT * effort;
        let mut best = (i64::MAX, order.clone());
        for kicks in 1.. {
            let cost = loop {
                let (cost, has_fallen) = self.pass(&mut order);
                search.ledger.spend(order.len() * (order.len() - 1) / 2)?;
                if cost < search.least(self.objective) {
                    search.try_evaluate(&order)?;
                }
                if !has_fallen {
                    break cost;
                }
            };
            if cost <= best.0 {
                best = (cost, order.clone());
            }
            if search.spent() >= end && kicks % KICKS_PER_RETURN == 0 {
                break;
            }
            if kicks % KICKS_PER_RETURN == 0 {
                order.clone_from(&best.1);
            }
            for _ in 0..KICK {
                let (first, second) = search.random.pair_below(order.len());
                order.swap(first, second);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::generate::{self, SetupClass};
    use paretolab_problems::{Neighbourhood, Random};

    use super::*;

    #[test]
    fn a_pass_gives_its_plain_cost_and_beats_any_single_move() {
        for seed in 0..60 {
            let instance = generate::single_machine(12, 1, 1.0, SetupClass::Medium, seed).unwrap();
            let plain = |order: &[u32]| {
                instance.values(&[Objective::WeightedTardiness], &order.to_vec().into()).unwrap()[0]
            };
            let mut dynasearch = Dynasearch::new(
                &Task::new(instance.clone(), &[Objective::WeightedTardiness]).unwrap(),
            )
            .unwrap();
            let start = Vec::from_iter(0..12);
            let mut order = start.clone();
            assert_eq!(dynasearch.pass(&mut order).0, plain(&order));
            let mut random = Random::new(seed);
            for neighbourhood in [Neighbourhood::Insertion, Neighbourhood::Swap].repeat(50) {
                let mut neighbour = start.clone();
                neighbourhood.random_move(12, &mut random).unwrap().apply(&mut neighbour);
                assert!(plain(&order) <= plain(&neighbour));
            }
        }
    }
}
