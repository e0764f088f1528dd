//! Simulated annealing on an aim, at temperatures taken from the moves themselves.

use paretolab_problems::{Problem, Random, Visitor};

use super::Aim;
use crate::Search;
use crate::ledger::Ledger;

const STEPS: u64 = 32;

/// Where moves come from.
pub(super) trait Proposer<P: Problem> {
    /// The coolest start, as a share of a small rise in cost.
    const HEAT: f64 = 0.03;
    /// How many refused moves take as long as a step.
    const STEP_COST: u64 = 8;

    /// Hears of every solution that moves will start from.
    fn moved_to(&mut self, _solution: &P::Solution) {}

    fn propose(
        &mut self,
        problem: &P,
        solution: &P::Solution,
        random: &mut Random,
    ) -> Option<P::Move>;
}

/// A random move of a random neighbourhood.
pub(super) struct AnyMove;

impl<P: Problem> Proposer<P> for AnyMove {
    #[inline]
    fn propose(
        &mut self,
        problem: &P,
        solution: &P::Solution,
        random: &mut Random,
    ) -> Option<P::Move> {
        problem.random_move(solution, random.below(problem.neighbourhood_count()), random)
    }
}

/// Takes the cheapest neighbour that costs less than `below`, and offers those it takes to the archive.
pub(super) struct Cheapest<'a, P: Problem> {
    pub(super) ledger: &'a mut Ledger<P::Solution>,
    /// `None` for a partial order, which is no solution to offer.
    pub(super) origin: Option<&'a P::Solution>,
    pub(super) aim: &'a Aim,
    pub(super) below: f64,
    pub(super) taken: Option<P::Move>,
}

impl<P: Problem> Visitor<P::Move> for Cheapest<'_, P> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.aim.cost(bound) >= self.below
    }

    #[inline]
    fn visit(&mut self, change: P::Move, values: &[i64]) {
        let cost = self.aim.cost(values);
        if cost >= self.below {
            return;
        }
        (self.below, self.taken) = (cost, Some(change));
        if let Some(origin) = self.origin {
            self.ledger.offer(values, || {
                let mut neighbour = origin.clone();
                P::apply(&mut neighbour, change);
                neighbour
            });
        }
    }
}

/// `None` once the budget has ended.
pub(super) fn anneal<P: Problem, R: Proposer<P>>(
    search: &mut Search<P>,
    mut solution: P::Solution,
    aim: &Aim,
    effort: u64,
    proposer: &mut R,
) -> Option<()> {
    let mut cost = aim.cost(&search.evaluate(&solution)?);
    search.problem.focus(&solution);
    proposer.moved_to(&solution);
    let mut rises = Vec::new();
    for _ in 0..200 {
        rises.extend(
            try_move(search, &solution, aim, f64::INFINITY, proposer)?
                .map(|taken| taken.1 - cost)
                .filter(|&rise| rise > 0.0),
        );
    }
    rises.sort_by(f64::total_cmp);
    // No one temperature suits all instances, so rounds range from gentle to thorough.
    let mut temperature =
        rises.get(rises.len() / 4)? * R::HEAT * libm::pow(30.0, search.random.unit());
    let slack: [f64; 256] = std::array::from_fn(|index| -libm::log((index as f64 + 0.5) / 256.0));
    for _ in 0..STEPS {
        let mut accepted = 0;
        for _ in 0..effort.div_ceil(STEPS) {
            let below = cost + temperature * slack[search.random.below(slack.len())];
            if let Some((change, new)) = try_move(search, &solution, aim, below, proposer)? {
                P::apply(&mut solution, change);
                search.problem.focus(&solution);
                proposer.moved_to(&solution);
                // A wandering search moves on sooner.
                (cost, accepted) = (new, accepted + R::STEP_COST);
                if accepted > effort.div_ceil(STEPS) {
                    break;
                }
            }
        }
        temperature *= 0.9;
    }
    Some(())
}

#[inline(always)]
fn try_move<P: Problem>(
    search: &mut Search<P>,
    solution: &P::Solution,
    aim: &Aim,
    below: f64,
    proposer: &mut impl Proposer<P>,
) -> Option<Option<(P::Move, f64)>> {
    let Some(change) = proposer.propose(&search.problem, solution, &mut search.random) else {
        return (!search.ledger.meter.is_over_after(1)).then_some(None);
    };
    (search.ledger.reserve(1) > 0).then_some(())?;
    let mut cheapest = Cheapest::<P> {
        ledger: &mut search.ledger,
        origin: Some(solution),
        aim,
        below,
        taken: None,
    };
    search.problem.price(solution, change, &mut cheapest);
    Some(cheapest.taken.map(|change| (change, cheapest.below)))
}
