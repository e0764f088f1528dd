use paretolab_problems::Problem;

use crate::{About, Algorithm, Search, Settings};

/// `pils`: Pareto iterated local search, which perturbs by reversing four jobs.
pub struct Pils;

/// `pils1`: [`Pils`] whose perturbation grows for as long as it finds nothing new.
pub struct Pils1;

impl Algorithm for Pils {
    const ABOUT: About = About::new("pils", "Pareto iterated local search", &[]).for_orders();

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        pils(search, |_, _| 1);
    }
}

impl Algorithm for Pils1 {
    const ABOUT: About =
        About::new("pils1", "pils with a perturbation that grows while nothing new is found", &[])
            .for_orders();

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        pils(search, |level, length| if level + 1 < length / 2 { level + 1 } else { 1 });
    }
}

/// `next_level` takes the level just used and the length of the order.
fn pils<P: Problem>(search: &mut Search<P>, next_level: impl Fn(usize, usize) -> usize) {
    search.offer_starting_set();
    let (mut current, mut values) = search.random_member();
    let mut neighbourhoods: Vec<usize> = (0..search.problem.neighbourhood_count()).collect();
    let mut level = 1;
    while search.keep_going() {
        while neighbourhoods
            .iter()
            .any(|&neighbourhood| search.improve(&mut current, &mut values, neighbourhood))
        {
            search.random.shuffle(&mut neighbourhoods);
        }
        search.mark_visited(&current, &values);
        if let Some(index) = search.random_unvisited() {
            (current, values) = search.member(index);
            level = 1;
            continue;
        }
        (current, _) = search.random_member();
        search.problem.rearrange(&mut current, |order| {
            let length = order.len().min(2 * level + 2);
            let start = search.random.below(order.len() - length + 1);
            order[start..start + length].reverse();
            level = next_level(level, order.len());
        });
        let Some(perturbed) = search.evaluate(&current) else { return };
        values = perturbed;
    }
}
