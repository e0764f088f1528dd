use paretolab_problems::{Problem, Random};

use crate::operators::breeding::{self, Breeder};
use crate::operators::population::Population;
use crate::{About, Algorithm, Search, Settings};

const ELITES: usize = 2;

/// `ga`: a genetic algorithm with roulette selection and no mutation, made to compare crossovers.
pub struct Ga;

impl Algorithm for Ga {
    const ABOUT: About = About::new(
        "ga",
        "genetic algorithm with no mutation, for comparing crossovers",
        &[
            breeding::population(194),
            breeding::crossover("sequence-based"),
            breeding::crossover_rate(0.7208),
            breeding::GENERATIONS,
        ],
    )
    .for_one_objective();

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        let size = settings.count("population");
        let mut parents = Population::start(search, size);
        let mut children = Population::new(search);
        let mut breeder = Breeder::new(settings, 0.0, None, parents.solution(0));
        let mut wheel = Vec::new();
        let mut order = Vec::new();
        for _ in breeding::generations(settings) {
            if !search.keep_going() {
                return;
            }
            let values = parents.all_values();
            fill_wheel(&mut wheel, &parents.values_to_scale());
            order.clear();
            order.extend(0..values.len());
            order.select_nth_unstable_by_key(ELITES.min(values.len()) - 1, |&index| {
                (values[index], index)
            });
            order.truncate(ELITES);
            order.sort_unstable();
            children.select_from(&parents, order.iter().copied());
            breeder.breed(
                search,
                &parents,
                |random| spin(&wheel, random),
                size - children.len(),
                &mut children,
            );
            children.offer_to(search);
            std::mem::swap(&mut parents, &mut children);
        }
    }
}

/// The running sums of (worst value − own value).
fn fill_wheel(wheel: &mut Vec<f64>, values: &[i64]) {
    let worst = values.iter().copied().max().unwrap_or(0);
    let mut sum = 0.0;
    wheel.clear();
    wheel.extend(values.iter().map(|value| {
        sum += (worst - value) as f64;
        sum
    }));
}

/// Uniform once all are alike.
fn spin(wheel: &[f64], random: &mut Random) -> usize {
    let total = wheel[wheel.len() - 1];
    let share = random.unit();
    if total > 0.0 {
        wheel.partition_point(|&sum| sum <= share * total).min(wheel.len() - 1)
    } else {
        random.below(wheel.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roulette_draws_by_the_lead_over_the_worst() {
        let mut wheel = Vec::new();
        let mut random = Random::new(1);
        let mut draws = [0i32; 3];
        fill_wheel(&mut wheel, &[7, 10, 9]);
        (0..4000).for_each(|_| draws[spin(&wheel, &mut random)] += 1);
        assert!((draws[0] - 3000).abs() < 100 && draws[1] == 0, "{draws:?}");
    }
}
