//! What the page shows of a stored plan.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use super::searching::PlanRequest;
use super::store::{Store, read_note};
use super::table_json;
use crate::formats::output::PLAN_FILE;
use crate::replanning::Changes;
use crate::reporting::Plan;
use crate::{Error, Front};

/// A plan, and in it an option and a job, which count from 0.
#[derive(Deserialize)]
pub(super) struct Place {
    plan: u32,
    /// With none, the one that is the plan.
    option: Option<usize>,
    #[serde(default)]
    job: usize,
}

impl Place {
    fn option_in(&self, plan: &Plan) -> Result<usize, Error> {
        let option = Some(self.option.unwrap_or(plan.recommended()));
        let option = option.filter(|&option| option < plan.options().len());
        option.ok_or_else(|| Error::input("the plan has no such option", "reload the page"))
    }
}

/// A plan's number, and when its file was written.
type Stamp = (u32, Option<SystemTime>);

/// Keeps the plan that was read last, since reading a large one takes a while.
#[derive(Default)]
pub(super) struct Viewer(Mutex<Option<(Stamp, Arc<Front>)>>);

impl Viewer {
    fn front(&self, store: &Store, plan: u32) -> Result<Arc<Front>, Error> {
        let folder = store.plan_folder(plan);
        let stamp = (plan, folder.join(PLAN_FILE).metadata().and_then(|file| file.modified()).ok());
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, front)) = last.as_ref().filter(|last| last.0 == stamp) {
            return Ok(front.clone());
        }
        Ok(last.insert((stamp, Arc::new(crate::read_plan(folder)?))).1.clone())
    }

    pub(super) fn show(&self, store: &Store, place: &Place) -> Result<Value, Error> {
        let front = self.front(store, place.plan)?;
        let (plan, shop) = (front.plan()?, front.shop());
        let option = place.option_in(&plan)?;
        let sequence = &plan.options()[option].1;
        let changes = Changes::of(shop, sequence)?;
        let slots = shop.instance().schedule(sequence)?;
        Ok(json!({
            "chart": plan.chart_data(option)?,
            "option": option,
            "chosen": plan.recommended(),
            "name": shop.instance().name(),
            "start": shop.start.map(|start| start.to_string()),
            "warnings": shop.warnings(),
            "changes": changes.map(|changes| changes.facts()).unwrap_or_default(),
            "moved": shop.instance().moved_operations(&slots),
            "rules": shop.sequel.iter().flat_map(|sequel| &sequel.steering).collect_vec(),
            "request": read_note::<PlanRequest>(&store.request_file(place.plan))?,
            "command": front.command,
        }))
    }

    pub(super) fn order(&self, store: &Store, place: &Place) -> Result<Value, Error> {
        let front = self.front(store, place.plan)?;
        let plan = front.plan()?;
        Ok(plan.order_json(place.option_in(&plan)?, place.job)?)
    }

    pub(super) fn work_lists(&self, store: &Store, place: &Place) -> Result<Value, Error> {
        let front = self.front(store, place.plan)?;
        let plan = front.plan()?;
        let lists = plan.work_lists(place.option_in(&plan)?)?;
        Ok(lists.iter().map(|(name, list)| json!([name, table_json(list)])).collect())
    }

    pub(super) fn choose(&self, store: &Store, place: &Place) -> Result<Value, Error> {
        let front = self.front(store, place.plan)?;
        let plan = front.plan()?;
        let option = place.option_in(&plan)?;
        if option != plan.recommended() {
            // Two writings of one folder must not overlap, and a file's time may be too coarse to show this one.
            let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            *last = None;
            crate::choose(store.plan_folder(place.plan), option + 1)?;
        }
        Ok(Value::Null)
    }
}
