/// A set of objective vectors of one dimension, with finite coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Points {
    /// An empty set.
    ///
    /// # Panics
    /// If `dimension` is 0.
    pub fn new(dimension: usize) -> Self {
        assert!(dimension > 0, "a point needs at least one coordinate");
        Self { dimension, coordinates: Vec::new() }
    }

    /// A set of the given rows.
    ///
    /// # Panics
    /// As [`new`](Self::new) and [`push`](Self::push).
    pub fn from_rows(dimension: usize, rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        let mut points = Self::new(dimension);
        let rows = rows.into_iter();
        points.coordinates.reserve(rows.size_hint().0 * dimension);
        rows.for_each(|row| points.push(row.as_ref()));
        points
    }

    /// Adds a point.
    ///
    /// # Panics
    /// If it has another dimension, or a coordinate that is not finite.
    #[inline]
    pub fn push(&mut self, point: &[f64]) {
        assert_eq!(point.len(), self.dimension, "a point of the wrong dimension");
        assert!(point.iter().all(|x| x.is_finite()), "a coordinate that is not finite");
        // Adding zero turns -0.0 into 0.0, so that equal points also sort as equal.
        self.coordinates.extend(point.iter().map(|x| x + 0.0));
    }

    /// The number of objectives.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// One point.
    #[inline]
    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// The points, in the order they were added.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The set with `convert(objective, value)` in place of each coordinate.
    ///
    /// # Panics
    /// If a result is not finite.
    pub fn map(&self, convert: impl Fn(usize, f64) -> f64) -> Self {
        let mut coordinates = self.coordinates.clone();
        for point in coordinates.chunks_exact_mut(self.dimension) {
            for (objective, value) in point.iter_mut().enumerate() {
                *value = convert(objective, *value) + 0.0;
                assert!(value.is_finite(), "a coordinate that is not finite");
            }
        }
        Self { dimension: self.dimension, coordinates }
    }

    /// The distinct non-dominated points, in lexicographic order.
    ///
    /// O(n log n) up to three objectives; beyond, O(n) for each point that is kept.
    pub fn non_dominated(&self) -> Self {
        Self::from_rows(self.dimension, crate::filter::non_dominated(self))
    }
}
