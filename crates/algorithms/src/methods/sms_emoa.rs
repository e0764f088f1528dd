use itertools::Itertools;
use paretolab_archive::{Points, dominates, non_dominated_ranks, weakly_dominates};
use paretolab_indicators::hypervolume;
use paretolab_problems::Problem;
use smallvec::{SmallVec, smallvec};

use crate::context::budget::BudgetEnded;
use crate::operators::breeding::{self, Breeder, tournament};
use crate::operators::directions::extremes;
use crate::operators::elitist::{self, Deadline};
use crate::operators::population::Population;
use crate::{About, Algorithm, Search, Settings};

/// `sms-emoa`: Beume, Naujoks and Emmerich's steady-state selection by hypervolume.
pub struct SmsEmoa;

impl Algorithm for SmsEmoa {
    const ABOUT: About = About::new(
        "sms-emoa",
        "steady-state genetic algorithm that drops the least hypervolume contribution",
        elitist::PARAMETERS,
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        search.offer_starting_set();
        let mut all = Population::start(search, settings.count("population"));
        search.hold_population();
        _ = evolve(settings, search, &mut all);
        search.set_front(all.iter(), true);
    }
}

/// A generation is as many children as there are individuals.
fn evolve<P: Problem>(
    settings: &Settings,
    search: &mut Search<P>,
    all: &mut Population<P::Solution>,
) -> Result<(), BudgetEnded> {
    let mut breeder = Breeder::with_mutation(settings, &search.problem, all.solution(0));
    let mut selection = Selection::new(all.all_values(), all.objectives);
    let mut values = vec![0; all.objectives];
    for _ in breeding::generations(settings) {
        search.set_front(all.iter(), false);
        for _ in 0..all.len() {
            search.ledger.meter.work(search.ledger.meter.operations)?;
            let mut parent = || {
                all.solution(tournament(all.len(), &mut search.random, |a, b| {
                    dominates(all.values(a), all.values(b))
                }))
            };
            let parents = [parent(), parent()];
            let child = breeder.child(search, parents);
            if search.ledger.reserve_full(1) == 0 {
                return Err(BudgetEnded);
            }
            search.problem.evaluate(child, &mut values);
            if !search.ledger.holds_population {
                search.ledger.offer(&values, || child.clone());
            }
            let worst =
                selection.admit(&values, &mut |work| search.ledger.meter.finish_work(work))?;
            if worst < all.len() {
                all.replace(worst, child, &values);
            }
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Pair {
    values: [i64; 2],
    rank: usize,
    index: usize,
}

/// The population's values, with one more row for the child.
struct Selection {
    objectives: usize,
    values: Vec<i64>,
    /// With two objectives: the members in lexicographic order, and working space.
    sorted: Vec<Pair>,
    last_front: Vec<Pair>,
    /// With more: each row's rank, and the last front that was measured.
    ranks: Vec<usize>,
    volumes: Volumes,
}

impl Selection {
    fn new(values: &[i64], objectives: usize) -> Self {
        let ranks = non_dominated_ranks(values, objectives);
        let pairs = values.as_chunks().0.iter().zip(&ranks).zip(0..).filter(|_| objectives == 2);
        let pairs = pairs.map(|((&values, &rank), index)| Pair { values, rank, index });
        Self {
            objectives,
            values: values.to_vec(),
            sorted: pairs.sorted_by_key(|pair| pair.values).collect(),
            last_front: Vec::new(),
            ranks,
            volumes: Volumes::default(),
        }
    }

    /// Returns the index of the one that leaves. The child takes that index, unless it is its own: the population's size.
    fn admit(&mut self, child: &[i64], deadline: Deadline) -> Result<usize, BudgetEnded> {
        match *child {
            [first, second] => Ok(self.admit_pair([first, second])),
            _ => self.admit_row(child, deadline),
        }
    }

    /// O(n), and the extremes of the last front stay, as published.
    fn admit_pair(&mut self, child: [i64; 2]) -> usize {
        let size = self.sorted.len();
        let place = self.sorted.partition_point(|member| member.values < child);
        let beyond = |member: &Pair| usize::from(member.values[1] <= child[1]) * (member.rank + 1);
        let rank = self.sorted[..place].iter().map(beyond).max().unwrap_or(0);
        self.sorted.insert(place, Pair { values: child, rank, index: size });
        self.demote_behind(place);

        let last = self.sorted.iter().map(|member| member.rank).max().unwrap_or(0);
        self.last_front.clear();
        self.last_front.extend(self.sorted.iter().filter(|member| member.rank == last));
        let area = |around: &[Pair]| {
            let [before, own, after] = [around[0].values, around[1].values, around[2].values];
            ((after[0] - own[0]) as f64 * (before[1] - own[1]) as f64).to_bits()
        };
        let least = self.last_front.windows(3).map(area).position_min();
        let worst = self.last_front[least.map_or(0, |window| window + 1)].index;
        let leaving = self.sorted.iter().position(|member| member.index == worst).unwrap_or(place);
        self.sorted[place].index = worst;
        self.sorted.remove(leaving);
        worst
    }

    /// A newcomer pushes those of its rank that it dominates one rank back, and they do the same in turn.
    fn demote_behind(&mut self, place: usize) {
        let first = self.sorted[place].rank;
        // From that rank on, the latest that entered each.
        let mut entered: SmallVec<[[i64; 2]; 16]> = smallvec![self.sorted[place].values];
        for member in &mut self.sorted[place + 1..] {
            let depth = member.rank.wrapping_sub(first);
            if entered
                .get(depth)
                .is_some_and(|other| other[1] <= member.values[1] && *other != member.values)
            {
                member.rank += 1;
                entered.resize(entered.len().max(depth + 2), member.values);
                entered[depth + 1] = member.values;
            }
        }
    }

    fn admit_row(&mut self, child: &[i64], deadline: Deadline) -> Result<usize, BudgetEnded> {
        let width = self.objectives;
        let size = self.ranks.len();
        deadline(self.values.len())?;
        let rows = || self.values.chunks_exact(width).zip(&self.ranks);
        let rank =
            rows().filter(|row| dominates(row.0, child)).map(|row| row.1 + 1).max().unwrap_or(0);
        let demotes = rows().any(|(row, &own)| own == rank && dominates(child, row));
        self.values.extend_from_slice(child);
        self.ranks.push(rank);
        if demotes {
            self.ranks = non_dominated_ranks(&self.values, width);
        }
        let last = self.ranks.iter().max();
        let front = self.ranks.iter().positions(|rank| Some(rank) == last).collect_vec();
        let worst = match front[..] {
            [only] => only,
            _ => {
                let rows =
                    front.iter().map(|index| &self.values[index * width..][..width]).collect_vec();
                front[self.volumes.least_of(&rows, deadline)?]
            }
        };
        // It dominates none, so the other ranks hold.
        self.ranks.swap_remove(worst);
        self.values.copy_within(size * width.., worst * width);
        self.values.truncate(size * width);
        Ok(worst)
    }
}

/// Lower bounds on the contributions to the last front that was measured, so that only the least few are measured again.
#[derive(Default)]
struct Volumes {
    corner: Vec<i64>,
    /// In lexicographic order.
    known: Vec<(Vec<i64>, f64)>,
}

impl Volumes {
    /// The place of the row that adds least, up to a corner one range beyond the worst.
    fn least_of(&mut self, rows: &[&[i64]], deadline: Deadline) -> Result<usize, BudgetEnded> {
        let order = (0..rows.len()).sorted_by_key(|&place| rows[place]).collect_vec();
        if let Some(twins) = order.windows(2).find(|pair| rows[pair[0]] == rows[pair[1]]) {
            return Ok(twins[0]);
        }
        let bounds = extremes(rows.iter().copied(), rows[0].len());
        let corner = bounds.iter().map(|[least, most]| most + (most - least).max(1)).collect_vec();
        let rows = order.iter().map(|&place| rows[place]).collect_vec();
        self.carry_over(&rows, corner);
        let mut is_exact = vec![false; rows.len()];
        loop {
            let least = self.known.iter().position_min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(0);
            if std::mem::replace(&mut is_exact[least], true) {
                return Ok(order[least]);
            }
            deadline(rows.len().saturating_pow(rows[0].len().min(4) as u32 - 1))?;
            self.known[least].1 = contribution(&rows, least, &self.corner);
        }
    }

    /// A row that leaves only adds to the others' volumes. One that joins may take from those next to it.
    fn carry_over(&mut self, rows: &[&[i64]], corner: Vec<i64>) {
        if !weakly_dominates(&self.corner, &corner) {
            self.known.clear();
        }
        self.corner = corner;
        let mut joined = Vec::new();
        let merged = std::mem::take(&mut self.known)
            .into_iter()
            .merge_join_by(rows, |old, row| old.0[..].cmp(row));
        for pair in merged.filter(|pair| pair.has_right()) {
            let (old, row) = pair.left_and_right();
            joined.extend(old.is_none().then_some(self.known.len()));
            self.known.extend(old.or_else(|| row.map(|row| (row.to_vec(), 0.0))));
        }
        for (own, (row, volume)) in
            self.known.iter_mut().enumerate().filter(|known| known.1.1 > 0.0)
        {
            // What the two share is lost only if no earlier member covers it too.
            let takes = |&new: &usize| {
                let covers = |other: &[i64]| {
                    other.iter().zip(&*row).zip(rows[new]).all(|((x, a), b)| x <= a.max(b))
                };
                !rows
                    .iter()
                    .enumerate()
                    .any(|(place, other)| covers(other) && place != own && !joined.contains(&place))
            };
            if joined.iter().any(takes) {
                *volume = 0.0;
            }
        }
    }
}

/// The volume that one row alone dominates.
fn contribution(rows: &[&[i64]], own: usize, corner: &[i64]) -> f64 {
    let beyond = |(value, own): (&i64, &i64)| (value - own).max(0) as f64;
    let corner = corner.iter().zip(rows[own]).map(beyond).collect_vec();
    let mut others = Points::new(corner.len());
    let mut point = corner.clone();
    for (_, row) in rows.iter().enumerate().filter(|row| row.0 != own) {
        point.iter_mut().zip(row.iter().zip(rows[own])).for_each(|(out, pair)| *out = beyond(pair));
        others.push(&point);
    }
    corner.iter().product::<f64>() - hypervolume(&others, &corner)
}

#[cfg(test)]
mod tests {
    use paretolab_indicators::hypervolume_contributions;
    use paretolab_problems::Random;

    use super::*;

    #[test]
    fn the_one_that_leaves_adds_least_to_the_last_front() {
        for (seed, width) in (0..12).zip([2, 3, 4].into_iter().cycle()) {
            let mut random = Random::new(seed);
            // Near a plane, so that fronts are large.
            let mut row = || {
                let mut row = (1..width).map(|_| random.below(40) as i64).collect_vec();
                row.push(200 - row.iter().sum::<i64>() + random.below(4) as i64);
                row
            };
            let mut all = (0..12).map(|_| row()).collect_vec();
            let mut selection = Selection::new(&all.concat(), width);
            for _ in 0..300 {
                all.push(row());
                let worst = selection.admit(&all[12], &mut |_| Ok(())).unwrap();
                let ranks = non_dominated_ranks(&all.concat(), width);
                assert_eq!(ranks.iter().max(), Some(&ranks[worst]));
                let front = ranks.iter().positions(|&rank| rank == ranks[worst]).collect_vec();
                let bounds = extremes(front.iter().map(|&index| &all[index][..]), width);
                let beyond = |[least, most]: [i64; 2]| {
                    if width == 2 { 1e6 } else { (most + (most - least).max(1)) as f64 }
                };
                let points =
                    front.iter().map(|&index| all[index].iter().map(|&x| x as f64).collect_vec());
                let volumes = hypervolume_contributions(
                    &Points::from_rows(width, points),
                    &bounds.into_iter().map(beyond).collect_vec(),
                );
                let own = volumes[front.iter().position(|&index| index == worst).unwrap()];
                assert!(
                    (width == 2 && front.len() == 2) || volumes.iter().all(|&volume| volume >= own)
                );
                all.swap_remove(worst);
            }
        }
    }
}
