use std::hash::Hash;

use crate::{Random, limits};

/// Receives the neighbours that a problem prices. `M` is the move that leads to one.
pub trait Visitor<M> {
    /// Asks to price `wanted` more neighbours. The scan prices as many as are granted, and stops
    /// if they are fewer.
    fn reserve(&mut self, wanted: usize) -> usize;

    /// Whether no neighbour whose values are all at least `bound` is of interest. The scan may
    /// then skip its exact price.
    fn rejects(&mut self, bound: &[i64]) -> bool;

    /// Takes a neighbour's exact values.
    fn visit(&mut self, change: M, values: &[i64]);
}

/// What the integers of an objective mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// What 1 is in the user's units.
    pub unit: f64,
    /// Whether the user's value is a sum over the jobs.
    pub is_sum: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self { unit: 1.0, is_sum: false }
    }
}

/// All that a search method knows of a problem.
///
/// Pricing takes `&mut self` so that a model can keep its working space: each run has its own
/// copy. Every [`OrderProblem`](crate::OrderProblem) is a `Problem`.
pub trait Problem {
    /// A complete solution. It may violate the constraints of a constrained problem.
    type Solution: Clone + Eq + Hash + Send;
    /// A small change to a solution.
    type Move: Copy;

    /// The number of objectives, from 1 to [`limits::OBJECTIVES`].
    fn objective_count(&self) -> usize;

    /// The number of jobs.
    fn job_count(&self) -> usize;

    /// What an objective's integers mean, for methods that add objectives together.
    fn scale(&self, _objective: usize) -> Scale {
        Scale::default()
    }

    /// Whether a solution can violate a constraint. If so, every exact row of values that the
    /// problem writes or visits has been through [`mark_violation`](crate::mark_violation).
    /// A lower bound may leave the violation out.
    fn is_constrained(&self) -> bool {
        false
    }

    /// Writes a solution's objective values, computed from nothing.
    fn evaluate(&mut self, solution: &Self::Solution, values: &mut [i64]);

    /// Writes the values of many solutions, one row after another.
    fn evaluate_all(&mut self, solutions: &[Self::Solution], values: &mut [i64]) {
        for (solution, row) in solutions.iter().zip(values.chunks_exact_mut(self.objective_count()))
        {
            self.evaluate(solution, row);
        }
    }

    /// A random solution.
    fn random_solution(&self, random: &mut Random) -> Self::Solution;

    /// The solutions of simple dispatching rules: at least one.
    fn rule_solutions(&self) -> Vec<Self::Solution>;

    /// One of the [`rule_solutions`](Self::rule_solutions), for models in which building all takes long.
    fn rule_solution(&self, rule: usize) -> Option<Self::Solution> {
        self.rule_solutions().into_iter().nth(rule)
    }

    /// The number of neighbourhoods, at least one. The other methods take an index below it.
    fn neighbourhood_count(&self) -> usize;

    /// Which neighbourhood swaps two jobs, if one does.
    fn swap_neighbourhood(&self) -> Option<usize> {
        None
    }

    /// The moves to all neighbours of a solution.
    fn moves(
        &self,
        solution: &Self::Solution,
        neighbourhood: usize,
    ) -> impl Iterator<Item = Self::Move>;

    /// A random move, or `None` if the solution has no neighbour there.
    fn random_move(
        &self,
        solution: &Self::Solution,
        neighbourhood: usize,
        random: &mut Random,
    ) -> Option<Self::Move>;

    /// Makes a move.
    fn apply(solution: &mut Self::Solution, change: Self::Move);

    /// Gets ready to [`price`](Self::price) moves from this solution.
    fn focus(&mut self, _solution: &Self::Solution) {}

    /// Prices one move from the solution last given to [`focus`](Self::focus), reserving nothing.
    /// A scan in between takes the focus away.
    fn price(
        &mut self,
        solution: &Self::Solution,
        change: Self::Move,
        visitor: &mut impl Visitor<Self::Move>,
    ) {
        let mut neighbour = solution.clone();
        Self::apply(&mut neighbour, change);
        let values = &mut [0; limits::OBJECTIVES][..self.objective_count()];
        self.evaluate(&neighbour, values);
        visitor.visit(change, values);
    }

    /// Prices all neighbours of a solution, in an order that is the same on every machine.
    fn scan(
        &mut self,
        solution: &Self::Solution,
        neighbourhood: usize,
        visitor: &mut impl Visitor<Self::Move>,
    ) {
        self.focus(solution);
        let moves: Vec<_> = self.moves(solution, neighbourhood).collect();
        for change in moves {
            if visitor.reserve(1) == 0 {
                return;
            }
            self.price(solution, change, visitor);
        }
    }

    /// Lets `edit` rearrange the solution as a permutation of `0..n`, and mends what that breaks.
    fn rearrange(&self, solution: &mut Self::Solution, edit: impl FnOnce(&mut [u32]));

    /// Overwrites two children with a cross of two parents. `cross` does it for permutations of
    /// `0..n`, and the problem supplies whatever else a solution holds.
    fn recombine(
        &self,
        parents: [&Self::Solution; 2],
        children: &mut [Self::Solution; 2],
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    );

    /// With a chance of `rate` as [`recombine`](Self::recombine), and otherwise the children are copies.
    #[doc(hidden)]
    #[inline]
    fn mate(
        &self,
        parents: [&Self::Solution; 2],
        children: &mut [Self::Solution; 2],
        rate: f64,
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        if random.chance(rate) {
            self.recombine(parents, children, random, cross);
        } else {
            children.iter_mut().zip(parents).for_each(|(child, parent)| child.clone_from(parent));
        }
    }

    /// Mutates a child by a move from the wanted neighbourhood, or from any.
    #[doc(hidden)]
    #[inline]
    fn mutate(&self, solution: &mut Self::Solution, wanted: Option<usize>, random: &mut Random) {
        let neighbourhood = wanted.unwrap_or_else(|| random.below(self.neighbourhood_count()));
        if let Some(change) = self.random_move(solution, neighbourhood, random) {
            Self::apply(solution, change);
        }
    }

    /// Hears of each generation of a method whose result is its population.
    #[doc(hidden)]
    fn note_population<'a>(&mut self, _members: impl Iterator<Item = &'a Self::Solution>)
    where
        Self::Solution: 'a,
    {
    }

    /// The Hamming distance: the number of places in which two solutions differ.
    fn distance(&self, a: &Self::Solution, b: &Self::Solution) -> usize;
}
