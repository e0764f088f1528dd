//! Moves operations into earlier gaps of their machines, where that delays nothing and costs nothing.
//!
//! A pass places the operations in turn, each in the first stretch of time that its machine and its
//! resources all have free. No operation starts later than before, so no objective that rests on the
//! ends gets worse. Setups and moved operations depend only on the neighbours, and are checked there.

use std::collections::HashMap;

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
    /// No longer work fits, whatever its setups.
    room: i64,
    before: Option<Placed>,
    /// The last gap has none, and no end.
    after: Option<Placed>,
}

const ALL_TIME: Gap =
    Gap { from: 0, to: i64::MAX, open_time: i64::MAX, room: i64::MAX, before: None, after: None };

#[derive(Clone, Copy)]
struct Placed {
    operation: u32,
    family: u32,
}

/// A machine or a resource.
struct Holder {
    calendar: Calendar,
    /// The time of its shortest operation. A gap with less room is forgotten.
    shortest: i64,
    gaps: Vec<Gap>,
    /// Whether its setups count in an objective.
    counts_setups: bool,
    /// If moved operations count: those of the previous plan that are placed here, with their starts.
    planned: Vec<(i64, Placed)>,
}

impl Holder {
    /// `least_setups` tells how much of a gap goes to setups at least, if any work is put into it.
    fn fill(
        &mut self,
        index: usize,
        own: Placed,
        [start, end]: Span,
        mut least_setups: impl FnMut(Option<Placed>, Placed) -> i64,
    ) {
        let gap = self.gaps[index];
        let halves = [
            Gap { to: start, after: Some(own), ..gap },
            Gap { from: end, before: Some(own), ..gap },
        ];
        let useful = halves.into_iter().filter_map(|mut half| {
            if half.from == half.to {
                return None;
            }
            if let Some(after) = half.after {
                half.open_time =
                    self.calendar.open_time(half.to) - self.calendar.open_time(half.from);
                half.room = half.open_time - least_setups(half.before, after);
            }
            (half.room >= self.shortest).then_some(half)
        });
        self.gaps.splice(index..=index, useful);
    }

    /// The first gap that is long enough for `time`, and lasts until work in this span would end.
    fn first_gap(&self, [start, end]: Span, time: i64) -> usize {
        let first = self.gaps.partition_point(|gap| gap.to <= start || gap.to < end);
        first + self.gaps[first..].iter().take_while(|gap| gap.room < time).count()
    }
}

/// The operations that follow one on its machine: the next, and the next of the previous plan.
#[derive(Clone, Copy, Default)]
struct Followers {
    next: Option<Placed>,
    planned: Option<Placed>,
}

/// What `own` adds to a sum over the neighbours in a queue, by standing between two others.
#[inline(always)]
fn detour(
    own: Placed,
    [before, after]: [Option<Placed>; 2],
    link: impl Fn(Option<Placed>, Placed) -> i64,
) -> i64 {
    link(before, own) + after.map_or(0, |after| link(Some(own), after) - link(before, after))
}

