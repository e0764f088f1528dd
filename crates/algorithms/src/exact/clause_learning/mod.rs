//! A small constraint solver over integer bounds that learns a clause from each dead end: lazy
//! clause generation (Ohrimenko, Stuckey and Codish 2009).
//!
//! It knows clauses, conditional precedences and linear sums, and nothing of shops. Every fact is
//! a [`Bound`]; `x ≤ v` is written `−x ≥ −v`, and a yes-or-no choice is a variable from 0 to 1.

mod activity;
mod analysis;
mod propagation;

use std::ops::{Neg, Not};

use self::activity::Activity;

/// Dead ends between restarts.
const RESTART: u64 = 100;
/// Learnt clauses that are kept, and more for each root of the conflicts. More prune more, and slow propagation.
const KEPT_CLAUSES: usize = 2000;
const KEPT_CLAUSES_GROWTH: usize = 8;
/// Clauses over so few decision levels are the last to be dropped.
const GLUE: usize = 2;
/// Only a cycle of precedences that are tiny beside the horizon makes a longer trail.
const LONGEST_TRAIL: usize = 1 << 18;

/// A variable or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable(u32);

impl Variable {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) fn at_least(self, value: i64) -> Bound {
        Bound { variable: self, value }
    }

    pub(crate) fn at_most(self, value: i64) -> Bound {
        (-self).at_least(-value)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Neg for Variable {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `variable ≥ value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    variable: Variable,
    value: i64,
}

impl Bound {
    pub(crate) const TRUE: Self = Self { variable: Variable::ZERO, value: 0 };

    pub(crate) fn variable(self) -> Variable {
        self.variable
    }
}

impl Not for Bound {
    type Output = Self;

    fn not(self) -> Self {
        self.variable.at_most(self.value - 1)
    }
}

/// If `condition` holds, `to ≥ from + gap`.
#[derive(Clone, Copy)]
struct Precedence {
    condition: Bound,
    from: Variable,
    to: Variable,
    gap: i64,
}

#[derive(Clone, Copy)]
enum Cause {
    Decision,
    Clause(usize),
    Precedence { condition: Bound, from: Variable, gap: i64 },
    Both(Bound, Bound),
    Sum(usize),
}

/// A rise of a variable's least value.
#[derive(Clone, Copy)]
struct Event {
    variable: Variable,
    before: i64,
    /// The variable's event before this one.
    previous: Option<u32>,
    level: u32,
    cause: Cause,
}

/// A bound that its cause demands, and that cannot hold.
struct Conflict(Bound, Cause);

struct Clause {
    /// The first two are watched.
    bounds: Vec<Bound>,
    /// The decision levels that a learnt clause spans. 0 for one of the model, which is never dropped.
    levels: usize,
    last_used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The value from which the watched bound is false.
    threshold: i64,
    clause: usize,
    /// Another bound of the clause. While it holds, the clause needs no look.
    other: Bound,
}

/// What a rise of one variable sets off.
#[derive(Default)]
struct Listeners {
    watches: Vec<Watch>,
    leaving: Vec<Precedence>,
    enabling: Vec<Precedence>,
    sums: Vec<usize>,
}

pub(crate) enum Answer {
    /// The least values of the variables are a solution.
    Solved,
    Impossible,
    Stopped,
}

#[derive(Default)]
pub(crate) struct Solver {
    least: Vec<i64>,
    last_event: Vec<Option<u32>>,
    listeners: Vec<Listeners>,
    clauses: Vec<Clause>,
    /// Positive weights and variables whose sum is at most 0.
    sums: Vec<Vec<(i64, Variable)>>,
    trail: Vec<Event>,
    propagated: usize,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    activity: Activity,
    notes: analysis::Notes,
    conflicts: u64,
    learnt: usize,
    is_impossible: bool,
}

impl Solver {
    pub(crate) fn new() -> Self {
        let mut solver = Self::default();
        solver.variable(0, 0);
        solver
    }

    pub(crate) fn variable(&mut self, least: i64, most: i64) -> Variable {
        self.least.extend([least, -most]);
        self.last_event.extend([None; 2]);
        self.listeners.resize_with(self.least.len(), Listeners::default);
        Variable(self.least.len() as u32 - 2)
    }

    /// A new choice for the search to decide. All else must follow from the choices.
    pub(crate) fn choice(&mut self) -> Bound {
        let variable = self.variable(0, 1);
        self.activity.add(variable);
        variable.at_least(1)
    }

    /// The way to try a choice first.
    pub(crate) fn prefer(&mut self, choice: Bound, is_taken: bool) {
        self.activity.prefer(if is_taken { choice } else { !choice });
    }

    pub(crate) fn least(&self, variable: Variable) -> i64 {
        self.least[variable.index()]
    }

    #[inline(always)]
    pub(crate) fn holds(&self, bound: Bound) -> bool {
        self.least(bound.variable) >= bound.value
    }

    /// If `condition` holds, `to ≥ from + gap`.
    pub(crate) fn precedence(&mut self, condition: Bound, from: Variable, gap: i64, to: Variable) {
        for (from, to) in [(from, to), (-to, -from)] {
            let precedence = Precedence { condition, from, to, gap };
            self.listeners[from.index()].leaving.push(precedence);
            self.listeners[condition.variable.index()].enabling.push(precedence);
            self.is_impossible |= self.follow(precedence).is_err();
        }
    }

    /// The weighted sum of the terms is at most `total`.
    pub(crate) fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Variable)>,
        total: Variable,
    ) {
        let terms = terms.into_iter().filter(|term| term.0 > 0).chain([(1, -total)]);
        let (index, terms): (_, Vec<_>) = (self.sums.len(), terms.collect());
        terms.iter().for_each(|term| self.listeners[term.1.index()].sums.push(index));
        self.sums.push(terms);
        self.is_impossible |= self.tighten_sum(index).is_err();
    }

    /// At least one of the bounds holds. It takes back every decision.
    pub(crate) fn clause(&mut self, bounds: impl IntoIterator<Item = Bound>) {
        self.undo_to(0);
        self.add_open_clause(Clause {
            bounds: bounds.into_iter().collect(),
            levels: 0,
            last_used: 0,
        });
    }

    fn add_open_clause(&mut self, mut clause: Clause) {
        clause.bounds.retain(|&bound| !self.holds(!bound));
        match clause.bounds[..] {
            _ if clause.bounds.iter().any(|&bound| self.holds(bound)) => {}
            [] => self.is_impossible = true,
            [only] => self.is_impossible |= self.set(only, Cause::Decision).is_err(),
            _ => _ = self.watch(clause),
        }
    }

    fn watch(&mut self, clause: Clause) -> usize {
        let index = self.clauses.len();
        self.watch_bound(clause.bounds[0], index, clause.bounds[1]);
        self.watch_bound(clause.bounds[1], index, clause.bounds[0]);
        self.learnt += usize::from(clause.levels > 0);
        self.clauses.push(clause);
        index
    }

    fn watch_bound(&mut self, bound: Bound, clause: usize, other: Bound) {
        let Bound { variable, value } = !bound;
        self.listeners[variable.index()].watches.push(Watch { threshold: value, clause, other });
    }

    #[inline(always)]
    fn set(&mut self, bound: Bound, cause: Cause) -> Result<(), Conflict> {
        if self.holds(bound) {
            return Ok(());
        }
        if self.holds(!bound) {
            return Err(Conflict(bound, cause));
        }
        let index = bound.variable.index();
        self.trail.push(Event {
            variable: bound.variable,
            before: std::mem::replace(&mut self.least[index], bound.value),
            previous: self.last_event[index].replace(self.trail.len() as u32),
            level: self.decisions.len() as u32,
            cause,
        });
        Ok(())
    }

    fn undo_to(&mut self, level: usize) {
        let Some(&length) = self.decisions.get(level) else { return };
        for event in self.trail.drain(length..).rev() {
            self.least[event.variable.index()] = event.before;
            self.last_event[event.variable.index()] = event.previous;
            self.activity.reopen(event.variable);
        }
        self.decisions.truncate(level);
        self.propagated = length;
    }

    /// Searches until `may_go_on` declines. That hears of each decision and dead end, with the
    /// bounds worked through since its last call. `wish` is decided first, while it can hold.
    pub(crate) fn solve(
        &mut self,
        wish: Bound,
        mut may_go_on: impl FnMut(usize) -> bool,
    ) -> Answer {
        self.undo_to(0);
        while !self.is_impossible {
            if self.trail.len() > LONGEST_TRAIL {
                return Answer::Stopped;
            }
            let start = self.propagated;
            let result = self.propagate();
            let work = self.propagated - start;
            match result {
                Err(conflict) => self.learn(conflict),
                Ok(()) if self.propagated < self.trail.len() => {}
                Ok(()) => {
                    let least = &self.least;
                    let is_open =
                        |variable: Variable| least[variable.index()] < -least[(-variable).index()];
                    let wished = Some(wish).filter(|&wish| !self.holds(wish) && !self.holds(!wish));
                    let Some(decision) = wished.or_else(|| self.activity.next(is_open)) else {
                        return Answer::Solved;
                    };
                    self.decisions.push(self.trail.len());
                    _ = self.set(decision, Cause::Decision);
                }
            }
            if !self.is_impossible && !may_go_on(work) {
                return Answer::Stopped;
            }
        }
        Answer::Impossible
    }

    fn restart_if_due(&mut self) {
        if !self.conflicts.is_multiple_of(RESTART) {
            return;
        }
        self.undo_to(0);
        if self.learnt > KEPT_CLAUSES + self.conflicts.isqrt() as usize * KEPT_CLAUSES_GROWTH {
            self.forget();
        }
    }

    /// Drops the half of the learnt clauses that has been of least use.
    fn forget(&mut self) {
        let mut clauses = std::mem::take(&mut self.clauses);
        clauses.sort_by_key(|clause| {
            (clause.levels > 0, clause.levels > GLUE, u64::MAX - clause.last_used)
        });
        clauses.truncate(clauses.len() - std::mem::take(&mut self.learnt) / 2);
        self.listeners.iter_mut().for_each(|listeners| listeners.watches.clear());
        clauses.into_iter().for_each(|clause| self.add_open_clause(clause));
    }
}
