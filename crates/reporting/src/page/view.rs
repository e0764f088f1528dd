//! What the page's script knows of an instance.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::instances::{Clock, TimeUnit};
use paretolab_formats::output::file_name;
use paretolab_formats::{Run, sequence};
use paretolab_problems::{Instance, Sequence};
use serde::Serialize;
use serde_json::value::RawValue;

use super::shop::Packer;
use crate::Plan;
use crate::scores::Judged;
use crate::sorting::sorted_by;

/// Points kept of one front, before the page's size is even looked at.
const MOST_POINTS: usize = 2000;

#[derive(Serialize)]
pub(crate) struct View {
    name: String,
    /// Kept as text, which is far smaller than a tree of values.
    shop: Option<Box<RawValue>>,
    reference: Vec<Vec<f64>>,
    series: Vec<Front>,
    /// The point of the first series to open at once.
    open: Option<usize>,
    /// What that point is called.
    #[serde(skip_serializing_if = "Option::is_none")]
    standing: Option<&'static str>,
    /// The objectives with their units, where those are known.
    axes: Vec<String>,
    /// The path of its plot of the fronts, without the extension.
    plot: String,
}

#[derive(Serialize)]
struct Front {
    algorithm: usize,
    run: Option<String>,
    /// How many points it has, of which the page may hold fewer.
    total: usize,
    /// Each one's index in the front, its values, its packed solution and a planner's words for it.
    points: Vec<(usize, Vec<f64>, String, String)>,
}

/// Evenly spread, with both ends and `pinned`.
fn keep_spread<T>(
    items: &mut Vec<T>,
    most: usize,
    pinned: Option<usize>,
    index_of: impl Fn(usize, &T) -> usize,
) {
    let last = items.len().saturating_sub(1);
    let mut place = 0;
    if items.len() > most {
        items.retain(|item| {
            place += 1;
            place == 1
                || (place - 1) * (most - 1) / last > (place - 2) * (most - 1) / last
                || Some(index_of(place - 1, item)) == pinned
        });
    }
}

impl View {
    pub(crate) fn of_runs(judged: &Judged, medians: &[(usize, &Run)]) -> Self {
        let instance = judged.loaded.instance.as_ref();
        let signed = |point: &[f64]| {
            point
                .iter()
                .enumerate()
                .map(|(objective, &value)| judged.outline.signed(objective, value))
                .collect_vec()
        };
        let spread = |points: &Points| {
            let mut indices = sorted_by(0..points.len(), |&a, &b| {
                points.point(a)[0].total_cmp(&points.point(b)[0])
            });
            keep_spread(&mut indices, MOST_POINTS, None, |_, &index| index);
            indices
        };
        let mut packer = instance.map(Packer::new);
        let front = |&(algorithm, run): &(usize, &Run)| {
            let mut solution = |index: usize| {
                Some(
                    packer
                        .as_mut()?
                        .pack(&sequence::read(instance?, run.sequences.get(index)?).ok()?),
                )
            };
            let points = spread(&run.points).into_iter().map(|index| {
                (
                    index,
                    signed(run.points.point(index)),
                    solution(index).unwrap_or_default(),
                    String::new(),
                )
            });
            Front {
                algorithm,
                run: Some(run.name.clone()),
                total: run.points.len(),
                points: points.collect(),
            }
        };
        let reference = judged.yardstick.reference();
        Self {
            name: judged.name.into(),
            reference: spread(reference)
                .into_iter()
                .map(|index| signed(reference.point(index)))
                .collect(),
            series: sorted_by(medians, |a, b| a.0.cmp(&b.0)).into_iter().map(front).collect(),
            shop: packer.and_then(|packer| packer.shop(None, None)),
            axes: Vec::new(),
            plot: format!("plots/pareto-{}", file_name(judged.name)),
            open: None,
            standing: None,
        }
    }

    /// With `only`, the other options come without their schedules.
    pub(crate) fn of_plan(
        plan: &Plan,
        instance: &Instance,
        unit: Option<TimeUnit>,
        clock: Option<Clock>,
        only: Option<usize>,
    ) -> Self {
        let mut packer = Packer::new(instance);
        let front = |(algorithm, options): (usize, &[(Vec<f64>, Sequence)])| {
            let point = |(index, (values, sequence)): (usize, &(Vec<f64>, Sequence))| {
                (
                    index,
                    values.clone(),
                    if only.is_none_or(|only| only == index) {
                        packer.pack(sequence)
                    } else {
                        String::new()
                    },
                    plan.in_words(sequence).unwrap_or_default(),
                )
            };
            Front {
                algorithm,
                run: None,
                total: options.len(),
                points: options.iter().enumerate().map(point).collect(),
            }
        };
        Self {
            name: instance.name().into(),
            reference: plan.options().iter().map(|option| option.0.clone()).collect(),
            series: [plan.options()]
                .into_iter()
                .chain(plan.baseline().map(std::slice::from_ref))
                .enumerate()
                .map(front)
                .collect(),
            shop: packer.shop(unit, clock),
            axes: plan.axis_labels(),
            plot: "pareto".into(),
            open: Some(plan.recommended()),
            standing: Some(plan.standing()),
        }
    }

    /// Keeps about `most` points of each front.
    pub(super) fn thin(&mut self, most: usize) {
        keep_spread(&mut self.reference, 2 * most, None, |place, _| place);
        self.series
            .iter_mut()
            .for_each(|front| keep_spread(&mut front.points, most, self.open, |_, point| point.0));
    }

    pub(super) fn longest_front(&self) -> usize {
        self.series.iter().map(|front| front.points.len()).max().unwrap_or(0)
    }
}
