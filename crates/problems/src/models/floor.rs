//! The machines of a real shop, for fast pricing.

use std::collections::HashMap;
use std::sync::Arc;

use super::open_time::OpenTimeTables;
use crate::{Calendar, Instance, Span};

/// When a machine is next free, and what it is then set up for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct MachineState {
    free: i64,
    /// Where its family's row begins in the table of setups.
    row: usize,
}

impl MachineState {
    /// The end of its last operation.
    #[inline]
    pub fn free(self) -> i64 {
        self.free
    }
}

#[derive(Clone, Copy)]
struct Machine {
    /// Where its setups begin in the table, and the length of a row. One with none has a single row of 0.
    table: usize,
    stride: usize,
    /// Where its last operation ended. Most of the next lie within it too, and need no look-up.
    open: Span,
    /// Its place in the [`OpenTimeTables`].
    tabled: (usize, i64),
}

/// Puts operations on machines by the rule of [`Instance::schedule`], with nothing allocated.
#[derive(Clone)]
#[doc(hidden)]
pub struct Floor {
    machines: Vec<Machine>,
    setups: Arc<[i64]>,
    calendars: Arc<[Calendar]>,
    tables: Arc<OpenTimeTables>,
    family_of: Arc<[usize]>,
    initial: Vec<MachineState>,
}

impl Floor {
    /// The machines of an instance.
    pub fn new(instance: &Instance) -> Self {
        let families = instance.families().len().max(1);
        let features = instance.features();
        let mut setups = vec![0; families];
        let tables = OpenTimeTables::new(instance);
        let mut known = HashMap::new();
        let mut machine = |index: usize| match instance.setups_on(index) {
            [] => Machine { table: 0, stride: 0, open: [0; 2], tabled: tables.places[index] },
            rows => {
                let table = *known.entry(rows).or_insert_with(|| {
                    setups.extend(rows.iter().flatten());
                    setups.len() - families * families
                });
                Machine { table, stride: families, open: [0; 2], tabled: tables.places[index] }
            }
        };
        let machines: Vec<Machine> = (0..instance.machines().len()).map(&mut machine).collect();
        let initial = |(index, machine): (usize, &Machine)| {
            let family = features.initial.get(index).copied().flatten();
            MachineState {
                free: 0,
                row: family.map_or(0, |family| machine.table + family * machine.stride),
            }
        };
        Self {
            initial: machines.iter().enumerate().map(initial).collect(),
            calendars: (0..machines.len())
                .map(|index| features.calendars.get(index).cloned().unwrap_or_default())
                .collect(),
            family_of: (0..instance.jobs().len())
                .map(|job| instance.family_of().get(job).copied().unwrap_or(0))
                .collect(),
            setups: setups.into(),
            machines,
            tables: tables.into(),
        }
    }

    /// Each machine at time 0.
    pub fn initial(&self) -> &[MachineState] {
        &self.initial
    }

    /// The setup that a job needs next on a machine in this state.
    #[inline(always)]
    pub fn setup(&self, state: MachineState, job: usize) -> i64 {
        self.setups[state.row + self.family_of[job]]
    }

    /// Appends an operation to a machine, whose state then ends with it. Returns its setup.
    #[inline(always)]
    pub fn append(
        &mut self,
        machine: usize,
        state: &mut MachineState,
        job: usize,
        ready: i64,
        time: i64,
    ) -> i64 {
        let family = self.family_of[job];
        let setup = self.setups[state.row + family];
        let Machine { table, stride, open: [opens, closes], tabled: (first, open_time) } =
            self.machines[machine];
        state.row = table + family * stride;
        let tables = &*self.tables;
        if (ready.max(state.free) as usize) < tables.length {
            let before = |time: i64| i64::from(tables.open_before[first + time as usize]);
            let last_unit = time.min(1);
            let last = before(ready).max(before(state.free) + setup) + time - last_unit;
            if last < open_time {
                state.free = i64::from(tables.moments[first + last as usize]) + last_unit;
                return setup;
            }
        }
        let start = ready.max(state.free + setup);
        let is_in_one_span = (start - setup >= opens) & (start + time < closes);
        state.free = if is_in_one_span {
            start + time
        } else {
            self.look_up(machine, ready, state.free, setup, time)
        };
        setup
    }

    #[inline(never)]
    fn look_up(&mut self, machine: usize, ready: i64, free: i64, setup: i64, time: i64) -> i64 {
        let (end, open) = self.calendars[machine].place(ready, free, setup, time).end();
        self.machines[machine].open = open;
        end
    }

    pub(crate) fn has_setups(&self, machine: u32) -> bool {
        self.machines[machine as usize].stride > 0
    }

    pub(crate) fn family_of(&self, job: u32) -> usize {
        self.family_of[job as usize]
    }
}
