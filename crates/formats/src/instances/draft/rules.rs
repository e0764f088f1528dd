//! The modes, releases and pins of a draft's operations.

use paretolab_problems::{Mode, OperationRules, Units};

use crate::input::number::Exact;

/// What a mode has beside its machine and its time.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct DraftMode {
    pub(crate) resources: Vec<usize>,
    pub(crate) rate: Option<Exact>,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct DraftRules {
    /// One for each of the operation's choices, or none.
    pub(crate) modes: Vec<DraftMode>,
    pub(crate) release: Option<Exact>,
    pub(crate) is_unbroken: bool,
    pub(crate) pin: Option<Exact>,
}

impl DraftRules {
    pub(super) fn times(&self) -> impl Iterator<Item = &Exact> {
        self.release.iter().chain(&self.pin)
    }

    pub(super) fn scaled(&self, units: Units) -> OperationRules {
        let mode = |draft: &DraftMode| {
            let mut mode = Mode::default();
            mode.resources.clone_from(&draft.resources);
            mode.rate = draft.rate.map(|rate| rate.scaled(units.rate_decimals));
            mode
        };
        let mut rules = OperationRules::default();
        rules.modes = self.modes.iter().map(mode).collect();
        rules.release = self.release.unwrap_or_default().scaled(units.time_decimals);
        rules.is_unbroken = self.is_unbroken;
        rules.pin = self.pin.map(|pin| pin.scaled(units.time_decimals));
        rules
    }
}
