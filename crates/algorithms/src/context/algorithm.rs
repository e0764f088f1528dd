use paretolab_problems::{OrderProblem, Problem};

use crate::{Error, Parameter, Search, Settings, Value};

/// How an algorithm presents itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct About {
    /// Its name in study files and on the command line.
    pub name: &'static str,
    /// What it is, in a line.
    pub summary: &'static str,
    /// The settings that it takes.
    pub parameters: &'static [Parameter],
    /// Whether it handles a single objective only.
    pub one_objective: bool,
    /// Whether it escapes from a local optimum only by rearranging an order.
    pub(crate) needs_order: bool,
    /// Whether its population can be its result.
    pub(crate) has_population: bool,
}

impl About {
    /// An algorithm for any number of objectives.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        parameters: &'static [Parameter],
    ) -> Self {
        Self {
            name,
            summary,
            parameters,
            one_objective: false,
            needs_order: false,
            has_population: false,
        }
    }

    /// The same, for a single objective only.
    pub const fn for_one_objective(self) -> Self {
        Self { one_objective: true, ..self }
    }

    pub(crate) const fn for_orders(self) -> Self {
        Self { needs_order: true, ..self }
    }

    pub(crate) const fn with_population(self) -> Self {
        Self { has_population: true, ..self }
    }

    /// Checks the given values, and fills in the defaults of the rest.
    pub fn settings(&self, given: &[(&str, Value)]) -> Result<Settings, Error> {
        Settings::new(self.name, self.parameters, given)
    }
}

/// A search method for any problem.
pub trait Algorithm {
    /// Its name and parameters.
    const ABOUT: About;

    /// Searches until [`Search::keep_going`] says otherwise, or until it is done.
    fn run<P: Problem>(settings: &Settings, search: &mut Search<P>);
}

/// A search method that needs solutions to be job orders.
pub trait OrderAlgorithm {
    /// Its name and parameters.
    const ABOUT: About;

    /// Searches until [`Search::keep_going`] says otherwise, or until it is done.
    fn run<P: OrderProblem>(settings: &Settings, search: &mut Search<P>);
}
