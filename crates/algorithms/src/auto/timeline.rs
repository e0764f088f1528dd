//! Block moves: whole batches and their parts on a single machine, and exchanges of segments that
//! join near neighbours in a no-wait flow shop.

use paretolab_problems::{Instance, Move, Random, Shop, Timeline};

use super::annealing::{Proposer, anneal};
use super::tour::{self, Tour};
use super::{Aim, Specialist};
use crate::Search;

const NEAR: usize = 10;

pub(super) struct Blocks<'a> {
    /// Empty in a no-wait flow shop.
    family_of: &'a [usize],
    /// Where each batch of the present order begins, and its end.
    borders: Vec<usize>,
    /// For each job of a no-wait flow shop, those that follow it with the least loss, once asked for.
    near: Vec<Vec<u32>>,
    least_step: Vec<i64>,
    position_of: Vec<usize>,
    /// The index of the makespan and its own search, in a no-wait flow shop.
    tour: Option<(usize, Tour)>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(instance: &'a Instance, model: &Timeline, makespan: Option<usize>) -> Self {
        let jobs = instance.jobs().len();
        let (family_of, least_step) = match instance.shop() {
            Shop::SingleMachine { family_of, .. } => (&family_of[..], Vec::new()),
            // A sample of the jobs before it is enough to tell a long job from a bad fit.
            _ => (
                &[][..],
                (0..jobs)
                    .map(|job| {
                        (0..jobs.min(200))
                            .map(|before| model.step(Some(before), job))
                            .min()
                            .unwrap_or(0)
                    })
                    .collect(),
            ),
        };
        let tour = makespan
            .filter(|_| family_of.is_empty() && (4..=tour::MOST_JOBS).contains(&jobs))
            .map(|index| (index, Tour::new(model, jobs)));
        Self {
            tour,
            family_of,
            borders: Vec::new(),
            near: vec![Vec::new(); least_step.len()],
            least_step,
            position_of: vec![0; jobs],
        }
    }

    fn follower(&mut self, model: &Timeline, job: u32, random: &mut Random) -> usize {
        let near = &mut self.near[job as usize];
        if near.is_empty() {
            let mut others: Vec<u32> =
                (0..self.position_of.len() as u32).filter(|&other| other != job).collect();
            others.sort_by_cached_key(|&next| {
                model.step(Some(job as usize), next as usize) - self.least_step[next as usize]
            });
            near.extend(others.iter().take(NEAR));
        }
        self.position_of[near[random.below(near.len())] as usize]
    }

    fn batch_move(&self, length: usize, random: &mut Random) -> [usize; 3] {
        let batch = random.below(self.borders.len() - 1);
        let (first, after) = (self.borders[batch], self.borders[batch + 1]);
        let inside = first + random.below(after - first);
        let (from, to) = [(first, after), (first, inside + 1), (inside, after)][random.below(3)];
        let target = if random.chance(0.6) {
            self.borders[random.below(self.borders.len())]
        } else {
            random.below(length + 1)
        };
        if target < from { [target, from, to] } else { [from, to, target] }
    }
}

impl Proposer<Timeline> for Blocks<'_> {
    fn moved_to(&mut self, order: &Vec<u32>) {
        if self.family_of.is_empty() {
            return order
                .iter()
                .enumerate()
                .for_each(|(position, &job)| self.position_of[job as usize] = position);
        }
        let family = |position: usize| self.family_of[order[position] as usize];
        self.borders.clear();
        self.borders.extend((0..=order.len()).filter(|&position| {
            position == 0 || position == order.len() || family(position - 1) != family(position)
        }));
    }

    #[inline(always)]
    fn propose(&mut self, model: &Timeline, order: &Vec<u32>, random: &mut Random) -> Option<Move> {
        let length = Some(order.len()).filter(|&length| length > 1)?;
        let (a, b) = random.pair_below(length);
        let [start, middle, end] = match random.below(10) {
            0 => return Some(Move::Swap { first: a, second: b }),
            kind @ 1..4 => {
                let size = if kind == 1 { 2 + random.below(3) } else { 1 };
                if random.bits() & 1 == 0 {
                    [a, a + size, b + 1]
                } else {
                    [a, (b + 1).saturating_sub(size), b + 1]
                }
            }
            _ if !self.family_of.is_empty() => self.batch_move(length, random),
            _ => {
                let cut = 1 + random.below(length);
                let joined = self.follower(model, order[cut - 1], random);
                let third = if joined == 0 || random.chance(0.1) {
                    random.below(length + 1)
                } else {
                    self.follower(model, order[joined - 1], random)
                };
                match () {
                    () if joined < cut => [joined, third, cut],
                    () if third < cut => [third, cut, joined],
                    () => [cut, joined, third],
                }
            }
        };
        (start < middle && middle < end).then_some(Move::Exchange { start, middle, end })
    }
}

impl Specialist<Timeline> for Blocks<'_> {
    fn round(
        &mut self,
        search: &mut Search<Timeline>,
        mut start: Vec<u32>,
        aim: &Aim,
        effort: u64,
    ) {
        if let Some((_, tour)) = self.tour.as_mut().filter(|tour| aim.is_end(Some(tour.0))) {
            tour.shorten(search, &start, effort);
            return;
        }
        if aim.end.is_some() && !self.family_of.is_empty() && search.random.chance(0.3) {
            // Whole families in a random order, which batch moves then sort out.
            let keys: Vec<u64> = (0..=self.family_of.iter().copied().max().unwrap_or(0))
                .map(|_| search.random.bits())
                .collect();
            start.sort_by_key(|&job| keys[self.family_of[job as usize]]);
        }
        anneal(search, start, aim, effort, self);
    }
}
