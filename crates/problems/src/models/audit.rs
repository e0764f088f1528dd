//! In debug builds, the models check the moves that they price against the plain schedule.
//!
//! A plain schedule costs as much as thousands of incremental prices, so only a regular sample of
//! the moves is checked. Release builds contain none of this.

/// Replaces `$visitor` by one that checks the values that it passes on. The last argument is the
/// order that the moves start from, or a closure from a move to the sequence that it leads to.
macro_rules! audit {
    ($scorer:expr, $visitor:ident, $order:ident) => {
        audit!($scorer, $visitor, |change: $crate::Move| {
            let mut neighbour = $order.to_vec();
            change.apply(&mut neighbour);
            $crate::Sequence::from(neighbour)
        });
    };
    ($scorer:expr, $visitor:ident, $neighbour:expr) => {
        #[cfg(debug_assertions)]
        let $visitor = &mut $scorer.audit.around($visitor, $neighbour);
    };
}

#[cfg(debug_assertions)]
pub(super) use self::checked::Audit;

#[cfg(debug_assertions)]
mod checked {
    use std::cell::Cell;
    use std::sync::Arc;

    use crate::{Instance, Objective, Sequence, Visitor, mark_violation};

    /// The number of moves between two checks, for each operation of the shop. The time of a check
    /// also grows with the operations, so its share of a run is about the same for every size.
    const UNCHECKED_MOVES_PER_OPERATION: usize = 4;

    thread_local!(static MOVES_UNTIL_CHECK: Cell<usize> = const { Cell::new(0) });

    /// What is needed to compute the plain values of a sequence.
    #[derive(Clone, Debug)]
    pub(crate) struct Audit(Arc<(Instance, Vec<Objective>)>);

    impl Audit {
        pub(crate) fn new(instance: &Instance, objectives: &[Objective]) -> Self {
            Self(Arc::new((instance.clone(), objectives.to_vec())))
        }

        pub(crate) fn around<'a, M: Copy, V: Visitor<M>, F: Fn(M) -> Sequence>(
            &self,
            visitor: &'a mut V,
            neighbour: F,
        ) -> impl Visitor<M> + use<'a, M, V, F> {
            Audited { audit: self.clone(), visitor, neighbour }
        }

        fn check(&self, sequence: &Sequence, values: &[i64]) {
            let (instance, objectives) = &*self.0;
            MOVES_UNTIL_CHECK.set(UNCHECKED_MOVES_PER_OPERATION * instance.operation_count());
            // Constructive methods price orders that lack some jobs, which have no plain schedule.
            if sequence.jobs().len() >= instance.jobs().len() {
                let valid = "a move leads to a valid sequence";
                let mut expected = instance.values(objectives, sequence).expect(valid);
                if instance.is_constrained() {
                    mark_violation(&mut expected, instance.violation(sequence).expect(valid));
                }
                assert_eq!(
                    values, expected,
                    "a move's price differs from the plain schedule's values for {sequence:?}"
                );
            }
        }
    }

    struct Audited<'a, V, F> {
        audit: Audit,
        visitor: &'a mut V,
        neighbour: F,
    }

    impl<M: Copy, V: Visitor<M>, F: Fn(M) -> Sequence> Visitor<M> for Audited<'_, V, F> {
        #[inline(always)]
        fn reserve(&mut self, wanted: usize) -> usize {
            self.visitor.reserve(wanted)
        }

        #[inline(always)]
        fn rejects(&mut self, bound: &[i64]) -> bool {
            self.visitor.rejects(bound)
        }

        fn visit(&mut self, change: M, values: &[i64]) {
            match MOVES_UNTIL_CHECK.get() {
                0 => self.audit.check(&(self.neighbour)(change), values),
                moves => MOVES_UNTIL_CHECK.set(moves - 1),
            }
            self.visitor.visit(change, values);
        }
    }
}
