//! The no-wait makespan is the length of a tour through the jobs and one empty job. This is
//! iterated local search on it, with exchanges of neighbouring segments.

use paretolab_problems::Timeline;

use crate::Search;

const NEAR: usize = 12;
/// The table of lengths grows with the square of the jobs.
pub(super) const MOST_JOBS: usize = 600;

pub(super) struct Tour {
    /// Less a constant for each row and column, which changes all tours alike.
    lengths: Vec<Vec<i64>>,
    near: Vec<Vec<usize>>,
    stops: Vec<usize>,
    place_of: Vec<usize>,
    /// Stops whose successor has changed.
    unsettled: Vec<usize>,
}

impl Tour {
    pub(super) fn new(model: &Timeline, jobs: usize) -> Self {
        let step = |from: usize, to: usize| {
            if to == jobs { 0 } else { model.step((from < jobs).then_some(from), to) }
        };
        let mut lengths: Vec<Vec<i64>> =
            (0..=jobs).map(|from| (0..=jobs).map(|to| step(from, to)).collect()).collect();
        // A few rounds of an auction price the stops, so that "near" means cheap for the whole tour.
        let (mut owner, mut prices) = (vec![None; jobs + 1], vec![0; jobs + 1]);
        let mut bidders: Vec<usize> = (0..=jobs).collect();
        for _ in 0..40 * jobs {
            let Some(from) = bidders.pop() else { break };
            let mut two = [(i64::MAX, 0); 2];
            for offer in
                (0..=jobs).filter(|&to| to != from).map(|to| (lengths[from][to] + prices[to], to))
            {
                two = if offer < two[0] { [offer, two[0]] } else { [two[0], two[1].min(offer)] };
            }
            prices[two[0].1] += two[1].0 - two[0].0 + 1;
            bidders.extend(owner[two[0].1].replace(from));
        }
        let reduce = |(from, row): (usize, &mut Vec<i64>)| {
            row.iter_mut().zip(&prices).for_each(|(length, price)| *length += price);
            let mut others: Vec<usize> = (0..=jobs).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| row[to]);
            others.truncate(NEAR);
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
        let (old, mut cuts) = (total(self), stops.map(|stop| self.place_of[stop]));
        cuts.sort_unstable();
        self.stops[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        (cuts[0]..cuts[2]).for_each(|place| self.place_of[self.stops[place]] = place);
        self.unsettled.extend(before);
        total(self) - old
    }

    /// An exchange that shortens the tour and gives `a` another successor.
    fn improvement(&self, a: usize, priced: &mut usize) -> Option<[usize; 3]> {
        let (count, next, lengths) = (self.stops.len(), self.beside(a, 1), &self.lengths);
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

    pub(super) fn shorten(
        &mut self,
        search: &mut Search<Timeline>,
        start: &[u32],
        effort: u64,
    ) -> Option<()> {
        let (jobs, end) = (start.len(), search.ledger.meter.evaluations + effort);
        self.stops = start.iter().map(|&job| job as usize).chain([jobs]).collect();
        self.unsettled.clone_from(&self.stops);
        let (mut kept, mut kept_length, mut best) = (self.stops.clone(), 0, 0);
        let spread = self
            .near
            .iter()
            .zip(&self.lengths)
            .map(|(near, row)| row[near[1]] - row[near[0]])
            .sum::<i64>() as f64
            / jobs as f64;
        let temperature = (spread + 0.3) * 0.2 * libm::pow(8.0, search.random.unit());
        while search.ledger.meter.evaluations < end {
            self.stops.clone_from(&kept);
            self.stops.iter().enumerate().for_each(|(place, &stop)| self.place_of[stop] = place);
            let (mut length, mut priced) = (kept_length, 1);
            for _ in 0..2 {
                let a = search.random.below(jobs + 1);
                let b = self.near[a][search.random.below(self.near[a].len())];
                let (next, c) = (self.beside(a, 1), search.random.below(jobs + 1));
                if next != b && b != c && c != next {
                    length += self.exchange([next, b, c]);
                }
            }
            while let Some(stop) = self.unsettled.pop() {
                length +=
                    self.improvement(stop, &mut priced).map_or(0, |stops| self.exchange(stops));
            }
            (search.ledger.reserve(priced) == priced).then_some(())?;
            if length < best {
                best = length;
                search.evaluate(
                    &(1..=jobs).map(|offset| self.beside(jobs, offset) as u32).collect(),
                )?;
            }
            if (length - kept_length) as f64 <= -temperature * libm::log(search.random.unit()) {
                kept.clone_from(&self.stops);
                kept_length = length;
            }
        }
        Some(())
    }
}
