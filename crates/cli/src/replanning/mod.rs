//! The next day's plan: a new export, read in the light of the previous plan.
//!
//! [`Previous`] tells what that plan had come to at the new start. `progress` takes the work that is
//! done out of the export, `steering` adds the planner's own rules, `standing` fixes what is running or
//! frozen, and `changes` tells how an option differs from the previous plan.

mod changes;
mod flags;
mod freeze;
mod previous;
mod progress;
mod standing;
mod steering;
mod work;

use std::collections::{BTreeMap, HashSet};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

pub(crate) use self::changes::Changes;
pub(crate) use self::flags::ReadFlags;
pub use self::freeze::Freeze;
pub(crate) use self::previous::Previous;
pub use self::steering::Steering;
use self::steering::Timing;
use self::work::Work;
use crate::problems::{ProblemKind, Sequence};
use crate::{Error, ReadOptions, ShopInput};

/// The names that a message lists.
const MOST_NAMED: usize = 8;

/// Operations of two plans are the same if these are.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub(crate) struct StepName {
    job: String,
    step: String,
}

impl std::fmt::Display for StepName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} step {}", self.job, self.step)
    }
}

/// How a shop follows from the previous plan. A plan's folder stores it, for the plan after that.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Sequel {
    /// What was assumed.
    pub(crate) notes: Vec<String>,
    new: Vec<StepName>,
    /// Since the previous plan's start.
    done: Vec<StepName>,
    /// No longer in the export, and not known to be done.
    dropped: Vec<StepName>,
    running: Vec<StepName>,
    pub(crate) frozen: Vec<StepName>,
    /// The jobs that the previous plan had late.
    late_before: Vec<String>,
    /// The names for the lists of `Features::previous` that have no machine.
    gone_machines: Vec<String>,
    /// The operations of the export that were begun on any earlier day, each with the share that is
    /// left. An empty step stands for a whole job.
    shares_left: Vec<(StepName, f64)>,
    /// By machine: the family that it is set up for at the start, also where it has no work.
    families: BTreeMap<String, String>,
    /// By machine: the family that the export gave it.
    listed_families: BTreeMap<String, String>,
    /// The planner's own rules that are in force.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) steering: Vec<Steering>,
    /// The previous order with the new work at its end. It moves nothing that can stay.
    #[serde(skip)]
    pub(crate) continuation: Option<Sequence>,
}

/// As `A, B and 3 more`.
fn listed(names: &[impl std::fmt::Display]) -> String {
    let mut text = names.iter().take(MOST_NAMED).join(", ");
    let more = names.len().saturating_sub(MOST_NAMED);
    text.extend((more > 0).then(|| format!(" and {more} more")));
    text
}

/// A sentence that ends with the names, if there are any.
fn naming(lead: &str, names: &[impl std::fmt::Display]) -> Option<String> {
    (!names.is_empty()).then(|| format!("{lead}: {}", listed(names)))
}

/// Turns a shop, as it was read, into the job shop of the work that is left.
pub(crate) fn carry_on(
    shop: &mut ShopInput,
    previous: &Previous,
    past_deadlines: &[String],
    options: &ReadOptions,
) -> Result<(), Error> {
    let kind = shop.instance().kind();
    if kind == ProblemKind::NoWaitFlowShop {
        return Err(Error::input(
            "--previous plans a job shop, in which jobs may wait, and this is a no-wait-flow-shop",
            "plan it without --previous, or let the jobs wait with --problem flow-shop",
        ));
    }
    let mut work = Work::of(shop, previous);
    work.sequel.notes.extend((kind != ProblemKind::FlexibleJobShop).then(|| {
        format!("the {kind} is planned as a job shop, since it goes on from a previous plan")
    }));
    work.warnings.extend(previous.doubts(shop));
    work.take_out_what_is_done(shop.account.as_mut())?;
    let open: HashSet<_> = work.orders.iter().map(|order| &order.job.name).collect();
    let overdue = past_deadlines.iter().filter(|job| open.contains(job)).collect_vec();
    work.warnings.extend(naming("not done by their deadlines, and planned as late", &overdue));
    work.steer(&options.steering, Timing::of(shop, &work))?;
    let freeze = options.freeze.map(|freeze| freeze.seconds(previous.unit()));
    work.fix_what_stands(freeze.transpose()?);
    let (instance, sequel, mut warnings) = work.finish()?;
    shop.instance = instance;
    shop.sequel = Some(sequel);
    shop.warnings.append(&mut warnings);
    Ok(())
}
