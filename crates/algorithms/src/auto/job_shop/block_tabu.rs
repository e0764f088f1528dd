//! The makespan of a job shop with no choice of machines: tabu search on the blocks of a critical path
//! (N7, Zhang and others 2007) with forbidden arcs, and relinking among an elite (Peng, Lü and Cheng 2015).
//!
//! The search goes on from round to round.

use itertools::Itertools;
use paretolab_problems::{Choice, JobShop, Random, Sequence};

use super::arcs::Arcs;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Forbidden arcs are hashed into so many places. Few are forbidden at a time, so they seldom meet.
const ARC_BITS: u32 = 16;
/// An arc is forbidden for at least so many steps more than there are jobs for each machine, and for up to so many more.
const LEAST_TENURE: usize = 3;
const TENURE_SPREAD: usize = 6;
/// A walk ends after so many steps for each operation with no gain.
const STALL_PER_OPERATION: u64 = 100;
/// The elite grows with the walks, so that a short run goes deep and a long one wide.
const WALKS_PER_ELITE: usize = 4;
/// As shares of the makespan: the mean difference in starts below which two schedules count as one, and how far a shake shifts jobs.
const TWIN_DISTANCE: f64 = 0.01;
const SHAKE: f64 = 0.1;
/// Estimates for each evaluation of a round, since they are cheap.
const TABU_EFFORT: u64 = 4;

/// The operation at `from` on the path passes those up to `to`.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

struct Elite {
    makespan: i64,
    /// By operation.
    starts: Vec<i64>,
    order: Vec<u32>,
}

pub(super) struct BlockTabu {
    arcs: Arcs,
    forbidden_until: Vec<u64>,
    tenure: usize,
    step: u64,
    path: Vec<u32>,
    /// The best of the present walk, and its step.
    best: Option<Elite>,
    best_step: u64,
    elites: Vec<Elite>,
    /// The least makespan that was offered.
    record: i64,
    walks: usize,
    stall: u64,
}

#[inline]
fn arc(before: u32, after: u32) -> usize {
    ((before.wrapping_mul(0x9e37_79b9) ^ after).wrapping_mul(0x85eb_ca6b) >> (32 - ARC_BITS))
        as usize
}

impl BlockTabu {
    pub(super) fn new(routes: &[Vec<Vec<Choice>>], machines: usize) -> Self {
        Self {
            arcs: Arcs::new(routes),
            forbidden_until: vec![0; 1 << ARC_BITS],
            tenure: LEAST_TENURE + routes.len() / machines,
            step: 1,
            path: Vec::new(),
            best: None,
            best_step: 0,
            elites: Vec::new(),
            record: i64::MAX,
            walks: 0,
            stall: STALL_PER_OPERATION * routes.iter().map(Vec::len).sum::<usize>() as u64,
        }
    }

    fn draw_critical_path(&mut self, makespan: i64, random: &mut Random) {
        let tails = &self.arcs.lengths[1];
        self.path.clear();
        self.path
            .extend(self.arcs.first_of.iter().filter(|&&first| tails[first as usize] == makespan));
        let mut operation = self.path[random.below(self.path.len())];
        self.path.clear();
        while operation != self.arcs.none() {
            self.path.push(operation);
            let node = &self.arcs.nodes[operation as usize];
            let lead = tails[node.in_job[1] as usize] - tails[node.on_machine[1] as usize];
            operation = if lead > 0 || (lead == 0 && random.bits() & 1 == 0) {
                node.in_job[1]
            } else {
                node.on_machine[1]
            };
        }
    }

    /// The longest path through the rearranged operations (Balas and Vazacopoulos 1998), or some length past `limit`.
    #[inline]
    fn estimate(&self, Move { from, to }: Move, limit: i64) -> i64 {
        let (nodes, [ends, tails]) = (&self.arcs.nodes, &self.arcs.lengths);
        let (first, last) = (from.min(to), from.max(to));
        let mut end = ends[nodes[self.path[first] as usize].on_machine[0] as usize];
        let mut longest = 0;
        let mut append = |&operation: &u32| {
            let node = &nodes[operation as usize];
            end = end.max(ends[node.in_job[0] as usize]) + node.time;
            longest = longest.max(end + tails[node.in_job[1] as usize]);
            longest <= limit
        };
        let _ = match from < to {
            true => self.path[from + 1..=to].iter().all(&mut append) && append(&self.path[from]),
            false => append(&self.path[from]) && self.path[to..from].iter().all(&mut append),
        };
        longest.max(end + tails[nodes[self.path[last] as usize].on_machine[1] as usize])
    }

    /// The arcs that a move makes, each from the earlier operation to the later.
    fn new_arcs(path: &[u32], Move { from, to }: Move) -> impl Iterator<Item = (u32, u32)> {
        let passed = if from < to { &path[from + 1..=to] } else { &path[to..from] };
        passed
            .iter()
            .map(move |&other| if from < to { (other, path[from]) } else { (path[from], other) })
    }

