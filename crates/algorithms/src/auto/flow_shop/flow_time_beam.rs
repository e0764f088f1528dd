//! Beam search for the flow time.

use paretolab_problems::FlowShop;

use crate::Search;

#[derive(Clone)]
struct Prefix {
    /// The placed jobs, then the others.
    order: Vec<u32>,
    free: Vec<i64>,
    flow: i64,
    idle: i64,
}

/// Grows the `width` best prefixes, judged by their flow time and by the delay that their idle
/// time means for the remaining jobs.
pub(super) fn search(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    width: usize,
) -> Option<Vec<u32>> {
    let (jobs, machines) = (times.len(), times[0].len());
    let idle_weight = 0.7 * libm::pow(5.0, search.random.unit()) / machines as f64;
    let append = |free: &[i64], job: u32, keep: &mut dyn FnMut(i64)| {
        let (mut end, mut idle) = (0i64, 0);
        for (&free, time) in free.iter().zip(&times[job as usize]) {
            idle += (end - free).max(0);
            end = end.max(free) + time;
            keep(end);
        }
        (end, idle)
    };
    let mut beam = vec![Prefix {
        order: (0..jobs as u32).collect(),
        free: vec![0; machines],
        flow: 0,
        idle: 0,
    }];
    let mut children: Vec<(f64, usize, usize)> = Vec::new();
    for placed in 0..jobs {
        children.clear();
        for (parent, prefix) in beam.iter().enumerate() {
            (search.ledger.reserve(jobs - placed) == jobs - placed).then_some(())?;
            children.extend((placed..jobs).map(|place| {
                let (end, idle) = append(&prefix.free, prefix.order[place], &mut |_| {});
                (
                    (prefix.flow + end) as f64
                        + idle_weight * (jobs - placed - 1) as f64 * (prefix.idle + idle) as f64,
                    parent,
                    place,
                )
            }));
        }
        let by_score = |a: &(f64, usize, usize), b: &(f64, usize, usize)| {
            a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
        };
        if children.len() > width {
            children.select_nth_unstable_by(width, by_score);
            children.truncate(width);
        }
        children.sort_unstable_by(by_score);
        let grow = |&(_, parent, place): &(f64, usize, usize)| {
            let (prefix, mut free): (&Prefix, _) = (&beam[parent], Vec::with_capacity(machines));
            let (end, idle) = append(&prefix.free, prefix.order[place], &mut |end| free.push(end));
            let mut order = prefix.order.clone();
            order.swap(placed, place);
            Prefix { order, free, flow: prefix.flow + end, idle: prefix.idle + idle }
        };
        beam = children.iter().map(grow).collect();
    }
    Some(beam.swap_remove(0).order)
}
