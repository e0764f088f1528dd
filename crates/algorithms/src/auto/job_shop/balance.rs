//! Where the machines are full, the makespan is decided by their loads, and the order hardly matters.

use paretolab_problems::{Choice, JobShop};

use crate::Search;

/// Machines for all operations that keep every load below `makespan`, by annealing from `chosen`.
/// `None` if the loads are not what holds the makespan, or none are found in `effort` moves.
pub(super) fn lighter_loads(
    search: &mut Search<JobShop>,
    choices: &[&[Choice]],
    mut chosen: Vec<Choice>,
    makespan: i64,
    effort: u64,
) -> Option<Vec<Choice>> {
    let machines = choices.iter().copied().flatten().map(|choice| choice.machine).max()? + 1;
    let mut loads = vec![0; machines];
    chosen.iter().for_each(|choice| loads[choice.machine] += choice.time);
    (loads.iter().max()? * 50 >= makespan * 49).then_some(())?;
    let excess = |load: i64| (load - (makespan - 1)).max(0);
    let mean_time = loads.iter().sum::<i64>() as f64 / chosen.len() as f64;
    let temperature = mean_time * 0.14 * libm::pow(1.7, search.random.unit());
    let flexible: Vec<usize> =
        (0..choices.len()).filter(|&operation| choices[operation].len() > 1).collect();
    for _ in 0..effort {
        let operation = *flexible.get(search.random.below(flexible.len()))?;
        let old = chosen[operation];
        let mut others = choices[operation].iter().filter(|&&choice| choice != old);
        let new = *others.nth(search.random.below(choices[operation].len() - 1))?;
        (search.ledger.reserve(1) > 0).then_some(())?;
        let random = &mut search.random;
        let (from, to) = (loads[old.machine], loads[new.machine]);
        let added = excess(from - old.time) - excess(from) + excess(to + new.time) - excess(to);
        // Load past the cap counts twice.
        let rise = (new.time - old.time + added) as f64;
        if rise > 12.0 * temperature || rise > -temperature * libm::log(random.unit()) {
            continue;
        }
        (loads[old.machine], loads[new.machine], chosen[operation]) =
            (from - old.time, to + new.time, new);
        if loads.iter().all(|&load| load < makespan) {
            return Some(chosen);
        }
    }
    None
}
