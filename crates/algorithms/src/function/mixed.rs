//! The moves, crossover and mutation of solutions that have an order, choices and reals.

use itertools::{Either, Itertools, izip};
use paretolab_problems::{Move, Neighbourhood, Problem, Random, Scale, Visitor};

use super::pricing::{Function, PricedModel, Pricing};
use super::{Encoding, Run, Solution};
use crate::operators::reals;

/// The draws of polynomial mutation that make a real's neighbours: a long and a short step each way.
const NEIGHBOUR_DRAWS: [f64; 4] = [0.05, 0.45, 0.55, 0.95];
/// How often a move is drawn that only exchanges equal jobs, before it is taken anyway.
const MOST_DRAWS: usize = 8;

#[derive(Clone, Copy)]
pub(crate) enum Change {
    Order(Move),
    Choice { place: usize, value: u32 },
    Real { place: usize, value: f64 },
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Order(Neighbourhood),
    Choice,
    Real,
}

pub(crate) struct MixedModel<'a> {
    pricing: Pricing<'a, Solution>,
    encoding: Encoding,
    /// Those of the order come first, as in a problem that has only an order.
    neighbourhoods: Vec<Kind>,
    /// The places that have more than one value.
    open_choices: Vec<usize>,
    /// An entry's label is its position in this order. Labels make a permutation of jobs that repeat.
    sorted_order: Vec<u32>,
    first_labels: Vec<u32>,
    start: Solution,
}

impl<'a> MixedModel<'a> {
    pub(super) fn new(
        function: Function<'a, Solution>,
        encoding: Encoding,
        start: Option<&Solution>,
        run: &Run,
    ) -> Self {
        let open_choices = encoding.choices.iter().positions(|&count| count > 1).collect_vec();
        let mut neighbourhoods = Vec::new();
        if encoding.repeats.len() > 1 {
            neighbourhoods.extend([Neighbourhood::Insertion, Neighbourhood::Swap].map(Kind::Order));
        }
        if !encoding.reals.is_empty() {
            neighbourhoods.push(Kind::Real);
        }
        if !open_choices.is_empty() || neighbourhoods.is_empty() {
            neighbourhoods.push(Kind::Choice);
        }
        let first_label =
            |next: &mut u32, count: &u32| Some(std::mem::replace(next, *next + count));
        // The middle or the edge of the bounds would be the optimum of many test problems.
        let random_start = || encoding.random_solution(&mut Random::new(!run.seed ^ 1));
        Self {
            pricing: Pricing::new(function, run),
            neighbourhoods,
            open_choices,
            sorted_order: encoding.sorted_order(),
            first_labels: encoding.repeats.iter().scan(0, first_label).collect(),
            start: start.cloned().unwrap_or_else(random_start),
            encoding,
        }
    }

    fn has_repeats(&self) -> bool {
        self.sorted_order.len() > self.first_labels.len()
    }

    fn label(&self, order: &mut [u32]) {
        let mut next = self.first_labels.clone();
        for entry in order {
            let label = &mut next[*entry as usize];
            *entry = *label;
            *label += 1;
        }
    }

    fn unlabel(&self, order: &mut [u32]) {
        order.iter_mut().for_each(|entry| *entry = self.sorted_order[*entry as usize]);
    }

    /// The children come as copies of their parents.
    fn cross_order_and_choices(
        &self,
        [a, b]: [&Solution; 2],
        [first, second]: &mut [Solution; 2],
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        if self.has_repeats() {
            let mut parents = [a.order.clone(), b.order.clone()];
            parents.iter_mut().for_each(|order| self.label(order));
            cross([&parents[0], &parents[1]], [&mut first.order, &mut second.order], random);
            self.unlabel(&mut first.order);
            self.unlabel(&mut second.order);
        } else if a.order.len() > 1 {
            cross([&a.order, &b.order], [&mut first.order, &mut second.order], random);
        }
        for (own, other) in first.choices.iter_mut().zip(&mut second.choices) {
            if random.bits() & 1 == 0 {
                std::mem::swap(own, other);
            }
        }
    }

