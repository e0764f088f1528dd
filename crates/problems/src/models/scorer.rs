//! From the jobs' completion times to objective values.

use std::ops::{AddAssign, Sub};

use crate::{Instance, Objective, Scale, Visitor};

/// A job's part in a sum: `weight × max(0, end − due)`. Flow times are due at the release.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Term {
    pub(crate) due: i64,
    pub(crate) weight: i64,
}

impl Term {
    #[inline(always)]
    pub(crate) fn at(self, end: i64) -> i64 {
        self.weight * (end - self.due).max(0)
    }
}

/// What operations add up to, apart from the ends of their jobs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub(crate) setup_time: i64,
    pub(crate) cost: i64,
    pub(crate) moved: i64,
    pub(crate) violation: i64,
}

impl AddAssign for Usage {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.setup_time += other.setup_time;
        self.cost += other.cost;
        self.moved += other.moved;
        self.violation += other.violation;
    }
}

impl Sub for Usage {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            setup_time: self.setup_time - other.setup_time,
            cost: self.cost - other.cost,
            moved: self.moved - other.moved,
            violation: self.violation - other.violation,
        }
    }
}

/// Objectives that are the makespan, one sum of [`Term`]s, or both: what the fast kernels price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pair {
    MakespanThenSum,
    SumThenMakespan,
    Makespan,
    Sum,
}

impl Pair {
    #[inline(always)]
    pub(crate) fn with_values<R>(
        self,
        makespan: i64,
        sum: i64,
        take: impl FnOnce(&[i64]) -> R,
    ) -> R {
        match self {
            Self::MakespanThenSum => take(&[makespan, sum]),
            Self::SumThenMakespan => take(&[sum, makespan]),
            Self::Makespan => take(&[makespan]),
            Self::Sum => take(&[sum]),
        }
    }

    #[inline(always)]
    pub(crate) fn rejected<M>(
        self,
        makespan: i64,
        sum: i64,
        visitor: &mut impl Visitor<M>,
    ) -> bool {
        // One call for each length, so that the visitor's comparisons unroll.
        match self {
            Self::MakespanThenSum => visitor.rejects(&[makespan, sum]),
            Self::SumThenMakespan => visitor.rejects(&[sum, makespan]),
            Self::Makespan => visitor.rejects(&[makespan]),
            Self::Sum => visitor.rejects(&[sum]),
        }
    }

    /// The index of the first `(makespan, sum)` that is not rejected.
    #[inline(always)]
    pub(crate) fn first_of_interest<M>(
        self,
        bounds: &[(i64, i64)],
        visitor: &mut impl Visitor<M>,
    ) -> Option<usize> {
        match self {
            // Apart, so that the default objectives get a loop of their own.
            Self::MakespanThenSum => {
                bounds.iter().position(|&(makespan, sum)| !visitor.rejects(&[makespan, sum]))
            }
            _ => bounds.iter().position(|&(makespan, sum)| !self.rejected(makespan, sum, visitor)),
        }
    }

