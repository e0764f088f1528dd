//! Tabu search for a weighted sum of the makespan and machine workloads. Besides its moves on a
//! critical path, it moves other operations to machines that lower the workloads. Every
//! non-dominated schedule that it visits is offered to the front.

use paretolab_problems::{JobShop, Objective, Sequence};

use super::arcs::Arcs;
use super::transfers::{LoadCosts, Transfer};
use super::walk::{TABU_EFFORT, Walk};
use crate::Search;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// Cap on the cost of a unit of workload, in units of makespan.
const STEEPEST_SLOPE: f64 = 50.0;
/// Each round multiplies the weight of each workload by this to the power U, because estimates
/// overstate how much a change of machine shortens the makespan.
const WEIGHT_SPREAD: f64 = 6.0;
/// Probability that a step first looks for a change of machine that lowers the workloads.
const LIGHTENING_RATE: f64 = 0.3;
/// Number of random operations that such a step tries.
const LIGHTENING_TRIES: usize = 20;

fn busiest(arcs: &Arcs) -> i64 {
    arcs.loads.iter().copied().max().unwrap_or(0)
}

impl Walk<'_> {
    pub(super) fn trade_off(
        &mut self,
        search: &mut Search<JobShop>,
        start: &Sequence,
        objectives: &[Objective],
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        self.arcs.load_sequence(start, &self.choices);
        let slope = |wanted: Objective| {
            let index = objectives.iter().position(|&objective| objective == wanted);
            index.map_or(0.0, |index| scalarisation.slope(index))
        };
        let mut weight = |objective| {
            let relative = (slope(objective) / slope(Objective::Makespan)).min(STEEPEST_SLOPE);
            relative * libm::pow(WEIGHT_SPREAD, search.random.unit())
        };
        let mut costs = LoadCosts {
            work: weight(Objective::TotalWorkload),
            excess: weight(Objective::MaxWorkload),
            cap: busiest(&self.arcs) - search.random.below(2) as i64,
        };
        let mut values = vec![0; objectives.len()];
        let mut least = f64::INFINITY;
        let mut aspiration = 0;
        let end = search.spent() + TABU_EFFORT * effort;
        while search.spent() < end {
            let makespan = self.arcs.makespan();
            for (value, objective) in values.iter_mut().zip(objectives) {
                *value = match objective {
                    Objective::TotalWorkload => self.arcs.loads.iter().sum(),
                    Objective::MaxWorkload => busiest(&self.arcs),
                    _ => makespan,
                };
            }
            if search.ledger.archive.dominator(&values).is_none() {
                self.offer(search)?;
            }
            if scalarisation.cost(&values) < least {
                least = scalarisation.cost(&values);
                aspiration = makespan;
                costs.cap = costs.cap.min(busiest(&self.arcs));
            }
            if !(search.random.chance(LIGHTENING_RATE) && self.lighten(search, makespan, costs)?) {
                self.step(search, makespan, aspiration, costs)?;
            }
        }
        Ok(())
    }

    /// Moves a random operation to a machine on which it saves more workload cost than it adds
    /// makespan. Returns whether it found such a move.
    fn lighten(
        &mut self,
        search: &mut Search<JobShop>,
        makespan: i64,
        costs: LoadCosts,
    ) -> Result<bool, BudgetEnded> {
        for _ in 0..LIGHTENING_TRIES {
            let operation = search.random.below(self.choices.len()) as u32;
            let own = self.arcs.choice_of(operation);
            search.ledger.spend(self.choices[operation as usize].len())?;
            for &choice in self.choices[operation as usize].iter().filter(|&&choice| choice != own)
            {
                let saved = -costs.of(&self.arcs, operation, choice);
                if saved < 0.0 {
                    continue;
                }
                let transfer = Transfer::best(&self.arcs, operation, choice);
                if let Some(transfer) =
                    transfer.filter(|it| (it.estimate - makespan) as f64 <= saved)
                {
                    self.arcs.relocate(operation, choice, transfer.place);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
