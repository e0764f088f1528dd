//! Whether values of different instances can be averaged.

use itertools::Itertools;
use paretolab_indicators::{Convention, Indicator};

use super::{Measure, Scores};

impl Scores {
    /// Whether a value means the same on every instance, as a share or a normalised distance does.
    pub(crate) fn has_one_scale(&self, measure: &Measure) -> bool {
        use Indicator::{Cardinality, Delta, Epsilon, Gap, Hv, HvGap, Spread};
        let is_normalised = !self.raw && !self.outline.has_scores;
        match measure.built_in() {
            _ if self.instances.len() < 2 => true,
            Some(Cardinality | Gap | Spread | Delta) => true,
            // Some tools give the additive epsilon under this name.
            Some(Epsilon) => !self.outline.has_scores,
            Some(Hv) if self.convention == Convention::Platemo => true,
            // Each objective multiplies a normalised volume by about a hundred.
            Some(Hv | HvGap) => {
                is_normalised && self.measured().map(|instance| instance.bounds.len()).all_equal()
            }
            _ => is_normalised,
        }
    }
}
