//! The crossovers on permutations of `0..n`.

use std::ops::Range;

use paretolab_problems::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Ox,
    Lox,
    OrderBased,
    Pmx,
    OnePoint,
    TwoPointOuter,
    Ox2,
    PositionBased,
    Linear,
    SequenceBased,
    LoopBased,
    TwoCutPtl,
    MovedBlock,
}

/// Each name, with the operators that a pair's is drawn from.
const OPERATORS: [(&str, &[Operator]); 15] = [
    ("mixed", &[Operator::Ox, Operator::Lox, Operator::Pmx]),
    ("ox", &[Operator::Ox]),
    ("lox", &[Operator::Lox]),
    ("two-point", &[Operator::Lox]),
    ("order-based", &[Operator::OrderBased]),
    ("pmx", &[Operator::Pmx]),
    ("one-point", &[Operator::OnePoint]),
    ("two-point-outer", &[Operator::TwoPointOuter]),
    ("ox2", &[Operator::Ox2]),
    ("position-based", &[Operator::PositionBased]),
    ("linear", &[Operator::Linear]),
    ("sequence-based", &[Operator::SequenceBased]),
    ("loop-based", &[Operator::LoopBased]),
    ("two-cut-ptl", &[Operator::TwoCutPtl]),
    ("moved-block", &[Operator::MovedBlock]),
];

pub(crate) const NAMES: [&str; OPERATORS.len()] = {
    let mut names = [""; OPERATORS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = OPERATORS[index].0;
        index += 1;
    }
    names
};

/// A crossover with its working space.
pub(crate) struct Crossover {
    operators: &'static [Operator],
    /// The random set of positions or jobs, for the operators that draw one.
    drawn: Vec<bool>,
    /// By job: whether the child has it from its first parent.
    kept: Vec<bool>,
    jobs: Vec<u32>,
}

impl Crossover {
    /// `name` is one of [`NAMES`].
    pub(crate) fn named(name: &str) -> Self {
        let operators = OPERATORS.iter().find(|entry| entry.0 == name).unwrap_or(&OPERATORS[0]).1;
        Self { operators, drawn: Vec::new(), kept: Vec::new(), jobs: Vec::new() }
    }

    pub(crate) fn cross(
        &mut self,
        [a, b]: [&[u32]; 2],
        [first, second]: [&mut [u32]; 2],
        random: &mut Random,
    ) {
        let operator = self.operators[random.below(self.operators.len())];
        let length = a.len();
        let two_cuts = |random: &mut Random| {
            let (start, end) = random.pair_below(length + 1);
            start..end
        };
        let segment = match operator {
            Operator::OnePoint => 0..1 + random.below(length - 1),
            _ => two_cuts(random),
        };
        self.drawn.clear();
        match operator {
            Operator::PositionBased => {
                self.drawn.extend((0..length).map(|_| random.bits() & 1 == 0))
            }
            Operator::SequenceBased => {
                self.drawn.extend((0..length).map(|job| job < length / 2));
                random.shuffle(&mut self.drawn);
            }
            _ => {}
        }
        self.make_child(operator, a, b, segment.clone(), first);
        match operator {
            Operator::OrderBased | Operator::Ox2 => {
                self.make_child(operator, b, a, two_cuts(random), second)
            }
            Operator::TwoCutPtl => {
                second.copy_from_slice(first);
                second.rotate_left(segment.len());
            }
            Operator::MovedBlock => {
                self.make_child(operator, b, a, segment.clone(), second);
                // From the front to a place of each child's own.
                for child in [first, second] {
                    let place = random.below(length - segment.len() + 1);
                    child[..place + segment.len()].rotate_left(segment.len());
                }
            }
            _ => self.make_child(operator, b, a, segment, second),
        }
    }

    fn make_child(
        &mut self,
        operator: Operator,
        a: &[u32],
        b: &[u32],
        segment: Range<usize>,
        child: &mut [u32],
    ) {
        let start = segment.start;
        let end = segment.end;
        let length = a.len();
        child.copy_from_slice(a);
        self.kept.clear();
        self.kept.resize(length, false);
        self.jobs.resize(length + 1, 0);
        match operator {
            Operator::Ox => {
                self.keep(&a[segment]);
                let (back, front) = self.missing([&b[end..], &b[..end]]).split_at(length - end);
                child[end..].copy_from_slice(back);
                child[..start].copy_from_slice(front);
            }
            Operator::Lox | Operator::OrderBased | Operator::OnePoint => {
                self.keep(&a[segment]);
                let (front, back) = self.missing([b]).split_at(start);
                child[..start].copy_from_slice(front);
                child[end..].copy_from_slice(back);
            }
            Operator::TwoPointOuter | Operator::Ox2 => {
                self.keep(&a[..start]);
                self.keep(&a[end..]);
                child[segment].copy_from_slice(self.missing([b]));
            }
            Operator::TwoCutPtl | Operator::MovedBlock => {
                self.keep(&a[segment.clone()]);
                child[..end - start].copy_from_slice(&a[segment]);
                child[end - start..].copy_from_slice(self.missing([b]));
            }
            Operator::PositionBased => {
                a.iter()
                    .zip(&self.drawn)
                    .for_each(|(&job, &drawn)| self.kept[job as usize] = drawn);
                self.reorder_the_rest(b, child);
            }
            Operator::SequenceBased => {
                self.kept.iter_mut().zip(&self.drawn).for_each(|(kept, drawn)| *kept = !drawn);
                self.reorder_the_rest(b, child);
            }
            Operator::Linear => {
                self.keep(&a[..start]);
                self.keep(&a[end..]);
                child.copy_from_slice(b);
                self.reorder_the_rest(a, child);
            }
            Operator::Pmx => {
                // Swapping each of B's jobs into place follows the segment's mapping.
                let position_of = self.positions(a);
                for position in segment {
                    let other = position_of[b[position] as usize];
                    position_of[child[position] as usize] = other;
                    child.swap(position, other as usize);
                }
            }
            Operator::LoopBased => {
                let position_of = self.positions(a);
                let mut position = 0;
                child.copy_from_slice(b);
                while child[position] != a[position] {
                    child[position] = a[position];
                    position = position_of[b[position] as usize] as usize;
                }
            }
        }
    }

