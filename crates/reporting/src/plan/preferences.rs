//! What a planner wants, and the option that suits it best.

use itertools::Itertools;
use paretolab_formats::Error;
use paretolab_problems::{Objective, Sequence};

/// What a planner wants of a front.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preferences {
    /// How much each objective counts. Without them the knee is recommended.
    pub weights: Option<Vec<f64>>,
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

/// With each objective scaled to 0..1: the point whose largest weighted value is least, or with no
/// weights the knee, which lies farthest below the line between the front's ends.
pub(super) fn compromise(points: &[&[f64]], weights: Option<&[f64]>) -> usize {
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
