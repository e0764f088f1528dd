//! From families and machines that a file calls by name to a shop's indices.

use std::collections::HashMap;

use indexmap::IndexSet;
use itertools::Itertools;
use paretolab_problems::{Choice, Shop, limits};

use super::draft::{DraftJob, Times};
use crate::Error;
use crate::input::header::natural_order;
use crate::input::number::Exact;

/// Setup times between named families.
#[derive(Default)]
pub(super) struct Setups {
    families: IndexSet<String>,
    times: HashMap<(usize, usize), Exact>,
}

impl Setups {
    /// The family of jobs that name none.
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

    /// The single machine of jobs with these families. Families that no job has are left out.
    pub(super) fn shop(
        mut self,
        jobs: &[DraftJob],
        family_names: &[String],
        processing: Vec<i64>,
        times: &mut Times,
    ) -> Result<Shop, Error> {
        if self.families.is_empty() && family_names.iter().all_equal() {
            self.families.extend(family_names.first().cloned());
        }
        let index = |(job, family): (&DraftJob, &String)| {
            self.families.get_index_of(family).ok_or_else(|| {
                let known = self.families.iter().take(20).join(", ");
                Error::new(
                    format!("the family `{family}` of job `{}` is missing from the setups", job.name),
                    format!("add its row and column there, or correct its name (the setups have: {known})"),
                )
                .at(job.line)
            })
        };
        let indices: Vec<usize> = jobs.iter().zip(family_names).map(index).try_collect()?;
        let used: Vec<usize> = indices.iter().copied().sorted_unstable().dedup().collect();
        let mut setup = |from: usize, to: usize| match self.times.get(&(from, to)) {
            _ if from == to => Ok(Times::ZERO),
            Some(&time) => times.ticket(time),
            None => {
                let error = Error::new(
                    format!(
                        "the setups have no time from `{}` to `{}`",
                        self.families[from], self.families[to]
                    ),
                    "add it; write 0 if there is none",
                );
                Err(Error {
                    line: indices
                        .iter()
                        .position(|&family| family == from)
                        .map(|job| jobs[job].line),
                    ..error
                })
            }
        };
        Ok(Shop::SingleMachine {
            setups: used
                .iter()
                .map(|&from| used.iter().map(|&to| setup(from, to)).collect())
                .try_collect()?,
            families: used.iter().map(|&family| self.families[family].clone()).collect(),
            family_of: indices
                .iter()
                .map(|family| used.partition_point(|other| other < family))
                .collect(),
            processing,
        })
    }
}

/// Sorts machines that were numbered as they came, so that the order of the rows does not matter.
pub(super) fn machines_in_order(
    machines: IndexSet<String>,
    operations: &mut [Vec<Vec<Choice>>],
) -> Vec<String> {
    let mut sorted = machines.clone();
    sorted.sort_by_cached_key(|name| natural_order(name));
    for choice in operations.iter_mut().flatten().flatten() {
        choice.machine = sorted.get_index_of(&machines[choice.machine]).unwrap_or(choice.machine);
    }
    sorted.into_iter().collect()
}
