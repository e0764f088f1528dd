//! Moves operations into earlier gaps of their machines, where that delays nothing and costs nothing.
//!
//! A pass places the operations in turn, each in the first stretch of time that its machine and its
//! resources all have free. No operation starts later than before, so no objective that rests on the
//! ends gets worse. Setups and moved operations depend only on the neighbours, and are checked there.

use super::solution::{JobShopSolution, Step};
use crate::models::floor::Floor;
use crate::models::mode_table::mark;
use crate::{Calendar, Instance, Objective, Span};

/// The time between two operations on a machine or a resource. It includes the second one's setup.
#[derive(Clone, Copy)]
struct Gap {
    from: i64,
    to: i64,
    open_time: i64,
    before: Option<Placed>,
    /// The last gap has none, and no end.
    after: Option<Placed>,
}

const ALL_TIME: Gap = Gap { from: 0, to: i64::MAX, open_time: i64::MAX, before: None, after: None };

#[derive(Clone, Copy)]
struct Placed {
    job: u32,
    operation: u32,
}

impl From<&Step> for Placed {
    fn from(step: &Step) -> Self {
        Self { job: step.job, operation: step.operation }
    }
}

/// A machine or a resource.
struct Holder {
    calendar: Calendar,
    /// The time of its shortest operation. A gap with less open time is forgotten.
    shortest: i64,
    gaps: Vec<Gap>,
    /// Whether its setups count in an objective.
    counts_setups: bool,
    /// If moved operations count: those of the previous plan that are placed here, with their starts.
    planned: Vec<(i64, Placed)>,
}

impl Holder {
    fn fill(&mut self, index: usize, own: Placed, [start, end]: Span) {
        let gap = self.gaps[index];
        let halves = [
            Gap { to: start, after: Some(own), ..gap },
            Gap { from: end, before: Some(own), ..gap },
        ];
        let useful = halves.into_iter().filter_map(|mut half| {
            if half.from == half.to {
                return None;
            }
            if half.after.is_some() {
                half.open_time =
                    self.calendar.open_time(half.to) - self.calendar.open_time(half.from);
            }
            (half.open_time >= self.shortest).then_some(half)
        });
        self.gaps.splice(index..=index, useful);
    }

    /// The first gap that is long enough for `time`, and lasts until work in this span would end.
    fn first_gap(&self, [start, end]: Span, time: i64) -> usize {
        let first = self.gaps.partition_point(|gap| gap.to <= start || gap.to < end);
        first + self.gaps[first..].iter().take_while(|gap| gap.open_time < time).count()
    }
}

/// The operations that follow one on its machine: the next, and the next of the previous plan.
#[derive(Clone, Copy, Default)]
struct Followers {
    next: Option<Placed>,
    planned: Option<Placed>,
}

/// By how much a sum over the neighbours in a queue grows, if `own` goes from between one pair to between another.
fn growth(
    own: Placed,
    from: [Option<Placed>; 2],
    to: [Option<Placed>; 2],
    link: impl Fn(Option<Placed>, Placed) -> i64,
) -> i64 {
    let detour = |[before, after]: [Option<Placed>; 2]| {
        link(before, own) + after.map_or(0, |after| link(Some(own), after) - link(before, after))
    };
    detour(to) - detour(from)
}

/// Closes the gaps in solutions of one job shop.
#[doc(hidden)]
pub struct GapCloser {
    floor: Floor,
    holders: Vec<Holder>,
    frozen: usize,
    counts_moves: bool,
    /// By operation. Until a pass has placed it, its start is that of the pass before.
    starts: Vec<i64>,
    ends: Vec<i64>,
    followers: Vec<Followers>,
}

