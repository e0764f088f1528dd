//! Setup times between named families, as a file gives them.

use std::collections::HashMap;

use indexmap::IndexSet;
use paretolab_problems::limits;

use crate::Error;
use crate::input::number::Exact;

/// Setup times between named families.
#[derive(Clone, Default)]
pub(super) struct Setups {
    pub(super) families: IndexSet<String>,
    pub(super) times: HashMap<(usize, usize), Exact>,
}

impl Setups {
    /// The family of a single machine's jobs that name none.
    pub(super) const ONLY_FAMILY: &str = "all";

    pub(super) fn mention(&mut self, family: &str) -> Result<usize, Error> {
        let index = self
            .families
            .get_index_of(family.trim())
            .unwrap_or_else(|| self.families.insert_full(family.trim().into()).0);
        if index < limits::FAMILIES {
            Ok(index)
        } else {
            Err(Error::beyond_limit("families", limits::FAMILIES))
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    pub(super) fn times(&self) -> impl Iterator<Item = Exact> {
        self.times.values().copied()
    }

    pub(super) fn set(&mut self, from: &str, to: &str, time: Exact) -> Result<(), Error> {
        let pair = (self.mention(from)?, self.mention(to)?);
        let (fault, fix) = match self.times.insert(pair, time) {
            Some(_) => ("is given twice", "keep one"),
            None if time < Exact::default() => ("is negative", "use a time of 0 or more"),
            None if pair.0 == pair.1 && time != Exact::default() => {
                ("is not 0", "set it to 0, and add any such time to the jobs' own")
            }
            None => return Ok(()),
        };
        Err(Error::new(format!("the setup from `{from}` to `{to}` {fault}"), fix))
    }
}
