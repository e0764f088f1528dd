//! Where the normalisation takes each objective's range from.

use std::str::FromStr;

use crate::Error;

/// The values of each objective that normalise to 1 and 101.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Bounds {
    /// `runs`: the extremes of all runs and the reference front.
    #[default]
    Runs,
    /// `reference`: the extremes of the reference front, which a poor run cannot move.
    Reference,
    /// `LOW:HIGH,…`: a least and a largest value for each objective.
    Given(Vec<[f64; 2]>),
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim() {
            "runs" => Ok(Self::Runs),
            "reference" => Ok(Self::Reference),
            ranges => ranges.split(',').map(range).collect::<Result<_, _>>().map(Self::Given),
        }
    }
}

fn range(text: &str) -> Result<[f64; 2], Error> {
    let number = |text: &str| text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    let ends = text.split_once(':').and_then(|(low, high)| Some([number(low)?, number(high)?]));
    ends.filter(|[low, high]| low < high).ok_or_else(|| {
        Error::new(
            format!("`{text}` is no range from a lower number to a higher one"),
            "use `runs`, `reference`, or LOW:HIGH for each objective, as in 0:1,0:30",
        )
    })
}
