//! Taillard's 120 flow shop instances, regenerated from their seeds.

use crate::{Error, Instance, Objective, Shop};

/// Jobs and machines of each ten instances.
const SIZES: [(usize, usize); 12] = [
    (20, 5),
    (20, 10),
    (20, 20),
    (50, 5),
    (50, 10),
    (50, 20),
    (100, 5),
    (100, 10),
    (100, 20),
    (200, 10),
    (200, 20),
    (500, 20),
];

/// For each instance: its seed, then the best known makespan, flow time and no-wait flow time.
fn figures() -> impl Iterator<Item = Vec<i64>> {
    let lines = include_str!("taillard.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split(' ').filter_map(|word| word.parse().ok()).collect())
}

fn times(index: usize, mut state: i64) -> Vec<Vec<i64>> {
    const MODULUS: i64 = (1 << 31) - 1;
    let (jobs, machines) = SIZES[index / 10];
    let mut times = vec![Vec::with_capacity(machines); jobs];
    for _ in 0..machines {
        for row in &mut times {
            state = state * 16807 % MODULUS;
            row.push(1 + 99 * state / MODULUS);
        }
    }
    times
}

/// Instance `number`, from 1 to 120, named like `ta051`.
pub fn instance(number: usize) -> Result<Instance, Error> {
    let figures = number.checked_sub(1).and_then(|index| figures().nth(index));
    let figures = figures.ok_or_else(|| {
        Error::new(format!("there is no Taillard instance {number}"), "use a number from 1 to 120")
    })?;
    Instance::numbered(
        format!("ta{number:03}"),
        Shop::FlowShop { times: times(number - 1, figures[0]), no_wait: false },
    )
}

/// The best known inner value of an objective, if the instance has the times of one of Taillard's,
/// whatever its name.
pub fn best_known(instance: &Instance, objective: Objective) -> Option<i64> {
    let Shop::FlowShop { times: given, no_wait } = instance.shop() else { return None };
    let column = match (objective, no_wait) {
        (Objective::Makespan, false) => 1,
        (Objective::TotalFlowTime | Objective::MeanFlowTime, false) => 2,
        (Objective::TotalFlowTime | Objective::MeanFlowTime, true) => 3,
        _ => return None,
    };
    let size = (given.len(), instance.machines().len());
    let (_, figures) = figures().enumerate().find(|(index, figures)| {
        SIZES[index / 10] == size && times(*index, figures[0]) == *given
    })?;
    Some(figures[column]).filter(|&value| value > 0)
}
