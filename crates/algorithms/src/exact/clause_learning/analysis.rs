//! From a dead end to the clause that rules it out: the cut at the first unique implication point.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::{Bound, Cause, Clause, Conflict, Solver, Variable};

/// Working space that is empty between dead ends.
#[derive(Default)]
pub(super) struct Notes {
    /// Events that are to blame, and the value that is needed of each.
    open: BinaryHeap<(u32, i64)>,
    reasons: Vec<Bound>,
    /// By variable, its event and value in the clause.
    kept: Vec<Option<(u32, i64)>>,
}

impl Solver {
    /// The event that made a bound hold, unless it needs no decision.
    fn event_of(&self, bound: Bound) -> Option<u32> {
        let mut index = self.last_event[bound.variable.index()]?;
        while self.trail[index as usize].before >= bound.value {
            index = self.trail[index as usize].previous?;
        }
        (self.trail[index as usize].level > 0).then_some(index)
    }

    /// A variable's least value just before an event.
    fn least_before(&self, variable: Variable, moment: u32) -> i64 {
        let mut value = self.least(variable);
        let mut last = self.last_event[variable.index()];
        while let Some(index) = last.filter(|&index| index >= moment) {
            value = self.trail[index as usize].before;
            last = self.trail[index as usize].previous;
        }
        value
    }

    /// Adds the weakest bounds that held before `moment` and, through `cause`, demand `bound`.
    fn explain(&self, bound: Bound, cause: Cause, moment: u32, reasons: &mut Vec<Bound>) {
        match cause {
            Cause::Decision => {}
            Cause::Both(first, second) => reasons.extend([first, second]),
            Cause::Precedence { condition, from, gap } => {
                reasons.extend([condition, from.at_least(bound.value - gap)]);
            }
            Cause::Clause(clause) => {
                let others = self.clauses[clause].bounds.iter();
                reasons.extend(
                    others.filter(|other| other.variable != bound.variable).map(|&other| !other),
                );
            }
            Cause::Sum(sum) => {
                let value = |term: Variable| match term == -bound.variable {
                    true => (!bound).value,
                    false => self.least_before(term, moment),
                };
                let terms = &self.sums[sum];
                let mut surplus =
                    terms.iter().map(|&(weight, term)| weight * value(term)).sum::<i64>() - 1;
                for &(weight, term) in terms.iter().filter(|term| term.1 != -bound.variable) {
                    let at_root = self.least_before(
                        term,
                        self.decisions.first().map_or(moment, |&first| first as u32),
                    );
                    let cost = weight * (value(term) - at_root);
                    if cost <= surplus {
                        surplus -= cost;
                    } else {
                        reasons.push(term.at_least(value(term)));
                    }
                }
            }
        }
    }

    pub(super) fn learn(&mut self, Conflict(demanded, cause): Conflict) {
        let mut notes = std::mem::take(&mut self.notes);
        let blocking = (-demanded.variable).at_least(self.least(-demanded.variable));
        notes.reasons.push(blocking);
        self.explain(!blocking, cause, self.trail.len() as u32, &mut notes.reasons);
        let culprits = self.trace_back(&mut notes);
        let culprits = self.without_implied(culprits, &mut notes);
        self.notes = notes;
        self.conflicts += 1;
        self.activity.decay();

        let level = |culprit: &(u32, Bound)| self.trail[culprit.0 as usize].level as usize;
        let levels = culprits.iter().map(level).dedup().count();
        let back = culprits.get(1).map_or(0, level);
        let bounds: Vec<Bound> = culprits.iter().map(|culprit| !culprit.1).collect();
        self.undo_to(back);
        let clause = Clause { bounds, levels, last_used: self.conflicts };
        if back == 0 {
            self.add_open_clause(clause);
        } else {
            let first = clause.bounds[0];
            let index = self.watch(clause);
            _ = self.set(first, Cause::Clause(index));
        }
        self.restart_if_due();
    }

    /// Replaces the latest event by its reasons until it is alone on its level. Returns the events
    /// and bounds that cannot all hold, the latest first.
    fn trace_back(&mut self, notes: &mut Notes) -> Vec<(u32, Bound)> {
        loop {
            for reason in notes.reasons.drain(..) {
                if let Some(event) = self.event_of(reason) {
                    notes.open.push((event, reason.value));
                    self.activity.bump(reason.variable);
                }
            }
            let Some((index, value)) = notes.open.pop() else { return Vec::new() };
            while notes.open.peek().is_some_and(|next| next.0 == index) {
                notes.open.pop();
            }
            let event = self.trail[index as usize];
            if notes.open.peek().is_none_or(|next| self.trail[next.0 as usize].level < event.level)
            {
                let all =
                    [(index, value)].into_iter().chain(std::iter::from_fn(|| notes.open.pop()));
                return all
                    .map(|(index, value)| {
                        (index, self.trail[index as usize].variable.at_least(value))
                    })
                    .collect();
            }
            if let Cause::Clause(clause) = event.cause {
                self.clauses[clause].last_used = self.conflicts;
            }
            self.explain(event.variable.at_least(value), event.cause, index, &mut notes.reasons);
        }
    }

    /// Keeps the strongest bound on each variable, and none that earlier ones already demand.
    fn without_implied(
        &self,
        mut culprits: Vec<(u32, Bound)>,
        notes: &mut Notes,
    ) -> Vec<(u32, Bound)> {
        let Notes { kept, reasons, .. } = notes;
        kept.resize(self.least.len(), None);
        culprits.retain(|&(index, bound)| {
            let slot = &mut kept[bound.variable.index()];
            slot.is_none() && slot.replace((index, bound.value)).is_none()
        });
        let mut is_implied = |&(index, bound): &(u32, Bound)| {
            let cause = self.trail[index as usize].cause;
            self.explain(bound, cause, index, reasons);
            reasons.drain(..).all(|reason| {
                kept[reason.variable.index()]
                    .is_some_and(|(other, value)| other < index && value >= reason.value)
                    || self.event_of(reason).is_none()
            }) && !matches!(cause, Cause::Decision)
        };
        let needed = culprits
            .iter()
            .enumerate()
            .filter(|(place, culprit)| *place == 0 || !is_implied(culprit));
        let needed = needed.map(|(_, &culprit)| culprit).collect();
        culprits.iter().for_each(|culprit| kept[culprit.1.variable.index()] = None);
        needed
    }
}
