//! Simulated annealing with block moves, for the single machine and the no-wait flow shop.
//!
//! On a single machine, a batch is a run of jobs of one family. Batches and their parts move
//! together, because moving one job alone would add two setups. In a no-wait shop, two adjacent
//! segments are exchanged so that jobs which fit well become neighbours (or-opt with neighbour
//! lists). A lower bound rejects most moves in O(1), and the others are priced in O(n).

use paretolab_problems::{Move, Random, Shop, Timeline};

use super::dynasearch::Dynasearch;
use super::makespan_index;
use super::tour::{self, Tour};
use crate::context::budget::BudgetEnded;
use crate::operators::annealing::{Proposer, anneal};
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Length of a neighbour list. A longer list misses fewer good successors and proposes more bad
/// ones.
const NEIGHBOURS: usize = 10;
/// Number of predecessors sampled to estimate the least delay before a job. That delay is
/// subtracted when successors are ranked, so that a long job is not mistaken for a bad fit.
const SAMPLED_PREDECESSORS: usize = 200;
/// Probability that the third cut of a segment exchange is random instead of from a neighbour list.
const RANDOM_CUT_RATE: f64 = 0.1;
/// Probability that a batch is moved to a border between batches instead of to any position.
const BORDER_TARGET_RATE: f64 = 0.6;
/// Probability that a round for a single objective starts with one batch per family, in random
/// order.
const REGROUPING_RATE: f64 = 0.3;
/// Largest number of jobs in a short block. The smallest is 2.
const LONGEST_SHORT_BLOCK: usize = 4;

#[derive(Clone, Copy)]
enum Kind {
    Swap,
    ShortBlock,
    Insertion,
    /// A move of a batch on a single machine, or a segment exchange from the neighbour lists.
    Guided,
}

/// The kind of each move is drawn uniformly from this list.
const KINDS: [Kind; 10] = {
    use Kind::{Guided, Insertion, ShortBlock, Swap};
    [Swap, ShortBlock, Insertion, Insertion, Guided, Guided, Guided, Guided, Guided, Guided]
};

pub(super) struct BlockAnnealing<'a> {
    guide: Guide<'a>,
    /// The index of the makespan and its own search, in a no-wait flow shop.
    tour: Option<(usize, Tour)>,
    dynasearch: Option<Dynasearch>,
}

enum Guide<'a> {
    Batches(Batches<'a>),
    Neighbours(NeighbourLists),
}

impl<'a> BlockAnnealing<'a> {
    pub(super) fn new(task: &'a Task, model: &Timeline) -> Self {
        if let Shop::SingleMachine { family_of, .. } = task.instance().shop() {
            return Self {
                guide: Guide::Batches(Batches { family_of, borders: Vec::new() }),
                tour: None,
                dynasearch: Dynasearch::new(task),
            };
        }
        let jobs = task.instance().jobs().len();
        let makespan = makespan_index(task).filter(|_| tour::JOBS.contains(&jobs));
        Self {
            guide: Guide::Neighbours(NeighbourLists::new(model, jobs)),
            tour: makespan.map(|index| (index, Tour::new(model, jobs))),
            dynasearch: None,
        }
    }
}

impl Minimiser<Timeline> for BlockAnnealing<'_> {
    /// These moves gain more from each evaluation than those of a plain walk.
    fn takes_short_round(&self, _: usize, _: u64, _: f64) -> bool {
        true
    }

    fn minimise(
        &mut self,
        search: &mut Search<Timeline>,
        mut start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if let Some((_, tour)) =
            self.tour.as_mut().filter(|tour| scalarisation.is_extreme(Some(tour.0)))
        {
            return tour.shorten(search, &start, effort);
        }
        // One pass takes n² / 2 evaluations, so dynasearch waits until n² have been spent.
        if let Some(dynasearch) = self.dynasearch.as_mut().filter(|dynasearch| {
            scalarisation.is_extreme(Some(dynasearch.objective))
                && search.spent() > start.len().pow(2) as u64
        }) {
            return dynasearch.minimise(search, start, effort);
        }
        if let Guide::Batches(batches) = &self.guide
            && scalarisation.extreme.is_some()
            && search.random.chance(REGROUPING_RATE)
        {
            batches.regroup(&mut start, &mut search.random);
        }
        anneal(search, start, scalarisation, effort, &mut self.guide)
    }
}

