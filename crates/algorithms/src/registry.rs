//! Algorithms by name. Only this file knows them all.

use itertools::Itertools;
use paretolab_problems::{Instance, Model, Objective, Sequence};

use crate::context::entry::{Call, Entry, FunctionRunner, needs_job_order};
use crate::function::{Run, own};
use crate::{
    About, Algorithm, Budget, Encoding, Error, FunctionFront, OrderAlgorithm, OrderFunction,
    Outcome, OwnProblem, Returns, Settings, Solution, Task, Value, methods, suggest,
};

/// The algorithms that can be asked for by name. The default holds the built-in ones.
#[derive(Clone)]
pub struct Registry(Vec<Entry>);

impl Default for Registry {
    fn default() -> Self {
        Self(vec![crate::auto::ENTRY, crate::exact::ENTRY])
            .with::<methods::Movns>()
            .with_order_algorithm::<methods::MovnsOttoni>()
            .with_order_algorithm::<methods::MovnsArroyo>()
            .with::<methods::Pils>()
            .with::<methods::Pils1>()
            .with::<methods::Nsga2>()
            .with::<methods::Spea2>()
            .with::<methods::Moead>()
            .with::<methods::Nsga3>()
            .with::<methods::SmsEmoa>()
            .with::<methods::Ibea>()
            .with::<methods::WeightedGa>()
            .with::<methods::Ga>()
            .with_order_algorithm::<methods::Rag>()
            .with::<methods::ClusteringSearch>()
            .with::<methods::RandomSearch>()
    }
}

impl Registry {
    /// Adds an algorithm, in place of any other of its name.
    pub fn with<A: Algorithm>(self) -> Self {
        let run = |call: &Call| match &call.task.model {
            Model::Timeline(model) => Some(call.search(model, A::run)),
            Model::FlowShop(model) => Some(call.search(model, A::run)),
            Model::RealFlowShop(model) => Some(call.search(model, A::run)),
            Model::JobShop(model) => Some(call.search(model, A::run)),
            _ => None,
        };
        self.with_entry(Entry {
            about: A::ABOUT,
            obstacle: |_, _| None,
            run,
            run_on_function: Some(|settings, search| A::run(settings, search)),
            run_on_mixed: Some(|settings, search| A::run(settings, search)),
        })
    }

    /// Adds an algorithm for job orders, in place of any other of its name.
    pub fn with_order_algorithm<A: OrderAlgorithm>(self) -> Self {
        let run = |call: &Call| match &call.task.model {
            Model::Timeline(model) => Some(call.search(model, A::run)),
            Model::FlowShop(model) => Some(call.search(model, A::run)),
            Model::RealFlowShop(model) => Some(call.search(model, A::run)),
            _ => None,
        };
        self.with_entry(Entry {
            about: A::ABOUT,
            obstacle: needs_job_order,
            run,
            run_on_function: Some(|settings, search| A::run(settings, search)),
            run_on_mixed: None,
        })
    }

    fn with_entry(mut self, entry: Entry) -> Self {
        self.0.retain(|other| other.about.name != entry.about.name);
        self.0.push(entry);
        self
    }

    /// Every algorithm's description.
    pub fn iter(&self) -> impl Iterator<Item = &About> {
        self.0.iter().map(|entry| &entry.about)
    }

    /// The algorithm of a name, with checked settings.
    pub fn method(&self, name: &str, given: &[(&str, Value)]) -> Result<Method, Error> {
        let Some(entry) = self.0.iter().find(|entry| entry.about.name == name) else {
            let names: Vec<&str> = self.iter().map(|about| about.name).collect();
            return Err(Error::new(
                format!("there is no algorithm `{name}`"),
                suggest(name, &names),
            ));
        };
        Ok(Method {
            entry: *entry,
            settings: entry.about.settings(given)?,
            returns: None,
            registry: self.clone(),
        })
    }
}

/// An algorithm with its settings.
#[derive(Clone)]
pub struct Method {
    entry: Entry,
    settings: Settings,
    returns: Option<Returns>,
    /// For naming the algorithms that fit where this one does not.
    registry: Registry,
}

