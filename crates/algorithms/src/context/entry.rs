//! How the registry calls an algorithm on a shop model.

use paretolab_problems::{Instance, Objective, Problem, ProblemKind, Sequence};

use super::budget::Meter;
use crate::function::{FunctionModel, MixedModel};
use crate::{About, Budget, Encoding, Outcome, Returns, Search, Settings, Task};

/// What one run is given.
pub(crate) struct Call<'a> {
    pub(crate) task: &'a Task,
    pub(crate) settings: &'a Settings,
    pub(crate) budget: Budget,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) returns: Option<Returns>,
}

impl Call<'_> {
    pub(crate) fn search<P: Problem<Solution: Into<Sequence>> + Clone>(
        &self,
        model: &P,
        run: impl FnOnce(&Settings, &mut Search<P>),
    ) -> Outcome<Sequence> {
        let mut search = self.start(model, self.seed);
        run(self.settings, &mut search);
        search.finish().map(Into::into)
    }

    pub(crate) fn start<P: Problem + Clone>(&self, model: &P, seed: u64) -> Search<P> {
        // The clock starts first, since copying a large model is a part of the run.
        let meter = Meter::new(self.budget.clone(), self.task.instance().operation_count());
        let mut search = Search::new(model.clone(), self.budget.clone(), seed);
        search.ledger.meter = meter;
        search.returns = self.returns;
        search
    }
}

pub(crate) type FunctionRunner = fn(&Settings, &mut Search<FunctionModel>);
pub(crate) type MixedRunner = fn(&Settings, &mut Search<MixedModel>);

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) about: About,
    /// Why it cannot take an instance with these objectives, if it cannot.
    pub(crate) obstacle: fn(&Instance, &[Objective]) -> Option<String>,
    /// `None` for a model that `obstacle` rules out.
    pub(crate) run: fn(&Call) -> Option<Outcome<Sequence>>,
    /// `None` for an algorithm that needs a shop's structure.
    pub(crate) run_on_function: Option<FunctionRunner>,
    /// `None` for an algorithm that needs one order of distinct jobs, or a shop's structure.
    pub(crate) run_on_mixed: Option<MixedRunner>,
}

impl Entry {
    pub(crate) fn function_runner(&self, objectives: usize) -> Option<FunctionRunner> {
        self.run_on_function.filter(|_| !self.about.one_objective || objectives == 1)
    }

    /// Why it cannot take a user's problem, if it cannot.
    pub(crate) fn own_obstacle(&self, encoding: &Encoding, objectives: usize) -> Option<String> {
        if self.run_on_function.is_none() {
            Some("it needs to know the structure of a shop".into())
        } else if self.about.one_objective && objectives != 1 {
            Some(format!("it takes one objective, and the problem has {objectives}"))
        } else if self.run_on_mixed.is_none() && !encoding.is_plain_order() {
            Some("it takes one order of distinct jobs, with no choices and no reals".into())
        } else if self.about.needs_order && encoding.lengths()[0] == 0 {
            Some("it perturbs an order, and the problem has none".into())
        } else {
            None
        }
    }

    pub(crate) fn obstacle(&self, instance: &Instance, objectives: &[Objective]) -> Option<String> {
        if self.about.one_objective && objectives.len() != 1 {
            return Some(format!("it takes one objective, and {} are named", objectives.len()));
        }
        (self.obstacle)(instance, objectives)
    }
}

pub(crate) fn needs_job_order(instance: &Instance, _: &[Objective]) -> Option<String> {
    (instance.kind() == ProblemKind::FlexibleJobShop).then(|| {
        "it works on one order of the jobs, which a flexible-job-shop does not have".into()
    })
}
