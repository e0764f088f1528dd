use paretolab_problems::Problem;

use crate::{About, Algorithm, Search, Settings};

/// `random`: the non-dominated among independent random solutions.
pub struct RandomSearch;

impl Algorithm for RandomSearch {
    const ABOUT: About = About::new("random", "random solutions: the baseline to beat", &[]);

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        while search.keep_going() {
            let solution = search.random_solution();
            search.evaluate(&solution);
        }
    }
}
