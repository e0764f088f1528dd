//! The time that an instance of a given size needs to reach a given gap.

use std::collections::BTreeMap;

use itertools::Itertools;
use paretolab_formats::output::{Cell, Table};
use paretolab_formats::{Error, Results};
use paretolab_indicators::Indicator;

use crate::Scoring;
use crate::parallel;
use crate::progress::Curve;
use crate::scores::{Judged, refusal};

/// Machines, then jobs.
type Size = (usize, usize);

/// A row for each algorithm: the CPU `seconds` after which its mean gap is `gap` percent, a
/// `status` of `measured`, `interpolated` or `outside`, and a `note`.
///
/// With several objectives the gap is the share of the reference front's hypervolume that is
/// missing. Times are interpolated linearly between logarithms, so an answer always lies between
/// measured ones. Nothing is extrapolated.
pub fn estimate(
    results: &dyn Results,
    jobs: usize,
    machines: usize,
    gap: f64,
) -> Result<Table, Error> {
    let outline = results.outline();
    let curves_on = |index: usize| {
        let Some(judged) = Judged::load(results, index, &Scoring::default(), &mut Vec::new())?
        else {
            return Ok(None);
        };
        let Some(instance) = &judged.loaded.instance else { return Ok(None) };
        let (indicator, factor) = match judged.dimension() {
            1 => (Indicator::Gap, 1.0),
            _ => (
                Indicator::HvGap,
                100.0
                    / judged
                        .yardstick
                        .score(judged.yardstick.reference(), &[Indicator::Hv])
                        .map_err(refusal)?[0],
            ),
        };
        let curves: Vec<Curve> = (0..outline.algorithms.len())
            .map(|algorithm| {
                judged.progress(algorithm, indicator, factor).map(|[by_time, _]| by_time)
            })
            .try_collect()?;
        Ok(Some(((instance.machines().len(), instance.jobs().len()), curves)))
    };
    let measured: Vec<Option<(Size, Vec<Curve>)>> =
        parallel::try_map::<_, Error>(outline.instances.len(), curves_on)?;
    let by_size = measured.into_iter().flatten().into_group_map();
    if by_size.is_empty() {
        return Err(Error::new("the study has no finished run", "run it first"));
    }
    let mut table = Table::new(["algorithm", "seconds", "status", "note"]);
    for (algorithm, label) in outline.algorithms.iter().enumerate() {
        let mean = |(&size, instances): (&Size, &Vec<Vec<Curve>>)| {
            (size, Curve::mean(instances.iter().map(|curves| &curves[algorithm])))
        };
        let curves: BTreeMap<Size, Curve> =
            by_size.iter().map(mean).filter(|(_, curve)| !curve.points().is_empty()).collect();
        let (seconds, status, note) = match answer(&curves, (machines, jobs), gap) {
            Ok((seconds, from)) if from.len() == 1 => {
                (Cell::rounded(seconds, 2), "measured", format!("on {}", sizes(from)))
            }
            Ok((seconds, from)) => {
                (Cell::rounded(seconds, 2), "interpolated", format!("between {}", sizes(from)))
            }
            Err(reason) => {
                (Cell::default(), "outside", format!("outside what was measured: {reason}"))
            }
        };
        table.push([label.into(), seconds, status.into(), note.into()]);
    }
    Ok(table)
}

fn sizes(sizes: Vec<Size>) -> String {
    sizes.iter().map(|(machines, jobs)| format!("{jobs}×{machines}")).join(", ")
}

/// The nearest of sorted values on either side of `wanted`, each with its weight.
fn around(values: &[usize], wanted: usize) -> Option<Vec<(usize, f64)>> {
    let &low = values.iter().rfind(|&&value| value <= wanted)?;
    let &high = values.iter().find(|&&value| value >= wanted)?;
    let share = (wanted as f64 / low as f64).ln() / (high as f64 / low as f64).ln();
    Some(if low == high { vec![(low, 1.0)] } else { vec![(low, 1.0 - share), (high, share)] })
}

fn answer(
    curves: &BTreeMap<Size, Curve>,
    (machines, jobs): Size,
    gap: f64,
) -> Result<(f64, Vec<Size>), String> {
    let jobs_around = |machines: usize| {
        around(
            &curves.keys().filter(|size| size.0 == machines).map(|size| size.1).collect_vec(),
            jobs,
        )
    };
    let usable = curves
        .keys()
        .map(|size| size.0)
        .dedup()
        .filter(|&machines| jobs_around(machines).is_some())
        .collect_vec();
    let rows = around(&usable, machines).ok_or_else(|| {
        format!(
            "the sizes {} do not surround {jobs}×{machines}",
            sizes(curves.keys().copied().collect())
        )
    })?;
    let mut seconds = 1.0;
    let mut from = Vec::new();
    for (machines, row_weight) in rows {
        for (jobs, weight) in jobs_around(machines).unwrap_or_default() {
            let curve = &curves[&(machines, jobs)];
            let time = curve.reaches(gap).ok_or_else(|| {
                let [time, gap] = curve.points().pop().unwrap_or_default().map(|value| Cell::rounded(value, 3).text);
                format!("on {jobs}×{machines} the gap was still {gap}% when the runs ended, after {time} s")
            })?;
            seconds *= time.powf(row_weight * weight);
            from.push((machines, jobs));
        }
    }
    Ok((seconds, from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_lie_between_measured_times_and_never_beyond_them() {
        // A gap of 1 takes 1 s on 10 jobs and 100 s on 1000, so 10 s halfway between their logarithms.
        let curve = |time: f64| Curve::of_run(&[(0.001, 9.0), (time, 1.0)], 1000.0);
        let curves = BTreeMap::from([((5, 10), curve(1.0)), ((5, 1000), curve(100.0))]);
        assert!((answer(&curves, (5, 100), 1.0).unwrap().0 - 10.0).abs() < 1e-9);
        assert!(
            [9.5, 5.0, 2.0, 1.0].map(|gap| answer(&curves, (5, 30), gap).unwrap().0).is_sorted()
        );
        assert!(answer(&curves, (5, 2000), 1.0).unwrap_err().contains("do not surround"));
        assert!(answer(&curves, (6, 100), 1.0).is_err());
        assert!(answer(&curves, (5, 10), 0.5).unwrap_err().contains("still 1%"));
    }
}
