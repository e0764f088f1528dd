//! Solves a tiny LP file from its text, by trying every value of its binary variables.
//!
//! Once those are fixed, each row of a scheduling model bounds at most one real variable from
//! below. Raising the variables to their bounds until none moves gives the least solution.

use indexmap::IndexSet;
use itertools::Itertools;

pub(super) const TOLERANCE: f64 = 1e-9;

/// The sum of coefficient × variable is at least `bound`.
struct Row {
    terms: Vec<(f64, usize)>,
    bound: f64,
}

impl Row {
    fn shortfall(&self, values: &[f64]) -> f64 {
        self.bound - self.terms.iter().map(|&(factor, index)| factor * values[index]).sum::<f64>()
    }
}

fn read_rows<'a>(text: &'a str, names: &mut IndexSet<&'a str>) -> Vec<Row> {
    let (mut rows, mut terms, mut factor) = (Vec::new(), Vec::new(), 1.0);
    let mut words = text.split_whitespace().filter(|word| !word.ends_with(':'));
    while let Some(word) = words.next() {
        match word {
            "+" => factor = 1.0,
            "-" => factor = -1.0,
            ">=" | "<=" | "=" => {
                let bound: f64 = words.next().unwrap().parse().unwrap();
                for (sign, opposite) in [(1.0, "<="), (-1.0, ">=")] {
                    let terms = terms.iter().map(|&(factor, index)| (sign * factor, index));
                    if word != opposite {
                        rows.push(Row { terms: terms.collect(), bound: sign * bound });
                    }
                }
                terms.clear();
            }
            _ => match word.parse::<f64>() {
                Ok(size) => factor *= size,
                Err(_) => terms.push((factor, names.insert_full(word).0)),
            },
        }
    }
    rows
}

/// Raises the real variables, which follow the binary ones. Returns whether all rows then hold.
fn settle(rows: &[Row], values: &mut [f64], binaries: usize) -> bool {
    // No chain of bounds is longer than the count of real variables, unless it is a cycle.
    for _ in binaries..=values.len() {
        let mut has_moved = false;
        for row in rows {
            let shortfall = row.shortfall(values);
            if shortfall > TOLERANCE {
                let raisable = row.terms.iter().filter(|term| term.0 > 0.0 && term.1 >= binaries);
                let Some(&(factor, index)) = raisable.at_most_one().unwrap() else { return false };
                values[index] += shortfall / factor;
                has_moved = true;
            }
        }
        if !has_moved {
            return true;
        }
    }
    false
}

/// The least value of the objective, or none if the model has no solution.
pub(super) fn minimum(file: &str) -> Option<f64> {
    let (_, model) = file.split_once("\nMinimize\n objective: ").unwrap();
    let (objective, model) = model.split_once("\nSubject To\n").unwrap();
    let (rows, binaries) = model.strip_suffix("End\n").unwrap().split_once("Binaries\n").unwrap();
    let mut names: IndexSet<&str> = binaries.split_whitespace().collect();
    let binaries = names.len();
    let mut rows = read_rows(rows, &mut names);
    // Rows of binary variables alone go first, since they rule out most choices at once.
    rows.sort_by_key(|row| row.terms.iter().any(|term| term.1 >= binaries));
    let objective = names.get_index_of(objective).unwrap();
    let value = |choice: u32| {
        let mut values = vec![0.0; names.len()];
        (0..binaries).for_each(|index| values[index] = f64::from((choice >> index) & 1));
        settle(&rows, &mut values, binaries).then(|| values[objective])
    };
    (0..1 << binaries).filter_map(value).reduce(f64::min)
}
