//! The steps of a tabu search on a critical path: its operations move within their blocks, or to other machines.

use paretolab_problems::{Choice, JobShop, Random};

use super::arcs::{AFTER, Arcs, BEFORE};
use super::blocks::Blocks;
use super::transfers::{LoadCosts, Transfer};
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Estimates for each evaluation of a round, since they are cheap.
pub(super) const TABU_EFFORT: u64 = 4;
/// An arc is forbidden for at least so many steps more than there are jobs for each machine, and for up to so many more.
const LEAST_TENURE: usize = 3;
const LEAST_FLEXIBLE_TENURE: usize = 6;
const TENURE_SPREAD: usize = 6;
/// For each number of a [`Style`]: the least, and the greatest over that.
const WORK_WEIGHTS: (f64, f64) = (0.12, 30.0);
const STAYS: (f64, f64) = (0.05, 12.0);

/// How a walk treats transfers. No one way suits all shops, so walks inherit it.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// What added work counts beside the estimated makespan. Where machines are full, only less work helps.
    pub(super) work_weight: f64,
    /// The longest that an operation must stay on its new machine, over the length of the path.
    stay: f64,
}

impl Style {
    pub(super) fn random(random: &mut Random) -> Self {
        let [work_weight, stay] =
            [WORK_WEIGHTS, STAYS].map(|(least, spread)| least * libm::pow(spread, random.unit()));
        Self { work_weight, stay }
    }
}

pub(super) struct Walk<'a> {
    /// By operation.
    pub(super) choices: Vec<&'a [Choice]>,
    pub(super) is_flexible: bool,
    pub(super) arcs: Arcs,
    pub(super) style: Style,
    pub(super) step: u64,
    blocks: Blocks,
    /// By operation, the step from which it may change its machine again.
    stays_until: Vec<u64>,
    arc_tenure: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(routes: &'a [Vec<Vec<Choice>>], random: &mut Random) -> Self {
        let choices: Vec<_> = routes.iter().flatten().map(Vec::as_slice).collect();
        let arcs = Arcs::new(routes);
        let is_flexible = choices.iter().any(|choices| choices.len() > 1);
        let least_tenure = if is_flexible { LEAST_FLEXIBLE_TENURE } else { LEAST_TENURE };
        Self {
            is_flexible,
            style: Style::random(random),
            step: 1,
            blocks: Blocks::new(),
            stays_until: vec![0; choices.len()],
            arc_tenure: least_tenure + routes.len() / arcs.loads.len(),
            choices,
            arcs,
        }
    }

    pub(super) fn offer(&self, search: &mut Search<JobShop>) -> Result<(), BudgetEnded> {
        let solution = search.problem.solution(&self.arcs.sequence(&self.arcs.order));
        solution.map_or(Ok(()), |solution| search.try_evaluate(&solution).map(drop))
    }

    /// Makes the best move that is allowed, else any. Returns whether there was one.
    #[inline]
    pub(super) fn step(
        &mut self,
        search: &mut Search<JobShop>,
        makespan: i64,
        aspiration: i64,
        costs: LoadCosts,
    ) -> Result<bool, BudgetEnded> {
        let random = &mut search.random;
        self.blocks.draw_critical_path(&self.arcs, makespan, random);
        let chosen = self.blocks.choose(&self.arcs, self.step, aspiration, random);
        let (transfer, priced) = match self.is_flexible {
            true => self.best_transfer(chosen.estimate, costs, random),
            false => (None, 0),
        };
        search.ledger.spend((chosen.priced + priced).max(1))?;
        search.ledger.meter.work(self.choices.len())?;
        self.step += 1;
        match (transfer, chosen.change) {
            (Some(transfer), _) => self.transfer(transfer, &mut search.random),
            (None, Some(change)) => {
                let tenure = self.arc_tenure + search.random.below(TENURE_SPREAD);
                self.blocks.make(&mut self.arcs, change, self.step - 1 + tenure as u64);
            }
            // Transfers become free again.
            (None, None) => return Ok(self.is_flexible),
        }
        Ok(true)
    }

    /// The best transfer from the path, if it beats that estimate, and how many were priced.
    fn best_transfer(
        &self,
        to_beat: i64,
        costs: LoadCosts,
        random: &mut Random,
    ) -> (Option<Transfer>, usize) {
        let mut best = None;
        let mut least = to_beat as f64;
        let mut ties = 1;
        let mut priced = 0;
        for &operation in &self.blocks.path {
            if self.stays_until[operation as usize] > self.step {
                continue;
            }
            let own = self.arcs.choice_of(operation);
            // The path across the gap that it leaves.
            let neighbours = self.arcs.nodes[operation as usize].on_machine;
            let length = |side: usize| self.arcs.lengths[side][neighbours[side] as usize];
            let left = length(BEFORE) + length(AFTER);
            for &choice in self.choices[operation as usize].iter().filter(|&&choice| choice != own)
            {
                priced += 1;
                let load_cost = costs.of(&self.arcs, operation, choice);
                if Transfer::bound(&self.arcs, operation, choice).max(left) as f64 + load_cost
                    > least
                {
                    continue;
                }
                let Some(transfer) = Transfer::best(&self.arcs, operation, choice) else {
                    continue;
                };
                let cost = transfer.estimate.max(left) as f64 + load_cost;
                if cost > least {
                    continue;
                }
                ties = if cost < least { 1 } else { ties + 1 };
                if ties == 1 || random.below(ties) == 0 {
                    best = Some(transfer);
                    least = cost;
                }
            }
        }
        (best, priced)
    }

    fn transfer(
        &mut self,
        Transfer { operation, choice, place, .. }: Transfer,
        random: &mut Random,
    ) {
        let spread = 2 + (self.style.stay * self.blocks.path.len() as f64) as usize;
        self.stays_until[operation as usize] = self.step + 1 + random.below(spread) as u64;
        self.arcs.relocate(operation, choice, place);
    }
}
