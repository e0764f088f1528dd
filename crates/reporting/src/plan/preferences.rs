//! What a planner wants, and the option that suits it best.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::{Instance, Objective, Sequence};

/// Which option to recommend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recommend {
    /// The best compromise.
    Knee,
    /// The least late, and of several the best compromise.
    OnTime,
}

impl FromStr for Recommend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut all = [Self::Knee, Self::OnTime].into_iter();
        all.find(|rule| rule.to_string() == text).ok_or_else(|| {
            Error::new(format!("`{text}` is no way to recommend"), "use knee or on-time")
        })
    }
}

impl fmt::Display for Recommend {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Knee => "knee",
            Self::OnTime => "on-time",
        })
    }
}

/// What a planner wants of a front.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preferences {
    /// How much each objective counts. Without them `recommend` decides.
    pub weights: Option<Vec<f64>>,
    /// With none, the knee.
    pub recommend: Option<Recommend>,
    /// The index of an option that the planner has chosen. It takes the recommended one's place.
    #[doc(hidden)]
    pub chosen: Option<usize>,
    /// The largest acceptable values, in the user's units.
    pub limits: Vec<(Objective, f64)>,
    /// The present order, to measure the gains against.
    pub baseline: Option<Sequence>,
}

impl Preferences {
    /// Refuses what does not fit the objectives, so that no search is made in vain.
    pub fn check(&self, objectives: &[Objective]) -> Result<(), Error> {
        let names = objectives.iter().join(", ");
        if let Some((objective, _)) =
            self.limits.iter().find(|limit| !objectives.contains(&limit.0))
        {
            return Err(Error::new(
                format!("there is a limit on `{objective}`, which is not an objective"),
                format!("add it to --objectives, or limit one of {names}"),
            ));
        }
        let fit = |weights: &Vec<f64>| {
            weights.len() == objectives.len()
                && weights.iter().all(|weight| (0.0..f64::MAX).contains(weight))
                && weights.iter().any(|&weight| weight > 0.0)
        };
        if !self.weights.iter().all(fit) {
            return Err(Error::new(
                "the weights do not fit the objectives",
                format!("give one of 0 or more for each of {names}, and not all 0"),
            ));
        }
        Ok(())
    }
}

/// The options that are least late: by the first objective that measures lateness, or with none by
/// weighted tardiness, and then by the sum of the delays.
fn least_late(
    instance: &Instance,
    objectives: &[Objective],
    options: &[(Vec<f64>, Sequence)],
) -> Result<Vec<usize>, Error> {
    let own = objectives.iter().copied().find(|objective| objective.needs_due_dates());
    let measures = [own.unwrap_or(Objective::WeightedTardiness), Objective::TotalTardiness];
    let measures = measures.into_iter().dedup().collect_vec();
    let lateness: Vec<_> =
        options.iter().map(|option| instance.values(&measures, &option.1)).try_collect()?;
    Ok((0..options.len()).min_set_by_key(|&option| &lateness[option]))
}

impl Preferences {
    /// The index of the option to recommend, and why.
    pub(super) fn pick(
        &self,
        instance: &Instance,
        objectives: &[Objective],
        options: &[(Vec<f64>, Sequence)],
    ) -> Result<(usize, &'static str), Error> {
        let best_of = |indices: Vec<usize>| {
            let points = indices.iter().map(|&index| &options[index].0[..]).collect_vec();
            indices[compromise(&points, self.weights.as_deref())]
        };
        let all = (0..options.len()).collect_vec();
        Ok(match (self.chosen, options.len()) {
            (Some(chosen), count) if chosen >= count => {
                let fix = format!("choose from 1 to {count}");
                return Err(Error::new("the chosen option does not exist", fix));
            }
            (_, 1) => (0, "the only one"),
            (Some(chosen), _) => (chosen, "your choice"),
            _ if self.weights.is_some() => (best_of(all), "the nearest to the weights"),
            _ if self.recommend == Some(Recommend::OnTime) => {
                (best_of(least_late(instance, objectives, options)?), "the least late")
            }
            (_, 2) => (best_of(all), "the first of two, between which there is no compromise"),
            _ => (best_of(all), "the best compromise"),
        })
    }
}

/// With each objective scaled to 0..1: the point whose largest weighted value is least, or with no
/// weights the knee, which lies farthest below the line between the front's ends.
fn compromise(points: &[&[f64]], weights: Option<&[f64]>) -> usize {
    let spans = (0..points[0].len())
        .map(|axis| {
            points.iter().map(|point| point[axis]).minmax().into_option().unwrap_or_default()
        })
        .collect_vec();
    let key = |point: &&[f64]| {
        let scaled = point.iter().zip(&spans).map(|(value, (low, high))| {
            if high > low { (value - low) / (high - low) } else { 0.0 }
        });
        let weighted = scaled
            .enumerate()
            .map(|(axis, value)| value * weights.map_or(1.0, |weights| weights[axis]));
        let sum = weighted.clone().sum::<f64>();
        let largest = weighted.fold(0.0, f64::max);
        // On a front with no knee the ends would win, so there the most even point does.
        if weights.is_some() {
            [largest, sum]
        } else {
            [if spans.len() == 2 { sum.min(1.0 - 1e-12) } else { sum }, largest]
        }
    };
    points
        .iter()
        .map(key)
        .position_min_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])))
        .unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_knee_bulges_most_and_weights_pull_towards_their_objective() {
        let bent: [&[f64]; 4] = [&[0.0, 1000.0], &[1.0, 300.0], &[4.0, 200.0], &[10.0, 0.0]];
        assert_eq!(compromise(&bent, None), 1);
        assert_eq!(
            [[1.0, 0.0], [1.0, 2.0], [0.0, 1.0]].map(|weights| compromise(&bent, Some(&weights))),
            [0, 2, 3]
        );
        assert_eq!(compromise(&[&[0.0, 10.0], &[7.0, 7.0], &[10.0, 0.0]], None), 1);
    }
}
