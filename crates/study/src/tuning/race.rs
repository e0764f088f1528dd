//! Iterated racing with elites (López-Ibáñez and others 2016).
//!
//! A block is an instance with a seed. The race depends only on its runs' results, so a second
//! time it takes the same course through the stored ones.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{Error, Failure};
use paretolab_indicators::{Standard, Yardstick};
use paretolab_problems::Random;

use super::space::{Place, Space};
use super::track::Track;
use crate::plan::Unit;
use crate::refusal::Refusal;

/// The blocks before the first test.
const FIRST_TEST: usize = 5;
/// A candidate is planned to meet one more block in each iteration, up to so many more.
const MOST_ADDED_BLOCKS: usize = 5;
/// Draws in a row that give known settings, after which the space counts as used up.
const MOST_REPEATS: usize = 200;
/// The first deviation around a parent, over an axis's length, and the least.
const FIRST_DEVIATION: f64 = 0.5;
const LEAST_DEVIATION: f64 = 0.02;
/// The runs that a race needs for two candidates to reach a test.
pub(super) const FEWEST_RUNS: usize = 2 * (FIRST_TEST + 1);

pub(super) struct Race<'a, 'b> {
    track: &'a mut Track<'b>,
    space: &'a Space,
    /// The instances, in the order in which blocks go through them.
    instances: &'a [usize],
    random: Random,
    /// By index in the plan.
    places: HashMap<usize, Place>,
    known: HashSet<String>,
    /// By candidate and block; `None` for a run that failed.
    fronts: HashMap<(usize, usize), Option<Points>>,
    blocks_begun: usize,
}

pub(super) struct Winner {
    pub(super) place: Place,
    pub(super) candidates: usize,
    pub(super) runs: usize,
}

impl<'a, 'b> Race<'a, 'b> {
    pub(super) fn new(track: &'a mut Track<'b>, space: &'a Space, instances: &'a [usize]) -> Self {
        Self {
            random: Random::new(track.study.plan.seed),
            track,
            space,
            instances,
            places: HashMap::new(),
            known: HashSet::new(),
            fronts: HashMap::new(),
            blocks_begun: 0,
        }
    }

    /// Makes at most `most` runs. `None` if it was interrupted.
    pub(super) fn run(mut self, most: usize) -> Result<Option<Winner>, Failure> {
        // Also the survivors at which an iteration ends.
        let iterations = 2 + self.space.dimension().ilog2() as usize;
        let mut elites: Vec<usize> = Vec::new();
        let mut deviation = FIRST_DEVIATION;
        for iteration in 0.. {
            let left = most - self.fronts.len();
            let runs =
                (left / iterations.saturating_sub(iteration).max(1)).max(FEWEST_RUNS.min(left));
            let wanted = runs.saturating_sub(elites.len())
                / (FIRST_TEST + (iteration + 1).min(MOST_ADDED_BLOCKS));
            let newcomers = self.draw(wanted, &elites, deviation)?;
            if newcomers.is_empty() && elites.len() < 2 {
                break;
            }
            // With none to add, the elites race for what is left.
            let (runs, enough) = if newcomers.is_empty() { (left, 1) } else { (runs, iterations) };
            let Some(survivors) =
                self.heat(&elites, &newcomers, self.fronts.len() + runs, enough)?
            else {
                return Ok(None);
            };
            elites = survivors.into_iter().take(iterations).collect();
            if newcomers.is_empty() {
                break;
            }
            let shrinking =
                libm::pow(newcomers.len() as f64, -1.0 / self.space.dimension().max(2) as f64);
            deviation = if iteration == 0 {
                deviation / 2.0
            } else {
                (deviation * shrinking.sqrt()).max(LEAST_DEVIATION)
            };
        }
        let winner = |best: &usize| Winner {
            place: self.places[best].clone(),
            candidates: self.places.len(),
            runs: self.fronts.len(),
        };
        Ok(elites.first().map(winner))
    }

    /// New settings, near the better elites more often.
    fn draw(
        &mut self,
        wanted: usize,
        elites: &[usize],
        deviation: f64,
    ) -> Result<Vec<usize>, Error> {
        let mut drawn = Vec::new();
        let mut repeats = 0;
        while drawn.len() < wanted && repeats < MOST_REPEATS {
            let rank = self.random.below(elites.len()).min(self.random.below(elites.len()));
            // Wider as the neighbourhood is used up.
            let deviation = deviation + FIRST_DEVIATION * repeats as f64 / MOST_REPEATS as f64;
            let place = match elites.get(rank) {
                Some(parent) => self.space.near(&self.places[parent], deviation, &mut self.random),
                None => self.space.anywhere(&mut self.random),
            };
            let variant = self.space.at(&place);
            repeats += 1;
            if self.known.insert(variant.description()) {
                let index = self.track.enter(variant)?;
                self.places.insert(index, place);
                drawn.push(index);
                repeats = 0;
            }
        }
        Ok(drawn)
    }

