//! A front of dispatching rules, which are mutated towards each round's cost.

use paretolab_archive::Archive;
use paretolab_problems::Instance;

use super::dispatch::Dispatcher;
use super::rule::Rule;
use crate::Search;
use crate::auto::ShopModel;
use crate::context::budget::BudgetEnded;
use crate::operators::scalarisation::Scalarisation;

/// The first so many rules are random, and this share of the later ones.
const RANDOM_RULES: u64 = 16;
const RANDOM_RATE: f64 = 0.02;
/// How often the parent is any rule of the front, and not the cheapest.
const ANY_PARENT_RATE: f64 = 0.15;

pub(super) struct Evolution<'a> {
    instance: &'a Instance,
    dispatcher: Option<Dispatcher<'a>>,
    rules: Archive<Rule>,
    pub(super) runs: u64,
}

impl<'a> Evolution<'a> {
    pub(super) fn new(instance: &'a Instance, objectives: usize) -> Self {
        Self { instance, dispatcher: None, rules: Archive::new(objectives), runs: 0 }
    }

    /// Makes so many runs, and offers each schedule to the front.
    pub(super) fn advance<P: ShopModel>(
        &mut self,
        search: &mut Search<P>,
        scalarisation: &Scalarisation,
        runs: u64,
    ) -> Result<(), BudgetEnded> {
        let dispatcher = self.dispatcher.get_or_insert_with(|| Dispatcher::new(self.instance));
        for _ in 0..runs {
            let random = &mut search.random;
            let cost = |index: &usize| scalarisation.cost(self.rules.values(*index));
            let parent = match random.chance(ANY_PARENT_RATE) {
                true => (0..self.rules.len()).nth(random.below(self.rules.len())),
                false => (0..self.rules.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))),
            };
            let rule = match parent
                .filter(|_| self.runs >= RANDOM_RULES && !random.chance(RANDOM_RATE))
            {
                Some(parent) => self.rules.item(parent).mutated(random),
                None => {
                    Rule::random(self.instance.jobs().len(), self.instance.machines().len(), random)
                }
            };
            self.runs += 1;
            let sequence = dispatcher.run(&rule, &mut search.ledger.meter)?;
            if let Some(solution) = search.problem.solution_of(&sequence) {
                self.rules.offer_with(&search.try_evaluate(&solution)?, || rule);
            }
        }
        Ok(())
    }
}
