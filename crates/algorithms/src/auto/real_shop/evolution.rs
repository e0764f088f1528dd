//! Evolves dispatching rules. An archive keeps the rules whose schedules are non-dominated, and each
//! round mutates one of them to lower that round's scalarised cost.

use paretolab_archive::Archive;
use paretolab_problems::Instance;

use super::dispatch::Dispatcher;
use super::rule::{MOST_THRIFT, Rule};
use crate::Search;
use crate::auto::ShopModel;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// The first `RANDOM_RULES` rules are drawn at random. Each later one is random with probability
/// `RANDOM_RATE`, and otherwise a mutation of its parent.
const RANDOM_RULES: u64 = 16;
const RANDOM_RATE: f64 = 0.02;
/// Where setup time is an objective, the probability that the parent is crossed with a random rule of
/// the archive, and not mutated.
const CROSSING_RATE: f64 = 0.2;
/// The probability that the parent is a random rule of the archive, and not the one of least cost.
const ANY_PARENT_RATE: f64 = 0.35;
/// Where setup time is an objective, the probability that a rule gets new machines for its families,
/// and also that it is made thriftier: among the first rules, and later.
const FIRST_SAVING_RATE: f64 = 0.5;
const SAVING_RATE: f64 = 0.1;

pub(in crate::auto) struct Evolution<'a> {
    instance: &'a Instance,
    dispatcher: Option<Dispatcher<'a>>,
    rules: Archive<Rule>,
    pub(super) counts_setups: bool,
    pub(in crate::auto) runs: u64,
}

impl<'a> Evolution<'a> {
    pub(in crate::auto) fn new(instance: &'a Instance, objectives: usize) -> Self {
        Self {
            instance,
            dispatcher: None,
            rules: Archive::new(objectives),
            counts_setups: false,
            runs: 0,
        }
    }

    pub(in crate::auto) fn mean_setup(&self) -> f64 {
        self.dispatcher.as_ref().map_or(1.0, |dispatcher| dispatcher.mean_setup)
    }

    /// Tries `runs` rules, offers each schedule to the front, and returns the one of least cost.
    pub(in crate::auto) fn advance<P: ShopModel>(
        &mut self,
        search: &mut Search<P>,
        scalarisation: &Scalarisation,
        runs: u64,
    ) -> Result<Option<P::Solution>, BudgetEnded> {
        search.ledger.meter.work(self.instance.operation_count())?;
        let dispatcher = self.dispatcher.get_or_insert_with(|| Dispatcher::new(self.instance));
        let random = &mut search.random;
        let cost = |index: &usize| scalarisation.cost(self.rules.values(*index));
        let parent = match random.chance(ANY_PARENT_RATE) {
            true => (0..self.rules.len()).nth(random.below(self.rules.len())),
            false => (0..self.rules.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))),
        };
        let mut parent = parent.map(|index| (cost(&index), self.rules.item(index).clone()));
        let mut cheapest = (f64::INFINITY, None);
        for _ in 0..runs {
            let random = &mut search.random;
            let mut rule = match parent
                .as_ref()
                .filter(|_| self.runs >= RANDOM_RULES && !random.chance(RANDOM_RATE))
            {
                Some(parent) if self.counts_setups && random.chance(CROSSING_RATE) => {
                    parent.1.crossed(self.rules.item(random.below(self.rules.len())), random)
                }
                Some(parent) => parent.1.mutated(random),
                None => Rule::random(
                    self.instance.jobs().len(),
                    self.instance.machines().len(),
                    self.instance.families().len().max(1),
                    random,
                ),
            };
            if self.counts_setups {
                let rate = if self.runs < RANDOM_RULES { FIRST_SAVING_RATE } else { SAVING_RATE };
                if dispatcher.dedication.is_possible() && random.chance(rate) {
                    rule = rule.dedicated(dispatcher.dedication.draw(
                        self.instance,
                        dispatcher.mean_setup,
                        random,
                        &mut search.ledger.meter,
                    )?);
                }
                if random.chance(rate) {
                    rule = rule.thriftier(MOST_THRIFT * random.unit());
                }
            }
            self.runs += 1;
            let sequence = dispatcher.run(&rule, &mut search.ledger.meter)?;
            let Some(solution) = search.problem.solution_of(&sequence) else { continue };
            let values = search.try_evaluate(&solution)?;
            self.rules.offer_with(&values, || rule.clone());
            let cost = scalarisation.cost(&values);
            // A rule of equal cost is accepted too, since most mutations only have an effect in
            // combination with later ones.
            if parent.as_ref().is_none_or(|parent| cost <= parent.0) {
                parent = Some((cost, rule));
            }
            if cost < cheapest.0 {
                cheapest = (cost, Some(solution));
            }
        }
        Ok(cheapest.1)
    }
}