    /// One race, until `enough` are left or the runs would pass `end`. Returns the survivors, the best first.
    fn heat(
        &mut self,
        elites: &[usize],
        newcomers: &[usize],
        end: usize,
        enough: usize,
    ) -> Result<Option<Vec<usize>>, Failure> {
        // A new block comes first, so that no elite lives on past luck alone.
        let mut old = (0..self.blocks_begun)
            .filter(|&block| elites.iter().all(|&own| self.fronts.contains_key(&(own, block))))
            .collect_vec();
        self.random.shuffle(&mut old);
        let protected = old.len();
        let mut upcoming =
            [self.blocks_begun].into_iter().chain(old).chain(self.blocks_begun + 1..);
        let mut alive = [elites, newcomers].concat();
        let mut blocks = Vec::new();
        // By block, for those alive. They are relative to each other, so they hold until one drops out.
        let mut costs = Vec::new();
        let mut ranking = alive.clone();
        while blocks.is_empty()
            || alive.len() > enough
            || (blocks.len() <= protected && alive.iter().any(|own| newcomers.contains(own)))
        {
            let next = upcoming
                .by_ref()
                .take(if blocks.is_empty() { FIRST_TEST } else { 1 })
                .collect_vec();
            let pairs = next.iter().flat_map(|&block| alive.iter().map(move |&own| (own, block)));
            let missing = pairs.filter(|pair| !self.fronts.contains_key(pair)).collect_vec();
            if self.fronts.len() + missing.len() > end || alive.len() == 1 && !blocks.is_empty() {
                break;
            }
            if !self.meet(&missing)? {
                return Ok(None);
            }
            blocks.extend(next);
            for &block in &blocks[costs.len()..] {
                costs.push(self.costs(&alive, block)?);
            }
            // An elite stays until the others have met all that it has.
            let stays = |&(place, is_worse): &(usize, bool)| {
                !is_worse || (blocks.len() <= protected && elites.contains(&alive[place]))
            };
            let standings = (self.track.standings)(&costs).into_iter().filter(stays);
            ranking = standings.map(|standing| alive[standing.0]).collect();
            if ranking.len() < alive.len() {
                alive.clone_from(&ranking);
                costs.clear();
            }
        }
        // A newcomer that the runs ended for has less to show than the elites.
        if blocks.len() <= protected / 2 {
            ranking.sort_by_key(|own| !elites.contains(own));
        }
        Ok(Some(ranking))
    }

    /// Returns whether all these runs have ended.
    fn meet(&mut self, pairs: &[(usize, usize)]) -> Result<bool, Failure> {
        let count = self.instances.len();
        let unit = |&(own, block): &(usize, usize)| Unit {
            instance: self.instances[block % count],
            algorithm: Some(own),
            run: (block / count + 1) as u32,
        };
        let Some(fronts) = self.track.fronts(&pairs.iter().map(unit).collect_vec())? else {
            return Ok(false);
        };
        self.fronts.extend(pairs.iter().copied().zip(fronts));
        self.blocks_begun = pairs.iter().map(|pair| pair.1 + 1).fold(self.blocks_begun, usize::max);
        Ok(true)
    }

    /// Each candidate's indicator on a block, against their pooled front. A run that failed is the worst.
    fn costs(&self, alive: &[usize], block: usize) -> Result<Vec<f64>, Error> {
        let fronts = alive.iter().map(|&own| self.fronts[&(own, block)].as_ref()).collect_vec();
        let ended = fronts.iter().copied().flatten().collect_vec();
        if ended.first().is_none_or(|front| front.dimension() == 1) {
            return Ok(fronts
                .iter()
                .map(|front| front.map_or(f64::INFINITY, |front| front.point(0)[0]))
                .collect());
        }
        let indicator = self.track.indicator();
        let sign = if indicator.higher_is_better() { -1.0 } else { 1.0 };
        let yardstick = Yardstick::new(&ended, &Standard::default()).map_err(Refusal::refusal)?;
        let cost = |front: &Points| {
            Ok(sign * yardstick.score(front, &[indicator]).map_err(Refusal::refusal)?[0])
        };
        fronts.into_iter().map(|front| front.map_or(Ok(f64::INFINITY), cost)).collect()
    }
}
