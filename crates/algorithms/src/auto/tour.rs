//! Iterated local search for the no-wait makespan, which is the length of an asymmetric travelling
//! salesman tour through the jobs and one dummy job (Wismer 1972). The jobs are the tour's *stops*.
//!
//! Moves exchange adjacent segments (or-opt), and are found with neighbour lists and don't-look
//! bits. Pricing a move takes O(1), and making it O(n).

use std::ops::RangeInclusive;

use paretolab_problems::{Random, Timeline};

use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::metropolis;

/// Numbers of jobs for which this search is used. Its distance matrix takes O(n²) memory.
pub(super) const JOBS: RangeInclusive<usize> = 4..=600;
/// Length of a neighbour list. A longer list misses fewer moves and takes longer to scan.
const NEIGHBOURS: usize = 12;
/// Bids per job after which the auction stops. Approximate prices are good enough.
const BIDS_PER_JOB: usize = 40;
/// Number of random exchanges in a perturbation.
const KICKS: usize = 2;
/// Lowest temperature, as a multiple of the mean difference between the distances to a stop's
/// nearest and second-nearest neighbours.
const TEMPERATURE: f64 = 0.2;
/// Each round multiplies its temperature by this to the power U.
const TEMPERATURE_SPREAD: f64 = 8.0;
/// Added to the mean difference, so that the temperature is positive even if all times are equal.
const LEAST_LOSS: f64 = 0.3;

pub(super) struct Tour {
    /// The distance matrix, with each stop's price added to its column. That adds the same amount
    /// to every tour.
    lengths: Vec<Vec<i64>>,
    near: Vec<Vec<usize>>,
    stops: Vec<usize>,
    place_of: Vec<usize>,
    /// Stops whose successor has changed.
    unsettled: Vec<usize>,
}

/// Computes dual prices of the assignment relaxation by an auction (Bertsekas 1979). With them, a
/// stop that is the nearest successor of many others no longer fills all their neighbour lists.
fn auction_prices(lengths: &[Vec<i64>]) -> Vec<i64> {
    let stops = lengths.len();
    let mut owner = vec![None; stops];
    let mut prices = vec![0; stops];
    let mut bidders: Vec<usize> = (0..stops).collect();
    for _ in 0..BIDS_PER_JOB * (stops - 1) {
        let Some(from) = bidders.pop() else { break };
        let offers =
            (0..stops).filter(|&to| to != from).map(|to| (lengths[from][to] + prices[to], to));
        let keep_two = |[best, second]: [(i64, usize); 2], offer| {
            if offer < best { [offer, best] } else { [best, second.min(offer)] }
        };
        let [(least, wanted), (next_least, _)] = offers.fold([(i64::MAX, 0); 2], keep_two);
        prices[wanted] += next_least - least + 1;
        bidders.extend(owner[wanted].replace(from));
    }
    prices
}

