//! The verdicts of several indicators, taken together.

use itertools::Itertools;

use super::trial::Duel;
use super::{Verdict, places};
use crate::sorting::order_by;
use crate::statistics::{ALPHA, mean, simes};

pub(crate) struct Overall<'a> {
    /// Each indicator's name and verdict. There is at least one.
    pub(super) verdicts: Vec<(&'a str, &'a Verdict)>,
    pub(crate) mean_places: Vec<f64>,
    pub(crate) places: Vec<f64>,
}

impl<'a> Overall<'a> {
    pub(crate) fn new(verdicts: Vec<(&'a str, &'a Verdict)>) -> Self {
        let mean_place = |own| mean(verdicts.iter().map(|(_, verdict)| verdict.places[own]));
        let mean_places = (0..verdicts[0].1.count()).map(mean_place).collect_vec();
        let wins = |a, b| verdicts.iter().any(|(_, verdict)| verdict.trial.beats(a, b));
        let places = places(&mean_places, |a, b| wins(a, b) && !wins(b, a));
        Self { verdicts, mean_places, places }
    }

    pub(crate) fn order(&self) -> Vec<usize> {
        order_by(&self.places)
    }

    /// From 1; those that tie share the best of their ranks.
    pub(crate) fn rank(&self, algorithm: usize) -> usize {
        1 + self.places.iter().filter(|&&place| place < self.places[algorithm]).count()
    }

    /// The p of `a` being better than `b` on any indicator, allowing for their number.
    pub(crate) fn p(&self, a: usize, b: usize) -> f64 {
        let duels = || self.verdicts.iter().map(|(_, verdict)| verdict.trial.duel(a, b));
        let p = simes(duels().map(Duel::winning_p));
        if p < ALPHA { p } else { simes(duels().map(Duel::least_winning_p)) }
    }

    /// Each winner and loser that the headline may name.
    pub(crate) fn better(&self) -> Vec<(usize, usize)> {
        let pairs = self.order().into_iter().cartesian_product(self.order());
        pairs.filter(|&(a, b)| self.p(a, b) < ALPHA).collect()
    }

    /// The indicators on which `a` beats `b`.
    pub(crate) fn won_on(&self, a: usize, b: usize) -> Vec<&'a str> {
        let won = self.verdicts.iter().filter(|(_, verdict)| verdict.trial.beats(a, b));
        won.map(|&(name, _)| name).collect()
    }

    /// The unbeaten, down to the last of them that has a win. None if the first is beaten on some
    /// indicator.
    pub(super) fn leaders(&self, beats: impl Fn(usize, usize) -> bool) -> Vec<usize> {
        let is_beaten = |own| self.verdicts.iter().any(|(_, verdict)| verdict.trial.is_beaten(own));
        let has_a_win = |own| (0..self.places.len()).any(|other| beats(own, other));
        let mut leaders = self.order();
        leaders.retain(|&own| !is_beaten(own));
        let has_the_first = leaders.first().is_some_and(|&first| self.rank(first) == 1);
        let last_rank = leaders.iter().rfind(|&&own| has_a_win(own)).map(|&own| self.rank(own));
        leaders.retain(|&own| has_the_first && Some(self.rank(own)) <= last_rank);
        leaders
    }
}
