use paretolab_problems::Problem;

use crate::operators::breeding::{self, Breeder, tournament};
use crate::operators::population::Population;
use crate::{About, Algorithm, Parameter, Search, Settings};

/// `weighted-ga`: Murata and Ishibuchi's genetic algorithm, which selects by a weighted fitness
/// and returns the archive of everything that it has met.
pub struct WeightedGa;

impl Algorithm for WeightedGa {
    const ABOUT: About = About::new(
        "weighted-ga",
        "genetic algorithm on a weighted fitness, with elites from the archive",
        &[
            breeding::population(20),
            breeding::crossover("one-point"),
            breeding::crossover_rate(0.9),
            breeding::mutation_rate(0.3),
            Parameter::count(
                "elites",
                3,
                0,
                5000,
                "children replaced by archive members; all, if there are fewer",
            ),
            Parameter::choice(
                "fitness",
                "sum",
                &["inverse-sum", "sum-of-inverses", "sum"],
                "1/(1 + Σwf), Σ(w/f), or Σwf where less is better",
            ),
            Parameter::choice(
                "weights",
                "random",
                &["equal", "random"],
                "equal, or drawn anew each generation",
            ),
            breeding::GENERATIONS,
        ],
    );

    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>) {
        let size = settings.count("population");
        let objectives = search.problem.objective_count();
        let form = settings.choice("fitness");
        let elites = settings.count("elites");
        let random_weights = settings.choice("weights") == "random";
        let units: Vec<f64> =
            (0..objectives).map(|objective| search.problem.scale(objective).unit).collect();
        let mut weights = vec![1.0 / objectives as f64; objectives];
        let mut parents = Population::start(search, size);
        let mut children = Population::new(search);
        let mut breeder = Breeder::new(
            settings,
            settings.real("mutation_rate"),
            search.problem.swap_neighbourhood(),
            parents.solution(0),
        );
        let mut fitness = Vec::new();
        let mut places = (0..size).collect::<Vec<_>>();
        for _ in breeding::generations(settings) {
            if random_weights {
                weights = search.random_weights();
            }
            fitness.clear();
            fitness.extend(
                parents.iter().map(|(values, _)| fitness_of(form, &weights, &units, values)),
            );
            children.clear();
            breeder.breed(
                search,
                &parents,
                |random| tournament(fitness.len(), random, |a, b| fitness[a] > fitness[b]),
                size,
                &mut children,
            );
            if !search.keep_going() {
                return children.offer_to(search);
            }
            search.random.shuffle(&mut places);
            for &place in places.iter().take(elites) {
                let archive = &search.ledger.archive;
                let member = search.random.below(search.ledger.archive.len());
                children.replace(place, &archive.item(member).solution, archive.values(member));
            }
            children.offer_to(search);
            std::mem::swap(&mut parents, &mut children);
        }
    }
}

/// More is better.
fn fitness_of(form: &str, weights: &[f64], units: &[f64], values: &[i64]) -> f64 {
    let terms = values
        .iter()
        .zip(units)
        .zip(weights)
        .map(|((&value, unit), weight)| (weight, value as f64 * unit));
    let sum = || terms.clone().map(|(weight, value)| weight * value).sum::<f64>();
    match form {
        "inverse-sum" => 1.0 / (1.0 + sum()),
        // The floor makes an objective of zero very fit instead of infinitely so.
        "sum-of-inverses" => terms.map(|(weight, value)| weight / value.max(1e-12)).sum(),
        _ => -sum(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fitness_is_taken_in_the_users_units() {
        // The second value is a total over ten jobs, shown as a mean of 4.
        let fitness = |form| fitness_of(form, &[0.5, 0.5], &[1.0, 0.1], &[2, 40]);
        assert_eq!(
            [fitness("inverse-sum"), fitness("sum-of-inverses"), fitness("sum")],
            [0.25, 0.375, -3.0]
        );
    }
}
