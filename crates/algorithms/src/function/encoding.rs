//! The parts that a solution of a user's problem has.

use std::hash::{Hash, Hasher};

use itertools::Itertools;
use paretolab_problems::{Random, limits};

use crate::Error;

/// A solution of an [`OwnProblem`](crate::OwnProblem). A part that the problem lacks is empty.
#[derive(Debug, Default)]
pub struct Solution {
    /// Jobs, counted from 0.
    pub order: Vec<u32>,
    /// For each place, one of its values, counted from 0.
    pub choices: Vec<u32>,
    /// Numbers within their bounds.
    pub reals: Vec<f64>,
}

impl Solution {
    fn real_bits(&self) -> impl Iterator<Item = u64> {
        self.reals.iter().map(|real| real.to_bits())
    }
}

impl From<Vec<u32>> for Solution {
    fn from(order: Vec<u32>) -> Self {
        Self { order, ..Self::default() }
    }
}

impl Clone for Solution {
    fn clone(&self) -> Self {
        Self { order: self.order.clone(), choices: self.choices.clone(), reals: self.reals.clone() }
    }

    /// The derived form would allocate for every child of a genetic algorithm.
    fn clone_from(&mut self, source: &Self) {
        self.order.clone_from(&source.order);
        self.choices.clone_from(&source.choices);
        self.reals.clone_from(&source.reals);
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order
            && self.choices == other.choices
            && self.real_bits().eq(other.real_bits())
    }
}

impl Eq for Solution {}

impl Hash for Solution {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.order, &self.choices).hash(state);
        self.real_bits().for_each(|bits| bits.hash(state));
    }
}

/// Which parts the solutions of a problem have. The default has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Encoding {
    /// For each job, how often it stands in the order.
    pub(super) repeats: Vec<u32>,
    pub(super) choices: Vec<u32>,
    pub(super) reals: Vec<(f64, f64)>,
}

impl Encoding {
    /// With an order of the jobs `0..jobs`.
    pub fn with_order(self, jobs: usize) -> Self {
        // One more than the limit is enough to be refused.
        self.with_repeating_order(vec![1; jobs.min(limits::JOBS + 1)])
    }

    /// With an order in which each job stands as often as `repeats` says.
    pub fn with_repeating_order(self, repeats: Vec<u32>) -> Self {
        Self { repeats, ..self }
    }

    /// With choices. For each place, `counts` says how many values it has.
    pub fn with_choices(self, counts: Vec<u32>) -> Self {
        Self { choices: counts, ..self }
    }

    /// With reals, each from its lower to its upper bound.
    pub fn with_reals(self, bounds: Vec<(f64, f64)>) -> Self {
        Self { reals: bounds, ..self }
    }

    /// The lengths of a solution's order, choices and reals.
    pub fn lengths(&self) -> [usize; 3] {
        let order = self.repeats.iter().map(|&count| count as usize).sum();
        [order, self.choices.len(), self.reals.len()]
    }

    /// Whether a solution is one order of distinct jobs and nothing else.
    pub(crate) fn is_plain_order(&self) -> bool {
        self.lengths() == [self.repeats.len(), 0, 0]
    }

    /// Refuses an encoding that has no part, no solution, or a part that is too long.
    pub fn check(&self) -> Result<(), Error> {
        let lengths = self.lengths();
        if let Some(job) = self.repeats.iter().position(|&count| count == 0) {
            let cause = format!("job {job} stands 0 times in the order");
            return Err(Error::new(cause, "give each job a count of 1 or more"));
        }
        if lengths == [0; 3] {
            return Err(Error::new("a solution has no part", "give an order, choices or reals"));
        }
        if let Some(part) = lengths.iter().position(|&length| length > limits::JOBS) {
            let cause = format!("there are too many entries in the {}", PARTS[part]);
            return Err(Error::new(cause, format!("use at most {}", limits::JOBS)));
        }
        if let Some(place) = self.choices.iter().position(|&count| count == 0) {
            let cause = format!("choice {place} has no value");
            return Err(Error::new(cause, "give each choice a count of 1 or more"));
        }
        let is_range = |(lower, upper): &(f64, f64)| lower <= upper && (upper - lower).is_finite();
        match self.reals.iter().find_position(|bounds| !is_range(bounds)) {
            Some((place, (lower, upper))) => Err(Error::new(
                format!("real {place} cannot go from {lower} to {upper}"),
                "give finite bounds, the lower one first",
            )),
            None => Ok(()),
        }
    }

    /// Refuses a solution that this encoding does not have.
    pub fn check_solution(&self, solution: &Solution) -> Result<(), Error> {
        let given = [solution.order.len(), solution.choices.len(), solution.reals.len()];
        for ((part, given), wanted) in PARTS.iter().zip(given).zip(self.lengths()) {
            if given != wanted {
                let cause = format!("there are {given} entries in the {part}");
                return Err(Error::new(cause, format!("give {wanted}")));
            }
        }
        let mut left = self.repeats.clone();
        for &job in &solution.order {
            let Some(count) = left.get_mut(job as usize) else {
                let fix = format!("count the jobs from 0 to {}", self.repeats.len() - 1);
                return Err(Error::new(format!("the order has {job}, which is no job"), fix));
            };
            *count = count.checked_sub(1).ok_or_else(|| {
                let fix = format!("its count is {}", self.repeats[job as usize]);
                Error::new(format!("the order has job {job} too often"), fix)
            })?;
        }
        for (place, (value, count)) in solution.choices.iter().zip(&self.choices).enumerate() {
            if value >= count {
                let fix = format!("use from 0 to {}", count - 1);
                return Err(Error::new(format!("choice {place} cannot be {value}"), fix));
            }
        }
        for (place, (value, &(lower, upper))) in solution.reals.iter().zip(&self.reals).enumerate()
        {
            if !(lower..=upper).contains(value) {
                let fix = format!("use from {lower} to {upper}");
                return Err(Error::new(format!("real {place} cannot be {value}"), fix));
            }
        }
        Ok(())
    }

    /// The order in which the jobs rise.
    pub(super) fn sorted_order(&self) -> Vec<u32> {
        let runs = self.repeats.iter().zip(0..);
        runs.flat_map(|(&count, job)| std::iter::repeat_n(job, count as usize)).collect()
    }

    pub(super) fn random_solution(&self, random: &mut Random) -> Solution {
        let mut order = self.sorted_order();
        random.shuffle(&mut order);
        let choices = self.choices.iter().map(|&count| random.below(count as usize) as u32);
        let choices = choices.collect();
        let real =
            |&(lower, upper): &(f64, f64)| upper.min(lower + random.unit() * (upper - lower));
        Solution { order, choices, reals: self.reals.iter().map(real).collect() }
    }
}

const PARTS: [&str; 3] = ["order", "choices", "reals"];
