use crate::weakly_dominates;

/// Mutually non-dominated members, one for each objective vector, in lexicographic order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Archive<T> {
    objectives: usize,
    values: Vec<i64>,
    items: Vec<T>,
}

impl<T> Archive<T> {
    /// An empty archive.
    ///
    /// # Panics
    /// If `objectives` is 0.
    pub fn new(objectives: usize) -> Self {
        assert!(objectives > 0, "an archive needs at least one objective");
        Self { objectives, values: Vec::new(), items: Vec::new() }
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The objective values of a member.
    #[inline]
    pub fn values(&self, index: usize) -> &[i64] {
        &self.values[index * self.objectives..][..self.objectives]
    }

    /// What a member carries.
    pub fn item(&self, index: usize) -> &T {
        &self.items[index]
    }

    /// What a member carries, to change it.
    pub fn item_mut(&mut self, index: usize) -> &mut T {
        &mut self.items[index]
    }

    /// The members, in lexicographic order of their values.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[i64], &T)> {
        self.values.chunks_exact(self.objectives).zip(&self.items)
    }

    /// The index of a member that is at least as good as `values`.
    ///
    /// O(log n) for two objectives, O(n) for more.
    #[inline]
    pub fn dominator(&self, values: &[i64]) -> Option<usize> {
        debug_assert_eq!(values.len(), self.objectives);
        if let &[first, second] = values {
            let (pairs, _) = self.values.as_chunks::<2>();
            let nearest = pairs.partition_point(|pair| pair[0] <= first).checked_sub(1)?;
            return (pairs[nearest][1] <= second).then_some(nearest);
        }
        let members = self.values.chunks_exact(self.objectives);
        members
            .take_while(|member| member[0] <= values[0])
            .position(|member| weakly_dominates(member, values))
    }

    /// Adds a member unless one is at least as good, and drops those it dominates.
    /// Returns whether it was added.
    pub fn offer(&mut self, values: &[i64], item: T) -> bool {
        self.offer_with(values, || item)
    }

    /// As [`offer`](Self::offer), but builds the item only if it is kept.
    #[inline]
    pub fn offer_with(&mut self, values: &[i64], build: impl FnOnce() -> T) -> bool {
        let kept = self.dominator(values).is_none();
        if kept {
            self.insert(values, build());
        }
        kept
    }

    /// The same members, each carrying something else.
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Archive<U> {
        let items = self.items.into_iter().map(convert).collect();
        Archive { objectives: self.objectives, values: self.values, items }
    }

    fn insert(&mut self, values: &[i64], item: T) {
        let width = self.objectives;
        assert_eq!(values.len(), width, "wrong number of objective values");
        let place = self.values.chunks_exact(width).take_while(|&member| member < values).count();
        // Only members that sort after the newcomer can be dominated by it.
        let mut kept = place;
        for index in place..self.len() {
            if !weakly_dominates(values, self.values(index)) {
                if kept != index {
                    self.values.copy_within(index * width..(index + 1) * width, kept * width);
                    self.items.swap(kept, index);
                }
                kept += 1;
            }
        }
        self.values.truncate(kept * width);
        self.items.truncate(kept);
        self.values.splice(place * width..place * width, values.iter().copied());
        self.items.insert(place, item);
    }
}
