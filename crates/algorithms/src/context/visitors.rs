//! What the searches do with the neighbours that a problem prices.

use paretolab_archive::{Archive, dominates};
use paretolab_problems::{Move, Problem, Visitor};

use crate::Values;
use crate::context::ledger::Ledger;

/// Offers every neighbour to the archive, and follows a chain of ever more dominating ones.
pub(crate) struct Offering<'a, P: Problem> {
    ledger: &'a mut Ledger<P::Solution>,
    origin: &'a P::Solution,
    /// The values to dominate; the lowest there are if none is sought.
    to_beat: Values,
    /// With two objectives, corners beyond which all is rejected: `to_beat`, and whatever rejected
    /// a neighbour last, since that usually rejects the next one too.
    shields: [[i64; 2]; 2],
    best: Option<P::Move>,
}

impl<'a, P: Problem> Offering<'a, P> {
    /// The archive must already have been offered `to_beat`.
    pub(crate) fn new(
        ledger: &'a mut Ledger<P::Solution>,
        origin: &'a P::Solution,
        to_beat: Option<&[i64]>,
    ) -> Self {
        let shield = to_beat.and_then(|values| values.try_into().ok()).unwrap_or([i64::MAX; 2]);
        let to_beat = Values::from(to_beat.unwrap_or(&[i64::MIN; 2]));
        Self { ledger, origin, to_beat, shields: [shield; 2], best: None }
    }

    pub(crate) fn best(self) -> Option<(P::Move, Values)> {
        Some((self.best?, self.to_beat))
    }

    #[inline(never)]
    fn rejects_unshielded(&mut self, bound: [i64; 2]) -> bool {
        let member = self.ledger.archive.dominator(&bound);
        let Some(member) = member.filter(|_| !dominates(&bound, &self.to_beat)) else {
            return false;
        };
        // The bound is worse than `to_beat` in some objective, and the shield must stay so too.
        let worse = usize::from(bound[0] <= self.to_beat[0]);
        self.shields[1].copy_from_slice(self.ledger.archive.values(member));
        self.shields[1][worse] = self.shields[1][worse].max(self.to_beat[worse] + 1);
        true
    }
}

impl<P: Problem> Visitor<P::Move> for Offering<'_, P> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        let &[first, second] = bound else {
            return !dominates(bound, &self.to_beat)
                && self.ledger.archive.dominator(bound).is_some();
        };
        let beyond = |shield: [i64; 2]| (first >= shield[0]) & (second >= shield[1]);
        (beyond(self.shields[0]) | beyond(self.shields[1]))
            || self.rejects_unshielded([first, second])
    }

    #[inline]
    fn visit(&mut self, change: P::Move, values: &[i64]) {
        self.ledger.offer_neighbour::<P>(values, self.origin, change);
        if dominates(values, &self.to_beat) {
            self.to_beat = Values::from(values);
            self.best = Some(change);
            self.shields[0] = values.try_into().unwrap_or(self.shields[0]);
        }
    }
}

/// The weighted sum of objective values.
#[inline(always)]
pub(crate) fn weighted_sum(weights: &[f64], values: &[i64]) -> f64 {
    values.iter().zip(weights).map(|(&value, weight)| value as f64 * weight).sum()
}

/// Finds the first place with the least weighted sum. It offers nothing: the order may be partial.
pub(crate) struct CheapestPlace<'a> {
    ledger: &'a mut Ledger<Vec<u32>>,
    weights: &'a [f64],
    least: f64,
    best: Option<Move>,
}

impl<'a> CheapestPlace<'a> {
    pub(crate) fn new(ledger: &'a mut Ledger<Vec<u32>>, weights: &'a [f64]) -> Self {
        Self { ledger, weights, least: f64::INFINITY, best: None }
    }

    /// The move with its cost.
    pub(crate) fn taken(self) -> Option<(Move, f64)> {
        self.best.map(|change| (change, self.least))
    }
}

impl Visitor<Move> for CheapestPlace<'_> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        weighted_sum(self.weights, bound) >= self.least
    }

    fn visit(&mut self, change: Move, values: &[i64]) {
        if !self.rejects(values) {
            self.least = weighted_sum(self.weights, values);
            self.best = Some(change);
        }
    }
}

/// Keeps the non-dominated neighbours in an archive of its own.
pub(crate) struct Gathering<'a> {
    pub(crate) ledger: &'a mut Ledger<Vec<u32>>,
    pub(crate) origin: &'a [u32],
    pub(crate) kept: &'a mut Archive<Vec<u32>>,
}

impl Visitor<Move> for Gathering<'_> {
    #[inline(always)]
    fn reserve(&mut self, wanted: usize) -> usize {
        self.ledger.reserve(wanted)
    }

    #[inline(always)]
    fn rejects(&mut self, bound: &[i64]) -> bool {
        self.kept.dominator(bound).is_some()
    }

    fn visit(&mut self, change: Move, values: &[i64]) {
        self.kept.offer_with(values, || {
            let mut neighbour = self.origin.to_vec();
            change.apply(&mut neighbour);
            neighbour
        });
    }
}
