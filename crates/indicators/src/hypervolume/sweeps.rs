//! Two, three and four objectives. All points lie inside the reference corner.

use std::collections::BTreeMap;

use paretolab_archive::cancel::checkpoint;
use paretolab_archive::order_key;

pub(super) fn area(points: &mut [[f64; 2]], corner: &[f64]) -> f64 {
    points.sort_unstable_by_key(|point| order_key(point[0]));
    let mut area = 0.0;
    let mut lowest = corner[1];
    for &[x, y] in &*points {
        if y < lowest {
            area += (corner[0] - x) * (lowest - y);
            lowest = y;
        }
    }
    area
}

pub(super) fn volume(points: &mut [[f64; 3]], corner: &[f64]) -> f64 {
    const FEW: usize = 4096;
    points.sort_unstable_by_key(|point| order_key(point[2]));
    let slab = |area: f64, z: f64| area * (corner[2] - z);
    if points.len() <= FEW {
        let mut stairs = Stairs::new(corner, points.len());
        return points.iter().map(|&[x, y, z]| slab(stairs.add(x, y), z)).sum();
    }
    let mut steps = BTreeMap::new();
    points.iter().map(|&[x, y, z]| slab(add_to_tree(&mut steps, x, y, corner), z)).sum()
}

/// [`Stairs::add`] in O(log n), for staircases too long to shift.
fn add_to_tree(steps: &mut BTreeMap<i64, [f64; 2]>, x: f64, y: f64, corner: &[f64]) -> f64 {
    let mut top = steps.range(..=order_key(x)).next_back().map_or(corner[1], |step| step.1[1]);
    if top <= y {
        return 0.0;
    }
    let mut gained = 0.0;
    let mut left = x;
    loop {
        let next = steps.range(order_key(x)..).next().map(|step| *step.1);
        gained += (next.map_or(corner[0], |step| step[0]) - left) * (top - y);
        let Some(covered) = next.filter(|step| step[1] >= y) else { break };
        steps.remove(&order_key(covered[0]));
        [left, top] = covered;
    }
    steps.insert(order_key(x), [x, y]);
    gained
}

/// Up to so many steps, plain loops beat a binary search and a call to move memory.
const SHORT_STAIRS: usize = 12;

/// The edge of the area that points dominate in a plane, between two sentinels.
#[derive(Default)]
struct Stairs(Vec<[f64; 2]>);

impl Stairs {
    fn new(corner: &[f64], capacity: usize) -> Self {
        let mut stairs = Self(Vec::with_capacity(capacity + 2));
        stairs.reset(corner[0], corner[1]);
        stairs
    }

    #[inline]
    fn reset(&mut self, right: f64, top: f64) {
        self.0.clear();
        self.0.extend([[f64::NEG_INFINITY, top], [right, f64::NEG_INFINITY]]);
    }

    /// Adds a point, and returns the area gained.
    #[inline(always)]
    fn add(&mut self, x: f64, y: f64) -> f64 {
        let steps = &mut self.0;
        let is_short = steps.len() <= SHORT_STAIRS;
        let first = match is_short {
            true => steps.iter().take_while(|step| step[0] < x).count(),
            false => steps.partition_point(|step| step[0] < x),
        };
        let mut top = steps[first - 1][1];
        if top <= y || (steps[first][0] == x && steps[first][1] <= y) {
            return 0.0;
        }
        let mut gained = 0.0;
        let mut left = x;
        let mut next = first;
        while steps[next][1] >= y {
            gained += (steps[next][0] - left) * (top - y);
            [left, top] = steps[next];
            next += 1;
        }
        gained += (steps[next][0] - left) * (top - y);
        if next == first && is_short {
            let last = steps[first..]
                .iter_mut()
                .fold([x, y], |step, place| std::mem::replace(place, step));
            steps.push(last);
        } else if next == first {
            steps.insert(first, [x, y]);
        } else {
            steps[first] = [x, y];
            if next > first + 1 {
                steps.drain(first + 1..next);
            }
        }
        gained
    }
}

/// The sweep of four objectives, with its working space.
#[derive(Default)]
pub(super) struct FourDimensions {
    live: Vec<[f64; 3]>,
    stairs: Stairs,
}

impl FourDimensions {
    /// Keeps the points that are non-dominated in the first three objectives, sorted by the third, and
    /// finds each newcomer's share of their volume in one pass.
    pub(super) fn volume(&mut self, points: &mut [[f64; 4]], corner: &[f64]) -> f64 {
        points.sort_unstable_by_key(|point| order_key(point[3]));
        let Self { live, stairs } = self;
        live.clear();
        live.reserve(points.len());
        let mut total = 0.0;
        for &[x, y, z, w] in &*points {
            checkpoint();
            // Nothing is left to cover beyond the points that are as good in x, or in y.
            let mut right = corner[0];
            let mut top = corner[1];
            let mut place = 0;
            for other in live.iter().take_while(|other| other[2] <= z) {
                right = wall(right, other[0], other[1] <= y);
                top = wall(top, other[1], other[0] <= x);
                place += 1;
            }
            if right <= x {
                continue;
            }
            let mut open = (right - x) * (top - y);
            stairs.reset(right, top);
            for other in
                live[..place].iter().rev().filter(|other| (other[0] < right) & (other[1] < top))
            {
                open -= stairs.add(other[0], other[1]);
            }
            let mut cover = |other: &[f64; 3], right: &mut f64, top: &mut f64| {
                *right = if other[1] <= y { other[0] } else { *right };
                *top = if other[0] <= x { other[1] } else { *top };
                stairs.add(other[0].max(x), other[1].max(y))
            };
            let mut gained = 0.0;
            let mut floor = z;
            let mut ceiling = corner[2];
            let mut kept = place;
            let mut next = place;
            while let Some(&other) = live.get(next) {
                if (other[0] < right) & (other[1] < top) {
                    if other[0] <= x && other[1] <= y {
                        ceiling = other[2];
                        break;
                    }
                    gained += open * (other[2] - floor);
                    floor = other[2];
                    open -= cover(&other, &mut right, &mut top);
                }
                live[kept] = other;
                kept += usize::from((other[0] < x) | (other[1] < y));
                next += 1;
            }
            total += (gained + open * (ceiling - floor)).max(0.0) * (corner[3] - w);
            if kept < next {
                live.drain(kept..next);
            }
            live.insert(place, [x, y, z]);
        }
        total
    }
}

/// The nearer of two walls, if the new one counts. No branch, since none could be predicted.
#[inline(always)]
pub(super) fn wall(old: f64, new: f64, counts: bool) -> f64 {
    let new = f64::from_bits(std::hint::select_unpredictable(
        counts,
        new.to_bits(),
        f64::INFINITY.to_bits(),
    ));
    if new < old { new } else { old }
}