    fn cross_reals(&self, [first, second]: &mut [Solution; 2], rate: f64, random: &mut Random) {
        for (own, other, &bounds) in
            izip!(&mut first.reals, &mut second.reals, &self.encoding.reals)
        {
            if random.chance(rate) {
                [*own, *other] = reals::cross([*own, *other], bounds, random);
            }
        }
    }

    /// Any value but the present one.
    fn reset(&self, solution: &Solution, place: usize, random: &mut Random) -> Change {
        let other = random.below(self.encoding.choices[place] as usize - 1) as u32;
        Change::Choice { place, value: other + u32::from(other >= solution.choices[place]) }
    }

    fn shift(&self, solution: &Solution, place: usize, draw: f64) -> Change {
        let value = reals::mutate(solution.reals[place], self.encoding.reals[place], draw);
        Change::Real { place, value }
    }
}

/// Whether a move leaves an order as it is, because it only exchanges equal jobs.
fn is_idle(change: Move, order: &[u32]) -> bool {
    change.span().all(|position| order[change.source(position)] == order[position])
}

/// Each of `count` places with a chance of 1 / `count`. If that gives none, one is drawn, so that no
/// evaluation is spent on a copy.
fn for_mutated(count: usize, random: &mut Random, mut mutate: impl FnMut(usize, &mut Random)) {
    let mut is_mutated = false;
    for place in 0..count {
        if random.below(count) == 0 {
            mutate(place, random);
            is_mutated = true;
        }
    }
    if !is_mutated && count > 0 {
        mutate(random.below(count), random);
    }
}

impl<'a> PricedModel<'a> for MixedModel<'a> {
    fn pricing(&mut self) -> &mut Pricing<'a, Solution> {
        &mut self.pricing
    }

    fn parts(&self) -> Option<[usize; 3]> {
        Some(self.encoding.lengths())
    }
}

