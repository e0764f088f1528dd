use paretolab_archive::{crowding_distances, dominates, non_dominated_ranks};
use paretolab_problems::Problem;

use crate::context::budget::BudgetEnded;
use crate::operators::elitist::{self, Deadline, Survival};
use crate::{About, Algorithm, Search, Settings};

/// `nsga2`: a genetic algorithm that keeps the best by non-dominated rank, then by crowding.
pub struct Nsga2;

impl Algorithm for Nsga2 {
    const ABOUT: About = About::new(
        "nsga2",
        "genetic algorithm with non-dominated sorting and crowding",
        elitist::PARAMETERS,
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        elitist::evolve(settings, search, RankAndCrowding::default());
    }
}

#[derive(Default)]
struct RankAndCrowding {
    crowding: Vec<f64>,
}

impl Survival for RankAndCrowding {
    fn select(
        &mut self,
        pool: &[i64],
        objectives: usize,
        size: usize,
        _: Deadline,
    ) -> Result<Vec<usize>, BudgetEnded> {
        let ranks = non_dominated_ranks(pool, objectives);
        let mut by_rank: Vec<usize> = (0..ranks.len()).collect();
        by_rank.sort_by_key(|&index| ranks[index]);
        let mut chosen: Vec<(usize, f64)> = Vec::with_capacity(ranks.len());
        for front in by_rank.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
            let before = chosen.len();
            chosen.extend(front.iter().copied().zip(crowding_distances(pool, objectives, front)));
            if chosen.len() >= size {
                chosen[before..].sort_by(|a, b| b.1.total_cmp(&a.1));
                chosen.truncate(size);
                break;
            }
        }
        let (survivors, crowding) = chosen.into_iter().unzip();
        self.crowding = crowding;
        Ok(survivors)
    }

    #[inline]
    fn is_better(&self, (a, a_values): (usize, &[i64]), (b, b_values): (usize, &[i64])) -> bool {
        dominates(a_values, b_values)
            || (!dominates(b_values, a_values) && self.crowding[a] > self.crowding[b])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn survivors_go_by_rank_then_by_crowding() {
        // (0, 0) leads. Of the four behind it the extremes stay, then (6, 4), whose gaps are 7 and 7
        // against 5 and 5 for (2, 8). (10, 10) is last.
        let pool = [10, 10, 1, 9, 2, 8, 6, 4, 9, 1, 0, 0];
        assert_eq!(
            RankAndCrowding::default().select(&pool, 2, 4, &mut |_| Ok(())).unwrap(),
            [5, 1, 4, 3]
        );
    }
}
