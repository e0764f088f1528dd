//! What a planner adds to a plan by hand: pins, deadlines and closed time.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::naming;
use super::previous::Planned;
use super::work::Work;
use crate::formats::instances::Start;
use crate::problems::Calendar;
use crate::{Error, ShopInput};

/// In seconds. Dates are shown to the minute, so a pin this near an operation's start means that start.
const SAME_START: f64 = 30.5;
/// Times get at most this many decimals in order to hold a rule's time exactly.
const MOST_DECIMALS: u32 = 4;
/// In inner time units. A time this near a whole number differs only by the rounding of floats.
const WHOLE: f64 = 1e-6;
const SECONDS_IN_DAY: f64 = 86_400.0;

/// A rule for the plan that follows a previous one. A time is a date, as in `2026-03-02 14:00`, or a
/// number in the shop's unit that counts from the start.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(tag = "rule", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Steering {
    /// An operation starts on a machine at a time.
    Pin {
        /// The job's name.
        job: String,
        /// The step's own name, or else its number from 1.
        step: String,
        /// The machine's name.
        machine: String,
        /// When it starts.
        start: String,
    },
    /// A job ends by a time.
    Deadline {
        /// The job's name.
        job: String,
        /// A date with no time of day means the end of that day.
        end: String,
    },
    /// A machine, a person or a tool does no work for a span.
    Close {
        /// Its name.
        machine: String,
        /// When the span begins.
        from: String,
        /// When it ends. A date with no time of day means the end of that day.
        to: String,
    },
}

impl fmt::Display for Steering {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pin { job, step, machine, start } => {
                write!(formatter, "{job} step {step} pinned to {machine} at {start}")
            }
            Self::Deadline { job, end } => write!(formatter, "{job} to end by {end}"),
            Self::Close { machine, from, to } => {
                write!(formatter, "{machine} closed from {from} to {to}")
            }
        }
    }
}

/// Turns a rule's times into seconds from the start.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    start: Option<Start>,
    unit_seconds: f64,
}

impl Timing {
    pub(super) fn of(shop: &ShopInput, work: &Work) -> Self {
        let start = shop.start.filter(|_| shop.time_unit.is_some());
        Self { start, unit_seconds: work.tick / work.units.time(1) }
    }

    fn seconds(self, text: &str, is_end: bool) -> Result<f64, Error> {
        if let Some(number) = text.trim().parse::<f64>().ok().filter(|number| number.is_finite()) {
            return Ok(number * self.unit_seconds);
        }
        let fix = "write it as \"2026-03-02 14:00\", or as a number that counts from the start";
        let moment: Start =
            text.parse().map_err(|_| Error::input(format!("`{text}` is no time"), fix))?;
        let start = self.start.ok_or_else(|| {
            Error::input("the plan has no dates", "give a number, or add --start and --time-unit")
        })?;
        let rest_of_day = if is_end && !text.contains(':') { SECONDS_IN_DAY } else { 0.0 };
        Ok(moment.seconds_since(start) as f64 + rest_of_day)
    }
}

