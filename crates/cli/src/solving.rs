//! The trade-offs of one instance.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use itertools::Itertools;

use crate::algorithms::{Budget, Method, Registry, Task, Value};
use crate::continuation::completed;
use crate::formats::sequence;
use crate::front::{Front, SearchFacts, claim_plan_folder};
use crate::problems::Objective;
use crate::reporting::Preferences;
use crate::{Error, Recommend, ShopInput, misses};

const DEFAULT_TIME: Duration = Duration::from_secs(3);
/// A proof that is cut short is worth nothing, so it gets longer.
const DEFAULT_TIME_OF_EXACT: Duration = Duration::from_secs(60);

/// What gains are measured against.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// The jobs as the file lists them. In a job shop each operation takes its fastest machine, and parts come before their assembly.
    FileOrder,
    /// A sequence as text, such as `3 4 5 2 1`.
    Sequence(String),
}

/// How to solve. The default is `auto` for 3 s on all cores.
#[derive(Clone)]
#[non_exhaustive]
pub struct SolveOptions {
    /// What to minimise. With none, the instance's own.
    pub objectives: Vec<Objective>,
    /// The algorithm's name in the `registry`.
    pub algorithm: String,
    /// Its parameters.
    pub set: Vec<(String, Value)>,
    /// How long to search, by the clock.
    pub time: Option<Duration>,
    /// Stops after so many priced candidates instead; the result is then the same on every machine.
    pub evaluations: Option<u64>,
    /// The seed of the random choices.
    pub seed: u64,
    /// Threads for `auto`, with a time budget.
    pub threads: Option<usize>,
    /// How much each objective counts for the recommendation. With none, `recommend` decides.
    pub weights: Option<Vec<f64>>,
    /// Which option to recommend. With none, the least late if the plan has a start and due dates, and else the knee.
    pub recommend: Option<Recommend>,
    /// The largest acceptable values, in the user's units.
    pub limits: Vec<(Objective, f64)>,
    /// What to measure the gains against. `auto` also starts from it.
    pub baseline: Option<Baseline>,
    /// A folder for the front, the schedules, the plots and a page.
    pub out: Option<PathBuf>,
    /// How those plots look.
    pub figures: crate::reporting::FigureStyle,
    /// Once set, the search ends with the best front so far.
    pub interrupt: Arc<AtomicBool>,
    /// The algorithms that can be named.
    pub registry: Registry,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            objectives: Vec::new(),
            algorithm: "auto".into(),
            set: Vec::new(),
            time: None,
            evaluations: None,
            seed: 1,
            threads: None,
            weights: None,
            recommend: None,
            limits: Vec::new(),
            baseline: None,
            out: None,
            figures: Default::default(),
            interrupt: Arc::default(),
            registry: Registry::default(),
        }
    }
}

/// Finds the trade-offs of an instance, and writes them to `options.out` if that is given.
pub fn solve(shop: &ShopInput, options: &SolveOptions) -> Result<Front, Error> {
    let front = Solver::new(shop, options)?.run()?;
    if let Some(folder) = &options.out {
        front.write(folder, None)?;
    }
    Ok(front)
}

/// The values and the schedule of one sequence, given as text, as a front of one.
pub fn evaluate(
    shop: &ShopInput,
    sequence: &str,
    objectives: &[Objective],
) -> Result<Front, Error> {
    let objectives = shop.objectives(objectives)?;
    let sequence = sequence::read(shop.instance(), sequence)?;
    let values = shop.instance().values(&objectives, &sequence)?;
    Ok(Front {
        shop: shop.clone(),
        objectives,
        members: vec![(values, sequence)],
        preferences: Preferences::default(),
        search: None,
        command: None,
        figures: Default::default(),
    })
}

/// The steps of [`solve`], for a caller that has something to do between them.
pub(crate) struct Solver<'a> {
    shop: &'a ShopInput,
    options: &'a SolveOptions,
    method: Method,
    task: Task,
    preferences: Preferences,
    board: Option<Arc<Mutex<Vec<i64>>>>,
}

