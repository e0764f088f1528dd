//! What a round minimises.

use paretolab_problems::Problem;

use crate::Search;
use crate::visitors::weighted_sum;

/// The weight of the other objectives at an end of the front.
const SLIGHT: f64 = 0.002;

/// A weighted sum, plus a penalty past a cap on the first objective, which reaches the points that
/// no weighted sum finds. It never falls as a value grows, so it also works on lower bounds.
pub(crate) struct Aim {
    pub(super) weights: Vec<f64>,
    cap: i64,
    penalty: f64,
    /// The objective whose end of the front this is, if it is one.
    pub(super) end: Option<usize>,
}

impl Aim {
    #[inline(always)]
    pub(super) fn cost(&self, values: &[i64]) -> f64 {
        weighted_sum(&self.weights, values) + self.penalty * (values[0] - self.cap).max(0) as f64
    }

    /// Whether it aims at the end of this objective.
    pub(super) fn is_end(&self, objective: Option<usize>) -> bool {
        objective.is_some() && self.end == objective
    }

    /// The aim of a round, and the member to start from. The first rounds go to the ends.
    pub(super) fn draw<P: Problem>(search: &mut Search<P>, round: usize) -> (Self, P::Solution) {
        let count = search.problem.objective_count();
        let end = match round {
            _ if round < count || count == 1 => Some(round % count),
            _ => search.random.chance(0.2).then(|| search.random.below(count)),
        };
        let mut weights = end.map_or_else(
            || search.random_weights(),
            |end| (0..count).map(|index| if index == end { 1.0 } else { SLIGHT }).collect(),
        );
        let (archive, random) = (&search.ledger.archive, &mut search.random);
        for (objective, weight) in weights.iter_mut().enumerate() {
            let (low, high) =
                archive.iter().fold((i64::MAX, i64::MIN), |(low, high), (values, _)| {
                    (low.min(values[objective]), high.max(values[objective]))
                });
            *weight /= ((high - low) as f64).max(0.02 * high as f64).max(1.0);
        }
        let mut aim = Self { weights, cap: 0, penalty: 0.0, end };
        if count == 2 && end.is_none() && archive.len() > 1 && random.chance(0.7) {
            let width = |index: usize| archive.values(index + 1)[0] - archive.values(index)[0];
            // The larger a gap's area, the more a point in it can add.
            let area = |index: usize| {
                width(index) as f64
                    * (archive.values(index)[1] - archive.values(index + 1)[1]) as f64
            };
            let drawn = [(); 5].map(|()| random.below(archive.len() - 1));
            let gap = drawn.into_iter().max_by(|&a, &b| area(a).total_cmp(&area(b))).unwrap_or(0);
            let (before, after) = (
                archive.values(gap.saturating_sub(2)),
                archive.values((gap + 3).min(archive.len() - 1)),
            );
            let slope =
                aim.weights[1] * (before[1] - after[1]) as f64 / (after[0] - before[0]) as f64;
            aim.cap = archive.values(gap + 1)[0]
                - 1
                - if random.chance(0.5) { 0 } else { random.below(width(gap) as usize) as i64 };
            (aim.weights[0], aim.penalty) = (0.2 * slope, 3.0 * slope);
        }
        let cost = |index: &usize| aim.cost(archive.values(*index));
        let best = (0..archive.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
        let start = if random.chance(0.75) { best } else { random.below(archive.len()) };
        (aim, archive.item(start).solution.clone())
    }
}