impl Problem for MixedModel<'_> {
    type Solution = Solution;
    type Move = Change;

    fn objective_count(&self) -> usize {
        self.pricing.function.objectives
    }

    fn job_count(&self) -> usize {
        self.sorted_order.len().max(self.encoding.choices.len()).max(self.encoding.reals.len())
    }

    fn scale(&self, objective: usize) -> Scale {
        self.pricing.scale(objective)
    }

    fn is_constrained(&self) -> bool {
        self.pricing.function.constraints > 0
    }

    fn evaluate(&mut self, solution: &Solution, values: &mut [i64]) {
        self.pricing.price(std::slice::from_ref(solution), values);
    }

    fn evaluate_all(&mut self, solutions: &[Solution], values: &mut [i64]) {
        self.pricing.price(solutions, values);
    }

    fn random_solution(&self, random: &mut Random) -> Solution {
        self.encoding.random_solution(random)
    }

    fn rule_solutions(&self) -> Vec<Solution> {
        vec![self.start.clone()]
    }

    fn neighbourhood_count(&self) -> usize {
        self.neighbourhoods.len()
    }

    fn swap_neighbourhood(&self) -> Option<usize> {
        self.neighbourhoods.iter().position(|&kind| kind == Kind::Order(Neighbourhood::Swap))
    }

    fn moves(&self, solution: &Solution, neighbourhood: usize) -> impl Iterator<Item = Change> {
        moves(&self.encoding, self.neighbourhoods[neighbourhood], solution)
    }

    fn random_move(
        &self,
        solution: &Solution,
        neighbourhood: usize,
        random: &mut Random,
    ) -> Option<Change> {
        match self.neighbourhoods[neighbourhood] {
            Kind::Order(moves) => (0..MOST_DRAWS)
                .map_while(|_| moves.random_move(solution.order.len(), random))
                .find_or_last(|&change| !is_idle(change, &solution.order))
                .map(Change::Order),
            Kind::Choice => {
                let place = *self.open_choices.get(random.below(self.open_choices.len()))?;
                Some(self.reset(solution, place, random))
            }
            Kind::Real => {
                Some(self.shift(solution, random.below(solution.reals.len()), random.unit()))
            }
        }
    }

    fn apply(solution: &mut Solution, change: Change) {
        match change {
            Change::Order(change) => change.apply(&mut solution.order),
            Change::Choice { place, value } => solution.choices[place] = value,
            Change::Real { place, value } => solution.reals[place] = value,
        }
    }

    fn scan(
        &mut self,
        solution: &Solution,
        neighbourhood: usize,
        visitor: &mut impl Visitor<Change>,
    ) {
        let moves = moves(&self.encoding, self.neighbourhoods[neighbourhood], solution);
        self.pricing.scan(solution, moves, Self::apply, visitor);
    }

    fn rearrange(&self, solution: &mut Solution, edit: impl FnOnce(&mut [u32])) {
        if !solution.order.is_empty() {
            self.label(&mut solution.order);
            edit(&mut solution.order);
            self.unlabel(&mut solution.order);
        }
    }

    fn recombine(
        &self,
        parents: [&Solution; 2],
        children: &mut [Solution; 2],
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        children.iter_mut().zip(parents).for_each(|(child, parent)| child.clone_from(parent));
        self.cross_order_and_choices(parents, children, random, cross);
        self.cross_reals(children, reals::CROSSED_SHARE, random);
    }

    /// Each real is crossed with a chance of `rate`, so the usual rate of 1/2 gives the published
    /// crossover: of every pair, and in half of its variables.
    fn mate(
        &self,
        parents: [&Solution; 2],
        children: &mut [Solution; 2],
        rate: f64,
        random: &mut Random,
        cross: impl FnOnce([&[u32]; 2], [&mut [u32]; 2], &mut Random),
    ) {
        children.iter_mut().zip(parents).for_each(|(child, parent)| child.clone_from(parent));
        if random.chance(rate) {
            self.cross_order_and_choices(parents, children, random, cross);
        }
        self.cross_reals(children, rate, random);
    }

    /// Mutates one part. A wanted neighbourhood says how, if that part is the order.
    fn mutate(&self, solution: &mut Solution, wanted: Option<usize>, random: &mut Random) {
        let drawn = random.below(self.neighbourhoods.len());
        match self.neighbourhoods[drawn] {
            Kind::Order(_) => {
                if let Some(change) = self.random_move(solution, wanted.unwrap_or(drawn), random) {
                    Self::apply(solution, change);
                }
            }
            Kind::Choice => for_mutated(self.open_choices.len(), random, |index, random| {
                let change = self.reset(solution, self.open_choices[index], random);
                Self::apply(solution, change);
            }),
            Kind::Real => {
                for place in 0..solution.reals.len() {
                    if random.below(solution.reals.len()) == 0 {
                        let change = self.shift(solution, place, random.unit());
                        Self::apply(solution, change);
                    }
                }
            }
        }
    }

    fn note_population<'b>(&mut self, members: impl Iterator<Item = &'b Solution>) {
        self.pricing.note_population(members);
    }

    fn distance(&self, a: &Solution, b: &Solution) -> usize {
        fn differing<T: PartialEq>(a: &[T], b: &[T]) -> usize {
            a.iter().zip(b).filter(|(x, y)| x != y).count()
        }
        differing(&a.order, &b.order)
            + differing(&a.choices, &b.choices)
            + differing(&a.reals, &b.reals)
    }
}

fn moves(encoding: &Encoding, kind: Kind, solution: &Solution) -> impl Iterator<Item = Change> {
    let Solution { order, choices, reals } = solution;
    let resets = izip!(0.., choices, &encoding.choices).flat_map(|(place, &own, &count)| {
        (0..count)
            .filter(move |&value| value != own)
            .map(move |value| Change::Choice { place, value })
    });
    let shifts = izip!(0.., reals, &encoding.reals).flat_map(|(place, &own, &bounds)| {
        NEIGHBOUR_DRAWS.map(|draw| Change::Real { place, value: reals::mutate(own, bounds, draw) })
    });
    match kind {
        Kind::Order(moves) => {
            let moves = moves.moves(order.len()).filter(|&change| !is_idle(change, order));
            Either::Left(moves.map(Change::Order))
        }
        Kind::Choice => Either::Right(Either::Left(resets)),
        Kind::Real => Either::Right(Either::Right(shifts)),
    }
}
