//! Which solutions count as a run's front. One rule holds for a whole study.

use paretolab_algorithms::{Method, Returns};
use paretolab_formats::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FrontRule {
    Published,
    Population,
    Everything,
}

impl FrontRule {
    /// The rule of a file that names none.
    pub(crate) fn usual(has_own_problems: bool) -> Self {
        if has_own_problems { Self::Everything } else { Self::Published }
    }

    pub(crate) fn parse(word: &str, has_own_problems: bool) -> Result<Self, Error> {
        let known = [Self::Population, Self::Everything, Self::usual(has_own_problems)];
        known.into_iter().find(|rule| rule.word() == word).ok_or_else(|| {
            Error::new(
                format!("`front` cannot be `{word}` here"),
                "use \"everything\" for all that a run evaluated, \"population\" for its last population, or on shops alone \"published\"",
            )
        })
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::Population => "population",
            Self::Everything => "everything",
        }
    }

    /// For a report.
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Published => {
                "what each algorithm was published with: its last population, or its archive"
            }
            Self::Population => {
                "the last population, or all that was evaluated if the algorithm has none"
            }
            Self::Everything => "the non-dominated of all that was evaluated",
        }
    }

    pub(crate) fn imposed_on(self, method: Method) -> Method {
        match self {
            Self::Published => method,
            Self::Population => method.returning(Returns::Population),
            Self::Everything => method.returning(Returns::Everything),
        }
    }
}