impl Work<'_> {
    /// A rule about the past, or about work that is no longer there, is passed over with a warning.
    pub(super) fn steer(&mut self, rules: &[Steering], timing: Timing) -> Result<(), Error> {
        let mut idle = Vec::new();
        for rule in rules {
            let holds = match rule {
                Steering::Pin { job, step, machine, start } => timing
                    .seconds(start, false)
                    .and_then(|start| self.pin(job, step, machine, start)),
                Steering::Deadline { job, end } => {
                    timing.seconds(end, true).and_then(|end| self.set_deadline(job, end))
                }
                Steering::Close { machine, from, to } => timing
                    .seconds(from, false)
                    .and_then(|from| self.close(machine, [from, timing.seconds(to, true)?])),
            };
            let named =
                |error: Error| Error { cause: format!("for {rule}, {}", error.cause), ..error };
            match holds.map_err(named)? {
                true => self.sequel.steering.push(rule.clone()),
                false => idle.push(rule),
            }
        }
        let earlier = self.previous.steering();
        let dropped = earlier.iter().filter(|rule| !rules.contains(rule)).collect_vec();
        self.warnings.extend(naming(
            "no longer in force, since the work is begun or gone, or the time has passed",
            &idle,
        ));
        self.warnings
            .extend(naming("rules of the previous plan that were not given again", &dropped));
        Ok(())
    }

    /// A time in inner units, which get more decimals if it needs them.
    fn inner_time(&mut self, seconds: f64) -> Result<i64, Error> {
        let is_whole = |time: f64| (time - time.round()).abs() < WHOLE;
        while !is_whole(seconds / self.tick) && self.units.time_decimals < MOST_DECIMALS {
            self.add_a_decimal()?;
        }
        Ok((seconds / self.tick).round() as i64)
    }

    /// It is `None` for a job of the previous plan that has no work left.
    fn order_named(&self, name: &str) -> Result<Option<usize>, Error> {
        let order = self.orders.iter().position(|order| order.job.name == name);
        match order.is_some() || self.previous.planned.iter().any(|own| own.name.job == name) {
            true => Ok(order),
            false => Err(Error::input("there is no such job", "name one as the plan does")),
        }
    }

    fn pin(&mut self, job: &str, step: &str, machine: &str, start: f64) -> Result<bool, Error> {
        let Some(job) = self.order_named(job)?.filter(|_| start >= 0.0) else { return Ok(false) };
        let steps = &self.orders[job].steps;
        let Some(operation) = steps.iter().position(|own| own.name.step == step) else {
            let name = &self.orders[job].job.name;
            if self
                .previous
                .planned
                .iter()
                .any(|own| own.name.job == *name && own.name.step == step)
            {
                return Ok(false);
            }
            let names = steps.iter().map(|own| &own.name.step).join(", ");
            return Err(Error::input("the job has no such step", format!("name one of {names}")));
        };
        let own = &steps[operation];
        if own.is_running {
            return Ok(false);
        }
        let machines = own.modes.iter().map(|mode| &self.machines[mode.0.machine]);
        if !machines.clone().any(|name| name == machine) {
            let fix = format!("name one of {}", machines.unique().join(", "));
            return Err(Error::input("that machine cannot do the step", fix));
        }
        let planned = own.planned.map(|own| own.1.start).filter(|&planned| {
            self.previous.unit().is_some() && planned >= 0.0 && (planned - start).abs() < SAME_START
        });
        let start = self.inner_time(planned.unwrap_or(start))?;
        let own = &mut self.orders[job].steps[operation];
        own.modes.retain(|mode| self.machines[mode.0.machine] == machine);
        own.rules.pin = Some(start);
        Ok(true)
    }

    fn set_deadline(&mut self, job: &str, end: f64) -> Result<bool, Error> {
        let Some(job) = self.order_named(job)?.filter(|_| end > 0.0) else { return Ok(false) };
        self.orders[job].deadline = Some(self.inner_time(end)?);
        Ok(true)
    }

    fn close(&mut self, name: &str, [from, to]: [f64; 2]) -> Result<bool, Error> {
        if to <= from {
            return Err(Error::input("the span does not end after it begins", "give a later end"));
        }
        let is_named = |own: &String| own == name;
        let machine = self.machines.iter().position(is_named);
        let Some(index) = machine.or(self.features.resources.iter().position(is_named)) else {
            let had_work =
                |own: &Planned| own.machine == name || own.resources.iter().any(is_named);
            let was_closed = |rule: &Steering| matches!(rule, Steering::Close { machine, .. } if machine == name);
            if self.previous.planned.iter().any(had_work)
                || self.previous.steering().iter().any(was_closed)
            {
                return Ok(false);
            }
            let names = self.machines.iter().chain(&self.features.resources).collect_vec();
            let fix = format!("name one of {}", super::listed(&names));
            return Err(Error::input("there is no such machine, person or tool", fix));
        };
        if to <= 0.0 {
            return Ok(false);
        }
        // The end may need a decimal that changes the beginning's number, so it is worked out first too.
        self.inner_time(to)?;
        let span = [self.inner_time(from.max(0.0))?, self.inner_time(to)?];
        let (calendars, count) = match machine {
            Some(_) => (&mut self.features.calendars, self.machines.len()),
            None => (&mut self.features.resource_calendars, self.features.resources.len()),
        };
        calendars.resize(count, Calendar::default());
        let calendar = &mut calendars[index];
        let joined =
            calendar.closed().iter().copied().chain([span]).sorted().coalesce(|a, b| {
                if b[0] <= a[1] { Ok([a[0], a[1].max(b[1])]) } else { Err((a, b)) }
            });
        let shifts = calendar.shifts().map(|(period, open)| (period, open.to_vec()));
        *calendar = Calendar::new(shifts, joined.collect())?;
        Ok(true)
    }
}
