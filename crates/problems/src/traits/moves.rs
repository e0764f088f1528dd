//! Moves and neighbourhoods on job orders.

use std::ops::Range;

use crate::{Random, Visitor};

/// A change to a job order, by positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// The jobs at `first < second` change places.
    Swap {
        /// The earlier position.
        first: usize,
        /// The later position.
        second: usize,
    },
    /// The blocks `start..middle` and `middle..end` change places. If one of them is a single
    /// job, that is an insertion.
    Exchange {
        /// Where the earlier block begins.
        start: usize,
        /// Where the later block begins.
        middle: usize,
        /// Just past the later block.
        end: usize,
    },
}

impl Move {
    /// Takes the job at `from` to the other position `to`.
    #[inline]
    pub fn insertion(from: usize, to: usize) -> Self {
        if from < to {
            Self::Exchange { start: from, middle: from + 1, end: to + 1 }
        } else {
            Self::Exchange { start: to, middle: from, end: from + 1 }
        }
    }

    /// Makes the move.
    #[inline]
    pub fn apply<T>(self, order: &mut [T]) {
        match self {
            Self::Swap { first, second } => order.swap(first, second),
            Self::Exchange { start, middle, end } => order[start..end].rotate_left(middle - start),
        }
    }

    /// The positions that may change.
    #[inline]
    pub fn span(self) -> Range<usize> {
        match self {
            Self::Swap { first, second } => first..second + 1,
            Self::Exchange { start, end, .. } => start..end,
        }
    }

    /// The old position of the job that the move puts at `position`.
    #[inline]
    pub fn source(self, position: usize) -> usize {
        match self {
            Self::Swap { first, second } if position == first => second,
            Self::Swap { first, second } if position == second => first,
            Self::Exchange { start, middle, end } if (start..end).contains(&position) => {
                let ahead = position + middle - start;
                if ahead < end { ahead } else { ahead - (end - start) }
            }
            _ => position,
        }
    }

    /// The same move, `offset` positions later.
    #[inline]
    pub(crate) fn shifted(self, offset: usize) -> Self {
        match self {
            Self::Swap { first, second } => {
                Self::Swap { first: first + offset, second: second + offset }
            }
            Self::Exchange { start, middle, end } => {
                Self::Exchange { start: start + offset, middle: middle + offset, end: end + offset }
            }
        }
    }
}

/// The neighbourhoods of a job order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbourhood {
    /// One job goes elsewhere: (n − 1)² distinct neighbours.
    Insertion,
    /// Two jobs change places: n(n − 1)/2 neighbours.
    Swap,
}

impl Neighbourhood {
    /// In the order of the indices that [`Problem`](crate::Problem) uses.
    pub(crate) const ALL: [Self; 2] = [Self::Insertion, Self::Swap];

    /// A uniformly random move on an order of this length, if it has any.
    #[inline]
    pub fn random_move(self, length: usize, random: &mut Random) -> Option<Move> {
        if length < 2 {
            return None;
        }
        loop {
            let (first, second) = random.pair_below(length);
            match self {
                Self::Swap => return Some(Move::Swap { first, second }),
                Self::Insertion if random.bits() & 1 == 0 => {
                    return Some(Move::insertion(first, second));
                }
                // One step back repeats one step forward.
                Self::Insertion if second > first + 1 => {
                    return Some(Move::insertion(second, first));
                }
                Self::Insertion => {}
            }
        }
    }

    /// The moves that begin at position 0. Every other move is one of them, shifted.
    fn patterns(self, length: usize) -> impl Iterator<Item = Move> {
        (1..length).flat_map(move |distance| {
            let pair = match self {
                Self::Swap => [Some(Move::Swap { first: 0, second: distance }), None],
                Self::Insertion => [
                    Some(Move::insertion(0, distance)),
                    (distance > 1).then(|| Move::insertion(distance, 0)),
                ],
            };
            pair.into_iter().flatten()
        })
    }

    /// Every move on an order of this length.
    #[doc(hidden)]
    pub fn moves(self, length: usize) -> impl Iterator<Item = Move> {
        self.patterns(length).flat_map(move |pattern| {
            (0..=length - pattern.span().end).map(move |offset| pattern.shifted(offset))
        })
    }

    /// Goes through [`moves`](Self::moves) in runs of one pattern at up to `run` consecutive
    /// offsets, as far as the visitor grants.
    #[inline(always)]
    pub(crate) fn sweep<V: Visitor<Move>>(
        self,
        length: usize,
        run: usize,
        visitor: &mut V,
        mut price: impl FnMut(Move, Range<usize>, &mut V),
    ) {
        for pattern in self.patterns(length) {
            let count = length - pattern.span().end + 1;
            if !in_runs(count, run, visitor, |offsets, visitor| price(pattern, offsets, visitor)) {
                return;
            }
        }
    }
}

/// Hands out `0..count` in runs that the visitor has granted. Returns whether it granted all.
#[inline(always)]
pub(crate) fn in_runs<M, V: Visitor<M>>(
    count: usize,
    run: usize,
    visitor: &mut V,
    mut price: impl FnMut(Range<usize>, &mut V),
) -> bool {
    for first in (0..count).step_by(run) {
        let wanted = run.min(count - first);
        let granted = visitor.reserve(wanted);
        if granted > 0 {
            price(first..first + granted, visitor);
        }
        if granted < wanted {
            return false;
        }
    }
    true
}
