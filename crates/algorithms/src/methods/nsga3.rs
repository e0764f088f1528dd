use itertools::Itertools;
use paretolab_archive::non_dominated_ranks;
use paretolab_problems::{Problem, Random};

use crate::context::budget::BudgetEnded;
use crate::operators::directions::{extremes, lattice};
use crate::operators::elitist::{self, Deadline, Survival};
use crate::{About, Algorithm, Search, Settings};

/// What an objective counts in the search for another axis's extreme point, over that axis.
const OFF_AXIS_WEIGHT: f64 = 1e6;

/// `nsga3`: Deb and Jain's NSGA-II with reference directions in place of crowding.
pub struct Nsga3;

impl Algorithm for Nsga3 {
    const ABOUT: About = About::new(
        "nsga3",
        "genetic algorithm with non-dominated sorting and reference directions",
        elitist::PARAMETERS,
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        let niching = Niching::new(
            search.problem.objective_count(),
            settings.count("population"),
            search.random.bits(),
        );
        elitist::evolve(settings, search, niching);
    }
}

struct Niching {
    /// By objective and direction. Each direction has length 1.
    directions: Vec<Vec<f64>>,
    /// The best values ever seen, and for each axis the point nearest to it.
    ideal: Vec<i64>,
    corners: Vec<Vec<i64>>,
    random: Random,
}

impl Niching {
    fn new(objectives: usize, size: usize, seed: u64) -> Self {
        let weights = lattice(objectives, size);
        let length =
            |weights: &[f64]| weights.iter().map(|weight| weight * weight).sum::<f64>().sqrt();
        let axis =
            |axis: usize| weights.iter().map(|weights| weights[axis] / length(weights)).collect();
        Self {
            directions: (0..objectives).map(axis).collect(),
            ideal: vec![i64::MAX; objectives],
            corners: Vec::new(),
            random: Random::new(seed),
        }
    }

    /// Each objective's range: up to the hyperplane through the extreme points, or to the worst of `rows` if there is none.
    fn ranges(&mut self, rows: &[&[i64]]) -> Vec<f64> {
        let objectives = self.ideal.len();
        let bounds = extremes(rows.iter().copied(), objectives);
        self.ideal
            .iter_mut()
            .zip(&bounds)
            .for_each(|(ideal, bounds)| *ideal = bounds[0].min(*ideal));
        let widest = bounds
            .iter()
            .zip(&self.ideal)
            .map(|(bounds, ideal)| (bounds[1] - ideal).max(1) as f64)
            .collect_vec();
        let scaled =
            |row: &[i64], axis: usize| (row[axis] - self.ideal[axis]) as f64 / widest[axis];
        let corner = |own: usize| {
            let weighted = |row: &[i64], axis| {
                scaled(row, axis) * if axis == own { 1.0 } else { OFF_AXIS_WEIGHT }
            };
            let achievement = |row: &&[i64]| {
                (0..objectives).map(|axis| weighted(row, axis)).fold(0.0, f64::max).to_bits()
            };
            let known = self.corners.iter().map(Vec::as_slice);
            known.chain(rows.iter().copied()).min_by_key(achievement).unwrap_or_default().to_vec()
        };
        let corners = (0..objectives).map(corner).collect_vec();
        let matrix = corners
            .iter()
            .map(|row| (0..objectives).map(|axis| scaled(row, axis)).collect())
            .collect();
        self.corners = corners;
        match intercepts(matrix) {
            Some(shares) => {
                widest.iter().zip(shares).map(|(widest, share)| widest * share.min(1.0)).collect()
            }
            None => widest,
        }
    }

    /// The nearest direction to a row, and the square of its distance. `lengths` is working space.
    fn niche_of(&self, row: &[i64], ranges: &[f64], lengths: &mut Vec<f64>) -> (usize, f64) {
        lengths.clear();
        lengths.resize(self.directions[0].len(), 0.0);
        let mut square = 0.0;
        for (axis, directions) in self.directions.iter().enumerate() {
            let value = (row[axis] - self.ideal[axis]) as f64 / ranges[axis];
            square += value * value;
            lengths.iter_mut().zip(directions).for_each(|(length, part)| *length += value * part);
        }
        // The longest projection leaves the shortest distance.
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        (
            lengths.iter().position(|&length| length == longest).unwrap_or(0),
            square - longest * longest,
        )
    }

