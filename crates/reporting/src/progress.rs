//! Quality against time and evaluations, on one logarithmic grid for all runs.

const PER_DECADE: f64 = 20.0;
/// The grid runs from 10⁻⁶ to 10¹⁴, which covers seconds and evaluations alike.
const FIRST_DECADE: f64 = -6.0;
const STEPS: usize = 400;

fn step_at_or_after(x: f64) -> usize {
    (((x.log10() - FIRST_DECADE) * PER_DECADE - 1e-9).ceil().max(0.0) as usize).min(STEPS)
}

/// A step function from where it begins to where it ends. Beyond its end it keeps its last value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Curve {
    first: usize,
    values: Vec<f64>,
    end: f64,
}

impl Curve {
    /// From a run's `(x, quality)` in order of x, and the x at which the run ended.
    pub(crate) fn of_run(moments: &[(f64, f64)], end: f64) -> Self {
        let Some(&(start, _)) = moments.first() else { return Self::default() };
        let first = step_at_or_after(start);
        let mut values = Vec::new();
        for (index, &(_, quality)) in moments.iter().enumerate() {
            let until = moments
                .get(index + 1)
                .map_or(step_at_or_after(end.max(moments[index].0)) + 1, |next| {
                    step_at_or_after(next.0)
                });
            values.resize(values.len().max(until.saturating_sub(first)), quality);
        }
        Self { first, values, end }
    }

    /// The mean, from where all have begun. Empty curves are left out.
    pub(crate) fn mean<'a>(curves: impl IntoIterator<Item = &'a Self>) -> Self {
        let curves: Vec<&Self> =
            curves.into_iter().filter(|curve| !curve.values.is_empty()).collect();
        let first = curves.iter().map(|curve| curve.first).max().unwrap_or(0);
        let last = curves.iter().map(|curve| curve.first + curve.values.len()).max().unwrap_or(0);
        let at = |step: usize| {
            curves
                .iter()
                .map(|curve| curve.values[(step - curve.first).min(curve.values.len() - 1)])
                .sum::<f64>()
                / curves.len() as f64
        };
        Self {
            first,
            values: (first..last).map(at).collect(),
            end: curves.iter().map(|curve| curve.end).fold(0.0, f64::max),
        }
    }

    pub(crate) fn points(&self) -> Vec<[f64; 2]> {
        let x = |step: usize| {
            10f64.powf(FIRST_DECADE + step as f64 / PER_DECADE).min(self.end.max(1e-6))
        };
        (self.first..).zip(&self.values).map(|(step, &value)| [x(step), value]).collect()
    }

    /// Where it first comes down to `target`, between the two steps around that.
    pub(crate) fn reaches(&self, target: f64) -> Option<f64> {
        let points = self.points();
        let index = points.iter().position(|point| point[1] <= target)?;
        let ([x0, y0], [x1, y1]) = (points[index.saturating_sub(1)], points[index]);
        Some(if index == 0 || y1 == target {
            x1
        } else {
            x0 * (x1 / x0).powf((y0 - target) / (y0 - y1))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_begins_when_all_have_and_keeps_the_last_value_of_a_short_run() {
        let long = Curve::of_run(&[(0.001, 8.0), (1.0, 2.0)], 10.0);
        let short = Curve::of_run(&[(0.01, 4.0)], 0.1);
        let mean = Curve::mean([&long, &short]);
        let points = mean.points();
        assert_eq!(
            [points[0], points[39], points[40], points[60]].map(|point| point[1]),
            [6.0, 6.0, 3.0, 3.0]
        );
        assert!((points[0][0] - 0.01).abs() < 1e-12 && points.len() == 61);
        assert_eq!((mean.reaches(3.0), mean.reaches(2.9)), (Some(1.0), None));
    }
}