impl Tour {
    pub(super) fn new(model: &Timeline, jobs: usize) -> Self {
        let step = |from: usize, to: usize| {
            if to == jobs { 0 } else { model.step((from < jobs).then_some(from), to) }
        };
        let mut lengths: Vec<Vec<i64>> =
            (0..=jobs).map(|from| (0..=jobs).map(|to| step(from, to)).collect()).collect();
        let prices = auction_prices(&lengths);
        let reduce = |(from, row): (usize, &mut Vec<i64>)| {
            row.iter_mut().zip(&prices).for_each(|(length, price)| *length += price);
            let mut others: Vec<usize> = (0..=jobs).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| row[to]);
            others.truncate(NEIGHBOURS);
            others
        };
        let near = lengths.iter_mut().enumerate().map(reduce).collect();
        Self {
            lengths,
            near,
            stops: Vec::new(),
            place_of: vec![0; jobs + 1],
            unsettled: Vec::new(),
        }
    }

    fn beside(&self, stop: usize, offset: usize) -> usize {
        let place = self.place_of[stop] + offset;
        self.stops[if place < self.stops.len() { place } else { place - self.stops.len() }]
    }

    /// Swaps the two segments between three cuts, each just before a stop. Returns the added length.
    fn exchange(&mut self, stops: [usize; 3]) -> i64 {
        let before = stops.map(|stop| self.beside(stop, self.stops.len() - 1));
        let total = |tour: &Self| {
            before.iter().map(|&stop| tour.lengths[stop][tour.beside(stop, 1)]).sum::<i64>()
        };
        let old = total(self);
        let mut cuts = stops.map(|stop| self.place_of[stop]);
        cuts.sort_unstable();
        self.stops[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        (cuts[0]..cuts[2]).for_each(|place| self.place_of[self.stops[place]] = place);
        self.unsettled.extend(before);
        total(self) - old
    }

    /// An exchange that shortens the tour and gives `a` another successor.
    fn improvement(&self, a: usize, priced: &mut usize) -> Option<[usize; 3]> {
        let count = self.stops.len();
        let next = self.beside(a, 1);
        let lengths = &self.lengths;
        let ahead = |stop: usize| {
            self.place_of[stop] + if self.place_of[stop] < self.place_of[next] { count } else { 0 }
        };
        for &b in self.near[a].iter().take_while(|&&b| lengths[a][b] < lengths[a][next]) {
            let before_b = self.beside(b, count - 1);
            let gain = lengths[a][next] - lengths[a][b] + lengths[before_b][b];
            for &c in self.near[before_b]
                .iter()
                .take_while(|&&c| lengths[before_b][c] < gain)
                .filter(|&&c| ahead(c) > ahead(b))
            {
                let before_c = self.beside(c, count - 1);
                *priced += 1;
                if gain - lengths[before_b][c] + lengths[before_c][c] > lengths[before_c][next] {
                    return Some([next, b, c]);
                }
            }
        }
        None
    }

    fn restore(&mut self, stops: &[usize]) {
        stops.clone_into(&mut self.stops);
        stops.iter().enumerate().for_each(|(place, &stop)| self.place_of[stop] = place);
    }

    /// Returns the added length.
    fn perturb(&mut self, random: &mut Random) -> i64 {
        let mut added = 0;
        for _ in 0..KICKS {
            let a = random.below(self.stops.len());
            let b = self.near[a][random.below(self.near[a].len())];
            let c = random.below(self.stops.len());
            let next = self.beside(a, 1);
            if next != b && b != c && c != next {
                added += self.exchange([next, b, c]);
            }
        }
        added
    }

    /// Returns the added length, which is 0 or less.
    fn descend(&mut self, priced: &mut usize) -> i64 {
        let mut added = 0;
        while let Some(stop) = self.unsettled.pop() {
            added += self.improvement(stop, priced).map_or(0, |stops| self.exchange(stops));
        }
        added
    }

    fn temperature(&self, random: &mut Random) -> f64 {
        let losses =
            self.near.iter().zip(&self.lengths).map(|(near, row)| row[near[1]] - row[near[0]]);
        let mean_loss = losses.sum::<i64>() as f64 / (self.lengths.len() - 1) as f64;
        (mean_loss + LEAST_LOSS) * TEMPERATURE * libm::pow(TEMPERATURE_SPREAD, random.unit())
    }

    /// The job order, which begins after the dummy job.
    fn order(&self) -> Vec<u32> {
        let empty = self.stops.len() - 1;
        (1..=empty).map(|offset| self.beside(empty, offset) as u32).collect()
    }

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<Timeline>,
        start: &[u32],
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let end = search.spent() + effort;
        let temperature = self.temperature(&mut search.random);
        let mut kept: Vec<usize> =
            start.iter().map(|&job| job as usize).chain([start.len()]).collect();
        self.unsettled.clone_from(&kept);
        // Lengths are relative to that of the starting tour.
        let (mut kept_length, mut best_length) = (0, 0);
        while search.spent() < end {
            self.restore(&kept);
            let mut priced = 1;
            let length = kept_length + self.perturb(&mut search.random) + self.descend(&mut priced);
            search.ledger.spend(priced)?;
            if length < best_length {
                best_length = length;
                search.try_evaluate(&self.order())?;
            }
            if length as f64
                <= metropolis::threshold(kept_length as f64, temperature, &mut search.random)
            {
                kept.clone_from(&self.stops);
                kept_length = length;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use paretolab_problems::{Model, Objective, ProblemKind, generate};

    use super::*;

    #[test]
    fn the_added_length_is_the_change_in_the_plain_makespan() {
        for (seed, jobs) in (0..60).zip([4, 7, 20].into_iter().cycle()) {
            let instance = generate::flow_shop(jobs, 4, seed).unwrap();
            let instance = instance.into_kind(ProblemKind::NoWaitFlowShop).unwrap();
            let objectives = [Objective::Makespan];
            let Ok(Model::Timeline(model)) = Model::new(&instance, &objectives) else {
                unreachable!()
            };
            let plain =
                |tour: &Tour| instance.values(&objectives, &tour.order().into()).unwrap()[0];
            let mut tour = Tour::new(&model, jobs);
            tour.restore(&Vec::from_iter(0..=jobs));
            let mut random = Random::new(seed);
            let mut length = plain(&tour);
            for _ in 0..10 {
                length += tour.perturb(&mut random);
                assert_eq!(length, plain(&tour));
                length += tour.descend(&mut 0);
                assert_eq!(length, plain(&tour));
            }
        }
    }
}
