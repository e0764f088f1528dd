//! The shop models, which compute the objective values of solutions and moves quickly.

#[macro_use]
mod audit;
mod floor;
mod flow_shop;
mod job_shop;
mod mode_table;
mod no_wait;
mod open_time;
mod partial_schedule;
mod real_flow_shop;
mod scorer;
mod single_machine;

pub use self::flow_shop::FlowShop;
pub use self::job_shop::{GapCloser, JobShop, JobShopMove, JobShopSolution};
pub use self::partial_schedule::PartialSchedule;
pub use self::real_flow_shop::RealFlowShop;
pub use self::single_machine::Timeline;
use crate::{Error, Instance, Objective, Shop};

/// An instance made ready for pricing chosen objectives. Each run works on a clone of its own.
#[derive(Clone)]
#[non_exhaustive]
pub enum Model {
    /// A single machine or a no-wait flow shop.
    Timeline(Timeline),
    /// A flow shop.
    FlowShop(FlowShop),
    /// A flexible job shop.
    JobShop(JobShop),
    /// A single machine or a flow shop with features, or with setups among its objectives.
    RealFlowShop(RealFlowShop),
}

impl Model {
    /// The model of an instance, if the objectives can be measured on it.
    pub fn new(instance: &Instance, objectives: &[Objective]) -> Result<Self, Error> {
        instance.check_objectives(objectives)?;
        let timeline = |gaps| Self::Timeline(Timeline::new(instance, objectives, gaps));
        let is_real = !instance.features().is_empty()
            || objectives.iter().any(|objective| objective.is_usage());
        Ok(match instance.shop() {
            Shop::SingleMachine { .. } | Shop::FlowShop { .. } if is_real => {
                Self::RealFlowShop(RealFlowShop::new(instance, objectives))
            }
            Shop::SingleMachine { family_of, processing, setups, .. } => {
                timeline(single_machine::gaps(family_of, processing, setups))
            }
            Shop::FlowShop { times, no_wait: true } => timeline(no_wait::gaps(times)),
            Shop::FlowShop { times, no_wait: false } => {
                Self::FlowShop(FlowShop::new(instance, objectives, times))
            }
            Shop::JobShop { operations } => {
                Self::JobShop(JobShop::new(instance, objectives, operations))
            }
        })
    }
}