    fn keep(&mut self, jobs: &[u32]) {
        jobs.iter().for_each(|&job| self.kept[job as usize] = true);
    }

    /// The jobs that are not kept, in the order of `parts`.
    fn missing<const N: usize>(&mut self, parts: [&[u32]; N]) -> &[u32] {
        let mut count = 0;
        for part in parts {
            for &job in part {
                // Writing first and counting after needs no branch, which no processor could predict.
                self.jobs[count] = job;
                count += usize::from(!self.kept[job as usize]);
            }
        }
        &self.jobs[..count]
    }

    /// Gives the jobs that are not kept the order they have in `other`, in the places they hold.
    fn reorder_the_rest(&mut self, other: &[u32], child: &mut [u32]) {
        self.missing([other]);
        let mut next = 0;
        for job in child {
            let kept = self.kept[*job as usize];
            *job = std::hint::select_unpredictable(kept, *job, self.jobs[next]);
            next += usize::from(!kept);
        }
    }

    fn positions(&mut self, order: &[u32]) -> &mut [u32] {
        order.iter().zip(0..).for_each(|(&job, position)| self.jobs[job as usize] = position);
        &mut self.jobs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn digits(text: &str) -> Vec<u32> {
        text.chars().map(|digit| digit.to_digit(11).unwrap() - 1).collect()
    }

    #[test]
    fn worked_examples() {
        // `a` stands for job 10. The drawn set is the positions, or the jobs, 2, 5 and 6.
        let a = "123456789";
        let b = "546921783";
        let examples = [
            (Operator::Ox, a, b, 2..6, ["213456789", "456921783"]),
            (Operator::Lox, a, b, 2..6, ["923456178", "346921578"]),
            (Operator::Pmx, a, "426185937", 3..7, ["423185967", "128456739"]),
            (Operator::OnePoint, "123456789a", "457139268a", 0..4, ["123457968a", "457123689a"]),
            (Operator::TwoPointOuter, a, b, 2..6, ["125463789", "541269783"]),
            (Operator::PositionBased, a, b, 0..1, ["429156783", "345621789"]),
            (Operator::Linear, a, b, 2..6, ["345921786", "693452781"]),
            (Operator::SequenceBased, a, b, 0..1, ["153462789", "245961783"]),
            (Operator::LoopBased, a, "412876935", 0..1, ["123476985", "412856739"]),
            (Operator::TwoCutPtl, a, b, 2..6, ["345692178", "692134578"]),
        ];
        for (operator, a, b, segment, expected) in examples {
            let mut crossover = Crossover::named("ox");
            crossover.drawn = (1..10).map(|one| [2, 5, 6].contains(&one)).collect();
            let mut child_of = |a: &str, b: &str| {
                let mut child = digits(a);
                crossover.make_child(operator, &digits(a), &digits(b), segment.clone(), &mut child);
                child
            };
            assert_eq!([child_of(a, b), child_of(b, a)], expected.map(digits), "{operator:?}");
        }
    }

    #[test]
    fn a_moved_block_lies_whole_at_any_place_among_the_other_parents_jobs() {
        let [a, b] = [digits("1234"), digits("4321")];
        let mut children = std::collections::BTreeSet::new();
        let random = &mut Random::new(1);
        for _ in 0..1000 {
            let [mut first, mut second] = [a.clone(), a.clone()];
            Crossover::named("moved-block").cross([&a, &b], [&mut first, &mut second], random);
            children.insert(first);
        }
        let mut expected = std::collections::BTreeSet::new();
        for (start, end) in (0..4).flat_map(|start| (start + 1..=4).map(move |end| (start, end))) {
            let rest: Vec<u32> =
                b.iter().copied().filter(|job| !a[start..end].contains(job)).collect();
            expected.extend(
                (0..=rest.len())
                    .map(|place| [&rest[..place], &a[start..end], &rest[place..]].concat()),
            );
        }
        assert_eq!(children, expected);
    }

    #[test]
    fn every_child_is_a_permutation() {
        let random = &mut Random::new(1);
        for name in NAMES {
            let mut crossover = Crossover::named(name);
            for length in (1..20).cycle().take(400) {
                let sorted: Vec<u32> = (0..length).collect();
                let [mut a, mut b, mut first, mut second] = std::array::from_fn(|_| sorted.clone());
                random.shuffle(&mut a);
                random.shuffle(&mut b);
                crossover.cross([&a, &b], [&mut first, &mut second], random);
                first.sort_unstable();
                second.sort_unstable();
                assert_eq!([&first, &second], [&sorted; 2], "{name}");
            }
        }
    }
}
