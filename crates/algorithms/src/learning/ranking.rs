//! Which choice to decide next: the one most to blame for the recent dead ends.

use std::collections::BinaryHeap;

use super::{Bound, Variable};

#[derive(Clone, Copy)]
struct Choice {
    preferred: Bound,
    blame: f64,
    /// Whether the queue holds it with its present blame.
    is_queued: bool,
    blamed_at: f64,
}

#[derive(Default)]
pub(super) struct Ranking {
    /// By variable and its negative together.
    choices: Vec<Option<Choice>>,
    /// The bits of a blame, which order as it does. Outdated entries are skipped.
    queue: BinaryHeap<(u64, usize)>,
    /// What a dead end counts now. It grows, so that older ones fade.
    unit: f64,
}

impl Ranking {
    pub(super) fn add(&mut self, variable: Variable) {
        self.choices.resize(variable.index() / 2, None);
        self.choices.push(Some(Choice {
            preferred: variable.at_most(0),
            blame: 0.0,
            is_queued: false,
            blamed_at: 0.0,
        }));
        self.unit = 1.0;
        self.reopen(variable);
    }

    fn choice(&mut self, variable: Variable) -> Option<&mut Choice> {
        self.choices.get_mut(variable.index() / 2)?.as_mut()
    }

    pub(super) fn prefer(&mut self, preferred: Bound) {
        self.choice(preferred.variable).into_iter().for_each(|choice| choice.preferred = preferred);
    }

    /// Only a decided choice is blamed, and it is queued anew when it reopens.
    pub(super) fn blame(&mut self, variable: Variable) {
        let unit = self.unit;
        if let Some(choice) = self.choice(variable).filter(|choice| choice.blamed_at != unit) {
            *choice =
                Choice { blame: choice.blame + unit, is_queued: false, blamed_at: unit, ..*choice };
        }
    }

    #[inline]
    pub(super) fn reopen(&mut self, variable: Variable) {
        if let Some(choice) = self.choice(variable).filter(|choice| !choice.is_queued) {
            choice.is_queued = true;
            let blame = choice.blame.to_bits();
            self.queue.push((blame, variable.index() / 2));
        }
    }

    pub(super) fn age(&mut self) {
        self.unit /= 0.95;
        if self.unit < 1e100 && self.queue.len() < 4 * self.choices.len() {
            return;
        }
        self.queue.clear();
        for (index, choice) in self.choices.iter_mut().enumerate() {
            let Some(choice) = choice else { continue };
            *choice = Choice {
                blame: choice.blame / self.unit,
                is_queued: true,
                blamed_at: 0.0,
                ..*choice
            };
            self.queue.push((choice.blame.to_bits(), index));
        }
        self.unit = 1.0;
    }

    pub(super) fn next(&mut self, is_open: impl Fn(Variable) -> bool) -> Option<Bound> {
        loop {
            let (blame, index) = self.queue.pop()?;
            let choice =
                self.choices[index].as_mut().filter(|choice| choice.blame.to_bits() == blame);
            if let Some(choice) = choice {
                choice.is_queued = false;
                if is_open(choice.preferred.variable) {
                    return Some(choice.preferred);
                }
            }
        }
    }
}
