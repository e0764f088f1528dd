//! A job shop's modes, pins, deadlines and previous plan, laid out for [`Floor`](super::floor::Floor).

use std::collections::HashMap;

use crate::instance::JointCalendars;
use crate::{Calendar, Instance};

/// What holds for an operation in all of its modes.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    first_mode: u32,
    pub(super) is_unbroken: bool,
    pub(super) pin: Option<i64>,
    /// The job's deadline for its last operation, and otherwise `i64::MAX`.
    pub(super) deadline: i64,
    /// Its machine in the previous plan, and the [`mark`] of the operation before it there, or 0.
    pub(super) previous: Option<[u32; 2]>,
}

/// What stands for an operation where 0 stands for none.
pub(super) fn mark(number: usize) -> u32 {
    number as u32 + 1
}

#[derive(Clone, Copy)]
pub(super) struct ModeEntry {
    /// Where its resources begin and end in [`ModeTable::held`].
    resources: [u32; 2],
    /// The index of the calendar in which it works. It is the machine's unless a resource narrows that.
    pub(super) calendar: u32,
    /// Its rate less the machine's.
    pub(super) extra_rate: i64,
}

/// It is empty in a shop that has none of these rules.
#[derive(Default)]
pub(super) struct ModeTable {
    /// By operation.
    pub(super) terms: Vec<Terms>,
    modes: Vec<ModeEntry>,
    /// Lists of resources, which are numbered after the machines.
    held: Vec<u32>,
}

impl ModeTable {
    /// `calendars` has one for each machine, and gains those in which a machine and its resources
    /// are open together.
    pub(super) fn new(
        instance: &Instance,
        counts_cost: bool,
        first_operation: &[u32],
        calendars: &mut Vec<Calendar>,
    ) -> Self {
        let features = instance.features();
        let mut table = Self::default();
        if features.operations.is_empty()
            && features.deadlines.is_empty()
            && features.previous.is_empty()
        {
            return table;
        }
        let mut crews = Crews::default();
        for job in 0..instance.jobs().len() {
            for operation in 0..instance.operations_of(job) {
                let rules = instance.rules(job, operation);
                let is_last = operation + 1 == instance.operations_of(job);
                table.terms.push(Terms {
                    first_mode: table.modes.len() as u32,
                    is_unbroken: rules.is_unbroken,
                    pin: rules.pin,
                    deadline: instance.deadline(job).filter(|_| is_last).unwrap_or(i64::MAX),
                    previous: None,
                });
                for (index, choice) in instance.choices(job, operation).iter().enumerate() {
                    let mode = instance.mode(job, operation, index);
                    let crew = (choice.machine, &mode.resources[..]);
                    let rate = mode.rate.filter(|_| counts_cost);
                    table.modes.push(ModeEntry {
                        extra_rate: rate.map_or(0, |rate| rate - instance.rate(choice.machine)),
                        ..crews.entry(instance, crew, &mut table.held, calendars)
                    });
                }
            }
        }
        for (machine, queue) in features.previous.iter().enumerate() {
            let mut before = 0;
            for &(job, operation) in queue {
                let number = first_operation[job] as usize + operation;
                table.terms[number].previous = Some([machine as u32, before]);
                before = mark(number);
            }
        }
        table
    }

    pub(super) fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    #[inline(always)]
    pub(super) fn mode(&self, terms: &Terms, choice: usize) -> ModeEntry {
        self.modes[terms.first_mode as usize + choice]
    }

    #[inline(always)]
    pub(super) fn held(&self, mode: &ModeEntry) -> &[u32] {
        &self.held[mode.resources[0] as usize..mode.resources[1] as usize]
    }

    /// The resources of one of an operation's choices, in any shop.
    #[inline]
    pub(super) fn resources(&self, number: usize, choice: usize) -> &[u32] {
        self.terms.get(number).map_or(&[], |terms| self.held(&self.mode(terms, choice)))
    }
}

/// Lets the modes with the same machine and resources share one list and one calendar.
#[derive(Default)]
struct Crews<'a> {
    known: HashMap<(usize, &'a [usize]), ModeEntry>,
    joint: JointCalendars,
    indices: HashMap<Calendar, usize>,
}

impl<'a> Crews<'a> {
    fn entry(
        &mut self,
        instance: &Instance,
        (machine, resources): (usize, &'a [usize]),
        held: &mut Vec<u32>,
        calendars: &mut Vec<Calendar>,
    ) -> ModeEntry {
        *self.known.entry((machine, resources)).or_insert_with(|| {
            let first = held.len() as u32;
            held.extend(resources.iter().map(|own| (instance.machines().len() + own) as u32));
            // A checked instance has no mode whose calendars cannot be joined.
            let calendar = match self.joint.of(instance, machine, resources) {
                Ok(Some(joint)) if !resources.is_empty() && *joint != calendars[machine] => {
                    *self.indices.entry(joint.clone()).or_insert_with(|| {
                        calendars.push(joint.clone());
                        calendars.len() - 1
                    })
                }
                _ => machine,
            };
            let resources = [first, held.len() as u32];
            ModeEntry { resources, calendar: calendar as u32, extra_rate: 0 }
        })
    }
}