    /// The best move that is allowed, else any. Also returns how many there are.
    fn choose(&self, aspiration: i64, random: &mut Random) -> (Option<Move>, usize) {
        let (mut best, mut least, mut ties) = (None, i64::MAX, 0);
        let (mut any, mut count) = (None, 0);
        let mut consider = |from: usize, to: usize| {
            if !self.arcs.can_pass(self.path[from], self.path[to], usize::from(from < to)) {
                return;
            }
            let change = Move { from, to };
            let estimate = self.estimate(change, least);
            count += 1;
            if estimate > least {
                return;
            }
            if estimate >= aspiration
                && Self::new_arcs(&self.path, change)
                    .any(|(before, after)| self.forbidden_until[arc(before, after)] > self.step)
            {
                any = if random.below(count) == 0 { Some(change) } else { any };
                return;
            }
            ties = if estimate < least { 1 } else { ties + 1 };
            if ties == 1 || random.below(ties) == 0 {
                (best, least) = (Some(change), estimate);
            }
        };
        let mut first = 0;
        for block in self.path.chunk_by(|&a, &b| self.arcs.nodes[a as usize].on_machine[1] == b) {
            let last = first + block.len() - 1;
            // The path's own two ends gain nothing by a change.
            let is_inner = last + 1 < self.path.len();
            for other in (first..last).filter(|_| is_inner) {
                consider(other, last);
                if other + 1 < last {
                    consider(last, other);
                }
            }
            for other in (first + 1..last + usize::from(!is_inner)).filter(|_| first > 0) {
                consider(other, first);
                if other > first + 1 {
                    consider(first, other);
                }
            }
            first = last + 1;
        }
        (best.or(any), count)
    }

    fn keep_as_best(&mut self, makespan: i64) {
        let best = self.best.get_or_insert_with(|| Elite {
            makespan,
            starts: Vec::new(),
            order: Vec::new(),
        });
        best.makespan = makespan;
        best.order.clone_from(&self.arcs.order);
        best.starts.clear();
        best.starts.extend(
            self.arcs.lengths[0].iter().zip(&self.arcs.nodes).map(|(end, node)| end - node.time),
        );
        self.best_step = self.step;
    }

    /// Ends a walk, and begins the next between two of the elite, or away from the best while they are few.
    fn relink(&mut self, random: &mut Random) {
        let Some(found) = self.best.take() else { return };
        self.walks += 1;
        let size = 1 + self.walks / WALKS_PER_ELITE;
        let distance = |a: &Elite, b: &Elite| {
            a.starts.iter().zip(&b.starts).map(|(a, b)| a.abs_diff(*b) as f64).sum::<f64>()
                / a.starts.len() as f64
                / a.makespan as f64
        };
        match self.elites.iter().position(|elite| distance(elite, &found) < TWIN_DISTANCE) {
            Some(twin) if found.makespan <= self.elites[twin].makespan => self.elites[twin] = found,
            Some(_) => {}
            None => self.elites.push(found),
        }
        self.elites.sort_by_key(|elite| elite.makespan);
        self.elites.truncate(size);
        let base = &self.elites[random.below(self.elites.len())];
        let other = &self.elites[random.below(self.elites.len())];
        // A mean of two schedules' starts keeps every precedence that they share, and so does a shift of whole jobs.
        let is_shaken = self.elites.len() < size || std::ptr::eq(base, other);
        let reach = SHAKE * base.makespan as f64;
        let shifts = self
            .arcs
            .first_of
            .iter()
            .map(|_| if is_shaken { reach * random.unit() } else { 0.0 })
            .collect_vec();
        let other = if is_shaken { base } else { other };
        let key = |&operation: &u32| {
            let job = self.arcs.first_of.partition_point(|&first| first <= operation) - 1;
            (
                base.starts[operation as usize].midpoint(other.starts[operation as usize])
                    + shifts[job] as i64,
                operation,
            )
        };
        let order = base.order.iter().copied().sorted_by_cached_key(key).collect_vec();
        self.arcs.load(&order);
    }

    fn offer(&mut self, search: &mut Search<JobShop>) -> Result<(), BudgetEnded> {
        if let Some(best) = self.best.as_ref().filter(|best| best.makespan < self.record) {
            self.record = best.makespan;
            search
                .problem
                .solution(&self.arcs.sequence(&best.order))
                .map(|solution| search.try_evaluate(&solution))
                .transpose()?;
        }
        Ok(())
    }

    /// `start` is taken only if it beats all that this search has found.
    pub(super) fn shorten(
        &mut self,
        search: &mut Search<JobShop>,
        start: &Sequence,
        makespan: i64,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        if makespan < self.record {
            self.arcs.load(&self.arcs.order_of(start));
            self.record = makespan;
            self.best = None;
        }
        let end = search.spent() + TABU_EFFORT * effort;
        while search.spent() < end {
            let makespan = self.arcs.makespan();
            let aspiration = self.best.as_ref().map_or(i64::MAX, |best| best.makespan);
            if makespan < aspiration {
                self.keep_as_best(makespan);
                self.offer(search)?;
            }
            self.draw_critical_path(makespan, &mut search.random);
            let (change, count) = self.choose(aspiration.min(makespan), &mut search.random);
            search.ledger.spend(count.max(1))?;
            search.ledger.meter.work(self.arcs.order.len())?;
            match change.filter(|_| self.step - self.best_step < self.stall) {
                Some(change) => self.make(change, &mut search.random),
                None => self.relink(&mut search.random),
            }
        }
        Ok(())
    }

    fn make(&mut self, change: Move, random: &mut Random) {
        let until = self.step + (self.tenure + random.below(TENURE_SPREAD)) as u64;
        Self::new_arcs(&self.path, change)
            .for_each(|(before, after)| self.forbidden_until[arc(after, before)] = until);
        self.arcs.pass(
            self.path[change.from],
            self.path[change.to],
            usize::from(change.from < change.to),
        );
        self.step += 1;
    }
}