impl Proposer<Timeline> for Guide<'_> {
    fn moved_to(&mut self, order: &Vec<u32>) {
        match self {
            Self::Batches(batches) => batches.find_borders(order),
            Self::Neighbours(lists) => lists.find_positions(order),
        }
    }

    #[inline(always)]
    fn propose(&mut self, model: &Timeline, order: &Vec<u32>, random: &mut Random) -> Option<Move> {
        let length = Some(order.len()).filter(|&length| length > 1)?;
        let (first, last) = random.pair_below(length);
        let block = |size: usize, random: &mut Random| match random.bits() & 1 == 0 {
            true => [first, first + size, last + 1],
            false => [first, (last + 1).saturating_sub(size), last + 1],
        };
        let [start, middle, end] = match (KINDS[random.below(KINDS.len())], self) {
            (Kind::Swap, _) => return Some(Move::Swap { first, second: last }),
            (Kind::ShortBlock, _) => block(2 + random.below(LONGEST_SHORT_BLOCK - 1), random),
            (Kind::Insertion, _) => block(1, random),
            (Kind::Guided, Self::Batches(batches)) => batches.cuts(length, random),
            (Kind::Guided, Self::Neighbours(lists)) => lists.cuts(model, order, random),
        };
        (start < middle && middle < end).then_some(Move::Exchange { start, middle, end })
    }
}

struct Batches<'a> {
    family_of: &'a [usize],
    /// Where each batch of the present order begins, and its end.
    borders: Vec<usize>,
}

impl Batches<'_> {
    fn find_borders(&mut self, order: &[u32]) {
        let family = |position: usize| self.family_of[order[position] as usize];
        let is_border = |&position: &usize| {
            position == 0 || position == order.len() || family(position - 1) != family(position)
        };
        self.borders.clear();
        self.borders.extend((0..=order.len()).filter(is_border));
    }

    /// Returns the cuts of an exchange that moves a batch, its first jobs or its last jobs.
    fn cuts(&self, length: usize, random: &mut Random) -> [usize; 3] {
        let batch = random.below(self.borders.len() - 1);
        let first = self.borders[batch];
        let after = self.borders[batch + 1];
        let inside = first + random.below(after - first);
        let (from, to) = [(first, after), (first, inside + 1), (inside, after)][random.below(3)];
        let target = match random.chance(BORDER_TARGET_RATE) {
            true => self.borders[random.below(self.borders.len())],
            false => random.below(length + 1),
        };
        if target < from { [target, from, to] } else { [from, to, target] }
    }

    fn regroup(&self, order: &mut [u32], random: &mut Random) {
        let last_family = self.family_of.iter().copied().max().unwrap_or(0);
        let keys: Vec<u64> = (0..=last_family).map(|_| random.bits()).collect();
        order.sort_by_key(|&job| keys[self.family_of[job as usize]]);
    }
}

struct NeighbourLists {
    /// For each job, the successors that add the least delay. A list is filled on first use.
    followers: Vec<Vec<u32>>,
    least_step: Vec<i64>,
    position_of: Vec<usize>,
}

impl NeighbourLists {
    fn new(model: &Timeline, jobs: usize) -> Self {
        let least_step = |job: usize| {
            (0..jobs.min(SAMPLED_PREDECESSORS))
                .map(|before| model.step(Some(before), job))
                .min()
                .unwrap_or(0)
        };
        Self {
            followers: vec![Vec::new(); jobs],
            least_step: (0..jobs).map(least_step).collect(),
            position_of: vec![0; jobs],
        }
    }

    fn find_positions(&mut self, order: &[u32]) {
        for (position, &job) in order.iter().enumerate() {
            self.position_of[job as usize] = position;
        }
    }

    /// The position of a job that would follow this one well.
    fn follower(&mut self, model: &Timeline, job: u32, random: &mut Random) -> usize {
        let followers = &mut self.followers[job as usize];
        if followers.is_empty() {
            let loss = |&next: &u32| {
                model.step(Some(job as usize), next as usize) - self.least_step[next as usize]
            };
            let mut others: Vec<u32> =
                (0..self.position_of.len() as u32).filter(|&other| other != job).collect();
            others.sort_by_cached_key(loss);
            followers.extend(others.iter().take(NEIGHBOURS));
        }
        self.position_of[followers[random.below(followers.len())] as usize]
    }

    #[inline]
    fn cuts(&mut self, model: &Timeline, order: &[u32], random: &mut Random) -> [usize; 3] {
        let cut = 1 + random.below(order.len());
        let joined = self.follower(model, order[cut - 1], random);
        let third = match joined == 0 || random.chance(RANDOM_CUT_RATE) {
            true => random.below(order.len() + 1),
            false => self.follower(model, order[joined - 1], random),
        };
        if joined < cut {
            [joined, third, cut]
        } else if third < cut {
            [third, cut, joined]
        } else {
            [cut, joined, third]
        }
    }
}
