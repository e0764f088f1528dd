//! What the searches do with the neighbours that a problem prices.

use paretolab_archive::{Archive, dominates};
use paretolab_problems::{Move, Problem, Visitor};

use crate::Values;
use crate::ledger::Ledger;

/// Offers every neighbour to the archive, and follows a chain of ever more dominating ones.
pub(crate) struct Offering<'a, P: Problem> {
    ledger: &'a mut Ledger<P::Solution>,
    origin: &'a P::Solution,
    /// The values to dominate; the lowest there are if none is sought.
    to_beat: Values,
    to_beat_pair: [i64; 2],
    /// With two objectives, a point that the archive covers and that cannot beat `to_beat`.
    /// The one that rejected the last neighbour usually rejects the next.
    shield: [i64; 2],
    best: Option<P::Move>,
}

impl<'a, P: Problem> Offering<'a, P> {
    /// The archive must already have been offered `to_beat`.
    pub(crate) fn new(
        ledger: &'a mut Ledger<P::Solution>,
        origin: &'a P::Solution,
        to_beat: Option<&[i64]>,
    ) -> Self {
        let to_beat = to_beat.unwrap_or(&[i64::MIN; 2]);
        let to_beat_pair = to_beat.try_into().unwrap_or_default();
        Self {
            ledger,
            origin,
            to_beat: Values::from(to_beat),
            to_beat_pair,
            shield: [i64::MAX; 2],
            best: None,
        }
    }

    pub(crate) fn best(self) -> Option<(P::Move, Values)> {
        Some((self.best?, self.to_beat))
    }

    #[inline(never)]
    fn archive_rejects_pair(&mut self, bound: [i64; 2]) -> bool {
        let Some(member) = self.ledger.archive.dominator(&bound) else { return false };
        self.shield.copy_from_slice(self.ledger.archive.values(member));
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
        let ([beat_first, beat_second], [shield_first, shield_second]) =
            (self.to_beat_pair, self.shield);
        let no_better = (first >= beat_first) & (second >= beat_second);
        let may_beat = (first <= beat_first) & (second <= beat_second) & !no_better;
        let shielded = (first >= shield_first) & (second >= shield_second);
        (shielded & !may_beat) || (!may_beat && self.archive_rejects_pair([first, second]))
    }

    #[inline]
    fn visit(&mut self, change: P::Move, values: &[i64]) {
        self.ledger.offer(values, || {
            let mut neighbour = self.origin.clone();
            P::apply(&mut neighbour, change);
            neighbour
        });
        if dominates(values, &self.to_beat) {
            (self.to_beat, self.best) = (Values::from(values), Some(change));
            self.to_beat_pair = values.try_into().unwrap_or_default();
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
    pub(crate) ledger: &'a mut Ledger<Vec<u32>>,
    pub(crate) weights: &'a [f64],
    pub(crate) least: f64,
    pub(crate) best: Option<Move>,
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
            (self.least, self.best) = (weighted_sum(self.weights, values), Some(change));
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
