//! The search for a plan. It runs on a thread of its own, so that a closed tab does not end it.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::error_json;
use super::flags;
use super::reading::Reading;
use super::store::{Store, write_note};
use crate::command_line::commands::solve::Solve;
use crate::formats::output::PLAN_MAPPING;
use crate::problems::Objective;
use crate::solving::Solver;
use crate::{Error, ShopInput};

/// All that a plan is made from.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct PlanRequest {
    pub(super) reading: Reading,
    /// The plan to go on from.
    previous: Option<u32>,
}

impl PlanRequest {
    fn words(&self, store: &Store) -> Result<Vec<OsString>, Error> {
        let mut words = self.reading.words(store)?;
        if let Some(previous) = self.previous.map(|plan| store.keep_as_base(plan)).transpose()? {
            // With no mapping of its own, a reading would open the files that the previous plan names.
            if self.reading.mapping.is_none() && previous.join(PLAN_MAPPING).exists() {
                let cause = "the previous plan was made from sheets, and this file has none";
                return Err(Error::input(cause, "drop the new export, or plan afresh"));
            }
            words.extend(["--previous".into(), previous.into()]);
        }
        Ok(words)
    }
}

pub(super) struct Search {
    shop: Arc<ShopInput>,
    objectives: Vec<Objective>,
    board: Arc<Mutex<Vec<i64>>>,
    interrupt: Arc<AtomicBool>,
    thread: JoinHandle<()>,
    /// The number of the stored plan.
    outcome: Arc<OnceLock<Result<u32, Error>>>,
}

impl Search {
    pub(super) fn start(request: PlanRequest, store: Arc<Store>) -> Result<Self, Error> {
        let words = request.words(&store)?;
        let command = flags::parse::<Solve>(&words)?;
        let options = command.options();
        let shop = Arc::new(crate::read(&words[0], &command.read_options()?)?);
        let objectives = shop.objectives(&options.objectives)?;
        let (board, outcome) = (Arc::<Mutex<_>>::default(), Arc::<OnceLock<_>>::default());
        let interrupt = options.interrupt.clone();
        let shared = (shop.clone(), board.clone(), outcome.clone());
        let thread = std::thread::Builder::new().spawn(move || {
            let (shop, board, outcome) = shared;
            outcome.get_or_init(|| {
                let front = Solver::new(&shop, &options)?.shown_on(board).run()?;
                let plan = store.new_plan()?;
                let folder = store.plan_folder(plan);
                write_note(&store.request_file(plan), &request)?;
                front.write(&folder, Some(&flags::command_text("solve", &words, &folder)))?;
                Ok(plan)
            });
        })?;
        Ok(Self { shop, objectives, board, interrupt, thread, outcome })
    }

    pub(super) fn is_running(&self) -> bool {
        !self.thread.is_finished()
    }

    /// The options so far become the plan.
    pub(super) fn stop(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    pub(super) fn progress(&self, store: &Store) -> Value {
        match (self.is_running(), self.outcome.get()) {
            (_, Some(Ok(plan))) => json!({"plan": plan}),
            (_, Some(Err(error))) => json!({"fault": error_json(error, store)}),
            (false, None) => {
                json!({"fault": {"cause": "the search broke off", "fix": "see the terminal"}})
            }
            (true, None) => {
                let board = self.board.lock().unwrap_or_else(PoisonError::into_inner);
                let point = |values: &[i64]| {
                    let pairs = self.objectives.iter().zip(values);
                    pairs
                        .map(|(objective, value)| {
                            self.shop.instance().user_value(*objective, *value)
                        })
                        .collect_vec()
                };
                json!({
                    "objectives": self.objectives.iter().map(|own| own.name()).collect_vec(),
                    "points": board.chunks(self.objectives.len()).map(point).collect_vec(),
                })
            }
        }
    }
}
