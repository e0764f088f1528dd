//! Beam search for the flow time, after Libralesso, Focke, Secardin and Jost (2020). It grows
//! prefixes, and guides them by their flow time and by the delay that their idle time means for the
//! remaining jobs. A beam costs O(width × n²m).

use paretolab_problems::FlowShop;

use super::BEAM_CELLS;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// The least weight of idle time in the guide, and the greatest over that. More packs the machines
/// tightly; less puts short jobs first.
const IDLE_WEIGHT: f64 = 0.7;
const IDLE_WEIGHT_SPREAD: f64 = 5.0;

#[derive(Clone)]
struct Prefix {
    /// The placed jobs, then the others.
    order: Vec<u32>,
    free: Vec<i64>,
    flow_time: i64,
    idle: i64,
}

#[derive(Clone, Copy)]
struct Child {
    guide: f64,
    parent: usize,
    /// Where its job stands in the parent's order.
    place: usize,
}

impl Prefix {
    /// The end of a job that comes next, and the idle time before it. `each` gets its end on each machine.
    #[inline]
    fn append(&self, times: &[i64], mut each: impl FnMut(i64)) -> (i64, i64) {
        let (mut end, mut idle) = (0, 0);
        for (&free, time) in self.free.iter().zip(times) {
            idle += i64::max(end - free, 0);
            end = free.max(end) + time;
            each(end);
        }
        (end, idle)
    }

    fn grown(&self, times: &[Vec<i64>], placed: usize, place: usize) -> Self {
        let mut free = Vec::with_capacity(self.free.len());
        let (end, idle) = self.append(&times[self.order[place] as usize], |end| free.push(end));
        let mut order = self.order.clone();
        order.swap(placed, place);
        Self { order, free, flow_time: self.flow_time + end, idle: self.idle + idle }
    }
}

/// The best order of a beam as wide as `effort` pays for.
pub(super) fn construct(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    effort: u64,
) -> Result<Vec<u32>, BudgetEnded> {
    let jobs = times.len();
    let machines = times[0].len();
    let beam_width =
        (2 * effort as usize / (jobs * jobs)).min(BEAM_CELLS / (jobs * machines)).max(1);
    let idle_weight =
        IDLE_WEIGHT * libm::pow(IDLE_WEIGHT_SPREAD, search.random.unit()) / machines as f64;
    let mut beam = vec![Prefix {
        order: (0..jobs as u32).collect(),
        free: vec![0; machines],
        flow_time: 0,
        idle: 0,
    }];
    let mut children = Vec::new();
    for placed in 0..jobs {
        let cost_of_idling = idle_weight * (jobs - placed - 1) as f64;
        for (parent, prefix) in beam.iter().enumerate() {
            search.ledger.spend(jobs - placed)?;
            children.extend((placed..jobs).map(|place| {
                let (end, idle) = prefix.append(&times[prefix.order[place] as usize], |_| {});
                let guide =
                    (prefix.flow_time + end) as f64 + cost_of_idling * (prefix.idle + idle) as f64;
                Child { guide, parent, place }
            }));
        }
        keep_best(&mut children, beam_width);
        beam = children
            .drain(..)
            .map(|child| beam[child.parent].grown(times, placed, child.place))
            .collect();
    }
    Ok(beam.swap_remove(0).order)
}

fn keep_best(children: &mut Vec<Child>, beam_width: usize) {
    let by_guide = |a: &Child, b: &Child| {
        a.guide.total_cmp(&b.guide).then((a.parent, a.place).cmp(&(b.parent, b.place)))
    };
    if children.len() > beam_width {
        children.select_nth_unstable_by(beam_width, by_guide);
        children.truncate(beam_width);
    }
    children.sort_unstable_by(by_guide);
}
