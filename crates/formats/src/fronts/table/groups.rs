//! A partition of a table's rows, such as into its runs.

use std::collections::HashMap;
use std::hash::Hash;

use itertools::Itertools;

#[derive(Clone)]
pub(super) struct Groups {
    /// Each row's group, numbered from 0 in order of appearance.
    pub(super) of_row: Vec<usize>,
    pub(super) count: usize,
}

impl Groups {
    pub(super) fn whole(rows: usize) -> Self {
        Self { of_row: vec![0; rows], count: rows.min(1) }
    }

    /// Keeps together only the rows that also share a value.
    pub(super) fn split<T: Copy + Eq + Hash>(&self, values: impl Iterator<Item = T>) -> Self {
        paretolab_archive::cancel::checkpoint();
        let mut numbers = HashMap::new();
        // Most rows are of the group above them, which saves a look-up.
        let mut above = None;
        let number = |key: (usize, T)| match above {
            Some((same, number)) if same == key => number,
            _ => {
                let next = numbers.len();
                let number = *numbers.entry(key).or_insert(next);
                above = Some((key, number));
                number
            }
        };
        let of_row = self.of_row.iter().copied().zip(values).map(number).collect();
        Self { of_row, count: numbers.len() }
    }

    pub(super) fn share<T: Copy + Eq>(&self, values: impl Iterator<Item = T>) -> bool {
        let mut firsts = vec![None; self.count];
        self.of_row
            .iter()
            .zip(values)
            .all(|(&group, value)| *firsts[group].get_or_insert(value) == value)
    }

    pub(super) fn are_single_rows(&self) -> bool {
        self.count == self.of_row.len()
    }

    /// Whether the groups have two rows or more on average.
    pub(super) fn are_blocks(&self) -> bool {
        2 * self.count <= self.of_row.len()
    }

    /// Whether each group's rows stand together.
    pub(super) fn are_contiguous(&self) -> bool {
        self.of_row.iter().dedup().count() == self.count
    }

    /// The rows of each group.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        self.of_row.iter().enumerate().for_each(|(row, &group)| members[group].push(row));
        members
    }

    /// For each group, how many groups of a finer partition it holds.
    pub(super) fn sizes_in(&self, finer: &Self) -> Vec<usize> {
        let mut sizes = vec![0; self.count];
        let mut seen = 0;
        for (&own, &fine) in self.of_row.iter().zip(&finer.of_row) {
            sizes[own] += usize::from(fine == seen);
            seen = seen.max(fine + 1);
        }
        sizes
    }

    /// Each row with the one before it in its group, if there is one.
    pub(super) fn neighbours(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut lasts = vec![None; self.count];
        let rows = self.of_row.iter().enumerate();
        rows.filter_map(move |(row, &group)| Some((lasts[group].replace(row)?, row)))
    }
}
