//! Ranking a population. Both functions take its values as one row after another.

use crate::cancel::checkpoint;
use crate::dominates;

/// The front that each row belongs to: 0 if nothing dominates it, else one more than the highest
/// front of those that do.
///
/// O(n log n) for two objectives, and O(n²) at worst for more.
pub fn non_dominated_ranks(values: &[i64], objectives: usize) -> Vec<usize> {
    if objectives == 2 {
        return ranks_of_pairs(values.as_chunks().0);
    }
    let row = |index: usize| &values[index * objectives..][..objectives];
    let mut order: Vec<usize> = (0..values.len() / objectives).collect();
    order.sort_unstable_by_key(|&index| row(index));
    let mut ranks = vec![0; order.len()];
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for index in order {
        checkpoint();
        // Whatever a front dominates, every earlier front dominates too.
        let rank = fronts.partition_point(|front| {
            front.iter().rev().any(|&other| dominates(row(other), row(index)))
        });
        if rank == fronts.len() {
            fronts.push(Vec::new());
        }
        fronts[rank].push(index);
        ranks[index] = rank;
    }
    ranks
}

fn ranks_of_pairs(pairs: &[[i64; 2]]) -> Vec<usize> {
    let mut order: Vec<(i64, i64, usize)> =
        pairs.iter().enumerate().map(|(index, pair)| (pair[0], pair[1], index)).collect();
    order
        .sort_unstable_by_key(|&(first, second, _)| (i128::from(first) << 64) + i128::from(second));
    let mut ranks = vec![0; pairs.len()];
    // The latest member of each front, which has its lowest second value.
    let mut latest: Vec<(i64, i64)> = Vec::new();
    for (first, second, index) in order {
        let rank = latest.partition_point(|&member| member < (second, first));
        match latest.get_mut(rank) {
            Some(member) => *member = (second, first),
            None => latest.push((second, first)),
        }
        ranks[index] = rank;
    }
    ranks
}

/// The crowding distance of each of the rows `members`: the gaps between its neighbours in each
/// objective, scaled by that objective's range and summed. Extremes get infinity. An objective
/// with no range adds nothing.
pub fn crowding_distances(values: &[i64], objectives: usize, members: &[usize]) -> Vec<f64> {
    if members.len() <= 2 {
        return vec![f64::INFINITY; members.len()];
    }
    let mut distances = vec![0.0; members.len()];
    let mut column: Vec<(i64, usize)> = Vec::with_capacity(members.len());
    for objective in 0..objectives {
        column.clear();
        column
            .extend(members.iter().map(|member| values[member * objectives + objective]).zip(0..));
        column.sort_unstable();
        let lowest = column[0];
        let highest = column[members.len() - 1];
        if lowest.0 == highest.0 {
            continue;
        }
        let range = highest.0.abs_diff(lowest.0) as f64;
        for around in column.windows(3) {
            distances[around[1].1] += around[2].0.abs_diff(around[0].0) as f64 / range;
        }
        distances[lowest.1] = f64::INFINITY;
        distances[highest.1] = f64::INFINITY;
    }
    distances
}