impl<'a> Solver<'a> {
    /// Checks everything and claims the output folder, so that no search is made in vain.
    pub(crate) fn new(shop: &'a ShopInput, options: &'a SolveOptions) -> Result<Self, Error> {
        let instance = shop.instance();
        let settings =
            options.set.iter().map(|(key, value)| (key.as_str(), value.clone())).collect_vec();
        let method = options.registry.method(&options.algorithm, &settings)?;
        let objectives = shop.objectives(&options.objectives)?;
        method.check(instance, &objectives)?;
        let mut preferences = Preferences::default();
        preferences.weights.clone_from(&options.weights);
        preferences.recommend = recommendation(shop, options)?;
        preferences.limits.clone_from(&options.limits);
        preferences.baseline = match &options.baseline {
            Some(Baseline::FileOrder) => Some(completed(instance, &[], |_, _| None)),
            Some(Baseline::Sequence(text)) => Some(sequence::read(instance, text)?),
            None => None,
        };
        preferences.check(&objectives)?;
        crate::reporting::Plan::check_style(
            &options.figures,
            &objectives,
            options.baseline.is_some(),
        )?;
        if let Some(folder) = &options.out {
            claim_plan_folder(shop, folder)?;
        }
        let task = Task::new(instance.clone(), &objectives)?;
        let continuation = shop.sequel.as_ref().and_then(|sequel| sequel.continuation.as_ref());
        let start = preferences.baseline.as_ref().or(continuation);
        let task = start.into_iter().cloned().try_fold(task, Task::starting_from)?;
        Ok(Self { shop, options, method, task, preferences, board: None })
    }

    /// The search will put the inner values of its front on `board` as it goes.
    pub(crate) fn shown_on(self, board: Arc<Mutex<Vec<i64>>>) -> Self {
        Self { board: Some(board), ..self }
    }

    /// Searches, and writes nothing.
    pub(crate) fn run(self) -> Result<Front, Error> {
        let Self { shop, options, method, task, preferences, board } = self;
        let time = options.time.unwrap_or(if options.algorithm == "exact" {
            DEFAULT_TIME_OF_EXACT
        } else {
            DEFAULT_TIME
        });
        let budget = options.evaluations.map_or(Budget::wall_time(time), Budget::evaluations);
        let budget = budget.interrupted_by(options.interrupt.clone());
        let budget = board.into_iter().fold(budget, Budget::shown_on);
        let outcome = method.run_on_threads(
            &task,
            budget,
            options.seed,
            options.threads.unwrap_or(usize::MAX),
        )?;
        if let Some((_, attempt)) = &outcome.best_attempt {
            return Err(misses::no_allowed_plan(shop, attempt));
        }
        Ok(Front {
            shop: shop.clone(),
            command: None,
            figures: options.figures.clone(),
            objectives: task.objectives().to_vec(),
            members: outcome
                .front
                .iter()
                .map(|(values, sequence)| (values.to_vec(), sequence.clone()))
                .collect(),
            preferences,
            search: Some(SearchFacts {
                algorithm: options.algorithm.clone(),
                seed: options.seed,
                budget: options
                    .evaluations
                    .map_or(format!("{time:?}"), |count| format!("{count} evaluations")),
                evaluations: outcome.evaluations,
                cpu_seconds: outcome.cpu_time.as_secs_f64(),
                proven_optimal: outcome.proven_optimal,
                interrupted: outcome.interrupted,
            }),
        })
    }
}

fn recommendation(shop: &ShopInput, options: &SolveOptions) -> Result<Option<Recommend>, Error> {
    let has_dues = shop.instance().has_due_dates();
    let is_dated = shop.start.is_some() && shop.time_unit.is_some();
    match (options.recommend, &options.weights) {
        (Some(_), Some(_)) => {
            Err(Error::input("--weights and --recommend both say what to recommend", "keep one"))
        }
        (Some(Recommend::OnTime), _) if !has_dues => Err(Error::input(
            format!(
                "--recommend on-time needs due dates, and `{}` has none",
                shop.instance().name()
            ),
            "add due dates, or use --recommend knee",
        )),
        (None, None) => Ok((is_dated && has_dues).then_some(Recommend::OnTime)),
        (given, _) => Ok(given),
    }
}
