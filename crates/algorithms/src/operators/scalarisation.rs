//! One cost from several objectives: a weighted sum, with a soft ε-constraint on the first
//! objective (Haimes, Lasdon and Wismer 1971) that reaches the points which no weighted sum finds.

use paretolab_archive::Archive;
use paretolab_problems::{Problem, Random, mark_violation};

use crate::Search;
use crate::context::visitors::weighted_sum;

/// Probability that a round aims at an end of the front, by minimising one objective.
const EXTREME_RATE: f64 = 0.2;
/// Weight of the other objectives in such a round. It only breaks ties.
const TIE_BREAKING_WEIGHT: f64 = 0.002;
/// Weights are divided by each objective's range on the front. The range counts as at least this
/// share of the worst value, so that a front of few points does not give huge weights.
const LEAST_RANGE: f64 = 0.02;
/// With two objectives, the probability that any other round aims at a gap between two members of
/// the front instead of minimising a weighted sum.
const GAP_RATE: f64 = 0.7;
/// Number of random gaps from which the largest is chosen. A higher number fills the front more
/// evenly, and a lower one also tries small gaps.
const GAP_TOURNAMENT: usize = 5;
/// Number of members on each side of a gap that are used to estimate the front's slope.
const SLOPE_SPAN: usize = 2;
/// Probability that the ε-constraint lies at the upper edge of the gap instead of anywhere in it.
const EDGE_RATE: f64 = 0.5;
/// Weight of the first objective, as a multiple of the front's slope at the gap.
const WEIGHT_BELOW_LIMIT: f64 = 0.2;
/// Extra cost per unit above the ε-constraint, as a multiple of the same slope.
const PENALTY_ABOVE_LIMIT: f64 = 3.0;
/// Probability that a round starts from the member of least cost instead of a random one.
const CHEAPEST_START_RATE: f64 = 0.75;

/// How the gaps of a front are measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gaps {
    Absolute,
    /// Gaps are measured relative to the objective values, which favours those near the knee. This
    /// suits fronts with a long, flat tail, such as tardiness against setup time.
    Relative,
}

/// Its cost never falls as a value grows, so it also works on lower bounds.
pub(crate) struct Scalarisation {
    pub(crate) weights: Vec<f64>,
    /// The ε-constraint.
    limit: i64,
    penalty: f64,
    /// The objective that it minimises nearly alone, if there is one.
    pub(crate) extreme: Option<usize>,
}

impl Scalarisation {
    #[inline(always)]
    pub(crate) fn cost(&self, values: &[i64]) -> f64 {
        weighted_sum(&self.weights, values) + self.penalty * (values[0] - self.limit).max(0) as f64
    }

    /// For a constrained problem: if `cost` is that of an allowed solution, the least cost of any
    /// solution that violates a constraint. Otherwise infinity.
    pub(crate) fn ceiling_above(&self, cost: f64) -> f64 {
        let mut values = vec![0; self.weights.len()];
        mark_violation(&mut values, 1);
        Some(self.cost(&values)).filter(|&ceiling| cost < ceiling).unwrap_or(f64::INFINITY)
    }

    /// What a unit of an objective costs, taken halfway where the ε-constraint bends it.
    pub(crate) fn slope(&self, objective: usize) -> f64 {
        self.weights[objective] + if objective == 0 { self.penalty / 2.0 } else { 0.0 }
    }

    /// The ε-constraint, if this objective has it.
    pub(crate) fn limit_on(&self, objective: usize) -> Option<i64> {
        (objective == 0 && self.penalty > 0.0).then_some(self.limit)
    }

    /// Whether it minimises this objective nearly alone.
    pub(crate) fn is_extreme(&self, objective: Option<usize>) -> bool {
        objective.is_some() && self.extreme == objective
    }

    pub(crate) fn has_several_objectives(&self) -> bool {
        self.weights.len() > 1
    }

    /// The scalarisation of a round. The first rounds go to the extremes.
    pub(crate) fn draw<P: Problem>(search: &mut Search<P>, round: usize, gaps: Gaps) -> Self {
        let count = search.problem.objective_count();
        let extreme = match round < count || count == 1 {
            true => Some(round % count),
            false => search.random.chance(EXTREME_RATE).then(|| search.random.below(count)),
        };
        let weights = match extreme {
            Some(alone) => (0..count)
                .map(|index| if index == alone { 1.0 } else { TIE_BREAKING_WEIGHT })
                .collect(),
            None => search.random_weights(),
        };
        let archive = &search.ledger.archive;
        let mut drawn = Self { weights, limit: 0, penalty: 0.0, extreme };
        drawn.normalise(archive);
        if count == 2
            && extreme.is_none()
            && archive.len() > 1
            && (search.random.chance(GAP_RATE)
                || gaps == Gaps::Relative && search.random.chance(GAP_RATE))
        {
            drawn.constrain_to_gap(archive, gaps, &mut search.random);
        }
        drawn
    }

    /// The member that a round starts from.
    pub(crate) fn draw_start<P: Problem>(&self, search: &mut Search<P>) -> P::Solution {
        let archive = &search.ledger.archive;
        let cost = |index: &usize| self.cost(archive.values(*index));
        let start = match search.random.chance(CHEAPEST_START_RATE) {
            true => (0..archive.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0),
            false => search.random.below(archive.len()),
        };
        archive.item(start).solution.clone()
    }

    fn normalise<T>(&mut self, archive: &Archive<T>) {
        for (objective, weight) in self.weights.iter_mut().enumerate() {
            let values = || archive.iter().map(|member| member.0[objective]);
            let worst = values().max().unwrap_or(0);
            let range = worst - values().min().unwrap_or(0);
            *weight /= (range as f64).max(LEAST_RANGE * worst as f64).max(1.0);
        }
    }

    fn constrain_to_gap<T>(&mut self, archive: &Archive<T>, gaps: Gaps, random: &mut Random) {
        let width = |gap: usize| archive.values(gap + 1)[0] - archive.values(gap)[0];
        // The larger a gap's area, the more a point in it can add.
        let area = |gap: usize| {
            let size = |axis: usize| {
                let floor = 1.0 + archive.values(archive.len() / 2)[axis] as f64;
                floor + archive.values(gap)[axis].midpoint(archive.values(gap + 1)[axis]) as f64
            };
            let area =
                width(gap) as f64 * (archive.values(gap)[1] - archive.values(gap + 1)[1]) as f64;
            if gaps == Gaps::Relative {
                area / (size(0) * size(1)) / (size(0) * size(1)).sqrt()
            } else {
                area
            }
        };
        let drawn = [(); GAP_TOURNAMENT].map(|()| random.below(archive.len() - 1));
        let gap = drawn.into_iter().max_by(|&a, &b| area(a).total_cmp(&area(b))).unwrap_or(0);
        let before = archive.values(gap.saturating_sub(SLOPE_SPAN));
        let after = archive.values((gap + 1 + SLOPE_SPAN).min(archive.len() - 1));
        let slope = self.weights[1] * (before[1] - after[1]) as f64 / (after[0] - before[0]) as f64;
        let depth =
            if random.chance(EDGE_RATE) { 0 } else { random.below(width(gap) as usize) as i64 };
        self.limit = archive.values(gap + 1)[0] - 1 - depth;
        self.weights[0] = WEIGHT_BELOW_LIMIT * slope;
        self.penalty = PENALTY_ABOVE_LIMIT * slope;
    }
}