    /// Takes `count` of `waiting`, which is by niche, always from a niche with the fewest members.
    fn fill(
        &mut self,
        mut waiting: Vec<Vec<(usize, f64)>>,
        members: &[usize],
        count: usize,
    ) -> Vec<usize> {
        let mut taken = Vec::new();
        let mut open = (0..waiting.len()).collect_vec();
        for level in 0.. {
            open.retain(|&niche| !waiting[niche].is_empty());
            self.random.shuffle(&mut open);
            for &niche in open.iter().filter(|&&niche| members[niche] <= level) {
                if taken.len() == count {
                    break;
                }
                let own = &mut waiting[niche];
                let place = match level {
                    0 => own.iter().position_min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(0),
                    _ => self.random.below(own.len()),
                };
                taken.push(own.swap_remove(place).0);
            }
            if taken.len() == count {
                break;
            }
        }
        taken
    }
}

/// Where the hyperplane through some points meets the axes, if it meets each above 0.
fn intercepts(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    const TINY: f64 = 1e-9;
    let size = rows.len();
    rows.iter_mut().for_each(|row| row.push(1.0));
    for column in 0..size {
        let pivot = (column..size)
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, pivot);
        let pivot = Some(rows[column].clone()).filter(|pivot| pivot[column].abs() > TINY)?;
        for (_, row) in rows.iter_mut().enumerate().filter(|row| row.0 != column) {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
    }
    let intercept = |axis: usize| {
        Some(rows[axis][axis] / rows[axis][size]).filter(|&at| at.is_finite() && at > TINY)
    };
    (0..size).map(intercept).collect()
}

impl Survival for Niching {
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        deadline: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded> {
        let ranks = non_dominated_ranks(pool, objectives);
        if ranks.len() <= size {
            return Ok((0..ranks.len()).collect());
        }
        let last = *ranks.clone().select_nth_unstable(size - 1).1;
        let counted = ranks.iter().positions(|&rank| rank <= last).collect_vec();
        let rows =
            counted.iter().map(|index| &pool[index * objectives..][..objectives]).collect_vec();
        let ranges = self.ranges(&rows);
        let mut members = vec![0; self.directions[0].len()];
        let mut waiting = vec![Vec::new(); members.len()];
        let mut survivors = Vec::new();
        let mut lengths = Vec::new();
        for (&index, row) in counted.iter().zip(rows) {
            deadline(members.len() * objectives)?;
            let (niche, distance) = self.niche_of(row, &ranges, &mut lengths);
            if ranks[index] < last {
                members[niche] += 1;
                survivors.push(index);
            } else {
                waiting[niche].push((index, distance));
            }
        }
        survivors.extend(self.fill(waiting, &members, size - survivors.len()));
        Ok(survivors)
    }

    /// Parents are drawn at random.
    fn is_better(&self, _: (usize, &[i64]), _: (usize, &[i64])) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_empty_niche_takes_its_nearest_point() {
        // The directions are the axes and the diagonal, on which (5, 500) lies once the second objective is scaled.
        let pool = [1, 900, 0, 1000, 4, 600, 5, 500, 10, 0, 9, 100, 10, 1000];
        let survivors = Niching::new(2, 3, 1).select(&pool, 2, 3, &mut |_| Ok(())).unwrap();
        assert_eq!(survivors.into_iter().sorted().collect_vec(), [1, 3, 4]);
    }

    #[test]
    fn intercepts_are_those_of_the_plane_through_the_points() {
        // x/2 + y/4 = 1.
        assert_eq!(intercepts(vec![vec![1.0, 2.0], vec![2.0, 0.0]]), Some(vec![2.0, 4.0]));
        assert_eq!(intercepts(vec![vec![1.0, 2.0], vec![1.0, 2.0]]), None);
    }
}