impl GapCloser {
    /// It keeps these objectives from getting worse.
    pub fn new(instance: &Instance, objectives: &[Objective]) -> Self {
        let floor = Floor::new(instance, &[]);
        let features = instance.features();
        let holder = |calendar: Option<&Calendar>, rate: i64| Holder {
            calendar: calendar.cloned().unwrap_or_default(),
            shortest: 0,
            gaps: Vec::new(),
            counts_setups: objectives.contains(&Objective::TotalSetupTime)
                || (objectives.contains(&Objective::MachineCost) && rate > 0),
            planned: Vec::new(),
        };
        let machines = (0..instance.machines().len())
            .map(|machine| holder(features.calendars.get(machine), instance.rate(machine)));
        let resources = (0..features.resources.len())
            .map(|resource| holder(features.resource_calendars.get(resource), 0));
        Self {
            holders: machines.chain(resources).collect(),
            frozen: features.frozen.len(),
            counts_moves: objectives.contains(&Objective::MovedOperations),
            starts: floor.empty_ends(),
            ends: floor.empty_ends(),
            followers: vec![Followers::default(); instance.operation_count()],
            floor,
        }
    }

    /// Leaves no operation that fits wholly into an earlier gap at no cost. Returns whether any moved.
    pub fn close(&mut self, solution: &mut JobShopSolution) -> bool {
        let steps = &mut solution.0;
        self.holders.iter_mut().for_each(|holder| holder.shortest = i64::MAX);
        for step in steps.iter() {
            let resources = self.floor.modes.resources(step.operation as usize, step.choice.into());
            for &holder in resources.iter().chain([&step.machine]) {
                let shortest = &mut self.holders[holder as usize].shortest;
                *shortest = step.time.min(*shortest);
            }
        }
        self.pass(steps, steps.len());
        let mut has_moved = false;
        // A move changes the setups of its neighbours, and that can open further gaps.
        while self.pass(steps, self.frozen) {
            steps[self.frozen..].sort_by_key(|step| self.starts[step.operation as usize]);
            has_moved = true;
        }
        has_moved
    }

    /// Places all steps, of which the first `fixed` keep their order and stay ahead of the others.
    /// Returns whether any went into a gap.
    fn pass(&mut self, steps: &[Step], fixed: usize) -> bool {
        self.find_followers(steps);
        for holder in &mut self.holders {
            holder.gaps.splice(.., [ALL_TIME]);
            holder.planned.clear();
        }
        let mut has_moved = false;
        for (position, step) in steps.iter().enumerate() {
            let (gap, span) = self.earliest(step);
            let number = step.operation as usize;
            [self.starts[number], self.ends[number]] = span;
            let is_planned = self.is_planned(step);
            for &index in
                self.floor.modes.resources(number, step.choice.into()).iter().chain([&step.machine])
            {
                let holder = &mut self.holders[index as usize];
                let gap =
                    if index == step.machine { gap } else { holder.first_gap(span, step.time) };
                has_moved |= holder.gaps[gap].after.is_some();
                if position < fixed {
                    holder.gaps[gap] = Gap { from: span[1], before: Some(step.into()), ..ALL_TIME };
                } else {
                    holder.fill(gap, step.into(), span);
                }
            }
            if is_planned {
                let planned = &mut self.holders[step.machine as usize].planned;
                let place = planned.partition_point(|other| other.0 <= span[0]);
                planned.insert(place, (span[0], step.into()));
            }
        }
        has_moved
    }

    fn is_planned(&self, step: &Step) -> bool {
        self.counts_moves && self.floor.modes.terms[step.operation as usize].previous.is_some()
    }

    fn find_followers(&mut self, steps: &[Step]) {
        let mut on_machines = vec![Followers::default(); self.holders.len()];
        for step in steps.iter().rev() {
            let followers = &mut on_machines[step.machine as usize];
            self.followers[step.operation as usize] = *followers;
            followers.next = Some(step.into());
            if self.is_planned(step) {
                followers.planned = followers.next;
            }
        }
    }

