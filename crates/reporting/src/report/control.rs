//! The algorithm that the others are marked against.

use itertools::Itertools;
use paretolab_formats::Error;

use crate::Scoring;

impl Scoring {
    /// Refuses a control that is none of these algorithms.
    #[doc(hidden)]
    pub fn check_control(&self, algorithms: &[String]) -> Result<(), Error> {
        match &self.control {
            Some(control) if !algorithms.contains(control) => Err(Error::new(
                format!("the control `{control}` is not among the algorithms"),
                format!("use one of {}", algorithms.iter().unique().join(", ")),
            )),
            _ => Ok(()),
        }
    }
}
