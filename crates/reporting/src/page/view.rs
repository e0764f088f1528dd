//! What the page's script knows of an instance.

use itertools::Itertools;
use paretolab_archive::Points;
use paretolab_formats::{Run, sequence};
use paretolab_problems::{Instance, Sequence, Shop};
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::scores::Judged;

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
}

#[derive(Serialize)]
struct Front {
    algorithm: usize,
    run: Option<String>,
    /// How many points it has, of which the page may hold fewer.
    total: usize,
    /// Each one's index in the front, its values and its packed sequence.
    points: Vec<(usize, Vec<f64>, String)>,
}

/// An index as one character that is no markup, control or surrogate. The script undoes it.
fn letter(index: u32) -> char {
    char::from_u32(
        index
            + if index < 64 {
                63
            } else if index < 0xd000 {
                0x100
            } else {
                0x10000
            },
    )
    .unwrap_or('?')
}

fn packed(sequence: &Sequence) -> String {
    sequence.jobs().iter().interleave(sequence.machines()).copied().map(letter).collect()
}

fn shop(instance: &Instance) -> Option<Box<RawValue>> {
    let work: Value = match instance.shop() {
        Shop::SingleMachine { families, family_of, processing, setups } => {
            json!({"families": families, "familyOf": family_of, "processing": processing, "setups": setups})
        }
        Shop::FlowShop { times, no_wait } => json!({"times": times, "noWait": no_wait}),
        Shop::JobShop { operations } => {
            let pairs = |choices: &Vec<paretolab_problems::Choice>| {
                choices.iter().map(|choice| (choice.machine, choice.time)).collect_vec()
            };
            json!({"routes": operations.iter().map(|route| route.iter().map(pairs).collect_vec()).collect_vec()})
        }
        _ => return None,
    };
    let (names, dues): (Vec<_>, Vec<_>) =
        instance.jobs().iter().map(|job| (&job.name, job.due)).unzip();
    let dues = instance.has_due_dates().then_some(dues);
    serde_json::value::to_raw_value(&json!({"jobs": names, "dues": dues, "machines": instance.machines(), "decimals": instance.units().time_decimals, "work": work})).ok()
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
            let mut indices = (0..points.len())
                .sorted_by(|&a, &b| points.point(a)[0].total_cmp(&points.point(b)[0]))
                .collect_vec();
            keep_spread(&mut indices, MOST_POINTS, None, |_, &index| index);
            indices
        };
        let front = |&(algorithm, run): &(usize, &Run)| {
            let solution = |index: usize| {
                Some(packed(&sequence::read(instance?, run.sequences.get(index)?).ok()?))
            };
            let points = spread(&run.points).into_iter().map(|index| {
                (index, signed(run.points.point(index)), solution(index).unwrap_or_default())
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
            shop: instance.and_then(shop),
            reference: spread(reference)
                .into_iter()
                .map(|index| signed(reference.point(index)))
                .collect(),
            series: medians.iter().sorted_by_key(|median| median.0).map(front).collect(),
            open: None,
        }
    }

    pub(crate) fn of_options(
        instance: &Instance,
        options: &[(Vec<f64>, Sequence)],
        recommended: usize,
        baseline: Option<&(Vec<f64>, Sequence)>,
    ) -> Self {
        let front = |(algorithm, options): (usize, &[(Vec<f64>, Sequence)])| {
            let points = options
                .iter()
                .enumerate()
                .map(|(index, (values, sequence))| (index, values.clone(), packed(sequence)));
            Front { algorithm, run: None, total: options.len(), points: points.collect() }
        };
        Self {
            name: instance.name().into(),
            shop: shop(instance),
            reference: options.iter().map(|option| option.0.clone()).collect(),
            series: [options]
                .into_iter()
                .chain(baseline.map(std::slice::from_ref))
                .enumerate()
                .map(front)
                .collect(),
            open: Some(recommended),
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