/// Closes the gaps in solutions of one job shop.
#[doc(hidden)]
pub struct GapCloser {
    floor: Floor,
    holders: Vec<Holder>,
    frozen: usize,
    counts_moves: bool,
    has_setups: bool,
    families: u32,
    /// By machine and two families: the least time in setups with any other family between them.
    least_setups: HashMap<(u32, Option<u32>, u32), i64>,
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
            has_setups: instance.has_setups(),
            families: instance.families().len() as u32,
            least_setups: HashMap::new(),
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
        if self.has_setups {
            self.pass(steps, steps.len());
        }
        let mut has_moved = false;
        while self.pass(steps, self.frozen) {
            steps[self.frozen..].sort_by_key(|step| self.starts[step.operation as usize]);
            has_moved = true;
            // Only what depends on an operation's neighbours can open further gaps after a move.
            if !self.has_setups && !self.counts_moves {
                break;
            }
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
            has_moved |= self.occupy(step, gap, span, position < fixed);
        }
        has_moved
    }

    /// Gives a span in a gap of its machine, and in its resources, to a step. Returns whether it has
    /// passed another.
    fn occupy(&mut self, step: &Step, gap: usize, span: Span, is_fixed: bool) -> bool {
        let (own, machine) = (self.placed(step), step.machine as usize);
        if self.is_planned(step) {
            let planned = &mut self.holders[machine].planned;
            planned.insert(planned.partition_point(|other| other.0 <= span[0]), (span[0], own));
        }
        let Self { floor, holders, least_setups, families, .. } = self;
        let mut least_setups = |before: Option<Placed>, after: Placed| {
            let (from, to) = (before.map(|before| before.family), after.family);
            if floor.setup_after(machine, from, to) == 0 {
                return 0;
            }
            let by = |own| {
                floor.setup_after(machine, from, own) + floor.setup_after(machine, Some(own), to)
            };
            let least = || (0..*families).map(by).min().unwrap_or(0);
            *least_setups.entry((step.machine, from, to)).or_insert_with(least)
        };
        let mut has_passed = false;
        let resources = floor.modes.resources(step.operation as usize, step.choice.into());
        for &index in resources.iter().chain([&step.machine]) {
            let (holder, is_machine) = (&mut holders[index as usize], index == step.machine);
            let gap = if is_machine { gap } else { holder.first_gap(span, step.time) };
            has_passed |= holder.gaps[gap].after.is_some();
            match (is_fixed, is_machine) {
                (true, _) => {
                    holder.gaps[gap] = Gap { from: span[1], before: Some(own), ..ALL_TIME }
                }
                (false, true) => holder.fill(gap, own, span, &mut least_setups),
                (false, false) => holder.fill(gap, own, span, |_, _| 0),
            }
        }
        has_passed
    }

    fn placed(&self, step: &Step) -> Placed {
        Placed { operation: step.operation, family: self.floor.family_of(step.job) as u32 }
    }

    fn is_planned(&self, step: &Step) -> bool {
        self.counts_moves && self.floor.modes.terms[step.operation as usize].previous.is_some()
    }

    fn find_followers(&mut self, steps: &[Step]) {
        let mut on_machines = vec![Followers::default(); self.holders.len()];
        for step in steps.iter().rev() {
            let followers = &mut on_machines[step.machine as usize];
            self.followers[step.operation as usize] = *followers;
            followers.next = Some(self.placed(step));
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
        let mut index =
            if last == 0 || (self.has_setups && !self.can_leave(step)) { last } else { 0 };
        loop {
            let gaps = &self.holders[machine].gaps;
            index += gaps[index..].partition_point(|gap| gap.to <= ready);
            index += self.first_suitable(step, &gaps[index..last]);
            let gap = gaps[index];
            let setup = self.setup(machine, gap.before, self.placed(step));
            let set_up = self.floor.set_up(machine, gap.from, setup);
            let span =
                self.floor.span([number, step.choice.into()], step.place(), ready.max(set_up));
            let next_setup =
                gap.after.map_or(0, |after| self.setup(machine, Some(self.placed(step)), after));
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
        self.floor.setup_after(machine, before.map(|before| before.family), own.family)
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

    /// The number of gaps before one that is long enough for a step with its setups, and adds to no objective.
    fn first_suitable(&self, step: &Step, gaps: &[Gap]) -> usize {
        let (own, machine) = (self.placed(step), step.machine as usize);
        let setup = |before, after| self.setup(machine, before, after);
        let present = [self.last_gap(step).before, self.followers[step.operation as usize].next];
        let saved = self.holders[machine].counts_setups.then(|| detour(own, present, setup));
        let suits = |gap: &Gap| {
            let setups =
                || setup(gap.before, own) + gap.after.map_or(0, |after| setup(Some(own), after));
            gap.room >= step.time
                && gap.open_time >= step.time + setups()
                && saved.is_none_or(|saved| detour(own, [gap.before, gap.after], setup) <= saved)
                && !(self.is_planned(step) && self.further_moves(step, gap) > 0)
        };
        gaps.iter().position(suits).unwrap_or(gaps.len())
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
        let own = self.placed(step);
        detour(own, [last(earlier), Some(after)], has_moved) - detour(own, present, has_moved)
    }
}
