use itertools::Itertools;
use paretolab_problems::Problem;

use crate::context::budget::BudgetEnded;
use crate::operators::breeding::{self, Breeder};
use crate::operators::directions::{extremes, lattice};
use crate::operators::population::Population;
use crate::{About, Algorithm, Parameter, Returns, Search, Settings};

/// In place of a weight of 0, so that ties in the other objectives are broken.
const LEAST_WEIGHT: f64 = 1e-4;

/// `moead`: Zhang and Li's decomposition into Tchebycheff problems, each bred among its neighbours.
pub struct Moead;

impl Algorithm for Moead {
    const ABOUT: About = About::new(
        "moead",
        "decomposition into Tchebycheff problems that breed among their neighbours",
        &[
            breeding::population(100),
            Parameter::count(
                "neighbours",
                20,
                2,
                5000,
                "the nearest weights, which a child may take over",
            ),
            Parameter::rate(
                "neighbour_rate",
                0.9,
                "chance that the parents are neighbours, and not any two",
            ),
            breeding::crossover("mixed"),
            breeding::crossover_rate(0.5),
            breeding::MUTATION,
            breeding::mutation_rate(1.0),
            breeding::GENERATIONS,
        ],
    )
    .with_population();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        Self::run_until(settings, search, None);
    }
}

impl Moead {
    /// Ends with the first generation that finds this share of the budget used.
    pub(crate) fn run_until<P: Problem>(
        settings: &Settings,
        search: &mut Search<P>,
        share: Option<f64>,
    ) {
        let objectives = search.problem.objective_count();
        let size = settings.count("population");
        let weights =
            if objectives == 1 { vec![vec![1.0]; size] } else { lattice(objectives, size) };
        search.offer_starting_set();
        let mut all = Population::start(search, weights.len());
        // As published, it returns an archive of everything.
        search.ledger.holds_population = search.returns == Some(Returns::Population);
        _ = evolve(settings, search, &weights, &mut all, share);
        search.set_front(all.iter(), true);
    }
}

fn evolve<P: Problem>(
    settings: &Settings,
    search: &mut Search<P>,
    weights: &[Vec<f64>],
    all: &mut Population<P::Solution>,
    share: Option<f64>,
) -> Result<(), BudgetEnded> {
    let objectives = search.problem.objective_count();
    let mut neighbours = Vec::new();
    for own in 0..weights.len() {
        search.ledger.meter.work(weights.len() * objectives)?;
        neighbours.push(nearest(weights, own, settings.count("neighbours")));
    }
    let mut breeder = Breeder::with_mutation(settings, &search.problem, all.solution(0));
    let neighbour_rate = settings.real("neighbour_rate");
    let mut turns = (0..weights.len()).collect_vec();
    let mut ideal = (0..objectives).map(|objective| search.least(objective)).collect_vec();
    // Reals can crowd into ever less room, and scales that followed them would keep them there.
    // They keep the user's units, as published.
    let units = (0..objectives).map(|objective| search.problem.scale(objective).unit);
    let units = search.has_only_reals().then(|| units.collect_vec());
    for _ in breeding::generations(settings) {
        if share.is_some_and(|share| search.ledger.meter.used() >= share) {
            break;
        }
        search.set_front(all.iter(), false);
        let ranges = extremes(all.values_to_scale().chunks_exact(objectives), objectives);
        let scale = |(range, ideal): (&[i64; 2], &i64)| 1.0 / (range[1] - ideal).max(1) as f64;
        let scales =
            units.clone().unwrap_or_else(|| ranges.iter().zip(&ideal).map(scale).collect());
        search.random.shuffle(&mut turns);
        for &own in &turns {
            let mates =
                if search.random.chance(neighbour_rate) { &neighbours[own] } else { &turns };
            let (first, second) = search.random.pair_below(mates.len());
            let mut parents = [all.solution(mates[first]), all.solution(mates[second])];
            search.random.shuffle(&mut parents);
            let child = breeder.child(search, parents);
            let values = search.try_evaluate(child)?;
            ideal.iter_mut().zip(&*values).for_each(|(ideal, &value)| *ideal = value.min(*ideal));
            for &other in &neighbours[own] {
                let cost = |values: &[i64]| tchebycheff(values, &weights[other], &ideal, &scales);
                if cost(&values) <= cost(all.values(other)) {
                    all.replace(other, child, &values);
                }
            }
        }
    }
    Ok(())
}

/// The indices of the weights nearest to one, which is the first of them.
fn nearest(weights: &[Vec<f64>], own: usize, count: usize) -> Vec<usize> {
    let key = |other: usize| {
        let distance: f64 =
            weights[own].iter().zip(&weights[other]).map(|(a, b)| (a - b) * (a - b)).sum();
        (distance.to_bits(), own.abs_diff(other), other)
    };
    (0..weights.len()).map(key).k_smallest(count).map(|key| key.2).collect()
}

#[inline]
fn tchebycheff(values: &[i64], weights: &[f64], ideal: &[i64], scales: &[f64]) -> f64 {
    let mut largest = 0.0;
    for (((value, weight), ideal), scale) in values.iter().zip(weights).zip(ideal).zip(scales) {
        let term = weight.max(LEAST_WEIGHT) * scale * (value - ideal) as f64;
        largest = if term > largest { term } else { largest };
    }
    largest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cost_is_the_largest_weighted_and_scaled_shortfall() {
        // 0.25 × 4 / 8 against 0.75 × 100 / 1024.
        assert_eq!(
            tchebycheff(&[14, 300], &[0.25, 0.75], &[10, 200], &[1.0 / 8.0, 1.0 / 1024.0]),
            0.125
        );
        assert_eq!(nearest(&lattice(2, 5), 3, 3), [3, 2, 4]);
    }
}
