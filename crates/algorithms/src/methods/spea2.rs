use itertools::Itertools;
use paretolab_archive::weakly_dominates;
use paretolab_problems::Problem;

use crate::context::budget::BudgetEnded;
use crate::operators::elitist::{self, Deadline, Survival};
use crate::{About, Algorithm, Search, Settings};

/// `spea2`: a genetic algorithm that keeps the best by strength and density.
pub struct Spea2;

impl Algorithm for Spea2 {
    const ABOUT: About = About::new(
        "spea2",
        "genetic algorithm with strength fitness and a truncated archive",
        elitist::PARAMETERS,
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        elitist::evolve(settings, search, StrengthAndDensity::default());
    }
}

#[derive(Default)]
struct StrengthAndDensity {
    fitness: Vec<f64>,
}

/// Individuals with equal values. Populations are full of them, and they share all the work.
struct Group<'a> {
    values: &'a [i64],
    members: &'a [usize],
    /// The summed strength of its dominators.
    raw: usize,
    fitness: f64,
}

impl Survival for StrengthAndDensity {
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        deadline: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded> {
        let row = |index: usize| &pool[index * objectives..][..objectives];
        let order: Vec<usize> =
            (0..pool.len() / objectives).sorted_by_key(|&index| row(index)).collect();
        let mut groups: Vec<Group> = order
            .chunk_by(|&a, &b| row(a) == row(b))
            .map(|members| Group { values: row(members[0]), members, raw: 0, fitness: 0.0 })
            .collect();
        add_strengths(&mut groups, deadline)?;

        // Density only ranks within a raw fitness, so those past the last that can survive need none.
        groups.sort_by_key(|group| group.raw);
        let mut counted = 0;
        let cut = groups.iter().find(|group| {
            counted += group.members.len();
            counted >= size
        });
        let last_raw = cut.map_or(usize::MAX, |group| group.raw);
        groups.retain(|group| group.raw <= last_raw);

        let space = Space::new(pool, objectives);
        let nearest = (2 * size).isqrt().min(order.len() - 1);
        let mut distances = Vec::new();
        for group in &mut groups {
            deadline(order.len())?;
            space.squared_distances(group.members[0], &mut distances);
            // Index 0 is its distance to itself.
            let sigma = f64::from_bits(*distances.select_nth_unstable(nearest).1).sqrt();
            group.fitness = group.raw as f64 + 1.0 / (sigma + 2.0);
        }
        if last_raw == 0 {
            truncate(&mut groups, size, &space, deadline)?;
        }
        groups.sort_by(|a, b| a.fitness.total_cmp(&b.fitness));
        let (survivors, fitness) = groups
            .iter()
            .flat_map(|group| group.members.iter().map(|&member| (member, group.fitness)))
            .take(size)
            .unzip();
        self.fitness = fitness;
        Ok(survivors)
    }

    fn is_better(&self, (a, _): (usize, &[i64]), (b, _): (usize, &[i64])) -> bool {
        self.fitness[a] < self.fitness[b]
    }
}

/// The groups are distinct and in lexicographic order, so each can only dominate later ones.
fn add_strengths(groups: &mut [Group], deadline: Deadline) -> Result<(), BudgetEnded> {
    let mut beaten = Vec::with_capacity(groups.len());
    for index in 0..groups.len() {
        deadline(groups.len())?;
        let (earlier, later) = groups.split_at_mut(index + 1);
        let group = &earlier[index];
        beaten.clear();
        match *group.values {
            [_, second] => {
                beaten.extend(later.iter().map(|other| usize::from(second <= other.values[1])))
            }
            _ => beaten.extend(
                later.iter().map(|other| usize::from(weakly_dominates(group.values, other.values))),
            ),
        }
        let strength: usize =
            later.iter().zip(&beaten).map(|(other, beaten)| beaten * other.members.len()).sum();
        later
            .iter_mut()
            .zip(&beaten)
            .for_each(|(other, beaten)| other.raw += beaten * strength * group.members.len());
    }
    Ok(())
}

