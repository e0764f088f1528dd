//! Which choice to decide next: the one most active in the recent conflicts (VSIDS).

use std::collections::BinaryHeap;

use super::{Bound, Variable};

/// What a conflict counts beside the next. Nearer to 1 remembers longer.
const DECAY: f64 = 0.95;
const RESCALING_LIMIT: f64 = 1e100;

#[derive(Clone, Copy)]
struct Choice {
    preferred: Bound,
    activity: f64,
    /// Whether the queue holds it with its present activity.
    is_queued: bool,
    bumped_at: f64,
}

#[derive(Default)]
pub(super) struct Activity {
    /// By variable and its negative together.
    choices: Vec<Option<Choice>>,
    /// The bits of an activity, which order as it does. Outdated entries are skipped.
    queue: BinaryHeap<(u64, usize)>,
    /// What a dead end counts now. It grows, so that older ones fade.
    unit: f64,
}

impl Activity {
    pub(super) fn add(&mut self, variable: Variable) {
        self.choices.resize(variable.index() / 2, None);
        self.choices.push(Some(Choice {
            preferred: variable.at_most(0),
            activity: 0.0,
            is_queued: false,
            bumped_at: 0.0,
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

    /// Only a decided choice is bumped, and it is queued anew when it reopens.
    pub(super) fn bump(&mut self, variable: Variable) {
        let unit = self.unit;
        if let Some(choice) = self.choice(variable).filter(|choice| choice.bumped_at != unit) {
            *choice = Choice {
                activity: choice.activity + unit,
                is_queued: false,
                bumped_at: unit,
                ..*choice
            };
        }
    }

    #[inline]
    pub(super) fn reopen(&mut self, variable: Variable) {
        if let Some(choice) = self.choice(variable).filter(|choice| !choice.is_queued) {
            choice.is_queued = true;
            let activity = choice.activity.to_bits();
            self.queue.push((activity, variable.index() / 2));
        }
    }

    pub(super) fn decay(&mut self) {
        self.unit /= DECAY;
        if self.unit < RESCALING_LIMIT && self.queue.len() < 4 * self.choices.len() {
            return;
        }
        self.queue.clear();
        for (index, choice) in self.choices.iter_mut().enumerate() {
            let Some(choice) = choice else { continue };
            *choice = Choice {
                activity: choice.activity / self.unit,
                is_queued: true,
                bumped_at: 0.0,
                ..*choice
            };
            self.queue.push((choice.activity.to_bits(), index));
        }
        self.unit = 1.0;
    }

    pub(super) fn next(&mut self, is_open: impl Fn(Variable) -> bool) -> Option<Bound> {
        loop {
            let (activity, index) = self.queue.pop()?;
            let choice =
                self.choices[index].as_mut().filter(|choice| choice.activity.to_bits() == activity);
            if let Some(choice) = choice {
                choice.is_queued = false;
                if is_open(choice.preferred.variable) {
                    return Some(choice.preferred);
                }
            }
        }
    }
}
