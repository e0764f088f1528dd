use paretolab_archive::Archive;
use paretolab_problems::{OrderProblem, Problem};

use crate::context::visitors::{CheapestPlace, Gathering, Offering};
use crate::operators::destruction::remove_jobs;
use crate::{About, Algorithm, OrderAlgorithm, Parameter, Search, Settings};

const REMOVED: &[Parameter] = &[Parameter::count(
    "removed",
    6,
    1,
    100_000,
    "jobs taken out and put back each round; all, if there are fewer",
)];

/// `movns`: multi-objective variable neighbourhood search.
pub struct Movns;

/// `movns-ottoni`: [`Movns`] that also rebuilds each member along a random weighted sum.
pub struct MovnsOttoni;

/// `movns-arroyo`: [`Movns`] that also rebuilds each member through non-dominated partial orders.
pub struct MovnsArroyo;

impl Algorithm for Movns {
    const ABOUT: About = About::new("movns", "multi-objective variable neighbourhood search", &[]);

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        movns(search, |_, _| {});
    }
}

impl OrderAlgorithm for MovnsOttoni {
    const ABOUT: About = About::new(
        "movns-ottoni",
        "movns, rebuilding each member along a random weighted sum",
        REMOVED,
    );

    fn run<P: OrderProblem>(settings: &Settings, search: &mut Search<P>) {
        let count = settings.count("removed");
        movns(search, |search, mut order| {
            let removed = remove_jobs(&mut order, count, &mut search.random);
            let mut weights = search.random_weights();
            weights
                .iter_mut()
                .enumerate()
                .for_each(|(objective, weight)| *weight *= search.problem.scale(objective).unit);
            for &job in &removed[1..] {
                order.push(job);
                let mut cheapest = CheapestPlace::new(&mut search.ledger, &weights);
                search.problem.scan_places(&order, &mut cheapest);
                let Some((change, _)) = cheapest.taken() else { return };
                change.apply(&mut order);
            }
            order.push(removed[0]);
            search
                .problem
                .scan_places(&order, &mut Offering::<P>::new(&mut search.ledger, &order, None));
        });
    }
}

impl OrderAlgorithm for MovnsArroyo {
    const ABOUT: About = About::new(
        "movns-arroyo",
        "movns, rebuilding each member through non-dominated partial orders",
        REMOVED,
    );

    fn run<P: OrderProblem>(settings: &Settings, search: &mut Search<P>) {
        let count = settings.count("removed");
        movns(search, |search, mut order| {
            let removed = remove_jobs(&mut order, count, &mut search.random);
            let mut partials = vec![order];
            let mut kept = Archive::new(search.problem.objectives());
            for job in removed {
                kept = Archive::new(search.problem.objectives());
                for partial in &mut partials {
                    if search.ledger.meter.is_over {
                        return;
                    }
                    partial.push(job);
                    search.problem.scan_places(
                        partial,
                        &mut Gathering {
                            ledger: &mut search.ledger,
                            origin: partial,
                            kept: &mut kept,
                        },
                    );
                }
                partials = kept.iter().map(|(_, partial)| partial.clone()).collect();
            }
            for (values, order) in kept.iter() {
                search.ledger.offer(values, || order.clone());
            }
        });
    }
}

fn movns<P: Problem>(
    search: &mut Search<P>,
    mut intensify: impl FnMut(&mut Search<P>, P::Solution),
) {
    search.offer_starting_set();
    while search.keep_going() {
        let Some(index) = search.random_unvisited() else {
            search.clear_marks();
            continue;
        };
        let (member, values) = search.member(index);
        search.mark_visited(&member, &values);
        let neighbourhood = search.random.below(search.problem.neighbourhood_count());
        if let Some(change) = search.problem.random_move(&member, neighbourhood, &mut search.random)
        {
            let mut shaken = member.clone();
            P::apply(&mut shaken, change);
            search.offer_neighbours(&shaken, neighbourhood);
        }
        intensify(search, member);
    }
}
