//! Beam search for the flow time, after Libralesso, Focke, Secardin and Jost (2020). It grows
//! prefixes, and guides them by their flow time and by the delay that their idle time means for the
//! remaining jobs. A beam costs O(width × n²m).
//!
//! Tardiness is flow time plus earliness, less a constant, so the same beam serves it (Fernandez-Viagas,
//! Valente and Framinan 2018).

use paretolab_problems::FlowShop;

use super::BEAM_CELLS;
use crate::Search;
use crate::context::budget::BudgetEnded;

/// The least weight of idle time in the guide, and the greatest over that. More packs the machines
/// tightly; less puts short jobs first.
const IDLE_WEIGHT: f64 = 0.7;
const IDLE_WEIGHT_SPREAD: f64 = 5.0;

/// Narrow beams that try other weights before each wide one for tardiness, and the largest factor that they try.
const TRIALS: usize = 10;
const TRIAL_SPREAD: f64 = 4.0;

/// What a prefix's guide counts beside its flow time.
#[derive(Clone, Copy)]
struct Weights {
    idle: f64,
    earliness: f64,
}

/// Beams for total tardiness. The weights that suit an instance vary widely with its due dates, so they are learnt.
pub(super) struct TardinessBeams {
    dues: Vec<i64>,
    weights: Weights,
    /// Flow time and earliness of the narrow beam with those weights.
    least: i64,
}

impl TardinessBeams {
    pub(super) fn new(dues: Vec<i64>) -> Self {
        Self { dues, weights: Weights { idle: IDLE_WEIGHT, earliness: 1.0 }, least: i64::MAX }
    }

    pub(super) fn construct(
        &mut self,
        search: &mut Search<FlowShop>,
        times: &[Vec<i64>],
        effort: u64,
    ) -> Result<Vec<u32>, BudgetEnded> {
        for _ in 0..TRIALS {
            let mut vary = |weight: f64| {
                weight * libm::pow(TRIAL_SPREAD, search.random.unit() - search.random.unit())
            };
            let weights =
                Weights { idle: vary(self.weights.idle), earliness: vary(self.weights.earliness) };
            let found = beam(search, times, &self.dues, weights, 0)?;
            search.try_evaluate(&found.order)?;
            if found.cost() < self.least {
                (self.weights, self.least) = (weights, found.cost());
            }
        }
        Ok(beam(search, times, &self.dues, self.weights, effort)?.order)
    }
}

#[derive(Clone)]
struct Prefix {
    /// The placed jobs, then the others.
    order: Vec<u32>,
    free: Vec<i64>,
    flow_time: i64,
    earliness: i64,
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
    /// Its tardiness, plus the sum of its due dates.
    fn cost(&self) -> i64 {
        self.flow_time.saturating_add(self.earliness)
    }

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

    fn grown(&self, times: &[Vec<i64>], dues: &[i64], placed: usize, place: usize) -> Self {
        let mut free = Vec::with_capacity(self.free.len());
        let (end, idle) = self.append(&times[self.order[place] as usize], |end| free.push(end));
        let mut order = self.order.clone();
        order.swap(placed, place);
        let earliness = self.earliness.saturating_add(earliness(dues, order[placed], end));
        Self { order, free, earliness, flow_time: self.flow_time + end, idle: self.idle + idle }
    }
}

fn earliness(dues: &[i64], job: u32, end: i64) -> i64 {
    dues.get(job as usize).map_or(0, |due| (due - end).max(0))
}

/// For the flow time.
pub(super) fn construct(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    effort: u64,
) -> Result<Vec<u32>, BudgetEnded> {
    let idle = IDLE_WEIGHT * libm::pow(IDLE_WEIGHT_SPREAD, search.random.unit());
    Ok(beam(search, times, &[], Weights { idle, earliness: 0.0 }, effort)?.order)
}

/// The best order of a beam as wide as `effort` pays for.
fn beam(
    search: &mut Search<FlowShop>,
    times: &[Vec<i64>],
    dues: &[i64],
    weights: Weights,
    effort: u64,
) -> Result<Prefix, BudgetEnded> {
    let jobs = times.len();
    let machines = times[0].len();
    let beam_width =
        (2 * effort as usize / (jobs * jobs)).min(BEAM_CELLS / (jobs * machines)).max(1);
    let idle_weight = weights.idle / machines as f64;
    let mut beam = vec![Prefix {
        order: (0..jobs as u32).collect(),
        free: vec![0; machines],
        flow_time: 0,
        earliness: 0,
        idle: 0,
    }];
    let mut children = Vec::new();
    for placed in 0..jobs {
        let cost_of_idling = idle_weight * (jobs - placed - 1) as f64;
        for (parent, prefix) in beam.iter().enumerate() {
            search.ledger.spend(jobs - placed)?;
            children.extend((placed..jobs).map(|place| {
                let (end, idle) = prefix.append(&times[prefix.order[place] as usize], |_| {});
                let early =
                    prefix.earliness.saturating_add(earliness(dues, prefix.order[place], end));
                let guide = weights.earliness * early as f64
                    + (prefix.flow_time + end) as f64
                    + cost_of_idling * (prefix.idle + idle) as f64;
                Child { guide, parent, place }
            }));
        }
        keep_best(&mut children, beam_width);
        beam = children
            .drain(..)
            .map(|child| beam[child.parent].grown(times, dues, placed, child.place))
            .collect();
    }
    let best =
        (0..beam.len()).min_by_key(|&index| if dues.is_empty() { 0 } else { beam[index].cost() });
    Ok(beam.swap_remove(best.unwrap_or(0)))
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
