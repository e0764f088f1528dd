//! The permutation flow shop. Beam searches construct job orders, and local searches improve them.

mod beam;
mod front_rounds;
mod insertion;
mod iterated_greedy;
mod makespan_beam;
mod reinsertion;
mod shifted_moves;
mod sum_beam;
mod weights;
mod widening;

use paretolab_problems::{FlowShop, Objective};

use self::front_rounds::FrontRounds;
use self::iterated_greedy::IteratedGreedy;
use self::makespan_beam::MakespanBeams;
use self::sum_beam::SumBeams;
use self::widening::Widening;
use super::makespan_index;
use super::small_budget::ENDS;
use crate::context::budget::BudgetEnded;
use crate::operators::rounds::Minimiser;
use crate::operators::scalarisation::Scalarisation;
use crate::{Search, Task};

/// Pricing one insertion for a sum objective (flow time or tardiness) takes about as long as
/// pricing n / this children of a beam.
const JOBS_PER_CHEAP_EVALUATION: usize = 8;
/// A budget of evaluations opens no beam unless it would pay for this many of width 1.
const LEAST_BUDGET_IN_BEAMS: u64 = 4;

/// The searches that rounds call on.
struct Searches<'a> {
    jobs: usize,
    greedy: IteratedGreedy<'a>,
    makespan: Option<MakespanBeams>,
    sums: Vec<SumBeams<'a>>,
    /// Number of rounds begun so far.
    rounds: usize,
}

impl Searches<'_> {
    fn is_for_makespan(&self, scalarisation: &Scalarisation) -> bool {
        scalarisation.is_extreme(self.makespan.as_ref().map(|beams| beams.objective))
    }

    /// Number of children that a beam prices per unit of its width.
    fn children(&self) -> u64 {
        (self.jobs * self.jobs).div_ceil(2) as u64
    }

    /// Number of beam children, or of insertions for the makespan, that can be priced in the time
    /// of one insertion for a sum objective.
    fn cheapness(&self) -> u64 {
        (self.jobs / JOBS_PER_CHEAP_EVALUATION).max(1) as u64
    }
}

pub(super) struct BeamsAndWalks<'a> {
    searches: Searches<'a>,
    widening: Widening,
    front: FrontRounds,
}

impl<'a> BeamsAndWalks<'a> {
    pub(super) fn new(task: &Task, times: &'a [Vec<i64>], thread: u64) -> Self {
        let sum_beams = |(index, objective): (usize, &Objective)| {
            let dues = match objective {
                Objective::TotalFlowTime | Objective::MeanFlowTime => vec![0; times.len()],
                Objective::TotalTardiness => {
                    task.instance().jobs().iter().map(|job| job.due).collect::<Option<_>>()?
                }
                _ => return None,
            };
            Some(SumBeams::new(times, dues, index))
        };
        let searches = Searches {
            jobs: times.len(),
            greedy: IteratedGreedy::new(task, times),
            makespan: makespan_index(task).map(|index| MakespanBeams::new(times, index)),
            sums: task.objectives().iter().enumerate().filter_map(sum_beams).collect(),
            rounds: 0,
        };
        Self { searches, widening: Widening::new(thread), front: FrontRounds::default() }
    }
}

impl Minimiser<FlowShop> for BeamsAndWalks<'_> {
    fn cheap_evaluations(&self) -> u64 {
        self.front.cheap_evaluations
    }

    /// Only the first order at each end of the front is worth the evaluations of its construction.
    fn takes_short_round(&self, round: usize, budget: u64, _: f64) -> bool {
        round < ENDS && budget >= LEAST_BUDGET_IN_BEAMS * self.searches.children()
    }

    fn minimise(
        &mut self,
        search: &mut Search<FlowShop>,
        mut start: Vec<u32>,
        scalarisation: &Scalarisation,
        effort: u64,
    ) -> Result<(), BudgetEnded> {
        let searches = &mut self.searches;
        searches.rounds += 1;
        // A sum objective skips NEH, because a beam of width 1 gives a good start sooner.
        if searches.rounds == 1
            && (searches.sums.is_empty() || searches.is_for_makespan(scalarisation))
        {
            start = searches.greedy.neh(search, start, scalarisation)?;
            search.try_evaluate(&start)?;
        }
        let has_beams = searches.makespan.is_some() || !searches.sums.is_empty();
        if has_beams && !scalarisation.has_several_objectives() {
            self.widening.round(searches, search, start, scalarisation)
        } else {
            self.front.round(searches, search, start, scalarisation, effort)
        }
    }
}

/// Offers each order to the front, and returns the cheapest.
fn cheapest(
    search: &mut Search<FlowShop>,
    orders: Vec<Vec<u32>>,
    scalarisation: &Scalarisation,
) -> Result<Option<Vec<u32>>, BudgetEnded> {
    let mut priced = Vec::new();
    for order in orders {
        priced.push((scalarisation.cost(&search.try_evaluate(&order)?), order));
    }
    Ok(priced.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1))
}
