//! The style of a report's figures, checked against what they show.

use paretolab_formats::{Error, FigureStyle, Outline};

use super::figures::PROGRESS_AXES;
use crate::Scoring;
use crate::scores::cheap_indicator;

impl Scoring {
    /// Its own style over that of the results. It refuses a rename that matches nothing.
    #[doc(hidden)]
    pub fn style_for(&self, outline: &Outline) -> Result<FigureStyle, Error> {
        let style = self.figures.over(&outline.figures);
        let mut axes = Vec::new();
        if !outline.has_scores {
            axes.extend_from_slice(&outline.objectives);
            axes.extend(PROGRESS_AXES.map(|axis| axis.1.into()));
            axes.push(cheap_indicator(outline.objectives.len()).name().into());
        }
        axes.extend(self.chosen(outline)?.iter().map(|measure| measure.name().into()));
        style.check(&outline.algorithms, &axes)?;
        Ok(style)
    }
}
