//! One step of tabu search. An operation on a critical path moves within its block, or is
//! *transferred* to another machine.

use paretolab_problems::{Choice, JobShop, Random};

use super::arcs::{AFTER, Arcs, BEFORE};
use super::blocks::Blocks;
use super::transfers::{LoadCosts, Transfer};
use crate::Search;
use crate::context::budget::BudgetEnded;

/// Factor on a round's effort, because estimating a move is faster than other evaluations.
pub(super) const TABU_EFFORT: u64 = 4;
/// A reversed arc stays tabu for this + jobs / machines + U × `TENURE_SPREAD` steps.
const LEAST_TENURE: usize = 3;
/// Replaces `LEAST_TENURE` in shops in which operations have a choice of machines.
const LEAST_FLEXIBLE_TENURE: usize = 4;
/// Range of the random part of the tabu tenure.
const TENURE_SPREAD: usize = 6;
/// Longest tabu tenure of a transfer, as a multiple of the number of operations on the critical
/// path.
const TRANSFER_TENURE: f64 = 0.2;
/// Lowest value of [`Walk::work_weight`].
const LEAST_WORK_WEIGHT: f64 = 0.12;
/// A random work weight is the lowest one times this to the power U.
const WORK_WEIGHT_SPREAD: f64 = 30.0;

pub(super) fn random_work_weight(random: &mut Random) -> f64 {
    LEAST_WORK_WEIGHT * libm::pow(WORK_WEIGHT_SPREAD, random.unit())
}

pub(super) struct Walk<'a> {
    /// The machines that each operation can use.
    pub(super) choices: Vec<&'a [Choice]>,
    pub(super) is_flexible: bool,
    pub(super) arcs: Arcs,
    /// Cost of a unit of processing time that a transfer adds, in units of estimated makespan. When
    /// all machines are busy, only less total work shortens the schedule. No value suits all shops,
    /// so a walk often inherits it from the elite member that it starts from.
    pub(super) work_weight: f64,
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
            work_weight: random_work_weight(random),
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

    /// Makes the best move that is not tabu, or a tabu move if there is no other. Returns whether
    /// the walk can go on.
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
            // In a flexible shop the walk goes on, because tabu transfers are allowed again later.
            (None, None) => return Ok(self.is_flexible),
        }
        Ok(true)
    }

    /// Returns the best transfer of a critical operation if its cost is at most `to_beat`, and the
    /// number of transfers priced.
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
            // The length of the path that joins the operation's neighbours on its old machine.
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
        let spread = 2 + (TRANSFER_TENURE * self.blocks.path.len() as f64) as usize;
        self.stays_until[operation as usize] = self.step + 1 + random.below(spread) as u64;
        self.arcs.relocate(operation, choice, place);
    }
}