/// Removes, again and again, the individual nearest to another; ties go by the next nearest.
fn truncate(
    groups: &mut [Group],
    size: usize,
    space: &Space,
    deadline: Deadline,
) -> Result<(), BudgetEnded> {
    let mut distances = Vec::new();
    let mut neighbours: Vec<Vec<(u64, usize)>> = Vec::new();
    for group in groups.iter() {
        deadline(groups.len() * groups.len().ilog2() as usize)?;
        space.squared_distances(group.members[0], &mut distances);
        let to_others = groups.iter().map(|other| distances[other.members[0]]);
        neighbours.push(to_others.zip(0..).sorted_unstable().collect());
    }
    for _ in size..groups.iter().map(|group| group.members.len()).sum() {
        deadline(8 * groups.len())?;
        let around = |group: usize| {
            neighbours[group].iter().flat_map(|&(distance, other)| {
                std::iter::repeat_n(distance, groups[other].members.len())
            })
        };
        // More copies means more distances of zero, which settles most comparisons at once.
        let most_copies = groups.iter().map(|group| group.members.len()).max();
        let candidates =
            (0..groups.len()).filter(|&group| Some(groups[group].members.len()) == most_copies);
        if let Some(crowded) = candidates.min_by(|&a, &b| around(a).cmp(around(b))) {
            groups[crowded].members = &groups[crowded].members[1..];
        }
    }
    Ok(())
}

/// The pool by objective, each scaled by its range.
struct Space(Vec<Vec<f64>>);

impl Space {
    fn new(pool: &[i64], objectives: usize) -> Self {
        let column = |objective: usize| {
            let values = pool[objective..].iter().step_by(objectives);
            let (least, most) = values.clone().copied().minmax().into_option().unwrap_or_default();
            values
                .map(|value| value.abs_diff(least) as f64 / most.abs_diff(least).max(1) as f64)
                .collect()
        };
        Self((0..objectives).map(column).collect())
    }

    /// As bits, which order like the numbers and compare faster.
    fn squared_distances(&self, from: usize, distances: &mut Vec<u64>) {
        distances.clear();
        distances.resize(self.0[0].len(), 0);
        for column in &self.0 {
            let origin = column[from];
            for (distance, value) in distances.iter_mut().zip(column) {
                *distance =
                    (f64::from_bits(*distance) + (value - origin) * (value - origin)).to_bits();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use paretolab_archive::dominates;
    use paretolab_problems::Random;

    use super::*;

    /// The selection as published, on sorted rows. Gives each survivor's fitness and values.
    fn plain(rows: &[Vec<i64>], size: usize) -> Vec<(f64, Vec<i64>)> {
        let space = Space::new(&rows.concat(), rows[0].len());
        let distances = |from: usize, among: &[usize]| {
            let to = |&other: &usize| {
                space.0.iter().map(|column| (column[from] - column[other]).powi(2)).sum::<f64>()
            };
            among
                .iter()
                .filter(|&&other| other != from)
                .map(to)
                .sorted_by(f64::total_cmp)
                .collect_vec()
        };
        let all = (0..rows.len()).collect_vec();
        let strength = |row: &Vec<i64>| rows.iter().filter(|other| dominates(row, other)).count();
        let fitness = |index: usize| {
            let raw: usize =
                rows.iter().filter(|other| dominates(other, &rows[index])).map(strength).sum();
            raw as f64 + 1.0 / (distances(index, &all)[(2 * size).isqrt() - 1].sqrt() + 2.0)
        };
        let mut kept = all.iter().copied().filter(|&index| fitness(index) < 1.0).collect_vec();
        if kept.len() < size {
            kept = all.clone();
        } else {
            while kept.len() > size {
                let crowded = kept.iter().position_min_by(|&&a, &&b| {
                    distances(a, &kept).partial_cmp(&distances(b, &kept)).unwrap()
                });
                kept.remove(crowded.unwrap());
            }
        }
        kept.into_iter()
            .map(|index| (fitness(index), rows[index].clone()))
            .sorted_by(|a, b| a.0.total_cmp(&b.0))
            .take(size)
            .collect()
    }

    #[test]
    fn grouped_selection_agrees_with_the_published_one() {
        let random = &mut Random::new(1);
        for case in 0..300 {
            let objectives = 2 + case % 2;
            let size = 2 + random.below(9);
            let noise = 1 + random.below(6);
            let mut row = || {
                let along = random.below(12);
                (0..objectives)
                    .map(|objective| {
                        (if objective == 0 { along } else { 12 - along } + random.below(noise))
                            as i64
                    })
                    .collect_vec()
            };
            let rows = (0..2 * size).map(|_| row()).sorted().collect_vec();
            let mut survival = StrengthAndDensity::default();
            let survivors =
                survival.select(&rows.concat(), objectives, size, &mut |_| Ok(())).unwrap();
            let found = survival
                .fitness
                .into_iter()
                .zip(survivors.into_iter().map(|index| rows[index].clone()))
                .collect_vec();
            assert_eq!(found, plain(&rows, size));
        }
    }
}
