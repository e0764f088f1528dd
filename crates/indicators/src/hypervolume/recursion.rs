//! Any number of objectives: While, Bradstreet and Barone's WFG, with slicing.
//!
//! A point's own share is its box less the volume of the others clipped to that box. Any other
//! point that is worse in just one objective walls the box off there, which drops most of the rest.

use std::cmp::Ordering;

use paretolab_archive::cancel::checkpoint;
use paretolab_archive::weakly_dominates;

use super::{is_inside, sweeps};

#[derive(Default)]
pub(super) struct Recursion {
    /// Coordinates looked at so far.
    pub(super) steps: u64,
    spare: Vec<Vec<f64>>,
    four: sweeps::FourDimensions,
    /// For five objectives.
    live: Vec<[f64; 4]>,
    clipped: Vec<[f64; 4]>,
}

fn box_volume(low: impl Iterator<Item = f64>, corner: &[f64]) -> f64 {
    low.zip(corner).map(|(low, high)| high - low).product()
}

impl Recursion {
    fn buffer(&mut self) -> Vec<f64> {
        let mut buffer = self.spare.pop().unwrap_or_default();
        buffer.clear();
        buffer
    }

    /// `points` are rows of the corner's length, all inside it.
    pub(super) fn volume(&mut self, points: &[f64], corner: &[f64]) -> f64 {
        let width = corner.len();
        self.steps += 4 * points.len() as u64;
        match (points.len() / width, width) {
            (0, _) => 0.0,
            (1, _) => box_volume(points.iter().copied(), corner),
            (2, _) => {
                let (a, b) = points.split_at(width);
                let shared = box_volume(a.iter().zip(b).map(|(a, b)| a.max(*b)), corner);
                box_volume(a.iter().copied(), corner) - shared
                    + box_volume(b.iter().copied(), corner)
            }
            (_, 1) => corner[0] - points.iter().copied().fold(f64::INFINITY, f64::min),
            (_, 2) => sweeps::area(&mut points.as_chunks().0.to_vec(), corner),
            (_, 3) => sweeps::volume(&mut points.as_chunks().0.to_vec(), corner),
            (_, 4) => self.four.volume(&mut points.as_chunks().0.to_vec(), corner),
            (_, 5) => self.five_dimensions(points.as_chunks().0.to_vec(), corner),
            _ => self.slice(points, corner),
        }
    }

    /// As `slice`, on arrays. The live points stay sorted by their last value, as the next sweep needs them.
    fn five_dimensions(&mut self, mut rows: Vec<[f64; 5]>, corner: &[f64]) -> f64 {
        rows.sort_unstable_by(|a, b| a[4].total_cmp(&b[4]));
        self.live.clear();
        let mut total = 0.0;
        for [point @ .., last] in rows {
            checkpoint();
            self.steps += 4 * self.live.len() as u64;
            let mut walls = [corner[0], corner[1], corner[2], corner[3]];
            let mut is_dominated = false;
            let mut covers_any = false;
            for other in &self.live {
                let worse = (0..4)
                    .fold(0u32, |bits, axis| bits | u32::from(other[axis] > point[axis]) << axis);
                is_dominated |= worse == 0;
                covers_any |= weakly_dominates(&point, other);
                for axis in 0..4 {
                    walls[axis] = sweeps::wall(walls[axis], other[axis], worse == 1 << axis);
                }
            }
            if is_dominated {
                continue;
            }
            self.clipped.resize(self.live.len(), point);
            let mut count = 0;
            for other in &self.live {
                self.clipped[count] = std::array::from_fn(|axis| {
                    if other[axis] > point[axis] { other[axis] } else { point[axis] }
                });
                count += usize::from(is_inside(other, &walls));
            }
            self.steps += 16 * count as u64;
            let share = box_volume(point.into_iter(), &walls)
                - self.four.volume(&mut self.clipped[..count], &walls);
            total += share.max(0.0) * (corner[4] - last);
            if covers_any {
                self.live.retain(|other| !weakly_dominates(&point, other));
            }
            self.live.insert(self.live.partition_point(|other| other[3] <= point[3]), point);
        }
        total
    }

    fn slice(&mut self, points: &[f64], corner: &[f64]) -> f64 {
        let last = corner.len() - 1;
        let mut rows: Vec<&[f64]> = points.chunks_exact(corner.len()).collect();
        // Backwards lexicographic, so that a dominated point comes after its dominator.
        rows.sort_unstable_by(|a, b| {
            a.iter().rev().partial_cmp(b.iter().rev()).unwrap_or(Ordering::Equal)
        });
        let mut live = self.buffer();
        let mut total = 0.0;
        for row in rows {
            let point = &row[..last];
            let Some(share) = self.exclusive(point, &live, &corner[..last]) else { continue };
            total += share * (corner[last] - row[last]);
            for start in (0..live.len()).step_by(last).rev() {
                if weakly_dominates(point, &live[start..start + last]) {
                    let end = live.len() - last;
                    live.copy_within(end.., start);
                    live.truncate(end);
                }
            }
            live.extend_from_slice(point);
        }
        self.spare.push(live);
        total
    }

    /// The volume that `point` dominates and `others` do not; `None` if one is at least as good.
    pub(super) fn exclusive(
        &mut self,
        point: &[f64],
        others: &[f64],
        corner: &[f64],
    ) -> Option<f64> {
        checkpoint();
        self.steps += others.len() as u64;
        let mut walls = self.buffer();
        walls.extend_from_slice(corner);
        for other in others.chunks_exact(point.len()) {
            let (mut worse, mut axis) = (0, 0);
            for (index, (theirs, ours)) in other.iter().zip(point).enumerate() {
                worse += usize::from(theirs > ours);
                axis += index * usize::from(theirs > ours);
            }
            match worse {
                0 => {
                    self.spare.push(walls);
                    return None;
                }
                1 => walls[axis] = walls[axis].min(other[axis]),
                _ => {}
            }
        }
        let mut clipped = self.buffer();
        for other in others.chunks_exact(point.len()).filter(|other| is_inside(other, &walls)) {
            clipped.extend(
                other
                    .iter()
                    .zip(point)
                    .map(|(&theirs, &ours)| if theirs > ours { theirs } else { ours }),
            );
        }
        let share = box_volume(point.iter().copied(), &walls) - self.volume(&clipped, &walls);
        self.spare.extend([clipped, walls]);
        Some(share.max(0.0))
    }
}