    /// Hands over exact values, unless the visitor has no use for them.
    #[inline(always)]
    pub(crate) fn offer<M>(
        self,
        change: M,
        makespan: i64,
        sum: i64,
        visitor: &mut impl Visitor<M>,
    ) {
        if !self.rejected(makespan, sum, visitor) {
            self.with_values(makespan, sum, |values| visitor.visit(change, values));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scorer {
    pub(crate) objectives: Vec<Objective>,
    pub(crate) scales: Vec<Scale>,
    pub(crate) pair: Option<Pair>,
    /// By job, for the sum of the pair. All weigh 0 where it has no sum.
    pub(crate) terms: Vec<Term>,
    /// By job, for any objective.
    dues_and_weights: Vec<Term>,
    /// By job, or none.
    releases: Vec<i64>,
    /// By machine. None unless the cost is an objective, since only then were they checked against overflow.
    pub(crate) rates: Vec<i64>,
    #[cfg(debug_assertions)]
    pub(crate) audit: super::audit::Audit,
}

impl Scorer {
    pub(crate) fn new(instance: &Instance, objectives: &[Objective]) -> Self {
        let is_sum = |objective: Objective| {
            objective.is_summed() && !objective.is_workload() && !objective.is_usage()
        };
        let (pair, sum) = match *objectives {
            [Objective::Makespan] => (Some(Pair::Makespan), None),
            [sum] if is_sum(sum) => (Some(Pair::Sum), Some(sum)),
            [Objective::Makespan, sum] if is_sum(sum) => (Some(Pair::MakespanThenSum), Some(sum)),
            [sum, Objective::Makespan] if is_sum(sum) => (Some(Pair::SumThenMakespan), Some(sum)),
            _ => (None, None),
        };
        let terms = instance.jobs().iter().enumerate().map(|(index, job)| {
            let term = sum.and_then(|sum| {
                let due = if sum.needs_due_dates() { job.due? } else { instance.release(index) };
                Some(Term { due, weight: if sum.is_weighted() { job.weight } else { 1 } })
            });
            term.unwrap_or_default()
        });
        // Only weights that an objective uses were checked against overflow.
        let weighs = |objective| objectives.contains(&objective);
        let weighted = weighs(Objective::WeightedFlowTime) || weighs(Objective::WeightedTardiness);
        let dues_and_weights = instance.jobs().iter().map(|job| Term {
            due: job.due.unwrap_or(i64::MAX),
            weight: if weighted { job.weight } else { 0 },
        });
        let scale = |&objective: &Objective| Scale {
            unit: instance.user_value(objective, 1),
            is_sum: objective.is_summed() && objective != Objective::MeanFlowTime,
        };
        Self {
            #[cfg(debug_assertions)]
            audit: super::audit::Audit::new(instance, objectives),
            objectives: objectives.to_vec(),
            scales: objectives.iter().map(scale).collect(),
            pair,
            terms: terms.collect(),
            dues_and_weights: dues_and_weights.collect(),
            releases: instance.features().releases.clone(),
            rates: (0..instance.machines().len())
                .filter(|_| weighs(Objective::MachineCost))
                .map(|machine| instance.rate(machine))
                .collect(),
        }
    }

    #[inline]
    pub(crate) fn score_usage(&self, usage: Usage, values: &mut [i64]) {
        for (value, objective) in values.iter_mut().zip(&self.objectives) {
            match objective {
                Objective::TotalSetupTime => *value = usage.setup_time,
                Objective::MachineCost => *value = usage.cost,
                Objective::MovedOperations => *value = usage.moved,
                _ => {}
            }
        }
    }

    /// Writes the values for `(job, completion time)`s. Workloads and usage come out as 0.
    #[inline(always)]
    pub(crate) fn score(&self, ends: impl Iterator<Item = (usize, i64)>, values: &mut [i64]) {
        let mut makespan = 0;
        if let Some(pair) = self.pair {
            let mut sum = 0;
            for (job, end) in ends {
                makespan = makespan.max(end);
                sum += self.terms[job].at(end);
            }
            return pair.with_values(makespan, sum, |pair| values.copy_from_slice(pair));
        }
        let [
            mut flow,
            mut weighted_flow,
            mut tardiness,
            mut weighted_tardiness,
            mut worst,
            mut tardy,
        ] = [0; 6];
        for (job, end) in ends {
            let Term { due, weight } = self.dues_and_weights[job];
            let late = (end - due).max(0);
            makespan = makespan.max(end);
            let in_shop = end - self.releases.get(job).unwrap_or(&0);
            flow += in_shop;
            weighted_flow += weight * in_shop;
            tardiness += late;
            weighted_tardiness += weight * late;
            worst = worst.max(late);
            tardy += i64::from(late > 0);
        }
        for (value, objective) in values.iter_mut().zip(&self.objectives) {
            *value = match objective {
                Objective::Makespan => makespan,
                Objective::TotalFlowTime | Objective::MeanFlowTime => flow,
                Objective::WeightedFlowTime => weighted_flow,
                Objective::TotalTardiness => tardiness,
                Objective::WeightedTardiness => weighted_tardiness,
                Objective::MaxTardiness => worst,
                Objective::TardyJobs => tardy,
                Objective::TotalWorkload
                | Objective::MaxWorkload
                | Objective::TotalSetupTime
                | Objective::MachineCost
                | Objective::MovedOperations => 0,
            };
        }
    }
}
