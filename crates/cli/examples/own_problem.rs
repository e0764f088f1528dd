//! A problem of one's own, solved by a built-in algorithm: a round of deliveries along a road.

use paretolab::algorithms::methods::Auto;
use paretolab::algorithms::{Algorithm, Budget, Search};
use paretolab::problems::OrderProblem;

/// Where the stops lie. The van starts at 0.
struct Deliveries(Vec<i64>);

impl OrderProblem for Deliveries {
    fn jobs(&self) -> usize {
        self.0.len()
    }

    fn objectives(&self) -> usize {
        2
    }

    /// The distance driven, and the customers' total wait.
    fn price_order(&mut self, order: &[u32], values: &mut [i64]) {
        let (mut place, mut driven, mut waited) = (0, 0, 0);
        for stop in order.iter().map(|&stop| self.0[stop as usize]) {
            driven += (stop - place).abs();
            place = stop;
            waited += driven;
        }
        values.copy_from_slice(&[driven, waited]);
    }
}

fn front() -> Result<Vec<Vec<i64>>, paretolab::Error> {
    let mut search = Search::new(Deliveries(vec![-3, 4, 5, 6]), Budget::evaluations(2000), 1);
    Auto::run(&Auto::ABOUT.settings(&[])?, &mut search);
    Ok(search.finish().front.iter().map(|(values, _)| values.to_vec()).collect())
}

fn main() -> Result<(), paretolab::Error> {
    println!("(driven, waited): {:?}", front()?);
    Ok(())
}

#[test]
fn left_first_drives_least_and_right_first_waits_least() {
    // Arrivals at 3, 10, 11, 12, or at 4, 5, 6, 15.
    assert_eq!(front().unwrap(), [[12, 36], [15, 30]]);
}