    /// The first gap of its machine that a step can take, and its start and end there.
    fn earliest(&mut self, step: &Step) -> (usize, Span) {
        let (number, machine) = (step.operation as usize, step.machine as usize);
        let operation = self.floor.operation(number);
        let mut ready = operation.ready(self.floor.preceding_end(&operation, &self.ends));
        let last = self.holders[machine].gaps.len() - 1;
        let mut index = if last == 0 || !self.can_leave(step) { last } else { 0 };
        loop {
            let gaps = &self.holders[machine].gaps;
            index += gaps[index..].partition_point(|gap| gap.to <= ready);
            index += gaps[index..last].iter().take_while(|gap| !self.suits(step, gap)).count();
            let gap = gaps[index];
            let setup = self.setup(machine, gap.before, step.into());
            let set_up = self.floor.set_up(machine, gap.from, setup);
            let span =
                self.floor.span([number, step.choice.into()], step.place(), ready.max(set_up));
            let next_setup =
                gap.after.map_or(0, |after| self.setup(machine, Some(step.into()), after));
            if span[0] >= gap.to || self.floor.set_up(machine, span[1], next_setup) > gap.to {
                index += 1;
                continue;
            }
            let free = |&held: &u32| {
                let holder = &self.holders[held as usize];
                holder.gaps[holder.first_gap(span, step.time)].from
            };
            ready = self
                .floor
                .modes
                .resources(number, step.choice.into())
                .iter()
                .map(free)
                .fold(0, i64::max);
            if ready <= span[0] {
                return (index, span);
            }
        }
    }

    fn setup(&self, machine: usize, before: Option<Placed>, own: Placed) -> i64 {
        self.floor.setup_after(machine, before.map(|before| before.job), own.job)
    }

    fn last_gap(&self, step: &Step) -> Gap {
        *self.holders[step.machine as usize].gaps.last().unwrap_or(&ALL_TIME)
    }

    /// Whether the next operation on its machine can keep its start without it, in spite of another setup.
    fn can_leave(&mut self, step: &Step) -> bool {
        let (machine, last) = (step.machine as usize, self.last_gap(step));
        self.followers[step.operation as usize].next.is_none_or(|next| {
            let setup = self.setup(machine, last.before, next);
            self.floor.set_up(machine, last.from, setup) <= self.starts[next.operation as usize]
        })
    }

    /// Whether a gap is long enough for a step with its setups, and adds to no objective.
    #[inline]
    fn suits(&self, step: &Step, gap: &Gap) -> bool {
        if gap.open_time < step.time {
            return false;
        }
        let (own, machine) = (step.into(), step.machine as usize);
        let setup = |before, after| self.setup(machine, before, after);
        let setups = setup(gap.before, own) + gap.after.map_or(0, |after| setup(Some(own), after));
        let present = || [self.last_gap(step).before, self.followers[step.operation as usize].next];
        gap.open_time >= step.time + setups
            && !(self.holders[machine].counts_setups
                && growth(own, present(), [gap.before, gap.after], setup) > 0)
            && !(self.is_planned(step) && self.further_moves(step, gap) > 0)
    }

    /// By how much the number of moved operations grows if a step goes into a gap.
    fn further_moves(&self, step: &Step, gap: &Gap) -> i64 {
        let planned = &self.holders[step.machine as usize].planned;
        let (earlier, later) = planned.split_at(planned.partition_point(|other| other.0 < gap.to));
        let Some(&(_, after)) = later.first() else { return 0 };
        let last = |list: &[(i64, Placed)]| list.last().map(|other| other.1);
        let has_moved = |before: Option<Placed>, own: Placed| {
            let place = [step.machine, before.map_or(0, |before| mark(before.operation as usize))];
            i64::from(self.floor.modes.terms[own.operation as usize].previous != Some(place))
        };
        let present = [last(later), self.followers[step.operation as usize].planned];
        growth(step.into(), present, [last(earlier), Some(after)], has_moved)
    }
}
