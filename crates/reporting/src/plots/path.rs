//! Walking along a line of several straight pieces.

use itertools::Itertools;

use super::picture::Point;

/// The path cut into stretches of the given lengths, which are positive. The last has what is left.
pub(super) fn stretches(path: &[Point], lengths: impl IntoIterator<Item = f64>) -> Vec<Vec<Point>> {
    let mut lengths = lengths.into_iter();
    let mut next_length = || lengths.next().unwrap_or(f64::INFINITY);
    let mut done = Vec::new();
    let mut stretch = path.iter().copied().take(1).collect_vec();
    let mut left = next_length();
    for (&from, &to) in path.iter().tuple_windows() {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        while left < length {
            let cut = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * left / length);
            stretch.push(cut);
            done.push(std::mem::replace(&mut stretch, vec![cut]));
            left += next_length();
        }
        left -= length;
        stretch.push(to);
    }
    done.push(stretch);
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_goes_round_a_corner() {
        assert_eq!(
            stretches(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]], [3.0, 2.0]),
            [
                vec![[0.0, 0.0], [3.0, 0.0]],
                vec![[3.0, 0.0], [4.0, 0.0], [4.0, 1.0]],
                vec![[4.0, 1.0], [4.0, 4.0]]
            ]
        );
    }
}