impl Method {
    /// The algorithm's name.
    pub fn name(&self) -> &'static str {
        self.entry.about.name
    }

    /// The value of each of its parameters.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The same, with a rule for its fronts. Without one, a run on a shop returns what the method
    /// was published with, and a run on a function or an [`OwnProblem`] returns everything.
    pub fn returning(self, returns: Returns) -> Self {
        Self { returns: Some(returns), ..self }
    }

    /// Refuses a pairing that makes no sense, naming the algorithms that fit.
    pub fn check(&self, instance: &Instance, objectives: &[Objective]) -> Result<(), Error> {
        let Some(obstacle) = self.entry.obstacle(instance, objectives) else { return Ok(()) };
        let fitting =
            self.registry.0.iter().filter(|entry| entry.obstacle(instance, objectives).is_none());
        Err(Error::new(
            format!("`{}` cannot run on `{}`: {obstacle}", self.name(), instance.name()),
            format!("use one that fits: {}", fitting.map(|entry| entry.about.name).join(", ")),
        ))
    }

    /// One run on the calling thread.
    pub fn run(&self, task: &Task, budget: Budget, seed: u64) -> Result<Outcome<Sequence>, Error> {
        self.run_on_threads(task, budget, seed, 1)
    }

    /// One run on a function of an order, on the calling thread.
    pub fn run_on_function(
        &self,
        function: OrderFunction,
        budget: Budget,
        seed: u64,
    ) -> Result<FunctionFront, Error> {
        let run = self.function_runner(function.objectives())?;
        function.search(self.function_run(budget, seed), |search| run(&self.settings, search))
    }

    /// Refuses a problem that is faulty or that this algorithm cannot take, naming those that can.
    pub fn check_own(&self, encoding: &Encoding, objectives: usize) -> Result<(), Error> {
        encoding.check()?;
        let obstacle = |entry: &Entry| entry.own_obstacle(encoding, objectives);
        let Some(cause) = obstacle(&self.entry) else { return Ok(()) };
        let fitting = self.registry.0.iter().filter(|entry| obstacle(entry).is_none());
        Err(Error::new(
            format!("`{}` cannot run on this problem: {cause}", self.name()),
            format!("use one that fits: {}", fitting.map(|entry| entry.about.name).join(", ")),
        ))
    }

    /// One run on a problem of your own, on the calling thread.
    pub fn run_on_own(
        &self,
        problem: &mut dyn OwnProblem,
        budget: Budget,
        seed: u64,
    ) -> Result<FunctionFront<Solution>, Error> {
        let encoding = problem.encoding();
        self.check_own(&encoding, problem.objectives())?;
        let run = self.function_run(budget, seed);
        match self.entry.run_on_mixed.filter(|_| !encoding.is_plain_order()) {
            Some(method) => {
                own::search_mixed(problem, run, |search| method(&self.settings, search))
            }
            None => {
                let method = self.function_runner(problem.objectives())?;
                own::search_order(problem, run, |search| method(&self.settings, search))
            }
        }
    }

    fn function_run(&self, budget: Budget, seed: u64) -> Run {
        let returns = self.returns.filter(|_| self.entry.about.has_population);
        Run { budget, seed, returns: returns.unwrap_or(Returns::Everything) }
    }

    /// Refuses what [`run_on_function`](Self::run_on_function) would, and runs nothing.
    #[doc(hidden)]
    pub fn check_function(&self, objectives: usize) -> Result<(), Error> {
        self.function_runner(objectives).map(drop)
    }

    fn function_runner(&self, objectives: usize) -> Result<FunctionRunner, Error> {
        self.entry.function_runner(objectives).ok_or_else(|| {
            let fitting =
                self.registry.0.iter().filter(|entry| entry.function_runner(objectives).is_some());
            Error::new(
                format!("`{}` cannot run on a function with {objectives} objectives", self.name()),
                format!("use one that fits: {}", fitting.map(|entry| entry.about.name).join(", ")),
            )
        })
    }

    /// One run on up to so many threads. The published methods use one.
    pub fn run_on_threads(
        &self,
        task: &Task,
        budget: Budget,
        seed: u64,
        threads: usize,
    ) -> Result<Outcome<Sequence>, Error> {
        self.check(task.instance(), task.objectives())?;
        (self.entry.run)(&Call {
            task,
            settings: &self.settings,
            budget,
            seed,
            threads,
            returns: self.returns,
        })
        .ok_or_else(|| {
            Error::new(
                format!("`{}` cannot run on a {}", self.name(), task.instance().kind()),
                "choose another algorithm",
            )
        })
    }
}
