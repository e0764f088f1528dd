//! From one bound to those that the constraints then demand.

use super::{Cause, Conflict, Precedence, Solver, Variable, Watch};

/// Events between two looks at the budget. A cycle of short precedences can go round for long.
const BATCH: usize = 4096;

impl Solver {
    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        for _ in 0..BATCH {
            let Some(event) = self.trail.get(self.propagated) else { break };
            let variable = event.variable;
            let index = event.variable.index();
            self.propagated += 1;
            if self.last_event[index] != Some(self.propagated as u32 - 1) {
                continue;
            }
            let mut watches = std::mem::take(&mut self.listeners[index].watches);
            let result = self.visit_clauses(variable, &mut watches);
            watches.append(&mut self.listeners[index].watches);
            self.listeners[index].watches = watches;
            result?;
            for place in 0..self.listeners[index].enabling.len() {
                self.follow(self.listeners[index].enabling[place])?;
            }
            for place in 0..self.listeners[index].leaving.len() {
                self.follow(self.listeners[index].leaving[place])?;
            }
            for place in 0..self.listeners[index].sums.len() {
                self.tighten_sum(self.listeners[index].sums[place])?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, precedence: Precedence) -> Result<(), Conflict> {
        let Precedence { condition, from, to, gap } = precedence;
        let demanded = to.at_least(self.least(from) + gap);
        if self.holds(demanded) | self.holds(!condition) {
            Ok(())
        } else if self.holds(condition) {
            self.set(demanded, Cause::Precedence { condition, from, gap })
        } else if self.holds(!demanded) {
            self.set(!condition, Cause::Both(from.at_least(self.least(from)), !demanded))
        } else {
            Ok(())
        }
    }

    pub(super) fn tighten_sum(&mut self, sum: usize) -> Result<(), Conflict> {
        let slack: i64 =
            self.sums[sum].iter().map(|&(weight, term)| -weight * self.least(term)).sum();
        // The total comes first, so that a sum that is too large is refused there.
        for place in (0..self.sums[sum].len()).rev() {
            let (weight, term) = self.sums[sum][place];
            if weight * (-self.least(-term) - self.least(term)) > slack {
                self.set(
                    term.at_most(self.least(term) + slack.div_euclid(weight)),
                    Cause::Sum(sum),
                )?;
            }
        }
        Ok(())
    }

    fn visit_clauses(&mut self, risen: Variable, watches: &mut Vec<Watch>) -> Result<(), Conflict> {
        let mut place = 0;
        while let Some(&Watch { threshold, clause, other }) = watches.get(place) {
            place += 1;
            if threshold > self.least(risen) || self.holds(other) {
                continue;
            }
            let bounds = &mut self.clauses[clause].bounds;
            let least = &self.least;
            let holds = |bound: super::Bound| least[bound.variable.index()] >= bound.value;
            if bounds[0].variable == -risen {
                bounds.swap(0, 1);
            }
            let first = bounds[0];
            watches[place - 1].other = first;
            if holds(first) {
                continue;
            }
            match (2..bounds.len()).find(|&spare| !holds(!bounds[spare])) {
                Some(spare) => {
                    bounds.swap(1, spare);
                    let watched = bounds[1];
                    self.watch_bound(watched, clause, first);
                    place -= 1;
                    watches.swap_remove(place);
                }
                None => self.set(first, Cause::Clause(clause))?,
            }
        }
        Ok(())
    }
}
