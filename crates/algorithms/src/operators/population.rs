//! The population of a genetic algorithm.

use std::borrow::Cow;

use paretolab_problems::{Problem, violation_of};

use super::directions::extremes;
use crate::Search;

/// Individuals with their values. It keeps the memory of those it drops, for the next ones.
pub(crate) struct Population<S> {
    pub(super) solutions: Vec<S>,
    pub(super) values: Vec<i64>,
    pub(crate) objectives: usize,
    is_constrained: bool,
}

impl<S: Clone> Population<S> {
    pub(crate) fn new<P: Problem<Solution = S>>(search: &Search<P>) -> Self {
        Self {
            solutions: Vec::new(),
            values: Vec::new(),
            objectives: search.problem.objective_count(),
            is_constrained: search.ledger.is_constrained,
        }
    }

    /// The run's present front, topped up with random solutions as far as the budget allows.
    pub(crate) fn start<P: Problem<Solution = S>>(search: &mut Search<P>, size: usize) -> Self {
        let mut population = Self::new(search);
        search.front().take(size).for_each(|(values, solution)| population.push(solution, values));
        while population.len() < size && !search.ledger.meter.is_over {
            let solution = search.random_solution();
            let Some(values) = search.evaluate(&solution) else { break };
            population.push(&solution, &values);
        }
        search.ledger.note_start();
        population
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.objectives
    }

    pub(crate) fn solution(&self, index: usize) -> &S {
        &self.solutions[index]
    }

    #[inline]
    pub(crate) fn values(&self, index: usize) -> &[i64] {
        &self.values[index * self.objectives..][..self.objectives]
    }

    pub(crate) fn all_values(&self) -> &[i64] {
        &self.values
    }

    /// As `all_values`, for selections that measure distances between values. If some individuals
    /// are allowed, the others lie just beyond the worst of them, and do not stretch the scale.
    pub(crate) fn values_to_scale(&self) -> Cow<'_, [i64]> {
        let rows = self.values.chunks_exact(self.objectives);
        let allowed = rows.filter(|row| violation_of(row) == 0);
        if !self.is_constrained || allowed.clone().next().is_none() {
            return Cow::Borrowed(&self.values);
        }
        let bounds = extremes(allowed, self.objectives);
        let capped = |(&value, [_, worst]): (&i64, &[i64; 2])| value.min(worst + 1);
        self.values.iter().zip(bounds.iter().cycle()).map(capped).collect()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[i64], &S)> + Clone {
        self.values.chunks_exact(self.objectives).zip(&self.solutions)
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
    }

    pub(crate) fn push(&mut self, solution: &S, values: &[i64]) {
        let next = self.len();
        match self.solutions.get_mut(next) {
            Some(spare) => spare.clone_from(solution),
            None => self.solutions.push(solution.clone()),
        }
        self.values.extend_from_slice(values);
    }

    pub(crate) fn replace(&mut self, index: usize, solution: &S, values: &[i64]) {
        self.solutions[index].clone_from(solution);
        self.values[index * self.objectives..][..self.objectives].copy_from_slice(values);
    }

    /// Becomes the chosen members of `pool`.
    pub(crate) fn select_from(&mut self, pool: &Self, chosen: impl IntoIterator<Item = usize>) {
        self.clear();
        chosen.into_iter().for_each(|index| self.push(pool.solution(index), pool.values(index)));
    }

    /// Takes over the members of `other`, which gets spare memory for them.
    pub(super) fn absorb(&mut self, other: &mut Self) {
        let own = self.len();
        let count = other.len();
        let spare = self.solutions.split_off(own);
        self.solutions.extend(other.solutions.drain(..count));
        other.solutions.extend(spare);
        self.values.append(&mut other.values);
    }

    /// Keeps the chosen members, each at most once and in that order. No solution is copied.
    pub(super) fn keep(&mut self, chosen: &[usize]) {
        self.values = chosen.iter().flat_map(|&index| self.values(index)).copied().collect();
        let mut all: Vec<Option<S>> = self.solutions.drain(..).map(Some).collect();
        self.solutions.extend(chosen.iter().filter_map(|&index| all[index].take()));
        self.solutions.extend(all.into_iter().flatten());
    }

    pub(crate) fn offer_to<P: Problem<Solution = S>>(&self, search: &mut Search<P>) {
        for (values, solution) in self.iter() {
            search.ledger.offer(values, || solution.clone());
        }
    }
}
