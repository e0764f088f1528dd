//! Load balancing. Where the machines are full, their loads decide the makespan and the order hardly
//! matters, so annealing on the assignment alone, at O(1) a move, finds what tabu search cannot.

use paretolab_problems::{Choice, JobShop};

use crate::Search;
use crate::context::budget::BudgetEnded;

/// The busiest machine's load, in percent of the makespan, from which it counts as full.
const FULL_PERCENT: i64 = 98;
/// The least temperature over the mean processing time, and the greatest over that.
const TEMPERATURE: f64 = 0.14;
const TEMPERATURE_SPREAD: f64 = 1.7;
/// A rise of so many temperatures is refused without a draw.
const HOPELESS_RISE: f64 = 12.0;

/// Machines for all operations that keep every load below `makespan`, by annealing from `chosen`.
/// `None` if the loads are not what holds the makespan, or none are found in `effort` moves.
pub(super) fn lighter_loads(
    search: &mut Search<JobShop>,
    choices: &[&[Choice]],
    mut chosen: Vec<Choice>,
    makespan: i64,
    effort: u64,
) -> Result<Option<Vec<Choice>>, BudgetEnded> {
    let machines = choices.iter().copied().flatten().map(|choice| choice.machine + 1).max();
    let mut loads = vec![0; machines.unwrap_or(0)];
    chosen.iter().for_each(|choice| loads[choice.machine] += choice.time);
    if loads.iter().all(|load| load * 100 < makespan * FULL_PERCENT) {
        return Ok(None);
    }
    let excess = |load: i64| (load - (makespan - 1)).max(0);
    let mean_time = loads.iter().sum::<i64>() as f64 / chosen.len() as f64;
    let temperature = mean_time * TEMPERATURE * libm::pow(TEMPERATURE_SPREAD, search.random.unit());
    let flexible: Vec<usize> =
        (0..choices.len()).filter(|&operation| choices[operation].len() > 1).collect();
    for _ in 0..effort {
        let Some(&operation) = flexible.get(search.random.below(flexible.len())) else { break };
        let old = chosen[operation];
        let mut others = choices[operation].iter().filter(|&&choice| choice != old);
        let new =
            others.nth(search.random.below(choices[operation].len() - 1)).map_or(old, |&new| new);
        search.ledger.spend(1)?;
        let from = loads[old.machine];
        let to = loads[new.machine];
        // The cost is all the work, with what lies past the makespan counted twice.
        let added_excess =
            excess(from - old.time) - excess(from) + excess(to + new.time) - excess(to);
        let rise = (new.time - old.time + added_excess) as f64;
        if rise > HOPELESS_RISE * temperature
            || rise > -temperature * libm::log(search.random.unit())
        {
            continue;
        }
        loads[old.machine] -= old.time;
        loads[new.machine] += new.time;
        chosen[operation] = new;
        if loads.iter().all(|&load| load < makespan) {
            return Ok(Some(chosen));
        }
    }
    Ok(None)
}
